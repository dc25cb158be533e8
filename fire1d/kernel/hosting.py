"""Stepping for a host program: load a member's state, march over one of the host's steps, and store it again.

The state is one row of floats, which is also what a snapshot holds. Its layout is part of the snapshot format.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.marching.control import SETTLING_STEPS
from fire1d.kernel.marching.events import replay_events
from fire1d.kernel.materials.laws import emission
from fire1d.kernel.observing.fields import node_of, record_fields
from fire1d.kernel.observing.watches import follow
from fire1d.kernel.physics.drives import adopt, given_value, move_cursors, set_drives
from fire1d.kernel.physics.faces import expose
from fire1d.kernel.records import outputs as head
from fire1d.kernel.records.model import CONVECTION, DRIVES, DRIVES_PER_FACE, DRIVING, FLUX, INCIDENT
from fire1d.kernel.records.outputs import (
    DRIVE_STATE,
    EVENT_STATE,
    LAYER_STATE,
    NODE_STATE,
    POINT_STATE,
    RANGE_STATE,
    STATE_HEAD,
    VARIABLE_STATE,
)
from fire1d.kernel.records.run import AT_A_STOP, FINE, OUT_OF_RANGE, PAST_A_LAW, TOO_SUDDEN
from fire1d.kernel.records.system import System

_SUDDEN_RISE = 150.0
"""K. Read sooner than the resolution, a face is within the tolerance if the fire changes by less than this in it."""

_LEAST_SUDDEN = 5.0
"""K. No smaller change is sudden."""

_KELVIN_PER_FLUX = 0.004
"""K for each W/m²: what a flux is worth in the temperature of a hot fire."""


@inlined
def _load_nodes(s: System, at: int, first: int, count: int) -> int:
    """Returns where the row goes on."""
    for i in range(first, first + count):
        node = s.nodes[i]
        node.value = node.stages[0] = s.state[at]
        node.slope, node.curvature = s.state[at + 1], s.state[at + 2]
        node.c1 = node.c2 = node.c3 = 0.0
        at += NODE_STATE
    return at


@inlined
def _store_nodes(s: System, at: int, first: int, count: int) -> int:
    for i in range(first, first + count):
        node = s.nodes[i]
        s.next_state[at], s.next_state[at + 1], s.next_state[at + 2] = node.stages[0], node.slope, node.curvature
        at += NODE_STATE
    return at


@inlined
def load_state(s: System) -> None:
    """After `lay_mesh`. The row is the head; drives, layers, nodes, points and variables; and then, for a user's own
    physics, the states' nodes, their ranges, and the times of the events."""
    control, state = s.control, s.state
    s.clock.time, control.step, control.event = state[head.TIME], state[head.NEXT_STEP], state[head.EVENT]
    control.settling = int(state[head.SETTLING_LEFT])
    s.clock.last_jump, s.clock.after_jump = s.clock.time, control.settling > 0
    tally = s.tally
    tally.front_heat, tally.rear_heat, tally.stored = state[head.FRONT_HEAT], state[head.REAR_HEAT], state[head.STORED]
    tally.carried_off, tally.generated = state[head.CARRIED_OFF], state[head.GENERATED]
    control.contraction, control.contracted = state[head.CONTRACTION], state[head.CONTRACTED]
    expose(s, int(state[head.FIRST_LAYER]))
    at = STATE_HEAD + DRIVE_STATE * DRIVES
    for number in range(s.stack.layers):
        s.layers[number].fell, s.layers[number].highest = state[at], state[at + 1]
        at += LAYER_STATE
    at = _load_nodes(s, at, 0, s.mesh.nodes)
    for index in range(s.mesh.points):
        point = s.points[index]
        point.initial, point.hottest, point.capacity = state[at], state[at + 1], state[at + 2]
        point.conductivity, point.top, point.rising = state[at + 3], point.hottest, 0.0
        point.oxygen = s.stack.oxygen  # Only a first guess; but a step must not depend on the one tried before it.
        at += POINT_STATE
    for index in range(s.mesh.variables):
        variable = s.variables[index]
        variable.start, variable.rates[0], variable.slope = state[at], state[at + 1], 0.0
        variable.value = variable.start
        at += VARIABLE_STATE
    at = _load_nodes(s, at, s.mesh.nodes, s.mesh.state_nodes)
    for index in range(s.stack.states):
        s.states[index].lowest, s.states[index].highest = state[at], state[at + 1]
        at += RANGE_STATE
    for index in range(s.stack.events):
        s.events[index].time = state[at]
        at += EVENT_STATE


