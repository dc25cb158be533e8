"""Frank-Kamenetskii's slab, which heats itself while its faces are held.

With θ = (T − T_face)/SCALE, and x from the centre over the half-thickness, ∂θ/∂τ = θ″ + δ exp θ. It is steady at

    θ = 2 ln(cosh a / cosh ax),  where δ = 2a²/cosh²a

That δ is highest where a tanh a = 1, at 0.8785. Above it there is no steady state, and the slab runs away.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy import optimize

import fire1d as f1

from .._numerics import Array
from .._suite.records import Case, Comparison, Figure, Solve
from . import parts

_SOURCE = "The steady solution of Frank-Kamenetskii's equation in a slab"
_CONDUCTIVITY, _CAPACITY, _HALF_THICKNESS = 0.2, 1e6, 0.02
_FACE, _SCALE = 150.0, 20.0
"""°C, and the rise in K that makes the source e times as strong."""

_DURATION = 1000 * _CAPACITY * _HALF_THICKNESS**2 / _CONDUCTIVITY
"""s. It is τ = 1000. A slab whose δ is 0.001 % above the critical value runs away within that."""

_RUNAWAY = _FACE + 3 * _SCALE
"""°C. No stable slab has a centre above θ = 1.19."""

_HALVINGS = 12
"""They narrow the range of δ from 1 to 0.00024."""


def cases() -> Iterator[Case]:
    critical = optimize.brentq(lambda a: a * math.tanh(a) - 1, 1, 2)
    for delta in (0.5, 0.87):
        yield _steady(delta, critical)
    title = "The highest δ that settles, and the lowest that runs away"
    yield Figure("frank-kamenetskii/critical", title, _SOURCE, [_delta(critical)] * 2, 5e-4, _bracket)


@f1.state_law
def _self_heating(temperature: float, delta: float = 1) -> float:
    return delta * _CONDUCTIVITY * _SCALE / _HALF_THICKNESS**2 * math.exp((temperature - _FACE) / _SCALE)


def _model(delta: float) -> f1.Model:
    """Half of the slab: the rear is its centre."""
    source = _self_heating.with_parameters(delta=delta)
    layer = parts.slab(_CONDUCTIVITY, _CAPACITY, _HALF_THICKNESS, heat_source=source)
    runaway = f1.When("runaway", at="rear", above=_RUNAWAY, stop=True)
    return f1.Model([layer], f1.Dirichlet(_FACE), initial_temperature=_FACE, events=[runaway])


def _delta(a: float) -> float:
    return 2 * (a / math.cosh(a)) ** 2


def _steady(delta: float, critical: float) -> Comparison:
    """Of the two roots, the one below the `critical` a is stable."""
    a = optimize.brentq(lambda a: _delta(a) - delta, 0, critical, xtol=1e-14)

    def temperature(times: Array, depth: float) -> Array:
        rise = 2 * math.log(math.cosh(a) / math.cosh(a * (1 - depth / _HALF_THICKNESS)))
        return np.full_like(times, _FACE + _SCALE * rise)

    name, title = f"frank-kamenetskii/delta-{delta}", "A slab that heats itself, and settles"
    depths = tuple(_HALF_THICKNESS * fifths / 5 for fifths in range(1, 5))
    return parts.through_depth(name, title, _SOURCE, _model(delta), np.array([_DURATION]), temperature, depths)


def _bracket(solve: Solve) -> list[float]:
    """By bisection, which is not told the answer."""
    settles, runs_away = 0.5, 1.5
    for _ in range(_HALVINGS):
        middle = (settles + runs_away) / 2
        if solve(_model(middle), [_DURATION]).event_times["runaway"] is None:
            settles = middle
        else:
            runs_away = middle
    return [settles, runs_away]
