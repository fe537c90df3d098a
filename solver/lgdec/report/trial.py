"""Runs the solver to learn the best solution and the split to report on."""

from __future__ import annotations

from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from lgdec.decomposition.subsearches import SubSearches
from lgdec.decomposition.trials import best_split
from lgdec.discovery.candidates import find_candidates
from lgdec.engine.engine import IntView
from lgdec.engine.learning import propagate_root
from lgdec.errors import InputError, Interrupted, Unsatisfiable
from lgdec.lp.searching import Searching
from lgdec.model.model import Model
from lgdec.model.problem import Problem
from lgdec.model.split import Split
from lgdec.options import Settings
from lgdec.presolve.pipeline import presolve
from lgdec.solver import Solver

# The effort for trying all the candidates, where the run ended before it had adopted one.
TRIAL_BUDGET = AUDITION_BUDGET = 2 * 10**7
# The effort for the linear relaxation and its cuts: about two seconds.
RELAXATION_BUDGET = 2 * 10**8
HOW_TO_SPLIT = "You can give one with lgdec_split: see docs/tutorial.md."


class Trial(NamedTuple):
    values: list[int] | None  # of the best solution
    objective: int | None
    is_optimal: bool
    adopted: Split | None
    model: Model | None = None


def run_trial(problem: Problem, settings: Settings, seconds: float) -> Trial:
    """Raises `Unsatisfiable` if there is no solution. Loading does not count against `seconds`."""
    deadline = float("inf")

    def poll() -> None:
        if perf_counter() > deadline:
            raise Interrupted

    # A rule that drops solutions would hide the very terms that the report is about.
    model = presolve(problem, settings, poll, keeps_solutions=True)
    if not problem.states_split:
        # The relaxation would often finish the run before it had looked for a split.
        settings = Settings(**vars(settings) | {"lp": "off"})
    solver = Solver(problem, settings, poll, model=model)
    # MiniZinc turns a model that it finds inconsistent into a satisfaction problem.
    if problem.goal == "satisfy" and not solver.is_complete:
        raise InputError(
            "The model has no objective to split: it needs `solve minimize` or `solve maximize`."
        )
    deadline = perf_counter() + seconds
    best = None
    with suppress(Interrupted):
        for values in solver.solutions():
            best = values
    deadline = float("inf")  # the model keeps this poll, and the report reads it again
    if best is None and solver.is_complete:
        raise Unsatisfiable
    top = solver.decomposition.top if solver.decomposition else None
    return Trial(best, solver.objective, solver.is_complete, top.split if top else None, model)


class Root:
    """A new solver that stays at the root. `cost` is minimised."""

    def __init__(self, problem: Problem, model: Model | None = None) -> None:
        self.solver = Solver(problem, Settings(), model=model)
        if self.solver.search is None or self.solver.search.cost is None:
            raise Unsatisfiable
        self.search = self.solver.search
        self.cost: IntView = self.solver.search.cost
        self.engine = self.solver.engine
        self.view = self.solver.loader.view
        self.sign = -1 if problem.goal == "maximize" else 1

    def relaxed_bound(self) -> int | None:
        return Searching(self.search, self.solver.loader, lambda line: None).bound_within(RELAXATION_BUDGET)

    def rule_out_worse(self, trial: Trial) -> None:
        if trial.objective is not None:
            self.engine.require_at_most(self.cost, self.sign * trial.objective)
            propagate_root(self.engine)


def find_split(problem: Problem, trial: Trial) -> Split:
    """For a model that gives none."""
    if trial.adopted is not None:
        return trial.adopted
    capped, plain = Root(problem, trial.model), Root(problem, trial.model)
    if trial.objective == plain.sign * plain.engine.lower(plain.cost):
        raise InputError("The model needs no split: propagation alone gives the best possible bound.")
    candidates = find_candidates(plain.solver.model, plain.engine.poll)
    if not candidates:
        raise InputError(
            f"Found no split: the objective is not a sum of terms that fall into small groups. {HOW_TO_SPLIT}"
        )
    # As in a real run first. But a small model may have no gap left to close once its optimum is known.
    capped.rule_out_worse(trial)
    for root in capped, plain:
        engine, budget = root.engine, TRIAL_BUDGET // len(candidates)
        if split := best_split(
            engine, candidates, root.cost, root.view, SubSearches(engine), budget, lambda _: None
        ):
            return split
    raise InputError(
        f"Found no split that tightens the bound enough, of {len(candidates)} tried. {HOW_TO_SPLIT}"
    )
