"""The simplex against HiGHS, from cold and after each kind of change."""

from math import inf
from random import Random

import highspy
import pytest

from lgdec.lp.simplex import Simplex, Status


class Twin:
    """A `Simplex`, and a plain record of its program."""

    def __init__(self, random, poll=None):
        self.random = random
        self.simplex = Simplex(poll)
        self.costs, self.widest, self.bounds, self.point, self.rows = [], [], [], [], []
        self.largest = random.choice([1, 1, 5, 1000])
        self.density = random.choice([0.1, 0.3, 0.9])

    def coefficients(self, count):
        chosen = [index for index in range(count) if self.random.random() < self.density]
        return {index: self.random.randint(-self.largest, self.largest) for index in chosen}

    def add_column(self):
        random = self.random
        low = random.choice([0, 0, random.randint(-20, 0)])
        high = random.choice([0, 1, 1, 1, 7, 3000])
        cost = random.choice([0, 1, random.randint(-100, 100)])
        entries = self.coefficients(len(self.rows))
        for row, coefficient in entries.items():
            self.rows[row][0][len(self.costs)] = coefficient
        assert self.simplex.add_column(cost, low, high, entries.items()) == len(self.costs)
        self.costs.append(cost)
        self.widest.append((low, high))
        self.bounds.append((low, high))
        self.point.append(0 if self.rows else random.randint(low, high))

    def add_row(self):
        entries = self.coefficients(len(self.costs))
        at = sum(coefficient * self.point[column] for column, coefficient in entries.items())
        low, high = self.random.choice([(at, at), (-inf, at), (at - 2, inf), (at, inf), (at - 1, at + 3)])
        self.simplex.add_row(entries.items(), low, high)
        self.rows.append((entries, low, high))

    def remove_rows(self):
        gone = [row for row in range(len(self.rows)) if self.random.random() < 0.2]
        self.simplex.remove_rows(gone)
        self.rows = [row for index, row in enumerate(self.rows) if index not in gone]

    def set_bounds(self):
        column = self.random.randrange(len(self.costs))
        self.bounds[column] = sorted(self.random.randint(*self.widest[column]) for _ in range(2))
        self.simplex.set_bounds(column, *self.bounds[column])

    def set_cost(self):
        column = self.random.randrange(len(self.costs))
        self.costs[column] = self.random.randint(-100, 100)
        self.simplex.set_cost(column, self.costs[column])

    def optimum(self):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        for cost, (low, high) in zip(self.costs, self.bounds, strict=True):
            highs.addCol(cost, low, high, 0, [], [])
        for entries, low, high in self.rows:
            highs.addRow(low, high, len(entries), list(entries), list(entries.values()))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue()

    def dual_bound(self, costs):
        """What the multipliers prove of these costs."""
        reduced, total = list(costs), 0
        for row, (entries, low, high) in enumerate(self.rows):
            dual = self.simplex.multiplier(row)
            if abs(side := low if dual > 0 else high) < inf:
                total += dual * side
                for column, coefficient in entries.items():
                    reduced[column] -= dual * coefficient
        return total + sum(
            min(d * low, d * high) for d, (low, high) in zip(reduced, self.bounds, strict=True)
        )

    def compare(self):
        optimum, status = self.optimum(), self.simplex.solve()
        if optimum is None:
            assert status == Status.INFEASIBLE
            assert self.dual_bound([0] * len(self.costs)) > 0
            return
        assert status == Status.OPTIMAL
        assert self.simplex.objective() == pytest.approx(optimum, rel=1e-6, abs=1e-3)
        assert self.dual_bound(self.costs) == pytest.approx(optimum, rel=1e-6, abs=1e-3)
        for entries, low, high in self.rows:
            activity = sum(c * self.simplex.value(column) for column, c in entries.items())
            assert low - 1e-3 * self.largest <= activity <= high + 1e-3 * self.largest


def drawn(seed, columns, rows, poll=None):
    twin = Twin(Random(seed), poll)
    for _ in range(columns):
        twin.add_column()
    for _ in range(rows):
        twin.add_row()
    return twin


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_highs_after_every_change(seed):
    twin = drawn(seed, 1 + seed, Random(seed).randint(0, 40))
    changes = [
        twin.add_column,
        twin.add_row,
        twin.remove_rows,
        twin.set_bounds,
        twin.set_bounds,
        twin.set_cost,
    ]
    for _ in range(12):
        twin.compare()
        twin.random.choice(changes)()


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_highs_through_many_factorisations(seed):
    twin = drawn(seed, 200, 120)
    twin.compare()
    assert twin.simplex.iterations > 100


def test_each_limit_stops_it_with_a_valid_bound():
    optimum = drawn(1, 80, 50).optimum()
    for limit, status in [
        ({"iterations": 5}, Status.UNFINISHED),
        ({"effort": 5000}, Status.UNFINISHED),
        ({"cutoff": optimum - 100}, Status.CUT_OFF),
    ]:
        twin = drawn(1, 80, 50)
        assert twin.simplex.solve(**limit) == status
        assert limit.get("cutoff", -inf) < twin.dual_bound(twin.costs) < optimum
        twin.compare()


def test_it_goes_on_after_a_poll_has_raised():
    polls = []

    def poll():
        polls.append(None)
        if len(polls) == 3:
            raise TimeoutError

    twin = drawn(2, 200, 120, poll)
    with pytest.raises(TimeoutError):
        twin.simplex.solve()
    twin.compare()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda simplex: simplex.add_column(1, 0, inf),
        lambda simplex: simplex.add_column(1, 0, 1, [(0, 1)]),
        lambda simplex: simplex.add_row([(1, 1)], 0, 1),
        lambda simplex: simplex.add_row([(0, 1)], 1, 0),
        lambda simplex: simplex.set_bounds(0, 0, 2),
        lambda simplex: simplex.remove_rows([0]),
        lambda simplex: simplex.value(1),
        lambda simplex: simplex.multiplier(0),
    ],
)
def test_a_mistake_is_refused(mistake):
    simplex = Simplex()
    simplex.add_column(-1, 0, 1)
    with pytest.raises((ValueError, IndexError)):
        mistake(simplex)
    assert simplex.solve() == Status.OPTIMAL and simplex.value(0) == 1
