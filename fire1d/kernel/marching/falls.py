"""Layers that fall off or burn away."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.marching.cubics import crossing
from fire1d.kernel.materials.reactions import point_amounts
from fire1d.kernel.physics.faces import expose, face_index
from fire1d.kernel.records.model import GAP, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT
from fire1d.schemes.integrators import MOST_STAGES

_MARGIN = 0.01
"""A layer falls within this part of the local tolerance of its temperature."""

MASS_PER_KELVIN = 0.01
"""A layer's mass is held to this part for each K of the tolerance, about what 1 K does to an Arrhenius rate."""

_MASS_MARGIN, _WIDEST_MASS_MARGIN = 0.1 * MASS_PER_KELVIN, 1e-3
"""It falls within this part of its `fall_mass` for each K of the local tolerance, and within this much at most."""


@inlined
def next_fall(s: System) -> float:
    """The next time at which a layer is due, or expected, to fall."""
    time = s.control.event if s.control.event > s.clock.time else math.inf
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].fall_time > s.clock.time:
            time = min(time, s.layers[number].fall_time)
    return time


@compiled
def _mass(s: System, layer: Layer) -> float:
    """Its mean at the last stage, as a part of its `density`."""
    total = volume = 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        point_amounts(s, layer, point, 0.0)
        for a in range(layer.components):
            total += point.volume * s.locals[a].amount * s.components[layer.first_component + a].mass
        volume += point.volume
    return total / volume


@compiled
def weigh_layers(s: System, step: float) -> None:
    """Those that may fall by their mass: after a step, or with none at the start of a march."""
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        if layer.fall_mass > 0:
            before, layer.mass = layer.mass, _mass(s, layer)
            layer.loss = (before - layer.mass) / step if step > 0 else 0.0
            layer.fastest_loss = max(layer.fastest_loss, layer.loss)


@inlined
def _mass_margin(s: System) -> float:
    return min(_MASS_MARGIN * s.accuracy.local_tolerance, _WIDEST_MASS_MARGIN)


@inlined
def _mass_delay(layer: Layer) -> float:
    """In s/K: by the pace at which the whole mass went, or by that of its last part, where a reaction tails off."""
    whole = 1 / layer.fastest_loss if layer.fastest_loss > 0 else 0.0
    return MASS_PER_KELVIN * max(whole, layer.mass / layer.loss if layer.loss > 0 else 0.0)


@compiled
def first_fall(s: System) -> float:
    """The fraction of the step at which it clearly passed the point where a layer falls; or else infinity."""
    earliest, margin = math.inf, _MARGIN * s.accuracy.local_tolerance
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        node = s.nodes[s.points[layer.last_point].node]
        if crossing(node.stages[0], node.c1, node.c2, node.c3, layer.fall_temperature + margin) <= 1:
            earliest = min(earliest, crossing(node.stages[0], node.c1, node.c2, node.c3, layer.fall_temperature))
        mass = _mass(s, layer) if layer.fall_mass > 0 else 0.0
        if mass < layer.fall_mass * (1 - _mass_margin(s)):
            earliest = min(earliest, (layer.mass - layer.fall_mass) / (layer.mass - mass))
    return earliest


@compiled
def shed_layers(s: System) -> bool:
    """Drop the layers whose time has come, with all before them. True if any fell. If all do, they stay in place.

    An error of 1 K in the temperature that triggers a fall moves its time by 1 / (dT/dt), and all that follows too.
    """
    clock, first, delay = s.clock, s.mesh.first_layer, 0.0
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        node = s.nodes[s.points[layer.last_point].node]
        if clock.time >= layer.fall_time:
            first, delay = number + 1, 0.0
        elif node.stages[0] >= layer.fall_temperature - _MARGIN * s.accuracy.local_tolerance:
            clock.delay += 1 / node.slope if node.slope > 0 and not s.control.settling else 0.0
            first, delay = number + 1, clock.delay
        elif layer.fall_mass > 0 and layer.mass <= layer.fall_mass * (1 + _mass_margin(s)):
            clock.delay += _mass_delay(layer)
            first, delay = number + 1, clock.delay
    if first == s.mesh.first_layer:
        return False
    while first < s.stack.layers and s.layers[first].kind == GAP:
        first += 1
    for number in range(s.mesh.first_layer, first):
        s.layers[number].fell, s.layers[number].fall_delay = clock.time, delay
    if first == s.stack.layers:
        return True
    expose(s, first)
    for index in range(face_index(s, 0)):
        variable = s.variables[FIRST_HEAT + index]
        variable.value = variable.start
        for stage in range(MOST_STAGES):
            variable.rates[stage] = 0.0
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        s.variables[index].rates[0] = 0.0
    for i in range(s.mesh.nodes, s.mesh.unknowns):
        s.nodes[i].slope = s.nodes[i].curvature = 0.0
    return True
