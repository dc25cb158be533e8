"""`fire1d run`."""

from __future__ import annotations

from typing import Any

import click

from fire1d.cli import options


@click.command()
@options.case_argument
@options.csv_option
@options.plot_option
@options.json_option
@options.limit_option
@options.until_peak_option
@options.scheme_option
@options.tolerance_option
@click.option("--save", metavar="FILE", help="Keep the whole result, for fire1d.load.")
@click.option("--xdmf", metavar="FILE", help="Write the field over time as XDMF.")
@click.option("--pvd", metavar="FILE", help="Write the field over time as a .pvd file and a folder of VTU files.")
@click.option("--amplitudes", metavar="FILE", help="Write the table's columns as CalculiX or Abaqus amplitudes.")
@click.option("--opensees", metavar="FILE", help="Write nine temperatures through a layer, for OpenSees.")
@click.option("--opensees-layer", metavar="NAME", help="That layer.  [default: the last lumped, or the only solid one]")
@click.option(
    "--opensees-front",
    type=click.Choice(["bottom", "top"], case_sensitive=False),
    help="Where in the section its front face is.  [default: bottom]",
)
def run(case_file: str, as_json: bool, limits: tuple[str, ...], **given: Any) -> None:
    """Solve a case file, and print its peaks, times to limits and error estimate."""
    import json

    from fire1d.io.cases.case import load_case
    from fire1d.io.reports.result import histories, summary_text
    from fire1d.workflows.run import run_case

    case = load_case(case_file)
    result, facts = run_case(case, options.read_limits(limits), **given)
    click.echo(json.dumps({**facts, **histories(result, case.quantities)}) if as_json else summary_text(facts))
