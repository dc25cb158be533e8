"""A sweep as a table of members, as JSON, and as a short summary."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from fire1d.errors import argument
from fire1d.io.output import write_csv
from fire1d.io.reports.result import clock, decimals
from fire1d.laws.piecewise import Array
from fire1d.model.paths import find_parameter
from fire1d.model.places import At
from fire1d.solver.heating import said_once
from fire1d.studies.ensembles.ensemble import Ensemble
from fire1d.studies.fits.text import aligned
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


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """What `sweep` found. Printed, it is the summary; `ensemble` has every member's answers."""

    title: str
    ensemble: Ensemble
    _source: str
    """ "grid", "file", or the method of sampling."""
    _seed: int | None
    _names: list[str] | None
    _limits: Sequence[tuple[At, float]]
    _deadlines: Sequence[float]
    """The times, in s, by which the probabilities are wanted."""
    _confidence: float

    @said_once()
    def summary(self) -> dict[str, Any]:
        """The summary as plain data for JSON. Keys end in their unit."""
        return _summary(self, self.ensemble)

    @said_once()
    def __str__(self) -> str:
        return _summary_text(self, self.ensemble)

    def __repr__(self) -> str:
        return f"<Sweep {self.title!r}: {self.ensemble!r}>"

    def _still_heating(self) -> dict[At, int]:
        """How many members are, at each place where any is."""
        places = dict.fromkeys([*self.ensemble.places, *(at for at, _ in self._limits)])
        return {at: count for at in places if (count := int(self.ensemble.still_heating(at).sum()))}

    def _heading(self, path: str) -> str:
        """A path with its unit, as a file of members has it."""
        unit = own_unit(find_parameter(self.ensemble._request.model, path).bounds.dimension)
        return path if unit == "-" or isinstance(self.ensemble._variations.values[path], list) else f"{path} [{unit}]"


@said_once()
def write_members_csv(sweep: Sweep, path: str | os.PathLike[str]) -> None:
    """One row for each member: its values, peaks, times to limits, error estimate, and why it failed if it did."""
    ensemble = sweep.ensemble
    columns: list[tuple[str, Any, str]] = [("member", np.arange(len(ensemble)), "%d")]
    if sweep._names is not None:
        columns.append(("name", np.array(sweep._names, object), "%s"))
    for key, values in ensemble._variations.values.items():
        columns.append((sweep._heading(key), list(map(str, values)) if isinstance(values, list) else values, "%r"))
    for place in ensemble.places:
        columns.append((f"{place}_peak_C", ensemble.peak(place), f"%.{decimals(ensemble._request.tolerance)}f"))
        columns.append((f"{place}_peak_time_s", ensemble.peak_time(place), "%.7g"))
    columns += [(f"{at}_{level:g}C_time_s", ensemble.time_to(level, at), "%.7g") for at, level in sweep._limits]
    estimates, causes = ensemble.error_estimates, np.full(len(ensemble), None, object)
    causes[np.isnan(estimates)] = UNSOLVED
    for member, cause in ensemble.failures.items():
        causes[member] = cause
    columns += [("error_estimate_K", estimates, "%.3g"), ("failure", causes, "%s")]
    columns += [(f"{at}_still_heating", ensemble.still_heating(at), "%d") for at in sweep._still_heating()]
    write_csv(path, *zip(*columns, strict=True))


def percentiles(values: Array, levels: Any = PERCENTILES) -> Array:
    """Over the members that did not fail. Each is some member's own value, so a time may be infinite."""
    solved = values[~np.isnan(values.reshape(len(values), -1)[:, 0])]
    found: Array = np.percentile(solved, levels, axis=0, method="inverted_cdf")
    return found


def _listed(values: Array) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in percentiles(values).tolist()]


