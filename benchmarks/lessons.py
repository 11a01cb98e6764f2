"""Time Run All of each lesson in real JupyterLab, from a new kernel to the last widget drawn.

python -m benchmarks.lessons [LESSON ...]
"""

import sys
import time
from importlib import import_module
from statistics import median

from course_lib.materials import LESSONS

RUNS = 3


def main(lessons: list[str]) -> None:
    print("| lesson | widgets | Run All, median seconds |\n|---|--:|--:|")
    with import_module("tests.browser.lab").open_lab() as lab:
        for lesson in (name for name in LESSONS if not lessons or name in lessons):
            seconds = []
            for _ in range(RUNS):
                lab.open(f"notebooks/{lesson}.ipynb")
                start = time.perf_counter()
                lab.run_all()
                seconds.append(time.perf_counter() - start)
                if lab.problems():
                    sys.exit("\n".join(lab.problems()))
            widgets = lab.notebook.locator(".pbp-live").count()
            print(f"| {lesson} | {widgets} | {median(seconds):.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
