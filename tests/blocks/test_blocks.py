"""The blocks' search alone finds what enumeration finds, whatever the multipliers, and explains each step."""

from collections import Counter
from random import Random

import pytest
from tests.search.alone import solve_alone

from lgdec.blocks import layout, method, searching
from lgdec.check.checker import Checker
from lgdec.errors import CheckFailure

from .problems import KINDS, Drawn


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    for name in "FIRST_EFFORT", "WAITING_EFFORT", "TERM_EFFORT", "ARC_WAITING":
        monkeypatch.setattr(method, name, 0)
    monkeypatch.setattr(method, "PATIENCE_WITHOUT_SUM", 1)


def run(kind, seeds):
    counts = Counter()
    for seed in seeds:
        solver = solve_alone(Drawn(kind, seed), "blocks", presolve=["on", "off"][seed % 2])
        search = solver.blocks and solver.blocks.search
        if search and search.propagator:
            counts += Counter(found=1, fittings=search.propagator.fittings, failures=solver.engine.conflicts)
    return counts


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_that_of_enumeration(kind):
    counts = run(kind, range(12))
    assert counts["found"] >= 6 and counts["fittings"] > 2 * counts["found"]


@pytest.mark.parametrize("kind", KINDS)
def test_any_multipliers_give_the_same(kind, monkeypatch):
    random, post = Random(kind), searching.post_bound

    def post_with_arbitrary_prices(engine, chosen, *rest):
        propagator, size = post(engine, chosen, *rest), random.choice([0.5, 5, 5, 1e8, 1e300])
        prices = [random.choices([random.uniform(-size, size), float("nan")], [30, 1]) for _ in chosen.ties]
        propagator.bundle.start_from([price for (price,) in prices])
        return propagator

    monkeypatch.setattr(searching, "post_bound", post_with_arbitrary_prices)
    for name in "ROOT_ROUNDS", "DIVE_ROUNDS":
        monkeypatch.setattr(searching, name, (0, 0))
    monkeypatch.setattr(searching, "NODE_ROUNDS", (1, 1))
    counts = run(kind, range(12, 20))
    assert counts["found"] >= 4 and counts["failures"] > 0


def test_a_relaxed_diagram_gives_the_same(monkeypatch):
    monkeypatch.setattr(layout, "MOST_NODES_IN_BLOCK", 14)
    monkeypatch.setattr(layout, "COARSEST_SPAN", 3)
    coarse, restrict = [], layout.restrict_coarsely
    monkeypatch.setattr(layout, "restrict_coarsely", lambda *args: coarse.append(restrict(*args)))
    assert run("assignment", range(20, 30))["found"] >= 6 and coarse


def test_the_check_refuses_a_penalty_without_its_premises(monkeypatch):
    check = Checker.check_explanation

    def without_premises(checker, number, premises, conclusion):
        is_ours = number is not None and checker.propagators[number][0] == "BlockBound"
        check(checker, number, [] if is_ours else premises, conclusion)

    monkeypatch.setattr(Checker, "check_explanation", without_premises)
    with pytest.raises(CheckFailure, match="BlockBound"):
        run("assignment", range(12))
