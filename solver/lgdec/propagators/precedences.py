"""Conditional precedences, `literal -> start + duration <= later start`, gathered by the task they share.

Each precedence is in one `Successors`, which enforces it, and in one `Predecessors`, which reacts to the
later start. A changed bound so wakes one propagator with a tight loop, and not one for each other task.
"""

import cython
from cython.cimports.lgdec.engine.bounds import is_fixed, lower, lower_before, negated, upper, upper_before
from cython.cimports.lgdec.engine.changes import (
    because,
    because_lower,
    because_upper,
    lazily,
    needed_lower,
    set_literal,
    set_lower,
    set_upper,
)
from cython.cimports.lgdec.engine.engine import Engine, IntView, make_view
from cython.cimports.lgdec.engine.propagator import Propagator, difference
from cython.cimports.lgdec.engine.state import CHEAP, State, View, i32, i64

# What changed, in the two low bits of a lazy reason. The other bits number the precedence.
LITERAL = cython.declare(i32, 0)
START = cython.declare(i32, 1)
DURATION = cython.declare(i32, 2)
LATER = cython.declare(i32, 3)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fit_before(
    e: cython.pointer[State], start: View, duration: View, deadline: i64, index: i32
) -> cython.bint:
    return set_upper(e, start, deadline - lower(e, duration), lazily(e, 4 * index + START)) and (
        is_fixed(e, duration)
        or set_upper(e, duration, deadline - lower(e, start), lazily(e, 4 * index + DURATION))
    )


@cython.cfunc
@cython.exceptval(check=False)
def explain_precedence(
    e: cython.pointer[State],
    literal: i32,
    start: View,
    duration: View,
    later: View,
    changed: i32,
    needed: i64,
    position: i32,
) -> cython.void:
    if changed == DURATION:
        start, duration = duration, start
    length = lower_before(e, duration, position)
    because_lower(e, duration, length)
    if changed == LITERAL:
        # Any time between the two bounds separates them. The middle weakens both.
        latest = upper_before(e, later, position)
        end = lower_before(e, start, position) + length
        time = max(latest, (latest >> 1) + ((end - 1) >> 1))
        because_lower(e, start, time + 1 - length)
        because_upper(e, later, time)
        return
    because(e, literal)
    if changed == LATER:
        because_lower(e, start, needed_lower(e, later, needed, position) - length)
    else:
        because_upper(e, later, length - needed_lower(e, negated(start), needed, position))


@cython.cfunc
def precedence_sum(e: cython.pointer[State], literal: i32, start: View, duration: View, later: View) -> list:
    because(e, literal)
    return [*difference(start, later), (1, make_view(duration.side, duration.scale, duration.offset))]


@cython.final
@cython.cclass
class Successors(Propagator):
    """literals[k] -> start + duration <= laters[k]."""

    size: i32
    start: View
    duration: View
    has_variable_duration: cython.bint
    laters: cython.pointer[View]
    literals: cython.pointer[i32]

    def __init__(
        self, engine: Engine, start: IntView, duration: IntView, laters: list, literals: list
    ) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.size = len(literals)
        self.start = start.view
        self.duration = duration.view
        self.has_variable_duration = not is_fixed(self.e, self.duration)
        self.laters = self.copy_views(laters)
        self.literals = self.copy_ints(literals)
        self.wake_on_lower(self.start)
        self.wake_on_lower(self.duration)
        for index in range(self.size):
            self.wake_on_side(self.literals[index], 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += self.size
        end = lower(e, self.start) + lower(e, self.duration)
        for index in range(self.size):
            truth = e.truth[self.literals[index]]
            if truth > 0:
                later = self.laters[index]
                if not set_lower(e, later, end, lazily(e, 4 * index + LATER)):
                    return False
                if self.has_variable_duration:
                    if not fit_before(e, self.start, self.duration, upper(e, later), index):
                        return False
            elif truth == 0 and end > upper(e, self.laters[index]):
                set_literal(e, self.literals[index] ^ 1, lazily(e, 4 * index + LITERAL))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        index = data >> 2
        literal = self.literals[index]
        later = self.laters[index]
        explain_precedence(self.e, literal, self.start, self.duration, later, data & 3, needed, position)
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        index = data >> 2
        if data & 3 == LITERAL:
            return []
        return [precedence_sum(self.e, self.literals[index], self.start, self.duration, self.laters[index])]


@cython.final
@cython.cclass
class Predecessors(Propagator):
    """literals[k] -> starts[k] + durations[k] <= later. Only a `Successors` notices every violation."""

    size: i32
    starts: cython.pointer[View]
    durations: cython.pointer[View]
    later: View
    literals: cython.pointer[i32]

    def __init__(self, engine: Engine, starts: list, durations: list, later: IntView, literals: list) -> None:
        Propagator.__init__(self, engine, CHEAP)
        self.size = len(literals)
        self.starts = self.copy_views(starts)
        self.durations = self.copy_views(durations)
        self.later = later.view
        self.literals = self.copy_ints(literals)
        self.wake_on_upper(self.later)
        for index in range(self.size):
            self.wake_on_side(self.literals[index], 0)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def propagate(self) -> cython.bint:
        e = self.e
        e.work += self.size
        deadline = upper(e, self.later)
        for index in range(self.size):
            truth = e.truth[self.literals[index]]
            if truth > 0:
                if not fit_before(e, self.starts[index], self.durations[index], deadline, index):
                    return False
            elif truth == 0 and lower(e, self.starts[index]) + lower(e, self.durations[index]) > deadline:
                set_literal(e, self.literals[index] ^ 1, lazily(e, 4 * index + LITERAL))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def explain(self, data: i32, needed: i64, position: i32) -> cython.bint:
        index = data >> 2
        start = self.starts[index]
        duration = self.durations[index]
        explain_precedence(
            self.e, self.literals[index], start, duration, self.later, data & 3, needed, position
        )
        return True

    @cython.cfunc
    def linear_reason(self, data: i32, moving: set) -> list:
        index = data >> 2
        if data & 3 == LITERAL:
            return []
        literal = self.literals[index]
        return [precedence_sum(self.e, literal, self.starts[index], self.durations[index], self.later)]
