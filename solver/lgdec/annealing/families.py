"""The model's arrays of decisions, in the order in which its search would fix them."""

from __future__ import annotations

from collections.abc import Hashable
from math import prod

from lgdec.annealing.shapes import Family
from lgdec.engine.engine import Engine, IntView, constant
from lgdec.model.problem import Output, Variable
from lgdec.model.tracing import LABELLINGS, searched_groups
from lgdec.posting.loader import Loader
from lgdec.posting.polling import polled


def find_families(engine: Engine, loader: Loader, cost: IntView) -> list[Family]:
    """An output's array is one family. The other variables are grouped by annotation and by type."""
    model = loader.model
    problem = model.problem
    homes: dict[Variable, Output] = {}
    for output in problem.outputs:
        for item in output.items if output.shape else ():
            if isinstance(item, Variable):
                homes.setdefault(item, output)
    searched = searched_groups(problem.annotations, (*LABELLINGS, "relax_and_reconstruct"))
    groups = [*searched, [x for x in problem.variables if not x.is_introduced]]
    members: dict[Hashable, dict[Variable, None]] = {}
    seen: set[Variable] = set()
    for number, group in enumerate(groups):
        for x in polled(engine.poll, group):
            if isinstance(x, Variable) and x not in seen:
                seen.add(x)
                members.setdefault(homes.get(x) or (number, x.is_bool), {})[x] = None

    def view(item: object) -> IntView:
        """The cost and the sums that presolve took away follow from the rest."""
        if not isinstance(item, Variable) or model.root(item) in model.definitions:
            return constant(0)
        x = loader.view(item)
        return constant(0) if x.side >> 1 == cost.side >> 1 else x

    families = []
    for key, variables in members.items():
        items, shape = (key.items, key.shape or []) if isinstance(key, Output) else (list(variables), [])
        width = prod(high - low + 1 for low, high in shape[1:])
        families.append(Family(engine, [view(item) for item in polled(engine.poll, items)], width))
    return [family for family in families if family.open_count() > 0]
