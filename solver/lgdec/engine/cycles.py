"""Finds where creeping bounds are heading, by summing the linear reasons round their cycle.

From the reason of a side's last rise, each moving side is replaced by the reason of its own rise before that
(Fourier-Motzkin elimination along the trail, as in IntSat; Nieuwenhuis 2014). Once round a cycle, the first
side cancels, wholly or in part: `x < y` and `y < x` sum to `0 < 0`. The conflict then rests on the rows'
conditions alone, whatever the width of the domains.

Sound because each row holds under premises that are true now, and so does a sum of rows with positive
factors, rounded to integers. Where a reason is a choice of rows, as for a maximum, every one of them is
followed, and the weakest conclusion stands. The trace only steers the search. All arithmetic is exact.
"""

from __future__ import annotations

from bisect import bisect_left
from math import gcd

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.engine.creeping import Evidence

# How often a path may meet one side. The second time closes a cycle, and rounding can take one more.
MOST_VISITS = 3
# Choices on one path, well within Python's limit on recursion.
MOST_CHOICES = 200
# Factors multiply along a path. Past this, a step would cost much more than it is counted as.
LARGEST_WEIGHT = 2**512
# A step counts as this many terms, and a term as this much effort.
TERMS_PER_STEP = 6
EFFORT_PER_TERM = 80


class Limit:
    """The premises imply `side >= value`; without a side, they cannot all hold."""

    def __init__(self, premises: dict[int, int], side: int | None = None, value: int = 0) -> None:
        self.premises, self.side, self.value = premises, side, value
        self.traces_saved = 0  # how many times the side's rise in the trace the bound is worth


def require(premises: dict[int, int], side: int, value: int) -> None:
    premises[side] = max(value, premises.get(side, value))


