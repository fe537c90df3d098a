"""A quick, seeded share of the campaign."""

from collections import Counter

import pytest

from .problems import CONSTRAINTS, GLOBALS, make_case
from .verdict import verify


def run(family, seeds):
    counts = Counter()
    for seed in seeds:
        case = make_case(family, seed)
        try:
            counts += verify(case)
        except Exception as error:
            error.add_note(str(case))
            raise
    runs = 2 * len(seeds)
    assert counts["refused"] <= runs / 5
    assert counts["solutions"] > runs / 2
    return counts


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_a_constraint_has_the_solutions_that_enumeration_finds(name):
    run(name, range(120 if name in GLOBALS else 40))


@pytest.mark.parametrize(("family", "count"), [("mixed", 250), ("tangled", 100), ("large", 60)])
def test_mixed_constraints_keep_their_solutions_through_learning(family, count):
    assert run(family, range(count))["failures"] > count


@pytest.mark.parametrize(("family", "count"), [("split", 400), ("large_split", 60)])
def test_no_split_changes_the_optimum_or_gives_a_bound_past_it(family, count):
    counts = run(family, range(count))
    assert counts["subSearches"] > count / 2 and counts["foundSplits"] > 0 and counts["sharedNogoods"] > 0


@pytest.mark.parametrize(("family", "count"), [("modelled", 300), ("minizinc", 30)])
def test_objectives_as_modellers_write_them_have_the_right_optimum(family, count):
    assert run(family, range(count))["parts"] > count / 2


def test_cycles_on_a_huge_horizon_neither_stall_nor_lose_a_solution():
    assert run("horizon", range(150))["cycles"] > 100


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        ("modelled", 8),
        ("modelled", 32022),
        ("modelled", 35076),
        ("split", 29404),
        ("modelled", 27681),
        ("mixed", 54193),
        ("split", 82521),
    ],
    ids=[
        "stuck relaxation",
        "gap of 10^18",
        "crawling neighbourhoods",
        "wide domain equation",
        "past the limit",
        "crawling objective",
        "crawling sums",
    ],
)
def test_problems_on_which_a_campaign_once_failed(family, seed):
    assert verify(make_case(family, seed), is_thrifty=True)["solutions"] > 0
