"""Every method's answer for one event."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

from hypodesk.catalog.solutions import Solution
from hypodesk.location.problem import Problem
from hypodesk.location.settings import METHODS
from hypodesk.location.solve import finish, solve
from hypodesk.messages import HypodeskError, Message


class MethodAnswer(NamedTuple):
    """A solution, or else why the method gave none."""

    method: str
    solution: Solution | None
    failure: Message | None


def compare_methods(problem: Problem) -> Generator[MethodAnswer, None, tuple[MethodAnswer, ...]]:
    """Locate by each method in turn, with the other settings unchanged."""
    answers = []
    for method in METHODS:
        if method == "published" and problem.model.half_space_vp is None:
            continue
        try:
            location = finish(
                solve(problem.changed(settings=replace(problem.settings, method=method)))
            )
            answers.append(MethodAnswer(method, location.solution, None))
        except HypodeskError as error:
            answers.append(MethodAnswer(method, None, error.message))
        yield answers[-1]
    return tuple(answers)
