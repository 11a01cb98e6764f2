"""Rows of numbers in a text file, however an editor or a spreadsheet saved them."""

import codecs
import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from course_lib._files import signatures
from course_lib._files.access import length_of

_MAX_BYTES = 250_000_000

_DECIMAL = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})(?:/({_DECIMAL}))?")
_WORD = re.compile(r'[^\s,;"]+')
_SHEET_ERROR = r"#(?:[A-Z/0]+[!?]|N/[AD]|###)"  # such as #DIV/0!, which is no comment
_COMMENT = re.compile(rf"(?!{_SHEET_ERROR})(?<!#)#.*")
_NO_VALUE = re.compile(
    rf"(?i:[-+]?(nan|inf|infinity|na|n/a|null|none|true|false))|{_SHEET_ERROR}#*"
)
_LOOKALIKES = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{FRACTION SLASH}": "/"}
    | {chr(code + 0xFEE0): chr(code) for code in range(33, 127)}  # full-width forms
    | dict.fromkeys("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}\x1a")
)


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    number: int
    cells: list[str]


def parse(file: BinaryIO) -> NDArray[np.float64]:
    """The matrix in `file`. Whatever could be read in two ways is an error that names its line."""
    lines = _without_title(_lines(_decode(file)))
    rows = _without_margins(_split(lines))
    _check_widths(rows)
    matrix = np.array([_values(row) for row in rows])
    _check_decimal_marks(rows, semicolons=";" in lines[0].text)
    return matrix


def render(matrix: NDArray[Any], separator: str) -> Iterator[str]:
    """Lines that `parse` reads back as the same values. Columns line up if spaces separate them."""

    def cells(row: NDArray[Any]) -> list[str]:
        return [repr(value + 0).removesuffix(".0") for value in row.tolist()]  # + 0: True, −0.0

    width = max(len(cell) for row in matrix for cell in cells(row)) if separator == " " else 0
    if separator == "," and matrix.shape[1] == 2:
        separator = ", "  # 0,5 alone could be one half
    for row in matrix:
        yield separator.join(cell.rjust(width) for cell in cells(row)) + "\n"


def _decode(file: BinaryIO) -> str:
    head = file.read(signatures.HEAD_BYTES)
    signatures.refuse_known_formats(head)
    if length_of(file) > _MAX_BYTES:
        raise ValueError(f"the file is over {_MAX_BYTES // 10**6} MB, too large for a text matrix")
    data = head + file.read()
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in head:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # digits are alike in all old code pages
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise ValueError("this is binary or damaged data, not rows of numbers in text")
    return text.translate(_LOOKALIKES)


def _lines(text: str) -> list[Line]:
    """The lines that hold something, less comments and the brackets of a pasted array."""
    lines = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        line = _COMMENT.sub("", line) if "#" in line else line
        parts = [line]
        if re.match(r"\s*[\[\]]", line):
            parts = [part.strip(", \t") for part in re.split(r"[\[\]]", line)]
        lines += [Line(number, part) for part in parts if _WORD.search(part.strip("`"))]
    return lines


def _without_title(lines: list[Line]) -> list[Line]:
    """Drop the lines of words at the top, but never a row of numbers with a slip in it."""
    for index, line in enumerate(lines):
        if _resembles_row(line.text, lines[-1].text) or not _is_prose(line.text):
            return lines[index:]
    raise ValueError("the file holds no rows of numbers")


def _is_prose(text: str) -> bool:
    """Whether there is a real word, a size such as 3x3, or nothing like a number."""
    words = _WORD.findall(text)
    others = [word for word in words if not _is_value(word)]
    return len(others) == len(words) or bool(
        re.search(r"[^\W\d_]{3}|[^\x00-\xff]{2}", " ".join(others))
        or re.fullmatch(r"\d+ ?[x×] ?\d+:?", " ".join(words))
    )


def _resembles_row(text: str, last: str) -> bool:
    """Whether `text` is mostly numbers, in as many cells as `last`, or holds a whole row."""
    for separator in ";", "\t", ",", None:
        cells, model = ([c.strip('" ') for c in t.split(separator) if c] for t in (text, last))
        if len(cells) == len(model) > 1 and (
            2 * sum(map(_is_value, cells)) > len(cells) or _NUMBER.fullmatch(cells[0])
        ):
            return True
    marks = "".join("n" if _NUMBER.fullmatch(word) else "-" for word in _WORD.findall(text))
    return "n" * max(2, len(_WORD.findall(last))) in marks


def _is_value(word: str) -> bool:
    return bool(re.match(r"[-+.]?\d", word) or _NO_VALUE.fullmatch(word))


