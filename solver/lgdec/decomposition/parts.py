"""A split as it lives in the engine: a variable for each part, and the sum that links them to the total."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.decomposition.subproblem import Subproblem
from lgdec.engine.engine import Engine, IntView
from lgdec.engine.learning import propagate_root
from lgdec.model.linear import Terms
from lgdec.model.split import Part, Split
from lgdec.posting.sums import post_at_most
from lgdec.search.costs import LARGEST_COST, ViewTerms, highest, is_modest, lowest, new_sum

__all__ = ["LARGEST_COST", "LivePart", "LiveSplit", "ViewTerms", "highest", "is_modest", "lowest", "new_cost"]

# What setting up one part costs, as timed on the model library.
PART_EFFORT = 2000


def new_cost(engine: Engine, terms: ViewTerms) -> IntView:
    """A variable for the sum, which other processes can tell by its terms."""
    cost = new_sum(engine, terms)
    engine.sums[tuple((weight, *x.key) for weight, x in terms)] = cost.side
    return cost


class LivePart:
    """`plain_cost` is the part's share. `subproblem` bounds `cost`, which may have multipliers too."""

    def __init__(
        self, engine: Engine, part: Part, view: Callable[[object], IntView], is_summed: bool
    ) -> None:
        self.part = part
        self.terms = view_terms(part.cost, view)
        engine.poll()
        engine.spend(PART_EFFORT + 100 * len(part.locals))
        if is_summed or part.floor is not None:
            self.plain_cost = new_cost(engine, self.terms)
        else:
            self.plain_cost = self.terms[0][1].transformed(self.terms[0][0], 0)
        self.cost = self.plain_cost
        views = {x.side & ~1: x for x in map(view, part.locals) if engine.lower(x) < engine.upper(x)}
        self.locals = [IntView(side, 1, 0) for side in views]
        self.subproblem = Subproblem(engine, self.cost, self.locals)
        self.inner = LiveSplit(engine, part.split, self.plain_cost, view) if part.split else None
        # The part's bound after each stage at the root, in the units of `plain_cost`.
        self.bounds: dict[str, float] = {}
        self.root_effort = 0
        self.is_solved = False


class LiveSplit:
    """`divisor * total >= sum(costs) + rest + constant`, for a sum."""

    def __init__(
        self, engine: Engine, split: Split, total: IntView, view: Callable[[object], IntView]
    ) -> None:
        self.engine = engine
        self.split = split
        self.total = total
        self.divisor = split.total.divisor
        self.constant = split.total.constant
        self.rest = view_terms(split.rest, view)
        self.scale = 1
        self.parts = []
        for part in split.parts:
            if is_modest(engine, view_terms(part.cost, view)):
                self.parts.append(LivePart(engine, part, view, split.is_sum))
            else:
                self.rest += view_terms(part.cost, view)
        # The bound on `total` at each step of fitting the multipliers.
        self.convergence: list[float] = []

    def link(self, scale: int = 1) -> None:
        """Bound the total by the parts' present costs, which are `scale` times as fine as the plain ones."""
        self.scale = scale
        if self.split.is_sum:
            terms = [(1, part.cost) for part in self.parts] + [(scale * weight, x) for weight, x in self.rest]
            post_at_most(self.engine, [*terms, (-scale * self.divisor, self.total)], -scale * self.constant)
        for part in self.parts:
            if part.part.floor is not None:
                times_total, times_cost, constant = part.part.floor
                post_at_most(self.engine, [(times_cost, part.cost), (-times_total, self.total)], -constant)
        propagate_root(self.engine)

    def scaled_bound(self, costs: list[IntView], scale: int) -> int:
        """What these costs, one for each part, prove of `scale * divisor * total`."""
        return sum(map(self.engine.root_lower, costs)) + scale * (
            lowest(self.engine, self.rest) + self.constant
        )

    def bound(self) -> float:
        """What the parts' present costs prove of the total at the root."""
        if not self.split.is_sum:
            return self.engine.root_lower(self.total)
        return self.scaled_bound([part.cost for part in self.parts], self.scale) / (self.scale * self.divisor)

    def all_splits(self) -> list[LiveSplit]:
        """At every depth, the innermost first."""
        return [inner for part in self.parts if part.inner for inner in part.inner.all_splits()] + [self]

    def all_parts(self) -> list[LivePart]:
        return [part for split in self.all_splits() for part in split.parts]


def ensure_views(split: Split, view: Callable[[object], IntView]) -> None:
    """A first view may post an equation, which must not be among the propagators that a split retires."""
    inner = [part.split for part in split.all_parts() if part.split]
    for variables in [*(level.rest for level in [split, *inner]), *(part.cost for part in split.all_parts())]:
        list(map(view, variables))
    for part in split.all_parts():
        list(map(view, part.locals))


def view_terms(terms: Terms, view: Callable[[object], IntView]) -> ViewTerms:
    return [(weight, view(leaf)) for leaf, weight in terms.items()]
