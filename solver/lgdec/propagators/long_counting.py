"""global_cardinality and value_precede_chain on too many variables and values to give each pair a literal.

As in `long_permutations`, a variable is pushed only when its own bounds change or search turns to it.
"""

import cython
from cython.cimports.lgdec.engine.bounds import is_fixed, lower, lower_before, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_lower,
    set_upper,
)
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import save
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import CHEAP, MEDIUM, View, i32, i64
from cython.cimports.lgdec.propagators.signs import signed_view
from cython.cimports.lgdec.propagators.sorting import count_at_most, new_indices

# The data of an `Occurrence`'s reason is the sign of the bound that moved, or this.
COUNT_RISES = cython.declare(i32, 0)


@cython.final
@cython.cclass
class Cardinality(Propagator):
    """The counts add up to no more than the number of variables. It also holds what the `Occurrence`s share.

    The cover ascends. Each of its values is a *bucket*, all other values together are the last one, and
    each bucket has a count within 0..len(xs). The `Occurrence`s keep each count at or above the number of
    variables in its bucket. Those numbers add up to len(xs), so in the end each count is exact.
    """

    arguments = cython.declare(tuple, visibility="readonly")
    xs: cython.pointer[View]
    size: i32
    cover: cython.pointer[i64]
    others: i32  # the last bucket
    counts: cython.pointer[View]
    # Each bucket has a stack of the variables fixed in it, which backtracking restores. Variables count
    # from 1 here, and 0 is the bottom of every stack.
    tops: cython.pointer[i64]
    below: cython.pointer[i64]
    depths: cython.pointer[i64]  # 0 for a variable on no stack

    def __init__(self, engine: Engine, xs: list, cover: list, counts: list) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.arguments = xs, cover, counts
        self.xs = self.copy_views(xs)
        self.size = len(xs)
        self.others = len(cover)
        self.cover = self.new_cells(self.others)
        for bucket in range(self.others):
            self.cover[bucket] = cover[bucket]
        self.counts = self.copy_views(counts)
        self.tops = self.new_cells(self.others + 1)
        self.below = self.new_cells(self.size + 1)
        self.depths = self.new_cells(self.size + 1)
        for bucket in range(self.others + 1):
            self.wake_on_lower(self.counts[bucket])
            self.wake_on_branch(self.counts[bucket])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        """While there is slack, a sum would lower every count's upper bound after each decision."""
        e = self.e
        e.work += 1 + (self.others >> 1)
        slack: i64 = self.size
        for count in self.counts[: self.others + 1]:
            slack -= lower(e, count)
        first_event = e.event_count
        for bucket in range(self.others + 1):
            count = self.counts[bucket]
            if slack <= 0 or e.level == 0 or count.side >> 1 == e.branching_variable:
                # Another count may be this one's negation, whose lower bound this run has raised.
                if not set_upper(e, count, lower_before(e, count, first_event) + slack, lazily(e, bucket)):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        e.work += self.others
        for bucket in range(self.others + 1):
            if bucket != data:
                because_lower(e, self.counts[bucket], lower_before(e, self.counts[bucket], position))
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bucket_of(self, value: i64) -> i32:
        guess = value - self.cover[0]  # right if the cover has no gaps
        if not 0 <= guess < self.others or self.cover[guess] != value:
            guess = count_at_most(self.cover, self.others, value) - 1
        return cython.cast(i32, guess) if guess >= 0 and self.cover[guess] == value else self.others

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def next_value(self, value: i64, bucket: i32, sign: i32, end: i64) -> i64:
        """On the signed axis: the first value after this one that may be in another bucket, or `end`."""
        if bucket != self.others:
            return value + 1
        index: i32 = count_at_most(self.cover, self.others, sign * value) - (0 if sign > 0 else 1)
        return min(sign * self.cover[index], end) if 0 <= index < self.others else end

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_members(self, bucket: i32, count: i64) -> cython.void:
        """The variables that were fixed in the bucket first."""
        e = self.e
        member = self.tops[bucket]
        e.work += 1 + self.depths[member]
        while member != 0:
            if self.depths[member] <= count:
                x = self.xs[member - 1]
                because_lower(e, x, lower(e, x))
                because_upper(e, x, lower(e, x))
            member = self.below[member]


