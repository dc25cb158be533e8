"""The state of one point, as a function of its temperature at the current stage.

Each inner variable y obeys y = known + weight · ẏ, where `weight` is the step times the tableau's diagonal.
"""

from __future__ import annotations

import math

from fire1d.kernel.binding.native import compiled, hot, inlined
from fire1d.kernel.physics.laws import NUDGE, any_law, users_law, with_integral
from fire1d.kernel.physics.material import heat_of, range_progress
from fire1d.kernel.records.model import ARRHENIUS, RANGE, Layer, Reaction
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS, LAGGED, PROGRESS, SPENT, STRETCH, Point, Variable
from fire1d.units import GAS_CONSTANT, KELVIN

HEATING_RATE_LAG = 1.0
"""The heating rate that a state law sees is (T − T̄)/τ with dT̄/dt = (T − T̄)/τ. This is τ, in s. Without the lag, a
law of the heating rate could make the equations ill-posed."""

_NEARLY_ONE = 1 - 1e-13
_PROGRESS_ACCURACY = 1e-14
_LAST_CORRECTION = 1e-5
"""As a part of what is left to react. Newton's method leaves about its square."""

_MOST_ITERATIONS = 100
_PROGRESS_NUDGE = 1e-7


@inlined
def _rate(s: System, reaction: Reaction, point: Point, constant: float, progress: float) -> tuple[float, float]:
    """dξ/dt = A exp(−E/RT) (1 − ξ)ⁿ, or a user's law; and its derivative by ξ."""
    if reaction.kind == ARRHENIUS:
        left = 1 - progress
        per_left = constant * (left if reaction.order == 2 else left ** (reaction.order - 1))
        return per_left * left, -reaction.order * per_left
    thickness = s.layers[point.layer].thickness
    step = min(_PROGRESS_NUDGE, (1 - progress) / 2)
    rate = users_law(s, reaction.law, point.temperature, progress, point.heating_rate, thickness)
    further = users_law(s, reaction.law, point.temperature, progress + step, point.heating_rate, thickness)
    return rate, (further - rate) / step


@hot
def _kinetics(s: System, reaction: Reaction, point: Point, variable: Variable, weight: float) -> tuple[float, float]:
    """Solve ξ = known + weight · rate(T, ξ), between its value at the start of the step and 1. Returns ξ and dξ/dT."""
    low, high = variable.start, _NEARLY_ONE
    if low >= high:
        return 1.0, 0.0
    constant = growth = 0.0
    if reaction.kind == ARRHENIUS:
        inverse = 1 / max(point.temperature + KELVIN, 1.0)
        exponent = reaction.activation_energy * (1 / GAS_CONSTANT) * inverse
        constant, growth = reaction.pre_exponential * math.exp(-exponent), exponent * inverse
    if reaction.kind == ARRHENIUS and reaction.order == 1:
        damping = 1 / (1 + weight * constant)
        progress = (variable.known + weight * constant) * damping
        if not low < progress < high:
            return (low if progress <= low else 1.0), 0.0
        return progress, weight * constant * (1 - progress) * growth * damping
    progress, rate, derivative = min(max(variable.known, low), high), 0.0, 1.0
    for _ in range(_MOST_ITERATIONS):
        rate, by_progress = _rate(s, reaction, point, constant, progress)
        excess, derivative = progress - variable.known - weight * rate, 1 - weight * by_progress
        if excess > 0:
            high = progress
        else:
            low = progress
        if high - low < _PROGRESS_ACCURACY:
            break
        if abs(excess) < _LAST_CORRECTION * derivative * (1 - progress):
            progress = min(max(progress - excess / derivative, variable.start), 1.0)
            break
        guess = min(max(progress - excess / derivative, variable.start), _NEARLY_ONE)
        progress = guess if derivative > 0 and low <= guess <= high and guess != progress else (low + high) / 2
    if not variable.start < progress < _NEARLY_ONE:
        return (1.0 if progress >= _NEARLY_ONE else progress), 0.0
    by_temperature = rate * growth
    if reaction.kind != ARRHENIUS:
        faster, thickness = point.heating_rate + NUDGE * s.cell.rate_slope, s.layers[point.layer].thickness
        warmer = users_law(s, reaction.law, point.temperature + NUDGE, progress, faster, thickness)
        by_temperature = (warmer - rate) / NUDGE
    return progress, weight * by_temperature / derivative if derivative > 0 else 0.0