@inlined
def store_state(s: System, front_before: float, rear_before: float) -> None:
    """The reverse of `load_state`, into `next_state`."""
    control, tally, state = s.control, s.tally, s.next_state
    state[head.TIME], state[head.NEXT_STEP], state[head.EVENT] = s.clock.time, control.step, control.event
    state[head.SETTLING_LEFT], state[head.FIRST_LAYER] = control.settling, s.mesh.first_layer
    state[head.FRONT_STEP], state[head.REAR_STEP] = tally.front_heat - front_before, tally.rear_heat - rear_before
    state[head.FRONT_HEAT], state[head.REAR_HEAT] = tally.front_heat, tally.rear_heat
    state[head.STORED], state[head.CARRIED_OFF] = tally.stored, tally.carried_off
    state[head.GENERATED] = tally.generated
    state[head.CONTRACTION], state[head.CONTRACTED] = control.contraction, control.contracted
    at = STATE_HEAD
    for index in range(DRIVES):
        drive = s.drives[index]
        state[at], state[at + 1] = drive.hosted, drive.last_given if drive.hosted else 0.0
        at += DRIVE_STATE
    for number in range(s.stack.layers):
        state[at], state[at + 1] = s.layers[number].fell, s.layers[number].highest
        at += LAYER_STATE
    at = _store_nodes(s, at, 0, s.mesh.nodes)
    for index in range(s.mesh.points):
        point = s.points[index]
        state[at], state[at + 1], state[at + 2] = point.initial, point.hottest, point.capacity
        state[at + 3] = point.conductivity
        at += POINT_STATE
    for index in range(s.mesh.variables):
        state[at], state[at + 1] = s.variables[index].start, s.variables[index].rates[0]
        at += VARIABLE_STATE
    at = _store_nodes(s, at, s.mesh.nodes, s.mesh.state_nodes)
    for index in range(s.stack.states):
        state[at], state[at + 1] = s.states[index].lowest, s.states[index].highest
        at += RANGE_STATE
    for index in range(s.stack.events):
        state[at] = s.events[index].time
        at += EVENT_STATE


@inlined
def _resume_drives(s: System) -> bool:
    """Each drive is the model's own, as events have left it; or holds the value that the host gave last.

    Returns whether an event has stopped the member.
    """
    for index in range(s.stack.drives + s.stack.spare_drives):
        own, drive, at = s.own_drives[index], s.drives[index], STATE_HEAD + DRIVE_STATE * index
        if s.stack.events:
            adopt(drive, own)
        elif not drive.tabulated:
            drive.cursor = own.first
        drive.hosted = index < DRIVES and s.state[at] != 0
        drive.tabulated, drive.emissive = own.tabulated and not drive.hosted, own.emissive and not drive.hosted
        drive.law = 0 if drive.hosted else own.law
        drive.tied, drive.first, drive.fitted = own.tied and not drive.hosted, own.first, False
        drive.c0, drive.c1, drive.origin = s.state[at + 1] if drive.hosted else own.c0, 0.0, 0.0
    stopped = s.stack.events > 0 and replay_events(s)
    move_cursors(s)
    return stopped


@inlined
def take_over_drives(s: System, end: float) -> int:
    """Ramp each drive that the host gives from its present value. Returns TOO_SUDDEN if the mesh is too coarse,
    or AT_A_STOP if the member is to stay as it is."""
    time, resolution, flags = s.clock.time, s.accuracy.resolution, 0
    if _resume_drives(s):
        return AT_A_STOP
    for side in range(2):
        for role in (INCIDENT, DRIVING, CONVECTION):
            drive, wanted = s.drives[side * DRIVES_PER_FACE + role], s.inputs[side * DRIVES_PER_FACE + role]
            now = given_value(s, s.drives[side * DRIVES_PER_FACE] if drive.tied else drive, time)
            if wanted == wanted:
                now = emission(now)[0] if drive.emissive else now
                if drive.law:  # The host's value replaces a law at once.
                    now, drive.law, s.control.settling = wanted, 0, SETTLING_STEPS
                drive.hosted, drive.tabulated, drive.emissive, drive.tied = True, False, False, False
                drive.c0, drive.c1, drive.origin = now, (wanted - now) / (end - time), time
            else:
                wanted = now
            drive.last_given = wanted
            if role == DRIVING and time == 0:
                now = 0.0 if s.faces[side].kind == FLUX else s.nodes[s.faces[side].node].value
            change = abs(wanted - now) * (_KELVIN_PER_FLUX if role == INCIDENT or s.faces[side].kind == FLUX else 1.0)
            if s.faces[side].kind and change > max(_SUDDEN_RISE * (end - time) / resolution, _LEAST_SUDDEN):
                flags = TOO_SUDDEN if end - time < resolution else flags
        gas, radiation = s.drives[side * DRIVES_PER_FACE], s.drives[side * DRIVES_PER_FACE + INCIDENT]
        if radiation.tied and gas.hosted:
            radiation.tabulated = False
    set_drives(s, time)
    return flags


@compiled
def report_state(s: System) -> int:
    """Read the watches, and on request the fields. Returns the flags of the alarms that a layer has passed."""
    flags = 0
    for index in range(s.job.watches):
        follow(s, s.watches[index])
        s.readings[index] = s.watches[index].c0
    for number in range(s.stack.layers):
        layer = s.layers[number]
        front, rear = s.nodes[node_of(s, layer.first_point)], s.nodes[node_of(s, layer.last_point)]
        layer.lowest = min(front.stages[0], rear.stages[0])
        if layer.highest > layer.high_alarm or layer.lowest < layer.low_alarm:
            flags |= OUT_OF_RANGE
        if layer.highest > layer.high_fault or layer.lowest < layer.low_fault:
            flags, s.tally.trouble_layer = (
                flags | PAST_A_LAW,
                number if s.tally.status == FINE else s.tally.trouble_layer,
            )
    if s.job.field_width:
        record_fields(s, s.tableaus[0], 0.0, 0.0)
    return flags
