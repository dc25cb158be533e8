"""Where to sample a cell. It is cut where its temperature crosses a corner of a law, and each part has Gauss points.

The heat of a latent peak then arrives smoothly as the peak moves through the cell, and not node by node.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, hot, inlined, unrolled
from fire1d.kernel.materials.amounts import gather_state, interpolated, sample_amounts
from fire1d.kernel.physics.cuts import find_cuts
from fire1d.kernel.physics.geometry import original_area
from fire1d.kernel.records.model import LUMPED, Layer
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import CUT, LUMP, NODAL, NOW, TOP, WHOLE, Part, Point


@unrolled(4)
def _place_samples(s: System, part: Part, low: float, width: float, size: int) -> None:
    """Evaluate each φᵢ and its derivative by Horner's rule."""
    element, powers = s.element, s.element.powers
    for q in range(size):
        part.positions[q], part.weights[q] = low + width * element.gauss_points[q], width * element.gauss_weights[q]
    for q in range(size):
        for i in range(size):
            value, gradient = powers[size - 1][i], 0.0
            for power in range(size - 2, -1, -1):
                value, gradient = value * part.positions[q] + powers[power][i], gradient * part.positions[q] + value
            part.values[q][i] = part.values_by_node[i][q] = value
            part.gradients[q][i] = part.gradients_by_node[i][q] = gradient


@hot
def _place(s: System, part: Part, low: float, high: float) -> None:
    _place_samples(s, part, low, high - low, s.element.size)


@compiled
def _place_at_nodes(s: System, part: Part) -> None:
    """There each φᵢ is exactly 1 or 0."""
    element = s.element
    for q in range(element.size):
        part.positions[q] = element.nodes[q]
        for i in range(element.size):
            gradient = 0.0
            for power in range(element.size - 1, 0, -1):
                gradient = gradient * element.nodes[q] + power * element.powers[power][i]
            part.values[q][i] = part.values_by_node[i][q] = 1.0 if i == q else 0.0
            part.gradients[q][i] = gradient


@compiled
def place_fixed_parts(s: System) -> None:
    """Those of a cell that is not cut, of its nodes, and of a lumped body."""
    _place_at_nodes(s, s.parts[NODAL])
    _place(s, s.parts[WHOLE], 0.0, 1.0)
    lump = s.parts[LUMP]
    lump.positions[0] = lump.gradients[0][0] = lump.gradients_by_node[0][0] = 0.0
    lump.weights[0] = lump.values[0][0] = lump.values_by_node[0][0] = 1.0


@inlined
def _gather_cell(s: System, layer: Layer, first: int, size: int) -> None:
    cell, rising = s.cell, 0.0
    for i in range(size):
        point = s.points[first + i]
        cell.temperatures[i], cell.tops[i], cell.rising[i] = point.temperature, point.top, point.rising
        rising += point.rising
    cell.heating = rising == size
    gather_state(s, layer, first, size)


@compiled
def enter_nodes(s: System, layer: Layer, first: int, size: int) -> Part:
    """Make the nodes of the cell that starts at a point the current part, with their amounts."""
    _gather_cell(s, layer, first, size)
    for q in range(size):
        s.samples.temperatures[NOW][q], s.samples.temperatures[TOP][q] = s.cell.temperatures[q], s.cell.tops[q]
    part = s.parts[LUMP if layer.kind == LUMPED else NODAL]
    sample_amounts(s, layer, part, size)
    return part


@inlined
def enter_cell(s: System, layer: Layer, first: int, size: int) -> int:
    """Make the cell that starts at a point the current one. Returns the number of its parts."""
    cell = s.cell
    _gather_cell(s, layer, first, size)
    cell.count = 0 if layer.kind == LUMPED else find_cuts(s, layer, size)
    cell.cuts[cell.count] = 1.0
    return cell.count + 1


@inlined
def enter_part(s: System, layer: Layer, number: int, size: int) -> Part:
    """Make one part of that cell the current one, with T and T̂ at its samples."""
    cell, samples = s.cell, s.samples
    part = s.parts[LUMP if layer.kind == LUMPED else CUT if cell.count else WHOLE]
    if cell.count:
        _place(s, part, cell.cuts[number - 1] if number else 0.0, cell.cuts[number])
    for q in range(size):
        samples.temperatures[NOW][q] = interpolated(part, cell.temperatures, q, size)
        samples.temperatures[TOP][q] = interpolated(part, cell.tops, q, size)
    return part


@inlined
def sample_area(s: System, start: Point, part: Part, q: int) -> float:
    """The original area at a sample of the cell that starts at a point."""
    return original_area(s, start.depth + part.positions[q] * start.width)


@inlined
def cell_size(s: System, layer: Layer) -> int:
    """The number of points in each of the layer's cells. A lumped body is a cell of one."""
    return 1 if layer.kind == LUMPED else s.element.size
