"""Controls, the pointer, errors and the three ready-made widgets."""

import subprocess
import sys
import warnings

import numpy as np
import pytest
from scipy import ndimage

from course_lib import convolution, samples, smoothing
from course_lib.materials import ROOT
from course_lib.widgets import (
    Picture,
    explore,
    inspector,
    kernel_editor,
    live,
    paint,
    pictures,
    pixel,
    slider,
    zoom,
)
from tests.lessons.driver import Driver, leaves, photo, press, upload

IMAGE = np.random.default_rng(1).integers(0, 256, (9, 12), dtype=np.uint8)


def click(widget, label):
    next(b for b in leaves(widget) if getattr(b, "description", "") == label).click()


def test_shorthands_make_controls():
    widget = live(lambda **values: repr(values), a=(1, 5), b=(0.5, 2.0), c={"x": 7}, d=True)
    assert widget.content == "{'a': 1, 'b': 0.5, 'c': 7, 'd': True}"
    with pytest.raises(ValueError, match="sigma=2"):
        live(print, sigma=2)


def test_a_control_serves_one_widget():
    shared = slider(0, 3)
    live(lambda n: "", n=shared)
    with pytest.raises(ValueError, match="already belongs"):
        live(lambda n: "", n=shared)


def test_an_error_shows_in_the_widget_with_the_readers_line_and_then_clears():
    def share(n):
        return IMAGE * (1 // n)

    widget = live(share, n=slider(0, 1, value=1))
    widget.controls["n"].widget.value = 0
    (notice,) = widget.board.frame.notices
    assert "ZeroDivisionError" in notice and "IMAGE * (1 // n)" in notice
    assert widget.board.frame.stale
    widget.controls["n"].widget.value = 1
    assert widget.board.frame.notices == []


def test_a_warning_shows_in_the_widget():
    widget = live(lambda: warnings.warn("careful", stacklevel=1) or IMAGE)
    assert widget.board.frame.notices == ["UserWarning: careful"]


def test_the_explorer_shows_input_result_residual_and_profile():
    widget = explore(smoothing.gaussian, IMAGE, sigma=slider(1, 3, value=2), at=(3, 4))
    (source, result, residual), (profile,) = widget.content
    expected = ndimage.gaussian_filter(IMAGE.astype(float), 2, mode="nearest")
    assert np.array_equal(source.pixels, IMAGE)
    assert np.allclose(result.pixels, expected)
    assert np.allclose(residual.pixels, expected - IMAGE, atol=1e-4)
    assert np.allclose([series.y for series in profile.series], [IMAGE[3], expected[3]])


def test_the_explorer_survives_what_students_write():
    def in_place(image, amount):
        image += amount
        return image

    widget = explore(in_place, IMAGE, amount=(1, 3))
    widget.controls["amount"].widget.value = 2
    assert np.array_equal(widget.content[0][0].pixels, IMAGE)
    assert np.array_equal(widget.content[0][1].pixels, IMAGE + 2)
    assert "forget to return" in explore(lambda image: None, IMAGE).problems[0]


@pytest.mark.parametrize(
    "function",
    [lambda f: f > 99, lambda f: f[::2, ::2], lambda f: f.mean(axis=2), lambda f: 255 - f],
)
def test_the_explorer_takes_any_kind_of_result(function):
    chooser = pictures({"given": np.dstack([IMAGE] * 3)}, gray=False, longest=64)
    assert Driver(explore(function, chooser)).run() == []


def test_zooming_does_not_filter_again():
    calls = []
    widget = explore(lambda image: calls.append(1) or image, IMAGE)
    widget.controls["_view"].factor.value = 2
    press(widget, 0, 1, 2)
    assert len(calls) == 1
    assert (widget.content[0][0].view.row, widget.content[0][0].view.column) == (1, 2)


def test_a_large_upload_is_scaled_down_and_the_widget_says_so():
    chooser = pictures("camera")
    widget = live(lambda image: Picture(image), image=chooser)
    upload(chooser.upload, "big.bmp", photo(1024, 768))
    assert widget.content.pixels.shape == (384, 512)
    assert "1024×768 to 512×384" in chooser.note.value
    chooser.menu.value = "camera"
    assert chooser.note.value == ""


def test_a_bad_upload_is_named_and_the_picture_stays():
    chooser = pictures("camera")
    widget = live(lambda image: Picture(image), image=chooser)
    upload(chooser.upload, "<b>notes.png", b"not a picture")
    assert "<b>notes.png" in chooser.note.value
    assert np.array_equal(widget.content.pixels, samples.load("camera"))


def test_a_pointer_moves_on_to_a_smaller_picture():
    def neighbours(image, at):
        return [Picture(image, click="at"), str(image[at[0] :, at[1] :].max())]

    chooser = pictures({"large": np.ones((50, 50)), "small": IMAGE})
    widget = live(neighbours, image=chooser, at=pixel((40, 40)))
    chooser.menu.value = "small"
    assert widget.problems == []
    assert widget.content[1] == str(IMAGE[8, 11])


@pytest.mark.parametrize(
    ("profile", "factor", "disabled"),
    [(False, 1, [True, True]), (True, 1, [False, True]), (False, 2, [False, False])],
)
def test_row_and_column_are_disabled_while_they_have_no_effect(profile, factor, disabled):
    widget = explore(smoothing.mean, IMAGE, profile=profile)
    view = widget.controls["_view"]
    view.factor.value = factor
    assert [slider.state()["disabled"] for slider in (view.row, view.column)] == disabled


@pytest.mark.parametrize(
    ("options", "disabled"), [("ab", [True, False, True]), (["a", 3], [False, True, False])]
)
def test_a_slider_is_enabled_only_for_the_options_that_it_serves(options, disabled):
    order = slider(1, 5, only_if={"kind": options})
    widget = live(lambda kind, order: f"{kind} {order}", kind=["a", "ab", 3], order=order)
    for kind, expected in zip(["a", "ab", "3"], disabled, strict=True):
        widget.controls["kind"].inputs.value = kind
        assert order.inputs.state()["disabled"] == expected
    with pytest.raises(ValueError, match="'kind' names none of"):
        live(lambda order: "", order=slider(1, 5, only_if={"kind": options}))


def test_a_function_that_reads_the_view_keeps_its_slider():
    widget = live(lambda view: [Picture(IMAGE, view=view), str(view.column)], view=zoom())
    view = widget.controls["view"]
    assert (view.row.disabled, view.column.disabled) == (True, False)


def test_other_inputs_that_can_do_nothing_are_disabled():
    def disabled():
        return [leaf.description for leaf in leaves(widget) if leaf.state()["disabled"]]

    mask = paint({"dot": [[0, 1]]})
    widget = live(lambda **_: "", only=["one"], stuck=(2, 2), mask=mask)
    assert disabled() == ["only", "stuck", "shape"]
    click(widget, "Clear")
    assert disabled() == ["only", "stuck", "Clear"]


def test_a_stroke_paints_one_colour_and_flip_does_what_a_click_does():
    painter = paint({"dot": [[0, 1, 0]], "empty": [[0, 0]]})
    widget = live(lambda mask: Picture(mask, click="mask"), mask=painter)
    for column, first in ((0, True), (1, False), (2, False)):
        press(widget, 0, 0, column, first)
    assert widget.content.pixels.tolist() == [[True, True, True]]
    painter.column.value = 1
    click(widget, "Flip")
    painter.menu.value = "dot"
    assert widget.content.pixels.tolist() == [[False, True, False]]
    painter.menu.value = "your own"
    assert widget.content.pixels.tolist() == [[True, False, True]]


def test_step_back_and_play_walk_in_reading_order():
    widget = inspector(smoothing.mean, IMAGE, at=(0, 11))
    walker = widget.controls["_at"]
    click(widget, "Step")
    assert walker.value == (1, 0)
    click(widget, "Play")
    assert walker.value == (1, 1)
    click(widget, "Rewind")
    click(widget, "Back")
    assert walker.value == (8, 11)


def test_a_click_on_the_input_chooses_the_matching_pixel_of_a_full_result():
    widget = inspector(convolution.convolve, IMAGE, kernel=np.ones((3, 3)), extent="full")
    press(widget, 0, 4, 5)
    assert widget.controls["_at"].value == (5, 6)


def test_the_inspector_says_what_it_cannot_explain():
    assert "use explore" in inspector(np.sqrt, IMAGE).problems[0]
    assert "one channel" in inspector(smoothing.mean, np.dstack([IMAGE] * 3)).problems[0]


def test_the_kernel_editor_applies_what_is_typed():
    widget = kernel_editor(IMAGE)
    editor = widget.controls["kernel"]
    editor.menu.value = "mean 3×3"
    assert editor.divisor.value == 9
    editor._cells[1, 3].value = 4
    click(widget, "Use sum")
    kernel = np.array([[1, 1, 4], [1, 1, 1], [1, 1, 1]]) / 12
    expected = ndimage.convolve(IMAGE.astype(float), kernel, mode="nearest")
    assert np.allclose(widget.content[1].pixels, expected)
    editor.divisor.value = 0
    assert "divided by 0" in widget.problems[0]


def test_drawing_needs_no_large_library_and_no_thread():
    program = """
import sys, threading
from course_lib import smoothing
from course_lib.widgets import *
from tests.lessons.driver import leaves, request

threading.Thread.start = None
for widget in (explore(smoothing.gaussian, sigma=(1, 3)), inspector(smoothing.mean, [[1, 2]]),
               kernel_editor(), live(lambda frame: frame.y, frame=clips())):
    assert widget.problems == [] and "text/html" in widget._repr_mimebundle_()[0]
    request(widget, suppose=[leaves(widget)[-1].id, 1])
print(*{"scipy", "matplotlib", "skimage"} & sys.modules.keys())
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == ("", "")
