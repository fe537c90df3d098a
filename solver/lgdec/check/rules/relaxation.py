"""The rule for the linear relaxation: it adds up, in Python's integers, the rows behind an explanation."""

from functools import lru_cache

from lgdec.check.box import Box, View

# A multiplier, and the row `sum(weight * side) <= bound`.
Multiple = tuple[int, tuple[tuple[int, int], ...], int]


@lru_cache(maxsize=1)
def _sum_of(multiples: tuple[Multiple, ...]) -> tuple[dict[int, int], int]:
    weights: dict[int, int] = {}
    for multiplier, terms, _ in multiples:
        for weight, side in terms:
            weights[side & ~1] = weights.get(side & ~1, 0) + multiplier * (-weight if side & 1 else weight)
    return weights, sum(multiplier * bound for multiplier, _, bound in multiples)


def refutes_relaxation(box: Box, pool: object, cost: View, witness: list[Multiple]) -> bool:
    """It reads no side as open, since the sum has to refute the box as it stands."""
    weights, bound = _sum_of(tuple(witness))
    least = sum(weight * box.bounds(side)[weight < 0] for side, weight in weights.items())
    return all(multiplier >= 0 for multiplier, _, _ in witness) and least > bound


RULES = {"Relaxation": refutes_relaxation}
