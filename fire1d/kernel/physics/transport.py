"""What a point takes from all the material behind it: its place as that swells, and the gas that flows past it."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, hot, inlined, unrolled
from fire1d.kernel.materials.amounts import find_amounts, find_stretch
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.physics.geometry import area_at, original_radius, radius_beyond
from fire1d.kernel.physics.quadrature import cell_size, enter_cell, enter_part, sample_area
from fire1d.kernel.records.model import RANGE, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS, GAS_CAPACITY, GAS_MASS, PASSED, RELEASED, TOP, VENTED, Part, Point

NO_GAS = -1
"""Beside GAS_CAPACITY and GAS_MASS, for when only the depths are wanted."""


@inlined
def _released(point: Point, kind: int) -> int:
    """The variable of the gas from a point's kinetic reactions."""
    return point.own + RELEASED if kind == GAS_MASS else point.inner + GAS


@inlined
def _range_gas(s: System, layer: Layer, top: float, kind: int) -> tuple[float, float]:
    """Σ gas ∫ρ dξ over the reactions by range, in J/m³K or kg/m³; and its derivative by T̂."""
    total = slope = 0.0
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind == RANGE and top > reaction.start and s.derived[index].gas[kind] != 0:
            per_kelvin = s.derived[index].gas[kind] / (reaction.end - reaction.start)
            density, reached = tabulated(s, layer.density, min(top, reaction.end))
            total += per_kelvin * (reached - tabulated(s, layer.density, reaction.start)[1])
            slope += per_kelvin * density * (top < reaction.end)
    return total, slope


@hot
def _measure_gas(s: System, layer: Layer, first: int, part: Part, kind: int, size: int) -> None:
    """Add to the cell's moments of the gas, and to how that grows with each point's temperature."""
    start = s.points[first]
    for q in range(size):
        gas, slope = _range_gas(s, layer, s.samples.temperatures[TOP][q], kind)
        weight = part.weights[q] * sample_area(s, start, part, q)
        for j in range(size if layer.kinetic else 0):
            gas += part.values[q][j] * s.variables[_released(s.points[first + j], kind)].value
        for j in range(size):
            point, share = s.points[first + j], weight * part.values[q][j]
            own_slope = slope * point.rising + (s.variables[_released(point, kind)].slope if layer.kinetic else 0.0)
            s.cell.vented[j] += share * gas
            point.release[kind] += share * start.width * own_slope


@unrolled(4)
def _measure_cell(s: System, layer: Layer, first: int, kind: int, size: int) -> None:
    """The cell's moments of the stretch and of the gas."""
    cell, start, stretch = s.cell, s.points[first], s.samples.stretch
    for j in range(size):
        cell.swollen[j] = cell.vented[j] = 0.0
    for number in range(enter_cell(s, layer, first, size)):
        part = enter_part(s, layer, number, size)
        find_amounts(s, layer, part, size)
        find_stretch(s, layer, part, -1.0, size)
        for q in range(size if layer.keeps_volume else 0):
            stretch[q] *= sample_area(s, start, part, q)
        for q in range(size):
            for j in range(size):
                cell.swollen[j] += part.values[q][j] * (part.weights[q] * stretch[q])
        if kind != NO_GAS:
            _measure_gas(s, layer, first, part, kind, size)


@hot
def measure(s: System, layer: Layer, vented: float, kind: int) -> float:
    """Set the gas that has passed each point, and what lies `behind` it: a depth, or a volume if the layer keeps that.

    `vented` is the gas that has come in at the rear, in J/m²K or kg/m². Returns what has left at the front.
    """
    size, behind = cell_size(s, layer), 0.0
    for number in range(max(layer.elements, 1) - 1, -1, -1):
        first = layer.first_point + number * (size - 1)
        _measure_cell(s, layer, first, kind, size)
        width, passed = s.points[first].width * (layer.kind == SOLID), vented
        for i in range(size - 1, -1, -1):
            point = s.points[first + i]
            point.behind, passed = behind, vented
            for j in range(size):
                point.behind += width * s.element.behind[i][j] * s.cell.swollen[j]
                passed += width * s.element.behind[i][j] * s.cell.vented[j]
            if kind != NO_GAS:
                s.variables[point.own + PASSED if kind == GAS_MASS else point.inner + VENTED].value = passed
        behind, vented = s.points[first].behind, passed
    return vented


@hot
def _place_layer(s: System, layer: Layer, radius: float) -> float:
    """From the radius of the face that has been placed already. Returns that of the other face."""
    first, last = s.points[layer.first_point], s.points[layer.last_point]
    start = first.behind if s.stack.front_fixed else 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        if layer.keeps_volume:
            point.radius = radius_beyond(s, radius, start - point.behind)
        else:
            point.radius = radius + s.stack.direction * (start - point.behind) / s.mesh.front_radius
    for index in range(layer.first_point, layer.last_point + 1 if layer.keeps_volume else 0):
        s.points[index].behind = abs(s.points[index].radius - last.radius) * s.mesh.front_radius
    return last.radius if s.stack.front_fixed else first.radius


@compiled
def place_points(s: System) -> None:
    """After `measure`, from the face that stays put: dr = s dX, or rⁿ dr = s Rⁿ dX in a layer that keeps its volume."""
    first, last = s.mesh.first_layer, s.stack.layers - 1
    fixed = s.layers[first].first_point if s.stack.front_fixed else s.mesh.points - 1
    radius = original_radius(s, s.points[fixed].depth)
    for away in range(last + 1 - first):
        radius = _place_layer(s, s.layers[first + away if s.stack.front_fixed else last - away], radius)


@compiled
def transport(s: System) -> None:
    """Measure every solid layer, and place each point. Gas flows to the front, but a gap or a lumped layer vents it."""
    vented, kind = 0.0, GAS_CAPACITY if s.stack.venting else NO_GAS
    for number in range(s.stack.layers - 1, s.mesh.first_layer - 1, -1):
        vented = measure(s, s.layers[number], vented, kind) if s.layers[number].kind == SOLID else 0.0
    if s.stack.moving:
        place_points(s)
        for index in range(s.layers[s.mesh.first_layer].first_point, s.mesh.points):
            s.points[index].area = area_at(s, s.points[index].radius)
