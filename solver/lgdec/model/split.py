"""The split of an objective as a tree, and how it is read from `lgdec_split`.

All is stated as a cost to minimise. What a split says follows from the model's own rows, whatever the
annotation claims: what the parts leave out or count twice ends up in `rest`.
"""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from lgdec.model.expansion import Expander, Expression
from lgdec.model.linear import Terms
from lgdec.model.matching import Matcher, exact_shares, ratio, refined
from lgdec.model.model import Model
from lgdec.model.problem import Annotation, Problem, Variable, variables_in
from lgdec.model.tracing import Tracer

EXTREMES = ("int_max", "int_min", "array_int_maximum", "array_int_minimum")

Stated = list[tuple[str, tuple]]  # the name and the arguments of each `lgdec_part`


class Part:
    def __init__(self, name: str, cost: Terms, local_variables: list[Variable]) -> None:
        self.name = name
        self.cost = cost
        self.locals = local_variables
        self.split: Split | None = None
        # For reports: the cost as the modeller would write it, which differs by a factor and a constant.
        self.shown = Expression(cost)
        # Under a maximum that inequalities state: (a, b, c) with `a * total >= b * cost + c`.
        self.floor: tuple[int, int, int] | None = None


class Split:
    """If `is_sum`, the parts' costs and `rest` add up to `total`. Else it is their maximum or minimum.

    The cost that is split is at least `total`, and equal to it unless the model bounds it by inequalities.
    """

    def __init__(self, total: Expression, parts: list[Part], is_sum: bool = True) -> None:
        self.total = total
        self.parts = parts
        self.is_sum = is_sum
        rest = dict(total.terms)
        for part in parts:
            for leaf, weight in part.cost.items():
                rest[leaf] = rest.get(leaf, 0) - weight
        self.rest: Terms = {leaf: weight for leaf, weight in rest.items() if weight and is_sum}

    def all_parts(self) -> list[Part]:
        """At every depth, each after its own parts."""
        return [
            inner for part in self.parts for inner in [*(part.split.all_parts() if part.split else []), part]
        ]


def listed_parts(problem: Problem) -> list:
    """The items of every `lgdec_split`."""
    found = [item.args for item in problem.annotations if item.name == "lgdec_split"]
    return [part for args in found for arg in args for part in (arg if isinstance(arg, list) else [arg])]


def listed_terms(parts: list) -> list[Variable]:
    terms = []
    for part in parts:
        if isinstance(part, Annotation) and part.args:
            terms += variables_in([part.args[0]])
            if len(part.args) == 3 and isinstance(part.args[2], list):
                terms += listed_terms(part.args[2])
    return terms


