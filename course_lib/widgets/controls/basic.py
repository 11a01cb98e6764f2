"""Sliders, choices and switches."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Integral
from typing import Any

from course_lib.widgets.controls.base import Control
from course_lib.widgets.controls.inputs import Input, Options, Slider, Tick
from course_lib.widgets.text import number


class _Single(Control):
    """A control that is one input."""

    def __init__(self, one: Input, label: str | None) -> None:
        super().__init__(label)
        self.inputs = one
        self.watch(one)

    @property
    def value(self) -> Any:
        return self.inputs.value

    def attach(self, name: str, listener: Callable[[], None]) -> None:
        super().attach(name, listener)
        self.inputs.description = self.label or ""
        self.inputs.name = self.label or name.replace("_", " ").strip()

    def setting(self) -> str:
        value = self.inputs.value
        if isinstance(value, bool):
            value = "on" if value else "off"
        return f"{self.inputs.name}: {value if isinstance(value, str) else number(value)}"


class _Choice(_Single):
    def __init__(self, one: Input, options: dict[str, Any], label: str | None):
        super().__init__(one, label)
        self._options = options

    @property
    def value(self) -> Any:
        return self._options[self.inputs.value]


def slider(
    low: float,
    high: float,
    step: float | None = None,
    *,
    value: float | None = None,
    label: str | None = None,
    only_if: Mapping[str, Any] | None = None,
) -> Control:
    """A slider from `low` to `high`. It gives whole numbers if these and `step` are whole.

    With ``only_if={"kind": "butterworth"}``, it is disabled unless the choice or switch named
    `kind` stands at that option, or at one of a list of them.
    """
    value = low if value is None else value
    if not low <= value <= high:
        raise ValueError(f"A slider needs low ≤ value ≤ high, but got {low}, {value}, {high}.")
    if step is not None and step < 0:
        raise ValueError(f"The step of a slider must be above 0, but got {step}.")
    whole = all(isinstance(n, Integral) for n in (low, high, step or 1, value))
    one = Slider(value, limits=(low, high), whole=whole)
    if whole:
        one.step = int(step or 1)
    else:
        one.step = float(step or f"{(high - low) / 50:.0e}") or 1
        exponents = (Decimal(f"{n:g}").as_tuple().exponent for n in (low, one.step))
        one.decimals = max(0, *(-int(exponent) for exponent in exponents))
    control = _Single(one, label)
    control.only_if = {
        name: list(map(str, options if isinstance(options, list | tuple) else [options]))
        for name, options in (only_if or {}).items()
    }
    return control


def choice(
    options: Iterable[Any] | Mapping[str, Any], *, value: Any = None, label: str | None = None
) -> Control:
    """One of several options: buttons for a few, a menu for many.

    A mapping shows its keys and gives its values. `value` is the option, or key, to start on.
    """
    pairs = options.items() if isinstance(options, Mapping) else ((o, o) for o in options)
    named = {str(name): option for name, option in pairs}
    start = next(iter(named), None) if value is None else str(value)
    if start not in named:
        raise ValueError(f"The choice {start!r} is not among the options {list(named)}.")
    few = sum(len(name) + 4 for name in named) <= 56
    return _Choice(Options("buttons" if few else "menu", named, value=start), named, label)


def switch(value: bool = False, *, label: str | None = None) -> Control:
    """A tick box."""
    return _Single(Tick(bool(value)), label)


def as_control(name: str, given: Any) -> Control:
    """A control from its shorthand: (low, high[, step]), a list or dict of options, or a bool."""
    if isinstance(given, Control):
        return given
    if isinstance(given, bool):
        return switch(given)
    if isinstance(given, tuple) and len(given) in (2, 3):
        return slider(*given)
    if isinstance(given, list | range | Mapping):
        return choice(given)
    raise ValueError(
        f"Cannot make a control of {name}={given!r}. Give (low, high) or (low, high, step) for a "
        "slider, a list for a choice, or True or False for a switch. To fix an argument, use "
        "functools.partial."
    )
