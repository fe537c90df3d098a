"""The solver library keeps each constraint's meaning, whatever the solver does with the result.

A model is flattened with the library, and the result is enumerated with the checker's plain definitions.
Gecode, with the standard library, says what the solutions should be. That also vouches for the definitions.
"""

import json
import re
import shutil

import pytest
from tests.flatzinc.flattening import LIBRARY, flatten, run, solutions_of
from tests.flatzinc.formulas import random_model

from lgdec.errors import InputError
from lgdec.flatzinc.signatures import SIGNATURES

HEAD = 'include "globals.mzn"; array[1..4] of var 0..3: x;\n'
TAIL = "solve satisfy; output [show(x)];\n"
THREE = "[x[1], x[2], x[3]]"
AUTOMATON = "[| 1, 2 | 0, 1 |], 1, {1}"
SHIFTED_AUTOMATON = "2..3, array2d(1..2, 2..3, [1, 2, 0, 1]), 1, {1}"
# Two levels below the root, with values that x cannot take.
DIAGRAM = "5, [1, 2, 2, 3, 3], 7, [1, 1, 2, 2, 3, 4, 5], [{0, 3}, {1}, {0}, 2..9, {1, 3}, {-1, 2}, 0..3]"
HEADS = "[2, 3, 4, 5, 4, 0, 0]"
WEIGHTED = "2, 2, [| 1, 2 | 0, 1 |], 1, 1..2, [| 0, 2 | 7, -1 |]"
SELECTED = "[x[1] > 0, x[2] > 0, x[3] > 0], [x[1] > 1, x[2] > 1, x[3] > 1]"
GRAPH, ROOTED = f"[1, 2, 3], [2, 3, 1], {SELECTED}", f"[1, 2, 3], [2, 3, 1], x[4], {SELECTED}"

# A constraint on x, and a constraint that its flattening holds.
NATIVE = [
    ("all_different(x)", "fzn_all_different_int"),
    ("table(x, [| 0, 1, 2, 3 | 1, 1, 0, 9 | 3, 1, 0, 0 |])", "lgdec_table_int"),
    ("table([x[1] > 1, x[2] = 0], [| true, false | false, true |])", "lgdec_table_bool"),
    (f"regular(x, 2, 2, {AUTOMATON})", "lgdec_regular"),
    (f"regular(x, 2, {SHIFTED_AUTOMATON})", "lgdec_regular"),
    (f"cost_regular({THREE}, {WEIGHTED}, x[4])", "lgdec_regular"),
    (f"mdd({THREE}, {DIAGRAM}, {HEADS})", "lgdec_regular"),
    (f"cost_mdd({THREE}, {DIAGRAM}, [0, 1, 2, 0, -1, 1, 1], {HEADS}, x[4])", "lgdec_regular"),
    (f"global_cardinality({THREE}, [1, 2], [x[4], 1])", "lgdec_global_cardinality"),
    (f"global_cardinality({THREE}, [1, 1], [x[4], x[4]])", "lgdec_global_cardinality"),
    (f"global_cardinality_closed({THREE}, [1, 3], [x[4], 1])", "lgdec_global_cardinality"),
    ("global_cardinality(x, [1, 2], [-1, 2], [1, 9])", "lgdec_global_cardinality_low_up"),
    ("global_cardinality_closed(x, [0, 2, 2], [1, 0, 1], [2, 3, 3])", "lgdec_global_cardinality_low_up"),
    (f"cumulative({THREE}, [2, x[4], 1], [1, 1, 2], 2)", "lgdec_cumulative"),
    (f"disjunctive({THREE}, [2, x[4], 0])", "lgdec_disjunctive"),
    (f"disjunctive_strict({THREE}, [2, x[4], 0])", "lgdec_disjunctive_strict"),
    ("circuit(array1d(0..3, x))", "lgdec_circuit"),
    (f"subcircuit({THREE})", "lgdec_subcircuit"),
    ("inverse(array1d(0..1, [x[1], x[2]]), array1d(2..3, [x[3], x[4]]))", "lgdec_inverse"),
    ("diffn([x[1], x[2]], [x[3], 1], [x[4], 2], [2, 2])", "lgdec_diffn"),
    ("diffn_nonstrict([x[1], x[2]], [x[3], 1], [x[4], 2], [2, 2])", "lgdec_diffn_nonstrict"),
    ("value_precede(2, 1, x)", "lgdec_value_precede_chain"),
    ("value_precede_chain([3, 0, 2], x)", "lgdec_value_precede_chain"),
    ("seq_precede_chain([x[1], x[2] * 2, x[3] - 1])", "lgdec_value_precede_chain"),
    ("lex_less([x[1], x[2]], [x[3], x[4]])", "lgdec_lex_less"),
    ("lex_less([x[1], x[2]], [x[3], x[4], 0])", "lgdec_lex_less"),
    ("lex_lesseq([x[1], x[2], 0], [x[3], x[4]])", "lgdec_lex_lesseq"),
    ("lex_greater([x[1] > 0, x[2] > 1], [x[3] = 2, x[4] > 1])", "lgdec_lex_less"),
    ("lex_greatereq([x[1] > 0, x[2] > 1], [x[3] = 2, x[4] > 1])", "lgdec_lex_lesseq"),
    (f"connected({GRAPH})", "lgdec_connected"),
    (f"dag({GRAPH})", "lgdec_acyclic"),
    (f"reachable({ROOTED})", "lgdec_connected"),
    (f"dreachable(3, 3, {ROOTED})", "lgdec_reachable"),
    (f"dtree({ROOTED})", "lgdec_reachable"),
    (f"tree({ROOTED})", "lgdec_reachable"),
    (f"tree(3, 3, {ROOTED.replace('x[1] > 0', 'true')})", "lgdec_reachable"),
    ("max(x) = min(x) + 1", "array_int_maximum"),
    ("x[1] in {1, 3} \\/ x[2] = 0", "set_in_reif"),
    ("(x[1] - 2) div (x[2] - 1) = (x[3] - 2) mod (x[4] - 1)", "int_mod"),
]

