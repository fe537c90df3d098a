"""`fzn-lgdec`, the program that MiniZinc starts."""

from __future__ import annotations

import gc
import os
import sys

from lgdec.cli.clock import Clock
from lgdec.cli.flags import parse_arguments
from lgdec.cli.memory import peak_megabytes
from lgdec.errors import CheckFailure, InputError, Interrupted
from lgdec.flatzinc import output
from lgdec.flatzinc.parser import parse_file, parse_text
from lgdec.options import Settings
from lgdec.queries.query import Query
from lgdec.solver import Solver


class Run:
    """Solves one file and prints as MiniZinc expects. The best solution is printed however the run ends."""

    def __init__(self, settings: Settings, clock: Clock) -> None:
        self.settings = settings
        self.clock = clock
        self.solver: Query | Solver | None = None
        self.unprinted: list[int] | None = None
        self.load_time = 0.0
        self.warnings: list[str] = []  # those printed

    def solve(self, path: str) -> None:
        settings, poll = self.settings, self.clock.poll
        if 1 <= (gap := settings.relative_gap) < float("inf"):
            self.warn(f"--rel-gap {gap:g} means {100 * gap:g}%. For {gap:g}%, write --rel-gap {gap / 100:g}")
        if settings.processes <= 1:
            if settings.cluster:
                self.warn("--cluster runs all searches of -p but the first, so it needs -p 2 or more")
            self.follow(Query(parse_file(path, poll), settings, poll, self.log))
            return
        from lgdec.portfolio.team import Team

        team = Team(path, settings, poll, self.log, self.warn)
        try:
            self.follow(Query(parse_text(team.text, path, poll), settings, poll, self.log, team.lead))
        finally:
            team.workers.stop()

    def follow(self, solver: Query | Solver) -> None:
        self.solver = solver
        problem, settings = solver.problem, self.settings
        self.load_time = self.clock.elapsed()
        self.log(f"loaded {len(problem.variables)} variables and {len(problem.constraints)} constraints")
        self.print_warnings()
        gc.freeze()
        gc.enable()
        for values in solver.solutions():
            is_answer = solver.is_listing if isinstance(solver, Query) else problem.goal == "satisfy"
            if is_answer:
                self.print_solution()  # the first optimum, if this is a further one
            self.unprinted = values
            if is_answer or settings.all_solutions or settings.intermediate:
                self.print_solution()

    def log(self, line: str) -> None:
        if self.settings.verbose:
            print(f"% {self.clock.elapsed():7.2f} s  {line}", file=sys.stderr, flush=True)

    def print_warnings(self) -> None:
        while self.solver and self.solver.warnings:
            self.warn(self.solver.warnings.pop(0))

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        print(f"lgdec: warning: {text}", file=sys.stderr, flush=True)

    def print_solution(self) -> None:
        if self.solver is None or self.unprinted is None:
            return
        if self.settings.statistics and self.solver.objective is not None:
            bounds = {"objective": self.solver.objective, "objectiveBound": self.solver.objective_bound}
            print(output.format_statistics(bounds))
        print(output.format_solution(self.solver.problem.outputs, self.unprinted), flush=True)
        self.unprinted = None

    def finish(self, has_failed: bool) -> None:
        solver = self.solver
        is_unbounded = isinstance(solver, Query) and solver.is_unbounded
        if not is_unbounded:
            self.print_solution()
        self.print_warnings()
        if isinstance(solver, Query) and solver.core is not None:
            print(output.format_core(solver.core))
        if is_unbounded:
            print(output.UNBOUNDED)
        elif solver is not None and solver.is_complete:
            print(output.COMPLETE if solver.solution_count else output.UNSATISFIABLE)
        elif not has_failed and (solver is None or solver.solution_count == 0):
            print(output.UNKNOWN)
        if self.settings.statistics and not has_failed:
            statistics = {
                "initTime": self.load_time or self.clock.elapsed(),
                **(solver.statistics() if solver else {}),
                "peakMem": peak_megabytes(),
                # minizinc-python drops standard error, and passes on only statistics.
                "warnings": "\n".join(self.warnings) or None,
            }
            print(output.format_statistics(statistics))
        sys.stdout.flush()


def run(settings: Settings, path: str, clock: Clock) -> None:
    this = Run(settings, clock)
    fault = None
    try:
        this.solve(path)
    except Interrupted:
        pass
    except InputError as error:
        fault = str(error)
    except CheckFailure as error:
        fault = f"--check found a fault in lgdec: {error}"
    except MemoryError as error:
        fault = f"out of memory: {error}".rstrip(": ")
    except OSError:
        raise
    except Exception as error:  # the best solution so far is still good
        fault = f"internal fault, please report it: {error!r}"
    this.finish(fault is not None)
    if fault is not None:
        print(f"lgdec: error: {fault}", file=sys.stderr, flush=True)
    # Taking a large problem apart would only delay the end.
    os._exit(fault is not None)


def main() -> None:
    # Loading makes millions of objects and no garbage.
    gc.disable()
    clock = Clock()
    settings, path = parse_arguments(sys.argv[1:])
    clock.set_limit(settings.time_limit)
    try:
        run(settings, path, clock)
    except BrokenPipeError:
        os._exit(0)
    except OSError as error:
        print(f"lgdec: error: cannot write the output: {error.strerror}", file=sys.stderr, flush=True)
        os._exit(1)
