"""The scheduler deals out effort by the methods' claims, and starves none."""

import pytest

from lgdec.engine.learning import propagate_root
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.search.scheduler import Method, Scheduler
from lgdec.search.shaving import LONG_RUN, WIDE_CLAIM
from lgdec.solver import Solver


class Busy(Method):
    def __init__(self, search, claim, turn, gain=0):
        self.search, self.claim, self.turn, self.gain = search, claim, turn, gain
        self.spent = 0

    def weight(self):
        return self.claim

    def run(self, effort):
        self.search.engine.spend(self.turn)
        self.search.best -= self.gain
        self.spent += self.turn
        return False


@pytest.fixture
def search():
    text = b"var 0..1000000: x; var 0..9: y; constraint int_ne(x, y); solve minimize x;"
    search = Solver(parse_text(text, "", lambda: None), Settings(presolve="off")).search
    search.best = 1000000
    return search


def shares(search, *methods):
    scheduler = Scheduler(search)
    for method in methods:
        scheduler.add(method)
    assert not scheduler.run(10**8)
    return [method.spent / 10**8 for method in methods]


def test_effort_follows_the_claims_however_long_a_turn_is(search):
    methods = (
        Busy(search, 6, 10**5),
        Busy(search, 3, 2 * 10**6),
        Busy(search, 1, 10**6),
        Busy(search, 0, 10**5),
    )
    assert shares(search, *methods) == pytest.approx([0.6, 0.3, 0.1, 0], abs=0.03)


def test_the_method_that_closes_the_gap_gets_more_but_not_all(search):
    gaining, idle = shares(search, Busy(search, 1, 10**5, gain=100), Busy(search, 1, 10**5))
    assert 0.6 < gaining < 0.7 and idle > 0.3


def test_a_method_sleeps_until_it_is_due(search):
    late = Busy(search, 1, 10**5)
    late.due = 6 * 10**7
    assert shares(search, Busy(search, 1, 10**5), late) == pytest.approx([0.8, 0.2], abs=0.02)


@pytest.mark.parametrize(("bound", "borrows"), [(0, True), (999000, False)])
def test_shaving_borrows_from_tree_search_across_a_wide_gap_until_the_next_solution(search, bound, borrows):
    (shaving,) = [each.method for each in search.scheduler.accounts if each.method.name == "shaving"]
    tree, claim = shaving.lender, shaving.lender.weight()
    search.engine.require_at_least(search.cost, bound)
    propagate_root(search.engine)
    search.engine.spend(LONG_RUN)
    own = shaving.weight()
    shaving.notice_solution()
    assert shaving.weight() == pytest.approx(WIDE_CLAIM if borrows else own)
    assert tree.weight() + shaving.weight() == pytest.approx(claim + own)
    search.effort_at_best = search.engine.effort
    shaving.notice_solution()
    assert tree.weight() == pytest.approx(claim)
