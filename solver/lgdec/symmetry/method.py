"""Looking for symmetries as one of the scheduler's methods. A short run imports no more of it than this.

Each symmetry gives a *lex-leader* constraint (Crawford et al. 1996): the decisions come no later in the
dictionary than their image. Of each set of symmetric solutions, the first meets them all. They hold only
under a literal, which searches assume if they are after a proof, so the others may still find any solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lgdec.engine.engine import IntView, constant, literal_view
from lgdec.engine.learning import propagate_root
from lgdec.model.problem import Variable, variables_in
from lgdec.posting.loader import Loader
from lgdec.search.scheduler import Method
from lgdec.search.shared import Shared
from lgdec.search.tree import always_lower

# It waits for the effort within which easy problems are solved, and for a few times what drawing the graph
# takes for each variable and constraint.
FIRST_EFFORT, WAITING_EFFORT = 5 * 10**6, 1000
LARGEST_MODEL = 10**6
# Its claim against tree search's 3: up to this effort, and from then on. It makes do with the symmetries that
# it has once it has found none for this share of the run.
SHORT_SEARCH, FIRST_CLAIM, LATE_CLAIM, IDLE_SHARE = 3 * 10**7, 2.0, 0.4, 0.05
# A constraint's later places seldom count. These limit them in each, and in all.
MOST_PLACES, MOST_PLACES_IN_ALL = 200, 20_000

Point = tuple[Variable, int | None]
Symmetry = list[tuple[int, int]]


class SymmetryBreaking(Method):
    name = "symmetry"

    def __init__(self, shared: Shared, loader: Loader, log: Callable[[str], None]) -> None:
        self.shared = shared
        self.loader = loader
        self.log = log
        self.count = self._spent = 0
        self.due = shared.engine.effort + FIRST_EFFORT + WAITING_EFFORT * loader.size
        self._is_done = loader.size > LARGEST_MODEL
        self._steps = self._work()

    def weight(self) -> float:
        return 0.0 if self._is_done else FIRST_CLAIM if self._spent < SHORT_SEARCH else LATE_CLAIM

    def run(self, effort: int) -> bool:
        engine = self.shared.engine
        until = engine.effort + effort
        while not self._is_done and engine.effort < until:
            self._is_done = next(self._steps, True)
        return False

    def _work(self) -> Iterator[bool]:
        from lgdec.symmetry.automorphisms import Automorphisms
        from lgdec.symmetry.drawing import Drawing

        engine, model = self.shared.engine, self.loader.model
        shown = variables_in([output.items for output in model.problem.outputs])
        declared = [x for x in model.variables if not x.is_introduced]
        drawing = Drawing(model, [*self.shared.plan.variables, *declared, *shown])
        finder = Automorphisms(drawing.graph, len(drawing.points))
        symmetries: list[Symmetry] = []
        engine.spend(spent := drawing.graph.effort)
        spent_at_find = spent
        while not finder.is_done and spent - spent_at_find < IDLE_SHARE * (engine.effort + SHORT_SEARCH):
            found = finder.advance()
            symmetries += [pairs[:MOST_PLACES] for pairs in found]
            engine.spend(drawing.graph.effort - spent)
            self._spent = spent = drawing.graph.effort
            spent_at_find = spent if found else spent_at_find
            yield False
        self.log(f"found {len(symmetries)} symmetries")
        if symmetries:
            self._post(drawing.points, symmetries)

    def _post(self, points: list[Point], symmetries: list[Symmetry]) -> None:
        from lgdec.posting.lexicographic import lgdec_lex_lesseq

        engine = self.shared.engine
        switch = literal_view(engine.new_boolean())
        always_lower(engine, switch)
        places, symmetries = MOST_PLACES, symmetries[-MOST_PLACES_IN_ALL // 2 :]
        while sum(min(places, len(pairs)) for pairs in symmetries) > MOST_PLACES_IN_ALL:
            places = max(2, places // 2)
        for pairs in symmetries:
            engine.poll()
            engine.spend(500 * len(pairs[:places]))
            own, images = ([self._view(*points[pair[at]]) for pair in pairs[:places]] for at in (0, 1))
            lgdec_lex_lesseq(engine, [switch, *own], [constant(1), *images])
            self.count += 1
        self.shared.canonical = [(switch, 1)]
        propagate_root(engine)

    def _view(self, x: Variable, label: int | None) -> IntView:
        """For a label, 0 if the variable has it, so that low labels come first as low numbers do."""
        view = self.loader.view(x)
        return view if label is None else literal_view(self.shared.engine.equals(view, label) ^ 1)
