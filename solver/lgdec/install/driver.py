"""Finding and asking the `minizinc` program."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from lgdec.errors import InputError

OLDEST_VERSION = (2, 6, 4)
HOW_TO_INSTALL = (
    "Install it (`apt install minizinc`, `brew install minizinc`, or the bundle from "
    "https://www.minizinc.org) and put its folder on PATH."
)
# Where the bundles with the IDE put the program, off the PATH. minizinc-python looks here too.
BUNDLE_FOLDERS = (
    "/Applications/MiniZincIDE.app/Contents/Resources",
    "/Applications/MiniZincIDE.app/Contents/Resources/bin",
    "~/Applications/MiniZincIDE.app/Contents/Resources",
    "~/Applications/MiniZincIDE.app/Contents/Resources/bin",
    "C:/Program Files/MiniZinc",
    "C:/Program Files/MiniZinc IDE (bundled)",
    "C:/Program Files (x86)/MiniZinc",
    "C:/Program Files (x86)/MiniZinc IDE (bundled)",
)


def find_minizinc() -> Path:
    bundles = os.pathsep.join(map(os.path.expanduser, BUNDLE_FOLDERS))
    found = shutil.which("minizinc") or shutil.which("minizinc", path=bundles)
    if found is None:
        raise InputError(f"MiniZinc was not found. {HOW_TO_INSTALL}")
    return Path(found)


def run_minizinc(*arguments: str | Path, stdin: str = "") -> str:
    """What MiniZinc prints, given these arguments."""
    done = subprocess.run(
        [find_minizinc(), *arguments], input=stdin, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode != 0:
        raise InputError(f"MiniZinc failed: {done.stderr.strip() or done.stdout.strip()}")
    return done.stdout


def known_solvers() -> list[dict[str, Any]]:
    """Each solver configuration that MiniZinc finds."""
    return json.loads(run_minizinc("--solvers-json"))


def user_solver_folder() -> Path:
    folder = json.loads(run_minizinc("--config-dirs")).get("userSolverConfigDir")
    if not folder:
        raise InputError("MiniZinc knows no folder for this user's solvers. Set HOME, or pass --folder.")
    return Path(folder)
