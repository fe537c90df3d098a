"""Keeps the order of the tasks that a move does not free, but lets them shift (Godard et al. 2005).

A resource's kept tasks are chained by the units that each hands on to the next (Policella et al. 2004).
Where the model states a precedence as a Boolean, that keeps its value.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.annealing.shapes import FREED, KEPT, OUTSIDE, Selection
from cython.cimports.lgdec.annealing.subsolver import current_value, hold
from cython.cimports.lgdec.engine.bounds import lower, upper
from cython.cimports.lgdec.engine.changes import because_lower, because_upper, set_lower, set_upper, stated
from cython.cimports.lgdec.engine.engine import Engine, IntView, constant
from cython.cimports.lgdec.engine.memory import allocate, larger, push_int, resized
from cython.cimports.lgdec.engine.propagator import Propagator, enqueue
from cython.cimports.lgdec.engine.state import INTEGER, MEDIUM, IntList, View, i8, i32, i64
from cython.cimports.lgdec.model.constraints import AT_MOST, Row
from cython.cimports.libc.stdlib import free

from lgdec.posting.polling import polled

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

Task = cython.struct(start=View, duration=View, demand=View, left=i64)  # `left` are its units to hand on
Precedence = cython.struct(start=View, duration=View, later=View)

# Chaining is quadratic at worst, and each pair of rectangles gets a precedence.
MOST_TASKS, MOST_RECTANGLES = 3000, 200


@cython.final
@cython.cclass
class Resource:
    """For rectangles, `across` has their extents on the other axis."""

    tasks: cython.pointer[Task]
    size: i32
    capacity: View
    across: Resource


@cython.final
@cython.cclass
class Order(Propagator):
    selection: Selection
    resources: list
    is_time: cython.pointer[i8]  # by variable
    comparisons: IntList  # a control's side, then its row's integers, closed by -1
    precedences: cython.pointer[Precedence]
    count: i32
    room: i32

    def __init__(self, engine: Engine, loader: Any, selection: Selection) -> None:
        Propagator.__init__(self, engine, MEDIUM)
        self.selection, self.resources = selection, []
        self.is_time = cython.cast(cython.pointer[i8], allocate(self.e, self.e.variable_count))
        for constraint in polled(engine.poll, loader.model.constraints):
            if isinstance(constraint, Row):
                self.add_comparison(constraint, loader)
            elif constraint.name.startswith(("lgdec_cumulative", "lgdec_disjunctive", "lgdec_diffn")):
                engine.poll()
                views = [[loader.view(x) for x in arg] for arg in constraint.args if type(arg) is list]
                ones = [constant(1)] * len(views[0])
                if len(views) == 4 and len(ones) <= MOST_RECTANGLES:
                    across = self.new_resource(views[1], views[3], ones, constant(1))
                    self.resources.append(self.new_resource(views[0], views[2], ones, constant(1)))
                    cython.cast(Resource, self.resources[-1]).across = across
                elif len(views) < 4 and len(ones) <= MOST_TASKS:
                    capacity = loader.view(constraint.args[3]) if len(views) == 3 else constant(1)
                    self.resources.append(self.new_resource(views[0], views[1], [*views, ones][2], capacity))

    def __dealloc__(self) -> None:
        free(self.comparisons.data)
        free(self.precedences)

    @cython.cfunc
    def add_comparison(self, row: Row, loader: Any) -> cython.void:
        if row.control < 0 or row.relation != AT_MOST or not 2 <= len(row.variables) <= 4:
            return
        sides = [cython.cast(IntView, loader.view(x)).view.side for x in row.variables]
        integers = [side >> 1 for side in sides if self.e.sides[cython.cast(i32, side)].role == INTEGER]
        if len(integers) >= 2:
            for item in [loader.literal(row.control), *integers, -1]:
                push_int(cython.address(self.comparisons), item)
            for variable in integers:
                self.is_time[cython.cast(i32, variable)] = True

    @cython.cfunc
    def new_resource(self, starts: list, durations: list, demands: list, capacity: IntView) -> Resource:
        resource: Resource = Resource.__new__(Resource)
        resource.size, resource.capacity = len(starts), capacity.view
        resource.tasks = cython.cast(
            cython.pointer[Task], allocate(self.e, (resource.size + 1) * cython.sizeof(Task))
        )
        for place in range(resource.size):
            task = resource.tasks + place
            task.start = cython.cast(IntView, starts[place]).view
            task.duration = cython.cast(IntView, durations[place]).view
            task.demand = cython.cast(IntView, demands[place]).view
            self.is_time[task.start.side >> 1] = True
            self.wake_on_bounds(task.start)
            self.wake_on_lower(task.duration)
        return resource

    def time_count(self) -> int:
        """Of the selection's variables."""
        pool = self.selection.pool
        return sum([self.is_time[variable] for variable in pool.data[: pool.size]])

    def clear(self) -> None:
        self.count = 0

    def impose(self) -> None:
        """On the base level. The kept times leave the selection, so that nothing holds them."""
        marks, pool = self.selection.marks, self.selection.pool
        resource: Resource
        for resource in self.resources:
            if resource.across is None:
                self.chain(resource)
            else:
                self.separate(resource, resource.across)
        items = self.comparisons.data
        place: i32 = 0
        while place < self.comparisons.size:
            control, kept = items[place], 0
            place += 1
            while items[place] >= 0:
                kept += -9 if marks[items[place]] == FREED else marks[items[place]] == KEPT
                place += 1
            place += 1
            if kept >= 2 and marks[control >> 1] != FREED:
                hold(self.e, control)
        for variable in pool.data[: pool.size]:
            if self.is_time[variable] and marks[variable] == KEPT:
                marks[variable] = OUTSIDE
        self.e.work += self.comparisons.size + pool.size
        enqueue(self.e, self.slot)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_kept(self, task: cython.pointer[Task]) -> cython.bint:
        is_there = current_value(self.e, task.duration) > 0 and current_value(self.e, task.demand) > 0
        return is_there and self.selection.marks[task.start.side >> 1] == KEPT

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end(self, task: cython.pointer[Task]) -> i64:
        return current_value(self.e, task.start) + current_value(self.e, task.duration)

    @cython.cfunc
    @cython.exceptval(check=False)
    def chain(self, resource: Resource) -> cython.void:
        """Each task takes the units that have been free for longest."""
        e, tasks = self.e, resource.tasks
        for place in range(1, resource.size):
            at = place
            while at > 0 and current_value(e, tasks[at].start) < current_value(e, tasks[at - 1].start):
                tasks[at], tasks[at - 1] = tasks[at - 1], tasks[at]
                at -= 1
            e.work += 2 + place - at
        unused = current_value(e, resource.capacity)
        first: i32 = 0  # the tasks before it have nothing left
        for place in range(resource.size):
            task = tasks + place
            needed = task.left = current_value(e, task.demand) if self.is_kept(task) else 0
            unused, needed = max(0, unused - needed), needed - unused
            while first < place and tasks[first].left == 0:
                first += 1
            for earlier in range(first, place):
                other = tasks + earlier
                if needed > 0 and other.left > 0 and self.end(other) <= current_value(e, task.start):
                    other.left, needed = max(0, other.left - needed), needed - other.left
                    self.add(other, task)
            e.work += place - first

    @cython.cfunc
    @cython.exceptval(check=False)
    def separate(self, xs: Resource, ys: Resource) -> cython.void:
        """Each pair of kept rectangles stays apart on the axis on which it is further apart."""
        e = self.e
        e.work += 2 * xs.size * xs.size
        for one in range(xs.size):
            for other in range(one if self.is_kept(xs.tasks + one) else 0):
                widest: i64 = -1
                first: cython.pointer[Task] = cython.NULL
                second: cython.pointer[Task] = cython.NULL
                for case in range(4 if self.is_kept(xs.tasks + other) else 0):
                    tasks = xs.tasks if case < 2 else ys.tasks
                    a, b = tasks + (one if case & 1 else other), tasks + (other if case & 1 else one)
                    if (
                        current_value(e, b.start) >= self.end(a)
                        and current_value(e, b.start) - self.end(a) > widest
                    ):
                        widest, first, second = current_value(e, b.start) - self.end(a), a, b
                if widest >= 0:
                    self.add(first, second)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add(self, first: cython.pointer[Task], second: cython.pointer[Task]) -> cython.void:
        if self.count == self.room:
            self.room = larger(self.room)
            memory = resized(self.precedences, self.room, cython.sizeof(Precedence))
            self.precedences = cython.cast(cython.pointer[Precedence], memory)
        self.precedences[self.count] = Precedence(
            start=first.start, duration=first.duration, later=second.start
        )
        self.count += 1

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += self.count
        for each in self.precedences[: self.count]:
            start, duration = lower(e, each.start), lower(e, each.duration)
            if start + duration > lower(e, each.later):
                because_lower(e, each.start, start)
                because_lower(e, each.duration, duration)
                if not set_lower(e, each.later, start + duration, stated(e)):
                    return False
        for place in range(self.count - 1, -1, -1):
            each = self.precedences[place]
            later, duration = upper(e, each.later), lower(e, each.duration)
            if later - duration < upper(e, each.start):
                because_upper(e, each.later, later)
                because_lower(e, each.duration, duration)
                if not set_upper(e, each.start, later - duration, stated(e)):
                    return False
        return True
