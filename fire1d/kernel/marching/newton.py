"""One implicit stage, by Newton's method."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.coupling.panels import follow_notes
from fire1d.kernel.marching.banded import factor_and_solve
from fire1d.kernel.marching.blocks import factor_panels, solve_panels
from fire1d.kernel.marching.errors import felt_size, to_temperatures
from fire1d.kernel.materials.laws import locate
from fire1d.kernel.physics.balance import assemble
from fire1d.kernel.physics.faces import face_index, solved_inflow
from fire1d.kernel.physics.gas import correct_gas
from fire1d.kernel.physics.stateful import correct_stateful
from fire1d.kernel.records.model import DIRICHLET, RANGE, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, NEWTON, OTHER, SOURCES, Point

_LARGEST_CORRECTION = 300.0
"""K. Radiation's tangent is no guide beyond this."""

_LEAST_BEND = 0.004
"""1/K. Radiation bends by 1.5/T, whatever the material does."""

_NEGLIGIBLE = 0.01
"""A correction of this part of the tolerance has converged, however the iteration behaves."""

_ROUNDING = 1e-10
"""K."""

_FORGETTING = 1.1
"""A contraction that is relied on and not seen again grows by this, so that it is looked at from time to time."""

_LEAST_CONTRACTION = 1e-4

_OVERSHOOT = 0.5
"""A correction went too far if the imbalance along it has turned, and is this much of what it was."""

_PATIENCE = 8
_STUCK = 0.2
"""Where a cut appears in a cell, its heat jumps by the error of the quadrature, and the balance may have no root. After
so many iterations, a correction that no longer falls will do if it is this part of the local tolerance."""

_CHATTER = 10.0
"""A user's law may jump, and a point can then stay on the jump, with no root however short the step. What it stores is
still conserved. So there a state may chatter by so many tolerances, and a temperature by `_STUCK` of one."""

_HELD_ITERATIONS = (4, 5)
"""Integrating over a cell smooths a latent peak, unless the cell is at one temperature. So a solid with a state is held
back from jumping one only in these iterations, by when it is clear that it needs help."""


@inlined
def _nearest_peaks(s: System, point: Point, temperature: float) -> tuple[float, float]:
    """The middles of the peaks of capacity on either side. Newton's method cycles if it jumps over one."""
    layer = s.layers[point.layer]
    point.storage_piece = locate(s.pieces, point.storage_piece, temperature)
    below, above = s.pieces[point.storage_piece].peak_below, s.pieces[point.storage_piece].peak_above
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind == RANGE and point.hottest < reaction.end:
            start = max(reaction.start, point.hottest)
            if temperature < start:
                above = min(above, (start + reaction.end) / 2)
            elif temperature > reaction.end:
                below = max(below, (start + reaction.end) / 2)
    if layer.irreversible and below < point.hottest:
        below = -math.inf
    if layer.irreversible and above < point.hottest:
        above = point.hottest
    return below, above


@compiled
def _apply_correction(s: System, attempt: int) -> bool:
    """Move the nodes, but not too far, and note where the largest correction is. False if one is not a number."""
    largest = 0.0
    for index in range(face_index(s, 0), s.mesh.points):
        point = s.points[index]
        node, layer = s.nodes[point.node], s.layers[point.layer]
        correction = node.solved[NEWTON]
        if not abs(correction) <= largest:
            largest, s.tally.trouble_layer, s.tally.trouble_depth = abs(correction), point.layer, point.depth
            if not largest < 1e300:
                return False
        if attempt in _HELD_ITERATIONS or not (layer.stateful and layer.kind == SOLID):
            below, above = _nearest_peaks(s, point, node.value)
            correction = min(max(correction, min(below - node.value, 0.0)), max(above - node.value, 0.0))
        node.solved[NEWTON] = min(max(correction, -_LARGEST_CORRECTION), _LARGEST_CORRECTION)
    descent = 0.0
    for i in range(s.mesh.first_node, s.mesh.nodes):
        node = s.nodes[i]
        node.last_correction = node.solved[NEWTON]
        node.value += node.last_correction
        descent += node.last_correction * node.imbalance
    for i in range(s.mesh.nodes, s.mesh.unknowns):
        s.nodes[i].last_correction = s.nodes[i].solved[NEWTON]
        s.nodes[i].value += s.nodes[i].last_correction
    s.control.descent = descent
    return True


