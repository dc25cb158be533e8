"""How the built-in reactions meet a user's physics: their slopes by the states, and the mass of gas that they send."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, inlined
from fire1d.kernel.coupling.panels import entry, gas_node, note
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.physics.faces import face_index
from fire1d.kernel.physics.stateful import update_points
from fire1d.kernel.physics.transport import measure
from fire1d.kernel.records.model import RANGE, SOLID, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import BY_GAS, GAS, GAS_CAPACITY, GAS_MASS, LAGGED, PASSED, PROGRESS, REACH, RELEASED

_PART = 1e-6
"""A state is nudged by this part of itself and of its scale: well above what the kinetics' own iteration leaves."""

_LEAST_NUDGE = 1e-12


@inlined
def _nudge(s: System, layer: Layer, k: int) -> float:
    state = s.states[s.states[layer.first_state + k].namesake]
    return max(_PART * (max(abs(state.lowest), abs(state.highest)) + state.scale), _LEAST_NUDGE)


@coupled_only
@compiled
def couple_reactions(s: System, layer: Layer, weight: float) -> None:
    """Find the slope of each inner variable by each state of its point, by letting all points react once more."""
    count = PROGRESS + layer.reactions
    for k in range(layer.states):
        for index in range(layer.first_point, layer.last_point + 1):
            node = s.nodes[s.points[index].first_state + k]
            node.imbalance, node.value = node.value, node.value + _nudge(s, layer, k)
        update_points(s, layer, weight, False, True)
        for index in range(layer.first_point, layer.last_point + 1):
            point = s.points[index]
            s.nodes[point.first_state + k].value = s.nodes[point.first_state + k].imbalance
            for inner in range(count):
                s.links[point.couplings + k * count + inner] = s.variables[point.inner + inner].value
    update_points(s, layer, weight, False, True)
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        for k in range(layer.states):
            for inner in range(GAS, count):
                at = point.couplings + k * count + inner
                s.links[at] = (s.links[at] - s.variables[point.inner + inner].value) / _nudge(s, layer, k)
                if inner != LAGGED:
                    note(s, point.inner + inner, point.first_state + k, s.links[at])


@inlined
def _release(s: System, layer: Layer, index: int) -> None:
    """The mass that a point's kinetic reactions have released."""
    point = s.points[index]
    released, density = s.variables[point.own + RELEASED], tabulated(s, layer.density, point.temperature)[0]
    released.value, released.slope, point.release[GAS_MASS] = released.known, 0.0, 0.0
    for number in range(layer.reactions):
        if s.reactions[layer.first_reaction + number].kind != RANGE:
            progress, mass = (
                s.variables[point.inner + PROGRESS + number],
                s.derived[layer.first_reaction + number].gas[GAS_MASS],
            )
            released.value += density * mass * (progress.value - progress.known)
            released.slope += density * mass * progress.slope
    note(s, point.own + RELEASED, point.node, released.slope)


@coupled_only
@compiled
def send_gas(s: System, weight: float) -> None:
    """The mass of gas that has passed each point. It flows to the front, but a gap or a lumped layer vents it."""
    passed = 0.0
    for i in range(s.mesh.first_node, s.mesh.nodes):
        s.nodes[gas_node(s, i, GAS_MASS)].release = 0.0
    for number in range(s.stack.layers - 1, s.mesh.first_layer - 1, -1):
        layer = s.layers[number]
        if layer.kind != SOLID:
            passed = 0.0
            continue
        for index in range(layer.first_point, layer.last_point + 1):
            _release(s, layer, index)
        passed = measure(s, layer, passed, GAS_MASS)
        for index in range(layer.first_point, layer.last_point + 1):
            s.nodes[gas_node(s, s.points[index].node, GAS_MASS)].release += s.points[index].release[GAS_MASS] / weight
    for index in range(face_index(s, 0), s.mesh.points):
        point = s.points[index]
        if s.layers[point.layer].kind == SOLID:
            gas, own = gas_node(s, point.node, GAS_MASS), 1.0 if point.node == s.mesh.first_node else 0.5
            note(s, point.own + PASSED, gas, weight)
            note(s, point.own + PASSED, point.node, weight * own * s.nodes[gas].release)


@compiled
def link_gas(s: System, kind: int) -> None:
    """The equations of one flow's corrections: what comes from behind a node is all that the next one sends on."""
    start = s.mesh.first_node
    for i in range(s.mesh.first_node, s.mesh.nodes):
        if i > start and i == s.nodes[start].cell_end:
            start = i
        node, panel, gas = s.nodes[i], s.nodes[start], s.nodes[gas_node(s, i, kind)]
        s.links[entry(panel, gas.row, gas.row)] = 1.0
        if kind == GAS_CAPACITY:
            node.band[REACH] += node.solved[BY_GAS] * node.release / 2
            s.links[entry(panel, node.row, gas.row)] = node.solved[BY_GAS]
        if i < s.mesh.nodes - 1:
            behind, its_gas = s.nodes[i + 1], s.nodes[gas_node(s, i + 1, kind)]
            s.links[entry(panel, gas.row, behind.row)] = -(behind.release if kind == GAS_CAPACITY else its_gas.release)
            s.links[entry(panel, gas.row, its_gas.row)] = 0.0 if behind.vents else -1.0
