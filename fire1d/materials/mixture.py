"""A material of any number of components, which a network of reactions turns into one another and into gas."""

from __future__ import annotations

import functools
import graphlib
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, TypeAlias

from fire1d import limits
from fire1d.errors import InputError, shown, suggest, within
from fire1d.laws.convert import Law, law_field, specific_heat_field
from fire1d.laws.features import along_temperature
from fire1d.laws.fields import FRACTION, Bounds, Named, Readable, build, checked, keyword_class, named, number
from fire1d.laws.forms import Constant
from fire1d.laws.stateful import MASS_OF, StateLaw, check_inputs, inputs_read
from fire1d.materials.material import (
    CONDUCTIVITY,
    DENSITY,
    ROUNDED_SUM,
    SPECIFIC_HEAT,
    Catalogued,
    Material,
    Reaction,
    as_citation,
    as_reactions,
    as_valid_range,
    state_laws_of,
)
from fire1d.materials.states import State, inputs_in, states_field


@keyword_class
class Component(Readable):
    """One substance of a `Mixture`. Its `density` (kg/m³) is a number, and sets the volume that its mass takes up.

    `pore_size` (m) adds that times σT³ to its `conductivity`. An `emissivity` replaces a radiative boundary's, by its
    part of the volume at the face. With an `absorption` (1/m), radiation acts in the depth.
    """

    conductivity: Law | StateLaw | None = law_field(CONDUCTIVITY, None, stateful=True)
    density: float = number(Bounds("density", 0, above=True, usual=(1, DENSITY.usual[1])))
    specific_heat: Law | StateLaw = specific_heat_field(SPECIFIC_HEAT)
    pore_size: float = number(Bounds("length", 0, 10, usual=(0, 0.1)), 0.0)
    emissivity: float | None = number(FRACTION, None)
    absorption: float | None = number(Bounds("section factor", 0, 1e9, above=True, usual=(10, 1e9)), None)


def _components(value: object) -> Named[Component]:
    components = named(functools.partial(build, Component), value)
    limits.check_limit("", len(components), limits.COMPONENTS, "components", "lump some together")
    return components


@keyword_class
class Mixture(Catalogued):
    """A material of named `components`, with the mass fractions `composition` at the start.

    Each of the `reactions` turns its reactant into its products, and the rest into gas. The volume follows the
    components, so a layer swells, shrinks, or burns away. Oxygen falls off over `oxygen_depth` (m), and reaches
    everywhere if that is left out. With `gas_specific_heat` (J/kgK), the gas cools the layers through which it flows.
    A `conductivity` replaces the mean of the components' by volume. `states` are as for a `Material`.
    """

    components: Named[Component] = checked(_components, part=Component)
    composition: Named[float] = checked(functools.partial(named, FRACTION.number), part=FRACTION)
    reactions: tuple[Reaction, ...] = checked(as_reactions, ())
    conductivity: Law | StateLaw | None = law_field(CONDUCTIVITY, None, stateful=True)
    oxygen_depth: float | None = number(Bounds("length", 0, above=True, usual=(0, 1)), None)
    gas_specific_heat: float | None = number(SPECIFIC_HEAT, None)
    valid_range: tuple[float, float] | None = checked(as_valid_range, None)
    source: str = checked(as_citation, "", compared=False)
    states: Named[State] = states_field()

    # What a `Material` may have beside its reactions, and a mixture says with components.
    char: ClassVar[None] = None
    moisture: ClassVar[float] = 0.0
    irreversible: ClassVar[bool] = False

    def __attrs_post_init__(self) -> None:
        for path, name in self._names_used():
            if name not in self.components:
                raise InputError(path, f"{shown(name)} is no component; {suggest(name, self.components)}")
        for path, law in state_laws_of(self):
            check_inputs(path, law, inputs_of_material(self))
        if abs((total := sum(self.composition.values())) - 1) > ROUNDED_SUM:
            raise InputError("composition", f"the fractions sum to {total:g}; make them sum to 1")
        opaque = [name for name, component in self.components.items() if component.absorption is None]
        if 0 < len(opaque) < len(self.components):
            remedy = "give it for every component, or for none. A large value, such as 1e6, is opaque"
            raise InputError(f"components.{opaque[0]}.absorption", f"is missing; {remedy}")
        for index, reaction in enumerate(self.reactions):
            with within(f"reactions[{index}]"):
                self._check_reaction(reaction)
        in_network_order(self)

    def _names_used(self) -> Iterator[tuple[str, str]]:
        yield from ((f"composition.{name}", name) for name in self.composition)
        for index, reaction in enumerate(self.reactions):
            if reaction.reactant is None:
                raise InputError(f"reactions[{index}].reactant", "is missing; name the component that it consumes")
            yield f"reactions[{index}].reactant", reaction.reactant
            yield from ((f"reactions[{index}].products.{name}", name) for name in reaction.products or ())
        for path, law in state_laws_of(self):
            yield from ((path, name.removeprefix(MASS_OF)) for name in inputs_read(law) if name.startswith(MASS_OF))

    def _check_reaction(self, reaction: Reaction) -> None:
        if reaction.share is not None:
            raise InputError("share", "belongs to a material with a char; in a mixture, give the composition")
        name = str(reaction.reactant)
        if not (self.composition.get(name) or any(dict(other.products or {}).get(name) for other in self.reactions)):
            raise InputError("reactant", f"there is never any {name}; put it in the composition, or form it")
        if reaction.start is not None and sum(other.reactant == name for other in self.reactions) > 1:
            remedy = "give each of them Arrhenius kinetics or a rate, or split the component"
            raise InputError("start", f"a range uses up all of {name}, so no other reaction can have any; {remedy}")

    @property
    def density(self) -> Constant:
        """At the start, in kg/m³."""
        volume = sum(fraction / self.components[name].density for name, fraction in self.composition.items())
        return Constant(sum(self.composition.values()) / volume)

    def specific_heat(self, temperature: Any) -> Any:
        """At the start, in J/kgK."""
        heats = {name: self.components[name].specific_heat for name in self.composition}
        return sum(part * along_temperature(heats[name], temperature) for name, part in self.composition.items())


