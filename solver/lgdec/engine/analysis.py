"""Conflict analysis to the first unique implication point, with recursive minimisation.

It works on events, not literals. `State.needs` holds the bound that the nogood needs of a marked event, which
may be less than the event gave, and lets a lazy explanation be weaker in turn (as in CP-SAT).

At each step, the marked events at their needed bounds cannot all hold. Events are resolved latest first, and
premises lie before their event, so each is resolved at most once, and only when its need is final.
"""

import cython
from cython.cimports.lgdec.engine.activity import bump_variable, tracks_activity
from cython.cimports.lgdec.engine.audit import audit_step
from cython.cimports.lgdec.engine.bounds import entry_index, event_of, true_bound
from cython.cimports.lgdec.engine.changes import because_side
from cython.cimports.lgdec.engine.clauses import clause_at, literals_at
from cython.cimports.lgdec.engine.engine import WORK_BETWEEN_POLLS, poll_now
from cython.cimports.lgdec.engine.explanation import conflict_bound, explain
from cython.cimports.lgdec.engine.memory import push_atom, push_int
from cython.cimports.lgdec.engine.state import (
    BINARY,
    BOUND,
    CLAUSE,
    DECISION,
    INTEGER,
    PLAIN,
    Atom,
    State,
    i8,
    i32,
    i64,
)
from cython.cimports.lgdec.engine.trail import backtrack
from cython.cimports.libc.string import memset

# Marks on events.
IN_NOGOOD = cython.declare(i8, 1)
IMPLIED = cython.declare(i8, 2)
NOT_IMPLIED = cython.declare(i8, 3)

# Bounds the recursion, and the work on an atom that turns out to be needed. A customary kind of limit.
DEEPEST_MINIMISATION = cython.declare(i32, 30)
# A nogood with more glue is not worth counting again. Glucose has the same limit.
WORST_UPDATED_GLUE = cython.declare(i32, 30)


@cython.cfunc
def poll_in_analysis(e: cython.pointer[State]) -> cython.bint:
    """If the poll raises, the conflict is dropped, along with the decisions that led to it."""
    try:
        return poll_now(e)
    except BaseException:
        memset(e.marks, 0, e.event_count)
        backtrack(e, 0)
        raise


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def locate_literal(e: cython.pointer[State], literal: i32) -> Atom:
    """A true literal as an atom on its event's side. The position is 0 if it holds at the root."""
    info = cython.address(e.sides[literal])
    value = info.threshold if info.role == BOUND else true_bound(literal)
    return Atom(value=value, side=literal, position=info.position)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def locate(e: cython.pointer[State], atom: Atom) -> Atom:
    if atom.value <= e.sides[atom.side].root_bound:
        atom.position = 0
    elif e.sides[atom.side].role == INTEGER:
        atom.position = event_of(e, atom.side, atom.value)
    else:
        return locate_literal(e, atom.side)
    return atom


@cython.cfunc
@cython.inline
def push_premises(e: cython.pointer[State], position: i32, needed: i64) -> cython.bint:
    event = cython.address(e.events[position])
    start = e.premises.size
    explain(e, event.side, needed, event.reason, position)
    e.work += 2 + ((e.premises.size - start) >> 1)
    if e.is_checking:
        audit_step(e, event.side, needed, event.reason, position, start)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def include(e: cython.pointer[State], atom: Atom, level_start: i32) -> i32:
    """Put a located atom into the nogood. Returns 1 if that opens an event of the conflict's level."""
    if atom.position < e.first_searched:
        return 0
    if e.marks[atom.position]:
        e.needs[atom.position] = max(e.needs[atom.position], atom.value)
        return 0
    e.marks[atom.position] = IN_NOGOOD
    e.needs[atom.position] = atom.value
    if atom.position >= level_start:
        return 1
    push_int(cython.address(e.kept), atom.position)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def bump_event(e: cython.pointer[State], position: i32) -> cython.void:
    side = e.events[position].side
    info = cython.address(e.sides[side])
    if info.role != PLAIN:
        e.variables[info.integer.side >> 1].activity += e.bump
    if info.role == INTEGER:
        value = 1 - e.needs[position] if side & 1 else e.needs[position]
        entry = info.integer.bound_literals.data[
            entry_index(cython.address(info.integer.bound_literals), value)
        ]
        if entry.value == value:
            bump_variable(e, entry.literal >> 1)
    else:
        bump_variable(e, side >> 1)


