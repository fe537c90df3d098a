"""0.1.0's name for `trials`, kept for programs that use it."""

from collections.abc import Callable

from lgdec.decomposition.subsearches import SubSearches
from lgdec.decomposition.trials import DEAREST, LEAST_SHARE_OF_GAP, best_split
from lgdec.engine.engine import Engine, IntView
from lgdec.model.split import Split

__all__ = ["DEAREST", "LEAST_SHARE_OF_GAP", "audition"]


def audition(
    engine: Engine,
    candidates: list[Split],
    total: IntView,
    view: Callable[[object], IntView],
    ledger: SubSearches,
    budget: int,
    log: Callable[[str], None],
) -> Split | None:
    return best_split(engine, candidates, total, view, ledger, budget, log)
