"""Floats as modellers write them."""

import math
from fractions import Fraction
from itertools import permutations

import pytest
from tests.protocol.programs import COMPLETE, lines, statistics
from tests.queries.models import DRIVERS, run_model, solve

from lgdec.flatzinc.floats.numbers import simple_fraction

each_driver = pytest.mark.parametrize("driver", DRIVERS)
PAIR = "var 0..5: a; var 0..5: b;\n"


@pytest.mark.parametrize(
    "number, meant",
    [
        (0.1 + 0.7, Fraction(8, 10)),
        (0.1 + 0.2 - 0.3, 0),
        (1000000.1 - 1000000, Fraction(1, 10)),
        (-0.06666666666666667, Fraction(-1, 15)),
        (0.3000000000001, Fraction("0.3000000000001")),
        (1e-15, Fraction(1, 10**15)),
        (1234567890123.45, Fraction("1234567890123.45")),
        (math.sqrt(2), None),
    ],
)
def test_the_fraction_that_a_double_stands_for(number, meant):
    assert simple_fraction(number) == meant


def test_weights_with_the_objective_and_its_bound_in_the_models_units():
    result = solve(
        "array[1..2] of float: cost = [0.5, 1.25]; array[1..2] of var 0..5: make;"
        "constraint sum(make) >= 8; solve minimize sum(p in 1..2)(cost[p] * make[p]);"
    )
    assert (result["make"], result.objective) == ([5, 3], 6.25)
    found = result.statistics
    assert found["objective"] == found["objectiveBound"] == 6.25 >= found["rootBound"]


@pytest.mark.parametrize(
    "constraint, count",
    [
        ("0.1 * a + 0.2 * b <= 0.3", 6),
        ("let { var 0.0..0.3: total = 0.1 * a + 0.2 * b } in total > 0.0", 5),
        ("let { var float: f = 0.1 * a } in f != 0.2 /\\ f != 0.0", 24),
        ("let { var 0.0..9.0: f } in (f = 1.5 \\/ f = 0.1 * a) /\\ f * b = 3.0", 6),
        ("let { var 0.0..9.0: f } in forall(k in 0..5)(a = k -> f = k / 4) /\\ f = 0.5 * b", 3),
        ("pow(0.5 * a, 2.0) = 0.25 * b", 3),
    ],
)
@each_driver
def test_the_number_of_solutions(tmp_path, driver, constraint, count):
    done = run_model(tmp_path, f"{PAIR}constraint {constraint}; solve satisfy;", "-a", driver=driver)
    assert (done.stdout.count("-" * 10), done.stderr) == (count, "")


def test_a_gap_is_in_the_models_units(tmp_path):
    text = """var 0..100: x; var float: f; var float: cost :: output_var;
    constraint int2float(x,f); constraint float_times(0.01,f,cost);
    solve :: float_search([cost],0.1,input_order,indomain_min) maximize cost;"""
    output = lines(tmp_path, text, "--abs-gap", 0.95, "-s")
    assert "cost = 0.05;" in output and COMPLETE not in output
    assert statistics(output)["objectiveBound"] == "1.0"


def test_irrational_distances_are_rounded_with_a_stated_tolerance():
    places = [(0, 0), (3, 1), (7, 9), (2, 8), (5, 4)]
    result = solve(f"""include "circuit.mzn"; array[1..5] of var 1..5: next; constraint circuit(next);
        array[1..5] of int: px = {[x for x, _ in places]}; array[1..5] of int: py = {[y for _, y in places]};
        solve minimize sum(i in 1..5)(
          [sqrt(pow(px[i] - px[j], 2) + pow(py[i] - py[j], 2)) | j in 1..5][next[i]]);""")
    shortest = min(sum(map(math.dist, tour, tour[1:] + tour[:1])) for tour in permutations(places))
    tolerance = float(result.statistics["warnings"].split()[-1])
    assert abs(result.objective - shortest) <= tolerance < 1e-7


@pytest.mark.parametrize("sign, count", [("<=", 10), ("=", 4), ("<", 6), ("!=", 32)])
def test_rounding_does_not_lose_the_boundary(sign, count):
    model = f"{PAIR}constraint sqrt(2) * a + sqrt(2) * b {sign} 3 * sqrt(2); solve satisfy;"
    assert len(solve(model, all_solutions=True)) == count


def test_fractions_without_a_common_unit_that_fits_are_rounded():
    result = solve("array[1..60] of var 0..1: x; solve maximize sum(i in 1..60)(x[i] / i);")
    assert result.objective == pytest.approx(sum(1 / i for i in range(1, 61)), abs=1e-7)
    assert "rounded to 10 significant digits" in result.statistics["warnings"]


@pytest.mark.parametrize(
    "model, complaint",
    [
        (
            "var 0.0..9.0: end; constraint end >= 0.5 * a; solve minimize 2 * end + b;",
            "'end' is a float variable",
        ),
        ("array[1..2] of var 0.0..1.0: share; constraint sum(share) = 0.1 * a; solve satisfy;", "'share["),
        (
            'constraint :: "fits" sqrt(1.0 + a) <= b; solve satisfy;',
            "sqrt on 'a', 'b' in the constraint \"fits\"",
        ),
        ("solve maximize a / (b + 1);", "division by a variable on 'a'"),
        ("constraint 1e-30 * a + 1e30 * b != 1.0; solve satisfy;", "do not fit 64-bit integers"),
    ],
)
@each_driver
def test_a_refusal_speaks_in_the_models_names(tmp_path, driver, model, complaint):
    done = run_model(tmp_path, PAIR + model, driver=driver)
    assert done.returncode == 1 and complaint in done.stderr and "X_INTRODUCED" not in done.stderr


def test_a_refusal_gives_the_line_if_minizinc_keeps_paths(tmp_path):
    done = run_model(tmp_path, PAIR + "solve maximize ln(1.0 + a);", "--keep-paths")
    assert "model.mzn:2. Look the values up" in done.stderr
