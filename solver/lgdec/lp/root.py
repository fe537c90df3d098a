"""The relaxation of a loaded model, and the work on it at the root: solving, cutting and compacting."""

from __future__ import annotations

from lgdec.engine.engine import Engine, IntView, constant
from lgdec.engine.learning import propagate_root
from lgdec.lp.linearising import Linearisation
from lgdec.lp.pool import Pool
from lgdec.lp.propagator import Relaxation
from lgdec.lp.simplex import Simplex, Status

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from lgdec.lp.implications import Implications
    from lgdec.lp.propagator import Separator
    from lgdec.posting.loader import Loader

# The LP is rebuilt once this share of its columns is fixed.
FIXED_SHARE = 0.2
# Cuts that enter in one round.
MOST_CUTS = 50


class Root:
    """Every method works at the root, and may raise `Unsatisfiable`.

    With `first`, it is that one's successor, and has the further rows of `implications`.
    """

    def __init__(
        self,
        engine: Engine,
        loader: Loader,
        cost: IntView | None,
        first: Root | None = None,
        implications: Implications | None = None,
    ) -> None:
        self.engine = engine
        self.cost = cost
        self.linearisation = linearisation = Linearisation(engine, loader, cost, implications)
        side, floor = (-1, 0) if cost is None else (cost.side, engine.lower(IntView(cost.side, 1, 0)))
        self._floor: int = floor if first is None else first._floor
        pool = Pool(linearisation.rows, Simplex(engine.poll), side, self._floor)
        self.relaxation: Relaxation = engine.post(Relaxation, pool, cost or constant(0), [])  # type: ignore[assignment]
        if linearisation.circuits:
            from lgdec.lp.subtours import Subtours

            self.relaxation.separators = [Subtours(graph) for graph in linearisation.circuits]
        self._keeps_cuts = bool(linearisation.circuits)
        self._separators: list[Separator] = []
        self._earlier_iterations: int = 0 if first is None else first.iterations
        self._step, self._offset = linearisation.rows.objective_step(), linearisation.rows.offset

    @property
    def iterations(self) -> int:
        return self._earlier_iterations + self.relaxation.pool.simplex.iterations

    def solve(self, effort: int) -> bool:
        """For about this effort at most. Returns whether the LP is at its optimum."""
        self.relaxation.allowance = effort
        self.relaxation.schedule()
        propagate_root(self.engine)
        self.round_cost()
        return self.relaxation.status == Status.OPTIMAL

    def round_cost(self) -> None:
        """The cost moves in steps of its weights' common divisor."""
        if self.cost is not None and self._step > 1:
            low, high = self.engine.lower(self.cost), self.engine.upper(self.cost)
            self.engine.require_at_least(self.cost, low + (self._offset - low) % self._step)
            self.engine.require_at_most(self.cost, high - (high - self._offset) % self._step)
            propagate_root(self.engine)

    def cut(self) -> int:
        """After `solve` has reached the optimum: add a round of cuts. Returns how many."""
        if not self._separators:
            from lgdec.lp.cliques import Cliques
            from lgdec.lp.covers import Covers
            from lgdec.lp.rounding import Gomory, RowRounding

            self._separators = [Covers(), Cliques(), RowRounding(), Gomory()]
        pool = self.relaxation.pool
        for separator in self._separators:
            separator.separate(pool)
            self.engine.poll()
        count = pool.add_cuts(MOST_CUTS)
        if count:
            self.relaxation.schedule(True)
        return count

    def end_cutting(self, has_gained: bool) -> None:
        """Drop the cuts that are slack. If none has ever raised the bound, drop them all."""
        self._keeps_cuts |= has_gained
        self.relaxation.pool.drop_slack(1)
        self._rebuild(self._keeps_cuts)

    def compact(self) -> None:
        if self.relaxation.pool.fixed_share() >= FIXED_SHARE:
            self._rebuild(True)

    def _rebuild(self, keeps_cuts: bool) -> None:
        pool = self.relaxation.pool.compacted(Simplex(self.engine.poll), keeps_cuts)
        self._earlier_iterations = self.iterations
        self.relaxation.replace_pool(pool)
