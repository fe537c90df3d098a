"""The reference lists what the solver has."""

import re

from tests.library.catalogue import ROOT, SMALL, solve

from lgdec.cli.split import split
from lgdec.options import OPTIONS
from lgdec.search.labelling import VALUE_CHOICES, VARIABLE_CHOICES

PAGE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def section(title):
    return PAGE.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def first_table(title):
    table = re.search(r"^\|.*?\n\n", section(title) + "\n", re.MULTILINE | re.DOTALL)[0]
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]] for row in table.splitlines()[2:-1]]


def flag_row(option):
    if isinstance(option.default, bool):
        return [f"`{option.flag}`", "", option.label]
    argument = "\\|".join(option.choices) or {int: "N", float: "X", str: "ADDRESS"}[type(option.default)]
    # A negative default stands for "not given".
    default = "1, or all with `-a`" if option.flag == "-n" else f"`{option.default}`"
    return [f"`{option.flag} {argument}`", default.replace("``", ""), option.label]


def test_the_flag_table_is_that_of_the_options():
    expected = [flag_row(option) for option in OPTIONS]
    rows = "\n".join(f"| {' | '.join(row)} |" for row in expected)
    assert first_table("Flags") == expected, f"The table should read:\n{rows}"


def test_the_statistics_are_those_of_a_run():
    listed = {name for row in first_table("Statistics") for name in re.findall(r"`(\w+)`", row[0])}
    runs = [
        solve(SMALL[0].model, SMALL[0].data),
        solve(SMALL[1].model, SMALL[1].data, "--decomposition", "off"),
    ]
    printed = {name for run in runs for name in run.statistics}
    of_minizinc = ("flat", "evaluated", "eliminated", "method", "paths", "nSolutions")
    assert listed == {name for name in printed if not name.startswith(of_minizinc)}


def test_every_search_choice_is_listed():
    assert {*VARIABLE_CHOICES, *VALUE_CHOICES} <= set(re.findall(r"`(\w+)`", section("Annotations")))


def test_every_option_of_lgdec_split_is_listed():
    flags = {parameter.opts[0] for parameter in split.params if parameter.opts[0].startswith("-")}
    assert flags == set(re.findall(r"[`\[](--?\w+)", section("`lgdec split`")))
