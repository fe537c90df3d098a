"""Timetable propagation for cumulative, with pointwise explanations (Schutt et al. 2011)."""

import cython
from cython.cimports.lgdec.engine.bounds import lower, lower_before, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_lower,
    set_upper,
    stated,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.state import i32, i64
from cython.cimports.lgdec.propagators.timetable import Timetable

NO_TASK = cython.declare(i32, -1)

# A task crosses a segment in steps of its own length, each explained by one point in time. Where that
# would take more steps than this, it crosses in one, explained by the whole stretch, so that the number of
# events does not follow the horizon.
MOST_STEPS = cython.declare(i64, 4)


@cython.final
@cython.cclass
class Cumulative(Timetable):
    """Durations, demands and the capacity are not negative. Explanations prefer the tasks listed first.

    If it `is_lazy`, then below the root it pushes only the task that search is at, and in a single event.
    Overload is always found, so that gives up strength but admits no wrong solution.
    """

    is_lazy: cython.bint

    def __init__(
        self,
        engine: Engine,
        starts: list,
        durations: list,
        demands: list,
        capacity: IntView,
        is_lazy: cython.bint = False,
    ) -> None:
        Timetable.__init__(self, engine, starts, durations, demands, capacity)
        self.is_lazy = is_lazy
        if is_lazy:
            for start in self.starts[: self.size]:
                self.wake_on_branch(start)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += 4 * self.size
        self.read_bounds()
        self.build_profile()
        if self.peak > lower(e, self.capacity):
            needed = min(self.peak, self.limit + 1)
            self.because_load(self.peak_time, self.peak_time, needed, NO_TASK)
            if not set_lower(e, self.capacity, needed, stated(e)):
                return False
        for task in range(self.size):
            if self.checks_sizes and not (self.limit_demand(task) and self.limit_duration(task)):
                return False
            if self.heights[task] + self.peak <= self.limit or self.lengths[task] == 0:
                continue
            if self.earliest_ends[task] - self.lengths[task] == self.latest_starts[task]:
                continue
            if not self.is_lazy:
                if not (self.push_later(task) and self.push_earlier(task)):
                    return False
            elif e.level == 0 or self.starts[task].side >> 1 == e.branching_variable:
                if not self.move_to_gaps(task):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def push_later(self, task: i32) -> cython.bint:
        e = self.e
        start = self.starts[task]
        length = self.lengths[task]
        earliest = lower(e, start)
        segment = self.segment_at(earliest)
        while segment < self.time_count - 1 and self.times[segment] < earliest + length:
            end = self.times[segment + 1]
            while earliest < end and self.blocks(segment, task):
                first = last = min(earliest + length, end) - 1
                if (end - 1 - first) // MOST_STEPS >= length:
                    last = end - 1
                self.because_no_room(task, self.heights[task], first, last)
                self.because_size(task)
                because_lower(e, start, first + 1 - length)
                if not set_lower(e, start, last + 1, stated(e)):
                    return False
                earliest = lower(e, start)
            segment += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def push_earlier(self, task: i32) -> cython.bint:
        e = self.e
        start = self.starts[task]
        length = self.lengths[task]
        latest = upper(e, start)
        segment = min(self.segment_at(latest + length - 1), self.time_count - 2)
        while segment > 0 and self.times[segment + 1] > latest:
            begin = self.times[segment]
            while latest + length > begin and self.blocks(segment, task):
                first = last = max(latest, begin)
                if (last - begin) // MOST_STEPS >= length:
                    first = begin
                self.because_no_room(task, self.heights[task], first, last)
                self.because_size(task)
                because_upper(e, start, last)
                if not set_upper(e, start, first - length, stated(e)):
                    return False
                latest = upper(e, start)
            segment -= 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_to_gaps(self, task: i32) -> cython.bint:
        """Move each bound of the start to the first gap in the profile that the task fits into."""
        e = self.e
        start = self.starts[task]
        length = self.lengths[task]
        earliest, latest = lower(e, start), upper(e, start)
        first = segment = self.segment_at(earliest)
        while (
            segment < self.time_count - 1 and earliest <= latest and self.times[segment] < earliest + length
        ):
            if self.blocks(segment, task):
                earliest = self.times[segment + 1]
            segment += 1
        e.work += (segment - first) >> 1
        if not set_lower(e, start, earliest, lazily(e, 2 * task)):
            return False
        first = segment = min(self.segment_at(latest + length - 1), self.time_count - 2)
        while segment > 0 and earliest <= latest and self.times[segment + 1] > latest:
            if self.blocks(segment, task):
                latest = self.times[segment] - length
            segment -= 1
        e.work += (first - segment) >> 1
        return set_upper(e, start, latest, lazily(e, 2 * task + 1))

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        """For `move_to_gaps`: the compulsory parts that the task meets at the starts that were ruled out."""
        e, task = self.e, data >> 1
        e.work += 2 * self.size
        start = negated(self.starts[task]) if data & 1 else self.starts[task]
        first, last = lower_before(e, start, position), needed_lower(e, start, needed, position) - 1
        because_lower(e, start, first)
        if data & 1:
            first, last = -last, -first
        last += lower_before(e, self.durations[task], position) - 1
        because_upper(e, self.capacity, upper_before(e, self.capacity, position))
        for other in range(self.size):
            length = lower_before(e, self.durations[other], position)
            height = lower_before(e, self.demands[other], position)
            if other != task:
                begin = max(upper_before(e, self.starts[other], position), first)
                end = min(lower_before(e, self.starts[other], position) + length - 1, last)
                if begin > end or height == 0:
                    continue
                because_upper(e, self.starts[other], begin)
                because_lower(e, self.starts[other], end + 1 - length)
            because_lower(e, self.durations[other], length)
            because_lower(e, self.demands[other], height)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def limit_demand(self, task: i32) -> cython.bint:
        """A task demands no more than the others leave during its compulsory part."""
        e = self.e
        demand = self.demands[task]
        height = self.heights[task]
        if self.lengths[task] > 0 and upper(e, demand) > self.limit:
            because_lower(e, self.durations[task], 1)
            because_upper(e, self.capacity, self.limit)
            if not set_upper(e, demand, self.limit, stated(e)):
                return False
        begin = self.latest_starts[task]
        end = self.earliest_ends[task]
        if begin >= end or upper(e, demand) - height <= self.limit - self.peak or upper(e, demand) == height:
            return True
        segment = self.segment_at(begin)
        while segment < self.time_count and self.times[segment] < end:
            room = self.limit - self.levels[segment] + height
            if room < upper(e, demand):
                time = max(self.times[segment], begin)
                self.because_no_room(task, room + 1, time, time)
                because_upper(e, self.starts[task], time)
                because_lower(e, self.starts[task], time + 1 - self.lengths[task])
                because_lower(e, self.durations[task], self.lengths[task])
                if not set_upper(e, demand, room, stated(e)):
                    return False
            segment += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def limit_duration(self, task: i32) -> cython.bint:
        """A task ends before the first time without room for it that it cannot start after."""
        e = self.e
        duration = self.durations[task]
        height = self.heights[task]
        if height + self.peak <= self.limit or upper(e, duration) == self.lengths[task]:
            return True
        if height > self.limit:
            because_lower(e, self.demands[task], self.limit + 1)
            because_upper(e, self.capacity, self.limit)
            return set_upper(e, duration, 0, stated(e))
        earliest = self.earliest_ends[task] - self.lengths[task]
        latest = self.latest_starts[task]
        for segment in range(self.segment_at(latest), self.time_count):
            time = max(self.times[segment], latest)
            if time >= earliest + upper(e, duration):
                break
            if self.blocks(segment, task):
                self.because_no_room(task, height, time, time)
                because_lower(e, self.demands[task], height)
                because_lower(e, self.starts[task], earliest)
                because_upper(e, self.starts[task], time)
                return set_upper(e, duration, time - earliest, stated(e))
        return True