@hot
def _steps_back(s: System) -> bool:
    """Take back a part of the last correction if it went too far, to where the imbalance along it should vanish."""
    along, descent = 0.0, s.control.descent
    for i in range(s.mesh.first_node, s.mesh.nodes):
        node = s.nodes[i]
        node.imbalance = node.solved[NEWTON]
        along += node.last_correction * node.imbalance
    if not (descent > 0 and along < -_OVERSHOOT * descent):
        return False
    kept = max(descent / (descent - along), 0.25)
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        node = s.nodes[i]
        node.value -= (1 - kept) * node.last_correction
        node.last_correction *= kept
    s.control.descent *= kept
    return True


@compiled
def _follow_mean(s: System, layer: Layer) -> None:
    """Add to the correction the layer's dependence on its mean temperature, which lies outside the band.

    With u the change of the inflows per kelvin of the mean and v the mean of the two faces, J − u vᵀ is solved by
    the Sherman-Morrison formula.
    """
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        s.nodes[i].solved[OTHER] = 0.0
    for index in range(layer.first_point, layer.last_point + 1):
        s.nodes[s.points[index].node].solved[OTHER] = s.points[index].by_mean
    to_temperatures(s)
    front, rear = s.nodes[s.points[layer.first_point].node].solved, s.nodes[s.points[layer.last_point].node].solved
    shift = (front[NEWTON] + rear[NEWTON]) / (2 - front[OTHER] - rear[OTHER])
    for i in range(s.mesh.first_node, s.mesh.with_gas):
        s.nodes[i].solved[NEWTON] += shift * s.nodes[i].solved[OTHER]
    for side in range(2):
        point = s.points[layer.last_point if side else layer.first_point]
        if s.faces[side].kind == DIRICHLET and s.faces[side].node == point.node:
            s.faces[side].residual += shift * point.by_mean


@inlined
def _within_pieces(s: System, tolerance: float) -> bool:
    """Whether plain layers have converged. Away from the corners of its laws, a correction δ leaves bend · δ²."""
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        # Inside a layer with constant properties the equations are linear.
        stride = max(layer.last_point - layer.first_point, 1) if layer.constant else 1
        for index in range(layer.first_point, layer.last_point + 1, stride):
            point = s.points[index]
            node = s.nodes[point.node]
            size, moved = abs(node.solved[NEWTON]), node.value + node.solved[NEWTON]
            conduction, storage = s.pieces[point.conduction_piece], s.pieces[point.storage_piece]
            if (
                max(conduction.smooth_from, storage.smooth_from)
                <= moved
                <= min(conduction.smooth_to, storage.smooth_to)
            ):
                if (_LEAST_BEND + conduction.bend + storage.bend) * size * size > tolerance and size > tolerance:
                    return False
            elif not size <= _NEGLIGIBLE * tolerance + _ROUNDING:
                return False
    return True


@inlined
def _contracted(s: System, size: float, last: float, corrections: int, tolerance: float) -> bool:
    """Whether any other stack has converged. If each correction is θ times the last, this one leaves θ/(1 − θ).

    For a stage's first correction, θ is the one that an earlier stage showed, and more if this correction is larger.
    """
    control = s.control
    if corrections == 0:
        ratio = min(control.contraction * max(size / control.contracted, 1.0), 0.5)
        control.contraction = min(control.contraction * _FORGETTING, 1.0)
    else:
        ratio = size / last
    if corrections == 1:
        control.contraction, control.contracted = max(ratio, _LEAST_CONTRACTION), last
    return size * ratio <= tolerance * (1 - ratio) or size <= _NEGLIGIBLE * tolerance + _ROUNDING


@compiled
def _passes_corner(s: System, layer: Layer, low: float, high: float) -> bool:
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind == RANGE and (low < reaction.start < high or low < reaction.end < high):
            return True
    corner = layer.first_corner
    while s.corners[corner] <= low:
        corner += 1
    return s.corners[corner] < high


