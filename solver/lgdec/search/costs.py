"""Sums of weighted views at the root, and variables that stand for them."""

from __future__ import annotations

from lgdec.engine.engine import Engine, IntView
from lgdec.engine.learning import flush_root
from lgdec.posting.sums import post_at_most
from lgdec.search.tree import always_lower

ViewTerms = list[tuple[int, IntView]]

# Larger sums get no variable, which leaves room for scaling and multipliers.
LARGEST_COST = 2**50
# What setting up one sum costs, and each of its terms, as timed on the model library.
SUM_EFFORT, TERM_EFFORT = 2000, 200


def lowest(engine: Engine, terms: ViewTerms) -> int:
    return sum(abs(weight) * engine.root_lower(x if weight > 0 else -x) for weight, x in terms)


def highest(engine: Engine, terms: ViewTerms) -> int:
    return -lowest(engine, [(-weight, x) for weight, x in terms])


def is_modest(engine: Engine, terms: ViewTerms) -> bool:
    return sum(abs(weight) * max(-engine.lower(x), engine.upper(x), 1) for weight, x in terms) < LARGEST_COST


def new_sum(engine: Engine, terms: ViewTerms) -> IntView:
    """Only `sum <= variable` is posted: nothing ever asks for a cost to be high.

    Nogoods on the variable are sound because every solution extends to one in which it equals the sum.
    """
    flush_root(engine)
    engine.poll()
    engine.spend(SUM_EFFORT + TERM_EFFORT * len(terms))
    low = lowest(engine, terms)
    # Three values at least, so that it is an integer, which the search need not fix.
    cost = engine.new_integer(((low, max(low + 2, highest(engine, terms))),))
    always_lower(engine, cost)
    post_at_most(engine, [*terms, (-1, cost)], 0)
    return cost
