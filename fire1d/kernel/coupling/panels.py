"""The Jacobian of a coupled stack, as one dense matrix for each cell: its panel.

Each node has a row for its temperature, for each flow of gas, and for each state of the points there. So a cell's
unknowns are neighbours, and it shares only those of its rear node with the next. The last node has a panel to itself.
What `physics` has put into the nodes' bands is added when the system is solved; see `marching.blocks`.

A variable must follow Newton's last correction just as the linear system does, or nothing would be conserved. So each
term that goes into a panel leaves a note for the variables that it changes.
"""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, coupled_only, hot, inlined
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import NEWTON, Node


@inlined
def entry(panel: Node, row: int, column: int) -> int:
    """Where in `links` a node's panel has the entry of two rows."""
    return panel.panel + (row - panel.row) * panel.width + column - panel.row


@inlined
def gas_node(s: System, node: int, kind: int) -> int:
    """The unknown for the flow of gas from behind a node."""
    return s.mesh.unknowns + (kind if s.stack.venting else 0) * s.mesh.nodes + node


@compiled
def clear_panels(s: System) -> None:
    """Before an assembly."""
    last, s.mesh.noted = s.nodes[s.mesh.nodes - 1], 0
    for index in range(s.nodes[s.mesh.first_node].panel, last.panel + last.width * last.width):
        s.links[index] = 0.0
    for i in range(s.mesh.nodes, s.mesh.unknowns):
        s.nodes[i].solved[NEWTON], s.nodes[i].held = 0.0, False


@inlined
def clear_slopes(s: System) -> None:
    """Of the site."""
    site = s.site
    for column in range(site.low, site.high):
        site.slopes[column] = 0.0
    site.low, site.high = s.nodes[site.node].width, 0


@inlined
def add_slope(s: System, node: int, slope: float) -> None:
    """To the site's slope by one unknown."""
    site = s.site
    column = s.nodes[node].row - s.nodes[site.node].row
    site.slopes[column] += slope
    site.low, site.high = min(site.low, column), max(site.high, column + 1)


@hot
def add_to_row(s: System, node: int, factor: float) -> None:
    """An unknown's imbalance falls by this many times the site's slopes."""
    site, panel = s.site, s.nodes[s.site.node]
    start = entry(panel, s.nodes[node].row, panel.row)
    for column in range(site.low, site.high):
        s.links[start + column] += factor * site.slopes[column]


@inlined
def note(s: System, variable: int, node: int, slope: float) -> None:
    """A variable is to follow an unknown's correction."""
    own = s.notes[s.mesh.noted]
    own.variable, own.node, own.slope = variable, node, slope
    s.mesh.noted += slope != 0


@hot
def note_slopes(s: System, variable: int, factor: float) -> None:
    """A variable grows by this many times the site's slopes."""
    site, first = s.site, s.nodes[s.site.node].row
    for column in range(site.low, site.high):
        note(s, variable, s.rows[first + column].node, factor * site.slopes[column])


@compiled
def empty_row(s: System, node: int, unknown: int, variable: int, factor: float) -> None:
    """Take an unknown at a node out of the panels on both sides. Its terms go to a variable, unless that is −1."""
    for side in range(2 if node > s.mesh.first_node else 1):
        panel = s.nodes[s.nodes[node].cell_start if side else node]
        start = entry(panel, s.nodes[unknown].row, panel.row)
        for column in range(panel.width):
            if variable >= 0:
                note(s, variable, s.rows[panel.row + column].node, factor * s.links[start + column])
            s.links[start + column] = 0.0


@coupled_only
@compiled
def follow_notes(s: System, stage: int, weight: float) -> None:
    """Carry the variables on by Newton's last correction."""
    for index in range(s.mesh.noted):
        own = s.notes[index]
        variable, change = s.variables[own.variable], own.slope * s.nodes[own.node].solved[NEWTON]
        variable.value += change
        variable.rates[stage] += change / weight
