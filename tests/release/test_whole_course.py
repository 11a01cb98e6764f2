"""What holds across the course rather than in any one part."""

import ast
import inspect
import sys

import pytest

from course_lib import (
    adaptive,
    convolution,
    gradients,
    morphology,
    nonlinear,
    sharpening,
    smoothing,
)
from course_lib.homework import sheets
from course_lib.materials import LESSONS, ROOT
from course_lib.widgets.working import explainers
from tests.homework.support import sample_answers

PACKAGE = ROOT / "course_lib"
UPPER = {"widgets", "homework", "grading", "export", "launch", "cli"}


def imports(path):
    """The library, or the part of course_lib, that each import in the file comes from."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                yield (prefix + alias.name).removeprefix("course_lib.").split(".")[0]


@pytest.mark.parametrize(
    ("part", "allowed"), [("widgets", set()), ("homework", set()), ("grading", {"homework"})]
)
def test_imports_run_one_way(part, allowed):
    used = {name for path in (PACKAGE / part).rglob("*.py") for name in imports(path)}
    assert used & UPPER == {part} | allowed


def test_the_algorithms_import_numpy_and_one_another():
    files = [*PACKAGE.glob("[a-z]*.py"), *PACKAGE.glob("neighbourhood/*.py")]
    ours = {path.stem for path in PACKAGE.iterdir()} - UPPER
    for path in files:
        reads_files = {"PIL", "skimage"} if path.stem in ("images", "samples") else set()
        allowed = ours | sys.stdlib_module_names | {"numpy"} | reads_files
        assert set(imports(path)) <= allowed, path.name


def test_the_inspector_explains_every_neighbourhood_filter():
    modules = (convolution, smoothing, gradients, sharpening, nonlinear, adaptive, morphology)
    functions = [getattr(module, name) for module in modules for name in module.__all__]
    filters = {
        function
        for function in filter(inspect.isfunction, functions)
        if {"border", "outside", "hit"} & set(inspect.signature(function).parameters)
    }
    assert filters == set(explainers())


def test_every_lesson_has_a_sheet_with_enough_to_do_and_to_learn_from():
    assert tuple(sheets.names()) == LESSONS
    assert sum(len(sheets.load(name).exercises) for name in LESSONS) >= 50
    # The tests of the sheets show that each of these wrong answers draws its diagnoses.
    wrong = [pairs for name in LESSONS for pairs in sample_answers(name).WRONG.values()]
    assert len({word for pairs in wrong for ids, _ in pairs for word in ids.split()}) >= 25
