"""Reasoning on sets of tasks that run one at a time: overload, edge finding and detectable precedences.

The rules are those of Vilím 2004, in quadratic sweeps (Nuijten 1994), which beat trees on the usual few
dozen tasks. Explanations give all tasks of a set one window, as wide as the conclusion allows. A task is
cut to its least duration, and each rule runs a second time with time reversed.
"""

import cython
from cython.cimports.lgdec.engine.arithmetic import value_limit
from cython.cimports.lgdec.engine.bounds import is_false, is_true, lower, negated
from cython.cimports.lgdec.engine.changes import (
    because,
    because_lower,
    because_upper,
    fail,
    set_literal,
    set_lower,
    stated,
)
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import COSTLY, View, i32, i64
from cython.cimports.lgdec.propagators.sorting import new_indices, sort_by
from cython.cimports.lgdec.propagators.throttle import Throttle, is_due, record_run, should_skip

# A reason can name every task, and a run can move each task once for each deadline. So a run over many tasks
# stops changing bounds after this many: without that, one over 1,000 tasks took 1.3 s.
LONG_RUN_CHANGES = cython.declare(i64, 64)

Task = cython.struct(
    start=View,  # in reversed time, minus the end
    release=i64,
    deadline=i64,
    length=i64,
    is_present=cython.bint,
    number=i32,
    # For the set at hand, among the tasks from this one on: their work, and which of them begins the
    # subset that ends last.
    work=i64,
    critical=i32,
)


