"""The components of a property set of MaCFP: each property, in whichever form it is given, becomes a law."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from fire1d.errors import InputError, shown, within
from fire1d.io.exchange.losses import Losses
from fire1d.io.exchange.macfp_keys import NUMBER, Section, Units, as_numbers
from fire1d.laws.fields import build
from fire1d.laws.forms import Constant, Function, Table
from fire1d.materials.mixture import Component
from fire1d.units import KELVIN

_ROOM, _SPAN = 20.0, (0.0, 1200.0)
"""°C. Where a density is taken, and over which a formula is followed."""

_FLOOR = 0.1
"""A formula is held where it has fallen to this part of its value at room temperature, since some turn negative."""

_USUAL_FLUX = 50e3
"""W/m². A table against the heater's flux is read here by default, as this is the commonest setting of a cone."""

_PER_MASS = re.compile(r"m\^?[2²]/kg")
_PER_LENGTH = re.compile(r"\(1/m\)")


class Components:
    """The properties of a file, from which its components are made one by one."""

    def __init__(
        self, thermal: Section, transport: Section, units: Units, heat_flux: float | None, losses: Losses
    ) -> None:
        self._units, self._heat_flux, self._losses = units, heat_flux, losses
        self._entries = {
            "Conductivity": transport.take("Conductivity"),
            "Heat Capacity": thermal.take("Heat Capacity"),
            "Density": thermal.take("Density"),
            "Emissivity": transport.take("Emissivity", default=None),
            "Absorption": transport.take("Absorption", "Absorption Coefficient", default=None),
        }
        for title, entry in self._entries.items():
            if isinstance(entry, Mapping) and "Mixing Rule" in entry:
                losses.append(f"the Mixing Rule of {title}")

    def make(self, name: str, names: Sequence[str]) -> Component:
        """The one with this name, among all the `names` of the file."""

        def law(title: str, dimension: str | None = None) -> Any:
            factor = 1.0 if dimension is None else self._units.factor(title, dimension)
            with within(title):
                found = self._law(title, _own(self._entries[title], name, names))
            return None if found is None else found.scaled(factor)

        keys = {
            "conductivity": law("Conductivity", "conductivity"),
            "specific_heat": law("Heat Capacity", "specific heat"),
            "density": law("Density", "density"),
            "emissivity": law("Emissivity"),
        }
        keys = self._with_one_density(keys)
        keys["absorption"] = self._absorption(law("Absorption"), keys["density"])
        with within(name):
            return build(Component, keys)

    def gas_specific_heat(self, gases: Sequence[str]) -> float | None:
        """The one value for all these gases, in J/kgK. None unless the file gives each a constant of its own."""
        entry = self._entries["Heat Capacity"]
        listed = entry.get("Components") if isinstance(entry, Mapping) else None
        if not gases or not isinstance(listed, Mapping) or not all(name in listed for name in gases):
            return None
        try:
            laws = [self._law("Heat Capacity", listed[name]) for name in gases]
        except InputError:
            laws = [None]
        if not all(isinstance(law, Constant) for law in laws):
            self._losses.append("the Heat Capacity of the gases, which is no constant, so they cool nothing")
            return None
        if len(set(laws)) > 1:
            self._losses.append("the Heat Capacity of each gas: they have their mean")
        return float(np.mean(laws)) * self._units.factor("Heat Capacity", "specific heat")

    def _absorption(self, given: Any, density: Any) -> Any:
        """In 1/m. The sets write 0 for a solid that takes all radiation at its face."""
        if not given:
            return None
        entry = self._entries["Absorption"]
        if isinstance(entry, Mapping) and _PER_LENGTH.search(str(entry.get("Form"))):
            return given  # The unit beside the values goes before that under "Units".
        key = "Absorption" if self._units.spelling("Absorption") else "Absorption Coefficient"
        if not _PER_MASS.fullmatch(self._units.spelling(key) or ""):
            return given.scaled(self._units.factor(key, "section factor"))
        if not isinstance(density, float):
            raise InputError("Absorption", "is for a kg, which needs one Density; give that as a Single Value")
        return given.scaled(density)

    def _with_one_density(self, keys: dict[str, Any]) -> dict[str, Any]:
        """A layer that expands conducts less well over its original depth, and holds the same heat."""
        density, conductivity = keys["density"], keys["conductivity"]
        if density is None or conductivity is None or isinstance(density, Constant):
            return keys
        self._losses.append("thermal expansion, which is in the conductivity but not in the thickness")
        expanded = Function(lambda t: conductivity(t) * density(t) / density(_ROOM), between=_SPAN)
        return {**keys, "density": density(_ROOM), "conductivity": expanded}

    def _law(self, title: str, entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            nothing = entry in (None, "None", "inf", math.inf)
            return None if nothing else Constant(NUMBER.number(entry))
        form, keys = re.sub(r"\s*[(,].*", "", str(entry.get("Form", ""))).lower(), Section("", entry)
        if form in ("none", "single value", "constant"):
            return self._law(title, entry.get("Value"))
        if form == "table" and ("Temperature" in entry or "Temperatures" in entry):
            celsius = self._celsius(as_numbers(keys.take("Temperatures", "Temperature"), None))
            return Table(celsius, keys.numbers("Values", len(celsius)))
        if form == "table" and "Heat Flux" in entry:
            return self._at_heat_flux(title, keys)
        if form == "linear" and "C0" in entry:
            return self._segments(title, [entry])
        if form == "piecewise linear" and "Segments" in entry:
            return self._segments(title, entry["Segments"])
        if form in ("linear", "piecewise linear"):
            bounds = keys.numbers("Boundary", default=[])
            slopes, intercepts = (keys.numbers(key, len(bounds) + 1) for key in ("Slope", "Intercept"))
            return self._lines(title, bounds, intercepts, slopes)
        if form == "gpyro power law":
            base, power = (keys.numbers(key, 1)[0] for key in ("Base Value", "Exponent"))
            (reference,) = self._celsius(keys.numbers("Reference Temperature", 1))
            return self._formula(title, lambda t: base * ((t + KELVIN) / (reference + KELVIN)) ** power, [])
        known = "Single Value, Table, Linear, Piecewise Linear or Gpyro Power Law, of the temperature"
        raise InputError("", f"{shown(dict(entry))} is in no form that can be read; give {known}")

    def _celsius(self, temperatures: list[float]) -> list[float]:
        unit = self._units.temperature()
        return [each * unit.factor + unit.offset for each in temperatures]

    def _at_heat_flux(self, title: str, keys: Section) -> Constant:
        """A table against the flux of the heater, which is one number in any one test."""
        fluxes = np.array(keys.numbers("Heat Flux")) * self._units.factor("Heat Flux", "heat flux")
        table = Table(fluxes, keys.numbers("Values", fluxes.size))
        if self._heat_flux is not None:
            return Constant(table(self._heat_flux))
        self._losses.append(f"how {title} changes with the heat flux: it is taken at {_USUAL_FLUX / 1e3:g} kW/m²")
        return Constant(table(_USUAL_FLUX))

    def _segments(self, title: str, given: object) -> Function:
        """Lines C0 + C1 T, each up to the second of its Temperatures. The first and the last go on beyond theirs."""
        if not isinstance(given, list) or not given:
            raise InputError("Segments", f"got {shown(given)}; give a list of lines, each with Temperatures, C0 and C1")
        segments = [Section("", each) for each in given]
        bounds = [segment.numbers("Temperatures", 2)[1] for segment in segments[:-1]]
        intercepts, slopes = ([segment.numbers(key, 1)[0] for segment in segments] for key in ("C0", "C1"))
        return self._lines(title, bounds, intercepts, slopes)

    def _lines(self, title: str, bounds: list[float], intercepts: list[float], slopes: list[float]) -> Function:
        """One after another, with the temperatures in the file's own unit."""
        if bounds != sorted(bounds):
            raise InputError("", f"its lines change at {shown(bounds)}; put them in rising order")
        unit = self._units.temperature()

        def line(celsius: Any) -> Any:
            temperature = (celsius - unit.offset) / unit.factor
            piece = np.searchsorted(bounds, temperature, side="right")
            return np.take(intercepts, piece) + np.take(slopes, piece) * temperature

        return self._formula(title, line, self._celsius(bounds))

    def _formula(self, title: str, of_celsius: Callable[[Any], Any], breaks: list[float]) -> Function:
        grid = np.arange(_SPAN[0], _SPAN[1] + 1)
        fallen = grid[(grid > _ROOM) & (of_celsius(grid) < _FLOOR * of_celsius(_ROOM))]
        if fallen.size:
            self._losses.append(f"the formula of {title} above {fallen[0] - 1:g} °C, where it nears 0 and is held")
        span = _SPAN[0], float(fallen[0] - 1) if fallen.size else _SPAN[1]
        return Function(of_celsius, breaks=breaks, between=span)


def _own(entry: Any, name: str, names: Sequence[str]) -> Any:
    """A component's part of an entry that may be for each of them."""
    if not isinstance(entry, Mapping):
        return entry
    each = entry.get("Components", entry.get("Value") if "component" in str(entry.get("Form")).lower() else None)
    if each is None:
        return entry
    if isinstance(each, Mapping) and name in each:
        return each[name]
    if isinstance(each, list) and len(each) == len(names):
        return each[names.index(name)]
    raise InputError("", f"has no value for {shown(name)}; give one for each of the {len(names)} components")
