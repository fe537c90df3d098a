"""`lgdec explain`, as a user runs it."""

import json

import pytest
from tests.library.catalogue import ROOT
from tests.queries.models import DRIVERS, explain, run_explain

from lgdec.generators import generate

START = """include "all_different.mzn"; include "circuit.mzn"; include "all_equal.mzn";
enum P = {Ann, Bob, Cy}; array[P] of var 1..3: x; array[1..3] of var 1..3: y; var 0..9: z;
"""
PLANTED = """
constraint :: "contract" supplier[17] = 5;
constraint :: "flooded" not rented[5];
"""


def summary(found):
    assert found["status"] == "unsatisfiable" and found["is_minimal"]
    return [(each["line"] - 2, each["name"], each["indices"]) for each in found["conflict"]]


CASES = {
    "names and indices": (
        """constraint :: "cap" x[Bob] < 2;
        constraint forall(p in P, k in 1..2 where p != Cy)(y[k] < 9 /\\
          (x[p] >= k) :: "\\(p); \\"\\(k)\\"");""",
        [(1, "cap", {}), (3, 'Bob; "2"', {"p": "Bob", "k": "2"})],
    ),
    "an equality that flattening would merge": (
        "constraint x[Ann] = z;\nconstraint z = 2;\nconstraint y[1] = 1;\nconstraint x[Ann] != 2;",
        [(1, None, {}), (2, None, {}), (4, None, {})],
    ),
    "a subexpression that flattening would share": (
        "constraint z < y[1];\nconstraint z < y[1] -> z = 7;",
        [(1, None, {}), (2, None, {})],
    ),
    "globals": (
        "constraint forall(k in 1..3)(all_different([x[Ann] + k, y[k] + k]));\n"
        "constraint all_different(x);\nconstraint all_equal([x[Ann], y[2]]);",
        [(1, None, {"k": "2"}), (3, None, {})],
    ),
    "a global that cannot be reified, in a predicate": (
        "predicate tour(array[int] of var int: s) = circuit(s);\nconstraint tour(y);\nconstraint y[2] = 2;",
        [(2, None, {}), (3, None, {})],
    ),
    "a global that flattening refutes": ("constraint z > 1;\nconstraint circuit([1, 2]);", [(2, None, {})]),
    "let, if and a comprehension": (
        "constraint let { int: n = 2 } in if n > 1 then forall([z > i | i in 1..n]) else false endif;\n"
        "constraint redundant_constraint(true -> forall(j in {2})(z <= j));",
        [(1, None, {"i": "2"}), (2, None, {"j": "2"})],
    ),
    "a loop over variables": (
        "constraint forall(v in y)(v > 1);\nconstraint y[2] = 1;",
        [(1, None, {"v": "y[2]"}), (2, None, {})],
    ),
    "an index out of range": ("constraint forall(k in 1..3)(y[k] <= y[k + 1]);", [(1, None, {"k": "3"})]),
    "comments": (
        "% constraint false;\nconstraint /* ; ( */ z > 3 % ;\n ∧ z < 2;",
        [(2, None, {}), (3, None, {})],
    ),
    "a float that a constraint defines": (
        "var float: cost; constraint cost = 0.5 * z;\nconstraint cost > 4.0;\nconstraint z < 9;",
        [(2, None, {}), (3, None, {})],
    ),
    "declarations alone": (
        "var 0..1: low = y[1] * y[2];\nvar int: free = z + 1;\nvar 5..6: high = y[1] + y[2];",
        [(1, "low", {}), (3, "high", {})],
    ),
}


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("case", CASES)
def test_a_conflict(tmp_path, monkeypatch, driver, case):
    text, expected = CASES[case]
    assert summary(explain(tmp_path, f"{START}{text}\nsolve maximize z;", driver, monkeypatch)) == expected


def test_three_constraints_among_a_thousand_in_a_library_model(tmp_path):
    model = (ROOT / "models/facility_location/facility_location.mzn").as_posix()
    (tmp_path / "planted.mzn").write_text(f'include "{model}";{PLANTED}')
    (tmp_path / "data.dzn").write_text(generate("facility_location", 35, 1))
    found = json.loads(run_explain(tmp_path / "planted.mzn", tmp_path / "data.dzn", "--json").stdout)
    assert found["is_minimal"] and found["constraint_count"] > 1000
    assert sorted((each["text"][:13], each["name"], each["indices"]) for each in found["conflict"]) == [
        ("not rented[5]", "flooded", {}),
        ("supplier[17] ", "contract", {}),
        ("supplier[s] =", None, {"s": "17", "w": "5"}),
    ]


def test_the_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.mzn").write_text("\nconstraint forall(k in 1..n)(z > k);")
    (tmp_path / "m.mzn").write_text('include "rules.mzn"; int: n; var 0..9: z;\nconstraint :: "cap" z <= 3;')
    assert run_explain("m.mzn", "-D", "n=3").stdout.splitlines()[2:6] == [
        'm.mzn:2  "cap"',
        "    z <= 3",
        "rules.mzn:2  k = 3",
        "    z > k",
    ]
    assert run_explain("m.mzn", "-D", "n=2").stdout.startswith("The model has a solution")


def test_out_of_time_it_prints_the_smallest_set_so_far(tmp_path):
    # No search shows in time that the pigeons alone conflict, or that they do not.
    (tmp_path / "m.mzn").write_text("""array[1..14] of var 1..13: p; var bool: b;
        constraint let { var bool: c = b } in
          c /\\ forall(i, j in 1..14 where i < j)(p[i] * p[i] != p[j] * p[j]) /\\
          sum(i in 1..14)(i * p[i]) != 106;
        constraint not b;""")
    result = run_explain(tmp_path / "m.mzn", "-t", "4s")
    assert (
        result.exit_code == 0
        and "These 2 constraints" in result.stdout
        and "may not be minimal" in result.stdout
    )
    result = run_explain(tmp_path / "m.mzn", "-t", "1ms")
    assert result.exit_code == 1 and result.stdout.startswith("Out of time")


@pytest.mark.parametrize(
    "text", ["constraint z > ;", "constraint forall(i in 1..2)(w > i);", 'constraint "(;']
)
def test_a_mistake_in_the_model_is_minizincs_own_message(tmp_path, text):
    (tmp_path / "m.mzn").write_text(f"var 0..9: z;\n{text}")
    result = run_explain(tmp_path / "m.mzn")
    assert result.exit_code == 1 and "m.mzn:2" in result.stderr and "lgdec_" not in result.stderr
