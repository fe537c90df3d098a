"""Bounds consistency for all_different, by Hall intervals (Puget 1998; explained as by Downing et al. 2012).

Variables take, in the order of their upper bounds, the least value that is still free. A run of taken
values that ends at the present upper bound is a Hall interval. Which values get taken does not depend on
the order, so they are listed first and then known by their *rank*: at most two a variable, however wide the
domains are. A union-find structure over the ranks gives the next free value.
"""

import cython
from cython.cimports.lgdec.engine.bounds import lower, negated, upper
from cython.cimports.lgdec.engine.changes import because_lower, because_upper, set_lower, stated
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import COSTLY, View, i32, i64
from cython.cimports.lgdec.propagators.sorting import count_at_most, new_indices, sort_by
from cython.cimports.lgdec.propagators.throttle import Throttle, is_due, record_run, should_skip


@cython.final
@cython.cclass
class AllDifferent(Propagator):
    """`is_redundant` says that something else enforces the constraint too, so that a run may be skipped.

    If it also `is_long`, it runs now and then, and only looks for an interval with too many variables:
    to push each variable, with a reason as long as the interval, would take quadratic memory.
    """

    size: i32
    is_redundant: cython.bint
    is_long: cython.bint
    throttle: Throttle
    next_run: i64
    # For the variables, and for their negations.
    views: cython.pointer[View][2]  # type: ignore[valid-type]
    lows: cython.pointer[i64][2]  # type: ignore[valid-type]
    by_low: cython.pointer[i32][2]  # type: ignore[valid-type]
    # By variable.
    first_rank: cython.pointer[i32]
    # By rank.
    ranked_values: cython.pointer[i64]
    owners: cython.pointer[i32]
    next_free: cython.pointer[i32]
    run_starts: cython.pointer[i32]  # for a free rank, where the taken ranks just before it start
    # The widest Hall intervals so far, as ranks, in order.
    hall_starts: cython.pointer[i64]
    hall_ends: cython.pointer[i32]

    def __init__(
        self, engine: Engine, views: list, is_redundant: cython.bint, is_long: cython.bint = False
    ) -> None:
        Propagator.__init__(self, engine, COSTLY)
        size = self.size = cython.cast(i32, len(views))
        self.is_redundant = is_redundant
        self.is_long = is_long
        for sign in range(2):
            self.views[sign] = self.copy_views(views)
            self.lows[sign] = self.new_cells(size)
            self.by_low[sign] = new_indices(self.e, size)
        for index in range(size):
            self.views[1][index] = negated(self.views[0][index])
            self.wake_on_bounds(self.views[0][index])
        self.first_rank = new_indices(self.e, size)
        self.ranked_values = self.new_cells(2 * size)
        self.owners = new_indices(self.e, 2 * size)
        self.next_free = new_indices(self.e, 2 * size)
        self.run_starts = new_indices(self.e, 2 * size)
        self.hall_starts = self.new_cells(size)
        self.hall_ends = new_indices(self.e, size)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if self.is_long:
            if not is_due(e, cython.address(self.next_run), 16 * self.size):
                return True
        elif self.is_redundant and should_skip(e, cython.address(self.throttle)):
            return True
        else:
            e.work += 8 * self.size
        for index in range(self.size):
            self.lows[0][index] = lower(e, self.views[0][index])
            self.lows[1][index] = -upper(e, self.views[0][index])
        sort_by(self.by_low[0], self.lows[0], self.size)
        sort_by(self.by_low[1], self.lows[1], self.size)
        events_before = e.event_count
        is_consistent: cython.bint = self.raise_lows(0) and self.raise_lows(1)
        record_run(cython.address(self.throttle), not is_consistent or e.event_count > events_before)
        return is_consistent

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank_values(self, sign: i32) -> cython.void:
        """Each stretch of consecutive values is followed by one rank that stays free, as a sentinel."""
        count: i32 = 0
        values = self.ranked_values
        for index in self.by_low[sign][: self.size]:
            low = self.lows[sign][index]
            if count > 0 and low <= values[count - 1] + 1:
                values[count] = values[count - 1] + 1
            else:
                count += count > 0
                values[count] = low
            self.first_rank[index] = count - cython.cast(i32, values[count] - low)
            count += 1
        for rank in range(count + 1):
            self.next_free[rank] = self.run_starts[rank] = rank

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def free_rank_from(self, rank: i32) -> i32:
        links = self.next_free
        while links[rank] != rank:
            links[rank] = links[links[rank]]
            rank = links[rank]
        return rank

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_lows(self, sign: i32) -> cython.bint:
        self.rank_values(sign)
        halls: i32 = 0
        for place in range(self.size - 1, -1, -1):
            index = self.by_low[1 - sign][place]
            first = self.first_rank[index]
            hall = count_at_most(self.hall_starts, halls, first) - 1
            if (
                hall >= 0
                and first <= self.hall_ends[hall]
                and not self.push(sign, index, self.hall_ends[hall])
            ):
                return False
            rank = self.free_rank_from(first)
            self.owners[rank] = index
            following = self.next_free[rank] = self.free_rank_from(rank + 1)
            start = self.run_starts[following] = self.run_starts[rank]
            if self.ranked_values[following - 1] == -self.lows[1 - sign][index]:
                while halls > 0 and self.hall_starts[halls - 1] >= start:
                    halls -= 1
                self.hall_starts[halls] = start
                self.hall_ends[halls] = following - 1
                halls += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def push(self, sign: i32, index: i32, last: i32) -> cython.bint:
        """Move a variable past rank `last`, because of the narrowest Hall interval that ends there."""
        e = self.e
        views = self.views[sign]
        high = self.ranked_values[last]
        if lower(e, views[index]) > high or (self.is_long and upper(e, views[index]) > high):
            return True
        first = self.first_rank[index]
        rank = last
        while rank >= first:
            first = min(first, self.first_rank[self.owners[rank]])
            rank -= 1
        low = self.ranked_values[first]
        e.work += last - first
        for owner in self.owners[first : last + 1]:
            because_lower(e, views[owner], low)
            because_upper(e, views[owner], high)
        because_lower(e, views[index], low)
        return set_lower(e, views[index], high + 1, stated(e))
