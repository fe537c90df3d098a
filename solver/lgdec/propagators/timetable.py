"""The resource profile that `Cumulative` reasons on, and the premises for a stretch of it.

A task surely runs from its latest start to its earliest end. These compulsory parts add up to a profile,
whose segment k has height `levels[k]` from `times[k]` up to `times[k + 1]`.
"""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import is_fixed, lower, upper
from cython.cimports.lgdec.engine.changes import because_lower, because_upper
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import MEDIUM, i32, i64
from cython.cimports.lgdec.propagators.sorting import new_indices, sort_by


class Timetable(Propagator):
    def __init__(
        self, engine: Engine, starts: list, durations: list, demands: list, capacity: IntView
    ) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        e = self.e
        size = self.size = cython.cast(i32, len(starts))
        self.starts = self.copy_views(starts)
        self.durations = self.copy_views(durations)
        self.demands = self.copy_views(demands)
        self.capacity = capacity.view
        self.latest_starts = self.new_cells(size)
        self.earliest_ends = self.new_cells(size)
        self.lengths = self.new_cells(size)
        self.heights = self.new_cells(size)
        self.by_latest_start = new_indices(e, size)
        self.by_earliest_end = new_indices(e, size)
        self.members = new_indices(e, size)
        self.times = self.new_cells(2 * size + 1)
        self.levels = self.new_cells(2 * size + 1)
        self.wake_on_upper(self.capacity)
        for task in range(size):
            self.wake_on_bounds(self.starts[task])
            self.wake_on_lower(self.durations[task])
            self.wake_on_lower(self.demands[task])
            self.lengths[task] = lower(e, self.durations[task])
            self.heights[task] = lower(e, self.demands[task])
            is_rigid = is_fixed(e, self.durations[task]) and is_fixed(e, self.demands[task])
            self.checks_sizes |= not is_rigid or self.heights[task] > lower(e, self.capacity)

    def read_bounds(self) -> cython.void:
        e = self.e
        self.limit = upper(e, self.capacity)
        count: i32 = 0
        for task in range(self.size):
            if self.checks_sizes:
                self.lengths[task] = lower(e, self.durations[task])
                self.heights[task] = lower(e, self.demands[task])
            self.latest_starts[task] = upper(e, self.starts[task])
            self.earliest_ends[task] = lower(e, self.starts[task]) + self.lengths[task]
            self.members[count] = task
            count += self.is_member(task)
        self.member_count = count

    def build_profile(self) -> cython.void:
        """It starts before any task can, and stops at the first overload, before a sum could overflow."""
        self.times[0] = -value_limit() - 1
        self.time_count = 1
        self.peak = 0
        if self.member_count == 0:
            return
        sort_by(self.by_latest_start, self.latest_starts, self.size)
        sort_by(self.by_earliest_end, self.earliest_ends, self.size)
        level: i64 = 0
        rising = self.by_latest_start
        rising_end = rising + self.size
        for ending in self.by_earliest_end[: self.size]:
            if not self.is_member(ending):
                continue
            while rising != rising_end and self.latest_starts[rising[0]] < self.earliest_ends[ending]:
                task = rising[0]
                rising += 1
                if self.is_member(task):
                    level += self.heights[task]
                    self.set_level(self.latest_starts[task], level)
                    if level > self.peak:
                        self.peak = level
                        # In the middle of the segment, the premises tend to be weakest.
                        self.peak_time = self.latest_starts[task]
                        self.peak_time += (self.earliest_ends[ending] - 1 - self.peak_time) >> 1
                        if level > self.limit:
                            return
            level -= self.heights[ending]
            self.set_level(self.earliest_ends[ending], level)

    def because_load(self, first: i64, last: i64, needed: i64, excluded: i32) -> i64:
        """State that other tasks use at least `needed` from `first` to `last`. Returns how much they use."""
        e = self.e
        load: i64 = 0
        e.work += self.member_count
        for task in self.members[: self.member_count]:
            if load >= needed:
                break
            if task != excluded and self.covers(task, first, last):
                load += self.heights[task]
                because_upper(e, self.starts[task], first)
                because_lower(e, self.starts[task], last + 1 - self.lengths[task])
                self.because_size(task)
        return load

    def because_no_room(self, task: i32, height: i64, first: i64, last: i64) -> cython.void:
        load = self.because_load(first, last, self.limit - height + 1, task)
        because_upper(self.e, self.capacity, load + height - 1)
