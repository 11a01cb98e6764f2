"""Time course_lib against the faster of SciPy and scikit-image, with OpenCV alongside.

    python -m benchmarks.operations                      # everything, in a few minutes
    python -m benchmarks.operations median --size 512    # the cases whose name holds "median"
    python -m benchmarks.operations --projects           # the projects' functions: no target

Prints Markdown. Times are wall time, so nothing else should run: the best of a few calls, or
one if it is slow. Where the two are close, they are timed again, call for call in turns, so that
both meet the same busy and quiet moments. The run stops if a result differs from ours. Results are
compared away from the frame, where the libraries' border rules differ; the tests cover the frame.
"""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Callable
from timeit import timeit
from typing import Any, NamedTuple

import cv2
import numpy as np
import scipy
import skimage

from benchmarks.operation_cases import Case, cases
from benchmarks.project_cases import project_cases

MARGIN = 16
TARGET_MEAN, TARGET_WORST = 3.0, 1.0
CLOSE, TURNS, TURN_SECONDS = 1.5, 20, 1.0


class Row(NamedTuple):
    name: str
    setting: str
    ours: float
    peer_name: str
    peer: float
    opencv: float | None

    @property
    def speedup(self) -> float:
        return self.peer / self.ours


def pictures(size: int) -> list[np.ndarray]:
    """Return a noisy photograph as uint8, as float64 with fractions, and thresholded."""
    repeats = math.ceil(size / 512)
    camera = np.tile(skimage.data.camera(), (repeats, repeats))[:size, :size]
    noisy = np.clip(camera + np.random.default_rng(0).normal(0, 5, camera.shape), 0, 255)
    return [noisy.round().astype(np.uint8), noisy, noisy > 127]


def timed(call: Callable[[], Any], rival: float = math.inf) -> tuple[float, Any]:
    """Return the best time of a call, and its result. One will do if it is slow, or far behind."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.03:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if times[0] > 0.5 or times[0] > 3 * rival:
            break
    return min(times), result


def check_equal(case: Case, ours: Any, theirs: Any, peer: str, tolerance: float = 1e-8) -> None:
    agree = np.abs(np.subtract(ours, theirs, dtype=np.float64)) <= tolerance
    if case.comparable is not None:
        agree |= ~case.comparable(ours)
    if not (agree[..., MARGIN:-MARGIN, MARGIN:-MARGIN] if agree.ndim > 1 else agree).all():
        sys.exit(f"{case.name}, window {case.window}: the result differs from that of {peer}")


def measure(case: Case, image: np.ndarray) -> Row:
    ours, result = timed(case.ours)
    times: dict[str, float] = {}
    peers = case.peers | case.unchecked
    for peer, call in peers.items():
        times[peer], theirs = timed(call, rival=min(times.values(), default=math.inf))
        if peer in case.peers:
            check_equal(case, result, theirs, peer)
    opencv = None
    if case.opencv is not None:
        opencv, theirs = timed(case.opencv)
        check_equal(case, result, theirs, "OpenCV", tolerance=1e-2)  # it may work in float32
    fastest = min(times, key=times.__getitem__)
    if times[fastest] < CLOSE * ours:
        turns = range(max(TURNS, int(TURN_SECONDS / ours)))
        pairs = [(timeit(case.ours, number=1), timeit(peers[fastest], number=1)) for _ in turns]
        ours, times[fastest] = map(min, zip(*pairs, strict=True))
    setting = f"{len(image)}², {image.dtype}" + (f", window {case.window}" if case.window else "")
    return Row(case.name, setting, ours, fastest, times[fastest], opencv)


def print_row(row: Row) -> None:
    opencv = "" if row.opencv is None else f"{row.opencv * 1e3:.2f}"
    print(
        f"| {row.name} | {row.setting} | {row.ours * 1e3:.2f} | {row.peer_name} "
        f"| {row.peer * 1e3:.2f} | {row.speedup:.1f} | {opencv} |",
        flush=True,
    )


def print_summary(rows: list[Row]) -> bool:
    """Print the speed-ups by operation and overall, and return whether the targets are met."""
    print("\n| operation | cases | times as fast: geometric mean | worst | against OpenCV |")
    print("|---|--:|--:|--:|--:|")
    groups = {row.name: [other for other in rows if other.name == row.name] for row in rows}
    for name, group in (groups | {"**all**": rows}).items():
        speedups = [row.speedup for row in group]
        limits = [row.opencv / row.ours for row in group if row.opencv]
        opencv = f"{statistics.geometric_mean(limits):.2f}" if limits else ""
        mean = statistics.geometric_mean(speedups)
        print(f"| {name} | {len(group)} | {mean:.1f} | {min(speedups):.2f} | {opencv} |")
    worst = min(rows, key=lambda row: row.speedup)
    met = mean >= TARGET_MEAN and worst.speedup >= TARGET_WORST
    print(
        f"\nGeometric mean: {mean:.1f} times as fast (target {TARGET_MEAN:.0f}). Worst case: "
        f"{worst.speedup:.2f} (target {TARGET_WORST:.2f}), {worst.name}, {worst.setting}. "
        f"Targets {'met' if met else 'missed'}."
    )
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="run only the cases whose name holds one of these")
    parser.add_argument("--size", type=int, action="append", help="default: 512 and 2048")
    parser.add_argument("--projects", action="store_true", help="the projects' functions, at 512")
    arguments = parser.parse_args()
    chosen = [
        (case, image)
        for size in arguments.size or ([512] if arguments.projects else [512, 2048])
        for image in pictures(size)
        for case in (project_cases if arguments.projects else cases)(image)
        if any(name in case.name for name in arguments.names or [""])
    ]
    if not chosen:
        parser.error(f"no case has {' or '.join(arguments.names)} in its name")
    cv2.setNumThreads(1)
    print(", ".join(f"{lib.__name__} {lib.__version__}" for lib in (np, scipy, skimage, cv2)))
    print("\n| operation | setting | ours, ms | fastest peer | ms | times as fast | OpenCV, ms |")
    print("|---|---|--:|---|--:|--:|--:|")
    rows = []
    for case, image in chosen:
        rows.append(measure(case, image))
        print_row(rows[-1])
    sys.exit(0 if arguments.projects or print_summary(rows) else 1)


if __name__ == "__main__":
    main()
