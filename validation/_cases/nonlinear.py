"""Exact solutions of nonlinear problems: laws of temperature, radiation, latent heat and cooling by gas."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypedDict

import numpy as np

import fire1d as f1

from .. import nonlinear, steady, stefan
from .._numerics import Array
from .._suite.records import Comparison, FirstOrder
from . import parts
from .parts import DENSITY, Solved

WAVE_SOURCE = "A travelling wave with k(T) and c(T), which needs no source term"
LUMP_SOURCE = "The integral of Q dT/dt = εσ(T_gas⁴ − T⁴)"


class Melting(TypedDict):
    """A half-space that takes up latent heat, as the closed forms take it."""

    conductivity: float
    volumetric_capacity: float
    latent_heat: float
    surface_temperature: float
    initial_temperature: float


WET_BODY = Melting(
    conductivity=1.0, volumetric_capacity=2e6, latent_heat=1e8, surface_temperature=500.0, initial_temperature=20.0
)
"""About 2 % of water in concrete."""
_MILD: Melting = {**WET_BODY, "surface_temperature": 140.0, "initial_temperature": 80.0}
_FIRE: Melting = {**WET_BODY, "surface_temperature": 1000.0}

_WET_DENSITY = 2000.0
_SPECIFIC_HEAT, _LATENT_HEAT = WET_BODY["volumetric_capacity"] / _WET_DENSITY, WET_BODY["latent_heat"] / _WET_DENSITY

_HALF_SPACE = 0.3
"""m. In `_MELTING_TIME` less than 1e-9 K arrives at this depth, so it stands for a half-space."""
_MELTING_TIME = 1800.0


def cases() -> Iterator[Comparison]:
    yield _steady_slab()
    model, wave = travelling_wave(thickness=0.04, first_rise=0.1)
    yield parts.through_depth(
        "nonlinear/travelling-wave", "A wave of heat with k(T) and c(T)", WAVE_SOURCE, model, parts.history(1000), wave
    )
    for name, gas, start in (("heating", 1000.0, 20.0), ("cooling", 20.0, 1000.0)):
        model, lump = radiating_lump(gas, start)
        name, title = f"nonlinear/radiation/{name}", "Steel that only radiates"
        yield parts.through_depth(name, title, LUMP_SOURCE, model, parts.history(1800), lump, ())
    for name, h in (("held", math.inf), ("h-50", 50.0)):
        yield _transpiration(name, h)
    yield from _latent_heat()


def travelling_wave(thickness: float, first_rise: float) -> Solved:
    """A slab whose faces follow the wave. Its conductivity doubles in 500 K and its capacity in 1000 K."""
    conductivity, alpha, capacity, beta = 1.0, 2e-3, 1e6, 1e-3
    wave = partial(
        nonlinear.travelling_wave,
        conductivity=conductivity,
        conductivity_growth=alpha,
        volumetric_capacity=capacity,
        capacity_growth=beta,
        speed=1e-4,
        first_rise=first_rise,
    )

    def line(value: float, growth: float) -> list[tuple[float, float]]:
        return [(20 + rise, value * (1 + growth * rise)) for rise in (-200, 3000)]

    material = f1.Material(line(conductivity, alpha), DENSITY, line(capacity / DENSITY, beta))
    front, rear = (f1.Dirichlet(partial(wave, depth=depth)) for depth in (0.0, thickness))
    model = f1.Model([f1.Layer("layer", material, thickness)], front, rear, initial_temperature=partial(wave, 0.0))
    return Solved(model, wave)


def radiating_lump(gas: float, start: float) -> Solved:
    """Steel at `start` °C that exchanges heat with a gas at `gas` °C by radiation alone."""
    capacity, emissivity = 50_000.0, 0.7

    def temperature(time: Array, depth: Array | float) -> Array:
        return nonlinear.radiating_lump(
            time + 0 * depth, capacity=capacity, emissivity=emissivity, gas_temperature=gas, initial_temperature=start
        )

    model = f1.Model([parts.steel(capacity)], f1.Radiative(gas, 0, emissivity), initial_temperature=start)
    return Solved(model, temperature)


def _settled(
    name: str, title: str, source: str, model: f1.Model, thickness: float, profile: Callable[[float], Array]
) -> Comparison:
    """A slab against its steady `profile`, long after it has settled."""
    probes = parts.probes_at([thickness * tenth / 10 for tenth in range(1, 10)])
    return Comparison(
        name=name,
        title=title,
        source=source,
        model=model,
        times=[2000.0],
        probes=probes,
        reference=lambda _: {place: np.ravel(profile(depth)) for place, depth in {"front": 0.0, **probes}.items()},
    )


def _gently_to(temperature: float) -> list[tuple[float, float]]:
    """Only the end counts, so the solver is spared the work of following a sudden start."""
    return [(0, 20), (1000, temperature)]


def _steady_slab() -> Comparison:
    law, thickness = [(20, 0.12), (200, 0.15), (350, 0.07), (500, 0.09), (800, 0.35), (1200, 1.5)], 0.01
    return _settled(
        "nonlinear/steady-slab",
        "A steady slab whose conductivity varies tenfold",
        "Kirchhoff's transform",
        f1.Model([parts.slab(law, 1e5, thickness)], f1.Dirichlet(_gently_to(1000)), f1.Dirichlet(20)),
        thickness,
        partial(steady.slab, conductivity=law, thickness=thickness, front_temperature=1000, rear_temperature=20),
    )


def _transpiration(name: str, h: float) -> Comparison:
    """A thin layer behind the slab gives off gas at a constant rate: its reaction has order 0 and no activation."""
    conductivity, thickness, gas_specific_heat = 0.2, 0.02, 2000.0
    source_conductivity, source_density, source_thickness = 2000.0, 20_000.0, 0.002
    rate, lost = 4.5e-4, 0.9
    gas_source = f1.Material(
        source_conductivity,
        source_density,
        100,
        char=f1.Char(mass_fraction=1 - lost, gas_specific_heat=gas_specific_heat),
        reactions=[f1.Reaction(pre_exponential=rate, activation_energy=0, order=0)],
    )
    mass_flux = source_density * source_thickness * lost * rate
    # The source's resistance, small as it is, shows at 0.001 K. It counts as that much more slab.
    equivalent = thickness + source_thickness * conductivity / source_conductivity
    return _settled(
        f"nonlinear/transpiration/{name}",
        "A slab cooled by the gas that flows out through it",
        "The steady solution of k T″ + ṁ c T′ = 0",
        f1.Model(
            [parts.slab(conductivity, 1e5, thickness), f1.Layer("source", gas_source, source_thickness)],
            parts.exposed(_gently_to(900), h),
            f1.Dirichlet(20),
        ),
        thickness,
        partial(
            steady.transpiration,
            conductivity=conductivity,
            thickness=equivalent,
            mass_flux=mass_flux,
            gas_specific_heat=gas_specific_heat,
            front_temperature=900,
            rear_temperature=20,
            h=h,
        ),
    )


def _latent_heat() -> Iterator[Comparison]:
    title, source = "Latent heat from 100 to 120 °C", "Neumann's similarity solution, with three phases"
    spread = partial(stefan.melting_range, solidus=100, liquidus=120)
    yield _melting("range/table", f"{title}, as a peak in a table", source, _MILD, _peaked(100, 120), spread)
    yield _melting("range/hot", f"{title}, with the face at 1000 °C", source, _FIRE, _peaked(100, 120), spread)
    reaction = f1.Reaction(start=100, end=120, heat=_LATENT_HEAT)
    reacting = f1.Material(WET_BODY["conductivity"], _WET_DENSITY, _SPECIFIC_HEAT, reactions=[reaction])
    yield _melting("range/reaction", f"{title}, as a reaction", source, _MILD, reacting, spread)
    # No table can hold a peak of no width. This one moves no temperature by more than half of its own width.
    narrow, sharp = _peaked(100 - 5e-4, 100 + 5e-4), partial(stefan.neumann, melting_temperature=100)
    title = "Latent heat at 100 °C exactly, with the face at 1000 °C"
    yield FirstOrder(**vars(_melting("neumann", title, "Neumann's solution", _FIRE, narrow, sharp)))


def _peaked(start: float, end: float) -> f1.Material:
    top = _SPECIFIC_HEAT + _LATENT_HEAT / (end - start)
    table = [(start, _SPECIFIC_HEAT), (start, top), (end, top), (end, _SPECIFIC_HEAT)]
    return f1.Material(WET_BODY["conductivity"], _WET_DENSITY, table)


def _melting(
    name: str, title: str, source: str, body: Melting, material: f1.Material, exact: Callable[..., stefan.PhaseChange]
) -> Comparison:
    face, start = f1.Dirichlet(body["surface_temperature"]), body["initial_temperature"]
    model = f1.Model([f1.Layer("layer", material, _HALF_SPACE)], face, initial_temperature=start)
    times, depths = np.linspace(0, _MELTING_TIME, 31)[1:], (0.005, 0.01, 0.02, 0.04)
    return parts.through_depth(f"stefan/{name}", title, source, model, times, exact(**body).temperature, depths)
