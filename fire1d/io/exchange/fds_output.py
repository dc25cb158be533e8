"""A material as the &MATL and &RAMP lines of an FDS input. `fds_input` has the conventions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, cast

import attrs
import numpy as np

from fire1d.errors import InputError
from fire1d.io.exchange.fds_input import KILO, TWO_FLUX
from fire1d.io.exchange.losses import Losses
from fire1d.laws.forms import Constant, Function, Table
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw
from fire1d.laws.tabulating import table_of
from fire1d.materials.material import (
    DRYING_RANGE,
    WATER_LATENT_HEAT,
    WATER_SPECIFIC_HEAT,
    Char,
    Material,
    Reaction,
    parameters_of,
)
from fire1d.materials.mixture import AnyMaterial, Component, Mixture, changes_volume, missing_conductivity
from fire1d.units import KELVIN, STEFAN_BOLTZMANN

_SPAN = (0.0, 1500.0)
"""°C. Over which a law that had to be worked out is tabulated."""

_STEP = 0.01
"""K. The temperatures of a ramp must rise, so a step is spread over this."""

_ROOM = 20.0
_RANGE_HEATING = 10 / 60
"""K/s. The heating rate at which a peak stands in for a range."""

_LEAST_WIDTH = 20.0
_EVERYWHERE = 1e3
"""m. A depth over which oxygen does not fall off."""

_GAS = "PYROLYZATE"


def fds_lines(material: AnyMaterial, file: Path) -> str:
    """The lines for a file, whose name is the material's. Warns of whatever they cannot say."""
    for path, _, law in parameters_of(material):
        if isinstance(law, StateLaw):
            raise InputError(path, "is a state law, which is code and cannot go to FDS; give a table or kinetics")
    for index, reaction in enumerate(material.reactions):
        if not isinstance(reaction.heat, float):
            raise InputError(f"reactions[{index}].heat", "varies, but is written for FDS as one number; give that")
    if material.states:
        raise InputError("states", "cannot go to FDS, which has none; give components and reactions instead")
    if path := missing_conductivity(material) or "":
        raise InputError(path, "is missing, and FDS needs it; add it")
    losses, stem = Losses(), re.sub(r"\W+", "_", file.stem)
    mixture = material if isinstance(material, Mixture) else _as_mixture(material, losses)
    ids = {
        name: stem if len(mixture.components) == 1 else re.sub(r"\W+", "_", f"{stem}_{name}")
        for name in mixture.components
    }
    lines = [line for name in ids for line in _component_lines(mixture, name, ids, losses)]
    _note_losses(mixture, losses)
    count, fractions = len(mixture.composition), ", ".join(f"{part:.8g}" for part in mixture.composition.values())
    head = [
        *[f"Source: {' '.join(material.source.split())}"] * bool(material.source),
        f"For layer 1 of a SURF: MATL_ID(1,1:{count})={', '.join(repr(ids[name]) for name in mixture.composition)}"
        + f", MATL_MASS_FRACTION(1,1:{count})={fractions}" * (count > 1),
        *[f"The gas is called {_GAS}; define that species, or name your own."] * bool(mixture.reactions),
        *(f"Not carried over: {loss}." for loss in dict.fromkeys(losses)),
    ]
    losses.warn(file)
    return "\n".join([*(f"! {line}" for line in head), *lines, ""])


def _note_losses(mixture: Mixture, losses: Losses) -> None:
    if mixture.gas_specific_heat:
        losses.append("the cooling by gas that flows through the solid")
    if any(reaction.heat_of_combustion is not None for reaction in mixture.reactions):
        losses.append("the heats of combustion, which belong to the gas's own reaction in FDS")
    if mixture.valid_range:
        losses.append(f"the valid range, {mixture.valid_range[0]:g} to {mixture.valid_range[1]:g} °C")
    if changes_volume(mixture) and any(reaction.order != 1 for reaction in mixture.reactions):
        losses.append("the rate of an order other than 1, which in FDS follows the swelling or shrinking")


def _worked_out(function: Callable[[Array], Any], *laws: Any, corners: tuple[float, ...] = ()) -> Function:
    breaks = [*corners, *(x for law in laws if isinstance(law, Table) for x in law.x.tolist())]
    return Function(function, breaks=breaks, between=_SPAN)


def _specific_heat(material: Material, own: Any, water: float) -> Any:
    """For a density that stays as it is at room temperature, with the heat of any water in it."""
    if isinstance(material.density, Constant) and not water:
        return own
    (low, high), density = DRYING_RANGE, material.density

    def apparent(temperature: Array) -> Any:
        left = np.clip((high - temperature) / (high - low), 0, 1)
        drying = (temperature >= low) * (temperature < high) * WATER_LATENT_HEAT / (high - low)
        return (
            density(temperature) / density(_ROOM) * (own(temperature) + water * (left * WATER_SPECIFIC_HEAT + drying))
        )

    return _worked_out(apparent, own, density, corners=DRYING_RANGE)


