"""What a point takes from all the material behind it: its place as that swells, and the gas that flows past it."""

from __future__ import annotations

from fire1d.kernel.binding.native import compiled, hot, inlined, unrolled
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.materials.response import find_amounts, stretch_at
from fire1d.kernel.physics.geometry import area_at, original_area, original_radius
from fire1d.kernel.physics.quadrature import cell_size, enter_cell
from fire1d.kernel.records.model import RANGE, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS, VENTED


@inlined
def _range_gas(s: System, layer: Layer, top: float) -> tuple[float, float]:
    """Σ c_gas ∫ρ dξ over the reactions by range, in J/m³K; and its derivative by T̂."""
    total = slope = 0.0
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind == RANGE and top > reaction.start and s.derived[index].gas != 0:
            per_kelvin = s.derived[index].gas / (reaction.end - reaction.start)
            density, reached = tabulated(s, layer.density, min(top, reaction.end))
            total += per_kelvin * (reached - tabulated(s, layer.density, reaction.start)[1])
            slope += per_kelvin * density * (top < reaction.end)
    return total, slope


@unrolled(4)
def _measure_cell(s: System, layer: Layer, first: int, weighing: bool, size: int) -> None:
    """The cell's moments of the stretch and of the gas; and, if `weighing`, its part of each amount's mass."""
    cell, start = s.cell, s.points[first]
    for j in range(size):
        cell.swollen[j] = cell.vented[j] = 0.0
    low, high = enter_cell(s, layer, first, size)
    for q in range(low, high):
        sample = s.samples[q]
        temperature = top = gas = 0.0
        for j in range(size):
            temperature += sample.values[j] * cell.temperatures[j]
            top += sample.values[j] * cell.tops[j]
        for j in range(size if layer.kinetic else 0):
            gas += sample.values[j] * s.variables[s.points[first + j].inner + GAS].value
        find_amounts(s, layer, first, sample, top, size)
        stretch, (by_range, slope) = stretch_at(s, layer, first, sample, size, -1.0), _range_gas(s, layer, top)
        area = original_area(s, start.depth + sample.position * start.width)
        for j in range(size):
            cell.swollen[j] += sample.weight * sample.values[j] * stretch
            cell.vented[j] += sample.weight * sample.values[j] * area * (gas + by_range)
            point = s.points[first + j]
            own_slope = slope * point.rising + (s.variables[point.inner + GAS].slope if layer.kinetic else 0.0)
            point.release += sample.weight * sample.values[j] * area * start.width * own_slope
        if weighing:
            mass = sample.weight * start.width * area
            mass *= tabulated(s, layer.density, top if layer.irreversible else temperature)[0]
            for a in range(layer.components):
                own = mass * s.locals[a].amount
                for j in range(size):
                    s.amounts[s.points[first + j].first_amount + a].mass += sample.values[j] * own


@hot
def measure(s: System, layer: Layer, vented: float, weighing: bool) -> float:
    """Set how far each point is from the layer's rear, and the gas that has passed it.

    `vented` is the gas that has come in at the rear, in J/m²K. Returns what has left at the front.
    """
    size, behind = cell_size(s, layer), 0.0
    for number in range(max(layer.elements, 1) - 1, -1, -1):
        first = layer.first_point + number * (size - 1)
        _measure_cell(s, layer, first, weighing, size)
        width, passed = s.points[first].width * (layer.kind == SOLID), vented
        for i in range(size - 1, -1, -1):
            point = s.points[first + i]
            point.behind, passed = behind, vented
            for j in range(size):
                point.behind += width * s.element.behind[i][j] * s.cell.swollen[j]
                passed += width * s.element.behind[i][j] * s.cell.vented[j]
            if s.stack.venting and layer.tracked:
                s.variables[point.inner + VENTED].value = passed
        behind, vented = s.points[first].behind, passed
    return vented


@compiled
def transport(s: System) -> None:
    """Measure every solid layer, and place each point by dr = s dX from the face that stays put.

    Gas flows to the front, but a gap or a lumped layer vents it.
    """
    radius, vented = original_radius(s, s.points[s.mesh.points - 1].depth), 0.0
    for number in range(s.stack.layers - 1, s.mesh.first_layer - 1, -1):
        layer = s.layers[number]
        vented = measure(s, layer, vented, False) if layer.kind == SOLID else 0.0
        for index in range(layer.first_point, layer.last_point + 1):
            point = s.points[index]
            point.radius = radius - s.stack.direction * point.behind / s.mesh.front_radius
        radius = s.points[layer.first_point].radius
    exposed = s.layers[s.mesh.first_layer].first_point
    shift = original_radius(s, s.points[exposed].depth) - radius if s.stack.front_fixed else 0.0
    for index in range(exposed, s.mesh.points):
        point = s.points[index]
        point.radius += shift
        point.area = area_at(s, point.radius)
