"""What each constraint means, as a test on constants. A Boolean may come as 0 or 1."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, compress, count, pairwise

Ints = Sequence[int]
Definition = Callable[..., object]


def quotient(a: int, b: int) -> int | None:
    """Rounds towards zero. Here and below, None means undefined."""
    if b == 0:
        return None
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def remainder(a: int, b: int) -> int | None:
    whole = quotient(a, b)
    return None if whole is None else a - b * whole


def power(base: int, exponent: int) -> int | None:
    if abs(base) > 1 and abs(exponent) > 64:
        return None if exponent > 0 else 0  # too large to be any variable's value, or to compute
    return base**exponent if exponent >= 0 else quotient(1, base**-exponent)


def element(index: int, items: Ints) -> int | None:
    return items[index - 1] if 1 <= index <= len(items) else None


def dot(coefficients: Ints, xs: Ints) -> int:
    return sum(map(operator.mul, coefficients, xs))


def table(xs: Ints, rows: Ints) -> bool:
    return any(tuple(rows[at : at + len(xs)]) == tuple(xs) for at in range(0, len(rows), len(xs)))


def regular(
    xs: Ints, states: int, first: int, symbols: int, transitions: Ints, state: int, accepting: Container[int]
) -> bool:
    for x in xs:
        if state == 0 or not first <= x < first + symbols:
            return False
        state = transitions[(state - 1) * symbols + x - first]
    return state in accepting


def cardinality_between(xs: Ints, cover: Ints, lows: Ints, highs: Ints) -> bool:
    return all(low <= xs.count(value) <= high for value, low, high in zip(cover, lows, highs, strict=True))


def cumulative(starts: Ints, durations: Ints, demands: Ints, capacity: int) -> bool:
    tasks = list(zip(starts, durations, demands, strict=True))
    return all(
        duration >= 0 and demand >= 0 and sum([r for s, d, r in tasks if s <= time < s + d]) <= capacity
        for time, duration, demand in tasks
    )


def disjunctive_strict(starts: Ints, durations: Ints) -> bool:
    pairs = combinations(zip(starts, durations, strict=True), 2)
    return all(d >= 0 for d in durations) and all(s + d <= t or t + e <= s for (s, d), (t, e) in pairs)


def disjunctive(starts: Ints, durations: Ints) -> bool:
    busy = [s for s, d in zip(starts, durations, strict=True) if d != 0]
    return disjunctive_strict(busy, [d for d in durations if d != 0])


def are_apart(rectangles: Sequence[tuple[int, int, int, int]]) -> bool:
    return all(
        x + dx <= u or u + du <= x or y + dy <= v or v + dv <= y
        for (x, y, dx, dy), (u, v, du, dv) in combinations(rectangles, 2)
    )


def subcircuit(xs: Ints, first: int) -> bool:
    if sorted(xs) != list(range(first, first + len(xs))):
        return False
    moved = [node for node, successor in enumerate(xs, first) if node != successor]
    reached = set()
    for node in moved[:1]:
        while node not in reached:
            reached.add(node)
            node = xs[node - first]
    return len(reached) == len(moved)


def circuit(xs: Ints, first: int) -> bool:
    """As in MiniZinc's standard library, a single node is no circuit."""
    return subcircuit(xs, first) and all(node != successor for node, successor in enumerate(xs, first))


def inverse(f: Ints, f_first: int, g: Ints, g_first: int) -> bool:
    return set(enumerate(f, f_first)) == {(value, index) for index, value in enumerate(g, g_first)}


def value_precede_chain(values: Ints, xs: Ints) -> bool:
    return all(after not in xs or before in xs[: xs.index(after)] for before, after in pairwise(values))


