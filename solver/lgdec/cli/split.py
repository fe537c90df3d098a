"""`lgdec split`."""

from pathlib import Path

import click

from lgdec.cli.parameters import Seconds
from lgdec.install.extras import require_extra
from lgdec.options import Settings

A_DAY = 24 * 3600
existing_file = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("model", type=existing_file)
@click.argument("data", type=existing_file, nargs=-1)
@click.option("-D", "assignments", multiple=True, metavar="'NAME=VALUE'", help="Data, as for minizinc.")
@click.option(
    "-t",
    "--time-limit",
    type=Seconds(0, A_DAY),
    default=5,
    help="For finding the solution that the bounds are held against, in seconds or with a unit: 500ms, 2m.",
)
@click.option("-f", "free_search", is_flag=True, help="Look for that solution by free search.")
@click.option("--json", "is_json", is_flag=True, help="Print JSON, with every variable's name.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    metavar="FILE",
    help="Draw the parts' bounds and the multipliers' convergence, as .png, .svg or .pdf.",
)
def split(
    model: Path,
    data: tuple[Path, ...],
    assignments: tuple[str, ...],
    time_limit: float,
    free_search: bool,
    is_json: bool,
    plot: Path | None,
) -> None:
    """Show why the bound on the objective is what it is.

    Lists the parts of the model's split, or of the one that lgdec finds, with their variables and bounds.
    Names the blocks that lgdec finds, and the constraints that tie them, with their prices.
    Ends with the gap that the split closes, and what to change.
    """
    # The other commands, `doctor` above all, must work even if the compiled modules do not load.
    from lgdec.report.flattening import flatten
    from lgdec.report.measuring import make_report
    from lgdec.report.text import as_json, as_text

    if model.suffix != ".mzn":
        raise click.BadParameter(f"'{model}' is not a .mzn file. Give the model first.", param_hint="MODEL")
    if plot is not None:
        require_extra("plot")
        from lgdec.report.plot import check_format, write_plot

        check_format(plot)
    report = make_report(*flatten(model, data, assignments), time_limit, Settings(free_search=free_search))
    click.echo(as_json(report) if is_json else as_text(report))
    if plot is not None:
        write_plot(report, " with ".join(path.name for path in (model, *data[:1])), plot)
