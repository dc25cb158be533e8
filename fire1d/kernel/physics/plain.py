"""Storage and conduction in gaps, and in layers whose properties are smooth functions of the temperature alone."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined, unrolled
from fire1d.kernel.materials.laws import emission, locate, value_and_integral
from fire1d.kernel.materials.users import NUDGE, ask, law_time
from fire1d.kernel.records.model import (
    IN_DEPTH,
    IN_FRONT_TEMPERATURE,
    IN_REAR_TEMPERATURE,
    IN_TEMPERATURE,
    IN_TIME,
    Layer,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, NEWTON, REACH, Node


@unrolled(0, 1)
def store_plain(s: System, layer: Layer, inverse_weight: float, constant: int) -> None:
    """Add each point's storage (known − V H(T)) / weight to its node, and find its potential u = ∫k dT."""
    scale = s.laws[layer.capacity].scale
    for index in range(layer.first_point, layer.last_point + 1):
        point = s.points[index]
        node = s.nodes[point.node]
        temperature, volume = node.value, scale * point.volume
        conductivity, potential, capacity, heat = 1.0, temperature, 1.0, temperature
        if not constant:
            point.conduction_piece = conduction = locate(s.pieces, point.conduction_piece, temperature)
            point.storage_piece = storage = locate(s.pieces, point.storage_piece, temperature)
            conductivity, potential = value_and_integral(s.pieces[conduction], temperature)
            capacity, heat = value_and_integral(s.pieces[storage], temperature)
        point.conductivity, point.potential = conductivity, potential
        point.capacity, point.heat = volume * capacity, volume * heat
        node.solved[NEWTON] += (s.variables[FIRST_HEAT + index].known - volume * heat) * inverse_weight
        node.band[REACH] += volume * capacity * inverse_weight


@inlined
def _exchange(nodes: list[Node], i: int, apart: int, flow: float, by_this: float, by_other: float) -> None:
    """A flow from node i to one further on, which rises with this temperature and falls with the other at these rates.

    Two nodes exchange heat in one way only, so their entries off the diagonal are set, not added to.
    """
    this, other = nodes[i], nodes[i + apart]
    this.solved[NEWTON] -= flow
    other.solved[NEWTON] += flow
    this.band[REACH] += by_this
    other.band[REACH] += by_other
    this.band[REACH + apart], other.band[REACH - apart] = -by_other, -by_this


@unrolled(2, 3, 4)
def conduct_plain(s: System, layer: Layer, size: int) -> None:
    """Under the Kirchhoff transform the stiffness is constant: each pair of points in a cell exchanges G Δu."""
    link = layer.first_link
    for cell in range(layer.elements):
        first = layer.first_point + cell * (size - 1)
        node = s.points[first].node
        for i in range(1, size):
            for j in range(i):
                a, b, conductance = s.points[first + j], s.points[first + i], s.links[link]
                flow = conductance * (a.potential - b.potential)
                _exchange(s.nodes, node + j, i - j, flow, conductance * a.conductivity, conductance * b.conductivity)
                link += 1


@compiled
def _across(s: System, layer: Layer, front: float, rear: float) -> float:
    """h ΔT, where h is a user's law."""
    inputs = s.site.inputs
    inputs[IN_FRONT_TEMPERATURE], inputs[IN_REAR_TEMPERATURE], inputs[IN_TEMPERATURE] = front, rear, (front + rear) / 2
    inputs[IN_TIME], inputs[IN_DEPTH] = law_time(s), s.points[layer.first_point].depth
    return ask(s, layer.h_law, layer) * (front - rear)


@inlined
def cross_gap(s: System, layer: Layer) -> None:
    """q = h ΔT + σ (T₁⁴ − T₂⁴) / (1/ε₁ + 1/ε₂ − 1)."""
    point = s.points[layer.first_point]
    i = point.node
    hot, cold = s.nodes[i].value, s.nodes[i + 1].value
    flux, rises, falls = layer.h * (hot - cold), layer.h, layer.h
    if layer.h_law:
        flux = _across(s, layer, hot, cold)
        rises = (_across(s, layer, hot + NUDGE, cold) - flux) / NUDGE
        falls = (flux - _across(s, layer, hot, cold + NUDGE)) / NUDGE
    radiant = 1 / (1 / layer.emissivity + 1 / layer.other_emissivity - 1)
    (sent, by_hot), (returned, by_cold), area = emission(hot), emission(cold), point.area
    flow = area * (flux + radiant * (sent - returned))
    _exchange(s.nodes, i, 1, flow, area * (rises + radiant * by_hot), area * (falls + radiant * by_cold))
