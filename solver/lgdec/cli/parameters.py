"""Kinds of value that several commands of `lgdec` take."""

from typing import Any

import click

from lgdec.cli.units import duration


class Seconds(click.FloatRange):
    """A bare number is seconds."""

    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            # Rounded, so that 1100ms and 1.1 are the same limit in a results file.
            seconds = round(duration(str(value), "s") / 1000, 9)
        except ValueError as error:
            self.fail(str(error), param, ctx)
        return super().convert(seconds, param, ctx)
