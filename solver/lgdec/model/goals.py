"""A problem's goals in order of rank, and the problem that each of them poses."""

from __future__ import annotations

from lgdec.errors import InputError
from lgdec.model.problem import Annotation, Constraint, Problem, Variable

TYPE_CHECKING = False  # importing typing would slow every start
if TYPE_CHECKING:
    from typing import Any

SENSES = {f"{kind}{word}_goal": f"{word}imize" for kind in ("", "int_", "float_") for word in ("min", "max")}
SENSES["sat_goal"] = "maximize"

# For each goal so far, the least and the most cost that it may have. The least is None unless it is proved.
Limits = list[tuple[int | None, int]]


class Goal:
    """`unit` is the fraction that the item counts, if it stands for a float."""

    def __init__(self, sense: str, item: Variable | int, unit: Any = None) -> None:
        self.sense = sense
        self.item = item
        self.unit = unit
        self.sign = -1 if sense == "maximize" else 1

    def value(self, values: list[int]) -> int:
        return values[self.item.index] if isinstance(self.item, Variable) else self.item

    def cost(self, values: list[int]) -> int:
        return self.sign * self.value(values)

    def in_units(self, value: Any) -> Any:
        """As the model would compute it."""
        return value if self.unit is None or value is None else float(value * self.unit)


def goals_of(problem: Problem) -> list[Goal]:
    """The objective, if there is one, and then those of `goal_hierarchy`."""
    goals = [] if problem.goal == "satisfy" else [Goal(problem.goal, problem.objective, problem.unit)]
    hierarchies = [each.args for each in problem.annotations if each.name == "goal_hierarchy"]
    if len(hierarchies) > 1:
        raise InputError(f"{problem.source}: there are two goal_hierarchy annotations. Join their lists.")
    for args in hierarchies:
        for place, stated in enumerate(args[0] if args and isinstance(args[0], list) else [None], start=1):
            match (stated.name, *stated.args) if isinstance(stated, Annotation) else ():
                case (name, Variable() as item, *unit) if name in SENSES and all(map(is_fraction, unit)):
                    goals.append(Goal(SENSES[name], item, *unit[:1]))
                case (name, int() | float(), *_) if name in SENSES:
                    pass  # a constant ranks nothing
                case _:
                    raise InputError(
                        f"{problem.source}: goal {place} of goal_hierarchy is not min_goal, max_goal or "
                        "sat_goal of one expression"
                    )
    return goals


def is_fraction(value: object) -> bool:
    return hasattr(value, "denominator") and not isinstance(value, int)


def stage_problem(problem: Problem, limits: Limits, is_listing: bool = False) -> Problem:
    """To optimise the last goal that has limits, or the first if none has; or to list what is within them."""
    if not limits and not any(each.name == "goal_hierarchy" for each in problem.annotations):
        return problem
    goals = goals_of(problem)
    stage = problem.variant()
    # A split speaks of the first goal alone.
    dropped = ("goal_hierarchy", "lgdec_split") if limits else ("goal_hierarchy",)
    stage.annotations = [each for each in problem.annotations if each.name not in dropped]
    if is_listing or not goals:
        stage.goal, stage.objective, stage.unit = "satisfy", 0, None
    else:
        goal = goals[max(0, len(limits) - 1)]
        stage.goal, stage.objective, stage.unit = goal.sense, goal.item, goal.unit
    for goal, (least, most) in zip(goals, limits, strict=False):
        name = "int_lin_eq" if least == most else "int_lin_le"
        stage.constraints.append(Constraint(name, ([goal.sign], [goal.item], most), 0))
    return stage
