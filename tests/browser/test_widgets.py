"""A live widget in real JupyterLab: working ahead, dragging, read-outs, uploads and access."""

from contextlib import contextmanager
from io import BytesIO

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage

from course_lib import samples
from course_lib.widgets import number
from tests.browser.axe import violations
from tests.browser.lab import PATIENCE, open_lab
from tests.browser.test_course import PIXELS

expect.set_options(timeout=PATIENCE * 1000)

SETUP = """
import os, time
import numpy as np
from course_lib import samples, smoothing
from course_lib.widgets import *
from course_lib.widgets import ahead

ahead.QUICK = ahead.PATIENCE = 600  # A busy machine must not make a function look slow.

def noted(result):
    with open("calls", "a") as file:
        print(f"{ahead.is_working()}:{hash(repr(result))}", file=file)
    while os.path.exists("busy"):
        time.sleep(0.02)
    return result

def word():
    return "old"

def summary(image, mask, n, loud):
    text = f"{word()} {image.max()} {mask.sum()} {n} {loud}"
    return noted([Picture(mask, click="mask"), text])

def summarised():
    image = pictures({"ones": np.ones((4, 4), int)})
    return live(summary, image=image, mask=paint({"none": [[0, 0]]}), n=(0, 3), loud=False)
"""

EVERY_KIND = """
photo = pictures("camera", longest=64)
def everything(image, notches, frame, mask, kind, loud):
    table = Table([["a long name for a filter", 1.5]], "scores", header=["", "PSNR"], highlight=0)
    titles = ["reconstruction", "a title of many short words", "Y", ""]
    shown = [Picture(image, title) for title in titles]
    return [shown, [Picture(mask, click="mask"), table, Plot([Series([1, 2], "a")])], "a caption"]
display(
    explore(smoothing.gaussian, sigma=(1, 3)),
    kernel_editor(),
    inspector(smoothing.mean, np.eye(4)),
    live(everything, image=photo, notches=notch_pairs(photo), frame=clips(),
         mask=paint({"dot": [[0, 1]]}), kind=["one", "two"], loud=True),
    live(lambda n: [np.eye(3), str(1 // (1 - n))], n=(0, 1)),
)
"""

OVERLAPS = """() => [...document.querySelectorAll('.pbp-board')].flatMap(board => {
    const edge = board.getBoundingClientRect().right + 1;
    const nodes = [...board.querySelectorAll('.pbp-title, .pbp-picture, .pbp-table, .pbp-input')];
    return nodes.filter(node => node.getBoundingClientRect().right > edge
        || (node.matches('.pbp-title') && node.scrollWidth > node.clientWidth + 1)
    ).map(node => node.outerHTML.slice(0, 80));
})"""


def begin(lab, setup, kernel="python3"):
    cells = [nbformat.v4.new_code_cell(source) for source in (setup, "", "", "")]
    metadata = {"kernelspec": {"name": kernel, "display_name": kernel}}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata=metadata)
    nbformat.write(notebook, lab.folder / "widgets.ipynb")
    lab.open("widgets.ipynb")
    lab.run_cell(0)


@pytest.fixture(scope="module")
def lab():
    with open_lab() as lab:
        begin(lab, SETUP)
        yield lab
        assert lab.script_errors == []


def make(lab, source):
    """The widget of `source`, with the pointer away from it and no calls noted yet."""
    lab.page.mouse.move(0, 0)
    lab.run_cell(1, source)
    assert lab.problems() == []
    (lab.folder / "calls").write_text("", encoding="utf-8")
    return lab.cell(1).locator(".pbp-live")


def calls(lab):
    """How many calls were real, and how many different results were worked out ahead."""
    lab.wait_idle()
    lines = (lab.folder / "calls").read_text(encoding="utf-8").split()
    ahead = [line for line in lines if line.startswith("True")]
    return len(lines) - len(ahead), len(set(ahead))


def quiet(widget):
    expect(widget.locator(".pbp-board")).to_have_attribute("data-quiet", "true")


@contextmanager
def kernel_held(lab):
    """Any call of the function lasts as long as the block."""
    (lab.folder / "busy").touch()
    try:
        yield
    finally:
        (lab.folder / "busy").unlink()


def choose_file(lab, widget, label, name, content):
    with lab.page.expect_file_chooser() as dialogue:
        widget.get_by_role("button", name=label).click()
    dialogue.value.set_files({"name": name, "mimeType": "", "buffer": content})


def saved(pixels, form, **options):
    file = BytesIO()
    Image.fromarray(pixels).save(file, form, **options)
    return file.getvalue()


