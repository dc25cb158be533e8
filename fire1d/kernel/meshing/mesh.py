"""Lay out the nodes, points and links of one member."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.coupling.numbering import count_coupled, number_unknowns
from fire1d.kernel.coupling.start import clear_site
from fire1d.kernel.materials.amounts import derive_reactions
from fire1d.kernel.meshing.grading import graded_position, stretched
from fire1d.kernel.physics.geometry import area_at, area_terms, node_volume, original_radius
from fire1d.kernel.physics.quadrature import cell_size, place_fixed_parts
from fire1d.kernel.records.model import GAP, LUMPED, SOLID, Layer
from fire1d.kernel.records.outputs import AT_DEPTH, AT_FRONT, AT_MEAN, Watch
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, PROGRESS, STORED

_APART = 1e-6
"""A probe that is nearer than this part of the layer to the end of an element does not get an end of its own."""

_FEWEST_SHARP = 5
"""Elements in a layer with a reaction zone, so that the first solution shows where that goes."""


@compiled
def _next_end(s: System, layer: Layer, depth: float, low: float, mark: int) -> tuple[float, int, int]:
    """From the fraction `low` of a layer at `depth` to its next mark or probe: that fraction, the next mark, and how
    many elements go between. A probe on a node needs no interpolation, which a corner in k(T) would spoil."""
    accuracy, high = s.accuracy, s.marks[layer.first_mark + mark]
    if not accuracy.graded:
        return high, mark + 1, int(accuracy.fixed_count * accuracy.refinement)
    for index in range(s.job.watches):
        probe = (s.watches[index].depth - depth) / layer.thickness
        if s.watches[index].kind == AT_DEPTH and low + _APART < probe < high - _APART:
            high = probe
    length = stretched(layer, high * layer.thickness) - stretched(layer, low * layer.thickness)
    count = max(accuracy.density * length, _FEWEST_SHARP * (high - low) if layer.stateful else 0.0)
    count = math.ceil(max(math.ceil(count), 1) * accuracy.refinement)
    return high, mark + (high == s.marks[layer.first_mark + mark]), int(count)


@inlined
def _inner_variables(layer: Layer) -> int:
    if layer.has_own_physics:
        return PROGRESS + layer.reactions + STORED + layer.states
    return PROGRESS + layer.reactions if layer.tracked else 0


@inlined
def count_room(s: System) -> bool:
    """Count the points, links, amounts and variables that the mesh will have. True if there is room for them."""
    mesh, room = s.mesh, s.room
    points, links, amounts, inner, depth = 0, 0, 0, 0, 0.0
    for number in range(s.stack.layers):
        layer = s.layers[number]
        elements, low, mark, size = 0, 0.0, 1, cell_size(s, layer)
        while mark < layer.marks:
            low, mark, count = _next_end(s, layer, depth, low, mark)
            elements += count
        depth += layer.thickness if layer.kind == SOLID else 0.0
        own = elements * (size - 1) + (2 if layer.kind == GAP else 1)
        layer.elements, layer.first_point, layer.last_point, layer.first_link = (
            elements,
            points,
            points + own - 1,
            links,
        )
        links += max(elements, 1) * size * size if layer.stateful else elements * size * (size - 1) // 2
        points, amounts, inner = points + own, amounts + own * layer.components, inner + own * _inner_variables(layer)
    mesh.points, mesh.links, mesh.amounts, mesh.variables = points, links, amounts, FIRST_HEAT + points + inner
    mesh.all_nodes, mesh.state_nodes, mesh.notes, mesh.first_free_link = points, 0, 0, links
    if s.stack.coupled:
        count_coupled(s)
    fits = points <= room.points and mesh.all_nodes <= room.all_nodes and mesh.links <= room.links
    return fits and amounts <= room.amounts and mesh.variables <= room.variables and mesh.notes <= room.notes


@compiled
def _add_point(s: System, index: int, number: int, node: int, depth: float) -> None:
    point, layer = s.points[index], s.layers[number]
    point.node, point.layer, point.depth, point.width = node, number, depth, layer.thickness
    point.radius = original_radius(s, depth)
    point.area = area_at(s, point.radius)
    point.volume = point.area * layer.thickness if layer.kind == LUMPED else 0.0
    point.heat = point.capacity = point.conductivity = point.behind = point.heating_rate = 0.0
    point.oxygen = s.stack.oxygen
    point.conduction_piece, point.storage_piece = s.laws[layer.conductivity].first, s.laws[layer.capacity].first


@inlined
def _join(s: System, front: int, rear: int) -> None:
    s.nodes[front].cell_end, s.nodes[rear].cell_start = rear, front


@inlined
def _add_element(s: System, number: int, first: int, link: int, width: float) -> int:
    """Add the element that starts at a point. Returns the next link."""
    element, layer, start = s.element, s.layers[number], s.points[first]
    start.width = width
    _join(s, start.node, start.node + element.size - 1)
    node, (m0, m1, m2) = start.node, area_terms(s, start)
    scale = -s.laws[layer.conductivity].scale / width
    for i in range(element.size):
        if i > 0:
            _add_point(s, first + i, number, node + i, start.depth + width * element.nodes[i])
            s.nodes[node + i].watched = s.nodes[node + i].vents = False
        s.points[first + i].volume += node_volume(s, start, i)
        for j in range(0 if layer.stateful else i):
            stiffness = m0 * element.stiffness[0][i][j] + m1 * element.stiffness[1][i][j]
            s.links[link] = scale * (stiffness + m2 * element.stiffness[2][i][j])
            link += 1
    return link


@inlined
def _add_layer(s: System, number: int, node: int, depth: float) -> None:
    """Layers in contact share a node; a gap has one on each side."""
    layer = s.layers[number]
    point, link, low, mark = layer.first_point, layer.first_link, 0.0, 1
    _add_point(s, point, number, node, depth)
    if layer.kind == GAP:
        _join(s, node, node + 1)
        _add_point(s, point + 1, number, node + 1, depth)
    while mark < layer.marks:
        high, mark, count = _next_end(s, layer, depth, low, mark)
        for element in range(1, count + 1):
            x = layer.thickness * (low + (high - low) * element / count)
            if s.accuracy.graded and element < count:
                x = graded_position(layer, low, high, element / count)
            link = _add_element(s, number, point, link, depth + x - s.points[point].depth)
            point += s.element.size - 1
        low = high


@compiled
def place_watch(s: System, watch: Watch) -> int:
    """Find the points of a watch. At a depth, their weights are the element's Lagrange polynomials.

    Returns the point on a face, or the first that is as deep.
    """
    element, layer = s.element, s.layers[watch.layer]
    watch.first = layer.first_point if watch.kind in (AT_FRONT, AT_MEAN) else layer.last_point
    watch.count = layer.last_point + 1 - layer.first_point if watch.kind == AT_MEAN else 1
    watch.weights[0] = 1.0
    if watch.kind != AT_DEPTH:
        watch.depth = s.points[watch.first].depth
        return watch.first
    # A depth on a face belongs to the first point there.
    rounding = 1e-9 * s.points[s.mesh.points - 1].depth
    index = 0
    while index < s.mesh.points - 1 and s.points[index].depth < watch.depth - rounding:
        index += 1
    watch.first = index
    if s.points[index].depth > watch.depth + rounding:
        within = index - 1 - s.layers[s.points[index].layer].first_point
        watch.first, watch.count = index - 1 - within % (element.size - 1), element.size
        x = (watch.depth - s.points[watch.first].depth) / s.points[watch.first].width
        for i in range(element.size):
            weight = 1.0
            for j in range(element.size):
                weight *= 1.0 if i == j else (x - element.nodes[j]) / (element.nodes[i] - element.nodes[j])
            watch.weights[i] = weight
    return index


@inlined
def rewind_cursors(s: System) -> None:
    """Before any law is looked up."""
    for law in range(s.stack.laws):
        s.cursors[law] = s.laws[law].first


@inlined
def lay_mesh(s: System) -> None:
    """After `count_room`."""
    stack, total = s.stack, 0.0
    for number in range(stack.layers):
        total += s.layers[number].thickness if s.layers[number].kind == SOLID else 0.0
    outer = total if stack.direction < 0 else 0.0
    s.mesh.front_radius = stack.inner_radius + outer if stack.exponent else math.inf
    node, depth, inner, amount = 0, 0.0, FIRST_HEAT + s.mesh.points, 0
    s.nodes[0].watched, s.nodes[0].vents = True, False
    for number in range(stack.layers):
        layer = s.layers[number]
        _add_layer(s, number, node, depth)
        node = s.points[layer.last_point].node
        s.nodes[node].watched, s.nodes[node].vents = True, layer.kind != SOLID
        depth += layer.thickness if layer.kind == SOLID else 0.0
        for index in range(layer.first_point, layer.last_point + 1):
            s.points[index].inner, s.points[index].first_amount = inner, amount
            s.points[index].own = inner + PROGRESS + layer.reactions
            inner, amount = inner + _inner_variables(layer), amount + layer.components
        layer.corner = layer.first_corner
        derive_reactions(s, layer)
    s.mesh.nodes = node + 1
    s.mesh.with_gas = s.mesh.unknowns = s.mesh.nodes + s.mesh.state_nodes
    if stack.nonlinear:
        place_fixed_parts(s)
    for index in range(s.job.watches):
        s.nodes[s.points[place_watch(s, s.watches[index])].node].watched = True
    if stack.coupled:
        number_unknowns(s)
        clear_site(s)
    for index in range(s.stack.drives):
        s.drives[index].cursor = s.drives[index].first
