"""Generalised assignment: `size` orders, ten for a machine, drawn as Martello and Toth's type C."""

from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data


def draw(size: int, dice: Dice) -> Data:
    machines = range(max(3, size // 10))
    hours = [[dice.between(5, 25) for _ in machines] for _ in range(size)]
    available = [4 * sum(order[m] for order in hours) // (5 * len(machines)) for m in machines]
    # One solution for certain: each order in turn goes to the quickest machine with room for it.
    used = [0 for _ in machines]
    for order in hours:
        chosen = max(machines, key=lambda m: (available[m] - used[m] >= order[m], -order[m]))  # noqa: B023
        used[chosen] += order[chosen]
    return {
        "machines": len(machines),
        "orders": size,
        "available": list(map(max, available, used)),
        "hours": hours,
        "price": [[dice.between(10, 50) for _ in machines] for _ in range(size)],
    }
