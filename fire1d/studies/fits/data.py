"""A fire test: a model of the specimen, and what its thermocouples read."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import attrs
import numpy as np

from fire1d.errors import InputError, shown, within
from fire1d.laws.fields import DURATION, TEMPERATURE, Bounds, text
from fire1d.laws.piecewise import Array, frozen_array
from fire1d.materials.material import Material
from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.solver.request import Request, make_request
from fire1d.units import bare

_FEWEST_READINGS = 3


@dataclass(frozen=True, eq=False, init=False, repr=False)
class FireTest:
    """One test: the `model` of its specimen and exposure, and the `measured` temperatures, {place: (s, °C)}.

    `probes` gives places other names, such as those of two thermocouples on one section. Readings that are NaN,
    before 0 s or after `duration` are left out. `weight` multiplies the test's squared residuals in a fit; with 0 the
    test is held out, and only predicted.
    """

    model: Model
    measured: Mapping[At, tuple[Array, Array]]
    name: str
    probes: Mapping[str, At]
    weight: float

    def __init__(
        self,
        model: Model,
        measured: Mapping[Any, Any],
        *,
        name: str = "",
        probes: Mapping[str, At] | None = None,
        duration: float | str | None = None,
        weight: float = 1.0,
    ) -> None:
        outline = make_request(model, 1.0, probes=probes).outline
        if not isinstance(measured, Mapping) or not measured:
            raise InputError("measured", f'got {shown(measured)}; give {{"steel": (times, temperatures)}}')
        end = np.inf if duration is None else DURATION.number(duration, "duration")
        readings = {}
        for at, pair in measured.items():
            with within(f"measured.{at}"):
                outline.find(at, "")
                readings[at] = _readings(pair, end)
        with within("name"):
            vars(self).update(model=model, measured=readings, name=text(name), probes=dict(probes or {}))
        vars(self)["weight"] = Bounds("number", 0).number(weight, "weight")

    @property
    def duration(self) -> float:
        """The time of the last reading, in s."""
        return max(float(time[-1]) for time, _ in self.measured.values())

    def __repr__(self) -> str:
        return f"<FireTest {self.name!r}: {', '.join(map(str, self.measured))}, for {self.duration:g} s>"


def _readings(pair: Any, end: float) -> tuple[Array, Array]:
    if isinstance(pair, tuple | list) and len(pair) == 2:
        pair = bare(pair[0], "time"), bare(pair[1], "temperature")
    try:
        time, temperature = np.array(pair, dtype=float)
    except (TypeError, ValueError):
        time = temperature = np.empty(())
    if time.ndim != 1:
        raise InputError("", f"got {shown(pair)}; give a pair of arrays of one length: times in s, temperatures in °C")
    if not np.isfinite(time).all() or (np.diff(time) < 0).any():
        raise InputError("", f"got the times {shown(time)}; give finite times in rising order")
    kept = (time >= 0) & (time <= end) & ~np.isnan(temperature)
    time, temperature = time[kept], temperature[kept]
    if np.unique(time).size < _FEWEST_READINGS:
        raise InputError("", f"has {time.size} readings between 0 s and the end; give at least {_FEWEST_READINGS}")
    for extreme in (temperature.min(), temperature.max()):
        TEMPERATURE.check(float(extreme))
    return frozen_array(time), frozen_array(temperature)


@dataclass(frozen=True, eq=False)
class Channel:
    """One thermocouple's readings beside the model's temperatures, in °C at each `time` (s)."""

    test: str
    at: At
    held_out: bool
    time: Array = field(repr=False)
    measured: Array = field(repr=False)
    computed: Array = field(repr=False)

    @property
    def residuals(self) -> Array:
        """Computed less measured, in K. A negative one is on the unsafe side."""
        return self.computed - self.measured

    @property
    def rms(self) -> float:
        """The root mean square of the residuals, in K."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def worst(self) -> float:
        """The largest residual, with its sign, in K."""
        return float(self.residuals[np.abs(self.residuals).argmax()])

    def _summary(self) -> dict[str, Any]:
        """As plain data. Keys end in their unit."""
        names = {"test": self.test, "at": self.at, "held_out": self.held_out}
        return {**names, "readings": self.time.size, "rms_K": self.rms, "worst_K": self.worst}


class Readout:
    """The solve that a test needs, and where its readings are in the answer."""

    def __init__(self, test: FireTest, name: str, tolerance: float) -> None:
        self.test, self.name = test, name
        times = np.unique(np.concatenate([time for time, _ in test.measured.values()]))
        request = make_request(test.model, test.duration, times, test.probes, tolerance)
        sites = [request.outline.site(request.outline.find(at)) for at in test.measured]
        self._request = request.watching(*sites)
        self._where = [
            (np.searchsorted(times, time), self._request.places.index(site))
            for site, (time, _) in zip(sites, test.measured.values(), strict=True)
        ]
        self.measured: Array = np.concatenate([temperature for _, temperature in test.measured.values()])

    def request(self, model: Model) -> Request:
        """For a model with the test's own layers."""
        return self._request._replace(model=model)

    def readings(self, samples: Array) -> Array:
        """What the thermocouples would read, one after another, from an answer of (times, places)."""
        return np.concatenate([samples[rows, column] for rows, column in self._where])

    def channels(self, samples: Array) -> list[Channel]:
        """The same, each beside what it did read."""
        return [
            Channel(self.name, at, self.test.weight == 0, time, measured, samples[rows, column])
            for (at, (time, measured)), (rows, column) in zip(self.test.measured.items(), self._where, strict=True)
        ]


def as_tested(material: Material, temperatures: Sequence[float], source: str) -> Material:
    """The material, valid from room temperature to the highest that it saw, so that a hotter use of it warns."""
    covered = min(math.floor(min(temperatures) + 0.5), 20), max(math.ceil(max(temperatures)), 21)
    return attrs.evolve(material, valid_range=covered, source=source)  # type: ignore[misc]
