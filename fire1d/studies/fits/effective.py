"""The effective conductivity of a coating on steel, by inverting EN 1993-1-2 eq. 4.27.

With Q the steel's capacity per area and μ = ρ c d / Q, that equation is

    Q (1 + μ/3) [dθₛ + (e^(μ/10) − 1) dθ_gas] = (k/d) (θ_gas − θₛ) dt.

Solving it for k reading by reading differentiates noise and divides by θ_gas − θₛ. Integrated over time it does
neither, and is linear in the rows of a table of k, which least squares then gives.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import attrs
import numpy as np

from fire1d.display import Block, Displayed, Grid, as_text
from fire1d.errors import InputError, shown, warn
from fire1d.laws.fields import Bounds
from fire1d.laws.forms import Table
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw
from fire1d.materials.material import CONDUCTIVITY, Material
from fire1d.model.boundaries import RADIATION_KEYS, Adiabatic, Dirichlet
from fire1d.model.layers import Layer, Lumped
from fire1d.model.stack import Model
from fire1d.solver.request import make_request
from fire1d.solver.solve import solve_request
from fire1d.studies.fits.data import Channel, FireTest, as_tested
from fire1d.studies.fits.text import channel_grid

USE = 'Use it with conductivity_at = "mean" and a dirichlet front at the gas temperature: it includes the surface.'

_SPACING = Bounds("temperature difference", 5, 1000)
_CORRECTIONS = 6
_SUBSTEPS = 2000
"""The integrals take at least this many points, so that a sparse log still follows the fire."""
_LEAST_NOISE = 0.2
"""K."""
_LEAST_DRIVE = 10.0
"""K between gas and steel. A row counts as measured only if the test passed it with at least this."""
_POOR = 5.0
"""K of RMS."""


@dataclass(frozen=True, eq=False, repr=False)
class EffectiveConductivity(Displayed):
    """What `effective_conductivity` found. Printed, it is the table and how well that predicts the test."""

    table: Array
    """Rows of the mean of gas and steel temperature (°C) and the conductivity (W/mK)."""
    material: Material
    """An inert material with that table, and the coating's own density and specific heat."""
    model: Model
    """The test with that material, `conductivity_at="mean"`, and the front held at the gas temperature."""
    channel: Channel
    """The measured steel temperature beside that model's."""

    def summary(self) -> dict[str, Any]:
        """The table and its error as plain data for JSON. Keys end in their unit."""
        means, values = self.table.T.tolist()
        return {"mean_temperature_C": means, "conductivity_W_per_mK": values, "channels": [self.channel._summary()]}

    def _blocks(self) -> Sequence[Block]:
        rows = [["mean °C", "W/mK"], *([f"{mean:g}", f"{value:.4g}"] for mean, value in self.table)]
        return [Grid(rows, 0), channel_grid([self.channel]), USE]

    def __str__(self) -> str:
        return as_text(self._blocks())

    def __repr__(self) -> str:
        return f"<EffectiveConductivity of {len(self.table)} rows: RMS {self.channel.rms:.3g} K>"


def _capacity(material: Any, temperature: Array) -> Array:
    """In J/m³K."""
    return np.asarray(material.density(temperature) * material.specific_heat(temperature))


