"""What a solve is asked for, checked."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, RangeWarning, shown, warn, within
from fire1d.fires.curve import FireCurve
from fire1d.frames import array_values
from fire1d.laws.fields import DURATION, TOLERANCE, one_of, whole
from fire1d.laws.piecewise import Array
from fire1d.model.places import At, Outline, Place
from fire1d.model.stack import Model
from fire1d.schemes.element import Element, Scheme
from fire1d.schemes.finite_difference import FiniteDifference
from fire1d.schemes.finite_element import FiniteElement
from fire1d.schemes.integrators import ESDIRK4, TRBDF2, ImplicitEuler, Integrator
from fire1d.solver.exposure import is_other_fire, standard_fire_layers, warn_of_other_fire
from fire1d.units import quantity

SCHEMES: dict[str, type[Scheme]] = {"fe": FiniteElement, "fd": FiniteDifference}
INTEGRATORS: dict[str, Any] = {"esdirk4": ESDIRK4, "trbdf2": TRBDF2, "implicit_euler": ImplicitEuler}

_DEFAULT_SCHEME, DEFAULT_INTEGRATOR = FiniteElement(), ESDIRK4()

AT_THE_END = 1 - 1e-9
"""A time that is this part of the duration is the end, but for rounding."""


class Discretisation(NamedTuple):
    """The mesh and the steps that one solve came to."""

    element: Element
    fractions: list[Array]
    """For each layer, the fractions of its thickness at which elements end."""
    ends: Array
    """s. Of the steps."""
    local_tolerance: float


class Request(NamedTuple):
    """The arguments of a solve."""

    model: Model
    duration: float
    times: Array
    outline: Outline
    places: tuple[Place, ...]
    """Where temperatures are followed, and the tolerance holds."""
    tolerance: float
    scheme: Scheme
    integrator: Integrator
    limits: tuple[tuple[Place, float], ...] = ()
    incidental: tuple[Place, ...] = ()
    """Those of the places that are only followed, in case they are asked for."""
    standing: bool = False
    """The limits are not timed. They only make the steps follow every row of a log wherever a place is near one."""
    frozen: Discretisation | None = None
    """What to solve on, once and with no check."""

    def watching(self, *places: Place) -> Request:
        """The same, with the tolerance holding at more places."""
        sites = list(map(self.outline.site, places))
        incidental = tuple(place for place in self.incidental if place not in sites)
        return self._replace(places=tuple(dict.fromkeys([*self.places, *sites])), incidental=incidental)


def output_times(duration: float, interval: float | None = None) -> Array:
    """From 0 to the duration. By default every minute, or oftener where that would give fewer than ten."""
    if interval is None:
        shorter = 10.0 ** math.floor(math.log10(duration / 10))
        interval = next((step for step in (60.0, 30.0, 10.0, 5.0) if duration >= 10 * step), shorter)
        interval *= 60 ** (duration / interval > 100_000) * 24 ** (duration / interval > 6_000_000)
    limits.check_limit("interval", duration / interval, limits.OUTPUT_TIMES, "output times", "lengthen the interval")
    return np.append(np.round(np.arange(max(math.ceil(duration / interval - 1e-9), 1)) * interval, 12), duration)


def _times(times: Any, duration: float) -> Array:
    if times is None:
        return output_times(duration)
    if type(times) is not np.ndarray or times.dtype.kind != "f":
        times = array_values(times, "time", "times")
    if isinstance(times, np.ndarray) and times.dtype.kind in "fiu" and times.ndim == 1:
        values = times.astype(float)
    else:
        listed = [times] if isinstance(times, str) or not np.iterable(times) else times
        limits.check_limit("times", getattr(listed, "__len__", int)(), limits.OUTPUT_TIMES, "times", "ask for fewer")
        values = np.array([quantity(time, "time", "times") for time in listed])
    limits.check_limit("times", values.size, limits.OUTPUT_TIMES, "output times", "ask for fewer")
    if not values.size:
        raise InputError("times", "is empty; give at least one time, or leave it out")
    if np.count_nonzero(values[1:] >= values[:-1]) < values.size - 1:
        raise InputError("times", f"got {shown(times)}; give finite times in rising order")
    if not (values[0] >= 0 and values[-1] <= duration * (1 + 1e-12)):
        found = values[-1] if values[0] >= 0 else values[0]
        raise InputError("times", f"got {found:g} s; give times from 0 to the duration, {duration:g} s")
    return values


def _method(value: Any, place: str, kind: type, named: Mapping[str, Any]) -> Any:
    with within(place):
        if isinstance(value, str):
            return named[one_of(*named)(value)]()
        if not isinstance(value, kind):
            examples = " or ".join(f"{each.__name__}()" for each in named.values())
            raise InputError("", f"got {shown(value)}; give {examples}, or one of your own")
    return value


def make_request(
    model: Model,
    duration: float | str,
    times: Any = None,
    probes: Mapping[str, At] | None = None,
    tolerance: float = 0.1,
    scheme: Scheme | str | None = None,
    integrator: Integrator | str | None = None,
) -> Request:
    """Check the arguments that `solve` and its relatives share."""
    if not isinstance(model, Model):
        raise InputError("model", f"got {shown(model)}; give a fire1d.Model")
    span = DURATION.number(duration, "duration")
    outline = Outline.of(model, probes)
    request = Request(
        model,
        span,
        _times(times, span),
        outline,
        tuple(outline.watched()),
        TOLERANCE.number(tolerance, "tolerance"),
        _DEFAULT_SCHEME if scheme is None else _method(scheme, "scheme", Scheme, SCHEMES),
        DEFAULT_INTEGRATOR if integrator is None else _method(integrator, "integrator", Integrator, INTEGRATORS),
    )
    if model.events:
        request = request._replace(places=tuple(dict.fromkeys([*request.places, *outline.event_places(model)])))
    values = request.times.size * len(request.places)
    limits.check_limit("times", values, limits.OUTPUT_VALUES // 8, "output values", "ask for fewer times or probes")
    if request.integrator.step is not None:
        limits.check_limit(
            "integrator.step", span / request.integrator.step, limits.FIXED_STEPS, "steps", "lengthen it"
        )
    return request


def worker_count(workers: int | None) -> int:
    """The number of threads: by default, one for each core that this process may use."""
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with within("workers"):
        return whole(1, 1024)(workers)


def warn_of_exposure(request: Request, others: Iterable[Model] = ()) -> None:
    """Warn of a duration that was probably meant in minutes, or outlasts the fire's source; and of the wrong fire.

    `others` are models like the request's, in which the fire may differ.
    """
    layers = standard_fire_layers(request.model)
    if layers and any(is_other_fire(each, request.duration) for each in itertools.chain([request.model], others)):
        warn_of_other_fire(layers)
    for side in ("front", "rear"):
        fire = getattr(getattr(request.model, side), "temperature", None)
        if not isinstance(fire, FireCurve):
            continue
        if request.duration <= 120 and request.duration % 15 == 0:
            hint = f'a bare number is in seconds, so for minutes write "{request.duration:g} min"'
            warn(f"duration: {request.duration:g} s is very short for {fire!r}; {hint}")
            return
        if request.duration > fire.valid_until:
            warn(f"{side}.temperature: {fire!r} is defined only up to {fire.valid_until / 60:g} min", RangeWarning)
