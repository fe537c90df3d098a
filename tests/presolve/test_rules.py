"""Each rule of presolve does its work. That none changes an answer is for the random problems to show."""

import pytest

from lgdec.errors import InputError
from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.presolve.pipeline import presolve
from lgdec.solver import Solver


def parsed(declarations, constraints, goal="satisfy"):
    items = [f"var {each};" for each in declarations] + [f"constraint {each};" for each in constraints]
    return parse_text("\n".join([*items, f"solve {goal};"]).encode(), "model.fzn", lambda: None)


def listing(declarations, constraints):
    """The presolved model while all solutions are wanted."""
    problem = parsed([f"{each} :: output_var" for each in declarations], constraints)
    return presolve(problem, Settings(all_solutions=True), lambda: None)


def test_two_literals_for_one_value_become_one():
    model = listing(["1..5: x", "bool: a", "bool: b"], ["int_eq_reif(x, 3, a)", "int_ne_reif(3, x, b)"])
    _, a, b = model.variables
    assert model.root(a) is model.root(b) and len(model.constraints) == 1


def test_of_two_parallel_rows_the_tighter_stays():
    rows = ["int_lin_le([2, 3, 1], [x, y, z], 20)", "int_lin_le([6, 4, 2], [y, x, z], 37)"]
    (row,) = listing(["0..5: x", "0..5: y", "0..5: z"], rows).constraints
    assert (sorted(row.coefficients), row.bound) == ([1, 2, 3], 18)


def test_a_big_m_shrinks_to_what_the_row_needs():
    (row,) = listing(
        ["0..4: x", "0..4: y", "0..1: on"], ["int_lin_le([1, 1, -1000], [x, y, on], 0)"]
    ).constraints
    assert (row.coefficients, row.bound) == ([1, 1, -8], 0)


def test_pairwise_exclusions_become_one_row():
    pairs = [f"bool_clause([], [{a}, {b}])" for a in "pqrs" for b in "pqrs" if a < b]
    (row,) = listing([f"bool: {name}" for name in "pqrs"], pairs).constraints
    assert (row.coefficients, row.bound) == ([1, 1, 1, 1], 1)


@pytest.mark.parametrize("is_listing", [False, True])
def test_a_dominated_variable_is_fixed_unless_solutions_are_listed(is_listing):
    problem = parsed(
        ["0..3: x :: output_var", "0..3: y :: output_var", "0..3: z"], ["int_lin_le([2, 3, 2], [x, y, z], 7)"]
    )
    model = presolve(problem, Settings(all_solutions=is_listing), lambda: None)
    assert model.is_fixed(problem.variables[0]) != is_listing


def test_an_optimum_that_rests_on_the_cut_is_no_proof():
    problem = parsed(
        ["0..9000000000000: units", "int: grams"],
        ["int_lin_le([3000000, -1], [units, grams], 0)"],
        "maximize units",
    )
    solver = Solver(problem, Settings())
    assert list(solver.solutions()) and solver.status == "satisfied"
    assert "'grams' has no bounds" in solver.warnings[0]
    assert solver.objective_bound in (None, 9000000000000)


def test_a_number_that_no_cut_variable_can_match_is_named():
    problem = parsed(
        ["0..1: sold", "int: price"], [f"int_lin_le([{3 * 2**61}, -1], [sold, price], 0)"], "maximize sold"
    )
    with pytest.raises(InputError, match=r"model\.fzn:3: .*'price' could pass"):
        list(Solver(problem, Settings()).solutions())


def test_an_optimum_that_the_cut_cannot_hide_is_proved():
    rows = ["int_lin_le([-2, -3], [a, b], -13)", "int_le(0, a)", "int_le(0, b)", "int_plus(a, b, both)"]
    solver = Solver(parsed(["int: a", "int: b", "int: both"], rows, "minimize both"), Settings())
    list(solver.solutions())
    assert (solver.status, solver.objective, solver.warnings) == ("optimal", 5, [])
