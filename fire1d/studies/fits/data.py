"""A fire test: a model of the specimen, and what its thermocouples and its balance read."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from fire1d.errors import InputError, shown, within
from fire1d.frames import array_values, is_frame, is_labelled, name_and_unit, two_columns
from fire1d.headings import TIME_NAME
from fire1d.laws.fields import DURATION, TEMPERATURE, Bounds, text
from fire1d.laws.forms import Table
from fire1d.laws.piecewise import Array, frozen_array
from fire1d.materials.mixture import AnyMaterial
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.solver.request import make_request
from fire1d.studies.tga import SAMPLE, sample_model

_FEWEST_READINGS = 3

RANGE_IN_KELVIN = 100.0
"""Beside temperatures, the whole measured range of any other quantity counts as this much."""


class Quantity(NamedTuple):
    """What a channel can measure."""

    bounds: Bounds
    label: str
    unit: str
    """Of a difference."""


QUANTITIES = {
    "temperature": Quantity(TEMPERATURE, "Temperature (°C)", "K"),
    "mass": Quantity(Bounds("mass per area"), "Mass (kg/m²)", "kg/m²"),
    "mass_fraction": Quantity(Bounds("number", -1, 10), "Mass over the initial", "g/g"),
    "mass_loss_rate": Quantity(Bounds("mass flux", -100, 100), "Mass-loss rate (kg/m²s)", "kg/m²s"),
    "thickness": Quantity(Bounds("length"), "Thickness (m)", "m"),
}


def what_is_measured(at: At, outline: Outline) -> tuple[str, str | None]:
    """The quantity that a key of `measured` names, and its layer: None for the whole stack, or for a temperature."""
    layer, _, quantity = str(at).rpartition(".")
    if at in outline.named() or quantity == "temperature" or quantity not in QUANTITIES:
        return "temperature", None
    return quantity, outline.names[outline.layer_index(layer)] if layer else None


@dataclass(frozen=True, eq=False, init=False, repr=False)
class FireTest:
    """One test: the `model` of its specimen and exposure, and the `measured` temperatures, {place: (s, °C)}.

    A pandas Series may stand for a pair, and a DataFrame with a column for each place for them all.
    In place of a place, "mass" (kg/m²), "mass_fraction" (of the initial), "mass_loss_rate" (kg/m²s) or "thickness" (m)
    is that of the whole stack, and "board.mass" that of a layer.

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
        if is_frame(measured):
            measured = _by_place(measured, outline)
        if not isinstance(measured, Mapping) or not measured:
            raise InputError("measured", f'got {shown(measured)}; give {{"steel": (times, temperatures)}}')
        end = np.inf if duration is None else DURATION.number(duration, "duration")
        readings = {}
        for at, pair in measured.items():
            with within(f"measured.{at}"):
                if (quantity := what_is_measured(at, outline)[0]) == "temperature":
                    outline.find(at, "")
                readings[at] = _readings(pair, end, quantity)
        with within("name"):
            vars(self).update(model=model, measured=readings, name=text(name), probes=dict(probes or {}))
        vars(self)["weight"] = Bounds("number", 0).number(weight, "weight")

    @classmethod
    def tga(
        cls,
        material: AnyMaterial | str,
        time: Any,
        temperature: Any,
        mass: Any,
        *,
        oxygen: float = 0.0,
        layer: str = SAMPLE,
        **options: Any,
    ) -> Self:
        """A run on a thermobalance: the sample's `temperature` (°C) and `mass`, in any unit, at each `time` (s).

        For an isothermal hold, `temperature` may be one number. The sample is a layer called `layer`, for parameter
        paths. `options` are `name`, `duration` and `weight`.
        """
        with within("temperature"):
            if np.ndim(temperature) == 0:
                temperature = np.full(np.shape(time), TEMPERATURE.number(temperature))
            programme = Table(*_readings((time, temperature), np.inf, "temperature"))
        with within("mass"):
            times, masses = _readings((time, np.asarray(getattr(mass, "magnitude", mass))), np.inf, "mass")
            measured = {f"{layer}.mass_fraction": (times, as_fraction(masses, masses))}
        return cls(sample_model(material, programme, oxygen, layer), measured, **options)

    @property
    def duration(self) -> float:
        """The time of the last reading, in s."""
        return max(float(time[-1]) for time, _ in self.measured.values())

    def __repr__(self) -> str:
        return f"<FireTest {self.name!r}: {', '.join(map(str, self.measured))}, for {self.duration:g} s>"


