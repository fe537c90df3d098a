"""Builds a model in the engine: a view for each variable, then the constraints."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.bounds import lower
from cython.cimports.lgdec.engine.engine import Engine, IntView, constant, literal_view
from cython.cimports.lgdec.engine.state import FALSE, TRUE, i32
from cython.cimports.lgdec.model.constraints import (
    ALWAYS,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Clause,
    Global,
    NormalConstraint,
    Row,
)
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable

from lgdec.engine.learning import propagate_root
from lgdec.errors import InputError
from lgdec.flatzinc.signatures import SIGNATURES
from lgdec.model.intset import VALUE_LIMIT
from lgdec.posting.catalogue import find_poster
from lgdec.posting.sums import post_at_most, post_equal, post_unequal

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# An array of this length or more is converted once, however many constraints use it.
LONG_ARRAY = cython.declare(cython.Py_ssize_t, 16)


@cython.cfunc
def check_constants(arg: object) -> cython.void:
    """A constant in a variable's place is held to their limit."""
    for item in arg if type(arg) is list else (arg,):
        if type(item) is int and abs(item) > VALUE_LIMIT:
            raise OverflowError(f"the constant {item} passes lgdec's limit of 2^62 - 1")


@cython.final
@cython.cclass
class Loader:
    engine: Engine
    model = cython.declare(Model, visibility="readonly")
    views: list
    arrays: dict
    posters: dict

    def __init__(self, engine: Engine, model: Any) -> None:
        """In place of a model, 0.1.0's list of domains will do. `load` then takes the stated constraints."""
        if isinstance(model, list):
            from lgdec.posting.ranges import model_of_domains

            model = model_of_domains(model, engine.poll)
        self.engine = engine
        self.model = model
        self.views = [None] * len(self.model.variables)
        self.arrays = {}
        self.posters = {}

    def load(self, stated: list | None = None, source: str = "") -> None:
        """Raises `Unsatisfiable` if propagation at the root fails."""
        model = self.model
        if stated is not None:
            from lgdec.model.normalising import add_stated

            model.problem.source = source
            add_stated(model, stated)
        remaining = [constraint for constraint in model.constraints if not self.adopt_literal(constraint)]
        for index in range(len(self.views)):
            model.tick(2)
            if model.links[index] is None and model.variables[index] not in model.definitions:
                self.view_at(index)
        constraint: NormalConstraint
        for constraint in remaining:
            if isinstance(constraint, Row):
                self.post_row(cython.cast(Row, constraint))
            elif isinstance(constraint, Clause):
                self.post_clause(cython.cast(Clause, constraint))
            else:
                self.post_global(cython.cast(Global, constraint))
        self.arrays.clear()
        propagate_root(self.engine)

    @cython.cfunc
    def adopt_literal(self, constraint: NormalConstraint) -> cython.bint:
        """Make the Boolean in `b <-> x <= c` or `b <-> x = c` the integer's own literal, if b has none."""
        if not isinstance(constraint, Row):
            return False
        row = cython.cast(Row, constraint)
        if not row.is_reified or len(row.variables) != 1 or abs(row.coefficients[0]) != 1:
            return False
        self.model.tick(4)
        x = self.view(row.variables[0])
        control = self.model.resolve_literal(row.control)
        if control < 0 or self.views[control >> 1] is not None:
            return False
        x = x if row.coefficients[0] > 0 else x.transformed(-1, 0)
        literal: i32
        if row.relation == AT_MOST:
            literal = self.engine.at_most(x, row.bound)
        else:
            literal = self.engine.equals(x, row.bound) ^ (row.relation == UNEQUAL)
        self.views[control >> 1] = literal_view(literal ^ (control & 1))
        return True

    @cython.cfunc
    def view_at(self, index: cython.Py_ssize_t) -> IntView:
        if self.views[index] is None:
            root, scale, offset = self.model.resolve(index)
            if root == index:
                self.views[index] = self.engine.new_integer(
                    cython.cast(IntSet, self.model.domains[index]).ranges
                )
                self.restore_definition(self.model.variables[index])
            elif scale == 1 and offset == 0:
                self.views[index] = self.view_at(root)
            else:
                self.views[index] = self.view_at(root).transformed(scale, offset)
        return self.views[index]

    @cython.cfunc
    def restore_definition(self, variable: Variable) -> cython.void:
        """An eliminated variable that is asked for after all gets its equation back, so no view is false."""
        if variable in self.model.definitions:
            terms, value = self.model.linear([(variable, 1)])
            weighted = [(weight, self.view(x)) for x, weight in terms.items()]
            post_equal(self.engine, [*weighted, (-1, self.views[variable.index])], -value)

    @cython.ccall
    def view(self, item: object) -> IntView:
        """Of a variable or a constant. The first for an eliminated variable must be asked for at the root."""
        if isinstance(item, Variable):
            return self.view_at(cython.cast(Variable, item).index)
        return constant(item)

    def open_views(self, variables: list) -> list:
        """At the root: one for each of the variables that is neither fixed, eliminated nor a repeat."""
        model, e = self.model, self.engine.e
        found: dict = {}
        for variable in variables:
            model.tick(2)
            if model.variables[model.root_index(variable.index)] not in model.definitions:
                x = self.view(variable)
                if e.bounds[x.view.side] != -e.bounds[x.view.side ^ 1]:
                    found.setdefault(x.view.side >> 1, x)
        return list(found.values())

    @cython.ccall
    def literal(self, literal: cython.Py_ssize_t) -> i32:
        """The engine's literal for one of the model's."""
        if literal < 0:
            return TRUE if literal == ALWAYS else FALSE
        return self.engine.at_least(self.view_at(literal >> 1), 1) ^ (literal & 1)

    @cython.cfunc
    def post_clause(self, clause: Clause) -> cython.void:
        self.model.tick(len(clause.literals))
        literals = [self.literal(literal) for literal in clause.literals]
        if clause.control == ALWAYS:
            self.engine.add_clause(literals)
            return
        control = self.literal(clause.control)
        self.engine.add_clause([*literals, control ^ 1])
        for literal in literals:
            self.engine.add_clause([literal ^ 1, control])

    @cython.cfunc
    def post_row(self, row: Row) -> cython.void:
        engine, control = self.engine, self.literal(row.control)
        self.model.tick(16 + 4 * len(row.variables))
        terms = [(row.coefficients[at], self.view(row.variables[at])) for at in range(len(row.variables))]
        if row.relation == AT_MOST:
            post_at_most(engine, terms, row.bound, control)
            if row.is_reified:
                post_at_most(engine, [(-weight, x) for weight, x in terms], -row.bound - 1, control ^ 1)
            return
        is_equation: cython.bint = row.relation == EQUAL
        if is_equation or row.is_reified:
            post_equal(engine, terms, row.bound, control if is_equation else control ^ 1)
        if not is_equation or row.is_reified:
            post_unequal(engine, terms, row.bound, control ^ 1 if is_equation else control)
        if row.wants_domain:
            from lgdec.posting.supports import support_equation

            self.engine.poll()
            support_equation(engine, row.coefficients, [x for _, x in terms], row.bound)

    @cython.cfunc
    def post_global(self, constraint: Global) -> cython.void:
        self.model.tick(256 + 4 * len(constraint.variables))
        if constraint.name not in self.posters:
            self.posters[constraint.name] = find_poster(constraint.name), SIGNATURES[constraint.name].split()
        poster, kinds = self.posters[constraint.name]
        try:
            poster(self.engine, *[self.argument(kinds[at], constraint.args[at]) for at in range(len(kinds))])
        except OverflowError as error:
            place = f"{self.model.problem.source}:{constraint.line}"
            raise InputError(f"{place}: {constraint.name}: {error}") from None

    @cython.cfunc
    def argument(self, kind: str, arg: Any) -> object:
        """A view for an integer and a literal for a Boolean, by the kinds of `SIGNATURES`."""
        if kind == "I":
            check_constants(arg)
            return self.view(arg)
        if kind == "B":
            return self.engine.at_least(self.view(arg), 1)
        if kind != "[I]" and kind != "[B]":
            return arg
        key = id(arg), kind
        converted = self.arrays.get(key)
        if converted is None:
            converted = [self.argument(kind[1], item) for item in arg]
            if len(converted) >= LONG_ARRAY:
                self.arrays[key] = converted
        return converted

    @property
    def size(self) -> int:
        """What work on the whole model grows with. One global may stand for thousands of literals."""
        e = self.engine.e
        return max(len(self.model.constraints) + len(self.views), e.variable_count + (e.arena.size >> 3))

    def values(self) -> list:
        """At a solution: the value of each stated variable."""
        e = self.engine.e
        values = [None if x is None else lower(e, cython.cast(IntView, x).view) for x in self.views]
        e.work += 2 * len(values)
        self.model.complete(values)
        return values

    def propagated_model(self) -> Model:
        """At the root: a copy of the model in which what the engine has fixed is fixed too."""
        model, e = cython.cast(Model, self.model.copy()), self.engine.e
        for index in range(len(self.views)):
            x: IntView = self.views[index]
            if (
                x is not None
                and model.links[index] is None
                and e.bounds[x.view.side] == -e.bounds[x.view.side ^ 1]
            ):
                model.tick(4)
                model.domains[index] = IntSet(((lower(e, x.view),) * 2,))
        return model
