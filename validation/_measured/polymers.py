"""Solids that gasify or char under a radiant heater, with no flame."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import fire1d as f1

from .._numerics import Array
from .._suite.folder import Folder
from .._suite.records import Experiment, Specimen
from .heaters import APPARATUS, GASIFICATION, apparatus

_BEHIND = "Peak rise behind a polymer"
_DISC = math.pi * 0.0699**2 / 4
"""m²."""

_FLUXES = {25: 24.7e3, 50: 49.3e3}
_THICKNESSES = {"q50_Mass_R3": 5.9, "q50_Mass_R4": 5.65, "q50_Temp_R3": 6.12, "q50_Temp_R4": 6.1, "q25_Temp_R1": 6.26}
"""mm."""
_PREDICTIONS = {"FDS": "NIST-StMU-FSRI", "ThermaKin": "UMD-FSRI"}
_FROM_FDS = "The layers are read from FDS's input for this test, whose exposure is used."

PMMA_ASSUMED = (
    "The disc lies on 28.5 mm of ceramic_fibre. Its glue is left out, so readings end when its own mass has gone. "
    + APPARATUS
)


def cases() -> Iterator[Experiment]:
    assumed = f"The library's pmma. {PMMA_ASSUMED} FDS and ThermaKin had property sets and an h of their own."
    yield Experiment(
        "measured/pmma/nist", "PMMA in nitrogen under 25 and 50 kW/m²", GASIFICATION, assumed, _BEHIND, _discs
    )
    for name, title, folder, more, specimens in (
        ("pmma/faa", "8.5 mm of PMMA under 52 kW/m²", "FAA_Polymers", "", _slab),
        ("pei", "PEI, which swells tenfold, under 50 and 70 kW/m²", "UMD_Polymers", " Its rear has h 5.", _pei),
        (
            "spruce",
            "Spruce in nitrogen under 35 and 50 kW/m²",
            "Aalto_Woods",
            " Only the flux differs at 35 kW/m².",
            _spruce,
        ),
    ):
        source = f"firemodels/exp and firemodels/fds, {folder}"
        yield Experiment(f"measured/{name}", title, source, _FROM_FDS + more, _BEHIND, specimens)


def _channels(folder: Folder, maker: str, run: str) -> dict[str, tuple[Array, Array]]:
    """What one maker's files have of a run."""
    file = f"{maker}_Gasification_{run}.csv"
    if "Temp" in run:
        columns = [name for name in folder.sheet(file).names if name.startswith("T_back")]
        time, mean = folder.history(file, *columns).T
        return {"disc.rear": (time, mean)}
    time, mass = folder.read(file, "Mass", "mass")
    kept = mass > 0 if maker == "MaCFP-PMMA" else time >= 0
    rate = folder.read(file.replace("Mass", "MLR"), "MLR", "mass flux", time[kept][-1])
    return {"disc.mass": (time[kept], mass[kept] / _DISC), "disc.mass_loss_rate": rate}


def disc_test(run: str, material: Any, folder: Folder) -> f1.FireTest:
    """One of NIST's runs, with a disc of some material."""
    measured, nominal = _channels(folder, "MaCFP-PMMA", run), int(run[1:3])
    room = measured["disc.rear"][1][0] if "Temp" in run else 20
    layers = [f1.Layer("disc", material, _THICKNESSES[run] / 1000), f1.Layer("board", "ceramic_fibre", 0.0285)]
    return f1.FireTest(apparatus([*layers], nominal, _FLUXES[nominal], 0.9, room), measured, name=run.replace("_", " "))


def _discs(folder: Folder) -> Iterator[Specimen]:
    for run in _THICKNESSES:
        makers = {name: maker for name, maker in _PREDICTIONS.items() if folder.has(f"{maker}_Gasification_{run}.csv")}
        yield Specimen(
            disc_test(run, "pmma", folder), {name: _channels(folder, maker, run) for name, maker in makers.items()}
        )


def _gasified(model: f1.Model, folder: Folder, file: str, name: str) -> Specimen:
    return Specimen(f1.FireTest(model, {"mass_loss_rate": folder.read(file, 2, "mass flux")}, name=name))


def _heater(kilowatts: float, room: float, h: float) -> f1.Radiative:
    return f1.Radiative(room, h, 0.9, gauge_flux=1e3 * kilowatts, gauge_temperature=room, oxygen=0)


def _slab(folder: Folder) -> Iterator[Specimen]:
    model = f1.Model(folder.layers("FAA_PMMA.fds"), _heater(52, 20, 0), f1.Radiative(20, 0, 0.9))
    yield _gasified(model, folder, "PMMA.csv", "52 kW/m²")


def _pei(folder: Folder) -> Iterator[Specimen]:
    for flux, room, start in ((50, 87, 32), (70, 107, 42)):
        rear = f1.Radiative(37, 5, 0.9, radiation_temperature=room)
        model = f1.Model(folder.layers("UMD_PEI_70.fds"), _heater(flux, room, 5), rear, initial_temperature=start)
        yield _gasified(model, folder, f"PEI_{flux}_exp.csv", f"{flux} kW/m²")


def _spruce(folder: Folder) -> Iterator[Specimen]:
    for flux in (35, 50):
        layers = folder.layers("Aalto_spruce_N2_50.fds")
        model = f1.Model(layers, _heater(flux, 27, 15), f1.Radiative(27, 15, 0.9), initial_temperature=27)
        yield _gasified(model, folder, f"spruce_N2_{flux}kW.csv", f"{flux} kW/m²")