class Row:
    """`premises -> sum(weight * side) <= bound`, with positive weights on different variables."""

    def __init__(self, search: CycleSearch) -> None:
        self.search = search
        self.premises: dict[int, int] = {}
        self.moving: dict[int, int] = {}  # the terms on variables with a moving side
        self.still: dict[int, int] = {}
        self.bound = 0
        self.least = 0  # the sum at the present bounds

    def copy(self) -> Row:
        other = Row(self.search)
        other.premises, other.moving, other.still = (
            self.premises.copy(),
            self.moving.copy(),
            self.still.copy(),
        )
        other.bound, other.least = self.bound, self.least
        return other

    def terms(self) -> list[tuple[int, int]]:
        return [*self.moving.items(), *self.still.items()]

    def add_term(self, side: int, weight: int) -> None:
        lower, moving = self.search.evidence.lower, self.search.moving
        terms = self.moving if side in moving or side ^ 1 in moving else self.still
        for own, sign in (side, 1), (side ^ 1, -1):
            if own in terms:
                self.least -= terms[own] * lower(own)
                weight += sign * terms.pop(own)
        if weight != 0:
            side ^= weight < 0
            terms[side] = abs(weight)
            self.least += abs(weight) * lower(side)

    def rescale(self, factor: int, divisor: int) -> None:
        """The divisor divides every weight."""
        self.search.spend(len(self.still) >> 2)
        for terms in self.moving, self.still:
            for side in terms:
                terms[side] = terms[side] * factor // divisor
        self.bound, self.least = self.bound * factor // divisor, self.least * factor // divisor

    def eliminate(self, side: int, reason: Row) -> None:
        """Add the multiple of a row on `side ^ 1` that cancels `side`."""
        own, other = self.moving[side], reason.moving[side ^ 1]
        common = gcd(own, other)
        if other != common:
            self.rescale(other // common, 1)
        for term, weight in reason.terms():
            self.add_term(term, weight * (own // common))
        self.bound += reason.bound * (own // common)
        for atom in reason.premises.items():
            require(self.premises, *atom)
        self.round_down()

    def round_down(self) -> None:
        """Divide by the moving weights' common divisor. Still terms that are in its way become premises."""
        divisor, lower = gcd(*self.moving.values()), self.search.evidence.lower
        if divisor < 2:
            return
        odd = [side for side, weight in self.still.items() if weight % divisor]
        share = sum([self.still[side] * lower(side) for side in odd])
        if odd and (self.bound - share) % divisor == 0:
            return
        for side in odd:
            del self.still[side]
            require(self.premises, side, lower(side))
        self.bound, self.least = self.bound - share, self.least - share
        self.rescale(1, divisor)

    def implied_bound(self, side: int) -> int:
        lower = self.search.evidence.lower
        if side ^ 1 not in self.moving:
            return lower(side)
        return -lower(side ^ 1) - (self.bound - self.least) // self.moving[side ^ 1]

    def limit(self, side: int | None = None) -> Limit:
        """The bound that it implies on a side, or its conflict, from premises as weak as it allows."""
        evidence, premises = self.search.evidence, self.premises.copy()
        self.search.spend(len(self.moving) + len(self.still))
        excess = self.least - self.bound - 1 if side is None else 0
        for term, weight in self.terms():
            if term ^ 1 != side:
                spare = min(excess // weight, evidence.lower(term) - evidence.root_lower(term))
                excess -= spare * weight
                require(premises, term, evidence.lower(term) - spare)
        return Limit(premises) if side is None else Limit(premises, side, self.implied_bound(side))


class Path:
    """A sum on its way back through the trace, from a rise of `target`."""

    def __init__(self, target: int, place: int, choices: dict[tuple, int], is_inner: bool) -> None:
        self.target = target
        self.place = place  # of the last rise whose reason it has taken up
        self.choices = choices  # by cause: which of the rows is supposed to hold
        self.is_inner = is_inner
        self.visits: dict[int, tuple[int, ...]] = {}  # by side: the places at which it was met

    def choosing(self, cause: tuple, index: int) -> Path:
        other = Path(self.target, self.place, self.choices | {cause: index}, self.is_inner)
        other.visits = self.visits.copy()
        return other


class BudgetSpent(Exception):
    pass


class CycleSearch:
    def __init__(self, evidence: Evidence, budget: int) -> None:
        self.evidence = evidence
        self.budget = budget
        self.places: dict[int, list[int]] = evidence.rises()
        self.moving = {side for side, places in self.places.items() if len(places) > 1}
        self.reasons: dict[tuple, list[Row]] = {}

    def spend(self, terms: int) -> None:
        self.budget -= terms
        self.evidence.spend(EFFORT_PER_TERM * terms)
        if self.budget < 0:
            raise BudgetSpent

    def rise(self, side: int) -> int:
        """Over the whole trace."""
        return self.evidence.lower(side) - self.evidence.bound_before(self.places[side][0])

    def reason_at(self, place: int) -> list[Row]:
        """Rows of which at least one holds, with their premises on the first. Empty if it is not linear."""
        cause, root_lower = self.evidence.cause(place), self.evidence.root_lower
        if cause not in self.reasons:
            premises, sums = self.evidence.linear_reason(place, self.moving)
            rows = self.reasons[cause] = []
            for terms in sums:
                self.spend(len(terms))
                rows.append(row := Row(self))
                for atom in premises if len(rows) == 1 else ():
                    require(row.premises, *atom)
                for factor, x in terms:
                    row.bound -= factor * x.offset
                    if root_lower(x.side) == -root_lower(x.side ^ 1):
                        row.bound -= factor * x.scale * root_lower(x.side)
                    else:
                        row.add_term(x.side, factor * x.scale)
                row.round_down()
        return self.reasons[cause]

    def start(self, target: int, place: int, choices: dict[tuple, int], is_inner: bool) -> Limit | None:
        return self.follow(None, Path(target, place, choices, is_inner), target)

    def follow(self, row: Row | None, path: Path, side: int) -> Limit | None:
        """Eliminate `side` by the reason at the path's place, or begin with that reason, and go on."""
        target, best = path.target, None
        # A bound is of use only if it gains more than the whole trace did.
        enough = self.evidence.lower(target) + self.rise(target)
        while True:
            rows, cause = self.reason_at(path.place), self.evidence.cause(path.place)
            if len(rows) > 1 and cause not in path.choices:
                return self.follow_each(row, path, side) or best
            reason = rows[path.choices.get(cause, 0)] if rows else None
            self.spend(TERMS_PER_STEP + (len(reason.moving) + len(reason.still) if reason else 0))
            if reason is not None and reason.least > reason.bound and side ^ 1 not in reason.moving:
                return reason.limit()
            if reason is not None and side ^ 1 in reason.moving:
                if row is None:
                    row = reason.copy()
                else:
                    row.eliminate(side, reason)
            if row is None or max(row.moving.values(), default=0) > LARGEST_WEIGHT:
                return best
            if row.least > row.bound:
                return row.limit()
            if row.implied_bound(target) > enough:
                best = row.limit(target)
                enough = best.value
            path.place, side = self.latest_rise(row, path)
            visits = path.visits[side] = (*path.visits.get(side, ()), path.place)
            if path.place < 0 or len(visits) > MOST_VISITS:
                return best
            if len(visits) == 2 and not path.is_inner:
                # The path has run into a cycle that may not pass through its target.
                inner = self.start(side, visits[0], path.choices, True)
                if inner is not None and (inner.side is None or best is None):
                    return inner

    def follow_each(self, row: Row | None, path: Path, side: int) -> Limit | None:
        """The weakest of the conclusions from each row of a reason."""
        if len(path.choices) == MOST_CHOICES:
            return None
        weakest, cause = Limit({}), self.evidence.cause(path.place)
        rows = self.reason_at(path.place)
        weakest.premises.update(rows[0].premises)
        for index in range(len(rows)):
            self.spend((len(path.visits) + (len(row.still) if row else 0)) >> 4)
            limit = self.follow(row and row.copy(), path.choosing(cause, index), side)
            if limit is None or len({weakest.side, limit.side} - {None}) > 1:
                return None
            if limit.side is not None and (weakest.side is None or limit.value < weakest.value):
                weakest.side, weakest.value = limit.side, limit.value
            for atom in limit.premises.items():
                require(weakest.premises, *atom)
        return weakest

    def latest_rise(self, row: Row, path: Path) -> tuple[int, int]:
        """The last rise of a row's side before the path's place, as (place, side); (-1, -1) if none."""
        latest = -1, -1
        self.spend(len(row.moving) >> 1)
        for side in row.moving:
            if side in self.moving and side >> 1 != path.target >> 1:
                places = self.places[side]
                if index := bisect_left(places, path.place):
                    latest = max(latest, (places[index - 1], side))
        return latest


def find_limit(evidence: Evidence, creeping: list[int], budget: int) -> Limit | None:
    """`budget` is in terms read."""
    search = CycleSearch(evidence, budget)
    try:
        for side in creeping:
            if limit := search.start(side, search.places[side][-1], {}, False):
                if limit.side is not None:
                    limit.traces_saved = (limit.value - evidence.lower(limit.side)) // search.rise(limit.side)
                return limit
    except BudgetSpent:
        pass
    return None
