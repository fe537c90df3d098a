"""Through the `minizinc` program and through minizinc-python."""

import json
import subprocess
from datetime import timedelta

import minizinc
import pytest
from minizinc import Status

QUEENS = """
include "all_different.mzn";
array[1..6] of var 1..6: q;
constraint all_different(q);
constraint all_different(i in 1..6)(q[i] + i) /\\ all_different(i in 1..6)(q[i] - i);
solve satisfy;
"""
SPLIT = """
include "lgdec.mzn";
array[1..4] of var 0..3: x;
constraint forall(i in 1..3)(x[i] + x[i + 1] <= 4);
solve :: int_search(x, input_order, indomain_min)
  :: lgdec_split([lgdec_part(x[1] + x[2], x[1..2]), lgdec_part(x[3] + 2 * x[4], x[2..4])])
  maximize x[1] + x[2] + x[3] + 2 * x[4];
"""
UNPROVABLE = """
array[1..14] of var 1..14: seat;
var 1..14: last;
constraint forall(i, j in 1..14 where i < j)(seat[i] != seat[j]) /\\ forall(s in seat)(s <= last);
solve :: int_search(seat, input_order, indomain_min) minimize last;
"""


def solve(text, **options):
    instance = minizinc.Instance(minizinc.Solver.lookup("lgdec", refresh=True))
    instance.add_string(text)
    return instance.solve(**options)


def test_a_solve():
    result = solve(SPLIT, free_search=True, random_seed=3, decomposition="search")
    assert (result.status, result.objective, result["x"][3]) == (Status.OPTIMAL_SOLUTION, 11, 3)


def test_intermediate_solutions():
    result = solve(SPLIT, intermediate_solutions=True, decomposition="off")
    objectives = [solution.objective for solution in result.solution]
    assert len(objectives) > 1 and objectives == sorted(set(objectives)) and objectives[-1] == 11


def test_all_solutions_and_some():
    result = solve(QUEENS, all_solutions=True)
    assert result.status == Status.ALL_SOLUTIONS
    assert sorted(solution.q[0] for solution in result.solution) == [2, 3, 4, 5]
    assert len(solve(QUEENS, nr_solutions=3)) == 3


def test_no_solution():
    assert solve(QUEENS + "constraint q[1] = 1;").status == Status.UNSATISFIABLE


def test_a_time_limit():
    result = solve(UNPROVABLE, time_limit=timedelta(seconds=3))
    assert (result.status, result.objective) == (Status.SATISFIED, 14)


def test_statistics():
    found = solve(SPLIT).statistics
    assert (found["objectiveBound"], found["parts"]) == (11, 2) and found["rootBound"] >= 11
    assert isinstance(found["failures"], int) and isinstance(found["solveTime"], timedelta)
    assert 1 < found["peakMem"] < 1000 and "warnings" not in found


def test_warnings_arrive_as_a_statistic():
    model = "annotation odd; var 1..3: x; solve :: odd maximize x;"
    gap, annotation = solve(model, **{"rel-gap": "5"}).statistics["warnings"].splitlines()
    assert "--rel-gap 5 means 500%" in gap and "ignoring the annotation odd" in annotation
    assert "warnings" not in solve(SPLIT, **{"rel-gap": "5%"}).statistics


def test_an_error():
    with pytest.raises(minizinc.MiniZincError, match="'speed' is a float variable"):
        solve("var 0.0..1.0: speed; solve satisfy;")


def test_set_variables():
    result = solve("var set of 1..4: s; constraint card(s) = 2 /\\ sum(i in s)(i) = 6; solve satisfy;")
    assert result["s"] == {2, 4}


@pytest.mark.parametrize("text", [SPLIT, "var int: x; constraint x >= 3; solve minimize x;", QUEENS])
def test_the_json_stream_is_strict_json(tmp_path, text):
    def refuse(constant):
        raise ValueError(constant)

    (tmp_path / "model.mzn").write_text(text)
    command = ["minizinc", "--solver", "lgdec", "--json-stream", "-s", "-a", str(tmp_path / "model.mzn")]
    stream = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    messages = [json.loads(line, parse_constant=refuse) for line in stream.splitlines() if line]
    assert {"solution", "status", "statistics"} <= {message["type"] for message in messages}
    assert any("failures" in message.get("statistics", {}) for message in messages)


def test_minizinc_reads_back_a_compiled_split(tmp_path):
    (tmp_path / "model.mzn").write_text(SPLIT)
    command = ["minizinc", "--solver", "lgdec"]
    subprocess.run([*command, "-c", tmp_path / "model.mzn"], check=True)
    done = subprocess.run([*command, "-s", tmp_path / "model.fzn"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"%%%mzn-stat: objective=11", "=" * 10} <= set(done.stdout.splitlines())
