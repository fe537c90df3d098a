"""all_different, inverse and circuit on too many variables to give each value a literal.

Each variable has a propagator of its own, which moves only that variable's bounds, and runs only when they
change or search turns to it. So a dive makes a few events for each variable, where eager propagation would
make one for each pair. A violation is found by the propagator of whichever variable is fixed last.
"""

import cython
from cython.cimports.lgdec.engine.bounds import (
    is_fixed,
    lower,
    lower_before,
    upper,
    was_true_before,
)
from cython.cimports.lgdec.engine.changes import (
    because,
    because_bounds,
    because_lower,
    because_upper,
    fail,
    lazily,
    needed_lower,
    set_literal,
    set_lower,
    set_upper,
    stated,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate, save
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import CHEAP, MEDIUM, State, View, i32, i64
from cython.cimports.lgdec.propagators.signs import signed_view

NOBODY = cython.declare(i32, -1)


@cython.cfunc
@cython.exceptval(check=False)
def new_numbers(e: cython.pointer[State], count: i32) -> cython.pointer[i64]:
    return cython.cast(cython.pointer[i64], allocate(e, (count + 1) * cython.sizeof(i64)))


@cython.cclass
class Scope:
    """The variables of one constraint, which its propagators share."""

    views = cython.declare(list, visibility="readonly")
    e: cython.pointer[State]
    xs: cython.pointer[View]
    size: i32

    def __init__(self, engine: Engine, views: list) -> None:
        self.views = views
        self.e = engine.e
        self.size = len(views)
        self.xs = cython.cast(cython.pointer[View], allocate(self.e, (self.size + 1) * cython.sizeof(View)))
        for index in range(self.size):
            self.xs[index] = cython.cast(IntView, views[index]).view


@cython.final
@cython.cclass
class TakenValues(Scope):
    """A hash table from each value to its *owner*, the variable fixed to it. Backtracking restores it."""

    shift: i32
    buckets: cython.pointer[i64]  # the first owner in each, plus one
    # By owner.
    links: cython.pointer[i64]  # the next owner in its bucket, plus one
    values: cython.pointer[i64]
    runs: cython.pointer[i64]  # how many values just above, and just below, its own are known to be taken

    def __init__(self, engine: Engine, views: list) -> None:
        Scope.__init__(self, engine, views)
        bits: i32 = len(views).bit_length() + 1
        self.shift = 64 - bits
        self.buckets = new_numbers(self.e, 1 << bits)
        self.links = new_numbers(self.e, self.size)
        self.values = new_numbers(self.e, self.size)
        self.runs = new_numbers(self.e, 2 * self.size)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bucket(self, value: i64) -> cython.pointer[i64]:
        golden_ratio: cython.ulonglong = 0x9E3779B97F4A7C15
        return self.buckets + ((cython.cast(cython.ulonglong, value) * golden_ratio) >> self.shift)

    @cython.cfunc
    @cython.exceptval(check=False)
    def owner_of(self, value: i64) -> i32:
        link = self.bucket(value)[0]
        while link != 0 and self.values[link - 1] != value:
            link = self.links[link - 1]
        return cython.cast(i32, link - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def take(self, value: i64, owner: i32) -> cython.void:
        bucket = self.bucket(value)
        self.values[owner] = value
        self.links[owner] = bucket[0]
        save(self.e, bucket)
        bucket[0] = owner + 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_free(self, start: i64, sign: i32) -> i64:
        """The first value without an owner, going from `start` in the direction of the sign."""
        first = owner = self.owner_of(start)
        value = start
        while owner != NOBODY:
            self.e.work += 1
            value += sign * (1 + self.runs[2 * owner + (0 if sign > 0 else 1)])
            owner = self.owner_of(value)
        if first != NOBODY:
            run = cython.address(self.runs[2 * first + (0 if sign > 0 else 1)])
            save(self.e, run)
            run[0] = sign * (value - start) - 1
        return value


@cython.final
@cython.cclass
class Distinct(Propagator):
    """One variable of an all_different: its bounds step over the values that others have taken."""

    taken: TakenValues
    index: i32

    def __init__(self, engine: Engine, taken: TakenValues, index: i32) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.taken = taken
        self.index = index
        self.wake_on_bounds(taken.xs[index])
        self.wake_on_branch(taken.xs[index])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e, x = self.e, self.taken.xs[self.index]
        e.work += 4
        if not is_fixed(e, x):
            return set_lower(e, x, self.taken.first_free(lower(e, x), 1), lazily(e, 1)) and set_upper(
                e, x, self.taken.first_free(upper(e, x), -1), lazily(e, -1)
            )
        owner = self.taken.owner_of(lower(e, x))
        if owner == NOBODY:
            self.taken.take(lower(e, x), self.index)
        elif owner != self.index:
            because_bounds(e, x)
            because_bounds(e, self.taken.xs[owner])
            return fail(e, stated(e))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """The values stepped over are a Hall interval of their owners."""
        e, sign = self.e, data
        x = signed_view(self.taken.xs[self.index], sign)
        low, end = lower_before(e, x, position), needed_lower(e, x, needed, position)
        because_lower(e, x, low)
        e.work += 2 * (end - low)
        for value in range(low, end):
            owner = signed_view(self.taken.xs[self.taken.owner_of(sign * value)], sign)
            because_lower(e, owner, low)
            because_upper(e, owner, end - 1)
        return True


@cython.final
@cython.cclass
class Image(Propagator):
    """inverses[x] = index, for an x that is confined to the places of the inverses, which count from 0."""

    x: View
    inverses: Scope
    index: i32

    def __init__(self, engine: Engine, x: IntView, inverses: Scope, index: i32) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.x = x.view
        self.inverses = inverses
        self.index = index
        self.wake_on_bounds(self.x)
        self.wake_on_branch(self.x)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if not is_fixed(e, self.x):
            return self.step(1) and self.step(-1)
        inverse = self.inverses.xs[lower(e, self.x)]
        because_bounds(e, self.x)
        reason = stated(e)
        return set_lower(e, inverse, self.index, reason) and set_upper(e, inverse, self.index, reason)

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, sign: i32) -> cython.bint:
        e, x, inverses = self.e, signed_view(self.x, sign), self.inverses.xs
        value, high = lower(e, x), upper(e, x)
        while value <= high and not (
            lower(e, inverses[sign * value]) <= self.index <= upper(e, inverses[sign * value])
        ):
            value += 1
        e.work += 1 + ((value - lower(e, x)) >> 2)
        return set_lower(e, x, value, lazily(e, sign))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e, x = self.e, signed_view(self.x, data)
        low, end = lower_before(e, x, position), needed_lower(e, x, needed, position)
        because_lower(e, x, low)
        e.work += end - low
        for value in range(low, end):
            inverse = self.inverses.xs[data * value]
            if lower_before(e, inverse, position) > self.index:
                because_lower(e, inverse, self.index + 1)
            else:
                because_upper(e, inverse, self.index - 1)
        return True


@cython.final
@cython.cclass
class Tour(Scope):
    """Successors, confined to the nodes, which count from 0. A node is *required* if it has no loop."""

    loops: cython.pointer[i64]  # the literals [successor = node]
    marks: cython.pointer[i64]  # `mark` on the nodes of the path traced last
    mark: i64

    def __init__(self, engine: Engine, successors: list) -> None:
        Scope.__init__(self, engine, successors)
        self.loops = new_numbers(self.e, self.size)
        self.marks = new_numbers(self.e, self.size)
        for node in range(self.size):
            self.loops[node] = engine.equals(successors[node], node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def closes_cycle(self, tail: i32, head: i64) -> cython.bint:
        """Whether fixed arcs lead from `head` back to `tail`, another node. Marks the nodes on the way."""
        e = self.e
        self.mark += 1
        self.marks[tail] = self.mark
        node = head
        while self.marks[node] != self.mark and is_fixed(e, self.xs[node]):
            e.work += 1
            self.marks[node] = self.mark
            node = lower(e, self.xs[node])
        return node == tail and head != tail

    @cython.cfunc
    @cython.exceptval(check=False)
    def required_outside(self, position: i32) -> i32:
        """A node off the marked path that was required before `position`."""
        for node in range(self.size - 1, -1, -1):
            if self.marks[node] != self.mark and was_true_before(self.e, self.loop(node) ^ 1, position):
                self.e.work += (self.size - node) >> 2
                return node
        self.e.work += self.size >> 2
        return NOBODY

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def loop(self, node: i32) -> i32:
        return cython.cast(i32, self.loops[node])

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_path(self, node: i64, end: i32) -> cython.void:
        e = self.e
        while node != end:
            x = self.xs[node]
            node = lower(e, x)
            because_lower(e, x, node)
            because_upper(e, x, node)


@cython.final
@cython.cclass
class NoSubtour(Propagator):
    """One node's arc closes no cycle that leaves out a required node. `Distinct` makes it a permutation."""

    tour: Tour
    node: i32

    def __init__(self, engine: Engine, tour: Tour, node: i32) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.tour = tour
        self.node = node
        self.wake_on_bounds(tour.xs[node])
        self.wake_on_branch(tour.xs[node])

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e, x = self.e, self.tour.xs[self.node]
        if not is_fixed(e, x):
            return self.step(1) and self.step(-1)
        if not self.tour.closes_cycle(self.node, lower(e, x)):
            return True
        because_bounds(e, x)
        self.tour.because_path(lower(e, x), self.node)
        reason = stated(e)
        e.work += self.tour.size
        for node in range(self.tour.size):
            if self.tour.marks[node] != self.tour.mark and not set_literal(e, self.tour.loop(node), reason):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, sign: i32) -> cython.bint:
        e, x = self.e, signed_view(self.tour.xs[self.node], sign)
        return (
            not self.tour.closes_cycle(self.node, sign * lower(e, x))
            or self.tour.required_outside(e.event_count) == NOBODY
            or set_lower(e, x, lower(e, x) + 1, lazily(e, sign))
        )

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        e, x = self.e, signed_view(self.tour.xs[self.node], data)
        low = lower_before(e, x, position)
        self.tour.closes_cycle(self.node, data * low)
        because_lower(e, x, low)
        because(e, self.tour.loop(self.tour.required_outside(position)) ^ 1)
        self.tour.because_path(data * low, self.node)
        return True
