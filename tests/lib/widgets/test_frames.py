"""What travels to the browser: no more than it needs, and nothing lost."""

import zlib

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from course_lib import samples, smoothing
from course_lib.widgets import Picture, explore, live, number, pictures
from course_lib.widgets.browser.arrays import pack, pack_values
from tests.lessons.driver import photo, request
from tests.lib.widgets.support import as_array, as_image

NOISE = np.random.default_rng(0).integers(0, 256, (200, 300), dtype=np.uint8)


def parts(answer):
    return [*answer["frame"]["tiles"], *(array["name"] for array in answer["arrays"])]


def shown(picture, room):
    answer, buffers = request(live(lambda: picture), events=[], room={"0": room})
    return as_image(answer["arrays"][0], buffers[0])


def test_only_changed_panels_are_sent():
    widget = explore(smoothing.gaussian, NOISE, sigma=(1, 3))
    first, _ = request(widget, events=[])
    move = {"input": widget.controls["sigma"].inputs.id, "value": 2}
    second, _ = request(widget, events=[move], held=parts(first))
    source, result, residual = second["frame"]["rows"][0]
    assert [array["name"] for array in second["arrays"]] == [result["pixels"], residual["pixels"]]
    assert source["tile"] not in second["frame"]["tiles"]
    move = {"input": widget.controls["_view"].row.id, "value": 7}
    assert request(widget, events=[move], held=parts(first) + parts(second))[1] == []


@given(
    st.sampled_from([(1, 1), (1, 900), (900, 1), (31, 29), (20, 33, 3), (17, 18, 4)]),
    st.sampled_from(["uint8", "float32", "float64"]),
    st.sampled_from([(), (0,), (1,), (0, 1)]),
    st.sampled_from(["near", "unrelated", "another size"]),
    st.booleans(),
    st.integers(0, 99),
)
def test_packing_loses_nothing(shape, dtype, smooth_along, base, quick, seed):
    rng = np.random.default_rng(seed)
    array = rng.integers(0, rng.choice([3, 10]) if smooth_along else 256, shape)
    for axis in smooth_along:
        array = array.cumsum(axis)
    array = array.astype(dtype)
    bases = {"near": array + (array > 99), "unrelated": rng.permuted(array)}
    held = {"old": bases.get(base, np.tile(array, 2))}
    assert np.array_equal(as_array(*pack(array, ("old", held["old"]), quick), held), array)


def test_a_photograph_is_deflated_only_for_a_slow_link():
    widget = live(lambda n: samples.load("camera"), n=(0, 1))
    slow, quick = (request(widget, events=[], quick=quick)[1][0] for quick in (False, True))
    assert zlib.decompress(slow) == quick
    assert len(slow) < len(quick) < 0.75 * 512**2


