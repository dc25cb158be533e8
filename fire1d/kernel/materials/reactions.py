"""The state of one point, as a function of its temperature at the current stage.

Each inner variable y obeys y = known + weight · ẏ, where `weight` is the step times the tableau's diagonal.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.materials.amounts import range_progress
from fire1d.kernel.materials.kinetics import consume
from fire1d.kernel.materials.laws import with_integral
from fire1d.kernel.materials.response import heat_of
from fire1d.kernel.materials.users import NUDGE, ask_with, enter_site
from fire1d.kernel.records.model import IN_DEPTH, LUMPED, RANGE, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS, GAS_CAPACITY, LAGGED, LUMP, NODAL, PROGRESS, SPENT, STRETCH, Point

HEATING_RATE_LAG = 1.0
"""The heating rate that a state law sees is (T − T̄)/τ with dT̄/dt = (T − T̄)/τ. This is τ, in s. Without the lag, a
law of the heating rate could make the equations ill-posed."""

_SWEEPS = 4
"""Over the reactions of a point, where a rate reads masses that later reactions change."""


@hot
def point_amounts(s: System, layer: Layer, point: Point, nudge: float) -> None:
    """Put the point's amounts into `locals`, as they would be were it a little warmer."""
    for a in range(layer.components):
        s.locals[a].amount = s.components[layer.first_component + a].amount
    for number in range(layer.reactions):
        progress, slope = _progress_of(s, layer, point, number)
        for a in range(layer.components):
            s.locals[a].amount += s.reactions[layer.first_reaction + number].changes[a] * (progress + nudge * slope)


@compiled
def enter_point(s: System, layer: Layer, point: Point, nudge: float) -> None:
    """Make a point the site of users' laws, with its amounts. Its gradients are those of the cell behind it."""
    point_amounts(s, layer, point, nudge)
    s.site.inputs[IN_DEPTH] = point.depth
    if layer.has_own_physics and layer.kind == LUMPED:
        enter_site(s, layer, layer.first_point, s.parts[LUMP], 0, 1)
    elif layer.has_own_physics:
        stride, within = s.element.size - 1, point.node - s.points[layer.first_point].node
        cell = min(within // stride, layer.elements - 1) * stride
        enter_site(s, layer, layer.first_point + cell, s.parts[NODAL], within - cell, s.element.size)


@inlined
def _progress_of(s: System, layer: Layer, point: Point, number: int) -> tuple[float, float]:
    reaction = s.reactions[layer.first_reaction + number]
    if reaction.kind == RANGE:
        progress, slope = range_progress(reaction, point.top)
        return progress, slope * point.rising
    variable = s.variables[point.inner + PROGRESS + number]
    return variable.value, variable.slope


@hot
def conversion_of(s: System, layer: Layer, point: Point) -> tuple[float, float]:
    """α = Σ shareᵣ ξᵣ, and its derivative by the point's temperature."""
    conversion = conversion_slope = 0.0
    for number in range(layer.reactions):
        share, (progress, slope) = s.derived[layer.first_reaction + number].share, _progress_of(s, layer, point, number)
        conversion, conversion_slope = conversion + share * progress, conversion_slope + share * slope
    return min(max(conversion, 0.0), 1.0), conversion_slope


@compiled
def _swell(s: System, layer: Layer, point: Point) -> None:
    """ds = (expansion − 1) dα: each bit of char keeps the expansion with which it formed. Or s is a law's value."""
    stretch, converted = s.variables[point.inner + STRETCH], 0.0
    for number in range(layer.reactions):
        progress = s.variables[point.inner + PROGRESS + number]
        converted += s.derived[layer.first_reaction + number].share * (progress.value - progress.known)
    stretch.value, stretch.slope = stretch.known, 0.0
    if converted != 0 or layer.stretches_by_law:
        (conversion, slope), rate = conversion_of(s, layer, point), point.heating_rate
        if layer.has_own_physics:
            enter_point(s, layer, point, 0.0)
        expansion = ask_with(s, layer.expansion, layer, point.temperature, conversion, rate)
        conversion, rate = min(conversion + NUDGE * slope, 1.0), rate + NUDGE * s.cell.rate_slope
        warmer = ask_with(s, layer.expansion, layer, point.temperature + NUDGE, conversion, rate)
        if layer.stretches_by_law:
            stretch.value, stretch.slope = expansion - 1, (warmer - expansion) / NUDGE
        else:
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
    for a in range(layer.components):
        change, slope = s.locals[a].amount, s.amounts[point.first_amount + a].slope
        if change == 0 and slope == 0:
            continue
        heat, capacity, by_top = heat_of(s, s.components[layer.first_component + a], point.temperature, point.top)
        spent.value -= change * heat
        spent.slope -= slope * heat + change * (capacity + by_top * point.rising)
    density = with_integral(s, layer.density, point.temperature)[0]
    for number in range(layer.reactions):
        reaction, progress = s.reactions[layer.first_reaction + number], s.variables[point.inner + PROGRESS + number]
        if reaction.kind != RANGE:
            heat, released = (
                density * reaction.heat,
                density * s.derived[layer.first_reaction + number].gas[GAS_CAPACITY],
            )
            change = progress.value - progress.known
            spent.value, spent.slope = spent.value + heat * change, spent.slope + heat * progress.slope
            gas.value, gas.slope = gas.value + released * change, gas.slope + released * progress.slope


@inlined
def _advance_reactions(s: System, layer: Layer, point: Point, weight: float, again: bool) -> None:
    """In their order, each with its rivals. If it is `again`, only from the first that needs oxygen."""
    number = 0
    while number < layer.reactions:
        reaction, progress = s.reactions[layer.first_reaction + number], s.variables[point.inner + PROGRESS + number]
        for rival in range(reaction.rivals if again else 0):
            again = again and s.reactions[layer.first_reaction + number + rival].oxygen_order == 0
        if reaction.kind == RANGE:
            progress.value, progress.slope = _progress_of(s, layer, point, number)
        elif not again:
            if layer.reading:
                point_amounts(s, layer, point, 0.0)
            consume(s, layer, point, number, weight)
        number += reaction.rivals


@inlined
def react(s: System, layer: Layer, point: Point, weight: float, again: bool, last: bool) -> None:
    """Set the inner variables of a point in a `tracked` layer, with their slopes, and its amounts.

    It is done `again` once the oxygen is known. Its heat and its gas are left for the `last` time round.
    """
    lagged = s.variables[point.inner + LAGGED]
    point.heating_rate = (point.temperature - lagged.known) * s.cell.rate_slope
    lagged.value = point.temperature - HEATING_RATE_LAG * point.heating_rate
    lagged.slope = 1 - HEATING_RATE_LAG * s.cell.rate_slope
    s.site.inputs[IN_DEPTH] = point.depth
    if layer.has_own_physics and layer.kinetic:
        enter_point(s, layer, point, 0.0)
    for _ in range(_SWEEPS if layer.reading else 1):
        _advance_reactions(s, layer, point, weight, again and not layer.reading)
    if layer.kinetic:
        set_amounts(s, layer, point)
        if last:
            _spend(s, layer, point)
    if layer.expansion >= 0:
        _swell(s, layer, point)
