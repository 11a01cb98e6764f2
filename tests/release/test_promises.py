"""Programs, command lines and filled-in sheets from every release still fit."""

import json
from pathlib import Path

import pytest

from tests.release import record


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_bytes())


def test_calls_still_work(released):
    now = record.names()
    for name, before in released["names"].items():
        positional = [argument for argument in before if not argument.startswith("*")]
        assert now[name][: len(positional)] == positional, name
        assert set(before) <= set(now[name]), name
        assert all("=" in new or "**" in new for new in set(now[name]) - set(before)), name


def test_options_still_exist(released):
    now = record.options()
    for command, before in released["options"].items():
        assert set(before) <= set(now[command]), command


def test_exercises_keep_their_ids_points_and_numbers(released):
    assert released["exercises"].items() <= record.exercises().items()
