"""Arranges panels in rows and gives each its size."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from course_lib.widgets.drawing.pictures import picture_tile
from course_lib.widgets.drawing.plots import plot_tile
from course_lib.widgets.drawing.shapes import PictureTile, PlotTile, TableTile, Tile
from course_lib.widgets.panels import Content, Panel, Picture, Plot, Table

#: Rows from top to bottom; a row is some tiles or a line of text.
Scene = list[list[Tile] | str]

PAGE_WIDTH = 900  # what a 1366-pixel screen leaves beside JupyterLab's file browser
GAP = 14
TABLE_LINE = 22
_TOTAL_HEIGHT = 400
_TALLEST = 330
_CELL = (40, 54)  # the size of a pixel in a small matrix: as its neighbours', within these
_NARROWEST = 110


def _table_tile(table: Table) -> TableTile:
    cells, header = table.cells(), list(table.header)
    lines = [header, *cells] if header else cells
    columns = [8.0 * max(map(len, column)) + 18 for column in zip(*lines, strict=True)]
    return TableTile(
        title=table.title,
        header=header,
        cells=cells,
        highlight=table.highlight,
        columns=columns,
        width=sum(columns),
        height=TABLE_LINE * len(lines),
    )


def _tile(panel: Panel | np.ndarray) -> Tile:
    if isinstance(panel, Plot):
        return plot_tile(panel)
    if isinstance(panel, Table):
        return _table_tile(panel)
    return picture_tile(panel if isinstance(panel, Picture) else Picture(panel))


def _rows(content: Content) -> Scene:
    if isinstance(content, str):
        return [content]
    if isinstance(content, Panel | np.ndarray):
        return [[_tile(content)]]
    if not isinstance(content, list | tuple):
        hint = " Did the function forget to return?" if content is None else ""
        raise TypeError(f"Cannot show {content!r}: expected an array, a panel or a text.{hint}")
    scene: Scene = []
    for single, items in groupby(content, lambda item: isinstance(item, Panel | np.ndarray)):
        rows = [row for item in items for row in _rows(item)]
        scene += [[t for row in rows for t in row if isinstance(t, Tile)]] if single else rows
    return scene


def _is_matrix(tile: PictureTile) -> bool:
    return tile.grid and tile.source.view is None


def _only_plots(row: list[Tile]) -> bool:
    return all(isinstance(tile, PlotTile) for tile in row)


def _size_row(row: list[Tile], height: float) -> None:
    matrices = [tile for tile in row if isinstance(tile, PictureTile) and _is_matrix(tile)]
    cell = float(np.clip(min((height / tile.image.height for tile in matrices), default=0), *_CELL))
    for tile in row:
        if isinstance(tile, PictureTile):
            tile.height = min(height, cell * tile.image.height) if _is_matrix(tile) else height
            tile.width = tile.height * tile.image.width / tile.image.height
        elif isinstance(tile, PlotTile):
            tile.height = height
            tile.width = height * tile.aspect
    if _only_plots(row):
        stretch = (PAGE_WIDTH - GAP * (len(row) - 1)) / sum(tile.width for tile in row)
        for tile in row:
            tile.width *= stretch


def _wish(row: list[Tile], alone: bool) -> float:
    """The height that a row would take if there were no other."""
    if _only_plots(row):
        return 230 if alone else 170
    _size_row(row, _TALLEST)
    return max(tile.height for tile in row) * fit(row)


def slot(tile: Tile) -> float:
    """The width set aside for a tile: a tiny matrix still needs room for its title."""
    return max(tile.width, _NARROWEST)


def fit(row: list[Tile]) -> float:
    """The factor, at most 1, by which a row must shrink to fit the page. Tables cannot shrink."""
    rigid = sum(tile.width for tile in row if isinstance(tile, TableTile))
    rest = sum(slot(tile) for tile in row if not isinstance(tile, TableTile))
    room = PAGE_WIDTH - GAP * (len(row) - 1) - rigid
    return float(np.clip(room / rest, 0.2, 1)) if rest else 1.0


def arrange(content: Content, heights: float | Sequence[float] | None = None) -> Scene:
    """Lay `content` out. `heights` caps each row of panels; by default they share one screen."""
    scene = _rows(content)
    rows = [row for row in scene if not isinstance(row, str)]
    if heights is None:
        wishes = [_wish(row, alone=len(rows) == 1) for row in rows]
        share = min(1, _TOTAL_HEIGHT / max(sum(wishes), 1))
        # One row that has to shrink here may grow again where the page is wider.
        wide = len(rows) == 1 and not _only_plots(rows[0])
        heights = [_TALLEST] if wide else [wish * share for wish in wishes]
    elif not isinstance(heights, Sequence):
        heights = [heights] * len(rows)
    if len(heights) < len(rows):
        raise ValueError(f"There are {len(rows)} rows of panels but only {len(heights)} heights.")
    for row, height in zip(rows, heights, strict=False):
        _size_row(row, height)
    return scene


def tiles(scene: Scene) -> list[Tile]:
    """Every tile, in reading order."""
    return [tile for row in scene if not isinstance(row, str) for tile in row]


def describe(scene: Scene) -> str:
    """The scene in words, for readers who cannot see it."""
    kinds = {PictureTile: "picture", PlotTile: "plot", TableTile: "table"}
    parts = [
        row
        if isinstance(row, str)
        else "; ".join(f"{kinds[type(t)]}: {t.title}".removesuffix(": ") for t in row) + "."
        for row in scene
    ]
    return " ".join(part[:1].upper() + part[1:] for part in parts)
