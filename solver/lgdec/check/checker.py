"""Verifies what the engine infers, after the inference checkers of the Pumpkin solver.

An explanation is right if its premises and its negated conclusion leave the constraint no solution. A nogood
is right if replaying the steps of its analysis leads from its atoms to a contradiction. Clauses are taken on
trust; a wrong one that admits a wrong solution shows when the solution is checked.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from lgdec.check.box import Atom, Box, View, negation
from lgdec.check.definitions import DEFINITIONS
from lgdec.check.rules import Rule, all_rules
from lgdec.errors import CheckFailure
from lgdec.model.problem import Problem, Variable

# How many boxes a rule is asked about before an explanation counts as undecided.
SPLIT_BUDGET = 5000
# At how many points a linear reason is tested.
SAMPLES = 3


class Checker:
    """`describe(side)` says what a side stands for at the root, as `engine.audit.describe` does."""

    def __init__(self, problem: Problem, describe: Callable[[int], tuple]) -> None:
        self.problem = problem
        self.describe = describe
        self.propagators: list[tuple[str, Rule, tuple]] = []
        self.steps: list[tuple[int, Sequence[Atom], Atom]] = []
        self.undecided = 0

    def check_solution(self, values: Sequence[int]) -> None:
        """`values` is indexed by `Variable.index`."""

        def ground(arg: object) -> object:
            if isinstance(arg, list):
                return [values[item.index] if isinstance(item, Variable) else item for item in arg]
            return values[arg.index] if isinstance(arg, Variable) else arg

        for variable in self.problem.variables:
            if values[variable.index] not in variable.domain:
                raise CheckFailure(
                    f"a solution gives {variable.name} the value {values[variable.index]}, "
                    f"outside its domain {variable.domain}"
                )
        for constraint in self.problem.constraints:
            args = tuple(map(ground, constraint.args))
            if not DEFINITIONS[constraint.name](*args):
                raise CheckFailure(
                    f"{self.problem.source}:{constraint.line}: a solution violates {constraint}, "
                    f"which it makes {constraint.name}{args}"
                )

    def add_propagator(self, kind: str, args: tuple) -> None:
        """Propagators are numbered from 0, in the order of these calls."""
        if kind not in all_rules():
            raise CheckFailure(f"there is no rule to check the propagator {kind} by")
        self.propagators.append((kind, all_rules()[kind], args))

    def check_explanation(self, propagator: int | None, premises: Sequence[Atom], conclusion: Atom) -> None:
        """Without a propagator, the conclusion has to follow from what the literals mean."""
        box = Box(self.describe).assume(premises).assume([negation(conclusion)])
        if box.is_empty:
            return
        source, counterexample = "the meaning of the literals", box
        if propagator is not None:
            kind, rule, args = self.propagators[propagator]
            found = self.find_solution(box, rule, args)
            if found is None:
                return
            source, counterexample = f"propagator {propagator}, {kind}{args}", found
        raise CheckFailure(
            f"wrong explanation by {source}: {_conjunction(box, premises)} does not imply "
            f"{box.show(conclusion)}, as {counterexample.show_domains() or 'any assignment'} shows"
        )

    def check_linear_reason(
        self, propagator: int, premises: Sequence[Atom], sums: Sequence[Sequence[tuple[int, View]]], side: int
    ) -> None:
        """The premises should imply that one of the sums is at most 0.

        At some random values of the other variables, that bounds `side` from below, as an explanation does.
        """
        rng = Random(len(self.steps) + side + propagator)
        for _ in range(SAMPLES):
            box, point, bounds = Box(self.describe).assume(premises), [], []
            for terms in sums:
                weight = rest = 0
                for factor, x in terms:
                    rest += factor * x.offset
                    if x.side >> 1 == side >> 1:
                        weight += factor * x.scale * (-1 if x.side == side else 1)
                    elif not box.is_empty:
                        low, high = box.bounds(x.side)
                        value = rng.choice([low, high, rng.randint(low, high)])
                        point += [(x.side, value), (x.side ^ 1, -value)]
                        box.assume(point[-2:])
                        rest += factor * x.scale * value
                if weight > 0:
                    bounds.append(-(-rest // weight))
                elif weight < 0 or rest <= 0:
                    break
            else:
                if bounds:
                    self.check_explanation(propagator, [*premises, *point], (side, min(bounds)))

    def find_solution(self, box: Box, rule: Rule, args: tuple) -> Box | None:
        """A part of the box that satisfies the constraint, by halving the domains that the rule reads."""
        waiting = [box]
        for _ in range(SPLIT_BUDGET):
            box = waiting.pop()
            if not (box.is_empty or rule(box, *args)):
                if not box.open_sides:
                    return box
                side, (low, high) = min(box.open_sides.items(), key=lambda item: item[1][1] - item[1][0])
                upper_half = side, (low + high) // 2 + 1
                waiting += [box.copy().assume([upper_half]), box.copy().assume([negation(upper_half)])]
            if not waiting:
                return None
        self.undecided += 1
        return None

    def add_step(self, position: int, premises: Sequence[Atom], conclusion: Atom) -> None:
        """An inference that the next nogood may rest on. `position` is its place on the trail."""
        self.steps.append((position, premises, conclusion))

    def check_nogood(self, atoms: Sequence[Atom]) -> None:
        steps, self.steps = self.steps, []
        box = Box(self.describe).assume(atoms)
        for _, premises, conclusion in sorted(steps, key=lambda step: step[0]):
            if not box.is_empty and all(map(box.entails, premises)):
                box.assume([conclusion])
        if not box.is_empty:
            raise CheckFailure(
                f"wrong nogood: its {len(steps)} steps do not refute {_conjunction(box, atoms)}"
            )


def _conjunction(box: Box, atoms: Sequence[Atom]) -> str:
    return " and ".join(map(box.show, atoms)) or "true"