# Constraints that go through other constraints, or through none.
REWRITTEN = [
    "value_precede(1, 1, x)",
    "x[4] = 0 <-> lex_less([x[1], x[2]], [x[3], 1])",
    "x[4] = 0 \\/ lex_lesseq([x[1] > 1, x[2] > 1], [x[3] > 0, false])",
    "xorall([x[1] = x[2], x[2] < x[3], x[3] in {0, 2}]) \\/ x[4] = 0",
    "let { var set of 0..3: s } in card(s) = 2 /\\ forall(v in x)(v in s)",
    "x[4] = 0 <-> all_different([x[1], x[2], x[3]])",
    "x[4] = 0 <-> table([x[1], x[2]], [| 0, 1 | 2, 2 |])",
    f"x[4] = 0 <-> global_cardinality({THREE}, [1, 2], [1, 1])",
    f"x[4] = 0 <-> global_cardinality_closed({THREE}, [1, 2], [1, 2])",
    f"x[4] = 0 <-> global_cardinality({THREE}, [1, 2], [0, 1], [1, 2])",
    f"x[4] = 0 <-> global_cardinality_closed({THREE}, [1, 2], [0, 1], [1, 2])",
    f"x[4] = 0 <-> cumulative({THREE}, [2, 2, 1], [1, 1, 2], 2)",
    f"x[4] = 0 <-> disjunctive({THREE}, [2, 1, 0])",
    f"x[4] = 0 <-> disjunctive_strict({THREE}, [2, 1, 0])",
    "x[4] = 0 <-> inverse([x[1], x[2]], [x[3], 1])",
    "x[4] = 0 <-> diffn([x[1], x[2]], [x[3], 1], [1, 2], [2, 2])",
    "x[4] = 0 \\/ all_different([x[1], x[2], x[3]])",
]

# Where some version of the standard library aborts or is wrong: the constraint, and its meaning.
SPELLED_OUT = [
    (
        f"x[4] = 0 <-> regular([x[1], x[2]], 2, 2, {AUTOMATON})",
        "x[4] = 0 <-> (x[1] = x[2] /\\ x[1] in 1..2)",
    ),
    (
        f"x[4] = 0 <-> regular([x[1], x[2]], 2, {SHIFTED_AUTOMATON})",
        "x[4] = 0 <-> (x[1] = x[2] /\\ x[1] in 2..3)",
    ),
    ("value_precede_chain([1, 2, 1], x)", "forall(v in x)(v in {0, 3})"),
    (
        "let { array[1..0] of var int: e = [] } in x[1] = 0 /\\ circuit(e) /\\ subcircuit(e) "
        f"/\\ inverse(e, e) /\\ regular(e, 2, 2, {AUTOMATON})",
        "x[1] = 0",
    ),
]


def standard_solutions(folder, model):
    (folder / "solve.mzn").write_text(model)
    lines = run("minizinc", "--solver", "gecode", "-G", "std", "-a", folder / "solve.mzn").splitlines()
    assert lines[-1] == "=========="
    return {tuple(json.loads(line)) for line in lines if line.startswith("[")}


def check_meaning(folder, constraint, meaning):
    problem = flatten(folder, f"{HEAD}constraint {constraint};\n{TAIL}")
    found = solutions_of(problem, "x")
    assert found == standard_solutions(folder, f"{HEAD}constraint {meaning};\n{TAIL}")
    assert 0 < len(found) < 4**4
    return {each.name for each in problem.constraints}


