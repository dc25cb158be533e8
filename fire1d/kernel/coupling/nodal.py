"""The terms that are taken at the nodes: what the states store and gain, and the heat that goes with that.

All states share this one quadrature, so what one gives to another arrives in full.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, hot, inlined
from fire1d.kernel.coupling.panels import add_slope, add_to_row, clear_slopes, note_slopes
from fire1d.kernel.coupling.slopes import enter_sample, follow_law, through_amount, through_couplings
from fire1d.kernel.materials.laws import with_slope
from fire1d.kernel.materials.users import ask, blame
from fire1d.kernel.physics.geometry import node_volume
from fire1d.kernel.physics.quadrature import cell_size, enter_nodes
from fire1d.kernel.records.model import Layer, State
from fire1d.kernel.records.run import DOES_NOT_GROW, RUNS_AWAY
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import ABSORBED, FIRST_HEAT, NEWTON, PROGRESS, SOURCES, STORED, SUPPLIED, WARMED, Point


@inlined
def equation_weight(state: State, point: Point) -> float:
    """A field's equation is per m² of the face. A local state's is not, as a sphere's centre has no volume."""
    return point.volume if state.flux else 1.0


@compiled
def storage_of(s: System, layer: Layer, point: Point, k: int, at_start: bool) -> float:
    """S of one state at the site, with its slopes. A field may come to store nothing, but not from the start."""
    state, site = s.states[layer.first_state + k], s.site
    clear_slopes(s)
    if not state.storage:
        add_slope(s, point.first_state + k, 1.0)
        return s.nodes[point.first_state + k].value
    site.checked = state.input
    storage = follow_law(s, state.storage, layer, 1.0, False)
    site.checked = -1
    if site.checked_slope < 0 or (site.checked_slope == 0 and (at_start or not state.flux)):
        blame(s, state.storage, layer, DOES_NOT_GROW)
    return storage


@inlined
def _keep_heat_slopes(s: System, factor: float) -> None:
    site = s.site
    for column in range(site.low, site.high):
        site.heat_slopes[0][column] += factor * site.slopes[column]


@inlined
def _store_states(s: System, layer: Layer, point: Point) -> float:
    """Add −∂S/∂t to each state's imbalance. Returns Σ heat · ΔS over the stage, in J/m³."""
    absorbed, inverse_weight = 0.0, 1 / s.site.weight
    for k in range(layer.states):
        state, stored = s.states[layer.first_state + k], s.variables[point.own + STORED + k]
        stored.value = storage_of(s, layer, point, k, False)
        gained, share = stored.value - stored.known, equation_weight(state, point) * inverse_weight
        s.nodes[point.first_state + k].solved[NEWTON] -= share * gained
        add_to_row(s, point.first_state + k, share)
        note_slopes(s, point.own + STORED + k, 1.0)
        if state.heat:
            heat = ask(s, state.heat, layer)
            absorbed += heat * gained
            _keep_heat_slopes(s, heat)
            if s.laws[state.heat].address or s.laws[state.heat].first:
                clear_slopes(s)
                follow_law(s, state.heat, layer, gained, False)
                _keep_heat_slopes(s, 1.0)
    return absorbed


@compiled
def _warm(s: System, layer: Layer, point: Point) -> float:
    """ρ Σ nₐ cₐ ΔT over the stage, in J/m³, for the components whose specific heat is a state law."""
    warmed, total = s.variables[point.own + WARMED], 0.0
    warmed.value = point.temperature
    rise = warmed.value - warmed.known
    density, slope = with_slope(s, layer.density, point.temperature)
    clear_slopes(s)
    add_slope(s, point.node, 1.0)
    note_slopes(s, point.own + WARMED, 1.0)
    clear_slopes(s)
    for a in range(layer.components):
        law, amount = s.components[layer.first_component + a].specific_heat, s.locals[a].amount
        if law and amount > 0:
            specific_heat = follow_law(s, law, layer, density * amount * rise, False)
            through_amount(s, layer, a, density * specific_heat * rise)
            total += amount * specific_heat
    add_slope(s, point.node, total * (density + slope * rise))
    _keep_heat_slopes(s, 1.0)
    return density * total * rise


