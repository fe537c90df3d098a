"""Programs written against a release keep working. `0.1.0.txt` lists each module's public names."""

from functools import reduce
from importlib import import_module
from pathlib import Path

from lgdec.flatzinc.parser import parse_text
from lgdec.options import Settings
from lgdec.solver import Solver


def test_every_function_class_and_method_is_still_there():
    missing = []
    for module, *names in map(str.split, Path(__file__).with_name("0.1.0.txt").read_text().splitlines()):
        for name in names or ["__name__"]:
            try:
                reduce(getattr, name.split("."), import_module(module))
            except (AttributeError, ImportError):
                missing.append(f"{module}.{name}")
    assert missing == []


def test_the_reference_s_program_runs():
    page = (Path(__file__).parents[2] / "docs/reference.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert (names["solver"].status, names["solver"].objective) == ("optimal", 7)


def test_values_come_by_index_for_variables_that_presolve_took_away():
    text = b"""var 0..9: x; var 0..99: twice; var 0..99: unread; var bool: big;
    constraint int_lin_eq([2, -1], [x, twice], 0); constraint int_lin_eq([1, 1, -1], [x, twice, unread], 0);
    constraint int_le_reif(5, x, big); solve maximize x;"""
    solver = Solver(parse_text(text, "model.fzn", lambda: None), Settings())
    assert list(solver.solutions())[-1] == [9, 18, 27, 1]
