"""`fire1d design`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from fire1d.cli import options
from fire1d.errors import InputError, shown

if TYPE_CHECKING:
    from fire1d.laws.fields import Bounds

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
@options.until_peak_option
@options.csv_option
@options.plot_option
@options.json_option
def design(case_file: str, as_json: bool, least: str, most: str, **given: Any) -> None:
    """Find the least thickness that keeps a place at or below a limit, or a table of them."""
    import json

    from fire1d.io.cases.case import load_case
    from fire1d.laws.fields import DURATION
    from fire1d.model.layers import SECTION_FACTOR
    from fire1d.workflows.design import design_case

    case, limits = load_case(case_file), options.read_limits(given["limits"])
    given["limits"] = [(at, level) for at, levels in limits for level in _levels(levels)]
    given["durations"] = _listed(given["durations"], DURATION, "--duration")
    given["section_factors"] = _listed(given["section_factors"], SECTION_FACTOR, "--section-factors")
    facts, text = design_case(case, between=(least, most), **given)
    click.echo(json.dumps(facts) if as_json else text)


def _levels(text: str) -> Iterable[float | str]:
    """A list keeps its text, so that a rise in K can be told from a temperature."""
    from fire1d.laws.fields import TEMPERATURE

    levels = _listed([text], TEMPERATURE, "--limit")
    return levels if ":" in text else text.split(",")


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
