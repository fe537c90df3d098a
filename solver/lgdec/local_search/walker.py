"""Violation search (Davies, Didier and Perron 2024): moves that lower the weighted violation.

A *move* is a chain of jumps, each of which mends a rule that an earlier one broke. Where no move that was
drawn helps a rule, that rule's weight rises. A cost above the target counts as one more violation.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.engine.arithmetic import no_hint
from cython.cimports.lgdec.engine.engine import Engine, IntView, poll_if_due
from cython.cimports.lgdec.engine.memory import allocate
from cython.cimports.lgdec.engine.rng import random_below, random_fraction
from cython.cimports.lgdec.engine.state import BOUND, INTEGER, PLAIN, State, i32, i64
from cython.cimports.lgdec.local_search.assignment import Assignment
from cython.cimports.lgdec.local_search.jumps import Jumps
from cython.cimports.lgdec.local_search.network import (
    COUNTS,
    RECTANGLES,
    Network,
    Rule,
    Term,
    next_member,
    value_of,
)
from cython.cimports.lgdec.local_search.reading import Reader
from cython.cimports.lgdec.local_search.wiring import wire
from cython.cimports.lgdec.search.branching import Preferences
from cython.cimports.libc.math import INFINITY, fabs, log

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

Move: Any = cython.struct(
    nodes=i32[6],
    values=cython.double[6],  # type: ignore[misc, valid-type]
    length=i32,
    rise=cython.double,
)
Style: Any = cython.struct(
    draws=i32,  # the moves to draw in a step
    length=i32,  # the most jumps in one
    is_eager=cython.bint,  # takes the first move that helps
    pull=cython.double,  # what a change of the cost below the target counts for
    cost_step=cython.double,  # a rise of the cost's weight, against that of a rule's
    cost_decay=cython.double,  # a factor on that weight for each step that meets the target
    growth=cython.double,  # each rise of a weight is this many times the last
    heat=cython.double,  # the mean harm that a move may do, in typical changes of the cost
)
LONGEST_MOVE = cython.declare(i32, 6)
# To keep each slightly better assignment would take quadratic time.
KEEPING_SHARE = cython.declare(cython.double, 0.9)
# A smaller gain is rounding noise.
NOISE = cython.declare(cython.double, 1e-9)


@cython.final
@cython.cclass
class Walker:
    """`kept` is the run's latest solution, or else about its least violated assignment."""

    e: cython.pointer[State]
    network: cython.pointer[Network]
    assignment: Assignment
    jumps: Jumps
    views: list
    cost: Term
    target: cython.double
    floor = cython.declare(cython.double, visibility="public")  # no solution costs less
    cost_weight: cython.double
    cost_unit: cython.double  # a typical change of the cost
    increment: cython.double
    kept: cython.p_double
    kept_violations: i32
    style: Style

    def __init__(self, engine: Engine, reader: Reader, view: Any) -> None:
        wire(reader)
        self.assignment = Assignment(reader)
        self.jumps = Jumps(self.assignment)
        self.e, self.network = engine.e, self.assignment.network
        self.kept = cython.cast(cython.p_double, allocate(self.e, 8 * self.network.node_count))
        model, problem = reader.model, reader.model.problem
        self.cost = reader.term(problem.objective, -1 if problem.goal == "maximize" else 1)
        self.cost_unit = 1
        # The free nodes first, since the others follow from them.
        roots = [x for x in model.variables if model.links[x.index] is None and x not in model.definitions]
        self.views = []
        for is_free in (True, False):
            for x in roots:
                model.tick(1)
                if (self.network.nodes[cython.cast(i32, x.index)].definition < 0) == is_free:
                    self.views.append((x.index, view(x)))

    def restart(self, best: int | None, style: dict) -> None:
        """From the engine's best solution, or else from its saved phases."""
        e = self.e
        x: IntView
        index: i32
        for index, x in self.views:
            node, side = self.network.nodes + index, x.view.side
            info = cython.address(e.sides[side & ~1])
            value = e.hints[(side if info.role == PLAIN else info.integer.side) >> 1].best
            if value == no_hint():
                value = max(e.bounds[side & ~1], min(0, -e.bounds[side | 1]))
                value = value if info.role == INTEGER else 1 - e.variables[side >> 1].phase
            elif info.role != INTEGER and info.role != PLAIN:
                value = self.truth_at(side & ~1, value)
            own: cython.double = x.view.scale * cython.cast(cython.double, -value if side & 1 else value)
            node.value = max(node.low, min(own + x.view.offset, node.high))
            if node.range_count > 0:
                node.value = next_member(node.ranges, node.range_count, node.value)
        e.work += 4 * len(self.views)
        self.style = style
        self.style.length = min(self.style.length, LONGEST_MOVE)
        self.target = INFINITY if best is None else best - 1
        self.cost_weight = self.increment = 1
        self.kept_violations = self.network.rule_count + 1
        self.assignment.start()

    @cython.cfunc
    @cython.exceptval(check=False)
    def truth_at(self, literal: i32, value: i64) -> cython.bint:
        info = cython.address(self.e.sides[literal])
        return value >= info.threshold if info.role == BOUND else value == info.threshold

    def aim_below(self, best: int) -> None:
        self.target = min(self.target, best - 1)

    def run(self, effort: i64) -> bool:
        """Returns whether `kept` has become a solution that meets the target. Then the target falls."""
        e, violated = self.e, cython.address(self.assignment.violated)
        until = e.effort + e.work + effort
        has_found: cython.bint = False
        while e.effort + e.work < until:
            poll_if_due(e)
            cost = value_of(self.network, self.cost)
            if violated.size == 0 and cost <= self.target:
                self.keep()
                if self.target == INFINITY or cost <= self.floor:
                    self.target = cost - 1
                    return True
                self.target, has_found = cost - 1, True
            elif self.target == INFINITY and violated.size < KEEPING_SHARE * self.kept_violations:
                self.keep()
            self.step(cost)
        return has_found

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep(self) -> cython.void:
        self.kept_violations = self.assignment.violated.size
        self.e.work += self.network.node_count >> 3
        for index in range(self.network.node_count):
            self.kept[index] = self.network.nodes[index].value

    def offer(self, preferences: Preferences) -> None:
        """Have the engine's preferences lead to `kept`."""
        index: i32
        preferences.clear()
        for index, x in self.views:
            preferences.add_value(x, cython.cast(i64, self.kept[index]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def step(self, cost: cython.double) -> cython.void:
        e, assignment, style = self.e, self.assignment, cython.address(self.style)
        violated = cython.address(assignment.violated)
        e.work += 10
        # Past 2^53 a cost may equal its target, though it had to fall.
        place = random_below(e, max(1, violated.size + (cost > self.target)))
        rule = self.network.rules + violated.data[place] if place < violated.size else cython.NULL
        if cost <= self.target:
            self.cost_weight *= style.cost_decay
        best = cython.declare(Move)
        best.rise = INFINITY
        for _ in range(style.draws):
            self.draw(rule, cost, cython.address(best))
            if style.is_eager and best.rise < -NOISE * self.increment:
                break
        if best.rise >= -NOISE * self.increment:
            if rule == cython.NULL:
                self.cost_weight += self.increment * style.cost_step
            else:
                rule.weight += self.increment
            self.grow_increment()
        if best.rise <= -style.heat * self.cost_weight * log(NOISE + random_fraction(e)):
            for index in range(best.length):
                assignment.move(best.nodes[index], best.values[index])
            assignment.commit()

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(
        self, rule: cython.pointer[Rule], cost: cython.double, best: cython.pointer[Move]
    ) -> cython.void:
        """Try one move against a rule, or without one against the cost. Any start of it may become `best`."""
        assignment, jumps = self.assignment, self.jumps
        move = cython.declare(Move)
        move.length = 0
        while move.length < self.style.length:
            if not (jumps.reach(self.cost, self.target) if rule == cython.NULL else jumps.repair(rule)):
                break
            move.nodes[move.length], move.values[move.length] = jumps.node, jumps.value
            move.length += 1
            self.network.nodes[jumps.node].is_frozen = True
            assignment.move(jumps.node, jumps.value)
            now = value_of(self.network, self.cost)
            if now != cost and move.length == 1:
                self.cost_unit += (fabs(now - cost) - self.cost_unit) / 1000
            excess: cython.double = 0
            if self.target < INFINITY:
                excess = max(now, self.target) - max(cost, self.target)
                excess += self.style.pull * (now - cost - excess)
            move.rise = assignment.penalty + self.cost_weight * excess / self.cost_unit
            if move.rise < best.rise:
                best[0] = move
            rule = self.broken_rule()
            if rule == cython.NULL and excess <= 0:
                break
        for node in move.nodes[: move.length]:
            self.network.nodes[node].is_frozen = False
        assignment.undo()

    @cython.cfunc
    @cython.exceptval(check=False)
    def broken_rule(self) -> cython.pointer[Rule]:
        """One that the move in hand has broken, the heavier the likelier; NULL if there is none."""
        touched = cython.address(self.assignment.touched)
        chosen: cython.pointer[Rule] = cython.NULL
        total: cython.double = 0
        self.e.work += touched.size >> 2
        for number in touched.data[: touched.size]:
            rule = self.network.rules + number
            if rule.violation > 0 and (rule.place < 0 or COUNTS <= rule.kind <= RECTANGLES):
                total += rule.weight
                chosen = rule if random_fraction(self.e) * total <= rule.weight else chosen
        return chosen

    @cython.cfunc
    @cython.exceptval(check=False)
    def grow_increment(self) -> cython.void:
        self.increment *= self.style.growth
        if self.increment > 1e50:
            for number in range(self.network.rule_count):
                self.network.rules[number].weight = max(
                    1e-3, self.network.rules[number].weight / self.increment
                )
            self.e.work += self.network.rule_count
            self.cost_weight, self.increment = max(1e-3, self.cost_weight / self.increment), 1
