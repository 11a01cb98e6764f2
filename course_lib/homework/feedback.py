"""The pieces that feedback is made of. Each can show itself as HTML and as plain text.

Styles are inline, and take the page's own text colour with see-through tints, so they suit light
and dark themes and any page. Whatever a colour says, a symbol or a word says too.
"""

import base64
import dataclasses
import io
import itertools
import re
from collections.abc import Sequence
from html import escape
from typing import Protocol

import numpy as np

BLUE, GREEN, AMBER, RED, GREY = "56,132,214", "46,160,96", "222,148,0", "222,72,52", "128,128,128"
_MONO = "font-family:var(--jp-code-font-family,monospace);"
_RULE = f"1px solid rgba({GREY},.4)"


class Block(Protocol):
    def html(self) -> str: ...

    def text(self) -> str: ...


def _printable(text: str) -> str:
    """Without control characters, or the lone surrogates that no file can hold."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text)


def _inline(text: str) -> str:
    """Escapes `text`, and then sets `code` and *emphasis*."""
    pieces = escape(text).split("`")
    code = f'<code style="{_MONO}background:rgba({GREY},.16);color:inherit;padding:0 .25em">'
    return "".join(
        f"{code}{piece}</code>" if i % 2 else re.sub(r"\*(\w+)\*", r"<em>\1</em>", piece)
        for i, piece in enumerate(pieces)
    )


@dataclasses.dataclass(frozen=True)
class Say:
    """A paragraph, perhaps with a few bold words in front."""

    words: str
    lead: str = ""

    def html(self) -> str:
        lead = f"<strong>{escape(self.lead)}</strong> " if self.lead else ""
        return f'<div style="margin-top:.55em;max-width:52em">{lead}{_inline(self.words)}</div>'

    def text(self) -> str:
        return f"{self.lead} {self.words}".strip()


@dataclasses.dataclass(frozen=True)
class Verbatim:
    """Code or output, shown exactly."""

    lines: str

    def html(self) -> str:
        return (
            f'<pre style="{_MONO}margin:.45em 0 0;padding:.5em .7em;white-space:pre-wrap;'
            f'color:inherit;background:rgba({GREY},.13)">{escape(self.lines)}</pre>'
        )

    def text(self) -> str:
        return "\n".join(f"    {line}" for line in self.lines.splitlines())


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows of words, as in a checklist."""

    rows: Sequence[Sequence[str]]

    def html(self) -> str:
        cell = '<td style="border:0;padding:.12em 1em .12em 0;text-align:left;vertical-align:top">'
        rows = "".join(
            f'<tr style="background:none">{"".join(f"{cell}{_inline(c)}</td>" for c in row)}</tr>'
            for row in self.rows
        )
        style = "margin:.45em 0 0;border-collapse:collapse;font-size:inherit;color:inherit"
        return f'<table style="{style};table-layout:auto">{rows}</table>'

    def text(self) -> str:
        rows = [[cell.replace("`", "") for cell in row] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _figure(title: str, body: str) -> str:
    caption = f'<div style="font-size:.92em;margin-bottom:.2em">{_inline(title)}</div>'
    return f'<div style="margin:.55em 1.6em 0 0">{caption}{body}</div>'


@dataclasses.dataclass(frozen=True)
class Grid:
    """A small matrix with its row and column numbers. Marked cells are put in brackets."""

    title: str
    cells: Sequence[Sequence[str]]
    marked: frozenset[tuple[int, int]] = frozenset()
    corner: tuple[int, int] | None = (0, 0)  # the index of the first cell; None hides the numbers

    def _rows(self) -> list[list[str]]:
        """The cells' texts, all of one width."""
        width = max((len(cell) for row in self.cells for cell in row), default=0) + 2
        return [
            [
                (f"[{v}]" if (r, c) in self.marked else f"{v} ").rjust(width)
                for c, v in enumerate(row)
            ]
            for r, row in enumerate(self.cells)
        ]

    def html(self) -> str:
        def cell(text: str, style: str) -> str:
            base = "padding:.15em .1em;text-align:right;white-space:pre;max-width:none"
            return f'<td style="{base};{style}">{escape(text)}</td>'

        plain, index = f"border:{_RULE}", "border:0;opacity:.6;font-size:.8em"
        marked = f"{plain};font-weight:bold;background:rgba({AMBER},.3)"
        rows = [
            [cell(text, marked if (r, c) in self.marked else plain) for c, text in enumerate(row)]
            for r, row in enumerate(self._rows())
        ]
        if self.corner is not None and rows:
            top, left = self.corner
            header = [cell(f"{left + c} ", index) for c in range(len(rows[0]))]
            rows = [[cell(f"{top + r} ", index), *row] for r, row in enumerate(rows)]
            rows = [[cell("", index), *header], *rows]
        body = "".join(f'<tr style="background:none">{"".join(row)}</tr>' for row in rows)
        style = f"{_MONO}margin:0;border-collapse:collapse;font-size:.92em;color:inherit"
        return _figure(self.title, f'<table style="{style};table-layout:auto">{body}</table>')

    def text(self) -> str:
        return "\n".join([self.title.replace("`", ""), *map("".join, self._rows())])


@dataclasses.dataclass(frozen=True)
class Picture:
    """An image on the scale 0 to 255. Plain text gets its title and size."""

    title: str
    pixels: np.ndarray

    def html(self) -> str:
        from PIL import Image  # only a few results have pictures

        png = io.BytesIO()
        levels = np.rint(np.clip(np.nan_to_num(self.pixels.real), 0, 255)).astype(np.uint8)
        Image.fromarray(levels).save(png, "PNG")
        source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode("ascii")
        style = "width:220px;image-rendering:pixelated;margin:0"
        return _figure(
            self.title, f'<img alt="{escape(self.title)}" src="{source}" style="{style}">'
        )

    def text(self) -> str:
        return f"{self.title}\n(a {self.pixels.shape[0]}×{self.pixels.shape[1]} picture)"


@dataclasses.dataclass(frozen=True)
class Beside:
    """Grids or pictures side by side, as far as the width allows."""

    figures: Sequence[Block]

    def html(self) -> str:
        figures = "".join(figure.html() for figure in self.figures)
        return f'<div style="display:flex;flex-wrap:wrap;overflow-x:auto">{figures}</div>'

    def text(self) -> str:
        columns = [figure.text().splitlines() for figure in self.figures]
        widths = [max(map(len, column)) + 4 for column in columns]
        if sum(widths) > 120:
            return "\n".join(figure.text() for figure in self.figures)
        lines = itertools.zip_longest(*columns, fillvalue="")
        return "\n".join("".join(map(str.ljust, line, widths)).rstrip() for line in lines)


@dataclasses.dataclass(frozen=True, repr=False)
class Card:
    """A headline and blocks in a frame. Jupyter displays it as HTML, a terminal as text."""

    headline: str
    detail: str
    colour: str
    blocks: Sequence[Block] = ()

    def html(self) -> str:
        frame = (
            f"border-left:4px solid rgb({self.colour});background:rgba({self.colour},.07);"
            "padding:.6em .9em;margin:.2em 0;line-height:1.45"
        )
        return _printable(
            f'<div class="tex2jax_ignore mathjax_ignore" style="{frame}"><div>'
            f'<strong style="font-size:1.08em;margin-right:.8em">{escape(self.headline)}</strong> '
            f"{_inline(self.detail)}</div>{''.join(block.html() for block in self.blocks)}</div>"
        )

    def text(self) -> str:
        head = f"{self.headline}  {self.detail.replace('`', '')}".rstrip()
        return _printable("\n".join([head, *(block.text() for block in self.blocks)]))

    def _repr_html_(self) -> str:
        return self.html()

    def __repr__(self) -> str:
        return self.text()
