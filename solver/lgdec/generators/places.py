"""Points on a square, for the problems of location."""

from math import isqrt

from lgdec.generators.dice import Dice

Point = tuple[int, int]
SIDE = 100


def points(count: int, dice: Dice) -> list[Point]:
    return [(dice.between(0, SIDE - 1), dice.between(0, SIDE - 1)) for _ in range(count)]


def distance(one: Point, other: Point) -> int:
    return isqrt((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2)