@cython.cfunc
@cython.exceptval(check=False)
def update_glue(e: cython.pointer[State], ref: i32) -> cython.void:
    """A nogood in use may span fewer levels now than when it was learnt."""
    clause, glue = clause_at(e, ref), 0
    e.glue_updates = e.glue_updates % 2000000000 + 1
    for literal in literals_at(e, ref)[1 : clause.size]:
        level = max(e.event_levels[e.sides[literal ^ 1].position], e.assumed_levels)
        if level > 0 and e.levels[level].counted != e.glue_updates:
            e.levels[level].counted = e.glue_updates
            glue += 1
            if glue + 1 >= clause.glue:
                return
    clause.glue = glue + 1


@cython.cfunc
@cython.inline
def resolve(e: cython.pointer[State], position: i32, level_start: i32) -> i32:
    """Replace an event by its premises. Returns how many of them are new on the conflict's level."""
    opened: i32 = 0
    reason = e.events[position].reason
    if reason.kind == CLAUSE:
        clause_at(e, reason.data).activity += e.clause_bump
        e.work += clause_at(e, reason.data).size >> 1
        if 2 < clause_at(e, reason.data).glue <= WORST_UPDATED_GLUE:
            update_glue(e, reason.data)
    if not e.is_checking:
        if reason.kind == BINARY:
            return include(e, locate_literal(e, reason.data), level_start)
        if reason.kind == CLAUSE:
            for literal in literals_at(e, reason.data)[1 : clause_at(e, reason.data).size]:
                opened += include(e, locate_literal(e, literal ^ 1), level_start)
            return opened
    start = e.premises.size
    push_premises(e, position, e.needs[position])
    for atom in e.premises.data[start : e.premises.size]:
        opened += include(e, locate(e, atom), level_start)
    e.premises.size = start
    return opened


@cython.cfunc
@cython.inline
def is_implied(e: cython.pointer[State], atom: Atom, depth: i32) -> cython.bint:
    """Whether the rest of the nogood implies a located atom."""
    position = atom.position
    if position < e.first_searched:
        return True
    if e.marks[position]:
        return e.marks[position] != NOT_IMPLIED and e.needs[position] >= atom.value
    earliest = e.levels[e.event_levels[position]].earliest
    if earliest == 0 or position < earliest or depth > DEEPEST_MINIMISATION:
        return False
    result = has_implied_premises(e, position, atom.value, depth + 1)
    e.marks[position] = IMPLIED if result else NOT_IMPLIED
    e.needs[position] = atom.value
    push_int(cython.address(e.touched), position)
    return result


@cython.cfunc
def has_implied_premises(e: cython.pointer[State], position: i32, needed: i64, depth: i32) -> cython.bint:
    reason = e.events[position].reason
    e.work += 2
    if reason.kind == DECISION:
        return False
    if not e.is_checking:
        if reason.kind == BINARY:
            return is_implied(e, locate_literal(e, reason.data), depth)
        if reason.kind == CLAUSE:
            for literal in literals_at(e, reason.data)[1 : clause_at(e, reason.data).size]:
                if not is_implied(e, locate_literal(e, literal ^ 1), depth):
                    return False
            return True
    index = start = e.premises.size
    push_premises(e, position, needed)
    end = e.premises.size
    while index < end and is_implied(e, locate(e, e.premises.data[index]), depth):
        index += 1
    e.premises.size = start
    return index == end


@cython.cfunc
def minimise(e: cython.pointer[State]) -> cython.bint:
    """Mark as IMPLIED the kept events that follow from the others (Sörensson and Biere 2009)."""
    for position in e.kept.data[: e.kept.size]:
        level = cython.address(e.levels[e.event_levels[position]])
        if level.earliest == 0 or position < level.earliest:
            level.earliest = position
    for position in e.kept.data[: e.kept.size]:
        if position > e.levels[e.event_levels[position]].earliest:
            if has_implied_premises(e, position, e.needs[position], 0):
                e.marks[position] = IMPLIED
            if e.work > WORK_BETWEEN_POLLS:
                poll_in_analysis(e)
    for position in e.kept.data[: e.kept.size]:
        e.levels[e.event_levels[position]].earliest = 0
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def note_latest(e: cython.pointer[State], position: i32, latest: i32) -> cython.void:
    """Keep the latest of an integer side's events in its scratch cell; 0 clears the cell."""
    side = e.events[position].side
    if e.sides[side].role == INTEGER:
        cell = cython.address(e.sides[side].integer.scratch[side & 1])
        cell[0] = max(cell[0], latest) if latest else 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_subsumed(e: cython.pointer[State], position: i32) -> cython.bint:
    """Whether the nogood holds a later, so stronger, bound on the same side."""
    side = e.events[position].side
    return e.sides[side].role == INTEGER and e.sides[side].integer.scratch[side & 1] > position


