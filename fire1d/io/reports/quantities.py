"""The histories that a case can ask for beside its temperatures."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fire1d.laws.fields import TEMPERATURE, one_of
from fire1d.laws.piecewise import Array
from fire1d.solver.result import Result

_DEPTH = "Depth (mm)"
_ISOTHERM = "isotherm "


class Quantity(NamedTuple):
    """One or more histories in one unit."""

    name: str
    title: str
    """Of its panel, which those of one title and label share."""
    label: str
    ending: str
    """Of its columns, which is their unit."""
    of: Callable[[Result], dict[str, Array]]
    """Its histories, by name."""
    level: float | None = None
    """Of an isotherm, in °C."""

    @property
    def has_depth(self) -> bool:
        """Whether it needs a solid layer."""
        return self.label == _DEPTH or self.name == "char_rate"


def _components(result: Result) -> dict[str, Array]:
    """Those of each layer that has more than one."""
    found, names = result._unchecked_fields()._components, result._stored.outline.names
    several = [(names[layer], name) for layer, name in found if sum(other == layer for other, _ in found) > 1]
    return {f"{layer}.{name}": result.mass(layer, name) for layer, name in several}


def _from_faces(name: str, depths: Callable[[Result, str], Array]) -> Callable[[Result], dict[str, Array]]:
    """From the heated face. Where both are heated, the rear's has that in its name."""

    def of(result: Result) -> dict[str, Array]:
        return {"rear_" * bool(index) + name: depths(result, face) for index, face in enumerate(result._heated())}

    return of


_CHAR_DEPTH = _from_faces("char_depth", lambda result, face: 1e3 * result.char_depth(face=face))
_CHAR_RATE = _from_faces("char_rate", lambda result, face: 6e4 * result.char_rate(face=face))


def _own(name: str, title: str, label: str, ending: str, factor: float = 1.0) -> Quantity:
    """What the result's method of that name gives."""
    return Quantity(name, title, label, ending, lambda result: {name: factor * getattr(result, name)()})


_QUANTITIES = (
    _own("mass", "The whole stack", "Mass (kg/m²)", "kg_m2"),
    _own("thickness", "The whole stack", "Thickness (mm)", "mm", 1e3),
    _own("mass_loss_rate", "The whole stack", "Mass-loss rate (kg/m²s)", "kg_m2s"),
    _own("heat_release_rate", "The whole stack", "Heat release rate (kW/m²)", "kW_m2", 1e-3),
    Quantity("components", "Components", "Mass (kg/m²)", "kg_m2", _components),
    Quantity("char_depth", "Depths", _DEPTH, "mm", _CHAR_DEPTH),
    Quantity("char_rate", "Over each output interval", "Char rate (mm/min)", "mm_min", _CHAR_RATE),
)


def isotherm(level: float) -> Quantity:
    """Its depth at each time, which recedes as the member cools."""
    depths = _from_faces(f"isotherm_{level:g}C", lambda result, face: 1e3 * result.isotherm_depth(level, face=face))
    return Quantity(f"{_ISOTHERM}{level:g}", "Depths", _DEPTH, "mm", depths, level)


def quantity_named(name: object) -> Quantity:
    """Such as "mass", or "isotherm 500"."""
    if isinstance(name, str) and name.startswith(_ISOTHERM):
        return isotherm(TEMPERATURE.number(name.removeprefix(_ISOTHERM)))
    known = {each.name: each for each in _QUANTITIES}
    return known[one_of(*known)(name)]


def quantity_columns(result: Result, names: Iterable[str]) -> dict[str, Array]:
    """By names that end in their unit."""
    asked = map(quantity_named, names)
    return {f"{name}_{each.ending}": values for each in asked for name, values in each.of(result).items()}
