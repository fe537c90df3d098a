"""Traces variables back to the decisions that they depend on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from lgdec.model.constraints import NormalConstraint
from lgdec.model.expansion import Expander
from lgdec.model.model import Model
from lgdec.model.problem import Annotation, Problem, Variable, variables_in

# A variable without a definition is tied to the others in its constraints, if they are no more than this.
WIDEST_TIE = 16
LABELLINGS = ("int_search", "bool_search")


class Tracer:
    """A *source* is an open root without a definition. The model is the expander's."""

    def __init__(self, problem: Problem | Model, expander: Expander) -> None:
        self.model = model = expander.model
        self.definers = expander.definers
        self.searched = set(map(model.root, searched_variables(model.problem.annotations)))
        self.problem = model.problem
        self.expander = expander
        self._uses: dict[Variable, list[NormalConstraint]] | None = None
        self._declared: dict[Variable, Variable] | None = None

    def sources(self, variables: Iterable[Variable]) -> list[Variable]:
        seen = dict.fromkeys(root for x in variables for root in self.model.linear([(x, 1)])[0])
        waiting = list(seen)
        self.expander.poll()
        for variable in waiting:
            if variable in self.definers:
                fresh = {x: None for x in self.model.scope(self.definers[variable]) if x not in seen}
                seen.update(fresh)
                waiting += fresh
        return sorted((x for x in seen if x not in self.definers), key=lambda x: x.index)

    def decisions(self, leaves: Iterable[Variable]) -> list[Variable]:
        """The variables to fix so that the leaves are, as far as one can tell."""
        sources = self.sources(leaves)
        found = dict.fromkeys(sources)
        for source in sources:
            if self.searched and source not in self.searched:
                found.update(dict.fromkeys(self._tied_to(source)))
        return list(found)

    def as_declared(self, root: Variable) -> Variable:
        """The modeller's own variable among those merged into a root, for its name."""
        if self._declared is None:
            own = [x for x in self.model.variables if not x.is_introduced]
            self._declared = {self.model.root(x): x for x in reversed(own)}
        return self._declared.get(root, root) if root.is_introduced else root

    def _tied_to(self, source: Variable) -> list[Variable]:
        """What determines a variable that has a table, say, in place of a definition."""
        if self._uses is None:
            self._uses = {}
            for constraint in self.model.constraints:
                if constraint.defines is None and constraint not in self.expander.used:
                    scope = self.model.scope(constraint)
                    for variable in scope if len(scope) <= WIDEST_TIE else ():
                        self._uses.setdefault(variable, []).append(constraint)
        uses = self._uses.get(source, [])[:WIDEST_TIE]
        neighbours = self.sources(x for item in uses for x in self.model.scope(item))
        tied = [x for x in neighbours if x in self.searched]
        return tied if len(tied) <= WIDEST_TIE else []


def searched_variables(annotations: list) -> list[Variable]:
    """The variables that the search annotations name, in order."""
    return [x for group in searched_groups(annotations) for x in variables_in(group)]


def searched_groups(annotations: list, names: tuple[str, ...] = LABELLINGS) -> Iterator[list]:
    """The array of each annotation with one of these names, in order."""
    for annotation in annotations:
        if isinstance(annotation, Annotation) and annotation.args and isinstance(annotation.args[0], list):
            if annotation.name == "seq_search":
                yield from searched_groups(annotation.args[0], names)
            elif annotation.name in names:
                yield annotation.args[0]
