"""The terms that are integrated over a part of a cell: each field's inflow ∫ A J φᵢ′ dx, and how the heat and its
conduction change with the states."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.coupling.nodal import add_heat_slopes
from fire1d.kernel.coupling.panels import add_to_row, clear_slopes
from fire1d.kernel.coupling.slopes import amount_by_states, enter_sample, follow_law, through_couplings
from fire1d.kernel.materials.response import conductivity_by_amount, goes_by, mixing_weight
from fire1d.kernel.materials.users import TO_GRADIENT, blame
from fire1d.kernel.physics.quadrature import sample_area
from fire1d.kernel.records.model import IN_TEMPERATURE, Layer
from fire1d.kernel.records.run import RUNS_UPHILL
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import NEWTON, SPENT, STRETCH, Part


@inlined
def _flow(s: System, layer: Layer, part: Part, k: int) -> None:
    site, state = s.site, s.states[layer.first_state + k]
    opening = part.weights[site.sample] * site.area
    clear_slopes(s)
    site.checked = state.input + TO_GRADIENT
    flux = follow_law(s, state.flux, layer, 1.0, False)
    if site.checked_slope > 0:
        blame(s, state.flux, layer, RUNS_UPHILL)
    for i in range(site.size):
        node, share = s.points[site.first + i].first_state + k, opening * part.gradients[site.sample][i]
        s.nodes[node].solved[NEWTON] += share * flux
        add_to_row(s, node, -share)


@inlined
def _conduct(s: System, layer: Layer, part: Part, q: int) -> None:
    site, samples = s.site, s.samples
    site.inputs[IN_TEMPERATURE] = samples.temperatures[goes_by(layer)][q]
    clear_slopes(s)
    for a in range(layer.components):
        law, weight = s.components[layer.first_component + a].conductivity, mixing_weight(s, layer, a, q)
        if s.laws[law].coupled and weight > 0:
            follow_law(s, law, layer, weight * samples.scale[q], True)
        if layer.reacts_by_states:
            amount_by_states(s, layer, a, conductivity_by_amount(s, layer, a, q))
    if layer.reacts_by_states:
        through_couplings(s, layer, STRETCH, samples.by_stretch[q])
    for i in range(site.size if site.low < site.high else 0):
        add_to_row(s, site.node + i, samples.own[q] * samples.gradient[q] * part.gradients[q][i])


@compiled
def _store(s: System, layer: Layer, part: Part, q: int) -> None:
    """The heat of the reactions whose rates read a state."""
    site, start = s.site, s.points[s.site.first]
    clear_slopes(s)
    through_couplings(s, layer, SPENT, 1.0)
    for a in range(layer.components):
        amount_by_states(s, layer, a, s.locals[a].heat[q])
    volume = part.weights[q] * start.width * sample_area(s, start, part, q)
    for i in range(site.size):
        for column in range(site.low, site.high):
            site.heat_slopes[i][column] += volume * part.values[q][i] * site.slopes[column]


@coupled_only
@hot
def couple_part(s: System, layer: Layer, first: int, part: Part, size: int, is_last: bool) -> None:
    """Just after `physics.stateful` has integrated this part, whose samples it leaves at hand."""
    for q in range(size):
        enter_sample(s, layer, first, part, q, size)
        for k in range(layer.states):
            if s.states[layer.first_state + k].flux:
                _flow(s, layer, part, k)
        _conduct(s, layer, part, q)
        if layer.reacts_by_states:
            _store(s, layer, part, q)
    if layer.reacts_by_states and is_last:
        for i in range(size):
            add_heat_slopes(s, first + i, i, 1.0)