def _summary(sweep: Sweep, ensemble: Ensemble) -> dict[str, Any]:
    request, failures = ensemble._request, list(ensemble.failures.items())
    return {
        "version": 1,
        "title": sweep.title,
        "duration_s": request.duration,
        "tolerance_K": request.tolerance,
        "error_estimate_K": float(ensemble.error_estimate),
        "members": len(ensemble),
        "source": sweep._source,
        "seed": sweep._seed,
        "paths": list(ensemble._variations.values),
        "percentiles": list(PERCENTILES),
        "peaks_C": {place: _listed(ensemble.peak(place)) for place in ensemble.places},
        "limits": [
            {
                "at": at,
                "temperature_C": level,
                "time_s": _listed(ensemble.time_to(level, at)),
                "probabilities": [_probability(sweep, ensemble, at, level, by) for by in sweep._deadlines],
            }
            for at, level in sweep._limits
        ],
        "still_heating": sweep._still_heating(),
        "failed": len(failures),
        "failures": [{"member": member, "cause": cause} for member, cause in failures[:_MOST_FAILURES]],
    }


def _probability(sweep: Sweep, ensemble: Ensemble, at: At, level: float, by: float) -> dict[str, Any]:
    found = dataclasses.asdict(ensemble.probability(level, at, by=by, confidence=sweep._confidence))
    return {"by_s": by, **found, **dict.fromkeys(("low", "high", "confidence") if sweep._source == "grid" else ())}


def _time(time: float | None, duration: float, heating: bool) -> str:
    never = "not yet" if heating else "never"
    return never if time is None or time == np.inf else "failed" if np.isnan(time) else clock(time, duration)


def _member_rows(sweep: Sweep, ensemble: Ensemble) -> list[list[str]]:
    request = ensemble._request
    columns = [["member", *(sweep._names or map(str, range(len(ensemble))))]]
    for path, values in ensemble._variations.values.items():
        columns.append(
            [sweep._heading(path), *(f"{each:.4g}" if isinstance(each, float) else str(each) for each in values)]
        )
    for at in dict.fromkeys([at for at, _ in sweep._limits] or [request.outline.protected()]):
        peaks = zip(ensemble.peak(at), ensemble.still_heating(at).tolist(), strict=True)
        columns.append([f"{at} peak", *("failed" if np.isnan(t) else f"{'>' * more}{t:.1f} °C" for t, more in peaks)])
    for at, level in sweep._limits:
        times = zip(ensemble.time_to(level, at), ensemble.still_heating(at).tolist(), strict=True)
        columns.append([f"{at} to {level:g} °C", *(_time(time, request.duration, more) for time, more in times)])
    return [list(row) for row in zip(*columns, strict=True)]


def _percentile_rows(facts: dict[str, Any]) -> list[list[str]]:
    rows = [["", "least", *(f"{level} %" for level in PERCENTILES[1:-1]), "most"]]
    rows += [[f"{place} peak", *(f"{t:.1f} °C" for t in peaks)] for place, peaks in facts["peaks_C"].items()]
    for limit in facts["limits"]:
        times = [_time(time, facts["duration_s"], limit["at"] in facts["still_heating"]) for time in limit["time_s"]]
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
            lines.append(line + f"; {each['still_heating']:,} more may yet reach it" * bool(each["still_heating"]))
    if not lines:
        return [f"For the probability of reaching a limit, add one with {argument('limits', option='limit')}."]
    if facts["failed"]:
        exception = ", except at the low end of an interval" * (facts["source"] != "grid")
        lines.append(f"Members that failed ({facts['failed']:,}) count as reaching the limit{exception}.")
    return [*lines, _MEANINGS[facts["source"]]]


def _summary_text(sweep: Sweep, ensemble: Ensemble) -> str:
    """The summary for a person: each member if there are few, and else percentiles."""
    facts = sweep.summary()
    counted = f"{len(ensemble):,} member{'s' * (len(ensemble) > 1)} {_SOURCES[sweep._source]}"
    counted += "" if sweep._seed is None else f", with seed {sweep._seed}"
    counted += f"; {facts['failed']:,} failed" * bool(facts["failed"])
    rows = _member_rows(sweep, ensemble) if len(ensemble) <= _MOST_ROWS else _percentile_rows(facts)
    estimate = f"Largest error estimate {facts['error_estimate_K']:.2g} K (tolerance {facts['tolerance_K']:g} K)"
    heating = [
        f"At {at}, {n:,} of {len(ensemble):,} are still heating at the end." for at, n in facts["still_heating"].items()
    ]
    return "\n".join([sweep.title, counted, "", *aligned(rows, 1), "", *heating, *_probability_lines(facts), estimate])
