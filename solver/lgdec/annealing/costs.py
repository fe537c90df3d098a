"""The cost's terms as a guide: where a move should start, and a greedy way to solve it."""

from __future__ import annotations

import cython
from cython.cimports.lgdec.annealing.subsolver import current_value
from cython.cimports.lgdec.engine.bounds import is_fixed, root_lower
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.rng import random_below, random_fraction
from cython.cimports.lgdec.engine.state import View, i32
from cython.cimports.lgdec.engine.trail import decide
from cython.cimports.lgdec.search.branching import Brancher


class CheapestFirst(Brancher):
    """Halves each open term towards its best value. `terms` are (positive weight, view)."""

    def __init__(self, engine: Engine, terms: list) -> None:
        Brancher.__init__(self, engine)
        self.count = len(terms)
        self.terms = cython.cast(
            cython.pointer[View], allocate(self.e, (self.count + 1) * cython.sizeof(View))
        )
        self.weights = cython.cast(cython.p_double, allocate(self.e, 8 * self.count + 8))
        for place in range(self.count):
            self.weights[place] = terms[place][0]
            self.terms[place] = cython.cast(IntView, terms[place][1]).view

    def rotate(self) -> None:
        """At the root: start from another term."""
        self.first = cython.cast(i32, random_below(self.e, max(1, self.count)))

    def decide(self) -> cython.bint:
        e = self.e
        for step in range(self.cursor[0], self.count):
            x = self.terms[(self.first + step) % self.count]
            if not is_fixed(e, x):
                e.work += step - self.cursor[0]
                self.advance(step)
                low, high = e.bounds[x.side], -e.bounds[x.side ^ 1]
                decide(e, x.side ^ 1, -(low + ((high - low) >> 1)))
                return True
        self.advance(self.count)
        return False

    def costly_variable(self) -> i32:
        """Drawn by how far its term lies above its bound."""
        chosen: i32 = 0
        total: cython.double = 0
        for place in range(self.count):
            x = self.terms[place]
            excess = self.weights[place] * (current_value(self.e, x) - root_lower(self.e, x))
            if excess > 0:
                total += excess
                chosen = x.side >> 1 if random_fraction(self.e) * total <= excess else chosen
        self.e.work += self.count
        return chosen
