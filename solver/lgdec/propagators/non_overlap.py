"""diffn by sweeping (Beldiceanu and Carlsson 2001), for more rectangles than order Booleans serve.

Each other rectangle forbids a *region* to a rectangle's corner: the points at which the two would overlap
whatever else happens. A bound of the corner moves to the first line that the regions do not cover.

Each rectangle has a propagator, which moves only its own bounds. It sweeps while search is at that rectangle
and once it is fixed, so an overlap is found by whichever of the two is fixed last.
"""

import cython
from cython.cimports.lgdec.engine.bounds import is_fixed, lower, lower_before, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import because_lower, because_upper, lazily, needed_lower, set_lower
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import COSTLY, State, View, i32, i64
from cython.cimports.lgdec.propagators.signs import signed_view
from cython.cimports.lgdec.propagators.sorting import new_indices, sort_by

# A sweep posts what it has after looking at this many regions, about a millisecond, so that polls get in.
LONGEST_SWEEP = cython.declare(i64, 1 << 19)

# A rectangle along one axis. Its two extents lie side by side in memory.
Extent = cython.struct(start=View, size=View)
# From `first` to `last` in the direction of the sweep, and from `low` to `high` across it.
Region = cython.struct(first=i64, last=i64, low=i64, high=i64, other=i32, is_used=cython.bint)


