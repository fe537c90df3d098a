"""Chooses among the options for one aspect of a move, and learns how large a move should be with each."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

# The effort for an option that never gains, against that for the best one.
LEAST_SHARE = 0.12
# What an option has gained and spent fades by this with each of its own moves.
FADING = 0.98
# A step in the logarithm of a move's size: at least, and more at first.
LEAST_STEP, FIRST_STEP = 0.03, 0.25


class Option:
    def __init__(self, value: Any) -> None:
        self.value = value
        self.gain = self.effort = self.count = 0.0
        self.size = 0.0  # what it adds to the log-odds that a variable is freed
        self.uses = 0

    def settle(self, gain: float, effort: int) -> None:
        self.gain = FADING * self.gain + gain
        self.effort = FADING * self.effort + effort
        self.count = FADING * self.count + 1

    def resize(self, is_too_small: bool) -> None:
        self.uses += 1
        step = LEAST_STEP + FIRST_STEP / self.uses**0.5
        self.size += step if is_too_small else -step


class Bandit:
    """Effort goes to the options by their gain for it (as in Hendel 2022). Each is tried once first."""

    def __init__(self, values: Sequence[object], random: Random) -> None:
        self.options = [Option(value) for value in values]
        self.random = random

    def choose(self) -> Option:
        options = self.options
        if len(options) == 1:
            return options[0]
        if untried := [option for option in options if option.count == 0]:
            return self.random.choice(untried)
        best = max(option.gain / option.effort for option in options) + 1e-300
        weights = [
            (LEAST_SHARE + each.gain / each.effort / best) * each.count / each.effort for each in options
        ]
        return self.random.choices(options, weights)[0]
