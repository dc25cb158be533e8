"""The error of one step, in K."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.coupling.scales import state_errors
from fire1d.kernel.marching.banded import solve_other
from fire1d.kernel.marching.blocks import solve_panels
from fire1d.kernel.marching.cubics import summit, temperature_at
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.physics.faces import face_index
from fire1d.kernel.records.method import CHECKED_FRACTIONS, STEPPING, Tableau
from fire1d.kernel.records.model import DIRICHLET, RANGE, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, OTHER, PROGRESS, STRETCH, Variable

_INSIDE = 0.1
"""What the error at a single node inside a layer counts for."""

_KELVIN_PER_PROGRESS = 100.0
"""An error of 0.01 in a reaction's progress counts as much as 1 K."""

_CUBIC_MISFIT = 0.1
"""The part of its last term, or of its corner with the one before, by which a step's cubic may be off."""

_SMOOTH_CUBIC_MISFIT = 0.03
"""Less in a solid of constant properties, whose history has no corner but the fire's."""

_ROUGH_CUBIC_MISFIT = 0.25
"""More where there is a state, as a narrow zone that passes a place puts a corner into its history."""

_JUMPED = 10.0
"""Tolerances. The error that stands for a step that may have jumped a peak."""

_MOST_DIFFUSIONS = 4
"""They cover about one step, and leave slow errors as they are."""

_LEAST_CHECKED_RISE = 1.0
"""K. Over less, no peak of a plain layer's capacity bends the temperature."""


@inlined
def embedded(tableau: Tableau, variable: Variable, stages: int) -> float:
    """The difference of the method from its embedded one, per unit of the step."""
    total = 0.0
    for j in range(stages):
        total += tableau.error[j] * variable.rates[j]
    return total


@inlined
def _felt(s: System, first: int, stride: int, count: int, side: int) -> float:
    """Of one unknown in a layer, whose nodes are so far apart."""
    size = total = 0.0
    for j in range(count):
        node = s.nodes[first + j * stride]
        own = abs(node.solved[side])
        size, total = max(size, own if node.watched else _INSIDE * own), total + own
    return max(size, total / count) if total < math.inf else math.inf


@hot
def felt_size(s: System, side: int) -> float:
    """The size of one `solved` side: in full on faces and probes, and as a mean over each layer.

    A reaction zone jolts every node that it passes, to no lasting effect, so a single node counts for less.
    """
    size = 0.0
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        front, count = s.points[layer.first_point], layer.last_point + 1 - layer.first_point
        size = max(size, _felt(s, front.node, 1, count, side))
        for k in range(layer.states):
            kelvin = s.states[s.states[layer.first_state + k].namesake].kelvin
            size = max(size, kelvin * _felt(s, front.first_state + k, layer.states, count, side))
    return size


@hot
def _state_error(s: System, tableau: Tableau, layer: Layer, step: float) -> float:
    """The mean error of a layer's kinetics and swelling, and of any highest temperature that the step passed over.

    Past its peak a material that does not recover cools by another capacity, so at a probe that error counts in full.
    """
    total = at_probes = 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        node = s.nodes[point.node]
        # The cubic overshoots at a corner, and a stage is only of second order; a peak must show in both.
        peak, top = node.stages[1], max(point.hottest, node.value)
        for stage in range(2, tableau.stages):
            peak = max(peak, node.stages[stage])
        if peak > top:
            peak = min(peak, temperature_at(node, summit(node.c1, node.c2, node.c3)))
        error = peak - top if layer.irreversible else 0.0
        if node.watched and point.node > s.mesh.first_node:
            at_probes = max(at_probes, error)
        for number in range(layer.reactions):
            reaction = s.reactions[layer.first_reaction + number]
            if reaction.kind == RANGE:
                error = max(error, min(peak, reaction.end) - max(top, reaction.start))
            else:
                progress = embedded(tableau, s.variables[point.inner + PROGRESS + number], tableau.stages)
                error = max(error, _KELVIN_PER_PROGRESS * step * abs(progress))
        if layer.expansion >= 0:
            stretch = s.variables[point.inner + STRETCH]
            swelling = step * abs(embedded(tableau, stretch, tableau.stages)) / (1 + abs(stretch.value))
            error = max(error, _KELVIN_PER_PROGRESS * swelling)
        total += max(error, 0.0)
    return max(total / (layer.last_point + 1 - layer.first_point), at_probes)


@inlined
def to_temperatures(s: System) -> None:
    """Turn the OTHER side, of heat flows, into the temperatures that they make, with the factors at hand."""
    for side in range(2):
        if s.faces[side].kind == DIRICHLET:
            s.nodes[s.faces[side].node].solved[OTHER] = 0.0
    if s.stack.coupled:
        solve_panels(s, OTHER)
    else:
        solve_other(s.nodes, s.mesh.first_node, s.mesh.nodes, s.stack.venting)


