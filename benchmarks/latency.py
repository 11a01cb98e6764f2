"""Time from a key press on a slider to the new picture, in real JupyterLab in Chromium.

    python -m benchmarks.latency [LESSON ...]

First a Gaussian blur of 512×512 in the course's widgets, in `interact` with matplotlib and in
stackview, taking turns. Then every slider of every lesson, each widget set to its slowest.
"""

import sys
from importlib import import_module
from statistics import median
from typing import Any

import nbformat

from course_lib.materials import LESSONS, ROOT

ROUNDS, PRESSES = 5, 6
MATPLOTLIB = "`interact` with matplotlib"

SETUP = """
import ipywidgets, matplotlib.pyplot as plt, stackview
from course_lib import samples, smoothing
from course_lib.widgets import Picture, explore, live, slider

camera = samples.load("camera")

def blur(image, sigma: float = 3):
    return smoothing.gaussian(image, sigma)

def plot(sigma):
    plt.imshow(blur(camera, sigma), cmap="gray", vmin=0, vmax=255)
    plt.show()
"""

CONTENDERS = {
    MATPLOTLIB: "ipywidgets.interact(plot, sigma=ipywidgets.FloatSlider(3, max=25, step=1));",
    "stackview": "stackview.interact(blur, camera, display_min=0, display_max=255)",
    "`live`: one picture": (
        "live(lambda sigma: blur(camera, sigma), sigma=slider(0, 25, value=3), height=512)"
    ),
    "`explore`: input, result, residual, profile": (
        "explore(blur, camera, sigma=slider(0, 25, value=3))"
    ),
}

# One stopwatch for all: it stops at the first frame in which the output's pictures differ.
# A slider at its end is moved the other way; None means that nothing changed.
PRESS = """async ([handle, forward]) => {
    const output = handle.closest('.jp-OutputArea');
    const look = () => {
        const images = [...output.querySelectorAll('img')];
        if (images.some(image => !image.complete)) return null;
        const strips = [...output.querySelectorAll('canvas')].map(
            c => c.getContext('2d').getImageData(0, c.height >> 1, c.width, 1).data.join());
        const drawn = output.querySelector('.pbp-board')?.dataset.drawn ?? '';
        return drawn + images.map(image => image.src).join() + strips.join() || null;
    };
    const aria = name => Number(handle.getAttribute('aria-value' + name));
    if (aria('now') === aria(forward ? 'max' : 'min')) forward = !forward;
    const before = look(), start = performance.now();
    const key = forward ? 'ArrowRight' : 'ArrowLeft';
    handle.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true, cancelable: true}));
    while (performance.now() - start < 2500) {
        await new Promise(requestAnimationFrame);
        const now = look();
        if (now && now !== before) return performance.now() - start;
    }
    return null;
}"""

SLOWEST = f"""
import sys as _sys
_sys.path.insert(0, {str(ROOT)!r})
from tests.lessons.driver import set_all_to_slowest as _slow
_slow()
"""


def press(lab: Any, handle: Any, times: int) -> list[float]:
    """The milliseconds that each press took, moving to and fro. Empty if nothing changes."""
    handle.scroll_into_view_if_needed()
    taken = []
    for i in range(times):
        lab.wait_idle()
        lab.page.wait_for_timeout(150)
        if (ms := lab.page.evaluate(PRESS, [handle.element_handle(), i % 2 == 0])) is None:
            break
        taken.append(ms)
    return taken


def open_notebook(lab: Any, name: str, notebook: Any) -> None:
    nbformat.write(notebook, lab.folder / "notebooks" / f"{name}.ipynb")
    lab.open(f"notebooks/{name}.ipynb")
    lab.run_all()
    if lab.problems():
        sys.exit("\n".join(lab.problems()))


def blur_times(lab: Any) -> dict[str, float]:
    cells = [nbformat.v4.new_code_cell(source) for source in (SETUP, *CONTENDERS.values())]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    open_notebook(lab, "blur", nbformat.v4.new_notebook(cells=cells, metadata=kernel))
    times: dict[str, list[float]] = {name: [] for name in CONTENDERS}
    for _ in range(ROUNDS):
        for index, name in enumerate(CONTENDERS, 1):
            times[name] += press(lab, lab.cell(index).locator(".noUi-handle").first, PRESSES)
    return {name: median(taken) for name, taken in times.items()}


def slider_times(lab: Any, lesson: str) -> list[tuple[float, str]]:
    notebook = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(SLOWEST))
    open_notebook(lab, f"slowest-{lesson}", notebook)
    found = []
    for number, widget in enumerate(lab.notebook.locator(".pbp-live").all(), 1):
        for slider in widget.locator(".widget-slider:visible").all():
            if taken := press(lab, slider.locator(".noUi-handle"), 3):
                label = slider.locator(".widget-label").inner_text()
                found.append((median(taken), f"widget {number}, {label}"))
    return found


def main(lessons: list[str]) -> None:
    with import_module("tests.browser.lab").open_lab() as lab:
        blur = blur_times(lab)
        print("| Gaussian blur, 512×512 | median ms | ÷ matplotlib | ÷ stackview |")
        print("|---|--:|--:|--:|")
        for name, ms in blur.items():
            ratios = f"{ms / blur[MATPLOTLIB]:.2f} | {ms / blur['stackview']:.2f}"
            print(f"| {name} | {ms:.0f} | {ratios} |", flush=True)
        print("\n| lesson | sliders timed | slowest | ms | ÷ matplotlib's blur |")
        print("|---|--:|---|--:|--:|")
        for lesson in (name for name in LESSONS if not lessons or name in lessons):
            times = slider_times(lab, lesson)
            ms, where = max(times)
            ratio = ms / blur[MATPLOTLIB]
            print(f"| {lesson} | {len(times)} | {where} | {ms:.0f} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
