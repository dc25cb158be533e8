"""Storage and conduction in layers that have a state or a latent peak, by Galerkin's method:

heatᵢ = ∫ A Q φᵢ dX,   outflowᵢ = ∫ A K T′ φᵢ′ dX
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import hot, inlined, unrolled
from fire1d.kernel.coupling.fluxes import couple_part
from fire1d.kernel.materials.reactions import HEATING_RATE_LAG, react
from fire1d.kernel.materials.response import respond
from fire1d.kernel.materials.users import present_area
from fire1d.kernel.physics.quadrature import cell_size, enter_cell, enter_part, sample_area
from fire1d.kernel.records.model import Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, GAS, GAS_CAPACITY, MEAN, NEWTON, PROGRESS, REACH, Part


@hot
def update_points(s: System, layer: Layer, weight: float, again: bool, last: bool) -> None:
    """Bring each point to its node's temperature. See `react` for `again` and `last`."""
    s.cell.rate_slope = 1 / (HEATING_RATE_LAG + weight)
    keeps_top = layer.irreversible or layer.reactions > 0
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        point.temperature = temperature = s.nodes[point.node].value
        cooler = keeps_top and temperature < point.hottest
        point.top, point.rising = (point.hottest, 0.0) if cooler else (temperature, 1.0)
        point.heat = point.capacity = point.by_mean = point.release[GAS_CAPACITY] = point.drop = 0.0
        if layer.tracked:
            react(s, layer, point, weight, again, last)


@inlined
def _opening(s: System, layer: Layer, first: int, part: Part, q: int, size: int) -> float:
    """The present area. A layer that keeps its volume is thinner by as much as it is wider, which counts once more."""
    area, start = present_area(s, first, part, q, size), s.points[first]
    return area * area / sample_area(s, start, part, q) if layer.keeps_volume else area


@inlined
def _store(s: System, first: int, part: Part, size: int) -> None:
    """Add a part's heats to its cell's, and their derivatives to its capacities."""
    cell, samples, start = s.cell, s.samples, s.points[first]
    for q in range(size):
        samples.own[q] = part.weights[q] * start.width
    for q in range(size if s.stack.exponent else 0):
        samples.own[q] *= sample_area(s, start, part, q)
    for q in range(size):
        for j in range(size):
            share = samples.own[q] * part.values[q][j]
            cell.heats[j] += share * samples.heat[q]
            for i in range(size):
                cell.capacities[i][j] += part.values[q][i] * (share * samples.heat_slopes[q][j])


@inlined
def _conduct(s: System, layer: Layer, first: int, part: Part, size: int) -> None:
    """Add its outflows, and their derivatives to the conductances."""
    cell, samples, inverse_width = s.cell, s.samples, 1 / s.points[first].width
    for q in range(size):
        gradient = 0.0
        for j in range(1, size):
            gradient += part.gradients_by_node[j][q] * (cell.temperatures[j] - cell.temperatures[0])
        samples.gradient[q], samples.own[q] = gradient, part.weights[q] * inverse_width
    for q in range(size if s.stack.exponent else 0):
        samples.own[q] *= _opening(s, layer, first, part, q, size)
    for q in range(size):
        conductance, drive = samples.own[q] * samples.conductivity[q], samples.own[q] * samples.gradient[q]
        for j in range(size):
            own = conductance * part.gradients[q][j]
            cell.outflows[j] += own * samples.gradient[q]
            own += drive * part.values[q][j] * samples.conductivity_slopes[q][j]
            for i in range(size):
                cell.conductances[i][j] += part.gradients[q][i] * own
    for q in range(size if layer.at_mean else 0):
        by_mean = samples.own[q] * samples.gradient[q] * samples.slope[q]
        for j in range(size):
            s.points[first + j].by_mean -= by_mean * part.gradients[q][j]


@inlined
def _integrate_cell(s: System, layer: Layer, first: int, couples: bool, size: int) -> None:
    """The cell's heats and outflows, and their derivatives: its capacities and conductances."""
    cell = s.cell
    for i in range(size):
        cell.heats[i] = cell.outflows[i] = 0.0
        for j in range(size):
            cell.conductances[i][j] = cell.capacities[i][j] = 0.0
    for number in range(enter_cell(s, layer, first, size)):
        part = enter_part(s, layer, number, size)
        respond(s, layer, first, part, size)
        _store(s, first, part, size)
        _conduct(s, layer, first, part, size)
        if couples:
            couple_part(s, layer, first, part, size, number == cell.count)
        for i in range(size):
            if number == 0 or 2 * i >= size:
                s.points[first + i].conductivity = s.samples.conductivity[0 if 2 * i < size else size - 1]


@unrolled(2, 4)
def _add_cells(s: System, layer: Layer, low: int, high: int, inverse_weight: float, size: int) -> None:
    cell, couples = s.cell, layer.couples_cells and inverse_weight > 0
    for number in range(low, high):
        first, link = layer.first_point + number * (size - 1), layer.first_link + number * size * size
        _integrate_cell(s, layer, first, couples, size)
        for i in range(size):
            point = s.points[first + i]
            node = s.nodes[point.node]
            point.heat += cell.heats[i]
            node.solved[NEWTON] -= cell.outflows[i]
            for j in range(size):
                s.links[link + i * size + j] = cell.capacities[i][j]
                point.capacity += cell.capacities[i][j]
                # Two nodes share one cell at most, so only the diagonal is added to.
                before = node.band[REACH] if i == j else 0.0
                node.band[REACH + j - i] = before + cell.conductances[i][j] + cell.capacities[i][j] * inverse_weight


@hot
def add_cells(s: System, layer: Layer, low: int, high: int, inverse_weight: float) -> None:
    """Add the heat of some of the layer's cells to their points, and their flows and Jacobians to their nodes."""
    mean = (s.points[layer.first_point].temperature + s.points[layer.last_point].temperature) / 2
    for q in range(s.element.size):
        s.samples.temperatures[MEAN][q] = mean
    _add_cells(s, layer, low, high, inverse_weight, cell_size(s, layer))


@inlined
def assemble_stateful(s: System, layer: Layer, inverse_weight: float) -> None:
    """After `update_points`: add (known − heat) / weight − outflow to each node's imbalance."""
    add_cells(s, layer, 0, max(layer.elements, 1), inverse_weight)
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        s.nodes[point.node].solved[NEWTON] += (s.variables[FIRST_HEAT + index].known - point.heat) * inverse_weight


@unrolled(2, 4)
def _correct_heats(s: System, layer: Layer, size: int) -> None:
    for number in range(max(layer.elements, 1)):
        first, link = layer.first_point + number * (size - 1), layer.first_link + number * size * size
        node = s.points[first].node
        for i in range(size):
            change = 0.0
            for j in range(size):
                change += s.links[link + i * size + j] * s.nodes[node + j].solved[NEWTON]
            s.points[first + i].heat += change


@hot
def correct_stateful(s: System, layer: Layer) -> None:
    """Carry each point's heat and inner variables on by Newton's last correction, along their slopes."""
    _correct_heats(s, layer, cell_size(s, layer))
    for index in range(layer.first_point, layer.last_point + 1 if layer.tracked else 0):
        point = s.points[index]
        for inner in range(point.inner + GAS, point.inner + PROGRESS + layer.reactions):
            variable = s.variables[inner]
            variable.value += variable.slope * s.nodes[point.node].solved[NEWTON]
            if inner >= point.inner + PROGRESS:
                variable.value = min(max(variable.value, variable.start), 1.0)
