"""What a material is: its properties, and how it changes in fire."""

from __future__ import annotations

import functools
import inspect
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ParamSpec, TypeAlias, TypeVar

import attrs

from fire1d import limits
from fire1d.display import Block
from fire1d.errors import InputError, shown, warn, within
from fire1d.laws.convert import Law, law_field, specific_heat_field
from fire1d.laws.fields import (
    FRACTION,
    TEMPERATURE,
    Bounds,
    Named,
    Readable,
    build,
    checked,
    flag,
    keyword_class,
    model_class,
    named,
    number,
    text,
)
from fire1d.laws.forms import Function
from fire1d.laws.stateful import ALWAYS_READ, StateLaw, check_inputs
from fire1d.materials.states import State, inputs_in, states_field
from fire1d.units import GAS_CONSTANT, KELVIN

P = ParamSpec("P")
Recipe: TypeAlias = tuple[Callable[..., Any], dict[str, Any]]

CONDUCTIVITY = Bounds("conductivity", 0, above=True, usual=(5e-4, 2500))
DENSITY = Bounds("density", 0, usual=(9, 25_000))
SPECIFIC_HEAT = Bounds("specific heat", 0, usual=(20, 1e8))
EXPANSION = Bounds("number", 0, 1e4, above=True)
HEATING_RATE = Bounds("heating rate", 0, 1e4, above=True, usual=(0, 1.9))
"""Few balances heat faster than 100 K/min, so a bare 2 or 10 was probably not meant in K/s."""

WATER_LATENT_HEAT = 2.257e6
"""J/kg, at 100 °C."""
WATER_SPECIFIC_HEAT = 4180.0
"""J/kgK."""
DRYING_RANGE = (100.0, 120.0)
"""°C. Water in pores boils over a range, not at a point; EN 1995-1-2 spreads it over 99 to 120 °C."""

ROUNDED_SUM = 1e-6
"""Fractions that miss 1 by less than this sum to 1."""

_KINETICS = (
    ("start", "end"),
    ("pre_exponential", "activation_energy"),
    ("peak", "peak_width", "heating_rate"),
    ("rate",),
)
_NARROWEST_PEAK = 0.027
"""Of its absolute temperature. The pre-exponential factor is then about 1e87 per second."""
_NEXT_TO_NOTHING = 0.01
"""Of a char's mass or thickness, as a part of the original."""
_POWER = re.compile(r"\s*[-+]?[\d.,]+(?:e[-+]?\d+)?\s*(?:[km]?W\b.*)?", re.IGNORECASE)
_YEAR = re.compile(r"(?:19|20)\d\d")


def _state_law(value: object) -> StateLaw:
    if not isinstance(value, StateLaw):
        raise InputError("", f"got {shown(value)}; give a function marked with @fire1d.state_law")
    return value


