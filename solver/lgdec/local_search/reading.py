"""From the presolved model to the nodes and rules of a network. No rule computes anything yet."""

from __future__ import annotations

from random import Random

import cython
from cython.cimports.lgdec.engine.engine import Engine
from cython.cimports.lgdec.engine.memory import allocate, larger, resized
from cython.cimports.lgdec.engine.state import i32
from cython.cimports.lgdec.local_search.network import (
    AUTOMATON,
    COUNTS,
    ELEMENT,
    LOOKUP,
    MAXIMUM,
    MEMBERSHIP,
    ORDER,
    PRECEDENCE,
    PRODUCT,
    QUOTIENT,
    RECTANGLES,
    REMAINDER,
    RESOURCE,
    ROW,
    TABLE,
    TALLY,
    Network,
    Node,
    Rule,
    Term,
    find_row,
)
from cython.cimports.lgdec.model.constraints import ALWAYS, AT_MOST, Clause, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Doubles hold integers exactly well past this.
LARGEST = int(2**50)
# The most numbers that one global may take.
MOST_CELLS = 10**6
LARGEST_COUNTED_TABLE, LONGEST_HORIZON = 10**5, 10**4


class Reader:
    """It is not `is_complete` if some constraint has no rule. `hints` has the node that each should compute.

    Each public method reads the global of its name, and returns False if it is too large.
    """

    network: Network
    capacity: i32
    hints: list
    tables: dict

    def __init__(self, engine: Engine, model: Model) -> None:
        self.e, self.model, self.hints, self.tables = engine.e, model, [], {}
        network = cython.address(self.network)
        network.node_count = len(model.variables) + 1
        network.nodes = cython.cast(
            cython.pointer[Node], allocate(self.e, network.node_count * cython.sizeof(Node))
        )
        for index in range(network.node_count - 1):
            model.tick(1)
            domain: IntSet = model.domains[index]
            node = network.nodes + index
            node.low, node.high = modest(domain.low), modest(domain.high)
            if len(domain.ranges) > 1 and model.links[index] is None:
                node.ranges = self.numbers([end for ends in domain.ranges for end in ends])
                node.range_count = len(domain.ranges)
        self.is_complete = all([hasattr(self, each.name) for each in model.globals])
        for constraint in model.constraints if self.is_complete else ():
            self.origin = constraint
            if isinstance(constraint, Row):
                self.row(constraint)
            elif isinstance(constraint, Clause):
                self.clause(constraint)
            elif getattr(self, constraint.name)(*constraint.args) is False:
                self.is_complete = False
                break

    def __dealloc__(self) -> None:
        free(self.network.rules)

    def term(self, item: Any, factor: cython.double) -> Term:
        if not isinstance(item, Variable):
            return Term(scale=0, offset=factor * modest(item), node=self.network.node_count - 1)
        index, scale, offset = self.model.resolve(cython.cast(Variable, item).index)
        node = self.network.nodes + cython.cast(i32, index)
        x = Term(scale=factor * scale, offset=factor * offset, node=index)
        if node.low == node.high:
            return Term(scale=0, offset=x.scale * node.low + x.offset, node=self.network.node_count - 1)
        return x

    def literal(self, literal: cython.Py_ssize_t) -> Term:
        if literal < 0:
            return self.term(literal == ALWAYS, 1)
        x = self.term(self.model.variables[literal >> 1], -1 if literal & 1 else 1)
        x.offset += literal & 1
        return x

    def numbers(self, numbers: list) -> cython.p_double:
        self.model.tick(len(numbers))
        copy = cython.cast(cython.p_double, allocate(self.e, 8 * len(numbers) + 8))
        for place in range(len(numbers)):
            copy[place] = modest(numbers[place])
        return copy

    def add_empty(self, kind: i32, count: i32) -> cython.pointer[Rule]:
        self.model.tick(count)
        self.e.work += 30 + 8 * count
        network = cython.address(self.network)
        if network.rule_count == self.capacity:
            self.capacity = larger(self.capacity)
            network.rules = cython.cast(
                cython.pointer[Rule], resized(network.rules, self.capacity, cython.sizeof(Rule))
            )
        rule = network.rules + network.rule_count
        network.rule_count += 1
        memset(rule, 0, cython.sizeof(Rule))
        rule.kind, rule.count = kind, count
        rule.terms = cython.cast(cython.pointer[Term], allocate(self.e, (count + 1) * cython.sizeof(Term)))
        hinted = self.origin.defines
        self.hints.append(-1 if hinted is None else self.model.root_index(hinted.index))
        return rule

    def add(self, kind: i32, items: list, result: Any) -> cython.pointer[Rule]:
        rule = self.add_empty(kind, len(items))
        for place in range(rule.count):
            rule.terms[place] = self.term(items[place], 1)
        rule.result = self.term(result, 1)
        return rule

    def row(self, row: Row) -> None:
        rule = self.add_empty(ROW, len(row.variables))
        for place in range(rule.count):
            rule.terms[place] = self.term(row.variables[place], modest(row.coefficients[place]))
        rule.relation, rule.bound, rule.is_reified = row.relation, modest(row.bound), row.is_reified
        rule.result = self.literal(row.control)

    def clause(self, clause: Clause) -> None:
        rule = self.add_empty(ROW, len(clause.literals))
        for place in range(rule.count):
            rule.terms[place] = self.literal(clause.literals[place] ^ 1)
        rule.relation, rule.bound, rule.is_reified = AT_MOST, rule.count - 1, True
        rule.result = self.literal(clause.control)

    def array_int_element(self, index: Any, entries: list, result: Any) -> bool:
        rule = self.add(LOOKUP, [index], result)
        if id(entries) not in self.tables:
            self.tables[id(entries)] = cython.cast(cython.size_t, self.numbers(entries))
        rule.table = cython.cast(cython.p_double, cython.cast(cython.size_t, self.tables[id(entries)]))
        rule.table_size = len(entries)
        return len(entries) > 0

    def array_var_int_element(self, index: Any, entries: list, result: Any) -> bool:
        self.add(ELEMENT, [index, *entries], result)
        return len(entries) > 0

    def array_int_maximum(self, result: Any, items: list) -> None:
        self.add(MAXIMUM, items, result)

    def array_int_minimum(self, result: Any, items: list) -> None:
        rule = self.add(MAXIMUM, items, 0)
        for place in range(rule.count):
            rule.terms[place] = self.term(items[place], -1)
        rule.result = self.term(result, -1)

    def int_abs(self, item: Any, result: Any) -> None:
        rule = self.add(MAXIMUM, [item, item], result)
        rule.terms[1] = self.term(item, -1)

    def int_times(self, x: Any, y: Any, result: Any) -> None:
        self.add(PRODUCT, [x, y], result)

    def int_div(self, x: Any, y: Any, result: Any) -> None:
        self.add(QUOTIENT, [x, y], result)

    def int_mod(self, x: Any, y: Any, result: Any) -> None:
        self.add(REMAINDER, [x, y], result)

    def int_pow(self, x: Any, exponent: Any, result: Any) -> bool:
        self.add(PRODUCT, [x, x], result)
        return self.model.bounds(exponent) == (2, 2)

    def int_pow_fixed(self, x: Any, exponent: int, result: Any) -> bool:
        return self.int_pow(x, exponent, result)

    def set_in_reif(self, x: Any, allowed: IntSet, control: Any) -> bool:
        rule = self.add(MEMBERSHIP, [x], control)
        rule.table = self.numbers([end for ends in allowed.ranges for end in ends])
        rule.table_size = len(allowed.ranges)
        return len(allowed.ranges) > 0

    def set_in(self, x: Any, allowed: IntSet) -> bool:
        return self.set_in_reif(x, allowed, 1)

    def limit_counts(self, items: list, limits: dict, least: int, most: int) -> bool:
        """`limits` has the least and the most count of the values that have others than these."""
        bounds = [self.model.bounds(item) for item in items] + [(value, value) for value in limits]
        low, high = min(bounds, default=(0, 0))[0], max([high for _, high in bounds], default=0)
        if high - low > LARGEST_COUNTED_TABLE:
            return False
        usual = least if high - low + 1 == len(items) else 0, most
        rule = self.add(COUNTS, items, 0)
        rule.table = self.numbers(
            [cell for at in range(low, high + 1) for cell in (0, *limits.get(at, usual))]
        )
        rule.bound, rule.table_size = modest(low), high - low + 1
        return True

    def fzn_all_different_int(self, items: list) -> bool:
        return self.limit_counts(items, {}, 1, 1)

    def lgdec_global_cardinality_low_up(self, items: list, cover: list, lows: list, ups: list) -> bool:
        limits = dict(zip(cover, zip(lows, ups, strict=True), strict=True))
        return len(limits) == len(cover) and self.limit_counts(items, limits, 0, len(items))

    def tally(self, items: list, values: list, results: list, weights: list) -> bool:
        if len(items) * len(values) > MOST_CELLS:
            return False
        table = self.numbers(weights)
        for value, result in zip(values, results, strict=True):
            rule = self.add(TALLY, items, result)
            rule.table, rule.bound = table, modest(value)
        return True

    def lgdec_global_cardinality(self, items: list, cover: list, counts: list) -> bool:
        if all([self.model.is_fixed(count) for count in counts]):
            fixed = [self.model.bounds(count)[0] for count in counts]
            return self.lgdec_global_cardinality_low_up(items, cover, fixed, fixed)
        return self.tally(items, cover, counts, [1] * len(items))

    def lgdec_inverse(self, f: list, f_first: int, g: list, g_first: int) -> bool:
        places, values = list(range(f_first, f_first + len(f))), list(range(g_first, g_first + len(g)))
        return self.fzn_all_different_int(f) and self.tally(f, values, g, places)

    def lgdec_regular(
        self, items: list, states: int, first: int, symbols: int, moves: list, start: int, accepting: IntSet
    ) -> bool:
        """A state's row says whether it accepts, and where each symbol leads."""
        if len(moves) > MOST_CELLS:
            return False
        rule = self.add(AUTOMATON, items, 0)
        key = id(moves), symbols, start, accepting.ranges
        if key not in self.tables:
            cells = [start, symbols]
            for state in range(states):
                cells += [state + 1 in accepting, *moves[state * symbols : (state + 1) * symbols]]
            self.tables[key] = cython.cast(cython.size_t, self.numbers(cells))
        rule.table = cython.cast(cython.p_double, cython.cast(cython.size_t, self.tables[key]))
        rule.bound = modest(first)
        return True

    def lgdec_table_int(self, items: list, cells: list) -> bool:
        """Each column that follows from the others, the last ones first, gets a rule of its own."""
        width = len(items)
        if not 0 < len(cells) <= MOST_CELLS:
            return False
        if (id(cells), width) not in self.tables:
            self.tables[id(cells), width] = self.hash_table(cells, width)
        factors, size, tables = self.tables[id(cells), width]
        for column, table in tables.items():
            rule = self.add_empty(TABLE, len(factors))
            for place, key in enumerate(factors):
                rule.terms[cython.cast(i32, place)] = self.term(items[key], factors[key])
            rule.result = self.term(0 if column is None else items[column], 1)
            rule.table, rule.table_size = (
                cython.cast(cython.p_double, cython.cast(cython.size_t, table)),
                size,
            )
        return True

    def hash_table(self, cells: list, width: int) -> tuple:
        """The factor of each column of the key, the hash tables' size, and a table for each other column."""
        random = Random(0)
        factors = {column: random.randrange(2**27, 2**28) for column in range(width)}
        columns = [cells[column::width] for column in range(width)]
        keys = [0] * len(columns[0])
        for column in range(width):
            self.model.tick(len(keys))
            keys = [key + factors[column] * cell for key, cell in zip(keys, columns[column], strict=True)]
        count = len(set(keys))
        others: list = []
        for column in range(width - 1, 0, -1):
            self.model.tick(len(keys))
            rest = [key - factors[column] * cell for key, cell in zip(keys, columns[column], strict=True)]
            if len(set(rest)) == count:
                keys = rest
                others.append(column)
                del factors[column]
        size: i32 = 2 << count.bit_length()
        self.e.work += 20 * len(cells)
        tables: dict = {}
        for other in others or [None]:
            table = cython.cast(cython.p_double, allocate(self.e, 24 * cython.cast(cython.size_t, size)))
            self.model.tick(len(keys))
            for row in range(len(keys)):
                entry = find_row(table, size, float(keys[row]))
                entry[0], entry[1], entry[2] = (
                    1,
                    keys[row],
                    0 if other is None else modest(columns[other][row]),
                )
            tables[other] = cython.cast(cython.size_t, table)
        return factors, size, tables

    def lgdec_cumulative(self, starts: list, durations: list, demands: list, capacity: Any) -> bool:
        model = self.model
        ends = [model.bounds(x)[1] + model.bounds(y)[1] for x, y in zip(starts, durations, strict=True)]
        first, last = min([model.bounds(x)[0] for x in starts], default=0), max(ends, default=0)
        if not 0 <= last - first <= LONGEST_HORIZON:
            return False
        rule = self.add(RESOURCE, [*interleaved(starts, durations, demands), capacity], 0)
        rule.table = self.numbers([0] * (rule.count + last - first))
        rule.bound, rule.table_size = modest(first), last - first
        return True

    def lgdec_diffn_nonstrict(self, xs: list, ys: list, widths: list, heights: list) -> bool:
        rule = self.add(RECTANGLES, interleaved(xs, widths, ys, heights), 0)
        rule.table = self.numbers([0] * (rule.count + len(xs)))
        return len(xs) ** 2 <= MOST_CELLS

    def lgdec_diffn(self, xs: list, ys: list, widths: list, heights: list) -> bool:
        """It overlooks a rectangle without area, which the engine then has to place."""
        return self.lgdec_diffn_nonstrict(xs, ys, widths, heights)

    def lgdec_disjunctive(self, starts: list, durations: list) -> bool:
        return self.lgdec_diffn(starts, [0] * len(starts), durations, [1] * len(starts))

    def lgdec_disjunctive_strict(self, starts: list, durations: list) -> bool:
        return self.lgdec_disjunctive(starts, durations)

    def order(self, xs: list, ys: list, may_tie: bool) -> None:
        self.add(ORDER, interleaved(xs, ys), 0).bound = may_tie

    def lgdec_lex_less(self, xs: list, ys: list) -> None:
        self.order(xs, ys, len(xs) < len(ys))

    def lgdec_lex_lesseq(self, xs: list, ys: list) -> None:
        self.order(xs, ys, len(xs) <= len(ys))

    def lgdec_value_precede_chain(self, values: list, items: list) -> None:
        rule = self.add(PRECEDENCE, items, 0)
        rule.table, rule.table_size = self.numbers(values), len(values)


@cython.cfunc
@cython.exceptval(check=True)
def modest(number: Any) -> cython.double:
    return number if -LARGEST <= number <= LARGEST else LARGEST if number > 0 else -LARGEST


def interleaved(*columns: list) -> list:
    return [item for row in zip(*columns, strict=False) for item in row]
