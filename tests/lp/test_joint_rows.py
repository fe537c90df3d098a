"""Rows that several constraints give together: those of products, and of lookups along a permutation."""

from random import Random

import pytest

from .programs import problem_of
from .test_relaxation import assert_rows_hold, bound_of, linearised, lister


def loaded(domains, rules, presolve):
    return lister(problem_of(domains, rules, is_domain=False), presolve)


def shared_factor(random):
    """Most terms of a row, or the literals of an integer, each times m. Some factors are views."""
    low = random.randint(-2, 1)
    domains, rules = {"m": f"{low}..{low + 3}", "k": "1..3"}, []
    is_encoding = random.random() < 0.3
    for at in range(3):
        low = 0 if is_encoding else random.randint(-2, 1)
        domains |= {f"x{at}": f"{low}..{low + 2}", f"y{at}": "-9..9", f"z{at}": "-40..40"}
        if is_encoding:
            domains[f"b{at}"] = "bool"
            rules += [("int_eq_reif", "k", at + 1, f"b{at}"), ("bool2int", f"b{at}", f"x{at}")]
        rules.append(
            ("int_lin_eq", [random.choice([1, 1, -1, 2]), -1], [f"x{at}", f"y{at}"], random.randint(-1, 1))
        )
        rules.append(
            ("int_times", *random.sample([f"y{at}", "m" if random.random() < 0.9 else "k"], 2), f"z{at}")
        )
    weights = random.choices([-2, -1, 1, 3], k=4)
    rules.append(
        (random.choice(["int_lin_le", "int_lin_eq"]), weights, ["x0", "y1", "x2", "k"], random.randint(0, 3))
    )
    return domains, rules


def permuted_lookups(random):
    """The indices may be shifted or fixed, have values to spare, or lack a lookup."""
    shift, size = random.randint(0, 1), random.choice([3, 3, 3, 4])
    domains = {f"a{at}": "0..1" for at in range(size + shift)}
    array, rules = list(domains), []
    for at in range(3):
        low = random.choice([1] * 8 + [2, size])
        domains |= {f"p{at}": f"{low}..{size}", f"i{at}": "1..5", f"y{at}": "0..1"}
        rules.append(("int_lin_eq", [-1, 1], [f"p{at}", f"i{at}"], shift if random.random() < 0.9 else 0))
        if random.random() < 0.95:
            rules.append(("array_var_int_element", f"i{at}", array, f"y{at}"))
    indices = ["p0", "p1", "p2"]
    rules.append(random.choice([("fzn_all_different_int", indices), ("lgdec_subcircuit", indices, 1)]))
    return domains, rules


@pytest.mark.parametrize("draw", [shared_factor, permuted_lookups])
def test_the_rows_hold_in_every_solution(draw):
    solutions = 0
    for seed in range(200):
        solver = loaded(*draw(Random(seed)), ["on", "on", "off"][seed % 3])
        if not solver.is_complete:
            solutions += assert_rows_hold(linearised(solver).rows, solver)
    assert solutions > 2000


def lp_bound(domains, rules):
    return bound_of(linearised(loaded(domains, rules, "on")).rows)


def test_cutting_patterns_take_at_least_the_length_that_is_asked_for():
    domains, rules = (
        {"cost": "0..99", "m0": "0..20", "m1": "0..20"},
        [("int_lin_eq", [1, 1, -1], ["m0", "m1", "cost"], 0)],
    )
    for cut in range(2):
        rules.append(("int_lin_le", [2, 3], [f"x{cut}0", f"x{cut}1"], 12))
        for item in range(2):
            domains |= {f"x{cut}{item}": "0..6", f"z{cut}{item}": "0..120"}
            rules.append(("int_times", f"x{cut}{item}", f"m{cut}", f"z{cut}{item}"))
    rules += [("int_lin_le", [-1, -1], [f"z0{item}", f"z1{item}"], -24) for item in range(2)]
    assert lp_bound(domains, rules) == pytest.approx((2 + 3) * 24 / 12, abs=0.01)


def test_a_tour_ends_no_sooner_than_its_shortest_legs_allow():
    times = ["t0", "t1", "t2", "t3", "cost"]
    domains, rules = dict.fromkeys(times, "0..99"), [("lgdec_circuit", ["s0", "s1", "s2", "s3", 1], 1)]
    for at in range(4):
        domains |= {f"s{at}": "2..5", f"next{at}": "0..99"}
        rules.append(("array_var_int_element", f"s{at}", times, f"next{at}"))
        rules.append(("int_lin_le", [1, -1], [f"t{at}", f"next{at}"], -5))
    assert lp_bound(domains, rules) == pytest.approx(20, abs=0.01)
