"""Fixes a variable at the end of its domain towards which nothing stops it (Gamrath et al. 2015).

Moving it there turns any solution into one that is no worse. Other solutions are lost.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, EQUAL, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.lgdec.presolve.bounds import Activity
from cython.cimports.lgdec.presolve.locks import Locks

from lgdec.model.intset import VALUE_LIMIT


def fix_dominated(model: Model, locks: Locks, kept: set) -> bool:
    """`kept` holds the roots to leave alone. Returns whether it fixed any. The locks are used up."""
    problem = model.problem
    if problem.goal != "satisfy" and isinstance(problem.objective, Variable):
        index: cython.Py_ssize_t
        index, scale, _ = model.resolve(problem.objective.index)
        worse: cython.int = 1 if (scale > 0) == (problem.goal == "minimize") else -1
        if locks.uses[index] == 1 and model.variables[index] not in kept:
            pass_through_definition(model, locks, model.variables[index], worse)
        locks.lock(index, worse, 1)
    has_found: cython.bint = False
    x: Variable
    for x in model.variables:
        own = x.index
        if (locks.counts[2 * own] > 0 and locks.counts[2 * own + 1] > 0) or model.links[own] is not None:
            continue
        if locks.uses[own] == 0:
            continue  # it costs the search nothing, and a split that counts it should earn its warning
        model.tick(8)
        domain: IntSet = model.domains[own]
        value = domain.low if locks.counts[2 * own + 1] == 0 else domain.high
        # A value near the limit would be a surprise in the output, and could push a sum past it.
        if domain.low != domain.high and abs(value) <= VALUE_LIMIT >> 31:
            if x not in kept and x not in model.definitions:
                has_found |= model.restrict(x, IntSet(((value, value),)))
    return has_found


@cython.cfunc
def pass_through_definition(
    model: Model, locks: Locks, objective: Variable, worse: cython.int
) -> cython.void:
    """If the objective can follow its equation all the way down, that only locks what would raise it."""
    for constraint in model.constraints:
        if not isinstance(constraint, Row):
            continue
        row = cython.cast(Row, constraint)
        if row.relation != EQUAL or row.control != ALWAYS or row.is_removed or objective not in row.variables:
            continue
        sign = row.coefficients[row.variables.index(objective)] * worse
        domain: IntSet = model.domains[objective.index]
        activity: Activity = Activity()
        activity.measure(model, row)
        if abs(sign) != 1 or len(domain.ranges) > 1 or activity.open_below + activity.open_above > 0:
            return
        slack = activity.high - row.bound if sign > 0 else row.bound - activity.low
        if slack <= domain.high - domain.low:
            locks.count_terms(row, 0, -1)
            locks.count_terms(row, -sign, 1)
        return
