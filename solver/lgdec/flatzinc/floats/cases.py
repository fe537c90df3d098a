"""Tells whether one of some Booleans must be true. That is how an `if` fixes a float: by one of its cases."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lgdec.model.problem import Constraint, Variable

Literal = tuple[Any, bool]  # a Boolean variable or constant, and its sign


def as_clauses(constraint: Constraint) -> list[list[Literal]]:
    """Of a Boolean constraint, the clauses that say what must hold if its result does."""
    match (constraint.name, *constraint.args):
        case ("bool_clause", list(ones), list(zeros)):
            return [[*((x, True) for x in ones), *((x, False) for x in zeros)]]
        case ("bool_clause_reif" | "bool_clause_imp", list(ones), list(zeros), result):
            return [[*((x, True) for x in ones), *((x, False) for x in zeros), (result, False)]]
        case ("array_bool_or" | "array_bool_or_imp", list(ones), result):
            return [[*((x, True) for x in ones), (result, False)]]
        case ("array_bool_and" | "array_bool_and_imp", list(ones), result):
            return [[(x, True), (result, False)] for x in ones]
        case ("bool_not" | "bool_xor", x, y) | ("bool_xor", x, y, True):
            return [[(x, True), (y, True)], [(x, False), (y, False)]]
    return []


class Cases:
    def __init__(self, constraints: list[Constraint], poll: Callable[[], None]) -> None:
        self.poll = poll
        self.clauses: dict[Literal, list[list[Literal]]] = {}
        self.values: dict[Variable, tuple[Variable, int]] = {}  # for b in `b <-> x = value`
        for constraint in constraints:
            poll()
            for clause in as_clauses(constraint):
                if all(isinstance(x, Variable | bool) for x, _ in clause):
                    for literal in clause:
                        self.clauses.setdefault(literal, []).append(clause)
            match (constraint.name, *constraint.args):
                case ("int_eq_reif", Variable() as x, int(value), Variable() as b):
                    self.values[b] = x, value

    def are_exhaustive(self, cases: list[Variable]) -> bool:
        """By unit propagation from all of them being false. It may fail to see that they are."""
        false: set[Literal] = {(True, False), (False, True), *((x, True) for x in cases)}
        waiting: list[Literal] = [(x, True) for x in dict.fromkeys(cases)]
        removed: dict[Variable, set[int]] = {}
        for literal in waiting:
            self.poll()
            if literal[1] and isinstance(literal[0], Variable) and literal[0] in self.values:
                x, value = self.values[literal[0]]
                if value in x.domain:
                    removed.setdefault(x, set()).add(value)
                    if len(removed[x]) == x.domain.size():
                        return True
            for clause in self.clauses.get(literal, ()):
                left = set(clause) - false
                if not left:
                    return True
                if len(left) == 1:
                    last, sign = left.pop()
                    if (last, not sign) not in false:
                        false.add((last, not sign))
                        waiting.append((last, not sign))
        return False
