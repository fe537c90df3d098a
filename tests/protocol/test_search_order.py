"""Each search annotation leads where MiniZinc's handbook says."""

import pytest

from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

from .programs import SEPARATOR, run


def solver_for(text, **settings):
    return Solver(parse_text(text.encode(), "m.fzn", lambda: None), Settings(all_solutions=True, **settings))


def order_of(choice, domain="{1,2,4,8,9,10,11}", **settings):
    text = f"var {domain}: x :: output_var; solve :: int_search([x],input_order,{choice},complete) satisfy;"
    return [values[0] for values in solver_for(text, **settings).solutions()]


@pytest.mark.parametrize(
    ("choice", "start"),
    [
        ("indomain", [1, 2, 4, 8, 9, 10, 11]),
        ("indomain_min", [1, 2, 4, 8, 9, 10, 11]),
        ("indomain_split", [1, 2, 4, 8, 9, 10, 11]),
        ("indomain_interval", [1, 2, 4, 8, 9, 10, 11]),
        ("outdomain_max", [1, 2, 4, 8, 9, 10, 11]),
        ("indomain_max", [11, 10, 9, 8, 4, 2, 1]),
        ("indomain_reverse_split", [11, 10, 9, 8, 4, 2, 1]),
        ("outdomain_min", [11, 10, 9, 8, 4, 2, 1]),
        ("indomain_median", [8, 4, 9, 2, 10, 1, 11]),
        ("indomain_middle", [4, 8]),
        ("outdomain_median", [11]),
    ],
)
def test_value_choices(choice, start):
    order = order_of(choice)
    assert order[: len(start)] == start and sorted(order) == [1, 2, 4, 8, 9, 10, 11]


@pytest.mark.parametrize("choice", ["indomain_median", "indomain_middle"])
def test_the_middle_of_a_wide_domain(choice):
    assert order_of(choice, "0..2000000000000", solution_limit=1) == [10**12]


@pytest.mark.parametrize(("choice", "value"), [("outdomain_min", 10**9), ("outdomain_max", 0)])
def test_a_wide_domain_does_not_shed_its_values_one_by_one(choice, value):
    text = f"var 0..{10**9}: x; solve :: int_search([x], input_order, {choice}, complete) satisfy;"
    solver = Solver(parse_text(text.encode(), "a.fzn", lambda: None), Settings())
    assert list(solver.solutions()) == [[value]] and solver.statistics()["nodes"] <= 40


@pytest.mark.parametrize("choice", ["indomain_random", "indomain_split_random", "outdomain_random"])
def test_random_choices_follow_the_seed(choice):
    orders = [order_of(choice, seed=seed) for seed in (1, 1, 2, 3, 4)]
    assert orders[0] == orders[1] and len(set(map(tuple, orders))) > 2


@pytest.mark.parametrize(
    ("choice", "picked"),
    [
        ("input_order", "plain"),
        ("first_fail", "few"),
        ("most_constrained", "few_busy"),
        ("anti_first_fail", "many"),
        ("smallest", "low"),
        ("largest", "high"),
        ("max_regret", "gapped"),
        ("occurrence", "busy"),
        ("dom_w_deg", "busy"),
    ],
)
def test_variable_choices(choice, picked):
    """At most one variable may take its greatest value, so the one that does was picked first."""
    domains = {
        "plain": [3, 4, 5, 6],
        "few": [3, 4, 5],
        "few_busy": [3, 4, 5],
        "many": [2, 3, 4, 5, 6, 7],
        "low": [0, 1, 2, 3],
        "high": [7, 8, 9, 10],
        "gapped": [1, 5, 6, 7],
        "busy": [3, 4, 5, 6],
    }
    items = [f"var {{{','.join(map(str, values))}}}: {name};" for name, values in domains.items()]
    items += [f"var bool: top_{name};" for name in domains] + ["var 0..30: other;"]
    items += [f"constraint int_le_reif({values[-1]},{name},top_{name});" for name, values in domains.items()]
    items.append(f"constraint bool_lin_le({[1] * len(domains)},[{','.join(f'top_{x}' for x in domains)}],1);")
    items += [f"constraint int_lin_ne([1,1],[busy,other],{total});" for total in range(10, 18)]
    items.append("constraint int_ne(few_busy,other);")
    items.append(f"solve :: int_search([{','.join(domains)}],{choice},indomain_max,complete) satisfy;")
    values = next(solver_for("\n".join(items)).solutions())
    assert [name for name, value in zip(domains, values, strict=False) if value == domains[name][-1]] == [
        picked
    ]


PAIR = "var 1..3: x :: output_var; var bool: b :: output_var; solve :: {} satisfy;"
X_DOWN = "int_search([2,x],input_order,indomain_max,complete)"


@pytest.mark.parametrize(
    ("annotation", "start"),
    [
        (
            f"seq_search([{X_DOWN},bool_search([b],input_order,indomain_split,complete)])",
            [(3, 0), (3, 1), (2, 0)],
        ),
        (
            f"seq_search([bool_search([b],dom_w_deg,indomain_max,complete),{X_DOWN}])",
            [(3, 1), (2, 1), (1, 1)],
        ),
        (f"{X_DOWN} :: warm_start_array([warm_start([x],[2]),warm_start([b],[true])])", [(2, 1)]),
        (f"seq_search([warm_start([b],[true]),{X_DOWN}])", [(3, 1)]),
        (f"warm_start([x],[7]) :: {X_DOWN} :: warm_start([b],[false])", [(3, 0)]),
    ],
)
def test_sequences_and_warm_starts(annotation, start):
    order = [tuple(values) for values in solver_for(PAIR.format(annotation)).solutions()]
    assert order[: len(start)] == start and len(set(order)) == len(order) == 6


@pytest.mark.parametrize(
    "annotation",
    [
        "restart_constant(2)",
        "restart_linear(2)",
        "restart_luby(2)",
        "restart_geometric(1.5,2)",
        "restart_none",
    ],
)
def test_restarts(annotation):
    names = "abcdef"
    items = [f"var 1..5: {name};" for name in names]
    items += [f"constraint int_ne({x},{y});" for x in names for y in names if x < y]
    search = f"int_search([{','.join(names)}],input_order,indomain_min,complete)"
    solver = solver_for("\n".join([*items, f"solve :: {search} :: {annotation} satisfy;"]))
    assert not list(solver.solutions()) and solver.is_complete
    assert (solver.statistics()["restarts"] > 1) == (annotation != "restart_none")


@pytest.mark.parametrize(
    "annotation",
    [
        f"novel(1.5,[x]) :: {X_DOWN}",
        f"seq_search([novel,{X_DOWN}])",
        "int_search([x],novel,indomain_max,complete)",
    ],
)
def test_an_unknown_annotation_earns_a_warning_and_the_rest_holds(tmp_path, annotation):
    done = run(tmp_path, PAIR.format(annotation))
    assert done.returncode == 0 and "warning" in done.stderr and "novel" in done.stderr
    assert done.stdout.startswith("x = 3;") and done.stdout.endswith(SEPARATOR + "\n")
