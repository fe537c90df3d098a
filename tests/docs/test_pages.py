"""Follows the README and the tutorial as a reader would, in a folder that has the model library.

A `minizinc` block whose first line is `% NAME.mzn` or `% NAME.dzn` is saved under that name. One without
such a line is an excerpt, and its lines must occur in a saved file or in a model of the library. Each command
of an `sh` block must succeed, except that installing is left to other tests. Each line of a `text` block must
occur, in order, in what the `sh` block before it printed; there `...` stands for anything.
"""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from tests.library.catalogue import ROOT

from lgdec.install.driver import find_minizinc
from lgdec.install.files import solver_program

INSTALLING = ("make", "git", "cd", "pip", "pipx", "uv")
# The effort of a sub-search moves with any change to the engine.
EFFORT = re.compile(r" [\d,]+\.\dk$")


def normal(line):
    return EFFORT.sub("", " ".join(line.split()))


def run_commands(block, folder):
    programs = {"minizinc": find_minizinc(), "lgdec": shutil.which("lgdec", path=solver_program().parent)}
    output = ""
    for line in block.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words and Path(words[0]).name not in INSTALLING:
            command = [programs[Path(words[0]).name], *words[1:]]
            done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
            assert done.returncode == 0 and "lgdec: warning" not in done.stderr, f"{line}\n{done.stderr}"
            output += done.stdout
    return output


def check_output(block, output):
    printed = map(normal, output.splitlines())
    for line in filter(None, map(normal, block.splitlines())):
        pattern = ".*".join(map(re.escape, line.split("...")))
        assert any(re.fullmatch(pattern, each) for each in printed), f"Expected {line!r} in:\n{output}"


def check_excerpt(block, folder):
    lines = set(filter(None, map(normal, block.splitlines()))) - {"..."}
    models = (path.read_text(encoding="utf-8") for path in folder.rglob("*.mzn"))
    assert any(lines <= set(map(normal, model.splitlines())) for model in models), f"In no model:\n{block}"


def follow(page, folder):
    """Returns the number of `sh` blocks."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    output = ""
    for language, block in blocks:
        if language == "sh":
            output = run_commands(block, folder)
        elif language == "text":
            check_output(block, output)
        elif named := re.match(r"% (\w+\.[md]zn)\n", block):
            (folder / named[1]).write_text(block, encoding="utf-8")
        else:
            assert language == "minizinc", f"No way to test a block in {language!r}"
            check_excerpt(block, folder)
    return sum(language == "sh" for language, _ in blocks)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in "models", "instances", "mzn_lib":
        shutil.copytree(ROOT / name, tmp_path / name)
    # A page may register the solver, which other tests should not see.
    for name in "HOME", "USERPROFILE", "APPDATA":
        monkeypatch.setenv(name, os.fspath(tmp_path))
    return tmp_path


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_page_does_what_it_says(page, folder):
    assert follow((ROOT / page).read_text(encoding="utf-8"), folder) > 0


@pytest.mark.parametrize(
    "page",
    [
        "```sh\nlgdec split absent.mzn\n```",
        "```sh\nlgdec --version\n```\n```text\nlgdec, version none\n```",
        "```minizinc\nsolve maximize nothing;\n```",
    ],
    ids=["command", "output", "excerpt"],
)
def test_a_page_that_is_wrong_fails(page, folder):
    with pytest.raises(AssertionError):
        follow(page, folder)


def test_the_example_of_lgdec_explain(folder):
    page = (ROOT / "docs/tools.md").read_text(encoding="utf-8")
    assert follow(page.partition("\n## `lgdec explain`")[2].partition("\n## ")[0], folder) == 1
