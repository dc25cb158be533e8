"""The ends: faces whose `h` or flux is a law, and the ends of fields."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.coupling.panels import add_to_row, clear_slopes, empty_row, entry, note_slopes
from fire1d.kernel.coupling.slopes import enter_sample, follow_law
from fire1d.kernel.materials.laws import emission
from fire1d.kernel.physics.depths import is_translucent
from fire1d.kernel.physics.faces import face_emissivity, face_point
from fire1d.kernel.physics.quadrature import cell_size, enter_nodes
from fire1d.kernel.records.model import CONVECTION, DIRICHLET, DRIVES_PER_FACE, DRIVING, INCIDENT, RADIATIVE, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import NEWTON


@compiled
def _enter_end(s: System, layer: Layer, side: int) -> None:
    """Make the front or the rear of a layer the site."""
    size = cell_size(s, layer)
    first = layer.last_point + 1 - size if side else layer.first_point
    enter_sample(s, layer, first, enter_nodes(s, layer, first, size), side * (size - 1), size)
    clear_slopes(s)


@compiled
def drive_face(s: System, side: int) -> None:
    """Before `apply_faces`: give the drives that are laws their values, and add the slopes of the inflow by them."""
    face, point, first = s.faces[side], face_point(s, side), side * DRIVES_PER_FACE
    layer, temperature = s.layers[point.layer], s.nodes[point.node].value
    gas, incident, convection = s.drives[first + DRIVING], s.drives[first + INCIDENT], s.drives[first + CONVECTION]
    radiates = face.kind == RADIATIVE and not (side == 0 and is_translucent(s))
    emissivity = face_emissivity(s, side, temperature, 0.0) if radiates else 0.0
    # A gauge's reading holds convection, so a new h changes the incident flux that it stands for.
    to_gauge = gas.value - face.gauge_temperature if face.gauged else 0.0
    _enter_end(s, layer, side)
    if gas.law:
        gas.value = gas.c0 = follow_law(s, gas.law, layer, 1.0, False)
    if incident.law:
        incident.value = incident.c0 = follow_law(s, incident.law, layer, emissivity, False)
    if convection.law:
        h = follow_law(s, convection.law, layer, gas.value - temperature - emissivity * to_gauge, False)
        incident.value -= (h - convection.value) * to_gauge
        convection.value = convection.c0 = h
    if radiates:
        follow_law(s, face.emissivity, layer, incident.value - emission(temperature)[0], True)
    add_to_row(s, point.node, -point.area)
    note_slopes(s, side, s.site.weight * point.area)


@inlined
def _close_end(s: System, layer: Layer, side: int, k: int, drive: int) -> None:
    point = s.points[layer.last_point if side else layer.first_point]
    unknown = point.first_state + k
    node, law = s.nodes[unknown], s.drives[drive].law
    if law:
        _enter_end(s, layer, side)
        node.solved[NEWTON] += point.area * follow_law(s, law, layer, 1.0, False)
        add_to_row(s, unknown, -point.area)
    else:
        empty_row(s, point.node, unknown, -1, 0.0)
        s.links[entry(s.nodes[point.node], node.row, node.row)] = 1.0
        node.solved[NEWTON], node.held = s.drives[drive].value - node.value, True


@compiled
def close_ends(s: System) -> None:
    """Last of all: the flux into each field, or the value at which it is held; and the faces that are held."""
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        for k in range(layer.states):
            state = s.states[layer.first_state + k]
            front = state.exposed if number == s.mesh.first_layer else state.front
            for side in range(2):
                drive = state.rear if side else front
                if drive:
                    _close_end(s, layer, side, k, drive)
    for side in range(2):
        if s.faces[side].kind == DIRICHLET:
            empty_row(s, s.faces[side].node, s.faces[side].node, side, s.site.weight)
