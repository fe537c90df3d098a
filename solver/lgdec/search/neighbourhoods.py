"""For large neighbourhood search: which variables to keep at their best values."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from lgdec.engine.engine import IntView

# The shares of the variables that a neighbourhood may free.
SIZES = (0.04, 0.08, 0.15, 0.3, 0.5)


class Neighbourhoods:
    """Picks a shape and a size, the more often the more it has paid of late."""

    def __init__(self, variables: list[IntView], seed: int) -> None:
        self.variables = variables
        self.random = Random(seed)
        self.values: list[int] = []
        self.groups: list[set[int]] = []
        self.shapes: list[Callable[[int], set[int]]] = [self._scatter, self._window, self._similar_values]
        self.merits: dict[tuple[int, float], float] = {}
        self.latest = (0, 0.0)

    def add_groups(self, groups: list[list[IntView]]) -> None:
        """Related variables, in an order in which neighbours are related too."""
        places = {x.side >> 1: index for index, x in enumerate(self.variables)}
        self.groups = [{places[x.side >> 1] for x in group if x.side >> 1 in places} for group in groups]
        self.shapes.append(self._groups)

    def pick(self) -> list[int]:
        """The indices of the variables to keep, in random order."""
        arms = [(shape, size) for shape in range(len(self.shapes)) for size in SIZES]
        shape, size = self.latest = self.random.choices(
            arms, [self.merits.get(arm, 0.5) + 0.03 for arm in arms]
        )[0]
        count = len(self.variables)
        freed = self.shapes[shape](min(count, max(2, round(size * count))))
        kept = [index for index in range(count) if index not in freed]
        self.random.shuffle(kept)
        return kept

    def reward(self, has_improved: bool) -> None:
        self.merits[self.latest] = 0.8 * self.merits.get(self.latest, 0.5) + 0.2 * has_improved

    def _scatter(self, count: int) -> set[int]:
        return set(self.random.sample(range(len(self.variables)), count))

    def _window(self, count: int) -> set[int]:
        start = self.random.randint(0, len(self.variables) - count)
        return set(range(start, start + count))

    def _similar_values(self, count: int) -> set[int]:
        """In a schedule, a window of time; in an assignment, a few bins."""
        order = sorted(
            range(len(self.variables)), key=lambda index: self.values[index] + self.random.random()
        )
        return {order[place] for place in self._window(count)}

    def _groups(self, count: int) -> set[int]:
        freed: set[int] = set()
        start = self.random.randrange(len(self.groups))
        for group in self.groups[start:] + self.groups[:start][::-1]:
            freed |= group
            if len(freed) >= count:
                break
        return freed
