"""Capacitated location: `size` towns and a third as many plants, which could meet twice the need."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data
from lgdec.generators.places import distance, points

LEAST_NEED, MOST_NEED = 10, 50


def draw(size: int, dice: Dice) -> Data:
    plants, towns = points(max(2, size // 3), dice), points(size, dice)
    need = [dice.between(LEAST_NEED, MOST_NEED) for _ in towns]
    # With room for its share and one town more in each plant, filling them in turn gives a solution.
    share = sum(need) // len(plants)
    output = [max(dice.between(3 * share // 2, 5 * share // 2), share + MOST_NEED) for _ in plants]
    return {
        "plants": len(plants),
        "towns": size,
        "building": [dice.between(100, 200) + amount for amount in output],
        "output_of": output,
        "need": need,
        "piping": [[distance(town, plant) for plant in plants] for town in towns],
    }
