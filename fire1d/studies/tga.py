"""`tga`: a sample so thin that it has the furnace's temperature, as on a thermobalance."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fire1d import limits
from fire1d.errors import InputError, warn, within
from fire1d.laws.convert import History, history_pieces
from fire1d.laws.fields import DURATION, FRACTION, TEMPERATURE, model_class
from fire1d.laws.forms import Table
from fire1d.laws.piecewise import Array
from fire1d.materials.material import HEATING_RATE, Material
from fire1d.materials.mixture import AnyMaterial, component_names
from fire1d.model.boundaries import Dirichlet
from fire1d.model.layers import Lumped, as_material
from fire1d.model.stack import Model
from fire1d.solver.failures import RangeCheck
from fire1d.solver.request import AT_THE_END, Request, make_request, output_times
from fire1d.solver.solve import solve_request

SAMPLE = "sample"

_THICKNESS = 1e-3
"""m. Every result is per kg, so only a state law that reads the thickness depends on it."""

_PAN = Lumped("sample pan", Material(None, 1000, 1000), thickness=1e-9)
"""It stays when the sample has burnt away, and takes a millionth of its heat."""

_START, _END = 20.0, 800.0
"""°C. Of a steady rise, by default."""

_LEAST_INTERVALS = 500
"""A programme has an output for each kelvin, and at least so many, which a hold needs for a smooth curve."""

_FLAT = 1e-3
"""Rates within this part of the highest count as equal to it. About a smooth peak, that is a kelvin to each side."""

_CLOSE_UP = 50
"""Into so many parts the intervals at the edges of the peak are cut, which places a sudden end to 0.02 K."""

_CLOSE_UP_TOLERANCE = 1e-3
"""K. The top of a peak is flat, so a small error in the rate moves it far. One lumped body costs little to solve."""


@model_class
class Sample(Lumped):
    """A lumped body that may be of any material, since it is held at its temperature however it swells."""

    def __attrs_post_init__(self) -> None:
        pass


@dataclass(frozen=True, eq=False, repr=False)
class Thermogram:
    """What `tga` gives: arrays with a value for each kelvin, and through any hold. Each is for a unit initial mass."""

    time: Array
    temperature: Array
    mass: Array
    mass_loss_rate: Array
    """In 1/s."""
    heat_flow: Array
    """Into the sample, in W/kg: what warms it, and what its reactions take."""
    components: Mapping[str, Array]
    """The mass of each."""
    _close_up: tuple[Array, Array, Array] | None = None
    """The time, the temperature and the rate of loss, with more rows about the peak."""

    @property
    def peak(self) -> float | None:
        """The temperature at which it loses mass fastest, in °C; None if it loses none.

        Where the rate is flat, as over the range of a reaction, it is the temperature half way through that time.
        """
        time, temperature, rate = self._close_up or (self.time, self.temperature, self.mass_loss_rate)
        if rate.max() <= 0:
            return None
        first, last = _fastest_rows(rate)
        return float(np.interp((time[first] + time[last]) / 2, time, temperature))

    def __repr__(self) -> str:
        fastest = "" if self.peak is None else f"; fastest at {self.peak:.1f} °C"
        return f"<Thermogram: {self.mass[-1]:.1%} is left at {self.temperature[-1]:.0f} °C{fastest}>"


def sample_model(material: Any, programme: History, oxygen: float, name: str = SAMPLE) -> Model:
    """A sample whose temperature follows a history in °C."""
    with within("material"):
        sample = Sample(name, as_material(material), thickness=_THICKNESS)
    furnace = Dirichlet(programme, oxygen=FRACTION.number(oxygen, "oxygen"))
    return Model([sample, _PAN], furnace, initial_temperature=float(programme(0.0)))


def tga(
    material: AnyMaterial | str,
    heating_rate: float | str | None = None,
    *,
    start: float | str = _START,
    end: float | str = _END,
    oxygen: float = 0.0,
    tolerance: float = 0.1,
    temperature: Any = None,
    duration: float | str | None = None,
    times: ArrayLike | None = None,
) -> Thermogram:
    """Heat a thin sample from `start` to `end` (°C) at a `heating_rate`, in K/s or as "10 K/min".

    For any other programme give its `temperature` instead, as for a boundary: a number for an isothermal hold, a
    table of (s, °C), a function of time, or a fire. It lasts for `duration`, by default to the end of the table.

    `times` are the output times in s. `oxygen` is a volume fraction, so by default the furnace has nitrogen. The
    bounds are those of `solve`'s masses, rates and fluxes at this `tolerance`.
    """
    programme: History
    if temperature is None:
        if duration is not None:
            raise InputError("duration", "goes with a temperature; a steady rise lasts until it reaches its end")
        programme, span, rows = _steady_rise(heating_rate, start, end)
    else:
        for key, value, default in (("heating_rate", heating_rate, None), ("start", start, _START), ("end", end, _END)):
            if value != default:
                raise InputError(key, "conflicts with temperature, which is the whole programme; give only one")
        programme, span, rows = _any_programme(temperature, duration)
    model = sample_model(material, programme, oxygen)
    return _thermogram(
        make_request(model, span, rows if times is None else times, tolerance=tolerance), programme, rows
    )


def _steady_rise(heating_rate: float | str | None, start: float | str, end: float | str) -> tuple[Table, float, Array]:
    """The programme, its duration and its output times."""
    if heating_rate is None:
        raise InputError("heating_rate", 'is missing; give one, as "10 K/min", or a programme as temperature')
    rate = HEATING_RATE.number(heating_rate, "heating_rate")
    low, high = TEMPERATURE.number(start, "start"), TEMPERATURE.number(end, "end")
    if high <= low:
        raise InputError("end", f"got {high:g} °C; give more than the start, {low:g} °C")
    if rate >= 1 and str(heating_rate).strip()[-1].isdigit():
        warn(f'heating_rate: a bare {rate:g} is in K/s, which is {60 * rate:g} K/min; else write "{rate:g} K/min"')
    duration = (high - low) / rate
    return Table([0, duration], [low, high]), duration, output_times(duration, min(1.0, (high - low) / 100) / rate)


def _any_programme(temperature: Any, duration: float | str | None) -> tuple[History, float, Array]:
    """The programme, its duration and its output times, among which is every row of a table."""
    programme = Dirichlet(temperature).temperature
    if duration is not None:
        span = DURATION.number(duration, "duration")
    elif isinstance(programme, Table) and programme.x[-1] > 0:
        span = float(programme.x[-1])
    else:
        raise InputError("duration", 'is missing; say how long the programme lasts, as "60 min"')
    with within("temperature"):
        corners = history_pieces(programme, span).breaks
    corners = np.unique([0.0, span, *corners[(corners > 0) & (corners < span)]])
    travel = np.abs(programme(corners[1:] * AT_THE_END) - programme(corners[:-1]))
    counts = np.maximum(travel, _LEAST_INTERVALS * np.diff(corners) / span)
    limits.check_limit("temperature", counts.sum(), limits.OUTPUT_TIMES, "output times", "shorten the programme")
    pieces = zip(itertools.pairwise(corners), counts, strict=True)
    rows = [np.linspace(*ends, math.ceil(count * AT_THE_END), endpoint=False) for ends, count in pieces]
    return programme, span, np.concatenate([*rows, [span]])


def _thermogram(request: Request, programme: History, rows: Array) -> Thermogram:
    """The peak is sought among `rows`, the programme's own output times, whichever the request has."""
    times, model = request.times, request.model
    # A range or a law often ends at a whole temperature, and the rates there are to be those from just before.
    # The initial mass is needed whatever the output times are.
    result, solution = solve_request(request._replace(times=np.append(0.0, times * AT_THE_END)))
    RangeCheck(model, request.tolerance).warn(solution.lowest[0], solution.highest[0])
    initial = result.mass(SAMPLE)[0]

    def per_kg(history: Array) -> Array:
        return history[1:] / initial  # type: ignore[no-any-return]

    mass, rate = per_kg(result.mass(SAMPLE)), per_kg(result.mass_loss_rate(SAMPLE))
    flow = per_kg(result.heat_flux("front") - result.heat_flux(_PAN.name))
    parts = {name: per_kg(result.mass(SAMPLE, name)) for name in component_names(model.get(f"{SAMPLE}.material"))}
    closer = _about_the_peak(rows, _fine_loss(request, rows))
    close_up = closer, programme(closer), _fine_loss(request, closer) / initial
    return Thermogram(times, programme(times), mass, rate, flow, parts, close_up)


def _fine_loss(request: Request, times: Array) -> Array:
    """In kg/m²s. It is not checked against a second solution, since two never agree on when a rate jumps."""
    again = request._replace(times=times * AT_THE_END, tolerance=min(request.tolerance, _CLOSE_UP_TOLERANCE))
    return solve_request(again)[0]._unchecked_fields()._loss(0)


def _fastest_rows(rate: Array) -> tuple[int, int]:
    """The first and the last row of the first stretch in which the rate is at its highest."""
    highest = rate >= rate.max() - _FLAT * abs(rate.max())
    first = int(highest.argmax())
    return first, first + int(np.logical_and.accumulate(highest[first:]).sum()) - 1


def _about_the_peak(times: Array, rate: Array) -> Array:
    """The times, with more on both sides of each end of the fastest stretch. A rate may jump anywhere between two."""
    around = [times[max(row - 1, 0) : row + 2] for row in _fastest_rows(rate)]
    return np.union1d(times, [np.linspace(each[0], each[-1], 2 * _CLOSE_UP + 1) for each in around])
