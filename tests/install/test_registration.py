import json
import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from click.testing import CliRunner
from minizinc.driver import MAC_LOCATIONS, WIN_LOCATIONS

from lgdec.cli.tool import main
from lgdec.errors import InputError
from lgdec.generators import generate
from lgdec.install.doctor import SMALL_ANSWER, SMALL_MODEL, check_compiled_modules
from lgdec.install.driver import BUNDLE_FOLDERS, known_solvers, run_minizinc, user_solver_folder
from lgdec.install.registration import SOLVER_ID, extra_flag
from lgdec.options import OPTIONS, Option


def lgdec(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def registered():
    return [solver for solver in known_solvers() if solver["id"] == SOLVER_ID]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The solver folder of a new user, who has not registered lgdec."""
    monkeypatch.delenv("MZN_SOLVER_PATH")
    for name in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "Zoë's home"))
    return user_solver_folder()


def test_registering_and_unregistering_repeat_safely_and_spare_other_solvers(folder):
    folder.mkdir(parents=True)
    other = json.dumps({"id": "org.example.other", "name": "other", "version": "1", "executable": "other"})
    (folder / "other.msc").write_text(other)
    for command, count in (("register", 1), ("register", 1), ("unregister", 0), ("unregister", 0)):
        assert lgdec(command).exit_code == 0
        assert len(registered()) == count
    assert [(file.name, file.read_text()) for file in folder.iterdir()] == [("other.msc", other)]


@pytest.mark.parametrize("command", ["register", "unregister"])
def test_another_solver_in_a_file_of_our_name_is_kept(tmp_path, command):
    (tmp_path / "lgdec.msc").write_text('{"id": "org.example.other"}')
    result = lgdec(command, "--folder", tmp_path)
    assert result.exit_code == 1 and "org.example.other" in result.output
    assert (tmp_path / "lgdec.msc").read_text() == '{"id": "org.example.other"}'


def test_minizinc_learns_every_option(folder):
    lgdec("register")
    (solver,) = registered()
    flags = solver["stdFlags"] + [row[0] for row in solver["extraFlags"]]
    assert sorted(flags) == sorted(option.flag for option in OPTIONS)
    assert Path(solver["executable"]).is_absolute()
    assert Path(solver["mznlib"], "lgdec.mzn").is_file()


@pytest.mark.parametrize(
    "default, choices, control",
    [
        (False, (), ["bool", "false"]),
        (3, (), ["int", "3"]),
        (0.5, (), ["float", "0.5"]),
        ("a b", (), ["string", "a b"]),
        ("on", ("on", "off"), ["opt:on:off", "on"]),
    ],
)
def test_each_kind_of_option_gets_its_control(default, choices, control):
    assert extra_flag(Option("--x", "x", default, "Label", choices)) == ["--x", "Label", *control]


def test_an_unusable_folder_is_named(tmp_path):
    (tmp_path / "file").touch()
    result = lgdec("register", "--folder", tmp_path / "file" / "solvers")
    assert result.exit_code == 1 and str(tmp_path / "file") in result.output


@pytest.mark.parametrize("command", ["register", "doctor", "bench"])
def test_without_minizinc_each_command_says_what_to_install(tmp_path, command):
    (tmp_path / "model.mzn").write_text("solve satisfy;")
    done = subprocess.run(
        [sys.executable, "-c", "from lgdec.cli.tool import main; main()", command],
        env={**os.environ, "PATH": str(tmp_path)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    said = done.stdout + done.stderr
    assert done.returncode == 1 and "apt install minizinc" in said
    assert "Traceback" not in said and "Warning" not in said


def test_doctor_is_content_once_lgdec_is_registered(folder):
    result = lgdec("doctor")
    assert result.exit_code == 1 and "Run `lgdec register`" in result.output
    lgdec("register")
    result = lgdec("doctor")
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    "change, complaint",
    [({"executable": "/moved/fzn-lgdec"}, "starts another program"), ({"extraFlags": []}, "is out of date")],
)
def test_doctor_finds_a_stale_registration(folder, change, complaint):
    lgdec("register")
    file = folder / "lgdec.msc"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    result = lgdec("doctor")
    assert result.exit_code == 1 and complaint in result.output and "lgdec register" in result.output


def test_doctor_finds_modules_that_are_missing_or_broken(tmp_path):
    package = tmp_path / "package"
    package.mkdir()
    (package / "hot.py").write_text("import cython\n")
    with pytest.raises(InputError, match="package.hot is not compiled"):
        check_compiled_modules(package)
    shutil.copy(package / "hot.py", package / f"hot{EXTENSION_SUFFIXES[0]}")
    with pytest.raises(InputError, match="do not load .ImportError"):
        check_compiled_modules(package)


def test_the_portable_file_lets_another_solver_run_a_split_model(tmp_path):
    model = tmp_path / "model.mzn"
    model.write_text(SMALL_MODEL)
    assert subprocess.run(["minizinc", "--solver", "gecode", model], capture_output=True).returncode != 0
    assert lgdec("portable", model).exit_code == 0
    assert lgdec("portable", tmp_path).exit_code == 0
    assert run_minizinc("--solver", "gecode", model).endswith(SMALL_ANSWER)
    assert "lgdec_split" in run_minizinc("--solver", "lgdec", "-c", "--output-fzn-to-stdout", model)


def test_the_portable_file_does_not_replace_a_users_own(tmp_path):
    (tmp_path / "lgdec.mzn").write_text("% mine")
    assert lgdec("portable", tmp_path).exit_code == 1
    assert (tmp_path / "lgdec.mzn").read_text() == "% mine"


def test_generate_prints_an_instance_or_names_the_fault():
    assert lgdec("generate", "nurse", 5, 2).output == generate("nurse", 5, 2)
    assert "at least" in lgdec("generate", "nurse", 0, 2).output
    assert "still_life" in lgdec("generate", "nurses", 5, 2).output


def test_every_bundle_folder_of_minizinc_python_is_searched():
    # That package has put in the home folder of the time when it was imported.
    searched = [str(Path(folder.lstrip("~"))).lower() for folder in BUNDLE_FOLDERS]
    assert all(folder.lower().endswith(tuple(searched)) for folder in MAC_LOCATIONS + WIN_LOCATIONS)
