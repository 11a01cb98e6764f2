"""Draws a scene as a PNG with matplotlib, for still figures and viewers with no kernel."""

from base64 import b64encode
from io import BytesIO
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from PIL import Image

from course_lib.widgets.drawing.scales import Key
from course_lib.widgets.drawing.scene import GAP, PAGE_WIDTH, TABLE_LINE, Scene, fit, slot
from course_lib.widgets.drawing.shapes import PictureTile, PlotTile, Shape, TableTile, Tile

Box = tuple[float, float, float, float]  # left, top, width, height

_DENSITY = 1.5  # device pixels to a CSS pixel
_MARGIN = 8
_LINE = 17
_UNIT = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], dtype=float)


class _Page:
    """A sheet measured in CSS pixels from its top left corner. Later marks cover earlier ones."""

    def __init__(self) -> None:
        self.figure = Figure(dpi=72 * _DENSITY, facecolor="white")
        self.place = Affine2D()  # set once the height is known

    def _add(self, artist: Any) -> None:
        artist.set_zorder(1)
        self.figure.add_artist(artist)

    def _bounds(self, box: Box) -> TransformedBbox:
        return TransformedBbox(Bbox.from_bounds(*box), self.place)

    def text(self, x: float, y: float, text: str, size: float = 11, **style: Any) -> None:
        style = {"ha": "center", "va": "center_baseline", "color": "#222"} | style
        self.figure.text(x, y, text, size=size, transform=self.place, parse_math=False, **style)

    def image(self, pixels: np.ndarray, box: Box) -> None:
        sharp = box[2] >= 1.8 * pixels.shape[1]
        image = BboxImage(self._bounds(box), interpolation="nearest" if sharp else "hanning")
        image.set_data(pixels)
        self._add(image)

    def shape(self, shape: Shape, box: Box, units: tuple[int, int] = (1, 1)) -> None:
        if not shape.paths:
            return
        paths = [path * np.divide(box[2:], units) + box[:2] for path in shape.paths]
        artist: Any
        if shape.opacity:
            artist = PolyCollection(paths, color=shape.colour, alpha=shape.opacity, linewidth=0)
        elif shape.dots:
            x, y = paths[0].T
            artist = Line2D(x, y, color=shape.colour, ls="", marker="o", ms=shape.weight, mew=0)
        else:
            style = "--" if shape.dashed else "-"
            artist = LineCollection(paths, color=shape.colour, lw=shape.weight, linestyle=style)
            artist.set_capstyle("butt" if shape.dashed else "round")
        artist.set_transform(self.place)
        artist.set_clip_box(self._bounds((box[0] - 1, box[1] - 1, box[2] + 2, box[3] + 2)))
        self._add(artist)

    def png(self, width: float, height: float) -> bytes:
        self.figure.set_size_inches(width / 72, height / 72)
        self.place.scale(_DENSITY, -_DENSITY).translate(0, int(height * _DENSITY))
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()
        file = BytesIO()
        pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        pixels.save(file, "PNG", compress_level=2)
        return file.getvalue()


def _legend(page: _Page, entries: list[tuple[str, str, str]], box: Box) -> float:
    """Centred lines of (label, sign, colour) entries. Returns their height."""
    left, top, width, _ = box
    lines: list[list[tuple[float, str, str, str]]] = [[]]
    for label, sign, colour in entries:
        room = 6.2 * len(label) + (28 if sign else 14)
        if lines[-1] and sum(entry[0] for entry in lines[-1]) + room > width + GAP:
            lines.append([])
        lines[-1].append((room, label, sign, colour))
    for i, line in enumerate(lines):
        x, y = left + (width - sum(entry[0] for entry in line) + GAP) / 2, top + 10 + 15 * i
        for room, label, sign, colour in line:
            page.text(x, y, sign, ha="left", color=colour)
            if sign == "■":
                page.text(x, y, "□", ha="left", color="#808080")
            page.text(x + (15 if sign else 0), y, label, ha="left")
            x += room
    return 4 + 15 * len(lines) if entries else 0


def _key(page: _Page, key: Key, box: Box) -> float:
    left, top, width, _ = box
    if not key.ramp:
        pairs = zip(key.labels, key.colours, strict=True)
        return _legend(page, [(label, "■", colour) for label, colour in pairs], box)
    ramp = LinearSegmentedColormap.from_list("", key.colours)(np.arange(256)[None], bytes=True)
    page.image(ramp, (left, top + 4, width, 5))
    page.shape(Shape([_UNIT], "#aaa", weight=0.5), (left, top + 4, width, 5))
    page.text(left, top + 18, key.labels[0], ha="left")
    page.text(left + width, top + 18, key.labels[-1], ha="right")
    page.text(left + width / 2, top + 18, "".join(key.labels[1:-1]))
    return 26


