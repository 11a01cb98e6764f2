"""What every control can do."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets


def group(*children: ipywidgets.Widget) -> ipywidgets.Box:
    """Widgets that stay together on a line."""
    return ipywidgets.Box(children, _dom_classes=["pbp-group"])


def button(label: str, action: Callable[[], object]) -> ipywidgets.Button:
    """A button that calls `action`."""
    widget = ipywidgets.Button(description=label, tooltip=label)
    widget.on_click(lambda _: action())
    return widget


class Control:
    """Some ipywidgets that together give one argument of a live function.

    A subclass sets `widget`, provides `value`, and passes each ipywidget that affects the value
    to `watch`. It may also answer `press` (a click on a picture) and `fit` (a picture's size).
    """

    widget: ipywidgets.Widget
    #: Whether it stands to the left of the pictures rather than above them.
    beside = False

    def __init__(self, label: str | None = None) -> None:
        self.label = label
        self.name = ""
        self._listener: Callable[[], None] | None = None
        self._muted = False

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

    def watch(self, *widgets: ipywidgets.Widget) -> None:
        """Redraw whenever the value of one of `widgets` changes."""
        for widget in widgets:
            widget.observe(lambda _: self.changed(), "value")

    def changed(self) -> None:
        """Redraw now."""
        if self._listener is not None and not self._muted:
            self._listener()

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Change several of the ipywidgets with no redraw."""
        before, self._muted = self._muted, True
        try:
            yield
        finally:
            self._muted = before
