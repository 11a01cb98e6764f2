"""From panels to shapes on a page. `scene` lays them out; `board` and `still` draw the scene."""