def test_steps_show_without_the_kernel_and_an_unused_widget_rests(lab):
    widget = make(lab, "summarised()")
    slider, text = widget.get_by_role("slider"), widget.locator(".pbp-text")
    quiet(widget)
    assert calls(lab) == (0, 0)
    slider.focus()
    quiet(widget)
    assert calls(lab) == (0, 5)  # each n, and the tick box
    with kernel_held(lab):
        for key, n in (("ArrowRight", 1), ("End", 3), ("ArrowLeft", 2)):
            slider.press(key)
            assert text.inner_text() == f"old 1 0 {n} False"
    quiet(widget)
    assert calls(lab)[0] == 2  # the first step and the last
    lab.run_cell(2, "print(len([]))")
    (lab.folder / "calls").write_text("", encoding="utf-8")
    lab.settle()
    assert calls(lab) == (0, 0)


@pytest.mark.parametrize(
    ("change", "after"),
    [
        ("upload", "old 77 0 {} False"),
        ("stroke", "old 1 1 {} False"),
        ("tick", "old 1 0 {} True"),
        ("redefinition", "new 1 0 {} False"),
        ("python", "old 1 0 {} True"),
    ],
)
def test_no_frame_outlives_a_change(lab, change, after):
    widget = make(lab, "word = lambda: 'old'; (widget := summarised())")
    slider, text = widget.get_by_role("slider"), widget.locator(".pbp-text")
    widget.hover()  # It stays in use throughout.
    slider.focus()
    quiet(widget)
    text.evaluate(
        """text => new MutationObserver(() => (text.seen ??= []).push(text.textContent))
            .observe(text, {characterData: true, subtree: true})"""
    )
    if change == "upload":
        choose_file(lab, widget, "Your photo", "a.png", saved(np.full((4, 4), 77, np.uint8), "PNG"))
        expect(text).to_have_text(after.format(0))
    elif change == "stroke":
        widget.locator(".pbp-picture").click(position={"x": 5, "y": 5})
    elif change == "tick":
        widget.get_by_role("checkbox").check()
    else:
        code = {"python": "widget.controls['loud'].widget.value = True"}
        lab.page.evaluate(
            "code => jupyterapp.shell.currentWidget.sessionContext.session.kernel"
            ".requestExecute({code}).done.then(() => null)",
            code.get(change, "word = lambda: 'new'"),
        )
    slider.press("ArrowRight")
    expect(text).to_have_text(after.format(1))
    assert set(text.evaluate("text => text.seen")) <= {after.format(0), after.format(1)}


def test_a_function_that_reads_a_file_is_put_right_and_no_longer_trusted(lab):
    (lab.folder / "word").write_text("old", encoding="utf-8")
    source = "live(lambda n: noted(f\"{__import__('pathlib').Path('word').read_text()} {n}\"), "
    widget = make(lab, source + "n=(0, 3))")
    widget.get_by_role("slider").focus()
    quiet(widget)
    (lab.folder / "word").write_text("new", encoding="utf-8")
    widget.get_by_role("slider").press("ArrowRight")
    quiet(widget)
    assert widget.locator(".pbp-text").inner_text() == "new 1"
    assert calls(lab) == (1, 4)


@pytest.mark.parametrize("what", ["move", "cell"])
def test_a_move_or_a_cell_does_not_wait_for_a_frame_ahead(lab, what):
    source = """
def endless_at_one(n):
    while n == 1:
        open("stuck", "w").close()
        time.sleep(0.02)
    return str(n)
live(endless_at_one, n=(0, 9))"""
    widget, stuck = make(lab, source), lab.folder / "stuck"
    stuck.unlink(missing_ok=True)
    widget.get_by_role("slider").focus()
    for _ in range(PATIENCE * 20):
        if stuck.exists():
            break
        lab.page.wait_for_timeout(50)
    assert stuck.exists()
    if what == "move":
        lab.page.keyboard.press("End")
        expect(widget.locator(".pbp-text")).to_have_text("9")
    else:
        lab.run_cell(2, "print(6 * 7)")
        expect(lab.cell(2).locator(".jp-OutputArea")).to_contain_text("42")


def test_working_ahead_is_bounded_in_frames_and_in_bytes(lab):
    sliders = "**{f'n{i}': slider(0, 99, value=50) for i in range(20)}"
    widget = make(lab, f"live(lambda **n: noted(str(n)), {sliders})")
    widget.get_by_role("slider").first.focus()
    quiet(widget)
    assert 16 < calls(lab)[1] <= 32  # of 59. One that gave way to a message counts too.
    noise = "np.random.default_rng(n).integers(0, 256, (400, 400, 3), np.uint8)"  # 480 kB
    widget = make(lab, f"live(lambda n: noted({noise}), n=slider(0, 99, value=50), height=400)")
    widget.get_by_role("slider").focus()
    quiet(widget)
    assert calls(lab) == (0, 6)  # five new pictures pass 2 MB, and the present one is free


