"""The bounded store of nogoods, and the recycling of the bound literals that only they used.

A nogood follows from the constraints, so any may go, except while it is the reason of an event on the trail.
"""

import cython
from cython.cimports.lgdec.engine.clauses import (
    HEADER_WORDS,
    clause_at,
    literals_at,
    watch_clause,
    watch_group,
)
from cython.cimports.lgdec.engine.memory import push_int, resized
from cython.cimports.lgdec.engine.state import (
    BOUND,
    CLAUSE,
    GROUP,
    INLINE,
    INTEGER,
    Integer,
    State,
    WatchList,
    i32,
)
from cython.cimports.libc.stdlib import free, qsort
from cython.cimports.libc.string import memmove

Ranked = cython.struct(score=cython.float, ref=i32)

# How many nogoods the store holds before half are dropped, and how much that grows each time. Glucose's
# values are 2,000 and 300. It grows no further once the half that stays takes so many bytes.
FIRST_LIMIT = 2000
LIMIT_GROWTH = 200
MOST_BYTES = 40 * 2**20
# Nogoods with up to this glue are the last to go, as in Glucose.
BEST_GLUE = cython.declare(i32, 2)
# Later uses of a nogood count for more: MiniSat's customary decay of 0.999.
BUMP_GROWTH = cython.declare(cython.double, 1.001)
# A favoured nogood counts as used so often, which takes about 10,000 conflicts to fade.
FAVOUR = cython.declare(cython.double, 1e5)


def keep_nogood(e: cython.pointer[State], ref: i32) -> cython.void:
    if e.movable_from < 0:
        e.movable_from = ref
        e.nogood_limit = FIRST_LIMIT
    push_int(cython.address(e.nogoods), ref)
    e.clause_bump *= BUMP_GROWTH
    if e.clause_bump > 1e20:
        for other in e.nogoods.data[: e.nogoods.size]:
            clause_at(e, other).activity *= 1e-20
        e.clause_bump *= 1e-20


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def by_score(
    a: cython.pointer[cython.const[cython.void]], b: cython.pointer[cython.const[cython.void]]
) -> i32:
    first, second = cython.cast(cython.pointer[Ranked], a), cython.cast(cython.pointer[Ranked], b)
    if first.score != second.score:
        return -1 if first.score < second.score else 1
    return first.ref - second.ref


@cython.cfunc
@cython.exceptval(check=False)
def reason_position(e: cython.pointer[State], ref: i32) -> i32:
    """The event that the clause is the reason of, or 0."""
    position = e.sides[literals_at(e, ref)[0]].position
    reason = e.events[position].reason
    return position if position > 0 and reason.kind == CLAUSE and reason.data == ref else 0


@cython.cfunc
@cython.exceptval(check=False)
def is_obsolete(e: cython.pointer[State], ref: i32) -> cython.bint:
    for literal in literals_at(e, ref)[: clause_at(e, ref).size]:
        if e.variables[literal >> 1].is_retired or (e.truth[literal] > 0 and e.sides[literal].position == 0):
            return True
    return False


