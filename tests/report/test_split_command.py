"""`lgdec split`, as a user runs it. The figures are ones that can be worked out by hand."""

import json

import pytest
from click.testing import CliRunner
from tests.library.catalogue import ROOT, SMALL, solve

from lgdec.cli.tool import main

# In a column, a + 2b <= 9 leaves a + b at most 7, where propagation gives 5 + 4.
COLUMNS = """include "lgdec.mzn";
enum Row = {Top, Bottom};
array[Row, 0..2] of var 0..5: x;
constraint forall(j in 0..2)(x[Top, j] + 2 * x[Bottom, j] <= 9);
function var int: column(int: j) = sum(x[.., j]);
"""
BY_COLUMN = "lgdec_split([lgdec_part(column(j), x[.., j]) | j in 0..2])"


def run(*arguments):
    result = CliRunner().invoke(main, ["split", *map(str, arguments)], catch_exceptions=False)
    return result.exit_code, result.output


def report_on(*arguments):
    code, output = run(*arguments, "--json", "-t", "60")
    assert code == 0, output
    return json.loads(output)


@pytest.fixture
def model(tmp_path):
    def write(text, start=COLUMNS):
        (tmp_path / "model.mzn").write_text(start + text, encoding="utf-8")
        return tmp_path / "model.mzn"

    return write


def figures(part):
    return part["bounds"]["propagation"], part["bounds"]["search"], part["value"]


def advice_of(report):
    return " ".join(report["advice"])


def test_text_speaks_in_the_models_names_without_a_registered_solver(model, monkeypatch):
    monkeypatch.delenv("MZN_SOLVER_PATH")
    code, output = run(model(f"solve :: {BY_COLUMN} maximize sum(x);"))
    rows = [line.split() for line in output.splitlines()]
    assert code == 0
    assert ["1", "2:", "x[..,0]", "none"] in rows
    assert ["objective", "27", "21", "-", "21"] in rows
    assert "Gap closed: 100%" in output and "proves the optimum" in output


def test_names_survive_definitions_enums_and_output_only(model):
    text = """array[Row] of var bool: is_high = [x[r, 0] > 2 | r in Row];
    var 0..1: 'extra one' :: add_to_output;
    int: shown :: output_only = fix(x[Top, 0]);
    solve :: lgdec_split([lgdec_part(sum(x), array1d(x) ++ [is_high[Bottom], 'extra one'])])
      maximize sum(x);"""
    (part,) = report_on(model(text))["split"]["parts"]
    assert part["local"]["summary"] == ["x[..,..]", "is_high[Bottom]", "extra one"]
    assert part["local"]["names"][:2] == ["x[Top,0]", "x[Top,1]"]


@pytest.mark.parametrize(
    ("term", "goal", "expected", "rest", "optimum"),
    [
        ("column(j) + j", "maximize sum(x) + 3", [(9, 7, 7), (10, 8, 8), (11, 9, 9)], 0, 24),
        ("10 - column(j)", "minimize 100 - sum(x)", [(1, 3, 3)] * 3, 70, 79),
        ("column(j) + 1", "maximize 5 * total", [(50, 40, 40)] * 3, -15, 105),
        ("2 * column(j)", "minimize -2 * total", [(-18, -14, -14)] * 3, 0, -42),
        ("column(j) + j", "maximize min(j in 0..2)(column(j) + j)", [(9, 7), (10, 8), (11, 9)], None, 7),
        ("j - column(j)", "minimize max(j in 0..2)(j - column(j))", [(-9, -7), (-8, -6), (-7, -5)], None, -5),
    ],
)
def test_figures_are_in_the_objectives_sign_and_keep_constants(model, term, goal, expected, rest, optimum):
    split = f"lgdec_split([lgdec_part({term}, x[.., j]) | j in 0..2])"
    report = report_on(model(f"var int: total = sum(x); solve :: {split} {goal};"))
    assert [figures(part)[: len(expected[0])] for part in report["split"]["parts"]] == expected
    assert report["split"]["rest_bounds"]["search"] == report["split"]["rest_value"] == rest
    assert report["best"] == report["bounds"]["search"] == optimum
    assert report["warnings"] == []


