"""One of the further processes. It ends with its input, so it cannot outlive the leader."""

from __future__ import annotations

import gc
import json
import os
import signal
import sys

from lgdec.errors import CheckFailure
from lgdec.flatzinc.parser import parse_file
from lgdec.model.goals import Limits, stage_problem
from lgdec.options import Settings
from lgdec.portfolio.channel import Channel
from lgdec.portfolio.member import EFFORT, EXHAUSTED, FAULT, Member
from lgdec.search.roles import Role
from lgdec.search.strategy import Search

WITHOUT_BOUNDS = {"free_search": True, "cores": "off", "lp": "off", "decomposition": "off"}
# Each worker's role, and how its settings differ from the user's. More workers repeat them.
WORKERS: list[tuple[Role, dict]] = [
    (Role(takes_annotated_turns=False, least_nearby=0.5), WITHOUT_BOUNDS),
    (Role(takes_annotated_turns=False), {"free_search": True, "cores": "off"}),
    (Role(is_mirrored=True), {"decomposition": "off"}),
    (Role(is_bounding=True), {"free_search": True}),
    (Role(least_local=0.7), WITHOUT_BOUNDS),
    (Role(least_nearby=0.8), WITHOUT_BOUNDS),
]


class Worker(Member):
    def _send_learnt(self, search: Search) -> None:
        super()._send_learnt(search)
        self.report_effort()

    def report_effort(self) -> None:
        self._tell(None, EFFORT, self.engine.conflicts, self.engine.decisions)


def work(path: str, number: int, values: dict, channel: Channel, limits: Limits | None = None) -> None:
    role, changes = WORKERS[number % len(WORKERS)]
    # Only the leader decides when the gap is small enough.
    values |= changes | {"seed": values["seed"] + number + 1, "relative_gap": 0.0, "absolute_gap": 0}
    problem = stage_problem(parse_file(path, lambda: None), limits or [])
    worker = Worker(problem, Settings(**values), lambda: None, lambda line: None, role, [channel])
    gc.freeze()
    gc.enable()
    for _ in worker.solutions():
        pass
    worker.report_effort()
    if worker.is_complete:
        channel.send(EXHAUSTED)


def main() -> None:
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel = Channel(sys.stdin.buffer, sys.stdout.buffer, on_end=lambda: os._exit(0))
    try:
        work(sys.argv[1], int(sys.argv[2]), json.loads(sys.argv[3]), channel, *map(json.loads, sys.argv[4:]))
    except CheckFailure as failure:
        channel.send(FAULT, f"in a further process: {failure}")
    finally:
        channel.close()
        os._exit(0)


if __name__ == "__main__":
    main()
