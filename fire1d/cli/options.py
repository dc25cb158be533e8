"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from fire1d.errors import InputError, shown

if TYPE_CHECKING:
    from fire1d.io.cases.case import Case
    from fire1d.model.places import At

case_argument = click.argument("case_file", metavar="CASE")
csv_option = click.option("--csv", "csv_file", metavar="FILE", help="Write the table to this file.")
plot_option = click.option("--plot", "plot_file", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the summary.")
scheme_option = click.option(
    "--scheme", type=click.Choice(["fe", "fd"], case_sensitive=False), help="Finite elements or finite differences."
)
tolerance_option = click.option("--tolerance", metavar="K", help="The largest error allowed.  [default: 0.1]")
limit_option = click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="PLACE=°C",
    help="Report when a place reaches a temperature, as in steel=550. Repeat for more.",
)


def read_limits(texts: Iterable[str], case: Case) -> list[tuple[At, float]]:
    """The case's own limits, and those of `--limit`. With no place, it is the last lumped layer, or else the rear."""
    from fire1d.laws.fields import TEMPERATURE
    from fire1d.model.places import Outline

    outline, found = Outline.of(case.model, case.probes), list(case.limits)
    for text in texts:
        at, _, level = (part.strip() for part in text.rpartition("="))
        if not level:
            raise InputError("--limit", f"got {shown(text)}; give a place and a temperature, as in steel=550")
        outline.find(at := at or outline.protected(), "--limit")
        found.append((at, TEMPERATURE.number(level, "--limit")))
    return list(dict.fromkeys(found))


def check_files(case: Case, plot_file: str | None, *others: str | None) -> None:
    """Refuse, before any work, outputs that cannot be written or that would replace an input."""
    from fire1d.io.output import check_outputs
    from fire1d.io.plots.style import check_plot_path

    check_outputs([plot_file, *others], case.files)
    if plot_file is not None:
        check_plot_path(plot_file)
