"""Tries rival splits at the root, to keep the one with the best bound for its cost, or none."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.decomposition.parts import LiveSplit, ensure_views
from lgdec.decomposition.subsearches import SubSearches
from lgdec.engine.engine import Engine, IntView
from lgdec.engine.learning import propagate_root
from lgdec.model.split import Split
from lgdec.search.retirement import retire

# A split must close this share of the gap between the bound and the best solution.
LEAST_SHARE_OF_GAP = 0.1
# A split whose bound this effort does not move is not tried again.
FAIR_BUDGET = 3 * 10**6
# A split that takes the whole budget needs this many times the gain of one that takes next to none.
DEAREST = 1.5


def best_split(
    engine: Engine,
    candidates: list[Split],
    total: IntView,
    view: Callable[[object], IntView],
    subsearches: SubSearches,
    budget: int,
    log: Callable[[str], None],
    give_up: Callable[[Split], None] = lambda split: None,
) -> Split | None:
    """`budget` is the effort for each candidate. `give_up` gets those that no larger one would help."""
    winner, best_merit = None, 0.0
    low, high = engine.lower(total), engine.upper(total) + 1
    for split in candidates:
        ensure_views(split, view)
        first, start = len(engine.propagators), engine.effort
        live = LiveSplit(engine, split, total, view)
        propagate_root(engine)
        before = live.bound()
        is_solved = solve_parts(live, subsearches, start + budget)
        if (is_solved and live.bound() <= low) or (budget >= FAIR_BUDGET and live.bound() == before):
            give_up(split)
        costs = [part.cost for part in live.parts]
        share = (min(high, expected_bound(live, before)) - low) / (high - low)
        merit = share / (1 + (DEAREST - 1) * min(1.0, (engine.effort - start) / budget))
        log(f"a split into {len(split.parts)} parts would close {max(share, 0):.0%} of the gap")
        if share >= LEAST_SHARE_OF_GAP and merit > best_merit:
            winner, best_merit = split, merit
        retire(engine, costs, range(first, len(engine.propagators)))
    return winner


def expected_bound(live: LiveSplit, before: float) -> float:
    """Unsolved parts may gain as much again as the trial has, but not past the assignments that they have."""
    room = sum(
        max(0, part.subproblem.ceiling() - live.engine.lower(part.cost))
        for part in live.parts
        if not part.is_solved
    )
    return live.bound() + min(live.bound() - before, room / live.divisor)


def solve_parts(live: LiveSplit, subsearches: SubSearches, until: int) -> bool:
    """The hard parts get a second turn, with the effort that the easy ones have left."""
    engine, waiting = live.engine, live.parts
    for _ in range(2):
        for index, part in enumerate(waiting):
            engine.poll()
            budget = (until - engine.effort) // (len(waiting) - index)
            part.is_solved = subsearches.solve_at_root(part.subproblem, budget)
        waiting = [part for part in waiting if not part.is_solved]
        if engine.effort >= until:
            break
    return not waiting
