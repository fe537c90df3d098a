"""0.1.0's step before loading a split, kept for programs that use it. `presolve.unused` does the work."""

from __future__ import annotations

from lgdec.model.intset import IntSet
from lgdec.model.problem import Problem, Variable
from lgdec.presolve.pipeline import mentioned


class UnusedSums:
    """Takes nothing out: a split may expand through any equation that the loader is given."""

    def __init__(self, problem: Problem, domains: list[IntSet]) -> None:
        self.constraints = problem.constraints
        self.definitions: list = []

    def complete(self, values: list[int]) -> None:
        """All the values are there already."""


def annotated_variables(items: list | tuple) -> list[Variable]:
    return mentioned(items, ())