@pytest.mark.parametrize(("constraint", "native"), NATIVE)
def test_native_constraints_keep_their_meaning(tmp_path, constraint, native):
    assert native in check_meaning(tmp_path, constraint, constraint)


@pytest.mark.parametrize(("constraint", "meaning"), [(each, each) for each in REWRITTEN] + SPELLED_OUT)
def test_rewritten_constraints_keep_their_meaning(tmp_path, constraint, meaning):
    check_meaning(tmp_path, constraint, meaning)


@pytest.mark.parametrize("constraint", [each for each, _ in NATIVE if "mdd" in each or "cost_" in each])
def test_large_weighted_automata_keep_their_meaning_as_tables(tmp_path, constraint):
    library = shutil.copytree(LIBRARY, tmp_path / "library")
    weighted = library / "lgdec_weighted.mzn"
    weighted.write_text(weighted.read_text().replace("<= 500000", "<= 0"))
    model = f"{HEAD}constraint {constraint};\n{TAIL}"
    problem = flatten(tmp_path, model, library=library)
    assert "lgdec_table_int" in {each.name for each in problem.constraints}
    assert solutions_of(problem, "x") == standard_solutions(tmp_path, model)


@pytest.mark.parametrize("first", [0, 80, 160])
def test_formulas_that_share_their_pieces_keep_their_meaning(tmp_path, first):
    models = [random_model(seed) for seed in range(first, first + 80)]
    problem = flatten(tmp_path, "".join(items for _, items, _ in models) + "solve satisfy;")
    for name, items, solutions in models:
        assert solutions_of(problem, name) == solutions, items


@pytest.mark.parametrize("test", ["x[1] < 1", "x[1] in {0, 2}", "x[1] + x[2] = 2"])
def test_an_expression_under_a_negated_sum_is_fully_reified(tmp_path, test):
    """MiniZinc 2.6 would half-reify it if it could, and the constraint would then forbid nothing."""
    either = f"({test} \\/ {test})"
    check_meaning(tmp_path, f"not (bool2int({either}) + bool2int({either}) >= 2)", f"not ({test})")


def test_a_model_can_ask_for_half_reification(tmp_path):
    constraint = "x[1] + x[2] < x[3] \\/ (x[4] != 1 /\\ x[1] <= x[2])"
    assert not any(name.endswith("_imp") for name in check_meaning(tmp_path, constraint, constraint))
    asking = f'{constraint}; include "lgdec_half_reification.mzn"'
    assert "int_lin_le_imp" in check_meaning(tmp_path, asking, constraint)


def test_half_reified_predicates_name_their_parameters_as_the_standard_reified_ones_do():
    """MiniZinc 2.10 warns of any other names."""
    text = (LIBRARY / "lgdec_half_reification.mzn").read_text()
    declared = re.findall(r"predicate \w+_imp\(([^()]*)\);", text)
    names = {" ".join(re.findall(r": (\w+)", parameters)) for parameters in declared}
    assert names == {"x y b", "as xs y b", "xs ys b", "xs b"}


def test_the_parser_knows_each_constraint_that_the_library_declares():
    text = "".join(path.read_text() for path in LIBRARY.glob("*.mzn"))
    declared = dict(re.findall(r"predicate (\w+)\(([^()]*)\);", text))
    assert {name for name in SIGNATURES if name.startswith("lgdec_")} <= set(declared)
    for name, parameters in declared.items():
        if "float" not in name:
            assert parameters.count(":") == len(SIGNATURES[name].split()), name


def test_a_free_float_reaches_the_solver_and_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a float variable that the integer variables do not fix"):
        flatten(tmp_path, "array[1..3] of var 0.0..1.0: f; constraint max(f) >= 0.5; solve satisfy;")


SPLIT = """
include "lgdec.mzn";
array[1..3] of var 0..3: x;
solve :: int_search(x, input_order, indomain_min)
  :: lgdec_split([lgdec_part(x[1]), lgdec_part(x[2] + x[3], x[2..3], [lgdec_part(x[2], [x[2]])])])
  maximize sum(x);
"""


@pytest.mark.parametrize("place", ["beside the model", "on the include path"])
def test_the_library_wins_over_the_portable_file_which_other_solvers_get(tmp_path, place):
    flags = ["-I", LIBRARY / "portable"] if place == "on the include path" else []
    if not flags:
        shutil.copy(LIBRARY / "portable" / "lgdec.mzn", tmp_path)

    annotations = {each.name: each for each in flatten(tmp_path, SPLIT, *flags).annotations}
    first, second = annotations["lgdec_split"].args[0]
    assert (len(first.args), len(second.args), len(second.args[2][0].args)) == (1, 3, 2)

    other = flatten(tmp_path, SPLIT, *flags, library=None)
    assert [each.name for each in other.annotations] == ["int_search"]