@cython.final
@cython.cclass
class Rectangles:
    """If they are not strict, one with a size of 0 may lie anywhere."""

    columns = cython.declare(tuple, visibility="readonly")
    is_strict = cython.declare(cython.bint, visibility="readonly")
    e: cython.pointer[State]
    extents: cython.pointer[Extent]
    count: i32
    # Scratch for one sweep at a time.
    regions: cython.pointer[Region]
    region_count: i32
    lows: cython.pointer[i64]
    by_low: cython.pointer[i32]

    def __init__(self, engine: Engine, x: list, y: list, dx: list, dy: list, is_strict: cython.bint) -> None:
        e = self.e = engine.e
        count = self.count = cython.cast(i32, len(x))
        self.columns = x, y, dx, dy
        self.is_strict = is_strict
        self.extents = cython.cast(cython.pointer[Extent], allocate(e, 2 * count * cython.sizeof(Extent)))
        for index in range(2 * count):
            self.extents[index].start = cython.cast(IntView, self.columns[index & 1][index >> 1]).view
            self.extents[index].size = cython.cast(IntView, self.columns[2 + (index & 1)][index >> 1]).view
        self.regions = cython.cast(cython.pointer[Region], allocate(e, count * cython.sizeof(Region)))
        self.lows = cython.cast(cython.pointer[i64], allocate(e, count * cython.sizeof(i64)))
        self.by_low = new_indices(e, 2 * count)
        for index in range(count):
            self.by_low[count + index] = index

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_solid(self, index: i32, position: i32) -> cython.bint:
        e, width, height = self.e, self.extents[2 * index].size, self.extents[2 * index + 1].size
        return self.is_strict or not (
            lower_before(e, width, position) <= 0 <= upper_before(e, width, position)
            or lower_before(e, height, position) <= 0 <= upper_before(e, height, position)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_regions(self, own: i32, axis: i32, first: i64, last: i64, position: i32) -> cython.void:
        """As of `position`, by ascending `low`. They are cut to `first..last`, and to the bounds across."""
        e = self.e
        e.work += self.count
        along, across = self.extents + axis, self.extents + 1 - axis
        order = self.by_low + axis * self.count
        for other in range(self.count):
            self.lows[other] = upper_before(e, across[2 * other].start, position)
        sort_by(order, self.lows, self.count)
        length = lower_before(e, along[2 * own].size, position)
        width = lower_before(e, across[2 * own].size, position)
        low, high = lower_before(e, across[2 * own].start, position), self.lows[own]
        region = self.regions
        for other in order[: self.count]:
            one, two = along[2 * other], across[2 * other]
            region.low = max(low, self.lows[other] - width + 1)
            if region.low > high:
                break
            region.high = min(high, self.earliest_end(two.start, two.size, position) - 1)
            if region.low <= region.high and other != own:
                region.first = max(first, upper_before(e, one.start, position) - length + 1)
                region.last = min(last, self.earliest_end(one.start, one.size, position) - 1)
                if region.first <= region.last and self.is_solid(other, position):
                    region.other, region.is_used = other, False
                    region += 1
        self.region_count = cython.cast(i32, region - self.regions)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def earliest_end(self, start: View, size: View, position: i32) -> i64:
        return lower_before(self.e, start, position) + lower_before(self.e, size, position)

    @cython.cfunc
    @cython.exceptval(check=False)
    def skip_covered(self, line: i64, sign: i32, low: i64, high: i64) -> i64:
        """On the signed axis: the end of a stretch from this line on that is covered from `low` to `high`."""
        self.e.work += 1 + (self.region_count >> 2)
        following = line
        for index in range(self.region_count):
            region = self.regions + index
            if region.low > low:
                break
            if region.high >= low and region.first <= sign * line <= region.last:
                end = 1 + (region.last if sign > 0 else -region.first)
                following = end if following == line else min(following, end)
                region.is_used = True
                low = region.high + 1
                if low > high:
                    return following
        return line

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_size(self, index: i32, position: i32) -> cython.void:
        e = self.e
        for extent in self.extents[2 * index : 2 * index + 2]:
            least = lower_before(e, extent.size, position)
            because_lower(e, extent.size, least)
            if not self.is_strict and least < 0:
                because_lower(e, negated(extent.size), 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_covers(
        self, own: i32, other: i32, axis: i32, low: i64, high: i64, position: i32
    ) -> cython.void:
        e, extent = self.e, self.extents[2 * other + axis]
        because_upper(e, extent.start, low + lower_before(e, self.extents[2 * own + axis].size, position) - 1)
        because_lower(e, extent.start, high + 1 - lower_before(e, extent.size, position))


@cython.final
@cython.cclass
class NonOverlap(Propagator):
    """`is_redundant` says that something else checks the rectangle once it is fixed."""

    rectangles: Rectangles
    own: i32
    is_redundant: cython.bint

    def __init__(self, engine: Engine, rectangles: Rectangles, own: i32, is_redundant: cython.bint) -> None:
        Propagator.__init__(self, engine, COSTLY)
        self.rectangles = rectangles
        self.own = own
        self.is_redundant = is_redundant
        for extent in rectangles.extents[2 * own : 2 * own + 2]:
            self.wake_on_branch(extent.start)
            self.wake_on_bounds(extent.start)
            self.wake_on_bounds(extent.size)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e, rectangles = self.e, self.rectangles
        is_chosen: cython.bint = False
        is_unchecked: cython.bint = not self.is_redundant
        for extent in rectangles.extents[2 * self.own : 2 * self.own + 2]:
            is_chosen |= extent.start.side >> 1 == e.branching_variable and e.branching_variable != 0
            is_unchecked &= is_fixed(e, extent.start) and is_fixed(e, extent.size)
        if not ((is_chosen or is_unchecked) and rectangles.is_solid(self.own, e.event_count)):
            return True
        for axis in range(2):
            start = rectangles.extents[2 * self.own + axis].start
            if lower(e, start) < upper(e, start) or axis == 1:
                rectangles.find_regions(self.own, axis, lower(e, start), upper(e, start), e.event_count)
                if not (self.sweep(axis, 1) and self.sweep(axis, -1)):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, axis: i32, sign: i32) -> cython.bint:
        e, extents = self.e, self.rectangles.extents + 2 * self.own
        start, across = signed_view(extents[axis].start, sign), extents[1 - axis].start
        line = lower(e, start)
        for _ in range(1 + LONGEST_SWEEP // (1 + self.rectangles.region_count)):
            following = self.rectangles.skip_covered(line, sign, lower(e, across), upper(e, across))
            if following == line:
                break
            line = following
        return set_lower(e, start, line, lazily(e, 2 * axis + (sign < 0)))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """Sweep again, and name the rectangles whose regions were used."""
        e, rectangles, own = self.e, self.rectangles, self.own
        axis: i32 = data >> 1
        sign: i32 = 1 - 2 * (data & 1)
        start = signed_view(rectangles.extents[2 * own + axis].start, sign)
        across = rectangles.extents[2 * own + 1 - axis].start
        line, end = lower_before(e, start, position), needed_lower(e, start, needed, position)
        low, high = lower_before(e, across, position), upper_before(e, across, position)
        because_lower(e, start, line)
        because_lower(e, across, low)
        because_upper(e, across, high)
        rectangles.because_size(own, position)
        first: i64 = line if sign > 0 else 1 - end
        rectangles.find_regions(own, axis, first, first + (end - 1 - line), position)
        following = rectangles.skip_covered(line, sign, low, high)
        while following != line:
            line, following = following, rectangles.skip_covered(following, sign, low, high)
        for region in rectangles.regions[: rectangles.region_count]:
            if region.is_used:
                rectangles.because_size(region.other, position)
                rectangles.because_covers(own, region.other, axis, region.first, region.last, position)
                rectangles.because_covers(own, region.other, 1 - axis, region.low, region.high, position)
        return True
