"""From a double in a FlatZinc file to the fraction that the modeller meant.

MiniZinc computes in doubles and prints 16 digits, so 0.1 + 0.7 arrives as 0.7999999999999999, and 1/3 as
0.3333333333333333. The limits below are reasoned from that, not tuned.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import gcd, lcm

# A number of up to this many significant digits was typed so.
TYPED_DIGITS = 13
# A longer one is taken for a decimal or a fraction that is this near, relative to its size...
NOISE = Fraction(1, 10**9)
# ...if a random number would be as near to one as simple only by about this chance.
COINCIDENCE = Fraction(1, 10**5)
MOST_PLACES = 8
LARGEST_DENOMINATOR = 10**5
# What is left of a difference that should be zero.
NEGLIGIBLE = 1e-12


def simple_fraction(number: float) -> Fraction | None:
    """None if the number stands for no short decimal and no simple fraction, as a square root does not."""
    decimal = Decimal(repr(number)).normalize(Context(prec=20))
    value = Fraction(decimal)
    if len(decimal.as_tuple().digits) <= TYPED_DIGITS:
        return value
    if abs(number) < NEGLIGIBLE:
        return Fraction(0)
    for places in range(MOST_PLACES + 1):
        near = round(value, places)
        if abs(near - value) <= min(NOISE * abs(value), COINCIDENCE / 10**places):
            return near
    near = value.limit_denominator(LARGEST_DENOMINATOR)
    return near if abs(near - value) <= min(NOISE * abs(value), COINCIDENCE / near.denominator**2) else None


class Rounding:
    """Keeps `digits` significant digits of a number that is not simple, or unless `keeps_simple`, of any."""

    def __init__(self, digits: int, keeps_simple: bool) -> None:
        self.digits = digits
        self.keeps_simple = keeps_simple
        self._known: dict[float, tuple[Fraction, float]] = {}

    def read(self, number: float) -> tuple[Fraction, float]:
        """The value to use, and the most that it may be off by."""
        if number not in self._known:
            self._known[number] = self._round(number)
        return self._known[number]

    def _round(self, number: float) -> tuple[Fraction, float]:
        simple = simple_fraction(number)
        if simple is not None and self.keeps_simple:
            return simple, 0.0
        rounded = Fraction(Context(prec=self.digits).create_decimal(repr(number)))
        if rounded == simple:
            return rounded, 0.0
        # The double itself is off in its last digits.
        return rounded, float(abs(rounded - Fraction(number))) + abs(number) * 1e-14


def common_unit(values: Iterable[Fraction]) -> Fraction:
    """The largest fraction of which all are multiples; 1 if all are zero."""
    numerator, denominator = 0, 1
    for value in values:
        numerator, denominator = gcd(numerator, value.numerator), lcm(denominator, value.denominator)
    return Fraction(numerator or 1, denominator)


def multiple(value: Fraction, unit: Fraction) -> int:
    """`value / unit`, which is known to be whole."""
    return value.numerator * unit.denominator // (value.denominator * unit.numerator)
