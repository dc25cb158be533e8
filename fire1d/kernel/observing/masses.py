"""The mass of each component in a layer with a state, and how fast it loses mass; a held body's heat flow."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.amounts import range_progress, sample_amounts
from fire1d.kernel.materials.laws import tabulated, with_slope
from fire1d.kernel.materials.reactions import set_amounts
from fire1d.kernel.materials.response import heat_of
from fire1d.kernel.physics.quadrature import cell_size, enter_cell, enter_nodes, enter_part, sample_area
from fire1d.kernel.records.model import RANGE, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS_MASS, NOW, TOP, Part, Point


@inlined
def _top_warming(point: Point) -> float:
    """dT̂/dt."""
    return max(point.warming, 0.0) if point.temperature >= point.top else 0.0


@inlined
def _weigh_sample(s: System, layer: Layer, first: int, part: Part, q: int, size: int) -> None:
    """Add m = ρ Σ massₐ nₐ, and −dm/dt: by the kinetics, by the ranges as T̂ rises, and by any law of the density."""
    temperature, top = s.samples.temperatures[NOW][q], s.samples.temperatures[TOP][q]
    values, start = part.values[q], s.points[first]
    warming = top_warming = reacting = burning = 0.0
    for j in range(size):
        point = s.points[first + j]
        warming, reacting = warming + values[j] * point.warming, reacting + values[j] * point.reacting
        top_warming, burning = top_warming + values[j] * _top_warming(point), burning + values[j] * point.burning
    for index in range(layer.first_reaction, layer.first_reaction + layer.reactions):
        reaction = s.reactions[index]
        if reaction.kind == RANGE:
            rate = range_progress(reaction, top)[1] * top_warming
            burning += reaction.heat_of_combustion * s.derived[index].gas[GAS_MASS] * rate
    volume = part.weights[q] * start.width * sample_area(s, start, part, q)
    density, slope = with_slope(s, layer.density, top if layer.irreversible else temperature)
    loss, thinning = density * reacting, -slope * (top_warming if layer.irreversible else warming)
    for a in range(layer.components):
        local = s.locals[a]
        per_amount = s.components[layer.first_component + a].mass
        loss += per_amount * (thinning * local.amounts[q] - density * local.by_top[q] * top_warming)
        for j in range(size):
            amount = s.amounts[s.points[first + j].first_amount + a]
            amount.mass += volume * values[j] * density * local.amounts[q]
    for j in range(size):
        s.points[first + j].loss += volume * values[j] * loss
        s.points[first + j].heat_release += volume * values[j] * density * burning


@compiled
def weigh(s: System, layer: Layer) -> None:
    """Set each point's `loss` and `heat_release`, and the `mass` of its amounts, from its state and its rates."""
    size = cell_size(s, layer)
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        set_amounts(s, layer, point)
        point.loss = point.heat_release = 0.0
        for a in range(layer.components):
            s.amounts[point.first_amount + a].mass = 0.0
    for number in range(max(layer.elements, 1)):
        first = layer.first_point + number * (size - 1)
        for which in range(enter_cell(s, layer, first, size)):
            part = enter_part(s, layer, which, size)
            sample_amounts(s, layer, part, size)
            for q in range(size):
                _weigh_sample(s, layer, first, part, q, size)


@compiled
def heat_flow(s: System, layer: Layer) -> float:
    """After `weigh`: dQ/dt of a lumped body, in W/m², from its state and the rates of that."""
    point = s.points[layer.first_point]
    if not layer.stateful:
        return point.volume * tabulated(s, layer.capacity, point.temperature)[0] * point.warming
    enter_nodes(s, layer, layer.first_point, 1)
    flow, by_top = tabulated(s, layer.density, point.temperature)[0] * point.absorbing, s.samples.heat_by_top[0]
    for a in range(layer.components):
        local, component = s.locals[a], s.components[layer.first_component + a]
        heat, capacity, own_by_top = heat_of(s, component, point.temperature, point.top)
        flow += local.amounts[0] * capacity * point.warming
        by_top += local.amounts[0] * own_by_top + local.by_top[0] * heat
    return point.volume * (flow + by_top * _top_warming(point))
