"""The solvers and flags to compare."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lgdec.errors import InputError
from lgdec.options import OPTIONS

CHOICES = {option.flag: option.choices for option in OPTIONS}
DEFAULT_SETTINGS = ("off", "lagrange")
PAPER_SETTINGS = ("off", "sums", "search", "lagrange", "search/paper", "lagrange/paper")


@dataclass(frozen=True)
class Setting:
    label: str
    solver: str
    flags: tuple[str, ...]
    # MiniZinc's -G, the one flag that is for the compiler rather than the solver.
    globals_folder: str = ""

    @property
    def command(self) -> str:
        library = ("-G", self.globals_folder) if self.globals_folder else ()
        return shlex.join((self.solver, *library, *self.flags))


def parse_setting(text: str, common_flags: str = "") -> Setting:
    """Reads `[LABEL=]NAME [FLAGS]`, where NAME is a solver, or lgdec's MODE or MODE/POLICY."""
    labelled = re.fullmatch(r"([^\s=]+)=(.*)", text)
    label, command = labelled.groups() if labelled else (text, text)
    try:
        name, *flags = shlex.split(command)
        flags += shlex.split(common_flags)
    except ValueError:
        raise InputError(f"cannot read the setting {text!r}: write [LABEL=]NAME [FLAGS]") from None
    globals_folder = ""
    if "-G" in flags[:-1]:
        position = flags.index("-G")
        globals_folder = flags[position + 1]
        del flags[position : position + 2]
    mode, _, policy = name.partition("/")
    if name.endswith(".msc"):
        name = str(Path(name).resolve())
    elif mode in CHOICES["--decomposition"]:
        if policy and policy not in CHOICES["--sub-policy"]:
            raise InputError(f"{text}: the policy is one of {', '.join(CHOICES['--sub-policy'])}")
        name = "lgdec"
        flags = ["--decomposition", mode, *(["--sub-policy", policy] if policy else []), *flags]
    return Setting(label, name, tuple(flags), globals_folder)


def parse_settings(texts: Sequence[str], common_flags: str = "") -> list[Setting]:
    settings = [parse_setting(text, common_flags) for text in texts]
    labels = [setting.label.strip() for setting in settings]
    if len(set(labels)) < len(labels):
        raise InputError(f"two settings are labelled {max(labels, key=labels.count)}")
    return settings
