"""The whole field at an output time."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.marching.cubics import cubic, summit, temperature_at
from fire1d.kernel.materials.reactions import conversion_of
from fire1d.kernel.observing.masses import heat_flow, weigh
from fire1d.kernel.physics.drives import given_value
from fire1d.kernel.physics.faces import face_index
from fire1d.kernel.physics.transport import NO_GAS, measure, place_points
from fire1d.kernel.records.method import Tableau
from fire1d.kernel.records.model import DIRICHLET, LUMPED, RANGE, SOLID, Layer
from fire1d.kernel.records.outputs import (
    BEHIND,
    CONVERSION,
    FIELDS_HEAD,
    HEAT_RELEASE,
    HIGHEST,
    LOSS,
    PER_POINT,
    POWER,
    TEMPERATURE,
    WARMING,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, GAS_HEAT, GAS_MASS, PROGRESS, SUPPLIED, Variable


@inlined
def node_of(s: System, point: int) -> int:
    """The point's node. A place that has fallen off reads as the exposed face."""
    return max(s.points[point].node, s.mesh.first_node)


@compiled
def _within_step(tableau: Tableau, variable: Variable, fraction: float, step: float) -> tuple[float, float]:
    """A variable's value and rate at a fraction of the step."""
    value, rate = variable.start, variable.rates[0]
    for j in range(1, tableau.stages if step > 0 else 0):
        weight = cubic(0.0, tableau.dense[0][j], tableau.dense[1][j], tableau.dense[2][j], fraction)
        rate += weight * (variable.rates[j] - variable.rates[0])
        for k in range(j + 1):
            value += weight * step * tableau.a[j][k] * variable.rates[k]
    return value, rate


@compiled
def _power(s: System, tableau: Tableau, index: int, fraction: float, step: float) -> float:
    """The heat that a point takes up or gives to passing gas, less what its own source gives it, in W/m²."""
    power, source = (
        _within_step(tableau, s.variables[FIRST_HEAT + index], fraction, step)[1],
        s.layers[s.points[index].layer].source,
    )
    if source:
        power -= s.points[index].volume * given_value(s, s.drives[source], s.clock.time + fraction * step)
    if s.layers[s.points[index].layer].tracked:
        power += _within_step(tableau, s.variables[s.points[index].inner + GAS_HEAT], fraction, step)[1]
    if s.layers[s.points[index].layer].has_nodal_terms:
        power -= _within_step(tableau, s.variables[s.points[index].own + SUPPLIED], fraction, step)[1]
    return power


@compiled
def _weigh_within(s: System, tableau: Tableau, layer: Layer, fraction: float, step: float) -> None:
    """Weigh a layer with a state, with the rates of its kinetics at a fraction of the step."""
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        point.reacting = point.absorbing = point.burning = 0.0
        for number in range(layer.reactions):
            reaction = s.reactions[layer.first_reaction + number]
            if reaction.kind != RANGE:
                rate = _within_step(tableau, s.variables[point.inner + PROGRESS + number], fraction, step)[1]
                loss = s.derived[layer.first_reaction + number].gas[GAS_MASS] * max(rate, 0.0)
                point.reacting, point.burning = (
                    point.reacting + loss,
                    point.burning + reaction.heat_of_combustion * loss,
                )
                point.absorbing += reaction.heat * max(rate, 0.0)
    weigh(s, layer)


@inlined
def _record_states(s: System, tableau: Tableau, fraction: float, step: float, row: int) -> None:
    """The conversion, the place and the masses of each point of the layers with a state."""
    for number in range(s.stack.layers):
        layer = s.layers[number]
        if layer.stateful:
            _weigh_within(s, tableau, layer, fraction, step)
            if layer.kind == SOLID:
                measure(s, layer, 0.0, NO_GAS)
    if s.stack.moving:
        place_points(s)
    for index in range(s.mesh.points):
        point, at = s.points[index], row + FIELDS_HEAD + PER_POINT * index
        layer = s.layers[point.layer]
        if layer.stateful:
            s.fields[at + CONVERSION], s.fields[at + BEHIND] = conversion_of(s, layer, point)[0], point.behind
            s.fields[at + LOSS], s.fields[at + HEAT_RELEASE] = point.loss, point.heat_release
            for a in range(point.first_amount, point.first_amount + layer.components):
                s.fields[row + FIELDS_HEAD + PER_POINT * s.mesh.points + a] = s.amounts[a].mass
    at = row + FIELDS_HEAD + PER_POINT * s.mesh.points + s.mesh.amounts
    for i in range(s.mesh.state_nodes):
        s.fields[at + i] = temperature_at(s.nodes[s.mesh.nodes + i], fraction)


