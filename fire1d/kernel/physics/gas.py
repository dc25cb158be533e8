"""Cooling by the gas that flows through the solids to the front: each node's inflow ∫ φᵢ ṁ c_gas T′ dX."""

from __future__ import annotations

from fire1d.kernel.binding.marks import hot, unrolled
from fire1d.kernel.physics.faces import face_index
from fire1d.kernel.records.model import DIRICHLET, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import BY_GAS, GAS_CAPACITY, GAS_HEAT, NEWTON, REACH, VENTED, WHOLE


@unrolled(4)
def _cool_cells(s: System, layer: Layer, weight: float, solved: bool, size: int) -> None:
    """Add the inflows and their Jacobian; or, once the system is `solved`, tally them at the corrected temperatures."""
    inverse_weight, part = 1 / weight, s.parts[WHOLE]
    for first in range(layer.first_point, layer.last_point, size - 1):
        node = s.points[first].node
        for q in range(size):
            values, gradients = part.values[q], part.gradients[q]
            flow = gradient = 0.0
            for j in range(size):
                vented, own = s.variables[s.points[first + j].inner + VENTED], s.nodes[node + j]
                flow += values[j] * (vented.value - vented.known) * inverse_weight
                gradient += gradients[j] * (own.value + own.solved[NEWTON] if solved else own.value)
            for i in range(size):
                point, share = s.points[first + i], part.weights[q] * values[i]
                if solved:
                    s.variables[point.inner + GAS_HEAT].value -= weight * share * flow * gradient
                    continue
                point.drop += share * gradient
                s.nodes[node + i].solved[NEWTON] += share * flow * gradient
                for j in range(size):
                    s.nodes[node + i].band[REACH + j - i] -= share * flow * gradients[j]


@hot
def _cool_solids(s: System, weight: float, solved: bool) -> None:
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].kind == SOLID:
            _cool_cells(s, s.layers[number], weight, solved, s.element.size)


@hot
def cool_by_gas(s: System, weight: float) -> None:
    """After `transport`. A range releases its gas however short the step, so the Jacobian cannot do without that."""
    _cool_solids(s, weight, False)
    for i in range(s.mesh.first_node, s.mesh.nodes):
        s.nodes[i].release = s.nodes[i].solved[BY_GAS] = 0.0
    for index in range(face_index(s, 0), s.mesh.points):
        point = s.points[index]
        if s.layers[point.layer].kind == SOLID:
            s.nodes[point.node].release += point.release[GAS_CAPACITY] / weight
            s.nodes[point.node].solved[BY_GAS] -= point.drop
    for side in range(2):
        if s.faces[side].kind == DIRICHLET:
            s.nodes[s.faces[side].node].solved[BY_GAS] = 0.0


@hot
def correct_gas(s: System, weight: float) -> None:
    """Tally what the gas has taken from each point, as the linear system just solved has it."""
    _cool_solids(s, weight, True)
    behind, index = 0.0, s.mesh.points - 1
    for i in range(s.mesh.nodes - 1, s.mesh.first_node - 1, -1):
        own = s.nodes[i].release * s.nodes[i].solved[NEWTON]
        while index >= face_index(s, 0) and s.points[index].node == i:
            point, more, index = s.points[index], behind + own / 2, index - 1
            if s.layers[point.layer].kind == SOLID:
                s.variables[point.inner + VENTED].value += weight * more
                s.variables[point.inner + GAS_HEAT].value -= weight * more * point.drop
                for side in range(2):
                    if s.faces[side].kind == DIRICHLET and s.faces[side].node == i:
                        s.faces[side].residual += more * point.drop
        behind = own if s.nodes[i].vents else behind + own
