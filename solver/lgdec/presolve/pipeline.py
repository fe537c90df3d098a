"""The order of the rules, and what each must leave alone."""

from __future__ import annotations

from collections.abc import Callable

from lgdec.model.model import Model
from lgdec.model.normalising import normalise
from lgdec.model.problem import Annotation, Problem, Variable, variables_in
from lgdec.options import Settings
from lgdec.presolve.bounds import infer_bounds
from lgdec.presolve.simplifying import simplify

# Each round reads the whole model, and a third seldom finds anything.
MOST_ROUNDS = 2
FREE_TO_DEPART_FROM = ("int_search", "bool_search")


def presolve(
    problem: Problem, settings: Settings, poll: Callable[[], None], keeps_solutions: bool = False
) -> Model:
    """The model to solve, with every domain within the engine's limit. May raise `Unsatisfiable`."""
    model = normalise(problem, poll)
    is_listing = settings.lists_solutions(problem.goal)
    if settings.presolve == "on":
        simplify(model)
    is_wide = infer_bounds(model)
    # Imports are most of a trivial run, so the rules are loaded only if something is left for them.
    if settings.presolve == "on" and model.constraints:
        from lgdec.presolve.cliques import gather_cliques

        if products := [each for each in model.globals if each.name == "int_times"]:
            from lgdec.presolve.tabulating import tabulate_products

            tabulate_products(model, products)
        outputs = variables_in([output.items for output in problem.outputs]) if is_listing else []
        needed = [*mentioned(problem.annotations, ()), *variables_in([problem.objective]), *outputs]
        # Processes share nogoods, so all need the same model, whichever of them follow the annotation.
        is_free = settings.free_search and settings.processes <= 1
        ordered = mentioned(problem.annotations, ("lgdec_split", *FREE_TO_DEPART_FROM * is_free))
        for _ in range(MOST_ROUNDS):
            if not apply_rules(model, needed, None if is_listing or keeps_solutions else ordered):
                break
        gather_cliques(model)
    if is_wide:
        from lgdec.presolve.clamping import clamp

        infer_bounds(model)
        clamp(model)
    return model


def apply_rules(model: Model, needed: list[Variable], ordered: list[Variable] | None) -> bool:
    """`needed` are not eliminated, and `ordered` lose no solution; if that is None, no variable does."""
    from lgdec.presolve.coefficients import tighten_coefficients
    from lgdec.presolve.dominance import fix_dominated
    from lgdec.presolve.duplicates import merge_duplicates
    from lgdec.presolve.locks import Locks
    from lgdec.presolve.unused import eliminate_unused

    has_changed = merge_duplicates(model) | tighten_coefficients(model)
    simplify(model)
    locks = Locks(model)
    has_changed |= eliminate_unused(model, locks, set(map(model.root, needed)))
    if ordered is not None:
        has_changed |= fix_dominated(model, locks, set(map(model.root, ordered)))
    if has_changed:
        simplify(model)
    return has_changed


def mentioned(items: list | tuple, skipped: tuple[str, ...]) -> list[Variable]:
    """The variables in annotations, other than as a part's term, and other than in the skipped ones."""
    found = []
    for item in items:
        if isinstance(item, Annotation):
            if item.name not in skipped:
                found += mentioned(item.args[item.name == "lgdec_part" :], skipped)
        elif isinstance(item, list):
            found += mentioned(item, skipped)
        elif isinstance(item, Variable):
            found.append(item)
    return found
