"""Makes the solver do at once what it would only do on a hard problem.

Otherwise a small problem is solved before the first restart, neighbourhood, found split or spent budget.
"""

import random
from contextlib import ExitStack
from unittest.mock import patch

from lgdec.annealing import method as annealing
from lgdec.blocks import method as blocks
from lgdec.decomposition import choosing, pacing, root, trials
from lgdec.discovery import candidates
from lgdec.engine import creeping, engine, nogoods
from lgdec.local_search import method as local_search
from lgdec.local_search import runs
from lgdec.lp import method, promise, searching, strengthening
from lgdec.portfolio import member
from lgdec.posting import sums
from lgdec.search import core_guided, inprocessing, lns, reformulation, restarting, shaving, strategy, strides
from lgdec.symmetry import method as symmetry

from .forms import FORM_THRESHOLDS

THRESHOLDS = FORM_THRESHOLDS | {
    strategy: {"RESTART_SCALE": [1, 2]},
    strides: {"PATIENCE_IF_FREE": [1, 2], "PATIENCE": [1, 3], "STEPS_IN_GAP": [1], "LEAST_CONFLICTS": [1, 3]},
    lns: {"SHORT_RUN": [1, 3], "EFFORT_BEFORE_NEIGHBOURHOODS": [0]},
    inprocessing: {"EFFORT_BEFORE_PROBING": [0, 2000], "KEEN_CLAIM": [3]},
    shaving: {
        "EFFORT_BEFORE_SHAVING": [0, 10**7],
        "RUN_CONFLICTS": [1, 3],
        "KEEN_CLAIM": [0.4, 3, 3],
        "LONG_RUN": [1000, 10**8],
    },
    annealing: {"FIRST_EFFORT": [0, 3000, 10**7], "PATIENCE": [0]},
    local_search: {"FIRST_EFFORT": [0, 3000, 10**7], "WAITING_EFFORT": [0]},
    runs: {"SHORTEST_RUN": [300, 10**4]},
    restarting: {"FIRST_SPELL": [1]},
    core_guided: {"EFFORT_BEFORE_CORES": [0, 0, 500], "READING_EFFORT": [0], "CLOSING_CLAIM": [2, 30]},
    reformulation: {
        "FIRST_CONFLICTS": [1, 100],
        "EXHAUSTING_CONFLICTS": [1, 50],
        "LARGEST_MINIMISED": [2, 12],
    },
    root: {
        "PART_BUDGET": [30, 300, 10**5],
        "FITTING_BUDGET": [300, 10**5],
        "LEAST_GAIN": [0],
    },
    pacing: {"FIRST_TURN": [50, 500], "EFFORT_WITHOUT_SOLUTION": [0, 10**7], "HEAD_START": [0, 10**7]},
    choosing: {"FIRST_EFFORT": [0, 100, 500], "PATIENCE": [0], "FEWEST_TO_WAIT": [0, 1000]},
    method: {"IMPORT_EFFORT": [0, 0, 3000], "BUILDING_EFFORT": [0], "PATIENCE": [1]},
    promise: {"LEAST_WEIGHT": [0.05, 3], "HEAD_START": [0, 10**7], "LONGEST_ROOT_START": [0, 10**7]},
    searching: {"FIRST_CONFLICTS": [1, 3], "SHORTEST_TURN": [30, 300, 10**5]},
    strengthening: {
        "FIRST_EFFORT": [0, 3000],
        "PATIENCE": [0],
        "CLAIM": [1, 30],
        "PROBING_EFFORT": [100, 10**7],
        "HIGH_PROMISE": [1],
        "LEAST_GAIN": [-1, 0.1],
    },
    blocks: {
        "FIRST_EFFORT": [0, 3000],
        "WAITING_EFFORT": [0],
        "TERM_EFFORT": [0],
        "ARC_WAITING": [0],
        "ROOT_ONLY_PATIENCE": [1],
        "PATIENCE_WITHOUT_SUM": [1],
        "LEAST_CLAIM": [0.02, 30],
    },
    member: {"SECONDS_BETWEEN_MESSAGES": [0]},
    nogoods: {"FIRST_LIMIT": [1, 4], "LIMIT_GROWTH": [1, 3]},
    engine: {"RUNS_BEFORE_TRACING": [1, 4, 20]},
    creeping: {"LEAST_RISES": [2, 3], "LEAST_TRACES_LEFT": [0, 1], "PAUSE_AFTER_FAILURE": [0, 1]},
    sums: {"LEAST_SPLIT_SPAN": [2, sums.LEAST_SPLIT_SPAN]},
    candidates: {"CLUSTER_SIZES": [(2, 3)]},
    symmetry: {"FIRST_EFFORT": [0, 0, 3000], "WAITING_EFFORT": [0], "MOST_PLACES": [3, 200]},
}


def hastened(seed, spared=()):
    """The `spared` modules keep their thresholds."""
    rng = random.Random(seed)
    fair_trial = trials.best_split

    def lenient_trial(own_engine, rivals, total, view, subsearches, budget, log, give_up):
        winner = fair_trial(
            own_engine, rivals, total, view, subsearches, rng.choice([50, 10**4]), log, give_up
        )
        return winner or rng.choice([*rivals, None])

    stack = ExitStack()
    stack.enter_context(patch.object(trials, "best_split", lenient_trial))
    for module, choices in THRESHOLDS.items():
        if module in spared:
            continue
        stack.enter_context(
            patch.multiple(module, **{name: rng.choice(each) for name, each in choices.items()})
        )
    return stack
