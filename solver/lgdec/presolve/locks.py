"""For each root, how many constraints could break if it rose, or if it fell (Achterberg 2007)."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, AT_MOST, Clause, Global, NormalConstraint, Row
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable


class Locks:
    """`counts[2 * index]` is against rising and the next against falling. `uses[index]` counts mentions."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.cells = bytearray(12 * len(model.variables) + 12)
        self.counts = cython.cast(cython.p_int, cython.cast(cython.p_char, self.cells))
        self.uses = self.counts + 2 * len(model.variables)
        for constraint in model.constraints:
            if not cython.cast(NormalConstraint, constraint).is_removed:
                self.count(constraint, 1)

    def count(self, constraint: NormalConstraint, step: cython.int) -> cython.int:
        """A step of -1 takes the constraint out again."""
        literal: cython.Py_ssize_t
        if isinstance(constraint, Row):
            row = cython.cast(Row, constraint)
            self.count_terms(row, 1 if row.relation == AT_MOST and not row.is_reified else 0, step)
            self.lock(row.control >> 1, 0 if row.is_reified else 1 - 2 * (row.control & 1), step)
        elif isinstance(constraint, Clause):
            clause = cython.cast(Clause, constraint)
            self.model.tick(len(clause.literals) >> 2)
            for literal in clause.literals:
                self.lock(literal >> 1, 2 * (literal & 1) - 1 if clause.control == ALWAYS else 0, step)
            self.lock(clause.control >> 1, 0, step)
        else:
            variables = cython.cast(Global, constraint).variables
            self.model.tick(len(variables) >> 2)
            for x in variables:
                self.lock(cython.cast(Variable, x).index, 0, step)
        return 0

    def count_terms(self, row: Row, sign: cython.int, step: cython.int) -> cython.int:
        """As if `sign * sum` must not rise; with 0, as if it must not move."""
        self.model.tick(len(row.variables) >> 2)
        for place in range(len(row.variables)):
            direction = sign if sign == 0 or row.coefficients[place] > 0 else -sign
            self.lock(cython.cast(Variable, row.variables[place]).index, direction, step)
        return 0

    def lock(self, index: cython.Py_ssize_t, direction: cython.int, step: cython.int) -> cython.int:
        """Against rising (1), falling (-1) or both (0). A negative index stands for a constant."""
        if index < 0:
            return 0
        if self.model.links[index] is not None:
            index, scale, _ = self.model.resolve(index)
            direction = direction if scale > 0 else -direction
        self.uses[index] += step
        if direction >= 0:
            self.counts[2 * index] += step
        if direction <= 0:
            self.counts[2 * index + 1] += step
        return 0
