"""Comparing an answer with the expected one, whatever form the student gave it.

An expected value is a number or array, a str, a set of coordinates, or a tuple or dict of these.
"""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from course_lib.homework.plain import Unusable

#: Tells, entry by entry, whether (actual, expected) arrays of one shape agree.
Agree = Callable[[np.ndarray, np.ndarray], np.ndarray]


class WrongForm(Exception):
    """The answer is not the kind of thing asked for. The message is for the student."""


def within(tolerance: float) -> Agree:
    """Agreement to `tolerance`, with a little more for large values held as float32."""
    return lambda actual, expected: (
        np.abs(actual - expected) <= tolerance + 1e-9 + 2e-6 * np.abs(expected)
    )


def is_blank(value: Any) -> bool:
    """Whether an answer is still ``...`` or None, or a template that holds nothing else."""
    if isinstance(value, list | dict) and value:
        return all(map(is_blank, value.values() if isinstance(value, dict) else value))
    return value is None or value is ...


def describe_shape(shape: tuple[int, ...]) -> str:
    """A shape in words.

    >>> describe_shape(()), describe_shape((3,)), describe_shape((2, 3))
    ('a single number', 'a list of 3 numbers', 'a 2×3 array')
    """
    if len(shape) < 2:
        return f"a list of {shape[0]} numbers" if shape else "a single number"
    return f"a {'×'.join(map(str, shape))} array"


def _describe(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return describe_shape(value.shape)
    if isinstance(value, Unusable):
        return value.description
    if isinstance(value, list | dict):
        return f"a {'dict' if isinstance(value, dict) else 'sequence'} of {len(value)} items"
    return "text" if isinstance(value, str) else "nothing"


def as_array(value: Any) -> np.ndarray:
    """An answer as float64 or complex128. An entry left blank becomes NaN."""
    if value is None or value is ...:
        return np.array(np.nan)
    if isinstance(value, list):
        rows = [as_array(row) for row in value]
        if len({row.shape for row in rows}) > 1:
            raise WrongForm("Expected one array, but its rows or items differ in size.")
        return np.array(rows)
    if not isinstance(value, np.ndarray):
        raise WrongForm(f"Expected numbers, but got {_describe(value)}.")
    return value.astype(complex if value.dtype.kind == "c" else float)


def _as_set(value: Any) -> set[tuple[float, ...]]:
    if is_blank(value) or (isinstance(value, dict) and not value):
        return set()
    points = as_array(value).real
    if points.size and points.ndim != 2:
        raise WrongForm("Expected a set or list of coordinates, such as `{(0, 1), (2, 3)}`.")
    return {tuple(point) for point in points.tolist()} if points.size else set()


def split(value: Any, names: list[str]) -> list[Any]:
    """The parts of an answer, given as a dict with these keys or as a sequence in this order."""
    if isinstance(value, dict) and set(names) <= set(value):
        return [value[name] for name in names]
    is_sequence = isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim > 0)
    if is_sequence and len(value) == len(names):
        return [np.asarray(item) if isinstance(item, np.generic) else item for item in value]
    listed = ", ".join(f"`{name}`" for name in names)
    raise WrongForm(f"Expected {len(names)} parts ({listed}), but got {_describe(value)}.")


def parts_of(expected: Any) -> dict[str, Any]:
    """The parts of an expected value by name. A lone part has the name ""."""
    if isinstance(expected, dict):
        return expected
    if isinstance(expected, tuple):
        names = getattr(expected, "_fields", [f"item {i}" for i in range(len(expected))])
        return dict(zip(names, expected, strict=True))
    return {"": expected}


@dataclasses.dataclass(frozen=True)
class Part:
    """One part of an answer beside what was expected of it."""

    name: str
    actual: Any  # a float or complex array, a str or a set
    expected: Any
    right: np.ndarray | None  # entry by entry, for arrays of the same shape
    share: float  # how much of it is right, from 0 to 1

    @property
    def misshapen(self) -> bool:
        return isinstance(self.expected, np.ndarray) and self.right is None


def _compare_part(name: str, actual: Any, expected: Any, agree: Agree) -> Part:
    if isinstance(expected, str):
        text = actual if isinstance(actual, str) else ""
        if not (isinstance(actual, str) or is_blank(actual)):
            raise WrongForm(f"Expected text in quotes, but got {_describe(actual)}.")
        return Part(name, text, expected, None, text.strip().casefold() == expected.casefold())
    if isinstance(expected, set):
        points = _as_set(actual)
        union = points | expected
        return Part(
            name, points, expected, None, len(points & expected) / len(union) if union else 1
        )
    array, wanted = as_array(actual), as_array(np.asarray(expected))
    if is_blank(actual) and array.ndim == 0:
        array = np.full(wanted.shape, np.nan)
    if np.iscomplexobj(array) and not np.iscomplexobj(wanted):
        if (np.abs(array.imag) > 1e-3).any():
            raise WrongForm("Expected real numbers, but got complex ones.")
        array = array.real
    if wanted.ndim == 0 and array.size == 1:
        array = array.reshape(())
    if array.shape != wanted.shape:
        return Part(name, array, wanted, None, 0.0)
    with np.errstate(all="ignore"):
        right = np.asarray(agree(array, wanted))
    return Part(name, array, wanted, right, float(right.mean()) if right.size else 1.0)


def compare(actual: Any, expected: Any, agree: Agree) -> list[Part]:
    """Compares part by part. Raises `WrongForm` if the two cannot be compared at all."""
    wanted = parts_of(expected)
    given = [actual] if "" in wanted else split(actual, list(wanted))
    return [
        _compare_part(name, part, wanted[name], agree)
        for name, part in zip(wanted, given, strict=True)
    ]


def share_right(actual: Any, expected: Any, agree: Agree) -> float:
    """How much of an answer is right, from 0 to 1, with every part counting the same."""
    try:
        parts = compare(actual, expected, agree)
    except WrongForm:
        return 0.0
    return sum(part.share for part in parts) / len(parts)


def map_arrays(change: Callable[[np.ndarray], Any], expected: Any) -> Any:
    """An expected value with `change` applied to each numeric part."""
    changed = {
        name: part if isinstance(part, str | set) else change(np.asarray(part))
        for name, part in parts_of(expected).items()
    }
    return changed.get("", changed)
