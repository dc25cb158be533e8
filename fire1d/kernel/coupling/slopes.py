"""A user's law with its derivatives by the unknowns of a cell.

The law is nudged in each input that it reads, and the chain rule leads from the input to the unknowns.
"""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import call_law, compiled, hot, inlined
from fire1d.kernel.coupling.panels import add_slope, gas_node
from fire1d.kernel.materials.amounts import LEAST_STRETCH, local_conversion
from fire1d.kernel.materials.laws import with_slope
from fire1d.kernel.materials.users import TO_GRADIENT, ask, enter_site
from fire1d.kernel.records.model import (
    IN_CONVERSION,
    IN_DEPTH,
    IN_GAS_FLUX,
    IN_GRADIENT,
    IN_HEATING_RATE,
    IN_MASSES,
    IN_STATE_GRADIENTS,
    IN_STATES,
    IN_STRETCH,
    IN_TEMPERATURE,
    IN_THICKNESS,
    IN_TIME,
    RANGE,
    SOLID,
    Layer,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import GAS_MASS, PROGRESS, STRETCH, Part

_PART = 1e-7
"""An input is nudged by this part of itself and of its typical size."""

_LEAST_NUDGE = 1e-8
"""In any unit. A smaller nudge stands only if the law's change is more than `_ROUNDING` of its value."""

_ROUNDING = 1e-12


@hot
def enter_sample(s: System, layer: Layer, first: int, part: Part, q: int, size: int) -> None:
    """Make a sample the site, after `find_amounts`; and its cell's panel the one that is added to."""
    for a in range(layer.components):
        s.locals[a].amount = s.locals[a].amounts[q]
    enter_site(s, layer, first, part, q, size)
    s.site.inputs[IN_CONVERSION] = local_conversion(s, layer) if layer.reactions else 0.0
    s.site.node = s.points[first].node


@compiled
def through_couplings(s: System, layer: Layer, inner: int, factor: float) -> None:
    """Add the slopes of an inner variable by the states."""
    site = s.site
    for j in range(site.size if layer.reacts_by_states else 0):
        point = s.points[site.first + j]
        for k in range(layer.states if site.values[j] != 0 else 0):
            slope = s.links[point.couplings + k * (PROGRESS + layer.reactions) + inner]
            add_slope(s, point.first_state + k, factor * site.values[j] * slope)


@compiled
def amount_by_states(s: System, layer: Layer, a: int, factor: float) -> None:
    """Add the slopes of a component's amount by the states, which the rates of its reactions read."""
    for number in range(layer.reactions):
        reaction = s.reactions[layer.first_reaction + number]
        if reaction.kind != RANGE:
            through_couplings(s, layer, PROGRESS + number, factor * reaction.changes[a])


@compiled
def through_amount(s: System, layer: Layer, a: int, factor: float) -> None:
    """Add all the slopes of a component's amount."""
    site, local = s.site, s.locals[a]
    if factor == 0 or local.amount <= 0 or not layer.reactions:
        return
    for j in range(site.size):
        slope = local.by_top[site.sample] * s.cell.rising[j] + (local.node_slopes[j] if layer.kinetic else 0.0)
        if site.values[j] != 0:
            add_slope(s, site.node + j, factor * site.values[j] * slope)
    if layer.reacts_by_states:
        amount_by_states(s, layer, a, factor)


@compiled
def _through_amounts(s: System, layer: Layer, reads: int, factor: float) -> None:
    """For the conversion, the stretch or a mass."""
    site = s.site
    for a in range(layer.components):
        component = s.components[layer.first_component + a]
        if reads == IN_CONVERSION:
            through_amount(s, layer, a, factor * component.converted)
        elif reads == IN_STRETCH:
            through_amount(s, layer, a, factor * component.volume)
        elif reads == component.input:
            through_amount(s, layer, a, factor * s.laws[layer.density].scale)
    if reads == IN_STRETCH and layer.expansion >= 0:
        for j in range(site.size):
            if site.values[j] != 0:
                add_slope(s, site.node + j, factor * site.values[j] * s.cell.stretch_slopes[j])
        through_couplings(s, layer, STRETCH, factor)


@compiled
def _through_gas(s: System, factor: float) -> None:
    """At a node it is what comes from behind, and half of what the node itself releases; or all of that at a face."""
    site = s.site
    for j in range(site.size):
        gas = gas_node(s, site.node + j, GAS_MASS)
        share = factor * site.values[j] / max(s.points[site.first + j].area, LEAST_STRETCH)
        own = 1.0 if site.node + j == s.mesh.first_node else 0.5
        add_slope(s, gas, share)
        add_slope(s, site.node + j, share * own * s.nodes[gas].release)


@inlined
def _node_of(s: System, layer: Layer, reads: int) -> tuple[int, int]:
    """The first node in the cell of the unknown that an input reads, and how far apart its nodes are."""
    for k in range(layer.states):
        own = s.states[layer.first_state + k].input
        if reads == own or reads == own + TO_GRADIENT:
            return s.points[s.site.first].first_state + k, layer.states
    return s.site.node, 1


@hot
def through_input(s: System, layer: Layer, reads: int, factor: float) -> None:
    """Add the slopes of an input, times a factor."""
    site = s.site
    if reads in (IN_CONVERSION, IN_STRETCH) or reads >= IN_MASSES:
        _through_amounts(s, layer, reads, factor)
        return
    if reads == IN_GAS_FLUX:
        _through_gas(s, factor if layer.kind == SOLID else 0.0)
        return
    first, stride = _node_of(s, layer, reads)
    is_gradient = reads == IN_GRADIENT or reads >= IN_STATE_GRADIENTS
    if reads == IN_HEATING_RATE:
        factor *= s.cell.rate_slope
    if site.values[site.sample] == 1 and not is_gradient:  # The site is a node.
        add_slope(s, first + site.sample * stride, factor)
        return
    for j in range(site.size):
        add_slope(s, first + j * stride, factor * (site.gradients[j] if is_gradient else site.values[j]))
    if is_gradient and (layer.reactions or layer.stretches_by_law) and site.stretch > LEAST_STRETCH:
        _through_amounts(s, layer, IN_STRETCH, -factor * site.inputs[reads] / site.stretch)


@inlined
def _difference(s: System, address: int, index: int, value: float, nudge: float) -> float:
    passed = s.site.passed
    given = passed[index]
    passed[index] = given + nudge
    call_law(address, passed)
    passed[index] = given
    return passed[0] - value


@inlined
def _slope(s: System, address: int, index: int, value: float, typical: float) -> float:
    """By one argument. At the edge of what the law allows, it is taken backwards."""
    nudge = _PART * (abs(s.site.passed[index]) + typical)
    change = _difference(s, address, index, value, nudge) if nudge > 0 else 0.0
    if nudge < _LEAST_NUDGE and abs(change) <= _ROUNDING * abs(value):
        nudge = _LEAST_NUDGE
        change = _difference(s, address, index, value, nudge)
    if not abs(change) < math.inf:
        change = -_difference(s, address, index, value, -nudge)
    return change / nudge if _ROUNDING * _PART * abs(value) < abs(change) < math.inf else 0.0


@inlined
def _is_followed(reads: int, only_coupled: bool) -> bool:
    if only_coupled:
        return IN_GRADIENT <= reads < IN_MASSES
    return reads >= 0 and reads != IN_THICKNESS and reads != IN_TIME and reads != IN_DEPTH


@hot
def follow_law(s: System, law: int, layer: Layer, factor: float, only_coupled: bool) -> float:
    """A law's value at the site. Its slopes, times a factor, are added to the site's.

    With `only_coupled` it leaves out the inputs that `physics` follows itself, for a conductivity or an emissivity.
    """
    own, site = s.laws[law], s.site
    site.checked_slope = 0.0
    if not own.address:
        value, slope = with_slope(s, law, site.inputs[IN_TEMPERATURE])
        if slope != 0 and not only_coupled:
            through_input(s, layer, IN_TEMPERATURE, factor * slope)
        return value
    value = ask(s, law, layer)
    unscaled = site.passed[0]
    for index in range(own.arguments):
        reads = s.arguments[own.first_argument + index].reads
        lifted = IN_STATES <= reads < IN_STATE_GRADIENTS and site.passed[1 + index] != site.inputs[reads]
        if _is_followed(reads, only_coupled) and (reads == site.checked or not lifted):
            typical = site.typical[reads] if reads < IN_MASSES else s.laws[layer.density].scale
            slope = own.scale * _slope(s, own.address, 1 + index, unscaled, typical)
            if reads == site.checked:
                site.checked_slope = slope
            if slope != 0:
                through_input(s, layer, reads, factor * slope)
    return value
