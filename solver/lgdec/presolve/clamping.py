"""Cuts unbounded variables off at the engine's limit, and tells when a proof within that cut is a proof.

It is one if any solution that the proof missed would imply one within the cut. Bounds may show that, once
the objective has to beat the best solution. Or the constraints on the unbounded variables are linear, up to
a choice among cases: a system of them that has an integer solution has one of at most `(n + 1) * D`, where
D is its largest subdeterminant (Schrijver, Theory of Linear and Integer Programming, section 17.1).
"""

from __future__ import annotations

from math import prod

from lgdec.errors import InputError, Unsatisfiable
from lgdec.model.constraints import Global, NormalConstraint, Row
from lgdec.model.intset import INFINITY, VALUE_LIMIT, IntSet, interval
from lgdec.model.model import Model
from lgdec.model.problem import Variable
from lgdec.presolve.bounds import infer_bounds, is_wide, size

WITHIN_LIMIT = interval(-VALUE_LIMIT, VALUE_LIMIT)
# Each case of these compares two arguments by their difference, or one with a constant.
DIFFERENCES = (
    "fzn_all_different_int", "array_int_m", "array_var_int_element", "set_in", "lgdec_global_cardinality",
    "lgdec_value_precede_chain",
)  # fmt: skip
# The same, if only the first so many arguments are unbounded; else a case adds several of them up.
PLACINGS = {"lgdec_cumulative": 1, "lgdec_disjunctive": 1, "lgdec_diffn": 2}


def clamp(model: Model) -> None:
    source = model.problem.source
    wide = [x for x in model.variables if model.links[x.index] is None and is_wide(model, x)]
    for variable in wide:
        domain, cause = model.domains[variable.index], model.causes.get(variable.index)
        if any(VALUE_LIMIT < abs(bound) < INFINITY for bound in (domain.low, domain.high)):
            if cause is None:
                raise InputError(
                    f"{source}: the domain of '{variable.name}' passes lgdec's limit of 2^62 - 1"
                )
            rests_on_unbounded = any(size(model, x) >= INFINITY for x in model.scope(cause))
            if not rests_on_unbounded or not domain.intersect(WITHIN_LIMIT):
                raise could_pass(model, cause, variable)
    for variable in wide:
        model.clamped.append((variable, model.domains[variable.index]))
        model.domains[variable.index] = model.domains[variable.index].intersect(WITHIN_LIMIT)
        if not model.domains[variable.index]:
            raise InputError(f"{source}: the domain of '{variable.name}' passes lgdec's limit of 2^62 - 1")


def could_pass(model: Model, cause: NormalConstraint, variable: Variable) -> InputError:
    return InputError(
        f"{model.problem.source}:{cause.line}: {cause.name}: '{variable.name}' could pass lgdec's limit "
        "of 2^62 - 1; give it, or the other variables, tighter bounds"
    )


class Cut:
    """What the engine's proofs are worth for a model with clamped variables."""

    def __init__(self, model: Model) -> None:
        self.model = model
        clamped = {variable for variable, _ in model.clamped}
        self.constraints = [each for each in model.constraints if not clamped.isdisjoint(model.scope(each))]

    def likely_size(self) -> int:
        """A size that the clamped variables seldom need to pass: the sum of the numbers around them."""
        uncut = self.uncut()
        return min(1000 + sum(constant_part(uncut, each) for each in self.constraints), VALUE_LIMIT)

    def uncut(self) -> Model:
        model = self.model.copy()
        model.constraints = self.constraints
        for variable, domain in model.clamped:
            model.domains[variable.index] = domain
        return model

    def culprit(self, wanted: IntSet | None, largest_excluded: int = 0) -> Variable | None:
        """A variable whose cut may hide a solution with its objective in `wanted`; None if there is none.

        `largest_excluded` is the size of the values in solutions that the search has ruled out one by one.
        """
        model, wide = self._still_wide(wanted)
        for variables, constraints in components(model, wide):
            if solution_size(model, variables, constraints, largest_excluded) > VALUE_LIMIT:
                return variables[0]
        return None

    def is_idle(self, wanted: IntSet) -> bool:
        """Whether every solution with its objective in `wanted` lies within the cut."""
        return not self._still_wide(wanted)[1]

    def _still_wide(self, wanted: IntSet | None) -> tuple[Model, dict[Variable, None]]:
        model = self.uncut()
        try:
            if wanted is not None:
                model.restrict(model.problem.objective, wanted)
            infer_bounds(model)
        except Unsatisfiable:
            return model, {}
        return model, {x: None for x, _ in model.clamped if is_wide(model, x)}

    def check_numbers(self) -> None:
        """Raises if a constraint itself has a number that a clamped variable cannot match."""
        clamped = dict(self.model.clamped)
        for row in self.constraints:
            if isinstance(row, Row) and max(map(abs, [row.bound, *row.coefficients])) > VALUE_LIMIT:
                raise could_pass(self.model, row, next(x for x in self.model.scope(row) if x in clamped))


