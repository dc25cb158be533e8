"""A material with a state becomes components, and the reactions that change their amounts."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.kernel.records import model as records
from fire1d.laws.convert import Law
from fire1d.laws.forms import Constant, unscaled
from fire1d.laws.stateful import StateLaw
from fire1d.materials.material import DRYING_RANGE, WATER_LATENT_HEAT, WATER_SPECIFIC_HEAT, Char, Material, Reaction
from fire1d.solver.packing.laws import ONE, Laws
from fire1d.solver.packing.pieces import has_sharp_peak
from fire1d.solver.packing.rows import table

NO_CHAR = Char()

_NONE = {"components": table(records.Component, []), "reactions": table(records.Reaction, [])}


def is_sharp(material: Material) -> bool:
    """Whether a narrow zone of drying, charring or latent heat can pass through a solid of the material."""
    heat = unscaled(material.specific_heat)[0]
    swells = (material.char or NO_CHAR).expansion != 1
    sudden = swells or material.moisture > 0 or any(reaction.start is not None for reaction in material.reactions)
    return sudden or material.irreversible or (heat is not None and has_sharp_peak(heat.pieces))


class Materials:
    """The components and the reactions of all the layers that have a state."""

    def __init__(self, laws: Laws) -> None:
        self._laws = laws
        self._components: list[dict[str, Any]] = []
        self._reactions: list[dict[str, Any]] = []
        self._changes: list[dict[int, float]] = []
        self._corners: list[float] = []

    def add(self, material: Material, path: str, conducts: bool) -> dict[str, Any]:
        """The virgin solid, then any char, and then any water. Returns the layer's fields."""
        laws, char = self._laws, material.char or NO_CHAR
        first_law, first_component, first_reaction = len(laws.rows), len(self._components), len(self._reactions)

        def conductivity(law: Law | StateLaw | None, place: str, otherwise: int) -> int:
            return laws.add(law, f"{place}.conductivity", ramped=True) if conducts and law is not None else otherwise

        def capacity(specific_heat: Law | None, scale: float = 1.0) -> int:
            given = material.specific_heat if specific_heat is None else specific_heat
            return laws.add_product(material.density, given, scale)

        virgin = self._component(1.0, conductivity(material.conductivity, path, ONE), capacity(None))
        if material.irreversible:
            virgin["cooling_capacity"] = capacity(material.cooling_specific_heat)
        expansion = -1 if isinstance(char.expansion, Constant) else laws.add(char.expansion, f"{path}.char.expansion")
        if material.reactions:
            own = conductivity(char.conductivity, f"{path}.char", virgin["conductivity"])
            formed = self._component(0.0, own, capacity(char.specific_heat, char.mass_fraction))
            formed.update(mass=char.mass_fraction, volume=char.expansion if expansion < 0 else 1.0, converted=1.0)
        for index, (reaction, share) in enumerate(zip(material.reactions, material.shares, strict=True)):
            share /= sum(material.shares)
            self._reaction(reaction, f"{path}.reactions[{index}]", {0: -share, 1: share}, cools=True)
        if water := material.moisture:
            held = self._component(1.0, ONE, capacity(Constant(WATER_SPECIFIC_HEAT), water))
            held.update(mass=water, volume=0.0, weight=0.0)
            drying = Reaction(start=DRYING_RANGE[0], end=DRYING_RANGE[1], heat=water * WATER_LATENT_HEAT)
            self._reaction(drying, path, {len(self._components) - first_component - 1: -1.0}, cools=False)
        kinetic = any(reaction.start is None for reaction in material.reactions)
        density, first_corner = laws.add(material.density), len(self._corners)
        self._corners += laws.corners(first_law)
        return {
            "stateful": True,
            "conductivity": virgin["conductivity"],
            "capacity": virgin["capacity"],
            "irreversible": material.irreversible,
            "kinetic": kinetic,
            "tracked": kinetic or expansion >= 0 or any(index >= first_law for index in laws.users),
            "density": density,
            "expansion": expansion,
            "gas_specific_heat": char.gas_specific_heat or 0.0,
            "char_emissivity": -1.0 if char.emissivity is None else char.emissivity,
            "first_component": first_component,
            "components": len(self._components) - first_component,
            "first_reaction": first_reaction,
            "reactions": len(self._reactions) - first_reaction,
            "first_corner": first_corner,
        }

    def _component(self, amount: float, conductivity: int, capacity: int) -> dict[str, Any]:
        row = {"amount": amount, "conductivity": conductivity, "capacity": capacity, "cooling_capacity": -1}
        self._components.append({**row, "mass": 1.0, "volume": 1.0, "weight": 1.0})
        return self._components[-1]

    def _reaction(self, reaction: Reaction, path: str, changes: dict[int, float], *, cools: bool) -> None:
        row: dict[str, Any] = {"heat": reaction.heat, "cools": cools}
        if reaction.rate is not None:
            row.update(kind=records.RATE_LAW, law=self._laws.add(reaction.rate, f"{path}.rate"))
        elif reaction.start is not None:
            row.update(kind=records.RANGE, start=reaction.start, end=reaction.end)
        else:
            row.update(kind=records.ARRHENIUS, order=reaction.order, pre_exponential=reaction.pre_exponential)
            row.update(activation_energy=reaction.activation_energy)
        self._reactions.append(row)
        self._changes.append(changes)

    def arrays(self) -> dict[str, Any]:
        """The kernel's `components`, `reactions` and `corners`."""
        corners = np.array([self._corners])
        if not self._components:
            return {**_NONE, "corners": corners}
        reactions = table(records.Reaction, self._reactions)
        for row, changes in zip(reactions["changes"][0], self._changes, strict=False):
            row[list(changes)] = list(changes.values())
        return {"components": table(records.Component, self._components), "reactions": reactions, "corners": corners}
