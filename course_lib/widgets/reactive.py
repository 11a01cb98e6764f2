"""A live widget: a function, its controls and the board that shows what it returns."""

import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import ipywidgets

from course_lib.widgets import ahead
from course_lib.widgets.browser.board import Board
from course_lib.widgets.browser.frames import Frame
from course_lib.widgets.controls.basic import as_control
from course_lib.widgets.controls.chooser import PictureChooser
from course_lib.widgets.controls.inputs import Group, Input
from course_lib.widgets.drawing.scene import Scene, arrange, describe, tiles
from course_lib.widgets.drawing.shapes import PictureTile
from course_lib.widgets.drawing.still import still
from course_lib.widgets.panels import Content

_PACKAGE = str(Path(__file__).parent.parent)
_VIEW = "application/vnd.jupyter.widget-view+json"

#: The rows and the columns that each control may point at.
Spans = dict[str, tuple[range, range]]


def _explain(error: Exception) -> str:
    """The error, and the last line of the reader's own code that led to it."""
    theirs = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith(_PACKAGE) and "-packages" not in frame.filename
    ]
    where = f"\nIn {theirs[-1].name}, line {theirs[-1].lineno}: {theirs[-1].line}" if theirs else ""
    return f"{type(error).__name__}: {error}{where}"


def _span(shape: Sequence[int], corner: Sequence[int] = (0, 0)) -> tuple[range, range]:
    return range(corner[0], corner[0] + shape[0]), range(corner[1], corner[1] + shape[1])


