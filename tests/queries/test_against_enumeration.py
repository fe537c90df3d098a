"""Floats, goals, all optima and conflicts, through MiniZinc, against enumeration in exact fractions.

MODELS=500 in the environment makes a longer campaign of each.
"""

import json
import os
import random
import re

import pytest
from tests.protocol.programs import COMPLETE, UNSATISFIABLE, lines
from tests.queries.models import (
    DECLARATION,
    DRIVERS,
    POINTS,
    as_constraints,
    condition,
    driver_with_assume,
    explain,
    feasible,
    float_term,
    integer_sum,
    run_model,
)

each_seed = pytest.mark.parametrize("seed", range(int(os.environ.get("MODELS", 12))))


def solutions(folder, seed, text, *flags):
    """Of a search that has to end."""
    flags = ["--output-mode", "json", "--json-stream", "--check", *flags]
    done = run_model(folder, text, *flags, driver=DRIVERS[seed % len(DRIVERS)])
    messages = [json.loads(line) for line in done.stdout.splitlines() if line]
    assert done.returncode == 0 and "lgdec:" not in done.stderr, text + done.stdout + done.stderr
    assert "UNKNOWN" != next(each["status"] for each in messages if each["type"] == "status")
    return [each["output"]["json"] for each in messages if each["type"] == "solution"]


@each_seed
def test_all_solutions_under_float_constraints(tmp_path, seed):
    rng = random.Random(seed)
    conditions = [condition(rng, float_term) for _ in range(2)]
    shown, value = float_term(rng)
    text = f"{DECLARATION}var float: shown; constraint shown = {shown};\n{as_constraints(conditions)}"
    found = solutions(tmp_path, seed, text + "solve satisfy;", "-a")
    expected = [(x, pytest.approx(float(value(x)), abs=1e-12)) for x in feasible(conditions)]
    assert sorted((tuple(each["x"]), each["shown"]) for each in found) == expected, text


@each_seed
def test_all_optima(tmp_path, seed):
    rng = random.Random(seed)
    term = rng.choice([float_term, float_term, integer_sum])
    conditions, (objective, value) = [condition(rng, term)], term(rng)
    sense, best = rng.choice([("minimize", min), ("maximize", max)])
    text = f"{DECLARATION}{as_constraints(conditions)}solve {sense} {objective};"
    points = feasible(conditions)
    expected = [x for x in points if value(x) == best(map(value, points))]
    found = solutions(tmp_path, seed, text, "-a-o", "-p", 1 + (seed % 4 == 0))
    assert sorted(tuple(each["x"]) for each in found) == expected, text


@each_seed
def test_a_hierarchy(tmp_path, seed):
    rng = random.Random(seed)
    conditions, goals, costs = [condition(rng)], [], []
    for _ in range(3):
        name = rng.choice(["min_goal", "max_goal", "sat_goal"])
        term, value = (condition if name == "sat_goal" else rng.choice([float_term, integer_sum]))(rng)
        goals.append(f"{name}({term})")
        costs.append((1 if name == "min_goal" else -1, value))
    text = f'include "experimental.mzn";\n{DECLARATION}{as_constraints(conditions)}'
    text += f"solve :: goal_hierarchy([{', '.join(goals)}]) satisfy;"

    def rank(x):
        return [sign * value(x) for sign, value in costs]

    ranks = [rank(each["x"]) for each in solutions(tmp_path, seed, text, "-a", "-p", 1 + (seed % 4 == 0))]
    assert ranks[-1:] == sorted(map(rank, feasible(conditions)))[:1], text
    assert all(later < earlier for earlier, later in zip(ranks, ranks[1:], strict=False))


def conflicting_conditions(rng, term=integer_sum):
    conditions = []
    while feasible(conditions) or len(conditions) < 6:
        new = condition(rng, term)
        conditions += [new] * (len(POINTS) // 4 < len(feasible([new])) < len(POINTS))
    return conditions


def assert_minimal(core, hard=()):
    assert not feasible([*hard, *core])
    assert all(feasible([*hard, *core[:at], *core[at + 1 :]]) for at in range(len(core)))


@each_seed
def test_a_core_through_minizinc(tmp_path, seed):
    hard, *soft = conflicting_conditions(random.Random(seed))
    text = f'include "experimental/assume.mzn";\n{DECLARATION}{as_constraints([hard])}'
    text += "".join(f"var bool: b{n}; constraint b{n} -> {each};\n" for n, (each, _) in enumerate(soft))
    text += f"constraint assume([{', '.join(f'b{n}' for n in range(len(soft)))}]); solve satisfy;"
    done = run_model(tmp_path, text, "--check", driver=driver_with_assume())
    if "fixed to false" not in done.stdout + done.stderr:  # else the compiler has found one by itself
        core, status = done.stdout.splitlines()
        assert status == UNSATISFIABLE
        assert_minimal([soft[int(n)] for n in re.findall(r"b(\d+)", core)], [hard])


@each_seed
def test_an_explanation(tmp_path, seed, monkeypatch):
    rng = random.Random(seed)
    conditions = conflicting_conditions(rng, float_term if seed % 3 == 0 else integer_sum)
    equal, different = (
        ("x[1] = x[2]", lambda x: x[0] == x[1]),
        ("all_different(x)", lambda x: len(set(x)) == 3),
    )
    conditions.append(equal if seed % 2 else different)
    rng.shuffle(conditions)
    text = f'include "all_different.mzn"; {DECLARATION}{as_constraints(conditions)}solve satisfy;'
    found = explain(tmp_path, text, DRIVERS[seed // 2 % len(DRIVERS)], monkeypatch)
    assert found["is_minimal"]
    assert_minimal([conditions[each["line"] - 2] for each in found["conflict"]])


@each_seed
def test_a_core_in_flatzinc(tmp_path, seed):
    rng = random.Random(seed)
    rows, text = [], "".join(f"var -1..2: x{i} :: output_var;" for i in range(3))
    while len(rows) < 5 or (seed % 4 and feasible(rows)):
        weights, bound = [rng.randint(-2, 2) for _ in range(3)], rng.randint(0, 3) - 1
        b = f"b{len(rows)}"
        text += f"var bool: {b}; constraint int_lin_le_reif({weights},[x0,x1,x2],{bound},{b});\n"
        rows.append((b, lambda x, w=weights, c=bound: sum(a * v for a, v in zip(w, x, strict=True)) <= c))
    text += f"constraint fzn_assume([{','.join(b for b, _ in rows)},b0,true]); solve minimize x0;"
    output = lines(tmp_path, text, "--check")
    if points := feasible(rows):
        assert (output[0], output[-1]) == (f"x0 = {min(points)[0]};", COMPLETE)
    else:
        assert output[1:] == [UNSATISFIABLE]
        assert_minimal([rows[int(n)] for n in re.findall(r"b(\d+)", output[0])])