def _as_mixture(material: Material, losses: Losses) -> Mixture:
    """A component for each reaction's share, and one for the char."""
    char, density = material.char or Char(), float(material.density(_ROOM))
    if material.irreversible or material.moisture:
        losses.append("that it does not recover: in FDS it gives its latent heat back as it cools")
    if material.moisture or not isinstance(material.density, Constant):
        losses.append("the mass that it loses by its moisture or its density's law, whose heat is in the specific heat")
    if not isinstance(char.expansion, Constant):
        raise InputError("char.expansion", "varies, but a char in FDS has one density; give a number")
    heat = _specific_heat(material, material.specific_heat, material.moisture)
    virgin = Component(conductivity=material.conductivity, density=density, specific_heat=heat)
    shares = material.shares or (1.0,)
    composition = {
        "virgin" + str(n) * (len(shares) > 1): each / sum(shares) for n, each in enumerate(shares, 1) if each
    }
    components, products = dict.fromkeys(composition, virgin), None
    if material.reactions and char.mass_fraction:
        products, components["char"] = (
            {"char": char.mass_fraction},
            Component(
                conductivity=material.conductivity if char.conductivity is None else char.conductivity,
                density=density * char.mass_fraction / char.expansion,
                specific_heat=_specific_heat(material, char.specific_heat or material.specific_heat, 0.0),
                emissivity=char.emissivity,
            ),
        )
    if material.reactions and changes_volume(material):
        losses.append("the mixing of conductivities by the conversion, which FDS does by volume")
    reacting = [reaction for reaction, share in zip(material.reactions, shares, strict=False) if share]
    reactions = [
        _of_share(each, name, part, products) for each, (name, part) in zip(reacting, composition.items(), strict=False)
    ]
    more = {"gas_specific_heat": char.gas_specific_heat, "valid_range": material.valid_range}
    return Mixture(components=components, composition=composition, reactions=reactions, **more)


def _of_share(reaction: Reaction, name: str, share: float, products: Any) -> Reaction:
    """A char's reaction has its heat for a kg of the whole, and its rate for what is left of its own share."""
    changes = {"reactant": name, "products": products, "share": None, "heat": cast(float, reaction.heat) / share}
    if (kinetics := reaction.arrhenius) is not None:
        changes |= dict.fromkeys(("peak", "peak_width", "heating_rate"))
        changes |= {"pre_exponential": kinetics[0] * share ** (1 - reaction.order), "activation_energy": kinetics[1]}
    return attrs.evolve(reaction, **changes)  # type: ignore[misc]


def _component_lines(mixture: Mixture, name: str, ids: dict[str, str], losses: Losses) -> Iterator[str]:
    part, id, ramps = mixture.components[name], ids[name], list[str]()
    conductivity: Any = part.conductivity if mixture.conductivity is None else mixture.conductivity
    if part.pore_size and mixture.conductivity is None:
        solid, pores = conductivity, part.pore_size * STEFAN_BOLTZMANN
        conductivity = _worked_out(lambda t: solid(t) + pores * (t + KELVIN) ** 3, solid)
    keys = [f"ID={id!r}", f"DENSITY={part.density:.8g}"]
    for key, law, factor in (("CONDUCTIVITY", conductivity, 1.0), ("SPECIFIC_HEAT", part.specific_heat, 1 / KILO)):
        if isinstance(law, Constant):
            keys.append(f"{key}={factor * law:.8g}")
        else:
            keys.append(f"{key}_RAMP='{id}_{key[0]}'")
            ramps += [f"&RAMP ID='{id}_{key[0]}', T={t:.8g}, F={factor * value:.8g} /" for t, value in _ramp(law)]
    keys += [f"EMISSIVITY={part.emissivity}"] * (part.emissivity is not None)
    keys += [f"ABSORPTION_COEFFICIENT={(part.absorption or 0) / TWO_FLUX:.8g}"] * bool(part.absorption)
    own = [reaction for reaction in mixture.reactions if reaction.reactant == name]
    keys += [f"N_REACTIONS={len(own)}", "ADJUST_H=.FALSE."] * bool(own)
    for number, reaction in enumerate(own, 1):
        keys += _reaction_keys(mixture, reaction, number, ids, losses)
    yield from ("", "&MATL " + ",\n      ".join(keys) + " /", *ramps)


def _ramp(law: Any) -> list[tuple[float, float]]:
    rows: list[tuple[float, float]] = []
    table = law if isinstance(law, Table) else table_of(law)
    for temperature, value in zip(table.x, table.y, strict=True):
        rows.append((max(temperature, rows[-1][0] + _STEP) if rows else temperature, value))
    return rows


def _reaction_keys(mixture: Mixture, reaction: Reaction, n: int, ids: dict[str, str], losses: Losses) -> list[str]:
    kinetics = reaction.arrhenius
    if reaction.start is not None and reaction.end is not None:
        middle, width = (reaction.start + reaction.end) / 2, max(reaction.end - reaction.start, _LEAST_WIDTH)
        kinetics = Reaction(
            peak=middle, peak_width=max(width, (middle + KELVIN) / 20), heating_rate=_RANGE_HEATING
        ).arrhenius
        losses.append(f"the range of {reaction.reactant}: it has kinetics that peak at {middle:g} °C under 10 K/min")
    if kinetics is None:
        raise InputError("reactions", "a rate law is code, and cannot go to FDS; give Arrhenius kinetics")
    products = dict(reaction.products or {})
    keys = [
        f"A({n})={kinetics[0] * mixture.density ** (1 - reaction.order):.8E}",
        f"E({n})={kinetics[1]:.9g}, N_S({n})={reaction.order:g}",
        f"HEAT_OF_REACTION({n})={cast(float, reaction.heat) / KILO:.8g}",
        *(
            f"MATL_ID({i},{n})={ids[name]!r}, NU_MATL({i},{n})={part:.8g}"
            for i, (name, part) in enumerate(products.items(), 1)
        ),
    ]
    if (gas := 1 - sum(products.values())) > 0:
        keys.append(f"SPEC_ID(1,{n})={_GAS!r}, NU_SPEC(1,{n})={gas:.8g}")
    if reaction.oxygen_order:
        keys.append(
            f"N_O2({n})={reaction.oxygen_order:g}, GAS_DIFFUSION_DEPTH({n})={mixture.oxygen_depth or _EVERYWHERE:g}"
        )
    return keys