@compiled
def _jumps_a_window(s: System, layer: Layer) -> bool:
    """Whether a point has passed over the whole of a narrow peak of a user's law, which no stage need have seen."""
    for window in range(layer.first_window, layer.first_window + 2 * layer.windows, 2):
        for index in range(layer.first_point, layer.last_point + 1):
            node = s.nodes[s.points[index].node]
            if min(node.stages[0], node.value) < s.corners[window] and s.corners[window + 1] < max(
                node.stages[0], node.value
            ):
                return True
    return False


@inlined
def _with_state_errors(s: System, tableau: Tableau, step: float) -> float:
    error = felt_size(s, OTHER)
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].irreversible or s.layers[number].reactions:
            error = max(error, _state_error(s, tableau, s.layers[number], step))
        if s.layers[number].windows and _jumps_a_window(s, s.layers[number]):
            error = max(error, _JUMPED * s.job.tolerance)
    return error


@inlined
def local_error(s: System, tableau: Tableau, step: float) -> float:
    """From the error of each node's heat, in its OTHER side. The Jacobian turns that into one of temperature.

    That also takes out the modes that the method damps, which the embedded formula would blow up.
    """
    if s.stack.states:
        state_errors(s, tableau)
    to_temperatures(s)
    return _with_state_errors(s, tableau, step)


@hot
def mean_error(s: System) -> float:
    """After `local_error`: its mean by heat capacity, which no diffusion evens out. In a thin sheet it is the whole."""
    heat = capacity = 0.0
    for index in range(face_index(s, 0), s.mesh.points):
        point = s.points[index]
        own = max(point.capacity, 0.0)
        heat, capacity = heat + own * s.nodes[point.node].solved[OTHER], capacity + own
    return abs(heat) / (capacity + 1e-300)


@hot
def lasting_error(s: System, tableau: Tableau, step: float, lag: float) -> float:
    """After `local_error`: what is left of it once it has diffused for a while, by implicit Euler steps.

    Each corner of a log starts a wave at the face, whose error is gone a moment later.
    """
    weight = step * tableau.a[tableau.stages - 1][tableau.stages - 1]
    for _ in range(int(min(lag / weight, _MOST_DIFFUSIONS))):
        index = face_index(s, 0)
        for i in range(s.mesh.first_node, s.mesh.nodes):
            capacity = 0.0
            while index < s.mesh.points and s.points[index].node == i:
                capacity, index = capacity + max(s.points[index].capacity, 0.0), index + 1
            s.nodes[i].solved[OTHER] *= capacity / weight
        to_temperatures(s)
    return _with_state_errors(s, tableau, step)


@inlined
def interpolation_error(s: System, step: float) -> float:
    """How far the cubic may be off on a face. A thin sheet follows the fire with no error at the ends of any step.

    It shows in the corner that the cubic makes with the one before, and is at most a part of its own last term.
    """
    error, degree = 0.0, s.tableaus[STEPPING].degree
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        misfit = _SMOOTH_CUBIC_MISFIT if layer.constant and layer.kind == SOLID else _CUBIC_MISFIT
        misfit = _ROUGH_CUBIC_MISFIT if s.stack.nonlinear else misfit
        for i in range(s.points[layer.first_point].node, s.points[layer.last_point].node + 1):
            node = s.nodes[i]
            if node.watched:
                last_term = node.c3 if degree == 3 else node.c2 if degree == 2 else node.c1
                error = max(error, misfit * min(abs(node.c1 - step * node.slope), abs(last_term)))
        if not layer.stateful and s.laws[layer.capacity].first:
            error = max(error, _heat_mismatch(s, layer, step))
    return error


@inlined
def _heat_mismatch(s: System, layer: Layer, step: float) -> float:
    """By how many K the cubic disagrees with the heat within the step, as it does across the peak of steel's c."""
    tableau, point = s.tableaus[STEPPING], s.points[layer.last_point]
    node, variable = s.nodes[point.node], s.variables[FIRST_HEAT + layer.last_point]
    if abs(node.value - node.stages[0]) < _LEAST_CHECKED_RISE or point.volume == 0:
        return 0.0
    error = 0.0
    for index in range(len(CHECKED_FRACTIONS)):
        capacity, heat = tabulated(s, layer.capacity, temperature_at(node, CHECKED_FRACTIONS[index]))
        integrated = 0.0
        for j in range(tableau.stages):
            integrated += tableau.within[index][j] * variable.rates[j]
        if capacity > 0:
            error = max(error, abs(heat - (variable.start + step * integrated) / point.volume) / capacity)
    return error
