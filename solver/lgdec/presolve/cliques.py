"""Gathers pairwise exclusions into at-most-one rows, by growing cliques greedily (Atamtürk et al. 2000).

One row takes less memory than its pairs, shows a split their common scope, and is far tighter when relaxed.
"""

from __future__ import annotations

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, AT_MOST, Clause, NormalConstraint, Row, new_row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.model import Model
from cython.cimports.lgdec.model.problem import Variable

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Set members to look at in all, which takes about a tenth of a second.
MOST_STEPS = 4_000_000
MOST_PAIRS = 300_000


def gather_cliques(model: Model) -> None:
    pairs = exclusions(model)
    if len(pairs) > MOST_PAIRS:
        return
    rivals: dict = {}
    for one, other, _ in pairs:
        model.tick(4)
        rivals.setdefault(one, set()).add(other)
        rivals.setdefault(other, set()).add(one)
    covered: dict = {}  # by literal: the numbers of its cliques
    steps: cython.Py_ssize_t = 0
    for one, other, constraint in pairs:
        model.tick(4)
        if one in covered and other in covered and not covered[one].isdisjoint(covered[other]):
            constraint.is_removed = True
            continue
        if steps > MOST_STEPS:
            continue
        steps += min(len(rivals[one]), len(rivals[other]))
        clique, candidates = [one, other], sorted(rivals[one] & rivals[other], reverse=True)
        while candidates:
            clique.append(candidates.pop())
            steps += len(candidates)
            model.tick(len(candidates))
            near: set = rivals[clique[-1]]
            candidates = [literal for literal in candidates if literal in near]
        if len(clique) > 2:
            for literal in clique:
                covered.setdefault(literal, set()).add(len(model.constraints))
            model.constraints.append(at_most_one(model, clique, constraint))
            constraint.is_removed = True
    model.constraints = [each for each in model.constraints if not each.is_removed]


@cython.cfunc
def exclusions(model: Model) -> list:
    """(literal, literal, constraint) for each constraint that says "not both", if each literal has more."""
    pairs = []
    cells = bytearray(8 * len(model.variables) + 8)
    degrees = cython.cast(cython.p_int, cython.cast(cython.p_char, cells))
    one: cython.Py_ssize_t
    other: cython.Py_ssize_t
    constraint: NormalConstraint
    for constraint in model.constraints:
        model.tick(0)
        one = other = ALWAYS
        if isinstance(constraint, Clause):
            clause = cython.cast(Clause, constraint)
            if len(clause.literals) == 2 and clause.control == ALWAYS:
                one, other = clause.literals[0] ^ 1, clause.literals[1] ^ 1
        elif isinstance(constraint, Row):
            row = cython.cast(Row, constraint)
            if len(row.variables) == 2 and row.control == ALWAYS and row.relation == AT_MOST:
                one, other = flag_literal(model, row, 0), flag_literal(model, row, 1)
                if row.bound != 1 - (one & 1) - (other & 1):
                    continue
        if one >= 0 and other >= 0 and one >> 1 != other >> 1 and not constraint.is_removed:
            degrees[one] += 1
            degrees[other] += 1
            pairs.append((one, other, constraint))
    busy = []
    for one, other, constraint in pairs:
        if degrees[one] > 1 and degrees[other] > 1:
            busy.append((one, other, constraint))
    return busy


@cython.cfunc
def flag_literal(model: Model, row: Row, place: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """The literal that adds 1 to the sum, if the term is a 0/1 root or its negation."""
    index = cython.cast(Variable, row.variables[place]).index
    domain: IntSet = model.domains[index]
    weight = row.coefficients[place]
    if domain.high != 1 or domain.low != 0 or abs(weight) != 1 or model.links[index] is not None:
        return ALWAYS
    return 2 * index + (1 if weight < 0 else 0)


@cython.cfunc
def at_most_one(model: Model, literals: list, origin: NormalConstraint) -> Row:
    coefficients = [-1 if literal & 1 else 1 for literal in literals]
    bound: Any = 1 - coefficients.count(-1)
    row = new_row(coefficients, [model.variables[literal >> 1] for literal in literals], AT_MOST, bound)
    row.line = origin.line
    return row
