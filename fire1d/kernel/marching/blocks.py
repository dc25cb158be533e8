"""LU with pivoting on the panels of a coupled stack; see `coupling.panels`.

Each panel's own unknowns are eliminated, and what that leaves on its rear node goes on to the next. The equations have
units of the user's, so each is weighed by its largest term before the pivots are chosen.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.coupling.panels import entry
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import REACH, Node

_THRESHOLD = 0.1
"""The diagonal stays the pivot unless it is less than this part of the best."""


@inlined
def _next_panel(s: System, i: int) -> int:
    return s.nodes[i].cell_end if i < s.mesh.nodes - 1 else s.mesh.nodes


@inlined
def _add_band(s: System, first: int) -> None:
    """The rear node's own entry goes into the next panel."""
    panel, last = s.nodes[first], min(_next_panel(s, first), s.mesh.nodes - 1)
    for i in range(first, last + 1):
        for j in range(first, last + 1):
            if i < last or j < last or last == first:
                s.links[entry(panel, s.nodes[i].row, s.nodes[j].row)] += s.nodes[i].band[REACH + j - i]


@inlined
def _weigh_rows(s: System, panel: Node) -> None:
    """An unknown with no equation, as of a layer that has fallen off, keeps its value."""
    for i in range(panel.pivots):
        largest, start = 0.0, panel.panel + i * panel.width
        for j in range(panel.width):
            largest = max(largest, abs(s.links[start + j]) * s.rows[panel.row + j].unit)
        if largest == 0:
            s.links[start + i] = largest = 1.0
        s.rows[panel.row + i].scale = 1 / largest


@inlined
def _choose_pivot(s: System, panel: Node, k: int) -> None:
    """Swap it into row k, from column k on."""
    links, width, best = s.links, panel.width, k
    most = abs(links[panel.panel + k * width + k]) * s.rows[panel.row + k].scale / _THRESHOLD
    for i in range(k + 1, panel.pivots):
        size = abs(links[panel.panel + i * width + k]) * s.rows[panel.row + i].scale
        if size > most:
            best, most = i, size
    s.rows[panel.row + k].pivot = panel.row + best
    if best != k:
        s.rows[panel.row + best].scale = s.rows[panel.row + k].scale
        one, other = panel.panel + k * width, panel.panel + best * width
        for j in range(k, width):
            links[one + j], links[other + j] = links[other + j], links[one + j]


@inlined
def _eliminate(s: System, panel: Node, k: int) -> None:
    links, width = s.links, panel.width
    pivot = panel.panel + k * width
    links[pivot + k] = inverse = 1 / links[pivot + k]
    for i in range(k + 1, width):
        row = panel.panel + i * width
        if links[row + k] != 0:
            links[row + k] = multiplier = links[row + k] * inverse
            for j in range(k + 1, width):
                links[row + j] -= multiplier * links[pivot + j]


@coupled_only
@hot
def factor_panels(s: System) -> None:
    """Turn the panels, with the nodes' bands, into their factors."""
    i = s.mesh.first_node
    while i < s.mesh.nodes:
        panel = s.nodes[i]
        _add_band(s, i)
        _weigh_rows(s, panel)
        for k in range(panel.pivots):
            _choose_pivot(s, panel, k)
            _eliminate(s, panel, k)
        i = _next_panel(s, i)
        for row in range(panel.row + panel.pivots, panel.row + panel.width):
            for column in range(panel.row + panel.pivots, panel.row + panel.width):
                s.links[entry(s.nodes[i], row, column)] += s.links[entry(panel, row, column)]


@inlined
def _carry_on(s: System, panel: Node) -> None:
    for k in range(panel.pivots):
        own = s.rows[panel.row + k]
        value = s.rows[own.pivot].side
        s.rows[own.pivot].side, own.side = own.side, value
        for i in range(k + 1, panel.width):
            s.rows[panel.row + i].side -= s.links[panel.panel + i * panel.width + k] * value


@inlined
def _substitute(s: System, panel: Node) -> None:
    for k in range(panel.pivots - 1, -1, -1):
        total, start = s.rows[panel.row + k].side, panel.panel + k * panel.width
        for j in range(panel.width - 1, k, -1):
            total -= s.links[start + j] * s.rows[panel.row + j].side
        s.rows[panel.row + k].side = total * s.links[start + k]


@compiled
def _gather(s: System, side: int) -> None:
    for row in range(s.mesh.rows):
        s.rows[row].side = 0.0
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        s.rows[s.nodes[i].row].side += s.nodes[i].solved[side]


@coupled_only
@hot
def solve_panels(s: System, side: int) -> None:
    """Turn one side of every unknown into J⁻¹ times itself, with the factors at hand."""
    _gather(s, side)
    i = s.mesh.first_node
    while i < s.mesh.nodes:
        _carry_on(s, s.nodes[i])
        i = _next_panel(s, i)
    i = s.mesh.nodes - 1
    _substitute(s, s.nodes[i])
    while i > s.mesh.first_node:
        i = s.nodes[i].cell_start
        _substitute(s, s.nodes[i])
    for i in range(s.mesh.first_node, s.mesh.with_gas):
        s.nodes[i].solved[side] = s.rows[s.nodes[i].row].side
