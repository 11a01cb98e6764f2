"""What every control can do."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import ipywidgets

from course_lib.widgets.controls.inputs import Input
from course_lib.widgets.controls.twins import twin


class Control:
    """Some inputs that together give one argument of a live function.

    A subclass sets `inputs`, provides `value`, and passes to `watch` each input that does nothing
    but change the value. It may also answer `press` (a click on a picture), `fit` (a picture's
    size) and `review`. One that sets `widget` to an ipywidget instead is shown above the board.
    """

    inputs: Input
    #: Whether it stands to the left of the pictures rather than above them.
    beside = False
    #: It is enabled only while each of these controls stands at one of these options.
    only_if: Mapping[str, list[str]] = {}

    def __init__(self, label: str | None = None) -> None:
        self.label = label
        self.name = ""
        self._listener: Callable[[], None] | None = None
        self._muted = False

    @cached_property
    def widget(self) -> ipywidgets.Widget:
        """The control as a core ipywidget. Moving either moves the other."""
        return twin(self.inputs, self.changed)

    @property
    def value(self) -> Any:
        """What the live function gets."""
        raise NotImplementedError

    def attach(self, name: str, listener: Callable[[], None]) -> None:
        """Become the argument `name` of one widget, which `listener` redraws."""
        if self._listener is not None:
            raise ValueError(
                f"The control given for {name!r} already belongs to a widget. Make a new one."
            )
        self.name, self._listener = name, listener
        self.label = name.replace("_", " ") if self.label is None else self.label

    def setting(self) -> str:
        """The current setting in words, for the still picture; empty if the panels show it."""
        return ""

    def press(self, row: int, column: int, first: bool) -> None:
        """Take a click (`first`), or a drag on to another pixel, on a picture tied to it."""

    def fit(self, rows: range, columns: range) -> bool:
        """Learn the rows and columns of the picture tied to it. Returns whether it had to move."""
        return False

    def review(self, value: Any) -> None:
        """Disable the inputs that can have no effect, once the function has had `value`.

        After an error it is None.
        """

    def watch(self, *inputs: Input) -> None:
        """Redraw whenever the value of one of `inputs` changes."""
        for one in inputs:
            one.plain = True
            one.observe(lambda _: self.changed(), "value")

    def changed(self) -> None:
        """Redraw now."""
        if self._listener is not None and not self._muted:
            self._listener()

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Change several of the inputs with no redraw."""
        before, self._muted = self._muted, True
        try:
            yield
        finally:
            self._muted = before
