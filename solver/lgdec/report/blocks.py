"""Fits the blocks at the root as the solver would, and names them and their ties in the model's words."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from lgdec.blocks.method import find_rivals
from lgdec.blocks.searching import BlockSearch
from lgdec.blocks.system import Sum
from lgdec.errors import Unsatisfiable
from lgdec.lp.linearising import Linearisation
from lgdec.lp.writing import Writer
from lgdec.model.problem import Variable
from lgdec.report.figures import BlockFigures, TieFigures
from lgdec.report.labels import Labels
from lgdec.report.trial import Root

# The effort for fitting: about two seconds.
FITTING_BUDGET = 2 * 10**8


def measure_blocks(root: Root, labels: Labels) -> BlockFigures | None:
    """None if the model has no blocks, or their bound is no better than propagation's."""
    engine, loader = root.engine, root.solver.loader
    linearisation = Linearisation(engine, loader, root.cost)
    if not linearisation.rows.has_objective:
        return None
    system, rivals = find_rivals(engine, loader, linearisation)
    words = Columns(root, labels)  # before fitting removes any value
    search, floor = BlockSearch(root.search, lambda line: None), engine.lower(root.cost)
    until = engine.effort + FITTING_BUDGET
    with suppress(Unsatisfiable):
        for _ in search.fit(system, rivals, floor):
            if engine.effort > until:
                break
    layout, propagator = search.layout, search.propagator
    if layout is None or propagator is None or search.root_bound is None or search.root_bound <= floor:
        return None
    prices = [root.sign * layout.step * price for price in propagator.bundle.multipliers()]
    ties = [
        TieFigures(words.constraint(row, root.sign * price > 0), round(price, 4))
        for row, price in zip(layout.ties, prices, strict=True)
    ]
    return BlockFigures(
        [words.summary(block.sides) for block in layout.blocks],
        sorted(ties, key=lambda tie: -abs(tie.price)),
        root.sign * search.root_bound,
    )


class Columns:
    """A column is a declared variable, or one of its values."""

    def __init__(self, root: Root, labels: Labels) -> None:
        self.labels = labels
        self.meanings: dict[int, tuple[Variable, int | None]] = {}
        self.value_counts: dict[Variable, int] = {}
        writer, model = Writer(root.engine), root.solver.model
        for variable in labels.homes:
            if model.root(variable) in model.definitions:
                continue
            x = root.view(variable)
            self.meanings.setdefault(x.side & ~1, (variable, None))
            literals = writer.literals(x) or {}
            self.value_counts[variable] = len(literals)
            for value, literal in literals.items():
                self.meanings.setdefault(literal & ~1, (variable, value))

    def summary(self, sides: Iterable[int]) -> list[str]:
        """Such as `machine[..]=3` for one value of each, and `duty[2,..]` for whole variables."""
        values: dict[Variable, list[int | None]] = {}
        unnamed = 0
        for side in sides:
            if side in self.meanings:
                variable, value = self.meanings[side]
                values.setdefault(variable, []).append(value)
            else:
                unnamed += 1
        alike: dict[str, list[Variable]] = {}
        for variable, own in values.items():
            listed = sorted(value for value in own if value is not None)
            is_whole = None in own or len(listed) == self.value_counts[variable]
            suffix = f"={listed[0]}" if len(listed) == 1 else f"={{{','.join(map(str, listed))}}}"
            alike.setdefault("" if is_whole else suffix, []).append(variable)
        words = [word + suffix for suffix, own in alike.items() for word in self.labels.summary(own)]
        return words + ([f"{unnamed} unnamed"] if unnamed else [])

    def constraint(self, row: Sum, is_at_lower_bound: bool) -> str:
        words = self.summary(row.terms)
        owners = {self.meanings.get(side, (side, None))[0] for side in row.terms}
        if len(owners) == 1 and row.is_choice and row.low == 1:
            return f"{words[0]} has one value"
        relation = "=" if row.low == row.high else ">=" if is_at_lower_bound else "<="
        kind = "sum" if set(row.terms.values()) == {1} else "weighted sum"
        return f"{kind}({' '.join(words)}) {relation} {row.low if is_at_lower_bound else row.high}"
