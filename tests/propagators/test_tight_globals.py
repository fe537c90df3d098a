"""Tight problems, too large for plain enumeration, on which the stronger filtering rules come into play.

Each is solved with the checker on, and compared with a search that tests the definition on every prefix.
"""

import random
from contextlib import nullcontext

import pytest
from tests.properties.forms import long_forms

from lgdec.check.definitions import DEFINITIONS
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver


def solve(domains, constraint, rng):
    """`constraint` names the variables x0, x1, ..."""
    names = [f"x{index}" for index in range(len(domains))]
    lines = [f"var {set(values)}: {name} :: output_var;" for name, values in zip(names, domains, strict=True)]
    choice = rng.choice(["indomain_min", "indomain_max", "indomain_split", "indomain_median"])
    order = ", ".join(rng.sample(names, len(names)))
    lines += [
        f"constraint {constraint};",
        f"solve :: int_search([{order}], input_order, {choice}, complete) satisfy;",
    ]
    problem = parse_text("\n".join(lines).encode(), "case.fzn", lambda: None)
    solver = Solver(problem, Settings(all_solutions=True, check=True), poll=lambda: None)
    return sorted(tuple(values[: len(names)]) for values in solver.solutions())


def extensions(domains, is_allowed, prefix=()):
    if len(prefix) == len(domains):
        yield prefix
        return
    for value in sorted(domains[len(prefix)]):
        if is_allowed((*prefix, value)):
            yield from extensions(domains, is_allowed, (*prefix, value))


def array(indices):
    return "[" + ", ".join(f"x{index}" for index in indices) + "]"


def window(rng, horizon, width):
    low = rng.randint(0, horizon)
    return range(max(low - width, 0), min(low + width, horizon) + 1)


def all_different(rng):
    spread = rng.choice([0, 10**15])
    domains = [[value + spread for value in window(rng, 8, rng.randint(1, 2))] for _ in range(8)]
    return domains, f"fzn_all_different_int({array(range(8))})", lambda xs: len(set(xs)) == len(xs)


def circuit(rng):
    name = rng.choice(["lgdec_circuit", "lgdec_subcircuit"])
    domains = [rng.sample(range(1, 10), rng.randint(2, 5)) for _ in range(9)]

    def is_allowed(xs):
        return len(set(xs)) == len(xs) and (len(xs) < 9 or DEFINITIONS[name](list(xs), 1))

    return domains, f"{name}({array(range(9))}, 1)", is_allowed


def disjunctive(rng):
    lengths = [rng.randint(1, 4) for _ in range(6)]
    domains = [window(rng, sum(lengths) - length + 1, rng.randint(3, 6)) for length in lengths]

    def is_allowed(starts):
        return DEFINITIONS["lgdec_disjunctive"](starts, lengths[: len(starts)])

    return domains, f"lgdec_disjunctive({array(range(6))}, {lengths})", is_allowed


def cumulative(rng):
    """Each task has a start, a duration and a demand, of which a few are open."""
    capacity = rng.randint(2, 4)
    domains = []
    for _ in range(5):
        length, height = rng.randint(1, 4), rng.randint(1, capacity)
        domains.append(window(rng, 6, rng.randint(1, 2)))
        domains.append({length, rng.randint(0, 5)} if rng.random() < 0.3 else {length})
        domains.append({height, rng.randint(0, capacity)} if rng.random() < 0.3 else {height})

    def is_allowed(xs):
        return len(xs) % 3 or DEFINITIONS["lgdec_cumulative"](xs[::3], xs[1::3], xs[2::3], capacity)

    arguments = ", ".join(array(range(first, 15, 3)) for first in range(3))
    return domains, f"lgdec_cumulative({arguments}, {capacity})", is_allowed


def inverse(rng):
    order = rng.sample(range(6), 6)
    images = order + [order.index(place) for place in range(6)]
    domains = [{image, *window(rng, 5, 2)} for image in images]

    def is_allowed(xs):
        return len(set(xs[:6])) == len(xs[:6]) and all(xs[y] == place for place, y in enumerate(xs[6:]))

    return domains, f"lgdec_inverse({array(range(6))}, 0, {array(range(6, 12))}, 0)", is_allowed


def cardinality(rng):
    cover = sorted(rng.sample(range(6), 4))
    domains = [window(rng, 5, 1) for _ in range(6)] + [window(rng, 2, 1) for _ in cover]

    def is_allowed(xs):
        return all(xs[:6].count(value) == count for value, count in zip(cover, xs[6:], strict=False))

    return domains, f"lgdec_global_cardinality({array(range(6))}, {cover}, {array(range(6, 10))})", is_allowed


def precede_chain(rng):
    chain = rng.sample(range(5), 4)
    domains = [window(rng, 4, rng.randint(1, 2)) for _ in range(7)]

    def is_allowed(xs):
        return DEFINITIONS["lgdec_value_precede_chain"](chain, list(xs))

    return domains, f"lgdec_value_precede_chain({chain}, {array(range(7))})", is_allowed


def diffn(rng):
    """Each rectangle has a corner and two sizes, of which a few are open."""
    name = rng.choice(["lgdec_diffn", "lgdec_diffn_nonstrict"])
    domains = []
    for _ in range(5):
        domains += [window(rng, 3, 1), window(rng, 3, 1)]
        domains += [{rng.randint(1, 3), rng.randint(0, 3)} if rng.random() < 0.15 else {2} for _ in range(2)]

    def is_allowed(xs):
        return len(xs) % 4 or DEFINITIONS[name](*[xs[first::4] for first in range(4)])

    return domains, f"{name}({', '.join(array(range(first, 20, 4)) for first in range(4))})", is_allowed


KINDS = [all_different, circuit, disjunctive, cumulative, inverse, cardinality, precede_chain, diffn]


@pytest.mark.parametrize("forms", [nullcontext, long_forms], ids=["short", "long"])
@pytest.mark.parametrize("make", KINDS)
def test_all_solutions_are_found(make, forms):
    solutions = 0
    for seed in range(25):
        rng = random.Random(seed)
        domains, constraint, is_allowed = make(rng)
        expected = list(extensions(domains, is_allowed))
        with forms():
            assert solve(domains, constraint, rng) == expected, f"seed {seed}"
        solutions += len(expected)
    assert solutions > 0
