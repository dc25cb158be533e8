"""`fire1d fit` and `fire1d effective`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from fire1d.cli import options

_EXAMPLES = """\b
Examples:
  fire1d fit case.toml --log log.csv --measured steel=TC1 \\
      --parameter board.material.conductivity --material fitted.toml
  fire1d fit case.toml --log log.csv --measured "5 mm=TC1" --measured "10 mm=TC2" \\
      --knots board.material.conductivity=20,400,800 --parameter rear.h=2:30
  fire1d fit tests.toml --plot fit.png

For a fit file, which lists several tests, see `fire1d example board_tests`.
"""

_LOG_OPTIONS = (
    click.option("--log", metavar="FILE", help="The measurements of the test that the case describes."),
    click.option("--measured", multiple=True, metavar="PLACE=COLUMN", help="A column of the log. Repeat for more."),
    click.option("--duration", metavar="TIME", help="Leave out later readings.  [default: the case's]"),
    click.option("--unit", metavar="UNIT", help="Of the temperatures, if the log does not say."),
    click.option("--time-unit", metavar="UNIT", help="Likewise."),
    click.option("--time-column", metavar="COLUMN", help="If it cannot be told from the log."),
    click.option("--start", metavar="TIME", help="The time in the log at which the test begins."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--delimiter", metavar="MARK", help="If it cannot be told from the log."),
    click.option("--decimal", metavar="MARK", help="Likewise."),
    click.option("--encoding", metavar="NAME", help="Likewise."),
    click.option("--material", "material_file", metavar="FILE", help="Write the material as TOML, for case files."),
    options.csv_option,
    options.plot_option,
    options.json_option,
)


def _log_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_LOG_OPTIONS):
        command = option(command)
    return command


@click.command(epilog=_EXAMPLES)
@click.argument("case_file", metavar="FILE")
@click.option(
    "--parameter",
    multiple=True,
    metavar="PATH[=LEAST:MOST]",
    help="A number to fit, or a table for all its rows. Repeat for more.",
)
@click.option("--knots", multiple=True, metavar="PATH=°C,°C", help="Fit a law as a table with these rows.")
@_log_options
@click.option("--layer", metavar="NAME", help="For --material: whose, if several are fitted.")
@options.tolerance_option
def fit(**given: Any) -> None:
    """Fit parameters to measured temperatures. FILE is a case file for one test, or a fit file for several."""
    from fire1d.workflows.fit import run_fit

    run_fit(given)


@click.command(epilog="\b\nExample:\n  fire1d effective case.toml --log log.csv --measured Steel --material k.toml")
@options.case_argument
@_log_options
@click.option("--spacing", default="25", metavar="K", help="Between the rows of the table.  [default: 25]")
@click.option("--uncorrected", is_flag=True, help="For use in eq. 4.27 itself, and not in fire1d.")
def effective(**given: Any) -> None:
    """Find a coating's effective conductivity from a test, by inverting EN 1993-1-2 eq. 4.27.

    CASE has the coating on a lumped layer, and the gas temperature at its front.
    """
    from fire1d.workflows.fit import run_effective

    run_effective(given)
