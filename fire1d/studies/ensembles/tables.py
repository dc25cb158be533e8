"""An ensemble's answers as columns, as labelled arrays, and as a table for a person."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from fire1d.display import Grid, clock
from fire1d.laws.piecewise import Array
from fire1d.model.paths import find_parameter
from fire1d.model.places import At
from fire1d.solver.heating import said_once
from fire1d.studies.ensembles.variations import Histories
from fire1d.units import own_unit

PERCENTILES = (0, 5, 25, 50, 75, 95, 100)
UNSOLVED = "not solved: the sweep was stopped"

_MOST_ROWS = 24
"""More members than this are shown by their percentiles."""

Limits: TypeAlias = Sequence[tuple[At, float]]
Answers: TypeAlias = Any
"""An `Ensemble`, whose module imports this one."""


def percentiles(values: Array, levels: Any = PERCENTILES) -> Array:
    """Over the members that did not fail. Each is some member's own value, so a time may be infinite."""
    solved = values[~np.isnan(values.reshape(len(values), -1)[:, 0])]
    found: Array = np.percentile(solved, levels, axis=0, method="inverted_cdf")
    return found


def varied(ensemble: Answers) -> list[tuple[str, Any, str]]:
    """Each path with a number or a name for each member, those values, and their unit."""
    found = []
    for path, values in ensemble._variations.values.items():
        unit = own_unit(find_parameter(ensemble._request.model, path).bounds.dimension)
        if isinstance(values, list):
            found.append((path, list(map(str, values)), ""))
        elif not isinstance(values, Histories):
            found.append((path, values, "" if unit == "-" else unit))
    return found


def _headed(ensemble: Answers) -> dict[str, Any]:
    """As a file of members has them."""
    return {f"{path} [{unit}]" if unit else path: values for path, values, unit in varied(ensemble)}


def still_heating(ensemble: Answers, limits: Limits) -> dict[At, int]:
    """How many members are, at each place where any is."""
    places = dict.fromkeys([*ensemble.places, *(at for at, _ in limits)])
    return {at: count for at in places if (count := int(ensemble.still_heating(at).sum()))}


@said_once()
def member_columns(ensemble: Answers, limits: Limits, names: list[str] | None = None) -> dict[str, Any]:
    """A row for each member: its values, peaks, times to limits, error estimate, and why it failed if it did."""
    columns: dict[str, Any] = {"member": np.arange(len(ensemble))}
    columns |= ({} if names is None else {"name": np.array(names, object)}) | _headed(ensemble)
    for place in ensemble.places:
        columns |= {f"{place}_peak_C": ensemble.peak(place), f"{place}_peak_time_s": ensemble.peak_time(place)}
    columns |= {f"{at}_{level:g}C_time_s": ensemble.time_to(level, at) for at, level in limits}
    columns |= {f"{name}_time_s": times for name, times in ensemble.event_times.items()}
    estimates, causes = ensemble.error_estimates, np.full(len(ensemble), None, object)
    causes[np.isnan(estimates)] = UNSOLVED
    for member, cause in ensemble.failures.items():
        causes[member] = cause
    columns |= {"error_estimate_K": estimates, "failure": causes}
    return columns | {f"{at}_still_heating": ensemble.still_heating(at) for at in still_heating(ensemble, limits)}


@said_once()
def arrays(ensemble: Answers, limits: Limits, histories: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """The variables and the coordinates of a dataset."""

    def by_place(question: Any) -> Any:
        return np.stack([question(at) for at in ensemble.places], axis=-1)

    over = ("member", "place")
    variables: dict[str, Any] = {
        "peak": (over, by_place(ensemble.peak), "degC"),
        "peak_time": (over, by_place(ensemble.peak_time), "s"),
        "still_heating": (over, by_place(ensemble.still_heating), ""),
        "error_estimate": ("member", ensemble.error_estimates, "K"),
    }
    coordinates = {"member": ("member", np.arange(len(ensemble)), ""), "place": ("place", ensemble.places, "")}
    coordinates |= {
        path: ("member", values, "degC" if unit == "C" else unit) for path, values, unit in varied(ensemble)
    }
    coordinates["time"] = "time", ensemble.time, "s"
    if histories:
        variables["place_temperature"] = ("member", "time", "place"), by_place(ensemble.temperature), "degC"
    if limits:
        variables["time_to"] = ("member", "limit"), np.transpose([ensemble.time_to(t, at) for at, t in limits]), "s"
        coordinates["limit"] = "limit", [f"{at}={level:g}" for at, level in limits], ""
    if events := ensemble.event_times:
        variables["event_time"] = ("member", "event"), np.transpose(list(events.values())), "s"
        coordinates["event"] = "event", list(events), ""
    return variables, coordinates


@said_once()
def overview(ensemble: Answers, limits: Limits, names: list[str] | None = None) -> Grid:
    """Each member if there are few, and else percentiles."""
    return Grid(_members(ensemble, limits, names) if len(ensemble) <= _MOST_ROWS else _spread(ensemble, limits))


def estimate(ensemble: Answers) -> str:
    """In a line."""
    return f"Largest error estimate {ensemble.error_estimate:.2g} K (tolerance {ensemble._request.tolerance:g} K)"


def _time(time: float, duration: float, heating: bool) -> str:
    never = "not yet" if heating else "never"
    return never if time == np.inf else "failed" if np.isnan(time) else clock(time, duration)


def _to(at: At, level: float) -> str:
    return f"{at} to {round(level, 1):g} °C"


def _members(ensemble: Answers, limits: Limits, names: list[str] | None) -> list[list[str]]:
    request = ensemble._request
    columns = [["member", *(names or map(str, range(len(ensemble))))]]
    for heading, values in _headed(ensemble).items():
        columns.append([heading, *(f"{each:.4g}" if isinstance(each, float) else str(each) for each in values)])
    for at in dict.fromkeys([at for at, _ in limits] or [request.outline.protected()]):
        peaks = zip(ensemble.peak(at), ensemble.still_heating(at).tolist(), strict=True)
        columns.append([f"{at} peak", *("failed" if np.isnan(t) else f"{'>' * more}{t:.1f} °C" for t, more in peaks)])
    for at, level in limits:
        times = zip(ensemble.time_to(level, at), ensemble.still_heating(at).tolist(), strict=True)
        columns.append([_to(at, level), *(_time(time, request.duration, more) for time, more in times)])
    for name, times in ensemble.event_times.items():
        columns.append([name, *(_time(time, request.duration, False) for time in times)])
    return [list(row) for row in zip(*columns, strict=True)]


def _spread(ensemble: Answers, limits: Limits) -> list[list[str]]:
    rows = [["", "least", *(f"{level} %" for level in PERCENTILES[1:-1]), "most"]]
    rows += [[f"{at} peak", *(f"{t:.1f} °C" for t in percentiles(ensemble.peak(at)))] for at in ensemble.places]
    for at, level in limits:
        heating, times = ensemble.still_heating(at).any(), percentiles(ensemble.time_to(level, at))
        rows.append([_to(at, level), *(_time(time, ensemble._request.duration, heating) for time in times)])
    for name, times in ensemble.event_times.items():
        rows.append([name, *(_time(time, ensemble._request.duration, False) for time in percentiles(times))])
    return rows
