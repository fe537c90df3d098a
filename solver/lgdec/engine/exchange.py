"""Nogoods out of one engine and into another that has loaded the same problem.

A nogood holds for the solutions that its engine still wanted, those better than its best. So the receiver
must have been told that best solution first.
"""

import cython
from cython.cimports.lgdec.engine.clauses import attach_clause, simplify_clause
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import push_int
from cython.cimports.lgdec.engine.nogoods import keep_nogood
from cython.cimports.lgdec.engine.state import INLINE, NO_LITERAL, Atom, i32
from cython.cimports.lgdec.engine.variables import bound_literal


def start_exporting(engine: Engine, glue: i32, levels: i32) -> int:
    """Export the nogoods of up to this glue, and those that jump to one of the first levels.

    Returns the number of sides so far, all of which mean the same in each engine.
    """
    engine.e.exported_glue = glue
    engine.e.exported_levels = levels
    return 2 * engine.e.variable_count


def take_exports(engine: Engine) -> bytes:
    """The nogoods since the last call."""
    exports = cython.address(engine.e.exports)
    size = exports.size * cython.sizeof(Atom)
    exports.size = 0
    return cython.cast(cython.p_char, exports.data)[:size] if size else b""


def import_nogoods(engine: Engine, exports: bytes, common_sides: i32, own_sides: dict) -> None:
    """At the root. `own_sides` translates even sides past the common ones."""
    e = engine.e
    atoms = cython.cast(cython.pointer[Atom], cython.cast(cython.p_char, exports))
    count: i32 = len(exports) // cython.sizeof(Atom)
    first: i32 = 0
    is_known: cython.bint = True
    for end in range(count):
        if atoms[end].side != NO_LITERAL:
            is_known = is_known and (atoms[end].side < common_sides or atoms[end].side & ~1 in own_sides)
            continue
        if is_known:
            e.literals.size = 0
            for atom in atoms[first:end]:
                side: i32 = (
                    atom.side if atom.side < common_sides else own_sides[atom.side & ~1] | atom.side & 1
                )
                push_int(cython.address(e.literals), bound_literal(e, side, atom.value, True) ^ 1)
            store_nogood(engine, cython.cast(i32, atoms[end].value))
        first, is_known = end + 1, True


@cython.cfunc
def store_nogood(engine: Engine, glue: i32) -> cython.void:
    e = engine.e
    if not simplify_clause(e):
        return
    if e.literals.size < 2:
        engine.add_clause([e.literals.data[0]] if e.literals.size else [])
        return
    # Its glue was counted in another search, so it is not spared for a low one.
    ref = attach_clause(e, max(glue, 3))
    if ref != INLINE:
        keep_nogood(e, ref)
