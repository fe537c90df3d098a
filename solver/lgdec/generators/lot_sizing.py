"""Lot sizing: `size` products over as many weeks. The line can just make each week's orders in that week."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data


def draw(size: int, dice: Dice) -> Data:
    ordered = [[dice.between(2, 12) * dice.chance(75) for _ in range(size)] for _ in range(size)]
    setup_time = [dice.between(1, 5) for _ in range(size)]
    weeks = zip(*ordered, strict=True)
    loads = [
        sum(units + time for units, time in zip(week, setup_time, strict=True) if units) for week in weeks
    ]
    return {
        "products": size,
        "weeks": size,
        "capacity": max(loads),
        "ordered": ordered,
        "setup_time": setup_time,
        "setup_cost": [dice.between(20, 100) for _ in range(size)],
        "holding_cost": [dice.between(1, 5) for _ in range(size)],
    }
