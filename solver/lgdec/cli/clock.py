"""The time since the process started, and the reasons to stop early."""

from __future__ import annotations

# `signal` only wraps this in enums, whose import is a twentieth of a trivial run.
import _signal as signal  # type: ignore[import-not-found]
from time import perf_counter, process_time

from lgdec.errors import Interrupted


class Clock:
    def __init__(self) -> None:
        # Until now the process has done nothing but compute.
        self.start = perf_counter() - process_time()
        self.limit = float("inf")
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._expire)

    def _expire(self, *_: object) -> None:
        self.limit = 0.0

    def set_limit(self, milliseconds: int) -> None:
        """As in MiniZinc, 0 means none, and a negative limit has passed."""
        if milliseconds != 0:
            self.limit = min(self.limit, max(0, min(milliseconds, 2**62)) / 1000)

    def elapsed(self) -> float:
        return perf_counter() - self.start

    def poll(self) -> None:
        if self.elapsed() >= self.limit:
            raise Interrupted
