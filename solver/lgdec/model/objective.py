"""A quick look at the objective, to tell whether relaxations are likely to pay."""

from __future__ import annotations

from lgdec.model.constraints import Row
from lgdec.model.model import Model
from lgdec.model.problem import Variable

FEWEST_TERMS = 4


def has_sum_as_objective(model: Model) -> bool:
    """Whether rows lead from the objective to enough terms in three steps."""
    if not isinstance(model.problem.objective, Variable):
        return False
    reached = {model.root(model.problem.objective)}
    for _ in range(3):
        for place, row in enumerate(reversed(model.constraints)):
            if place % 4096 == 0:
                model.poll()
            if type(row) is Row and row.control < 0 and not reached.isdisjoint(row.variables):
                if len(row.variables) > FEWEST_TERMS or (row.defines and model.root(row.defines) in reached):
                    reached.update(row.variables)
                if len(reached) > FEWEST_TERMS:
                    return True
        if len(reached) == 1:
            break
    return False
