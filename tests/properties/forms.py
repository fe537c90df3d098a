"""Makes a small global constraint take the form that only a long one would."""

from contextlib import ExitStack
from unittest.mock import patch

from lgdec.posting import counting, domains, extensional, lexicographic, permutations, scheduling, selection
from lgdec.propagators import energy

# The long form comes first. Each stays high at times, since a constraint takes the first form that suits it.
FORM_THRESHOLDS = {
    domains: {"MOST_LITERALS": [0, 0, domains.MOST_LITERALS]},
    counting: {"MOST_UNCOUNTED": [0, 99]},
    lexicographic: {"LONGEST_CHAIN": [0, 0, 99]},
    permutations: {"MOST_PUSHED_VARIABLES": [0, 0, 99], "MOST_SORTED_VARIABLES": [0, 99]},
    selection: {"LONGEST_MAXIMUM": [2, 3], "MOST_PLACES": [0, 0, 99], "MOST_VARIABLE_PLACES": [0, 0, 99]},
    extensional: {
        "MOST_DIAGRAM_ENTRIES": [0, 999],
        "MOST_PAIRS": [0, 99],
        "MOST_UNROLLED_STEPS": [0, 0, 99],
        "MOST_UNROLLED_EDGES": [0],
        "MOST_REACHED_EDGES": [5, 999],
        "MOST_STATE_LITERALS": [0, 999],
    },
    energy: {"DEEPEST_LEVEL": [99, 99, 0]},
    scheduling: {
        "MOST_ORDERED_TASKS": [0, 99],
        "MOST_TASKS_AT_EACH_NODE": [0, 99, 99],
        "MOST_PUSHED_TASKS": [0, 0, 99],
        "MOST_ORDERED_PAIRS": [0, 0, 99],
        "MOST_UNSWEPT_RECTANGLES": [0, 99],
    },
}


def long_forms():
    stack = ExitStack()
    for module, choices in FORM_THRESHOLDS.items():
        stack.enter_context(patch.multiple(module, **{name: each[0] for name, each in choices.items()}))
    return stack