@hot
def conversion_of(s: System, layer: Layer, point: Point) -> tuple[float, float]:
    """α = Σ shareᵣ ξᵣ, and its derivative by the point's temperature."""
    conversion = conversion_slope = 0.0
    for number in range(layer.reactions):
        reaction, share = s.reactions[layer.first_reaction + number], s.derived[layer.first_reaction + number].share
        if reaction.kind == RANGE:
            progress, slope = range_progress(reaction, point.top)
            slope *= point.rising
        else:
            variable = s.variables[point.inner + PROGRESS + number]
            progress, slope = variable.value, variable.slope
        conversion, conversion_slope = conversion + share * progress, conversion_slope + share * slope
    return min(max(conversion, 0.0), 1.0), conversion_slope


@compiled
def _swell(s: System, layer: Layer, point: Point) -> None:
    """ds = (expansion − 1) dα: each bit of char keeps the expansion with which it formed."""
    stretch, converted = s.variables[point.inner + STRETCH], 0.0
    for number in range(layer.reactions):
        progress = s.variables[point.inner + PROGRESS + number]
        converted += s.derived[layer.first_reaction + number].share * (progress.value - progress.known)
    stretch.value, stretch.slope = stretch.known, 0.0
    if converted != 0:
        (conversion, slope), rate = conversion_of(s, layer, point), point.heating_rate
        expansion = any_law(s, layer.expansion, point.temperature, conversion, rate, layer.thickness)
        conversion, rate = min(conversion + NUDGE * slope, 1.0), rate + NUDGE * s.cell.rate_slope
        warmer = any_law(s, layer.expansion, point.temperature + NUDGE, conversion, rate, layer.thickness)
        stretch.value += (expansion - 1) * converted
        stretch.slope = (expansion - 1) * slope + (warmer - expansion) / NUDGE * converted


@inlined
def set_amounts(s: System, layer: Layer, point: Point) -> None:
    """nₐ = its start + Σ changeᵣₐ ξᵣ over the kinetic reactions. Its change within the stage goes into `locals`."""
    for a in range(layer.components):
        value, slope, change = s.components[layer.first_component + a].amount, 0.0, 0.0
        for number in range(layer.reactions):
            reaction = s.reactions[layer.first_reaction + number]
            if reaction.kind != RANGE:
                progress = s.variables[point.inner + PROGRESS + number]
                value, slope = (
                    value + reaction.changes[a] * progress.value,
                    slope + reaction.changes[a] * progress.slope,
                )
                change += reaction.changes[a] * (progress.value - progress.known)
        amount = s.amounts[point.first_amount + a]
        amount.value, amount.slope, s.locals[a].amount = value, slope, change


@inlined
def _spend(s: System, layer: Layer, point: Point) -> None:
    """After `set_amounts`: add the heat and the gas of the kinetic reactions' progress within the stage."""
    spent, gas = s.variables[point.inner + SPENT], s.variables[point.inner + GAS]
    spent.value, spent.slope, gas.value, gas.slope = spent.known, 0.0, gas.known, 0.0
    s.cell.heating = False
    for a in range(layer.components):
        change, slope = s.locals[a].amount, s.amounts[point.first_amount + a].slope
        heat, capacity, by_top = heat_of(s, s.components[layer.first_component + a], point.temperature, point.top)
        spent.value -= change * heat
        spent.slope -= slope * heat + change * (capacity + by_top * point.rising)
    density = with_integral(s, layer.density, point.temperature)[0]
    for number in range(layer.reactions):
        reaction, progress = s.reactions[layer.first_reaction + number], s.variables[point.inner + PROGRESS + number]
        if reaction.kind != RANGE:
            heat, released = density * reaction.heat, density * s.derived[layer.first_reaction + number].gas
            change = progress.value - progress.known
            spent.value, spent.slope = spent.value + heat * change, spent.slope + heat * progress.slope
            gas.value, gas.slope = gas.value + released * change, gas.slope + released * progress.slope


@hot
def react(s: System, layer: Layer, point: Point, weight: float) -> None:
    """Set the inner variables of a point in a `tracked` layer, with their slopes, and its amounts."""
    lagged = s.variables[point.inner + LAGGED]
    point.heating_rate = (point.temperature - lagged.known) * s.cell.rate_slope
    lagged.value = point.temperature - HEATING_RATE_LAG * point.heating_rate
    lagged.slope = 1 - HEATING_RATE_LAG * s.cell.rate_slope
    for number in range(layer.reactions):
        reaction, progress = s.reactions[layer.first_reaction + number], s.variables[point.inner + PROGRESS + number]
        if reaction.kind == RANGE:
            progress.value, slope = range_progress(reaction, point.top)
            progress.slope = slope * point.rising
        else:
            progress.value, progress.slope = _kinetics(s, reaction, point, progress, weight)
    if layer.kinetic:
        set_amounts(s, layer, point)
        _spend(s, layer, point)
    if layer.expansion >= 0:
        _swell(s, layer, point)
