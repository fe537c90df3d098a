"""From a conflict to a nogood, a backjump and the nogood's first consequence."""

import cython
from cython.cimports.lgdec.engine.activity import bump_variable, decay_activities, tracks_activity
from cython.cimports.lgdec.engine.analysis import analyse
from cython.cimports.lgdec.engine.audit import audit_nogood
from cython.cimports.lgdec.engine.changes import reason_of, set_literal
from cython.cimports.lgdec.engine.clauses import attach_clause
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import push_atom, push_int
from cython.cimports.lgdec.engine.nogoods import forget_nogoods, keep_nogood
from cython.cimports.lgdec.engine.propagation import flush, propagate
from cython.cimports.lgdec.engine.state import BINARY, CLAUSE, INLINE, INTEGER, NO_LITERAL, TRUE, State
from cython.cimports.lgdec.engine.trail import backtrack, raise_bound
from cython.cimports.lgdec.engine.variables import bound_literal

from lgdec.errors import Unsatisfiable

# The spans of the two averages of glue (Biere and Fröhlich 2015).
RECENT_CONFLICTS = cython.declare(cython.longlong, 32)
USUAL_CONFLICTS = cython.declare(cython.longlong, 4096)


@cython.cfunc
@cython.exceptval(check=False)
def export_nogood(e: cython.pointer[State]) -> cython.void:
    for atom in e.nogood.data[: e.nogood.size]:
        push_atom(cython.address(e.exports), atom.side, atom.value)
    push_atom(cython.address(e.exports), NO_LITERAL, e.glue)


@cython.cfunc
@cython.exceptval(check=False)
def assert_nogood(e: cython.pointer[State]) -> cython.void:
    """After the backjump, where every atom but the first still holds: store the clause, and deny that one."""
    e.literals.size = 0
    for atom in e.nogood.data[: e.nogood.size]:
        literal = atom.side
        if e.sides[literal].role == INTEGER:
            known = e.sides[literal].integer.bound_literals.size
            literal = bound_literal(e, atom.side, atom.value, True)
            if tracks_activity(e) and e.sides[literal].integer.bound_literals.size > known:
                bump_variable(e, literal >> 1)
        push_int(cython.address(e.literals), literal ^ 1)
    ref = attach_clause(e, e.glue)
    if ref == INLINE:
        set_literal(e, e.literals.data[0], reason_of(BINARY, e.literals.data[1] ^ 1))
    else:
        keep_nogood(e, ref)
        set_literal(e, e.literals.data[0], reason_of(CLAUSE, ref))


def learn(e: cython.pointer[State]) -> cython.bint:
    """Recover from the conflict. Returns False, and sets `State.is_refuted`, if no decision caused it."""
    e.conflicts += 1
    level = analyse(e) if e.level > e.base_level else -1
    if level < 0:
        e.is_refuted = True
        return False
    if e.is_checking:
        audit_nogood(e)
    if e.glue <= e.exported_glue or level < e.exported_levels:
        export_nogood(e)
    e.recent_glue += (e.glue - e.recent_glue) / min(e.conflicts, RECENT_CONFLICTS)
    e.usual_glue += (e.glue - e.usual_glue) / min(e.conflicts, USUAL_CONFLICTS)
    e.backjumps += level < e.level - 1
    e.work += 4 * e.kept.size + 50  # to store the nogood; analysis has counted its own steps
    backtrack(e, level)
    if e.nogood.size == 1:
        raise_bound(e, e.nogood.data[0].side ^ 1, 1 - e.nogood.data[0].value, reason_of(BINARY, TRUE))
    else:
        assert_nogood(e)
    if tracks_activity(e):
        decay_activities(e)
    return True


def reach_fixpoint(e: cython.pointer[State]) -> cython.bint:
    """Propagate and learn until there is no conflict, on whatever level. Returns False once refuted."""
    if e.is_refuted:
        return False
    while not propagate(e):
        if not learn(e):
            return False
    if e.nogoods.size > e.nogood_limit:
        forget_nogoods(e)
    return True


def propagate_root(engine: Engine) -> None:
    if not reach_fixpoint(engine.e):
        raise Unsatisfiable


def flush_root(engine: Engine) -> None:
    """Leave no change pending, as a propagator with weighted subscriptions needs before it is posted."""
    if engine.e.pending.size > 0 and not flush(engine.e):
        engine.e.is_refuted = True
        raise Unsatisfiable
