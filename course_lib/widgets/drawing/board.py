"""The one custom widget: it draws a scene in the browser and reports the pointer."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets
from PIL import Image

from course_lib.widgets.drawing.scene import Scene, slot, tiles
from course_lib.widgets.drawing.shapes import PictureTile, PlotTile, Shape, TableTile, Tile
from course_lib.widgets.panels import Picture
from course_lib.widgets.text import number

#: (picture, row, column, whether the pixel starts a stroke), for each pixel pressed.
Presses = list[tuple[Picture, int, int, bool]]

_HERE = Path(__file__).parent
_INDEXED = ("L", "P")
_GREYS = bytes(byte for level in range(256) for byte in (level, level, level, 255))


def _svg(shape: Shape, unit: int) -> dict[str, Any]:
    def path(points: np.ndarray) -> str:
        form = "M%d,%dh0" * len(points) if shape.dots else "M" + "%d,%d " * len(points)
        return form % tuple(np.rint(points * unit).astype(int).ravel().tolist())

    return {
        "d": "".join(map(path, shape.paths)),
        "colour": shape.colour,
        "dashed": shape.dashed,
        "opacity": shape.opacity,
        "weight": shape.weight,
    }


def _encode(image: Image.Image) -> bytes:
    """A palette index for each pixel and then the RGBA palette; or RGBA for each pixel.

    On one machine, compressing a photograph takes far longer than sending it.
    """
    if image.mode not in _INDEXED:
        return image.convert("RGBA").tobytes()
    return image.tobytes() + bytes(image.getpalette("RGBA") or _GREYS)


def _grid(picture: Picture) -> tuple[tuple[int, ...], ...]:
    """Pictures on one grid are read out together. A spectrum's grid is not its image's."""
    return picture.pixels.shape[:2], tuple(picture.corner)


def _reading(picture: Picture, row: int, column: int) -> str | None:
    r, c = row - picture.corner[0], column - picture.corner[1]
    if not (0 <= r < picture.pixels.shape[0] and 0 <= c < picture.pixels.shape[1]):
        return None
    values = ", ".join(number(value, 5) for value in np.atleast_1d(picture.pixels[r, c]))
    return f"[{row}, {column}] = {values}".replace("-", "−") if values else None


class Board(anywidget.AnyWidget):
    """Each picture travels in a trait of its own, so one that has not changed is not sent."""

    _esm = (_HERE / "board.js").read_text(encoding="utf-8")
    _css = (_HERE / "board.css").read_text(encoding="utf-8")

    scene = traitlets.Dict().tag(sync=True)

    def __init__(self, on_press: Callable[[Presses], None]) -> None:
        super().__init__()
        self._on_press = on_press
        self._tiles: list[Tile] = []
        self._rows: list[Any] = []
        self._versions: dict[str, int] = {}
        self.on_msg(self._on_pointer)

    def draw(self, scene: Scene | None, notices: list[str]) -> None:
        """Show `scene` under `notices`. Without a scene the last one stays, faded."""
        with self.hold_sync():
            if scene is not None:
                self._tiles = tiles(scene)
                described = iter([self._describe(t, i) for i, t in enumerate(self._tiles)])
                self._rows = [
                    row if isinstance(row, str) else [next(described) for _ in row] for row in scene
                ]
            self.scene = {"rows": self._rows, "notices": notices, "stale": scene is None}

    def _describe(self, tile: Tile, index: int) -> dict[str, Any]:
        common = {"title": tile.title, "width": tile.width, "height": tile.height}
        common |= {"slot": slot(tile), "index": index}
        if isinstance(tile, TableTile):
            return vars(tile) | common | {"kind": "table"}
        if isinstance(tile, PlotTile):
            shapes = [_svg(shape, 10_000) for shape in tile.shapes]
            return vars(tile) | common | {"kind": "plot", "shapes": shapes}
        assert isinstance(tile, PictureTile)
        trait = f"pixels_{index}"
        if not self.has_trait(trait):
            self.add_traits(**{trait: traitlets.Bytes().tag(sync=True)})
        if (encoded := _encode(tile.image)) != getattr(self, trait):
            setattr(self, trait, encoded)
            self._versions[trait] = self._versions.get(trait, 0) + 1
        return common | {
            "kind": "picture",
            "trait": trait,
            "version": self._versions[trait],
            "indexed": tile.image.mode in _INDEXED,
            "size": tile.image.size,
            "corner": tile.corner,
            "key": tile.key and vars(tile.key),
            "shapes": [_svg(shape, 100) for shape in tile.shapes],
            "grid": tile.grid,
            "numbers": tile.numbers,
            "font": tile.font,
            "clickable": bool(tile.source.click or tile.source.view),
        }

    def _pictures(self) -> dict[int, Picture]:
        return {i: t.source for i, t in enumerate(self._tiles) if isinstance(t, PictureTile)}

    def _on_pointer(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        """Handle the presses, then answer with the value under the cursor in each like picture."""
        pictures = self._pictures()
        presses = [(pictures[i], r, c, new) for i, r, c, new in message["presses"] if i in pictures]
        if presses:
            self._on_press(presses)
            pictures = self._pictures()
        readings = {}
        if message["hover"] and message["hover"][0] in pictures:
            index, row, column = message["hover"]
            readings = {
                str(i): _reading(picture, row, column)
                for i, picture in pictures.items()
                if _grid(picture) == _grid(pictures[index])
            }
        self.send({"readings": readings})
