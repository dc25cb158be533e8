"""The balance of every node at one stage: Σ (known − heat(T)) / weight + inflow(T) = 0."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.coupling.ends import close_ends, drive_face
from fire1d.kernel.coupling.nodal import add_nodal_terms
from fire1d.kernel.coupling.panels import clear_panels
from fire1d.kernel.coupling.reacting import couple_reactions, link_gas, send_gas
from fire1d.kernel.coupling.scales import rescale_states
from fire1d.kernel.physics.depths import admit_oxygen
from fire1d.kernel.physics.faces import apply_faces
from fire1d.kernel.physics.gas import cool_by_gas
from fire1d.kernel.physics.plain import conduct_plain, cross_gap, store_plain
from fire1d.kernel.physics.stateful import assemble_stateful, update_points
from fire1d.kernel.physics.transport import transport
from fire1d.kernel.records.model import DIRICHLET, DRIVES, GAP
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS_CAPACITY, GAS_MASS, NEWTON, REACH


@coupled_only
@compiled
def _begin_coupled(s: System, weight: float) -> None:
    s.site.weight = weight
    clear_panels(s)
    rescale_states(s, False)
    if s.stack.gauging and s.stack.reacts_by_gas:
        # A rate that reads the flow of gas must find one that goes with these temperatures.
        for number in range(s.mesh.first_layer, s.stack.layers):
            if s.layers[number].stateful:
                update_points(s, s.layers[number], weight, False, True)
        send_gas(s, weight)
        s.mesh.noted = 0


@coupled_only
@compiled
def _add_own_terms(s: System, weight: float) -> None:
    """Once the points have reacted, and have their places."""
    if s.stack.gauging:
        send_gas(s, weight)
    for number in range(s.mesh.first_layer, s.stack.layers):
        if s.layers[number].has_nodal_terms:
            add_nodal_terms(s, s.layers[number])
    for side in range(2):
        if s.faces[side].has_laws:
            drive_face(s, side)


@coupled_only
@compiled
def _finish_coupled(s: System) -> None:
    if s.stack.venting:
        link_gas(s, GAS_CAPACITY)
    if s.stack.gauging:
        link_gas(s, GAS_MASS)
    close_ends(s)


@hot
def _assemble_states(s: System, weight: float) -> None:
    if s.stack.coupled:
        _begin_coupled(s, weight)
    # Oxygen follows the swelling, which follows the reactions. Once round is as good as the guess of the temperatures.
    for again in range(2 if s.stack.breathing else 1):
        if again:
            admit_oxygen(s)
        for number in range(s.mesh.first_layer, s.stack.layers):
            if s.layers[number].stateful:
                update_points(s, s.layers[number], weight, again == 1, again == s.stack.breathing)
            if s.layers[number].reacts_by_states and again == s.stack.breathing:
                couple_reactions(s, s.layers[number], weight)
        if s.stack.moving or (s.stack.venting and again == s.stack.breathing):
            transport(s)
    if s.stack.coupled:
        _add_own_terms(s, weight)
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        if layer.stateful:
            assemble_stateful(s, layer, 1 / weight)


@hot
def _add_sources(s: System) -> None:
    """Each is per m³ of its original layer. One that is a law has the value 0 here."""
    for index in range(s.layers[s.mesh.first_layer].first_point, s.mesh.points):
        point = s.points[index]
        source = s.layers[point.layer].source
        power = s.drives[source].value * point.volume if source else 0.0
        s.nodes[point.node].solved[NEWTON] += power
        s.tally.generating += power


@inlined
def assemble(s: System, weight: float) -> None:
    """Each node's imbalance goes into its NEWTON side, and the Jacobian into its `band`."""
    for i in range(s.mesh.first_node, s.mesh.nodes):
        s.nodes[i].solved[NEWTON] = s.nodes[i].band[REACH] = 0.0
    for side in range(2):
        for entry in range(2 * REACH + 1 if s.faces[side].kind == DIRICHLET else 0):
            s.nodes[s.faces[side].node].band[entry] = 0.0
    s.tally.generating = 0.0
    if s.stack.nonlinear:
        _assemble_states(s, weight)
    inverse_weight = 1 / weight
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        if layer.kind == GAP:
            cross_gap(s, layer)
        elif not layer.stateful:
            store_plain(s, layer, inverse_weight, layer.constant)
            conduct_plain(s, layer, s.element.size)
    if s.stack.drives > DRIVES:
        _add_sources(s)
    if s.stack.venting:
        cool_by_gas(s, weight)
    apply_faces(s)
    if s.stack.coupled:
        _finish_coupled(s)
