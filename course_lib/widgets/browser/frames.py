"""A scene as the browser gets it: parts named by their content, so that none is sent twice."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from course_lib.widgets.browser.arrays import Packed, Pixels, digest, pack_values
from course_lib.widgets.drawing.scene import Scene, slot, tiles
from course_lib.widgets.drawing.shapes import PictureTile, PlotTile, Shape, Tile

#: The side of a block of values. A picture that is one block brings its values with it.
BLOCK = 64
_UNMEASURED = 1024  # the room assumed for a picture that the browser has not laid out yet


def _svg(shape: Shape, unit: int) -> dict[str, Any]:
    return {
        "d": shape.d(unit),
        "colour": shape.colour,
        "dashed": shape.dashed,
        "opacity": shape.opacity,
        "weight": shape.weight,
    }


def _describe(tile: Tile) -> dict[str, Any]:
    common = {"title": tile.title, "width": tile.width, "height": tile.height, "slot": slot(tile)}
    if isinstance(tile, PlotTile):
        shapes = [_svg(shape, 10_000) for shape in tile.shapes]
        return vars(tile) | common | {"kind": "plot", "shapes": shapes}
    if not isinstance(tile, PictureTile):
        return vars(tile) | common | {"kind": "table"}
    source = tile.source
    return common | {
        "kind": "picture",
        "size": tile.image.size,
        "corner": tile.corner,
        "key": tile.key and vars(tile.key),
        "shapes": [_svg(shape, 100) for shape in tile.shapes],
        "grid": tile.grid,
        "numbers": tile.numbers,
        "font": tile.font,
        "control": next(iter(source.tied_to()), None),
        "offset": [int(n) for n in source.click_offset],
        # Pictures on one lattice are read out together. A spectrum's is not its image's.
        "lattice": str([*source.pixels.shape[:2], *map(int, source.corner)]),
        "boolean": source.pixels.dtype == bool,
    }


class _Picture:
    """The colours and the values of what is in view."""

    def __init__(self, tile: PictureTile) -> None:
        source = tile.source
        top, left = np.subtract(tile.corner, source.corner)
        self.values = source.pixels[top:, left:][: tile.image.height, : tile.image.width]
        self.pixels = Pixels(tile.image, blends=source.scale in ("signed", "heat"))
        whole = self.values.dtype.kind != "f"
        self.levels_are_values = whole and np.array_equal(self.values, self.pixels.levels)
        small = max(tile.image.size) <= BLOCK and not self.levels_are_values
        self.values_digest = digest(self.values) if small else None


class Frame:
    """What the board shows for one setting of the controls. A `stale` scene is drawn faded."""

    def __init__(self, scene: Scene, notices: list[str], stale: bool = False) -> None:
        every = tiles(scene)
        self.tiles = [_describe(tile) | {"index": i} for i, tile in enumerate(every)]
        self._pictures = {i: _Picture(t) for i, t in enumerate(every) if isinstance(t, PictureTile)}
        self._names = [digest(tile) for tile in self.tiles]
        self.notices, self.stale = notices, stale
        indices = iter(range(len(every)))
        self._rows = [r if isinstance(r, str) else [next(indices) for _ in r] for r in scene]
        pictures = [(p.pixels.digest, p.values_digest) for p in self._pictures.values()]
        #: Equal for two frames that show the same.
        self.digest = digest(self._rows, self._names, pictures, notices, stale)

    def keep(self) -> None:
        """Copy the values, since a function may write on the same array at its next call."""
        for picture in self._pictures.values():
            own = picture.pixels.levels
            picture.values = own if picture.levels_are_values else picture.values.copy()

    def message(
        self, room: Mapping[str, int], held: Collection[str], before: "Frame", quick: bool
    ) -> tuple[dict[str, Any], list[bytes]]:
        """The frame, with those of its parts that the browser does not hold, and their buffers.

        `room` is the width of each picture on the screen, in its pixels, by the tile's index.
        A picture may go as its difference from the one in its place in the frame `before`.
        A `quick` link has time for more bytes.
        """
        arrays: dict[str, Callable[[], Packed]] = {}
        panels: list[dict[str, Any]] = [{"tile": name} for name in self._names]
        for index, picture in self._pictures.items():
            width = picture.pixels.width_for(room.get(str(index)) or _UNMEASURED)
            name = panels[index]["pixels"] = picture.pixels.name(width)
            old = before._pictures.get(index, picture).pixels
            base = old if old.name(width) in held else None
            arrays[name] = partial(picture.pixels.pack, width, base, quick)
            if picture.values_digest:
                panels[index]["values"] = picture.values_digest
                arrays[picture.values_digest] = partial(pack_values, picture.values)
            elif picture.levels_are_values and width == picture.values.shape[1]:
                panels[index]["values"] = name
        packed = {name: make() for name, make in arrays.items() if name not in held}
        frame = {
            "digest": self.digest,
            "rows": [r if isinstance(r, str) else [panels[i] for i in r] for r in self._rows],
            "notices": self.notices,
            "stale": self.stale,
            "tiles": {n: t for n, t in zip(self._names, self.tiles, strict=True) if n not in held},
        }
        headers = [header | {"name": name} for name, (header, _) in packed.items()]
        return {"frame": frame, "arrays": headers}, [content for _, content in packed.values()]

    def blocks(self, wanted: list[list[int]]) -> tuple[dict[str, Any], list[bytes]]:
        """The values in each (tile, row of blocks, column of blocks), and their buffers."""
        headers, buffers = [], []
        for index, down, across in wanted:
            if index in self._pictures:
                values = self._pictures[index].values[down * BLOCK :, across * BLOCK :]
                if values.size:
                    header, content = pack_values(values[:BLOCK, :BLOCK])
                    headers.append(header | {"name": f"{index},{down},{across}"})
                    buffers.append(content)
        return {"arrays": headers}, buffers
