"""The blocks' turns: fit each rival at the root, dive for a solution, then search upwards from the bound.

A tight target is what makes fixing bite. So the search asks for a solution at the bound, and after each
refutation for a somewhat dearer one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import ceil

from lgdec.blocks.branching import BlockBounding, BlockBranching
from lgdec.blocks.duals import lp_duals
from lgdec.blocks.finding import Block
from lgdec.blocks.fixing import BlockBound
from lgdec.blocks.layout import Layout
from lgdec.blocks.system import Sum, System
from lgdec.engine.engine import Engine, IntView
from lgdec.engine.learning import propagate_root
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.shared import Assumption, Shared
from lgdec.search.tree import Outcome

# The most effort for the LP whose duals fitting starts from. An estimate.
DUALS_EFFORT = 3 * 10**6
# These were tuned on assignment, location, packing and rostering problems.
# Rounds of fitting, at least and at most: in one spell at the root, in a dive, and at a node of the tree.
ROOT_ROUNDS, DIVE_ROUNDS, NODE_ROUNDS = (40, 40), (15, 15), (3, 15)
# Fitting at the root ends with a spell that adds less than this share of the gap, or after so many.
LEAST_PROGRESS, MOST_SPELLS = 0.002, 40
# A dive ends after so many conflicts. Dives get one part of the effort, and targets so many.
DIVE_CONFLICTS, TARGET_SHARES = 10, 4
# Targets are spaced so that each takes about this many times the effort of the one before.
TARGET_GROWTH = 3
# A run that is cut short has to begin again, so each may take four times what any before it took.
SHORTEST_RUN = 3 * 10**6


def post_bound(engine: Engine, layout: Layout, cost: IntView, duals: dict[Sum, float]) -> BlockBound:
    propagator: BlockBound = engine.post(BlockBound, layout, cost, [])  # type: ignore[assignment]
    propagator.bundle.start_from([duals.get(row, 0.0) / layout.step for row in layout.ties])
    return propagator


class BlockSearch:
    """`steps` yields at the end of each turn: whether the engine holds a solution."""

    def __init__(self, shared: Shared, log: Callable[[str], None]) -> None:
        assert shared.cost is not None
        self.shared, self.engine, self.cost = shared, shared.engine, shared.cost
        self.log = log
        self.layout: Layout | None = None
        self.propagator: BlockBound | None = None
        self.bound = float("-inf")  # the best of the rivals' at the root
        self.root_bound: int | None = None  # the same, as far as the engine holds it exactly
        self.is_fitted = False

    def steps(self, system: System, rivals: list[list[Block]], floor: int) -> Iterator[bool]:
        yield from self.fit(system, rivals, floor)
        if self.propagator is not None:
            yield False
            yield from self._search(self.propagator) if self.shared.is_free else ()

    def fit(self, system: System, rivals: list[list[Block]], floor: int) -> Iterator[bool]:
        """Each rival at the root. `floor` is the bound to beat."""
        duals = lp_duals(self.engine, system, DUALS_EFFORT) if rivals else {}
        for blocks in rivals:
            layout = Layout(self.engine, system, blocks)
            if layout.scale > 0:
                propagator = post_bound(self.engine, layout, self.cost, duals)
                self.log(
                    f"found {len(blocks)} blocks, tied by {len(layout.ties)} rows;"
                    f" their diagrams have {propagator.parts.node_count()} nodes"
                )
                yield from self._fit(propagator, floor, layout)
        self.is_fitted = True
        self.log(f"the blocks' bound on the cost is {self.bound:.2f}")

    def _fit(self, propagator: BlockBound, floor: int, layout: Layout) -> Iterator[bool]:
        bounds: list[float] = []
        for _ in range(MOST_SPELLS):
            try:
                self._fit_once(propagator, ROOT_ROUNDS)
            finally:
                bounds.append(propagator.bound)
                if bounds[-1] > self.bound:
                    self.bound, self.propagator, self.layout = bounds[-1], propagator, layout
                    self.root_bound = min(self.shared.root_bound(), ceil(self.bound - 1e-6))
            yield False
            gap = min(
                self.engine.upper(self.cost) + 1 - bounds[-1], 10 * abs(bounds[-1] - floor) + layout.step
            )
            if propagator.bundle.hope < 0.01 or (
                len(bounds) > 1 and bounds[-1] - bounds[-2] < LEAST_PROGRESS * gap
            ):
                break

    def _fit_once(self, propagator: BlockBound, rounds: tuple[int, int]) -> None:
        propagator.least_rounds, propagator.most_rounds = rounds
        propagator.wake()
        propagate_root(self.engine)

    def _search(self, propagator: BlockBound) -> Iterator[bool]:
        engine = self.engine
        assert self.layout is not None
        branching = BlockBranching(engine, propagator)
        unit = self.layout.step
        stride, last_effort, allowed = unit, 0, SHORTEST_RUN
        dived = searched = 0
        upper = engine.upper(self.cost)
        while True:
            if engine.upper(self.cost) < upper:
                upper = engine.upper(self.cost)
                self._fit_once(propagator, NODE_ROUNDS)
            start = engine.effort
            if TARGET_SHARES * dived <= searched:
                outcome = self._run(propagator, branching, [], True, NO_LIMIT)
                dived += engine.effort - start + 1
                yield outcome == Outcome.SOLUTION
                continue
            target = min(engine.lower(self.cost) + stride - 1, upper)
            outcome = self._run(propagator, branching, [(-self.cost, -target)], False, allowed)
            effort = engine.effort - start
            searched += effort
            if outcome == Outcome.CORE:
                engine.require_at_least(self.cost, target + 1)
                propagate_root(engine)
                if effort < TARGET_GROWTH * last_effort / 1.5:
                    stride *= 2
                elif effort > 2 * TARGET_GROWTH * last_effort:
                    stride = max(unit, stride // 2)
                last_effort = effort
            allowed = max(allowed, 4 * effort if outcome != Outcome.SOLUTION else 0)
            yield outcome == Outcome.SOLUTION

    def _run(
        self,
        propagator: BlockBound,
        branching: BlockBranching,
        target: list[Assumption],
        is_diving: bool,
        effort: int,
    ) -> int:
        shared, tree = self.shared, self.shared.tree
        propagator.least_rounds, propagator.most_rounds = DIVE_ROUNDS if is_diving else NODE_ROUNDS
        branching.reset(is_diving)
        bounding, until = tree.bounding, shared.until
        tree.bounding, shared.until = BlockBounding(branching), NO_LIMIT
        try:
            return shared.solve(
                target, [branching, shared.activity], DIVE_CONFLICTS if is_diving else NO_LIMIT, effort
            )
        finally:
            tree.bounding, shared.until = bounding, until
