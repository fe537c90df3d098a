"""lex_less and lex_lesseq."""

from lgdec.engine.engine import FALSE_LITERAL, TRUE_LITERAL, Engine, IntView
from lgdec.posting.domains import span
from lgdec.posting.polling import polled
from lgdec.posting.sums import post_at_most

# Up to this length each place gets a Boolean, which nogoods can name. Longer arrays mostly differ long before
# their end, and the Booleans past that are dead weight.
LONGEST_CHAIN = 30
# Bounds could creep round a cycle through the propagator, so wider variables take the chain at any length.
WIDEST = 1000

Pairs = list[tuple[IntView, IntView]]


def telling_pairs(engine: Engine, xs: list[IntView], ys: list[IntView], may_tie: bool) -> tuple[Pairs, bool]:
    """The places that can be the first to differ, and whether it is enough that none of them does."""
    pairs: Pairs = []
    tied = set()
    for x, y in polled(engine.poll, zip(xs, ys, strict=False)):
        if (x.side, x.scale) == (y.side, y.scale) or span(engine, x) == span(engine, y) == 1:
            if engine.lower(x) != engine.lower(y):
                return pairs, engine.lower(x) < engine.lower(y)
        elif (key := frozenset([x.key, y.key])) not in tied:
            tied.add(key)
            pairs.append((x, y))
    return pairs, may_tie


def post_chain(engine: Engine, pairs: Pairs, may_tie: bool) -> None:
    is_tied = TRUE_LITERAL  # so far
    for x, y in polled(engine.poll, pairs[:-1]):
        is_less, stays_tied = engine.new_boolean(), engine.new_boolean()
        post_at_most(engine, [(1, x), (-1, y)], 0, is_tied)
        post_at_most(engine, [(1, x), (-1, y)], -1, is_less)
        engine.add_clause([is_tied ^ 1, is_less, stays_tied])
        is_tied = stays_tied
    post_at_most(engine, [(1, pairs[-1][0]), (-1, pairs[-1][1])], may_tie - 1, is_tied)


def post_order(engine: Engine, xs: list[IntView], ys: list[IntView], may_tie: bool) -> None:
    pairs, may_tie = telling_pairs(engine, xs, ys, may_tie)
    if not pairs:
        engine.add_clause([TRUE_LITERAL if may_tie else FALSE_LITERAL])
    elif len(pairs) <= LONGEST_CHAIN or any(span(engine, x) > WIDEST for pair in pairs for x in pair):
        post_chain(engine, pairs, may_tie)
    else:
        from lgdec.propagators.lexicographic import Lexicographic

        engine.post(Lexicographic, [x for x, _ in pairs], [y for _, y in pairs], may_tie)


def lgdec_lex_less(engine: Engine, xs: list[IntView], ys: list[IntView]) -> None:
    post_order(engine, xs, ys, len(xs) < len(ys))


def lgdec_lex_lesseq(engine: Engine, xs: list[IntView], ys: list[IntView]) -> None:
    post_order(engine, xs, ys, len(xs) <= len(ys))
