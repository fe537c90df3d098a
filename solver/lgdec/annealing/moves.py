"""One move: choose a neighbourhood of the current solution, and solve it."""

from __future__ import annotations

from collections.abc import Callable
from math import exp
from random import Random

from lgdec.annealing.bandit import Bandit
from lgdec.annealing.costs import CheapestFirst
from lgdec.annealing.families import find_families
from lgdec.annealing.order import Order
from lgdec.annealing.regions import Regions
from lgdec.annealing.shapes import Family, Selection
from lgdec.annealing.subsolver import SubSolver
from lgdec.engine.engine import Engine, IntView
from lgdec.engine.learning import propagate_root
from lgdec.model.model import Model
from lgdec.posting.loader import Loader
from lgdec.search.annotations import SearchPlan
from lgdec.search.branching import ActivityBrancher
from lgdec.search.reformulation import cost_terms
from lgdec.search.restarts import NO_LIMIT
from lgdec.search.tree import always_lower

# These are estimates, tried on the MiniZinc Challenge's problems of 2019 to 2021.
CONFLICT_LIMITS = (8, 50, 400)
# A move may take this effort for each conflict allowed, and this share of the effort of posting it. It gets
# that for so many conflicts more, which is enough to reach a solution.
EFFORT_FOR_CONFLICT, POSTING_FOR_CONFLICT, SPARE_CONFLICTS = 10_000, 0.12, 20
# The effort at which a move is broken off, even inside a propagation.
LONGEST_MOVE = 10**8
# The log-odds that a variable is freed: at first, and at most.
FIRST_SIZE, EXTREME_SIZE = -2.0, 7.0
# Some moves never finish, however small. They still free so many variables, or else this share.
FEWEST_FREED, LEAST_SHARE = 6, 0.25
# A family follows from the earlier ones if they leave less than this share of it open.
OPEN_SHARE = 0.1
FEWEST_TERMS = 4
# Finding a family's width reads the whole model.
MOST_MATRICES = 6
# What choosing a move costs.
CHOOSING_EFFORT = 3000

Shape = Callable[[list[Family], float, int], None]


class Overdue(Exception):
    """One propagation has taken a move far past its budget, as when bounds creep."""


