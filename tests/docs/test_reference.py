"""The one-page reference lists what the library has, with the arguments that it takes."""

import inspect
import re
from importlib import import_module

import pytest

from course_lib.materials import ROOT

TEXT = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def entries():
    """module -> {name: (arguments as written, or None; whether it has a dagger)}"""
    found, module = {}, None
    for first, second in re.findall(r"^\|([^|]*)\|([^|]*)\|", TEXT, flags=re.MULTILINE):
        module = first.strip(" `") if "`" in first else module
        for name, arguments, dagger in re.findall(r"`(\w+)(\(.*?\))?`(†?)", second):
            found.setdefault(module, {})[name] = (arguments, dagger)
    return found


@pytest.mark.parametrize("name", entries())
def test_a_module_is_listed_in_full(name):
    module, listed = import_module(f"course_lib.{name}"), entries()[name]
    functions = {n for n in module.__all__ if inspect.isfunction(getattr(module, n))}
    assert functions <= set(listed) <= set(module.__all__)
    for function, (arguments, dagger) in listed.items():
        if arguments:
            parameters = inspect.signature(getattr(module, function)).parameters
            words = [str(p.replace(annotation=p.empty)) for p in parameters.values()]
            written = ", ".join(word for word in words if not word.startswith("border="))
            assert arguments == f"({written})".replace("'", '"')
            assert bool(dagger) == ("border" in parameters), function


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", TEXT, flags=re.DOTALL))
def test_an_example_draws(code):
    *setup, last = code.strip().splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert eval(last, names).problems == []
