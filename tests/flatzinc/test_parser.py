import random

import pytest

from lgdec.errors import InputError, Interrupted
from lgdec.flatzinc.expressions import MAX_NESTING
from lgdec.flatzinc.parser import parse_file, parse_text
from lgdec.model.intset import INFINITY, UNBOUNDED, interval, of_values

MODEL = """% café
predicate p(array [int,int] of int: t, var {1,2}: x);
int: n = 0x1F;
array [1..2] of int: cs = [-2,0o17];
var 1..5: x :: output_var :: mzn_path("a;\\"%é");
var {9,1,3}: y :: var_is_introduced :: is_defined_var;
var bool: b; /* two
lines */
array [1..3] of var int: xs :: output_array([0..0,2..4]) = [x,y,7];
constraint int_lin_le(cs,[x,xs[2]],n) :: domain :: defines_var(y);
constraint bool_eq(b,true);
solve :: seq_search([int_search(xs,first_fail,indomain_min,complete)]) :: note("é\\n",1e-07) maximize y;
"""


def parse(text):
    return parse_text(text if isinstance(text, bytes) else text.encode(), "m.fzn", lambda: None)


def items(text):
    return parse(text + "\nsolve satisfy;")


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse(text)
    return str(caught.value)


def summary(problem):
    return repr(
        (
            [(each.name, each.domain) for each in problem.variables],
            [(each, each.line) for each in problem.constraints],
            problem.annotations,
        )
    )


def test_a_whole_model():
    problem = parse(MODEL)
    x, y, b = problem.variables
    assert [(each.index, each.name, each.is_bool, each.is_introduced) for each in (x, y, b)] == [
        (0, "x", False, False),
        (1, "y", False, True),
        (2, "b", True, False),
    ]
    assert (x.domain, y.domain, b.domain) == (interval(1, 5), of_values([1, 3, 9]), interval(0, 1))
    linear, equal = problem.constraints
    assert (linear.name, linear.args, linear.line) == ("int_lin_le", ([-2, 15], [x, y], 31), 10)
    assert (linear.defines, linear.wants_domain) == (y, True)
    assert (equal.defines, equal.wants_domain) == (None, False)
    assert equal.args[1] is True
    assert [(each.name, each.items, each.shape) for each in problem.outputs] == [
        ("x", [x], None),
        ("xs", [x, y, 7], [(0, 0), (2, 4)]),
    ]
    assert problem.arrays == {"xs": [x, y, 7]}
    assert (problem.goal, problem.objective) == ("maximize", y)
    search, note = problem.annotations
    variables, *choices = search.args[0][0].args
    assert variables == [x, y, 7]
    assert [each.name for each in choices] == ["first_fail", "indomain_min", "complete"]
    assert note.args == ("é\n", 1e-07)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "latin-1"]
)
def test_encodings_and_line_ends_change_nothing(encoding, line_end):
    assert summary(parse(MODEL.replace("\n", line_end).encode(encoding))) == summary(parse(MODEL))


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("{}", ()),
        ("1..0", ()),
        ("infinity..infinity", ()),
        ("4..infinity", ((4, INFINITY),)),
        ("-infinity..-1 union {0,5} union 4..+infinity", ((-INFINITY, 0), (4, INFINITY))),
        ("{3,2,2,-7}", ((-7, -7), (2, 3))),
        ("-9223372036854775808..9223372036854775807", ((-(2**63), 2**63 - 1),)),
    ],
)
def test_sets(text, ranges):
    assert items(f"constraint set_in(1,{text});").constraints[0].args[1].ranges == ranges


def test_an_array_in_an_annotation_loses_its_index_sets():
    problem = parse("solve :: a(array1d(0..1,[4,5]),[array2d(1..1,2..3,[b,c])]) satisfy;")
    numbers, (names,) = problem.annotations[0].args
    assert (numbers, [each.name for each in names]) == ([4, 5], ["b", "c"])


def test_a_stray_test_item_is_skipped():
    stray = "test p(int: x,bool: b) = let {int: y = x - 1; } in b <-> a[y];\n"
    assert items(stray + "constraint int_le(1,2);").constraints[0].line == 2


def test_integers_are_exact_or_refused():
    rng = random.Random(1)
    for _ in range(2000):
        value = rng.choice([-1, 1]) * (2 ** rng.choice([3, 31, 58, 63, 64, 65, 70]) + rng.randint(-20, 20))
        text = f"solve minimize {rng.choice([str, hex, oct])(value)};"
        if -(2**63) <= value < 2**63:
            assert parse(text).objective == value
        else:
            assert "m.fzn:1:16: expected an integer that fits 64 bits" in refusal(text)


def test_equal_domains_and_names_are_shared():
    problem = items(
        "var 1..3: x; var {1,2,3}: y; var int: z; constraint int_le(x,y); constraint int_le(y,z);"
    )
    x, y, z = problem.variables
    assert x.domain is y.domain and z.domain is UNBOUNDED
    assert problem.constraints[0].name is problem.constraints[1].name


