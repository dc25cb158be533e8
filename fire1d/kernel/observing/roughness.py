"""Where a coarse solution is rough, so that a finer mesh can be drawn to suit it."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.records.model import KELVIN_PER_RANGE, LEAST_RANGE, SOLID, Layer
from fire1d.kernel.records.system import System


@compiled
def start_survey(s: System) -> None:
    """Nothing is rough yet."""
    for index in range(s.mesh.points):
        s.roughness[2 * index], s.roughness[2 * index + 1] = s.points[index].depth, 0.0


@inlined
def _end_gradients(s: System, first: int, stride: int, width: float) -> tuple[float, float]:
    """At the front and at the rear of a cell, of an unknown whose nodes are so far apart."""
    size, powers = s.element.size, s.element.powers
    front = rear = 0.0
    for j in range(size):
        rise = (s.nodes[first + j * stride].value - s.nodes[first].value) / width
        front += powers[1][j] * rise
        for power in range(1, size):
            rear += power * powers[power][j] * rise
    return front, rear


@coupled_only
@compiled
def _survey_state(s: System, layer: Layer, k: int, fading: float) -> None:
    """Its range is not known until the end, so its nodes keep the jumps in its own unit."""
    before = 0.0
    for first in range(layer.first_point, layer.last_point, s.element.size - 1):
        node = s.points[first].first_state + k
        front, rear = _end_gradients(s, node, layer.states, s.points[first].width)
        if first > layer.first_point:
            s.nodes[node].roughness = max(s.nodes[node].roughness, fading * abs(front - before))
        before = rear


@coupled_only
@compiled
def finish_survey(s: System) -> None:
    """Count the jumps of the states as those of the temperature."""
    for index in range(s.mesh.points):
        point, layer = s.points[index], s.layers[s.points[index].layer]
        for k in range(layer.states):
            state = s.states[s.states[layer.first_state + k].namesake]
            spread = max(state.highest - state.lowest, LEAST_RANGE * max(abs(state.lowest), abs(state.highest)))
            if spread > 0:
                jump = s.nodes[point.first_state + k].roughness * KELVIN_PER_RANGE / spread
                s.roughness[2 * index + 1] = max(s.roughness[2 * index + 1], jump)


@hot
def survey(s: System, end: float) -> None:
    """Keep the largest jump of the gradient between each two cells. Within a layer the true gradient has none.

    What follows a sudden change will have diffused away by the next output, and counts for less.
    """
    clock, size = s.clock, s.element.size
    due = max(s.due[min(clock.output, s.job.outputs - 1)], end)
    fading = ((end - clock.last_jump) / (due - clock.last_jump)) ** 2
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer, before = s.layers[number], 0.0
        if layer.kind != SOLID:
            continue
        for first in range(layer.first_point, layer.last_point, size - 1):
            front, rear = _end_gradients(s, s.points[first].node, 1, s.points[first].width)
            if first > layer.first_point:
                s.roughness[2 * first + 1] = max(s.roughness[2 * first + 1], fading * abs(front - before))
            before = rear
        for k in range(layer.states):
            _survey_state(s, layer, k, fading)
