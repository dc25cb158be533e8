"""A material at the samples of a cell: its heat Q in a unit of original volume, and its conductivity K in the original
depth. It is a sum over components a with amounts nₐ, which the reactions r change as they progress by ξᵣ:

    Q = Σ nₐ Hₐ(T) + Σ ∫ (ρ heatᵣ − Σ changeᵣₐ Hₐ) dξᵣ,   so that   dQ = Σ nₐ Cₐ dT + ρ Σ heatᵣ dξᵣ
    K = Σ weightₐ nₐ (kₐ + poreₐ σT³) / (Σ weightₐ nₐ · s),   with the stretch s = Σ volumeₐ nₐ

Each short loop over the samples q, or the nodes j, becomes a few vector instructions if it has no branch.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.amounts import LEAST_STRETCH, find_amounts, find_stretch, interpolated, local_conversion
from fire1d.kernel.materials.laws import sample_integral, sample_slope, with_integral, with_slope
from fire1d.kernel.materials.users import NUDGE, ask_with, enter_site
from fire1d.kernel.records.model import IN_DEPTH, Component, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import MEAN, NOW, TOP, Local, Part
from fire1d.units import KELVIN, STEFAN_BOLTZMANN

_AMOUNT_NUDGE = 1e-7

_TRACE = 1e-12
"""Where nothing is left, the first component still has this weight."""


@inlined
def _cooled(heat: float, capacity: float, cooling: float, slope: float, drop: float) -> tuple[float, float, float]:
    """H(T̂) − C_cool(T̂) (T̂ − T), and its derivatives by T and by T̂."""
    return heat - cooling * drop, cooling, capacity - cooling - slope * drop


@inlined
def heat_of(s: System, component: Component, temperature: float, top: float) -> tuple[float, float, float]:
    """H = ∫C dT at one point, and its derivatives by T and by T̂."""
    recovers = component.cooling_capacity < 0
    capacity, heat = with_integral(s, component.capacity, temperature if recovers else top)
    if recovers:
        return heat, capacity, 0.0
    cooling, slope = with_slope(s, component.cooling_capacity, top)
    return _cooled(heat, capacity, cooling, slope, top - temperature)


@inlined
def _find_heat(s: System, component: Component, local: Local, size: int) -> None:
    """The same at each sample."""
    samples, recovers = s.samples, component.cooling_capacity < 0
    now, top = samples.temperatures[NOW], samples.temperatures[TOP]
    sample_integral(s, component.capacity, now if recovers else top, local.capacity, local.heat, size)
    for q in range(size):
        local.heat_by_top[q] = 0.0
    if recovers or s.cell.heating:
        return
    sample_slope(s, component.cooling_capacity, top, samples.own, samples.own_slope, size)
    for q in range(size):
        cooled = _cooled(local.heat[q], local.capacity[q], samples.own[q], samples.own_slope[q], top[q] - now[q])
        local.heat[q], local.capacity[q], local.heat_by_top[q] = cooled


@inlined
def goes_by(layer: Layer) -> int:
    """The temperature on which its conductivity depends."""
    return MEAN if layer.at_mean else TOP if layer.irreversible else NOW


@inlined
def mixing_weight(s: System, layer: Layer, a: int, q: int) -> float:
    """Of a component, in the mean of the conductivities at a sample."""
    return max(s.components[layer.first_component + a].weight * s.locals[a].amounts[q], _TRACE if a == 0 else 0.0)


@compiled
def _users_conductivity(s: System, layer: Layer, first: int, part: Part, a: int, q: int, size: int) -> None:
    """A state law's k at a sample, and its slopes by the temperature, the heating rate and the amounts."""
    samples, law, weight = (
        s.samples,
        s.components[layer.first_component + a].conductivity,
        mixing_weight(s, layer, a, q),
    )
    s.locals[a].conductivity[q] = samples.own_slope[q] = rate = 0.0
    if not weight > 0:
        return
    for other in range(layer.components):
        s.locals[other].amount = s.locals[other].amounts[q]
    for j in range(size):
        rate += part.values[q][j] * s.points[first + j].heating_rate
    at, conversion = samples.temperatures[goes_by(layer)][q], local_conversion(s, layer) if layer.reactions else 0.0
    s.site.inputs[IN_DEPTH] = s.points[first].depth
    if layer.has_own_physics:
        enter_site(s, layer, first, part, q, size)
    s.locals[a].conductivity[q] = value = ask_with(s, law, layer, at, conversion, rate)
    if s.laws[law].reads_temperature:
        samples.own_slope[q] = (ask_with(s, law, layer, at + NUDGE, conversion, rate) - value) / NUDGE
    if s.laws[law].reads_heating_rate:
        samples.by_rate[q] += weight * (ask_with(s, law, layer, at, conversion, rate + NUDGE) - value) / NUDGE
    for other in range(layer.components if layer.reactions else 0):
        local = s.locals[other]
        local.amount += _AMOUNT_NUDGE
        further = ask_with(s, law, layer, at, local_conversion(s, layer), rate)
        local.amount = local.amounts[q]
        local.by_law[q] += weight * (further - value) / _AMOUNT_NUDGE


