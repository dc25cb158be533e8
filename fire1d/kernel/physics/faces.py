"""The two boundaries. Side 0 is the front, and side 1 the rear."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.amounts import local_conversion
from fire1d.kernel.materials.laws import emission
from fire1d.kernel.materials.reactions import enter_point
from fire1d.kernel.materials.users import NUDGE, ask_with
from fire1d.kernel.physics.depths import absorb, absorbed_in_depth, is_translucent
from fire1d.kernel.records.model import (
    ADIABATIC,
    CONVECTION,
    DIRICHLET,
    DRIVES_PER_FACE,
    DRIVING,
    FLUX,
    INCIDENT,
    RADIATIVE,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import NEWTON, REACH, Point

_SOME = 1e-6
"""Of its volume, that a point must have left to count as the face."""

_VERTICAL, _RISING, _TRAPPED = 1.31, 1.52, 0.59
"""Natural convection in air, from Holman's Heat Transfer: h = C ΔT^⅓ on a wall, and where warm air can rise from a
level face; and h = C (ΔT / 1 m)^¼ where it cannot."""


@inlined
def face_index(s: System, side: int) -> int:
    """Of the point on a face."""
    return s.layers[s.mesh.first_layer].first_point if side == 0 else s.mesh.points - 1


@inlined
def face_point(s: System, side: int) -> Point:
    """The point on a face."""
    return s.points[face_index(s, side)]


@inlined
def expose(s: System, first: int) -> None:
    """Put the front boundary on the layer with this index."""
    s.mesh.first_layer = first
    s.faces[0].node = s.mesh.first_node = s.points[s.layers[first].first_point].node
    s.faces[1].node = s.mesh.nodes - 1


@compiled
def face_emissivity(s: System, side: int, temperature: float, nudge: float) -> float:
    """The mean by volume over the components at the face, each with its own or the face's law; nudged if asked.

    Where the face's own material has gone, it is that of the first point behind which has some.
    """
    layer, value = s.layers[face_point(s, side).layer], 0.0
    for away in range(layer.last_point + 1 - layer.first_point):
        point = s.points[face_index(s, side) + away * (1 - 2 * side)]
        enter_point(s, layer, point, nudge)
        rate = point.heating_rate + nudge * s.cell.rate_slope if layer.tracked else 0.0
        value = ask_with(s, s.faces[side].emissivity, layer, temperature + nudge, local_conversion(s, layer), rate)
        weights = total = 0.0
        for a in range(layer.components):
            component = s.components[layer.first_component + a]
            weight = component.weight * max(s.locals[a].amount, 0.0)
            weights, total = (
                weights + weight,
                total + weight * (component.emissivity if component.emissivity >= 0 else value),
            )
        if weights > _SOME or not layer.components:
            return total / weights if layer.components else value
    return value


@compiled
def _natural_convection(facing: float, excess: float) -> tuple[float, float]:
    """h for a face that is this much warmer than the air, and the derivative of h ΔT."""
    power = 1 / 4 if facing * excess < 0 else 1 / 3
    h: float = (_TRAPPED if facing * excess < 0 else _RISING if facing else _VERTICAL) * abs(excess) ** power
    return h, (1 + power) * h


@inlined
def inflow(s: System, side: int, temperature: float) -> tuple[float, float]:
    """q = h (T_gas − T) + ε (q_incident − σT⁴), or the given flux; and −dq/dT."""
    face, drives = s.faces[side], side * DRIVES_PER_FACE
    if face.kind == FLUX:
        return s.drives[drives + DRIVING].value, 0.0
    h = s.drives[drives + CONVECTION].value
    excess = temperature - s.drives[drives + DRIVING].value
    flux = -h * excess
    if face.buoyant:
        natural, slope = _natural_convection(face.facing, excess)
        flux, h = flux - natural * excess, h + slope
    if face.kind == RADIATIVE and not (side == 0 and is_translucent(s)):
        emitted, slope = emission(temperature)
        net = s.drives[drives + INCIDENT].value - emitted
        emissivity = s.laws[face.emissivity].scale
        if s.stack.emissivity_varies:
            emissivity = face_emissivity(s, side, temperature, 0.0)
            h -= net * (face_emissivity(s, side, temperature, NUDGE) - emissivity) / NUDGE
        flux += emissivity * net
        h += emissivity * slope
    return flux, h


@inlined
def apply_faces(s: System) -> None:
    """Add each face's inflow to its node; then hold the Dirichlet nodes, keeping their balances aside."""
    if is_translucent(s):
        absorb(s, face_emissivity(s, 0, s.nodes[s.faces[0].node].value, 0.0))
    for side in range(2):
        face = s.faces[side]
        if face.kind >= FLUX:
            node, area = s.nodes[face.node], face_point(s, side).area
            flux, slope = inflow(s, side, node.value)
            face.residual, face.row[0] = area * flux, area * slope
            node.solved[NEWTON] += area * flux
            node.band[REACH] += area * slope
    for side in range(2):
        face = s.faces[side]
        if face.kind == DIRICHLET:
            node = s.nodes[face.node]
            face.residual, node.solved[NEWTON] = node.solved[NEWTON], 0.0
            for away in range(REACH + 1):
                entry = REACH + away * (1 - 2 * side)
                face.row[away], node.band[entry] = node.band[entry], 0.0
            node.band[REACH] = 1.0


@inlined
def solved_inflow(s: System, side: int) -> float:
    """The inflow that the linear system just solved has used. The sum of these is what the points store."""
    face = s.faces[side]
    if face.kind == ADIABATIC:
        return 0.0
    if face.kind != DIRICHLET:
        in_depth = absorbed_in_depth(s) if side == 0 and is_translucent(s) else 0.0
        return in_depth + face.residual - face.row[0] * s.nodes[face.node].solved[NEWTON]
    total = -face.residual
    for away in range(1, min(REACH + 1, s.mesh.nodes - s.mesh.first_node)):
        total += face.row[away] * s.nodes[face.node + away * (1 - 2 * side)].solved[NEWTON]
    return total
