"""Fits Lagrange multipliers at the root by the subgradient method, with Polyak's step (Polyak 1969)."""

from __future__ import annotations

from collections.abc import Iterator

from lgdec.decomposition.parts import LiveSplit, ViewTerms, is_modest, new_cost
from lgdec.decomposition.sharing import Link
from lgdec.decomposition.subproblem import Subproblem
from lgdec.decomposition.subsearches import SubSearches
from lgdec.engine.engine import Engine
from lgdec.engine.learning import propagate_root
from lgdec.search.retirement import retire

MOST_STEPS = 100
# Multipliers are integers, so costs are scaled until a typical weight is at least this.
RESOLUTION = 12
# After so many steps without a better bound the step length is halved, down to the shortest.
PATIENCE = 3
SHORTEST_STEP = 0.05
# The share of the last direction that the next one keeps, against zigzags (Camerini et al. 1975).
MOMENTUM = 0.5
# Closing the whole gap would earn this many budgets more.
REWARD = 3
# What a step costs for each shared quantity, as timed on the model library.
LINK_EFFORT = 500


class Trial:
    """The parts under one set of multipliers."""

    def __init__(self, engine: Engine, split: LiveSplit, sums: list[ViewTerms]) -> None:
        first = len(engine.propagators)
        self.costs = [new_cost(engine, terms) for terms in sums]
        self.propagators = range(first, len(engine.propagators))
        self.subproblems = [
            Subproblem(engine, cost, part.locals) for cost, part in zip(self.costs, split.parts, strict=True)
        ]
        for subproblem, part in zip(self.subproblems, split.parts, strict=True):
            subproblem.inner = part.subproblem.inner
        self.bound = 0


class Fitting:
    """`prices[k][h]` is the multiplier of link k in its h-th holder. Those of a link sum to zero."""

    def __init__(self, engine: Engine, split: LiveSplit, links: list[Link], subsearches: SubSearches) -> None:
        self.engine = engine
        self.split = split
        self.links = links
        self.subsearches = subsearches
        weights = sorted(abs(weight) for part in split.parts for weight, _ in part.terms)
        self.scale = max(1, RESOLUTION // weights[len(weights) // 2])
        self.unit = self.scale * split.divisor  # of the total, in scaled costs
        self.prices = [[0.0] * len(link.holders) for link in links]
        self.direction = [[0.0] * len(link.holders) for link in links]
        self.installed_bound = self.best_bound = self.latest_bound = 0
        self.latest = [part.subproblem for part in split.parts]
        self.best: Trial | None = None
        self.installed: Trial | None = None
        self.link_propagators = range(0)
        self.length = 1.0
        self.stale = 0

    def steps(self, part_budget: int, budget: int) -> Iterator[list[Subproblem]]:
        """Yields the solved parts after each step. A later call goes on from there."""
        engine, split = self.engine, self.split
        limit = engine.effort + budget
        if not split.convergence:
            # The plain costs stand for multipliers of zero.
            self.latest_bound = self.scale * split.scaled_bound([part.cost for part in split.parts], 1)
            self.best_bound = self.installed_bound = self.latest_bound
        if self.length < SHORTEST_STEP:
            self.length = 4 * SHORTEST_STEP
        for _ in range(MOST_STEPS):
            if engine.effort > limit or self.length < SHORTEST_STEP or not self._move():
                return
            sums = self._priced_sums()
            if not all(is_modest(engine, terms) for terms in sums):
                return
            trial = self._solve(sums, part_budget)
            self.latest, self.latest_bound = trial.subproblems, trial.bound
            split.convergence.append(trial.bound / self.unit)
            loser: Trial | None = trial
            if trial.bound > self.best_bound:
                limit += round(REWARD * budget * self._share_of_gap(self.best_bound, trial.bound))
                loser, self.best, self.best_bound, self.stale = self.best, trial, trial.bound, 0
                engine.require_at_least(split.total, -(-trial.bound // self.unit))
                propagate_root(engine)
            else:
                self.stale += 1
                self.length /= 2 if self.stale % PATIENCE == 0 else 1
            if loser is not None and loser is not self.installed:
                retire(engine, loser.costs, loser.propagators)
            paused = engine.effort
            yield trial.subproblems
            limit += engine.effort - paused

    def _share_of_gap(self, old: int, new: int) -> float:
        """How much of the way from an old bound to the best solution a new one goes."""
        return (new - old) / max(1, new - old, self.unit * (self.engine.upper(self.split.total) + 1) - old)

    def install(self, least_share: float) -> bool:
        """Have the parts use the best multipliers, if those close more than this share of the gap."""
        if self.best is None or self._share_of_gap(self.installed_bound, self.best_bound) <= least_share:
            return False
        if self.installed is not None:
            retire(self.engine, self.installed.costs, [*self.installed.propagators, *self.link_propagators])
        self.installed, self.installed_bound = self.best, self.best_bound
        for part, cost, subproblem in zip(
            self.split.parts, self.best.costs, self.best.subproblems, strict=True
        ):
            part.cost, part.subproblem = cost, subproblem
            part.bounds["multipliers"] = self.engine.lower(cost) / self.scale
        first = len(self.engine.propagators)
        self.split.link(self.scale)
        self.link_propagators = range(first, len(self.engine.propagators))
        return True

    def _move(self) -> bool:
        """Returns False if there is no direction to go in."""
        assignments = [subproblem.incumbent() for subproblem in self.latest]
        self.engine.spend(LINK_EFFORT * len(self.links))
        norm = 0.0
        for link, direction in zip(self.links, self.direction, strict=True):
            self.engine.poll()
            if all(assignments[holder] for holder in link.holders):
                levels = [link.level(assignments[holder]) / link.width for holder in link.holders]
                mean = sum(levels) / len(levels)
                direction[:] = [
                    MOMENTUM * old + level - mean for old, level in zip(direction, levels, strict=True)
                ]
                norm += sum(entry * entry for entry in direction)
        if norm < 1e-3:
            return False
        step = self.length * (self._target() - self.latest_bound) / norm
        for link, prices, direction in zip(self.links, self.prices, self.direction, strict=True):
            prices[:] = [
                price + step * entry / link.width for price, entry in zip(prices, direction, strict=True)
            ]
        return True

    def _target(self) -> float:
        """A guess at the best bound to be had: not past the best solution, nor far above the last."""
        ceiling = self.unit * (self.engine.upper(self.split.total) + 1)
        spread = sum(abs(weight) for part in self.split.parts for weight, _ in part.terms) * self.scale
        return min(ceiling, self.best_bound + max(self.unit, 0.1 * max(spread, abs(self.best_bound))))

    def _priced_sums(self) -> list[ViewTerms]:
        # A part that is split again keeps its own variable, which its parts bound.
        sums = [
            [(self.scale * weight, x) for weight, x in ([(1, part.plain_cost)] if part.inner else part.terms)]
            for part in self.split.parts
        ]
        for link, prices in zip(self.links, self.prices, strict=True):
            running, given = 0.0, 0
            for holder, price in zip(link.holders[:-1], prices, strict=False):
                running += price
                sums[holder].append((round(running) - given, link.view))
                given = round(running)
            sums[link.holders[-1]].append((-given, link.view))
        return sums

    def _solve(self, sums: list[ViewTerms], part_budget: int) -> Trial:
        trial = Trial(self.engine, self.split, sums)
        propagate_root(self.engine)
        for subproblem in trial.subproblems:
            self.subsearches.solve_at_root(subproblem, part_budget)
        trial.bound = self.split.scaled_bound(trial.costs, self.scale)
        return trial
