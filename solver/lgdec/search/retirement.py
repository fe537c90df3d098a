"""Takes redundant variables and propagators out of the engine again, or out of its way."""

from collections.abc import Iterable

import cython
from cython.cimports.lgdec.engine.clauses import clause_at
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.nogoods import retire_integers
from cython.cimports.lgdec.engine.state import COSTLY, INTEGER, i32


def retire(engine: Engine, variables: list, propagators: Iterable[int]) -> None:
    """At a root fixpoint. Both are redundant: what was learnt from them stays true without them."""
    e = engine.e
    sides = {x.side for x in variables}
    for terms in [terms for terms in engine.sums if engine.sums[terms] in sides]:
        del engine.sums[terms]
    for x in variables:
        side = cython.cast(IntView, x).view.side
        if e.sides[side].role == INTEGER:
            e.variables[side >> 1].is_retired = True
    for number in propagators:
        e.slots[cython.cast(i32, number)].is_retired = True
    retire_integers(e)


def defer_propagators(engine: Engine, x: IntView) -> dict:
    """At a root fixpoint: run the propagators on x last, so that the parts' sum explains its bounds.

    Returns the priority that each had, by its number.
    """
    priorities: dict = {}
    for flip in range(2):
        subscriptions = cython.address(engine.e.sides[x.view.side ^ cython.cast(i32, flip)].subscriptions)
        for subscription in subscriptions.data[: subscriptions.size]:
            priorities.setdefault(subscription.slot.number, subscription.slot.priority)
            subscription.slot.priority = COSTLY
    return priorities


def restore_priorities(engine: Engine, priorities: dict) -> None:
    for number, priority in priorities.items():
        engine.e.slots[cython.cast(i32, number)].priority = priority


def demote_nogoods(engine: Engine) -> None:
    """Spare none for its low glue. Those from a sub-search have that, and outlive their use."""
    e = engine.e
    for ref in e.nogoods.data[: e.nogoods.size]:
        clause_at(e, ref).glue = max(clause_at(e, ref).glue, 3)
