"""Timetable edge finding for cumulative (Vilím 2011; explanations after Schutt, Feydy and Stuckey 2013).

A window of time holds the tasks that lie within it, and the compulsory parts of the others. That energy
bounds the capacity, and leaves another task only so much room in the window.
"""

import cython
from cython.cimports.lgdec.engine.bounds import lower, upper
from cython.cimports.lgdec.engine.changes import because_lower, because_upper, set_lower, stated
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.state import COSTLY, i32, i64
from cython.cimports.lgdec.propagators.sorting import new_indices, sort_by
from cython.cimports.lgdec.propagators.throttle import Throttle, record_run, should_skip
from cython.cimports.lgdec.propagators.timetable import Timetable

NO_TASK = cython.declare(i32, -1)
# Below this level it runs only while the engine `is_refuting`. In ordinary search its long explanations cost
# up to half as many failures again on schedules with tardiness.
DEEPEST_LEVEL = 0


@cython.final
@cython.cclass
class Energy(Timetable):
    """Beside `Cumulative`. It raises starts only. No energy may near 64 bits.

    A task counts with its least duration and demand, from its `release` to its `deadline`.
    """

    deepest: i32
    throttle: Throttle
    releases: cython.pointer[i64]
    deadlines: cython.pointer[i64]
    by_release: cython.pointer[i32]
    by_deadline: cython.pointer[i32]
    areas: cython.pointer[i64]  # by segment: that of the profile before it
    areas_at_release: cython.pointer[i64]  # by task

    def __init__(
        self, engine: Engine, starts: list, durations: list, demands: list, capacity: IntView
    ) -> None:
        Timetable.__init__(self, engine, starts, durations, demands, capacity)
        self.slot.priority, self.deepest = COSTLY, DEEPEST_LEVEL
        self.releases, self.deadlines = self.new_cells(self.size), self.new_cells(self.size)
        self.by_release, self.by_deadline = new_indices(self.e, self.size), new_indices(self.e, self.size)
        self.areas, self.areas_at_release = self.new_cells(2 * self.size + 1), self.new_cells(self.size)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if (e.level > self.deepest and not e.is_refuting) or should_skip(e, cython.address(self.throttle)):
            return True
        e.work += 8 * self.size
        self.read_bounds()
        self.build_profile()
        if self.peak > self.limit:
            return True
        self.measure()
        events = e.event_count
        is_consistent: cython.bint = True
        end = self.deadlines[self.by_deadline[0]] - 1
        for task in self.by_deadline[: self.size]:
            if is_consistent and self.deadlines[task] > end and self.loose_length(task) > 0:
                end = self.deadlines[task]
                is_consistent = self.sweep(end)
        record_run(cython.address(self.throttle), not is_consistent or e.event_count > events)
        return is_consistent

    @cython.cfunc
    @cython.exceptval(check=False)
    def measure(self) -> cython.void:
        for segment in range(2, self.time_count):
            width = self.times[segment] - self.times[segment - 1]
            self.areas[segment] = self.areas[segment - 1] + width * self.levels[segment - 1]
        for task in range(self.size):
            self.releases[task] = self.earliest_ends[task] - self.lengths[task]
            self.deadlines[task] = self.latest_starts[task] + self.lengths[task]
            self.areas_at_release[task] = self.area_before(self.releases[task])
        sort_by(self.by_release, self.releases, self.size)
        sort_by(self.by_deadline, self.deadlines, self.size)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def area_before(self, time: i64) -> i64:
        segment = self.segment_at(time)
        return (
            0 if segment == 0 else self.areas[segment] + (time - self.times[segment]) * self.levels[segment]
        )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def loose_length(self, task: i32) -> i64:
        """What is not in the profile."""
        return min(self.lengths[task], self.latest_starts[task] - self.releases[task])

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, end: i64) -> cython.bint:
        """Through the windows that end here, from the shortest."""
        e = self.e
        e.work += self.size
        energy_by_end = self.area_before(end)
        least_capacity = lower(e, self.capacity)
        # Of the tasks that may end later, the one that adds most if it starts at once, and that energy.
        crossing: i32 = NO_TASK
        extra: i64 = 0
        for index in range(self.size - 1, -1, -1):
            task = self.by_release[index]
            begin, loose = self.releases[task], self.loose_length(task)
            if begin >= end or loose == 0:
                continue
            if self.deadlines[task] <= end:
                energy_by_end += self.heights[task] * loose
            else:
                # Even at its latest start, so much of what is not in the profile lies within the window.
                sure = max(0, end - self.deadlines[task] + loose)
                energy_by_end += self.heights[task] * sure
                own = self.heights[task] * (min(loose, end - begin) - sure)
                if own > extra:
                    crossing, extra = task, own
            energy, width = energy_by_end - self.areas_at_release[task], end - begin
            if energy > least_capacity * width:
                least_capacity = min(self.limit, (energy - 1) // width) + 1
                self.because_energy(begin, end, (least_capacity - 1) * width + 1, NO_TASK)
                if not set_lower(e, self.capacity, least_capacity, stated(e)):
                    return False
            if energy + extra > self.limit * width:
                if not self.push(crossing, begin, end, self.limit * width - energy):
                    return False
                extra = 0
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def push(self, task: i32, begin: i64, end: i64, room: i64) -> cython.bint:
        e, height = self.e, self.heights[task]
        overlap = max(0, end - self.latest_starts[task]) + room // height  # the most that it may have
        if end - overlap <= lower(e, self.starts[task]):
            return True
        self.because_energy(begin, end, self.limit * (end - begin) - height * (overlap + 1) + 1, task)
        self.because_size(task)
        because_upper(e, self.capacity, self.limit)
        because_lower(e, self.starts[task], begin + overlap + 1 - self.lengths[task])
        return set_lower(e, self.starts[task], min(end - overlap, upper(e, self.starts[task]) + 1), stated(e))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def least_overlap(self, task: i32, begin: i64, end: i64) -> i64:
        shortest = min(self.lengths[task], end - begin)
        return max(0, min(shortest, self.earliest_ends[task] - begin, end - self.latest_starts[task]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_energy(self, begin: i64, end: i64, needed: i64, excluded: i32) -> cython.void:
        """State that the other tasks put at least so much into the window. Any more weakens the premises."""
        e = self.e
        e.work += 3 * self.size
        spare = -needed
        for task in range(self.size):
            spare += (task != excluded) * self.heights[task] * self.least_overlap(task, begin, end)
        for task in range(self.size - 1, -1, -1):
            overlap, height = self.least_overlap(task, begin, end), self.heights[task]
            if task == excluded or overlap == 0 or height == 0:
                continue
            given_up = min(overlap, spare // height)
            spare -= given_up * height
            overlap -= given_up
            if overlap > 0:
                because_lower(e, self.starts[task], begin + overlap - self.lengths[task])
                because_upper(e, self.starts[task], end - overlap)
                self.because_size(task)
