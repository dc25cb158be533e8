"""A stack with smooth laws and Arrhenius kinetics, by the method of lines.

Each solid is one polynomial of high degree in its original depth X, and SciPy integrates the temperatures, the
progress of each reaction and the stretch. Arrays are (points, states), so that many states are worked out at once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import constants
from scipy.integrate import solve_ivp

import fire1d as f1

from .._numerics import Array

DEGREE = 32
"""Half as many again moves no case by 1e-5 K."""

_ACCURACY = 1e-9
"""Of each step in time, as a part of the state."""

_NUDGE = 1e-7
"""For the Jacobian, as a part of the state."""


class Grid(NamedTuple):
    """On Gauss-Lobatto points from 0 to 1: the weights, d/dX, and the integral from each point to the rear."""

    points: Array
    weights: Array
    derivative: Array
    behind: Array


@cache
def lobatto_grid(degree: int) -> Grid:
    if degree == 0:
        return Grid(np.zeros((1, 1)), np.ones((1, 1)), np.zeros((1, 1)), np.zeros((1, 1)))
    last = legendre.Legendre.basis(degree)
    x = np.concatenate([[-1], last.deriv().roots().real, [1]])
    series = np.linalg.inv(legendre.legvander(x, degree))
    behind = -legendre.legval(x, legendre.legint(series, lbnd=1)).T / 2
    return Grid((x[:, None] + 1) / 2, behind[0][:, None], 2 * legendre.legval(x, legendre.legder(series)).T, behind)


def value_of(law: Any, at: Any) -> Any:
    """Of a number or a table."""
    return float(law) if isinstance(law, float) else np.interp(at, law.x, law.y)


def emission(temperature: Any) -> Any:
    return constants.Stefan_Boltzmann * (temperature + constants.zero_Celsius) ** 4


def inflow(face: Any, time: float, temperature: Array, char: f1.Char, conversion: Array) -> Any:
    """q = h (T_gas − T) + ε (q_incident − σT⁴)."""
    if isinstance(face, f1.Adiabatic):
        return 0.0
    gas = value_of(face.temperature, time)
    convected = value_of(face.h, time) * (gas - temperature)
    if face.natural_convection == "vertical":
        convected = convected + 1.31 * np.abs(gas - temperature) ** (1 / 3) * (gas - temperature)
    if isinstance(face, f1.Robin):
        return convected
    incident = emission(gas if face.radiation_temperature is None else value_of(face.radiation_temperature, time))
    incident = incident if face.incident_flux is None else value_of(face.incident_flux, time)
    emissivity = value_of(face.emissivity, temperature)
    if char.emissivity is not None:
        emissivity = (1 - conversion) * emissivity + conversion * char.emissivity
    return convected + emissivity * (incident - emission(temperature))


def _across(gap: f1.Gap, before: Array, after: Array) -> Any:
    """q = h ΔT + σ (T₁⁴ − T₂⁴) / (1/ε₁ + 1/ε₂ − 1)."""
    exchange = 1 / (1 / gap.emissivities[0] + 1 / gap.emissivities[1] - 1) if gap.emissivities else 0.0
    if isinstance(gap.h, f1.StateLaw):
        raise NotImplementedError("the method of lines takes a gap's h as a number only")
    return gap.h * (before - after) + exchange * (emission(before) - emission(after))


def integrate(
    of_states: Callable[[float, Array], Array], start: float, end: float, state: Array, event: Any = None
) -> Any:
    """SciPy's solution, from a function that gives the rates of many states at once."""

    def rates(time: float, state: Array) -> Array:
        return of_states(time, state[:, None])[:, 0]

    def jacobian(time: float, state: Array) -> Any:
        nudges = _NUDGE * (1 + np.abs(state))
        return (of_states(time, state[:, None] + np.diag(nudges)) - rates(time, state)[:, None]) / nudges

    accuracy: dict[str, Any] = {"rtol": _ACCURACY, "atol": _ACCURACY}
    solved = solve_ivp(rates, (start, end), state, "LSODA", jac=jacobian, events=event, dense_output=True, **accuracy)
    if not solved.success:
        raise ArithmeticError(f"the reference could not be integrated: {solved.message}")
    return solved