def test_many_names_stay_apart():
    names = [f"X_{i}_" for i in range(5000)] + ["'a b'", "größe", "domain"]
    text = "".join(f"var int: {name};" for name in names)
    problem = items(f"{text} constraint fzn_all_different_int([{','.join(names)}]);")
    assert [variable.name for variable in problem.constraints[0].args[0]] == names


def test_an_alias_narrows_its_target():
    problem = items("var 1..5: x; var 3..9: y :: output_var = x; array [1..1] of var {3,5,7}: a = [y];")
    (x,) = problem.variables
    assert x.domain == of_values([3, 5])
    assert (problem.outputs[0].name, problem.outputs[0].items) == ("y", [x])


@pytest.mark.parametrize("declaration", ["var 1..3: x = {};", "array [1..2] of var 1..3: x = [1,{}];"])
def test_a_constant_outside_its_domain_is_a_contradiction(declaration):
    assert items(declaration.format(3)).constraints == []
    (constraint,) = items(declaration.format(4)).constraints
    assert (constraint.name, constraint.args) == ("bool_eq", (False, True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: expected a solve item, found the end of the file"),
        ("var int: x\nsolve satisfy;", "2:1: expected ';', found 'solve'"),
        ("var int: x;\nconstraint int_le(x,", "2:21: expected an expression, found the end of the file"),
        ("constraint int_le(1 2);", "1:21: expected ',' or ')', found '2'"),
        ("constraint int_le(1,y);", "1:21: expected a declared name, found undefined 'y'"),
        ("/* é */ $", "1:9: expected a declaration, a constraint or the solve item, found '$'"),
        ("solve satisfy;\0", "1:15: expected a declaration"),
        ("solve satisfy;\nsolve satisfy;", "2:1: expected one solve item"),
        ("var int: x; var bool: x;", "1:23: expected a new name"),
        ("var int: true;", "1:10: expected a name"),
        ("var float: f; solve satisfy;", "1: 'f' is a float variable that the integer variables do not fix"),
        ("var 0.5..1e3: f; solve satisfy;", "1: 'f' is a float variable"),
        ("var -infinity..1.0: f; solve satisfy;", "1: 'f' is a float variable"),
        ("var {0.5,1.5}: f; solve satisfy;", "1: 'f' is a float variable"),
        ("var 0.5..2: f;", "1:10: expected a float"),
        ("var set of 1..3: s;", "1:18: 's' is a set variable: compile the model with lgdec's"),
        ("var bool: b; var int: x = b;", "1:27: expected a value of type var int for 'x'"),
        ("var int: x; int: n = x;", "1:22: expected a value of type int for 'n'"),
        ("int: n = infinity;", "1:10: expected a value of type int"),
        ("array [1..2] of int: a = [1];", "1:26: expected an array of 2 elements"),
        ("array [0..1] of int: a = [1,2];", "1:8: expected an index set that starts at 1"),
        ("array [1..1] of int: a = [1]; int: n = a[2];", "1:42: expected an index in 1..1"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [1];", "1:26: expected output_array to span"),
        ("var bool: b; solve minimize b;", "1:29: expected an integer or an integer variable"),
        ('var int: x :: a("b);\n', '1:21: expected a closing "'),
        ("var int: x :: a([1);", "1:19: expected ']'"),
        ("/* open", "1:1: expected '*/'"),
        ("var int: x;\n".encode("utf-16") + b"v", "2:1: expected UTF-16-LE text"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, message):
    assert refusal(text).startswith("m.fzn:" + message)


def test_a_file_cut_off_anywhere_is_refused():
    text = MODEL.rstrip().encode()
    for length in range(len(text)):
        assert "expected" in refusal(text[:length])


@pytest.mark.parametrize("item", ["solve :: {} satisfy;", "var int: x :: {}; solve satisfy;"])
def test_nesting_is_limited(item):
    def nested(depth):
        return item.format("f(" * depth + "1" + ")" * depth)

    assert parse(nested(MAX_NESTING)).goal == "satisfy"
    for depth in (MAX_NESTING + 1, 1_000_000):
        assert f"at most {MAX_NESTING} levels of nesting" in refusal(nested(depth))


def test_polling_can_stop_the_work_inside_one_array():
    def stop():
        raise Interrupted

    with pytest.raises(Interrupted):
        parse_text(b"array [1..9000] of int: a = [" + b"1," * 9000, "m.fzn", stop)


def test_files(tmp_path):
    path = tmp_path / "m.fzn"
    for unreadable in (path, tmp_path):
        with pytest.raises(InputError, match="cannot read the file"):
            parse_file(str(unreadable), lambda: None)
    path.write_bytes(MODEL.encode())
    assert summary(parse_file(str(path), lambda: None)) == summary(parse(MODEL))
