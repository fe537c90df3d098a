import pytest

from lgdec.errors import InputError
from lgdec.flatzinc.parser import parse_text
from lgdec.flatzinc.signatures import SIGNATURES

# Each of these values fits the kinds beside it, and no other.
FITS = {
    "1": "i I",
    "x": "I",
    "true": "b B",
    "p": "B",
    "1..1": "s",
    "[1]": "[i] [I]",
    "[x]": "[I]",
    "[true]": "[b] [B]",
    "[p]": "[B]",
    "infinity": "",
    "[-infinity]": "",
    "1.5": "",
    "[[1]]": "",
}


def parse(call, declarations=""):
    text = f"var int: x; var bool: p; {declarations}\nconstraint {call};\nsolve satisfy;"
    return parse_text(text.encode(), "m.fzn", lambda: None)


def test_each_position_takes_its_kind_and_no_other():
    for name, forms in SIGNATURES.items():
        for kinds in map(str.split, forms.split("|")):
            good = [next(value for value in FITS if kind in FITS[value].split()) for kind in kinds]
            for place, kind in enumerate(kinds):
                for value, fitting in FITS.items():
                    call = f"{name}({','.join([*good[:place], value, *good[place + 1 :]])})"
                    if kind in fitting.split():
                        assert parse(call).constraints[0].name == name
                    else:
                        with pytest.raises(InputError, match=f"m.fzn:2: {name}: .* as argument {place + 1}"):
                            parse(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("fzn_knapsack(x)", "unknown constraint fzn_knapsack"),
        ("float_le(1.0,true)", "float_le: expected one float as argument 2"),
        ("int_le(x)", "int_le: expected 2 arguments, found 1"),
        ("bool_xor(p)", "expected 2 or 3 arguments"),
        ("int_le(x,p)", "found the Boolean variable 'p'"),
        ("int_le(x,infinity)", "found infinity"),
        ("int_lin_le_imp([1,2],[x],3,p)", "arguments 1 and 2 to have the same length, found 2 and 1"),
        ("bool_lin_eq([],[p],x)", "same length"),
        ("lgdec_global_cardinality([x],[1],[])", "arguments 2 and 3"),
        ("lgdec_global_cardinality_low_up([x],[1],[1],[])", "arguments 3 and 4"),
        ("lgdec_cumulative([x],[1],[],1)", "arguments 2 and 3"),
        ("lgdec_disjunctive_strict([x],[])", "arguments 1 and 2"),
        ("lgdec_diffn_nonstrict([x],[x],[x],[])", "arguments 3 and 4"),
        ("array_int_minimum(x,[])", "at least one element"),
        ("lgdec_table_int([],[])", "at least one variable"),
        ("lgdec_table_bool([p,p],[true])", "rows of 2 values"),
        ("lgdec_value_precede_chain([1,2,1],[x])", "expected distinct values"),
        ("lgdec_regular([x],0,1,1,[],1,{})", "at least one state"),
        ("lgdec_regular([x],2,1,2,[1,1,1],1,{})", "expected 4 transitions"),
        ("lgdec_regular([x],2,1,1,[1,3],1,{})", "transitions to states in 0..2"),
        ("lgdec_regular([x],2,1,1,[1,-1],1,{})", "transitions to states in 0..2"),
        ("lgdec_regular([x],2,1,1,[1,0],0,{})", "start state in 1..2"),
        ("lgdec_regular([x],2,1,1,[1,0],1,0..1)", "accepting states in 1..2"),
        ("lgdec_regular([x],1,9223372036854775807,2,[1,0],1,{})", "symbols that fit 64 bits"),
    ],
)
def test_wrong_calls_are_refused_by_name(call, message):
    with pytest.raises(InputError) as caught:
        parse(call)
    assert str(caught.value).startswith("m.fzn:2: ")
    assert call.partition("(")[0] in str(caught.value) and message in str(caught.value)


def test_a_shared_array_is_checked_for_each_use():
    shared = f"array [1..100] of var int: a = [{'x,' * 99}x]; constraint lgdec_disjunctive(a,a);"
    with pytest.raises(InputError, match="array of integer constants as argument 1"):
        parse("int_lin_le(a,a,0)", shared)
    with pytest.raises(InputError, match="states in 0..1"):
        parse(
            "lgdec_regular([x],1,1,2,d,1,{1})",
            "array [1..2] of int: d = [2,1]; constraint lgdec_regular([x],2,1,1,d,1,{1});",
        )
