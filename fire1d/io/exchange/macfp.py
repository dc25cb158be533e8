"""A material from a property set of the MaCFP database: JSON, in SI with temperatures in kelvin."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from fire1d import limits
from fire1d.errors import InputError, shown, within
from fire1d.io.exchange.losses import Losses
from fire1d.io.exchange.macfp_components import Components
from fire1d.io.exchange.macfp_keys import Section, Units, as_numbers
from fire1d.io.text import read_text
from fire1d.materials.mixture import Mixture

_ROUNDED = 1e-2
"""By how much the initial fractions may miss a sum of 1, as some sets give them with two digits."""


class _Step(NamedTuple):
    """A reaction, by the indices of its components."""

    reactant: int
    product: int | None
    """The solid one."""
    gases: tuple[int, ...] = ()


def macfp_material(file: Path, heat_flux: float | None = None) -> Mixture:
    """A warning names whatever cannot be carried over.

    `heat_flux` (W/m²) is that of the heater, for a set whose emissivities depend on it.
    """
    try:
        # Some files of the database have a comma before a closing bracket.
        document = json.loads(re.sub(r",(?=\s*[]}])", " ", read_text(file, limit=limits.CASE_BYTES)), strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}", f"is not valid JSON ({error.msg}); mend it") from None
    except RecursionError:
        raise InputError(str(file), "has brackets nested too deeply; mend it") from None
    losses = Losses()
    try:
        mixture = _PropertySet(document, losses).mixture(file, heat_flux)
    except InputError as error:
        raise InputError(str(file), str(error)) from None
    losses.warn(file)
    return mixture


class _PropertySet:
    def __init__(self, document: Any, losses: Losses) -> None:
        self._top, self._losses = Section("", document), losses
        self._title = ", ".join(str(document[key]) for key in ("Material", "Lab") if key in document)
        self._units = Units(document.get("Units", {}))
        self._kinetics = Section("Kinetics", self._top.take("Kinetics", "PyrolysisKinetics"))
        self._composition = Section("Composition", self._top.take("Composition", default={}))
        self._thermal, self._transport = (Section(key, self._top.take(key)) for key in ("Thermodynamics", "Transport"))

    def mixture(self, file: Path, heat_flux: float | None) -> Mixture:
        factors = self._kinetics.numbers("Pre-exponential")
        count = len(factors)
        energies = self._kinetics.numbers("Activation Energy", count)
        orders = self._kinetics.numbers("Reaction Order", count, 1)
        yields = self._kinetics.take("Residue Yield", default=None)
        yields = self._kinetics.numbers("Solid Yield", count) if yields is None else as_numbers(yields, count)
        owner = self._kinetics if "Initial Mass Fraction" in self._kinetics.unread() else self._composition
        fractions = owner.numbers("Initial Mass Fraction")
        steps = self._steps(yields, fractions)
        size = max(len(fractions), *(index + 1 for index in _solids(steps)))
        names = self._composition.take("Component Names", default=[f"component{n}" for n in range(1, size + 1)])
        if not isinstance(names, list) or len(names) < size:
            raise InputError("Composition", f"names fewer than its {size} components; mend it")
        if abs((total := sum(fractions)) - 1) > _ROUNDED:
            raise InputError("Initial Mass Fraction", f"sums to {total:g}; make it sum to 1")
        running = _running(steps, fractions)
        if idle := [names[step.reactant] for number, step in enumerate(steps) if number not in running]:
            self._losses.append(f"the reactions of {', '.join(dict.fromkeys(idle))}, of which there is never any")
        heats, reactions = self._heats(steps, size, running), []
        for number in running:
            reactant, product, _ = steps[number]
            reactions.append(
                {
                    "reactant": names[reactant],
                    "products": None if product is None else {names[product]: yields[number]},
                    "pre_exponential": factors[number] * self._units.factor("Pre-exponential", "rate"),
                    "activation_energy": energies[number] * self._units.factor("Activation Energy", "molar energy"),
                    "order": orders[number],
                    "heat": heats[number],
                }
            )
        composition = {name: part / total for name, part in zip(names, fractions, strict=False) if part}
        used = {*composition, *(names[index] for index in _solids([steps[number] for number in running]))}
        properties = Components(self._thermal, self._transport, self._units, heat_flux, self._losses)
        components = {name: properties.make(name, names) for name in names if name in used}
        gases = [name for index, name in enumerate(names) if any(index in steps[number].gases for number in running)]
        cooling = properties.gas_specific_heat(gases)
        if any(orders[number] != 1 for number in running) and len(used) > 1:
            self._losses.append(
                "what an order other than 1 acts on, which the file does not say: here the mass over the initial"
            )
        for section in (self._top, self._kinetics, self._composition, self._thermal, self._transport):
            self._losses.keys(section.name or "the file", section.unread())
        source = f"{file.name}: {self._title}"
        return Mixture(
            components=components,
            composition=composition,
            reactions=reactions,
            gas_specific_heat=cooling,
            source=source,
        )

    def _steps(self, yields: list[float], fractions: list[float]) -> list[_Step]:
        """The index of each reaction's reactant, and of its solid product."""
        count, network = len(yields), str(self._kinetics.take("Reaction Network", default="")).lower()
        if "Reactants" not in self._kinetics.unread():
            if network not in ("series", "parallel") and not (count == 1 and network in ("none", "")):
                raise InputError("Kinetics", f"the network {shown(network)} is unknown; list Reactants and Products")
            after = [n + 1 if network == "series" else count for n in range(count)]
            return [_Step(n, after[n] if yields[n] else None) for n in range(count)]
        listed = [self._kinetics.take(key) for key in ("Reactants", "Products")]
        if not all(isinstance(each, list) and len(each) == count for each in listed):
            raise InputError("Kinetics", f"needs Reactants and Products for each of its {count} reactions; mend them")
        reactants, products = ([[int(n) for n in as_numbers(row, None)] for row in each] for each in listed)
        # Counted from 1, a product of 0 is none at all.
        solid = [row[:1] if part else [] for row, part in zip(products, yields, strict=True)]
        base = 0 if any(0 in row for row in [*reactants, *solid]) else 1
        phases = self._composition.take("Component Phases", default=[])
        gases = {index + base for index, phase in enumerate(phases) if str(phase).upper() == "GAS"}
        solid = [[n for n in row if n not in gases] if part else [] for row, part in zip(products, yields, strict=True)]
        if any(len(row) != 1 or row[0] < base for row in reactants) or [len(row) for row in solid] != list(
            map(bool, yields)
        ):
            raise InputError("Kinetics", "each reaction must have one reactant, and one solid product for its yield")
        initial = self._composition.take("Initial Components", default=None)
        if initial is not None and initial != list(range(base, base + len(fractions))):
            raise InputError("Composition", "the Initial Components are not the first, in order; list every fraction")
        steps = []
        for (reactant,), own, formed in zip(reactants, solid, products, strict=True):
            given_off = tuple(n - base for n in formed if n in gases)
            steps.append(_Step(reactant - base, own[0] - base if own else None, given_off))
        return steps

    def _heats(self, steps: list[_Step], size: int, running: list[int]) -> dict[int, float]:
        """Those of the reactions that run, by their numbers. A file may leave the others out, as null."""
        given = Section("Heat of Pyrolysis", self._thermal.take("Heat of Pyrolysis"))
        values, factor = given.take("Value"), self._units.factor("Heat of Reaction", "specific energy")
        by_component = "component" in str(given.take("Form", default="")).lower()
        if isinstance(values, list):
            if by_component and len(values) >= size:
                values = [values[step.reactant] for step in steps]
            values = [value if number in running else 0.0 for number, value in enumerate(values)]
        with within(given.name):
            heats = as_numbers(values, len(steps))
        return {number: factor * heats[number] for number in running}


def _running(steps: list[_Step], fractions: list[float]) -> list[int]:
    """The numbers of the reactions whose reactant is there at the start, or is formed later."""
    present = {index for index, fraction in enumerate(fractions) if fraction}
    for _ in steps:
        present |= _solids([step for step in steps if step.reactant in present])
    return [number for number, step in enumerate(steps) if step.reactant in present]


def _solids(steps: list[_Step]) -> set[int]:
    """The indices of the components that these reactions use or leave."""
    return {index for step in steps for index in (step.reactant, step.product) if index is not None}
