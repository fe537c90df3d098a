"""Whole random problems, each decided by its family and its seed.

A problem is built around one solution: a constraint starts as constants that satisfy it, and each constant
becomes a term that can take that value. A few are then nudged, so that some problems have no solution.
"""

import math
import random
from dataclasses import dataclass

from lgdec.check.definitions import FUNCTIONS, dot
from lgdec.flatzinc.signatures import SIGNATURES
from lgdec.options import OPTIONS

from .draft import Draft
from .horizons import add_schedule
from .models import compiled_model
from .objectives import modelled_objective
from .oracle import Solutions, Var, witness_of
from .samples import Sampler, clamped
from .searches import random_annotations
from .splits import split_objective
from .terms import Terms, define, define_sum

CONSTRAINTS = sorted(SIGNATURES)
GLOBALS = [name for name in CONSTRAINTS if name.startswith(("lgdec", "fzn"))]
# The families that are not named after a constraint, each with its share of a campaign.
SHARES = {
    "mixed": 8,
    "tangled": 2,
    "split": 10,
    "modelled": 16,
    "horizon": 4,
    "minizinc": 1,
    "large": 1,
    "large_split": 1,
}
FAMILIES = [*CONSTRAINTS, *SHARES]

# These leave most assignments standing, so it takes search to refute a few of them together.
LOOSE = "int_ne int_lin_le int_lin_ne int_le_imp int_lin_le_reif bool_clause fzn_all_different_int".split()


@dataclass
class Case:
    family: str
    seed: int
    text: str
    settings: dict
    solutions: Solutions
    outputs: list
    goal: str
    objective: Var | int
    may_be_refused: bool
    is_enumerated: bool
    is_hastened: bool
    model: str = ""  # the MiniZinc that the text was compiled from

    def __str__(self):
        flags = [
            option.flag if value is True else f"{option.flag} {value}"
            for option in OPTIONS
            if (value := self.settings.get(option.name, option.default)) != option.default
        ]
        pace = ", with the thresholds of haste.py" * self.is_hastened
        heading = f"% --only {self.family} --seed {self.seed}{pace}: fzn-lgdec {' '.join(flags)}"
        return f"{heading}\n{self.model or self.text}"


def add_constraint(draft, sampler, terms, name):
    pairs = sampler.arguments(name)
    is_function = name in FUNCTIONS or name.endswith("_reif")
    defined = None
    if draft.chance(0.4) and (is_function or name.startswith("array_int_m")):
        defined = pairs.pop(-1 if is_function else 0)
    left = sum(len(arg) if kind[0] == "[" else 1 for kind, arg in pairs if kind.isupper())
    nudge = 0.3 if draft.chance(0.08) else 0
    # With many arguments, some arrays are constant, as durations usually are, and the rest get wider domains.
    fixed = [
        kind == "[I]" and left > 5 and place > 0 and draft.chance(0.5)
        for place, (kind, _) in enumerate(pairs)
    ]
    left -= sum(len(arg) for (_, arg), is_fixed in zip(pairs, fixed, strict=True) if is_fixed)
    constants = [value for kind, arg in pairs if kind == "[i]" and "_lin_" not in name for value in arg]

    def lifted(value, related):
        nonlocal left
        left -= 1
        if isinstance(value, bool):
            return terms.boolean(value != draft.chance(nudge), left + 1)
        return terms.integer(clamped(value + 1) if draft.chance(nudge) else value, left + 1, related)

    args = []
    for (kind, arg), is_fixed in zip(pairs, fixed, strict=True):
        if is_fixed or kind.islower():
            args.append(arg)
        elif kind[0] == "[":
            args.append([lifted(value, arg + constants[:4]) for value in arg])
        else:
            args.append(lifted(arg, ()))
    if defined:
        define(draft, name, *args)
    else:
        draft.post(name, *args)


