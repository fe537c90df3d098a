"""Finds the variables whose values are mere *labels*, as colours or bins are.

Such a variable is only ever tested on its own, or compared with others for equality. Those that are compared
form a *family*, whose values can be renamed together.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import AT_MOST, Global, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable
from cython.cimports.lgdec.symmetry.disjoint_sets import head, unite

# Each value takes a vertex, and a literal where it moves.
MOST_VALUES = 200
# By what they do with their first argument. All their other variables count as numbers.
TESTS = ("array_int_element", "set_in", "set_in_reif", "set_in_imp")
COMPARISONS = ("fzn_all_different_int", "lgdec_global_cardinality", "lgdec_global_cardinality_low_up")


def sum_of(model: Model, row: Row) -> tuple:
    """The weights of its open roots, and its bound on their sum."""
    terms, constant = model.linear(zip(row.variables, row.coefficients, strict=True))
    return terms, row.bound - constant


def is_comparison(row: Row, terms: dict, bound: int) -> bool:
    return row.relation != AT_MOST and len(terms) == 2 and bound == 0 and sum(terms.values()) == 0


def find_families(model: Model) -> dict:
    """For each root that holds labels, one member of its family."""
    families: Families = Families(model)
    families.count_as_numbers([model.problem.objective])
    for constraint in model.constraints:
        model.tick(1)
        if isinstance(constraint, Row):
            terms, bound = sum_of(model, constraint)
            if is_comparison(constraint, terms, bound):
                families.compare(list(terms))
            elif len(terms) > 1:
                families.count_as_numbers(list(terms))
        elif isinstance(constraint, Global):
            args = cython.cast(Global, constraint).args
            if constraint.name in COMPARISONS:
                families.compare(args[0])
                families.count_as_numbers(args[2] if len(args) > 2 else [])
            elif constraint.name in TESTS:
                families.count_as_numbers(list(args[2:]))
            else:
                families.count_as_numbers(cython.cast(Global, constraint).variables)
    return families.of_labels()


@cython.final
@cython.cclass
class Families:
    model: Model
    parents: list  # by a root's index
    numbers: set  # of roots' indices

    def __init__(self, model: Model) -> None:
        self.model = model
        self.parents = list(range(len(model.variables)))
        self.numbers = set()

    @cython.cfunc
    def count_as_numbers(self, items: list) -> cython.void:
        self.model.tick(len(items) >> 3)
        for item in items:
            if isinstance(item, Variable):
                self.numbers.add(self.model.root_index(cython.cast(Variable, item).index))

    @cython.cfunc
    def compare(self, items: list) -> cython.void:
        model = self.model
        model.tick(len(items))
        views = [model.resolve(item.index) for item in items if not model.is_fixed(item)]
        for root, scale, offset in views:
            unite(self.parents, root, views[0][0])
            if scale != 1 or offset != 0:
                self.numbers.add(root)

    @cython.cfunc
    def of_labels(self) -> dict:
        model, found, spoilt = self.model, [], set()
        for index in range(len(self.parents)):
            domain: IntSet = model.domains[index]
            model.tick(0)
            if model.links[index] is not None or domain.low == domain.high:
                continue
            if index in self.numbers or (domain.low == 0 and domain.high == 1) or domain.size() > MOST_VALUES:
                spoilt.add(head(self.parents, index))
            else:
                found.append(index)
        return {
            index: head(self.parents, index) for index in found if head(self.parents, index) not in spoilt
        }
