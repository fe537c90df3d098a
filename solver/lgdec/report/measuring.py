"""Repeats the solver's work at the root, and turns its costs back into the model's figures."""

from __future__ import annotations

from collections import Counter, deque
from fractions import Fraction
from typing import NamedTuple

from lgdec.decomposition.choosing import stated_split
from lgdec.decomposition.parts import LARGEST_COST, LivePart, LiveSplit, lowest
from lgdec.decomposition.root import Decomposition
from lgdec.errors import InputError, Unsatisfiable
from lgdec.model.problem import Problem, Variable
from lgdec.model.split import Part, Split, listed_parts
from lgdec.options import Settings
from lgdec.report.advice import advise
from lgdec.report.blocks import measure_blocks
from lgdec.report.figures import Bounds, Figure, PartFigures, Report, SplitFigures, Variables
from lgdec.report.labels import Labels
from lgdec.report.trial import Root, Trial, find_split, run_trial


class Scale(NamedTuple):
    """From a cost, which is minimised and has lost its constant, to what the model would compute."""

    unit: Fraction
    offset: Fraction = Fraction(0)

    def __call__(self, cost: float | None) -> Figure:
        if cost is None or abs(cost) >= LARGEST_COST:
            return None
        figure = self.unit * Fraction(cost) + self.offset
        return int(figure) if figure.denominator == 1 else round(float(figure), 4)


def make_report(problem: Problem, labels: Labels, seconds: float, settings: Settings) -> Report:
    """`seconds` and `settings` are for the run that looks for the best solution."""
    try:
        trial = run_trial(problem, settings, seconds)
        blocks = measure_blocks(Root(problem, trial.model), labels)
        try:
            report = Measurement(problem, labels, trial).report()
        except InputError:
            if blocks is None or problem.states_split:
                raise
            report = report_without_parts(problem, trial)
        # Blocks that do no better than the parts would only lengthen the report.
        if blocks and not (report.split.parts and is_as_tight(report.bound, blocks.bound, problem.goal)):
            report.blocks = blocks
    except Unsatisfiable:
        raise InputError("The model has no solution, so there is no bound to explain.") from None
    report.advice = advise(report)
    if problem.unit not in (None, 1):
        report.advice.insert(0, f"The objective is a float: its figures here count units of {problem.unit}.")
    return report


def is_as_tight(bound: Figure, other: int, goal: str) -> bool:
    return bound is not None and (bound <= other if goal == "maximize" else bound >= other)


def report_without_parts(problem: Problem, trial: Trial) -> Report:
    root = Root(problem, trial.model)
    scale = Scale(Fraction(root.sign))
    bounds = Bounds(scale(root.engine.lower(root.cost)), None, None)
    split = SplitFigures(True, [], bounds, trial.objective, [])
    relaxation = scale(root.relaxed_bound())
    return Report(problem.goal, "none", trial.objective, trial.is_optimal, bounds, split, [], [], relaxation)