def components(model: Model, wide: dict[Variable, None]) -> list[tuple[list[Variable], list]]:
    """The unbounded variables in groups that share no constraint, each with its constraints."""
    uses: dict[Variable, list] = {x: [] for x in wide}
    for constraint in model.constraints:
        for x in model.scope(constraint):
            if x in uses:
                uses[x].append(constraint)
    found = []
    for first in wide:
        if first in uses:
            variables, constraints = [first], dict.fromkeys(uses.pop(first))
            waiting = list(constraints)
            for constraint in waiting:
                for x in model.scope(constraint):
                    if x in uses:
                        variables.append(x)
                        fresh = dict.fromkeys(each for each in uses.pop(x) if each not in constraints)
                        constraints |= fresh
                        waiting += fresh
            found.append((variables, waiting))
    return found


def solution_size(model: Model, variables: list[Variable], constraints: list, largest_excluded: int) -> int:
    """If these have a solution, whatever the bounded variables are, then they have one of this size."""
    ends = [end for x in variables for pair in model.domains[x.index].ranges for end in pair]
    constant = max([largest_excluded, *(abs(end) for end in ends if abs(end) < INFINITY)])
    norms, count = [], len(variables)
    for constraint in constraints:
        norm = row_norm(model, constraint)
        if norm is None:
            return INFINITY
        constant = max(constant, constant_part(model, constraint))
        count += constraint.name == "int_mod"  # its quotient
        norms += [norm] * (1 if isinstance(constraint, Row) else 2 * count)
    # Differences alone make a totally unimodular matrix. Otherwise Hadamard's bound holds, in the 1-norm.
    largest = sorted([*norms, *[2] * count], reverse=True)[:count]
    determinant = prod(max(norm, 2) for norm in largest[:64]) if any(norms) else 1
    return (count + 1) ** 2 * determinant * (constant + 1)


def row_norm(model: Model, constraint: NormalConstraint) -> int | None:
    """The most that the unbounded variables' coefficients add up to in a case; 0 for a difference.

    None if it is not linear in them.
    """
    name = constraint.name
    if isinstance(constraint, Row):
        terms, _ = model.linear(zip(constraint.variables, constraint.coefficients, strict=True))
        weights = sorted(weight for x, weight in terms.items() if is_wide(model, x))
        return 0 if weights in ([], [1], [-1], [-1, 1]) else sum(map(abs, weights))
    assert isinstance(constraint, Global)
    args = constraint.args
    if name.startswith(DIFFERENCES):
        return 0
    for prefix, places in PLACINGS.items():
        if name.startswith(prefix):
            sizes = [x for arg in args[places:] for x in (arg if isinstance(arg, list) else [arg])]
            wide_sizes = sum(is_wide(model, x) for x in sizes)
            return wide_sizes + 2 if wide_sizes else 0
    if name == "int_abs":
        return 2
    if name in ("int_times", "int_div", "int_mod"):
        factor = min(size(model, x) for x in (args[:2] if name == "int_times" else args[1:2]))
        return factor + 2 if factor <= VALUE_LIMIT else None
    return None


def constant_part(model: Model, constraint: NormalConstraint) -> int:
    """The most that the constants and the bounded variables can add up to in a case."""
    if isinstance(constraint, Row):
        weighted = list(zip(constraint.coefficients, constraint.variables, strict=True))
        total = abs(constraint.bound) + 1
    else:
        assert isinstance(constraint, Global)
        items = [item for arg in constraint.args for item in (arg if isinstance(arg, list) else [arg])]
        ends = [end for item in items if isinstance(item, IntSet) for pair in item.ranges for end in pair]
        weighted = [(1, item) for item in items if not isinstance(item, IntSet)]
        total = max((abs(end) for end in ends if abs(end) < INFINITY), default=0) + 1
        if constraint.name == "int_times":
            total += prod(size(model, x) for x in constraint.args[:2] if not is_wide(model, x))
        elif constraint.name == "int_div":
            total += prod(size(model, x) + 1 for x in constraint.args[1:] if not is_wide(model, x))
    model.poll()
    return total + sum(abs(weight) * size(model, x) for weight, x in weighted if not is_wide(model, x))
