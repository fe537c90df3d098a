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
) -> Split | None:
    """`budget` is the effort for each candidate."""
    winner, best_merit = None, 0.0
    low, high = engine.lower(total), engine.upper(total) + 1
    for split in candidates:
        ensure_views(split, view)
        first, start = len(engine.propagators), engine.effort
        live = LiveSplit(engine, split, total, view)
        propagate_root(engine)
        for index, part in enumerate(live.parts):
            engine.poll()
            subsearches.solve_at_root(
                part.subproblem, (start + budget - engine.effort) // (len(live.parts) - index)
            )
        costs = [part.cost for part in live.parts]
        share = (live.bound() - low) / (high - low)
        merit = share / (1 + (DEAREST - 1) * min(1.0, (engine.effort - start) / budget))
        log(f"a split into {len(split.parts)} parts would close {max(share, 0):.0%} of the gap")
        if share >= LEAST_SHARE_OF_GAP and merit > best_merit:
            winner, best_merit = split, merit
        retire(engine, costs, range(first, len(engine.propagators)))
    return winner
