"""Small random models in MiniZinc, each with its meaning in Python's exact fractions."""

import json
import os
import shutil
import subprocess
from datetime import timedelta
from fractions import Fraction
from itertools import product

import minizinc
import pytest
from click.testing import CliRunner
from tests.protocol.programs import HANG_SECONDS

from lgdec.cli.tool import main

SIZE = 3
POINTS = list(product(range(-1, 3), repeat=SIZE))
DECLARATION = f"array[1..{SIZE}] of var -1..2: x;\n"
DECIMALS = ["0.1", "0.2", "0.3", "0.7", "1.5", "0.25", "-0.1", "-1.1", "2.0", "19.99"]
COMPARISONS = {
    "<=": lambda a, b: a <= b,
    "<": lambda a, b: a < b,
    ">=": lambda a, b: a >= b,
    "=": lambda a, b: a == b,
    "!=": lambda a, b: a != b,
}
# $MINIZINC may name a second driver, such as a newer one.
DRIVERS = list(dict.fromkeys(filter(None, [shutil.which("minizinc"), os.environ.get("MINIZINC")])))


def has_assume(driver):
    version = subprocess.run([driver, "--version"], capture_output=True, text=True).stdout
    return tuple(map(int, version.split("version ")[1].split(".")[:2])) >= (2, 10)


def driver_with_assume():
    return next(filter(has_assume, DRIVERS), None) or pytest.skip(
        "needs MiniZinc 2.10, on PATH or as $MINIZINC"
    )


def run_model(folder, text, *flags, driver=DRIVERS[0]):
    (folder / "model.mzn").write_text(text, encoding="utf-8")
    command = [driver, "--solver", "lgdec", *map(str, flags), folder / "model.mzn"]
    return subprocess.run(command, capture_output=True, text=True, timeout=HANG_SECONDS)


def solve(text, **options):
    instance = minizinc.Instance(minizinc.Solver.lookup("lgdec", refresh=True))
    instance.add_string(text)
    return instance.solve(time_limit=timedelta(seconds=HANG_SECONDS), **options)


def run_explain(*arguments):
    return CliRunner().invoke(main, ["explain", *map(str, arguments)], catch_exceptions=False)


def explain(folder, text, driver, monkeypatch, *arguments):
    monkeypatch.setenv("PATH", os.path.dirname(driver), prepend=os.pathsep)
    (folder / "model.mzn").write_text(text, encoding="utf-8")
    result = run_explain(folder / "model.mzn", "--json", *arguments)
    assert result.exit_code == 0, text + result.output
    return json.loads(result.stdout)


def integer_sum(rng):
    weights = [rng.randint(-2, 2) for _ in range(SIZE)]
    text = " + ".join(f"({weight}) * x[{i + 1}]" for i, weight in enumerate(weights))
    return f"({text})", lambda x: sum(w * v for w, v in zip(weights, x, strict=True))


def float_term(rng, depth=2):
    """The text, and the function of x that it stands for."""
    kind = rng.choice(
        ["sum", "sum", "lookup"] + ["add", "abs", "min", "max", "third", "if", "pick"] * bool(depth)
    )
    i, j = rng.sample(range(SIZE), 2)
    if kind == "sum":
        a, b = rng.choices(DECIMALS, k=2)
        return f"({a} * x[{i + 1}] + ({b}) * x[{j + 1}])", lambda x: Fraction(a) * x[i] + Fraction(b) * x[j]
    if kind == "lookup":
        table = rng.sample(DECIMALS, 4)
        return f"[{', '.join(table)}][x[{i + 1}] + 2]", lambda x: Fraction(table[x[i] + 1])
    (a, f), (b, g) = float_term(rng, depth - 1), float_term(rng, depth - 1)
    return {
        "add": (f"({a} - {b})", lambda x: f(x) - g(x)),
        "abs": (f"abs({a})", lambda x: abs(f(x))),
        "min": (f"min({a}, {b})", lambda x: min(f(x), g(x))),
        "max": (f"max([{a}, {b}, 0.3])", lambda x: max(f(x), g(x), Fraction("0.3"))),
        "third": (f"({a} / 3.0)", lambda x: f(x) / 3),
        "if": (f"(if x[{i + 1}] > 0 then {a} else {b} endif)", lambda x: f(x) if x[i] > 0 else g(x)),
        "pick": (
            f"[{a}, {b}, 0.7, {a}][x[{i + 1}] + 2]",
            lambda x: [f(x), g(x), Fraction("0.7"), f(x)][x[i] + 1],
        ),
    }[kind]


def comparison(rng, term=integer_sum):
    """Against a value that the term takes between its ends, so that the boundary case occurs."""
    text, f = term(rng)
    values = sorted(set(map(f, POINTS)))
    value = rng.choice(values[1:-1] or values)
    if term is not integer_sum and len(values) < 3:
        return comparison(rng, term)
    sign = rng.choice(list(COMPARISONS))
    bound = value if term is integer_sum else f"{value.numerator}.0 / {value.denominator}.0"
    return f"({text} {sign} {bound})", lambda x: COMPARISONS[sign](f(x), value)


def condition(rng, term=integer_sum):
    (a, f), (b, g) = comparison(rng, term), comparison(rng)
    return (a, f) if rng.random() < 0.6 else (f"({a} \\/ {b})", lambda x: f(x) or g(x))


def feasible(conditions):
    return [x for x in POINTS if all(holds(x) for _, holds in conditions)]


def as_constraints(conditions):
    return "".join(f"constraint {text};\n" for text, _ in conditions)
