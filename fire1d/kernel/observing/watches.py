"""What is kept of each step: temperatures at the output times, peaks, times to limits, and the energy balance."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.marching.cubics import crossing, cubic, cubic_slope, summit
from fire1d.kernel.marching.smoothing import ripple_at
from fire1d.kernel.observing.fields import node_of, record_fields
from fire1d.kernel.observing.roughness import survey
from fire1d.kernel.physics.drives import given_value
from fire1d.kernel.records.method import Tableau
from fire1d.kernel.records.model import DIRICHLET, DRIVES_PER_FACE, OF_TEMPERATURE
from fire1d.kernel.records.outputs import AT_MEAN, Watch
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, GAS_HEAT, SOURCES

_NEW_PEAK = 1e-9
"""K. A peak keeps the time at which it was first reached, but for rounding."""

_RIPPLES = 2.0
_STEPS_AHEAD = 2.0
"""A fit is too near a limit within so many ripples, and so many steps like it: its error must have faded by then."""

_SETTLED = 0.6
"""A check counts from this part of the time between a jump and the next output."""

_FAINT = 0.3
"""A ripple of this part of the local tolerance is none."""


@inlined
def weight_in(s: System, watch: Watch, j: int) -> float:
    """Of one of its points. A mean goes by volume, or equally in a gap, which has none."""
    return s.points[watch.first + j].volume + 1e-200 if watch.kind == AT_MEAN else watch.weights[j]


@inlined
def follow(s: System, watch: Watch) -> None:
    """The watch's cubic over this step."""
    c0 = c1 = c2 = c3 = total = 0.0
    for j in range(watch.count):
        node, weight = s.nodes[node_of(s, watch.first + j)], weight_in(s, watch, j)
        c0, c1, c2 = c0 + weight * node.stages[0], c1 + weight * node.c1, c2 + weight * node.c2
        c3, total = c3 + weight * node.c3, total + weight
    scale = 1 / total if watch.kind == AT_MEAN else 1.0
    watch.c0, watch.c1, watch.c2, watch.c3 = scale * c0, scale * c1, scale * c2, scale * c3


@inlined
def _reading(s: System, watch: Watch, time: float, fraction: float) -> float:
    if watch.count == 1 and time > 0:
        for side in range(2):
            if s.faces[side].kind == DIRICHLET and s.faces[side].node == node_of(s, watch.first):
                return given_value(s, s.drives[side * DRIVES_PER_FACE], time)
    return cubic(watch.c0, watch.c1, watch.c2, watch.c3, fraction)


@compiled
def _ripple(s: System, watch: Watch, step: float) -> float:
    """Of a watch, in a step that follows a fit. A mean has at most that of its layer's faces."""
    ripple = ripple_at(s, watch.depth, step)
    if watch.kind == AT_MEAN:
        ripple = max(ripple, ripple_at(s, s.points[watch.first + watch.count - 1].depth, step))
    return ripple if ripple > _FAINT * s.accuracy.local_tolerance else 0.0


@compiled
def _nears(s: System, watch: Watch, level: float, step: float) -> bool:
    follow(s, watch)
    ripple, rise, bow = _ripple(s, watch, step), watch.c1 + watch.c2 + watch.c3, (abs(watch.c2) + abs(watch.c3)) / 4
    return ripple > 0 and abs(watch.c0 - level) < _RIPPLES * ripple + (1 + _STEPS_AHEAD) * abs(rise) + bow


@compiled
def nears_limit(s: System, step: float) -> bool:
    """Whether, in a step that follows a fit, the ripple may decide the time of a limit, an event or a fall."""
    for index in range(s.job.limits):
        limit = s.limits[index]
        if limit.time == math.inf and _nears(s, s.watches[limit.watch], limit.temperature, step):
            return True
    for index in range(s.stack.events):
        event = s.events[index]
        if event.time < math.inf:
            continue
        if event.quantity != OF_TEMPERATURE or _nears(s, s.watches[event.watch], event.level, step):
            return True
    for index in range(s.job.watches if s.stack.falling else 0):
        watch = s.watches[index]
        layer = s.layers[s.points[watch.first].layer]
        if (
            watch.first == layer.last_point
            and layer.fell == math.inf
            and _nears(s, watch, layer.fall_temperature, step)
        ):
            return True
    return False


@inlined
def note_highest(s: System) -> None:
    """Keep each layer's highest temperature, by which its laws are judged."""
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        heated_within = layer.reactions > 0 or layer.source > 0 or layer.translucent or layer.states > 0
        stride = 1 if heated_within else max(layer.last_point - layer.first_point, 1)
        for index in range(layer.first_point, layer.last_point + 1, stride):
            layer.highest = max(layer.highest, s.nodes[s.points[index].node].value)


@inlined
def _leeway(s: System, slope: float) -> float:
    """1 + |dT/dt| Σ δt/K: after a fall at a temperature, a value need only be right at some instant close by."""
    return 1 + abs(slope) * s.clock.delay


