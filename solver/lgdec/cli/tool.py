"""`lgdec`, the user's tool. A command with more than a few lines has a module of its own."""

import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from lgdec import __version__
from lgdec.cli.bench import bench
from lgdec.cli.explain import explain
from lgdec.cli.split import split
from lgdec.errors import InputError
from lgdec.generators import PROBLEMS, generate
from lgdec.install import doctor, driver, files, registration


class PlainErrors(click.Group):
    """Reports bad input and unusable files in a line, without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(f"{error.filename}: {error.strerror}") from error


@click.group(cls=PlainErrors, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="lgdec")
def main() -> None:
    """Set up and measure lgdec. To solve a model, run `minizinc --solver lgdec MODEL [DATA]`."""


solver_folder = click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Use this folder, such as one on MZN_SOLVER_PATH, instead of the user's solver folder.",
)


@main.command()
@solver_folder
def register(folder: Path | None) -> None:
    """Make lgdec known to MiniZinc and its IDE."""
    click.echo(f"Registered lgdec in {registration.register(folder or driver.user_solver_folder())}")


@main.command()
@solver_folder
def unregister(folder: Path | None) -> None:
    """Remove lgdec from MiniZinc's list of solvers."""
    folder = folder or driver.user_solver_folder()
    removed = registration.unregister(folder)
    click.echo(f"Removed lgdec from {folder}" if removed else f"lgdec is not registered in {folder}")


@main.command("doctor")
def check_installation() -> None:
    """Check the installation and say how to mend it."""
    healthy = True
    for name, check in doctor.CHECKS.items():
        try:
            click.echo(f"{click.style('ok    ', fg='green')} {name}: {check()}")
        except InputError as error:
            healthy = False
            click.echo(f"{click.style('FAILED', fg='red')} {name}:\n{textwrap.indent(str(error), ' ' * 7)}")
    sys.exit(0 if healthy else 1)


@main.command()
@click.argument("model", type=click.Path(exists=True, path_type=Path), default=".")
def portable(model: Path) -> None:
    """Let a model with a split run on any solver.

    Puts an lgdec.mzn whose annotations do nothing beside MODEL, or into it if it is a folder.
    lgdec itself goes on using the split.
    """
    click.echo(f"Wrote {files.copy_portable_library(model)}")


@main.command("generate", epilog=f"PROBLEM is one of {', '.join(PROBLEMS)}.")
@click.argument("problem", type=click.Choice(PROBLEMS), metavar="PROBLEM")
@click.argument("size", type=int)
@click.argument("seed", type=int)
def generate_instance(problem: str, size: int, seed: int) -> None:
    """Print a random data file for a model of the library.

    The same SIZE and SEED always give the same file.
    """
    try:
        click.echo(generate(problem, size, seed), nl=False)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="SIZE") from error


main.add_command(bench)
main.add_command(explain)
main.add_command(split)
