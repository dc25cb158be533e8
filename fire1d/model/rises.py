"""A limit such as "140 K" is a temperature, although fire tests write the rise of an unexposed face that way."""

from __future__ import annotations

from fire1d.errors import shown, warn
from fire1d.laws.fields import TEMPERATURE
from fire1d.model.stack import Model
from fire1d.units import KELVIN, is_in_kelvin


def read_limit(given: object, start: float, place: str) -> float:
    """A limit in °C. Warns of one in kelvin that is no higher than the `start` (°C), and so is reached at once."""
    level = TEMPERATURE.number(given, place)
    if level <= start and is_in_kelvin(given):
        found = f"{shown(given)} is a temperature of {level:g} °C, which is reached at once"
        warn(f"{place}: {found}; for a rise of {level + KELVIN:g} K from {start:g} °C, give {start + level + KELVIN:g}")
    return level


def start_of(model: Model) -> float:
    """The initial temperature, in °C; the higher of the two faces' where it varies."""
    return max(float(model.initial_temperature(depth)) for depth in (0.0, model.thickness))
