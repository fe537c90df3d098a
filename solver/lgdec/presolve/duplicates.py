"""Finds constraints that say the same. One of each is kept, and what they define is merged.

That includes the encodings: two Booleans for the same `x = v` or `x <= v` become one.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import (
    ALWAYS,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Clause,
    Global,
    NormalConstraint,
    Row,
    new_row,
)
from cython.cimports.lgdec.model.hashing import scrambled
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable

from lgdec.errors import Unsatisfiable

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# The place of each function's result.
RESULTS = {
    "array_int_element": 2,
    "array_var_int_element": 2,
    "int_times": 2,
    "int_div": 2,
    "int_mod": 2,
    "int_pow": 2,
    "int_abs": 1,
    "array_int_maximum": 0,
    "array_int_minimum": 0,
}
# A longer array counts as the same only if it is the very same one.
LONGEST_COMPARED = 16


def merge_duplicates(model: Model) -> bool:
    """Returns whether it found any. A hash picks the constraint to compare with; a collision loses a find."""
    seen: dict = {}
    has_found: cython.bint = False
    for place in range(len(model.constraints)):
        constraint: NormalConstraint = model.constraints[place]
        key: Any
        if isinstance(constraint, Row):
            key = row_hash(model, cython.cast(Row, constraint))
        elif isinstance(constraint, Clause):
            key = clause_hash(model, cython.cast(Clause, constraint))
        elif constraint.name in RESULTS:
            key = call_key(model, cython.cast(Global, constraint))
        else:
            continue
        first: NormalConstraint = seen.setdefault(key, constraint)
        if first is constraint or type(first) is not type(constraint):
            continue
        if isinstance(constraint, Row):
            constraint.is_removed = merge_rows(model, cython.cast(Row, first), cython.cast(Row, constraint))
        elif isinstance(constraint, Clause):
            one, other = cython.cast(Clause, first), cython.cast(Clause, constraint)
            if set(one.literals) == set(other.literals):
                constraint.is_removed = model.merge_literals(one.control, other.control)
        else:
            results = [cython.cast(Global, each).args[RESULTS[first.name]] for each in (first, constraint)]
            equation = model.constraints[place] = new_row([1, -1], results, EQUAL, 0)
            equation.name, equation.line, equation.defines = first.name, constraint.line, constraint.defines
            has_found = True
        has_found |= constraint.is_removed
    return has_found


@cython.cfunc
def clause_hash(model: Model, clause: Clause) -> cython.longlong:
    model.tick(len(clause.literals))
    code: cython.ulonglong = 0
    literal: cython.Py_ssize_t
    for literal in clause.literals:
        code += scrambled(literal)
    return cython.cast(cython.longlong, code >> 4)


@cython.cfunc
def is_flipped(row: Row) -> cython.bint:
    """Whether its oldest variable has a negative coefficient."""
    oldest: cython.Py_ssize_t = 0
    for place in range(1, len(row.variables)):
        if (
            cython.cast(Variable, row.variables[place]).index
            < cython.cast(Variable, row.variables[oldest]).index
        ):
            oldest = place
    return len(row.variables) > 0 and row.coefficients[oldest] < 0


@cython.cfunc
def row_hash(model: Model, row: Row) -> cython.longlong:
    """The same for the same sum in any order and either sign. A condition's bound counts too."""
    model.tick(len(row.variables))
    flips = is_flipped(row)
    code: cython.ulonglong = 1
    for place in range(len(row.variables)):
        weight = row.coefficients[place]
        own: cython.Py_ssize_t = hash(-2 * weight if flips else 2 * weight)
        code += scrambled(scrambled(cython.cast(Variable, row.variables[place]).index) + own)
    if row.control != ALWAYS or row.relation == UNEQUAL:
        bound = -row.bound - (row.relation == AT_MOST) if flips else row.bound
        own = hash(8 * bound + 2 * row.relation)
        code += scrambled(scrambled(own) + (0 if row.is_reified else row.control + 3))
    return cython.cast(cython.longlong, code >> 4)


@cython.cfunc
def merge_rows(model: Model, first: Row, second: Row) -> cython.bint:
    """Returns whether the first now says all that the second does."""
    terms = dict(zip(first.variables, first.coefficients, strict=True))
    others = dict(zip(second.variables, second.coefficients, strict=True))
    if len(terms) < len(first.variables) or len(others) < len(second.variables):
        return False
    is_opposite: cython.bint = terms != others
    if is_opposite and terms != {x: -weight for x, weight in others.items()}:
        return False
    if is_opposite and second.relation != AT_MOST:
        second.flip_signs()
        is_opposite = False
    if first.is_reified and second.is_reified:
        if is_opposite:
            second.negate()
        is_same = first.relation == second.relation and first.bound == second.bound
        return is_same and model.merge_literals(first.control, second.control)
    if first.control != second.control or first.is_reified or second.is_reified:
        return False
    if first.control != ALWAYS or first.relation == UNEQUAL or second.relation == UNEQUAL:
        return not is_opposite and first.relation == second.relation and first.bound == second.bound
    return intersect_ranges(first, second, is_opposite)


@cython.cfunc
def intersect_ranges(first: Row, second: Row, is_opposite: cython.bint) -> cython.bint:
    """For two unconditional rows on one sum, which only an inequality has with the opposite sign."""
    lows = [first.bound] if first.relation == EQUAL else []
    highs = [first.bound]
    if is_opposite or second.relation == EQUAL:
        lows.append(-second.bound if is_opposite else second.bound)
    if not is_opposite:
        highs.append(second.bound)
    if lows and max(lows) > min(highs):
        raise Unsatisfiable
    if lows and max(lows) < min(highs):
        return False
    first.bound, first.relation, first.stamp = min(highs), EQUAL if lows else AT_MOST, 0
    first.defines = first.defines or second.defines
    first.wants_domain |= second.wants_domain
    return True


@cython.cfunc
def call_key(model: Model, constraint: Global) -> tuple:
    model.tick(LONGEST_COMPARED)
    key: list = [constraint.name]
    result: cython.Py_ssize_t = RESULTS[constraint.name]
    for place in range(len(constraint.args)):
        arg = constraint.args[place]
        if type(arg) is list and len(arg) > LONGEST_COMPARED:
            key.append((id(arg),))
        elif place != result:
            for item in arg if type(arg) is list else (arg,):
                key.append(model.resolve(item.index) if isinstance(item, Variable) else item)
    return tuple(key)
