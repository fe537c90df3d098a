"""Notices bounds that creep: that push each other round a cycle of constraints, a small step each time.

A propagation that goes on for long is traced. If the trace shows a side that rose many times and still has
far to go, `cycles.py` looks for the bound or the conflict that the steps are heading for. The trace is kept
apart from the trail, since the root keeps no events.
"""

import cython
from cython.cimports.lgdec.engine.changes import because_side, fail, stated
from cython.cimports.lgdec.engine.engine import Engine, poll_if_due
from cython.cimports.lgdec.engine.memory import larger, resized
from cython.cimports.lgdec.engine.propagator import Propagator
from cython.cimports.lgdec.engine.state import BY_SUMMING, INTEGER, Event, State, i32, i64
from cython.cimports.lgdec.engine.trail import raise_bound

if not cython.compiled:
    from cython.cimports.lgdec.engine.creeping import CONFLICT, ENDED, GOES_ON

# These are estimates from the cost of a search for a cycle, which runs in Python. None is tuned.
# A side creeps if it rose this often in the trace, and its domain has room for this many more such traces.
LEAST_RISES = 6
LEAST_TRACES_LEFT = 4
# After a search that found nothing, the next waits for this many times its effort.
PAUSE_AFTER_FAILURE = 30
# A bound that saves fewer traces than this may be one step of a slower cycle, which a longer trace will show.
DECISIVE_SAVING = 1000
# A search may read this many terms, and this many more for each event in the trace.
BASE_BUDGET = 2000
BUDGET_PER_EVENT = 2
# Holds the trace to 32 MB: six rounds of a cycle of 170,000 constraints.
LONGEST_TRACE = cython.declare(i32, 1 << 20)


def trace_events(e: cython.pointer[State], first_event: i32) -> cython.void:
    """Copy the running propagator's events on integers."""
    trace = cython.address(e.trace)
    for position in range(first_event, e.event_count):
        event = cython.address(e.events[position])
        if e.sides[event.side].role == INTEGER and event.reason.kind >= 0 and trace.size < LONGEST_TRACE:
            if trace.size == trace.capacity:
                trace.capacity = larger(trace.capacity + 64)
                trace.data = cython.cast(
                    cython.pointer[Event], resized(trace.data, trace.capacity, cython.sizeof(Event))
                )
            trace.data[trace.size] = event[0]
            trace.size += 1


@cython.cfunc
def creeping_sides(e: cython.pointer[State]) -> list:
    least_rises: i32 = LEAST_RISES
    traces_left: i64 = LEAST_TRACES_LEFT
    found = []
    for event in e.trace.data[: e.trace.size]:
        e.sides[event.side].integer.scratch[event.side & 1] += 1
    for event in e.trace.data[: e.trace.size]:
        side = event.side
        rises = cython.address(e.sides[side].integer.scratch[side & 1])
        if rises[0] >= least_rises:
            if (-e.bounds[side ^ 1] - e.bounds[side]) // (e.bounds[side] - event.old) >= traces_left:
                found.append(side)
        rises[0] = 0
    e.work += e.trace.size >> 1
    return found


@cython.final
@cython.cclass
class Evidence:
    """The trace and the bounds, as `cycles.py` reads them."""

    e: cython.pointer[State]

    def lower(self, side: i32) -> int:
        return self.e.bounds[side]

    def root_lower(self, side: i32) -> int:
        return self.e.sides[side].root_bound

    def spend(self, effort: i64) -> None:
        self.e.work += effort
        poll_if_due(self.e)

    def rises(self) -> dict:
        """For each side: its places in the trace."""
        places: dict = {}
        for place in range(self.e.trace.size):
            places.setdefault(self.e.trace.data[place].side, []).append(place)
            self.e.work += 6
            poll_if_due(self.e)
        return places

    def bound_before(self, place: i32) -> int:
        return self.e.trace.data[place].old

    def cause(self, place: i32) -> tuple:
        reason = self.e.trace.data[place].reason
        return reason.kind, reason.data

    def linear_reason(self, place: i32, moving: set) -> tuple:
        """The premises as (side, value), and what `Propagator.linear_reason` returned."""
        e, event = self.e, self.e.trace.data[place]
        start = e.premises.size
        propagator = cython.cast(Propagator, e.slots[event.reason.kind].propagator)
        sums = propagator.linear_reason(event.reason.data, moving)
        premises = [(atom.side, atom.value) for atom in e.premises.data[start : e.premises.size]]
        e.premises.size = start
        if e.is_checking and sums:
            checker = cython.cast(Engine, e.engine).checker
            checker.check_linear_reason(event.reason.kind, premises, sums, event.side)
        return premises, sums


def cut_creeping_short(e: cython.pointer[State]) -> i32:
    """Post where the traced bounds are heading, if they creep."""
    start = e.effort + e.work
    sides = creeping_sides(e) if start >= e.cycle_search_due else None
    if not sides:
        return GOES_ON
    from lgdec.engine.cycles import find_limit

    evidence: Evidence = Evidence.__new__(Evidence)
    evidence.e = e
    limit = find_limit(evidence, sides, BASE_BUDGET + BUDGET_PER_EVENT * e.trace.size)
    if limit is None:
        now = e.effort + e.work
        e.cycle_search_due = now + PAUSE_AFTER_FAILURE * (now - start)
        return GOES_ON
    for side, value in limit.premises.items():
        because_side(e, side, value)
    e.running = BY_SUMMING
    e.cycles += 1
    if limit.side is None:
        fail(e, stated(e))
    elif raise_bound(e, limit.side, limit.value, stated(e)):
        return ENDED if limit.traces_saved >= DECISIVE_SAVING else GOES_ON
    return CONFLICT