@hot
def _changes_course(s: System, tolerance: float) -> bool:
    """Whether the correction goes where the tangent says nothing, however well the iteration has contracted so far.

    That is from cooling to heating or back; or over a corner, where a cell is too flat to smooth that.
    """
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        for index in range(layer.first_point, layer.last_point + 1 if layer.stateful else 0):
            point = s.points[index]
            correction = s.nodes[point.node].solved[NEWTON]
            if abs(correction) <= tolerance:
                continue
            moved = point.temperature + correction
            beyond = point.hottest - moved if point.rising else moved - point.hottest
            if beyond > tolerance and layer.remembers:
                return True
            before, after = s.points[max(index - 1, layer.first_point)], s.points[min(index + 1, layer.last_point)]
            flat = abs(correction) > abs(after.temperature - before.temperature)
            if flat and _passes_corner(s, layer, min(moved, point.temperature), max(moved, point.temperature)):
                return True
    return False


@inlined
def _take_rates(s: System, stage: int, weight: float) -> None:
    """The value and the rate of every variable at this stage.

    They come from the linear system just solved, so that energy is conserved however far Newton's method has got.
    What is left of its error is mended in the next step, since the heat, not the temperature, is carried forward.
    """
    inverse_weight = 1 / weight
    if s.stack.venting:
        correct_gas(s, weight)
    for side in range(FIRST_HEAT):
        tally = s.variables[side]
        tally.rates[stage] = inflow = s.tally.generating if side == SOURCES else solved_inflow(s, side)
        tally.value = tally.known + weight * inflow
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        if layer.stateful:
            correct_stateful(s, layer)
        for index in range(layer.first_point, layer.last_point + 1):
            point, variable = s.points[index], s.variables[FIRST_HEAT + index]
            if not layer.stateful:
                point.heat += point.capacity * s.nodes[point.node].solved[NEWTON]
            variable.value = point.heat
            variable.rates[stage] = (point.heat - variable.known) * inverse_weight
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        node = s.nodes[i]
        node.stages[stage] = node.value = node.value + node.solved[NEWTON]
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        variable = s.variables[index]
        variable.rates[stage] = (variable.value - variable.known) * inverse_weight
    if s.stack.coupled:
        follow_notes(s, stage, weight)
        for index in range(face_index(s, 0), s.mesh.points):
            s.points[index].heat = s.variables[FIRST_HEAT + index].value


@inlined
def solve_linear(s: System) -> None:
    """After `assemble`: turn each unknown's imbalance into its correction."""
    if s.stack.coupled:
        factor_panels(s)
        solve_panels(s, NEWTON)
    else:
        factor_and_solve(s.nodes, s.mesh.first_node, s.mesh.nodes, s.stack.venting)
    if s.stack.nonlinear:
        for number in range(s.mesh.first_layer, s.stack.layers):
            if s.layers[number].at_mean:
                _follow_mean(s, s.layers[number])


@compiled
def _will_do(s: System, size: float) -> bool:
    """Whether a correction of this size, which no longer falls, can stand."""
    if size <= _STUCK * s.accuracy.local_tolerance:
        return True
    if not s.stack.coupled or size > _CHATTER * s.job.tolerance:
        return False
    for index in range(s.stack.states):
        if s.states[index].strays:
            return False
    for i in range(s.mesh.first_node, s.mesh.nodes):
        if abs(s.nodes[i].solved[NEWTON]) > _STUCK * s.job.tolerance:
            return False
    return True


@inlined
def solve_stage(s: System, stage: int, weight: float, tolerance: float, attempts: int) -> bool:
    """From each node's `value` as the guess. False if it does not converge."""
    size, corrections, s.control.descent = 0.0, 0, 0.0
    for attempt in range(attempts):
        s.tally.iterations += 1
        assemble(s, weight)
        if s.stack.nonlinear and _steps_back(s):
            continue
        solve_linear(s)
        if s.stack.nonlinear:
            if s.tally.failed_law:
                return False
            last, size = size, felt_size(s, NEWTON)
            converged = _contracted(s, size, last, corrections, tolerance) and not _changes_course(s, tolerance)
            converged |= attempt >= _PATIENCE and 0.5 * last < size and _will_do(s, size)
        else:
            converged = _within_pieces(s, tolerance)
        if converged:
            _take_rates(s, stage, weight)
            return True
        if not _apply_correction(s, attempt):
            return False
        corrections += 1
    return False