@keyword_class
class Reaction(Readable):
    """One step from virgin material to char, or of a mixture. Its progress runs from 0 to 1 and never falls.

    Give one of four forms: `start` and `end` (°C), between which the progress follows the highest temperature
    reached; `pre_exponential` (1/s), `activation_energy` (J/mol) and `order`; the same as the `peak` (°C) and the
    `peak_width` (K) of the rate in a TGA at some `heating_rate` (K/s); or `rate`, a state law in 1/s.
    `share` is its part of the whole conversion. `heat` is in J per kg of virgin material, positive when absorbed:
    a number, a law of the temperature at which it reacts, or a state law.

    In a `Mixture` it has no share. It turns its `reactant` into `products`, as {name: kg for each kg}, and the rest
    into gas; `heat` is per kg of the reactant. Its rate goes as the oxygen's volume fraction to the `oxygen_order`.

    `heat_of_combustion` is in J per kg of its gas. It gives the heat release rate, and does not heat the stack.
    """

    start: float | None = number(TEMPERATURE, None)
    end: float | None = number(TEMPERATURE, None)
    pre_exponential: float | None = number(Bounds("rate", 0, above=True), None)
    activation_energy: float | None = number(Bounds("molar energy", 0, usual=(2e3, 2e6)), None)
    order: float = number(Bounds("number", 0, 100), 1.0)
    rate: StateLaw | None = checked(_state_law, None, bounds=Bounds("rate", 0))
    share: float | None = number(FRACTION, None)
    heat: Law | StateLaw = law_field(Bounds("specific energy"), 0.0, stateful=True)
    reactant: str | None = checked(text, None)
    products: Named[float] | None = checked(functools.partial(named, FRACTION.number), None, part=FRACTION)
    oxygen_order: float = number(Bounds("number", 0, 100), 0.0)
    peak: float | None = number(TEMPERATURE, None)
    peak_width: float | None = number(Bounds("temperature difference", 0, 1e4, above=True), None)
    heating_rate: float | None = number(HEATING_RATE, None)
    heat_of_combustion: float | None = number(Bounds("specific energy", 0, usual=(1e5, 1.5e8)), None)

    def __attrs_post_init__(self) -> None:
        used = [form for form in _KINETICS if any(getattr(self, key) is not None for key in form)]
        if len(used) != 1:
            found = "mixes " + " and ".join(form[0] for form in used) if used else "has no kinetics"
            raise InputError("", f"{found}; give {', or '.join(map(' and '.join, _KINETICS))}")
        for key in used[0]:
            if getattr(self, key) is None:
                raise InputError(key, f"is missing; give {'both ' * (len(used[0]) == 2)}{' and '.join(used[0])}")
        if self.peak is not None and (self.peak_width or 0) <= (least := _NARROWEST_PEAK * (self.peak + KELVIN)):
            remedy = f"give more than {least:.3g} K, or give start and end"
            raise InputError("peak_width", f"{self.peak_width:g} K is too narrow for Arrhenius kinetics; {remedy}")
        if self.order != 1 and self.arrhenius is None:
            raise InputError("order", "belongs to Arrhenius kinetics; remove it, or give pre_exponential")
        if self.start is not None and self.end is not None and self.end < self.start + 0.01:
            raise InputError("end", f"got {self.end:g} °C; give at least 0.01 K above start ({self.start:g} °C)")
        if self.oxygen_order and self.start is not None:
            raise InputError("oxygen_order", "needs a rate to act on; remove it, or give pre_exponential or rate")
        if (total := sum((self.products or {}).values())) > 1 + ROUNDED_SUM:
            raise InputError("products", f"sum to {total:g} kg for each kg, which makes mass; give at most 1 in all")

    @property
    def arrhenius(self) -> tuple[float, float] | None:
        """The pre-exponential factor (1/s) and the activation energy (J/mol), as given or from the peak; or None.

        Heated at β, a first-order reaction peaks at r = 2β / width where E = e r R T² / β and A = e r exp(E/RT).
        """
        if self.pre_exponential is not None and self.activation_energy is not None:
            return self.pre_exponential, self.activation_energy
        if self.peak is None or self.peak_width is None or self.heating_rate is None:
            return None
        kelvin, per_kelvin = self.peak + KELVIN, 2 * math.e / self.peak_width
        return per_kelvin * self.heating_rate * math.exp(per_kelvin * kelvin), per_kelvin * GAS_CONSTANT * kelvin**2


@keyword_class
class Char(Readable):
    """What the reactions leave. A property that is left out stays as in the virgin material.

    `mass_fraction` is the part of the mass that remains, and `expansion` the ratio of the thickness to the original.
    `emissivity` replaces that of a radiative boundary as the face chars. With `gas_specific_heat` (J/kgK), the gases
    cool the layers through which they flow to the front.
    """

    conductivity: Law | StateLaw | None = law_field(CONDUCTIVITY, None, stateful=True)
    specific_heat: Law | StateLaw | None = specific_heat_field(SPECIFIC_HEAT, None)
    mass_fraction: float = number(FRACTION, 1.0)
    expansion: Law | StateLaw = law_field(EXPANSION, 1.0, stateful=True)
    emissivity: float | None = number(FRACTION, None)
    gas_specific_heat: float | None = number(SPECIFIC_HEAT, None)

    def __attrs_post_init__(self) -> None:
        vanishes = isinstance(self.expansion, float) and self.expansion <= _NEXT_TO_NOTHING
        if self.mass_fraction < _NEXT_TO_NOTHING and not vanishes:
            found = f"{self.mass_fraction:g} leaves a char that has no mass, but keeps a thickness and insulates"
            warn(f"char.mass_fraction: {found}; for a material that burns away, give expansion = 0.001 too")


