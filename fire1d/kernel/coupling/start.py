"""The states at the start, and their storages."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, coupled_only, inlined
from fire1d.kernel.coupling.nodal import storage_of
from fire1d.kernel.coupling.panels import clear_slopes
from fire1d.kernel.coupling.scales import set_typical_inputs
from fire1d.kernel.coupling.slopes import enter_sample
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.materials.users import ask
from fire1d.kernel.physics.quadrature import cell_size, enter_nodes
from fire1d.kernel.records.model import IN_DEPTH, IN_TEMPERATURE, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import ABSORBED, STORED, WARMED, WIDEST_PANEL
from fire1d.schemes.element import MOST_NODES


@coupled_only
@compiled
def clear_site(s: System) -> None:
    """Before any law is asked."""
    set_typical_inputs(s)
    s.site.node, s.site.checked, s.site.low, s.site.high = 0, -1, 0, WIDEST_PANEL
    clear_slopes(s)
    for i in range(MOST_NODES):
        for column in range(WIDEST_PANEL):
            s.site.heat_slopes[i][column] = 0.0


@coupled_only
@compiled
def start_states(s: System) -> None:
    """After the temperatures. Where a field goes on into another layer, each side starts with its own value."""
    for index in range(s.stack.states):
        s.states[index].lowest, s.states[index].highest = math.inf, -math.inf
    for index in range(s.mesh.points):
        point, layer = s.points[index], s.layers[s.points[index].layer]
        s.site.inputs[IN_TEMPERATURE], s.site.inputs[IN_DEPTH] = point.temperature, point.depth
        for k in range(layer.states):
            law, node = s.states[layer.first_state + k].initial, s.nodes[point.first_state + k]
            node.value = node.stages[0] = (
                ask(s, law, layer) if s.laws[law].address else tabulated(s, law, point.depth)[0]
            )
            node.slope = node.curvature = node.c1 = node.c2 = node.c3 = node.roughness = 0.0


@inlined
def _restate_point(s: System, layer: Layer, index: int, at_start: bool) -> None:
    point = s.points[index]
    for k in range(layer.states):
        s.variables[point.own + STORED + k].value = storage_of(s, layer, point, k, at_start)
    s.variables[point.own + WARMED].value = point.temperature
    point.heat += s.variables[point.own + ABSORBED].value


@coupled_only
@compiled
def restate_storages(s: System, layer: Layer, at_start: bool) -> None:
    """Give each point the storages that go with its states."""
    size = cell_size(s, layer)
    for number in range(max(layer.elements, 1)):
        first = layer.first_point + number * (size - 1)
        part = enter_nodes(s, layer, first, size)
        for q in range(size):
            if q < size - 1 or first + q == layer.last_point:
                enter_sample(s, layer, first, part, q, size)
                _restate_point(s, layer, first + q, at_start)


@coupled_only
@compiled
def join_fields(s: System) -> None:
    """After `restate_storages`: the two nodes of a field where two layers meet are one unknown, with one value."""
    for i in range(s.mesh.nodes, s.mesh.unknowns):
        node = s.nodes[i]
        node.value = node.stages[0] = s.nodes[s.rows[node.row].node].value
