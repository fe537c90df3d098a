"""Facility location: `size` warehouses and as many shops. Freight grows with distance and a shop's trade."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data
from lgdec.generators.places import distance, points


def draw(size: int, dice: Dice) -> Data:
    warehouses, shops = points(size, dice), points(size, dice)
    trades = [dice.between(5, 40) for _ in shops]
    return {
        "warehouses": size,
        "shops": size,
        "rent": [dice.between(800, 1600) for _ in warehouses],
        "freight": [
            [trade * distance(shop, site) for site in warehouses]
            for shop, trade in zip(shops, trades, strict=True)
        ],
    }
