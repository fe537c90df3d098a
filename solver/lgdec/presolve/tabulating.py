"""Turns a product into a lookup where both factors follow from one variable, as in `(x = 3) * weight[x]`.

A lookup is domain consistent, and its relaxation is exact. The factors keep their own constraints, so a value
of that variable which they rule out needs no entry.
"""

from __future__ import annotations

from lgdec.model.constraints import AT_MOST, EQUAL, Global, Row, new_global
from lgdec.model.model import Model
from lgdec.model.problem import Variable

# Each value takes a clause, and each place of the array some memory.
MOST_VALUES, LONGEST_ARRAY, DEEPEST_CHAIN = 64, 1000, 4
LARGEST_ENTRY = 2**40
# It gives up once fewer than one product in so many has become a lookup.
PATIENCE = 500

Table = tuple[int, dict[int, int]]  # a root's index, and the result for each of its values


def tabulate_products(model: Model, products: list[Global]) -> None:
    tables = Tables(model)
    lookups: dict[Global, Global] = {}
    for number, product in enumerate(products):
        if number > PATIENCE * (len(lookups) + 1):
            break
        if lookup := tables.lookup_for(product):
            lookups[product] = lookup
    model.constraints = [lookups.get(each, each) for each in model.constraints]


class Tables:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.definers: dict[int, Global | Row] = {}  # by the root of their result
        self.indices: dict[int, Variable] = {}  # by root: a view of it that indexes an array
        self.known: dict[int, Table | None] = {}
        for number, each in enumerate(model.constraints):
            if number % 1000 == 0:
                model.poll()
            if isinstance(each, Row):
                if each.is_reified and each.control >= 0 and len(each.variables) == 1:
                    self.definers.setdefault(model.resolve(each.control >> 1)[0], each)
            elif isinstance(each, Global) and each.name == "array_int_element" and len(each.variables) == 2:
                index, _, result = each.args
                self.definers.setdefault(model.resolve(result.index)[0], each)
                self.indices.setdefault(model.resolve(index.index)[0], index)

    def lookup_for(self, product: Global) -> Global | None:
        model, (x, y, result) = self.model, product.args
        model.poll()
        if len(model.linear([(x, 1), (y, 1)])[0]) < 2:
            return None  # a square has a propagator and a relaxation of its own
        first, second = self.table_of(x, 0), self.table_of(y, 0)
        if first is None or second is None or first[0] != second[0]:
            return None
        index = model.variables[first[0]]
        if not fits_array(model, index):
            index = self.indices.get(first[0], index)
        if not fits_array(model, index):
            return None
        _, scale, offset = model.resolve(index.index)
        entries = [0] * model.bounds(index)[1]
        for value in first[1].keys() & second[1].keys():
            entries[scale * value + offset - 1] = first[1][value] * second[1][value]
        if max(map(abs, entries)) > LARGEST_ENTRY:
            return None
        variables = [each for each in (index, result) if isinstance(each, Variable)]
        lookup = new_global("array_int_element", (index, entries, result), variables)
        lookup.line, lookup.defines = product.line, product.defines
        return lookup

    def table_of(self, item: object, depth: int) -> Table | None:
        if not isinstance(item, Variable):
            return None
        root, scale, offset = self.model.resolve(item.index)
        if root not in self.known:
            self.known[root] = self._own_table(root)  # this stands in while a circular definition is followed
            if root in self.definers and depth < DEEPEST_CHAIN:
                self.known[root] = self._defined_table(self.definers[root], depth + 1) or self.known[root]
        table = self.known[root]
        return table and (table[0], {value: scale * own + offset for value, own in table[1].items()})

    def _own_table(self, root: int) -> Table | None:
        domain = self.model.domains[root]
        return (root, {value: value for value in domain}) if domain.size() <= MOST_VALUES else None

    def _defined_table(self, definer: Global | Row, depth: int) -> Table | None:
        """Of the root of its result."""
        source = self.table_of(definer.variables[0], depth)
        if source is None:
            return None
        if isinstance(definer, Row):
            result = definer.control >> 1
            results = {value: holds(definer, own) ^ (definer.control & 1) for value, own in source[1].items()}
        else:
            entries, result = definer.args[1], definer.args[2].index
            results = {
                value: entries[own - 1] for value, own in source[1].items() if 1 <= own <= len(entries)
            }
        _, scale, offset = self.model.resolve(result)
        return source[0], {
            value: (own - offset) // scale for value, own in results.items() if (own - offset) % scale == 0
        }


def fits_array(model: Model, index: Variable) -> bool:
    low, high = model.bounds(index)
    return low >= 1 and high <= LONGEST_ARRAY


def holds(row: Row, value: int) -> int:
    total = row.coefficients[0] * value
    return total <= row.bound if row.relation == AT_MOST else (total == row.bound) == (row.relation == EQUAL)
