"""The command line of `fzn-lgdec`."""

from __future__ import annotations

from lgdec import __version__
from lgdec.cli.units import fraction, milliseconds
from lgdec.options import OPTIONS, Settings

# The values that may carry a unit, by the option's name.
READERS = {"time_limit": milliseconds, "relative_gap": fraction}


def parse_arguments(arguments: list[str]) -> tuple[Settings, str]:
    """The settings and the file. Help, and any mistake, end the process."""
    try:
        return _parse_plainly(arguments)
    except (KeyError, ValueError, StopIteration):
        return _parse_with_click(arguments)


def _parse_plainly(arguments: list[str]) -> tuple[Settings, str]:
    """What MiniZinc sends. Importing click would take longer than solving a small model."""
    options = {option.flag: option for option in OPTIONS}
    *flags, path = arguments
    if path.startswith("-"):
        raise ValueError(path)
    values = {}
    words = iter(flags)
    for flag in words:
        option = options[flag]
        kind = type(option.default)
        values[option.name] = True if kind is bool else READERS.get(option.name, kind)(next(words))
    return Settings(**values), path


def _parse_with_click(arguments: list[str]) -> tuple[Settings, str]:
    import click

    found = []

    def keep(file: str, **values: bool | int | float | str) -> None:
        try:
            found.append((Settings(**values), file))
        except ValueError as error:
            raise click.UsageError(str(error)) from None

    parameters: list[click.Parameter] = [click.Argument(["file"])]
    for option in OPTIONS:
        kind = click.Choice(option.choices) if option.choices else type(option.default)
        parameters.append(
            click.Option(
                [option.flag, option.name],
                type=READERS.get(option.name, kind),
                metavar={"-t": "TIME", "--rel-gap": "FRACTION"}.get(option.flag),
                is_flag=kind is bool,
                default=option.default,
                show_default=bool(option.choices),
                help=option.label,
            )
        )
    command = click.Command(
        "fzn-lgdec",
        callback=keep,
        params=parameters,
        help="Solve a FlatZinc file. For a model, run: minizinc --solver lgdec MODEL.mzn",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    try:
        click.version_option(__version__)(command).main(arguments, prog_name="fzn-lgdec")
    except SystemExit:
        if not found:
            raise
    return found[0]