class Moves:
    """Loads the model into an engine of its own. `prepare` needs a current solution."""

    def __init__(self, model: Model, poll: Callable[[], None], random: Random) -> None:
        self.random = random
        self._outer_poll, self._deadline = poll, NO_LIMIT
        self.engine = engine = Engine(self._poll, random.getrandbits(32))
        self.loader = loader = Loader(engine, model)
        loader.load()
        self.plan = SearchPlan(model.problem, engine, loader.view, lambda warning: None)
        cost = loader.view(model.problem.objective)
        self.cost: IntView = -cost if model.problem.goal == "maximize" else cost
        always_lower(engine, self.cost)
        self.solver = SubSolver(engine, self.cost)
        self.families = find_families(engine, loader, self.cost)
        self.circuits = [
            (Family(engine, [loader.view(x) for x in each.args[0]], 1), each.args[1])
            for each in model.globals
            if each.name in ("lgdec_circuit", "lgdec_subcircuit") and len(each.args[0]) > 3
        ]
        terms = [
            (abs(w), loader.view(x) if w > 0 else -loader.view(x)) for x, w in cost_terms(model).terms.items()
        ]
        self.costs = CheapestFirst(
            engine, [(w, x) for w, x in terms if w < 2**62 and x.side >> 1 != cost.side >> 1]
        )
        self.selection = Selection(engine)
        self.regions = Regions(engine, loader, self.selection, self.costs)
        self.order: Order = engine.post(Order, loader, self.selection)  # type: ignore[assignment]
        self.activity = ActivityBrancher(engine, self.cost)
        self.activity.keep_ready()
        propagate_root(engine)
        self.bandits: list[Bandit] = []

    def _poll(self) -> None:
        self._outer_poll()
        if self.engine.effort > self._deadline:
            raise Overdue

    def prepare(self) -> bool:
        """Returns whether there is anything to move."""
        decisions = self._independent_families()
        if not decisions:
            return False
        for family in decisions[:MOST_MATRICES]:
            if family.width == 1:
                self.regions.find_width(family)
        pools = [decisions, decisions[:1], decisions[:2], [each for each in decisions if not each.is_wide]]
        scopes = [(pool, False) for at, pool in enumerate(pools) if pool and pool not in pools[:at]]
        if self.selection.keep_all(decisions) < 10 * self.order.time_count():
            scopes.append((decisions, True))
        shapes: list[Shape] = [self._scatter, self._by_place, self._by_value, self._region]
        shapes += [self._costly_region] * (self.costs.count >= FEWEST_TERMS)
        shapes += [self._paths] * bool(self.circuits)
        labellings = [each for each in self.plan.branchers if each not in self.plan.warm_starts]
        searches = [[self.activity], [*labellings, self.activity]][: 1 + bool(labellings)]
        searches += [[self.costs, self.activity]] * (self.costs.count >= FEWEST_TERMS)
        self.bandits = [Bandit(values, self.random) for values in (scopes, shapes, searches, CONFLICT_LIMITS)]
        return True

    def _independent_families(self) -> list[Family]:
        counts, found = [family.open_count() for family in self.families], []
        self.solver.enter()
        try:
            for family, count in zip(self.families, counts, strict=True):
                if family.open_count() > OPEN_SHARE * count:
                    found.append(family)
                    family.hold()
                    self.solver.limit_cost(self.engine.upper(self.cost))
        finally:
            self.solver.leave()
        return found

    def make(self, limit: int) -> None:
        """Look for a solution that costs `limit` at most. If the current one does, it must be another."""
        engine, solver = self.engine, self.solver
        options = [bandit.choose() for bandit in self.bandits]
        (pool, keeps_order), shape, branchers, conflicts = (option.value for option in options)
        size = FIRST_SIZE + sum(option.size for option in options)
        start, before, is_done = engine.effort, solver.current, True
        engine.spend(CHOOSING_EFFORT)
        self.costs.rotate()
        count = self.selection.keep_all(pool)
        share, least = 1 / (1 + exp(min(-size, 30))), min(FEWEST_FREED / count, LEAST_SHARE)
        shape(pool, max(share, least), count)
        solver.enter()
        self._deadline = start + LONGEST_MOVE
        try:
            if keeps_order:
                self.order.impose()
            self.selection.hold_kept()
            if solver.limit_cost(limit) and (limit < before or self._leave_current()):
                each = EFFORT_FOR_CONFLICT + int(POSTING_FOR_CONFLICT * (engine.effort - start))
                is_done = solver.minimise(branchers, conflicts, each * (conflicts + SPARE_CONFLICTS))
        except Overdue:
            is_done = False
        finally:
            self._deadline = NO_LIMIT
            solver.leave()
            self.order.clear()
        is_resizing = (limit < before and size < EXTREME_SIZE) if is_done else solver.current >= before
        for option in options:
            option.settle(max(0, before - solver.current), engine.effort - start)
            if is_resizing and (is_done or share > least):
                option.resize(is_done)

    def _leave_current(self) -> bool:
        side = self.selection.open_side()
        if side >= 0:
            self.solver.forbid_current(side)
        return side >= 0

    def _lead(self, families: list[Family]) -> Family:
        return self.random.choices(families, [each.size**0.5 for each in families])[0]

    def _scatter(self, pool: list[Family], share: float, count: int) -> None:
        lead = self._lead(pool)
        lead.rank_at_random()
        self.selection.free_by(lead, share)

    def _by_place(self, pool: list[Family], share: float, count: int) -> None:
        lead = self._lead(pool)
        lead.rank_by_place()
        self.selection.free_by(lead, share)

    def _by_value(self, pool: list[Family], share: float, count: int) -> None:
        """A family that follows from the others may lead too, as the vehicles do in a tour of successors."""
        sizes = {each.size for each in pool}
        lead = self._lead([each for each in self.families if each.size in sizes])
        lead.rank_by_value()
        self.selection.free_by(lead, share)

    def _paths(self, pool: list[Family], share: float, count: int) -> None:
        lead, first = self.random.choice(self.circuits)
        lead.rank_along_paths(first)
        self.selection.free_by(lead, share)

    def _region(self, pool: list[Family], share: float, count: int) -> None:
        self.regions.grow(max(2, round(share * count)), False)

    def _costly_region(self, pool: list[Family], share: float, count: int) -> None:
        self.regions.grow(max(2, round(share * count)), True)
