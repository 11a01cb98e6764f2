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
_SHEET_ERROR = r"#(?:[A-Z/0]+[!?]|N/[AD]|###)"  # such as #DIV/0!, which is no comment
_COMMENT = re.compile(rf"(?!{_SHEET_ERROR})(?<!#)#.*")
_NO_VALUE = re.compile(
    rf"(?i:[-+]?(nan|inf|infinity|na|n/a|null|none|true|false))|{_SHEET_ERROR}#*"
)
_LOOKALIKES = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{FRACTION SLASH}": "/"}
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
    rows = _without_empty_columns(_split(lines))
    _check_widths(rows)
    matrix = np.array([[_value(cell, row.number) for cell in row.cells] for row in rows])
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
        lines += [Line(number, part) for part in parts if re.search(r'[^\s,;"]', part)]
    return lines


def _without_title(lines: list[Line]) -> list[Line]:
    """Drop the lines of words at the top, but never a row of numbers with a slip in it."""
    width = len(_words(lines[-1])) if lines else 0
    for index, line in enumerate(lines):
        if not _is_title(_words(line), width):
            return lines[index:]
    raise ValueError("the file holds no rows of numbers")


def _words(line: Line) -> list[str]:
    return re.findall(r'[^\s,;"]+', line.text)


def _is_title(words: list[str], width: int) -> bool:
    if re.fullmatch(r"\d+ ?[x×] ?\d+:?", " ".join(words)):
        return len(words) != width
    values = [bool(re.match(r"[-+.]?\d", word) or _NO_VALUE.fullmatch(word)) for word in words]
    if len(words) == width and 2 * sum(values) > width:
        return False
    prose = (word for word, value in zip(words, values, strict=True) if not value)
    return not any(values) or any(re.search(r"[^\W\d_]{3}|[^\x00-\xff]{2}", word) for word in prose)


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
        if all(re.fullmatch(r"-?\d{1,3}((\s\d{3})+([.,]\d+)?|\s\d+/\d+)", c) for c in spaced):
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


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    """Drop the columns in which a spreadsheet had nothing, and separators at the end of a line."""
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    return [
        Row(number, [cell for index, cell in enumerate(cells) if index in used])
        for number, cells in rows
    ]


def _check_widths(rows: list[Row]) -> None:
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    usual = next(row.number for row in rows if len(row.cells) == width)
    for number, cells in rows:
        if len(cells) != width:
            for cell in cells:
                _value(cell, number)  # a stray word is the better explanation
            count = f"{len(cells)} value{'' if len(cells) == 1 else 's'}"
            raise ValueError(f"line {number} has {count}, but line {usual} has {width}")


def _value(cell: str, line: int) -> float:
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
