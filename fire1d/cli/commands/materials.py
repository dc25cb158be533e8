"""`fire1d tga` and `fire1d convert`."""

from __future__ import annotations

from typing import Any

import click

from fire1d.cli import options
from fire1d.progress import showing

_SOURCE = "MATERIAL is a name in the library, a material or case file, an FDS input (.fds) or a MaCFP set (.json)."

_source_options = options.together(
    click.argument("source", metavar="MATERIAL"),
    click.option("--id", metavar="ID", help="In an FDS input: the &MATL or the &SURF."),
    click.option("--layer", metavar="NAME", help="The layer of a case file, or the number of one in a &SURF."),
)


@click.command(epilog=_SOURCE)
@_source_options
@click.option("--heating-rate", "rates", multiple=True, help="Repeat for more.  [default: 10 K/min]")
@click.option(
    "--temperature",
    "programmes",
    multiple=True,
    metavar="PROGRAMME",
    help='In place of a rate: the °C of a hold; rows, as "0:20, 15 min:320"; a data file; or a fire. Repeat for more.',
)
@click.option("--duration", metavar="TIME", help="Of --temperature.  [default: to its last row]")
@click.option("--start", metavar="°C", help="[default: 20]")
@click.option("--end", metavar="°C", help="[default: 800]")
@click.option("--oxygen", metavar="FRACTION", help="By volume; air has 0.21.  [default: 0]")
@options.tolerance_option
@options.csv_option
@options.plot_option
@options.json_option
def tga(as_json: bool, **given: Any) -> None:
    """Heat a thin sample at a steady rate or by any programme, and give its mass and heat flow."""
    import json

    from fire1d.io.reports.tga import thermograms_data, thermograms_text
    from fire1d.workflows.materials import run_tga

    with showing("heating"):
        runs = run_tga(**given)
    click.echo(json.dumps(thermograms_data(list(runs.values()))) if as_json else thermograms_text(runs))


@click.command(epilog=_SOURCE)
@_source_options
@click.argument("target", metavar="FILE")
def convert(**given: Any) -> None:
    """Write a material as TOML for case files, or as FDS lines: FILE ends in .toml or .fds."""
    from fire1d.workflows.materials import convert as write

    click.echo(f"wrote {write(**given)} to {given['target']}")
