"""`fire1d materials` and `fire1d fires`: list, describe and plot what the library holds."""

from __future__ import annotations

import inspect
import math
import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import click

_TEMPERATURES = (20, 100, 110, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200)
_MINUTES = (0, 1, 3, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480)

_name = click.argument("name", required=False)
_set = click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Give an argument. Repeat for more.")
_plot = click.option("--plot", metavar="FILE", help="Draw it, or all of them, to a .png, .svg or .pdf file.")


@click.command()
@_name
@_set
@_plot
def materials(name: str | None, settings: Sequence[str], plot: str | None) -> None:
    """List the named materials, or describe the one called NAME."""
    from fire1d.io.plots.library import plot_material, plot_materials
    from fire1d.materials import _CATALOGUE
    from fire1d.model.layers import as_material

    made = _show(_CATALOGUE, as_material, _describe_material, name, settings, plot)
    if plot is not None and name is None:
        _save(plot_materials(made), plot)
    elif plot is not None:
        ((title, material),) = made.items()
        _save(plot_material(material, title), plot)


@click.command()
@_name
@_set
@_plot
@click.option("--duration", default="180 min", show_default=True, help="How much of a fire to tabulate and draw.")
def fires(name: str | None, settings: Sequence[str], plot: str | None, duration: str) -> None:
    """List the named fires, or describe the one called NAME."""
    from fire1d.fires import _CATALOGUE
    from fire1d.io.plots.library import plot_fires
    from fire1d.laws.convert import as_history
    from fire1d.laws.fields import DURATION, TEMPERATURE

    end = DURATION.number(duration, "--duration")

    def make(request: dict[str, Any]) -> Any:
        return as_history(_CATALOGUE.make(request), TEMPERATURE)

    made = _show(_CATALOGUE, make, lambda fire: _describe_fire(fire, end), name, settings, plot)
    if plot is not None:
        _save(plot_fires(made, end, "Fires" if name is None else next(iter(made))), plot)


def _show(
    catalogue: Any,
    make: Callable[[dict[str, Any]], Any],
    describe: Callable[[Any], None],
    name: str | None,
    settings: Sequence[str],
    plot: str | None,
) -> dict[str, Any]:
    """Print the list, or one entry. Returns what could be made, by its label."""
    from fire1d.errors import InputError
    from fire1d.io.output import check_outputs
    from fire1d.io.plots.style import check_plot_path

    if plot is not None:
        check_plot_path(plot)
        check_outputs([plot])
    if name is None:
        if settings:
            raise InputError("--set", f"needs the name of a {catalogue.what}; give one")
        return _list(catalogue, make)
    factory, arguments = catalogue.find(name), _arguments(settings)
    if _needs_arguments(factory) and not arguments and plot is None:
        _describe_factory(name, factory, factory, arguments)
        click.echo("\nGive its arguments with --set KEY=VALUE to see its values.")
        return {}
    entry = make({"name": name, **arguments})
    given = ", ".join(f"{key} = {value}" for key, value in arguments.items())
    label = f"{name} ({given})" if given else name
    _describe_factory(name, factory, entry, arguments)
    describe(entry)
    return {label: entry}


def _arguments(settings: Sequence[str]) -> dict[str, Any]:
    from fire1d.errors import InputError, shown

    arguments: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or key in ("", "name"):
            raise InputError("--set", f"got {shown(setting)}; give an argument and its value, as KEY=VALUE")
        if key in arguments:
            raise InputError("--set", f"got {key} twice; give it once")
        arguments[key] = _value(text)
    return arguments


def _value(text: str) -> Any:
    """The value as a case file would read it, except that text needs no quotes, and .5 no zero."""
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {text}")["value"]
    with suppress(ValueError):
        return float(text)
    return text


def _parameters(factory: Callable[..., Any]) -> list[inspect.Parameter]:
    parameters = inspect.signature(factory).parameters.values()
    return [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]


def _needs_arguments(factory: Callable[..., Any]) -> bool:
    return any(parameter.default is parameter.empty for parameter in _parameters(factory))


