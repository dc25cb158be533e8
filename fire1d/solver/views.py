"""A result as a table for a person, and as a dataset."""

from __future__ import annotations

import contextlib
from typing import Any, TypeAlias

import numpy as np

from fire1d.display import Grid, clock
from fire1d.errors import InputError
from fire1d.frames import dataset
from fire1d.laws.piecewise import Array
from fire1d.solver.grid import on_grid, state_on_grid
from fire1d.solver.heating import said_once

_WIDTH = 10
"""Of a column, at least, so that the summaries of several cases line up."""

Answer: TypeAlias = Any
"""A `Result`, whose module imports this one."""


@said_once()
def peak_grid(result: Answer) -> Grid:
    """Each place's peak, and when it comes."""
    rows = [["place", "peak".rjust(_WIDTH), "at".rjust(_WIDTH), ""]]
    for at in result.places:
        peak = result.peak(at)
        rows.append([at, f"{peak:.1f} °C", clock(peak.time, result.duration), "still heating" * result._is_heating(at)])
    return Grid(rows)


def happenings(result: Answer) -> list[str]:
    """A line for each layer that has gone, and for each event."""
    lines = [
        f"{name} {'has burnt away' if name in result._burnt_away() else 'falls off'} at {clock(time, result.duration)}"
        for name, time in result.fall_times.items()
    ]
    for name, time in result.event_times.items():
        lines.append(f"{name} does not happen" if time is None else f"{name} happens at {time:.5g} s")
    return lines


def state_columns(result: Answer) -> dict[str, Array]:
    """Each state at each of the result's places that has it, as "state@place"."""
    columns = {}
    for entry in result._state_entries():
        for place in result.places:
            with contextlib.suppress(InputError):
                columns[f"{entry.name}@{place}"] = result.state(entry.name, place)
    return columns


def estimate(result: Answer) -> str:
    """In a line."""
    return f"Error estimate {result.error_estimate:.2g} K (tolerance {result.tolerance:g} K)"


def as_dataset(result: Answer) -> Any:
    """See `Result.to_xarray`."""
    outline, histories = result._stored.outline, np.transpose([result.temperature(at) for at in result.places])
    variables: dict[str, tuple[tuple[str, ...], Array, str]]
    variables = {"place_temperature": (("time", "place"), histories, "degC")}
    coordinates = {"time": ("time", result.time, "s"), "place": ("place", result.places, "")}
    if "solid" in outline.kinds:
        fields = result._fields(lambda ladder: ladder.profile(*range(result.time.size)))
        depths, field = on_grid(fields, [probe.depth for probe in outline.probes.values()], result.tolerance)
        variables["temperature"], coordinates["depth"] = (("time", "depth"), field, "degC"), ("depth", depths, "m")
        for entry in fields._states:
            variables[entry.name] = ("time", "depth"), state_on_grid(fields, entry, depths), entry.unit
    for entry in result._state_entries():
        missing, columns = np.full(result.time.size, np.nan), state_columns(result)
        at_places = [columns.get(f"{entry.name}@{place}", missing) for place in result.places]
        variables[f"place_{entry.name}"] = ("time", "place"), np.transpose(at_places), entry.unit
    if result.event_times:
        times = [np.inf if time is None else time for time in result.event_times.values()]
        variables["event_time"], coordinates["event"] = (
            (("event",), np.array(times), "s"),
            ("event", list(result.event_times), ""),
        )
    return dataset(variables, coordinates, tolerance_K=result.tolerance, error_estimate_K=result.error_estimate)
