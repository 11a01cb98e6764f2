"""Working out a frame that nobody has chosen yet, so that it leaves no trace.

The browser asks for one such frame at a time, and only when it has nothing else to ask. So there
is no thread and no timer here, and a widget that nobody uses costs nothing. The work is dropped as
soon as the kernel has anything else to do.
"""

import asyncio
import linecache
import logging
import selectors
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from threading import RLock
from types import FrameType
from typing import Any, TypeVar

from IPython import get_ipython
from IPython.utils.capture import capture_output

from course_lib.widgets.browser.frames import Frame
from course_lib.widgets.controls.inputs import Input

QUICK = 0.15  # A function whose last call took more seconds than this is not worked ahead.
PATIENCE = 0.4  # Seconds for the two calls that a frame takes.

T = TypeVar("T")

_LOOK_EVERY = 0.001  # seconds
_DRAWING = ("course_lib.widgets.drawing.", "course_lib.widgets.browser.arrays")
_working = ContextVar("working", default=False)
# Some JupyterLabs have the kernel answer widgets on a thread of its own. A cell must not start
# there while the output is being dropped.
_turn = RLock()


class _Cells:
    """Follows the notebook's cells, since any of them may change what a function does."""

    def __init__(self) -> None:
        self.count = 0
        self.running = False
        #: Each is called once, when a cell next starts or ends.
        self.listeners: set[Callable[[], None]] = set()
        if shell := get_ipython():
            shell.events.register("pre_run_cell", lambda *_: self.note(running=True))
            shell.events.register("post_run_cell", lambda *_: self.note(running=False))

    def note(self, running: bool) -> None:
        self.count += running
        self.running = running
        with _turn:
            while self.listeners:
                self.listeners.pop()()


cells = _Cells()


def is_working() -> bool:
    """Whether the call under way is for a value that nobody chose."""
    return _working.get()


class _TooSlow(BaseException):
    """Not an Exception, so that the function's own handlers let it pass."""


class Wanted(BaseException):
    """The kernel has something else to do. The frame may be asked for again."""


def knocking() -> set[int]:
    """The sockets on which a message waits for the kernel. In a browser there is no telling."""
    try:
        selector = getattr(asyncio.get_running_loop(), "_selector", None)
    except RuntimeError:
        return set()
    ready = selector.select(0) if isinstance(selector, selectors.BaseSelector) else []
    return {key.fd for key, _ in ready}


@contextmanager
def _giving_way(seconds: float) -> Iterator[None]:
    """Stop the block after `seconds`, or when the kernel is wanted.

    It stops between two lines, and never inside an installed library.
    """
    looked = start = time.perf_counter()
    before = knocking()

    def check(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal looked
        if event == "line" and (now := time.perf_counter()) >= looked + _LOOK_EVERY:
            # Python comes back to this line to leave the block, which an error here would prevent.
            line = linecache.getline(frame.f_code.co_filename, frame.f_lineno)
            if not line.lstrip().startswith("with "):
                looked = now
                if cells.running or knocking() - before:
                    raise Wanted
                if now > start + seconds:
                    raise _TooSlow
        return check

    def enter(frame: FrameType, *_: Any) -> Any:
        file, module = frame.f_code.co_filename, frame.f_globals.get("__name__", "")
        if module.startswith(_DRAWING):  # It has many short lines, so look only between calls.
            check(frame, "line", None)
        if module.startswith("course_lib."):  # Its filters can be stopped, but not its controls.
            return None if module.startswith("course_lib.widgets") else check
        installed = "-packages" in file or module.partition(".")[0] in sys.stdlib_module_names
        return None if installed else check

    sys.settrace(enter)
    try:
        yield
    finally:
        sys.settrace(None)


@contextmanager
def _unheard() -> Iterator[None]:
    """Drop whatever the block prints, logs, displays or plots."""

    def figures() -> set[int]:
        pyplot = sys.modules.get("matplotlib.pyplot")
        return set(pyplot.get_fignums()) if pyplot else set()

    before, level = figures(), logging.root.manager.disable
    logging.disable()
    _working.set(True)
    try:
        with capture_output():
            yield
    finally:
        _working.set(False)
        logging.disable(level)
        for number in figures() - before:
            sys.modules["matplotlib.pyplot"].close(number)


class Scout:
    """Decides whether one widget may work ahead, and does it."""

    def __init__(self, suppose: Callable[[Input, Any], Frame | None], allowed: bool) -> None:
        self._suppose, self._allowed = suppose, allowed
        self._too_slow: set[tuple[int, Any]] = set()
        #: How long the last real call took.
        self.seconds = 0.0

    @property
    def willing(self) -> bool:
        # Under a debugger, a breakpoint would stop at a value that nobody chose.
        return self._allowed and self.seconds <= QUICK and sys.gettrace() is None

    def passing(self) -> AbstractContextManager[None]:
        """Gives way during a value that a drag passes, where the function may be stopped."""
        may_stop = self.willing and not cells.running and sys.platform != "emscripten"
        return _giving_way(float("inf")) if may_stop else nullcontext()

    def frame(self, changed: Input, value: Any, pack: Callable[[Frame], T]) -> T | None:
        """The packed frame if `changed` had this value, provided that two calls agree on it.

        Raises `Wanted` if it gave way to something else.
        """
        move = (changed.id, value)
        if not (self.willing and changed.plain) or cells.running or move in self._too_slow:
            return None
        try:
            with _turn, _unheard(), _giving_way(PATIENCE):
                first = self._suppose(changed, value)
                second = first and self._suppose(changed, value)
                if first and (second is None or first.digest != second.digest):
                    self._allowed = False
                    return None
                return pack(first) if first else None
        except _TooSlow:
            self._too_slow.add(move)
            return None
        except (Exception, SystemExit):  # It shows if the reader does choose the value.
            return None
