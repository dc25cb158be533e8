"""Layers that fall off."""

from __future__ import annotations

import math

from fire1d.kernel.binding.native import compiled, inlined
from fire1d.kernel.marching.cubics import crossing
from fire1d.kernel.physics.faces import expose, face_index
from fire1d.kernel.records.model import GAP
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT
from fire1d.schemes.integrators import MOST_STAGES

_MARGIN = 0.01
"""A layer falls within this part of the local tolerance of its temperature."""

_SAME_TIME = 1e-11
"""Times that differ by this part of themselves are one."""


@inlined
def next_fall(s: System) -> float:
    """The next time at which a layer is due, or expected, to fall."""
    time = s.control.event if s.control.event > s.clock.time else math.inf
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].fall_time > s.clock.time:
            time = min(time, s.layers[number].fall_time)
    return time


@compiled
def overshoots_fall(s: System, end: float) -> bool:
    """Whether the step passed the temperature at which a layer falls. If so, `event` is the time to stop at instead."""
    earliest, margin, start = math.inf, _MARGIN * s.accuracy.local_tolerance, s.clock.time
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        node = s.nodes[s.points[layer.last_point].node]
        if crossing(node.stages[0], node.c1, node.c2, node.c3, layer.fall_temperature + margin) <= 1:
            earliest = min(earliest, crossing(node.stages[0], node.c1, node.c2, node.c3, layer.fall_temperature))
    event = start + earliest * (end - start)
    if start + _SAME_TIME * end < event < end - _SAME_TIME * end:
        s.control.event = event
        return True
    return False


@compiled
def shed_layers(s: System) -> bool:
    """Drop the layers whose time has come, with all before them. True if any fell.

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
    if first == s.mesh.first_layer:
        return False
    while s.layers[first].kind == GAP:
        first += 1
    for number in range(s.mesh.first_layer, first):
        s.layers[number].fell, s.layers[number].fall_delay = clock.time, delay
    expose(s, first)
    for index in range(face_index(s, 0)):
        variable = s.variables[FIRST_HEAT + index]
        variable.value = variable.start
        for stage in range(MOST_STAGES):
            variable.rates[stage] = 0.0
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        s.variables[index].rates[0] = 0.0
    return True
