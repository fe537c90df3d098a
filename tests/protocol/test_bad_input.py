"""Bad input gets one clear line and a non-zero exit; input that is only saved differently gets its answer."""

import re
import subprocess

import pytest

from .programs import COMMAND, COMPLETE, SEPARATOR, UNSATISFIABLE, lines, run

X = "var 1..3: x :: output_var;\n"
END = "\nsolve satisfy;\n"
HUGE = 2**62 - 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (X + "constraint int_le(x 2);" + END, r"model\.fzn:2:21: expected"),
        (X + "constraint int_le(x,", r"model\.fzn:2:21: expected .* the end of the file"),
        (X, r"model\.fzn:2:1: expected a solve item"),
        ("", r"model\.fzn:1:1: expected a solve item"),
        (bytes(range(1, 256)), r"model\.fzn:1:1: expected"),
        (X + "constraint int_le(x,y);" + END, r"model\.fzn:2:21: .*'y'"),
        (X + "constraint novel(x);" + END, r"model\.fzn:2: unknown constraint novel"),
        (X + "constraint int_le(x);" + END, r"model\.fzn:2: int_le: expected 2 arguments"),
        (X + "constraint int_le(x,true);" + END, r"model\.fzn:2: int_le: expected an integer as argument 2"),
        (X + "constraint int_lin_le([1,2],[x],3);" + END, r"model\.fzn:2: int_lin_le: .* same length"),
        ("var 0.0..1.0: speed;" + END, r"'speed' is a float variable that the integer variables do not fix"),
        ("var set of 1..3: s;" + END, r"'s' is a set variable"),
        (X + "constraint int_le(x,99999999999999999999);" + END, r"model\.fzn:2:21: .* 64 bits"),
        (f"var 0..{2**63 - 1}: wide;" + END, r"'wide'.* limit"),
        (f"var 0..{HUGE}: x; var int: y;\nconstraint int_times(x,x,y);" + END, r"model\.fzn:2: int_times: "),
        (X + "solve :: " + "a(" * 100_000, r"model\.fzn:2:\d+: .* levels of nesting"),
        (X + "constraint int_le(x," + "[" * 100_000, r"model\.fzn:2:\d+: "),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_the_error_names_the_cause_and_the_place(tmp_path, text, message):
    done = run(tmp_path, text, "-s")
    assert (done.returncode, done.stdout) == (1, "")
    assert re.search(message, done.stderr) and done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.fzn"], "absent.fzn: cannot read"),
        (["."], "cannot read"),
        ([], "FILE"),
        (["--novel", "a.fzn"], "--novel"),
        (["-t", "soon", "a.fzn"], "soon"),
        (["--decomposition", "novel", "a.fzn"], "lagrange"),
    ],
)
def test_a_wrong_command_line(tmp_path, arguments, message):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode != 0 and done.stdout == ""
    assert message in done.stderr and "Traceback" not in done.stderr


def test_sums_past_64_bits_are_computed_wider(tmp_path):
    wide = f"var {HUGE - 1}..{HUGE}: x :: output_var; var {HUGE - 1}..{HUGE}: y;\n"
    wraps_to_zero = f"constraint int_lin_eq([4,4],[x,y],-8);{END}"
    assert lines(tmp_path, wide + wraps_to_zero) == [UNSATISFIABLE]
    cancels = f"constraint int_lin_eq([{HUGE},{-HUGE}],[x,y],{HUGE});{END}"
    assert lines(tmp_path, wide + cancels, "-a") == [f"x = {HUGE};", SEPARATOR, COMPLETE]


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("latin-1", "\n"), ("utf-8", "\r\n")],
)
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, line_end):
    text = f'% café\n{X}constraint int_le(x,2) :: mzn_constraint_name("déjà; 5%");\nsolve maximize x;\n'
    saved = text.replace("\n", line_end).encode(encoding)
    assert lines(tmp_path, saved) == ["x = 2;", SEPARATOR, COMPLETE]


def test_a_constant_past_the_limit_is_refused_or_honoured(tmp_path):
    declaration = "var -2147483648..-2147483646: x :: output_var;\n"
    done = run(tmp_path, f"{declaration}constraint int_pow(x,2,{2**62}); solve satisfy;")
    assert done.returncode == 1 and "model.fzn:2: int_pow: the constant" in done.stderr
    done = run(tmp_path, f"{declaration}constraint int_le(x,{2**63 - 1}); solve maximize x;")
    assert done.stdout.splitlines() == ["x = -2147483646;", SEPARATOR, COMPLETE]


def test_a_split_whose_parts_are_all_too_large_is_left_out(tmp_path):
    text = f"""var 0..{2**60}: x; var 0..{2**60}: y; var 0..{2**61}: z :: output_var;
    constraint int_lin_eq([1,1,-1],[x,y,z],0) :: defines_var(z); constraint int_lt(x,y);
    solve :: int_search([x,y],input_order,indomain_min,complete)
      :: lgdec_split([lgdec_part(x,[x]),lgdec_part(y,[y])]) maximize z;"""
    assert lines(tmp_path, text) == [f"z = {2**61 - 1};", SEPARATOR, COMPLETE]
