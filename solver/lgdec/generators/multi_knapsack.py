"""Multidimensional knapsack: `size` projects over five years, drawn as by Chu and Beasley (1998)."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data

YEARS = 5


def draw(size: int, dice: Dice) -> Data:
    spending = [[dice.between(1, 1000) for _ in range(YEARS)] for _ in range(size)]
    return {
        "projects": size,
        "years": YEARS,
        "yield": [sum(project) // YEARS + dice.between(0, 500) for project in spending],
        "spending": spending,
        "budget": [sum(year) // 4 for year in zip(*spending, strict=True)],
    }
