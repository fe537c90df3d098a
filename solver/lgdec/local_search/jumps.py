"""Draws a *jump*: a free node, and a value for it that would mend a rule (Luteberget and Sartor 2023).

It follows the wish for another value down through the rules that compute the nodes, by random choices.
"""

import cython
from cython.cimports.lgdec.engine.rng import random_below, random_fraction
from cython.cimports.lgdec.engine.state import i32
from cython.cimports.lgdec.local_search.assignment import Assignment, shortfall
from cython.cimports.lgdec.local_search.network import (
    AUTOMATON,
    COUNTS,
    ELEMENT,
    LOOKUP,
    MAXIMUM,
    PRODUCT,
    QUOTIENT,
    RECTANGLES,
    RESOURCE,
    ROW,
    SUM,
    TABLE,
    TALLY,
    Rule,
    Term,
    find_row,
    next_member,
    value_of,
)
from cython.cimports.lgdec.local_search.packing import Remedy, remedy_overlap, remedy_overload
from cython.cimports.lgdec.model.constraints import AT_MOST, EQUAL
from cython.cimports.libc.math import ceil, fabs, floor

# The places that are drawn in search of a better index.
INDEX_DRAWS = cython.declare(i32, 8)


class Jumps:
    """Each method returns whether it found what it looks for. A frozen node is never chosen."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.e, self.network = assignment, assignment.e, assignment.network

    def repair(self, rule: cython.pointer[Rule]) -> cython.bint:
        """For a violated rule."""
        result = value_of(self.network, rule.result)
        if not rule.is_defining and rule.result.scale != 0 and random_below(self.e, 3) == 0:
            return self.reach(rule.result, 1 - result if rule.kind == ROW else self.assignment.function(rule))
        return self.steer(rule, result) and self.descend()

    def reach(self, x: Term, target: cython.double) -> cython.bint:
        return self.aim(x, target) and self.descend()

    def aim(self, x: Term, target: cython.double) -> cython.bint:
        node = self.network.nodes + x.node
        if x.scale == 0 or node.is_frozen:
            return False
        value = (target - x.offset) / x.scale
        value = max(node.low, min(ceil(value) if value > node.value else floor(value), node.high))
        if node.range_count > 0:
            member = next_member(node.ranges, node.range_count, value)
            if member == node.value and value < member:
                # The end of the range before the hole.
                index: i32 = 1
                while node.ranges[2 * index] < member:
                    index += 1
                member = node.ranges[2 * index - 1]
            value = member
        self.term, self.node, self.value = x, x.node, value
        return value != node.value

    def aim_anywhere(self, x: Term) -> cython.bint:
        """Half the time close by."""
        e, node = self.e, self.network.nodes + x.node
        width = node.high - node.low
        if width > 8 and random_below(e, 2):
            value = node.value + (2 * random_below(e, 2) - 1) * ceil(width ** random_fraction(e) / 2)
        elif node.range_count > 2:
            ends = node.ranges + 2 * random_below(e, node.range_count)
            value = ends[0] + floor(random_fraction(e) * (ends[1] - ends[0] + 1))
        else:
            value = node.low + floor(random_fraction(e) * width)
            value += value >= node.value
        return self.aim(x, x.scale * value + x.offset)

    def descend(self) -> cython.bint:
        while self.network.nodes[self.node].definition >= 0:
            rule = self.network.rules + self.network.nodes[self.node].definition
            if not self.steer(rule, rule.result.scale * self.value + rule.result.offset):
                return False
        return True

    def steer(self, rule: cython.pointer[Rule], wanted: cython.double) -> cython.bint:
        """Aim an argument so as to bring the rule's function towards this value."""
        e, kind = self.e, rule.kind
        e.work += 6
        if rule.count == 0:
            return False
        if kind == ROW:
            return self.steer_row(rule, wanted > 0)
        if kind == SUM:
            return self.shift_sum(rule, wanted - rule.state)
        if kind == TALLY:
            place = wanted - rule.table[0]
            if rule.table[rule.count - 1] > rule.table[0] and 0 <= place < rule.count:
                return self.aim(rule.terms[cython.cast(i32, place)], rule.bound)
            return self.steer_tally(rule, rule.bound, wanted > rule.state)
        if kind == COUNTS:
            return self.steer_counts(rule)
        if kind == TABLE:
            return self.steer_key(rule, wanted)
        if kind == RESOURCE or kind == RECTANGLES:
            remedy: Remedy = remedy_overload(e, rule) if kind == RESOURCE else remedy_overlap(e, rule)
            x = rule.terms[remedy.place]
            return self.aim(x, remedy.value) if random_below(e, 4) else self.aim_anywhere(x)
        if (
            kind == ELEMENT
            and random_below(e, 2)
            and self.aim(rule.terms[cython.cast(i32, rule.state)], wanted)
        ):
            return True
        if kind == LOOKUP or kind == ELEMENT:
            return self.steer_index(rule, wanted)
        if kind == MAXIMUM:
            return self.steer_maximum(rule, wanted)
        if kind >= AUTOMATON:
            self.assignment.function(rule)
            back = floor(random_fraction(e) ** 3 * (self.assignment.fault + 1))
            return self.aim_anywhere(rule.terms[cython.cast(i32, self.assignment.fault - back)])
        own = cython.cast(i32, random_below(e, rule.count))
        own = own if rule.terms[own].scale != 0 else rule.count - 1 - own
        other = value_of(self.network, rule.terms[rule.count - 1 - own])
        if kind == PRODUCT:
            if other == 0:
                return self.aim_anywhere(rule.terms[1 - own])
            return self.aim(rule.terms[own], wanted / other)
        if kind == QUOTIENT and own == 0:
            return self.aim(rule.terms[0], floor((wanted + random_fraction(e)) * other))
        return self.aim_anywhere(rule.terms[own])

    def steer_row(self, rule: cython.pointer[Rule], is_wanted: cython.bint) -> cython.bint:
        e = self.e
        if rule.relation == AT_MOST:
            distance = shortfall(rule, is_wanted)
            # Going further leaves room for later moves.
            distance *= 1 + (random_below(e, 4) == 0) * 3 * random_fraction(e)
            return self.shift_sum(rule, -distance if is_wanted else distance)
        if (rule.relation == EQUAL) == is_wanted:
            return self.shift_sum(rule, rule.bound - rule.state)
        return self.aim_anywhere(rule.terms[random_below(e, rule.count)])

    def shift_sum(self, rule: cython.pointer[Rule], distance: cython.double) -> cython.bint:
        """One term goes the whole way, or at times a part of it."""
        e = self.e
        if fabs(distance) > 1 and random_below(e, 4) == 0:
            distance /= fabs(distance) ** random_fraction(e)
        place = cython.cast(i32, random_below(e, rule.count))
        for step in range(rule.count):
            x = rule.terms[place]
            node = self.network.nodes + x.node
            if node.value != (node.high if (distance > 0) == (x.scale > 0) else node.low):
                if self.aim(x, value_of(self.network, x) + distance):
                    e.work += step >> 2
                    return True
            place = place + 1 if place + 1 < rule.count else 0
        e.work += rule.count >> 2
        return False

    def steer_tally(
        self, rule: cython.pointer[Rule], value: cython.double, is_rising: cython.bint
    ) -> cython.bint:
        """Have one more argument take the value, or one fewer."""
        first = cython.cast(i32, random_below(self.e, rule.count))
        for step in range(rule.count):
            x = rule.terms[(first + step) % rule.count]
            if (value_of(self.network, x) == value) != is_rising:
                if self.aim(x, value) if is_rising else self.aim_anywhere(x):
                    self.e.work += step >> 2
                    return True
        self.e.work += rule.count >> 2
        return False

    def steer_counts(self, rule: cython.pointer[Rule]) -> cython.bint:
        """From a value that is too frequent to one that is too rare, as far as there are both."""
        e = self.e
        rare: i32 = -1
        frequent: i32 = -1
        at = cython.cast(i32, random_below(e, rule.table_size))
        e.work += rule.table_size >> 3
        for _ in range(rule.table_size):
            cells = rule.table + 3 * at
            rare = at if cells[0] < cells[1] else rare
            frequent = at if cells[0] > cells[2] else frequent
            at = at + 1 if at + 1 < rule.table_size else 0
        if frequent < 0:
            return self.steer_tally(rule, rule.bound + rare, True)
        if not self.steer_tally(rule, rule.bound + frequent, False):
            return False
        return rare < 0 or self.aim(self.term, rule.bound + rare)

    def steer_index(self, rule: cython.pointer[Rule], wanted: cython.double) -> cython.bint:
        index = rule.terms[0]
        size = rule.table_size if rule.kind == LOOKUP else rule.count - 1
        now = self.assignment.function(rule)
        for _ in range(INDEX_DRAWS):
            self.e.work += 3
            if self.aim_anywhere(index) and 1 <= index.scale * self.value + index.offset <= size:
                place = cython.cast(i32, index.scale * self.value + index.offset)
                entry = (
                    rule.table[place - 1]
                    if rule.kind == LOOKUP
                    else value_of(self.network, rule.terms[place])
                )
                if (entry - now) * (wanted - now) > 0:
                    return True
        return self.aim_anywhere(index)

    def steer_key(self, rule: cython.pointer[Rule], wanted: cython.double) -> cython.bint:
        """To a row of the table, and if it is on one, to a better one."""
        now = self.assignment.function(rule)
        for _ in range(2 * INDEX_DRAWS):
            self.e.work += 3
            x = rule.terms[random_below(self.e, rule.count)]
            if self.aim_anywhere(x):
                key = rule.state + x.scale * (self.value - self.network.nodes[x.node].value)
                entry = find_row(rule.table, rule.table_size, key)
                if entry[0] and (now == wanted or (entry[2] - now) * (wanted - now) > 0):
                    return True
        return self.aim_anywhere(rule.terms[random_below(self.e, rule.count)])

    def steer_maximum(self, rule: cython.pointer[Rule], wanted: cython.double) -> cython.bint:
        first = cython.cast(i32, random_below(self.e, rule.count))
        self.e.work += rule.count >> 3
        for step in range(rule.count):
            x = rule.terms[(first + step) % rule.count]
            if (wanted > rule.state or value_of(self.network, x) > wanted) and self.aim(x, wanted):
                return True
        return False
