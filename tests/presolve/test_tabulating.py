"""A product of functions of one variable becomes a lookup, with the same solutions."""

from random import Random

from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver

TESTS = {"eq": int.__eq__, "ne": int.__ne__, "le": int.__le__}


def chains(random):
    """Views, lookups and comparisons on x, and two products. Returns FlatZinc, names and solutions."""
    low = random.randint(-2, 3)
    lines, rules, names = [f"var {low}..{low + 5}: x :: output_var;"], [], ["x"]
    rows = [{"x": value} for value in range(low, low + 6)]
    for step, kind in enumerate(
        [*random.choices(["view", "lookup", "lookup", "test"], k=4), "times", "times"]
    ):
        name, source, other = f"v{step}", *random.choices(names, k=2)
        a, b = random.choice([-2, -1, 1, 1, 2]), random.randint(-1, 3)
        entries, test = [random.randint(-1, 6) for _ in range(7)], random.choice(list(TESTS))
        if kind == "view":
            rules.append(f"int_lin_eq([{a}, -1], [{source}, {name}], {-b})")
            values = [a * row[source] + b for row in rows]
        elif kind == "lookup":
            rules.append(f"array_int_element({source}, {entries}, {name})")
            values = [entries[row[source] - 1] if 1 <= row[source] <= 7 else None for row in rows]
        elif kind == "test":
            lines.append(f"var bool: b{step};")
            rules += [f"int_{test}_reif({source}, {b}, b{step})", f"bool2int(b{step}, {name})"]
            values = [int(TESTS[test](row[source], b)) for row in rows]
        else:
            rules.append(f"int_times({source}, {other}, {name})")
            values = [row[source] * row[other] for row in rows]
        rows = [
            row | {name: v} for row, v in zip(rows, values, strict=True) if v is not None and abs(v) <= 25
        ]
        lines.append(f"var -25..25: {name} :: output_var;")
        names.append(name)
    return "\n".join([*lines, *(f"constraint {rule};" for rule in rules), "solve satisfy;"]), names, rows


def test_tabulated_products_keep_their_solutions():
    tabulated = 0
    for seed in range(600):
        text, names, rows = chains(Random(seed))
        problem = parse_text(text.encode(), "a.fzn", lambda: None)
        solver = Solver(problem, Settings(all_solutions=True, check=True))
        places = {x.name: x.index for x in problem.variables}
        found = [{name: values[places[name]] for name in names} for values in solver.solutions()]
        assert sorted(found, key=lambda row: row["x"]) == rows, text
        if rows:
            lookups = [each for each in solver.model.globals if each.name == "array_int_element"]
            tabulated += any("int_times" in text.splitlines()[each.line - 1] for each in lookups)
    assert tabulated > 50
