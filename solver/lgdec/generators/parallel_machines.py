"""Parallel machines: `size` jobs, eight for a machine, with time for about two thirds. Long ones pay more."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data


def draw(size: int, dice: Dice) -> Data:
    machines = range(max(2, size // 8))
    minutes = [[dice.between(10, 60) for _ in machines] for _ in range(size)]
    horizon = 20 * size // len(machines)
    return {
        "machines": len(machines),
        "jobs": size,
        "deadline": sorted(dice.between(horizon // 3, horizon) for _ in range(size)),
        "minutes": minutes,
        "margin": [[length + dice.between(5, 25) for length in job] for job in minutes],
    }
