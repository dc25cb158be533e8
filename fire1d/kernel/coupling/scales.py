"""The states' errors in K. The user gives no scale, so each state is judged by its own range."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.coupling.nodal import equation_weight
from fire1d.kernel.materials.users import TO_GRADIENT
from fire1d.kernel.records.method import Tableau
from fire1d.kernel.records.model import (
    IN_CONVERSION,
    IN_GAS_FLUX,
    IN_GRADIENT,
    IN_HEATING_RATE,
    IN_STRETCH,
    IN_TEMPERATURE,
    KELVIN_PER_RANGE,
    LEAST_RANGE,
    Layer,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import OTHER, STORED

_YET_TO_COME = 2.0
"""A state's range is taken to be so many times what it has shown so far."""

_LEAST_PART = 1e-9
"""But no less than this part of its range in an earlier solution, so that no step follows what is only rounding."""

_STRAYING = 2.0
"""An iterate strays if it widens a state's range by this factor."""

_WIGGLE = 0.15
"""Beside a steep front, a cell's polynomial can dip below 0 by this part of the front's height."""

_TINY = 1e-100


@compiled
def set_typical_inputs(s: System) -> None:
    """Their sizes in a fire, in their own units. Those of the states follow their ranges."""
    typical = s.site.typical
    typical[IN_TEMPERATURE], typical[IN_GRADIENT], typical[IN_GAS_FLUX] = 100.0, 1000.0, 0.01
    typical[IN_CONVERSION] = typical[IN_HEATING_RATE] = typical[IN_STRETCH] = 1.0


@inlined
def _extremes(s: System, layer: Layer, k: int) -> tuple[float, float]:
    low, high = math.inf, -math.inf
    for index in range(layer.first_point, layer.last_point + 1):
        value = s.nodes[s.points[index].first_state + k].value
        low, high = min(low, value), max(high, value)
    return low, high


@coupled_only
@hot
def rescale_states(s: System, keep: bool) -> None:
    """By their ranges so far, with the present values; which they `keep` once a step has been accepted.

    The range that is yet to come would not do, since a small state may grow with its error.
    """
    site = s.site
    for index in range(s.stack.states):
        state = s.states[index]
        state.scale, state.strays = _LEAST_PART * state.expected, False
        site.undershoot[state.input] = 0.0
    for number in range(s.mesh.first_layer, s.stack.layers):
        layer = s.layers[number]
        for k in range(layer.states):
            state, (least, most) = s.states[s.states[layer.first_state + k].namesake], _extremes(s, layer, k)
            low, high = min(least, state.lowest), max(most, state.highest)
            state.strays = state.strays or high - low > _STRAYING * (state.highest - state.lowest)
            if keep:
                state.lowest, state.highest = low, high
            state.scale = max(state.scale, _YET_TO_COME * (high - low), LEAST_RANGE * max(abs(low), abs(high)))
            state.kelvin = KELVIN_PER_RANGE / (state.scale + _TINY)
            site.typical[state.input] = state.scale
            site.typical[state.input + TO_GRADIENT] = state.scale / layer.thickness
            site.undershoot[state.input] = max(site.undershoot[state.input], _WIGGLE * most, LEAST_RANGE * (high - low))
            for index in range(layer.first_point, layer.last_point + 1):
                s.rows[s.nodes[s.points[index].first_state + k].row].unit = state.scale / KELVIN_PER_RANGE or 1.0


@coupled_only
@compiled
def state_errors(s: System, tableau: Tableau) -> None:
    """Put the estimated error of each storage into its node's OTHER side, as for the heats."""
    scale = 1 / tableau.a[tableau.stages - 1][tableau.stages - 1]
    for index in range(s.layers[s.mesh.first_layer].first_point, s.mesh.points):
        point, layer = s.points[index], s.layers[s.points[index].layer]
        for k in range(layer.states):
            node, stored, error = s.nodes[point.first_state + k], s.variables[point.own + STORED + k], 0.0
            for j in range(tableau.stages):
                error += tableau.error[j] * stored.rates[j]
            weight = equation_weight(s.states[layer.first_state + k], point)
            node.solved[OTHER] = 0.0 if node.held else scale * weight * error
