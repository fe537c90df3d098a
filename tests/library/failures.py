"""The recorded failure counts. To record them again: python -m tests.library.failures"""

import csv
import os
import tempfile
from pathlib import Path

from tests.library.catalogue import SMALL, solve

from lgdec.install.registration import register

RECORD = Path(__file__).with_name("failures.csv")
# `off` and `sums` make no sub-searches, so the policy means nothing to them.
SETTINGS = {
    "off": ("--decomposition", "off"),
    "sums": ("--decomposition", "sums"),
    **{
        f"{mode}-{policy}": ("--decomposition", mode, "--sub-policy", policy)
        for mode in ("search", "lagrange")
        for policy in ("adaptive", "paper")
    },
}
# The relaxation would finish most small instances before the split had done anything.
SETTINGS = {name: (*flags, "--lp", "off") for name, flags in SETTINGS.items()}
# For the models that give no split.
UNSPLIT_SETTINGS = {"default": (), "free": ("-f",)}
ALL_SETTINGS = SETTINGS | UNSPLIT_SETTINGS
# Counts move a little with the order in which a version of MiniZinc writes the constraints.
MARGIN_FACTOR = 1.5
MARGIN_FAILURES = 50


def settings_of(instance):
    return SETTINGS if instance.has_split else UNSPLIT_SETTINGS


def is_within_margin(count, recorded):
    """Both ways: a record that is far too high would hide the next regression."""
    return max(count, recorded) <= MARGIN_FACTOR * min(count, recorded) + MARGIN_FAILURES


def recorded_failures(instance, setting):
    with RECORD.open(newline="") as file:
        rows = {row["instance"]: row for row in csv.DictReader(file)}
    return int(rows[str(instance)][setting])


def count_failures(instance, setting):
    if setting not in settings_of(instance):
        return ""
    run = solve(instance.model, instance.data, *ALL_SETTINGS[setting])
    if run.optimum != instance.optimum:
        raise SystemExit(f"{instance}, {setting}: the optimum is {instance.optimum}, not {run.optimum}")
    return run.statistics["failures"]


def record():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MZN_SOLVER_PATH"] = str(register(Path(folder)).parent)
        rows = [
            [instance, *(count_failures(instance, setting) for setting in ALL_SETTINGS)] for instance in SMALL
        ]
    with RECORD.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([["instance", *ALL_SETTINGS], *rows])
    print(RECORD.read_text(), end="")


if __name__ == "__main__":
    record()
