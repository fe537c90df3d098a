"""Checks that time and memory follow the size of a global constraint, and not its square.

Each kind of constraint is solved at a usual size and at ten times that: by free search, by an annotation, and
with an objective that is split. Both sizes must give a solution under -t 2000 and end within 2.5 s, and the
larger may take 15 times the memory. The exit code is 1 if any does not.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import click
from tests.protocol.programs import COMMAND, SEPARATOR

from .instances import FORMS, KINDS, flatzinc

LIMIT_MILLISECONDS = 2000
MOST_SECONDS = 2.5
MOST_GROWTH = 15

# A go-between, since the peak of a child counts its parent's size. It prints seconds and megabytes.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
try:
    subprocess.run(sys.argv[1:], timeout=10)
finally:
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""


class Run(NamedTuple):
    is_solved: bool
    seconds: float
    megabytes: float


def measure(path, text):
    path.write_text(text)
    command = [sys.executable, "-c", MEASURE, *COMMAND, "-t", str(LIMIT_MILLISECONDS), str(path)]
    *lines, figures = subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return Run(SEPARATOR in lines, *map(float, figures.split()[-2:]))


def misses(usual, large):
    found = []
    for label, run in ("usual", usual), ("large", large):
        found += [f"{label}: no solution"] * (not run.is_solved)
        found += [f"{label}: too late"] * (run.seconds > MOST_SECONDS)
    return found + ["too much memory"] * (large.megabytes > MOST_GROWTH * usual.megabytes)


@click.command(help=__doc__)
@click.option("--only", multiple=True, type=click.Choice([kind.__name__ for kind in KINDS]), help="A kind.")
@click.option("--form", "forms", multiple=True, type=click.Choice(FORMS), default=FORMS, help="A form.")
def main(only, forms):
    click.echo(
        f"{'constraint':26}{'form':10}{'large size':>11}{'usual s':>9}{'MB':>6}{'large s':>9}{'MB':>6}"
    )
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.fzn")
        for kind, size in KINDS.items():
            for form in forms if not only or kind.__name__ in only else ():
                runs = [measure(path, flatzinc(kind, each, form)) for each in (size // 10, size)]
                figures = "".join(f"{run.seconds:9.2f}{run.megabytes:6.0f}" for run in runs)
                found = misses(*runs)
                missed += bool(found)
                click.echo(f"{kind.__name__:26}{form:10}{size:11}{figures}  {', '.join(found) or 'ok'}")
    click.echo(f"{missed} missed")
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
