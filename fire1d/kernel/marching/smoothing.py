"""A smooth fit to a dense log over one step, and whether it does any harm."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.amounts import gather_state
from fire1d.kernel.materials.laws import emission, locate, value_at
from fire1d.kernel.materials.response import respond
from fire1d.kernel.physics.depths import is_translucent
from fire1d.kernel.physics.faces import face_index, face_point
from fire1d.kernel.records.model import (
    CONVECTION,
    DIRICHLET,
    DRIVES,
    DRIVES_PER_FACE,
    DRIVING,
    FLUX,
    INCIDENT,
    RADIATIVE,
    SOLID,
    Drive,
    Span,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import LUMP, MEAN, NOW, TOP, Point

_MOST_RIPPLE = 60.0
"""Between output times, such a fit may leave out a ripple on the face of this many tolerances."""

_LASTING = 0.5
"""Of the local tolerance, that a fit may leave at the next output."""

_FADING = 3
"""A misfit with no integral and no first two moments fades with at least this power of the time since."""

_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))
"""Points and weights that integrate a span exactly."""

_DAMPING = 2.0
"""What a parabola misses has a period below the step Δt, so it fades as exp(−2 x / √(a Δt)) or faster."""


@inlined
def _acting(drive: Drive, span: Span, time: float) -> float:
    value = drive.scale * value_at(span, time)
    return emission(value)[0] if drive.emissive else value


@compiled
def _fit(s: System, drive: Drive, start: float, end: float) -> tuple[float, float]:
    """Fit a parabola with the same integral and first two moments as the history has over the step.

    Returns the largest misfit, and the largest integral of the misfit from the start of the step.
    """
    step = end - start
    m0 = m1 = m2 = 0.0
    last = locate(s.histories, drive.cursor, end)
    for index in range(drive.cursor, last + 1):
        span = s.histories[index]
        low, high = max(span.low, start), min(span.high, end)
        for fraction, share in _GAUSS:
            time = low + fraction * (high - low)
            x, part = (time - start) / step, _acting(drive, span, time) * share * (high - low) / step
            m0, m1, m2 = m0 + part, m1 + 3 * part * (2 * x - 1), m2 + 5 * part * (6 * x * (x - 1) + 1)
    drive.origin, drive.c0, drive.c1, drive.c2 = start, m0 - m1 + m2, (2 * m1 - 6 * m2) / step, 6 * m2 / step**2
    worst = total = worst_total = 0.0
    for index in range(drive.cursor, last + 1):
        span = s.histories[index]
        low, high = max(span.low, start), min(span.high, end)
        for time, part in ((low, 1 / 6), ((low + high) / 2, 2 / 3), (high, 1 / 6)):
            misfit = _acting(drive, span, time) - drive.c0 - (time - start) * (drive.c1 + (time - start) * drive.c2)
            total += part * misfit * (high - low)
            worst, worst_total = max(worst, abs(misfit)), max(worst_total, abs(total))
    return worst, worst_total


@inlined
def _properties(s: System, point: Point) -> tuple[float, float]:
    """The conductivity and the capacity per volume at a point of a solid, along the original depth."""
    layer = s.layers[point.layer]
    conductivity = point.conductivity * (1.0 if layer.stateful else s.laws[layer.conductivity].scale)
    return max(conductivity, 1e-300), max(point.capacity, 0.0) / (point.volume + 1e-300)


@compiled
def _transit(s: System, one: float, other: float) -> float:
    """∫dx/√a between two depths, in √s. Each layer counts with the diffusivity a of its quicker face."""
    total = 0.0
    for number in range(s.mesh.first_layer, s.stack.layers):
        front, rear = s.points[s.layers[number].first_point], s.points[s.layers[number].last_point]
        overlap = min(rear.depth, max(one, other)) - max(front.depth, min(one, other))
        if overlap > 0:
            (front_k, front_c), (rear_k, rear_c) = _properties(s, front), _properties(s, rear)
            total += overlap * math.sqrt(min(front_c / front_k, rear_c / rear_k))
    return total


@compiled
def ripple_at(s: System, depth: float, step: float) -> float:
    """How far the temperature at a depth may be off within a step, by a fit to a log or by its `blur`."""
    ripple = 0.0
    for side in range(2):
        own = s.faces[side].ripple
        for index in range(side * DRIVES_PER_FACE, (side + 1) * DRIVES_PER_FACE):
            own = s.faces[side].ripple + s.control.blur if s.drives[index].tabulated else own
        if own > 0:
            fading = math.exp(-_DAMPING * _transit(s, face_point(s, side).depth, depth) / math.sqrt(step))
            ripple += own * fading
    return ripple


@compiled
def _reach_time(s: System, point: Point) -> float:
    """How long heat takes from a face to the nearest other place that is watched: d² / 6a."""
    layer = s.layers[point.layer]
    if layer.kind != SOLID:
        return 0.0
    distance = layer.thickness
    for index in range(s.job.watches):
        apart = abs(s.watches[index].depth - point.depth)
        if apart > 1e-9 * layer.thickness:
            distance = min(distance, apart)
    return (_transit(s, point.depth - distance, point.depth + distance)) ** 2 / 6


@compiled
def _sink(s: System, point: Point, loss: float, time: float) -> float:
    """The heat per kelvin, in J/m²K, that a face can take up or lose again within a time."""
    layer, taken = s.layers[point.layer], point.capacity
    if layer.kind == SOLID:
        conductivity, capacity = _properties(s, point)
        taken = min(math.sqrt(conductivity * capacity * time), capacity * layer.thickness)
    return taken + loss * time + 1e-300


@compiled
def _memory(s: System, side: int, ripple: float, spacing: float) -> float:
    """The error that lasts, in K, where a face that remembers its highest temperature misses the crest of a ripple.

    It misses latent heat, and a change of conductivity in the skin that the ripple reaches.
    """
    first = face_index(s, side)
    point, cell = s.points[first], s.cell
    layer, temperature = s.layers[point.layer], s.nodes[point.node].stages[0]
    if not layer.remembers or temperature + ripple < point.hottest:
        return 0.0
    samples, capacity, latent, change = s.samples, 0.0, 0.0, 0.0
    samples.temperatures[NOW][0] = samples.temperatures[TOP][0] = point.hottest
    samples.temperatures[MEAN][0] = temperature
    gather_state(s, layer, first, 1)
    for rising in range(2):
        cell.heating, cell.rising[0] = False, rising
        respond(s, layer, first, s.parts[LUMP], 1)
        capacity, latent = samples.heat_slopes[0][0], samples.heat_slopes[0][0] - capacity
        change = samples.conductivity_slopes[0][0] - change
    conductivity, capacity = samples.conductivity[0], max(capacity, capacity - latent, 1e-300)
    drop = abs(s.variables[side].rates[0]) * math.sqrt(spacing / (conductivity * capacity))
    return ripple * min(abs(latent) / capacity + abs(change) / conductivity * drop, 1.0)


@compiled
def harmless(s: System, index: int, start: float, end: float, lag: float) -> bool:
    """Whether a smooth fit to a drive changes no temperature by more than the local tolerance, `lag` after the step.

    The misfit is a pulse of heat, which spreads over a depth √(a t) and leaves again through the face.
    """
    if index >= DRIVES or is_translucent(s):
        return False  # That heat does not go in at a face, and the reckoning below does not hold.
    drive, side, role = s.drives[index], index // DRIVES_PER_FACE, index % DRIVES_PER_FACE
    face, point, first = s.faces[side], face_point(s, side), side * DRIVES_PER_FACE
    if face.has_laws or s.layers[point.layer].has_nodal_terms:
        return False  # Nobody knows what a user's physics makes of the ripple.
    misfit, pulse = _fit(s, drive, start, end)
    spacing = (end - start) / (locate(s.histories, drive.cursor, end) - drive.cursor)
    if face.kind == DIRICHLET:
        # The face itself is read from the log, so it is the ripple at the next place that counts.
        lasting = felt = min(misfit, pulse / (_reach_time(s, point) + spacing))
        ripple = misfit
    else:
        temperature = s.nodes[face.node].stages[0]
        h = s.drives[first + CONVECTION].value
        gain = 1.0 if role == INCIDENT or face.kind == FLUX else h
        if role == CONVECTION:
            gain = abs(s.drives[first + DRIVING].value - temperature)
        loss = h + (0.5 * emission(temperature)[1] if face.kind == RADIATIVE else 0.0)
        quick, slow = misfit * spacing / _sink(s, point, loss, spacing), pulse / _sink(s, point, loss, end - start)
        ripple = felt = gain * max(quick, slow)
        lasting = gain * pulse / _sink(s, point, loss, spacing + lag)
    face.ripple += ripple
    lasting = max(lasting * ((end - start) / (end - start + lag)) ** _FADING, _memory(s, side, ripple, spacing))
    return lasting <= _LASTING * s.accuracy.local_tolerance and felt <= _MOST_RIPPLE * s.job.tolerance
