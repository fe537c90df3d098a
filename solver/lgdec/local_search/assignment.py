"""A value for every node, kept up to date under moves, which can be undone."""

import cython
from cython.cimports.lgdec.engine.memory import push_int
from cython.cimports.lgdec.engine.state import IntList, i32
from cython.cimports.lgdec.local_search.network import (
    AUTOMATON,
    COUNTS,
    ELEMENT,
    LOOKUP,
    MAXIMUM,
    MEMBERSHIP,
    ORDER,
    PRODUCT,
    QUOTIENT,
    RECTANGLES,
    REMAINDER,
    RESOURCE,
    ROW,
    TABLE,
    TALLY,
    Journal,
    Rule,
    Use,
    find_row,
    next_member,
    record,
    value_of,
)
from cython.cimports.lgdec.local_search.packing import change_rectangle, change_resource, clear_packing
from cython.cimports.lgdec.local_search.reading import Reader
from cython.cimports.lgdec.model.constraints import AT_MOST, EQUAL
from cython.cimports.libc.math import fabs, floor, fmod, sqrt, trunc
from cython.cimports.libc.stdlib import free


def shortfall(rule: cython.pointer[Rule], is_wanted: cython.bint) -> cython.double:
    """How far a row's sum is from holding, or from failing."""
    excess = rule.state - rule.bound
    if rule.relation == AT_MOST:
        return max(0.0, excess if is_wanted else 1 - excess)
    return fabs(excess) if (rule.relation == EQUAL) == is_wanted else excess == 0


