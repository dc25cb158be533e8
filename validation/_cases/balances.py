"""Heat and each field are conserved, under nonlinear laws. The figures are made up, and describe no product.

Known amounts of heat, liquid and vapour enter two layers through the front. Within them the liquid turns to vapour,
which takes heat. The rear is sealed. A third state counts what has evaporated. What the layers have
gained is found from their temperatures and states, and not from the solver's own account.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import fire1d as f1

from .._numerics import Array
from .._suite.records import Figure, Solve

_DURATION, _HEAT_FLUX = 1200.0, 8e3
"""s and W/m². Each flux, times that duration, is what enters in all."""
_LIQUID_FLUX, _VAPOUR_FLUX = 2e-4, 5e-5
"""kg/m²s."""
_DENSITY, _SPECIFIC_HEAT, _LATENT_HEAT = 800.0, 1200.0, 2e6
_LIQUID, _VAPOUR, _TEMPERATURE = 10.0, 1.0, 20.0
"""At the start, in kg/m³ and °C."""
_STATES = ("liquid", "vapour", "evaporated")
_OUTER, _INNER, _BORE = 0.008, 0.012, 0.01
"""m. The layers' thicknesses, and the radius of the cylinder's bore."""
_SETTLED = 1e6
"""s. It is over 200 times the slowest diffusion's L²/D."""


def cases() -> Iterator[Figure]:
    entered = [_DURATION * flux for flux in (_HEAT_FLUX / 1000, _LIQUID_FLUX, _VAPOUR_FLUX)]
    source, gained = "What entered through the front", "Heat (kJ/m²), liquid and vapour (kg/m²) gained"
    yield Figure("balance/plane", f"{gained} as the inflow ends", source, entered, 1e-9, _while_uneven)
    yield Figure("balance/cylinder", f"{gained} once all is even", source, entered, 1e-9, _once_even)


@f1.state_law
def _evaporation(temperature: float, liquid: float, vapour: float, sign: float = 1) -> float:
    return sign * 1e-3 * (liquid * math.exp(4 - 1500 / (temperature + 273.15)) - vapour)


@f1.state_law
def _seepage(liquid: float, liquid_gradient: float) -> float:
    return -1e-7 * (1 + liquid / 10) * liquid_gradient


@f1.state_law
def _diffusion(temperature: float, vapour: float, vapour_gradient: float, temperature_gradient: float) -> float:
    return -1e-6 * (1 + temperature / 300) * vapour_gradient - 1e-9 * vapour * temperature_gradient


@f1.state_law
def _held(temperature: float, vapour: float) -> float:
    """The vapour's storage."""
    return vapour * (1 + vapour / 20) * 293.15 / (temperature + 273.15)


@f1.state_law
def _conductivity(liquid: float, dry: float = 0.3) -> float:
    return dry + 0.01 * liquid


@f1.state_law
def _inflow(time: float, mean: float = 0) -> float:
    return 2 * mean * max(1 - time / _DURATION, 0.0)


@f1.state_law
def _supplied(supply: float, mean: float = 0) -> float:
    """The supply decays from 1, so in the end this gives as much as `_inflow`."""
    return mean * supply


@f1.state_law
def _draining(supply: float) -> float:
    return -supply / _DURATION


@f1.state_law
def _spreading(evaporated_gradient: float) -> float:
    return -1e-7 * evaporated_gradient


def _model(geometry: f1.Geometry, inflow: f1.StateLaw, flux_of_count: f1.StateLaw | None) -> f1.Model:
    def layer(name: str, thickness: float, dry: float, fronts: list[Any]) -> f1.Layer:
        states = {
            "liquid": f1.State(_LIQUID, flux=_seepage, rate=_evaporation.with_parameters(sign=-1), front=fronts[0]),
            "vapour": f1.State(_VAPOUR, flux=_diffusion, rate=_evaporation, storage=_held, front=fronts[1]),
            "evaporated": f1.State(0, flux=flux_of_count, rate=_evaporation, heat=_LATENT_HEAT),
            "supply": f1.State(1, rate=_draining),
        }
        conductivity = _conductivity.with_parameters(dry=dry)
        return f1.Layer(name, f1.Material(conductivity, _DENSITY, _SPECIFIC_HEAT, states=states), thickness)

    inflows = [inflow.with_parameters(mean=mean) for mean in (_LIQUID_FLUX, _VAPOUR_FLUX)]
    layers = [layer("outer", _OUTER, 0.3, inflows), layer("inner", _INNER, 0.8, [None, None])]
    front = f1.Flux([(0, 2 * _HEAT_FLUX), (_DURATION, 0), (_SETTLED, 0)])
    return f1.Model(layers, front, geometry=geometry, initial_temperature=_TEMPERATURE)


def _gains(temperature: Array, liquid: Array, vapour: Array, evaporated: Array) -> Array:
    """Of heat in kJ/m³, and of each field in kg/m³ apart from what it has exchanged with the other."""
    heat = _DENSITY * _SPECIFIC_HEAT * (temperature - _TEMPERATURE) + _LATENT_HEAT * evaporated
    held = vapour * (1 + vapour / 20) * 293.15 / (temperature + 273.15) - _VAPOUR * (1 + _VAPOUR / 20)
    return np.array([heat / 1000, liquid - _LIQUID + evaporated, held - evaporated])


def _while_uneven(solve: Solve) -> list[float]:
    """Summed over the points of the mesh. The count has no flux."""
    fields = solve(_model(f1.Geometry(), _inflow, None), [_DURATION]).fields()
    gains = _gains(fields.temperature[-1], *(fields.state(name)[-1] for name in _STATES))
    return list(gains @ fields.mass[-1] / _DENSITY)


def _once_even(solve: Solve) -> list[float]:
    """The count spreads too, so one place and the exact volume give the sums, whatever the scheme's volumes are."""
    result = solve(_model(f1.Geometry("cylinder", _BORE), _supplied, _spreading), [_SETTLED])
    radius = _BORE + _OUTER + _INNER
    gains = _gains(result.temperature("rear"), *(result.state(name, "rear") for name in _STATES))
    return list(gains[:, -1] * (radius**2 - _BORE**2) / (2 * radius))
