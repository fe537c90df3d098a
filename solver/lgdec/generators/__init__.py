"""Seeded generators of instances for the problems in models/."""

from collections.abc import Callable
from typing import NamedTuple

from lgdec.generators import (
    assignment,
    capacitated_location,
    concert_hall,
    facility_location,
    lot_sizing,
    multi_knapsack,
    nurse,
    p_median,
    packing,
    parallel_machines,
    roster,
    set_covering,
    still_life,
    sweatshop,
    talent,
    tardiness,
    tsp,
)
from lgdec.generators.dice import Dice
from lgdec.generators.dzn import Data, format_dzn


class Generator(NamedTuple):
    draw: Callable[[int, Dice], Data]
    size_counts: str
    least_size: int


GENERATORS = {
    "nurse": Generator(nurse.draw, "nurses", 2),
    "still_life": Generator(still_life.draw, "cells a side", 3),
    "concert_hall": Generator(concert_hall.draw, "orders", 4),
    "talent": Generator(talent.draw, "scenes", 4),
    "tardiness": Generator(tardiness.draw, "tasks", 4),
    "sweatshop": Generator(sweatshop.draw, "benches", 2),
    "tsp": Generator(tsp.draw, "cities", 3),
    "set_covering": Generator(set_covering.draw, "legs", 2),
    "facility_location": Generator(facility_location.draw, "warehouses", 2),
    "assignment": Generator(assignment.draw, "orders", 3),
    "multi_knapsack": Generator(multi_knapsack.draw, "projects", 8),
    "p_median": Generator(p_median.draw, "villages", 3),
    "capacitated_location": Generator(capacitated_location.draw, "towns", 3),
    "roster": Generator(roster.draw, "guards", 2),
    "packing": Generator(packing.draw, "crates", 4),
    "parallel_machines": Generator(parallel_machines.draw, "jobs", 4),
    "lot_sizing": Generator(lot_sizing.draw, "products", 2),
}
PROBLEMS = tuple(GENERATORS)


def generate(problem: str, size: int, seed: int) -> str:
    """The text of a .dzn file that has a solution. The same arguments always give the same text."""
    if problem not in GENERATORS:
        raise ValueError(f"unknown problem '{problem}': choose from {', '.join(PROBLEMS)}")
    draw, size_counts, least_size = GENERATORS[problem]
    if size < least_size:
        raise ValueError(f"{problem} needs at least {least_size} {size_counts}, not {size}")
    data = draw(size, Dice(f"{problem} {size} {seed}"))
    return f"% {problem}: {size} {size_counts}, seed {seed}\n{format_dzn(data)}"
