"""What a point takes from all the material in front of it: the oxygen, and the radiation, that get that far."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.materials.laws import emission
from fire1d.kernel.materials.reactions import point_amounts
from fire1d.kernel.physics.geometry import original_area
from fire1d.kernel.records.model import INCIDENT, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import NEWTON, REACH, STRETCH

_CENTRE = 1e-12
"""A point with less area than this is at the centre, where the ratio of two areas is that of its neighbour."""


@compiled
def _integrate_inwards(s: System, layer: Layer, optical: bool) -> None:
    """Each point's `density` is dx/dX, times κ if `optical`; and its `ahead` the integral of that from the front."""
    thinning = 1.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        point_amounts(s, layer, point, 0.0)
        point.density = s.variables[point.inner + STRETCH].value if layer.expansion >= 0 else 0.0
        for a in range(layer.components):
            component = s.components[layer.first_component + a]
            point.density += (
                component.volume * max(s.locals[a].amount, 0.0) * (component.absorption if optical else 1.0)
            )
        if layer.keeps_volume and point.area > _CENTRE:
            thinning = original_area(s, point.depth) / point.area
        point.density *= thinning
    size, s.points[layer.first_point].ahead = s.element.size, 0.0
    for first in range(layer.first_point, layer.last_point, size - 1):
        for i in range(1, size):
            within = 0.0
            for j in range(size):
                within += s.element.ahead[i][j] * s.points[first + j].density
            s.points[first + i].ahead = s.points[first].ahead + s.points[first].width * max(within, 0.0)


@hot
def admit_oxygen(s: System) -> None:
    """X = oxygen · exp(−x / oxygen_depth), with x the present depth."""
    depth = 0.0
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        changes = layer.kind == SOLID and (layer.reactions > 0 or layer.stretches_by_law)
        if changes:
            _integrate_inwards(s, layer, False)
        for index in range(layer.first_point, layer.last_point + 1 if layer.oxygen_depth < math.inf else 0):
            point = s.points[index]
            point.oxygen = s.stack.oxygen * math.exp(-(depth + (point.ahead if changes else 0.0)) / layer.oxygen_depth)
        depth += s.points[layer.last_point].ahead if changes else layer.thickness * (layer.kind == SOLID)


@inlined
def is_translucent(s: System) -> bool:
    """Whether the front's radiation acts in the depth of the exposed layer."""
    return s.layers[s.mesh.first_layer].translucent


@hot
def absorb(s: System, emissivity: float) -> None:
    """Add ε (q_incident − σT⁴) to each point, for its part s κ exp(−τ) dX; the rear takes what gets through.

    The parts are scaled to add up exactly, so that a cell too thick to see through acts as an opaque face. The centre
    of a solid body is no face: a ray goes on through it, and what is left at the other side passes out.
    """
    layer, total = s.layers[s.mesh.first_layer], 0.0
    _integrate_inwards(s, layer, True)
    rear = s.points[layer.last_point]
    solid_body = s.stack.exponent > 0 and s.stack.inner_radius == 0 and layer.last_point == s.mesh.points - 1
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        onward = math.exp(point.ahead - 2 * rear.ahead) if solid_body else 0.0
        point.absorbed = point.volume * point.density * (math.exp(-point.ahead) + onward)
        total += point.absorbed
    through, opening = math.exp(-rear.ahead * (1 + solid_body)), emissivity * s.points[layer.first_point].area
    scale = (1 - through) / total if total > 0 else 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        part = opening * (scale * point.absorbed + (through if index == layer.last_point and not solid_body else 0.0))
        node, (emitted, slope) = s.nodes[point.node], emission(point.temperature)
        point.absorbed, point.absorbed_slope = part * (s.drives[INCIDENT].value - emitted), part * slope
        node.solved[NEWTON] += point.absorbed
        node.band[REACH] += point.absorbed_slope


@hot
def absorbed_in_depth(s: System) -> float:
    """All of that, as the linear system just solved has it."""
    layer, total = s.layers[s.mesh.first_layer], 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        total += point.absorbed - point.absorbed_slope * s.nodes[point.node].solved[NEWTON]
    return total
