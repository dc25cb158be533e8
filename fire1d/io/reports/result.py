"""A result as a table, as JSON, and as a short summary."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from typing import Any

from fire1d.display import clock
from fire1d.io.output import write_csv
from fire1d.io.reports.quantities import quantity_columns
from fire1d.model.criteria import Limit, worded
from fire1d.model.places import At
from fire1d.solver.heating import said_once
from fire1d.solver.result import Result
from fire1d.solver.views import state_columns

Limits = Sequence[tuple[At, float]]


def decimals(tolerance: float) -> int:
    """At least three, and enough that rounding stays well within the tolerance."""
    return next(count for count in range(3, 12) if 10.0**-count <= tolerance / 10 * (1 + 1e-9))


def write_result_csv(result: Result, path: str | os.PathLike[str], quantities: Sequence[str] = ()) -> None:
    """One row for each output time: `time_s`, `front_C`, `rear_C`, each lumped layer and probe; states; quantities."""
    own, more = result._columns(), quantity_columns(result, quantities)
    formats = [
        "%.12g",
        *[f"%.{decimals(result.tolerance)}f"] * len(result.places),
    ]
    formats += ["%.7g"] * (len(own) + len(more) - len(formats))
    write_csv(path, [*own, *more], [*own.values(), *more.values()], formats)


def asked_as(level: float) -> dict[str, float]:
    """The rise or the utilisation that a limit stands for, if any."""
    asked = {"rise_K": level.rise, "utilisation": level.utilisation} if isinstance(level, Limit) else {}
    return {key: value for key, value in asked.items() if value is not None}


def limit_facts(at: At, level: float) -> dict[str, Any]:
    """As plain data."""
    return {"at": at, "temperature_C": level, **asked_as(level)}


@said_once()
def summary(result: Result, title: str, limits: Limits = ()) -> dict[str, Any]:
    """The facts that `fire1d run` reports, as plain data. Keys end in their unit."""
    peaks = {place: result.peak(place) for place in result.places}
    energy = {**dataclasses.asdict(result.energy), "imbalance": result.energy.imbalance}
    return {
        "version": 1,
        "title": title,
        "duration_s": result.duration,
        "tolerance_K": result.tolerance,
        "error_estimate_K": result.error_estimate,
        "peaks": {place: {"temperature_C": float(peak), "time_s": peak.time} for place, peak in peaks.items()},
        "limits": [{**limit_facts(at, level), "time_s": result.time_to(level, at)} for at, level in limits],
        "still_heating": [at for at in dict.fromkeys([*peaks, *(at for at, _ in limits)]) if result._is_heating(at)],
        "fall_times_s": dict(result.fall_times),
        "burnt_away": result._burnt_away(),
        "fall_time_errors_s": dict(result.fall_time_errors),
        "event_times_s": dict(result.event_times),
        "energy_J_per_m2": energy,
        "work": dataclasses.asdict(result.work),
    }


def histories(result: Result, quantities: Sequence[str] = ()) -> dict[str, Any]:
    """The table, as plain data."""
    digits = decimals(result.tolerance)
    return {
        "time_s": result.time.tolist(),
        "temperature_C": {place: result.temperature(place).round(digits).tolist() for place in result.places},
        **{column: values.tolist() for column, values in state_columns(result).items()},
        **{column: values.tolist() for column, values in quantity_columns(result, quantities).items()},
    }


def limit_lines(facts: dict[str, Any]) -> list[str]:
    """When each limit of a summary is reached."""
    lines, end = [], clock(facts["duration_s"], facts["duration_s"])
    for limit in facts["limits"]:
        at, level, time = limit["at"], worded(limit["temperature_C"]), limit["time_s"]
        if time is None and at in facts["still_heating"]:
            lines.append(f"{at} has not reached {level} by {end}, but is still heating")
        elif time is None:
            lines.append(f"{at} stays below {level} for the whole {end}")
        else:
            lines.append(f"{at} reaches {level} at {clock(time, facts['duration_s'])}")
    return lines
