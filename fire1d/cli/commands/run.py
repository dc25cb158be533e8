"""`fire1d run`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

import fire1d
from fire1d.cli import options
from fire1d.errors import InputError

if TYPE_CHECKING:
    from fire1d.io.cases.case import Case


@click.command()
@options.case_argument
@options.csv_option
@options.plot_option
@options.json_option
@options.limit_option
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
def run(
    case_file: str,
    csv_file: str | None,
    plot_file: str | None,
    as_json: bool,
    limits: tuple[str, ...],
    scheme: str | None,
    tolerance: str | None,
    opensees_layer: str | None,
    opensees_front: str | None,
    **export_files: str | None,
) -> None:
    """Solve a case file, and print its peaks, times to limits and error estimate."""
    import json

    from fire1d.io.cases.case import load_case
    from fire1d.io.reports import result as report

    case = load_case(case_file)
    asked = options.read_limits(limits, case)
    options.check_files(case, plot_file, csv_file, *export_files.values())
    exports = _exports(case, export_files, [plot_file, csv_file], opensees_layer, opensees_front)
    result = case.solve(scheme=scheme, tolerance=tolerance)
    facts = report.summary(result, case.title, asked)
    for write, path in exports:
        write(result, path)
    if plot_file is not None:
        from fire1d.io.plots.result import plot_result
        from fire1d.io.plots.style import save_figure

        save_figure(plot_result(result, case.model, title=case.title, limits=asked), plot_file)
    if csv_file is not None:
        report.write_result_csv(result, csv_file)
    click.echo(json.dumps({**facts, **report.histories(result)}) if as_json else report.summary_text(facts))


def _exports(
    case: Case, files: dict[str, str | None], others: list[str | None], layer: str | None, front: str | None
) -> list[tuple[Callable[..., Any], str]]:
    """The function and the file of each export that was asked for, checked as far as it can be before the solve."""
    asked = {flag: path for flag, path in files.items() if path is not None}
    if "opensees" not in asked and (layer, front) != (None, None):
        raise InputError("--opensees", "is missing; give the file that --opensees-layer or --opensees-front is for")
    if not asked:
        return []
    from fire1d.io.exchange.field_series import check_pvd, check_time_count
    from fire1d.io.exchange.structural import opensees_places
    from fire1d.model.places import Outline

    if "xdmf" in asked:
        check_time_count(case.times.size)
    if "pvd" in asked:
        rest = [path for flag, path in asked.items() if flag != "pvd"]
        check_pvd(asked["pvd"], case.times.size, [*others, *rest], case.files)
    if "opensees" in asked:
        try:
            opensees_places(Outline.of(case.model), layer)
        except InputError as error:
            raise InputError("--opensees-layer", error.problem) from None
    # Those of the whole field come first, so that one that is too large is refused before anything is written.
    writers: dict[str, Callable[..., Any]] = {
        "xdmf": fire1d.write_xdmf,
        "pvd": fire1d.write_pvd,
        "save": fire1d.save,
        "amplitudes": fire1d.write_amplitudes,
        "opensees": partial(fire1d.write_opensees, layer=layer, front=front or "bottom"),
    }
    return [(write, asked[flag]) for flag, write in writers.items() if flag in asked]
