"""Rostering with cover: `size` guards for a week more than `size` days. Pay is agreed for a legal line."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data

DAY_PAY, NIGHT_PAY = 5, 7
# Days, then nights, then rests.
SPELLS = ((2, 0, 1), (3, 0, 2), (1, 1, 2), (2, 1, 2), (2, 2, 2), (3, 2, 3), (0, 2, 2))


def legal_line(days: int, dice: Dice) -> list[int]:
    """The pay on each day."""
    line = [0] * dice.between(0, 2)
    while len(line) < days:
        by_day, by_night, rests = dice.pick(SPELLS)
        line += [DAY_PAY] * by_day + [NIGHT_PAY] * by_night + [0] * rests
    return line[:days]


def draw(size: int, dice: Dice) -> Data:
    days = size + 7
    return {
        "guards": size,
        "days": days,
        "needed": [
            [dice.between(size // 4, size // 2), dice.between(size // 6, size // 3)] for _ in range(days)
        ],
        "agreed_pay": [sum(legal_line(days, dice)) for _ in range(size)],
        "against_day": [[dice.between(0, 9) for _ in range(days)] for _ in range(size)],
        "against_night": [[dice.between(0, 12) for _ in range(days)] for _ in range(size)],
    }
