"""Running `fzn-lgdec`, and FlatZinc that keeps it busy."""

import re
import subprocess
import sys
from itertools import combinations

COMMAND = [sys.executable, "-c", "from lgdec.cli.fzn import main; main()"]
SEPARATOR, COMPLETE = "-" * 10, "=" * 10
UNKNOWN, UNSATISFIABLE = "=====UNKNOWN=====", "=====UNSATISFIABLE====="

# Only so that a hang fails the test. It says nothing about speed.
HANG_SECONDS = 60


def save(folder, text):
    path = folder / "model.fzn"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return str(path)


def start(folder, text, *flags):
    command = [*COMMAND, *map(str, flags), save(folder, text)]
    pipe = subprocess.PIPE
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
    )


def finish(process):
    try:
        out, errors = process.communicate(timeout=HANG_SECONDS)
    finally:
        process.kill()
    assert "Traceback" not in errors, errors
    return subprocess.CompletedProcess(process.args, process.returncode, out, errors)


def run(folder, text, *flags):
    return finish(start(folder, text, *flags))


def lines(folder, text, *flags):
    """The output of a run that has to end well and in silence."""
    done = run(folder, text, *flags)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def statistics(output):
    return dict(re.findall(r"(?m)^%%%mzn-stat: (\w+)=(.*)$", "\n".join(output)))


def pigeons(holes, goal, split=False):
    """Seat 14 pigeons apart. Resolution cannot show in any sensible time that 13 holes are too few."""
    seats = [f"p{index}" for index in range(14)]
    listed = f"[{','.join(seats)}]"
    items = [f"var 1..{holes}: {seat};" for seat in seats] + [f"var 1..{holes}: last :: output_var;"]
    items += [f"var 1..{holes}: spare;", f"var 2..{2 * holes}: total;"]
    items += [f"constraint int_ne({a},{b});" for a, b in combinations(seats, 2)]
    items += [f"constraint int_le({seat},last);" for seat in seats]
    # This rules out no seating, but leaves no two pigeons or holes alike.
    items.append(f"constraint int_lin_ne({list(range(1, 15))},{listed},106);")
    items.append("constraint int_plus(last,spare,total);")
    notes = f":: int_search({listed},input_order,indomain_min,complete)"
    if split:
        notes += f" :: lgdec_split([lgdec_part(last,{listed}),lgdec_part(spare,[spare])])"
    return "\n".join([*items, f"solve {notes} {goal};"])


HOPELESS = pigeons(13, "satisfy")
UNPROVABLE = pigeons(14, "minimize last")
UNPROVABLE_SPLIT = pigeons(14, "minimize total", split=True)

# With b true, the bounds of x and y try some 10^9 divisors of the prime 2^61 - 1, all in one propagation.
CREEPING = """
var bool: b; var 0..1: gain :: output_var;
var 2..2305843009213693951: x; var 2..2305843009213693951: y; var 4..2305843009213693951: z;
constraint bool2int(b,gain);
constraint int_times(x,y,z);
constraint int_le_reif(2305843009213693951,z,b);
solve :: bool_search([b],input_order,indomain_min,complete) maximize gain;
"""
