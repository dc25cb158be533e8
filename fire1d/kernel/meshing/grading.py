"""How the elements of each layer are graded: small where the heat has had little time to get in."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.laws import locate, slope_at, tabulated, value_at
from fire1d.kernel.records.model import ADIABATIC, DRIVES_PER_FACE, SOLID, Drive, Layer
from fire1d.kernel.records.system import System

_LARGE_CHANGE = 30.0
"""K. A change of the fire that is as large as this can make a peak between two output times."""

_REACH = 2.0
"""Elements begin to grow over this many √(a τ)."""

_SHARP_REACH = 1.0
"""Less where a reaction zone shows on the face while it is within the first few elements."""

_CROSSING = 0.25
"""Heat shows behind a layer after a √τ of this many times its thickness over √a."""

_USERS_CONDUCTIVITY, _USERS_CAPACITY = 0.1, 1e6
"""W/mK and J/m³K. Guesses for state laws, which have no value before there is a state."""

_AFTER_FALL = 0.1
"""A fall at a temperature, or an event, can come at any time; this part of the first interval is the guess."""


@compiled
def _after(s: System, time: float, output: int) -> int:
    """The first output after a time."""
    while output < s.job.outputs - 1 and s.due[output] <= time:
        output += 1
    return output


@inlined
def _shortest_lag(s: System, drive: Drive) -> float:
    """The shortest time in which a change of this drive has to show."""
    shortest, output, scale = math.inf, 0, abs(drive.scale) * drive.kelvin
    index = locate(s.histories, drive.first, 0.0)
    while s.histories[index].high < s.job.duration:
        before, span = s.histories[index], s.histories[index + 1]
        index += 1
        if span.corner_before != span.low or span.high == span.low:
            continue
        output = _after(s, span.low, output)
        corner = abs(slope_at(span, span.low) - slope_at(before, span.low))
        for lag, least in (
            (s.due[output] - span.low, 2 * s.job.tolerance),
            (span.corner_after - span.low, _LARGE_CHANGE),
        ):
            if 0 < lag < shortest and scale * (abs(span.jump) + lag * (corner + lag * abs(span.c2))) > least:
                shortest = lag
    return shortest


@inlined
def _resolution(s: System, side: int) -> float:
    """The shortest time after a change at this face at which an answer is wanted."""
    if s.faces[side].kind == ADIABATIC:
        return math.inf
    shortest = min(s.accuracy.resolution, s.clock.first_output)
    for index in range(s.stack.events):
        if s.events[index].changes:
            shortest = min(shortest, _AFTER_FALL * s.clock.first_output)
    for index in range(side * DRIVES_PER_FACE, (side + 1) * DRIVES_PER_FACE):
        drive = s.drives[index]
        if drive.tabulated and not drive.tied:
            shortest = min(shortest, _shortest_lag(s, drive))
    return shortest


@compiled
def initial_temperature(s: System, depth: float) -> float:
    """At a depth."""
    law = s.laws[s.stack.initial]
    return law.scale * value_at(s.pieces[locate(s.pieces, law.first, depth)], depth)


@inlined
def _root_diffusivity(s: System, layer: Layer) -> float:
    """√a at the initial temperature of the front face."""
    temperature = initial_temperature(s, 0.0)
    conductivity = tabulated(s, layer.conductivity, temperature)[0]
    if s.laws[layer.conductivity].address:
        conductivity = _USERS_CONDUCTIVITY
    capacity = _USERS_CAPACITY if layer.has_specific_heat_law else tabulated(s, layer.capacity, temperature)[0]
    return math.sqrt(conductivity / (capacity + 1e-3))


@inlined
def _lag_after_fall(s: System, layer: Layer) -> float:
    lag = s.accuracy.resolution
    if layer.fall_time < s.job.duration:
        lag = min(lag, s.due[_after(s, layer.fall_time, 0)] - layer.fall_time)
    if layer.fall_temperature < math.inf or layer.fall_mass > 0:
        lag = min(lag, _AFTER_FALL * s.clock.first_output)
    return lag


@inlined
def note_first_output(s: System) -> None:
    """Of a whole solve."""
    s.clock.first_output = s.due[_after(s, 0.0, 0)]


@inlined
def grade(s: System) -> None:
    """Give each layer the depth, some √(a τ), that heat from either side has reached when an answer is first wanted."""
    for side in range(2):
        root_time = math.sqrt(_resolution(s, side))
        for step in range(s.stack.layers):
            layer = s.layers[step if side == 0 else s.stack.layers - 1 - step]
            if layer.kind == SOLID:
                root_diffusivity = _root_diffusivity(s, layer)
                length = (_SHARP_REACH if layer.sharp else _REACH) * root_diffusivity * root_time
                length = max(min(length, 1e4 * layer.thickness), 1e-7 * layer.thickness)
                if side == 0:
                    layer.front_length = length
                else:
                    layer.rear_length = length
                root_time += _CROSSING * layer.thickness / root_diffusivity
            if side == 0 and (min(layer.fall_time, layer.fall_temperature) < math.inf or layer.fall_mass > 0):
                root_time = min(root_time, math.sqrt(_lag_after_fall(s, layer)))


@compiled
def stretched(layer: Layer, x: float) -> float:
    """ξ = ln(1 + x/δ_front) − ln(1 + (L − x)/δ_rear), in which the elements are equal."""
    return math.log1p(x / layer.front_length) - math.log1p((layer.thickness - x) / layer.rear_length)


@inlined
def graded_position(layer: Layer, low: float, high: float, part: float) -> float:
    """The depth in the layer that lies a part of the way in ξ from the fraction `low` to the fraction `high`."""
    start, end = stretched(layer, low * layer.thickness), stretched(layer, high * layer.thickness)
    grown = math.expm1(start + (end - start) * part)
    return (grown + (1 + grown) * layer.thickness / layer.rear_length) / (
        1 / layer.front_length + (1 + grown) / layer.rear_length
    )
