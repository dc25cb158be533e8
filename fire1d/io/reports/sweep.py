"""A sweep as a table of members, as JSON, and as a short summary."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fire1d.io.output import write_csv
from fire1d.io.reports.result import clock, decimals
from fire1d.laws.piecewise import Array
from fire1d.model.paths import find_parameter
from fire1d.model.places import At
from fire1d.studies.ensembles.batches import Batches
from fire1d.studies.ensembles.ensemble import Ensemble
from fire1d.units import own_unit

PERCENTILES = (0, 5, 25, 50, 75, 95, 100)
UNSOLVED = "not solved: the sweep was stopped"

_MOST_ROWS = 24
_MOST_FAILURES = 100
_SOURCES = {
    "grid": "on a grid",
    "file": "from a file",
    "lhs": "by Latin hypercube",
    "sobol": "by Sobol points",
    "random": "at random",
}
_EVEN = "The interval is that of random draws. These are more evenly spread, so it is usually wider than it need be."
_MEANINGS = {
    "grid": "A grid is no random sample, so a share of its members is no probability, and has no interval.",
    "file": "The share is a probability, and the interval holds, only if the rows are independent random draws.",
    "lhs": _EVEN,
    "sobol": _EVEN,
    "random": "The interval covers the error of sampling, not that of the model or of the distributions.",
}


class Sweep(NamedTuple):
    """What a sweep was asked for."""

    title: str
    batches: Batches
    source: str
    """ "grid", "file", or the method of sampling."""
    seed: int | None
    names: list[str] | None
    limits: Sequence[tuple[At, float]]
    deadlines: Sequence[float]
    """The times, in s, by which the probabilities are wanted."""
    confidence: float

    def heading(self, path: str) -> str:
        """A path with its unit, as a file of members has it."""
        unit = own_unit(find_parameter(self.batches.request.model, path).bounds.dimension)
        return path if unit == "-" or isinstance(self.batches.variations.values[path], list) else f"{path} [{unit}]"


def write_members_csv(sweep: Sweep, ensemble: Ensemble, path: str | os.PathLike[str]) -> None:
    """One row for each member: its values, peaks, times to limits, error estimate, and why it failed if it did."""
    columns: list[tuple[str, Any, str]] = [("member", np.arange(len(ensemble)), "%d")]
    if sweep.names is not None:
        columns.append(("name", np.array(sweep.names, object), "%s"))
    columns += [(sweep.heading(key), values, "%r") for key, values in sweep.batches.variations.values.items()]
    for place in ensemble.places:
        columns.append((f"{place}_peak_C", ensemble.peak(place), f"%.{decimals(sweep.batches.request.tolerance)}f"))
        columns.append((f"{place}_peak_time_s", ensemble.peak_time(place), "%.7g"))
    columns += [(f"{at}_{level:g}C_time_s", ensemble.time_to(level, at), "%.7g") for at, level in sweep.limits]
    estimates, causes = ensemble.error_estimates, np.full(len(ensemble), None, object)
    causes[np.isnan(estimates)] = UNSOLVED
    for member, cause in ensemble.failures.items():
        causes[member] = cause
    columns += [("error_estimate_K", estimates, "%.3g"), ("failure", causes, "%s")]
    write_csv(path, *zip(*columns, strict=True))


def percentiles(values: Array, levels: Any = PERCENTILES) -> Array:
    """Over the members that did not fail. Each is some member's own value, so a time may be infinite."""
    solved = values[~np.isnan(values.reshape(len(values), -1)[:, 0])]
    found: Array = np.percentile(solved, levels, axis=0, method="inverted_cdf")
    return found


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in percentiles(values).tolist()]


def summary(sweep: Sweep, ensemble: Ensemble) -> dict[str, Any]:
    """The facts that `fire1d sweep` reports, as plain data. Keys end in their unit."""
    request, failures = sweep.batches.request, list(ensemble.failures.items())
    return {
        "version": 1,
        "title": sweep.title,
        "duration_s": request.duration,
        "tolerance_K": request.tolerance,
        "error_estimate_K": float(ensemble.error_estimate),
        "members": len(ensemble),
        "source": sweep.source,
        "seed": sweep.seed,
        "paths": list(sweep.batches.variations.values),
        "percentiles": list(PERCENTILES),
        "peaks_C": {place: _listed(ensemble.peak(place)) for place in ensemble.places},
        "limits": [
            {
                "at": at,
                "temperature_C": level,
                "time_s": _listed(ensemble.time_to(level, at)),
                "probabilities": [_probability(sweep, ensemble, at, level, by) for by in sweep.deadlines],
            }
            for at, level in sweep.limits
        ],
        "failed": len(failures),
        "failures": [{"member": member, "cause": cause} for member, cause in failures[:_MOST_FAILURES]],
    }


