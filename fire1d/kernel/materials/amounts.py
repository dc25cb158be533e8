"""How much of each component there is at the samples of a cell, and the volume that they fill.

A reaction by range follows from the highest temperature T̂, and is worked out at the sample itself. The others are
followed at the points (see `reactions`), and interpolated.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.materials.laws import extremes, second_integral, tabulated, with_integral
from fire1d.kernel.records.model import RANGE, Layer, Reaction
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS_CAPACITY, GAS_MASS, SPENT, STRETCH, TOP, Part

LEAST_STRETCH = 1e-7
"""What has shrunk to nothing keeps this much of its depth, so that its conductance stays finite."""


@inlined
def range_progress(reaction: Reaction, top: float) -> tuple[float, float]:
    """ξ = clip((T̂ − start) / (end − start)), and its derivative."""
    if top < reaction.start:
        return 0.0, 0.0
    if top >= reaction.end:
        return 1.0, 0.0
    slope = 1 / (reaction.end - reaction.start)
    return (top - reaction.start) * slope, slope


@inlined
def _range_heat(s: System, layer: Layer, reaction: Reaction, top: float) -> tuple[float, float]:
    """ρ heat − Σ changeₐ Hₐ at T̂, which a unit of progress adds to Q; and its antiderivative."""
    density, mass = with_integral(s, layer.density, top)
    heat, antiderivative = reaction.heat * density, reaction.heat * mass
    for a in range(layer.components):
        if reaction.changes[a] != 0:
            law = s.components[layer.first_component + a].capacity
            heat -= reaction.changes[a] * tabulated(s, law, top)[1]
            antiderivative -= reaction.changes[a] * second_integral(s, law, top)
    return heat, antiderivative


@compiled
def derive_reactions(s: System, layer: Layer) -> None:
    """Work out what each of the layer's reactions needs again and again."""
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction, derived = s.reactions[index], s.derived[index]
        derived.share = derived.gas[GAS_MASS] = 0.0
        for a in range(layer.components):
            component = s.components[layer.first_component + a]
            derived.share += reaction.changes[a] * component.converted
            derived.gas[GAS_MASS] -= reaction.changes[a] * component.mass
        derived.gas[GAS_CAPACITY] = derived.gas[GAS_MASS] * layer.gas_specific_heat if reaction.cools else 0.0
        for end in range(2 if reaction.kind == RANGE else 0):
            antiderivative = _range_heat(s, layer, reaction, reaction.end if end else reaction.start)[1]
            derived.at_start = derived.at_start if end else antiderivative
            derived.whole = (antiderivative - derived.at_start) / (reaction.end - reaction.start)


@inlined
def gather_state(s: System, layer: Layer, first: int, size: int) -> None:
    """Copy what the points of a cell keep into `cell` and `locals`, where its samples find it in a row."""
    cell = s.cell
    for j in range(size if layer.tracked else 0):
        inner = s.points[first + j].inner
        spent, stretch = s.variables[inner + SPENT], s.variables[inner + STRETCH]
        cell.spent[j], cell.spent_slopes[j] = spent.value, spent.slope
        cell.stretches[j], cell.stretch_slopes[j] = stretch.value, stretch.slope
    for a in range(layer.components if layer.kinetic else 0):
        for j in range(size):
            amount = s.amounts[s.points[first + j].first_amount + a]
            s.locals[a].at_nodes[j], s.locals[a].node_slopes[j] = amount.value, amount.slope


@inlined
def interpolated(part: Part, at_nodes: list[float], q: int, size: int) -> float:
    """Σ φⱼ yⱼ at a sample."""
    total = part.values_by_node[0][q] * at_nodes[0]
    for j in range(1, size):
        total += part.values_by_node[j][q] * at_nodes[j]
    return total


@hot
def _enter_range(s: System, layer: Layer, index: int, size: int) -> None:
    """Add a reaction by range that is under way at some sample."""
    samples, top, reaction, derived = s.samples, s.samples.temperatures[TOP], s.reactions[index], s.derived[index]
    for q in range(size):
        progress, slope = range_progress(reaction, top[q])
        for a in range(layer.components):
            s.locals[a].amounts[q] += reaction.changes[a] * progress
            s.locals[a].by_top[q] += reaction.changes[a] * slope
        if slope == 0:
            samples.heat[q] += progress * derived.whole
        else:
            heat, antiderivative = _range_heat(s, layer, reaction, top[q])
            samples.heat[q] += (antiderivative - derived.at_start) * slope
            samples.heat_by_top[q] += heat * slope


@inlined
def find_amounts(s: System, layer: Layer, part: Part, size: int) -> None:
    """Set each component's `amounts`. The samples' `heat` becomes the part of Q that the ranges have taken."""
    samples, top = s.samples, s.samples.temperatures[TOP]
    for a in range(layer.components):
        local, at_start = s.locals[a], s.components[layer.first_component + a].amount
        for q in range(size):
            local.amounts[q], local.by_top[q] = at_start, 0.0
        for q in range(size if layer.kinetic else 0):
            local.amounts[q] = interpolated(part, local.at_nodes, q, size)
    for q in range(size):
        samples.heat[q] = samples.heat_by_top[q] = 0.0
    lowest, highest = extremes(top, size)
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind != RANGE or highest < reaction.start:
            continue
        if not lowest >= reaction.end:
            _enter_range(s, layer, index, size)
            continue
        for a in range(layer.components):
            for q in range(size):
                s.locals[a].amounts[q] += reaction.changes[a]
        for q in range(size):
            samples.heat[q] += s.derived[index].whole


@compiled
def sample_amounts(s: System, layer: Layer, part: Part, size: int) -> None:
    """As `find_amounts`, for where speed matters less than the size of the code."""
    find_amounts(s, layer, part, size)


@inlined
def find_stretch(s: System, layer: Layer, part: Part, least: float, size: int) -> None:
    """s, after `find_amounts`. An amount that is interpolated can dip below 0, and counts as `least` or more."""
    stretch = s.samples.stretch
    for q in range(size):
        stretch[q] = 0.0
    for q in range(size if layer.expansion >= 0 else 0):
        stretch[q] = interpolated(part, s.cell.stretches, q, size)
    for a in range(layer.components):
        for q in range(size):
            stretch[q] += s.components[layer.first_component + a].volume * max(s.locals[a].amounts[q], least)
    for q in range(size):
        stretch[q] = max(stretch[q], LEAST_STRETCH)


@compiled
def local_conversion(s: System, layer: Layer) -> float:
    """From each `amount` in `locals`."""
    conversion = 0.0
    for a in range(layer.components):
        component = s.components[layer.first_component + a]
        conversion += (s.locals[a].amount - component.amount) * component.converted
    return min(max(conversion, 0.0), 1.0)