@cython.final
@cython.cclass
class Sequencing(Propagator):
    """Present tasks of positive duration do not overlap. Something else must enforce that too.

    Times, and the sum of the durations, stay below a quarter of the value limit. If it `is_long`, it runs
    now and then.
    """

    size: i32
    starts: cython.pointer[View]
    durations: cython.pointer[View]
    presences: cython.pointer[i32]
    throttle: Throttle
    is_long: cython.bint
    next_run: i64
    changes_left: i64  # in this run
    releases: cython.pointer[i64]
    by_release: cython.pointer[i32][2]  # type: ignore[valid-type]
    # The tasks that may take time, in the order of their releases, and the block of them at hand.
    candidates: cython.pointer[Task]
    tasks: cython.pointer[Task]
    count: i32

    def __init__(
        self, engine: Engine, starts: list, durations: list, presences: list, is_long: cython.bint = False
    ) -> None:
        Propagator.__init__(self, engine, COSTLY)
        size = self.size = cython.cast(i32, len(starts))
        self.is_long = is_long
        self.starts = self.copy_views(starts)
        self.durations = self.copy_views(durations)
        self.presences = self.copy_ints(presences)
        self.releases = self.new_cells(size)
        self.by_release[0] = new_indices(self.e, size)
        self.by_release[1] = new_indices(self.e, size)
        self.candidates = cython.cast(cython.pointer[Task], allocate(self.e, size * cython.sizeof(Task)))
        for number in range(size):
            self.wake_on_bounds(self.starts[number])
            self.wake_on_lower(self.durations[number])
            self.wake_on_side(self.presences[number], 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        if should_skip(e, cython.address(self.throttle)):
            return True
        if self.is_long and not is_due(
            e, cython.address(self.next_run), cython.cast(i64, self.size) * self.size
        ):
            return True
        events_before = e.event_count
        self.changes_left = LONG_RUN_CHANGES if self.is_long else value_limit()
        is_consistent: cython.bint = self.sweep(False) and self.sweep(True)
        record_run(cython.address(self.throttle), not is_consistent or e.event_count > events_before)
        return is_consistent

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep(self, is_reversed: cython.bint) -> cython.bint:
        """Tasks that are released once all earlier ones can be done begin a new block, as in CP-SAT."""
        stop = self.candidates + self.read_tasks(is_reversed)
        self.tasks = task = self.candidates
        while task != stop:
            end = task.release
            while task != stop and (task.release < end or task == self.tasks):
                end += task.length
                task += 1
            self.count = cython.cast(i32, task - self.tasks)
            if self.count > 1 and not self.sweep_block(end):
                return False
            self.tasks = task
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def sweep_block(self, end: i64) -> cython.bint:
        self.e.work += cython.cast(i64, self.count) * self.count
        for index in range(self.count):
            task = self.tasks + index
            if task.is_present and task.deadline < end and not self.find_edges(task.deadline):
                return False
            if task.release + task.length < task.deadline and not self.follow_predecessors(index):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def start_of(self, number: i32, is_reversed: cython.bint) -> View:
        start = self.starts[number]
        if is_reversed:
            start = negated(start)
            start.offset -= lower(self.e, self.durations[number])
        return start

    @cython.cfunc
    @cython.exceptval(check=False)
    def read_tasks(self, is_reversed: cython.bint) -> i32:
        e = self.e
        e.work += 4 * self.size
        for number in range(self.size):
            self.releases[number] = lower(e, self.start_of(number, is_reversed))
        sort_by(self.by_release[is_reversed], self.releases, self.size)
        count: i32 = 0
        for number in self.by_release[is_reversed][: self.size]:
            task = self.candidates + count
            task.number = number
            task.start = self.start_of(number, is_reversed)
            task.length = lower(e, self.durations[number])
            task.release = self.releases[number]
            task.deadline = task.length - lower(e, negated(task.start))
            task.is_present = is_true(e, self.presences[number])
            count += task.length > 0 and not is_false(e, self.presences[number])
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_edges(self, deadline: i64) -> cython.bint:
        """A task that does not fit in with a set of those due by `deadline` comes after all of that set."""
        tasks = self.tasks
        work: i64 = 0
        end: i64 = -value_limit()
        longest_outside: i64 = 0
        critical: i32 = -1
        for index in range(self.count - 1, -1, -1):
            task = tasks + index
            if task.is_present and task.deadline <= deadline:
                work += task.length
                if task.release + work > end:
                    end = task.release + work
                    critical = index
                    if end > deadline:
                        self.because_due(index, index, deadline, end - 1)
                        return fail(self.e, stated(self.e))
            elif task.release < deadline:
                longest_outside = max(longest_outside, task.length)
            task.work = work
            task.critical = critical
        if end + longest_outside <= deadline:
            return True
        # The set starts at `first`: the task itself, or the earlier member from which the work ends last.
        best: i32 = -1
        best_end: i64 = -value_limit()
        for index in range(self.count):
            task = tasks + index
            own_end = task.release + task.work
            if task.is_present and task.deadline <= deadline:
                if own_end > best_end:
                    best = index
                    best_end = own_end
                continue
            joint_end = max(own_end, best_end) + task.length
            first = best if best_end >= own_end else index
            last = tasks[first].critical
            if joint_end <= deadline or last < 0:
                continue
            bound = tasks[last].release + tasks[last].work
            if self.would_change(task, bound):
                self.because_due(first, last, deadline, joint_end - 1)
                because_lower(self.e, task.start, tasks[first].release)
                if not self.delay(task, bound):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_due(self, first: i32, last: i32, deadline: i64, relaxed_deadline: i64) -> cython.void:
        """The set's tasks from `first` on share its release, and those from `last` on share that one's."""
        for index in range(first, self.count):
            task = self.tasks + index
            if task.is_present and task.deadline <= deadline:
                release = self.tasks[last if index >= last else first].release
                self.because_within(task, release, relaxed_deadline - task.length)

    @cython.cfunc
    @cython.exceptval(check=False)
    def follow_predecessors(self, own: i32) -> cython.bint:
        """A task comes after all those that must start before it can end."""
        task = self.tasks + own
        own_end = task.release + task.length
        work: i64 = 0
        bound = task.release
        first: i32 = -1
        for index in range(self.count - 1, -1, -1):
            other = self.tasks + index
            if other.deadline - other.length < own_end and other.is_present and index != own:
                work += other.length
                if other.release + work > bound:
                    bound = other.release + work
                    first = index
        if not self.would_change(task, bound):
            return True
        latest_start: i64 = -value_limit()
        for index in range(first, self.count):
            other = self.tasks + index
            if other.deadline - other.length < own_end and other.is_present and index != own:
                latest_start = max(latest_start, other.deadline - other.length)
        for index in range(first, self.count):
            other = self.tasks + index
            if other.deadline - other.length < own_end and other.is_present and index != own:
                self.because_within(other, self.tasks[first].release, latest_start)
        because_lower(self.e, task.start, latest_start + 1 - task.length)
        return self.delay(task, bound)

    @cython.cfunc
    @cython.exceptval(check=False)
    def because_within(self, task: cython.pointer[Task], earliest: i64, latest: i64) -> cython.void:
        because(self.e, self.presences[task.number])
        because_lower(self.e, self.durations[task.number], task.length)
        because_lower(self.e, task.start, earliest)
        because_upper(self.e, task.start, latest)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def would_change(self, task: cython.pointer[Task], bound: i64) -> cython.bint:
        if self.changes_left == 0:
            return False
        if task.is_present:
            return bound > lower(self.e, task.start)
        return bound + task.length > task.deadline and not is_false(self.e, self.presences[task.number])

    @cython.cfunc
    @cython.exceptval(check=False)
    def delay(self, task: cython.pointer[Task], bound: i64) -> cython.bint:
        """Finish the reason under way: the task, if present, starts at `bound` or later."""
        e = self.e
        self.changes_left -= 1
        because_lower(e, self.durations[task.number], task.length)
        if task.is_present:
            because(e, self.presences[task.number])
            return set_lower(e, task.start, bound, stated(e))
        because_upper(e, task.start, bound - 1)
        return set_literal(e, self.presences[task.number] ^ 1, stated(e))
