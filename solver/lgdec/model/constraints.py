"""The three kinds of constraint in the normal form.

A *literal* here is `2 * index` for "the 0/1 variable of that index is 1", one more for its negation, or
`ALWAYS` or `NEVER`. So `literal ^ 1` negates. Lists may be shared, so a rule replaces one and never edits it.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.problem import Variable

if not cython.compiled:
    from cython.cimports.lgdec.model.constraints import ALWAYS, AT_MOST, EQUAL, UNEQUAL

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any


class NormalConstraint:
    """`name` and `line` say which FlatZinc constraint it came from. `defines` is that one's hint."""

    name: str
    line: cython.Py_ssize_t
    defines: Variable | None
    is_removed: cython.bint


class Row(NormalConstraint):
    """`control -> sum(coefficients * variables) <relation> bound`, and if `is_reified` the converse too."""

    coefficients: list
    variables: list
    relation: cython.int
    bound: Any
    control: cython.Py_ssize_t
    is_reified: cython.bint
    wants_domain: cython.bint

    def negate(self) -> cython.void:
        """State the opposite comparison under the opposite control, which is the same if reified."""
        self.control ^= 1
        if self.relation == AT_MOST:
            self.flip_signs()
            self.bound -= 1
        else:
            self.relation = UNEQUAL if self.relation == EQUAL else EQUAL

    def flip_signs(self) -> cython.void:
        self.coefficients = [-coefficient for coefficient in self.coefficients]
        self.bound = -self.bound

    def __repr__(self) -> str:
        terms = " + ".join([f"{a}*{x}" for a, x in zip(self.coefficients, self.variables, strict=True)])
        control = "" if self.control == ALWAYS else f"[{self.control}] {'<->' if self.is_reified else '->'} "
        return f"{control}{terms or 0} {('<=', '=', '!=')[self.relation]} {self.bound}"


class Clause(NormalConstraint):
    """`control <-> or(literals)`"""

    literals: list
    control: cython.Py_ssize_t

    def __repr__(self) -> str:
        return ("" if self.control == ALWAYS else f"[{self.control}] <-> ") + f"or{self.literals}"


class Global(NormalConstraint):
    """Anything else: `name(*args)` as in FlatZinc. `variables` lists those among the arguments."""

    args: tuple
    variables: list

    def __repr__(self) -> str:
        return f"{self.name}{self.args}"


def new_row(coefficients: list, items: list, relation: cython.int, bound: Any) -> Row:
    """An unconditional row. Constants among the items go into the bound."""
    row: Row = Row.__new__(Row)
    row.name = "int_lin_le"
    row.coefficients, row.variables, row.relation, row.bound = coefficients, items, relation, bound
    row.control = ALWAYS
    for item in items:
        if not isinstance(item, Variable):
            break
    else:
        return row
    row.coefficients, row.variables = [], []
    for place in range(len(items)):
        if isinstance(items[place], Variable):
            row.coefficients.append(coefficients[place])
            row.variables.append(items[place])
        else:
            row.bound -= coefficients[place] * items[place]
    return row


def new_clause(literals: list, control: cython.Py_ssize_t) -> Clause:
    clause: Clause = Clause.__new__(Clause)
    clause.name = "bool_clause"
    clause.literals, clause.control = literals, control
    return clause


def new_global(name: str, args: tuple, variables: list) -> Global:
    constraint: Global = Global.__new__(Global)
    constraint.name, constraint.args, constraint.variables = name, args, variables
    return constraint
