"""Reads the solve item's annotations. One that is unknown or malformed earns a warning, and the rest hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from lgdec.engine.engine import Engine, IntView
from lgdec.model.problem import Annotation, Problem, Variable, variables_in
from lgdec.posting.polling import polled
from lgdec.search import restarts
from lgdec.search.branching import Brancher, Preferences
from lgdec.search.labelling import VALUE_CHOICES, VARIABLE_CHOICES, Labelling

RESTARTS = {
    "restart_luby": restarts.luby,
    "restart_linear": restarts.linear,
    "restart_constant": restarts.constant,
}
COUNTS_USES = ("occurrence", "most_constrained", "dom_w_deg", "impact")
# To refute the values of a narrower sum one by one takes no time to speak of.
WIDEST_ENUMERATED = 1000


class SearchPlan:
    def __init__(
        self, problem: Problem, engine: Engine, view: Callable[[object], IntView], warn: Callable[[str], None]
    ) -> None:
        self.problem = problem
        self.engine = engine
        self.view = view
        self.warn = warn
        self._found_sums: set[object] | None = None
        self.branchers: list[Brancher] = []
        self.warm_starts: list[Preferences] = []
        self.variables: list[Variable] = []  # those that the labellings name, in order
        self.restarts: Iterator[int] | None = None
        # From `relax_and_reconstruct`: the variables, and the chance that each keeps its value.
        self.relaxation: tuple[list[IntView], float] | None = None
        self._uses: Counter[Variable] | None = None
        # MiniZinc does not keep the order of annotations, and a warm start is useless after a labelling.
        for annotation in sorted(
            problem.annotations, key=lambda item: not item.name.startswith("warm_start")
        ):
            self._read(annotation)

    def mirror(self) -> None:
        for brancher in self.branchers:
            if isinstance(brancher, Labelling):
                brancher.mirror()

    def _read(self, annotation: object) -> None:
        if not isinstance(annotation, Annotation):
            self.warn(f"ignoring {annotation!r}, which is not a search annotation")
            return
        match (annotation.name, *annotation.args):
            case ("seq_search" | "warm_start_array", list(steps)):
                for step in steps:
                    self._read(step)
            case (
                "int_search" | "bool_search",
                list(xs),
                Annotation() as pick,
                Annotation() as attempt,
                *_,
            ) if are_integers(xs):
                self._add_labelling(xs, pick.name, attempt.name)
            case ("warm_start", list(xs), list(values)) if are_integers(xs) and are_constants(values):
                self._add_warm_start(xs, values)
            case ("relax_and_reconstruct", list(xs), int(percent), *start) if are_integers(xs):
                self.relaxation = [self.view(x) for x in xs], percent / 100
                if start and isinstance(start[0], list) and are_constants(start[0]):
                    self._add_warm_start(xs, start[0])
                    self.branchers.insert(0, self.branchers.pop())
            case ("restart_geometric", int(base) | float(base), int(scale)) if 0 < scale <= restarts.NO_LIMIT:
                self.restarts = restarts.geometric(base, scale)
            case (name, int(scale)) if name in RESTARTS and scale > 0:
                self.restarts = RESTARTS[name](scale)
            case ("restart_none",):
                self.restarts = restarts.constant(restarts.NO_LIMIT)
            case ("lgdec_split" | "empty_annotation", *_):
                pass
            case _:
                self.warn(f"ignoring the annotation {annotation.name}: it is unknown, or has other arguments")

    def _add_labelling(self, xs: list, pick: str, attempt: str) -> None:
        if pick not in VARIABLE_CHOICES:
            self.warn(f"unknown variable choice {pick}: using input_order")
            pick = "input_order"
        if attempt not in VALUE_CHOICES:
            self.warn(f"unknown value choice {attempt}: using indomain_min")
            attempt = "indomain_min"
        variables = variables_in(xs)
        if pick in COUNTS_USES and self._uses is None:
            self._uses = Counter(x for item in self.problem.constraints for x in variables_in(item.args))
        uses = [self._uses[x] if self._uses else 0 for x in variables]
        self.variables += variables
        labelling = Labelling(self.engine, [self.view(x) for x in variables], uses, pick, attempt)
        for index, x in enumerate(variables):
            if x.domain.high - x.domain.low > WIDEST_ENUMERATED and x in self._sums():
                labelling.skip_if_crawling(index)
        self.branchers.append(labelling)

    def _sums(self) -> set[object]:
        """The variables that search may put off. Their terms would settle many of their values at once.

        There are none in a satisfaction problem, whose answer depends on the order.
        """
        if self._found_sums is None:
            self._found_sums = set()
            if self.problem.goal != "satisfy":
                self._found_sums.add(self.problem.objective)
                for each in polled(self.engine.poll, self.problem.constraints):
                    if each.name == "int_lin_eq" and len(each.args[1]) > 2:
                        self._found_sums.add(each.defines)
        return self._found_sums

    def _add_warm_start(self, xs: list, values: list[int]) -> None:
        preferences = Preferences(self.engine)
        for x, value in zip(map(self.view, xs), values, strict=False):
            if self.engine.lower(x) <= value <= self.engine.upper(x):
                preferences.prefer_value(x, value)
        self.warm_starts.append(preferences)
        self.branchers.append(preferences)


def are_constants(items: list) -> bool:
    return all(isinstance(item, int) and abs(item) < 2**62 for item in items)


def are_integers(items: list) -> bool:
    return are_constants([item for item in items if type(item) is not Variable])
