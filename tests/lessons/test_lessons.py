"""Each lesson runs from a clean kernel, its widgets survive any setting, and it has its parts."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from course_lib.materials import LESSONS, ROOT

WIDGET = "application/vnd.jupyter.widget-view+json"

GUARD = """
def _guard():
    import sys, warnings

    def refuse(event, arguments):
        if event in ("socket.connect", "socket.getaddrinfo"):
            raise RuntimeError(f"A lesson must not use the network: {event}")

    sys.addaudithook(refuse)
    warnings.simplefilter("default")

_guard()
"""

DRIVE = f"""
import sys as _sys
_sys.path.insert(0, {str(ROOT)!r})
from tests.lessons.driver import drive_all as _drive_all
print(*_drive_all(), sep="\\n", end="")
"""


def read(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", LESSONS)
def test_runs_cleanly_and_every_control_works(name, tmp_path):
    notebook = read(name)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(GUARD))
    notebook.cells.append(nbformat.v4.new_code_cell(DRIVE))
    folder = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(notebook, timeout=900, resources=folder, store_widget_state=False).execute()

    assert "".join(output.text for output in notebook.cells[-1].outputs) == ""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output for output in outputs if "data" in output]
    widgets = [output for output in shown if WIDGET in output.data]
    assert len(widgets) >= 3
    assert all("image/png" in output.data for output in widgets)
    for output in shown:
        if "image/png" in output.data:
            assert output.metadata["image/png"]["alt"]
        elif "text/html" not in output.data:
            assert not re.search(r" at 0x|np\.\w+\d+\(", output.data["text/plain"]), "a raw repr"
    assert list(tmp_path.iterdir()) == [], "the lesson left files behind"


@pytest.mark.parametrize("name", LESSONS)
def test_is_stored_clean_and_has_every_part(name):
    notebook = read(name)
    nbformat.validate(notebook)
    assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert notebook.cells[0].metadata.slideshow.slide_type == "slide"

    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert prose.startswith(f"# {name[:2]} · ")
    following = LESSONS[LESSONS.index(name) + 1 :][:1]
    for part in (
        "**After this lesson you can**",
        "**Time:**",
        "**Predict",
        "<details>",
        "## Key points",
        "## The same in other libraries",
        "em português",
        f"](../exercises/{name}.ipynb)",
        *(f"]({lesson}.ipynb)" for lesson in following),
    ):
        assert part in prose