def _probability(sweep: Sweep, ensemble: Ensemble, at: At, level: float, by: float) -> dict[str, Any]:
    found = dataclasses.asdict(ensemble.probability(level, at, by=by, confidence=sweep.confidence))
    return {"by_s": by, **found, **dict.fromkeys(("low", "high", "confidence") if sweep.source == "grid" else ())}


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]


def _time(time: float | None, duration: float) -> str:
    return "never" if time is None or time == np.inf else "failed" if np.isnan(time) else clock(time, duration)


def _member_rows(sweep: Sweep, ensemble: Ensemble) -> list[list[str]]:
    request = sweep.batches.request
    columns = [["member", *(sweep.names or map(str, range(len(ensemble))))]]
    for path, values in sweep.batches.variations.values.items():
        columns.append([sweep.heading(path), *(each if isinstance(each, str) else f"{each:.4g}" for each in values)])
    for at in dict.fromkeys([at for at, _ in sweep.limits] or [request.outline.protected()]):
        columns.append([f"{at} peak", *("failed" if np.isnan(t) else f"{t:.1f} °C" for t in ensemble.peak(at))])
    for at, level in sweep.limits:
        columns.append([f"{at} to {level:g} °C", *(_time(t, request.duration) for t in ensemble.time_to(level, at))])
    return [list(row) for row in zip(*columns, strict=True)]


def _percentile_rows(facts: dict[str, Any]) -> list[list[str]]:
    rows = [["", "least", *(f"{level} %" for level in PERCENTILES[1:-1]), "most"]]
    rows += [[f"{place} peak", *(f"{t:.1f} °C" for t in peaks)] for place, peaks in facts["peaks_C"].items()]
    for limit in facts["limits"]:
        times = [_time(time, facts["duration_s"]) for time in limit["time_s"]]
        rows.append([f"{limit['at']} to {limit['temperature_C']:g} °C", *times])
    return rows


def percent(share: float, members: int) -> str:
    """With figures enough to tell it from its interval's ends, and from 100 %."""
    least = 3 + (members > 20_000)
    digits = next(count for count in range(least, 18) if share == 1 or float(f"{100 * share:.{count}g}") < 100)
    return f"{np.format_float_positional(100 * share, digits, fractional=False, trim='-')} %"


def _probability_lines(facts: dict[str, Any]) -> list[str]:
    lines = []
    for limit in facts["limits"]:
        for each in limit["probabilities"]:
            event = f"{limit['at']} reaches {limit['temperature_C']:g} °C by {clock(each['by_s'], facts['duration_s'])}"
            value, low, high = (percent(each[key] or 0.0, each["members"]) for key in ("value", "low", "high"))
            line = f"{event} in {each['reached'] + each['failed']:,} of {each['members']:,}: {value}"
            if each["low"] is not None:
                line += f" ({100 * each['confidence']:g} % interval: {low} to {high})"
            lines.append(line)
    if not lines:
        return ["For the probability of reaching a limit, add --limit PLACE=°C."]
    if facts["failed"]:
        exception = ", except at the low end of an interval" * (facts["source"] != "grid")
        lines.append(f"Members that failed ({facts['failed']:,}) count as reaching the limit{exception}.")
    return [*lines, _MEANINGS[facts["source"]]]


def summary_text(sweep: Sweep, ensemble: Ensemble) -> str:
    """The summary for a person: each member if there are few, and else percentiles."""
    facts = summary(sweep, ensemble)
    counted = f"{len(ensemble):,} member{'s' * (len(ensemble) > 1)} {_SOURCES[sweep.source]}"
    counted += "" if sweep.seed is None else f", with seed {sweep.seed}"
    counted += f"; {facts['failed']:,} failed" * bool(facts["failed"])
    rows = _member_rows(sweep, ensemble) if len(ensemble) <= _MOST_ROWS else _percentile_rows(facts)
    estimate = f"Largest error estimate {facts['error_estimate_K']:.2g} K (tolerance {facts['tolerance_K']:g} K)"
    return "\n".join([sweep.title, counted, "", *_aligned(rows), "", *_probability_lines(facts), estimate])
