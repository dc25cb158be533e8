"""White pine of the fourth MaCFP workshop: dry discs in nitrogen, and blocks that flame in a cone calorimeter."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import attrs

import fire1d as f1
from fire1d.io.exchange.macfp import macfp_material
from fire1d.materials.material import WATER_SPECIFIC_HEAT
from fire1d.units import KELVIN

from .._suite.folder import Folder
from .._suite.records import Experiment, Specimen
from .heaters import COPPER

_changed: Callable[..., Any] = attrs.evolve

_SOURCE = "MaCFP/matl-db, Wood: the tests of {}, and the property sets of UMD and FSRI"
_SETS = {"OPT": "Wood_UMD_FSRI-OPT.json", "DM": "Wood_UMD_FSRI-DM.json"}

_H = 10.0
"""W/m²K. No test gives its own, so it is what the suite's other heaters have."""

_FLAME = 20e3
"""W/m². The flame's flux was not measured. This is a round figure, and was not tuned."""

_FLAMING = 1200.0
"""s. Soon after this the heat release of each block falls away: its flame dies, and its char burns in the air."""

_MOISTURE = 0.102
"""kg for each kg of dry wood. The cone tests give none; this is what another laboratory found."""

_SORPTION = 2450.42e3, 875.64e3, 11.22
"""A note in the OPT set gives the heat of drying as a + b exp(−c u), in J/kg at the moisture u."""

_ROOM = 20.0
"""°C. Around a cone."""

_UNUSED_EMISSIVITY = 0.9
"""A boundary needs one, but those of the components replace it."""

_DISC_AREA, _BLOCK_AREA = math.pi * 0.0695**2 / 4, 0.1**2
"""m²."""

_PROPERTIES = (
    "The curves are those of the OPT set, with the DM set beside them. Their densities are scaled to each specimen's "
    "first mass, and their emissivities read at the heater's flux. Conductivities mix by volume, and not by OPT's own "
    "rule. The gas leaves at once; OPT's cools the char, and DM gives its gas no heat capacity. Nothing oxidises. The "
    "heater's flux is the nominal one, from the start and wherever the face has shrunk to, and stands for all the "
    f"radiation that arrives. h is not given, and is taken as {_H:g} on both faces."
)
_IN_NITROGEN = (
    f"{_PROPERTIES} The discs are dry, and start at their rear's first reading. The gas above and the surroundings "
    "below have their stated temperatures. The rear is 12.7 µm of copper with ε 0.92. OPT's conductivities were "
    "fitted by its authors to these discs, so only DM is a prediction."
)
_IN_A_CONE = (
    f"{_PROPERTIES} From the measured time of ignition the flame adds {_FLAME / 1e3:g} kW/m² of radiation, which is "
    f"assumed: it was not measured. The gas stays at {_ROOM:g} °C. Readings end at {_FLAMING / 60:g} min, before the "
    f"flame dies. The moisture is not given, and is taken as {100 * _MOISTURE:g} % of the dry mass, which another "
    "laboratory found. With both sets it dries by OPT's kinetics and mean heat of sorption, even at room temperature, "
    "which cools the depth at first. It takes no volume, and does not condense. The blocks start at a thermocouple's "
    "first reading, and lie on 25 mm of ceramic_fibre; the foil and FPL's frame are left out. A thermocouple stays "
    "with the wood around it. FPL's masses are left out, as the wires disturb them, and so is its thermocouple on the "
    "face, which the heater and the flame reach directly."
)


class _Disc(NamedTuple):
    """A test in nitrogen. The flux is in W/m², the thickness in m, and the surroundings in K."""

    file: str
    flux: float
    thickness: float
    above: float
    below: float


class _Block(NamedTuple):
    """A flaming test. The flux is in W/m², the thickness in m, and the time of ignition in s."""

    name: str
    file: str
    flux: float
    thickness: float
    ignition: float
    thermocouples: Mapping[str, float | str]
    """The place of each, by its column."""
    has_sound_mass: bool = False


_DISCS = (
    _Disc("UMD_Wood_CAPA_N2_30kW_R1.csv", flux=30e3, thickness=0.0085, above=392, below=303),
    _Disc("UMD_Wood_CAPA_N2_50kW_R1.csv", flux=50e3, thickness=0.00845, above=448, below=308),
)
_INSIDE, _UNDER = {"TC 8.6mm": 0.0086, "TC 17.2mm": 0.0172}, {"TC back 1": "pine.rear"}
_BLOCKS = (
    _Block("FPL R4", "FPL_Wood_Cone_50kW_hor_R4.csv", 50e3, 0.0256, ignition=13, thermocouples=_INSIDE),
    _Block("FPL R5", "FPL_Wood_Cone_50kW_hor_R5.csv", 50e3, 0.0255, ignition=14, thermocouples=_INSIDE),
    _Block("UDRI", "UDRI_Wood_Cone_60kW_hor_R1.csv", 60e3, 0.0252, 8, thermocouples=_UNDER, has_sound_mass=True),
)


