"""Matches the terms that a split names with the total that they are said to make up."""

from __future__ import annotations

from math import lcm

from lgdec.model.constraints import ALWAYS, EQUAL, UNEQUAL, Global, Row
from lgdec.model.expansion import Expander, Expression, row_form
from lgdec.model.linear import Terms
from lgdec.model.problem import Variable, variables_in

RESULT_FIRST = ("array_int_maximum", "array_int_minimum")
# A variable in more rows than this is a decision, not a bound on a cost.
MOST_ROWS = 10000


def ratio(one: Terms, other: Terms) -> tuple[int, int] | None:
    """(p, q) with `one = other * p / q` and q positive, if there is such a factor other than zero."""
    if not one or one.keys() != other.keys():
        return None
    first = next(iter(one))
    above, below = one[first], other[first]
    if any(weight * below != other[x] * above for x, weight in one.items()):
        return None
    return (above, below) if below > 0 else (-above, -below)


def added(sums: list[Terms]) -> Terms:
    total: Terms = {}
    for terms in sums:
        for leaf, weight in terms.items():
            total[leaf] = total.get(leaf, 0) + weight
    return {leaf: weight for leaf, weight in total.items() if weight}


def exact_shares(total: Expression, terms: list[Expression]) -> list[Terms] | None:
    """The terms in the units of the total, if one factor turns their sum into it and leaves them whole."""
    divisor = lcm(*(term.divisor for term in terms))
    shares = [term.times(divisor // term.divisor).terms for term in terms]
    factor = ratio(total.terms, added(shares))
    if factor is None or any(weight * factor[0] % factor[1] for share in shares for weight in share.values()):
        return None
    return [{leaf: weight * factor[0] // factor[1] for leaf, weight in share.items()} for share in shares]


def refined(total: Expression, terms: list[Expression]) -> Expression:
    """The total over a larger divisor, if the terms make it up only in fractions of its units."""
    divisor = lcm(*(term.divisor for term in terms))
    factor = ratio(total.terms, added([term.times(divisor // term.divisor).terms for term in terms]))
    if factor is None or exact_shares(total, terms):
        return total
    finer = total.times(factor[1])
    finer.divisor *= factor[1]
    return finer


class Matcher:
    def __init__(self, expander: Expander) -> None:
        self.expander = expander
        self.model = expander.model
        self._rows: dict[Variable, list[Row]] | None = None

    def floors(self, leaf: Variable, sign: int, known: set[Variable]) -> list[Expression]:
        """What single rows prove `sign * leaf` to be at least, in terms of known leaves alone."""
        if self._rows is None:
            self._rows = {}
            for row in self.model.rows:
                if row.control == ALWAYS and row.relation != UNEQUAL and row not in self.expander.used:
                    for variable in self.model.scope(row):
                        self._rows.setdefault(variable, []).append(row)
        found = []
        for row in self._rows.get(leaf, [])[:MOST_ROWS]:
            if len(row.variables) > 4 * len(known) + 4:
                continue
            terms, value = row_form(self.model, row)
            whole = self.expander.expand_sum(Expression(terms, -value))
            own = sign * whole.terms.pop(leaf, 0)
            if (own < 0 or (own and row.relation == EQUAL)) and whole.terms and known.issuperset(whole.terms):
                found.append(Expression(whole.terms, whole.constant, abs(own)).times(1 if own < 0 else -1))
        return found

    def lowered(self, total: Expression, terms: list[Expression]) -> Expression:
        """At most the total: a leaf that no term has gives way to a row that bounds it by their leaves."""
        known = {leaf for term in terms for leaf in term.terms}
        result = total.times(1)
        for leaf in [leaf for leaf in total.terms if leaf not in known]:
            floors = self.floors(leaf, 1 if total.terms[leaf] > 0 else -1, known)
            if not floors:
                return total
            floor = max(floors, key=lambda each: len(each.terms))
            weight = abs(result.terms.pop(leaf))
            if floor.divisor > 1:
                result = result.times(floor.divisor)
                result.divisor *= floor.divisor
            result.constant += weight * floor.constant
            for other, own in floor.terms.items():
                result.terms[other] = result.terms.get(other, 0) + weight * own
        return Expression(added([result.terms]), result.constant, result.divisor)

    def arguments(self, result: Variable) -> dict[Variable, int] | None:
        """Those of the maximum or minimum that a root is a view of, through any chain of such; else None.

        Each comes with a number that is positive if the root rises with it.
        """
        extremes: dict[Variable, list[Global]] = {}
        for each in self.model.globals:
            if each.name in RESULT_FIRST and isinstance(each.args[0], Variable):
                extremes.setdefault(self.model.root(each.args[0]), []).append(each)
        if result not in extremes:
            return None
        found: dict[Variable, int] = {}
        waiting = [(result, 1)]
        for root, sign in waiting:
            for extreme in extremes.pop(root, ()):
                own = sign * self._direction(extreme.args[0])
                for x in variables_in(extreme.args[1]):
                    found.setdefault(x, own)
                    waiting.append((self.model.root(x), own * self._direction(x)))
        return found

    def _direction(self, variable: Variable) -> int:
        return 1 if self.model.resolve(variable.index)[1] > 0 else -1
