"""The process that the user started. It searches too, so it needs none of its workers to finish."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import TracebackType

from lgdec.errors import Interrupted
from lgdec.model.goals import Limits
from lgdec.model.problem import Problem
from lgdec.options import Settings
from lgdec.portfolio.channel import Channel
from lgdec.portfolio.member import Member
from lgdec.search.roles import USUAL, Role

MOST_PROCESSES = 64
# The first worker is after solutions, so for the length of a short proof the leader leaves those to it.
LEADING = Role(delay=10**8)


def start_worker(
    path: str, number: int, settings: dict, limits: Limits
) -> tuple[subprocess.Popen[bytes], Channel]:
    arguments = [os.path.realpath(path), str(number), json.dumps(settings), json.dumps(limits)]
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "lgdec.portfolio.worker", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
    )
    assert process.stdin is not None and process.stdout is not None
    return process, Channel(process.stdout, process.stdin)


class Workers:
    """Starts the further processes, each of which reads the file for itself, and ends them."""

    def __init__(self, path: str, settings: Settings, limits: Limits | None = None) -> None:
        self.processes: list[subprocess.Popen[bytes]] = []
        self.channels: list[Channel] = []
        # A pipe can be read only once.
        count = min(settings.processes, MOST_PROCESSES) - 1 if os.path.isfile(path) else 0
        for number in range(count):
            try:
                process, channel = start_worker(path, number, vars(settings), limits or [])
            except OSError:
                break
            self.processes.append(process)
            self.channels.append(channel)

    def check(self) -> None:
        """Raises what makes the workers unusable, which for local ones is nothing."""

    def stop(self) -> None:
        """Afterwards, all that they sent is in the inboxes."""
        for process in self.processes:
            process.kill()
        for process, channel in zip(self.processes, self.channels, strict=True):
            process.wait()
            channel.close()
            channel.wait_for_end()

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.stop()


class Leader(Member):
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        workers: Workers,
        poll: Callable[[], None] = lambda: None,
        log: Callable[[str], None] = lambda line: None,
    ) -> None:
        self.workers = workers
        # Listing solutions is one process's job: each is excluded by a clause that the others could not use.
        is_alone = settings.lists_solutions(problem.goal)
        if is_alone:
            workers.stop()
        channels = [] if is_alone else workers.channels
        super().__init__(problem, settings, poll, log, LEADING if channels else USUAL, channels)

    def solutions(self) -> Iterator[list[int]]:
        try:
            yield from super().solutions()
        except Interrupted:
            yield from self._late_solutions()
            raise
        yield from self._late_solutions()

    def _late_solutions(self) -> list[list[int]]:
        self.workers.stop()
        self.read_messages()
        return (
            [self._accept(self._offered)]
            if self._offered is not None and self.improves(self._offered)
            else []
        )

    def statistics(self) -> dict[str, int | float | str | None]:
        return super().statistics() | {
            "failures": self.engine.conflicts + sum(failures for failures, _ in self.efforts.values()),
            "nodes": self.engine.decisions + sum(nodes for _, nodes in self.efforts.values()),
        }
