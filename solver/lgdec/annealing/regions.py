"""Frees a region of the constraint graph, grown at random from a variable or from a costly term.

A constraint that names `x = v` joins x only while that holds, so a region follows the current solution.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.annealing.costs import CheapestFirst
from cython.cimports.lgdec.annealing.shapes import FREED, KEPT, Family, Selection
from cython.cimports.lgdec.annealing.subsolver import current_side
from cython.cimports.lgdec.engine.engine import Engine, IntView
from cython.cimports.lgdec.engine.memory import push_int
from cython.cimports.lgdec.engine.rng import random_below, random_fraction
from cython.cimports.lgdec.engine.state import EQUALITY, PLAIN, IntList, State, i32, i64
from cython.cimports.lgdec.propagators.graph import Adjacency, group_arcs, new_ints
from cython.cimports.libc.stdlib import free

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# The next constraint is the shortest of so many from the border, since a long one relates nothing closely.
TOURNAMENT = cython.declare(i32, 2)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def owner(e: cython.pointer[State], variable: i32) -> i32:
    info = cython.address(e.sides[2 * variable])
    return variable if info.role == PLAIN else info.integer.side >> 1


@cython.final
@cython.cclass
class Regions:
    """An edge joins a constraint to a variable. A literal's edges are its integer's."""

    e: cython.pointer[State]
    selection: Selection
    variables: IntList  # by edge
    constraints: IntList  # by edge
    starts: IntList  # by constraint: its first edge
    edges: Adjacency  # by variable
    border: IntList
    variable_visits: cython.pointer[i32]
    constraint_visits: cython.pointer[i32]
    visit: i32
    wanted: i32
    costs: CheapestFirst

    def __init__(self, engine: Engine, loader: Any, selection: Selection, costs: CheapestFirst) -> None:
        e = self.e = engine.e
        self.selection, self.costs = selection, costs
        model, view = loader.model, loader.view
        for constraint in model.constraints:
            push_int(cython.address(self.starts), self.variables.size)
            for x in model.scope(constraint):
                push_int(cython.address(self.variables), cython.cast(IntView, view(x)).view.side >> 1)
                push_int(cython.address(self.constraints), self.starts.size - 1)
        push_int(cython.address(self.starts), self.variables.size)
        owners = new_ints(e, self.variables.size)
        for edge in range(self.variables.size):
            owners[edge] = owner(e, self.variables.data[edge])
        self.edges = group_arcs(e, owners, self.variables.size, e.variable_count)
        self.variable_visits = new_ints(e, e.variable_count)
        self.constraint_visits = new_ints(e, self.starts.size)
        e.work += 20 * self.variables.size

    def __dealloc__(self) -> None:
        free(self.variables.data)
        free(self.constraints.data)
        free(self.starts.data)
        free(self.border.data)

    def grow(self, count: i32, is_from_cost: cython.bint) -> None:
        """Free about so many of the selection's variables, from up to three seeds."""
        e, pool = self.e, self.selection.pool
        self.visit += 1
        self.wanted, self.border.size = count, 0
        for _ in range(1 + random_below(e, 3) if is_from_cost else 0):
            self.reach(self.costs.costly_variable())
        for _ in range(0 if is_from_cost else random_below(e, 2)):
            self.reach(pool.data[random_below(e, pool.size)])
        for _ in range(2 * count):
            while self.wanted > 0 and self.border.size > 0:
                self.cross_border()
            if self.wanted <= 0:
                break
            self.reach(pool.data[random_below(e, pool.size)])

    def find_width(self, family: Family) -> None:
        """FlatZinc may have lost a matrix's shape. Constraints then step through it by a row's length."""
        e, size = self.e, family.size
        places, steps = new_ints(e, e.variable_count), new_ints(e, size + 3)
        for place in range(size):
            places[owner(e, family.views[place].side >> 1)] = place + 1
        places[0] = 0
        for constraint in range(self.starts.size - 1):
            last: i32 = 0
            for edge in range(self.starts.data[constraint], self.starts.data[constraint + 1]):
                now = places[owner(e, self.variables.data[edge])]
                steps[abs(now - last) if now and last else 0] += 1
                last = now or last
        e.work += 2 * self.variables.size
        most: i32 = size // 8
        for width in range(2, size // 2 + 1):
            if size % width == 0 and steps[width] > max(most, 2 * steps[width + 2]):
                family.width, most = width, steps[width]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_active(self, edge: i32) -> cython.bint:
        side = 2 * self.variables.data[edge]
        return self.e.sides[side].role != EQUALITY or current_side(self.e, side) > 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def reach(self, variable: i32) -> cython.void:
        node = owner(self.e, variable)
        self.release(variable)
        self.release(node)
        if self.variable_visits[node] == self.visit:
            return
        self.variable_visits[node] = self.visit
        self.e.work += 2 + self.edges.starts[node + 1] - self.edges.starts[node]
        for edge in self.edges.arcs[self.edges.starts[node] : self.edges.starts[node + 1]]:
            constraint = self.constraints.data[edge]
            if self.constraint_visits[constraint] != self.visit and self.is_active(edge):
                self.constraint_visits[constraint] = self.visit
                push_int(cython.address(self.border), constraint)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def release(self, variable: i32) -> cython.void:
        if self.selection.marks[variable] == KEPT:
            self.selection.marks[variable] = FREED
            self.wanted -= 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def cross_border(self) -> cython.void:
        e, border, starts = self.e, self.border.data, self.starts.data
        chosen: i64 = -1
        size: i32 = 0
        for _ in range(TOURNAMENT):
            place = random_below(e, self.border.size)
            if chosen < 0 or starts[border[place] + 1] - starts[border[place]] < size:
                chosen, size = place, starts[border[place] + 1] - starts[border[place]]
        first = starts[border[chosen]]
        self.border.size -= 1
        border[chosen] = border[self.border.size]
        # A long constraint would use up all that is wanted, so it gives a sample.
        chance = max(3.0, 1.0 * self.wanted) / size
        e.work += 6 + size
        for edge in range(first, first + size):
            if self.is_active(edge) and (chance >= 1 or random_fraction(e) < chance):
                self.reach(self.variables.data[edge])