@pytest.mark.parametrize("known", ["held", "on its way", "lost"])
def test_a_picture_goes_as_its_change_from_one_that_the_browser_has(known):
    widget = live(lambda n: [NOISE // 2 + np.uint8(n), NOISE], n=(0, 9))
    first, buffers = request(widget, id="first", events=[])
    held = {h["name"]: as_array(h, b) for h, b in zip(first["arrays"], buffers, strict=True)}
    told = {"held": {"held": parts(first)}, "on its way": {"follows": "first"}}
    move = {"input": widget.controls["n"].inputs.id, "value": 5}
    second, buffers = request(widget, events=[move], **told.get(known, {"follows": "other"}))
    arrived = as_array(second["arrays"][0], buffers[0], None if known == "lost" else held)
    assert np.array_equal(arrived, NOISE // 2 + 5)
    assert (sum(map(len, buffers)) < 0.01 * NOISE.size) == (known != "lost")


def test_a_frame_ahead_comes_in_pieces_until_another_is_asked_for():
    widget = live(lambda n: NOISE + np.uint8(n), n=(0, 9))
    n = widget.controls["n"].inputs.id
    answer, (content,) = request(widget, id="a", suppose=[n, 1], most=9000)
    assert len(content) < 9000
    while len(content) < sum(answer["sizes"]):
        _, (piece,) = request(widget, rest=["a", len(content)], most=9000)
        assert 0 < len(piece) <= 9000
        content += piece
    assert np.array_equal(as_array(answer["arrays"][0], content), NOISE + np.uint8(1))
    request(widget, id="b", suppose=[n, 2], most=9000)
    answer, buffers = request(widget, rest=["a", 0], most=9000)
    assert answer["later"] and buffers == []


def test_many_events_make_one_call():
    calls = []
    widget = live(lambda a, b: calls.append((a, b)) or "", a=(0, 9), b=["x", "y"])
    a, b = (control.inputs.id for control in widget.controls.values())
    request(widget, events=[{"input": a, "value": 99}, {"input": b, "value": 1}])
    request(widget, events=[])
    assert calls == [(0, "x"), (9, "y")]


@pytest.mark.parametrize("room", [225, 300, 2000])
def test_a_picture_that_the_screen_can_show_arrives_exact(room):
    assert np.array_equal(shown(NOISE, room), NOISE)


def test_a_larger_picture_is_averaged_down_to_the_screen_with_no_ringing():
    stripes = np.tile(np.uint8([0, 200]), (90, 150))
    assert np.abs(np.asarray(shown(stripes, 100))[:, 1:-1] - 100.0).max() < 15
    edge = np.asarray(shown(np.tile(np.uint8([50, 200]).repeat(150), (90, 1)), 100))
    assert edge.shape == (30, 100) and (edge[:, :49] == 50).all() and (edge[:, 51:] == 200).all()


def test_shrinking_invents_no_class():
    labels = Picture(np.tile([0, 2], (90, 150)), scale="labels")
    # Halfway between blue and green, where the class between them is orange.
    assert np.allclose(shown(labels, 150).convert("RGB").getpixel((70, 20)), (0, 136, 146), atol=2)


def test_a_frame_of_the_explorer_is_smaller_than_its_pixels_on_the_screen():
    widget = explore(smoothing.gaussian, samples.load("camera"), sigma=(3, 9))
    _, buffers = request(widget, events=[], room=dict.fromkeys("012", 270))
    assert sum(map(len, buffers)) < 0.6 * 3 * 270**2


@given(st.floats(-1e12, 1e12) | st.floats(-300, 300) | st.integers(-(2**40), 2**40))
@example(100.125)
@example(100.005)
@example(2.00005)
@example(99999.5)
@example(2**24 + 1)
def test_a_value_travels_with_the_digits_that_are_written(value):
    header, packed = pack_values(np.array([[value]]))
    arrived = float(as_array(header, packed)[0, 0])
    arrived = arrived if arrived.is_integer() else float(f"{arrived:.6g}")
    assert arrived == float(number(value, 5).replace("−", "-"))


def test_blocks_hold_the_values_of_the_frame_on_show():
    reused = np.zeros(NOISE.shape)
    widget = live(lambda n: np.add(NOISE, n, out=reused), n=(0.5, 9.5, 1))
    request(widget, suppose=[widget.controls["n"].inputs.id, 3.5])
    answer, buffers = request(widget, blocks=[[0, 3, 1], [0, 9, 9], [5, 0, 0]])
    (header,) = answer["arrays"]
    assert np.array_equal(as_array(header, buffers[0]), NOISE[192:, 64:128] + 0.5)


def test_an_upload_comes_in_pieces_and_a_new_one_replaces_an_unfinished_one():
    chooser = pictures("camera")
    widget = live(lambda image: Picture(image), image=chooser)
    chooser.upload.receive({"name": "given up", "size": 99, "start": 0, "bytes": b"abc"})
    content = photo(40, 30)
    for start in range(0, len(content), 1000):
        file = {"name": "a.bmp", "size": len(content), "original": [4000, 3000]}
        chooser.upload.receive(file | {"start": start, "bytes": content[start : start + 1000]})
    assert widget.content.pixels.shape == (30, 40)
    assert "from 4000×3000 to 40×30" in chooser.note.value


def test_a_reused_array_spoils_neither_the_values_nor_the_remembered_result():
    reused = np.zeros(NOISE.shape)
    widget = explore(lambda image, n: np.add(image, n, out=reused), NOISE, n=(0.5, 9.5, 1))
    n, row = widget.controls["n"].inputs.id, widget.controls["_view"].row.id
    for move in ({"input": n, "value": 1.5}, {"input": row, "value": 7}):
        request(widget, events=[move])
        request(widget, suppose=[n, 3.5])
        answer, buffers = request(widget, blocks=[[1, 0, 0]])
        assert np.array_equal(as_array(answer["arrays"][0], buffers[0]), NOISE[:64, :64] + 1.5)
