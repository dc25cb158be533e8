"""Users' own fields. The figures are chosen to make each term count, and describe no product.

Two linear fields, u and v, are in K so that their errors count like the temperature's. With y = (T, u, v) less their
values at the front, which is held, and with the rear sealed:

    STORAGE ∂y/∂t = DIFFUSION ∇²y − EXCHANGE y

A mode with ∇²y = −λ²y keeps its shape, and its three amplitudes decay as exp(−STORAGE⁻¹ (λ² DIFFUSION + EXCHANGE) t).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy import linalg, special

import fire1d as f1

from .._numerics import Array
from .._suite.records import Case, Figure, OrderStudy, Solve
from . import parts
from .bodies import solid

_SOURCE = "A series of eigenfunctions, whose amplitudes decay as the exponential of a matrix"
_RADIUS = 0.05
"""m. That of `solid`; a slab is as thick."""

# The rows are the equations of the heat, of u and of v. The columns are T, u and v.
_STORAGE = np.array([[1e6, 3e5, -1e5], [0, 1, 0], [0, 0, 0.5]])
_DIFFUSION = np.array([[1, 0, 0], [2e-7, 2e-6, 3e-7], [0, 1e-7, 4e-7]])
_EXCHANGE = np.array([[0, 0, 0], [0, 2e-3, -1e-3], [-5e-4, -2e-3, 1e-3]])
_AT_FRONT = np.array([500.0, 300.0, 400.0])
_AT_START = np.array([20.0, 0.0, 100.0])
_AMPLITUDES = np.array([400.0, -300.0, 350.0])
"""Of the single mode, at the start."""

_MODES = 200
"""At the first time that is compared, the last of them has decayed by a factor of more than exp(100)."""


def cases() -> Iterator[Case]:
    for shape in ("plane", "cylinder"):
        model, series = _model(shape, list(_AT_START)), partial(_series, shape)
        title = f"Heat and two coupled fields in a {shape}"
        yield parts.through_depth(
            f"fields/{shape}/temperature", title, _SOURCE, model, parts.history(2400), partial(series, 0)
        )
        yield _field_values(shape, model)
    yield _study("space", "plane", number=4, duration=20)
    yield _study("time", "cylinder", number=1, duration=400)


# The laws repeat the figures of the matrices, so that a slip in either shows.
@f1.state_law
def _flux_of_u(temperature_gradient: float, u_gradient: float, v_gradient: float) -> float:
    return -2e-7 * temperature_gradient - 2e-6 * u_gradient - 3e-7 * v_gradient


@f1.state_law
def _flux_of_v(u_gradient: float, v_gradient: float) -> float:
    return -1e-7 * u_gradient - 4e-7 * v_gradient


@f1.state_law
def _rate_of_u(u: float, v: float) -> float:
    return 1e-3 * (v - 400) - 2e-3 * (u - 300)


@f1.state_law
def _rate_of_v(temperature: float, u: float, v: float) -> float:
    return 5e-4 * (temperature - 500) + 2e-3 * (u - 300) - 1e-3 * (v - 400)


@f1.state_law
def _storage_of_v(v: float) -> float:
    return 0.5 * v


def _model(shape: str, initial: list[Any]) -> f1.Model:
    """`initial` has T, u and v, each as a number or as a function of the depth."""
    states = {
        "u": f1.State(initial[1], flux=_flux_of_u, rate=_rate_of_u, heat=3e5, front=300, unit="K"),
        "v": f1.State(
            initial[2], flux=_flux_of_v, rate=_rate_of_v, storage=_storage_of_v, heat=-2e5, front=400, unit="K"
        ),
    }
    layer = f1.Layer("layer", f1.Material(1, 1000, 1000, states=states), _RADIUS)
    return f1.Model([layer], f1.Dirichlet(500), geometry=solid(shape), initial_temperature=initial[0])


def _roots(shape: str, count: int) -> Array:
    """λR of the first modes."""
    return (np.arange(count) + 0.5) * math.pi if shape == "plane" else special.jn_zeros(0, count)


def _mode(shape: str, root: float, start: Array, column: int, time: Array | float, depth: Array | float) -> Array:
    """One mode's part of T, u or v, from its three amplitudes at the start. Times and depths broadcast."""
    rates, vectors = linalg.eig(linalg.solve(_STORAGE, (root / _RADIUS) ** 2 * _DIFFUSION + _EXCHANGE))
    amplitude = np.exp(-np.multiply.outer(time, rates)) @ (vectors[column] * linalg.solve(vectors, start))
    phase = root * (1 - np.asarray(depth) / _RADIUS)
    return np.asarray(amplitude.real * (np.cos(phase) if shape == "plane" else special.j0(phase)))


def _series(shape: str, column: int, time: Array, depth: float) -> Array:
    """T, u or v in a body that starts uniform."""
    roots = _roots(shape, _MODES)
    weights = 2 / roots * (np.sin(roots) if shape == "plane" else 1 / special.j1(roots))
    modes = [_mode(shape, root, _AT_START - _AT_FRONT, column, time, depth) for root in roots]
    return np.asarray(_AT_FRONT[column] + weights @ modes)


def _field_values(shape: str, model: f1.Model) -> Figure:
    times = np.array([300.0, 1200.0])

    def find(solve: Solve) -> list[float]:
        result = solve(model, times)
        return [value for name in ("u", "v") for value in result.state(name, _RADIUS / 4)]

    exact = [value for column in (1, 2) for value in _series(shape, column, times, _RADIUS / 4)]
    title = "u and then v, a quarter of the way in, at 5 and 20 min (K)"
    return Figure(f"fields/{shape}/values", title, _SOURCE, exact, 1e-3, find)


def _study(refines: Literal["space", "time"], shape: str, *, number: int, duration: float) -> OrderStudy:
    root = _roots(shape, number)[-1]

    def solution(column: int) -> Callable[[Array | float, Array], Array]:
        return lambda time, depth: _AT_FRONT[column] + _mode(shape, root, _AMPLITUDES, column, time, depth)

    return OrderStudy(
        name=f"order/{refines}/fields",
        title=f"In {refines}: a mode of heat and two coupled fields in a {shape}",
        source="One eigenfunction, whose amplitudes decay as the exponential of a matrix",
        model=_model(shape, [partial(solution(column), 0.0) for column in range(3)]),
        times=np.linspace(0, duration, 5, dtype=float)[1:],
        solution=solution(0),
        states={"u": solution(1), "v": solution(2)},
        refines=refines,
    )
