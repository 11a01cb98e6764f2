"""Keeps a filter's last result, so that zooming or stepping does not filter again."""

from collections.abc import Callable
from typing import Any

import numpy as np


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return bool(a == b)


class LastCall:
    """Calls a function on an image, unless the very same call was the last one made."""

    def __init__(self) -> None:
        self._key: list[Any] = []
        self._result: Any = None

    def __call__(self, function: Callable[..., Any], image: np.ndarray, **arguments: Any) -> Any:
        key = [function, image, *arguments, *arguments.values()]
        if not _same(key, self._key):
            # The function gets copies: a student's may well write on its arguments.
            copies = {n: a.copy() if isinstance(a, np.ndarray) else a for n, a in arguments.items()}
            self._result, self._key = function(image.copy(), **copies), key
        return self._result
