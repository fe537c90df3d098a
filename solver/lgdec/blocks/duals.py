"""The LP's duals, at which the blocks' bound is already as good as the LP's. Fitting starts from them."""

from __future__ import annotations

from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.lp.pool import Pool
from cython.cimports.lgdec.lp.rows import Rows, no_bound
from cython.cimports.lgdec.lp.simplex import Simplex

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.blocks.system import System


def lp_duals(engine: Engine, system: System, effort: int) -> dict:
    """By row of the system, as far as the simplex gets within the effort. A row that is left out has 0."""
    rows: Rows = Rows(engine)
    for side, weight in system.objective.terms.items():
        if abs(weight) >= no_bound():
            return {}
        rows.add(side, weight)
    rows.finish_objective()
    places = {}
    for row in system.rows:
        engine.poll()
        for side, weight in row.terms.items():
            rows.add(side, weight)
        place = rows.finish(row.low, row.high)
        if place > 0 and rows.rows[place].size > 0:
            # `finish` has divided the row by its weights' common divisor.
            term = rows.terms[rows.rows[place].start]
            places[row] = place, float(term.weight) / row.terms[rows.sides.data[term.column]]
    duals = Pool(rows, Simplex(engine.poll)).duals(effort) if rows.has_objective else None
    return {row: duals[place] * factor for row, (place, factor) in places.items()} if duals else {}
