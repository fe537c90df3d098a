"""Solves a random problem and compares everything that the solver says with enumeration."""

import re
import time
from collections import Counter
from contextlib import nullcontext

from lgdec.errors import InputError, Interrupted
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

from .draft import LIMIT
from .haste import hastened
from .team import Team

# Bounds can creep towards each other over a wide domain, in any solver of this kind. Such a run is cut off,
# and what it found by then is still compared.
PATIENCE_SECONDS = 2


def verify(case):
    """Raises on any fault. Returns counts of what happened, to show that the problems have some bite."""
    deadline = time.process_time() + PATIENCE_SECONDS

    def poll():
        if time.process_time() > deadline:
            raise Interrupted

    try:
        problem = parse_text(case.text.encode(), "case.fzn", poll)
        with hastened(case.seed) if case.is_hastened else nullcontext():
            team = Team(problem, case, poll) if "processes" in case.settings else None
            solver = team.leader if team else Solver(problem, Settings(**case.settings), poll=poll)
            found = compare(case, problem, solver) if case.is_enumerated else cross_check(case, solver, poll)
    except InputError as error:
        assert case.may_be_refused or could_overflow(case, error), f"refused without cause: {error}"
        return Counter(refused=1)
    except Interrupted:
        return Counter(unfinished=1)
    statistics = solver.statistics()
    assert solver.checker.undecided == 0, "the checker could not decide an explanation"
    return Counter(
        solutions=found,
        unsatisfiable=int(found == 0),
        sharedNogoods=team.nogoods_sent if team else 0,
        foundSplits=int(statistics["parts"] > 0 and "lgdec_split" not in case.text),
        **{
            name: statistics.get(name) or 0
            for name in ("failures", "parts", "subSearches", "cores", "lpIterations")
        },
    )


def could_overflow(case, error):
    """Whether declared bounds are so wide that an unbounded result may seem to pass the limit."""
    items = re.sub(r"(?m)^solve.*", "", case.text)
    is_large = re.search(r"\d{10}|int_pow", items)
    return is_large and "var int:" in items and "could pass" in str(error)


def assert_bounds_hold(solver, sign, cost):
    statistics = solver.statistics()
    for name in ("rootBound", "lpBound", "objectiveBound"):
        bound = statistics.get(name)
        assert bound is None or sign * bound <= cost, f"{name} {bound} passes {sign * cost}"


def cross_check(case, solver, poll):
    """Compares the optimum with that of a very different run. `--check` vouches for each solution."""
    sign = -1 if case.goal == "maximize" else 1
    changes = {"decomposition": "off", "free_search": not case.settings["free_search"], "check": False}
    other = Solver(solver.problem, Settings(**case.settings | changes), poll=poll)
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


def compare(case, problem, solver):
    by_name = {variable.name: variable for variable in case.solutions.columns}
    declared = [by_name[variable.name] for variable in problem.variables]  # an alias is not among them
    keys = list(map(tuple, case.solutions.column(declared)))
    sign = -1 if case.goal == "maximize" else 1
    costs = dict(zip(keys, [sign * value for value in case.solutions.column(case.objective)], strict=True))
    shown = dict(zip(keys, map(tuple, case.solutions.column(case.outputs)), strict=True))

    def check_bounds():
        if costs and case.goal != "satisfy":
            assert_bounds_hold(solver, sign, min(costs.values()))

    found = []
    for values in solver.solutions():
        key = tuple(values[: len(declared)])
        assert key in costs, f"not a solution: {dict(zip(declared, key, strict=True))}"
        if case.goal == "satisfy":
            assert shown[key] not in found, f"found twice: {dict(zip(case.outputs, shown[key], strict=True))}"
            found.append(shown[key])
        else:
            assert not found or costs[key] < found[-1], f"no improvement: {sign * costs[key]}"
            found.append(costs[key])
            check_bounds()
    # Where an unbounded variable nears the limit, a better solution may lie beyond it.
    is_at_limit = found and case.goal != "satisfy" and max(map(abs, key), default=0) > LIMIT // 4
    assert solver.is_complete or (is_at_limit and solver.warnings), "the search ended incomplete"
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
