"""Binary search among the events of an integer's side, for one that has too many to walk back through.

`Integer.history` lists the positions of the side's oldest events, in order and without gaps. It is completed
only here, and backtracking shortens it, so each event enters it at most once.
"""

import cython
from cython.cimports.lgdec.engine.memory import reserve_ints
from cython.cimports.lgdec.engine.state import IntList, State, i32, i64


@cython.cfunc
@cython.exceptval(check=False)
def completed_history(e: cython.pointer[State], side: i32) -> cython.pointer[IntList]:
    x = e.sides[side].integer
    x.has_history = True
    history = cython.address(x.history[side & 1])
    newest: i32 = history.data[history.size - 1] if history.size > 0 else 0
    missing: i32 = 0
    position = e.sides[side].position
    while position > newest:
        missing += 1
        position = e.events[position].previous
    reserve_ints(history, missing)
    history.size += missing
    position = e.sides[side].position
    for index in range(missing):
        history.data[history.size - 1 - index] = position
        position = e.events[position].previous
    e.work += 8 + missing
    return history


def first_event_reaching(e: cython.pointer[State], side: i32, value: i64) -> i32:
    """The event that first took the side to this value, which some event did."""
    history = completed_history(e, side)
    low: i32 = 0
    high: i32 = history.size - 1
    while low < high:
        middle: i32 = (low + high) >> 1
        if e.events[history.data[middle]].value < value:
            low = middle + 1
        else:
            high = middle
    return history.data[low]


def first_event_from(e: cython.pointer[State], side: i32, position: i32) -> i32:
    """The side's first event at or after `position`, where it has one."""
    history = completed_history(e, side)
    low: i32 = 0
    high: i32 = history.size - 1
    while low < high:
        middle: i32 = (low + high) >> 1
        if history.data[middle] < position:
            low = middle + 1
        else:
            high = middle
    return history.data[low]
