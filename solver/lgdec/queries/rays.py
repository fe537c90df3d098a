"""Proves an objective unbounded: by a solution x and a ray d, such that `x + t * d` is one for all large t.

The Booleans keep their values, and each constraint the case that x is in. What is left are linear conditions
on d. They suffice but are not necessary, so failing to find a ray proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lgdec.errors import InputError
from lgdec.model.constraints import ALWAYS, AT_MOST, EQUAL, Global, Row
from lgdec.model.intset import INFINITY, IntSet, interval
from lgdec.model.normalising import normalise
from lgdec.model.problem import Constraint, Problem, Variable
from lgdec.options import Settings
from lgdec.queries.budget import BudgetSpent, is_satisfiable

# Limits on the search for one ray, so that a bounded problem loses little to it. Not tuned.
LONGEST_STEP = 2**30
EFFORT = 5 * 10**6


class Rays:
    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.poll = poll
        self.steps: dict[Variable, Variable] = {}  # d, for the variables that can move without end
        for x in problem.variables:
            if (domain := directions(x.domain)).size() > 1:
                self.steps[x] = Variable(len(self.steps), x.name, domain, False)
        self.constraints: list | None = None  # those on such variables
        self.conditions = Problem(problem.source)
        self.values: list[int] = []

    def start_at(self, values: list[int]) -> bool:
        """Whether an improving ray was found from this solution."""
        problem = self.problem
        if problem.objective not in self.steps:
            return False
        if self.constraints is None:
            model = normalise(problem, self.poll)
            self.constraints = [
                c for c in model.constraints if not self.steps.keys().isdisjoint(model.scope(c))
            ]
        self.values, self.conditions = values, Problem(problem.source)
        self.conditions.variables = list(self.steps.values())
        self.require("le", [(-1 if problem.goal == "maximize" else 1, problem.objective)], -1)
        for constraint in self.constraints:
            self.poll()
            if isinstance(constraint, Row):
                self.follow_row(constraint)
            else:
                self.follow_global(constraint)
        try:
            return bool(is_satisfiable(self.conditions, Settings(), self.poll, EFFORT))
        except (BudgetSpent, InputError):  # the latter for numbers past the engine's limit
            return False

    def value(self, item: Any) -> int:
        return self.values[item.index] if isinstance(item, Variable) else item

    def require(self, relation: str, terms: list[tuple[int, Any]], bound: int = 0) -> None:
        """Of the steps of these items. A step that is not in `steps` is zero."""
        moving = [(weight, self.steps[x]) for weight, x in terms if x in self.steps]
        args = [weight for weight, _ in moving], [step for _, step in moving], bound
        self.conditions.constraints.append(Constraint(f"int_lin_{relation}", args, 0))

    def freeze(self, *items: Any) -> None:
        for x in items:
            self.require("eq", [(1, x)])

    def follow_row(self, row: Row) -> None:
        control = row.control
        holds = control == ALWAYS if control < 0 else self.values[control >> 1] != control & 1
        terms = list(zip(row.coefficients, row.variables, strict=True))
        if not holds and not row.is_reified:
            return
        if row.relation == AT_MOST:
            self.require("le", terms if holds else [(-weight, x) for weight, x in terms])
        elif holds == (row.relation == EQUAL):
            self.require("eq", terms)
        # Two sums that differ at x are equal at one t at most.

    def follow_global(self, constraint: Global) -> None:
        value, require = self.value, self.require
        match (constraint.name, *constraint.args):
            case ("fzn_all_different_int", _):
                pass
            case ("array_int_maximum" | "array_int_minimum" as name, result, xs):
                sign = 1 if name.endswith("maximum") else -1
                attaining = [x for x in xs if value(x) == value(result)]
                require("eq", [(1, result), (-1, max(attaining, key=self.steps.__contains__))])
                for x in xs:
                    require("le", [(sign, x), (-sign, result)])
            case ("array_var_int_element", index, xs, result):
                self.freeze(index)
                require("eq", [(1, result), (-1, xs[value(index) - 1])])
            case ("int_abs", x, result):
                can_rise = x in self.steps and self.steps[x].domain.high > 0
                sign = 1 if value(x) > 0 or (value(x) == 0 and can_rise) else -1
                require("le", [(-sign, x)])
                require("eq", [(sign, x), (-1, result)])
            case ("int_times", x, y, result):
                moving, frozen = (x, y) if x in self.steps else (y, x)
                self.freeze(frozen)
                require("eq", [(value(frozen), moving), (-1, result)])
            case ("int_div" | "int_mod" as name, x, divisor, result):
                # The remainder stays as it is if x moves away from zero by multiples of the divisor.
                self.freeze(divisor)
                require("le", [((value(x) < 0) - (value(x) > 0), x)])
                if name == "int_div":
                    require("eq", [(value(divisor), result), (-1, x)])
                else:
                    self.freeze(result)
                    if x in self.steps:
                        self.conditions.constraints.append(
                            Constraint("int_mod", (self.steps[x], value(divisor), 0), 0)
                        )
            case ("set_in" | "set_in_reif" | "set_in_imp", x, IntSet() as members, *_) if x in self.steps:
                allowed = directions(members if value(x) in members else members.complement())
                self.conditions.constraints.append(Constraint("set_in", (self.steps[x], allowed), 0))
            case _:
                self.freeze(*constraint.variables)


def directions(domain: IntSet) -> IntSet:
    """The steps that end up inside the domain."""
    return interval(-LONGEST_STEP * (domain.low <= -INFINITY), LONGEST_STEP * (domain.high >= INFINITY))
