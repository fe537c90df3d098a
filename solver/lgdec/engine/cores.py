"""Final conflict analysis: which decisions a bound rests on (Eén and Sörensson 2003)."""

import cython
from cython.cimports.lgdec.engine.bounds import event_of, true_bound
from cython.cimports.lgdec.engine.explanation import explain
from cython.cimports.lgdec.engine.state import BOUND, DECISION, INTEGER, State, i32, i64


@cython.cfunc
@cython.exceptval(check=False)
def mark(e: cython.pointer[State], side: i32, value: i64) -> i32:
    """Mark the event that made an atom true. Returns 1 if it was not marked yet."""
    info = cython.address(e.sides[side])
    if value <= info.root_bound:
        return 0
    position = info.position
    if info.role == INTEGER:
        position = event_of(e, side, value)
    else:
        value = info.threshold if info.role == BOUND else true_bound(side)
    if position == 0:
        return 0
    is_new: cython.bint = not e.marks[position]
    e.needs[position] = value if is_new else max(e.needs[position], value)
    e.marks[position] = 1
    return is_new


def decisions_behind(e: cython.pointer[State], side: i32, value: i64) -> list:
    """The levels whose decisions imply `side >= value`, which holds. Deepest first."""
    levels = []
    unresolved = mark(e, side, value)
    position = e.event_count
    while unresolved > 0:
        position -= 1
        if not e.marks[position]:
            continue
        e.marks[position] = 0
        unresolved -= 1
        event = e.events[position]
        if event.reason.kind == DECISION:
            levels.append(e.event_levels[position])
            continue
        start = e.premises.size
        explain(e, event.side, e.needs[position], event.reason, position)
        for index in range(start, e.premises.size):
            unresolved += mark(e, e.premises.data[index].side, e.premises.data[index].value)
        e.work += 2 + e.premises.size - start
        e.premises.size = start
    e.work += (e.event_count - position) >> 3
    return levels