def _by_place(frame: Any, outline: Outline) -> dict[At, Any]:
    """A DataFrame has the time as its index, or in a column so named, and columns such as "steel" or `steel_C`."""
    timed = [name for name in frame.columns if TIME_NAME.fullmatch(name_and_unit(name, "time")[0].casefold())]
    found: dict[At, Any] = {}
    for name, column in (frame.set_index(timed[0]) if timed else frame).items():
        whole = not isinstance(name, str) or name in outline.named()
        at = name if whole else name_and_unit(name, "temperature")[0]
        if at in found:
            raise InputError(f"measured.{at}", "has two columns; keep one, or give each a name in probes")
        found[at] = (column.rename(None) if whole else column).to_frame()
    return found


def as_fraction(from_start: Array, masses: Array) -> Array:
    """The masses over the first of those from the start of the test."""
    if not (from_start.size and from_start[0] > 0.5 * np.abs(from_start).max()):
        remedy = "give the sample's mass and not its change, and a start from which it is on the balance"
        raise InputError("", f"the mass does not begin near its largest value; {remedy}")
    return masses / float(from_start[0])


def _readings(pair: Any, end: float, quantity: str) -> tuple[Array, Array]:
    bounds = QUANTITIES[quantity].bounds
    if is_labelled(pair):
        pair = two_columns(pair, "time", bounds.dimension)
    elif isinstance(pair, tuple | list) and len(pair) == 2:
        pair = array_values(pair[0], "time"), array_values(pair[1], bounds.dimension)
    try:
        time, values = np.array(pair, dtype=float)
    except (TypeError, ValueError):
        time = values = np.empty(())
    if time.ndim != 1:
        wanted = "temperatures in °C" if quantity == "temperature" else "values"
        raise InputError("", f"got {shown(pair)}; give a pair of arrays of one length: times in s, {wanted}")
    if not np.isfinite(time).all() or (np.diff(time) < 0).any():
        raise InputError("", f"got the times {shown(time)}; give finite times in rising order")
    kept = (time >= 0) & (time <= end) & ~np.isnan(values)
    time, values = time[kept], values[kept]
    if np.unique(time).size < _FEWEST_READINGS:
        raise InputError("", f"has {time.size} readings between 0 s and the end; give at least {_FEWEST_READINGS}")
    for extreme in (values.min(), values.max()):
        bounds.check(float(extreme))
    if quantity != "temperature" and not np.ptp(values):
        raise InputError("", f"is {values[0]:g} throughout, so it has no range to be weighed by; leave it out")
    return frozen_array(time), frozen_array(values)


@dataclass(frozen=True, eq=False)
class Channel:
    """One channel's readings beside the model's, at each `time` (s): in °C, or as its `quantity` is."""

    test: str
    at: At
    held_out: bool
    time: Array = field(repr=False)
    measured: Array = field(repr=False)
    computed: Array = field(repr=False)
    quantity: str = "temperature"
    _furnace: Array | None = field(default=None, repr=False)
    """In a TGA, the temperature at each time."""

    @property
    def _unit(self) -> str:
        return QUANTITIES[self.quantity].unit

    def _shown(self, difference: float, sign: str = "", decimals: int = 2) -> str:
        digits = f".{decimals}f" if self.quantity == "temperature" else f".{decimals + 1}g"
        return f"{difference:{sign}{digits}} {self._unit}"

    @property
    def residuals(self) -> Array:
        """Computed less measured. A negative one of temperature is on the unsafe side."""
        return self.computed - self.measured

    @property
    def rms(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def worst(self) -> float:
        """The largest residual, with its sign."""
        return float(self.residuals[np.abs(self.residuals).argmax()])

    def _summary(self) -> dict[str, Any]:
        """As plain data. A temperature's keys end in their unit."""
        names = {"test": self.test, "at": self.at, "held_out": self.held_out}
        if self.quantity != "temperature":
            return {**names, "readings": self.time.size, "rms": self.rms, "worst": self.worst, "unit": self._unit}
        return {**names, "readings": self.time.size, "rms_K": self.rms, "worst_K": self.worst}


def kelvins_per_unit(quantity: str, measured: Array) -> float:
    """What a channel's residuals count for."""
    return 1.0 if quantity == "temperature" else RANGE_IN_KELVIN / float(np.ptp(measured))


def as_tested(material: AnyMaterial, temperatures: Sequence[float], source: str) -> Any:
    """The material, valid from room temperature to the highest that it saw, so that a hotter use of it warns."""
    covered = min(math.floor(min(temperatures) + 0.5), 20), max(math.ceil(max(temperatures)), 21)
    return attrs.evolve(material, valid_range=covered, source=source)  # type: ignore[misc]
