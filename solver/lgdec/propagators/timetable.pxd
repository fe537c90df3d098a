from lgdec.engine.changes cimport because_lower
from lgdec.engine.propagator cimport Propagator
from lgdec.engine.state cimport View, i32, i64
from lgdec.propagators.sorting cimport count_at_most


cdef class Timetable(Propagator):
    cdef i32 size
    cdef View* starts
    cdef View* durations
    cdef View* demands
    cdef View capacity
    cdef bint checks_sizes  # some duration or demand is open, or may not fit the capacity
    # The bounds as this run found them.
    cdef i64 limit
    cdef i64* latest_starts
    cdef i64* earliest_ends
    cdef i64* lengths
    cdef i64* heights
    cdef i32* by_latest_start
    cdef i32* by_earliest_end
    # The profile, and the tasks in it.
    cdef i32* members
    cdef i32 member_count
    cdef i64* times
    cdef i64* levels
    cdef i32 time_count
    cdef i64 peak
    cdef i64 peak_time

    cdef void read_bounds(self) noexcept
    cdef void build_profile(self) noexcept
    cdef i64 because_load(self, i64 first, i64 last, i64 needed, i32 excluded) noexcept
    cdef void because_no_room(self, i32 task, i64 height, i64 first, i64 last) noexcept

    cdef inline bint is_member(self, i32 task) noexcept:
        return (self.latest_starts[task] < self.earliest_ends[task]) & (self.heights[task] > 0)

    cdef inline bint covers(self, i32 task, i64 first, i64 last) noexcept:
        return self.latest_starts[task] <= first and last < self.earliest_ends[task]

    cdef inline void set_level(self, i64 time, i64 level) noexcept:
        self.time_count += self.times[self.time_count - 1] != time
        self.times[self.time_count - 1] = time
        self.levels[self.time_count - 1] = level

    cdef inline i32 segment_at(self, i64 time) noexcept:
        return count_at_most(self.times, self.time_count, time) - 1

    cdef inline bint blocks(self, i32 segment, i32 task) noexcept:
        """For a task no higher than the limit, so the empty segments at both ends never block."""
        cdef i64 time = self.times[segment]
        return self.levels[segment] + self.heights[task] > self.limit and not self.covers(task, time, time)

    cdef inline void because_size(self, i32 task) noexcept:
        if self.checks_sizes:
            because_lower(self.e, self.durations[task], self.lengths[task])
            because_lower(self.e, self.demands[task], self.heights[task])
