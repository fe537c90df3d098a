"""Compiles every source file that imports `cython`, and puts MiniZinc's files into the package."""

import os
import re
import shutil
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

SOURCE_ROOT = Path("solver")
SANITIZE = os.environ.get("LGDEC_SANITIZE") == "1"
DEFER_COMPILING = os.environ.get("LGDEC_DEFER_COMPILING") == "1"
JOBS = os.cpu_count() or 1

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "nonecheck": SANITIZE,
    "wraparound": True,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
}


def compiler_flags() -> tuple[list[str], list[str]]:
    """Flags for compiling and for linking. None ties a wheel to the processor that built it."""
    if sys.platform == "win32":
        return ["/O2"], []
    if SANITIZE:
        checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        return ["-O1", "-g1", "-fno-wrapv", "-Wno-unused-function", *checks], checks
    # GCC 14 refuses what older ones only warn of.
    warnings = ["-Wno-unused-function", "-Werror=incompatible-pointer-types"]
    return ["-O2", "-g0", "-fvisibility=hidden", *warnings], []


def extensions() -> list[Extension]:
    compile_flags, link_flags = compiler_flags()
    hot = [
        path
        for path in SOURCE_ROOT.rglob("*.py")
        if re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    return [
        Extension(
            ".".join(path.relative_to(SOURCE_ROOT).with_suffix("").parts),
            [path.as_posix()],
            extra_compile_args=compile_flags,
            extra_link_args=link_flags,
        )
        for path in sorted(hot)
    ]


class BuildWithoutLeftovers(build_ext):
    """Deletes the binary of a module that is no longer compiled, which Python would prefer to its source."""

    def run(self) -> None:
        super().run()
        if self.inplace and not DEFER_COMPILING:
            current = {Path(self.get_ext_fullpath(module.name)).resolve() for module in self.extensions}
            for binary in SOURCE_ROOT.rglob(f"*{EXTENSION_SUFFIXES[0]}"):
                if binary.resolve() not in current:
                    binary.unlink()


class BuildWithMiniZincFiles(build_py):
    """Copies the solver library and the .msc template to where `lgdec.install.files` looks for them."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            share = Path(self.build_lib, "lgdec", "share")
            shutil.rmtree(share, ignore_errors=True)
            for folder in ("mzn_lib", "msc"):
                shutil.copytree(folder, share / folder)


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [] if DEFER_COMPILING else extensions(),
            build_dir="build/c-sanitize" if SANITIZE else "build/c",
            include_path=[str(SOURCE_ROOT)],
            compiler_directives=DIRECTIVES,
            nthreads=JOBS if sys.platform == "linux" else 0,
        ),
        cmdclass={"build_ext": BuildWithoutLeftovers, "build_py": BuildWithMiniZincFiles},
        options={"build_ext": {"parallel": JOBS}},
    )
