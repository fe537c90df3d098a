"""Feeds the parser mutated FlatZinc: `python tests/fuzz/fuzz_parser.py --seconds 600`.

Each input must be refused with a located `InputError`, or give a problem that is whole.
Input number k depends only on the seed and k, so `--first k --count 1` repeats it.
"""

import faulthandler
import itertools
import random
import re
import time

import click

from lgdec.errors import InputError
from lgdec.flatzinc.output import format_solution
from lgdec.flatzinc.parser import parse_text
from lgdec.flatzinc.signatures import SIGNATURES
from lgdec.model.intset import IntSet
from lgdec.model.problem import Annotation, Variable

HANG_SECONDS = 120

DECLARATIONS = b"""int: n = 3;
set of int: s = {1,3,9};
array [1..2] of int: cs = [2,-0x1F];
var 1..5: x :: output_var;
var {1,3}: y :: var_is_introduced :: is_defined_var;
var bool: p :: output_var;
array [1..2] of var int: xs :: output_array([0..1]) = [x,y];
"""
SAMPLES = [
    DECLARATIONS
    + b"""constraint int_lin_le(cs,xs,n) :: domain :: mzn_path("a;\\"b%");
constraint set_in_reif(xs[1],-infinity..0 union 4..infinity,p) :: defines_var(p);
constraint lgdec_regular(xs,2,1,2,[1,2,0,1],1,1..2);
constraint lgdec_table_int(xs,[1,1,2,3]);
solve :: seq_search([int_search(xs,first_fail,indomain_min,complete)])
  :: restart_geometric(1.5,100) :: note("text",1e-07,0.5..2.0,{}) minimize x;
""",
    b"""predicate p(array [int,int] of int: t, var {1,2}: x); % a comment
/* another */ float: f = 2.5e3;
array [1..2] of set of int: sets = [1..0,{0o7}];
var int: 'a b' :: output_var;
var 2..9: alias :: output_var = 'a b';
var {1,2}: fixed = 3;
array [1..0] of var -infinity..0.5: floats = [];
array [1..0] of var bool: none :: output_array([1..0]) = [];
array [1..2] of var 0..4: grid :: output_array([1..1,2..3]) = [alias,4];
constraint bool_clause([true],none);
solve satisfy;
""",
    b"""var 0..3: i; var bool: p; var float: f; var 0.5..9.0 union {11.0}: g :: output_var; var float: h;
array [1..2] of var float: fs :: output_array([1..2]) = [f,1.5];
constraint int2float(i,f);
constraint float_lin_eq([0.3333333333333333,-1.0],[f,g],-1.4142135623730951);
constraint array_var_float_element(i,fs,h);
constraint float_div(h,2.0,g);
constraint float_ne_reif(f,g,p);
constraint fzn_assume([p,true]);
solve :: float_search(fs,0.1,input_order,indomain_min) :: warm_start(fs,[1.0,2.0]) maximize g;
""",
]
ARGUMENTS = {
    "i": ["n", "0", "1", "2", "-9223372036854775808"],
    "I": ["x", "y", "7"],
    "b": ["true", "false"],
    "B": ["p", "false"],
    "s": ["s", "1..2", "{}"],
}
TOKEN = re.compile(rb"\w+|\.\.|::|\s+|.", re.DOTALL)
FRAGMENTS = sorted({token for sample in SAMPLES for token in TOKEN.findall(sample)}) + [
    *(b"\0", b"\r", b"\xff", b"\xef\xbb\xbf", b"\xc3", b"/*", b"*/", b"+", b"0x", b"1e", b"1.", b"1e999"),
    *(b"9223372036854775807", b"9223372036854775808", b"9" * 5000, b"[" * 300, b"f(" * 300, b"maximize"),
]


def random_call(rng):
    """A known constraint with arguments of the right kinds, but of any length."""
    name = rng.choice(list(SIGNATURES))
    args = [
        "[" + ",".join(rng.choices(ARGUMENTS[kind[1]], k=rng.choice([0, 1, 2, 2, 2, 70]))) + "]"
        if kind[0] == "["
        else rng.choice(ARGUMENTS[kind])
        for kind in rng.choice(SIGNATURES[name].split("|")).split()
    ]
    return DECLARATIONS + f"constraint {name}({','.join(args)});\nsolve satisfy;".encode()


def mutate(text, rng):
    pieces = rng.choice([TOKEN.findall, TOKEN.findall, lambda raw: raw.splitlines(True)])(text) or [b""]
    place = rng.randrange(len(pieces))
    match rng.randrange(7):
        case 0:
            del pieces[place : place + rng.randint(1, 3)]
        case 1:
            pieces.insert(place, rng.choice(FRAGMENTS))
        case 2:
            pieces[place] = rng.choice(FRAGMENTS)
        case 3:
            pieces[place] = rng.choice(pieces)
        case 4:
            pieces[place:place] = pieces[place : place + rng.randint(1, 4)] * rng.choice([1, 2, 250])
        case 5:
            return text[: rng.randint(0, len(text))]
        case _:
            at = rng.randint(0, len(text))
            return text[:at] + rng.randbytes(1) + text[at + rng.randint(0, 1) :]
    return b"".join(pieces)


def make_input(seed, number):
    rng = random.Random(f"{seed}:{number}")
    text = random_call(rng) if rng.random() < 0.3 else rng.choice(SAMPLES)
    if rng.random() < 0.05:
        text = text.decode().encode(rng.choice(["utf-16", "utf-16-be", "utf-32", "utf-8-sig"]))
    for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 2, 5])):
        text = mutate(text, rng)[:100_000]
    return text


def check_whole(problem):
    def is_own(value):
        if isinstance(value, Variable):
            return problem.variables[value.index] is value
        return isinstance(value, int | IntSet) or (isinstance(value, list) and all(map(is_own, value)))

    assert all(is_own(variable) and isinstance(variable.domain, IntSet) for variable in problem.variables)
    assert all(each.name in SIGNATURES and is_own(list(each.args)) for each in problem.constraints)
    assert is_own(problem.objective)
    assert all(isinstance(annotation, Annotation) for annotation in problem.annotations)
    printed = format_solution(problem.outputs, [0] * len(problem.variables))
    assert printed.count("\n") == len(problem.outputs)


def fuzz(seed, numbers):
    """Returns how many inputs were accepted and how many refused."""
    accepted = refused = 0
    for number in numbers:
        try:
            try:
                problem = parse_text(make_input(seed, number), "fuzz.fzn", lambda: None)
            except InputError as error:
                assert re.match(r"fuzz\.fzn:\d+:(\d+:)? \S", str(error))
                refused += 1
            else:
                check_whole(problem)
                accepted += 1
        except Exception as error:
            error.add_note(f"repeat with --seed {seed} --first {number} --count 1")
            raise
    return accepted, refused


@click.command(help=__doc__)
@click.option("--seconds", default=10.0, help="How long to run.")
@click.option("--seed", default=0)
@click.option("--first", default=0, help="The number of the first input.")
@click.option("--count", type=int, help="Stop after this many inputs.")
def main(seconds, seed, first, count):
    faulthandler.enable()
    faulthandler.dump_traceback_later(seconds + HANG_SECONDS, exit=True)
    deadline = time.monotonic() + seconds
    numbers = itertools.islice(itertools.count(first), count)
    accepted, refused = fuzz(seed, itertools.takewhile(lambda _: time.monotonic() < deadline, numbers))
    click.echo(f"{accepted + refused} inputs: {accepted} accepted, {refused} refused, no fault")


if __name__ == "__main__":
    main()
