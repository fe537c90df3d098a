"""Which variables a move frees. A shape ranks the places of one family, and the other families follow it.

So a task's start, machine and mode are freed together, if their arrays are alike or one has a row for each.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.annealing.subsolver import current_value, hold
from cython.cimports.lgdec.engine.bounds import is_fixed, is_side_fixed
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate, push_int
from cython.cimports.lgdec.engine.rng import random_below, random_fraction
from cython.cimports.lgdec.engine.state import IntList, View, i8, i32, i64
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free, qsort

if not cython.compiled:
    from cython.cimports.lgdec.annealing.shapes import FREED, KEPT, OUTSIDE

# A variable with more values is more likely a time or an amount than a choice.
WIDE_DOMAIN = cython.declare(i64, 64)
# The keys that are sorted to find the threshold.
SAMPLE_SIZE = cython.declare(i32, 400)
MOST_CENTRES = cython.declare(i32, 3)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def by_size(
    a: cython.pointer[cython.const[cython.void]], b: cython.pointer[cython.const[cython.void]]
) -> cython.int:
    first, second = cython.cast(cython.p_double, a)[0], cython.cast(cython.p_double, b)[0]
    return (first > second) - (first < second)


class Family:
    """An array in rows of `width`. Each `rank_...` sets the keys."""

    def __init__(self, engine: Engine, views: list, width: i32) -> None:
        e = self.e = engine.e
        self.size, self.width = len(views), max(1, width)
        self.views = cython.cast(cython.pointer[View], allocate(e, (self.size + 1) * cython.sizeof(View)))
        self.keys = cython.cast(cython.p_double, allocate(e, 8 * self.size + 8))
        self.centres = cython.cast(cython.p_double, allocate(e, 8 * MOST_CENTRES))
        wide: i32 = 0
        for place in range(self.size):
            x = self.views[place] = cython.cast(IntView, views[place]).view
            wide += -e.bounds[x.side ^ 1] - e.bounds[x.side] > WIDE_DOMAIN
        self.is_wide = 2 * wide > self.size

    def open_count(self) -> int:
        count: i32 = 0
        for x in self.views[: self.size]:
            count += not is_fixed(self.e, x)
        return count

    def hold(self) -> None:
        for x in self.views[: self.size]:
            hold(self.e, x.side)

    def rank_at_random(self) -> None:
        for place in range(self.size):
            self.keys[place] = random_fraction(self.e)

    def rank_by_place(self) -> None:
        """Runs of a list. In a matrix: some rows, some columns, or where the two cross."""
        e, width = self.e, self.width
        rows: i32 = self.size // width
        self.rank_along(rows, width, 1)
        if width > 1:
            kind = random_below(e, 4)
            for place in range(self.size):
                self.keys[place] *= kind != 0
            self.rank_along(width, 1, kind != 1)

    def rank_along(self, count: i32, stride: i32, weight: cython.double) -> None:
        """Along one axis. The first starts the keys afresh."""
        e = self.e
        is_first: cython.bint = stride == self.width
        centres = self.centres
        centre_count = 1 + random_below(e, MOST_CENTRES)
        is_scattered: cython.bint = self.width > 1 and random_below(e, 3) == 0
        for index in range(centre_count):
            centres[index] = random_fraction(e) * count
        for line in range(count):
            distance: cython.double = count
            for index in range(centre_count):
                distance = min(distance, fabs(line - centres[index]))
            key = weight * (random_fraction(e) if is_scattered else 2 * centre_count * distance / count)
            for other in range(self.size // count):
                place = line * stride + (other if is_first else other * count)
                self.keys[place] = key if is_first else max(self.keys[place], key)

    def rank_by_value(self) -> None:
        """In a schedule, a window of time; in an assignment, a few bins."""
        e = self.e
        centres = self.centres
        centre_count = 1 + random_below(e, MOST_CENTRES)
        for index in range(centre_count):
            centres[index] = current_value(e, self.views[random_below(e, self.size)])
        for place in range(self.size):
            distance: cython.double = 1e300
            for index in range(centre_count):
                distance = min(distance, fabs(current_value(e, self.views[place]) - centres[index]))
            self.keys[place] = distance + 0.9 * random_fraction(e)

    def rank_along_paths(self, first: i64) -> None:
        """Each value is the place, counted from `first`, of a successor. Skipped nodes rank at random."""
        e, size = self.e, self.size
        paths = 1 + random_below(e, 2 * MOST_CENTRES)
        for place in range(size):
            self.keys[place] = size * random_fraction(e) / paths
            if current_value(e, self.views[place]) - first != place:
                self.keys[place] += size
        for _ in range(paths):
            node = random_below(e, size)
            for step in range(size):
                if not 0 <= node < size or self.keys[node] < step + 1:
                    break
                self.keys[node] = step + random_fraction(e)
                node = current_value(e, self.views[node]) - first


class Selection:
    pool: IntList

    def __init__(self, engine: Engine) -> None:
        e = self.e = engine.e
        self.marks = cython.cast(cython.pointer[i8], allocate(e, e.variable_count))
        self.sample = cython.cast(cython.p_double, allocate(e, 8 * SAMPLE_SIZE))

    def __dealloc__(self) -> None:
        free(self.pool.data)

    def keep_all(self, families: list) -> int:
        """At the root. Returns how many variables that is."""
        e = self.e
        for variable in self.pool.data[: self.pool.size]:
            self.marks[variable] = OUTSIDE
        self.pool.size, self.families = 0, families
        family: Family
        for family in families:
            e.work += 2 * family.size
            for x in family.views[: family.size]:
                if self.marks[x.side >> 1] == OUTSIDE and not is_fixed(e, x):
                    self.marks[x.side >> 1] = KEPT
                    push_int(cython.address(self.pool), x.side >> 1)
        return self.pool.size

    def free_by(self, lead: Family, share: cython.double) -> None:
        """After a shape has ranked the lead."""
        count = min(lead.size, SAMPLE_SIZE)
        for index in range(count):
            self.sample[index] = lead.keys[index if count == lead.size else random_below(self.e, lead.size)]
        qsort(self.sample, count, 8, by_size)
        least: i32 = count == lead.size
        rank = cython.cast(i32, share * count + random_fraction(self.e)) - 1
        threshold = self.sample[min(count - 1, max(least, rank))]
        self.e.work += 8 * count + 2 * lead.size
        family: Family
        for family in self.families:
            is_aligned: cython.bint = (
                family.size % lead.size == 0 or 10 * abs(family.size - lead.size) < lead.size
            )
            for place in range(family.size):
                variable = family.views[place].side >> 1
                key = lead.keys[cython.cast(i64, place) * lead.size // family.size]
                if self.marks[variable] and (
                    key <= threshold if is_aligned else random_fraction(self.e) < share
                ):
                    self.marks[variable] = FREED

    def hold_kept(self) -> None:
        for variable in self.pool.data[: self.pool.size]:
            if self.marks[variable] == KEPT:
                hold(self.e, 2 * variable)

    def open_side(self) -> int:
        """Of a freed variable that is not fixed, drawn at random; -1 if there is none."""
        chosen: i32 = -1
        count: i32 = 0
        for variable in self.pool.data[: self.pool.size]:
            if self.marks[variable] == FREED and not is_side_fixed(self.e, 2 * variable):
                count += 1
                chosen = 2 * variable if random_below(self.e, count) == 0 else chosen
        return chosen