def test_frames_cross_a_slow_and_lossy_link_in_small_pieces_and_arrive_exact(lab):
    source = """
def scene(n):
    picture = np.random.default_rng(0).integers(0, 256, (256, 255, 3), np.uint8)
    picture[88:168] = np.random.default_rng(n).integers(0, 256, (80, 255, 3), np.uint8)
    return noted(picture)
widget = live(scene, n=slider(1, 9, value=5), height=256)
def slowly(answer, buffers=(), send=widget.board.send):
    time.sleep(0.03)
    if "inputs" not in answer:
        with open("pieces", "a") as file:
            print(sum(map(len, buffers)), file=file)
    if answer.get("moved") and os.path.exists("lose"):
        return os.remove("lose")
    send(answer, buffers)
widget.board.send = slowly
widget"""
    widget = make(lab, source)
    slider = widget.get_by_role("slider")

    def shows(n):
        band = np.random.default_rng(n).integers(0, 256, (80, 255, 3), np.uint8)
        return widget.locator("canvas").evaluate(PIXELS) == band[40, :, 0].tolist()

    slider.focus()
    quiet(widget)
    pieces = [int(n) for n in (lab.folder / "pieces").read_text(encoding="utf-8").split()]
    assert max(pieces) == 24_000
    with kernel_held(lab):
        for key, n in (("ArrowRight", 6), ("Home", 1), ("End", 9)):
            slider.press(key)
            assert shows(n)
    quiet(widget)
    slider.blur()  # It drops the frames ahead.
    (lab.folder / "lose").touch()
    box = slider.bounding_box()
    with kernel_held(lab):  # The second frame builds on the first, which never comes.
        slider.evaluate("s => { s.value = 0; s.dispatchEvent(new Event('input')); }")
        lab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 12)
    quiet(widget)
    assert shows(5) and not (lab.folder / "lose").exists()


def test_the_kernel_shows_as_busy_only_for_a_move_that_lasts(lab):
    widget = make(lab, "live(lambda n: noted(str(n)), n=(0, 99), work_ahead=False)")
    lab.page.evaluate(
        """() => jupyterapp.shell.currentWidget.sessionContext.statusChanged
            .connect((_, status) => (window.statuses ??= []).push(status))"""
    )
    for n in range(1, 11):
        widget.get_by_role("slider").press("ArrowRight")
        expect(widget.locator(".pbp-text")).to_have_text(str(n))
    assert lab.page.evaluate("window.statuses ?? []").count("busy") < 10
    with kernel_held(lab):
        widget.get_by_role("slider").press("End")
        lab.page.wait_for_function("window.statuses?.at(-1) === 'busy'")
    lab.page.wait_for_function("statuses.at(-1) === 'idle'")


def test_a_fast_drag_ends_on_the_last_value_with_no_backlog(lab):
    blur = "lambda image, sigma: noted(smoothing.gaussian(image, sigma))"
    widget = make(lab, f"explore({blur}, sigma=(1, 60), zoom=2, work_ahead=False)")
    box = widget.get_by_role("slider", name="sigma").bounding_box()
    with kernel_held(lab):
        lab.page.mouse.move(box["x"] + 8, box["y"] + 12)
        lab.page.mouse.down()
        lab.page.mouse.move(box["x"] + 160, box["y"] + 12, steps=20)
        lab.page.mouse.up()
    quiet(widget)
    assert calls(lab) == (2, 0)  # the value it was busy with, and the last
    expected = ndimage.gaussian_filter(samples.load("camera").astype(float), 60, mode="nearest")
    row = widget.locator("canvas").nth(1).evaluate(PIXELS)
    assert np.allclose(row, expected[256, 128:384], atol=0.51)


@pytest.mark.parametrize("style", ["zoom: 1.5", "transform: scale(1.5); transform-origin: 0 0"])
def test_a_revealed_widget_fits_the_screen_and_reads_true_values_at_any_scale(lab, style):
    source = """
ask("Ready?", right("yes", ""), wrong("no", ""))
camera = samples.load("camera")
live(lambda n: noted([camera, camera / -7]), n=(0, 1), height=120, work_ahead=False)"""
    widget = make(lab, source)
    expect(widget).to_be_hidden()
    widget.evaluate("(node, style) => node.style.cssText = style", style)
    lab.cell(1).get_by_text("Skip, and show me").click()
    canvas = widget.locator("canvas").first
    expect(canvas).to_have_attribute("width", "180")
    expect(canvas).to_have_css("image-rendering", "pixelated")
    canvas.scroll_into_view_if_needed()
    box, camera = canvas.bounding_box(), samples.load("camera")

    def point(row, column):
        cell = box["width"] / 512
        lab.page.mouse.move(box["x"] + (column + 0.5) * cell, box["y"] + (row + 0.5) * cell)

    point(200, 200)
    expect(widget.locator(".pbp-reading").first).to_contain_text("[200, 200]")
    quiet(widget)
    for row, column in ((3, 500), (300, 290), (480, 70)):
        point(row, column)  # With no wait: the values have been fetched.
        values = (camera[row, column], camera[row, column] / -7)
        expected = [f"[{row}, {column}] = {number(value, 5)}" for value in values]
        assert widget.locator(".pbp-reading").all_text_contents() == expected


