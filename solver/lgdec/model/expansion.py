"""Expands a variable through the linear equations that define it, down to *leaves*, which have none.

Every equation used is in the model, so an expansion holds in each of the model's solutions.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush
from math import gcd

from lgdec.model.constraints import ALWAYS, EQUAL, NormalConstraint, Row
from lgdec.model.linear import Terms
from lgdec.model.model import Model
from lgdec.model.normalising import as_model
from lgdec.model.problem import Problem, Variable

# Weights multiply along a chain of equations. A variable whose own would pass this is a leaf.
LARGEST_WEIGHT = 2**200


class Expression:
    """`(sum(terms) + constant) / divisor`, with a positive divisor."""

    def __init__(self, terms: Terms, constant: int = 0, divisor: int = 1) -> None:
        self.terms = terms
        self.constant = constant
        self.divisor = divisor

    def times(self, factor: int) -> Expression:
        terms = {leaf: factor * weight for leaf, weight in self.terms.items()}
        return Expression(terms, factor * self.constant, self.divisor)


class Expander:
    """Each variable keeps the definition that it got first, so all expansions end in the same leaves."""

    def __init__(self, problem: Problem | Model, poll: Callable[[], None]) -> None:
        self.model = model = as_model(problem, poll)
        self.poll = poll
        self.equations: dict[Variable, list[Row]] = {}
        # What `defines_var` says, whether linear or not.
        self.definers: dict[Variable, NormalConstraint] = {}
        self.used: set[NormalConstraint] = set()
        self._forms: dict[Row, tuple[Terms, int]] = {}
        self._definitions: dict[Variable, Expression] = {}
        # A variable ranks above all in its definition.
        self._ranks: dict[Variable, int] = {}
        self._growth: dict[Variable, int] = {}  # at least any number in its expansion
        for number, constraint in enumerate(model.constraints):
            if number % 256 == 0:
                poll()
            if constraint.defines is not None:
                self.definers.setdefault(model.root(constraint.defines), constraint)
            if is_equation(constraint):
                for variable in model.scope(constraint):
                    self.equations.setdefault(variable, []).append(constraint)

    def expand(self, item: Variable | int) -> Expression:
        return self.expand_sum(Expression(*self.model.linear([(item, 1)])))

    def expand_sum(
        self, start: Expression, may_open: Callable[[Variable, int], bool] = lambda *_: True
    ) -> Expression:
        """`may_open` gets a variable and its weight, and says whether to replace it by its definition."""
        self._define_below(list(start.terms))
        result = start.times(1)
        waiting = sorted((-self._ranks[variable], variable) for variable in result.terms)
        while waiting:
            _, variable = heappop(waiting)
            definition = self._definitions.get(variable)
            if definition is None or not may_open(variable, result.terms[variable]):
                continue
            self.poll()
            widening = definition.divisor // gcd(definition.divisor, result.terms[variable])
            if widening > 1:
                result = result.times(widening)
                result.divisor *= widening
            factor = result.terms.pop(variable) // definition.divisor
            result.constant += factor * definition.constant
            for other, weight in definition.terms.items():
                if other not in result.terms:
                    heappush(waiting, (-self._ranks[other], other))
                result.terms[other] = result.terms.get(other, 0) + factor * weight
        result.terms = {leaf: weight for leaf, weight in result.terms.items() if weight}
        return result

    def keeps_bound(self, variable: Variable, weight: int) -> bool:
        """Whether the definition alone bounds `weight * variable` from below as well as its domain does.

        A stock that must not be negative is a case where it does not.
        """
        definition = self._definitions[variable]
        if definition.divisor != 1:
            return False
        sign, bounds = (1 if weight > 0 else -1), self.model.bounds
        ends = (own * bounds(x)[own * sign < 0] for x, own in definition.terms.items())
        return sign * (sum(ends) + definition.constant) >= sign * bounds(variable)[sign < 0]

    def _define_below(self, roots: list[Variable]) -> None:
        """Depth first, without recursion: a chain of partial sums can be long."""
        path: set[Variable] = set()
        is_top = len(roots) == 1
        stack = roots[::-1]
        while stack:
            variable = stack[-1]
            if variable in self._ranks:
                stack.pop()
            elif variable in path:
                path.remove(stack.pop())
                self._rank(variable)
            else:
                self.poll()
                definition = self._choose_definition(variable, path, is_top and not path)
                path.add(variable)
                if definition is not None:
                    self._definitions[variable] = definition
                    stack += definition.terms

    def _rank(self, variable: Variable) -> None:
        self._ranks[variable] = len(self._ranks)
        if definition := self._definitions.get(variable):
            growth = sum(abs(weight) * self._growth.get(x, 1) for x, weight in definition.terms.items())
            if growth * definition.divisor > LARGEST_WEIGHT:
                del self._definitions[variable]
            else:
                self._growth[variable] = growth * definition.divisor

    def _choose_definition(self, variable: Variable, path: set[Variable], is_top: bool) -> Expression | None:
        definer = self.definers.get(variable)
        if definer is not None and not is_equation(definer):
            return None
        reach = self._reach(variable, 1)
        equations = self.equations.get(variable, [])
        for equation in sorted(equations, key=lambda item: (item is not definer, item.defines is not None)):
            is_doubtful = equation is not definer and (equation.defines is not None or reach <= 1)
            if equation in self.used or (is_doubtful and not is_top):
                continue
            if equation not in self._forms:
                self._forms[equation] = row_form(self.model, equation)
            terms, value = self._forms[equation]
            own = terms.get(variable, 0)
            others = ((other, weight) for other, weight in terms.items() if other is not variable)
            is_apt = equation is definer or is_top or len(terms) == 2
            if own == 0 or not (is_apt or all(abs(own) * reach > self._reach(*other) for other in others)):
                continue
            if path.isdisjoint(terms):
                self.used.add(equation)
                rest = {other: weight for other, weight in terms.items() if other is not variable}
                return Expression(rest, -value, abs(own)).times(-1 if own > 0 else 1)
        return None

    def _reach(self, variable: Variable, weight: int) -> int:
        domain = self.model.domains[variable.index]
        return abs(weight) * (domain.high - domain.low)


def is_equation(constraint: NormalConstraint) -> bool:
    return isinstance(constraint, Row) and constraint.relation == EQUAL and constraint.control == ALWAYS


def row_form(model: Model, row: Row) -> tuple[Terms, int]:
    """The terms and the right side, over open roots."""
    terms, constant = model.linear(zip(row.variables, row.coefficients, strict=True))
    return terms, row.bound - constant


def reach(variable: Variable, weight: int) -> int:
    """How far a term can move within the stated domain."""
    return abs(weight) * (variable.domain.high - variable.domain.low)


def is_flag(variable: Variable) -> bool:
    return reach(variable, 1) <= 1