def reached_from(sources: Ints, tails: Ints, heads: Ints, arcs: Sequence[bool]) -> set[int]:
    successors = defaultdict(list)
    for tail, head in compress(zip(tails, heads, strict=True), arcs):
        successors[tail].append(head)
    reached, waiting = set(sources), list(sources)
    while waiting:
        new = set(successors[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return reached


def reachable(
    tails: Ints, heads: Ints, arcs: Sequence[bool], nodes: Sequence[bool], roots: Sequence[bool]
) -> bool:
    selected = set(compress(count(1), nodes))
    reached = reached_from(list(compress(count(1), roots)), tails, heads, arcs)
    return reached == selected >= set(compress(tails, arcs))


def connected(tails: Ints, heads: Ints, edges: Sequence[bool], nodes: Sequence[bool]) -> bool:
    roots = [is_selected and not any(nodes[:node]) for node, is_selected in enumerate(nodes)]
    return reachable([*tails, *heads], [*heads, *tails], [*edges, *edges], nodes, roots)


def acyclic(tails: Ints, heads: Ints, arcs: Sequence[bool]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for tail, head in compress(zip(tails, heads, strict=True), arcs):
        sorter.add(head, tail)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


# Constraints whose last argument is a function of the others.
FUNCTIONS: dict[str, Callable[..., int | None]] = {
    "int_plus": operator.add,
    "int_times": operator.mul,
    "int_div": quotient,
    "int_mod": remainder,
    "int_pow": power,
    "int_pow_fixed": power,
    "int_min": min,
    "int_max": max,
    "int_abs": abs,
    "array_int_element": element,
    "array_var_int_element": element,
    "array_bool_element": element,
    "array_var_bool_element": element,
    "bool2int": int,
    "bool_not": operator.not_,
    "bool_and": operator.and_,
    "bool_or": operator.or_,
    "bool_lin_eq": dot,
    "array_bool_and": all,
    "array_bool_or": any,
}

# Constraints that also come as `_reif` and `_imp`.
RELATIONS: dict[str, Callable[..., bool]] = {
    "int_eq": operator.eq,
    "int_ne": operator.ne,
    "int_le": operator.le,
    "int_lt": operator.lt,
    "int_lin_eq": lambda coefficients, xs, value: dot(coefficients, xs) == value,
    "int_lin_ne": lambda coefficients, xs, value: dot(coefficients, xs) != value,
    "int_lin_le": lambda coefficients, xs, value: dot(coefficients, xs) <= value,
    "set_in": lambda x, values: x in values,
    "bool_eq": operator.eq,
    "bool_le": operator.le,
    "bool_lt": operator.lt,
    "bool_clause": lambda positives, negatives: any(positives) or not all(negatives),
}


def _equals_last(function: Definition) -> Definition:
    return lambda *args: function(*args[:-1]) == args[-1]


def _implied_by_last(test: Definition) -> Definition:
    return lambda *args: not args[-1] or test(*args[:-1])


DEFINITIONS: dict[str, Definition] = {
    **RELATIONS,
    **{name: _equals_last(function) for name, function in FUNCTIONS.items()},
    **{f"{name}_reif": _equals_last(test) for name, test in RELATIONS.items()},
    **{f"{name}_imp": _implied_by_last(test) for name, test in RELATIONS.items()},
    "bool_and_imp": _implied_by_last(operator.and_),
    "bool_or_imp": _implied_by_last(operator.or_),
    "bool_xor_imp": _implied_by_last(operator.ne),
    "array_bool_and_imp": _implied_by_last(all),
    "array_bool_or_imp": _implied_by_last(any),
    "bool_xor": lambda a, b, result=True: (a != b) == result,
    "bool_lin_le": RELATIONS["int_lin_le"],
    "array_bool_xor": lambda xs: sum(xs) % 2 == 1,
    "array_int_maximum": lambda result, xs: result == max(xs),
    "array_int_minimum": lambda result, xs: result == min(xs),
    "fzn_all_different_int": lambda xs: len(set(xs)) == len(xs),
    "lgdec_table_int": table,
    "lgdec_table_bool": table,
    "lgdec_regular": regular,
    "lgdec_global_cardinality": lambda xs, cover, counts: cardinality_between(xs, cover, counts, counts),
    "lgdec_global_cardinality_low_up": cardinality_between,
    "lgdec_cumulative": cumulative,
    "lgdec_disjunctive": disjunctive,
    "lgdec_disjunctive_strict": disjunctive_strict,
    "lgdec_circuit": circuit,
    "lgdec_subcircuit": subcircuit,
    "lgdec_inverse": inverse,
    "lgdec_diffn": lambda *columns: are_apart(list(zip(*columns, strict=True))),
    "lgdec_diffn_nonstrict": lambda *columns: are_apart(
        [(x, y, dx, dy) for x, y, dx, dy in zip(*columns, strict=True) if dx != 0 and dy != 0]
    ),
    "lgdec_value_precede_chain": value_precede_chain,
    "lgdec_lex_less": lambda xs, ys: list(xs) < list(ys),
    "lgdec_lex_lesseq": lambda xs, ys: list(xs) <= list(ys),
    "lgdec_reachable": reachable,
    "lgdec_connected": connected,
    "lgdec_acyclic": acyclic,
}
