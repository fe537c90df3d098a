"""The variables that sibling parts share, and what carries a multiplier in each (section 3.4)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from lgdec.decomposition.parts import LiveSplit
from lgdec.engine.engine import Engine, IntView, literal_view
from lgdec.model.constraints import AT_MOST, UNEQUAL, Global, NormalConstraint, Row
from lgdec.model.model import Model
from lgdec.model.normalising import as_model
from lgdec.model.problem import Problem, Variable
from lgdec.posting.domains import span, value_literals

# Constraints in which the order of a variable's values means nothing.
BY_VALUE = (
    "fzn_all_different", "lgdec_table", "lgdec_regular", "lgdec_global_cardinality", "lgdec_circuit",
    "lgdec_subcircuit", "lgdec_inverse", "lgdec_value_precede", "set_in",
)  # fmt: skip
WIDEST_VALUE_TYPE = 64


class Link:
    """A quantity on which several parts should agree: a variable, or whether it has one value."""

    def __init__(self, side: int, value: int | None, view: IntView, width: int, holders: list[int]) -> None:
        self.side = side
        self.value = value
        self.view = view
        self.width = width
        self.holders = holders

    def level(self, assignment: dict[int, int]) -> int:
        return assignment[self.side] if self.value is None else int(assignment[self.side] == self.value)


def find_links(
    engine: Engine, split: LiveSplit, problem: Problem | Model, view: Callable[[object], IntView]
) -> list[Link]:
    holders: dict[int, list[int]] = {}
    for index, part in enumerate(split.parts):
        for x in part.locals:
            holders.setdefault(x.side, []).append(index)
    shared = {side: IntView(side, 1, 0) for side in holders if len(holders[side]) > 1}
    spans = {side: span(engine, x) for side, x in shared.items()}
    votes = votes_for_values(problem, view) if any(size > 2 for size in spans.values()) else Counter()
    links = []
    for side, x in shared.items():
        if 2 < spans[side] <= WIDEST_VALUE_TYPE and votes[side] > 0:
            for value, literal in value_literals(engine, x).items():
                links.append(Link(side, value, literal_view(literal), 1, holders[side]))
        elif spans[side] > 1:
            links.append(Link(side, None, x, spans[side] - 1, holders[side]))
    return links


def votes_for_values(problem: Problem | Model, view: Callable[[object], IntView]) -> Counter[int]:
    """By even side: its uses by value, less its uses by bounds."""
    model = as_model(problem, lambda: None)
    votes: Counter[int] = Counter()
    for constraint in model.constraints:
        vote = 1 if is_by_value(constraint) else -1
        for variable in model.scope(constraint):
            votes[view(variable).side & ~1] += vote
        if isinstance(constraint, Global) and constraint.name.endswith("_element"):
            if isinstance(index := constraint.args[0], Variable):
                votes[view(index).side & ~1] += 2
    return votes


def is_by_value(constraint: NormalConstraint) -> bool:
    if isinstance(constraint, Row):
        is_test = constraint.relation != AT_MOST and constraint.is_reified and len(constraint.variables) <= 2
        return is_test or constraint.relation == UNEQUAL
    return constraint.name.startswith(BY_VALUE)
