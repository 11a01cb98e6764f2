"""Time from a key press on a slider to the new picture, in real JupyterLab in Chromium.

    python -m benchmarks.latency [--rounds N] [--link local|distant]
    python -m benchmarks.latency LESSON ...

The first form blurs 512×512 pixels in `explore`, in `interact` with matplotlib and in stackview,
taking turns: grey and colour, on a local and on a distant server. It fails if a target is missed.
The second times every slider of those lessons, each widget set to its slowest.
"""

import argparse
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from statistics import mean, median
from typing import Any
from urllib.parse import urlsplit

import nbformat

from benchmarks.relay import Relay
from course_lib.materials import LESSONS, ROOT

#: The most that a jump may take of `interact`'s time.
JUMP_TARGETS = {"local": 0.25, "distant": 0.75}
ROUND_TRIP, MEGABITS = 60, 10
STEP_TARGET = 1 / 8
PAUSE = 1000
# A distant server is a hub, which lacks the tuned connection of `course start`.
STOCK = (
    "--ServerApp.kernel_websocket_connection_class="
    "jupyter_server.services.kernels.connection.channels.ZMQChannelsWebsocketConnection"
)
HANDS_OFF = 0.3  # Seconds. Playwright would take a core from what is being timed.

SETUP = """
import ipywidgets, matplotlib.pyplot as plt, stackview
from course_lib import samples, smoothing
from course_lib.widgets import explore

grey, colour = samples.load("camera"), samples.load("astronaut")
SIGMA = (2, 4, 0.05)  # From end to end is further than any widget works ahead.

def blur(image, sigma: float = 2):
    return smoothing.gaussian(image, sigma)

def plotted(image):
    def plot(sigma):
        plt.imshow(blur(image, sigma).round().astype("uint8"), cmap="gray", vmin=0, vmax=255)
        plt.show()
    ipywidgets.interact(plot, sigma=ipywidgets.FloatSlider(2, min=2, max=4, step=SIGMA[2]))
"""

CONTENDERS = {
    "interact": "plotted({})",
    "stackview": "stackview.interact(blur, {}, min_value=2, max_value=4, step=SIGMA[2])",
    "explore": "explore(blur, {}, sigma=SIGMA)",
    "unprepared": "explore(blur, {}, sigma=SIGMA, work_ahead=False)",
}

COUNT_BYTES = """
window.received = 0;
window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener('message', ({data}) => received += data.byteLength ?? data.length);
    }
};"""

# One stopwatch for all. It starts at the browser's time of `event`, and notes each animation frame
# in which the output's pictures differ from those before.
WATCH = """(handle, event) => {
    const output = handle.closest('.jp-OutputArea');
    const look = () => {
        const images = [...output.querySelectorAll('img')];
        if (images.some(image => !image.complete)) return null;
        const board = output.querySelector('.pbp-board');
        if (board) return board.dataset.drawn;
        const strips = [...output.querySelectorAll('canvas')].map(
            c => c.getContext('2d').getImageData(0, c.height >> 1, c.width, 1).data.join());
        return images.map(image => image.src).join() + strips.join() || null;
    };
    const watch = window.watch = {changes: []};
    addEventListener(event, ({timeStamp}) => watch.start = timeStamp, {capture: true, once: true});
    let before = look();
    requestAnimationFrame(function tick() {
        const now = look();
        if (now && now !== before) watch.changes.push(performance.now());
        before = now ?? before;
        if (window.watch === watch) requestAnimationFrame(tick);
    });
}"""

FIRST_CHANGE = """async () => {
    while (!watch.changes.length && performance.now() - watch.start < 5000)
        await new Promise(resolve => setTimeout(resolve, 50));
    const {changes, start} = watch;
    window.watch = null;
    return changes.length ? changes[0] - start : null;
}"""

LAST_CHANGE = """() => {
    const {changes, start} = watch;
    window.watch = null;
    return Math.max(0, changes.at(-1) - start);
}"""

# The share of places, along a picture's diagonal, at which every panel shows its value at once.
SWEEP = """picture => {
    const {left, top, width, height} = picture.getBoundingClientRect();
    const readings = [...picture.closest('.pbp-row').querySelectorAll('.pbp-reading')];
    const read = share => {
        const at = {clientX: left + share * width, clientY: top + share * height, bubbles: true};
        picture.dispatchEvent(new PointerEvent('pointermove', at));
        return readings.every(reading => reading.textContent);
    };
    return Array.from({length: 50}, (_, i) => (i + 0.5) / 50).filter(read).length / 50;
}"""