AnyMaterial: TypeAlias = Material | Mixture


def kind_of(given: object) -> type[AnyMaterial]:
    """The class that a material, or a table of its keys, belongs to."""
    mixed = isinstance(given, Mapping) and ("components" in given or "composition" in given)
    return Mixture if mixed or isinstance(given, Mixture) else Material


def inputs_of_material(material: AnyMaterial) -> list[str]:
    """What a law can read in it."""
    return inputs_in(material.states, material.components if isinstance(material, Mixture) else ())


def in_network_order(mixture: Mixture) -> list[int]:
    """The indices of the reactions: those of one reactant side by side, and after all that form it."""
    sorter = graphlib.TopologicalSorter[str | None]({reaction.reactant: () for reaction in mixture.reactions})
    for reaction in mixture.reactions:
        for product in reaction.products or ():
            sorter.add(product, reaction.reactant)
    try:
        order = list(sorter.static_order())
    except graphlib.CycleError as error:
        circle = " → ".join(error.args[1])
        raise InputError("reactions", f"run in a circle, {circle}; give what comes back a name of its own") from None
    return sorted(range(len(mixture.reactions)), key=lambda index: order.index(mixture.reactions[index].reactant))


def least_residue(mixture: Mixture) -> float:
    """The part of the mass that is left once every reaction has run, each reactant by its way that leaves least."""
    left = dict.fromkeys(mixture.components, 1.0)
    for reaction in (mixture.reactions[index] for index in reversed(in_network_order(mixture))):
        formed = sum(part * left[name] for name, part in (reaction.products or {}).items())
        left[str(reaction.reactant)] = min(left[str(reaction.reactant)], formed)
    return sum(fraction * left[name] for name, fraction in mixture.composition.items())


def missing_conductivity(material: AnyMaterial) -> str | None:
    """The path of a conductivity that a solid layer would need."""
    if material.conductivity is not None:
        return None
    if isinstance(material, Material):
        return "conductivity"
    lacking = (name for name, component in material.components.items() if component.conductivity is None)
    return next((f"components.{name}.conductivity" for name in lacking), None)


def changes_volume(material: AnyMaterial) -> bool:
    """Whether it swells or shrinks."""
    if isinstance(material, Material):
        return material.stretch is not None or (material.char is not None and material.char.expansion != 1)
    volumes = {name: 1 / component.density for name, component in material.components.items()}
    return any(
        abs(sum(part * volumes[name] for name, part in (each.products or {}).items()) / volumes[str(each.reactant)] - 1)
        > ROUNDED_SUM
        for each in material.reactions
    )


def component_names(material: AnyMaterial) -> tuple[str, ...]:
    """A mixture's; or else "virgin", with "char" if it reacts and "water" if it is moist."""
    if isinstance(material, Mixture):
        return tuple(material.components)
    return ("virgin", *["char"] * bool(material.reactions), *["water"] * bool(material.moisture))


def gas_specific_heat(material: AnyMaterial) -> float:
    """J/kgK; 0 if its gas cools nothing."""
    return getattr(material.char or material, "gas_specific_heat", None) or 0.0
