"""Options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import click

from fire1d.errors import InputError, shown

Command: TypeAlias = Callable[..., Any]

case_argument = click.argument("case_file", metavar="CASE")
csv_option = click.option("--csv", metavar="FILE", help="Write the table to this file.")
plot_option = click.option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the summary.")
scheme_option = click.option(
    "--scheme", type=click.Choice(["fe", "fd"], case_sensitive=False), help="Finite elements or finite differences."
)
tolerance_option = click.option("--tolerance", metavar="K", help="The largest error allowed.  [default: 0.1]")
until_peak_option = click.option(
    "--until-peak", is_flag=True, help="Under a fire that cools, run on until every peak has passed."
)
limit_option = click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="PLACE=°C",
    help="Report when a place reaches a temperature, as in steel=550. Repeat for more.",
)


def sheet_options(command: Command) -> Command:
    """The keys of a data file that say how its table is laid out."""
    return together(
        click.option("--sheet", metavar="NAME", help="The sheet, if the table is a workbook."),
        click.option("--delimiter", metavar="MARK", help="Of the table, if it cannot be told from the file."),
        click.option("--decimal", metavar="MARK", help="Likewise."),
        click.option("--encoding", metavar="NAME", help="Likewise."),
        click.option("--header-row", type=int, metavar="LINE", help="The line of its names, or 0 for none."),
        click.option("--first-row", type=int, metavar="LINE", help="The first line of its data."),
        click.option("--last-row", type=int, metavar="LINE", help="The last."),
    )(command)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several options as one, in this order."""
    return lambda command: functools.reduce(lambda done, option: option(done), reversed(options), command)


def placed(text: str) -> tuple[str | None, str]:
    """The two parts of PLACE=VALUE. The place is None where it is left out."""
    at, _, value = (part.strip() for part in text.rpartition("="))
    return at or None, value


def read_limits(texts: Iterable[str]) -> list[tuple[str | None, str]]:
    """The places and temperatures of `--limit`."""
    for text in texts:
        if not placed(text)[1]:
            raise InputError("--limit", f"got {shown(text)}; give a place and a temperature, as in steel=550")
    return list(map(placed, texts))