def as_reactions(value: Any) -> tuple[Reaction, ...]:
    if isinstance(value, Reaction | Mapping):
        value = [value]
    if not isinstance(value, list | tuple):
        raise InputError("", f"got {shown(value)}; give a list of reactions")
    limits.check_limit("", len(value), limits.REACTIONS, "reactions", "lump some together")
    reactions = []
    for index, reaction in enumerate(value):
        with within(f"[{index}]"):
            reactions.append(build(Reaction, reaction))
    return tuple(reactions)


def as_citation(value: object) -> str:
    meaning = "says where the figures come from, and releases no heat; a layer's heat_source does"
    if not isinstance(value, str):
        raise InputError("", f"got {shown(value)}, but it {meaning}; give text, in quotes")
    if _POWER.fullmatch(value) and not _YEAR.fullmatch(value):
        warn(f"source: {shown(value)} looks like a source of heat, but this {meaning}")
    return value


def as_valid_range(value: Any) -> tuple[float, float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError("", f"got {shown(value)}; give the lowest and the highest temperature")
    low, high = (TEMPERATURE.number(end) for end in value)
    if low >= high:
        raise InputError("", f"got {shown(value)}; give the lowest temperature first")
    return low, high


class Catalogued(Readable):
    """A material that prints as the library's call that made it, if one did."""

    _recipe: Recipe | None = None

    def _blocks(self) -> Sequence[Block]:
        name, *values = super()._blocks()
        return [name if self._recipe is None else repr(self), *values]

    def __repr__(self) -> str:
        if self._recipe is None:
            return super().__repr__()
        factory, arguments = self._recipe
        return f"{factory.__name__}({', '.join(f'{key}={value!r}' for key, value in arguments.items())})"


M = TypeVar("M", bound=Catalogued)


@model_class
class Material(Catalogued):
    """A material. Each property is a number, a table of (°C, value) or any function of temperature in °C.

    `conductivity` is in W/mK (a lumped layer needs none), `density` in kg/m³ and `specific_heat` in J/kgK.
    `reactions` turn the material into `char`. `moisture` is kg of water per kg of dry material, on top of `density`.

    An `irreversible` material does not recover: below the highest temperature that a point has reached, its
    properties keep the values that they had there. `cooling_specific_heat` is then the specific heat without its
    latent peaks, so that cooling gives no latent heat back.

    Where effective properties stand for the reactions, as timber's do, it counts as char from `char_temperature` (°C).

    `states` are quantities of your own, as {name: State}. The conductivity and the specific heat may be state laws.
    With `stretch`, a state law gives the present thickness over the original, at each point.

    A solve that leaves `valid_range` (°C) warns. `source` says where the figures come from.
    """

    conductivity: Law | StateLaw | None = law_field(CONDUCTIVITY, None, stateful=True)
    density: Law = law_field(DENSITY, None)
    specific_heat: Law | StateLaw = specific_heat_field(SPECIFIC_HEAT, None)
    char: Char | None = checked(functools.partial(build, Char), None, kw_only=True, part=Char)
    reactions: tuple[Reaction, ...] = checked(as_reactions, (), kw_only=True)
    moisture: float = number(Bounds("number", 0, 10, usual=(0, 1)), 0.0, kw_only=True)
    irreversible: bool = checked(flag, False, kw_only=True)
    cooling_specific_heat: Law | None = law_field(SPECIFIC_HEAT, None, kw_only=True)
    char_temperature: float | None = checked(TEMPERATURE.number, None, kw_only=True, compared=False)
    valid_range: tuple[float, float] | None = checked(as_valid_range, None, kw_only=True)
    source: str = checked(as_citation, "", kw_only=True, compared=False)
    states: Named[State] = states_field()
    stretch: StateLaw | None = checked(_state_law, None, kw_only=True, bounds=EXPANSION)
    _recipe: Recipe | None = attrs.field(default=None, init=False, repr=False, eq=False)

    def __attrs_post_init__(self) -> None:
        for key in ("density", "specific_heat"):
            if getattr(self, key) is None:
                raise InputError(key, "is missing; add it")
        if self.char is not None and not self.reactions:
            raise InputError("char", "is given, but nothing forms it; add reactions")
        if self.char_temperature is not None and self.reactions:
            raise InputError("char_temperature", "is for a material with no reactions to say where it chars; remove it")
        if self.cooling_specific_heat is not None and not self.irreversible:
            raise InputError("cooling_specific_heat", "needs irreversible = true; set that, or remove it")
        if self.stretch is not None and self.char is not None and self.char.expansion != 1:
            raise InputError("stretch", "conflicts with char.expansion; give one, or let the law read the conversion")
        check_inputs("stretch", self.stretch, [*ALWAYS_READ, "time", "depth", *self.states])
        for path, law in state_laws_of(self):
            check_inputs(path, law, inputs_in(self.states))
            if self.irreversible and path in ("specific_heat", "char.specific_heat"):
                remedy = "give a table or a function, or let a state remember what the law needs"
                raise InputError(path, f"cannot be a state law in an irreversible material; {remedy}")
        for index, reaction in enumerate(self.reactions):
            for key in ("reactant", "products", "oxygen_order"):
                if getattr(reaction, key):
                    remedy = "remove it, or give components and a composition"
                    raise InputError(f"reactions[{index}].{key}", f"belongs to a mixture; {remedy}")
        total = sum(reaction.share or 0.0 for reaction in self.reactions)
        if total > 1 + ROUNDED_SUM or (self.reactions and sum(self.shares) < 1 - ROUNDED_SUM):
            raise InputError("reactions", f"the shares sum to {total:g}; make them sum to 1")

    @property
    def shares(self) -> tuple[float, ...]:
        """Each reaction's part of the conversion. Those with no share divide what is left equally."""
        given = [reaction.share for reaction in self.reactions if reaction.share is not None]
        rest = max(1 - sum(given), 0.0) / max(len(self.reactions) - len(given), 1)
        return tuple(rest if reaction.share is None else reaction.share for reaction in self.reactions)


def library_material(factory: Callable[P, M]) -> Callable[P, M]:
    """Mark a function that makes a named material.

    The material then prints as the call that made it, and a parameter path reaches the function's arguments.
    """
    cached = functools.lru_cache(maxsize=64, typed=True)(factory)

    @functools.wraps(factory)
    def make(*arguments: P.args, **named: P.kwargs) -> M:
        bound = inspect.signature(factory).bind(*arguments, **named)
        bound.apply_defaults()
        simple = all(value is None or isinstance(value, str | int | float) for value in bound.arguments.values())
        material = (cached if simple else factory)(**bound.arguments)  # type: ignore[call-arg]
        vars(material)["_recipe"] = (make, dict(bound.arguments))
        return material

    return make


def recipe_of(material: Catalogued) -> Recipe | None:
    """The library function that made the material, and its arguments."""
    return material._recipe


def library_name(material: Catalogued) -> str:
    """The name under which the library made it; empty if it did not."""
    return "" if material._recipe is None else material._recipe[0].__name__


def faulty_functions(material: Any) -> list[tuple[str, Function]]:
    """The functions of temperature in a material or a mixture that fail somewhere, with their paths."""
    return [(path, law) for path, _, law in parameters_of(material) if type(law) is Function and law.faults]


def state_laws_of(part: Any, prefix: str = "") -> list[tuple[str, StateLaw]]:
    """Every state law in a material, a layer or a boundary, with its path."""
    return [(path, law) for path, _, law in parameters_of(part, prefix) if isinstance(law, StateLaw)]


def parameters_of(part: Any, prefix: str = "") -> Iterator[tuple[str, Bounds, Any]]:
    """The path, bounds and value of every number and law in a model object, however deep."""
    kind: type = type(part)
    for name, bounds in _parameter_fields(kind):
        if (value := getattr(part, name)) is None:
            continue
        if bounds is not None:
            yield prefix + name, bounds, value
        elif name == "reactions":
            for index, reaction in enumerate(value):
                yield from parameters_of(reaction, f"{prefix}reactions[{index}].")
        elif name in ("components", "states"):
            for key, each in value.items():
                yield from parameters_of(each, f"{prefix}{name}.{key}.")
        else:
            yield from parameters_of(value, f"{prefix}{name}.")


@functools.cache
def _parameter_fields(kind: Any) -> list[tuple[str, Bounds | None]]:
    """The fields of a class that are parameters, with their bounds; and those that hold more, with none."""
    fields = [(field.name, field.metadata.get("bounds")) for field in attrs.fields(kind)]
    branches = ("material", "char", "reactions", "components", "states")
    return [(name, bounds) for name, bounds in fields if bounds or name in branches]
