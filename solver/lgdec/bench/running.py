"""One run: MiniZinc flattens the case, and the solver's own process is timed on the result."""

import math
import re
import tempfile
import time
from pathlib import Path
from typing import Any

import minizinc

from lgdec.bench.answers import Status
from lgdec.bench.results import Job, Row
from lgdec.bench.solvers import Program, find_program
from lgdec.bench.timing import Finished, run_timed
from lgdec.errors import InputError
from lgdec.install.driver import find_minizinc, run_minizinc
from lgdec.install.files import PORTABLE_LIBRARY

# How long a solver may overrun the limit that it was told before it is stopped.
GRACE_SECONDS = 2.0
SEPARATOR = "----------"
NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"


def run_job(job: Job) -> Row:
    """Whatever goes wrong with the case or the solver becomes a row with the status `error`."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return flatten_and_solve(job, Path(scratch))
    except minizinc.MiniZincError as error:
        place = error.location
        return job.failed(f"{place.file}:{place.lines[0]}: {error}" if place else error)
    except (InputError, OSError) as error:
        return job.failed(error)


def flatten_and_solve(job: Job, scratch: Path) -> Row:
    driver = minizinc.Driver(find_minizinc())
    program = find_program(job.setting.solver, driver, scratch)
    instance = minizinc.Instance(program.configuration, driver=driver)
    for file in filter(None, (job.case.model, job.case.data)):
        if not file.is_file():
            raise InputError(f"there is no file {file} on the machine that was to run it")
        instance.add_file(file, parse_data=False)
    # lgdec's library wins over the no-op one, which keeps a peer from dropping the search annotation.
    flags: dict[str, Any] = {"-I": PORTABLE_LIBRARY, "--output-mode": "dzn", "--output-objective": True}
    if job.setting.globals_folder:
        flags["-G"] = job.setting.globals_folder
    row = job.new_row()
    start = time.perf_counter()
    with instance.flat(**flags) as (flatzinc, output_model, _):
        row.flatten_time = round(time.perf_counter() - start, 4)
        row.sense = sense_of(Path(flatzinc.name))
        finished = solve(program, job, flatzinc.name, scratch)
        row.status = status_of(finished, row.sense)
        if row.status.has_solution and row.sense != "satisfy":
            row.objective = last_objective(finished.output, output_model.name)
    row.time, row.cpu_time = finished.time, finished.cpu_time
    copy_statistics(finished.output, row)
    return row


def solve(program: Program, job: Job, flatzinc: str, scratch: Path) -> Finished:
    supported = program.configuration.stdFlags
    command = [*program.command, *job.setting.flags]
    stop_after = job.time_limit
    if "-s" in supported:
        command.append("-s")
    if "-t" in supported or program.is_driver:
        command += ["-t", str(math.ceil(job.time_limit * 1000))]
        stop_after += GRACE_SECONDS
    return run_timed([*command, flatzinc], stop_after, scratch)


def sense_of(flatzinc: Path) -> str:
    with flatzinc.open("rb") as file:
        file.seek(max(0, flatzinc.stat().st_size - 4096))
        found = re.search(rb"\b(minimize|maximize)\s+[^\s;]+\s*;\s*$", file.read())
    return found[1].decode() if found else "satisfy"


def status_of(finished: Finished, sense: str) -> Status:
    lines = set(finished.output.splitlines())
    if "=====ERROR=====" in lines or (finished.exit_code != 0 and not finished.was_stopped):
        said = finished.errors.strip() or finished.output.strip()
        raise InputError(f"{said} (exit code {finished.exit_code})")
    if "=====UNSATISFIABLE=====" in lines:
        return Status.UNSATISFIABLE
    if SEPARATOR not in lines:
        return Status.UNKNOWN
    if sense == "satisfy":
        return Status.SATISFIABLE
    return Status.OPTIMAL if "==========" in lines else Status.FEASIBLE


def last_objective(output: str, output_model: str) -> int | float:
    """MiniZinc evaluates the objective on the printed solution; the solver's own figure is a last resort."""
    solution = output.split(f"{SEPARATOR}\n")[-2]
    assignments = re.sub(r"(?m)^%.*\n", "", solution)
    try:
        shown = run_minizinc("--ozn-file", output_model, stdin=f"{assignments}{SEPARATOR}\n")
    except InputError:
        # MiniZinc 2.6 cannot read its own output model for some arrays that are indexed by an enum.
        if stated := re.findall(rf"(?m)^%%%mzn-stat:? objective=({NUMBER})$", output):
            return as_number(stated[-1])
        raise
    # minizinc-python has the assignments shown inside a JSON string.
    found = re.search(rf'(?m)(?:^|"|\\n)_objective = ({NUMBER});', shown)
    if found is None:
        raise InputError("the last solution has no objective")
    return as_number(found[1])


def as_number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdecimal() else float(text)


def copy_statistics(output: str, row: Row) -> None:
    statistics = dict(re.findall(r"(?m)^%%%mzn-stat:? (\w+)=(.*)$", output))

    def real(name: str) -> float | None:
        try:
            value = float(statistics[name])
        except (KeyError, ValueError):
            return None
        return value if math.isfinite(value) else None

    def whole(name: str) -> int | None:
        """Exact even beyond a float's 53 bits."""
        if re.fullmatch(r"-?\d+", statistics.get(name, "")):
            return int(statistics[name])
        return None if (value := real(name)) is None else round(value)

    def bound(name: str) -> int | float | None:
        return whole(name) if statistics.get(name, "").lstrip("-").isdecimal() else real(name)

    row.bound, row.root_bound = bound("objectiveBound"), bound("rootBound")
    row.solve_time, row.sub_time = real("solveTime"), real("subTime")
    row.failures, row.sub_failures = whole("failures"), whole("subFailures")
    row.parts, row.sub_searches = whole("parts"), whole("subSearches")
    row.sub_time_shares = statistics.get("subTimeShares", "").strip('"')
