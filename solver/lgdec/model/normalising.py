"""From the problem as stated to the normal form, one constraint at a time and with nothing lost."""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.lgdec.model.constraints import (
    ALWAYS,
    AT_MOST,
    EQUAL,
    NEVER,
    UNEQUAL,
    NormalConstraint,
    Row,
    new_clause,
    new_global,
    new_row,
)
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Constraint, Variable

from lgdec.errors import Unsatisfiable
from lgdec.model.problem import Problem

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

DIFFERENCE, BOTH = [1, -1], [1, 1]
# Rows on their plain arguments: the coefficients, the relation and the bound.
COMPARISONS = {
    "int_le": (DIFFERENCE, AT_MOST, 0),
    "int_lt": (DIFFERENCE, AT_MOST, -1),
    "int_eq": (DIFFERENCE, EQUAL, 0),
    "int_ne": (DIFFERENCE, UNEQUAL, 0),
    "int_plus": ([1, 1, -1], EQUAL, 0),
    "bool2int": (DIFFERENCE, EQUAL, 0),
    "bool_eq": (DIFFERENCE, EQUAL, 0),
    "bool_not": (BOTH, EQUAL, 1),
    "bool_xor": (BOTH, EQUAL, 1),
}
SUMS = {"int_lin_le": AT_MOST, "int_lin_eq": EQUAL, "int_lin_ne": UNEQUAL, "bool_lin_le": AT_MOST}
# For each argument, whether it is negated; then whether the literals are joined by "and".
CONNECTIVES = {
    "bool_clause": ((0, 1), False),
    "bool_le": ((1, 0), False),
    "bool_lt": ((1, 0), True),
    "bool_or": ((0, 0), False),
    "bool_and": ((0, 0), True),
    "array_bool_or": ((0,), False),
    "array_bool_and": ((0,), True),
}
# A Boolean is an integer here.
SAME_AS = {
    "array_bool_element": "array_int_element",
    "array_var_bool_element": "array_var_int_element",
    "lgdec_table_bool": "lgdec_table_int",
}
EXTREMES = {"int_max": "array_int_maximum", "int_min": "array_int_minimum"}
# The places of the arrays that hold constants only. These can be long, and shared by many constraints.
CONSTANT_ARRAYS = {"array_int_element": 1, "lgdec_table_int": 1, "lgdec_regular": 4}


def normalise(problem: Problem, poll: Callable[[], None]) -> Model:
    model: Model = Model(problem, poll)
    if not all(model.domains):
        raise Unsatisfiable
    add_stated(model, problem.constraints)
    return model


def add_stated(model: Model, constraints: list) -> None:
    readers: dict = {}
    constraint: Constraint
    for constraint in constraints:
        if constraint.name not in readers:
            readers[constraint.name] = Reader(model, constraint.name)
        cython.cast(Reader, readers[constraint.name]).read(constraint)


def as_model(source: Problem | Model, poll: Callable[[], None]) -> Model:
    return source if isinstance(source, Model) else normalise(source, poll)


@cython.cfunc
def literal_of(item: object) -> cython.Py_ssize_t:
    if isinstance(item, Variable):
        return 2 * cython.cast(Variable, item).index
    return ALWAYS if item else NEVER


@cython.final
@cython.cclass
class Reader:
    """Reads the constraints of one name. An argument past those of the plain form is the control."""

    model: Model
    name: str
    is_implied: cython.bint  # by its control, and not the other way
    comparison: tuple | None
    connective: tuple | None
    relation: cython.int

    def __init__(self, model: Model, name: str) -> None:
        self.model = model
        self.name = SAME_AS.get(name, name)
        self.is_implied = name.endswith("_imp")
        plain = name.removesuffix("_imp").removesuffix("_reif")
        self.comparison, self.connective = COMPARISONS.get(plain), CONNECTIVES.get(plain)
        self.relation = SUMS.get(plain, -1)

    @cython.cfunc
    def read(self, stated: Constraint) -> cython.void:
        args = stated.args
        if self.comparison is not None:
            coefficients, relation, bound = self.comparison
            count = len(coefficients)
            self.add_row(new_row(coefficients, list(args[:count]), relation, bound), stated, count)
        elif self.relation >= 0:
            self.add_row(new_row(args[0], args[1], self.relation, args[2]), stated, 3)
        elif self.connective is not None:
            self.add_connective(stated, self.connective[0], self.connective[1])
        elif self.name == "bool_lin_eq":
            self.add_row(new_row([*args[0], -1], [*args[1], args[2]], EQUAL, 0), stated, 3)
        elif self.name in EXTREMES:
            self.add_global(EXTREMES[self.name], (args[2], [args[0], args[1]]), stated)
        else:
            self.add_global(self.name, args, stated)

    @cython.cfunc
    def add(self, constraint: NormalConstraint, stated: Constraint, size: cython.Py_ssize_t) -> cython.void:
        constraint.line, constraint.defines = stated.line, stated.defines
        self.model.constraints.append(constraint)
        self.model.tick(size)

    @cython.cfunc
    def add_row(self, row: Row, stated: Constraint, plain_count: cython.Py_ssize_t) -> cython.void:
        if len(stated.args) > plain_count:
            row.control = literal_of(stated.args[plain_count])
            row.is_reified = not self.is_implied
        row.name = stated.name
        row.wants_domain = stated.wants_domain and stated.name == "int_lin_eq"
        self.add(row, stated, len(row.variables))

    @cython.cfunc
    def add_connective(self, stated: Constraint, signs: tuple, is_and: cython.bint) -> cython.void:
        """A conjunction is the negation of a clause."""
        args = stated.args
        literals: list = []
        for place in range(len(signs)):
            sign: cython.Py_ssize_t = signs[place] ^ is_and
            arg = args[place]
            if type(arg) is list:
                for item in cython.cast(list, arg):
                    literals.append(literal_of(item) ^ sign)
            else:
                literals.append(literal_of(arg) ^ sign)
        control: cython.Py_ssize_t = literal_of(args[len(signs)]) if len(args) > len(signs) else ALWAYS
        if not self.is_implied:
            self.add(new_clause(literals, control ^ is_and), stated, len(literals))
        elif is_and:
            for literal in literals:
                self.add(new_clause([literal ^ 1, control ^ 1], ALWAYS), stated, 2)
        else:
            self.add(new_clause([*literals, control ^ 1], ALWAYS), stated, len(literals))

    @cython.cfunc
    def add_global(self, name: str, args: tuple, stated: Constraint) -> cython.void:
        variables: list = []
        skipped: cython.Py_ssize_t = CONSTANT_ARRAYS.get(name, -1)
        for place in range(len(args)):
            arg: Any = args[place]
            if place != skipped:
                for item in arg if type(arg) is list else (arg,):
                    if isinstance(item, Variable):
                        variables.append(item)
        self.add(new_global(name, args, variables), stated, len(variables))
