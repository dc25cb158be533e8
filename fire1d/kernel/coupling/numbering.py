"""Where the unknowns, the panels and the notes of a coupled stack lie."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, inlined
from fire1d.kernel.coupling.panels import gas_node
from fire1d.kernel.records.model import Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS_CAPACITY, GAS_MASS, PROGRESS

_NOTED_ROWS = 8
"""The most rows of a panel that go into one point's notes: two for its heat, four for a source, two for reactions."""


@inlined
def _gas_flows(s: System) -> int:
    return int(s.stack.venting) + int(s.stack.gauging)


@inlined
def _couplings(layer: Layer) -> int:
    """For each of its points."""
    return (PROGRESS + layer.reactions) * layer.states if layer.reacts_by_states else 0


@coupled_only
@compiled
def count_coupled(s: System) -> None:
    """Add to the room that the mesh needs, once its points have been counted."""
    mesh, shared = s.mesh, 1 + _gas_flows(s)
    for number in range(s.stack.layers):
        layer = s.layers[number]
        points = layer.last_point + 1 - layer.first_point
        width = (s.element.size - 2) * (shared + layer.states) + 2 * (shared + s.stack.crowd)
        mesh.links += (layer.elements + 2) * width * width + points * _couplings(layer)
        mesh.notes += (points + 2) * (_NOTED_ROWS * width + layer.states * (1 + layer.states) + _couplings(layer))
        mesh.state_nodes += points * layer.states
    mesh.all_nodes = shared * mesh.points + mesh.state_nodes


@inlined
def _add_row(s: System, node: int) -> None:
    s.nodes[node].row, s.rows[s.mesh.rows].node, s.rows[s.mesh.rows].unit = s.mesh.rows, node, 1.0
    s.mesh.rows += 1


@inlined
def _number_states(s: System, index: int) -> None:
    point = s.points[index]
    layer = s.layers[point.layer]
    for k in range(layer.states):
        continues, own = s.states[layer.first_state + k].continues, s.nodes[point.first_state + k]
        own.watched = s.nodes[point.node].watched
        if continues >= 0 and index == layer.first_point:
            own.row = s.nodes[s.points[index - 1].first_state + continues].row
        else:
            _add_row(s, point.first_state + k)


@coupled_only
@compiled
def number_unknowns(s: System) -> None:
    """After the nodes and points have been laid."""
    mesh, state, link, index = s.mesh, s.mesh.nodes, s.mesh.first_free_link, 0
    mesh.rows, mesh.with_gas = 0, mesh.unknowns + _gas_flows(s) * mesh.nodes
    for i in range(mesh.nodes):
        _add_row(s, i)
        if s.stack.venting:
            _add_row(s, gas_node(s, i, GAS_CAPACITY))
        if s.stack.gauging:
            _add_row(s, gas_node(s, i, GAS_MASS))
        while index < mesh.points and s.points[index].node == i:
            point, layer = s.points[index], s.layers[s.points[index].layer]
            point.first_state, point.couplings = state, link
            _number_states(s, index)
            state, link, index = state + layer.states, link + _couplings(layer), index + 1
    i = 0
    while i < mesh.nodes:
        node = s.nodes[i]
        rear = node.cell_end if i < mesh.nodes - 1 else i
        node.panel, node.width = link, (s.nodes[rear + 1].row if rear < mesh.nodes - 1 else mesh.rows) - node.row
        node.pivots = s.nodes[rear].row - node.row if rear > i else node.width
        link, i = link + node.width * node.width, max(rear, i + 1)