class _Balance:
    """Both sides of the integrated equation, at the times of the readings."""

    def __init__(self, coating: Layer, steel: Lumped, gas: Array, grid: Array, times: Array) -> None:
        self._coating, self._steel, self._gas, self._grid, self._times = coating, steel, gas, grid, times
        self._rows = np.searchsorted(grid, times)

    def capacity(self, temperature: Array) -> Array:
        """The steel's, in J/m²K."""
        return _capacity(self._steel.material, temperature) * self._steel.volume_per_area

    def _summed(self, parts: Array) -> Array:
        return np.append(0.0, np.cumsum(parts))[self._rows]

    def sides(self, readings: Array, knots: Array) -> tuple[Array, Array]:
        """The heat taken up (J/m²), and for each knot the heat that a conductivity of 1 there would have passed."""
        steel, coating = np.interp(self._grid, self._times, readings), self._coating
        gas_between, steel_between = _between(self._gas), _between(steel)
        mean, capacity = (gas_between + steel_between) / 2, self.capacity(steel_between)
        ratio = _capacity(coating.material, mean) * coating.thickness / capacity
        delay = (1 + ratio / 3) * np.expm1(np.minimum(ratio, 100) / 10) * np.diff(self._gas)
        # The steel's own heat comes from its enthalpy, so that noise cannot add up across its peak at 735 °C.
        levels = np.linspace(readings.min(), readings.max(), 5000)
        enthalpy = np.append(0.0, np.cumsum(self.capacity(_between(levels)) * np.diff(levels)))
        heat = np.interp(readings, levels, enthalpy) + self._summed(capacity * (ratio / 3 * np.diff(steel) + delay))
        drive = (gas_between - steel_between) * np.diff(self._grid) / coating.thickness
        return heat, np.array([self._summed(np.interp(mean, knots, hat) * drive) for hat in np.eye(knots.size)]).T


def _between(values: Array) -> Array:
    return (values[1:] + values[:-1]) / 2


def _conductivities(triangle: Array, target: Array, typical: float) -> Array:
    """Least squares with k above 0. Where the readings say little, each row leans on its neighbours."""
    from scipy.optimize import lsq_linear

    count = triangle.shape[1] - 1
    least, most = CONDUCTIVITY.usual[0] * 1.001, CONDUCTIVITY.usual[1] * 0.999
    found = np.full(count, np.clip(typical, least, most))
    for _ in range(4):
        # A change by a third from one row to the next costs as much as one reading that is off by the noise.
        smoothing = 3 * np.diff(np.eye(count, count + 1), axis=0) / _between(found)[:, None]
        matrix = np.vstack([triangle, smoothing])
        norms = np.linalg.norm(matrix, axis=0)
        bounds = np.append(np.full(count, least), -np.inf) * norms, np.append(np.full(count, most), np.inf) * norms
        solved = lsq_linear(matrix / norms, np.append(target, np.zeros(count - 1)), bounds, method="bvls")
        found = (solved.x / norms)[:-1]
    return found


def _specimen(test: FireTest) -> tuple[Layer, Lumped]:
    if not isinstance(test, FireTest):
        raise InputError("test", f"got {shown(test)}; give a fire1d.FireTest(model, measured)")
    model, layers = test.model, test.model.layers
    if not (len(layers) == 2 and isinstance(layers[0], Layer) and isinstance(layers[1], Lumped)):
        raise InputError("layers", "eq. 4.27 needs one solid layer on one lumped layer; for any other stack, use fit")
    if model.geometry.shape != "plane" or not isinstance(model.rear, Adiabatic) or layers[0].falls_off is not None:
        raise InputError("model", "eq. 4.27 needs a plane coating that stays on, and an adiabatic rear; else use fit")
    materials = layers[0].material, layers[1].material
    if model.events or any(each.states or isinstance(each.specific_heat, StateLaw) for each in materials):
        raise InputError("model", "eq. 4.27 has no events, no states, and no specific heat of the state; use fit")
    radiation = [getattr(model.front, key, None) for key in RADIATION_KEYS]
    if not hasattr(model.front, "temperature") or any(each is not None for each in radiation):
        raise InputError("front", "eq. 4.27 needs a fire that is one gas temperature; for any other, use fit")
    outline = make_request(model, 1.0, probes=test.probes).outline
    for at in test.measured:
        if outline.site(outline.find(at)) != outline.site(outline.find("rear")):
            raise InputError(f"measured.{at}", f'is not the steel; give only the temperatures of "{layers[1].name}"')
    return layers[0], layers[1]


