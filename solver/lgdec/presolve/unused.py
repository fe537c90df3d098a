"""Eliminates variables that only name a sum which nothing reads, such as the terms of a split's parts."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, EQUAL, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.lgdec.presolve.bounds import Activity
from cython.cimports.lgdec.presolve.locks import Locks

from lgdec.model.intset import VALUE_LIMIT


def eliminate_unused(model: Model, locks: Locks, kept: set) -> bool:
    """`kept` holds the roots that search needs. Returns whether any variable went."""
    has_found: cython.bint = False
    # A sum comes after its own terms, which may be unused once it is gone.
    for constraint in reversed(model.constraints):
        if not isinstance(constraint, Row):
            continue
        row = cython.cast(Row, constraint)
        if row.relation != EQUAL or row.control != ALWAYS or row.is_reified or row.is_removed:
            continue
        activity: Activity | None = None
        for place in range(len(row.variables)):
            x: Variable = row.variables[place]
            if locks.uses[x.index] != 1 or model.links[x.index] is not None or x in kept:
                continue
            if activity is None:
                activity = Activity()
                activity.measure(model, row)
            if is_free(model, row, place, activity):
                eliminate(model, row, place)
                locks.count(row, -1)
                has_found = True
                break
    return has_found


@cython.cfunc
def is_free(model: Model, row: Row, place: cython.Py_ssize_t, activity: Activity) -> cython.bint:
    """Whether the variable can balance the equation, whatever the others are."""
    domain: IntSet = model.domains[cython.cast(Variable, row.variables[place]).index]
    if abs(row.coefficients[place]) != 1 or len(domain.ranges) > 1 or domain.low == domain.high:
        return False
    if max(-domain.low, domain.high) > VALUE_LIMIT or activity.open_below + activity.open_above > 0:
        return False
    width = domain.high - domain.low
    return activity.high - width <= row.bound <= activity.low + width


@cython.cfunc
def eliminate(model: Model, row: Row, place: cython.Py_ssize_t) -> cython.void:
    sign = row.coefficients[place]
    terms: dict = {}
    for other in range(len(row.variables)):
        if other != place:
            x = row.variables[other]
            terms[x] = terms.get(x, 0) - sign * row.coefficients[other]
    model.definitions[row.variables[place]] = terms, sign * row.bound
    row.is_removed = True
