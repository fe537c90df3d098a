"""Sweeps over the constraints: substitutes merged and fixed variables, drops what is decided, narrows
domains, and merges the two variables of an equation. No solution is lost.
"""

from __future__ import annotations

from math import gcd

import cython
from cython.cimports.lgdec.model.constraints import (
    ALWAYS,
    AT_MOST,
    EQUAL,
    NEVER,
    UNEQUAL,
    Clause,
    Global,
    NormalConstraint,
    Row,
    new_row,
)
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.lgdec.presolve.bounds import Activity, tighten_by_row

from lgdec.model.intset import VALUE_LIMIT, interval

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Bounds can creep for ever, and the engine finishes the job faster. Most models are at rest after three.
MOST_SWEEPS = 6
# Each further hole copies the domain, so from here on holes stay constraints.
MOST_RANGES = 64


def simplify(model: Model) -> None:
    simplifier: Simplifier = Simplifier(model)
    for sweep in range(MOST_SWEEPS):
        clock = model.clock
        simplifier.sweep(sweep % 2 == 1)
        if model.clock == clock:
            break


@cython.final
@cython.cclass
class Simplifier:
    model: Model
    activity: Activity
    # By variable: the number of the constraint that met it last, and where.
    met_in: cython.p_longlong
    met_at: cython.p_longlong
    cells: bytearray
    number: cython.longlong

    def __init__(self, model: Model) -> None:
        self.model = model
        self.activity = Activity()
        self.cells = bytearray(16 * len(model.variables) + 16)
        self.met_in = cython.cast(cython.p_longlong, cython.cast(cython.p_char, self.cells))
        self.met_at = self.met_in + len(model.variables)

    @cython.cfunc
    def sweep(self, is_backwards: cython.bint) -> cython.void:
        model = self.model
        constraints = model.constraints
        count = len(constraints)
        for step in range(count):
            place = count - 1 - step if is_backwards else step
            constraint: NormalConstraint = constraints[place]
            if constraint.is_removed or not model.is_stale(constraint):
                continue
            constraint.stamp = model.clock
            if isinstance(constraint, Global):
                row = self.simplify_global(cython.cast(Global, constraint))
                if row is None:
                    continue
                row.name, row.line, row.defines = constraint.name, constraint.line, constraint.defines
                constraint = constraints[place] = row
            self.number += 1
            if isinstance(constraint, Row):
                self.simplify_row(cython.cast(Row, constraint))
            else:
                self.simplify_clause(cython.cast(Clause, constraint))
        model.constraints = [
            each for each in constraints if not cython.cast(NormalConstraint, each).is_removed
        ]

    @cython.cfunc
    def simplify_clause(self, clause: Clause) -> cython.void:
        model = self.model
        model.tick(len(clause.literals))
        literals: list = []
        literal: cython.Py_ssize_t
        for literal in clause.literals:
            literal = model.resolve_literal(literal)
            is_repeated: cython.bint = literal >= 0 and self.met_in[literal >> 1] == self.number
            if literal == ALWAYS or (is_repeated and self.met_at[literal >> 1] != literal):
                model.fix_literal(clause.control)
                clause.is_removed = True
                return
            if literal != NEVER and not is_repeated:
                self.met_in[literal >> 1], self.met_at[literal >> 1] = self.number, literal
                literals.append(literal)
        clause.literals, clause.control = literals, model.resolve_literal(clause.control)
        if len(literals) <= 1:
            clause.is_removed = model.merge_literals(clause.control, literals[0] if literals else NEVER)
        elif clause.control == NEVER:
            for literal in literals:
                model.fix_literal(literal ^ 1)
            clause.is_removed = True

    @cython.cfunc
    def simplify_row(self, row: Row) -> cython.void:
        model, activity = self.model, self.activity
        row.control = model.resolve_literal(row.control)
        if row.is_reified and (row.control == NEVER or (row.control >= 0 and row.relation == UNEQUAL)):
            row.negate()
        if row.control == NEVER:
            row.is_removed = True
            return
        row.is_reified &= row.control != ALWAYS
        self.substitute(row)
        if not divide_by_gcd(row):
            self.settle(row, row.relation == UNEQUAL)
            return
        activity.measure(model, row)
        is_above: cython.bint = activity.open_below == 0 and activity.low > row.bound
        if row.relation == AT_MOST:
            if is_above or (activity.open_above == 0 and activity.high <= row.bound):
                self.settle(row, not is_above)
                return
        elif is_above or (activity.open_above == 0 and activity.high < row.bound):
            self.settle(row, row.relation == UNEQUAL)
            return
        count = len(row.variables)
        if count == 0:
            self.settle(row, row.relation == EQUAL)
        elif count == 1:
            self.simplify_comparison(row)
        elif row.control == ALWAYS and row.relation != UNEQUAL:
            if count == 2 and row.relation == EQUAL:
                x, y = cython.cast(Variable, row.variables[0]), cython.cast(Variable, row.variables[1])
                row.is_removed = model.merge(
                    x.index, row.coefficients[0], y.index, row.coefficients[1], row.bound
                )
            if not row.is_removed:
                tighten_by_row(model, row, activity)

    @cython.cfunc
    def settle(self, row: Row, holds: cython.bint) -> cython.void:
        if row.is_reified or not holds:
            self.model.fix_literal(row.control if holds else row.control ^ 1)
        row.is_removed = True

    @cython.cfunc
    def substitute(self, row: Row) -> cython.void:
        """Leave open roots only, each once, and no coefficient of zero."""
        model = self.model
        coefficients: list = []
        variables: list = []
        has_zero: cython.bint = False
        index: cython.Py_ssize_t
        for place in range(len(row.variables)):
            weight, index = row.coefficients[place], cython.cast(Variable, row.variables[place]).index
            if model.links[index] is not None:
                index, scale, offset = model.resolve(index)
                row.bound -= weight * offset
                weight *= scale
            domain: IntSet = model.domains[index]
            if domain.low == domain.high:
                row.bound -= weight * domain.low
            elif self.met_in[index] == self.number:
                coefficients[self.met_at[index]] += weight
                has_zero = True
            elif weight:
                self.met_in[index], self.met_at[index] = self.number, len(variables)
                coefficients.append(weight)
                variables.append(model.variables[index])
        if has_zero:
            variables = [variables[at] for at in range(len(variables)) if coefficients[at]]
            coefficients = [weight for weight in coefficients if weight]
        # Sharing the stated lists saves their memory.
        if variables != row.variables:
            row.variables = variables
        if coefficients != row.coefficients:
            row.coefficients = coefficients

    @cython.cfunc
    def simplify_comparison(self, row: Row) -> cython.void:
        """For one variable, with a coefficient of 1 or -1 and a bound within its range."""
        model = self.model
        x: Variable = row.variables[0]
        domain: IntSet = model.domains[x.index]
        is_upward: cython.bint = row.coefficients[0] > 0
        value = row.bound if is_upward else -row.bound
        if row.relation != AT_MOST and len(domain.ranges) > 1 and value not in domain:
            self.settle(row, row.relation == UNEQUAL)
        elif row.control == ALWAYS:
            if row.relation == AT_MOST:
                allowed = interval(domain.low, value) if is_upward else interval(value, domain.high)
            elif row.relation == EQUAL:
                allowed = interval(value, value)
            elif len(domain.ranges) < MOST_RANGES:
                allowed = interval(value, value).complement()
            else:
                return
            model.restrict(x, allowed)
            model.causes[x.index] = row
            row.is_removed = True
        elif row.is_reified and domain.high - domain.low == 1 and row.control >> 1 != x.index:
            # The control tells the two values apart, so the variable is a view of it.
            holds_if_high: cython.bint = not is_upward if row.relation == AT_MOST else value == domain.high
            is_rising: cython.bint = holds_if_high != (row.control & 1)
            start = domain.low if is_rising else domain.high
            row.is_removed = model.merge(x.index, 1, row.control >> 1, -1 if is_rising else 1, start)

    @cython.cfunc
    def simplify_global(self, constraint: Global) -> Row | None:
        """Returns the row that it has become, if any."""
        model, name, args = self.model, constraint.name, constraint.args
        model.tick(4)
        if name == "array_int_element" or name == "array_var_int_element":
            low, high = model.bounds(args[0])
            if low < 1 or high > len(args[1]):
                model.restrict(args[0], interval(1, len(args[1])))
            elif low == high:
                return new_row([1, -1], [args[1][low - 1], args[2]], EQUAL, 0)
        elif name == "int_times":
            for place in range(2):
                low, high = model.bounds(args[place])
                if low == high and abs(low) <= VALUE_LIMIT:
                    return new_row([low, -1], [args[1 - place], args[2]], EQUAL, 0)
        elif name == "set_in":
            model.restrict(args[0], args[1])
            constraint.is_removed = True
        elif name == "set_in_reif" or name == "set_in_imp":
            low, high = model.bounds(args[2])
            if low == high:
                if low or name == "set_in_reif":
                    model.restrict(args[0], args[1] if low else args[1].complement())
                constraint.is_removed = True
        return None


@cython.cfunc
def divide_by_gcd(row: Row) -> cython.bint:
    """Returns False if that shows that the sum cannot equal the bound."""
    divisor: Any = 0
    for weight in row.coefficients:
        if weight == 1 or weight == -1:
            return True
        divisor = gcd(divisor, weight)
        if divisor == 1:
            return True
    if divisor > 1:
        if row.relation != AT_MOST and row.bound % divisor != 0:
            return False
        row.coefficients = [weight // divisor for weight in row.coefficients]
        row.bound //= divisor
    return True