class Assignment:
    journal: Journal
    queue: IntList
    touched: IntList
    violated: IntList

    def __init__(self, reader: Reader) -> None:
        self.reader, self.e, self.network = reader, reader.e, cython.address(reader.network)

    def __dealloc__(self) -> None:
        free(self.journal.changes)
        free(self.queue.data)
        free(self.touched.data)
        free(self.violated.data)

    def start(self) -> cython.void:
        """From the values of the free nodes, with all weights at 1."""
        network = self.network
        self.violated.size = 0
        for number in network.by_rank[: network.rule_count]:
            rule = network.rules + number
            self.reader.model.tick(rule.count >> 2)
            self.e.work += 4 + rule.count + rule.table_size * (rule.kind == COUNTS)
            rule.state, rule.violation, rule.weight, rule.place = 0, 0, 1, -1
            for at in range(rule.table_size if rule.kind == COUNTS else 0):
                rule.table[3 * at] = 0
                rule.state += max(0.0, rule.table[3 * at + 1]) + max(0.0, -rule.table[3 * at + 2])
            clear_packing(rule)
            for place in range(rule.count):
                value = value_of(network, rule.terms[place])
                if rule.kind <= TABLE:
                    rule.state += value
                elif rule.kind == TALLY:
                    rule.state += rule.table[place] * (value == rule.bound)
                elif rule.kind == COUNTS:
                    self.count(rule, value, 1)
                elif rule.kind == RESOURCE or rule.kind == RECTANGLES:
                    self.pack(rule, place, value)
            self.evaluate(number, False)
            self.commit()

    def move(self, node: i32, value: cython.double) -> cython.void:
        old = self.network.nodes[node].value
        self.write(cython.address(self.network.nodes[node].value), value)
        self.notify(node, old)
        while self.queue.size > 0:
            self.evaluate(self.dequeue(), True)

    def undo(self) -> cython.void:
        self.e.work += self.journal.size >> 2
        for index in range(self.journal.size - 1, -1, -1):
            self.journal.changes[index].cell[0] = self.journal.changes[index].old
        self.journal.size = self.touched.size = 0
        self.penalty = 0

    def commit(self) -> cython.void:
        rules, violated = self.network.rules, cython.address(self.violated)
        for number in self.touched.data[: self.touched.size]:
            rule = rules + number
            if rule.violation > 0 and rule.place < 0:
                rule.place = violated.size
                push_int(violated, number)
            elif rule.violation == 0 and rule.place >= 0:
                violated.size -= 1
                last = violated.data[rule.place] = violated.data[violated.size]
                rules[last].place = rule.place
                rule.place = -1
        self.journal.size = self.touched.size = 0
        self.penalty = 0

    def write(self, cell: cython.p_double, value: cython.double) -> cython.void:
        record(cython.address(self.journal), cell, value)

    def notify(self, node: i32, old: cython.double) -> cython.void:
        own = self.network.nodes + node
        self.e.work += 1 + (own.use_count >> 1)
        for use in own.uses[: own.use_count]:
            rule = self.network.rules + use.rule
            if (use.place < 0 or self.absorb(rule, use, old, own.value)) and not rule.is_queued:
                self.enqueue(rule)

    def absorb(
        self, rule: cython.pointer[Rule], use: Use, old: cython.double, new: cython.double
    ) -> cython.bint:
        """Update the rule's state for a node's change. Returns False if that is all that it takes."""
        if rule.kind <= TABLE:
            self.write(cython.address(rule.state), rule.state + use.scale * (new - old))
            if rule.kind != ROW or rule.violation > 0:
                return True
            return shortfall(rule, value_of(self.network, rule.result) > 0) > 0
        offset = rule.terms[use.place].offset
        old, new = use.scale * old + offset, use.scale * new + offset
        if rule.kind == TALLY:
            if old != rule.bound and new != rule.bound:
                return False
            step = rule.table[use.place] if new == rule.bound else -rule.table[use.place]
            self.write(cython.address(rule.state), rule.state + step)
        elif rule.kind == COUNTS:
            self.count(rule, old, -1)
            self.count(rule, new, 1)
        elif rule.kind == RESOURCE or rule.kind == RECTANGLES:
            self.pack(rule, use.place, new)
        elif rule.kind == ELEMENT:
            return use.place == 0 or use.place == rule.state
        elif rule.kind == MAXIMUM:
            return new > rule.state or old == rule.state
        elif rule.kind > AUTOMATON:
            return use.place <= rule.state
        return True

    def count(self, rule: cython.pointer[Rule], value: cython.double, step: cython.double) -> cython.void:
        if not 0 <= value - rule.bound < rule.table_size:
            return
        cells = rule.table + 3 * cython.cast(i32, value - rule.bound)
        old, new = cells[0], cells[0] + step
        rise = max(0.0, cells[1] - new) + max(0.0, new - cells[2])
        rise -= max(0.0, cells[1] - old) + max(0.0, old - cells[2])
        self.write(cells, new)
        self.write(cython.address(rule.state), rule.state + rise)

    def pack(self, rule: cython.pointer[Rule], place: i32, value: cython.double) -> cython.void:
        if rule.kind == RESOURCE:
            change_resource(self.e, cython.address(self.journal), rule, place, value)
        else:
            change_rectangle(self.e, cython.address(self.journal), rule, place, value)

    def evaluate(self, number: i32, is_notifying: cython.bint) -> cython.void:
        network = self.network
        rule = network.rules + number
        self.e.work += 2
        distance: cython.double = 0
        if rule.kind == ROW and not rule.is_defining:
            is_wanted: cython.bint = value_of(network, rule.result) > 0
            distance = shortfall(rule, is_wanted) if is_wanted or rule.is_reified else 0
        else:
            value = self.function(rule)
            if rule.is_defining:
                node = network.nodes + rule.result.node
                old, new = node.value, floor((value - rule.result.offset) / rule.result.scale + 0.5)
                new = max(node.low, min(new, node.high))
                if node.range_count > 0:
                    new = next_member(node.ranges, node.range_count, new)
                if new != old:
                    self.write(cython.address(node.value), new)
                    if is_notifying:
                        self.notify(rule.result.node, old)
            distance = fabs(value - value_of(network, rule.result))
            if rule.kind == QUOTIENT or rule.kind == REMAINDER:
                distance += value_of(network, rule.terms[1]) == 0
            elif rule.kind == TABLE:
                distance += find_row(rule.table, rule.table_size, rule.state)[0] == 0
        # Any violation counts for at least a half, and a large one for less than its size.
        distance /= rule.unit
        violation = 0 if distance == 0 else (1 + distance) / 2 if distance < 1 else 2 * sqrt(distance) - 1
        if violation != rule.violation:
            self.penalty += rule.weight * (violation - rule.violation)
            self.write(cython.address(rule.violation), violation)
            push_int(cython.address(self.touched), number)

    def function(self, rule: cython.pointer[Rule]) -> cython.double:
        network, kind = self.network, rule.kind
        if kind == ROW:
            return shortfall(rule, True) == 0
        if kind == TABLE:
            entry = find_row(rule.table, rule.table_size, rule.state)
            return entry[2] if entry[0] else value_of(network, rule.result)
        if kind <= TALLY or COUNTS <= kind <= RECTANGLES:
            return rule.state
        if kind >= AUTOMATON:
            if kind == AUTOMATON:
                return self.run_automaton(rule)
            return self.compare(rule) if kind == ORDER else self.follow_chain(rule)
        first = value_of(network, rule.terms[0])
        if kind == LOOKUP:
            return rule.table[cython.cast(i32, max(1.0, min(first, rule.table_size))) - 1]
        if kind == ELEMENT:
            self.write(cython.address(rule.state), max(1.0, min(first, rule.count - 1)))
            return value_of(network, rule.terms[cython.cast(i32, rule.state)])
        if kind == MAXIMUM:
            self.e.work += rule.count >> 2
            for x in rule.terms[1 : rule.count]:
                first = max(first, value_of(network, x))
            self.write(cython.address(rule.state), first)
            return first
        if kind == MEMBERSHIP:
            return next_member(rule.table, rule.table_size, first) == first
        second = value_of(network, rule.terms[1])
        if kind == PRODUCT:
            return first * second
        return 0 if second == 0 else trunc(first / second) if kind == QUOTIENT else fmod(first, second)

    def run_automaton(self, rule: cython.pointer[Rule]) -> cython.double:
        """Skips each symbol that fails, and counts those."""
        state, symbols = cython.cast(i32, rule.table[0]), cython.cast(i32, rule.table[1])
        rows = rule.table + 2
        failures: i32 = 0
        self.e.work += rule.count >> 1
        self.fault = rule.count - 1
        for place in range(rule.count):
            symbol = value_of(self.network, rule.terms[place]) - rule.bound
            row = rows + (state - 1) * (symbols + 1)
            target = cython.cast(i32, row[1 + cython.cast(i32, symbol)]) if 0 <= symbol < symbols else 0
            if target > 0:
                state = target
            else:
                self.fault = self.fault if failures else place
                failures += 1
        return failures + (rows[(state - 1) * (symbols + 1)] == 0)

    def compare(self, rule: cython.pointer[Rule]) -> cython.double:
        """The state becomes the last place that matters, as in `follow_chain`."""
        place: i32 = 0
        difference: cython.double = 0
        while place < rule.count and difference == 0:
            difference = value_of(self.network, rule.terms[place]) - value_of(
                self.network, rule.terms[place + 1]
            )
            place += 2
        self.e.work += place >> 2
        self.write(cython.address(rule.state), place - 1)
        self.fault = place - 1
        return difference > 0 or (difference == 0 and rule.bound == 0)

    def follow_chain(self, rule: cython.pointer[Rule]) -> cython.double:
        seen: i32 = 0
        place: i32 = 0
        is_broken: cython.bint = False
        while place < rule.count and seen < rule.table_size - 1 and not is_broken:
            value = value_of(self.network, rule.terms[place])
            for later in rule.table[seen + 1 : rule.table_size]:
                is_broken |= value == later
            self.e.work += 1 + ((rule.table_size - seen) >> 3)
            seen += value == rule.table[seen]
            place += 1
        self.write(cython.address(rule.state), place - 1)
        self.fault = place - 1
        return is_broken

    def enqueue(self, rule: cython.pointer[Rule]) -> cython.void:
        rule.is_queued = True
        index = self.queue.size
        push_int(cython.address(self.queue), rule.rank)
        heap = self.queue.data
        while index > 0 and heap[(index - 1) >> 1] > rule.rank:
            heap[index] = heap[(index - 1) >> 1]
            index = (index - 1) >> 1
        heap[index] = rule.rank

    def dequeue(self) -> i32:
        heap = self.queue.data
        number = self.network.by_rank[heap[0]]
        self.queue.size -= 1
        size = self.queue.size
        index: i32 = 0
        child: i32 = 1
        while child < size:
            child += child + 1 < size and heap[child + 1] < heap[child]
            if heap[child] >= heap[size]:
                break
            heap[index], index, child = heap[child], child, 2 * child + 1
        heap[index] = heap[size]
        self.network.rules[number].is_queued = False
        return number