def _steel_readings(test: FireTest) -> tuple[Array, Array]:
    """The mean of the thermocouples, while all of them read."""
    pairs = list(test.measured.values())
    times = np.unique(np.concatenate([time for time, _ in pairs]))
    times = times[(times >= max(time[0] for time, _ in pairs)) & (times <= min(time[-1] for time, _ in pairs))]
    if times.size < 5:
        raise InputError("measured", f"has {times.size} times at which every thermocouple reads; give at least 5")
    return times, np.mean([np.interp(times, *pair) for pair in pairs], axis=0)


def _knots(gas: Array, steel: Array, spacing: float) -> Array:
    """Round temperatures over the range in which heat flowed."""
    mean = ((gas + steel) / 2)[np.abs(gas - steel) >= _LEAST_DRIVE]
    if mean.size < 3 or np.ptp(steel) < _LEAST_DRIVE:
        found = f"the steel must change by {_LEAST_DRIVE:g} K, and differ from the gas by as much"
        raise InputError("measured", f"no heat is seen to pass: {found}; check the columns")
    return spacing * np.arange(math.floor(mean.min() / spacing + 0.5), math.floor(mean.max() / spacing + 0.5) + 1)


def effective_conductivity(
    test: FireTest, *, spacing: float | str = 25.0, correct: bool = True
) -> EffectiveConductivity:
    """A coating's conductivity against the mean of gas and steel temperature, with a row every `spacing` K.

    The test's model is one solid layer, at its thickness before swelling, on one lumped layer; its front gives the gas
    temperature. Its conductivity and reactions are not used. Eq. 4.27 only approximates the heat that the coating
    stores, and the solver is used to `correct` the table for that. Turn it off for a table to use in eq. 4.27 itself.
    """
    coating, steel = _specimen(test)
    fire, (times, readings) = test.model.get("front.temperature"), _steel_readings(test)
    grid = np.union1d(times, np.linspace(times[0], times[-1], _SUBSTEPS))
    gas = fire(grid)
    knots = _knots(gas, np.interp(grid, times, readings), _SPACING.number(spacing, "spacing"))
    balance = _Balance(coating, steel, gas, grid, times)
    heat, passed = balance.sides(readings, knots)
    # Third differences of a smooth history are its noise, √20 times over; 0.6745 is the median of |normal|.
    scatter = max(float(np.median(np.abs(np.diff(readings, 3)))) / 0.6745 / math.sqrt(20), _LEAST_NOISE)
    noise = scatter * balance.capacity(readings)
    # The last unknown is the constant of integration, so that nothing hangs on the first reading.
    basis, triangle = np.linalg.qr(np.column_stack([passed, np.ones(times.size)]) / noise[:, None])
    typical = float(np.ptp(heat) / np.ptp(passed.sum(axis=1)))

    found, defect = [], np.zeros(times.size)
    for _ in range(1 + _CORRECTIONS * correct):
        target = np.einsum("ij,i", basis, (heat - defect) / noise)
        table = Table(knots, _conductivities(triangle, target, typical))
        plain = Material(table, coating.material.density, coating.material.specific_heat)
        material = as_tested(
            plain, [readings.min(), gas.min(), gas.max(), readings.max()], f"effective conductivity. {USE}"
        )
        layer = Layer(coating.name, material, coating.thickness, conductivity_at="mean")
        model = attrs.evolve(test.model, layers=[layer, steel], front=Dirichlet(fire))  # type: ignore[misc]
        computed = solve_request(make_request(model, times[-1], times))[0].temperature("rear")
        channel = Channel(test.name or "test", steel.name, False, times, readings, computed)
        found.append(EffectiveConductivity(np.column_stack([table.x, table.y]), material, model, channel))
        # What the equation fails to balance on the solver's answer, it fails to balance on the test too.
        own_heat, own_passed = balance.sides(computed, knots)
        defect = own_heat - (own_passed * table.y).sum(axis=1)
    best = min(found, key=lambda each: each.channel.rms)
    if correct and best.channel.rms > max(_POOR, 2 * scatter):
        warn(
            f"the effective conductivity predicts its own test with an RMS of {best.channel.rms:.0f} K, so no function "
            "of the mean temperature describes it; leave out any cooling, or fit a reacting material"
        )
    return best
