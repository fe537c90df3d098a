"""Several goals, all optima, unbounded objectives and cores, at their edges."""

import pytest
from minizinc import Status
from tests.protocol.programs import COMPLETE, SEPARATOR, UNSATISFIABLE, lines, pigeons, run, statistics
from tests.queries.models import driver_with_assume, run_model, solve

UNBOUNDED = "=====UNBOUNDED====="


def test_python_lists_all_optima():
    result = solve(
        "var 0..3: a; var 0..3: b; constraint a + b <= 4; solve maximize a + b;", all_solutions=True
    )
    assert result.status == Status.OPTIMAL_SOLUTION
    assert sorted((each.a, each.b) for each in result.solution) == [(1, 3), (2, 2), (3, 1)]


def test_a_hierarchy_breaks_the_objectives_ties():
    result = solve("""include "experimental.mzn"; var 0..3: a; var 0..3: b; constraint a + b <= 4;
        solve :: goal_hierarchy([min_goal(3), float_max_goal(0.5 * b)]) maximize a + b;""")
    assert (result["a"], result["b"], result.status) == (1, 3, Status.OPTIMAL_SOLUTION)
    assert (result.statistics["goalValues"], result.statistics["goalsProved"]) == ("4, 1.5", 2)


def test_a_time_limit_in_the_second_goal_keeps_the_best_and_claims_nothing(tmp_path):
    text = pigeons(14, ":: goal_hierarchy([max_goal(spare),min_goal(last)]) satisfy")
    output = lines(tmp_path, text, "-t", 2000, "-s")
    assert output.count(SEPARATOR) == 1 and COMPLETE not in output
    assert (statistics(output)["goalValues"], statistics(output)["goalsProved"]) == ('"14, 14"', "1")


def test_a_goal_of_another_kind_is_refused(tmp_path):
    done = run(tmp_path, "var 1..2: x; solve :: goal_hierarchy([min_goal(x),mid_goal(x)]) satisfy;")
    assert done.returncode == 1 and "goal 2 of goal_hierarchy" in done.stderr


@pytest.mark.parametrize(
    "model",
    [
        "solve maximize x;",
        "constraint 2 * x = 3 * y + 1 /\\ y != 7; solve minimize x + y;",
        "constraint x <= 5 \\/ y >= x; solve maximize x;",
        "constraint x mod 7 = 3 /\\ y = x div 4 /\\ x > 0; solve maximize y;",
        "var 1..3: k; constraint y = k * x; solve maximize max(y, 4) + abs(x);",
        "solve minimize 0.5 * x;",
        'include "experimental.mzn"; constraint x >= 0;'
        "solve :: goal_hierarchy([min_goal(x), max_goal(y)]) satisfy;",
    ],
)
def test_unbounded(model):
    assert solve(f"var int: x; var int: y; {model}").status == Status.UNBOUNDED


@pytest.mark.parametrize(
    "model, optimum",
    [
        ("constraint x <= y /\\ 2 * y <= x + 9; solve maximize x;", 9),
        ("constraint x > 5 -> y > x /\\ y < 0; solve maximize x;", 5),
        ("constraint min(x, y) = x /\\ abs(y) <= 4; solve maximize x;", 4),
        ("solve minimize abs(x - y);", 0),
    ],
)
def test_bounded_although_the_variables_are_not(model, optimum):
    result = solve(f"var int: x; var int: y; {model}")
    assert result.objective == optimum and result.status != Status.UNBOUNDED


def test_a_ray_without_a_solution_is_not_unbounded(tmp_path):
    text = "var int: x; var 0..9: y; constraint int_times(y,y,5); solve maximize x;"
    assert lines(tmp_path, text) == [UNSATISFIABLE]


def test_minizinc_shows_a_core_as_the_models_expressions(tmp_path):
    model = """include "experimental/assume.mzn"; var 0..9: x; var 0..9: y;
        constraint assume([x + y < 5, y > 1, x > 8]); solve satisfy;"""
    done = run_model(tmp_path, model, driver=driver_with_assume())
    assert done.stdout.splitlines() == ["%%%mzn-core: [x+y < 5, x > 8]", UNSATISFIABLE]


def test_an_empty_core_if_the_constraints_alone_conflict(tmp_path):
    text = "var bool: b; var 1..2: x; constraint int_le(3,x); constraint fzn_assume([b]); solve satisfy;"
    assert lines(tmp_path, text) == ["%%%mzn-core: []", UNSATISFIABLE]


def test_a_core_that_cannot_be_shown_minimal_in_time_says_so(tmp_path):
    text = "var bool: b; var bool: c; constraint bool_not(b,c); constraint fzn_assume([b,c]);"
    done = run(tmp_path, text + pigeons(13, "satisfy"), "-t", 2000)
    assert done.stdout.splitlines() == ["%%%mzn-core: [b, c]", UNSATISFIABLE]
    assert "may not be minimal" in done.stderr
