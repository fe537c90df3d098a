"""Lookups whose indices are a permutation have the same sum as their array.

So along a tour, `time[next[i]] >= time[i] + travel[i]` adds up to the whole of the travel.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from lgdec.engine.engine import IntView
from lgdec.lp.writing import Writer
from lgdec.model.constraints import Global

PERMUTATIONS = "fzn_all_different_int", "lgdec_circuit", "lgdec_subcircuit"


def add_permuted_sums(writer: Writer, view: Callable[[object], IntView], constraints: list[Global]) -> None:
    engine = writer.engine
    # By an index's side, and then by the array's number and the index's offset: the array and the result.
    lookups: dict[int, dict[tuple[int, int], tuple[list, IntView]]] = defaultdict(dict)
    numbers: dict[object, int] = {}  # by an array's entries, and by its identity to save reading them
    for each in constraints:
        if each.name == "array_var_int_element" and (index := view(each.args[0])).scale == 1:
            engine.poll()
            array = each.args[1]
            if id(array) not in numbers:
                numbers[id(array)] = numbers.setdefault(tuple(array), len(numbers))
            lookups[index.side][numbers[id(array)], index.offset] = array, view(each.args[2])
    for each in constraints:
        if each.name not in PERMUTATIONS or not lookups:
            continue
        engine.poll()
        engine.spend(30 * len(each.args[0]))
        xs = list(map(view, each.args[0]))
        taken = {engine.lower(x) for x in xs if engine.lower(x) == engine.upper(x)}
        xs = [x for x in xs if engine.lower(x) < engine.upper(x)]
        if not xs or any(x.scale != 1 or x.side not in lookups for x in xs):
            continue
        span = range(min(map(engine.lower, xs)), max(map(engine.upper, xs)) + 1)
        values = [value for value in span[: len(xs) + len(taken) + 1] if value not in taken]
        if len(values) != len(xs):
            continue
        writer.origin = each
        for (number, offset), (array, _) in lookups[xs[0].side].items():
            engine.poll()
            shift = offset - xs[0].offset
            found = [lookups[x.side].get((number, x.offset + shift)) for x in xs]
            if all(found):
                entries = [(-1, view(array[value + shift - 1])) for value in values]
                writer.add([*entries, *[(1, own[1]) for own in found if own]], 0, 0)