class _Part:
    """One layer, and its rows in the state: its temperatures, then its stretch and its progress by each reaction."""

    def __init__(self, layer: Any, depth: float, node: int, row: int, degree: int) -> None:
        self.layer, self.solid, self.gap = layer, isinstance(layer, f1.Layer), isinstance(layer, f1.Gap)
        self.grid = lobatto_grid(degree if self.solid else 0)
        count = 2 if self.gap else len(self.grid.points)
        self.thickness = layer.thickness if self.solid else 0.0
        self.depth, self.nodes = depth + self.thickness * self.grid.points, slice(node, node + count)
        self.reactions = () if self.gap else layer.material.reactions
        self.char = (layer.material.char if self.reactions else None) or f1.Char()
        self.rows = slice(row, row + count * (1 + len(self.reactions)) * bool(self.reactions))

    def inner(self, state: Array) -> tuple[Array, Array, Any]:
        """The stretch s, each progress αᵢ, and α = Σ shareᵢ αᵢ."""
        shape = (len(self.grid.points), state.shape[1])
        if not self.reactions:
            return np.ones(shape), np.zeros((0, *shape)), np.zeros(shape)
        inner = state[self.rows].reshape(-1, *shape)
        return (
            1 + inner[0],
            inner[1:],
            sum(step.share * each for step, each in zip(self.reactions, inner[1:], strict=True)),
        )

    def react(self, temperature: Array, progress: Array, rates: Array) -> tuple[Any, Any]:
        """Set dαᵢ/dt = A exp(−E/RT) (1 − αᵢ)ⁿ and ds = (expansion − 1) dα. Returns dα/dt and Σ heatᵢ dαᵢ/dt."""
        if not self.reactions:
            return 0.0, 0.0
        inverse = 1 / (constants.gas_constant * (temperature + constants.zero_Celsius))
        speeds = [
            step.pre_exponential * np.exp(-step.activation_energy * inverse) * left * np.abs(left) ** (step.order - 1)
            for step, left in zip(self.reactions, 1 - progress, strict=True)
        ]
        converting = sum(step.share * speed for step, speed in zip(self.reactions, speeds, strict=True))
        rates[self.rows] = np.concatenate([(value_of(self.char.expansion, temperature) - 1) * converting, *speeds])
        return converting, sum(step.heat * speed for step, speed in zip(self.reactions, speeds, strict=True))

    def mixed(self, name: str, temperature: Array, conversion: Array, char_factor: float = 1.0) -> Any:
        """(1 − α) times the virgin material's property, and α times the char's."""
        virgin = getattr(self.layer.material, name)
        charred = char_factor * value_of(getattr(self.char, name) or virgin, temperature)
        return (1 - conversion) * value_of(virgin, temperature) + conversion * charred


