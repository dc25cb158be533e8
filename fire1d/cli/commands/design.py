"""`fire1d design`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from fire1d.cli import options
from fire1d.errors import InputError, shown

if TYPE_CHECKING:
    from fire1d.io.cases.case import Case
    from fire1d.laws.fields import Bounds
    from fire1d.model.places import At

_EXAMPLES = """\b
Examples:
  fire1d design case.toml --limit steel=550 --duration "90 min"
  fire1d design case.toml --section-factors 50:400:25 --limit 350:700:50 \\
      --duration "30 min, 60 min, 90 min" --step "1 mm" --csv table.csv

A list has commas between its values. FIRST:LAST:STEP is a range.
"""
_LONGEST_RANGE = 1000


@click.command(epilog=_EXAMPLES)
@options.case_argument
@click.option("--layer", metavar="NAME", help="The layer to size.  [default: the only solid one]")
@click.option("--limit", "limits", multiple=True, metavar="PLACE=°C", help="One or a list.  [default: the case's]")
@click.option("--duration", "durations", multiple=True, metavar="TIME", help="One or a list.  [default: the case's]")
@click.option("--least", default="0", metavar="LENGTH", help="The least thickness to try.  [default: 0]")
@click.option("--most", default="500 mm", metavar="LENGTH", help="The greatest.  [default: 500 mm]")
@click.option("--section-factors", multiple=True, metavar="LIST", help="Make a table for these, in 1/m.")
@click.option("--step", metavar="LENGTH", help="For a table: round up to this.  [default: 0.1 mm]")
@click.option("--steel", metavar="NAME", help="For a table: the lumped layer, if there are several.")
@options.csv_option
@options.plot_option
@options.json_option
def design(case_file: str, csv_file: str | None, plot_file: str | None, as_json: bool, **given: Any) -> None:
    """Find the least thickness that keeps a place at or below a limit, or a table of them."""
    import json

    from fire1d.io.cases.case import load_case
    from fire1d.io.reports import design as report
    from fire1d.laws.fields import DURATION
    from fire1d.model.layers import SECTION_FACTOR
    from fire1d.studies.designs.design import design_table, required_thickness

    case = load_case(case_file)
    limits = _limits(given["limits"], case, given["steel"])
    durations = _listed(given["durations"], DURATION, "--duration") or [case.duration]
    options.check_files(case, plot_file, csv_file)
    common = {"model": case.model, "layer": given["layer"], "between": (given["least"], given["most"])}
    tabled = {key: given[key] for key in ("step", "steel") if given[key] is not None}
    found: Any
    if factors := _listed(given["section_factors"], SECTION_FACTOR, "--section-factors"):
        at, *others = dict.fromkeys(at for at, _ in limits)
        if others:
            raise InputError("--limit", f"a table is for one place, but there are limits at {at} and {others[0]}")
        levels = [level for _, level in limits]
        found = design_table(**common, **tabled, at=at, section_factors=factors, limits=levels, durations=durations)
        facts, summary = report.table_facts(found), str(found)
    elif tabled:
        raise InputError(f"--{next(iter(tabled))}", "is for a table; give --section-factors too, or leave it out")
    else:
        found = [
            required_thickness(**common, at=at, limit=limit, duration=d) for d in durations for at, limit in limits
        ]
        facts, summary = {"designs": [report.design_facts(each) for each in found]}, "\n".join(map(str, found))
    if plot_file is not None:
        from fire1d.io.plots.design import plot_design
        from fire1d.io.plots.style import save_figure

        save_figure(plot_design(found, title=f"Design from the case: {case.title}"), plot_file)
    if csv_file is not None:
        (report.write_table_csv if factors else report.write_designs_csv)(found, csv_file)
    click.echo(
        json.dumps({"version": 1, "title": case.title, **facts}) if as_json else f"Case: {case.title}\n\n{summary}"
    )


def _limits(texts: Iterable[str], case: Case, steel: str | None) -> list[tuple[At, float]]:
    """Those of `--limit`, or else the case's own. A probe stands for its place."""
    from fire1d.laws.fields import TEMPERATURE
    from fire1d.model.places import Outline

    outline, found = Outline.of(case.model, case.probes), list[tuple["At", float]]()
    for text in texts:
        at, _, levels = (part.strip() for part in text.rpartition("="))
        outline.find(at := at or steel or outline.protected(), "--limit")
        found += [(at, level) for level in _listed([levels], TEMPERATURE, "--limit")]
    if not found and not case.limits:
        raise InputError("--limit", "is missing; give a place and a temperature, as in --limit steel=550")
    return [(case.probes.get(str(at), at), level) for at, level in dict.fromkeys(found or case.limits)]


def _listed(texts: Iterable[str], bounds: Bounds, option: str) -> list[float]:
    """The numbers in lists such as "30 min, 60 min" and ranges such as 50:400:25."""
    from fire1d.units import quantity

    values: list[float] = []
    for text in texts:
        items = [item.strip() for item in text.split(",")]
        # In "30, 60 min" the first would be 30 s.
        if len({item[-1:].isdigit() for each in items for item in each.split(":")}) > 1:
            raise InputError(option, f"got {shown(text)}; give every value its unit, or none of them")
        for item in items:
            first, *rest = item.split(":")
            values.append(bounds.number(first, option))
            if not rest:
                continue
            step = quantity(rest[-1], bounds.dimension.replace("temperature", "temperature difference"), option)
            start, span = values[-1], bounds.number(rest[0], option) - values[-1]
            if len(rest) != 2 or step <= 0 or not 0 <= span <= _LONGEST_RANGE * step:
                remedy = f"give FIRST:LAST:STEP, rising, with at most {_LONGEST_RANGE:,} steps"
                raise InputError(option, f"got {shown(item)}; {remedy}")
            values += [round(start + count * step, 9) for count in range(1, math.floor(span / step + 1e-9) + 1)]
    return list(dict.fromkeys(values))