@contextmanager
def _noting_warnings() -> Iterator[list[str]]:
    """The list holds the block's warnings once it has ended."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield notes
    notes += sorted({f"{w.category.__name__}: {w.message}" for w in caught})


class Live(ipywidgets.VBox):
    """The widget that `live`, `explore`, `inspector` and `kernel_editor` return.

    Attributes
    ----------
    controls
        The controls by argument name.
    content
        What the function last returned.
    problems
        The error or the warnings of the last redraw, as the widget shows them.
    """

    # ipywidgets 7 has this method, which IPython would call instead of `_repr_mimebundle_`.
    _ipython_display_ = None

    def __init__(
        self,
        function: Callable[..., Content],
        controls: Mapping[str, Any],
        height: float | Sequence[float] | None = None,
        *,
        work_ahead: bool = True,
    ) -> None:
        self.controls = {name: as_control(name, given) for name, given in controls.items()}
        self.content: Content = []
        self.problems: list[str] = []
        self._function, self._height = function, height
        self._scene: Scene = []
        self._spans: Spans = {}
        self._paused = self._due = False
        self._scout = ahead.Scout(self._suppose, work_ahead)
        for name, control in self.controls.items():
            control.attach(name, self.redraw)
            if unknown := control.only_if.keys() - self.controls.keys():
                raise ValueError(f"only_if={unknown.pop()!r} names none of {list(self.controls)}.")
        drawn = [c for c in self.controls.values() if hasattr(c, "inputs")]
        above = Group(*(c.inputs for c in drawn if not c.beside), look="controls")
        beside = Group(*(c.inputs for c in drawn if c.beside), look="side")
        self.board = Board(Group(above, beside), self._together, self._press, self._scout)
        others = [c.widget for c in self.controls.values() if c not in drawn]
        super().__init__([*others, self.board], _dom_classes=["pbp-live"])
        self.redraw()

    def redraw(self) -> None:
        """Call the function with the controls' values and show the outcome."""
        self._due = self._paused
        if self._paused or ahead.is_working():
            return
        # A pointer learns its range from the pictures. If it then has to move, or the function
        # failed while it still pointed into a larger picture, the function gets a second call.
        scene, moved = self._attempt()
        if moved:
            scene, _ = self._attempt()
        self._scene = scene or self._scene
        self.board.draw(Frame(self._scene, self.problems, stale=scene is None))

    @contextmanager
    def _together(self, passing: bool) -> Iterator[None]:
        """One redraw for all the changes made in the block. If `passing`, it may be put off."""
        self._paused = True
        try:
            yield
        finally:
            self._paused = False
        try:
            if self._due:
                with self._scout.passing() if passing else nullcontext():
                    self.redraw()
        except ahead.Wanted:
            self._due = True
            raise

    def _press(self, name: str, row: int, column: int, first: bool) -> None:
        self.controls[name].press(row, column, first)

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _attempt(self) -> tuple[Scene | None, bool]:
        """The scene, or None after an error, and whether a pointer had to move."""
        scene, errors, moved, values = None, [], False, {}
        with _noting_warnings() as notes:
            try:
                values = self._values()
                start = time.perf_counter()
                try:
                    self.content = self._function(**values)
                except Exception:
                    moved = self._fit(self._spans_of_chosen_picture())
                    raise
                finally:
                    self._scout.seconds = time.perf_counter() - start
                scene = arrange(self.content, self._height)
                moved = self._fit(self._spans_of(scene))
            except Exception as error:  # Raised from a callback, it would only reach the log.
                errors = [_explain(error)]
        for name, control in self.controls.items():
            control.review(None if errors else values[name])
            if control.only_if:
                control.inputs.disabled = any(
                    str(self.controls[other].inputs.value) not in options
                    for other, options in control.only_if.items()
                )
        self.problems = errors + notes
        return scene, moved

    def _suppose(self, changed: Input, value: Any) -> Frame | None:
        """The frame if one input had another value. None if a pointer's range would change."""
        with changed.supposing(value), _noting_warnings() as notes:
            scene = arrange(self._function(**self._values()), self._height)
        return Frame(scene, notes) if self._spans_of(scene) == self._spans else None

    def _fit(self, spans: Spans) -> bool:
        """Whether any control had to move to stay within its span."""
        self._spans = spans
        moved = [self.controls[name].fit(*span) for name, span in spans.items()]
        return any(moved)

    def _spans_of_chosen_picture(self) -> Spans:
        chosen = [c.value for c in self.controls.values() if isinstance(c, PictureChooser)][:1]
        return {name: _span(picture.shape) for picture in chosen for name in self.controls}

    def _spans_of(self, scene: Scene) -> Spans:
        """Each control follows the last picture tied to it."""
        shown = [tile.source for tile in tiles(scene) if isinstance(tile, PictureTile)]
        spans = {name: _span(p.pixels.shape, p.corner) for p in shown for name in p.tied_to()}
        if unknown := spans.keys() - self.controls.keys():
            raise ValueError(f"click={unknown.pop()!r} names none of {list(self.controls)}.")
        return spans

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live view, and a still picture for viewers with no kernel."""
        settings = " · ".join(filter(None, (c.setting() for c in self.controls.values())))
        scene: Scene = [*self.problems, *self._scene, *[f"Settings: {settings}"] * bool(settings)]
        data, metadata = still(scene, describe(scene))
        # Colab draws the board only with the metadata that anywidget gives it there.
        _, hosts = self.board._repr_mimebundle_() or ({}, {})
        return {_VIEW: self.get_view_spec()} | data, hosts | metadata


def live(
    function: Callable[..., Content],
    /,
    *,
    height: float | Sequence[float] | None = None,
    work_ahead: bool = True,
    **controls: Any,
) -> Live:
    """Show what `function` returns, and call it again whenever a control moves.

    Parameters
    ----------
    function
        Takes one argument for each control. Returns an array or a list of `Picture`, `Plot`,
        `Table` and text: panels stand side by side, and an inner list is a row of its own.
    height
        The height of each row in pixels. By default the rows share one screen.
    work_ahead
        While the widget is in use, a quick function is also called for the values next to the
        chosen ones, so that a step shows at once. Give False if it has side effects.
    controls
        A control for each argument, or its shorthand: ``(low, high[, step])`` for a slider,
        a list or a dict for a choice, True or False for a switch.

    Examples
    --------
    >>> from course_lib.widgets import Picture, pictures
    >>> def threshold(image, level):
    ...     return [Picture(image, "input"), Picture(image > level, f"above {level}")]
    >>> widget = live(threshold, image=pictures("camera"), level=(0, 255))
    >>> widget.content[1].title
    'above 0'
    """
    return Live(function, controls, height, work_ahead=work_ahead)