def test_small_pictures_bring_their_values(lab):
    shown = "np.array([[np.inf, np.nan]]), np.array([[True, False]]), np.full((1, 2, 3), -0.03125)"
    widget = make(lab, f"live(lambda n: noted([{shown}]), n=(0, 1), work_ahead=False)")
    with kernel_held(lab):
        widget.get_by_role("slider").press("End")
        widget.locator(".pbp-picture").first.hover(position={"x": 9, "y": 30})
        values = [text.split(" = ")[1] for text in widget.locator(".pbp-reading").all_inner_texts()]
    assert values == ["∞", "True", "−0.0312, −0.0312, −0.0312"]


def test_uploads_are_shrunk_or_sent_whole_or_refused_with_a_reason(lab, tmp_path):
    widget = make(lab, "live(lambda a, b: a, a=pictures(longest=100), b=clips())")
    halves = np.uint8([[30, 220]]).repeat(1200, axis=1).repeat(1600, axis=0)
    grain = halves + np.random.default_rng(0).integers(0, 30, halves.shape, np.uint8)
    turned = Image.Exif()
    turned[0x0112] = 3  # upside down
    files = {
        "turned.jpg": (saved(grain, "JPEG", quality=98, exif=turned), [234.5, 44.5]),
        "undecodable.tif": (saved(halves, "TIFF"), [30, 220]),
    }
    for name, (content, ends) in files.items():
        assert len(content) > 2e6
        choose_file(lab, widget, "Your photo", name, content)
        expect(widget.locator("option:checked").first).to_have_text(name)
        expect(widget).to_contain_text("Scaled down from 2400×1600 to 100×67")
        quiet(widget)
        assert widget.locator("canvas").evaluate(PIXELS)[::99] == pytest.approx(ends, abs=3)
    choose_file(lab, widget, "Your photo", "<b>empty.png", b"")
    expect(widget).to_contain_text("⚠ <b>empty.png")
    with (tmp_path / "film.yuv").open("wb") as file:
        file.truncate(201_000_000)
    widget.locator("[type=file]").last.set_input_files(tmp_path / "film.yuv")
    expect(widget).to_contain_text("film.yuv has 201 MB, and an upload may have 200. Put it beside")


def test_typing_playing_and_a_second_view(lab):
    widgets = make(lab, "display(w := inspector(smoothing.mean, np.eye(4), at=(0, 0)), w)")
    first, second = widgets.all()
    first.get_by_label("row, typed").fill("99")
    lab.page.keyboard.press("Enter")
    expect(second.get_by_role("slider", name="row")).to_have_attribute("aria-valuenow", "3")
    play = first.get_by_role("button", name="Play")
    play.press("Enter")
    expect(play).to_have_attribute("aria-pressed", "true")
    expect(first.get_by_role("slider", name="row")).to_have_attribute("aria-valuenow", "0")
    play.press("Space")
    expect(play).to_have_attribute("aria-pressed", "false")
    first.get_by_role("slider", name="row").press("ArrowDown")  # not the notebook's "next cell"
    expect(first.get_by_role("slider", name="row")).to_be_focused()


def test_every_kind_is_accessible_in_both_themes_and_fits_a_phone(lab):
    widgets = make(lab, EVERY_KIND)
    widgets.last.get_by_role("slider").press("End")
    expect(widgets.last.get_by_role("alert")).to_contain_text("ZeroDivisionError")
    everything = widgets.nth(3)
    expect(everything.get_by_role("status").last).to_have_text("a caption")
    everything.get_by_role("group", name="kind").get_by_role("button", name="two").click()
    expect(everything.get_by_role("button", pressed=True)).to_have_text("two")
    for theme in ("dark", "light"):
        lab.theme(theme)
        assert violations(lab.page, ".pbp-live") == []
    screen = lab.page.viewport_size
    lab.command("application:toggle-left-area")
    lab.page.set_viewport_size({"width": 390, "height": 800})
    lab.settle()
    overlaps = lab.page.evaluate(OVERLAPS)
    lab.page.set_viewport_size(screen)
    assert overlaps == []
