"""all_different, inverse, circuit and subcircuit."""

from collections import defaultdict

from lgdec.engine.engine import FALSE_LITERAL, Engine, IntView
from lgdec.errors import Unsatisfiable
from lgdec.posting.domains import are_too_many_literals, value_literals
from lgdec.posting.polling import polled
from lgdec.propagators.all_different import AllDifferent
from lgdec.propagators.circuit import Circuit, Reachable

# In all_different a variable gets a literal for each value if it has at most this many, or at most two for
# each variable. A wider one seldom loses a value that matters.
MODEST_SPAN = 1000
# Where Hall intervals alone keep variables apart, a dive pushes each one past each other, with a reason as
# long as the interval: cubic memory. This many variables take some 50 MB that way.
MOST_PUSHED_VARIABLES = 200
# Beyond this many, even sorting them at each node outweighs the rest of the search.
MOST_SORTED_VARIABLES = 1000


def fzn_all_different_int(engine: Engine, views: list[IntView]) -> None:
    if len({x.key for x in views}) < len(views):
        raise Unsatisfiable
    if len(views) < 2:
        return
    widest = max(MODEST_SPAN, 2 * len(views))
    narrow = [x for x in views if engine.count_candidates(x) <= widest]
    is_enforced = len(narrow) == len(views)
    if are_too_many_literals(engine, narrow):
        narrow, is_enforced = [], False
    if not is_enforced and len(views) > MOST_PUSHED_VARIABLES:
        post_distinct(engine, views)
        return
    take_each_value_once(engine, [literals_from(engine, x, 0) for x in narrow])
    if not is_enforced or len(views) > 3:
        engine.post(AllDifferent, views, is_enforced, is_enforced and len(views) > MOST_SORTED_VARIABLES)


def post_distinct(engine: Engine, views: list[IntView]) -> None:
    """all_different without value literals."""
    from lgdec.propagators.long_permutations import Distinct, TakenValues

    taken = TakenValues(engine, views)
    for index in polled(engine.poll, range(len(views))):
        engine.post(Distinct, taken, index)
    engine.post(AllDifferent, views, True, True)


def literals_from(engine: Engine, x: IntView, first: int) -> dict[int, int]:
    """The literal of each value, with values counted from `first`."""
    engine.poll()
    literals = value_literals(engine, x)
    return {value - first: literal for value, literal in literals.items()} if first else literals


def take_each_value_once(engine: Engine, domains: list[dict[int, int]]) -> None:
    """At most once, and exactly once if there are no more values than variables."""
    takers = defaultdict(list)
    for domain in domains:
        engine.poll()
        for value, literal in domain.items():
            takers[value].append(literal)
    if len(takers) < len(domains):
        raise Unsatisfiable
    for literals in takers.values():
        engine.poll()
        engine.add_at_most_one(literals)
        if len(takers) == len(domains):
            engine.add_clause(literals)


def as_indices(engine: Engine, views: list[IntView], first: int, count: int) -> list[IntView]:
    """Confine each view to `count` indices from `first` on, and count those from 0."""
    for x in polled(engine.poll, views):
        engine.require_at_least(x, first)
        engine.require_at_most(x, first + count - 1)
    return [x.transformed(1, -first) for x in views]


def index_literals(engine: Engine, views: list[IntView], first: int, count: int) -> list[dict[int, int]]:
    """The literals of `as_indices`, by index."""
    return [literals_from(engine, x, 0) for x in as_indices(engine, views, first, count)]


def lgdec_inverse(engine: Engine, f: list[IntView], f_first: int, g: list[IntView], g_first: int) -> None:
    if len(f) != len(g):
        raise Unsatisfiable
    f, g = as_indices(engine, f, g_first, len(g)), as_indices(engine, g, f_first, len(f))
    if are_too_many_literals(engine, f + g):
        from lgdec.propagators.long_permutations import Image, Scope

        for views, scope in (f, Scope(engine, g)), (g, Scope(engine, f)):
            for index, x in polled(engine.poll, enumerate(views)):
                engine.post(Image, x, scope, index)
            engine.post(AllDifferent, views, True, True)
        return
    forward, backward = index_literals(engine, f, 0, len(g)), index_literals(engine, g, 0, len(f))
    for domains, inverses in (forward, backward), (backward, forward):
        for index, domain in enumerate(domains):
            engine.poll()
            for image, literal in domain.items():
                engine.add_clause([literal ^ 1, inverses[image].get(index, FALSE_LITERAL)])


def lgdec_circuit(engine: Engine, successors: list[IntView], first: int) -> None:
    for node, successor in polled(engine.poll, enumerate(successors, first)):
        engine.add_clause([engine.equals(successor, node) ^ 1])
    lgdec_subcircuit(engine, successors, first)


def lgdec_subcircuit(engine: Engine, successors: list[IntView], first: int) -> None:
    if not successors:
        return
    successors = as_indices(engine, successors, first, len(successors))
    if are_too_many_literals(engine, successors):
        from lgdec.propagators.long_permutations import NoSubtour, Tour

        post_distinct(engine, successors)
        tour = Tour(engine, successors)
        for node in polled(engine.poll, range(len(successors))):
            engine.post(NoSubtour, tour, node)
        return
    outgoing = index_literals(engine, successors, 0, len(successors))
    take_each_value_once(engine, outgoing)
    incoming: list[dict[int, int]] = [{} for _ in successors]
    for tail, arcs in enumerate(outgoing):
        engine.poll()
        for head, literal in arcs.items():
            incoming[head][tail] = literal
    engine.post(Circuit, successors, *adjacency_lists(outgoing))
    for arcs_by_node in outgoing, incoming:
        engine.poll()
        engine.post(Reachable, *adjacency_lists(arcs_by_node))


def adjacency_lists(graph: list[dict[int, int]]) -> tuple[list[list[int]], list[list[int]]]:
    return [list(arcs) for arcs in graph], [list(arcs.values()) for arcs in graph]