def test_nested_parts_keep_their_own_constants(model):
    inner = "[lgdec_part(column(j) + 1, x[.., j]) | j in 0..1]"
    parts = f"lgdec_part(column(0) + column(1) + 5, array1d(x[.., 0..1]), {inner}), lgdec_part(column(2))"
    path = model(f"solve :: lgdec_split([{parts}]) maximize sum(x) + 5;")
    pair, last = report_on(path)["split"]["parts"]
    assert (figures(pair), figures(last)) == ((23, 19, 19), (9, 7, 7))
    assert [(part["name"], figures(part)) for part in pair["split"]["parts"]] == [
        ("1.1", (10, 8, 8)),
        ("1.2", (10, 8, 8)),
    ]
    assert pair["split"]["rest_value"] == 3
    assert ["1.rest", "3", "3", "-", "3"] in [line.split() for line in run(path)[1].splitlines()]


@pytest.mark.parametrize("instance", {each.problem: each for each in SMALL}.values(), ids=str)
def test_the_columns_of_a_library_model_add_up(instance):
    report = report_on(instance.model, instance.data)
    parts, sign = report["split"]["parts"], 1 if report["goal"] == "minimize" else -1
    assert report["is_optimal"] and report["warnings"] == []
    assert sum(part["value"] for part in parts) + report["split"]["rest_value"] == instance.optimum
    stages = [sign * bound for bound in report["bounds"].values() if bound is not None]
    assert stages == sorted(stages) and stages[-1] <= sign * instance.optimum
    for part in parts:
        assert [sign * figure for figure in figures(part)] == sorted(
            sign * figure for figure in figures(part)
        )
        assert not any("X_INTRODUCED" in name for name in part["local"]["names"])
    plain = solve(instance.model, instance.data, "--decomposition", "off", "--lp", "off")
    assert stages[0] <= sign * report["relaxation"] <= sign * instance.optimum
    assert report["bounds"]["propagation"] == plain.statistics["rootBound"]


def test_multipliers_are_shown_with_the_variables_that_carry_them(tmp_path):
    files = ROOT / "models/concert_hall/concert_hall.mzn", ROOT / "instances/concert_hall/small/24_2.dzn"
    report = report_on(*files, "--plot", tmp_path / "split.svg")
    parts, bounds = report["split"]["parts"], report["bounds"]
    for part in parts:
        elsewhere = {name for other in parts if other is not part for name in other["local"]["names"]}
        assert set(part["shared"]["names"]) == elsewhere.intersection(part["local"]["names"]) != set()
    assert bounds["multipliers"] < bounds["search"]
    assert 0 < report["gap_closed"]["search"] < report["gap_closed"]["multipliers"] <= 1
    total = sum(part["bounds"]["multipliers"] for part in parts)
    assert total == pytest.approx(min(report["split"]["convergence"]), rel=0.02)
    assert f"with multipliers: {bounds['multipliers']}" in (tmp_path / "split.svg").read_text(
        encoding="utf-8"
    )


def test_a_model_without_a_split_gets_the_found_one(model):
    report = report_on(model("solve maximize sum(x);"))
    assert report["origin"] == "found"
    assert report["bounds"]["propagation"] > report["bounds"]["search"] >= report["best"] == 21


def test_advice_names_a_missing_term(model):
    report = report_on(model(f"solve :: {BY_COLUMN.replace('0..2', '1..2')} maximize sum(x);"))
    assert "No part covers x[1,0], x[2,0]" in advice_of(report)
    assert (report["split"]["rest_bounds"]["search"], report["split"]["rest_value"]) == (9, 7)


def test_advice_names_parts_that_are_too_small(model):
    report = report_on(model("solve :: lgdec_split([lgdec_part(each, [each]) | each in x]) maximize sum(x);"))
    assert "Parts 4, 5 and 6 are too small to help" in advice_of(report)
    assert report["gap_closed"]["search"] == 0