def add_alone(draft, name, size):
    sampler = Sampler(draft.rng, draft.chance(0.25), draft.rng.choice([3, 4, 5]) + size // 4)
    room = draft.rng.choice([12, 40, 150]) * size * (4 if name in GLOBALS else 1)
    add_constraint(draft, sampler, Terms(draft, room, draft.rng.choice([0, 0, 0.3, 0.6])), name)


def add_network(draft, names, room, wanted, huge_share=0.1):
    """Constraints over common variables, until about `wanted` solutions are left."""
    rng = draft.rng
    sampler = Sampler(rng, draft.chance(huge_share), rng.choice([3, 4, 5]))
    sampler.span = min(sampler.span, 4)
    terms = Terms(draft, room, 0.85)
    terms.constants = rng.choice([0, 0, 0.1])
    width = rng.choice([2, 3, 3, 4, 5])
    while len(draft.integers) < 2 or draft.solutions.count * width <= room:
        value = sampler.number()
        draft.free_integer(value, terms.values_around(value, width, sampler.numbers(5)))
    for _ in range(12):
        add_constraint(draft, sampler, terms, rng.choice(names))
        if draft.solutions.count <= wanted:
            break


def add_tangle(draft, space, turns, wanted):
    """Many weak constraints around one or two others, so that nogoods span levels and build on each other."""
    rng = draft.rng
    sampler = Sampler(rng, False, 5)
    sampler.span = width = rng.choice([2, 3, 3, 4, 6])
    for _ in range(int(math.log(space, width))):
        draft.free_integer(sampler.low + rng.randrange(width), range(sampler.low, sampler.low + width))
    xs, terms = list(draft.integers), Terms(draft, 2000, 1)
    terms.constants = 0
    for turn in range(turns):
        # Neighbours share more constraints than others do, as the parts of a split would.
        at = rng.randrange(len(xs))
        scope = rng.sample((xs + xs)[at : at + min(len(xs), 6)], rng.choice([3, 3, 4]))
        coefficients = rng.choices([1, -1, 1, -1, 2, -3], k=len(scope))
        value = dot(coefficients, witness_of(scope))
        if turn in (4, 8):
            add_constraint(draft, sampler, terms, rng.choice(CONSTRAINTS + GLOBALS * 4))
        elif draft.chance(0.5):
            draft.post("int_lin_ne", coefficients, scope, value + rng.choice([-2, -1, 1, 2]))
        elif draft.chance(0.3):
            draft.post("int_lin_le", coefficients, scope, value + rng.randint(0, width))
        else:
            literals = [terms.comparison(place == 0 or draft.chance(0.3)) for place in range(3)]
            draft.post("bool_clause", literals, [])
        if draft.solutions.count <= wanted:
            break


def plain_objective(draft):
    if not draft.integers or draft.chance(0.03):
        return draft.rng.randint(-1, 1)
    count = draft.rng.randint(1, 5) if draft.is_enumerated and draft.chance(0.6) else 20
    xs = draft.rng.sample(draft.integers, min(len(draft.integers), count))
    return xs[0] if len(xs) == 1 else define_sum(draft, draft.rng.choices([1, 1, -1, 2, -3], k=len(xs)), xs)


def make_case(family, seed, size=1, attempt=0):
    """`size` multiplies the number of assignments that are enumerated."""
    rng = random.Random(f"{family} {seed}" + " again" * attempt)
    draft = Draft(rng, is_enumerated=not family.startswith("large"))
    if family == "minizinc":
        model, text, writer, goal, objective = compiled_model(rng)
        draft.solutions = writer.solutions
        return finished_case(draft, family, seed, text, writer.xs, goal, objective, model)
    if family == "horizon":
        goal, objective, annotations = add_schedule(draft)
    else:
        add_constraints(draft, family, size)
        goal, objective, annotations = choose_goal(draft, family, size)
        annotations += random_annotations(draft)
    if draft.has_lost_solutions:
        return make_case(family, seed, size, attempt + 1)
    rng.shuffle(annotations)
    solve = " ".join(["solve", *[f":: {each}" for each in annotations], goal])
    shown = rng.choice([1, 1, 1, 0.7, 0.3, 0.1, 0])
    outputs = [
        x for x in draft.declarations if draft.chance(shown) and not (x.is_loose and goal == "satisfy")
    ]
    text = draft.text(outputs, solve + (";" if goal == "satisfy" else f" {objective};"))
    return finished_case(draft, family, seed, text, outputs, goal, objective)


def add_constraints(draft, family, size):
    rng = draft.rng
    if family == "modelled":
        add_network(draft, LOOSE, 100 * size, 50 * size, huge_share=0)
    elif family == "split":
        add_network(draft, LOOSE * 8 + CONSTRAINTS * draft.chance(0.3), 300 * size, 100 * size)
    elif family == "tangled":
        add_tangle(draft, 5000 * size, 60, 4 * size)
    elif not draft.is_enumerated:
        add_tangle(draft, 10**7 * size**4, rng.choice([10, 25, 50]), 0)
    elif family == "mixed":
        add_network(draft, LOOSE + rng.sample(CONSTRAINTS, 10), 1000 * size, 8 * size)
    elif draft.chance(0.3):
        add_network(draft, [family] * 8 + LOOSE, 400 * size, 8 * size)
    else:
        add_alone(draft, family, size)


def choose_goal(draft, family, size):
    """Returns the goal, the objective and the annotations that split it."""
    goal = draft.rng.choice(["minimize", "maximize"])
    if family == "modelled":
        return goal, *modelled_objective(draft, goal)
    if family.endswith("split"):
        return goal, *split_objective(draft)
    if not draft.is_enumerated or draft.chance(0.25 if draft.solutions.count < 40 * size else 0.8):
        return goal, plain_objective(draft), []
    return "satisfy", 0, []


def finished_case(draft, family, seed, text, outputs, goal, objective, model=""):
    rng = draft.rng
    settings = {
        option.name: rng.choice(option.choices) for option in OPTIONS if option.choices and draft.chance(0.6)
    }
    settings |= {
        "check": True,
        "all_solutions": True,
        "free_search": draft.chance(0.35),
        "seed": rng.randrange(9),
    }
    if family == "horizon":
        settings.pop("sub_policy", None)  # the paper's has no budget, and would try each origin in turn
    is_hastened = draft.chance(0.5)
    if is_hastened and goal != "satisfy" and draft.chance(0.25):
        settings["processes"] = rng.choice([2, 2, 3, 4])
    return Case(
        family,
        seed,
        text,
        settings,
        draft.solutions,
        outputs,
        goal,
        objective,
        draft.may_be_refused,
        draft.is_enumerated,
        is_hastened,
        model,
    )
