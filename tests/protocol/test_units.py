"""Values of flags that are easily misread."""

import pytest
from tests.protocol.programs import run

from lgdec.cli.flags import parse_arguments


@pytest.mark.parametrize(
    "text, milliseconds", [("1500", 1500), ("-3", -3), ("1.5s", 1500), ("2m", 120_000), ("0.1ms", 1)]
)
def test_a_time_limit(text, milliseconds):
    assert parse_arguments(["-t", text, "a.fzn"])[0].time_limit == milliseconds


def test_a_gap_in_percent():
    assert parse_arguments(["--rel-gap", "5%", "a.fzn"])[0].relative_gap == 0.05


@pytest.mark.parametrize("flag, text", [("-t", "5 days"), ("-t", "inf"), ("--rel-gap", "5pc")])
def test_an_unknown_unit_is_refused(tmp_path, flag, text):
    done = run(tmp_path, "solve satisfy;", flag, text)
    assert done.returncode == 2 and f"{text!r} is not a" in done.stderr
