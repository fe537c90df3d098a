"""Rival splits of an objective that expands into a sum."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from lgdec.discovery.clusters import clustered_groupings
from lgdec.discovery.cores import core_groups
from lgdec.discovery.footprints import footprint_groups
from lgdec.discovery.layers import layered_groupings
from lgdec.discovery.structure import Scope, Structure
from lgdec.model.expansion import Expander, Expression
from lgdec.model.model import Model
from lgdec.model.problem import Problem, Variable
from lgdec.model.split import Part, Split
from lgdec.model.tracing import Tracer

Grouping = list[tuple[list[int], Scope]]

FEWEST_LEAVES, MOST_LEAVES = 4, 20000
# Half of a problem is about as hard as the whole.
FEWEST_PARTS = 3
# The numbers of leaves in a part to aim for when clustering.
CLUSTER_SIZES = (6, 13)
MOST_LAYERED = 3
LARGEST_PART = 250  # in local variables


def find_candidates(problem: Problem | Model, poll: Callable[[], None]) -> list[Split]:
    expander = Expander(problem, poll)
    total = cost_terms(expander)
    leaves = sorted(total.terms, key=lambda leaf: leaf.index)
    if not FEWEST_LEAVES <= len(leaves) <= MOST_LEAVES:
        return []
    structure = Structure(problem, Tracer(problem, expander), leaves, poll)
    groupings: list[Grouping] = []
    for grouping in layered_groupings(structure, max(2, len(leaves) // 3)):
        poll()
        if 2 * len(grouping) <= len(leaves) and len(groupings) < MOST_LAYERED:
            groupings.append(grouping)
    if FEWEST_PARTS <= len(alike := footprint_groups(structure)) <= len(leaves) / 2:
        groupings.append([(group, frozenset()) for group in alike])
    counts = sorted({max(FEWEST_PARTS, round(len(leaves) / size)) for size in CLUSTER_SIZES}, reverse=True)
    for groups in clustered_groupings(structure, counts):
        poll()
        groupings.append([(group, frozenset()) for group in groups])
    splits: dict[frozenset[tuple[int, ...]], Split] = {}
    for grouping in groupings:
        key = frozenset(tuple(group) for group, _ in grouping)
        if key not in splits:
            splits[key] = make_split(problem, structure, total, grouping)
    return [
        split for split in splits.values() if max(len(part.locals) for part in split.parts) <= LARGEST_PART
    ]


def core_candidates(model: Model, cores: list[list[Variable]], poll: Callable[[], None]) -> list[Split]:
    """One split or none."""
    expander = Expander(model, poll)
    total = cost_terms(expander)
    leaves = sorted(total.terms, key=lambda leaf: leaf.index)
    structure = Structure(model, Tracer(model, expander), leaves, poll)
    groups = core_groups(structure, cores, 2 * max(CLUSTER_SIZES))
    if len(groups) < FEWEST_PARTS:
        return []
    split = make_split(model, structure, total, [(group, frozenset()) for group in groups])
    return [split] if max(len(part.locals) for part in split.parts) <= LARGEST_PART else []


def cost_terms(expander: Expander) -> Expression:
    """The objective in leaves. A term whose domain says more than its equation, as a stock's does, is one."""
    model = expander.model
    start = Expression(
        *model.linear([(model.problem.objective, -1 if model.problem.goal == "maximize" else 1)])
    )

    def may_open(variable: Variable, weight: int) -> bool:
        is_named_sum = variable in start.terms or variable in expander.definers
        return is_named_sum or expander.keeps_bound(variable, weight)

    return expander.expand_sum(start, may_open)


def make_split(
    problem: Problem | Model, structure: Structure, total: Expression, grouping: Grouping
) -> Split:
    cores = [scope.union(*(structure.footprints[leaf] for leaf in group)) for group, scope in grouping]
    parts: list[Part] = []
    for (group, _), core, border in zip(grouping, cores, find_borders(structure, cores), strict=True):
        cost = {structure.leaves[leaf]: total.terms[structure.leaves[leaf]] for leaf in group}
        decisions = core | border if len(border) <= len(core) else core
        local = [structure.as_declared(problem.variables[index]) for index in sorted(decisions)]
        parts.append(Part(str(len(parts) + 1), cost, local))
        structure.poll()
    return Split(total, parts)


def find_borders(structure: Structure, cores: list[Scope]) -> list[set[int]]:
    """What each part must see of its neighbours so that a constraint that is mostly its own is wholly so."""
    holders: dict[int, list[int]] = {}
    for index, core in enumerate(cores):
        for decision in core:
            holders.setdefault(decision, []).append(index)
    borders: list[set[int]] = [set() for _ in cores]
    for scope in structure.ties:
        structure.poll()
        if len(scope) > 2:
            for index, held in Counter(index for x in scope for index in holders.get(x, ())).most_common(1):
                if 2 * held >= len(scope):
                    borders[index] |= scope - cores[index]
    return borders