class SplitReader:
    """`named` is the problem to take the variables' names from, if not the model's own."""

    def __init__(
        self,
        problem: Problem | Model,
        warn: Callable[[str], None],
        poll: Callable[[], None] = lambda: None,
        named: Problem | None = None,
    ) -> None:
        self.expander = Expander(problem, poll)
        self.model = self.expander.model
        self.problem = named or self.model.problem
        self.tracer = Tracer(self.model, self.expander)
        self.matcher = Matcher(self.expander)
        self.cost = expanded_cost(self.expander)
        self.warn = lambda message: warn(f"lgdec_split: {message}")

    def read(self, annotations: list, total: Expression | None = None, parent: str = "") -> Split | None:
        total = self.expander.expand_sum(total or self.cost)
        whole = f"part {parent}" if parent else "the objective"
        stated = self._well_formed(annotations, f"{parent}." if parent else "")
        if not annotations:
            self.warn(f"the split of {whole} has no parts: add some with lgdec_part, or drop it")
        if not stated or not total.terms:
            return None
        terms = [self.expander.expand(args[0]) for _, args in stated]
        total = refined(total, terms)
        shares = exact_shares(total, terms)
        if shares is None:
            if (parts := self._parts_of_extreme(total, terms, stated)) is not None:
                return self._finish(Split(total, parts, False), terms, stated)
            lowered = refined(self.matcher.lowered(total, terms), terms)
            if (shares := exact_shares(lowered, terms)) is not None:
                total = lowered
        if shares is None:
            shares = self._claim_leaves(total, terms, stated, whole)
        split = self._sum_of(total, shares, terms, stated)
        if missed := list(Split(total, [Part("", share, []) for share in shares]).rest):
            self.warn(f"no part covers {self._list(missed)} of {whole}: add each to a part's term")
        return self._finish(split, terms, stated)

    def _finish(self, split: Split, terms: list[Expression], stated: Stated) -> Split | None:
        """Give each part its local variables and its own parts."""
        by_name = {part.name: part for part in split.parts}
        for (name, args), term in zip(stated, terms, strict=True):
            if part := by_name.get(name):
                part.locals = self._locals(name, args, term)
                if len(args) == 3:
                    part.split = self.read(args[2], Expression(*self.model.linear(part.cost.items())), name)
        return split if split.parts else None

    def _sum_of(
        self, total: Expression, shares: list[Terms], terms: list[Expression], stated: Stated
    ) -> Split:
        """A part's cost is its term, opened only as far as that loses no bound. The total follows suit."""
        total, parts = total.times(1), []
        for (name, args), term, share in zip(stated, terms, shares, strict=True):
            if not share:
                continue
            parts.append(Part(name, share, []))
            factor = ratio(share, term.terms)
            if factor is None or factor[0] * gcd(term.divisor, term.constant) % factor[1]:
                continue
            weight, constant = (factor[0] * each // factor[1] for each in (term.divisor, term.constant))
            # Here `share + constant = weight * term`.
            start = Expression(*self.model.linear([(args[0], weight)]))
            own = self.expander.expand_sum(start, self.expander.keeps_bound)
            parts[-1].cost, parts[-1].shown = own.terms, own
            total.constant += own.constant - constant
            for sign, each in (-1, share), (1, own.terms):
                for leaf, amount in each.items():
                    total.terms[leaf] = total.terms.get(leaf, 0) + sign * amount
        total.terms = {leaf: weight for leaf, weight in total.terms.items() if weight}
        return Split(total, [part for part in parts if part.cost])

    def _parts_of_extreme(
        self, total: Expression, terms: list[Expression], stated: Stated
    ) -> list[Part] | None:
        """None unless the total is a maximum or a minimum, or is at least each of several terms."""
        (leaf, weight), *others = total.terms.items()
        if others or any(leaf in term.terms for term in terms):
            return None
        arguments = self.matcher.arguments(leaf)
        if arguments is None:
            return self._parts_below(total, terms, stated)
        by_leaves: dict[frozenset[Variable], list[tuple[Variable, Expression]]] = {}
        for argument in arguments:
            whole = self.expander.expand(argument)
            by_leaves.setdefault(frozenset(whole.terms), []).append((argument, whole))
        parts = []
        for (name, args), term in zip(stated, terms, strict=True):
            if not term.terms:
                continue
            # A bound helps only on the argument itself, which may be the term with a factor and a constant.
            alike = by_leaves.get(frozenset(term.terms), [])
            rivals = [*sorted(alike, key=lambda rival: vars(rival[1]) != vars(term)), (args[0], term)]
            argument, whole, (above, below) = next(
                (*rival, factor) for rival in rivals if (factor := ratio(term.terms, rival[1].terms))
            )
            parts.append(Part(name, {argument: 1 if weight * arguments.get(argument, 1) > 0 else -1}, []))
            constant = below * term.constant - above * whole.constant
            parts[-1].shown = Expression({argument: above * whole.divisor}, constant, below * term.divisor)
        return parts

    def _parts_below(self, total: Expression, terms: list[Expression], stated: Stated) -> list[Part] | None:
        ((leaf, weight),) = total.terms.items()
        known = {x for term in terms for x in term.terms}
        floors: dict[frozenset[Variable], list[Expression]] = {}
        for floor in self.matcher.floors(leaf, 1 if weight > 0 else -1, known):
            floors.setdefault(frozenset(floor.terms), []).append(floor)
        parts = []
        for (name, _), term in zip(stated, terms, strict=True):
            for floor in floors.get(frozenset(term.terms), ()):
                if factor := ratio(term.terms, floor.terms):
                    part = Part(name, floor.terms, [])
                    constant = abs(weight) * floor.constant + floor.divisor * total.constant
                    part.floor = floor.divisor * total.divisor, abs(weight), constant
                    shown = floor.times(factor[0]).terms
                    part.shown = Expression(shown, factor[1] * term.constant, factor[1] * term.divisor)
                    parts.append(part)
                    break
        is_sum = any(len(leaves) == len(known) for leaves in floors) and len(parts) < len(terms)
        return parts if parts and not is_sum else None

    def _well_formed(self, annotations: list, prefix: str) -> Stated:
        stated = []
        for number, item in enumerate(annotations, 1):
            name = f"{prefix}{number}"
            args = item.args if isinstance(item, Annotation) and item.name == "lgdec_part" else ()
            if not (1 <= len(args) <= 3 and isinstance(args[0], Variable | int)) or not all(
                isinstance(arg, list) for arg in args[1:]
            ):
                self.warn(f"item {name} is ignored: write it as lgdec_part(term, locals)")
            elif not isinstance(args[0], Variable):
                self.warn(f"part {name} is empty, as its term is a constant: leave it out")
            else:
                stated.append((name, args))
        return stated

    def _claim_leaves(
        self, total: Expression, terms: list[Expression], stated: Stated, whole: str
    ) -> list[Terms]:
        """Each leaf goes, with its weight in the total, to the first part that names it."""
        owners: dict[Variable, str] = {}
        costs = []
        for (name, _), term in zip(stated, terms, strict=True):
            if foreign := [leaf for leaf in term.terms if leaf not in total.terms]:
                self.warn(
                    f"part {name} counts {self._list(foreign)}, which {whole} does not: correct its term"
                )
            if taken := [leaf for leaf in term.terms if leaf in owners]:
                self.warn(
                    f"parts {owners[taken[0]]} and {name} overlap in {self._list(taken)}:"
                    " count each in one term only"
                )
            costs.append(
                {leaf: total.terms[leaf] for leaf in term.terms if leaf in total.terms and leaf not in owners}
            )
            owners.update(dict.fromkeys(costs[-1], name))
        return costs

    def _locals(self, name: str, args: tuple, term: Expression) -> list[Variable]:
        sources = self.tracer.decisions(term.terms)
        traced = list(map(self.tracer.as_declared, sources))
        if len(args) == 1:
            return traced
        listed = list(dict.fromkeys(variables_in(args[1])))
        if not listed:
            self.warn(f"part {name} has no local variables: list those that decide its term, or none at all")
            return traced
        defined = self.tracer.definers
        is_traceable = any(leaf in defined or leaf in self.tracer.searched for leaf in term.terms)
        # Presolve may have fixed the listed variables, and merged what is left of the term with others.
        is_traceable &= not any(map(self.model.is_fixed, listed))
        if is_traceable and sources and set(sources).isdisjoint(self.tracer.decisions(listed)):
            self.warn(
                f"the local variables of part {name} do not decide its term:"
                f" list {self._list(traced)} instead"
            )
        return listed

    def _list(self, variables: list[Variable]) -> str:
        from lgdec.model.names import Names

        names = Names(self.problem, self.tracer)
        shown = ", ".join(names.describe(variable) for variable in variables[:3])
        return shown + (f" and {len(variables) - 3} more" if len(variables) > 3 else "")


def expanded_cost(expander: Expander) -> Expression:
    """The objective's terms, as a cost to minimise."""
    problem = expander.model.problem
    return expander.expand(problem.objective).times(-1 if problem.goal == "maximize" else 1)
