"""The picture of a result: histories and profiles, and the layers themselves where they change."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from fire1d.display import clock
from fire1d.errors import within
from fire1d.io.plots.style import new_figure, plain
from fire1d.io.reports.quantities import Quantity, quantity_named
from fire1d.model.boundaries import Dirichlet
from fire1d.model.criteria import read_limit
from fire1d.model.layers import Gap
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.solver.fields import Profile, StateEntry
from fire1d.solver.result import Result
from fire1d.solver.trace import Trace
from fire1d.solver.views import state_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 10
_MOST_COLUMNS = 3
_SHADES = ("0.95", "0.89")


def plot_result(
    result: Result,
    model: Model | None = None,
    *,
    title: str = "",
    limits: Iterable[tuple[At, float]] = (),
    quantities: Iterable[str] = (),
) -> Figure:
    """A Matplotlib figure of a result. With the `model` it shows the fire too; `limits` are (place, °C) to mark.

    The `quantities`, as in a case file or such as "isotherm 500", get panels. So do timber's char depth, and
    each of a material's own states.
    """
    return result_figure(result, model, title, limits, quantities, _MOST_COLUMNS)


def result_figure(
    result: Result,
    model: Model | None,
    title: str,
    limits: Iterable[tuple[At, float]],
    quantities: Iterable[str],
    columns: int,
) -> Figure:
    """With at most so many panels side by side."""
    outline = result._stored.outline
    deep = sum(outline.thicknesses) > 0
    reacting = model is None or any(not isinstance(layer, Gap) and layer.material.reactions for layer in model.layers)
    changes = deep and (bool(result.fall_times) or (reacting and bool(result._unchecked_fields().conversion.any())))
    more: dict[tuple[str, str], dict[str, Quantity]] = {}
    with within("quantities"):
        for each in map(quantity_named, [*["char_depth"] * bool(result._timber()), *quantities]):
            if each.name != "thickness" or not changes:  # The panel of the layers shows their thickness.
                more.setdefault((each.title, each.label), {})[each.name] = each
    states = result._state_entries()
    panels = 1 + deep + changes + len(more) + len(states)
    rows = -(-panels // columns)
    figure, axes = new_figure(rows, -(-panels // rows), title)
    for own, alike in zip(axes[1 + deep + changes :], more.values(), strict=False):
        _quantities(own, result, list(alike.values()))
    for own, entry in zip(axes[panels - len(states) :], states, strict=False):
        _state(own, result, entry)
    for spare in axes[panels:]:
        spare.set_visible(False)
    figure.set_figheight(figure.get_figheight() + 0.7 * rows)
    _histories(axes[0], result, model, limits)
    if deep:
        _profiles(axes[1], result, outline)
    if changes:
        _layers_in_time(axes[2], result, outline)
    return figure


def _time_axis(axes: Any, duration: float) -> float:
    """Label the axis, and return the seconds in its unit."""
    unit, name = (60.0, "min") if duration >= 300 else (1.0, "s")
    axes.set(xlabel=f"Time ({name})", xlim=(0, duration / unit))
    return unit


def _legend(axes: Any, columns: int) -> None:
    """Below the axes, where it hides no curve."""
    axes.legend(fontsize="small", ncols=columns, loc="upper center", bbox_to_anchor=(0.5, -0.16), frameon=False)


def _quantities(axes: Any, result: Result, alike: list[Quantity]) -> None:
    time, first = result.time / _time_axis(axes, result.duration), alike[0]
    histories = {name: values for each in alike for name, values in each.of(result).items()}
    for name, values in histories.items():
        label = name.replace("_", " ").replace("C", " °C") if first.has_depth else name
        steps = "steps-pre" if name.endswith("char_rate") else "default"
        axes.plot(time, values, linewidth=1.8, label=plain(label), drawstyle=steps)
    axes.set(ylabel=first.label, title=first.title)
    if first.has_depth:
        axes.set_ylim(bottom=0)
    if len(histories) > 1 or first.title == "Depths":
        _legend(axes, 3)


def _state(axes: Any, result: Result, entry: StateEntry) -> None:
    """At the result's places that have it, and as the mean of each solid that has."""
    time, outline = result.time / _time_axis(axes, result.duration), result._stored.outline
    for column, values in state_columns(result).items():
        name, _, place = column.partition("@")
        if name == entry.name:
            axes.plot(time, values, linewidth=1.8, label=plain(place))
    for name in (outline.names[layer] for layer in entry.layers if outline.kinds[layer] == "solid"):
        axes.plot(time, result.state(entry.name, name), "--", linewidth=1.1, label=plain(f"{name}.mean"))
    axes.set(ylabel=plain(f"{entry.name} ({entry.unit})" if entry.unit else entry.name), title=plain(entry.name))
    _legend(axes, 3)


