"""Solves many random problems with --check on, with and without presolve, and compares each with enumeration.

Prints the shortest problem of each kind of failure as FlatZinc, with its flags.
"""

import faulthandler
import gc
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import cycle, islice
from pathlib import Path

import click

from .problems import CONSTRAINTS, FAMILIES, GLOBALS, SHARES, make_case
from .verdict import verify

BATCH = 250
PROBLEMS_BETWEEN_NOTES = 10 * BATCH
HANG_SECONDS = 120


def run_batch(jobs, size, note):
    """`note` is a file that names the problem in hand, in case the process dies on it."""
    faulthandler.enable()
    gc.freeze()  # or each collection would walk through all the modules
    gc.set_threshold(20_000)
    counts, failures = Counter(), []
    started = time.process_time()
    with open(note, "wb", buffering=0) as file:
        for family, seed in jobs:
            file.seek(0)
            file.write(f"{family} {seed}".ljust(80).encode())
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            case = make_case(family, seed, size)
            try:
                counts += verify(case, is_thrifty=True)
            except Exception as error:
                kind = re.sub(r"[-\d]+|[\[{(].*", "", f"{type(error).__name__} {error}")[:70]
                report = "".join(traceback.format_exception(error, limit=-2))
                failures.append((kind, re.sub("(?m)^(?=.)", "% ", report), str(case)))
    faulthandler.cancel_dump_traceback_later()
    gc.collect()
    note.unlink()
    return counts + Counter(problems=len(jobs), seconds=time.process_time() - started), failures


@click.command(help=__doc__)
@click.option("--problems", default=1000, help="How many to solve.")
@click.option("--seed", default=0, help="The seed of the first problem; the next ones count up from it.")
@click.option(
    "--only",
    multiple=True,
    help=f"A constraint or part of its name, or one of {', '.join(SHARES)}.",
)
@click.option("--size", default=1, help="Enumerate this many times more assignments for each problem.")
@click.option("--jobs", default=1, help="How many processes to use.")
def main(problems, seed, only, size, jobs):
    families = CONSTRAINTS + GLOBALS + list(Counter(SHARES).elements())
    if only:
        families = [
            name
            for each in only
            for name in FAMILIES
            if name == each or (each not in FAMILIES and each in name)
        ]
    if not families:
        raise click.BadParameter(f"expected one of {', '.join(FAMILIES)}", param_hint="--only")
    work = list(zip(islice(cycle(families), problems), range(seed, seed + problems), strict=True))
    counts, failures = Counter(), {}
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(jobs) as pool:
        batches = [
            pool.submit(run_batch, work[at : at + BATCH], size, Path(folder, str(at)))
            for at in range(0, problems, BATCH)
        ]
        try:
            for batch in batches:
                batch_counts, batch_failures = batch.result()
                counts += batch_counts
                for kind, report, text in batch_failures:
                    failures.setdefault(kind, []).append((len(text), report, text))
                    click.echo(f"{kind}: {text.splitlines()[0]}", err=True)
                if counts["problems"] % PROBLEMS_BETWEEN_NOTES == 0:
                    click.echo(f"{counts['problems']} problems in {counts['seconds']:.0f} s", err=True)
        except BrokenProcessPool:
            for note in Path(folder).iterdir():
                family, number = note.read_text().split()
                text = str(make_case(family, int(number), size))
                failures.setdefault(f"crash {note.name}", []).append(
                    (0, "% in hand when a process died", text)
                )
    for examples in failures.values():
        _, report, text = min(examples)
        others = " ".join(text.split()[4] for _, _, text in sorted(examples)[1:9])
        click.echo(f"% {len(examples)} like this one{others and f', such as at the seeds {others}'}")
        click.echo(f"{report.rstrip()}\n{text}")
    faults = sum(map(len, failures.values()))
    click.echo(
        ", ".join([f"{faults} faults", *[f"{name} {round(count)}" for name, count in sorted(counts.items())]])
    )
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