KNAPSACK = """include "lgdec.mzn";
array[1..80] of int: size = [1000 + i * i * 7919 mod 997 | i in 1..80];
array[1..80] of var 0..1: taken;
var 0..1: bonus;
constraint sum(i in 1..80)(size[i] * taken[i]) <= sum(size) div 2;
var int: worth = sum(i in 1..80)((size[i] + 100) * taken[i]);
solve :: lgdec_split([lgdec_part(bonus, [bonus]), lgdec_part(worth, taken)]) maximize worth + bonus;
"""


def test_advice_says_when_time_ran_out(model):
    code, output = run(model(KNAPSACK, ""), "-t", "0")
    assert code == 0 and ("may not be optimal" in output or "No solution was found" in output)


def test_advice_names_a_part_that_is_too_large(model, tmp_path):
    code, output = run(model(KNAPSACK, ""), "-t", "0.2", "--plot", tmp_path / "split.png")
    assert code == 0 and "Part 2 is too large to solve" in output and "gave up at" in output
    assert (tmp_path / "split.png").read_bytes().startswith(b"\x89PNG")


def test_the_bounds_need_no_solution(model, tmp_path):
    code, output = run(model(KNAPSACK, ""), "-t", "0", "--plot", tmp_path / "split.png", "--json")
    report = json.loads(output)
    assert code == 0 and report["bounds"]["search"] is not None
    assert (report["best"] is None) == ("No solution was found" in advice_of(report))


def test_data_comes_from_files_and_assignments(model, tmp_path):
    (tmp_path / "data.dzn").write_text("a = 2;")
    path = model(f"int: a; int: b; solve :: {BY_COLUMN} maximize a * sum(x) + b;")
    assert report_on(path, tmp_path / "data.dzn", "-D", "b=100")["best"] == 142


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("solve satisfy;", "no objective to split"),
        ("constraint false; solve maximize sum(x);", "has no solution"),
        (f"constraint sum(x) > 21; solve :: {BY_COLUMN} maximize sum(x);", "has no solution"),
        ("solve maximize column(0) * column(1);", "Found no split"),
        ("solve minimize sum(x);", "needs no split"),
        ("solve maximize 3;", "is a constant"),
        ("solve :: lgdec_split([]) maximize sum(x);", "has no parts"),
        ("int: n; solve maximize n * sum(x);", "n' must be defined"),
        ("var 0.0..1.0: y; solve maximize y;", "float"),
        ("solve maximize sum(y);", "undefined identifier"),
    ],
)
def test_a_model_with_nothing_to_report_gets_a_clear_error(model, text, message):
    code, output = run(model(text))
    assert code == 1 and message in output


def test_wrong_paths_get_clear_errors(model, tmp_path):
    path = model(f"solve :: {BY_COLUMN} maximize sum(x);")
    (tmp_path / "data.dzn").touch()
    for arguments, message in (
        ([tmp_path / "absent.mzn"], "absent.mzn' does not exist"),
        ([path, tmp_path / "absent.dzn"], "absent.dzn' does not exist"),
        ([tmp_path / "data.dzn", path], "Give the model first"),
        ([path, "--plot", tmp_path / "plot"], "such as .png"),
        ([path, "--plot", tmp_path / "absent" / "plot.png"], "No such file or directory"),
    ):
        code, output = run(*arguments)
        assert code != 0 and message in output


def test_names_with_dollars_stay_text_in_the_plot(model, tmp_path):
    text = COLUMNS.replace("Top", "'$5_to_$9'").replace("Bottom", "'$10_to_$20'")
    by_row = "lgdec_split([lgdec_part(sum(x[r, ..]), x[r, ..]) | r in Row])"
    code, output = run(model(f"solve :: {by_row} maximize sum(x);", text), "--plot", tmp_path / "out.svg")
    assert code == 0, output
    assert "$5_to_$9" in (tmp_path / "out.svg").read_text(encoding="utf-8")