def _histories(axes: Any, result: Result, model: Model | None, limits: Iterable[tuple[At, float]]) -> None:
    unit, outline = _time_axis(axes, result.duration), result._stored.outline
    for side, dashes in (("front", "--"), ("rear", ":")):
        boundary = getattr(model, side, None)
        gas = None if isinstance(boundary, Dirichlet) else getattr(boundary, "temperature", None)
        if gas is not None and not (isinstance(gas, float) and gas <= 50):
            time = np.linspace(0, result.duration, 3001)
            axes.plot(time / unit, gas(time), dashes, color="0.35", linewidth=1, label=f"gas at the {side}")
    names: dict[int, list[str]] = {}
    between = [f"{name}.rear" for name, kind in zip(outline.names, outline.kinds, strict=True) if kind != "lumped"]
    for name in [*result.places, *between]:
        column = result._watching(outline.find(name))[1]
        if name in result.places or column not in names:
            names.setdefault(column, []).append(name)
    for column, shared in list(names.items())[:_MOST_LINES]:
        # The solver's own steps show what happens between the output times.
        trace = result._held().get(column) or Trace.of_watch(result._stored.steps, column)
        time, temperature = trace.points()
        style = {"linewidth": 1.8} if shared[0] in result.places else {"linewidth": 1.1, "zorder": 1.9}
        axes.plot(time / unit, temperature, label=plain(" = ".join(shared[::-1])), **style)
    for at, given in limits:
        level = read_limit(given, result._start(at), "limits")
        reached = result.time_to(level, at)
        label = f"{at}: {round(level, 1):g} °C " + (
            "not reached" if reached is None else f"at {clock(reached, result.duration)}"
        )
        axes.axhline(level, color="firebrick", linewidth=0.7, linestyle="-.")
        axes.plot([] if reached is None else reached / unit, [] if reached is None else level, "o", color="firebrick")
        axes.lines[-1].set_label(plain(label))
    happened = {name: time for name, time in result.event_times.items() if time is not None}
    for (name, moment), dashes in zip(happened.items(), itertools.cycle([":", "--", "-."])):
        label = plain(f"{name} at {clock(moment, result.duration)}")
        axes.axvline(moment / unit, color="darkgreen", linewidth=1, linestyle=dashes, label=label, clip_on=False)
    axes.set(ylabel="Temperature (°C)", title=f"Histories (error estimate {result.error_estimate:.2g} K)")
    _legend(axes, 2)


def _profile_times(result: Result) -> list[float]:
    """About six output times, round ones where there are any."""
    from matplotlib.ticker import MaxNLocator

    unit = 60.0 if result.duration >= 300 else 1.0
    ticks = unit * np.array(MaxNLocator(6, steps=[1, 1.5, 2, 3, 5, 10]).tick_values(0, result.duration / unit))
    wanted = [ticks[1] / 3, *ticks[1:], result.duration]
    nearest = {float(result.time[np.abs(result.time - time).argmin()]) for time in wanted}
    return sorted(nearest - {0.0} or nearest)


def _profile(result: Result, time: float) -> Profile:
    """The mesh that holds the temperatures is fine enough for a picture."""
    if result.time.size > 2000:
        return result.profile(time)
    return result._unchecked_fields()._profile(int(np.abs(result.time - time).argmin()))


def _profiles(axes: Any, result: Result, outline: Outline) -> None:
    from matplotlib import colormaps

    times = _profile_times(result)
    for time, shade in zip(times, np.linspace(0.05, 0.8, len(times)), strict=True):
        depth, temperature = _profile(result, time)
        label = clock(time, result.duration).replace(".0 ", " ")
        axes.plot(depth * 1e3, temperature, color=colormaps["plasma"](shade), linewidth=1.6, label=label)
    faces = np.cumsum([0.0, *outline.thicknesses]) * 1e3
    labels: dict[float, list[str]] = {}
    for index, name in enumerate(outline.names):
        start, end = faces[index : index + 2]
        if end > start:
            axes.axvspan(start, end, color=_SHADES[index % 2], zorder=0, linewidth=0)
        else:
            axes.axvline(start, color="0.3", linewidth=2 if outline.kinds[index] == "lumped" else 0.8, clip_on=False)
        # Names that would overlap share a label.
        middle = (start + end) / 2
        near = next((x for x in labels if abs(x - middle) < 0.1 * faces[-1]), middle)
        labels.setdefault(near, []).append(name if len(name) <= 18 else name[:16] + "...")
    top = axes.secondary_xaxis("top")
    top.set_xticks(list(labels), ["\n".join(map(plain, names[:3])) for names in labels.values()], fontsize="small")
    top.tick_params(length=0)
    swells = (
        " before swelling" if result.time.size <= 2000 and result._unchecked_fields().position.min() < -1e-9 else ""
    )
    axes.set(xlabel=f"Depth{swells} (mm)", ylabel="Temperature (°C)", xlim=(0, faces[-1]), title="Profiles")
    _legend(axes, 4)


def _layers_in_time(axes: Any, result: Result, outline: Outline) -> None:
    """Each solid layer as a band that swells, shrinks or goes, shaded by its conversion."""
    fields, time = result._unchecked_fields(), result.time / _time_axis(axes, result.duration)
    height = (fields.position[:, -1:] - fields.position) * 1e3
    charred = fields.conversion.copy()
    for index, level in result._timber().items():
        charred[:, fields.layer == index] = fields.highest[:, fields.layer == index] >= level
    for index, name in enumerate(outline.names):
        own = fields.layer == index
        if outline.kinds[index] == "solid":
            grid = np.broadcast_to(time[:, None], height[:, own].shape)
            shading = {"cmap": "copper_r", "vmin": 0, "vmax": 1, "shading": "gouraud", "rasterized": True}
            mesh = axes.pcolormesh(grid, height[:, own], charred[:, own], **shading)
            outer = np.where(fields.present[:, own][:, 0], height[:, own][:, 0], np.nan)
            axes.plot(time, outer, linewidth=1.8, label=plain(f"{name}.front"))
    if charred.any():
        axes.figure.colorbar(mesh, ax=axes, label="Conversion")
    axes.set(ylabel="Distance from the rear face (mm)", ylim=(0, 1.05 * height.max()), title="Layers")
    _legend(axes, 3)
