"""The kernel's side of working ahead. The browser's is in tests/browser/test_widgets.py."""

import asyncio
import logging
import socket
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest
from IPython.display import display

from course_lib import smoothing
from course_lib.widgets import Picture, ahead, explore, live, pictures, pixel, slider
from tests.lessons.driver import leaves, request

IMAGE = np.random.default_rng(1).integers(0, 256, (9, 12), dtype=np.uint8)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """A busy machine must not make a quick function look slow."""
    monkeypatch.setattr(ahead, "QUICK", 60)
    monkeypatch.setattr(ahead, "PATIENCE", 60)


def suppose(widget, value, name="n"):
    answer, _ = request(widget, suppose=[widget.controls[name].inputs.id, value])
    return answer.get("frame")


def test_a_frame_ahead_is_the_real_one_and_changes_nothing():
    widget = explore(smoothing.gaussian, IMAGE, sigma=(1, 5))
    moves, content, state = [], widget.content, widget.board.inputs.state()
    widget.controls["sigma"].inputs.observe(moves.append, "value")
    before, frame = widget.board.frame.digest, suppose(widget, 2, "sigma")
    assert widget.content is content and widget.board.inputs.state() == state and moves == []
    assert widget.board.frame.digest == before != frame["digest"]
    widget.controls["sigma"].widget.value = 2
    assert widget.board.frame.digest == frame["digest"]


def test_it_leaves_the_explorers_last_result_for_zooming():
    calls = []
    widget = explore(lambda image, n: calls.append(n) or image, IMAGE, n=(1, 5))
    suppose(widget, 2)
    widget.controls["_view"].factor.value = 2
    assert calls == [1, 2, 2]


def test_it_prints_logs_displays_and_plots_nothing(capsys, caplog):
    from matplotlib import pyplot

    def noisy(n):
        if n:
            print("out")
            print("err", file=sys.stderr)
            logging.warning("logged")
            display("displayed")
            pyplot.figure()
            warnings.warn("careful", stacklevel=1)
        return IMAGE

    widget, figures = live(noisy, n=(0, 1)), pyplot.get_fignums()
    assert suppose(widget, 1)["notices"] == ["UserWarning: careful"]
    assert capsys.readouterr() == ("", "") and caplog.text == ""
    assert pyplot.get_fignums() == figures and widget.problems == []
    logging.warning("heard again")
    assert "heard again" in caplog.text


@pytest.mark.parametrize("error", [ZeroDivisionError, SystemExit])
def test_a_value_that_fails_has_no_frame_and_the_others_have(error):
    def fragile(n):
        if n == 0:
            raise error
        return str(n)

    widget = live(fragile, n=slider(0, 2, value=1))
    assert suppose(widget, 0) is None and widget.problems == []
    assert suppose(widget, 2)["rows"] == ["2"]


@pytest.mark.parametrize("make", [live, explore])
def test_one_keyword_turns_it_off(make):
    calls = []
    widget = make(lambda *_, n: calls.append(n) or IMAGE, n=(0, 5), work_ahead=False)
    assert suppose(widget, 1) is None and calls == [0]
    assert request(widget, events=[])[0]["ahead"] is False


@pytest.mark.parametrize("make", [live, explore])
def test_a_function_that_is_random_at_some_value_is_given_up(make):
    rng = np.random.default_rng(0)
    widget = make(lambda *_, n: IMAGE + n * rng.normal(size=IMAGE.shape), n=(0, 5))
    assert suppose(widget, 0) is not None
    assert suppose(widget, 1) is None
    assert suppose(widget, 0) is None


def test_a_slow_function_is_left_alone(monkeypatch):
    calls = []
    widget = live(lambda n: time.sleep(0.02) or calls.append(n) or "", n=(0, 5))
    monkeypatch.setattr(ahead, "QUICK", 0.01)
    assert suppose(widget, 1) is None and calls == [0]


def test_an_endless_loop_at_a_value_nobody_chose_is_stopped_and_not_tried_again(monkeypatch):
    calls = []

    def count_up(n):
        calls.append(n)
        total = 0
        while total < 10:
            total += n
        return str(total)

    widget = live(count_up, n=slider(0, 5, value=1))
    monkeypatch.setattr(ahead, "PATIENCE", 0.3)
    assert suppose(widget, 0) is None and suppose(widget, 0) is None
    assert calls.count(0) <= 1 and sys.gettrace() is None
    assert widget.controls["n"].value == 1


