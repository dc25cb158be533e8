"""Moisture and reactions by range, in a material of constant properties. Temperatures are in °C."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from .._numerics import Array

_ACCURACY = 1e-13


class Range(NamedTuple):
    """A reaction, with its `heat` in J per kg of virgin material."""

    start: float
    end: float
    share: float
    heat: float

    def progress(self, top: Any) -> Any:
        """clip((T̂ − start) / (end − start))."""
        return np.clip((top - self.start) / (self.end - self.start), 0, 1)

    def integral(self, top: Any) -> Any:
        """Of the progress, over the temperature."""
        return self.progress(top) ** 2 * (self.end - self.start) / 2 + np.maximum(top - self.end, 0)


# The figures that the theory gives, written again so that a change to the solver's own shows.
_DRYING = Range(100, 120, share=0, heat=2.257e6)
_WATER_SPECIFIC_HEAT = 4180


class Reacting(NamedTuple):
    """The material, in SI units."""

    conductivity: float
    density: float
    specific_heat: float
    moisture: float = 0.0
    ranges: tuple[Range, ...] = ()
    char_conductivity: float = 1.0
    char_specific_heat: float = 0.0
    mass_fraction: float = 1.0
    expansion: float = 1.0
    gas_specific_heat: float = 0.0

    def _gain(self) -> float:
        """In specific heat, from virgin material to char and its gas."""
        kept = self.mass_fraction
        return kept * self.char_specific_heat + (1 - kept) * self.gas_specific_heat - self.specific_heat

    def conversion(self, top: Any) -> Any:
        """α = Σ shareᵢ αᵢ."""
        return sum(each.share * each.progress(top) for each in self.ranges)

    def heat(self, top: Any) -> Any:
        """What a unit of original volume takes up on its way from 0 °C, with the gas that has passed it, in J/m³."""
        water = _WATER_SPECIFIC_HEAT * (top - _DRYING.integral(top)) + _DRYING.heat * _DRYING.progress(top)
        reacted = sum(
            each.share * self._gain() * each.integral(top) + each.heat * each.progress(top) for each in self.ranges
        )
        return self.density * (self.specific_heat * top + self.moisture * water + reacted)

    def cooling_capacity(self, top: Any) -> Any:
        """In J/(m³ K), below the highest temperature so far."""
        water = self.moisture * _WATER_SPECIFIC_HEAT * (1 - _DRYING.progress(top))
        return self.density * (self.specific_heat + water + self._gain() * self.conversion(top))

    def conductance(self, top: Any) -> Any:
        """k_mix / s."""
        conversion = self.conversion(top)
        mixed = (1 - conversion) * self.conductivity + conversion * self.char_conductivity
        return mixed / (1 + (self.expansion - 1) * conversion)


def wave(material: Reacting, speed: float, cold: float, first: float, duration: float) -> Callable[[Any, Any], Array]:
    """T(t, X) of a wave that moves at `speed` (m/s) into material at `cold`, and starts with the face at `first`.

    The gas that passes a point is then ρ (1 − m) α times the speed, and the equation integrates once, to
    k_mix / s · dT/dX = −speed (H(T) − H(cold)). Below `first` nothing may react, so that the tail is exponential.
    """

    def slope(_: float, temperature: Array) -> Any:
        return speed * (material.heat(temperature) - material.heat(cold)) / material.conductance(temperature)

    span = (0, speed * duration)
    behind: Any = solve_ivp(slope, span, [first], "DOP853", dense_output=True, rtol=_ACCURACY, atol=_ACCURACY).sol
    decay = speed * material.cooling_capacity(cold) / material.conductivity

    def temperature(time: Any, depth: Any) -> Array:
        passed = np.asarray(speed * time - depth)
        tail = cold + (first - cold) * np.exp(decay * np.minimum(passed, 0))
        risen: Array = behind(passed.clip(*span).ravel())[0].reshape(passed.shape)
        return np.where(passed > 0, risen, tail)

    return temperature
