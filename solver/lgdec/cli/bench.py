"""`lgdec bench`."""

import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import click

from lgdec.bench import tables
from lgdec.bench.answers import Status
from lgdec.bench.cases import Case, find_cases
from lgdec.bench.checking import faults_of_case, faults_of_run
from lgdec.bench.comparison import CLOCKS, Comparison
from lgdec.bench.results import Job, ResultFile, Row
from lgdec.bench.settings import DEFAULT_SETTINGS, PAPER_SETTINGS, parse_settings
from lgdec.cli.parameters import Seconds
from lgdec.errors import InputError
from lgdec.install.driver import find_minizinc
from lgdec.install.extras import require_extra

A_YEAR = 365 * 24 * 3600


@click.command()
@click.argument("source", type=click.Path(exists=True, path_type=Path), default=".")
@click.option(
    "-s",
    "--setting",
    "setting_texts",
    multiple=True,
    metavar="'[LABEL=]NAME [FLAGS]'",
    help="What to run; repeat it. NAME is a mode of lgdec (off, sums, search, lagrange), a mode and a policy "
    "(lagrange/paper), another solver, or an .msc file. The first is the baseline.  [default: off, lagrange]",
)
@click.option("--paper", is_flag=True, help="Run every mode and both policies, and add Figure 3's data.")
@click.option("--flags", default="", metavar="FLAGS", help="Flags for every setting, such as -f.")
@click.option(
    "-t",
    "--time-limit",
    type=Seconds(0.001, A_YEAR),
    default=60,
    help="For a run, in seconds or with a unit: 500ms, 2m, 1h.",
)
@click.option("--set", "instance_set", default="bench", help="The library's instances: small or bench.")
@click.option("--variants", is_flag=True, help="Run the library's alternative models too.")
@click.option(
    "--only", multiple=True, metavar="PATTERN", help="Keep this problem, or PROBLEM/INSTANCE; * works."
)
@click.option("--where", multiple=True, metavar="COLUMN=VALUE", help="Keep these rows of a cases.csv.")
@click.option(
    "-o",
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default="results/bench.csv",
    help="Gets a row for each run. Runs that it has are not repeated.",
)
@click.option("--redo", multiple=True, metavar="LABEL", help="Run this setting again although it has rows.")
@click.option("--no-run", is_flag=True, help="Only report the rows that are there.")
@click.option("-j", "--jobs", "at_once", type=click.IntRange(1), default=1, help="How many runs at once.")
@click.option("--cluster", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@click.option(
    "--clock",
    type=click.Choice(list(CLOCKS)),
    default="wall",
    help="Compare the solver's process by wall or processor time, or by the solveTime that it reports.",
)
@click.option("--shift", type=Seconds(0, A_YEAR), default=0, help="Add this to each time.")
@click.option("--each", is_flag=True, help="Set each case beside the baseline's run of it.")
@click.option("--plot", type=click.Path(file_okay=False, path_type=Path), help="Draw plots into this folder.")
def bench(
    source: Path,
    setting_texts: Sequence[str],
    paper: bool,
    flags: str,
    time_limit: float,
    instance_set: str,
    variants: bool,
    only: Sequence[str],
    where: Sequence[str],
    out: Path,
    redo: Sequence[str],
    no_run: bool,
    at_once: int,
    cluster: str | None,
    clock: str,
    shift: float,
    each: bool,
    plot: Path | None,
) -> None:
    """Compare settings and solvers on many instances.

    SOURCE is a model, a folder of models and data, a cases.csv, or a folder that holds models/ and
    instances/. The exit code is 1 if any run failed or any answer is wrong.
    """
    if plot:
        require_extra("plot")
    if cluster:
        require_extra("cluster")
    settings = parse_settings([*(PAPER_SETTINGS if paper else ()), *setting_texts] or DEFAULT_SETTINGS, flags)
    labels = [setting.label for setting in settings]
    if unknown := set(redo) - set(labels):
        raise InputError(f"--redo {unknown.pop()}: the settings are {', '.join(labels)}")
    cases = find_cases(source, instance_set, variants, only, where)
    jobs = [Job(case, setting, time_limit) for case in cases for setting in settings]
    results = ResultFile(out)
    if not no_run:
        left = results.start(jobs, lambda row: row.status is Status.ERROR or row.setting in redo)
        done = len(jobs) - len(left)
        click.echo(f"{len(jobs)} runs of up to {time_limit:g} s, of which {out} has {done} already", err=True)
        if results.backup:
            click.echo(f"Rewrote {out} as plain CSV. The file as it was is {results.backup}", err=True)
        if left:
            run(left, results, at_once, cluster)

    rows: dict[Case, list[Row]] = {case: [] for case in cases}
    for job in jobs:
        if row := results.row_of(job):
            rows[job.case].append(row)
    comparison = Comparison(rows, labels, clock, shift)
    if comparison.runs:
        report(comparison, each, paper, plot)
    if left_out := len(cases) - len(comparison.runs):
        click.echo(f"Left out: {left_out} of {len(cases)} cases, for a run that failed or is missing.")
    faults = [fault for case in cases for fault in faults_of_case(case, rows[case])]
    known = sum(case.known.status.is_solved for case in cases)
    verdict = f"No answer contradicts another, or a known one ({known} of {len(cases)} cases have one)."
    click.echo("\n".join(faults) or verdict)
    sys.exit(1 if faults else 0)


def run(jobs: list[Job], results: ResultFile, at_once: int, cluster: str | None) -> None:
    if not cluster:
        find_minizinc()  # minizinc-python would only warn, as it is imported
    from lgdec.bench.scheduling import run_here, run_on_cluster

    cases = {job.new_row().key: job.case for job in jobs}

    def describe(row: Row | None) -> str | None:
        return f"{cases[row.key].name}, {row.setting}: {row.status}" if row else None

    rows = run_on_cluster(jobs, cluster) if cluster else run_here(jobs, at_once)
    bar = click.progressbar(
        rows, len(jobs), "Running", show_pos=True, item_show_func=describe, width=20, file=sys.stderr
    )
    with closing(rows), bar:
        for row in bar:
            results.add(row)
            for fault in faults_of_run(cases[row.key], row):
                click.echo(f"\n{fault}", err=True)


def report(comparison: Comparison, each: bool, shares: bool, plot: Path | None) -> None:
    for table in (
        *(tables.case_tables(comparison) if each else ()),
        *tables.unfinished_tables(comparison),
        *(tables.share_tables(comparison) if shares else ()),
        *tables.summary_tables(comparison),
    ):
        click.echo(f"{table}\n")
    if plot:
        from lgdec.bench.plots import write_plots

        for path in write_plots(comparison, plot):
            click.echo(f"Wrote {path}", err=True)
