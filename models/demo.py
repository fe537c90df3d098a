"""Solves a roster by plain search, with its split, and by default: `python models/demo.py [DATA.dzn]`."""

import sys
import time
from datetime import timedelta
from pathlib import Path

from minizinc import Instance, Model, Solver, Status

ROOT = Path(__file__).resolve().parents[1]
MODEL = ROOT / "models/nurse/nurse.mzn"
DATA = ROOT / "instances/nurse/bench/8_9.dzn"
TIME_LIMIT = timedelta(minutes=2)
# The first two have no other way to bound the objective, so that they show what the split does.
RUNS: dict[str, dict] = {
    "without the split": {"decomposition": "off", "lp": "off", "cores": "off"},
    "with the split": {"lp": "off", "cores": "off"},
    "the default": {},
}


def main(data: Path) -> None:
    instance = Instance(Solver.lookup("lgdec"), Model([MODEL, data]))
    print(f"Nurse rostering, {data.name}: grant as many wishes as the work rules allow.\n")
    print(f"{'':18}{'root bound':>12}{'optimum':>10}{'failures':>12}{'seconds':>10}")
    for name, options in RUNS.items():
        start = time.perf_counter()
        result = instance.solve(time_limit=TIME_LIMIT, **options)
        seconds = time.perf_counter() - start
        optimum = result.objective if result.status is Status.OPTIMAL_SOLUTION else "unproved"
        bound, failures = result.statistics.get("rootBound", "-"), result.statistics["failures"]
        print(f"{name:18}{bound:>12}{optimum:>10}{failures:>12,}{seconds:>10.2f}", flush=True)
    print(f"\nThe roster (E early, L late, N night, - off):\n{result.solution}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else DATA)
