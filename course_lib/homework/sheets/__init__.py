"""The sheets' definitions. That of ``03_gradients`` is ``SHEET`` in ``s03_gradients.py``.

Students can read these modules, so they compute what is expected with the course's library and
hold no answer that could be copied.
"""

import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import PurePath
from pkgutil import iter_modules

from course_lib.homework.exercise import Sheet


def names() -> tuple[str, ...]:
    """The names of all sheets, in teaching order."""
    return tuple(sorted(m.name[1:] for m in iter_modules(__path__) if re.match(r"s\d+_", m.name)))


def load(name: str) -> Sheet:
    """The sheet with this name, number or file name."""
    wanted = PurePath(str(name).strip()).name.removesuffix(".ipynb")
    for known in names():
        if wanted == known or wanted.zfill(2) == known.partition("_")[0]:
            sheet: Sheet = import_module(f"{__name__}.s{known}").SHEET
            return sheet
    raise ValueError(f"There is no sheet {name!r}. The sheets are {', '.join(names())}.")


def recognise(sources: Iterable[str]) -> str | None:
    """The sheet that a notebook with these code cells belongs to, or None.

    Each answer that the code defines is a vote, and so is its ``Homework("...")`` call.
    """
    code = "\n".join(sources)
    defined = set(re.findall(r"^(?:def[ \t]+)?(\w+)[ \t]*[(=:]", code, re.MULTILINE))
    opened = set(
        re.findall(r"""^[^#\n]*Homework\(\s*(?:\w+\s*=\s*)?["'](\w+)""", code, re.MULTILINE)
    )
    votes = {
        name: 1.5 * (name in opened) + sum(e.id in defined for e in load(name).exercises)
        for name in names()
    }
    best = max(votes, key=votes.__getitem__)
    return best if votes[best] else None
