"""Variables, constraints and the goal, as the FlatZinc file states them.

An argument is an `int`, a `bool`, a `Variable`, an `IntSet` or a list of those. Lists are shared between
constraints, so nobody changes one. Annotations may also hold a `float`, a `str` or an `Annotation`.
"""

from __future__ import annotations

import cython  # noqa: F401

from lgdec.model.intset import IntSet

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any


class Variable:
    """An integer or Boolean variable; `index` is its place in `Problem.variables`."""

    def __init__(self, index: int, name: str, domain: IntSet, is_bool: bool) -> None:
        self.index = index
        self.name = name
        self.domain = domain
        self.is_bool = is_bool
        self.is_introduced = False

    def __repr__(self) -> str:
        return self.name


class Constraint:
    """`defines` comes from `defines_var`, and `wants_domain` from the `domain` annotation. Both are hints."""

    def __init__(self, name: str, args: tuple, line: int) -> None:
        self.name = name
        self.args = args
        self.line = line
        self.defines: Variable | None = None
        self.wants_domain = False

    def __repr__(self) -> str:
        return f"{self.name}{self.args}"


class Annotation:
    """A call such as `int_search(...)`; a bare name such as `first_fail` has no arguments."""

    def __init__(self, name: str, args: tuple = ()) -> None:
        self.name = name
        self.args = args

    def __repr__(self) -> str:
        return f"{self.name}{self.args or ''}"


class Output:
    """One line of a solution. `shape` is None for a single value, else the (low, high) index ranges."""

    def __init__(self, name: str, items: list, is_bool: bool, shape: list[tuple[int, int]] | None) -> None:
        self.name = name
        self.items = items
        self.is_bool = is_bool
        self.shape = shape
        self.units: list | None = None  # for floats: the fraction that each item counts


class Problem:
    def __init__(self, source: str) -> None:
        self.source = source
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        # Arrays of variables by their declared name, to speak of a variable in the model's own words.
        self.arrays: dict[str, list] = {}
        self.goal = "satisfy"  # or "minimize", "maximize"
        self.objective: Variable | int = 0
        self.unit: Any = None  # for a float objective: the fraction that `objective` counts
        self.annotations: list[Annotation] = []
        # From `assume`: each is also among the constraints, as `bool_eq(b, true)`.
        self.assumptions: list[Constraint] = []
        self.warnings: list[str] = []  # from reading it

    def variant(self) -> Problem:
        """A copy on the same variables, whose goal and list of constraints may be changed."""
        other = Problem(self.source)
        vars(other).update(vars(self), constraints=self.constraints.copy())
        return other

    @property
    def states_split(self) -> bool:
        return any(annotation.name == "lgdec_split" for annotation in self.annotations)


def variables_in(args: tuple | list) -> list[Variable]:
    """The variables among arguments, arrays included, with repeats."""
    found = []
    for arg in args:
        if isinstance(arg, Variable):
            found.append(arg)
        elif type(arg) is list:
            found += [item for item in arg if isinstance(item, Variable)]
    return found
