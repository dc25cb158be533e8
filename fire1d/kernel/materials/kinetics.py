"""How far the reactions that consume one reactant get within a stage, at one point.

Each progress obeys ξ = known + weight · rate(T, y), where y = supply − Σ ξ is what is left of the reactant. The supply
is what there was at the start and all that other reactions have formed. A reaction of a `Char` has a supply of 1.
"""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.materials.amounts import range_progress
from fire1d.kernel.materials.users import NUDGE, ask_with
from fire1d.kernel.records.model import ARRHENIUS, FED_RANGE, Layer, Reaction
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import PROGRESS, Point, Variable
from fire1d.units import GAS_CONSTANT, KELVIN

_NONE_LEFT = 1e-13
"""Of the mass at the start."""

_LAST_CORRECTION = 1e-5
"""As a part of what is left. Newton's method leaves about its square."""

_MOST_ITERATIONS = 100
_LEFT_NUDGE = 1e-7


@inlined
def _progress(s: System, point: Point, number: int) -> Variable:
    return s.variables[point.inner + PROGRESS + number]


@inlined
def _power(base: float, exponent: float) -> float:
    """The usual orders of a reaction need no `pow`, which would take a fifth of a mixture's time."""
    if exponent == 0 or exponent == 1:
        return base if exponent else 1.0
    power: float = math.sqrt(base) if exponent == 0.5 else base**exponent
    return power


@inlined
def _supply(s: System, layer: Layer, point: Point, reactant: int) -> tuple[float, float]:
    """And its derivative by the temperature."""
    if reactant < 0:
        return 1.0, 0.0
    supply, slope = s.components[layer.first_component + reactant].amount, 0.0
    for number in range(layer.reactions):
        formed, progress = s.reactions[layer.first_reaction + number].changes[reactant], _progress(s, point, number)
        if formed > 0:
            supply, slope = supply + formed * progress.value, slope + formed * progress.slope
    return supply, slope


@compiled
def _users_rate(s: System, reaction: Reaction, point: Point, left: float, supply: float, nudge: float) -> float:
    """The law gives the rate of the reactant's conversion, 1 − y / supply."""
    if reaction.reactant >= 0:
        s.locals[reaction.reactant].amount = left
    rate, layer = point.heating_rate + nudge * s.cell.rate_slope, s.layers[point.layer]
    return supply * ask_with(s, reaction.law, layer, point.temperature + nudge, max(1 - left / supply, 0.0), rate)


@inlined
def _rate(s: System, index: int, point: Point, left: float, supply: float) -> tuple[float, float]:
    """dξ/dt = A exp(−E/RT) O₂ᵐ yⁿ, or a user's law; and its derivative by y."""
    reaction, constant = s.reactions[index], s.derived[index].constant
    if reaction.kind == ARRHENIUS:
        order = reaction.order
        per_left = constant * _power(left, order - 1)
        return per_left * left, order * per_left
    step = min(_LEFT_NUDGE, left / 2)
    less = _users_rate(s, reaction, point, left - step, supply, 0.0)
    rate = _users_rate(s, reaction, point, left, supply, 0.0)
    return constant * rate, constant * (rate - less) / step


@inlined
def _set_constants(s: System, first: int, count: int, point: Point) -> None:
    inverse = 1 / max(point.temperature + KELVIN, 1.0)
    for index in range(first, first + count):
        reaction, derived = s.reactions[index], s.derived[index]
        derived.constant, derived.growth = _power(point.oxygen, reaction.oxygen_order), 0.0
        if reaction.kind == ARRHENIUS:
            exponent = reaction.activation_energy * (1 / GAS_CONSTANT) * inverse
            derived.constant *= reaction.pre_exponential * math.exp(-exponent)
            derived.growth = exponent * inverse


@inlined
def _find_left(s: System, layer: Layer, point: Point, number: int, room: float, supply: float, weight: float) -> float:
    """Solve y = room − Σ (ξ − start) by Newton's method within a bracket, and keep each reaction's rate there."""
    first, count = layer.first_reaction + number, s.reactions[layer.first_reaction + number].rivals
    low, high, left = _NONE_LEFT, room, room
    for rival in range(count):
        progress = _progress(s, point, number + rival)
        left -= max(progress.known + weight * progress.rates[0] - progress.start, 0.0)
    left = max(left, low)
    for _ in range(_MOST_ITERATIONS):
        excess, derivative = left - room, 1.0
        for rival in range(count):
            derived, progress = s.derived[first + rival], _progress(s, point, number + rival)
            derived.rate, derived.by_left = _rate(s, first + rival, point, left, supply)
            if progress.known + weight * derived.rate > progress.start:
                excess += progress.known + weight * derived.rate - progress.start
                derivative += weight * derived.by_left
        low, high = (low, left) if excess > 0 else (left, high)
        if high - low < _NONE_LEFT:
            break
        correction = -excess / derivative
        linear = count == 1 and s.reactions[first].kind == ARRHENIUS and s.reactions[first].order == 1
        if derivative > 0 and (abs(correction) < _LAST_CORRECTION * left or (linear and derivative > 1)):
            for rival in range(count):
                s.derived[first + rival].rate += s.derived[first + rival].by_left * correction
            return left + correction
        guess = min(max(left + correction, _NONE_LEFT), room)
        left = guess if derivative > 0 and low <= guess <= high and guess != left else (low + high) / 2
    return left


@hot
def consume(s: System, layer: Layer, point: Point, number: int, weight: float) -> None:
    """Set the progress, and its slope, of the reaction with this number in its layer and of its rivals."""
    first = layer.first_reaction + number
    count, (supply, supply_slope) = s.reactions[first].rivals, _supply(s, layer, point, s.reactions[first].reactant)
    if s.reactions[first].kind == FED_RANGE:
        (part, slope), progress = range_progress(s.reactions[first], point.top), _progress(s, point, number)
        progress.value, progress.slope = part * supply, part * supply_slope + slope * point.rising * supply
        return
    room = supply
    for rival in range(count):
        progress = _progress(s, point, number + rival)
        progress.value, progress.slope, room = progress.start, 0.0, room - progress.start
    if room <= _NONE_LEFT:
        return
    _set_constants(s, first, count, point)
    left = _find_left(s, layer, point, number, room, supply, weight)
    taken, left_slope, damping = 0.0, supply_slope, 1.0
    for rival in range(count):
        reaction, derived = s.reactions[first + rival], s.derived[first + rival]
        progress = _progress(s, point, number + rival)
        if progress.known + weight * derived.rate > progress.start:
            progress.value, by_temperature = progress.known + weight * derived.rate, derived.rate * derived.growth
            if reaction.kind != ARRHENIUS and left > _NONE_LEFT:
                warmer = _users_rate(s, reaction, point, left, supply, NUDGE)
                by_temperature = (
                    derived.constant * (warmer - _users_rate(s, reaction, point, left, supply, 0.0)) / NUDGE
                )
            progress.slope, taken = weight * by_temperature, taken + progress.value - progress.start
            left_slope, damping = left_slope - progress.slope, damping + weight * derived.by_left
    for rival in range(count):
        progress = _progress(s, point, number + rival)
        if left <= 2 * _NONE_LEFT and taken > 0:
            # It has run out, and the rivals share what there was.
            share = (progress.value - progress.start) / taken
            progress.value, progress.slope = progress.start + share * room, share * supply_slope
        elif progress.value > progress.start and damping > 0:
            progress.slope += weight * s.derived[first + rival].by_left * left_slope / damping