@inlined
def _add_component(s: System, layer: Layer, first: int, part: Part, a: int, size: int) -> None:
    """To the sums for Q and K, and for their derivatives."""
    samples, component, local = s.samples, s.components[layer.first_component + a], s.locals[a]
    at = samples.temperatures[goes_by(layer)]
    _find_heat(s, component, local, size)
    for q in range(size):
        samples.heat[q] += local.amounts[q] * local.heat[q]
        samples.capacity[q] += local.amounts[q] * local.capacity[q]
        samples.heat_by_top[q] += local.amounts[q] * local.heat_by_top[q] + local.by_top[q] * local.heat[q]
    if s.laws[component.conductivity].address:
        for q in range(size):
            _users_conductivity(s, layer, first, part, a, q, size)
    else:
        sample_slope(s, component.conductivity, at, local.conductivity, samples.own_slope, size)
    for q in range(size):
        kelvin, weight = max(at[q] + KELVIN, 0.0), mixing_weight(s, layer, a, q)
        radiant = component.pore_size * STEFAN_BOLTZMANN * kelvin * kelvin
        local.conductivity[q] += radiant * kelvin
        samples.weights[q] += weight
        samples.conductivity[q] += weight * local.conductivity[q]
        samples.slope[q] += weight * (samples.own_slope[q] + 3 * radiant)


@inlined
def _is_absent(local: Local, size: int) -> bool:
    total = 0.0
    for q in range(size):
        total += abs(local.amounts[q]) + abs(local.by_top[q])
    return total == 0


@inlined
def _mix(s: System, layer: Layer, first: int, part: Part, size: int) -> None:
    """Q and K, and their derivatives with the amounts held."""
    samples = s.samples
    for q in range(size):
        samples.capacity[q] = samples.conductivity[q] = samples.slope[q] = samples.weights[q] = samples.by_rate[q] = 0.0
    for a in range(layer.components):
        for q in range(size):
            s.locals[a].heat[q] = s.locals[a].conductivity[q] = s.locals[a].by_law[q] = 0.0
    for a in range(layer.components):
        if a == 0 or not _is_absent(s.locals[a], size):
            _add_component(s, layer, first, part, a, size)
    find_stretch(s, layer, part, 0.0, size)
    for q in range(size):
        samples.scale[q] = scale = 1 / (samples.weights[q] * samples.stretch[q])
        samples.conductivity[q] *= scale
        samples.slope[q] *= scale
        samples.by_rate[q] *= scale
        by_stretch = -samples.conductivity[q] * scale * samples.weights[q]
        samples.by_stretch[q] = by_stretch if samples.stretch[q] > LEAST_STRETCH else 0.0
    for q in range(size if layer.tracked else 0):
        samples.heat[q] += interpolated(part, s.cell.spent, q, size)


@inlined
def _add_slopes(slopes: list[list[float]], by_variable: list[float], of_variable: list[float], size: int) -> None:
    """The chain rule: each sample's slope by a variable, times that variable's slope by each node."""
    for q in range(size):
        for j in range(size):
            slopes[q][j] += by_variable[q] * of_variable[j]


@inlined
def conductivity_by_amount(s: System, layer: Layer, a: int, q: int) -> float:
    """∂K/∂nₐ at a sample."""
    samples, component, local = s.samples, s.components[layer.first_component + a], s.locals[a]
    contrast = local.conductivity[q] - samples.conductivity[q] * samples.stretch[q]
    slope = (component.weight * contrast + local.by_law[q]) * samples.scale[q]
    return slope + component.volume * samples.by_stretch[q] if local.amounts[q] > 0 else 0.0


@inlined
def _follow_amounts(s: System, layer: Layer, a: int, size: int) -> None:
    """Add the slopes that come through one component's amount."""
    samples, local = s.samples, s.locals[a]
    by_amount, by_top = samples.own, samples.own_slope
    for q in range(size):
        by_amount[q] = conductivity_by_amount(s, layer, a, q)
        by_top[q] = by_amount[q] * local.by_top[q]
    if layer.remembers:
        _add_slopes(samples.conductivity_slopes, by_top, s.cell.rising, size)
    if layer.kinetic:
        _add_slopes(samples.heat_slopes, local.heat, local.node_slopes, size)
        _add_slopes(samples.conductivity_slopes, by_amount, local.node_slopes, size)


@inlined
def _respond_alone(s: System, layer: Layer, component: Component, size: int) -> None:
    """For a material that is one tabulated component. One that recovers is always `rising`."""
    samples, local, rising = s.samples, s.locals[0], s.cell.rising
    _find_heat(s, component, local, size)
    at = samples.temperatures[goes_by(layer)]
    sample_slope(s, component.conductivity, at, samples.conductivity, samples.slope, size)
    for q in range(size):
        samples.heat[q] = local.heat[q]
        for j in range(size):
            samples.heat_slopes[q][j] = local.capacity[q] + local.heat_by_top[q] * rising[j]
            samples.conductivity_slopes[q][j] = samples.slope[q] * rising[j]


@inlined
def respond(s: System, layer: Layer, first: int, part: Part, size: int) -> None:
    """From T and T̂ at the samples of the cell that starts at a point, set Q, K and their slopes by each node."""
    samples, cell, component = s.samples, s.cell, s.components[layer.first_component]
    if layer.components == 1 and not (layer.reactions or layer.tracked or layer.at_mean or component.pore_size > 0):
        _respond_alone(s, layer, component, size)
        return
    find_amounts(s, layer, part, size)
    _mix(s, layer, first, part, size)
    for j in range(size):
        samples.own[j] = (goes_by(layer) == NOW) + (goes_by(layer) == TOP) * cell.rising[j]
    for q in range(size):
        for j in range(size):
            samples.heat_slopes[q][j] = samples.capacity[q] + samples.heat_by_top[q] * cell.rising[j]
            samples.conductivity_slopes[q][j] = samples.by_rate[q] * cell.rate_slope + samples.slope[q] * samples.own[j]
    for a in range(layer.components):
        _follow_amounts(s, layer, a, size)
    for q in range(size if layer.tracked else 0):
        for j in range(size):
            samples.heat_slopes[q][j] += cell.spent_slopes[j]
            samples.conductivity_slopes[q][j] += samples.by_stretch[q] * cell.stretch_slopes[j]