class Measurement:
    def __init__(self, problem: Problem, labels: Labels, trial: Trial) -> None:
        self.problem = problem
        self.labels = labels
        self.trial = trial
        self.warnings: list[str] = []
        self.listed = listed_parts(problem) if problem.states_split else None
        self.root = Root(problem, trial.model)
        model = self.root.solver.loader.propagated_model()
        if model.is_fixed(problem.objective):
            raise InputError("The objective is a constant, so there is nothing to split.")
        if self.listed is None:
            split: Split | None = find_split(problem, trial)
        else:
            named = labels.applied_to(problem)
            split = stated_split(model, model.poll, self.warnings.append, lambda line: None, named)
        if split is None:
            raise InputError("\n".join(["The model's split has no part that can be used.", *self.warnings]))
        self.split: Split = split
        self.first_rests: dict[LiveSplit, int] = {}

    def report(self) -> Report:
        root, trial = self.root, self.trial
        scale = Scale(Fraction(root.sign))
        decomposition = Decomposition(
            root.solver.model, Settings(), root.search, root.view, lambda line: None
        )
        by_propagation = root.engine.lower(root.cost)
        stops = decomposition.adopt(self.split)
        next(stops)
        by_search = root.engine.lower(root.cost)
        top = decomposition.top
        assert top is not None
        self.first_rests = {level: lowest(root.engine, level.rest) for level in top.all_splits()}
        # As in a real run, the parts are solved before any solution is known, and the fitting aims at one.
        root.rule_out_worse(trial)
        deque(stops, maxlen=0)
        if not top.parts:
            raise InputError(
                "Every part's term is unbounded or too large: give its variables tighter bounds."
            )
        with_multipliers = root.engine.lower(root.cost) if has_multipliers(top) else None
        return Report(
            self.problem.goal,
            "found" if self.listed is None else "model",
            trial.objective,
            trial.is_optimal,
            Bounds(scale(by_propagation), scale(by_search), scale(with_multipliers)),
            self._split_figures(top, scale),
            [warning.removeprefix("lgdec_split: ") for warning in self.warnings],
            relaxation=scale(Root(self.problem, trial.model).relaxed_bound()),
        )

    def _split_figures(self, level: LiveSplit, scale: Scale) -> SplitFigures:
        kept = [live.part for live in level.parts]
        for part in level.split.parts:
            if part not in kept:
                self.warnings.append(
                    f"part {part.name} is not used, as its term is unbounded or too large: "
                    "give its variables tighter bounds"
                )
        holders = Counter(variable for part in kept for variable in part.locals)
        shared = {variable for variable, count in holders.items() if count > 1}
        scales = [self._scale_of(part, level, scale) for part in kept]
        parts = [self._part_figures(live, own, shared) for live, own in zip(level.parts, scales, strict=True)]
        convergence = [figure for step in level.convergence if (figure := scale(step)) is not None]
        if not level.split.is_sum:
            return SplitFigures(False, parts, Bounds(None, None, None), None, convergence)
        unit = scale.unit / level.divisor
        rest = Scale(unit, scale.offset + unit * level.constant - sum(own.offset for own in scales))
        terms = [level.split.rest, *(part.cost for part in level.split.parts if part not in kept)]
        value = self._value([item for each in terms for item in each.items()])
        first = rest(self.first_rests[level])
        last = rest(lowest(self.root.engine, level.rest)) if has_multipliers(level) else None
        return SplitFigures(True, parts, Bounds(first, first, last), rest(value), convergence)

    def _part_figures(self, live: LivePart, scale: Scale, shared: set[Variable]) -> PartFigures:
        part = live.part
        return PartFigures(
            part.name,
            self._variables(part.locals),
            self._variables([variable for variable in part.locals if variable in shared]),
            Bounds(*(scale(live.bounds.get(stage)) for stage in ("propagation", "search", "multipliers"))),
            scale(self._value(list(part.cost.items()))),
            live.is_solved,
            live.root_effort,
            self._split_figures(live.inner, scale) if live.inner else None,
        )

    def _scale_of(self, part: Part, level: LiveSplit, whole: Scale) -> Scale:
        """A part of a sum is shown as its share of the whole, and one of a maximum as its own term."""
        leaf, weight = next(iter(part.cost.items()))
        shown = part.shown
        unit = whole.unit / level.divisor if level.split.is_sum else 1
        factor = Fraction(shown.terms[leaf], weight * shown.divisor)
        return Scale(unit * factor, unit * Fraction(shown.constant, shown.divisor))

    def _value(self, terms: list[tuple[Variable, int]]) -> int | None:
        values = self.trial.values
        return None if values is None else sum(weight * values[leaf.index] for leaf, weight in terms)

    def _variables(self, variables: list[Variable]) -> Variables:
        return Variables([self.labels.name(x) for x in variables], self.labels.summary(variables))


def has_multipliers(level: LiveSplit) -> bool:
    return any("multipliers" in part.bounds for part in level.parts)


def stated_term(listed: list, name: str) -> Variable:
    """The term that the annotation gives for a part, whose name is its path, such as 2.1."""
    *outer, own = (int(number) - 1 for number in name.split("."))
    for index in outer:
        listed = listed[index].args[2]
    return listed[own].args[0]
