"""The library's models and instances, and running them through MiniZinc."""

import csv
import json
import subprocess
from pathlib import Path
from typing import NamedTuple

from lgdec.generators import PROBLEMS
from lgdec.install.driver import find_minizinc
from lgdec.install.files import PORTABLE_LIBRARY

ROOT = Path(__file__).resolve().parents[2]
MODELS = sorted(ROOT.glob("models/*/*.mzn"))
# Ends a run that would never finish. It then fails for not having proved its optimum.
TIME_LIMIT_MS = 120_000


class Instance(NamedTuple):
    problem: str
    name: str
    optimum: int

    @property
    def data(self):
        return ROOT / "instances" / self.problem / f"{self.name}.dzn"

    @property
    def model(self):
        return ROOT / "models" / self.problem / f"{self.problem}.mzn"

    @property
    def has_split(self):
        return "lgdec_split" in self.model.read_text(encoding="utf-8")

    @property
    def size_and_seed(self):
        size, seed = self.data.stem.split("_")
        return int(size), int(seed)

    def __str__(self):
        return f"{self.problem}/{self.name}"


class Run(NamedTuple):
    optimum: int | None  # None unless it was proved
    output: str
    statistics: dict
    warnings: list[str]


def instances_of(problem):
    with (ROOT / "instances" / problem / "optima.csv").open(newline="") as file:
        return [Instance(problem, row["instance"], int(row["optimum"])) for row in csv.DictReader(file)]


INSTANCES = [instance for problem in PROBLEMS for instance in instances_of(problem)]
SMALL = [instance for instance in INSTANCES if instance.name.startswith("small/")]


def solve(model, data, *flags, solver="lgdec"):
    command = [
        find_minizinc(),
        *("--solver", solver, "-I", PORTABLE_LIBRARY, "--time-limit", str(TIME_LIMIT_MS)),
        *("--json-stream", "--output-mode", "json", "--output-objective", "--output-output-item"),
        *("--statistics", *flags, model, data),
    ]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    warnings = done.stderr.splitlines()
    solution, statistics, is_proved = {}, {}, False
    for message in map(json.loads, filter(str.strip, done.stdout.splitlines())):
        if message["type"] == "solution":
            solution = message["output"]["json"]
        elif message["type"] == "statistics":
            statistics |= message["statistics"]
        elif message["type"] == "warning":
            warnings.append(message["message"])
        elif message["type"] == "status":
            is_proved = message["status"] == "OPTIMAL_SOLUTION"
    return Run(
        solution["_objective"] if is_proved else None, solution.get("_output", ""), statistics, warnings
    )