SLOWEST = f"""
import sys as _sys
_sys.path.insert(0, {str(ROOT)!r})
from tests.lessons.driver import set_all_to_slowest as _slow
_slow()
"""


@contextmanager
def linked_lab(distant: bool) -> Iterator[Any]:
    browser = import_module("tests.browser.lab")
    with browser.serve(extra=[STOCK] * distant) as server, browser.chromium() as page:
        if distant:
            relay = Relay(urlsplit(server.url).port, ROUND_TRIP, MEGABITS)
            server = replace(server, url=f"http://127.0.0.1:{relay.port}/")
        page.add_init_script(COUNT_BYTES)
        yield browser.Lab(server, page)


def open_notebook(lab: Any, name: str, notebook: Any) -> None:
    nbformat.write(notebook, lab.folder / "notebooks" / f"{name}.ipynb")
    lab.open(f"notebooks/{name}.ipynb")
    lab.run_all()
    if lab.problems():
        sys.exit("\n".join(lab.problems()))


def take_hold(handle: Any) -> None:
    """Give a slider the focus anew, so that its widget holds no frame from before."""
    handle.page.mouse.move(0, 0)
    handle.evaluate(
        """handle => {
            document.activeElement.blur();
            handle.closest('.jp-OutputArea').scrollIntoView({block: 'center'});
            handle.focus();
        }"""
    )


def in_lower_half(handle: Any) -> bool:
    low, now, high = (float(handle.get_attribute(f"aria-value{n}")) for n in ("min", "now", "max"))
    return now < (low + high) / 2


def press(handle: Any, move: str, pause: float) -> float | None:
    """Milliseconds for a "step" inward or a "jump" to the far end. None if nothing changes."""
    keys = ("ArrowLeft", "ArrowRight") if move == "step" else ("Home", "End")
    key = keys[in_lower_half(handle)]
    handle.page.wait_for_timeout(pause)
    handle.evaluate(WATCH, "keydown")
    handle.page.keyboard.press(key)
    time.sleep(HANDS_OFF)
    return handle.page.evaluate(FIRST_CHANGE)


def drag(lab: Any, handle: Any) -> float:
    """Milliseconds from letting go, in full flight, to the last picture."""
    take_hold(handle)
    box, mouse = handle.bounding_box(), lab.page.mouse
    ends = [box["x"] + 8, box["x"] + box["width"] - 8][:: 1 if in_lower_half(handle) else -1]
    mouse.move(ends[0], box["y"] + box["height"] / 2)
    handle.evaluate(WATCH, "pointerup")
    mouse.down()
    mouse.move(ends[1], box["y"] + box["height"] / 2, steps=30)
    mouse.up()
    time.sleep(HANDS_OFF)
    for _ in range(2):  # A request may be waiting for the answer to another.
        lab.wait_idle()
    return lab.page.evaluate(LAST_CHANGE)


def sweep(lab: Any, cell: Any) -> float:
    """The share of values that are read at once, when the pointer's fetching has ended."""
    picture = cell.locator(".pbp-picture").nth(1)
    picture.hover()
    lab.page.wait_for_timeout(200)
    cell.locator("[data-quiet=true]").wait_for()
    return picture.evaluate(SWEEP)


def measure(lab: Any, cells: dict[str, Any], rounds: int) -> dict[str, float]:
    handles = {name: cell.get_by_role("slider").first for name, cell in cells.items()}
    found: dict[str, list[Any]] = defaultdict(list)
    for turn in range(rounds):
        for name, handle in handles.items():
            take_hold(handle)
            lab.wait_idle()
            # Only a widget that works ahead has any use for a pause. The last one ends at
            # another point of that work in each round.
            moves = {"step": PAUSE, "jump": PAUSE, "early jump": 150 + 200 * turn / rounds}
            moves = moves if name == "explore" else {"jump": 100}
            for move, pause in moves.items():
                if move == "early jump":
                    take_hold(handle)
                before = lab.page.evaluate("received")
                if (ms := press(handle, move, pause)) is None:
                    sys.exit(f"A {move} changed nothing in {name}.")
                found[f"{name} {move}"].append(ms)
                found[f"{name} kB"].append((lab.page.evaluate("received") - before) / 1000)
        found["drag"].append(drag(lab, handles["explore"]))
    # The two ends of the slider give frames of two sizes, and a median would pick one.
    figures = {name: (mean if "kB" in name else median)(values) for name, values in found.items()}
    return figures | {"read": sweep(lab, cells["explore"])}


