"""The model as a hypergraph: the decisions behind each leaf of the objective, and each constraint."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby

from lgdec.model.constraints import Global, NormalConstraint
from lgdec.model.model import Model
from lgdec.model.problem import Constraint, Problem, Variable, variables_in
from lgdec.model.tracing import Tracer

Scope = frozenset[int]  # of indices of variables

# A constraint on more decisions than this relates none of them closely.
WIDEST_SCOPE = 120


class Structure:
    def __init__(
        self, problem: Problem | Model, tracer: Tracer, leaves: list[Variable], poll: Callable[[], None]
    ) -> None:
        self.model = model = tracer.model
        self.poll = poll
        self.as_declared = tracer.as_declared
        self.definers = tracer.definers
        self._scopes: dict[Variable, Scope | None] = {}
        self.leaves = leaves
        # For each leaf: what it is computed from, and what has to be fixed for that.
        self.sources: list[Scope] = []
        self.footprints: list[Scope] = []
        for leaf in leaves:
            poll()
            scope = self._scope_of([leaf]) or frozenset([leaf.index])
            self.sources.append(scope)
            decisions = tracer.decisions([model.variables[index] for index in sorted(scope)])
            self.footprints.append(scope.union(x.index for x in decisions))
        # Each scope once, with the name of its first constraint.
        self.ties: dict[Scope, str] = {}
        for constraint in model.constraints:
            poll()
            if constraint not in tracer.expander.used:
                for variables in related_scopes(model, constraint):
                    tie = self._scope_of(variables)
                    if tie is not None and len(tie) > 1:
                        self.ties.setdefault(tie, constraint.name)

    def _scope_of(self, variables: list[Variable]) -> Scope | None:
        """None if it is too wide."""
        scope: set[int] = set()
        for variable in variables:
            own = self._scopes[variable] if variable in self._scopes else self._trace(variable)
            if own is None:
                return None
            scope |= own
        return frozenset(scope) if len(scope) <= WIDEST_SCOPE else None

    def _trace(self, root: Variable) -> Scope | None:
        stack = [(root, False)]
        while stack:
            variable, is_ready = stack.pop()
            definer = self.definers.get(variable)
            if is_ready and definer is not None:
                self._scopes[variable] = self._scope_of(
                    [x for x in self.model.scope(definer) if x is not variable]
                )
            elif variable not in self._scopes:
                # This also stands in for a definition that turns out to be circular.
                self._scopes[variable] = frozenset([variable.index])
                if definer is not None:
                    self.poll()
                    stack += [(variable, True), *((x, False) for x in self.model.scope(definer))]
        return self._scopes[root]


def related_scopes(model: Model, constraint: NormalConstraint) -> Iterator[list[Variable]]:
    """Usually all of its variables at once. Tasks at fixed times compete only where they overlap."""
    if not (constraint.name == "lgdec_cumulative" and isinstance(constraint, Global)):
        yield model.scope(constraint)
    elif all(map(model.is_fixed, constraint.args[0])):
        starts, durations, demands, _ = constraint.args
        starts = [model.bounds(start)[0] for start in starts]
        longest = [model.bounds(duration)[1] for duration in durations]
        for running in overlapping(starts, longest):
            sizes = [(each[task], 1) for each in (durations, demands) for task in running]
            yield [root for size in sizes for root in model.linear([size])[0]]
    else:
        yield model.scope(constraint)


def overlapping(starts: list[int], durations: list[int]) -> Iterator[list[int]]:
    """The tasks that are running at each start."""
    running: list[int] = []
    for time, starting in groupby(sorted(range(len(starts)), key=starts.__getitem__), starts.__getitem__):
        running = [task for task in [*running, *starting] if time < starts[task] + durations[task]]
        yield running


def related_variables(constraint: Constraint) -> Iterator[list[Variable]]:
    """The same for a constraint as it is stated."""
    args = constraint.args
    if constraint.name != "lgdec_cumulative" or variables_in([args[0]]):
        yield variables_in(args)
        return
    longest = [length.domain.high if isinstance(length, Variable) else length for length in args[1]]
    for running in overlapping(args[0], longest):
        yield variables_in([[args[1][task] for task in running], [args[2][task] for task in running]])