@cython.cfunc
@cython.exceptval(check=False)
def collect_nogood(e: cython.pointer[State], uip: i32) -> i32:
    """Fill `State.nogood`, the UIP first and the next deepest atom second, and clear the marks."""
    nogood = cython.address(e.nogood)
    nogood.size = 0
    push_atom(nogood, e.events[uip].side, e.needs[uip])
    deepest: i32 = 0
    e.glue = 1
    note_latest(e, uip, uip)
    for position in e.kept.data[: e.kept.size]:
        if e.marks[position] == IN_NOGOOD:
            note_latest(e, position, position)
    for position in e.kept.data[: e.kept.size]:
        if e.marks[position] == IN_NOGOOD and not is_subsumed(e, position):
            push_atom(nogood, e.events[position].side, e.needs[position])
            if position > deepest:
                deepest = position
                nogood.data[1], nogood.data[nogood.size - 1] = nogood.data[nogood.size - 1], nogood.data[1]
            level = cython.address(e.levels[max(e.event_levels[position], e.assumed_levels)])
            e.glue += level.earliest == 0
            level.earliest = position
    for position in e.kept.data[: e.kept.size]:
        e.levels[max(e.event_levels[position], e.assumed_levels)].earliest = 0
        e.marks[position] = 0
        note_latest(e, position, 0)
    for position in e.touched.data[: e.touched.size]:
        e.marks[position] = 0
    e.marks[uip] = 0
    note_latest(e, uip, 0)
    return max(e.event_levels[deepest], e.base_level)


@cython.cfunc
def open_conflict(e: cython.pointer[State]) -> i32:
    """Append the conflict's located atoms to `State.premises`. Returns the latest position among them."""
    start = e.premises.size
    side = e.conflict.side
    bound = conflict_bound(e)
    explain(e, side, bound, e.conflict_reason, e.event_count)
    if e.is_checking:
        audit_step(e, side, bound, e.conflict_reason, e.event_count, start)
    if e.conflict_reason.kind == CLAUSE:
        clause_at(e, e.conflict_reason.data).activity += e.clause_bump
    because_side(e, side ^ 1, 1 - bound)
    latest: i32 = 0
    for index in range(start, e.premises.size):
        atom = e.premises.data[index] = locate(e, e.premises.data[index])
        latest = max(latest, atom.position)
        info = cython.address(e.sides[atom.side])
        e.failure_counts[(atom.side if info.role == PLAIN else info.integer.side) >> 1] += 1
    return latest


def analyse(e: cython.pointer[State]) -> i32:
    """Leave in `State.nogood` atoms that cannot all hold. Returns the level to jump to; -1 if none."""
    start = e.premises.size
    position = open_conflict(e)
    e.first_searched = e.levels[e.base_level + 1].events if e.base_level > 0 else 1
    if position < e.first_searched:
        return -1
    level_start = e.levels[e.event_levels[position]].events
    e.kept.size = e.touched.size = 0
    unresolved: i32 = 0
    for atom in e.premises.data[start : e.premises.size]:
        unresolved += include(e, atom, level_start)
    e.premises.size = start
    while unresolved > 1:
        if tracks_activity(e):
            bump_event(e, position)
        unresolved += resolve(e, position, level_start) - 1
        e.marks[position] = 0
        while not e.marks[position]:
            position -= 1
        e.work += 3
        if e.work > WORK_BETWEEN_POLLS:
            poll_in_analysis(e)
    if tracks_activity(e):
        bump_event(e, position)
        for kept in e.kept.data[: e.kept.size]:
            bump_event(e, kept)
    minimise(e)
    return collect_nogood(e, position)
