"""The state at time 0."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.coupling.reacting import send_gas
from fire1d.kernel.coupling.scales import rescale_states
from fire1d.kernel.coupling.start import join_fields, restate_storages, start_states
from fire1d.kernel.marching.control import settle
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.meshing.grading import initial_temperature
from fire1d.kernel.observing.roughness import start_survey
from fire1d.kernel.observing.watches import follow
from fire1d.kernel.physics.faces import expose
from fire1d.kernel.physics.stateful import add_cells, update_points
from fire1d.kernel.physics.transport import transport
from fire1d.kernel.records.model import GAP, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, LAGGED

_NO_TIME = 1e-30
"""s. The weight of a stage in which no reaction runs."""

_BESIDE = 1e-11
"""The part of the stack's depth by which the two sides of a step in the initial profile are told apart."""


@inlined
def _either_side(s: System, index: int) -> tuple[float, float]:
    """The initial temperature just before a point, and just after it."""
    depth, beside = s.points[index].depth, _BESIDE * s.points[s.mesh.points - 1].depth
    return initial_temperature(s, depth - beside), initial_temperature(s, depth + beside)


@inlined
def _start_point(s: System, index: int) -> None:
    point = s.points[index]
    layer, node = s.layers[point.layer], s.nodes[point.node]
    before, after = _either_side(s, index)
    behind = index == layer.first_point if layer.kind == GAP else index == layer.last_point and layer.kind == SOLID
    point.temperature = point.hottest = temperature = before if behind else after
    node.value = node.stages[0] = temperature
    node.slope = node.curvature = node.c1 = node.c2 = node.c3 = 0.0
    layer.highest = max(layer.highest, temperature)
    if layer.tracked:
        s.variables[point.inner + LAGGED].start = temperature
    if layer.stateful:
        return
    # A point on a step of the profile holds the heat of both its sides.
    heat, stride = tabulated(s, layer.capacity, temperature)[1], s.element.size - 1
    if before != after and layer.first_point < index < layer.last_point and (index - layer.first_point) % stride == 0:
        width = s.points[index - stride].width
        heat += (tabulated(s, layer.capacity, before)[1] - heat) * width / (width + point.width)
    point.heat = point.volume * heat


@compiled
def _find_heats(s: System, layer: Layer, at_start: bool) -> None:
    """Of a layer with a state, from its temperatures. At the start each cell has its own side of any step."""
    first, last = s.nodes[s.points[layer.first_point].node], s.nodes[s.points[layer.last_point].node]
    shared = first.value, last.value
    if at_start:
        first.value, last.value = s.points[layer.first_point].hottest, s.points[layer.last_point].hottest
    update_points(s, layer, _NO_TIME, False, True)
    first.value, last.value = shared
    for number in range(max(layer.elements, 1)):
        index = layer.first_point + (number + 1) * (s.element.size - 1)
        split = at_start and index < layer.last_point
        if split:
            s.points[index].temperature = s.points[index].top = _either_side(s, index)[0]
        add_cells(s, layer, number, number + 1, 0.0)
        if split:
            s.points[index].temperature = s.points[index].top = s.points[index].hottest


@compiled
def restate_heats(s: System, at_start: bool) -> None:
    """Give the layers with a state the heats that go with their temperatures and inner variables.

    So a point that starts inside a reaction's range starts that far reacted, at no cost in heat.
    """
    for index in range(s.mesh.variables):
        variable = s.variables[index]
        variable.value = variable.known = variable.start
        variable.slope = variable.rates[0] = 0.0
    s.clock.stage_time, s.site.weight, s.mesh.noted = s.clock.time, 1.0, 0
    if s.stack.states:
        rescale_states(s, True)
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].stateful:
            _find_heats(s, s.layers[number], at_start)
        if s.layers[number].has_nodal_terms:
            restate_storages(s, s.layers[number], at_start)
    if s.stack.venting:
        transport(s)
    if s.stack.gauging:
        send_gas(s, 1.0)
    if s.stack.states:
        join_fields(s)
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        s.variables[index].start = s.variables[index].value
    for index in range(s.layers[s.mesh.first_layer].first_point, s.mesh.points):
        point, variable = s.points[index], s.variables[FIRST_HEAT + index]
        if at_start or s.layers[point.layer].stateful:
            point.initial += point.heat - variable.start
            variable.start = point.heat
    settle(s)


@inlined
def start_state(s: System) -> None:
    """After `lay_mesh`."""
    clock, control = s.clock, s.control
    clock.time, clock.output, control.step, control.event = 0.0, 0, math.inf, 0.0
    clock.last_jump, clock.after_jump = 0.0, True
    control.contraction = control.contracted = 1.0
    expose(s, 0)
    for index in range(s.mesh.variables):
        s.variables[index].start = 0.0
    for index in range(s.mesh.points):
        s.points[index].initial = 0.0
        _start_point(s, index)
    if s.stack.states:
        start_states(s)
    for index in range(s.stack.events):
        s.events[index].time = math.inf
    restate_heats(s, True)
    for index in range(s.job.watches):
        watch = s.watches[index]
        follow(s, watch)
        watch.peak, watch.peak_time, watch.ceiling = watch.c0, 0.0, watch.c0
    if s.job.surveying:
        start_survey(s)
