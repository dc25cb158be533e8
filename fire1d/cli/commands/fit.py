"""`fire1d fit` and `fire1d effective`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from fire1d.cli import options
from fire1d.errors import InputError, shown
from fire1d.progress import showing

if TYPE_CHECKING:
    from fire1d.workflows.fit import FitCase

_EXAMPLES = """\b
Examples:
  fire1d fit case.toml --log log.csv --measured steel=TC1 \\
      --parameter board.material.conductivity --material fitted.toml
  fire1d fit case.toml --log log.csv --measured "5 mm=TC1" --measured "10 mm=TC2" \\
      --knots board.material.conductivity=20,400,800 --parameter rear.h=2:30
  fire1d fit tests.toml --plot fit.png

For a fit file, which lists several tests, see `fire1d example board_tests`.
"""
_OUTPUTS = ("csv", "plot", "material")

_log_options = options.together(
    click.option("--log", metavar="FILE", help="The measurements of the test that the case describes."),
    click.option(
        "--measured",
        multiple=True,
        metavar="PLACE=COLUMN",
        help="A column of the log, at a place or of mass or mass_loss_rate. Repeat for more.",
    ),
    click.option("--duration", metavar="TIME", help="Leave out later readings.  [default: the case's]"),
    click.option("--unit", metavar="UNIT", help="Of the values, if the log does not say."),
    click.option("--time-unit", metavar="UNIT", help="Of the times, if the log does not say."),
    click.option("--time-column", metavar="COLUMN", help="If it cannot be told from the log."),
    click.option("--start", metavar="TIME", help="The time in the log at which the test begins."),
    click.option("--overlap", metavar="later|earlier", help="Which rows stand, where a restart repeated some."),
    options.sheet_options,
    click.option("--material", metavar="FILE", help="Write the material as TOML, for case files."),
    options.csv_option,
    options.plot_option,
    options.json_option,
)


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
@click.option("--area", metavar="AREA", help="Of the specimen, where the log has its mass in g or g/s.")
@click.option("--layer", metavar="NAME", help="For --material: whose, if several are fitted.")
@click.option(
    "--balance/--no-balance",
    default=None,
    help="Count each test alike, or each reading.  [default: each test, for several quantities with no weights]",
)
@click.option("--workers", type=int, metavar="N", help="Threads.  [default: one for each core]")
@options.report_option
@options.tolerance_option
def fit(parameter: Iterable[str], knots: Iterable[str], as_json: bool, **given: Any) -> None:
    """Fit parameters to measurements. FILE is a case file for one test, or a fit file for several."""
    settings = {key: given.pop(key) for key in ("tolerance", "layer", "report", "balance", "workers", *_OUTPUTS)}
    with showing("fitting"):
        study = _load(**given)
        found = study.fit(_parameters(parameter, knots) or None, **settings)
    _print(study, found, as_json)


@click.command(epilog="\b\nExample:\n  fire1d effective case.toml --log log.csv --measured Steel --material k.toml")
@options.case_argument
@_log_options
@click.option("--spacing", default="25", metavar="K", help="Between the rows of the table.  [default: 25]")
@click.option("--uncorrected", is_flag=True, help="For use in eq. 4.27 itself, and not in fire1d.")
def effective(spacing: str, uncorrected: bool, as_json: bool, **given: Any) -> None:
    """Find a coating's effective conductivity from a test, by inverting EN 1993-1-2 eq. 4.27.

    CASE has the coating on a lumped layer, and the gas temperature at its front.
    """
    outputs = {key: given.pop(key) for key in _OUTPUTS}
    with showing("fitting"):
        study = _load(**given)
        found = study.effective_conductivity(spacing=spacing, correct=not uncorrected, **outputs)
    _print(study, found, as_json)


def _load(case_file: str, measured: Iterable[str], **given: Any) -> FitCase:
    from fire1d.workflows.fit import load_fit

    given.update({key: _numbered(given[key]) for key in ("time_column", "sheet") if given[key] is not None})
    columns = [(at, _numbered(column) or None) for at, column in map(options.placed, measured)]
    return load_fit(case_file, measured=columns or None, **given)


def _numbered(name: str) -> str | int:
    return int(name) if name.isdecimal() and len(name) < 9 else name


def _parameters(bounded: Iterable[str], tabled: Iterable[str]) -> dict[str, dict[str, Any]]:
    """From the texts of `--parameter` and of `--knots`."""
    found: dict[str, dict[str, Any]] = {}
    for text in bounded:
        path, equals, bounds = (part.strip() for part in text.partition("="))
        ends = [end.strip() or None for end in bounds.split(":")]
        if equals and len(ends) != 2:
            raise InputError(
                "--parameter", f"got {shown(text)}; give PATH, or PATH=LEAST:MOST. The case gives the start"
            )
        found[path] = dict(zip(("least", "most"), ends, strict=False))
    for text in tabled:
        path, _, knots = (part.strip() for part in text.partition("="))
        if not knots:
            raise InputError("--knots", f"got {shown(text)}; give a path and temperatures, as in PATH=20,400,800")
        found.setdefault(path, {})["knots"] = knots.split(",")
    return found


def _print(study: FitCase, found: Any, as_json: bool) -> None:
    import json

    facts = {"version": 1, "title": study.title, **found.summary()}
    click.echo(json.dumps(facts) if as_json else f"{study.title}\n\n{found}")