@inlined
def _record_held_bodies(s: System, tableau: Tableau, fraction: float, step: float, row: int) -> None:
    """No error of a held body's heat shortens a step, so the rates within one cannot be trusted. Its state can."""
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        for side in range(2 if layer.kind == LUMPED and not layer.has_nodal_terms else 0):
            if s.faces[side].kind == DIRICHLET and s.faces[side].node == s.points[layer.first_point].node:
                stepped = _within_step(tableau, s.variables[FIRST_HEAT + layer.first_point], fraction, step)[1]
                missed = heat_flow(s, layer) - stepped
                s.fields[row + FIELDS_HEAD + PER_POINT * layer.first_point + POWER] += missed
                s.fields[row + 1] += missed if side == 0 else 0.0


@compiled
def _enter_moment(s: System, tableau: Tableau, fraction: float, step: float) -> None:
    """Put the points, and their inner variables, at a fraction of the step."""
    for index in range(s.mesh.points):
        point, node = s.points[index], s.nodes[node_of(s, index)]
        point.temperature = temperature_at(node, fraction)
        peak = temperature_at(node, min(summit(node.c1, node.c2, node.c3), fraction))
        point.top = max(point.hottest, point.temperature, peak)
        point.warming = (node.c1 + fraction * (2 * node.c2 + 3 * fraction * node.c3)) / step if step > 0 else 0.0
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        variable = s.variables[index]
        end = variable.value if step > 0 else variable.start
        variable.known, variable.value = variable.value, _within_step(tableau, variable, fraction, step)[0]
        # A cubic overshoots where a reaction ends, and a progress never falls.
        variable.value = min(max(variable.value, min(variable.start, end)), max(variable.start, end))


@inlined
def _leave_moment(s: System) -> None:
    for index in range(FIRST_HEAT + s.mesh.points, s.mesh.variables):
        s.variables[index].value = s.variables[index].known


@compiled
def record_fields(s: System, tableau: Tableau, fraction: float, step: float) -> None:
    """One row, at a fraction of the step."""
    row = s.field_rows[s.clock.output] * s.job.field_width
    s.fields[row], s.fields[row + 1] = s.mesh.first_layer, _within_step(tableau, s.variables[0], fraction, step)[1]
    _enter_moment(s, tableau, fraction, step)
    for index in range(s.mesh.points):
        point, at = s.points[index], row + FIELDS_HEAD + PER_POINT * index
        s.fields[at + TEMPERATURE], s.fields[at + HIGHEST] = point.temperature, point.top
        s.fields[at + POWER], s.fields[at + WARMING] = _power(s, tableau, index, fraction, step), point.warming
        s.fields[at + CONVERSION] = s.fields[at + BEHIND] = s.fields[at + LOSS] = s.fields[at + HEAT_RELEASE] = 0.0
        if point.layer < s.mesh.first_layer:
            point.temperature = point.top = point.hottest
    _record_states(s, tableau, fraction, step, row)
    if step > 0:
        _record_held_bodies(s, tableau, fraction, step, row)
    _leave_moment(s)


@compiled
def weigh_stack(s: System, tableau: Tableau, fraction: float, step: float) -> tuple[float, float]:
    """The mass of the layers with a state that are in place, and its rate of loss, at a fraction of the step."""
    mass = loss = 0.0
    _enter_moment(s, tableau, fraction, step)
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        if not layer.stateful:
            continue
        _weigh_within(s, tableau, layer, fraction, step)
        for index in range(layer.first_point, layer.last_point + 1):
            loss += s.points[index].loss
            for a in range(layer.components):
                mass += s.amounts[s.points[index].first_amount + a].mass * s.components[layer.first_component + a].mass
    _leave_moment(s)
    return mass, loss


@inlined
def note_extremes(s: System) -> None:
    """Keep each point's `hottest` up to date where its material does not go by it, for the fields."""
    for index in range(face_index(s, 0), s.mesh.points):
        point = s.points[index]
        node, layer = s.nodes[point.node], s.layers[point.layer]
        if not (layer.irreversible or layer.reactions):
            point.hottest = max(point.hottest, temperature_at(node, summit(node.c1, node.c2, node.c3)))


@inlined
def note_first_rates(s: System) -> None:
    """The rates at time 0 are known only once the start has settled."""
    if s.job.outputs and s.times[0] == 0 and s.field_rows[0] == 0:
        s.fields[1] = s.variables[0].rates[0]
        for index in range(s.mesh.points):
            s.points[index].warming = 0.0
            s.fields[FIELDS_HEAD + PER_POINT * index + POWER] = _power(s, s.tableaus[0], index, 0.0, 0.0)
        for number in range(s.stack.layers):
            layer = s.layers[number]
            if layer.kinetic:
                _weigh_within(s, s.tableaus[0], layer, 0.0, 0.0)
                for index in range(layer.first_point, layer.last_point + 1):
                    s.fields[FIELDS_HEAD + PER_POINT * index + LOSS] = s.points[index].loss
                    s.fields[FIELDS_HEAD + PER_POINT * index + HEAT_RELEASE] = s.points[index].heat_release
