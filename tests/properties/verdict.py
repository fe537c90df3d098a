"""Solves a random problem and compares everything that the solver says with enumeration."""

import re
import time
from collections import Counter
from contextlib import nullcontext
from unittest.mock import patch

from lgdec.check import checker
from lgdec.errors import InputError
from lgdec.flatzinc.parser import parse_text
from lgdec.model.problem import Variable
from lgdec.options import Settings
from lgdec.posting import scheduling
from lgdec.solver import Solver

from .draft import LIMIT
from .haste import hastened
from .team import Team

# No problem here takes a tenth of this effort, unless the solver stalls. It stands for about two seconds.
MOST_EFFORT = {True: 2 * 10**7, False: 2 * 10**9}  # by `is_enumerated`
# For a stall in a loop that counts no effort.
MOST_SECONDS = 30


class ThriftyChecker(checker.Checker):
    """A propagator that runs on and on mostly repeats itself, and would take most of a campaign's time."""

    ALWAYS_CHECKED, LATER_STRIDE = 25, 17

    def __init__(self, *args):
        super().__init__(*args)
        self.explanations = Counter()

    def check_explanation(self, propagator, premises, conclusion):
        count = self.explanations[propagator] = self.explanations[propagator] + 1
        if count <= self.ALWAYS_CHECKED or count % self.LATER_STRIDE == 0:
            super().check_explanation(propagator, premises, conclusion)


def verify(case, is_thrifty=False):
    """Raises on any fault. Returns counts of what happened, to show that the problems have some bite."""
    counts = Counter()
    for presolve in ("on", "off"):
        case.settings["presolve"] = presolve
        with patch.object(checker, "Checker", ThriftyChecker) if is_thrifty else nullcontext():
            counts += verify_run(case)
    return counts


def verify_run(case):
    deadline = time.process_time() + MOST_SECONDS
    solvers = []

    def poll():
        assert all(each.engine.effort < MOST_EFFORT[case.is_enumerated] for each in solvers), "out of effort"
        assert time.process_time() < deadline, "out of time"

    try:
        problem = parse_text(case.text.encode(), "case.fzn", poll)
        # A machine of many tasks has no Booleans for their order, and so would try each origin in turn.
        spared = [scheduling] * (case.family == "horizon")
        with hastened(case.seed, spared) if case.is_hastened else nullcontext():
            team = Team(problem, case, poll) if "processes" in case.settings else None
            solver = team.leader if team else Solver(problem, Settings(**case.settings), poll=poll)
            solvers.append(solver)
            found = compare(case, problem, solver) if case.is_enumerated else cross_check(case, solvers, poll)
    except InputError as error:
        assert case.may_be_refused or (could_overflow(case) and "could pass" in str(error)), (
            f"refused without cause: {error}"
        )
        return Counter(refused=1)
    statistics = solver.statistics()
    assert solver.checker.undecided == 0, "the checker could not decide an explanation"
    return Counter(
        solutions=found,
        unsatisfiable=int(found == 0),
        cycles=solver.engine.cycles,
        sharedNogoods=team.nogoods_sent if team else 0,
        foundSplits=int(statistics["parts"] > 0 and "lgdec_split" not in case.text),
        **{
            name: statistics.get(name) or 0
            for name in ("failures", "parts", "subSearches", "cores", "symmetries", "lpIterations")
        },
    )


def could_overflow(case):
    """Whether declared bounds are so wide that an unbounded result may seem to pass the limit."""
    items = re.sub(r"(?m)^solve.*", "", case.text)
    is_large = re.search(r"\d{10}|int_pow", items)
    return is_large and "var int:" in items


def assert_bounds_hold(solver, sign, cost):
    statistics = solver.statistics()
    for name in ("rootBound", "lpBound", "objectiveBound"):
        bound = statistics.get(name)
        assert bound is None or sign * bound <= cost, f"{name} {bound} passes {sign * cost}"


def cross_check(case, solvers, poll):
    """Compares the optimum with that of a very different run. `--check` vouches for each solution."""
    solver = solvers[0]
    sign = -1 if case.goal == "maximize" else 1
    changes = {"decomposition": "off", "free_search": not case.settings["free_search"], "check": False}
    other = Solver(solver.problem, Settings(**case.settings | changes), poll=poll)
    solvers.append(other)
    known = [sign * value for value in case.solutions.column(case.objective)]
    for values in other.solutions():
        solver.checker.check_solution(values)
        known.append(sign * other.objective)
    found = 0
    for _ in solver.solutions():
        found += 1
        assert_bounds_hold(solver, sign, min(known, default=sign * solver.objective))
    assert solver.is_complete and other.is_complete, "the search ended incomplete"
    assert solver.objective == other.objective, (
        f"optimum {solver.objective}, but {other.objective} with {changes}"
    )
    if known:
        assert found and sign * solver.objective == min(known), "missed the solution built into the problem"
        assert_bounds_hold(solver, sign, min(known))
    return found


def counterparts(case, problem):
    """For each variable whose value the columns know: the parsed problem's variable, or a constant."""
    if case.model:
        # MiniZinc leaves the array out once it has fixed all of it, or refuted the model.
        items = next((output.items for output in problem.outputs if output.name == "x"), [])
        return dict(zip(case.outputs, items, strict=False))
    by_name = {variable.name: variable for variable in case.solutions.columns}
    return {
        by_name[x.name]: x for x in problem.variables if not by_name[x.name].is_loose
    }  # no alias is among them


def compare(case, problem, solver):
    items = counterparts(case, problem)
    declared = list(items)
    keys = list(map(tuple, case.solutions.column(declared)))
    sign = -1 if case.goal == "maximize" else 1
    costs = dict(zip(keys, [sign * value for value in case.solutions.column(case.objective)], strict=True))
    shown = dict(zip(keys, map(tuple, case.solutions.column(case.outputs)), strict=True))

    def check_bounds():
        if costs and case.goal != "satisfy":
            assert_bounds_hold(solver, sign, min(costs.values()))

    found = []
    is_loose = bool(case.model) or getattr(case.objective, "is_loose", False)
    for values in solver.solutions():
        key = tuple([values[x.index] if isinstance(x, Variable) else x for x in items.values()])
        assert key in costs, f"not a solution: {dict(zip(declared, key, strict=True))}"
        if case.goal == "satisfy":
            assert shown[key] not in found, f"found twice: {dict(zip(case.outputs, shown[key], strict=True))}"
            found.append(shown[key])
        else:
            cost = sign * solver.objective
            assert cost == costs[key] or (cost > costs[key] and is_loose), f"wrong objective {sign * cost}"
            assert not found or cost < found[-1], f"no improvement: {sign * cost}"
            found.append(cost)
            check_bounds()
    # Where an unbounded variable nears the limit, a better solution may lie beyond it.
    is_at_limit = found and case.goal != "satisfy" and max(map(abs, values), default=0) > LIMIT // 4
    has_warned = any("has no bounds" in warning for warning in solver.warnings)
    assert solver.is_complete or (has_warned and (is_at_limit or could_overflow(case))), "it ended incomplete"
    check_bounds()
    if case.goal == "satisfy":
        missed = set(shown.values()) - set(found)
        assert not missed, f"missed solutions, such as {dict(zip(case.outputs, min(missed), strict=True))}"
    elif costs:
        assert found, "called unsatisfiable"
        assert found[-1] == min(costs.values()), (
            f"optimum {sign * found[-1]}, not {sign * min(costs.values())}"
        )
    return len(found)
