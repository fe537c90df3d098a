"""The values that variables can take, given the root's domains and some assumed atoms.

Sides, literals and atoms are the engine's: variable v has the sides 2v and, negated, 2v + 1, and the atom
(side, value) says `side >= value`. A literal is a side that is true at the higher of its two values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Protocol

Atom = tuple[int, int]
Domain = tuple[int, int, frozenset[int]]  # the least value, the greatest, and holes between them


class View(Protocol):
    """`scale * side + offset`, with a positive scale."""

    @property
    def side(self) -> int: ...
    @property
    def scale(self) -> int: ...
    @property
    def offset(self) -> int: ...


def negation(atom: Atom) -> Atom:
    return atom[0] ^ 1, 1 - atom[1]


def true_value(literal: int) -> int:
    return 1 - (literal & 1)


class Box:
    """Only variables have domains here. A literal such as [x >= 3] is read from, and written to, its x."""

    def __init__(self, describe: Callable[[int], tuple]) -> None:
        self.describe = describe
        self.meanings: dict[int, tuple] = {}
        self.domains: dict[int, Domain] = {}  # by even side
        self.is_empty = False
        # The sides that were read while they had more than one value: only these can sway a rule.
        self.open_sides: dict[int, tuple[int, int]] = {}

    def copy(self) -> Box:
        other = Box(self.describe)
        other.meanings = self.meanings
        other.domains = self.domains.copy()
        other.is_empty = self.is_empty
        return other

    def low(self, x: View) -> int:
        return self.read(x.side)[0] * x.scale + x.offset

    def high(self, x: View) -> int:
        return self.read(x.side)[1] * x.scale + x.offset

    def is_fixed(self, x: View) -> bool:
        low, high = self.read(x.side)
        return low == high

    def contains(self, x: View, value: int) -> bool:
        side = x.side
        low, high = self.read(side)
        wanted, remainder = divmod(value - x.offset, x.scale)
        if remainder or not low <= wanted <= high:
            return False
        if any((-wanted if side & 1 else wanted) not in listed for listed in self.meaning(side & ~1)[4:]):
            return False
        return wanted in (low, high) or (-wanted if side & 1 else wanted) not in self.domain(side & ~1)[2]

    def is_true(self, literal: int) -> bool:
        return self.read(literal)[0] == true_value(literal)

    def is_false(self, literal: int) -> bool:
        return self.is_true(literal ^ 1)

    def read(self, side: int) -> tuple[int, int]:
        bounds = self.bounds(side)
        if bounds[0] < bounds[1]:
            self.open_sides[side] = bounds
        return bounds

    def meaning(self, side: int) -> tuple:
        found = self.meanings.get(side)
        if found is None:
            found = self.meanings[side] = self.describe(side)
        return found

    def domain(self, variable: int) -> Domain:
        if variable not in self.domains:
            low, high, holes = self.meaning(variable)[1:4]
            self.narrow(variable, low, high, frozenset(holes))
        return self.domains[variable]

    def narrow(self, variable: int, low: int, high: int, holes: frozenset[int]) -> None:
        while low in holes:
            low += 1
        while high in holes:
            high -= 1
        self.is_empty |= low > high
        self.domains[variable] = low, high, holes

    def bounds(self, side: int) -> tuple[int, int]:
        even = side & ~1
        if even in self.domains or self.meaning(even)[0] == "variable":
            low, high, _ = self.domain(even)
        else:
            relation, variable, value = self.meanings[even]
            least, most, holes = self.domain(variable)
            if relation == "at least":
                low, high = int(least >= value), int(most >= value)
            else:
                low, high = int(least == value == most), int(least <= value <= most and value not in holes)
        return (-high, -low) if side & 1 else (low, high)

    def entails(self, atom: Atom) -> bool:
        return self.bounds(atom[0])[0] >= atom[1]

    def assume(self, atoms: Iterable[Atom]) -> Box:
        for side, value in atoms:
            low, high = self.bounds(side)
            if value > high:
                self.is_empty = True
            elif value > low:
                self.raise_side(side, value)
        return self

    def raise_side(self, side: int, value: int) -> None:
        """The value is above the side's lower bound, and not above its upper bound."""
        even, is_negated = side & ~1, side & 1
        if even in self.domains:
            low, high, holes = self.domains[even]
            self.narrow(even, low if is_negated else value, -value if is_negated else high, holes)
            return
        relation, variable, threshold = self.meanings[even]
        low, high, holes = self.domains[variable]
        if relation == "at least":
            low, high = (low, threshold - 1) if is_negated else (threshold, high)
        elif is_negated:
            holes |= {threshold}
        else:
            low = high = threshold
        self.narrow(variable, low, high, holes)

    def show(self, atom: Atom) -> str:
        """An atom in terms of its variable, which is named by its number in the engine."""
        side, value = atom
        relation, *details = self.meaning(side)
        if relation != "variable":
            if value != true_value(side):
                return "true" if value < true_value(side) else "false"
            side, value = details
        if side < 2:
            return "true" if value <= 1 - 2 * side else "false"
        if relation in ("equal", "unequal"):
            return f"v{side >> 1} {'=' if relation == 'equal' else '!='} {value}"
        return f"v{side >> 1} <= {-value}" if side & 1 else f"v{side >> 1} >= {value}"

    def show_domains(self) -> str:
        return ", ".join(
            f"v{side >> 1} = {low}" if low == high else f"v{side >> 1} in {low}..{high}"
            for side, (low, high, _) in sorted(self.domains.items())
            if side > 0
        )
