"""The violations of cumulative and diffn. A rule's table starts with the values that it last saw.

A resource's arguments are each task's start, duration and demand, and then the capacity. Its table goes on
with the load at each time from `bound` on. Rectangles have an x, a width, a y and a height each, and their
table goes on with the area that each shares with others.
"""

import cython
from cython.cimports.lgdec.engine.rng import random_below
from cython.cimports.lgdec.engine.state import State, i32
from cython.cimports.lgdec.local_search.network import RECTANGLES, RESOURCE, Journal, Rule, record
from cython.cimports.libc.string import memset

if not cython.compiled:
    from cython.cimports.lgdec.local_search.packing import Remedy


def clear_packing(rule: cython.pointer[Rule]) -> cython.void:
    if rule.kind == RESOURCE or rule.kind == RECTANGLES:
        memset(
            rule.table, 0, 8 * (rule.count + (rule.table_size if rule.kind == RESOURCE else rule.count >> 2))
        )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def slot_of(rule: cython.pointer[Rule], time: cython.double) -> i32:
    return cython.cast(i32, max(0.0, min(time - rule.bound, rule.table_size)))


def change_resource(
    e: cython.pointer[State],
    journal: cython.pointer[Journal],
    rule: cython.pointer[Rule],
    place: i32,
    value: cython.double,
) -> cython.void:
    loads, capacity = rule.table + rule.count, rule.table[rule.count - 1]
    overload = rule.state
    if place == rule.count - 1:
        e.work += rule.table_size >> 2
        overload = 0
        for load in loads[: rule.table_size]:
            overload += max(0.0, load - value)
        record(journal, rule.table + place, value)
    else:
        task = rule.table + place - place % 3
        for sign in range(-1, 2, 2):
            if sign > 0:
                record(journal, rule.table + place, value)
            for time in range(slot_of(rule, task[0]), slot_of(rule, task[0] + task[1] * (task[2] != 0))):
                e.work += 1
                overload -= max(0.0, loads[time] - capacity)
                record(journal, loads + time, loads[time] + sign * task[2])
                overload += max(0.0, loads[time] - capacity)
    record(journal, cython.address(rule.state), overload)


def remedy_overload(e: cython.pointer[State], rule: cython.pointer[Rule]) -> Remedy:
    """At some overloaded time, one of the running tasks makes way, or the capacity rises."""
    loads, last, count = rule.table + rule.count, rule.count - 1, rule.count // 3
    e.work += (rule.table_size >> 3) + (count >> 1)
    slot = cython.cast(i32, random_below(e, max(1, rule.table_size)))
    for _ in range(rule.table_size):
        if loads[slot] > rule.table[last]:
            break
        slot = slot + 1 if slot + 1 < rule.table_size else 0
    time, excess = rule.bound + slot, loads[slot] - rule.table[last]
    first = cython.cast(i32, random_below(e, max(1, count)))
    for step in range(count):
        place = 3 * ((first + step) % count)
        task = rule.table + place
        if task[0] <= time < task[0] + task[1] and task[2] > 0:
            choice = random_below(e, 5)
            if choice == 0 and rule.terms[last].scale != 0:
                break
            if choice == 1 and rule.terms[place + 1].scale != 0:
                return Remedy(place=place + 1, value=time - task[0])
            if rule.terms[place + 2].scale != 0 and (choice == 2 or rule.terms[place].scale == 0):
                return Remedy(place=place + 2, value=task[2] - excess)
            return Remedy(place=place, value=time + 1 if random_below(e, 2) else time - task[1])
    return Remedy(place=last, value=loads[slot])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def shared_area(one: cython.p_double, other: cython.p_double) -> cython.double:
    width = min(one[0] + one[1], other[0] + other[1]) - max(one[0], other[0])
    return (
        0
        if width <= 0
        else width * max(0.0, min(one[2] + one[3], other[2] + other[3]) - max(one[2], other[2]))
    )


def change_rectangle(
    e: cython.pointer[State],
    journal: cython.pointer[Journal],
    rule: cython.pointer[Rule],
    place: i32,
    value: cython.double,
) -> cython.void:
    own, areas = place >> 2, rule.table + rule.count
    new = rule.table + 4 * own
    old: cython.double[4] = [new[0], new[1], new[2], new[3]]  # type: ignore
    record(journal, rule.table + place, value)
    total: cython.double = 0
    e.work += rule.count >> 3
    for other in range(rule.count >> 2):
        rise = shared_area(new, rule.table + 4 * other) - shared_area(old, rule.table + 4 * other)
        if rise != 0 and other != own:
            record(journal, areas + other, areas[other] + rise)
            total += rise
    record(journal, areas + own, areas[own] + total)
    record(journal, cython.address(rule.state), rule.state + total)


def remedy_overlap(e: cython.pointer[State], rule: cython.pointer[Rule]) -> Remedy:
    """One of two rectangles that overlap moves to a side of the other, or shrinks."""
    count, areas = rule.count >> 2, rule.table + rule.count
    e.work += count >> 1
    own, other = cython.cast(i32, random_below(e, count)), cython.cast(i32, random_below(e, count))
    for _ in range(count):
        own = own if areas[own] > 0 else (own + 1) % count
    for _ in range(count):
        if other == own or shared_area(rule.table + 4 * own, rule.table + 4 * other) == 0:
            other = (other + 1) % count
    axis = 2 * cython.cast(i32, random_below(e, 2))
    axis = axis if rule.terms[4 * own + axis].scale != 0 else 2 - axis
    place, theirs = 4 * own + axis, rule.table + 4 * other + axis
    if rule.terms[place + 1].scale != 0 and random_below(e, 3) == 0:
        return Remedy(place=place + 1, value=theirs[0] - rule.table[place])
    return Remedy(
        place=place, value=theirs[0] + (theirs[1] if random_below(e, 2) else -rule.table[place + 1])
    )
