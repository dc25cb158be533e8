"""Ask a user's law, with what it reads at the current site."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import call_law, compiled, coupled_only, hot, inlined, unrolled
from fire1d.kernel.materials.amounts import LEAST_STRETCH
from fire1d.kernel.materials.laws import tabulated
from fire1d.kernel.physics.geometry import area_at, original_area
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
    Law,
    Layer,
)
from fire1d.kernel.records.run import NO_VALUE
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import PASSED, STRETCH, Part

NUDGE = 1e-5
"""K. The change by which the derivative of a user's law is taken, as it brings none of its own."""

TO_GRADIENT = IN_STATE_GRADIENTS - IN_STATES
"""From a state's input to that of its gradient."""

_BEFORE = 2e-12
"""A law reads a time that is early by this part of the duration. A step that ends on a jump then does not see it."""

_INSIDE = 1e-7
"""And at the end of a cell, a depth that is inside it by this part. So each cell has its own side of a jump."""


@inlined
def local_stretch(s: System, layer: Layer) -> float:
    """From each `amount` in `locals`, and what the site has swollen."""
    stretch = s.site.swollen if layer.expansion >= 0 else 0.0
    for a in range(layer.components):
        stretch += s.components[layer.first_component + a].volume * max(s.locals[a].amount, 0.0)
    return stretch


@compiled
def _local_mass(s: System, layer: Layer, reads: int) -> float:
    """In kg/m³ of the original layer. At a face, the layer may have none of that component."""
    for a in range(layer.components):
        if s.components[layer.first_component + a].input == reads:
            return max(s.locals[a].amount, 0.0) * s.laws[layer.density].scale
    return 0.0


@inlined
def law_time(s: System) -> float:
    """The time that laws read."""
    return max(s.clock.stage_time - _BEFORE * s.job.duration, 0.0)


@inlined
def present_area(s: System, first: int, part: Part, q: int, size: int) -> float:
    """At a sample of the cell that starts at a point."""
    radius = 0.0
    for j in range(size):
        radius += part.values[q][j] * s.points[first + j].radius
    return area_at(s, radius)


@inlined
def _read_nodes(s: System, first: int, stride: int, into: int, gradient_into: int, size: int) -> None:
    """Interpolate one unknown, whose nodes in the cell are so far apart."""
    site, start = s.site, s.nodes[first].value
    value = gradient = 0.0
    for j in range(size):
        own = s.nodes[first + j * stride].value
        value, gradient = value + site.values[j] * own, gradient + site.gradients[j] * (own - start)
    site.inputs[into], site.inputs[gradient_into] = value, gradient


@inlined
def _gas_flow(s: System, size: int) -> float:
    """Past the site, in kg/s for each m² of the original front face."""
    site, passed_in_stage = s.site, 0.0
    for j in range(size):
        passed = s.variables[s.points[site.first + j].own + PASSED]
        passed_in_stage += site.values[j] * (passed.value - passed.known)
    return passed_in_stage / site.weight


@unrolled(2, 4)
def _enter_site(s: System, layer: Layer, first: int, part: Part, q: int, size: int) -> None:
    site, start, inputs = s.site, s.points[first], s.site.inputs
    site.first, site.size, site.sample, site.swollen = first, size, q, 0.0
    heating_rate, depth = 0.0, start.depth
    for j in range(size):
        site.values[j] = part.values[q][j]
        heating_rate += site.values[j] * s.points[first + j].heating_rate
    if layer.expansion >= 0:
        for j in range(size):
            site.swollen += site.values[j] * s.variables[s.points[first + j].inner + STRETCH].value
    if size > 1:
        depth += start.width * min(max(part.positions[q], _INSIDE), 1 - _INSIDE)
    site.stretch = max(local_stretch(s, layer), LEAST_STRETCH)
    site.area = max(present_area(s, first, part, q, size), LEAST_STRETCH) if s.stack.exponent else 1.0
    per_length = 1 / (start.width * site.stretch)
    if layer.keeps_volume and site.area > LEAST_STRETCH:
        per_length *= site.area / original_area(s, depth)
    for j in range(size):
        site.gradients[j] = part.gradients[q][j] * per_length
    inputs[IN_TIME], inputs[IN_DEPTH], inputs[IN_HEATING_RATE] = law_time(s), depth, heating_rate
    inputs[IN_GAS_FLUX] = _gas_flow(s, size) / site.area if s.stack.gauging else 0.0
    _read_nodes(s, start.node, 1, IN_TEMPERATURE, IN_GRADIENT, size)
    for k in range(layer.states):
        reads = s.states[layer.first_state + k].input
        _read_nodes(s, start.first_state + k, layer.states, reads, reads + TO_GRADIENT, size)


@coupled_only
@hot
def enter_site(s: System, layer: Layer, first: int, part: Part, q: int, size: int) -> None:
    """Make a sample of the cell that starts at a point the site. Its amounts must be in `locals`."""
    _enter_site(s, layer, first, part, q, size)


@compiled
def blame(s: System, law: int, layer: Layer, fault: int) -> None:
    """Note the law that was asked last, with its arguments. The step then fails."""
    tally = s.tally
    if tally.failed_law == 0:
        tally.failed_law, tally.law_fault = law + 1, fault
        tally.law_layer, tally.law_depth = s.points[layer.first_point].layer, s.site.inputs[IN_DEPTH]
        for index in range(s.laws[law].arguments):
            tally.law_arguments[index] = s.site.passed[1 + index]


@inlined
def _gives_value(s: System, law: Law) -> bool:
    call_law(law.address, s.site.passed)
    value = s.site.passed[0]
    return abs(value) < math.inf and (value >= 0 or law.signed)


@compiled
def _lifts_states(s: System, law: Law) -> bool:
    """Put 0 for each state that is below it by the method's error alone. True if there was any."""
    site, lifted = s.site, False
    for index in range(law.arguments):
        reads = s.arguments[law.first_argument + index].reads
        if IN_STATES <= reads < IN_STATE_GRADIENTS and -site.undershoot[reads] <= site.passed[1 + index] < 0:
            site.passed[1 + index], lifted = 0.0, True
    return lifted


@hot
def ask(s: System, law: int, layer: Layer) -> float:
    """The value of a law at the site, be it a user's or one of the temperature."""
    own, site = s.laws[law], s.site
    if not own.address:
        return tabulated(s, law, site.inputs[IN_TEMPERATURE])[0]
    site.inputs[IN_THICKNESS] = layer.thickness
    for index in range(own.arguments):
        argument = s.arguments[own.first_argument + index]
        if argument.reads < 0:
            site.passed[1 + index] = argument.value
        elif argument.reads >= IN_MASSES:
            site.passed[1 + index] = _local_mass(s, layer, argument.reads)
        elif argument.reads == IN_STRETCH:
            site.passed[1 + index] = local_stretch(s, layer)
        else:
            site.passed[1 + index] = site.inputs[argument.reads]
    if _gives_value(s, own) or (own.coupled and _lifts_states(s, own) and _gives_value(s, own)):
        return site.passed[0] * own.scale
    blame(s, law, layer, NO_VALUE)
    return 1.0


@compiled
def ask_with(s: System, law: int, layer: Layer, temperature: float, conversion: float, heating_rate: float) -> float:
    """The same, with these three inputs as they are given."""
    inputs = s.site.inputs
    inputs[IN_TEMPERATURE], inputs[IN_CONVERSION], inputs[IN_HEATING_RATE] = temperature, conversion, heating_rate
    return ask(s, law, layer)
