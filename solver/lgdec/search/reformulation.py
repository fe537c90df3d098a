"""Core-guided search on integer sums (Gange, Berg, Demirović and Stuckey 2020).

It assumes each term of the cost at its lower bound. A *core* is a set of these assumptions that cannot all
hold, so the sum of its terms is at least one higher. That sum becomes a term of its own.

Invariant: `divisor * cost = sum(weight * term) + constant`, with each sum's variable equal to its sum. Only
`sum <= variable` is posted, which loses nothing: every solution extends to one in which the two are equal.
"""

from __future__ import annotations

from collections.abc import Callable

from lgdec.engine.engine import IntView
from lgdec.engine.learning import propagate_root
from lgdec.model.expansion import Expander, Expression
from lgdec.model.model import Model
from lgdec.model.problem import Variable
from lgdec.posting.sums import post_at_most
from lgdec.search.branching import Brancher
from lgdec.search.costs import is_modest, lowest, new_sum
from lgdec.search.retirement import retire
from lgdec.search.shared import Assumption, Shared
from lgdec.search.tree import Outcome

# Conflicts for one call: the first, and the growth after each call that settled nothing.
FIRST_CONFLICTS, GROWTH = 100, 1.3
# Conflicts for a try at raising one term's bound, and at doing without one member of a core.
EXHAUSTING_CONFLICTS, MINIMISING_CONFLICTS = 50, 5
# Larger cores are only trimmed, not minimised member by member.
LARGEST_MINIMISED = 12
# What the bookkeeping for one term in one call costs, by profile.
TERM_EFFORT = 40


class Term:
    __slots__ = ("leaf", "view", "weight")

    def __init__(self, view: IntView, weight: int, leaf: Variable | None = None) -> None:
        self.view = view
        self.leaf = leaf  # None for a core's sum
        self.weight = weight  # positive


def cost_terms(model: Model) -> Expression:
    """The cost, opened as far as that loses no bound."""
    expander = Expander(model, model.poll)
    problem = model.problem
    start = Expression(*model.linear([(problem.objective, -1 if problem.goal == "maximize" else 1)]))
    top = set(start.terms)
    return expander.expand_sum(start, lambda x, weight: x in top or expander.keeps_bound(x, weight))


