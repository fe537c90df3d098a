"""Set covering: `size` legs and five times as many crews, in the proportions of Beasley's sets 4 and 6."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data

CREWS_FOR_A_LEG = 5


def draw(size: int, dice: Dice) -> Data:
    crews = CREWS_FOR_A_LEG * size
    flies = [set(dice.sample(range(1, size + 1), dice.between(1, 2 + size // 14))) for _ in range(crews)]
    for leg in range(1, size + 1):
        for crew in dice.sample(flies, 2):
            crew.add(leg)
    return {"legs": size, "crews": crews, "fee": [dice.between(1, 100) for _ in flies], "flies": flies}
