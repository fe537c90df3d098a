"""`lgdec split` on blocks. Two vans each fit one of three parcels of 6 kilos, though the LP fits 1.5."""

import json

import pytest
from click.testing import CliRunner

from lgdec.cli.tool import main

VANS = """array[1..3] of var 1..3: van;  % the third is a courier
array[1..3] of int: fee = [10, 20, 30];
constraint forall(v in 1..2)(sum(p in 1..3 where van[p] = v)(5 + p) <= 12);
var int: bill = sum(p in 1..3)([p, 2 * p, fee[p]][van[p]]);
"""


def split(folder, goal, *flags):
    (folder / "vans.mzn").write_text(f"{VANS} solve {goal};", encoding="utf-8")
    result = CliRunner().invoke(main, ["split", str(folder / "vans.mzn"), *flags], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize(("goal", "sign"), [("minimize bill", 1), ("maximize -bill", -1)])
def test_blocks_ties_and_prices_are_in_the_models_words_and_sign(tmp_path, goal, sign):
    report = json.loads(split(tmp_path, goal, "--json"))
    found = report["blocks"]
    assert found["blocks"] == [["van[..]=1"], ["van[..]=2"]]
    assert {tie["constraint"] for tie in found["ties"]} == {f"van[{p}] has one value" for p in (1, 2, 3)}
    assert all(sign * tie["price"] > 0 for tie in found["ties"])
    assert found["bound"] == report["best"] == sign * (10 + 4 + 3) and report["gap_closed"]["blocks"] == 1


def test_text_and_plot_need_no_parts(tmp_path):
    rows = [
        line.split() for line in split(tmp_path, "minimize bill", "--plot", tmp_path / "a.svg").splitlines()
    ]
    assert ["blocks", "17", "100%"] in rows and ["propagation", "6", "0%"] in rows
    assert (tmp_path / "a.svg").stat().st_size > 0