def _explanation(factory: Callable[..., Any]) -> str:
    return inspect.cleandoc(factory.__doc__ or "").replace("`", "")


def _list(catalogue: Any, make: Callable[[dict[str, Any]], Any]) -> dict[str, Any]:
    made, rows = {}, []
    for name in catalogue.names():
        try:
            factory = catalogue.find(name)
            if not _needs_arguments(factory):
                made[name] = make({"name": name})
            rows.append((name, _explanation(factory).partition("\n")[0]))
        except Exception as error:  # One broken package must not hide the others.
            rows.append((name, f"Unusable: {error}"))
    _echo_rows(rows)
    click.echo(f"\nRun `fire1d {catalogue.what}s NAME` for its source, valid range, arguments and values.")
    return made


def _echo_rows(rows: Sequence[tuple[str, str]], indent: str = "") -> None:
    width = max(len(key) for key, _ in rows)
    for key, text in rows:
        click.echo(f"{indent}{key:<{width}}  {text}".rstrip())


def _describe_factory(name: str, factory: Callable[..., Any], entry: Any, arguments: dict[str, Any]) -> None:
    click.echo(f"{name}: {_explanation(factory)}".removesuffix(": ") + "\n")
    _echo_rows([("Source:", getattr(entry, "source", "") or "not stated"), ("Valid range:", _valid_range(entry))])
    if parameters := _parameters(factory):
        click.echo("Arguments:")
        _echo_rows([(each.name, _setting(each, arguments)) for each in parameters], "  ")


def _valid_range(entry: Any) -> str:
    if span := getattr(entry, "valid_range", None):
        return "{:g} to {:g} °C".format(*span)
    if math.isfinite(end := getattr(entry, "valid_until", math.inf)):
        return f"0 to {end / 60:g} min; it then holds its last value"
    return "any duration" if hasattr(entry, "valid_until") else "not stated"


def _setting(parameter: inspect.Parameter, arguments: dict[str, Any]) -> str:
    if parameter.name in arguments:
        return str(arguments[parameter.name])
    if parameter.default is parameter.empty:
        return "(required)"
    return "(not given)" if parameter.default is None else f"{parameter.default} (default)"


def _echo_table(columns: Sequence[tuple[str, str, Sequence[float]]], digits: str) -> None:
    """Columns of numbers, each under its name and its unit."""
    cells = [[name, unit, *(f"{float(f'{value:{digits}}'):g}" for value in values)] for name, unit, values in columns]
    widths = [max(map(len, column)) for column in cells]
    click.echo()
    for row in zip(*cells, strict=True):
        click.echo("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))


def _describe_material(material: Any) -> None:
    from fire1d.io.plots.library import PROPERTIES, laws_of, span_of

    if material.irreversible:
        click.echo("It does not recover on cooling.")
    if material.moisture:
        click.echo(f"It holds {material.moisture:g} kg of water per kg, which the table leaves out.")
    for part in (*material.reactions, material.char):
        if part is not None:
            click.echo(repr(part))
    low, high = span_of(material)
    temperatures = [low, *(each for each in _TEMPERATURES if low < each < high), high]
    columns = [("temperature", "°C", temperatures)]
    for name, unit in PROPERTIES.items():
        for form, law in laws_of(material, name).items():
            heading = {"on heating": name, "char": f"char.{name}"}.get(form, f"cooling_{name}")
            columns.append((heading, unit, law(temperatures)))
    _echo_table(columns, ".4g")


def _describe_fire(fire: Any, duration: float) -> None:
    if hasattr(fire, "peak_time"):
        click.echo(f"It peaks at {fire.peak_temperature:.0f} °C after {fire.peak_time / 60:.1f} min.")
    minutes = [*(each for each in _MINUTES if each < duration / 60), duration / 60]
    _echo_table([("time", "min", minutes), ("temperature", "°C", fire([60 * each for each in minutes]))], ".1f")


def _save(figure: Any, path: str) -> None:
    from fire1d.io.plots.style import save_figure

    save_figure(figure, path)
    click.echo(f"\nWrote {path}")