@pytest.fixture
def kernel():
    """`ask` is `request` within an event loop, and `knock` sends that loop a message."""
    inner, browser = socket.socketpair()

    async def in_a_loop(widget, content):
        asyncio.get_running_loop().add_reader(inner, inner.recv, 99)
        return request(widget, **content)[0]

    with inner, browser, ThreadPoolExecutor() as pool:  # Playwright may have this thread's loop.
        yield SimpleNamespace(
            ask=lambda widget, **content: pool.submit(
                asyncio.run, in_a_loop(widget, content)
            ).result(),
            knock=lambda: (browser.send(b"a real move"), time.sleep(0.01)),
        )


def test_it_gives_way_to_a_message_leaves_its_blocks_and_may_be_tried_again(kernel):
    steps = []

    def interrupted(n):
        if n and not steps:
            with ExitStack() as block:
                block.callback(steps.append, "left the block")
                kernel.knock()
            steps.append("went on")
        return str(n)

    widget = live(interrupted, n=(0, 1))
    answer = kernel.ask(widget, suppose=[widget.controls["n"].inputs.id, 1])
    assert answer["later"] and steps == ["left the block"]
    assert suppose(widget, 1)["rows"] == ["1"]


def test_it_gives_way_while_the_frame_is_drawn(kernel):
    calls = []

    def knocked_at_the_end(n):
        calls.append(n)
        return (calls.count(1) == 2 and kernel.knock(), IMAGE + np.uint8(n))[1]

    widget = live(knocked_at_the_end, n=(0, 1))
    assert "later" in kernel.ask(widget, suppose=[widget.controls["n"].inputs.id, 1])


@pytest.mark.parametrize("work_ahead", [False, True])
@pytest.mark.parametrize("passing", [False, True])
@pytest.mark.parametrize("overtaken", [False, True])
def test_only_an_overtaken_frame_of_a_drag_is_left_out(kernel, work_ahead, passing, overtaken):
    knocks, finished = [kernel.knock] * overtaken, []

    def knocked(n):
        if n and knocks:
            knocks.pop()()
        finished.append(n)
        return str(n)

    widget = live(knocked, n=(0, 1), work_ahead=work_ahead)
    move = {"input": widget.controls["n"].inputs.id, "value": 1}
    answer = kernel.ask(widget, events=[move], passing=passing)
    assert ("frame" not in answer) == (passing and overtaken)
    assert (finished == [0]) == (passing and overtaken and work_ahead)  # Side effects are safe.
    assert request(widget, events=[])[0]["frame"]["rows"] == ["1"]
    assert finished == [0, 1]


def test_a_cell_on_another_thread_stops_it_and_loses_no_output(capsys):
    begun = threading.Event()

    def endless(n):
        while n:
            begun.set()
        return ""

    widget = live(endless, n=(0, 1))
    with ThreadPoolExecutor() as pool:
        frame = pool.submit(suppose, widget, 1)
        begun.wait()
        assert not ahead.is_working()
        ahead.cells.note(running=True)
        print("from the cell")
        ahead.cells.note(running=False)
    assert frame.result() is None and capsys.readouterr().out == "from the cell\n"


def test_a_debugger_is_left_alone():
    widget = live(lambda n: str(n), n=(0, 5))
    sys.settrace(debugger := lambda *_: None)
    try:
        assert suppose(widget, 1) is None and sys.gettrace() is debugger
    finally:
        sys.settrace(None)


def test_a_cell_outdates_the_frames_and_the_last_result_and_is_never_worked_beside(monkeypatch):
    amount, messages = [1], []
    widget = explore(lambda image, n: image * 0 + amount[0], IMAGE, n=(0, 5))
    before = suppose(widget, 0)
    monkeypatch.setattr(widget.board, "send", messages.append)
    ahead.cells.note(running=True)
    amount[0] = 2
    during = suppose(widget, 0)
    ahead.cells.note(running=False)
    assert during is None and messages == [{"outdated": True}] * 2
    assert suppose(widget, 0)["digest"] != before["digest"]


def test_a_value_that_would_move_a_pointer_has_no_frame():
    widget = live(lambda n, at: Picture(IMAGE[:n], click="at"), n=slider(1, 9, value=9), at=pixel())
    assert suppose(widget, 2) is None
    assert widget.controls["at"].row.max == 8


def test_an_input_that_does_more_than_set_an_argument_is_not_supposed():
    widget = live(lambda image: image, image=pictures({"a": IMAGE, "b": IMAGE.T}))
    assert "frame" not in request(widget, suppose=[leaves(widget)[0].id, 1])[0]
