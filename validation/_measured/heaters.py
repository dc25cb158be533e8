"""Inert specimens under a radiant heater."""

from __future__ import annotations

from collections.abc import Iterator

import fire1d as f1

from .._suite.folder import Folder
from .._suite.records import Experiment, Specimen
from .furnaces import BARE, INSIDE

GASIFICATION = "NIST's gasification apparatus: Leventon and De Lannoye (2023), in MaCFP/matl-db"
APPARATUS = "The flux is a gauge's, with its measured rise over the first 300 s. h is not given, and is taken as 10."

_RISE = {25: (0.9326, 0.9521, 0.977, 0.9916, 0.9977, 1), 50: (0.9401, 0.9598, 0.9831, 0.9946, 0.9987, 1)}
"""Of the heater's flux, as means over the intervals whose middles are `_MIDDLES`."""
_MIDDLES = (5, 35, 90, 150, 210, 270)

COPPER = f1.Material(None, 8933, [(27, 385), (127, 397), (327, 417)])

_INCONEL = f1.Material(
    None, 8470, list(zip((20, *range(100, 1000, 100)), (444, 465, 486, 502, 519, 536, 578, 595, 611, 628), strict=True))
)
_PAD = f1.Material([(260, 0.06), (400, 0.1), (600, 0.15), (800, 0.2), (1000, 0.27)], 128, 1130)
"""A plate thermometer's sheet and its insulation, from FDS's inputs."""


def cases() -> Iterator[Experiment]:
    assumed = f"28.6 mm of ceramic_fibre, with ε 0.95 and h 10 on both faces. {APPARATUS}"
    yield Experiment(
        "measured/ceramic-board", "Ceramic fibre board under 50 kW/m²", GASIFICATION, assumed, INSIDE, _board
    )
    assumed = f"3.175 mm of copper with ε 0.92 and a handbook's ρ and c, on 26 mm of ceramic_fibre. {APPARATUS}"
    yield Experiment("measured/copper", "A copper disc under 50 kW/m²", GASIFICATION, assumed, BARE, _copper)
    assumed = "0.79 mm of Inconel with ε 0.9 on 25.4 mm of insulation, as in FDS's inputs, facing up in still air."
    title, source = "A plate thermometer under 25 and 75 kW/m²", "SP's tests (firemodels/exp, SP_AST)"
    yield Experiment("measured/plate-thermometer", title, source, assumed, BARE, _plates)


def apparatus(
    layers: list[f1.Layer | f1.Lumped], nominal: int, flux: float, emissivity: float, room: float
) -> f1.Model:
    """A specimen in the gasification apparatus, at the heater's `nominal` setting in kW/m²."""
    rising = [(time, flux * part) for time, part in zip(_MIDDLES, _RISE[nominal], strict=True)]
    front = f1.Radiative(room, 10, emissivity, gauge_flux=rising, gauge_temperature=room, oxygen=0)
    return f1.Model(layers, front, f1.Robin(room, 10), initial_temperature=room)


def _board(folder: Folder) -> Iterator[Specimen]:
    depths = {f"{mm} mm deep": mm / 1000 for mm in (5.72, 11.44, 17.16)}
    measured = {name: folder.read("Black-Insulation_q50_Temp.csv", column) for column, name in enumerate(depths, 2)}
    model = apparatus([f1.Layer("board", "ceramic_fibre", 0.0286)], 50, 50e3, 0.95, 17)
    yield Specimen(f1.FireTest(model, measured, name="board", probes=depths))


def _copper(folder: Folder) -> Iterator[Specimen]:
    measured = folder.read("Black-Copper_q50_Temp.csv", "Temperature")
    copper = f1.Lumped("copper", COPPER, thickness=0.003175)
    model = apparatus([copper, f1.Layer("board", "ceramic_fibre", 0.026)], 50, 49.3e3, 0.92, measured[1][0])
    yield Specimen(f1.FireTest(model, {"copper": measured}, name="copper"))


def _plates(folder: Folder) -> Iterator[Specimen]:
    layers = [f1.Lumped("plate", _INCONEL, thickness=0.00079), f1.Layer("pad", _PAD, 0.0254)]
    for flux, (shut, dark) in ((25, (1300, 1305)), (75, (1154, 1160))):
        heater = [(0, 0), (1, 1e3 * flux), (shut, 1e3 * flux), (dark, 0)]
        front = f1.Radiative(24, 0, 0.9, gauge_flux=heater, gauge_temperature=24, natural_convection="up")
        model = f1.Model(layers, front, f1.Radiative(24, 0, 0.9, natural_convection="down"), initial_temperature=24)
        yield Specimen(
            f1.FireTest(model, {"plate": folder.read(f"Plate_TC_{flux}_exp.csv", "Temp")}, name=f"{flux} kW/m²")
        )