def _picture(page: _Page, tile: PictureTile, box: Box) -> float:
    left, top, width, height = box
    columns, rows = tile.image.size
    page.image(np.asarray(tile.image.convert("RGBA")), box)
    grid = []
    if tile.grid:
        grid += [np.array([(c, 0), (c, rows)]) for c in range(1, columns)]
        grid += [np.array([(0, r), (columns, r)]) for r in range(1, rows)]
    frame = Shape([*grid, _UNIT * (columns, rows)], "#80808080", weight=0.8)
    for shape in sorted([frame, *tile.shapes], key=lambda shape: not shape.opacity):
        page.shape(shape, box, (columns, rows))
    cell = width / columns
    for r, c, text, dark in tile.numbers:
        x, y = left + (c + 0.5) * cell, top + (r + 0.5) * cell
        page.text(x, y, text, 0.92 * tile.font * cell, color="white" if dark else "black")
    return _key(page, tile.key, (left, top + height, width, 0)) if tile.key else 0


def _plot(page: _Page, tile: PlotTile, box: Box) -> float:
    left, top, width, height = area = (box[0] + 52, box[1] + 5, box[2] - 60, box[3] - 22)
    rules = [np.array([(0, y), (1, y)]) for y, _ in tile.y_ticks]
    axes = Shape([_UNIT[[0, 3, 2]]], "#808080", weight=1)
    for shape in (Shape(rules, "#80808040", weight=0.8), axes, *tile.shapes):
        page.shape(shape, area)
    for x, text in tile.x_ticks:
        page.text(left + x * width, top + height + 10, text)
    for y, text in tile.y_ticks:
        page.text(left - 4, top + y * height, text, ha="right")
    page.text(box[0] + 7, top + height / 2, tile.y_label, rotation=90, va="center")
    entries = [(tile.x_label, "", "black")] if tile.x_label else []
    entries += [(label, "╍" if dashed else "▬", colour) for label, colour, dashed in tile.legend]
    return _legend(page, entries, (box[0], box[1] + box[3], box[2], 0))


def _table(page: _Page, tile: TableTile, box: Box) -> float:
    left, top, width, _ = box
    edges = left + np.cumsum(tile.columns)
    lines = [(tile.header, True)] if tile.header else []
    lines += [(cells, i == tile.highlight) for i, cells in enumerate(tile.cells)]
    for i, (cells, bold) in enumerate(lines):
        y, weight = top + (i + 0.5) * TABLE_LINE, "bold" if bold else "normal"
        page.text(left + 4, y, cells[0], 12, ha="left", weight=weight)
        for edge, text in zip(edges[1:], cells[1:], strict=True):
            page.text(edge - 4, y, text, 12, ha="right", weight=weight)
        page.shape(Shape([_UNIT[:2]], "#ccc", weight=0.8), (left, y + TABLE_LINE / 2, width, 1))
    return 0


def _row(page: _Page, row: list[Tile], top: float) -> tuple[float, float]:
    """Draw the tiles side by side. Returns the right and the bottom edge."""
    shrinks = [1 if isinstance(tile, TableTile) else fit(row) for tile in row]
    slots = [slot(tile) * shrink for tile, shrink in zip(row, shrinks, strict=True)]
    titles = [wrap(tile.title, int(room / 7.2)) for tile, room in zip(row, slots, strict=True)]
    top += _LINE * max(map(len, titles)) + 3
    left, bottom = float(_MARGIN), top
    for tile, shrink, room, title in zip(row, shrinks, slots, titles, strict=True):
        width, height = tile.width * shrink, tile.height * shrink
        box = (left + (room - width) / 2, top, width, height)
        for i, line in enumerate(reversed(title)):
            page.text(left + room / 2, box[1] - 11 - _LINE * i, line, 13)
        draw: Any = {PictureTile: _picture, PlotTile: _plot, TableTile: _table}[type(tile)]
        bottom = max(bottom, box[1] + height + draw(page, tile, box))
        left += room + GAP
    return left - GAP, bottom


def still(scene: Scene, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The scene as a notebook output: its data and its metadata."""
    page = _Page()
    right, bottom = 200.0, 2.0
    for row in scene:
        if isinstance(row, str):
            for line in (line for part in row.splitlines() for line in wrap(part, 120)):
                page.text(_MARGIN, bottom + 10, line, 13, ha="left")
                right = max(right, min(_MARGIN + 8.0 * len(line), PAGE_WIDTH + _MARGIN))
                bottom += _LINE + 2
        else:
            edge, bottom = _row(page, row, bottom)
            right, bottom = max(right, edge), bottom + 6
    width = round(right + _MARGIN)
    data = {"image/png": b64encode(page.png(width, bottom + 2)).decode(), "text/plain": alt}
    return data, {"image/png": {"width": width, "alt": alt}}