def cases() -> Iterator[Experiment]:
    kind = "Peak rise in or behind pine"
    title, source = "Dry pine in nitrogen under 30 and 50 kW/m²", _SOURCE.format("UMD")
    yield Experiment("measured/pine/nitrogen", title, source, _IN_NITROGEN, kind, _discs)
    title, source = "Pine that flames under 50 and 60 kW/m²", _SOURCE.format("FPL and UDRI")
    yield Experiment("measured/pine/flaming", title, source, _IN_A_CONE, kind, _blocks)


def _dry_pine(folder: Folder, file: str, flux: float, density: float) -> f1.Mixture:
    """A published set under a heater's flux, with the specimen's own density."""
    published = macfp_material(folder.file(file), heat_flux=flux)
    factor = density / published.density
    components = {name: _changed(each, density=each.density * factor) for name, each in published.components.items()}
    scaled: f1.Mixture = _changed(published, components=components)
    return scaled


def _moist(folder: Folder, dry: f1.Mixture) -> f1.Mixture:
    """With the water of the OPT set. Reading that set leaves its water out, since it is given as dry."""
    published = json.loads(folder.file(_SETS["OPT"]).read_text(encoding="utf-8"))
    kinetics, densities = published["Kinetics"], published["Thermodynamics"]["Density"]["Components"]
    number, (free, bound, decay) = kinetics["Reaction Names"].index("moisture_evaporation"), _SORPTION
    drying = f1.Reaction(
        reactant="water",
        pre_exponential=kinetics["Pre-exponential"][number],
        activation_energy=kinetics["Activation Energy"][number],
        heat=free + bound * (1 - math.exp(-decay * _MOISTURE)) / (decay * _MOISTURE),
    )
    # It takes no volume, so the properties that mix by volume do not matter.
    water = _changed(dry.components["Virgin"], density=densities["Moisture"], specific_heat=WATER_SPECIFIC_HEAT)
    moist: f1.Mixture = _changed(
        dry,
        components={**dry.components, "water": water},
        composition={name: part / (1 + _MOISTURE) for name, part in {**dry.composition, "water": _MOISTURE}.items()},
        reactions=[*dry.reactions, drying],
    )
    return moist


def _discs(folder: Folder) -> Iterator[Specimen]:
    foil = f1.Lumped("foil", COPPER, thickness=12.7e-6)
    for disc in _DISCS:
        (time, mass), back = folder.read(disc.file, "Mass", "mass"), folder.read(disc.file, "TC back 1")
        front = f1.Radiative(disc.above - KELVIN, _H, _UNUSED_EMISSIVITY, incident_flux=disc.flux, oxygen=0)
        rear, models = f1.Radiative(disc.below - KELVIN, _H, 0.92), {}
        for name, file in _SETS.items():
            pine = _dry_pine(folder, file, disc.flux, mass[0] / _DISC_AREA / disc.thickness)
            layers = f1.Layer("pine", pine, disc.thickness), foil
            models[name] = f1.Model(layers, front, rear, initial_temperature=back[1][0])
        measured = {"pine.mass": (time, mass / _DISC_AREA), "rear": back}
        yield Specimen(f1.FireTest(models.pop("OPT"), measured, name=f"{disc.flux / 1e3:g} kW/m²"), models)


def _blocks(folder: Folder) -> Iterator[Specimen]:
    backing = f1.Layer("backing", "ceramic_fibre", 0.025)
    for block in _BLOCKS:
        time, mass = folder.read(block.file, "Mass", "mass")
        measured = {column: folder.read(block.file, column) for column in block.thermocouples}
        start = next(iter(measured.values()))[1][0]
        if block.has_sound_mass:
            measured["pine.mass"] = time, mass / _BLOCK_AREA
        flux = [(0, block.flux), (block.ignition, block.flux), (block.ignition, block.flux + _FLAME)]
        front, models = f1.Radiative(_ROOM, _H, _UNUSED_EMISSIVITY, incident_flux=flux, oxygen=0), {}
        for name, file in _SETS.items():
            dry = _dry_pine(folder, file, block.flux, mass[0] / _BLOCK_AREA / block.thickness / (1 + _MOISTURE))
            layers = f1.Layer("pine", _moist(folder, dry), block.thickness), backing
            models[name] = f1.Model(layers, front, f1.Robin(_ROOM, _H), initial_temperature=start)
        test = f1.FireTest(models.pop("OPT"), measured, name=block.name, probes=block.thermocouples, duration=_FLAMING)
        yield Specimen(test, models)
