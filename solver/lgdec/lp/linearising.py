"""From the presolved model to integer rows that every wanted solution satisfies."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.engine import Engine, IntView, literal_view, make_view
from cython.cimports.lgdec.engine.state import INTEGER, PLAIN, i32
from cython.cimports.lgdec.lp.writing import Writer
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
from cython.cimports.lgdec.model.model import Model

from lgdec.lp.encodings import Encodings

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Constraints past this many terms are left out: about 100 MB with the pool's copy.
MOST_TERMS = 3_000_000
TIGHT_GLOBALS = (
    "array_var_int_element", "fzn_all_different_int", "lgdec_inverse", "lgdec_circuit", "lgdec_subcircuit",
    "lgdec_global_cardinality", "lgdec_global_cardinality_low_up", "set_in_reif",
)  # fmt: skip
MOST_LOOSE_SHARE = 0.05


@cython.final
@cython.cclass
class Linearisation:
    """At the root, after propagation. `origins[i]` is the constraint that row i of `rows` came from.

    That is None for the objective, and may be None for a row that ties an integer to its literals.
    `circuits` lists, for each circuit or subcircuit, the literal of each arc by tail and then by head.
    It `is_tight` if the model is all but an integer program as it stands, with few big Ms or gates.
    `implied_share` is the share of the terms that `implications` gave.
    """

    rows = cython.declare(object, visibility="readonly")
    origins = cython.declare(list, visibility="readonly")
    circuits = cython.declare(list, visibility="readonly")
    is_tight = cython.declare(cython.bint, visibility="readonly")
    implied_share = cython.declare(cython.double, visibility="readonly")
    loose: cython.Py_ssize_t
    engine: Engine
    loader: Any
    view: Any
    writer: Writer

    def __init__(self, engine: Engine, loader: Any, cost: IntView | None, implications: Any = None) -> None:
        model: Model = loader.model
        self.engine, self.loader, self.view = engine, loader, loader.view
        writer = self.writer = Writer(engine)
        self.rows, self.origins, self.circuits = writer.rows, writer.origins, []
        encodings = Encodings(writer)
        others = [each for each in model.globals if not encodings.define_lookup(each, self.view)]
        defining = self.define_cost(model, cost) if cost is not None else {}
        writer.set_objective(cost)
        constraint: NormalConstraint
        for constraint in model.constraints:
            writer.origin = constraint
            model.tick(1)
            if writer.rows.term_count > MOST_TERMS:
                break
            if isinstance(constraint, Clause):
                self.add_clause(cython.cast(Clause, constraint))
            elif constraint in defining:
                # The cost's own bounds are the LP's cutoff. As a row they would only make it degenerate.
                x = make_view(defining[constraint], 1, 0)
                if cost is not None and x.view.side != cost.view.side & ~1:
                    writer.add([(1, x)], engine.lower(x), engine.upper(x))
            elif isinstance(constraint, Row):
                self.add_row(cython.cast(Row, constraint))
        if others:
            self.add_globals(others, encodings)
        if implications is not None:
            from lgdec.lp.implied_rows import ImpliedRows

            writer.origin, stated = None, writer.rows.term_count
            ImpliedRows(writer, implications).add(MOST_TERMS)
            self.implied_share = 1 - stated / max(1.0, writer.rows.term_count)
        encodings.finish()
        is_native = all([each.name in TIGHT_GLOBALS for each in others])
        self.is_tight = is_native and self.loose <= MOST_LOOSE_SHARE * len(model.constraints)

    @cython.cfunc
    def add_globals(self, constraints: list, encodings: Any) -> cython.void:
        from lgdec.lp.global_rows import GlobalRows
        from lgdec.lp.permuting import add_permuted_sums

        relaxer = GlobalRows(self.writer, encodings, self.view, self.circuits)
        constraint: Global
        for constraint in constraints:
            self.engine.poll()
            if self.writer.rows.term_count <= MOST_TERMS:
                self.writer.origin = constraint
                relaxer.add(constraint.name, constraint.args)
        add_permuted_sums(self.writer, self.view, constraints)
        if products := [each for each in constraints if each.name == "int_times"]:
            self.add_products(products)

    @cython.cfunc
    def add_products(self, products: list) -> cython.void:
        from lgdec.lp.products import ProductRows

        writer, model = self.writer, cython.cast(Model, self.loader.model)
        relaxer = ProductRows(writer, self.view, products)
        writer.origin = None
        relaxer.add_encodings()
        row: Row
        for row in model.rows:
            model.tick(4 * len(row.variables))
            if writer.rows.term_count <= MOST_TERMS:
                writer.origin = row
                relaxer.add_row(row)

    @cython.cfunc
    def terms_of(self, row: Row) -> list:
        return [(row.coefficients[at], self.view(row.variables[at])) for at in range(len(row.variables))]

    @cython.cfunc
    def define_cost(self, model: Model, cost: IntView) -> dict:
        """Expand the cost through the equations that define it and its terms. Returns each one's side."""
        e, definitions = self.engine.e, self.writer.definitions
        top: i32 = cost.view.side & ~1
        equations: dict = {}  # by the side that each may define
        x: IntView
        row: Row
        for row in model.rows:
            if row.relation == EQUAL and row.control == ALWAYS:
                model.tick(len(row.variables))
                hinted = -1 if row.defines is None else model.root_index(row.defines.index)
                for variable in row.variables:
                    x = self.view(variable)
                    if x.view.side & ~1 == top or variable.index == hinted:
                        equations.setdefault(x.view.side & ~1, []).append(row)
        defining: dict = {}
        expanded: set = set()
        waiting = [top]
        side: i32
        for side in waiting:
            if e.sides[side].role != INTEGER or side in definitions:
                continue
            for row in sorted(equations.pop(side, []), key=length_of, reverse=True):
                own, terms = 0, [(-row.bound, literal_view(0))]
                for weight, x in self.terms_of(row):
                    if x.view.side & ~1 == side:
                        own += weight * (-x.view.scale if x.view.side & 1 else x.view.scale)
                        terms.append((weight * x.view.offset, literal_view(0)))
                    else:
                        terms.append((weight, x))
                sides = [cython.cast(IntView, term[1]).view.side & ~1 for term in terms]
                # A definition names only variables that are defined later, so none is circular.
                if abs(own) == 1 and row not in defining and expanded.isdisjoint(sides):
                    definitions[side] = terms if own < 0 else [(-weight, x) for weight, x in terms], row
                    defining[row] = side
                    expanded.add(side)
                    waiting += sides
                    break
        return defining

    @cython.cfunc
    def add_clause(self, clause: Clause) -> cython.void:
        literals = [self.loader.literal(literal) for literal in clause.literals]
        control: i32 = self.loader.literal(clause.control)
        self.writer.count([*literals, control ^ 1], 1, None)
        if clause.control != ALWAYS:
            self.loose += 1
            for literal in literals:
                self.writer.count([literal ^ 1, control], 1, None)

    @cython.cfunc
    def add_row(self, row: Row) -> cython.void:
        writer, terms = self.writer, self.terms_of(row)
        if row.control == ALWAYS:
            self.loose += row.relation == UNEQUAL
            if row.relation != UNEQUAL:
                writer.add(terms, row.bound if row.relation == EQUAL else None, row.bound)
            return
        control: i32 = self.loader.literal(row.control)
        if len(terms) == 1 and self.add_comparison(row, terms[0][1], control):
            return
        self.loose += 1
        if row.relation == UNEQUAL:
            if not row.is_reified:
                return
            control ^= 1
        opposite = [(-weight, x) for weight, x in terms]
        writer.add_implied(literal_view(control), terms, row.bound)
        if row.relation != AT_MOST:
            writer.add_implied(literal_view(control), opposite, -row.bound)
        elif row.is_reified:
            writer.add_implied(literal_view(control ^ 1), opposite, -row.bound - 1)

    @cython.cfunc
    def add_comparison(self, row: Row, x: IntView, control: i32) -> cython.bint:
        """For one variable. Returns whether its own literals say it all, which beats a big M."""
        e = self.engine.e
        if e.sides[control].role != PLAIN and e.sides[control].integer.side == x.view.side & ~1:
            return True
        if row.relation == AT_MOST or abs(row.coefficients[0]) != 1:
            return False
        literals = self.writer.literals(x)
        if literals is None:
            return False
        holds = literals.get(row.bound * row.coefficients[0], 1) ^ (row.relation == UNEQUAL)
        self.writer.count([control ^ 1, holds], 1, 1 if row.is_reified else None)
        return True


def length_of(row: Row) -> int:
    return len(row.variables)
