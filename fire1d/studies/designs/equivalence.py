"""The time of standard fire that heats a member as much as its own fire does."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import attrs
import numpy as np

from fire1d import fires
from fire1d.display import Displayed
from fire1d.errors import InputError, warn
from fire1d.model.boundaries import RADIATION_KEYS, Boundary, Flux, Radiative
from fire1d.model.heated import heated_faces
from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.solver.heating import outlook
from fire1d.solver.request import Request, make_request
from fire1d.solver.solve import solve, solve_request
from fire1d.studies.designs.sizing import refuse_stops

_STANDARD_H = 25.0
"""W/m²K. EN 1991-1-2 gives this for the standard fire, and 35 for a natural one."""

_FIRST, _LONGEST = 1800.0, 86_400.0
"""s of standard fire. Each try is twice as long as the last."""


@dataclass(frozen=True)
class EquivalentTime(Displayed):
    """What `equivalent_time` found. Printed, it says so in a sentence."""

    time: float
    """In s; infinite if a day of the standard fire does not get there."""
    error: float
    """What the tolerances of the two solves make of it, in s. It is large where the temperature is on a plateau."""
    at: At
    peak: float
    """In °C, under the model's own fire."""
    peak_time: float

    def __str__(self) -> str:
        own = f"{self.at} peaks at {self.peak:.1f} °C, at {self.peak_time / 60:.1f} min"
        if self.time == math.inf:
            return f"No equivalent time: {own}, and a day of the standard fire does not heat it so far."
        doubt = f" ± {self.error / 60:.1f}" * (self.error >= 6)
        return f"Equivalent time {self.time / 60:.1f}{doubt} min: {own}, as it is after that much standard fire."


def equivalent_time(model: Model, duration: float | str, *, at: At | None = None) -> EquivalentTime:
    """How long ISO 834 takes to bring a place to the peak that it reaches under the model's own fire.

    A fire that cools is followed past `duration` (s) until the peak has passed; any other ends there. The standard
    fire replaces that at each heated face, with h = 25 W/m²K at a radiative one. `at` is by default the last lumped
    layer, or else the rear.
    """
    request = make_request(model, duration)
    place, span = request.outline.protected() if at is None else at, request.duration
    request.outline.find(place)
    refuse_stops(model, "an equivalent time")
    faces = {side: _standard(getattr(model, side), side) for side in heated_faces(model, span)}
    standard = attrs.evolve(model, **faces)  # type: ignore[misc]
    for layer in model.layers:
        if getattr(getattr(layer, "falls_off", None), "time", None) is not None:
            warn(f"{layer.name}.falls_off.time is the same under both fires; give a temperature, which follows each")
    peak = solve(model, span, times=[span], until_peak=bool(outlook(model, span).cools)).peak(place)
    time, error = _time_to(make_request(standard, _FIRST, [_FIRST]), place, float(peak))
    return EquivalentTime(time, error, place, float(peak), peak.time)


def _standard(face: Boundary, side: str) -> Any:
    if not hasattr(face, "temperature"):
        found = "takes a given flux" if isinstance(face, Flux) else "is adiabatic"
        raise InputError(side, f"{found}, so no fire can be put in its place; give a radiative face")
    radiative = {"h": _STANDARD_H, **dict.fromkeys(RADIATION_KEYS)} if isinstance(face, Radiative) else {}
    return attrs.evolve(face, temperature=fires.iso834(), **radiative)  # type: ignore[misc]


def _time_to(request: Request, at: At, level: float) -> tuple[float, float]:
    """Not through `solve`, which would warn of temperatures that are only reached after the answer."""
    margin = 2 * request.tolerance
    while True:
        result = solve_request(request)[0]
        early, time, late = (result.time_to(level + shift, at) for shift in (-margin, 0, margin))
        if early is not None and time is not None and late is not None:
            return time, max(late - time, time - early)
        if request.duration >= _LONGEST:
            return math.inf if time is None else time, math.inf
        longer = min(2 * request.duration, _LONGEST)
        request = request._replace(duration=longer, times=np.array([longer]))