class Stack:
    """A model's equations. In a curved stack that swells, `fixed` names the face that stays put."""

    def __init__(self, model: f1.Model, fixed: str = "rear", degree: int = DEGREE) -> None:
        self._model, self._fixed, self._parts = model, fixed, list[_Part]()
        self._nodes = 1 + sum({f1.Layer: degree, f1.Gap: 1}.get(type(layer), 0) for layer in model.layers)
        depth, node, row = 0.0, 0, self._nodes
        for layer in model.layers:
            self._parts.append(part := _Part(layer, depth, node, row, degree))
            depth, node, row = depth + part.thickness, part.nodes.stop - 1, part.rows.stop
        self._start = np.where(np.arange(row) < self._nodes, value_of(model.initial_temperature, 0.0), 0.0)

    def _area(self, depth: Any) -> Any:
        """rⁿ, at a distance from where the front began."""
        geometry = self._model.geometry
        from_inner = depth if geometry.front == "inner" else self._model.thickness - depth
        return ((geometry.inner_radius or 0.0) + from_inner) ** ("plane", "cylinder", "sphere").index(geometry.shape)

    def _areas(self, parts: Sequence[_Part], stretches: Sequence[Array]) -> list[Array]:
        """At each point's present radius, by dr = s dX."""
        positions, rear = list[Array](), self._model.thickness
        for part, stretch in zip(parts[::-1], stretches[::-1], strict=True):
            positions.insert(0, rear - part.thickness * part.grid.behind @ stretch)
            rear = positions[0][0]
        moved = rear - parts[0].depth[0] if self._fixed == "front" else 0.0
        return [self._area(position - moved) for position in positions]

    def _rates(self, time: float, state: Array, parts: Sequence[_Part]) -> Array:
        rates, inner = np.zeros_like(state), [part.inner(state) for part in parts]
        gained, capacity = np.zeros((2, self._nodes, state.shape[1]))
        areas, gas = self._areas(parts, [each[0] for each in inner]), np.zeros(1)
        for part, (stretch, progress, conversion), area in list(zip(parts, inner, areas, strict=True))[::-1]:
            layer, grid, char, temperature = part.layer, part.grid, part.char, state[part.nodes]
            gas = gas[:1] * part.solid  # A gap or a lumped layer vents it.
            if part.gap:
                gained[part.nodes] += np.array([[-1], [1]]) * area * _across(layer, *temperature)
                continue
            width = part.thickness or layer.thickness or 1 / layer.section_factor
            mass = value_of(layer.material.density, temperature) * width * self._area(part.depth)
            converting, absorbing = part.react(temperature, progress, rates)
            specific_heat = part.mixed("specific_heat", temperature, conversion, char.mass_fraction)
            capacity[part.nodes] += grid.weights * mass * specific_heat
            gained[part.nodes] -= grid.weights * mass * absorbing
            gas = gas + grid.behind @ (mass * (1 - char.mass_fraction) * converting * (char.gas_specific_heat or 0.0))
            if part.solid:
                at = (temperature[0] + temperature[-1]) / 2 if layer.conductivity_at == "mean" else temperature
                conductance = area * part.mixed("conductivity", at, conversion) / (stretch * width)
                gradient = grid.derivative @ temperature
                conducted = grid.derivative.T @ (grid.weights * conductance * gradient)
                gained[part.nodes] += grid.weights * gas * gradient - conducted
        front, rear = parts[0].nodes.start, self._nodes - 1
        gained[front] += areas[0][0] * inflow(self._model.front, time, state[front], parts[0].char, inner[0][2][0])
        gained[rear] += areas[-1][-1] * inflow(self._model.rear, time, state[rear], parts[-1].char, inner[-1][2][-1])
        rates[front : rear + 1] = gained[front:] / capacity[front:]
        return rates

    def _until_fall(self, parts: Sequence[_Part], start: float, end: float, state: Array) -> tuple[Any, int]:
        """The solution up to the next fall, and how many parts then go."""

        def falls(time: float, state: Array) -> list[float]:
            """For each part, a number that passes 0 as it falls."""
            found = []
            for part in parts:
                rule = getattr(part.layer, "falls_off", None)
                due, limit = (rule.time or np.inf, rule.temperature or np.inf) if rule else (np.inf, np.inf)
                found.append(max(time - due, state[part.nodes.stop - 1] - limit, -1.0))
            return found

        def event(time: float, state: Array) -> float:
            return max(falls(time, state))

        event.terminal = True  # type: ignore[attr-defined]
        solved = integrate(lambda time, states: self._rates(time, states, parts), start, end, state, event)
        return solved, 1 + int(np.argmax(falls(solved.t[-1], solved.y[:, -1])))

    def temperatures(self, times: Array) -> dict[str, Array]:
        """At the front, at each layer's rear, and halfway through each solid, which is named as in "board_middle"."""
        found, parts, start, state = np.empty((self._nodes, len(times))), self._parts, 0.0, self._start
        while start < times[-1]:
            solved, fallen = self._until_fall(parts, start, times[-1], state)
            now, exposed = (times > start) & (times <= solved.t[-1]), parts[0].nodes.start
            found[:, now] = solved.sol(times[now])[np.arange(self._nodes).clip(exposed)]
            parts, start, state = parts[fallen:], solved.t[-1], solved.y[:, -1]
            parts = parts[1:] if parts and parts[0].gap else parts
        places = {"front": found[0]}
        for part in self._parts:
            if part.solid:
                places[f"{part.layer.name}_middle"] = found[(part.nodes.start + part.nodes.stop) // 2]
            places[f"{part.layer.name}.rear"] = found[part.nodes.stop - 1]
        return places

    def probes(self) -> dict[str, float]:
        """The depth of the middle of each solid, in m."""
        return {f"{part.layer.name}_middle": float(part.depth.mean()) for part in self._parts if part.solid}
