"""The one normal form that presolve rewrites, and that posting, splits and the relaxation read.

It speaks of the stated problem's own `Variable` objects. Each is in one of three states:

- a *root*, whose entry in `domains` counts;
- merged: `scale * root + offset`, by `links`. A constraint may still name it, so readers `resolve`;
- eliminated: a root that no constraint names, and that `definitions` gives as a sum of others.

Any values of the roots that satisfy the constraints give, through `complete`, a solution of the problem.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import cython
from cython.cimports.lgdec.model.constraints import ALWAYS, NEVER, Clause, Global, NormalConstraint, Row
from cython.cimports.lgdec.model.intset import IntSet
from cython.cimports.lgdec.model.problem import Variable

from lgdec.errors import Unsatisfiable
from lgdec.model.problem import Problem

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

# Beyond this, only plain equalities are merged, and so no view in the engine can overflow.
MODEST = int(2**30)
# Terms read between two looks at the clock: about a millisecond.
STEPS_BETWEEN_POLLS = cython.declare(cython.Py_ssize_t, 4096)


class Model:
    """`clamped` lists the roots that were cut off at the engine's limit, each with the domain that it had."""

    clamped: list
    split: Any

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.poll = poll
        self.variables: list = problem.variables
        self.domains: list = [cython.cast(Variable, x).domain for x in self.variables]
        self.constraints: list = []
        self.links: list = [None] * len(self.variables)  # (parent's index, scale, offset)
        self.definitions: dict = {}  # (terms, constant) by variable, in the order of elimination
        self.causes: dict = {}  # for an unbounded variable's index: the constraint that last narrowed it
        self.clamped = []
        self.split = None
        # When each variable last changed. A constraint with an older stamp is worth another look.
        self.cells = bytearray(8 * len(self.variables) + 8)
        self.stamps = cython.cast(cython.p_longlong, cython.cast(cython.p_char, self.cells))
        self.clock = 1
        self.steps = 0

    def copy(self) -> Model:
        """For narrowing domains. The constraints are shared, and must not be rewritten."""
        other: Model = Model(self.problem, self.poll)
        other.domains, other.links = self.domains.copy(), self.links.copy()
        other.constraints, other.definitions, other.clamped = self.constraints, self.definitions, self.clamped
        return other

    @property
    def rows(self) -> list:
        return [constraint for constraint in self.constraints if isinstance(constraint, Row)]

    @property
    def clauses(self) -> list:
        return [constraint for constraint in self.constraints if isinstance(constraint, Clause)]

    @property
    def globals(self) -> list:
        return [constraint for constraint in self.constraints if isinstance(constraint, Global)]

    def tick(self, steps: cython.Py_ssize_t) -> cython.int:
        self.steps += steps + 4
        if self.steps > STEPS_BETWEEN_POLLS:
            self.steps = 0
            self.poll()
        return 0

    def resolve(self, index: cython.Py_ssize_t) -> tuple:
        """(root's index, scale, offset)"""
        link = self.links[index]
        if link is None:
            return index, 1, 0
        if self.links[cython.cast(tuple, link)[0]] is None:
            return link
        path = []
        while self.links[index] is not None:
            path.append(index)
            index = self.links[index][0]
        scale: Any = 1
        offset: Any = 0
        for child in reversed(path):
            _, own_scale, own_offset = self.links[child]
            scale, offset = own_scale * scale, own_scale * offset + own_offset
            self.links[child] = index, scale, offset
        return index, scale, offset

    def root_index(self, index: cython.Py_ssize_t) -> cython.Py_ssize_t:
        return index if self.links[index] is None else self.resolve(index)[0]

    def root(self, variable: Variable) -> Variable:
        return self.variables[self.root_index(variable.index)]

    def resolve_literal(self, literal: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """On a root that is not fixed, or else `ALWAYS` or `NEVER`."""
        if literal < 0:
            return literal
        domain: IntSet
        if self.links[literal >> 1] is None:
            domain = self.domains[literal >> 1]
            if domain.low != domain.high:
                return literal
            return ALWAYS if domain.low != literal & 1 else NEVER
        root: cython.Py_ssize_t
        root, scale, offset = self.resolve(literal >> 1)
        domain = self.domains[root]
        if domain.low == domain.high:
            return ALWAYS if scale * domain.low + offset != literal & 1 else NEVER
        # An open 0/1 variable has a 0/1 root; see `is_better_root`.
        return 2 * root + ((literal & 1) ^ (1 if offset else 0))

    def bounds(self, item: Any) -> tuple:
        """Of a variable or a constant."""
        if not isinstance(item, Variable):
            return item, item
        root, scale, offset = self.resolve(cython.cast(Variable, item).index)
        domain: IntSet = self.domains[root]
        if scale > 0:
            return scale * domain.low + offset, scale * domain.high + offset
        return scale * domain.high + offset, scale * domain.low + offset

    def is_fixed(self, item: Any) -> bool:
        low, high = self.bounds(item)
        return low == high

    def linear(self, weighted: Iterable[tuple]) -> tuple[dict, int]:
        """A sum of (variable or constant, weight), as weights of open roots and a constant."""
        terms: dict = {}
        constant: Any = 0
        waiting = list(weighted)
        for item, weight in waiting:
            self.tick(1)
            if not isinstance(item, Variable):
                constant += weight * item
                continue
            index, scale, offset = self.resolve(cython.cast(Variable, item).index)
            root, domain = self.variables[index], cython.cast(IntSet, self.domains[index])
            constant += weight * offset
            weight *= scale
            if domain.low == domain.high:
                constant += weight * domain.low
            elif root in self.definitions:
                inner, own = self.definitions[root]
                constant += weight * own
                waiting += [(x, weight * factor) for x, factor in inner.items()]
            else:
                terms[root] = terms.get(root, 0) + weight
        return {x: weight for x, weight in terms.items() if weight}, constant

    def scope(self, constraint: NormalConstraint) -> list:
        """The open roots that a constraint speaks of, with repeats."""
        indices: list
        if isinstance(constraint, Global):
            indices = [x.index for x in cython.cast(Global, constraint).variables]
        elif isinstance(constraint, Row):
            row = cython.cast(Row, constraint)
            indices = [x.index for x in row.variables] + [row.control >> 1]
        else:
            clause = cython.cast(Clause, constraint)
            indices = [literal >> 1 for literal in clause.literals] + [clause.control >> 1]
        self.tick(len(indices))
        found = []
        index: cython.Py_ssize_t
        for index in indices:
            if index >= 0:
                index = self.root_index(index)
                domain: IntSet = self.domains[index]
                if domain.low != domain.high:
                    found.append(self.variables[index])
        return found

    def is_stale(self, constraint: NormalConstraint) -> cython.bint:
        """Whether it is new, or one of its variables has changed since it was stamped."""
        stamp = constraint.stamp
        literal: cython.Py_ssize_t
        if stamp == 0:
            return True
        if isinstance(constraint, Clause):
            clause = cython.cast(Clause, constraint)
            for literal in clause.literals:
                if self.has_changed(literal >> 1, stamp):
                    return True
            return self.has_changed(clause.control >> 1, stamp)
        variables: list
        if isinstance(constraint, Row):
            variables = cython.cast(Row, constraint).variables
            if self.has_changed(cython.cast(Row, constraint).control >> 1, stamp):
                return True
        else:
            variables = cython.cast(Global, constraint).variables
        self.tick(len(variables) >> 4)
        for x in variables:
            if self.has_changed(cython.cast(Variable, x).index, stamp):
                return True
        return False

    def has_changed(self, index: cython.Py_ssize_t, stamp: cython.longlong) -> cython.bint:
        return index >= 0 and (self.stamps[index] > stamp or self.stamps[self.root_index(index)] > stamp)

    def set_domain(self, index: cython.Py_ssize_t, domain: IntSet) -> cython.int:
        if not domain.ranges:
            raise Unsatisfiable
        self.domains[index] = domain
        self.clock += 1
        self.stamps[index] = self.clock
        return 0

    def restrict(self, item: Any, allowed: IntSet) -> cython.bint:
        """Of a variable or a constant. Returns whether a value went."""
        if not isinstance(item, Variable):
            if item not in allowed:
                raise Unsatisfiable
            return False
        root, scale, offset = self.resolve(cython.cast(Variable, item).index)
        old: IntSet = self.domains[root]
        new: IntSet = old.intersect(
            allowed if scale == 1 and offset == 0 else preimage(allowed, scale, offset)
        )
        if new.ranges == old.ranges:
            return False
        self.set_domain(root, new)
        return True

    def fix_literal(self, literal: cython.Py_ssize_t) -> cython.int:
        literal = self.resolve_literal(literal)
        if literal == NEVER:
            raise Unsatisfiable
        if literal != ALWAYS:
            self.set_domain(literal >> 1, ZERO if literal & 1 else ONE)
        return 0

    def merge(
        self, first: cython.Py_ssize_t, a: Any, second: cython.Py_ssize_t, b: Any, value: Any
    ) -> cython.bint:
        """For two different roots: `a * first + b * second = value`. Returns whether that is now built in."""
        x, y = first, second
        if abs(b) < abs(a) or (abs(b) == abs(a) and self.is_better_root(x, y)):
            x, a, y, b = y, b, x, a
        if b % a != 0 or value % a != 0:
            return False
        scale, offset = -b // a, value // a
        child: IntSet = self.domains[x]
        root: IntSet = self.domains[y]
        if scale != 1 or offset != 0:
            if max(-child.low, child.high, -root.low, root.high, abs(scale), abs(offset)) > MODEST:
                return False
            child = preimage(child, scale, offset)
        if child.ranges != root.ranges:
            common: IntSet = root.intersect(child)
            if common.ranges != root.ranges:
                self.set_domain(y, common)
                root = common
        if root.low == root.high:
            # Scales along a chain multiply, and only the width of a domain holds them down.
            self.set_domain(x, IntSet(((scale * root.low + offset,) * 2,)))
        else:
            self.set_domain(x, self.domains[x])
            self.links[x] = y, scale, offset
        return True

    def is_better_root(self, one: cython.Py_ssize_t, other: cython.Py_ssize_t) -> cython.bint:
        """A 0/1 variable, so that literals stay literals; else the modeller's own, and the older."""
        first, second = cython.cast(IntSet, self.domains[one]), cython.cast(IntSet, self.domains[other])
        is_flag: cython.bint = first.low == 0 and first.high == 1
        if is_flag != (second.low == 0 and second.high == 1):
            return is_flag
        is_introduced = cython.cast(Variable, self.variables[one]).is_introduced
        if is_introduced != cython.cast(Variable, self.variables[other]).is_introduced:
            return not is_introduced
        return one < other

    def merge_literals(self, one: cython.Py_ssize_t, other: cython.Py_ssize_t) -> cython.bint:
        one, other = self.resolve_literal(one), self.resolve_literal(other)
        if one == other ^ 1:
            raise Unsatisfiable
        if one < 0:
            self.fix_literal(other ^ (one & 1))
        elif other < 0:
            self.fix_literal(one ^ (other & 1))
        elif one != other:
            is_opposite = (one ^ other) & 1
            self.merge(one >> 1, 1, other >> 1, 1 if is_opposite else -1, is_opposite)
        return True

    def complete(self, values: list) -> None:
        """Postsolve: given the values of the roots that are left, by index, fill in the others'."""
        for variable, (terms, value) in reversed(self.definitions.items()):
            for x, weight in terms.items():
                root, scale, offset = self.resolve(x.index)
                value += weight * (scale * values[root] + offset)
            values[variable.index] = value
        for index in range(len(values)):
            if values[index] is None:
                root, scale, offset = self.resolve(index)
                values[index] = scale * values[root] + offset


ZERO = cython.declare(IntSet, IntSet(((0, 0),)))
ONE = cython.declare(IntSet, IntSet(((1, 1),)))


@cython.cfunc
def preimage(domain: IntSet, scale: Any, offset: Any) -> IntSet:
    """The values y with `scale * y + offset` in the domain."""
    ranges: list = []
    for first, last in domain.ranges if scale > 0 else reversed(domain.ranges):
        if scale < 0:
            first, last = last, first
        low, high = -((offset - first) // scale), (last - offset) // scale
        if low <= high:
            ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] + 1 == low else low, high))
    return IntSet(tuple(ranges))
