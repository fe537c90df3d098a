"""Propagation to a fixpoint: clauses and channels first, then propagators by priority."""

import cython
from cython.cimports.lgdec.engine.audit import audit_propagation
from cython.cimports.lgdec.engine.bounds import is_side_fixed, true_bound
from cython.cimports.lgdec.engine.changes import reason_of
from cython.cimports.lgdec.engine.channelling import channel_bound, channel_equality
from cython.cimports.lgdec.engine.clauses import clause_at, literals_at
from cython.cimports.lgdec.engine.creeping import CONFLICT, ENDED, cut_creeping_short, trace_events
from cython.cimports.lgdec.engine.engine import poll_if_due
from cython.cimports.lgdec.engine.memory import push_watch
from cython.cimports.lgdec.engine.propagator import Propagator, enqueue, save_slot
from cython.cimports.lgdec.engine.recording import assign
from cython.cimports.lgdec.engine.state import (
    BINARY,
    BOUND,
    CLAUSE,
    EQUALITY,
    GROUP,
    INLINE,
    PRIORITIES,
    PairList,
    Reason,
    Slot,
    State,
    SubscriptionList,
    i32,
    i64,
)
from cython.cimports.lgdec.engine.trail import raise_bound, settle_root

# About 2 GB, for bounds that creep through no linear cycle. To run out of memory would lose the best
# solution.
LONGEST_TRAIL = cython.declare(i32, 40000000)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def imply(e: cython.pointer[State], literal: i32, reason: Reason) -> cython.bint:
    """Set a literal that is not true."""
    if e.truth[literal] == 0 and e.sides[literal].role != BOUND:
        assign(e, literal, reason)
        return True
    return raise_bound(e, literal, true_bound(literal), reason)


