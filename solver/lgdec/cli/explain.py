"""`lgdec explain`."""

import sys
from pathlib import Path

import click

from lgdec.cli.parameters import Seconds
from lgdec.cli.split import A_DAY, existing_file


@click.command()
@click.argument("model", type=existing_file)
@click.argument("data", type=existing_file, nargs=-1)
@click.option("-D", "assignments", multiple=True, metavar="'NAME=VALUE'", help="Data, as for minizinc.")
@click.option(
    "-I",
    "folders",
    multiple=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A further folder to include files from.",
)
@click.option(
    "-t",
    "--time-limit",
    type=Seconds(0.001, A_DAY),
    default=60,
    help="In seconds or with a unit: 500ms, 2m. Then the smallest set so far is printed.",
)
@click.option("--json", "is_json", is_flag=True, help="Print JSON.")
def explain(
    model: Path,
    data: tuple[Path, ...],
    assignments: tuple[str, ...],
    folders: tuple[Path, ...],
    time_limit: float,
    is_json: bool,
) -> None:
    """Show why a model has no solution.

    Prints a minimal set of constraints that conflict, by file, line, name and loop indices. The exit code is
    1 if time ran out before either a solution or a conflict was found.
    """
    # The other commands, `doctor` above all, must work even if the compiled modules do not load.
    from lgdec.explain import explanation

    if model.suffix != ".mzn":
        raise click.BadParameter(f"'{model}' is not a .mzn file. Give the model first.", param_hint="MODEL")
    models = [model, *(path for path in data if path.suffix == ".mzn")]
    arguments: list[str | Path] = [path for path in data if path.suffix != ".mzn"]
    arguments += [word for assignment in assignments for word in ("-D", assignment)]
    found = explanation.explain(models, arguments, folders, time_limit)
    click.echo(explanation.as_json(found) if is_json else explanation.as_text(found))
    sys.exit(found.status == "unknown")