def report(rows: dict[tuple[str, str], dict[str, float]]) -> bool:
    """Print the tables. Returns whether every target is met."""
    plain = {
        "`interact`, ms": "interact jump",
        "stackview, ms": "stackview jump",
        "`explore`: step, ms": "explore step",
        "jump, ms": "explore jump",
        "jump amid the work ahead, ms": "explore early jump",
        "jump with `work_ahead=False`, ms": "unprepared jump",
        "end of a drag, ms": "drag",
        "`interact`, kB a frame": "interact kB",
        "`explore`, kB a frame": "unprepared kB",
        "`explore`, kB a press with the frames ahead": "explore kB",
    }
    print("| |", " | ".join(map(", ".join, rows)), "|\n|---|" + "--:|" * len(rows))
    for title, key in plain.items():
        print(f"| {title} |", " | ".join(f"{row[key]:.0f}" for row in rows.values()), "|")
    ratios = defaultdict(list)
    for (link, _), row in rows.items():
        for title, ratio, most in (
            ("step ÷ `interact`", row["explore step"] / row["interact jump"], STEP_TARGET),
            ("jump ÷ `interact`", row["explore jump"] / row["interact jump"], JUMP_TARGETS[link]),
            (
                "jump amid the work ÷ `interact`",
                row["explore early jump"] / row["interact jump"],
                JUMP_TARGETS[link],
            ),
            ("bytes ÷ `interact`", row["unprepared kB"] / row["interact kB"], 1),
            ("end of a drag ÷ jump", row["drag"] / row["explore jump"], 1),
            ("share of read-outs that wait", 1 - row["read"], 0),
        ):
            ratios[title].append((ratio, most))
    for title, pairs in ratios.items():
        cells = (f"{r:.3f} ({'MISSES ' * (r > most)}≤ {most:g})" for r, most in pairs)
        print(f"| {title} |", " | ".join(cells), "|")
    return all(ratio <= most for pairs in ratios.values() for ratio, most in pairs)


def blur_rows(links: list[str], rounds: int) -> dict[tuple[str, str], dict[str, float]]:
    pictures = ("grey", "colour")
    sources = [SETUP, *(code.format(name) for name in pictures for code in CONTENDERS.values())]
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    rows = {}
    for link in links:
        with linked_lab(link == "distant") as lab:
            open_notebook(lab, "blur", nbformat.v4.new_notebook(cells=cells, metadata=kernel))
            for picture in pictures:
                at = {n: sources.index(code.format(picture)) for n, code in CONTENDERS.items()}
                rows[link, picture] = measure(lab, {n: lab.cell(at[n]) for n in at}, rounds)
    return rows


def slider_times(lab: Any, lesson: str) -> Iterator[tuple[float, str]]:
    """For each slider, the time of a jump from end to end with no pause before it."""
    notebook = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(SLOWEST))
    open_notebook(lab, f"slowest-{lesson}", notebook)
    lab.page.evaluate("document.querySelectorAll('.pbp-ask details').forEach(d => d.open = true)")
    for number, widget in enumerate(lab.notebook.locator(".pbp-live").all(), 1):
        for handle in widget.get_by_role("slider").all():
            taken = []
            for _ in range(2 * handle.is_enabled()):  # away, and back to the slowest end
                take_hold(handle)
                taken.append(press(handle, "jump", 0) or 0)
            if any(taken):
                yield max(taken), f"widget {number}, {handle.get_attribute('aria-label')}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lessons", nargs="*", metavar="LESSON")
    parser.add_argument("--rounds", type=int, default=21)
    parser.add_argument("--link", choices=JUMP_TARGETS, action="append", help="default: both")
    options = parser.parse_args()
    if unknown := set(options.lessons) - set(LESSONS):
        parser.error(f"{unknown.pop()} is none of {', '.join(LESSONS)}")
    if not options.lessons:
        sys.exit(not report(blur_rows(options.link or list(JUMP_TARGETS), options.rounds)))
    with linked_lab(distant=False) as lab:
        print("| lesson | sliders timed | slowest | ms |\n|---|--:|---|--:|")
        for lesson in options.lessons:
            times = list(slider_times(lab, lesson))
            ms, where = max(times)
            print(f"| {lesson} | {len(times)} | {where} | {ms:.0f} |", flush=True)


if __name__ == "__main__":
    main()
