"""The gap between the best solution and the bound: logs it, and stops the search once it is small enough."""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter

from lgdec.options import Settings

TYPE_CHECKING = False  # importing fractions would slow every start
if TYPE_CHECKING:
    from fractions import Fraction

SECONDS_BETWEEN_BOUNDS = 0.5


class GapClosed(Exception):
    """The best solution is as near the bound as the user asked for, though not proved optimal."""


class Progress:
    """`unit` is the fraction that the objective counts, if it stands for a float."""

    def __init__(self, settings: Settings, log: Callable[[str], None], unit: Fraction | None = None) -> None:
        self.settings = settings
        self.log = log
        self.unit = unit
        self.best: int | None = None
        self.bound: int | None = None
        self.logged_at = 0.0

    def in_units(self, value: int) -> int | float:
        return value if self.unit is None else float(value * self.unit)

    def update(self, best: int, bound: int | None) -> None:
        if best != self.best or (
            bound != self.bound and perf_counter() > self.logged_at + SECONDS_BETWEEN_BOUNDS
        ):
            self.best, self.bound, self.logged_at = best, bound, perf_counter()
            line = f"best {self.in_units(best)}"
            if bound is not None:
                line += f"  bound {self.in_units(bound)}  gap {abs(best - bound) / max(1, abs(best)):.2%}"
            self.log(line)
        # With no gap left, the proof is a step away.
        if bound is not None and (gap := abs(best - bound)) > 0:
            if self.in_units(gap) <= self.settings.absolute_gap or gap <= self.settings.relative_gap * abs(
                best
            ):
                raise GapClosed
