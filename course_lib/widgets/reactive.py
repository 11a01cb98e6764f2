"""A live widget: a function, its controls and the board that shows what it returns."""

import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ipywidgets

from course_lib.widgets.controls.base import Control
from course_lib.widgets.controls.basic import as_control
from course_lib.widgets.controls.chooser import PictureChooser
from course_lib.widgets.drawing.board import Board, Presses
from course_lib.widgets.drawing.scene import Scene, arrange, describe, tiles
from course_lib.widgets.drawing.shapes import PictureTile
from course_lib.widgets.drawing.still import still
from course_lib.widgets.panels import Content, Picture

_PACKAGE = str(Path(__file__).parent.parent)


def _explain(error: Exception) -> str:
    """The error, and the last line of the reader's own code that led to it."""
    theirs = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(_PACKAGE) and "-packages" not in frame.filename
    ]
    where = f"\nIn {theirs[-1].name}, line {theirs[-1].lineno}: {theirs[-1].line}" if theirs else ""
    return f"{type(error).__name__}: {error}{where}"


def _tied_to(picture: Picture) -> list[str]:
    """The names of the controls that a click on `picture` sets."""
    return [name for name in (picture.click, picture.view and picture.view.control) if name]


class Live(ipywidgets.VBox):
    """The widget that `live`, `explore`, `inspector` and `kernel_editor` return.

    Attributes
    ----------
    controls
        The controls by argument name.
    content
        What the function last returned.
    problems
        The error or the warnings of the last redraw, as the widget shows them.
    """

    def __init__(
        self,
        function: Callable[..., Content],
        controls: Mapping[str, Any],
        height: float | Sequence[float] | None = None,
    ) -> None:
        self.controls = {name: as_control(name, given) for name, given in controls.items()}
        self.content: Content = []
        self.problems: list[str] = []
        self.board = Board(self._press)
        self._function, self._height = function, height
        self._scene: Scene = []
        self._paused = False
        for name, control in self.controls.items():
            control.attach(name, self.redraw)
        above = [c.widget for c in self.controls.values() if not c.beside]
        beside = [c.widget.add_class("pbp-side") for c in self.controls.values() if c.beside]
        main = ipywidgets.VBox([self.board], _dom_classes=["pbp-main"])
        bar = ipywidgets.Box(above, _dom_classes=["pbp-controls"])
        super().__init__([bar, ipywidgets.HBox([*beside, main])], _dom_classes=["pbp-live"])
        self.redraw()

    def redraw(self) -> None:
        """Call the function with the controls' values and show the outcome."""
        if self._paused:
            return
        # A pointer learns its range from the pictures. If it then has to move, or the function
        # failed while it still pointed into a larger picture, the function gets a second call.
        scene, moved = self._attempt()
        if moved:
            scene, _ = self._attempt()
        self._scene = scene or self._scene
        self.board.draw(scene, self.problems)

    def _attempt(self) -> tuple[Scene | None, bool]:
        """The scene, or None after an error, and whether a pointer had to move."""
        scene, errors, moved = None, [], False
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                values = {name: control.value for name, control in self.controls.items()}
                try:
                    self.content = self._function(**values)
                except Exception:
                    moved = self._fit_to_chosen_picture()
                    raise
                scene = arrange(self.content, self._height)
                moved = self._fit_to_panels(scene)
            except Exception as error:  # Raised from a callback, it would only reach the log.
                errors = [_explain(error)]
        self.problems = errors + sorted({f"{w.category.__name__}: {w.message}" for w in caught})
        return scene, moved

    def _fit(self, control: Control, shape: Sequence[int], corner: Sequence[int]) -> bool:
        """Whether `control` had to move to stay on a picture of this shape."""
        rows, columns = (range(start, start + n) for start, n in zip(corner, shape, strict=False))
        return control.fit(rows, columns)

    def _fit_to_chosen_picture(self) -> bool:
        chosen = [c.value for c in self.controls.values() if isinstance(c, PictureChooser)][:1]
        moved = [self._fit(c, p.shape, (0, 0)) for p in chosen for c in self.controls.values()]
        return any(moved)

    def _fit_to_panels(self, scene: Scene) -> bool:
        """Each control follows the last picture tied to it."""
        shown = [tile.source for tile in tiles(scene) if isinstance(tile, PictureTile)]
        last = {name: picture for picture in shown for name in _tied_to(picture)}
        if unknown := last.keys() - self.controls.keys():
            raise ValueError(f"click={unknown.pop()!r} names none of {list(self.controls)}.")
        moved = [self._fit(self.controls[n], p.pixels.shape, p.corner) for n, p in last.items()]
        return any(moved)

    def _press(self, presses: Presses) -> None:
        self._paused = True
        try:
            for picture, row, column, first in presses:
                down, right = picture.click_offset
                for name in _tied_to(picture)[:1]:
                    self.controls[name].press(row + down, column + right, first)
        finally:
            self._paused = False
        self.redraw()

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live view, and a still picture for viewers with no kernel."""
        settings = " · ".join(filter(None, (c.setting() for c in self.controls.values())))
        scene: Scene = [*self.problems, *self._scene, *[f"Settings: {settings}"] * bool(settings)]
        data, metadata = still(scene, describe(scene))
        return super()._repr_mimebundle_(**kwargs) | data, metadata


def live(
    function: Callable[..., Content],
    /,
    *,
    height: float | Sequence[float] | None = None,
    **controls: Any,
) -> Live:
    """Show what `function` returns, and call it again whenever a control moves.

    Parameters
    ----------
    function
        Takes one argument for each control. Returns an array or a list of `Picture`, `Plot`,
        `Table` and text: panels stand side by side, and an inner list is a row of its own.
    height
        The height of each row in pixels. By default the rows share one screen.
    controls
        A control for each argument, or its shorthand: ``(low, high[, step])`` for a slider,
        a list or a dict for a choice, True or False for a switch.

    Examples
    --------
    >>> from course_lib.widgets import Picture, pictures
    >>> def threshold(image, level):
    ...     return [Picture(image, "input"), Picture(image > level, f"above {level}")]
    >>> widget = live(threshold, image=pictures("camera"), level=(0, 255))
    >>> widget.content[1].title
    'above 0'
    """
    return Live(function, controls, height)
