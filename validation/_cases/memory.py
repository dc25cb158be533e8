"""Materials that remember their highest temperature: moisture, reactions by range, and irreversible laws.

The figures are chosen to make each term count, and describe no product.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

import fire1d as f1

from .. import steady
from .._numerics import Array, each, root
from .._references.ranges import Range, Reacting, wave
from .._suite.records import Comparison
from . import parts

_WET = Reacting(0.3, 800, 1000, moisture=0.1)
_CHARRING = Reacting(
    conductivity=0.3,
    density=800,
    specific_heat=1000,
    ranges=(Range(200, 350, share=0.8, heat=2e5), Range(300, 500, share=0.2, heat=1e5)),
    char_conductivity=0.9,
    char_specific_heat=1500,
    mass_fraction=0.4,
)

_THICKNESS = 0.01
_HEATING, _COOLING, _DURATION = 600.0, 300.0, 1800.0
"""s. A lump is heated, cooled at half the rate, and heated again."""
_HOTTEST = 2000.0
"""°C. No lump gets so hot."""


def cases() -> Iterator[Comparison]:
    for name, title, material, start, flux in (
        ("moisture/lumped", "A wet lump, cooled when half dry", _WET, 20, 3000),
        ("ranges/lumped", "A lump with two reactions, cooled when both have begun", _CHARRING, 20, 7000),
        ("ranges/started-within", "A lump that starts partly reacted", _CHARRING, 250, 3000),
    ):
        yield _cycled(name, title, _material(material), material.heat, material.cooling_capacity, start, flux)
    yield _wave("moisture/wave", "A wave of drying", _WET, 3e-5, 420)
    swelling = _CHARRING._replace(expansion=2.0, gas_specific_heat=2000)
    yield _wave("ranges/wave", "A wave of charring, with swelling and gas", swelling, 6e-5, 240)
    yield _irreversible_lump()
    yield _irreversible_slab()


def _material(given: Reacting) -> f1.Material:
    char = f1.Char(
        conductivity=given.char_conductivity,
        specific_heat=given.char_specific_heat or None,
        mass_fraction=given.mass_fraction,
        expansion=given.expansion,
        gas_specific_heat=given.gas_specific_heat or None,
    )
    reactions = [f1.Reaction(**step._asdict()) for step in given.ranges]
    return f1.Material(*given[:3], moisture=given.moisture, reactions=reactions, char=char if reactions else None)


def _cycled(
    name: str,
    title: str,
    material: f1.Material,
    heat: Callable[[float], float],
    cooling_capacity: Callable[[float], float],
    start: float,
    flux: float,
) -> Comparison:
    """T̂ follows from the most heat that the lump has held, and what it has lost since has left at a fixed capacity."""
    again = _HEATING + _COOLING
    history = [(0, flux), (_HEATING, flux), (_HEATING, -flux / 2), (again, -flux / 2), (again, flux)]

    def temperature(time: float) -> float:
        gained = flux / _THICKNESS * (time - 1.5 * min(max(time - _HEATING, 0), _COOLING))
        most = max(gained, flux / _THICKNESS * min(time, _HEATING))
        top = root(lambda trial: heat(trial) - heat(start) - most, start, _HOTTEST)
        return top - (most - gained) / cooling_capacity(top)

    return Comparison(
        name=name,
        title=title,
        source="The balance of heat under a given flux",
        model=f1.Model(
            [f1.Lumped("lump", material, thickness=_THICKNESS)], f1.Flux(history), initial_temperature=start
        ),
        times=parts.history(_DURATION),
        reference=lambda times: {"lump": each(temperature, times)},
    )


def _wave(name: str, title: str, material: Reacting, speed: float, duration: float) -> Comparison:
    """The rear is so deep that nothing reacts there, and so no gas comes from behind it."""
    thickness, solved = 0.02, cache(partial(wave, material, speed=speed, cold=20, first=90, duration=duration))

    def temperature(time: Any, depth: Any) -> Array:
        return solved()(time, depth)

    front, rear = (f1.Dirichlet(partial(temperature, depth=depth)) for depth in (0.0, thickness))
    layer = f1.Layer("layer", _material(material), thickness)
    model = f1.Model([layer], front, rear, initial_temperature=partial(temperature, 0.0))
    source, times = "A travelling wave, whose profile SciPy integrates", np.linspace(0, duration, 21)[1:]
    return parts.through_depth(name, title, source, model, times, temperature, (0.002, 0.005, 0.01))


def _irreversible_lump() -> Comparison:
    """ρ = 1000 − 0.4 T, c = 1000 + T and c_cooling = 800 + 0.2 T."""
    density, heating, cooling = (np.polynomial.Polynomial(line) for line in ((1000, -0.4), (1000, 1), (800, 0.2)))
    rho, c, c_cooling = ([(end, law(end)) for end in (0, _HOTTEST)] for law in (density, heating, cooling))
    material = f1.Material(None, rho, c, irreversible=True, cooling_specific_heat=c_cooling)
    title = "An irreversible lump, cooled and heated again"
    return _cycled("irreversible/lumped", title, material, (density * heating).integ(), density * cooling, 20, 7000)


def _irreversible_slab() -> Comparison:
    """Each point keeps its k(T̂), and so its share of the resistance: the cooled profile is the hot one, scaled."""
    law, hot, cooled, cold = [(20, 0.1), (900, 0.5)], 900, 300, 20
    history = [(0, cold), (1000, hot), (3000, hot), (4000, cooled)]
    layer = f1.Layer("layer", f1.Material(law, parts.DENSITY, 100, irreversible=True), _THICKNESS)

    def temperature(times: Array, depth: float) -> Array:
        top = steady.slab(depth, conductivity=law, thickness=_THICKNESS, front_temperature=hot, rear_temperature=cold)
        return cold + (top - cold) * (np.interp(times, *np.transpose(history)) - cold) / (hot - cold)  # type: ignore[no-any-return]

    return parts.through_depth(
        "irreversible/slab",
        "An irreversible slab, steady when hot and again when cooled",
        "Kirchhoff's transform",
        f1.Model([layer], f1.Dirichlet(history), f1.Dirichlet(cold)),
        np.array([3000.0, 6000.0]),
        temperature,
    )
