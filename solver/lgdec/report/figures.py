"""What the report says. Every figure is in the objective's own sign and units; None stands for unknown."""

from __future__ import annotations

from dataclasses import dataclass, field

Figure = int | float | None


@dataclass
class Bounds:
    """After each stage at the root. A part's bound with multipliers includes its multiplier terms."""

    propagation: Figure
    search: Figure
    multipliers: Figure  # None unless multipliers raised the bound


@dataclass
class Variables:
    names: list[str]
    summary: list[str]


@dataclass
class PartFigures:
    name: str
    local: Variables
    shared: Variables  # those of `local` that a sibling has too
    bounds: Bounds
    value: Figure  # in the best solution
    is_solved: bool  # whether its first sub-search ended within its budget
    effort: int  # of that sub-search
    split: SplitFigures | None


@dataclass
class SplitFigures:
    is_sum: bool  # or else a maximum or a minimum
    parts: list[PartFigures]
    # For a sum: the bounds and the value of all that is in no part, constants included.
    rest_bounds: Bounds
    rest_value: Figure
    # The bound on the whole at each step of fitting the multipliers.
    convergence: list[float]

    def all_parts(self) -> list[PartFigures]:
        """At every depth, each before its own parts."""
        return [
            inner for part in self.parts for inner in [part, *(part.split.all_parts() if part.split else [])]
        ]


@dataclass
class TieFigures:
    constraint: str
    price: float  # how far the bound moves if the constraint's right side rises by one


@dataclass
class BlockFigures:
    blocks: list[list[str]]  # for each, its variables in a few words
    ties: list[TieFigures]  # the dearest first
    bound: int


@dataclass
class Report:
    goal: str  # "minimize" or "maximize"
    origin: str  # of the split: "model", "found", or "none" if there are only blocks
    best: int | None
    is_optimal: bool
    bounds: Bounds
    split: SplitFigures
    # The mistakes in the model's annotation.
    warnings: list[str]
    advice: list[str] = field(default_factory=list)
    relaxation: Figure = None  # the linear relaxation's bound at the root, with its cuts
    blocks: BlockFigures | None = None

    @property
    def bound(self) -> Figure:
        """After the last stage."""
        return self.bounds.search if self.bounds.multipliers is None else self.bounds.multipliers

    def gap_closed(self, bound: Figure) -> float | None:
        """The share of the way from propagation's bound to the best solution, if there is any way to go."""
        start = self.bounds.propagation
        if bound is None or start is None or self.best is None or start == self.best:
            return None
        return abs((bound - start) / (self.best - start))