@cython.cfunc
@cython.exceptval(check=False)
def exclude_others(e: cython.pointer[State], ref: i32, chosen: i32) -> cython.bint:
    literals = literals_at(e, ref)
    for index in range(clause_at(e, ref).size):
        literal = literals[index]
        if (
            e.truth[literal] >= 0
            and literal != chosen
            and not imply(e, literal ^ 1, reason_of(BINARY, chosen))
        ):
            return False
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def visit_watches(e: cython.pointer[State], trigger: i32) -> cython.bint:
    """Visit the clauses that watch the negation of a literal that became true."""
    truth = e.truth
    watches = cython.address(e.sides[trigger].watches)
    source = target = watches.data
    end = source + watches.size
    e.work += 1 + (watches.size >> 2)
    is_consistent: cython.bint = True
    while source != end:
        watch = target[0] = source[0]
        source += 1
        target += 1
        if truth[watch.blocker] > 0:
            continue
        if watch.clause < 0:
            if watch.clause == INLINE:
                is_consistent = imply(e, watch.blocker, reason_of(BINARY, trigger))
            else:
                is_consistent = exclude_others(e, GROUP - watch.clause, trigger)
            if is_consistent:
                continue
            break
        literals = literals_at(e, watch.clause)
        other = literals[0] ^ literals[1] ^ trigger ^ 1
        target[-1].blocker = other
        if truth[other] > 0:
            continue
        clause = clause_at(e, watch.clause)
        size = clause.size
        index = clause.cursor
        while index < size and truth[literals[index]] < 0:
            index += 1
        if index == size:
            index = 2
            while index < clause.cursor and truth[literals[index]] < 0:
                index += 1
            if index == clause.cursor:
                literals[0] = other
                literals[1] = trigger ^ 1
                if imply(e, other, reason_of(CLAUSE, watch.clause)):
                    continue
                is_consistent = False
                break
        clause.cursor = index
        replacement = literals[index]
        if truth[replacement] > 0:
            target[-1].blocker = replacement
            continue
        literals[0] = other
        literals[1] = replacement
        literals[index] = trigger ^ 1
        push_watch(cython.address(e.sides[replacement ^ 1].watches), other, watch.clause)
        target -= 1
    while source != end:
        target[0] = source[0]
        source += 1
        target += 1
    watches.size = cython.cast(i32, target - watches.data)
    return is_consistent


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def propagate_clauses(e: cython.pointer[State]) -> cython.bint:
    while e.clause_head < e.pending.size:
        entry = e.pending.data[e.clause_head]
        e.clause_head += 1
        if entry < 0:
            x = e.sides[e.events[~entry].side].integer
            if x.values.size > 0 and not channel_bound(e, x, e.events[~entry]):
                return False
        else:
            if e.sides[entry].role == EQUALITY and not channel_equality(e, entry):
                return False
            if e.sides[entry].watches.size > 0 and not visit_watches(e, entry):
                return False
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def wake(e: cython.pointer[State], subscriptions: cython.pointer[SubscriptionList], rise: i64) -> cython.void:
    e.work += 2 + (subscriptions.size >> 1)
    for subscription in subscriptions.data[: subscriptions.size]:
        slot = subscription.slot
        if subscription.weight != 0:
            save_slot(e, slot)
            slot.slack -= subscription.weight * rise
            if slot.slack >= slot.threshold:
                continue
        enqueue(e, slot)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def wake_pairs(e: cython.pointer[State], pairs: cython.pointer[PairList], bound: i64) -> cython.void:
    e.work += pairs.size >> 2
    for pair in pairs.data[: pairs.size]:
        truth = e.truth[pair.condition]
        if truth >= 0 and bound + (-e.bounds[pair.other ^ 1] if truth else e.bounds[pair.other]) > pair.limit:
            enqueue(e, pair.slot)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def wake_propagators(e: cython.pointer[State]) -> cython.void:
    for entry in e.pending.data[: e.pending.size]:
        if entry >= 0:
            wake(e, cython.address(e.sides[entry].subscriptions), 1)
            continue
        event = cython.address(e.events[~entry])
        info = cython.address(e.sides[event.side])
        wake(e, cython.address(info.subscriptions), event.value - event.old)
        wake_pairs(e, info.integer.pairs + (event.side & 1), event.value)
        if info.integer.on_fix.size > 0 and is_side_fixed(e, event.side):
            wake(e, cython.address(info.integer.on_fix), 0)
    if e.level == 0:
        settle_root(e)
    e.pending.size = e.clause_head = 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def next_slot(e: cython.pointer[State]) -> cython.pointer[Slot]:
    for priority in range(PRIORITIES):
        slot = e.queue_heads[priority]
        if slot != cython.NULL:
            e.queue_heads[priority] = slot.next
            slot.is_queued = False
            return slot
    return cython.NULL


def flush(e: cython.pointer[State]) -> cython.bint:
    """Deal with the changes so far, short of running propagators. Returns False on a conflict."""
    if not propagate_clauses(e):
        return False
    wake_propagators(e)
    return True


def propagate(e: cython.pointer[State]) -> cython.bint:
    """Returns False on a conflict. No change is pending when a propagator starts, so its slack is exact."""
    runs: i64 = 0
    trace_end: i64 = 2 * e.runs_before_tracing
    e.trace.size = 0
    while True:
        if poll_if_due(e) and e.event_count > LONGEST_TRAIL + e.variable_count:
            raise MemoryError(
                "bounds creep along a wide domain in small steps; give the variables tighter bounds"
            )
        if e.pending.size > 0 and not flush(e):
            return False
        slot = next_slot(e)
        if slot == cython.NULL:
            return True
        e.running = slot.number
        e.propagations += 1
        e.work += 4
        first_event = e.event_count
        is_consistent = cython.cast(Propagator, slot.propagator).propagate()
        if e.is_checking:
            audit_propagation(e, first_event, is_consistent)
        if not is_consistent:
            return False
        runs += 1
        if runs > e.runs_before_tracing:
            trace_events(e, first_event)
            if runs >= trace_end:
                outcome = cut_creeping_short(e)
                if outcome == CONFLICT:
                    return False
                # Each trace that shows nothing is followed by one of twice the length, for longer cycles.
                runs = e.runs_before_tracing if outcome == ENDED else runs
                trace_end = 2 * runs
                e.trace.size = 0
