"""A material with a state becomes components, and the reactions that change their amounts."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from fire1d.kernel.records import model as records
from fire1d.laws.convert import Law
from fire1d.laws.forms import Constant, unscaled
from fire1d.laws.stateful import MASS_OF, StateLaw, inputs_read
from fire1d.materials.material import DRYING_RANGE, WATER_LATENT_HEAT, WATER_SPECIFIC_HEAT, Char, Material, Reaction
from fire1d.materials.mixture import (
    AnyMaterial,
    Mixture,
    changes_volume,
    gas_specific_heat,
    in_network_order,
    least_residue,
)
from fire1d.solver.packing.laws import ONE, Laws
from fire1d.solver.packing.pieces import has_sharp_peak
from fire1d.solver.packing.rows import table

_NO_CHAR = Char()

BURNT_AWAY = 1e-4
"""A layer has gone when this part of its mass is left, since a reaction of the first order never quite ends."""

_NONE = {"components": table(records.Component, []), "reactions": table(records.Reaction, [])}


def is_sharp(material: AnyMaterial) -> bool:
    """Whether a narrow zone of drying, charring or latent heat can pass through a solid of the material."""
    parts = material.components.values() if isinstance(material, Mixture) else [material]
    heats = [unscaled(part.specific_heat)[0] for part in parts]
    sudden = material.moisture > 0 or any(reaction.start is not None for reaction in material.reactions)
    if sudden or changes_volume(material) or material.irreversible or material.states:
        return True
    # Of a user's own states and laws, that must be taken for granted.
    return any(isinstance(heat, StateLaw) or (heat is not None and has_sharp_peak(heat.pieces)) for heat in heats)


class Materials:
    """The components and the reactions of all the layers that have a state."""

    def __init__(self, laws: Laws) -> None:
        self._laws, self._conducts = laws, True
        self._components: list[dict[str, Any]] = []
        self._reactions: list[dict[str, Any]] = []
        self._changes: list[dict[int, float]] = []
        self._corners: list[float] = []

    def add(self, material: AnyMaterial, path: str, conducts: bool) -> dict[str, Any]:
        """The material of one layer. Returns the layer's fields."""
        laws, self._conducts = self._laws, conducts
        first_law, first_component, first_reaction = len(laws.rows), len(self._components), len(self._reactions)
        own = self._add_mixture(material, path) if isinstance(material, Mixture) else self._add_material(material, path)
        read = [name for reaction in material.reactions for name in inputs_read(reaction.rate)]
        kinds = {row["kind"] for row in self._reactions[first_reaction:]}
        kinetic = bool(kinds - {records.RANGE})
        density, first_corner = laws.add(material.density), len(self._corners)
        self._corners += laws.corners(first_law)
        commonest = max(self._components[first_component:], key=lambda row: row["amount"] * row["weight"])
        return {
            **own,
            "stateful": True,
            "conductivity": commonest["conductivity"],
            "capacity": commonest["capacity"],
            "irreversible": material.irreversible,
            "remembers": material.irreversible or bool(kinds & {records.RANGE, records.FED_RANGE}),
            "kinetic": kinetic,
            "reading": any(name == "stretch" or name.startswith(MASS_OF) for name in read),
            "tracked": kinetic or own["expansion"] >= 0 or any(index >= first_law for index in laws.users),
            "density": density,
            "gas_specific_heat": gas_specific_heat(material),
            "first_component": first_component,
            "components": len(self._components) - first_component,
            "first_reaction": first_reaction,
            "reactions": len(self._reactions) - first_reaction,
            "first_corner": first_corner,
        }

    def add_windows(self, windows: list[tuple[float, float]]) -> dict[str, int]:
        """Those of one layer's laws; see `laws.features`. Returns the layer's fields."""
        self._corners += [end for window in windows for end in window]
        return {"first_window": len(self._corners) - 2 * len(windows), "windows": len(windows)}

    @property
    def have_emissivities(self) -> bool:
        """Whether any component has one of its own."""
        return any(row["emissivity"] >= 0 for row in self._components)

    def _conductivity(self, law: Law | StateLaw | None, place: str, otherwise: int = ONE) -> int:
        given = self._conducts and law is not None
        return self._laws.add(law, f"{place}.conductivity", ramped=True) if given else otherwise  # type: ignore[arg-type]

    def _capacity(self, density: Law, specific_heat: Law | StateLaw, place: str, scale: float = 1.0) -> dict[str, int]:
        """A component's fields. A state law cannot be integrated beforehand, and stands beside a capacity of 0."""
        if isinstance(specific_heat, StateLaw):
            law = self._laws.add(specific_heat, f"{place}.specific_heat", scale)
            return {"capacity": self._laws.add(Constant(0.0)), "specific_heat": law}
        return {"capacity": self._laws.add_product(density, specific_heat, scale), "specific_heat": 0}

    def _add_mixture(self, mixture: Mixture, path: str) -> dict[str, Any]:
        """An amount is a mass over the density at the start."""
        names, total = list(mixture.components), sum(mixture.composition.values())
        amounts = {name: mixture.composition.get(name, 0.0) / total for name in names}
        reactions = [(index, mixture.reactions[index]) for index in in_network_order(mixture)]
        formed = {name for _, reaction in reactions for name, part in (reaction.products or {}).items() if part}
        # The conversion is how much has gone of the components that react and are not formed.
        virgin = {str(reaction.reactant) for _, reaction in reactions} - formed
        rule = self._conductivity(mixture.conductivity, path) if mixture.conductivity is not None else None
        for name, part in mixture.components.items():
            conductivity = self._conductivity(part.conductivity, f"{path}.components.{name}") if rule is None else rule
            capacity = self._capacity(mixture.density, part.specific_heat, f"{path}.components.{name}")
            row = self._component(amounts[name], conductivity, capacity)
            row["input"] = self._laws.input_of(MASS_OF + name)
            row.update(volume=mixture.density / part.density, weight=mixture.density / part.density)
            row.update(converted=-1 / sum(amounts[each] for each in virgin) if name in virgin else 0.0)
            row.update(pore_size=part.pore_size if rule is None else 0.0, absorption=part.absorption or 0.0)
            row.update(emissivity=-1.0 if part.emissivity is None else part.emissivity)
        for place, (index, reaction) in enumerate(reactions):
            name, by_range = str(reaction.reactant), reaction.start is not None
            # A range's progress is a part of all its reactant, unless more of that is being formed.
            unit = amounts[name] if by_range and name not in formed else 1.0
            changes = {names.index(each): unit * part for each, part in {**(reaction.products or {}), name: -1}.items()}
            row = self._reaction(reaction, f"{path}.reactions[{index}]", changes, cools=True, unit=unit)
            row.update(reactant=names.index(name), oxygen_order=reaction.oxygen_order)
            row.update(rivals=sum(other.reactant == name for _, other in reactions[place:]))
            row.update(kind=records.FED_RANGE if by_range and name in formed else row["kind"])
        breathes = any(reaction.oxygen_order for reaction in mixture.reactions)
        return {
            "expansion": -1,
            "translucent": self._conducts and all(part.absorption for part in mixture.components.values()),
            "oxygen_depth": (mixture.oxygen_depth if breathes else None) or math.inf,
            "fall_mass": BURNT_AWAY if least_residue(mixture) < BURNT_AWAY else 0.0,
        }

    def _add_material(self, material: Material, path: str) -> dict[str, Any]:
        """The virgin solid, then any char, and then any water."""
        laws, char, first_component = self._laws, material.char or _NO_CHAR, len(self._components)

        def capacity(specific_heat: Law | StateLaw | None, scale: float = 1.0) -> dict[str, int]:
            if specific_heat is None:
                return self._capacity(material.density, material.specific_heat, path, scale)
            return self._capacity(material.density, specific_heat, f"{path}.char", scale)

        virgin = self._component(1.0, self._conductivity(material.conductivity, path), capacity(None))
        if material.irreversible:
            virgin["cooling_capacity"] = capacity(material.cooling_specific_heat)["capacity"]
        expansion = -1 if isinstance(char.expansion, Constant) else laws.add(char.expansion, f"{path}.char.expansion")
        if material.reactions:
            own = self._conductivity(char.conductivity, f"{path}.char", virgin["conductivity"])
            formed = self._component(0.0, own, capacity(char.specific_heat, char.mass_fraction))
            formed.update(mass=char.mass_fraction, volume=char.expansion if expansion < 0 else 1.0, converted=1.0)
            formed.update(emissivity=-1.0 if char.emissivity is None else char.emissivity)
        for index, (reaction, share) in enumerate(zip(material.reactions, material.shares, strict=True)):
            share /= sum(material.shares)
            self._reaction(reaction, f"{path}.reactions[{index}]", {0: -share, 1: share}, cools=True)
        if water := material.moisture:
            held = self._component(1.0, ONE, capacity(Constant(WATER_SPECIFIC_HEAT), water))
            held.update(mass=water, volume=0.0, weight=0.0)
            drying = Reaction(start=DRYING_RANGE[0], end=DRYING_RANGE[1], heat=water * WATER_LATENT_HEAT)
            self._reaction(drying, path, {len(self._components) - first_component - 1: -1.0}, cools=False)
        if material.stretch is not None:
            return {"expansion": laws.add(material.stretch, f"{path}.stretch"), "stretches_by_law": True}
        return {"expansion": expansion}

    def _component(self, amount: float, conductivity: int, capacity: dict[str, int]) -> dict[str, Any]:
        row = {"amount": amount, "conductivity": conductivity, **capacity, "cooling_capacity": -1}
        self._components.append({**row, "mass": 1.0, "volume": 1.0, "weight": 1.0, "emissivity": -1.0})
        return self._components[-1]

    def _reaction(
        self, reaction: Reaction, path: str, changes: dict[int, float], *, cools: bool, unit: float = 1.0
    ) -> dict[str, Any]:
        """A progress of 1 takes a `unit` of the layer's density."""
        row: dict[str, Any] = {"cools": cools, "reactant": -1, "rivals": 1}
        if isinstance(reaction.heat, float):
            row["heat"] = unit * reaction.heat
        else:
            row["heat_law"] = self._laws.add(reaction.heat, f"{path}.heat", unit, signed=True)
        row["heat_of_combustion"] = reaction.heat_of_combustion or 0.0
        if reaction.rate is not None:
            row.update(kind=records.RATE_LAW, law=self._laws.add(reaction.rate, f"{path}.rate"))
        elif reaction.start is not None:
            row.update(kind=records.RANGE, start=reaction.start, end=reaction.end)
        else:
            row.update(kind=records.ARRHENIUS, order=reaction.order)
            row["pre_exponential"], row["activation_energy"] = reaction.arrhenius or (0.0, 0.0)
        self._reactions.append(row)
        self._changes.append(changes)
        return row

    def arrays(self) -> dict[str, Any]:
        """The kernel's `components`, `reactions` and `corners`."""
        corners = np.array([self._corners])
        if not self._components:
            return {**_NONE, "corners": corners}
        reactions = table(records.Reaction, self._reactions)
        for row, changes in zip(reactions["changes"][0], self._changes, strict=False):
            row[list(changes)] = list(changes.values())
        return {"components": table(records.Component, self._components), "reactions": reactions, "corners": corners}