def _split(lines: list[Line]) -> list[Row]:
    """Cut every line into cells, at the one separator that the whole file uses."""
    texts = [line.text for line in lines]
    if any(";" in text.rstrip().removesuffix(";") for text in texts):
        return _cells(lines, ";")
    lines = [Line(number, text.rstrip(" ").removesuffix(";")) for number, text in lines]
    if _commas_separate(lines):
        return _cells(lines, ",")
    if len({text.count("\t") for text in texts}) == 1 and "\t" in texts[0]:
        rows = _cells(lines, "\t")  # from a spreadsheet, where an empty cell must be noticed
        spaced = [cell for row in rows for cell in row.cells if len(cell.split()) > 1]
        gaps = {tuple(not cell for cell in row.cells) for row in rows}  # alike if only padding
        if (spaced or len(gaps) > 1) and all(
            re.fullmatch(r"-?\d{1,3}((\s\d{3})+([.,]\d+)?|\s\d+/\d+)", c) for c in spaced
        ):
            return rows
    return [
        Row(number, re.sub(r"\s*/\s*", "/", text).replace('"', " ").split())
        for number, text in lines
    ]


def _cells(lines: list[Line], separator: str) -> list[Row]:
    rows = []
    for number, text in lines:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise ValueError(f"line {number}: {error}") from None
        rows.append(Row(number, [cell.strip() for cell in cells]))
    return rows


def _commas_separate(lines: list[Line]) -> bool:
    """Whether commas stand between the values, and not inside them as decimal marks."""
    bare = [re.sub(r'"[^"]*"', "q", line.text).strip() for line in lines]
    words = [word for text in bare for word in text.split() if "," in word]
    if not words:
        return False
    if not all(_NUMBER.fullmatch(word) and word.strip(",") == word for word in words):
        return True
    if any(len(text.split()) > 1 for text in bare):
        return False
    # Each line is like 1,5. That is two columns, unless it looks like a column of decimals.
    fractions = all(re.fullmatch(r"-?0,\d*[1-9]", word) for word in words)
    if fractions or len(words) < len(bare) or any(re.search(r",0\d", word) for word in words):
        number, text = next(line for line in lines if "," in line.text)
        raise ValueError(
            f"line {number}: {text.strip()!r} is ambiguous: one decimal number, or two columns? "
            "Use a decimal point, or put a space after the comma"
        )
    return True


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drop a spreadsheet's empty columns on either side, and separators at the end of a line."""
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell} or {0}
    inside = slice(min(used), max(used) + 1)
    return [Row(number, cells[inside]) for number, cells in rows]


def _check_widths(rows: list[Row]) -> None:
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    usual = next(row for row in rows if len(row.cells) == width)
    for number, cells in rows:
        if len(cells) != width:
            for row in usual, Row(number, cells):
                _values(row)  # a stray word is the better explanation
            count = f"{len(cells)} value{'' if len(cells) == 1 else 's'}"
            raise ValueError(f"line {number} has {count}, but line {usual.number} has {width}")


def _values(row: Row) -> NDArray[np.float64]:
    return np.array([_value(cell, row.number) for cell in row.cells])


def _value(cell: str, line: int) -> float:
    if cell.isdecimal() and len(cell) < 16:  # by far the commonest case
        return float(cell)
    if not cell:
        raise ValueError(f"line {line} has an empty cell; write 0 if zero is meant")
    match = _NUMBER.fullmatch(cell) or _NUMBER.fullmatch(re.sub(r"\s*/\s*", "/", cell))
    if match is None:
        shown = cell if len(cell) <= 30 else cell[:27] + "..."
        raise ValueError(
            f"line {line}: {shown!r} is not a number. Write values like 12, -0.5 or 1/9, "
            "with the same separator throughout and no thousands separators"
        )
    value = float(match[1].replace(",", "."))
    if match[2] is not None:
        divisor = float(match[2].replace(",", "."))
        if divisor == 0:
            raise ValueError(f"line {line}: {cell!r} divides by zero")
        value /= divisor
    if not math.isfinite(value):
        raise ValueError(f"line {line}: {cell[:30]!r} is too large")
    return value


def _check_decimal_marks(rows: list[Row], semicolons: bool) -> None:
    """Refuse a comma or a point that may as well separate thousands."""
    cells = [(row.number, cell) for row in rows for cell in row.cells if not cell.isdigit()]
    commas = [(number, cell) for number, cell in cells if "," in cell]
    points = [(number, cell) for number, cell in cells if "." in cell]
    grouped = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
    if commas and points:
        doubtful = [(number, cell) for number, cell in commas + points if grouped.fullmatch(cell)]
    elif not semicolons and all(grouped.fullmatch(cell) for _, cell in commas):
        doubtful = commas
    else:
        doubtful = []
    if doubtful:
        number, cell = doubtful[0]
        raise ValueError(
            f"line {number}: {cell!r} is ambiguous: decimals, or thousands? "
            "Use decimal points throughout, and no thousands separators"
        )