class Reformulation:
    """Each `step` is a few calls to the engine, and returns True with the engine holding a solution."""

    def __init__(self, shared: Shared, cost: Expression, view: Callable[[object], IntView]) -> None:
        self.shared = shared
        self.engine = shared.engine
        self.divisor, self.constant = cost.divisor, cost.constant
        self.terms = []
        for leaf, weight in cost.terms.items():
            self.engine.poll()
            x = view(leaf) if weight > 0 else -view(leaf)
            self.terms.append(Term(IntView(x.side, 1, 0), abs(weight) * x.scale, leaf))
            self.constant += abs(weight) * x.offset
        propagate_root(self.engine)
        self.core_count = 0
        self.conflicts: float = FIRST_CONFLICTS
        self.branchers: list[Brancher] = [shared.activity]
        # Stratification (Ansótegui et al. 2012): lighter terms than this are not assumed yet.
        self.threshold = (max((term.weight for term in self.terms), default=1) + 1) // 2
        # Weight-aware extraction (Berg and Järvisalo 2017): a core's sum waits until no more cores are found.
        self.waiting: list[Term] = []
        self.rising: Term | None = None  # the term that is being exhausted
        self.stride = 1
        self._link = range(0)  # the propagators that tie the present terms to the cost
        self._linked_cores = 0
        self.is_usable = len(self.terms) > 1

    def scaled_bound(self) -> int:
        weighted = [(term.weight, term.view) for term in self.terms + self.waiting]
        return lowest(self.engine, weighted) + self.constant

    def bound(self) -> int:
        """On the cost."""
        return -(-self.scaled_bound() // self.divisor)

    def step(self) -> bool:
        if self.rising is not None:
            return self._exhaust(self.rising)
        engine = self.engine
        self._harden()
        assumed = [term for term in self.terms if term.weight >= self.threshold]
        assumptions = [(-term.view, -engine.lower(term.view)) for term in assumed]
        outcome = self.shared.solve_briefly(assumptions, self.branchers, int(self.conflicts))
        if outcome == Outcome.CORE:
            places = self._minimise(assumptions, sorted(self.shared.tree.core))
            self._relax([assumed[at] for at in places], [-assumptions[at][1] for at in places])
        elif outcome == Outcome.SOLUTION:
            self._widen()
        elif self.waiting:
            self._widen()
        else:
            self.conflicts *= GROWTH
        return outcome == Outcome.SOLUTION

    def _widen(self) -> None:
        """Assume more: the sums that wait, or else the next stratum."""
        if self.waiting:
            self.terms += self.waiting
            self.waiting = []
        else:
            lighter = [term.weight for term in self.terms if term.weight < self.threshold]
            self.threshold = max(1, (max(lighter, default=1) + 1) // 2)

    def _harden(self) -> None:
        """Pass the bound on, keep each term within the gap, and fold the fixed ones into the constant."""
        engine, cost = self.engine, self.shared.cost
        assert cost is not None
        engine.spend(TERM_EFFORT * len(self.terms))
        bound = self.scaled_bound()
        engine.require_at_least(cost, -(-bound // self.divisor))
        gap, kept = self.divisor * engine.upper(cost) - bound, []
        lows = [engine.lower(term.view) for term in self.terms]
        for term, low in zip(self.terms, lows, strict=True):
            high = min(engine.upper(term.view), low + gap // term.weight)
            if high < engine.upper(term.view):
                engine.require_at_most(term.view, high)
            if high > low:
                kept.append(term)
            else:
                self.constant += term.weight * low
        self.terms = kept
        propagate_root(engine)

    def _minimise(self, assumptions: list[Assumption], places: list[int]) -> list[int]:
        """Assume the core in other orders, so that propagation refutes it with fewer members."""
        tries = len(places) if len(places) <= LARGEST_MINIMISED else 2
        places.reverse()
        while tries > 0 and len(places) > 1:
            tries -= 1
            core = [assumptions[at] for at in places]
            if self.shared.solve_briefly(core, self.branchers, MINIMISING_CONFLICTS) == Outcome.CORE:
                places = [places[at] for at in sorted(self.shared.tree.core)]
            places.insert(0, places.pop())
        return places

    def _relax(self, core: list[Term], lows: list[int]) -> None:
        engine = self.engine
        self.core_count += 1
        self.stride = 1
        if len(core) == 1:
            engine.require_at_least(core[0].view, lows[0] + 1)
            self.rising = core[0]
        elif all(engine.lower(term.view) == low for term, low in zip(core, lows, strict=True)):
            weighted = [(1, term.view) for term in core]
            if not is_modest(engine, weighted):
                self.is_usable = False
                return
            self.shared.cores.append([term.leaf for term in core if term.leaf is not None])
            engine.add_clause([engine.at_least(t.view, low + 1) for t, low in zip(core, lows, strict=True)])
            self.rising = Term(new_sum(engine, weighted), min(term.weight for term in core))
            engine.require_at_least(self.rising.view, sum(lows) + 1)
            for term in core:
                term.weight -= self.rising.weight
            self.terms = [term for term in self.terms if term.weight]
            self.waiting.append(self.rising)
        propagate_root(engine)

    def _exhaust(self, term: Term) -> bool:
        """Raise one term's bound in growing strides, for as long as a short search refutes them."""
        engine = self.engine
        target = min(engine.lower(term.view) + self.stride, engine.upper(term.view)) - 1
        if target < engine.lower(term.view):
            self.rising = None
            return False
        outcome = self.shared.solve_briefly([(-term.view, -target)], self.branchers, EXHAUSTING_CONFLICTS)
        if outcome == Outcome.CORE:
            engine.require_at_least(term.view, target + 1)
            propagate_root(engine)
            self.stride *= 2
        else:
            self.stride //= 4
            self.rising = term if self.stride else None
        return outcome == Outcome.SOLUTION

    def link(self) -> None:
        """Core boosting: give the other searches the cost in its new terms, whose sum propagates better."""
        engine, cost = self.engine, self.shared.cost
        assert cost is not None
        if 4 * self.core_count > 5 * self._linked_cores:
            retire(engine, [], self._link)
            first = len(engine.propagators)
            weighted = [(term.weight, term.view) for term in self.terms + self.waiting]
            post_at_most(engine, [*weighted, (-self.divisor, cost)], -self.constant)
            self._link, self._linked_cores = range(first, len(engine.propagators)), self.core_count
            propagate_root(engine)
