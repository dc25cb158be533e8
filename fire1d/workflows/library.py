"""List, describe and plot the named materials and fires."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from fire1d import fires, materials
from fire1d.errors import InputError, argument
from fire1d.io.output import check_outputs
from fire1d.io.plots.library import plot_fires, plot_material, plot_materials
from fire1d.io.plots.style import check_plot_path, save_figure
from fire1d.io.reports import library as report
from fire1d.laws.catalogue import Catalogue
from fire1d.laws.convert import as_history
from fire1d.laws.fields import TEMPERATURE
from fire1d.model.layers import as_material


class _Shelf(NamedTuple):
    """A catalogue, and how to make, describe and draw what is in it."""

    catalogue: Catalogue
    make: Callable[[dict[str, Any]], Any]
    describe: Callable[[Any], Iterable[str]]
    draw: Callable[[dict[str, Any]], Any]


def show_materials(name: str | None, arguments: dict[str, Any], plot: str | None) -> str:
    """The list of materials, or the description of one."""

    def draw(made: dict[str, Any]) -> Any:
        label = next(iter(made))
        return plot_materials(made) if name is None else plot_material(made[label], label)

    return _show(_Shelf(materials._CATALOGUE, as_material, report.describe_material, draw), name, arguments, plot)


def show_fires(name: str | None, arguments: dict[str, Any], plot: str | None, end: float) -> str:
    """The list of fires, or the description of one up to the time `end` (s)."""
    shelf = _Shelf(
        fires._CATALOGUE,
        lambda request: as_history(fires._CATALOGUE.make(request), TEMPERATURE),
        lambda fire: report.describe_fire(fire, end),
        lambda made: plot_fires(made, end, "Fires" if name is None else next(iter(made))),
    )
    return _show(shelf, name, arguments, plot)


def _show(shelf: _Shelf, name: str | None, arguments: dict[str, Any], plot: str | None) -> str:
    if plot is not None:
        check_plot_path(plot)
        check_outputs([plot])
    if name is None and arguments:
        raise InputError(argument("arguments", option="set"), f"needs the name of a {shelf.catalogue.what}; give one")
    made, lines = _every(shelf) if name is None else _one(shelf, name, arguments, needed=plot is not None)
    if plot is not None:
        save_figure(shelf.draw(made), plot)
        lines.append(f"\nWrote {plot}")
    return "\n".join(lines)


def _one(shelf: _Shelf, name: str, arguments: dict[str, Any], *, needed: bool) -> tuple[dict[str, Any], list[str]]:
    """The entry by its label, and its description. Unless it is `needed`, one that lacks arguments is not made."""
    factory = shelf.catalogue.find(name)
    if report.needs_arguments(factory) and not arguments and not needed:
        hint = "\nGive its arguments with --set KEY=VALUE to see its values."
        return {}, [*report.describe_factory(name, factory, factory, arguments), hint]
    entry = shelf.make({"name": name, **arguments})
    given = ", ".join(f"{key} = {value}" for key, value in arguments.items())
    lines = [*report.describe_factory(name, factory, entry, arguments), *shelf.describe(entry)]
    return {f"{name} ({given})" if given else name: entry}, lines


def _every(shelf: _Shelf) -> tuple[dict[str, Any], list[str]]:
    """The entries that need no arguments, by name, and a line for every entry."""
    made, rows = {}, []
    for name in shelf.catalogue.names():
        try:
            factory = shelf.catalogue.find(name)
            if not report.needs_arguments(factory):
                made[name] = shelf.make({"name": name})
            rows.append((name, report.explanation(factory).partition("\n")[0]))
        except Exception as error:  # One broken package must not hide the others.
            rows.append((name, f"Unusable: {error}"))
    hint = f"\nRun `fire1d {shelf.catalogue.what}s NAME` for its source, valid range, arguments and values."
    return made, [*report.listed(rows), hint]
