"""0.1.0's way to finite domains, kept for programs that use it. `presolve.bounds` does the work."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.model.intset import IntSet
from lgdec.model.model import Model
from lgdec.model.problem import Problem, Variable
from lgdec.options import Settings
from lgdec.presolve.bounds import ENDLESS, capped_power
from lgdec.presolve.clamping import Cut
from lgdec.presolve.pipeline import presolve

__all__ = ["ENDLESS", "Ranges", "capped_power", "model_of_domains"]


class Ranges:
    """`domains` fit the engine. `clamped` lists the variables that had to be cut off at its limit."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self._model = presolve(problem, Settings(presolve="off"), poll)
        self.source, self.constraints = problem.source, problem.constraints
        self.domains = self._model.domains
        self.clamped = [variable for variable, _ in self._model.clamped]

    def likely_size(self) -> int:
        return Cut(self._model).likely_size()


def model_of_domains(domains: list[IntSet], poll: Callable[[], None]) -> Model:
    problem = Problem("")
    problem.variables += [Variable(index, f"v{index}", domain, False) for index, domain in enumerate(domains)]
    return Model(problem, poll)
