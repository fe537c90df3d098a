"""p-median: `size` villages, and a school for every ten."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data
from lgdec.generators.places import points


def draw(size: int, dice: Dice) -> Data:
    x, y = zip(*points(size, dice), strict=True)
    return {"villages": size, "schools": max(2, size // 10), "x": x, "y": y}