@cython.final
@cython.cclass
class Occurrence(Propagator):
    """One variable of a `Cardinality`: its bounds step over full buckets, and once fixed it is counted."""

    whole: Cardinality
    index: i32

    def __init__(self, engine: Engine, whole: Cardinality, index: i32) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.whole = whole
        self.index = index
        self.wake_on_bounds(whole.xs[index])
        self.wake_on_branch(whole.xs[index])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e, whole, member = self.e, self.whole, self.index + 1
        x = whole.xs[self.index]
        if not is_fixed(e, x):
            return self.step(1) and self.step(-1)
        if whole.depths[member] > 0:
            return True
        bucket = whole.bucket_of(lower(e, x))
        save(e, whole.tops + bucket)
        save(e, whole.depths + member)
        whole.below[member] = whole.tops[bucket]
        whole.depths[member] = whole.depths[whole.tops[bucket]] + 1
        whole.tops[bucket] = member
        return set_lower(e, whole.counts[bucket], whole.depths[member], lazily(e, COUNT_RISES))

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, sign: i32) -> cython.bint:
        e, whole = self.e, self.whole
        x = signed_view(whole.xs[self.index], sign)
        value, end = lower(e, x), upper(e, x) + 1
        while value < end:
            e.work += 1
            bucket = whole.bucket_of(sign * value)
            if whole.depths[whole.tops[bucket]] < upper(e, whole.counts[bucket]):
                break
            value = whole.next_value(value, bucket, sign, end)
        return set_lower(e, x, value, lazily(e, sign))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e, whole = self.e, self.whole
        if data == COUNT_RISES:
            bucket = whole.bucket_of(lower(e, whole.xs[self.index]))
            whole.because_members(bucket, needed_lower(e, whole.counts[bucket], needed, position))
            return True
        x = signed_view(whole.xs[self.index], data)
        value, end = lower_before(e, x, position), needed_lower(e, x, needed, position)
        because_lower(e, x, value)
        has_stated_others: cython.bint = False
        while value < end:
            bucket = whole.bucket_of(data * value)
            if bucket != whole.others or not has_stated_others:
                room = upper_before(e, whole.counts[bucket], position)
                because_upper(e, whole.counts[bucket], room)
                whole.because_members(bucket, room)
            has_stated_others |= bucket == whole.others
            value = whole.next_value(value, bucket, data, end)
        return True


@cython.final
@cython.cclass
class PrecedeChain(Propagator):
    """Each of the distinct values, but the first, occurs in xs only after the one before it has.

    Going along xs, let each variable take the next value of the chain if its bounds allow. No solution gets
    further by any place, so a variable cannot take a value whose rank is above the number `seen` so far.
    """

    xs: cython.pointer[View]
    size: i32
    chain: cython.pointer[i64]
    length: i32
    ascending: cython.pointer[i64]
    ranks: cython.pointer[i32]  # of the ascending values
    prefix: cython.pointer[i64]  # the length of a prefix that is fixed and checked, and `seen` after it

    def __init__(self, engine: Engine, values: list, xs: list) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.xs = self.copy_views(xs)
        self.size = len(xs)
        self.length = len(values)
        self.chain = self.new_cells(self.length)
        self.ascending = self.new_cells(self.length)
        self.ranks = new_indices(self.e, self.length)
        for index, rank in enumerate(sorted(range(len(values)), key=values.__getitem__)):
            self.chain[rank] = self.ascending[index] = values[rank]
            self.ranks[index] = rank
        self.prefix = self.new_cells(2)
        for x in self.xs[: self.size]:
            self.wake_on_bounds(x)
            self.wake_on_branch(x)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        seen: i64 = self.prefix[1]
        e.work += 1 + ((self.size - self.prefix[0]) >> 1)
        for place in range(cython.cast(i32, self.prefix[0]), self.size):
            if seen >= self.length - 1:
                break
            x = self.xs[place]
            was_fixed = is_fixed(e, x)
            if was_fixed or e.level == 0 or x.side >> 1 == e.branching_variable:
                if not (self.step(place, 1, seen) and self.step(place, -1, seen)):
                    return False
            seen += lower(e, x) <= self.chain[seen] <= upper(e, x)
            if place == self.prefix[0] and was_fixed:
                save(e, self.prefix)
                save(e, self.prefix + 1)
                self.prefix[0], self.prefix[1] = place + 1, seen
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, place: i32, sign: i32, seen: i64) -> cython.bint:
        e, x = self.e, signed_view(self.xs[place], sign)
        value = lower(e, x)
        index = count_at_most(self.ascending, self.length, sign * value) - 1
        while 0 <= index < self.length and self.ascending[index] == sign * value and self.ranks[index] > seen:
            value += 1
            index += sign
        e.work += 2 + ((value - lower(e, x)) >> 3)
        return set_lower(e, x, value, lazily(e, 2 * place + (sign < 0)))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e = self.e
        x = signed_view(self.xs[data >> 1], 1 - 2 * (data & 1))
        because_lower(e, x, lower_before(e, x, position))
        e.work += data
        seen: i32 = 0
        for earlier in self.xs[: data >> 1]:
            value = self.chain[seen]
            if lower_before(e, earlier, position) > value:
                because_lower(e, earlier, value + 1)
            elif upper_before(e, earlier, position) < value:
                because_upper(e, earlier, value - 1)
            else:
                seen += 1
        return True