@compiled
def _react(s: System, layer: Layer, point: Point) -> float:
    """ρ Σ heat Δξ over the stage, in J/m³, for the reactions whose heat is a law."""
    total, density = 0.0, with_slope(s, layer.density, point.temperature)[0]
    clear_slopes(s)
    for number in range(layer.reactions):
        law, progress = (
            s.reactions[layer.first_reaction + number].heat_law,
            s.variables[point.inner + PROGRESS + number],
        )
        if law:
            gone = density * (progress.value - progress.known)
            heat = follow_law(s, law, layer, gone, False)
            add_slope(s, point.node, density * heat * progress.slope)
            through_couplings(s, layer, PROGRESS + number, density * heat)
            total += heat * gone
    _keep_heat_slopes(s, 1.0)
    return total


@compiled
def add_heat_slopes(s: System, index: int, kept: int, factor: float) -> None:
    """One row of the site's `heat_slopes`, times a factor, belongs to a point's heat. It becomes the site's slopes."""
    site = s.site
    clear_slopes(s)
    for column in range(s.nodes[site.node].width):
        if site.heat_slopes[kept][column] != 0:
            site.slopes[column], site.heat_slopes[kept][column] = factor * site.heat_slopes[kept][column], 0.0
            site.low, site.high = min(site.low, column), column + 1
    add_to_row(s, s.points[index].node, 1 / site.weight)
    note_slopes(s, FIRST_HEAT + index, 1.0)


@inlined
def _store(s: System, layer: Layer, index: int) -> None:
    point, site = s.points[index], s.site
    gained, absorbed = _store_states(s, layer, point), s.variables[point.own + ABSORBED]
    if layer.has_specific_heat_law:
        gained += _warm(s, layer, point)
    if layer.reactions:
        gained += _react(s, layer, point)
    absorbed.value = absorbed.known + point.volume * gained
    point.heat += absorbed.value
    add_heat_slopes(s, index, 0, point.volume)
    note_slopes(s, point.own + ABSORBED, 1.0)
    point.capacity += site.slopes[s.nodes[point.node].row - s.nodes[site.node].row]


@inlined
def _rate_of(s: System, layer: Layer, state: State) -> float:
    """With its slopes. A step that has no error control must not leap the pole of a state that feeds its own growth."""
    site = s.site
    site.checked = state.input
    rate = follow_law(s, state.rate, layer, 1.0, False)
    site.checked = -1
    is_last_resort = s.control.settling > 0 and s.control.refusals > 0
    if is_last_resort and rate != 0 and site.weight * site.checked_slope > 1 and not (state.flux or state.storage):
        blame(s, state.rate, layer, RUNS_AWAY)
    return rate


@inlined
def _gain(s: System, layer: Layer, point: Point, volume: float) -> None:
    """Add each state's rate, and a heat source that is a law, over this cell's part of a point's volume."""
    part = volume / point.volume if point.volume > 0 else 1.0
    for k in range(layer.states):
        state = s.states[layer.first_state + k]
        if state.rate:
            share = part * equation_weight(state, point)
            clear_slopes(s)
            s.nodes[point.first_state + k].solved[NEWTON] += share * _rate_of(s, layer, state)
            add_to_row(s, point.first_state + k, -share)
    if layer.source and s.drives[layer.source].law:
        clear_slopes(s)
        power, weight = volume * follow_law(s, s.drives[layer.source].law, layer, volume, False), s.site.weight
        s.nodes[point.node].solved[NEWTON] += power
        s.tally.generating += power
        s.variables[point.own + SUPPLIED].value += weight * power
        add_to_row(s, point.node, -1.0)
        note_slopes(s, SOURCES, weight)
        note_slopes(s, point.own + SUPPLIED, weight)


@hot
def add_nodal_terms(s: System, layer: Layer) -> None:
    """Before the layer's heats are balanced."""
    size = cell_size(s, layer)
    for index in range(layer.first_point, layer.last_point + 1):
        supplied = s.variables[s.points[index].own + SUPPLIED]
        supplied.value = supplied.known
    for number in range(max(layer.elements, 1)):
        first = layer.first_point + number * (size - 1)
        part = enter_nodes(s, layer, first, size)
        for q in range(size):
            point, is_own = s.points[first + q], q < size - 1 or first + q == layer.last_point
            if not (is_own or layer.gains_by_cell):
                continue
            enter_sample(s, layer, first, part, q, size)
            if is_own:
                _store(s, layer, first + q)
            _gain(s, layer, point, node_volume(s, s.points[first], q) if layer.gains_by_cell else point.volume)
