"""Lowers coefficients that are larger than an inequality needs, as in a big-M row (Savelsbergh 1994).

If one step of a variable from its worst end already makes the row hold whatever the rest do, then any
coefficient that is enough for that gives the same integer solutions. The least gives the tightest relaxation.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import AT_MOST, Row
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.presolve.bounds import Activity


def tighten_coefficients(model: Model) -> bool:
    """Returns whether any changed."""
    activity: Activity = Activity()
    has_changed: cython.bint = False
    for constraint in model.constraints:
        if not isinstance(constraint, Row):
            continue
        row = cython.cast(Row, constraint)
        if row.relation != AT_MOST or row.is_removed or not has_large_coefficient(row):
            continue
        activity.measure(model, row)
        excess = activity.high - row.bound
        if activity.open_above > 0 or excess <= 0 or max(map(abs, row.coefficients)) <= excess:
            continue
        coefficients = row.coefficients.copy()
        for place, weight in enumerate(row.coefficients):
            if abs(weight) > excess:
                coefficients[place] = excess if weight > 0 else -excess
                row.bound -= (weight - coefficients[place]) * model.bounds(row.variables[place])[weight > 0]
        row.coefficients, row.stamp = coefficients, 0
        has_changed = True
    return has_changed


@cython.cfunc
def has_large_coefficient(row: Row) -> cython.bint:
    for weight in row.coefficients:
        if weight != 1 and weight != -1:
            return True
    return False
