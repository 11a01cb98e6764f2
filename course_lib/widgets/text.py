"""Numbers written the way one would on a blackboard."""

from collections.abc import Iterable
from typing import Any

import numpy as np


def number(value: Any, digits: int = 4) -> str:
    """`value` with about `digits` significant digits, and a whole number in full.

    >>> number(-1020), number(1 / 9), number(132.5556), number(-1e-13)
    ('−1020', '0.111', '132.6', '0')
    """
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, int | np.integer):
        return str(value).replace("-", "−")
    if not np.isfinite(value):
        return "" if np.isnan(value) else "∞" if value > 0 else "−∞"
    decimals = max(0, digits - len(str(int(abs(value)))))
    if 1e-4 <= abs(value) < 10.0**-decimals:
        decimals = 4
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text.replace("-", "−")


def written_sum(terms: Iterable[float], most: int = 12) -> str:
    """The terms that are not zero as a sum, cut short after `most` of them.

    >>> written_sum([3, 0, -2, 5])
    '3 − 2 + 5'
    """
    kept = [term for term in terms if term != 0] or [0]
    rest = (f" {'−' if term < 0 else '+'} {number(abs(term))}" for term in kept[1:most])
    return number(kept[0]) + "".join(rest) + (" + …" if len(kept) > most else "")
