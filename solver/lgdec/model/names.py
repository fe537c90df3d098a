"""Variables in the model's own words, which flattening mostly replaced by numbers."""

from __future__ import annotations

from itertools import product

from lgdec.model.problem import Problem, Variable
from lgdec.model.tracing import Tracer

GENERATED = "X_INTRODUCED_"


class Names:
    def __init__(self, problem: Problem, tracer: Tracer) -> None:
        self.tracer = tracer
        self.names: dict[Variable, str] = {}
        shapes = {output.name: output.shape for output in problem.outputs if output.shape}
        for name in sorted(problem.arrays, key=lambda name: name not in shapes):
            items = problem.arrays[name]
            ranges = [range(low, high + 1) for low, high in shapes.get(name, [(1, len(items))])]
            if not name.startswith(GENERATED):
                for item, indices in zip(items, product(*ranges), strict=False):
                    if isinstance(item, Variable) and item.name.startswith(GENERATED):
                        self.names.setdefault(item, f"{name}[{','.join(map(str, indices))}]")

    def name(self, variable: Variable) -> str:
        return self.names.get(variable, variable.name)

    def describe(self, variable: Variable) -> str:
        """The name, or for a variable that MiniZinc made up, what it is computed from."""
        variable = self.tracer.as_declared(variable)
        sources = [self.name(self.tracer.as_declared(source)) for source in self.tracer.sources([variable])]
        named = [name for name in sources if not name.startswith(GENERATED)]
        if not self.name(variable).startswith(GENERATED) or not named:
            return self.name(variable)
        return f"a term on {named[0]}" + (" and others" if len(named) > 1 else "")


def element_names(problem: Problem) -> dict[object, str]:
    """For the items of the output's arrays, which alone have kept their index sets."""
    names: dict[object, str] = {}
    for output in problem.outputs:
        if output.shape and not output.name.startswith(GENERATED):
            places = product(*(range(low, high + 1) for low, high in output.shape))
            for item, place in zip(output.items, places, strict=True):
                names.setdefault(item, f"{output.name}[{','.join(map(str, place))}]")
    return names
