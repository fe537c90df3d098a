"""Solutions, status lines and statistics, in the form that MiniZinc reads. No result ends in a line break."""

from __future__ import annotations

from lgdec.model.problem import Output, Variable

SOLUTION_END = "-" * 10
COMPLETE = "=" * 10
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="
UNBOUNDED = "=====UNBOUNDED====="

# The statistics that are in the objective's unit.
OBJECTIVES = ("objective", "objectiveBound", "rootBound", "lpBound")

_LIMIT = 2**63


def format_solution(outputs: list[Output], values: list[int]) -> str:
    """`values` is indexed by `Variable.index`."""
    lines = []
    for output in outputs:
        numbers = [values[item.index] if type(item) is Variable else item for item in output.items]
        if output.is_bool:
            text = ", ".join(["true" if number else "false" for number in numbers])
        elif output.units is not None:
            text = ", ".join([repr(float(n * unit)) for n, unit in zip(numbers, output.units, strict=True)])
        else:
            text = ", ".join(map(str, numbers))
        if output.shape is not None:
            ranges = ", ".join([f"{low}..{high}" for low, high in output.shape])
            text = f"array{len(output.shape)}d({ranges}, [{text}])"
        lines.append(f"{output.name} = {text};")
    lines.append(SOLUTION_END)
    return "\n".join(lines)


def format_core(assumptions: list) -> str:
    names = [item.name if type(item) is Variable else str(item).lower() for item in assumptions]
    return f"%%%mzn-core: [{', '.join(names)}]"


def format_statistics(statistics: dict) -> str:
    """Leaves out None and numbers that are not finite or pass 64 bits: MiniZinc would abort on them."""
    lines = []
    for name, value in statistics.items():
        if isinstance(value, str):
            text = '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
        elif isinstance(value, bool):
            text = "true" if value else "false"
        elif value is None or not -_LIMIT < value < _LIMIT:
            continue
        else:
            text = f"{value:.6f}" if isinstance(value, float) and name not in OBJECTIVES else str(value)
        lines.append(f"%%%mzn-stat: {name}={text}")
    lines.append("%%%mzn-stat-end")
    return "\n".join(lines)
