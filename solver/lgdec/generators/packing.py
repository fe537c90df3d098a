"""Bin packing: `size` crates, of which one to five fill a lorry."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data

PAYLOAD = 500


def draw(size: int, dice: Dice) -> Data:
    weight = [dice.between(PAYLOAD // 5, 7 * PAYLOAD // 10) for _ in range(size)]
    # As many lorries as first fit takes, with the crates as they come.
    loads: list[int] = []
    for crate in weight:
        place = next((at for at, load in enumerate(loads) if load + crate <= PAYLOAD), len(loads))
        loads[place : place + 1] = [sum(loads[place : place + 1]) + crate]
    return {"crates": size, "lorries": len(loads), "payload": PAYLOAD, "weight": weight}
