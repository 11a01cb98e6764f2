"""What all exercises share, the result of marking one, and a sheet of them."""

import abc
import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from course_lib.homework import feedback
from course_lib.homework.diagnosis import Diagnosis
from course_lib.homework.draw import normalise_id
from course_lib.homework.feedback import Block, Card, Say

#: The seed of `Homework.check`. It is no number, so a teacher's seed always gives other inputs.
PRACTICE_SEED = "practice"

Seed = int | str

_LOOKS = {
    "correct": ("✓ Correct", feedback.GREEN),
    "partial": ("◐ Partly right", feedback.AMBER),
    "wrong": ("✗ Not right yet", feedback.RED),
    "not started": ("○ Not started", feedback.GREY),
}


@dataclasses.dataclass(frozen=True)
class Result:
    """The marks for one answer, and the reasons."""

    exercise_id: str
    status: str  # "correct", "partial", "wrong" or "not started"
    points: float
    max_points: int
    diagnoses: tuple[Diagnosis, ...]
    card: Card

    @property
    def html(self) -> str:
        return self.card.html()

    @property
    def text(self) -> str:
        return self.card.text()


@dataclasses.dataclass(frozen=True, kw_only=True)
class Exercise(abc.ABC):
    """`id` names the variable or function that holds the answer. Once released, it is permanent."""

    id: str
    title: str
    points: int
    hints: Sequence[str]  # from a nudge to nearly the method

    @property
    def personal(self) -> bool:
        """Whether its numbers come from the student's id."""
        return False

    def numbers(self, student_id: object) -> dict[str, Any]:
        """What `Homework.given` shows."""
        return {}

    def request(self, seed: Seed, student_id: object = "") -> dict[str, Any]:
        """What `observe` needs, as plain data. It holds no seed and nothing that is expected."""
        return {"cases": None, "guard": None}

    def mark(self, observation: Any, seed: Seed, student_id: object = "") -> Result:
        """Marks a record from `observe`. Raises `MalformedData` if it is not one."""
        with np.errstate(all="ignore"):  # an answer may hold NaN, infinity or huge values
            return self._mark(observation, seed, normalise_id(student_id))

    def lost(self, reason: str) -> Result:
        """No points, for an answer that could not be tried."""
        return self._result(0, [Say(reason)])

    @abc.abstractmethod
    def _mark(self, observation: Any, seed: Seed, student_id: str) -> Result: ...

    def _not_started(self, advice: str) -> Result:
        return self._result(0, [Say(advice)], status="not started")

    def _missing(self) -> Result:
        return self._not_started(
            f"Nothing is called `{self.id}` yet. Keep that name for the answer."
        )

    def _result(
        self,
        share: float,
        blocks: Sequence[Block],
        diagnoses: Sequence[Diagnosis] = (),
        status: str = "",
    ) -> Result:
        points = math.floor(100 * self.points * share + 1e-9) / 100
        status = status or ("correct" if share == 1 else "partial" if points else "wrong")
        headline, colour = _LOOKS[status]
        detail = f"`{self.id}` · {points:g} of {self.points} point{'s' * (self.points != 1)}"
        named = [Say(diagnosis.advice, f"{diagnosis.title}.") for diagnosis in diagnoses]
        card = Card(headline, detail, colour, [*named, *blocks])
        return Result(self.id, status, points, self.points, tuple(diagnoses), card)


@dataclasses.dataclass(frozen=True)
class Sheet:
    """The exercises of one lesson, in order."""

    name: str
    title: str
    exercises: tuple[Exercise, ...]

    @property
    def points(self) -> int:
        return sum(exercise.points for exercise in self.exercises)

    def __getitem__(self, exercise_id: str) -> Exercise:
        for exercise in self.exercises:
            if isinstance(exercise_id, str) and exercise.id == exercise_id:
                return exercise
        given = repr(exercise_id) if isinstance(exercise_id, str) else "that is not named in quotes"
        ids = ", ".join(repr(exercise.id) for exercise in self.exercises)
        raise ValueError(f"{self.name} has no exercise {given}. Its exercises are {ids}.")