def forget_nogoods(e: cython.pointer[State]) -> cython.void:
    """At a fixpoint: drop the less useful half. Few levels and recent use both count."""
    count = e.nogoods.size
    ranked = cython.cast(cython.pointer[Ranked], resized(cython.NULL, count, cython.sizeof(Ranked)))
    for index in range(count):
        clause = clause_at(e, e.nogoods.data[index])
        ranked[index].ref = e.nogoods.data[index]
        ranked[index].score = 1e30 if clause.glue <= BEST_GLUE else clause.activity / clause.glue
    qsort(ranked, count, cython.sizeof(Ranked), by_score)
    for index in range(count // 2):
        clause_at(e, ranked[index].ref).is_garbage = True
    free(ranked)
    collect_garbage(e)
    is_full = 4 * int(e.arena.size - e.movable_from) > MOST_BYTES
    e.nogood_limit = max(
        e.nogood_limit + (-LIMIT_GROWTH if is_full else LIMIT_GROWTH), e.nogoods.size + LIMIT_GROWTH
    )


def favour_reasons(e: cython.pointer[State]) -> cython.void:
    """Have the nogoods that are reasons on the trail outlast a restart, and the runs of other searches."""
    for event in e.events[1 : e.event_count]:
        if event.reason.kind == CLAUSE:
            clause_at(e, event.reason.data).activity += FAVOUR * e.clause_bump
    e.work += e.event_count >> 2


def drop_all_nogoods(e: cython.pointer[State]) -> cython.void:
    """At the root, where no other clause has been added since the first nogood."""
    if e.nogoods.size == 0:
        return
    for ref in e.nogoods.data[: e.nogoods.size]:
        unwatch_from(e, literals_at(e, ref)[0] ^ 1, e.movable_from)
        unwatch_from(e, literals_at(e, ref)[1] ^ 1, e.movable_from)
    e.work += 10 * e.nogoods.size
    e.nogoods.size, e.arena.size = 0, e.movable_from
    # Recycling reads every clause, so it waits until there are literals to gain.
    if e.recycled.size == 0 and e.variable_count > e.recycling_due:
        collect_garbage(e)
        e.recycling_due = e.variable_count - e.recycled.size + (e.variable_count >> 3) + 50


def retire_integers(e: cython.pointer[State]) -> cython.void:
    """At the root: drop the propagators marked `is_retired`, and the nogoods on integers so marked."""
    for side in range(2 * e.variable_count):
        info = cython.address(e.sides[side])
        size: i32 = 0
        for subscription in info.subscriptions.data[: info.subscriptions.size]:
            info.subscriptions.data[size] = subscription
            size += not subscription.slot.is_retired
        info.subscriptions.size = size
        if info.role == INTEGER:
            pairs, size = info.integer.pairs + (side & 1), 0
            for pair in pairs.data[: pairs.size]:
                pairs.data[size] = pair
                size += not pair.slot.is_retired
            pairs.size = size
        if info.role == BOUND and e.variables[info.integer.side >> 1].is_retired:
            e.variables[side >> 1].is_retired = True
    collect_garbage(e)


@cython.cfunc
@cython.exceptval(check=False)
def collect_garbage(e: cython.pointer[State]) -> cython.void:
    """Compact the arena. A clause keeps the order of its literals, so the same two are watched again."""
    start = e.movable_from if e.movable_from >= 0 else e.arena.size
    for side in range(2 * e.variable_count):
        unwatch_from(e, side, start)
    e.nogoods.size = 0
    source = target = start
    while source < e.arena.size:
        clause = clause_at(e, source)
        words = HEADER_WORDS + clause.size
        position = reason_position(e, source)
        if clause.glue == 0 or position > 0 or not (clause.is_garbage or is_obsolete(e, source)):
            clause.is_garbage = False
            memmove(e.arena.data + target, clause, words * cython.sizeof(i32))
            if position > 0:
                e.events[position].reason.data = target
            reattach(e, target)
            target += words
        source += words
    e.work += 100 + 2 * e.variable_count + (e.arena.size >> 1)
    e.arena.size = target
    for side in range(0, 2 * e.variable_count, 2):
        if e.sides[side].role == INTEGER:
            recycle_bound_literals(e, e.sides[side].integer)
    for variable in range(e.variable_count):
        e.variables[variable].is_marked = False


@cython.cfunc
@cython.exceptval(check=False)
def unwatch_from(e: cython.pointer[State], side: i32, start: i32) -> cython.void:
    """Drop the watches of what is about to move, and of binary clauses on retired variables."""
    watches: cython.pointer[WatchList] = cython.address(e.sides[side].watches)
    size: i32 = 0
    if not e.variables[side >> 1].is_retired:
        for watch in watches.data[: watches.size]:
            ref = GROUP - watch.clause if watch.clause <= GROUP else watch.clause
            if ref < start and not (ref == INLINE and e.variables[watch.blocker >> 1].is_retired):
                watches.data[size] = watch
                size += 1
    watches.size = size


@cython.cfunc
@cython.exceptval(check=False)
def reattach(e: cython.pointer[State], ref: i32) -> cython.void:
    clause = clause_at(e, ref)
    if clause.is_group:
        watch_group(e, ref)
    else:
        watch_clause(e, ref)
    if clause.glue > 0:
        push_int(cython.address(e.nogoods), ref)
    for literal in literals_at(e, ref)[: clause.size]:
        e.variables[literal >> 1].is_marked = True


@cython.cfunc
@cython.exceptval(check=False)
def recycle_bound_literals(e: cython.pointer[State], x: cython.pointer[Integer]) -> cython.void:
    """Free those that no clause names. Events are on the integer itself, so the trail loses nothing."""
    entries = x.bound_literals.data
    size: i32 = 1
    x.first_open = 1
    x.last_open = 0
    for entry in entries[1 : x.bound_literals.size - 1]:
        variable = cython.address(e.variables[entry.literal >> 1])
        sides = e.sides + entry.literal
        if (
            variable.is_transient
            and not variable.is_marked
            and sides[0].watches.size + sides[1].watches.size == 0
        ):
            release(e, entry.literal)
            continue
        entries[size] = entry
        size += 1
        x.first_open += e.truth[entry.literal] > 0
        x.last_open += e.truth[entry.literal] >= 0
    entries[size] = entries[x.bound_literals.size - 1]
    x.bound_literals.size = size + 1


@cython.cfunc
@cython.exceptval(check=False)
def release(e: cython.pointer[State], literal: i32) -> cython.void:
    for side in range(literal, literal + 2):
        free(e.sides[side].watches.data)
        e.sides[side].watches = WatchList(data=cython.NULL, size=0, capacity=0)
    # Looking assigned keeps it from being branched on while it waits in the heap.
    e.truth[literal] = 1
    push_int(cython.address(e.recycled), literal >> 1)
