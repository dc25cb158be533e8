"""`fire1d section`."""

from __future__ import annotations

import click

from fire1d.cli import options
from fire1d.errors import InputError

_SHAPES = """\b
Shapes and their dimensions, in order:
  i                   depth width web flange [radius]
  rectangular_hollow  depth width wall [radius]
  circular_hollow     diameter wall
  plate               width thickness

\b
An IPE 160:
  fire1d section i 160 82 5 7.4 9 --unit mm
"""


@click.command(epilog=_SHAPES)
@click.argument(
    "shape",
    metavar="SHAPE",
    type=click.Choice(["i", "rectangular_hollow", "circular_hollow", "plate"], case_sensitive=False),
)
@click.argument("dimensions", nargs=-1)
@click.option("--unit", default="m", help="Of dimensions that have none of their own.  [default: m]")
@options.json_option
def section(shape: str, dimensions: tuple[str, ...], unit: str, as_json: bool) -> None:
    """Print a steel section's factors: contour and box, on three and four sides, with the shadow factor."""
    import inspect
    import json

    from fire1d.studies.designs.sections import Section

    make = getattr(Section, shape)
    names = list(inspect.signature(make).parameters)
    if not len(names) - ("radius" in names) <= len(dimensions) <= len(names):
        raise InputError(shape, f"got {len(dimensions)} dimensions; give {', '.join(names)}")
    found: Section = make(*(f"{each} {unit}" if each.rstrip(".")[-1:].isdigit() else each for each in dimensions))
    heated = [
        {
            "sides": sides,
            "contour_per_m": found.section_factor(sides),
            "box_per_m": found.section_factor(sides, box=True),
            "shadow_factor": found.shadow_factor(sides),
            "bare_per_m": found.section_factor(sides) * found.shadow_factor(sides),
        }
        for sides in (4, 3)
    ]
    if as_json:
        sizes = {"area_m2": found.area, "perimeter_m": found.perimeter}
        click.echo(json.dumps({"version": 1, "shape": shape, **sizes, "heated": heated}))
        return
    click.echo(f"Area {found.area * 1e6:.5g} mm2, perimeter {found.perimeter * 1e3:.5g} mm\n")
    click.echo("  sides     contour         box  shadow factor  bare, in a nominal fire")
    for row in heated:
        click.echo("  {:5d} {:8.1f} /m {:8.1f} /m {:14.3f} {:21.1f} /m".format(*row.values()))