@inlined
def _note_limits(s: System, step: float) -> None:
    for index in range(s.job.limits):
        limit = s.limits[index]
        watch = s.watches[limit.watch]
        if limit.time == math.inf and watch.peak >= limit.temperature and not limit.standing:
            fraction = min(crossing(watch.c0, watch.c1, watch.c2, watch.c3, limit.temperature), 1.0)
            slope = 0.0 if s.control.settling else cubic_slope(watch.c1, watch.c2, watch.c3, fraction) / step
            limit.time, limit.slope = s.clock.time + fraction * step, slope / _leeway(s, slope)


@inlined
def _note_outputs(s: System, tableau: Tableau, end: float) -> None:
    clock, watches, step = s.clock, s.job.watches, end - s.clock.time
    clock.blurred = clock.blurred or s.control.fitted or s.control.blur > 0
    while clock.output < s.job.outputs and s.times[clock.output] <= end:
        time = s.times[clock.output]
        fraction, due = (time - clock.time) / step, s.due[clock.output]
        # A reading that is only a check cannot be held to what will have faded by the next output.
        unchecked = time < due and (clock.blurred or time - clock.last_jump < _SETTLED * (due - clock.last_jump))
        for index in range(watches):
            watch = s.watches[index]
            s.readings[clock.output * watches + index] = _reading(s, watch, time, fraction)
            if s.job.lenient:
                slope = cubic_slope(watch.c1, watch.c2, watch.c3, fraction) / step
                s.leeways[clock.output * watches + index] = math.inf if unchecked else _leeway(s, slope)
        if s.job.field_width and s.field_rows[clock.output] >= 0:
            record_fields(s, tableau, fraction, step)
        if time == due:
            clock.after_jump, clock.blurred = clock.after_jump and time <= clock.last_jump, False
        clock.output += 1


@inlined
def observe_step(s: System, tableau: Tableau, end: float) -> None:
    """Record a step that has been accepted but not yet committed."""
    step = end - s.clock.time
    row, tracing = s.tally.steps * (1 + 4 * s.job.watches), s.tally.steps < s.job.trace_room
    if tracing:
        s.trace[row] = end
    for index in range(s.job.watches):
        watch = s.watches[index]
        follow(s, watch)
        top = summit(watch.c1, watch.c2, watch.c3)
        highest = cubic(watch.c0, watch.c1, watch.c2, watch.c3, top)
        if highest > watch.peak + _NEW_PEAK:
            watch.peak, watch.peak_time = highest, s.clock.time + top * step if top < 1 else end
        if s.control.fitted or s.control.blur > 0:
            ripple = _ripple(s, watch, step)
            watch.ripple, watch.ceiling = max(watch.ripple, ripple), max(watch.ceiling, max(highest, watch.c0) + ripple)
        if tracing:
            at = row + 1 + 4 * index
            s.trace[at], s.trace[at + 1], s.trace[at + 2], s.trace[at + 3] = watch.c0, watch.c1, watch.c2, watch.c3
    _note_limits(s, step)
    if s.job.surveying:
        survey(s, end)
    _note_outputs(s, tableau, end)


@compiled
def hold_readings(s: System) -> None:
    """Once the run has ended early, the outputs still to come keep the last temperatures, and are not checked."""
    for index in range(s.clock.output * s.job.watches, s.job.outputs * s.job.watches):
        watch = s.watches[index % s.job.watches]
        s.readings[index], s.leeways[index] = watch.c0 + watch.c1 + watch.c2 + watch.c3, math.inf


@compiled
def observe_stop(s: System, tableau: Tableau, step: float) -> None:
    """After `observe_step`, where an event ends the run. The last output stands for that instant."""
    s.clock.output = min(s.clock.output, s.job.outputs - 1)
    hold_readings(s)
    s.clock.output = s.job.outputs - 1
    for index in range(s.job.watches):
        watch = s.watches[index]
        slope = cubic_slope(watch.c1, watch.c2, watch.c3, 1.0) / step
        s.leeways[s.clock.output * s.job.watches + index] = _leeway(s, slope)
    if s.job.field_width and s.field_rows[s.clock.output] >= 0:
        record_fields(s, tableau, 1.0, step)


@inlined
def close_books(s: System) -> None:
    """The energy balance. What is stored is the heat that the points have at their temperatures."""
    tally = s.tally
    tally.front_heat, tally.rear_heat = s.variables[0].start, s.variables[1].start
    tally.generated, tally.stored, tally.carried_off = s.variables[SOURCES].start, 0.0, 0.0
    for index in range(s.mesh.points):
        point = s.points[index]
        if point.layer < s.mesh.first_layer:
            tally.carried_off += s.variables[FIRST_HEAT + index].start - point.initial
        else:
            tally.stored += point.heat - point.initial
        if s.layers[point.layer].tracked:
            tally.carried_off += s.variables[point.inner + GAS_HEAT].start
