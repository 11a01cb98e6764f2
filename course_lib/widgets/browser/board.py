"""The one custom widget. It draws the controls and the frames, and answers the browser.

The browser asks and the kernel answers, so neither can flood the other. A request holds one of:

- ``events``: what the reader did, if anything. The answer is the controls and the frame. That
  is left out for a value that a drag is ``passing``, if another message has come meanwhile.
- ``suppose``: an input and a value. The answer is the frame that would follow, if it may be had,
  cut off at ``most`` bytes so that it holds up no real move on the wire.
- ``rest``: such a request's id and how many bytes have come. The answer is the next piece.
- ``blocks``: parts of pictures. The answer is their values.

A request names the parts that the browser has ``held``, and the request that it ``follows``, if
that one's answer is still on its way. An answer says how long it ``took``, from which the browser
tells whether the link is ``quick``.

Unasked, the kernel only says that a cell has run, or sends a frame that Python code brought about.
"""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from course_lib.widgets import ahead
from course_lib.widgets.browser.frames import BLOCK, Frame
from course_lib.widgets.controls.inputs import Group, Input, leaves

Answer = tuple[dict[str, Any], list[bytes]]

# Seconds of rest after an answer, which leave both of two cores to the server and the browser.
_HEAD_START = 0.003


def _joined(*names: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)


class Board(anywidget.AnyWidget):
    """`together` gathers changes into one redraw, and `press` takes a click on a picture."""

    # anywidget takes one module, so the scripts share a scope.
    _esm = f"const BLOCK = {BLOCK};\n" + _joined(
        "panels.js", "controls.js", "upload.js", "link.js", "ahead.js", "pointer.js", "board.js"
    )
    _css = _joined("board.css", "controls.css")

    #: It counts the frames sent unasked. As state it is the whole of the present frame, so that a
    #: new view or a reloaded page can draw while the kernel is busy.
    whole = traitlets.Int().tag(sync=True, to_json=lambda _, board: board._whole())

    def __init__(
        self,
        inputs: Group,
        together: Callable[[bool], AbstractContextManager[None]],
        press: Callable[[str, int, int, bool], None],
        scout: ahead.Scout,
    ) -> None:
        self.inputs = inputs
        self.frame = self._sent = Frame([], [])
        self._together, self._press, self._scout = together, press, scout
        self._room: dict[str, int] = {}
        self._answering = False
        # By the id of the last request of its kind: the parts of a frame, and a frame's bytes.
        self._parts: dict[str, list[str]] = {}
        self._parcel: dict[str, bytes] = {}
        super().__init__()
        self.on_msg(self._on_request)

    def draw(self, frame: Frame) -> None:
        """Show `frame`."""
        self.frame = frame
        if not self._answering:
            frame.keep()
            self.whole += 1

    def _whole(self) -> dict[str, Any]:
        content, buffers = self._present([], quick=False)
        return content | {"buffers": buffers, "count": self.whole}

    def _present(self, held: list[str], quick: bool) -> Answer:
        content, buffers = self.frame.message(self._room, held, self._sent, quick)
        self._sent = self.frame
        return content | {"inputs": self.inputs.state(), "ahead": self._scout.willing}, buffers

    def _by_id(self) -> dict[int, Input]:
        return {leaf.id: leaf for leaf in leaves(self.inputs)}

    def _on_request(self, _: object, request: dict[str, Any], buffers: list[Any]) -> None:
        answer: Answer = ({}, [])
        self._answering, before, start = True, self.frame, time.perf_counter()
        try:
            answer = self._answer(request, buffers)
        except ahead.Wanted:
            answer = {"later": True}, []
        finally:  # Even after an interrupt: the browser holds back its next request until then.
            self._answering = False
            moved, took = bool(request.get("events")), 1000 * (time.perf_counter() - start)
            self.send(answer[0] | {"to": request["id"], "moved": moved, "took": took}, answer[1])
            if self.frame is not before:  # The answer does not wait for this.
                time.sleep(0 if request.get("passing") else _HEAD_START)
                self.frame.keep()

    def _answer(self, request: dict[str, Any], buffers: list[Any]) -> Answer:
        if "blocks" in request:
            return self.frame.blocks(request["blocks"])
        if "rest" in request:
            parcel, start = request["rest"]
            return self._piece(parcel, start, request["most"])
        self._room = request["room"]
        if "suppose" in request:
            return self._suppose(request)
        knocks, passing = ahead.knocking(), request.get("passing", False)
        with self._together(passing):
            for event in request["events"]:
                if "press" in event:
                    self._press(*event["press"])
                elif target := self._by_id().get(event["input"]):  # It may have just gone.
                    sent = event.get("value")
                    target.receive(sent | {"bytes": buffers[0]} if event.get("piece") else sent)
        if passing and ahead.knocking() - knocks:
            raise ahead.Wanted
        held = request["held"] + self._parts.get(request.get("follows", ""), [])
        content, buffers = self._present(held, request["quick"])
        rows = [row for row in content["frame"]["rows"] if not isinstance(row, str)]
        self._parts = {request["id"]: [n for row in rows for panel in row for n in panel.values()]}
        return content, buffers

    def _suppose(self, request: dict[str, Any]) -> Answer:
        ahead.cells.listeners.add(self._outdate)
        (input_id, value), held, quick = request["suppose"], request["held"], request["quick"]
        target = self._by_id().get(input_id)
        pack = partial(Frame.message, room=self._room, held=held, before=self.frame, quick=quick)
        content, buffers = (target and self._scout.frame(target, value, pack)) or ({}, [])
        content["ahead"] = self._scout.willing
        room = max(request["most"] - len(str(content)), 1)
        if sum(map(len, buffers)) <= room:
            return content, buffers
        self._parcel = {request["id"]: b"".join(buffers)}
        return content | {"sizes": list(map(len, buffers))}, self._piece(request["id"], 0, room)[1]

    def _piece(self, parcel: str, start: int, most: int) -> Answer:
        if parcel not in self._parcel:  # Another view has asked for a frame since.
            raise ahead.Wanted
        return {}, [self._parcel[parcel][start : start + most]]

    def _outdate(self) -> None:
        self.send({"outdated": True})
