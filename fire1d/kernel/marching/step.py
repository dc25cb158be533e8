"""One Runge-Kutta step."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined, unrolled
from fire1d.kernel.marching.errors import embedded
from fire1d.kernel.marching.newton import solve_stage
from fire1d.kernel.physics.drives import given_slope, set_drives
from fire1d.kernel.physics.faces import face_index, inflow
from fire1d.kernel.records.method import Tableau
from fire1d.kernel.records.model import DIRICHLET, DRIVES_PER_FACE, FLUX
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import FIRST_HEAT, OTHER

_WILDEST_GUESS = 300.0
"""K. A guess that is further than this from the start of the step is no better than that start."""

_ITERATIONS = 16
"""A stage that needs more is cheaper as part of a shorter step."""

_CAREFUL_ITERATIONS = 400


@unrolled(1, 2, 3, 4, 5)
def _open_stage(s: System, tableau: Tableau, step: float, careful: bool, stage: int) -> None:
    """Each variable's explicit part; and a guess for each node: its tangent, and what the stages show of its bend."""
    for index in range(s.mesh.variables):
        variable = s.variables[index]
        explicit = tableau.a[stage][0] * variable.rates[0]
        for j in range(1, stage):
            explicit += tableau.a[stage][j] * variable.rates[j]
        variable.value = variable.known = variable.start + step * explicit
    if careful:
        return
    lapse = tangent = tableau.c[stage] * step
    for j in range(1, stage):
        tangent -= tableau.predictor[stage][j] * tableau.c[j] * step
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        node = s.nodes[i]
        start, change = node.stages[0], tangent * node.slope
        if stage == 1 and not s.accuracy.logged:
            change += lapse * lapse * node.curvature
        for j in range(1, stage):
            change += tableau.predictor[stage][j] * (node.stages[j] - start)
        node.value = start + (change if abs(change) < _WILDEST_GUESS or i >= s.mesh.nodes else 0.0)


@unrolled(3, 6)
def _close_step(s: System, tableau: Tableau, stages: int) -> None:
    """Each node's cubic; and in its OTHER side the estimated error of its heat, over the stage's weight."""
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        node = s.nodes[i]
        start, c1, c2 = node.stages[0], 0.0, 0.0
        for j in range(1, stages):
            change = node.stages[j] - start
            c1, c2 = c1 + tableau.dense[0][j] * change, c2 + tableau.dense[1][j] * change
        node.c1, node.c2, node.c3, node.solved[OTHER] = c1, c2, node.value - start - c1 - c2, 0.0
    scale = 1 / tableau.a[stages - 1][stages - 1]
    for index in range(face_index(s, 0), s.mesh.points):
        s.nodes[s.points[index].node].solved[OTHER] += scale * embedded(
            tableau, s.variables[FIRST_HEAT + index], stages
        )


@inlined
def attempt_step(s: System, tableau: Tableau, end: float, tolerance: float, careful: bool) -> bool:
    """Solve every stage of the step to `end`. A `careful` step guesses nothing, and tries for longer."""
    step = end - s.clock.time
    if careful:
        for i in range(s.mesh.first_node, s.mesh.unknowns):
            s.nodes[i].value = s.nodes[i].stages[0]
    for stage in range(1, tableau.stages):
        _open_stage(s, tableau, step, careful, stage)
        s.clock.stage_time = min(s.clock.time + tableau.c[stage] * step, end)
        set_drives(s, s.clock.stage_time)
        for side in range(2):
            if s.faces[side].kind == DIRICHLET:
                s.nodes[s.faces[side].node].value = s.drives[side * DRIVES_PER_FACE].value
        attempts = _CAREFUL_ITERATIONS if careful else _ITERATIONS
        if not solve_stage(s, stage, step * tableau.a[stage][stage], tolerance, attempts):
            return False
    _close_step(s, tableau, tableau.stages)
    return True


@inlined
def commit_step(s: System, tableau: Tableau, end: float) -> None:
    """Make the last stage the state. Its rates are the first of the next step."""
    inverse_step = 1 / (end - s.clock.time)
    for index in range(s.mesh.variables):
        variable = s.variables[index]
        variable.start, variable.rates[0] = variable.value, variable.rates[tableau.stages - 1]
    for i in range(s.mesh.first_node, s.mesh.unknowns):
        node = s.nodes[i]
        node.stages[0] = node.value
        node.slope = (node.c1 + 2 * node.c2 + 3 * node.c3) * inverse_step
        node.curvature = (node.c2 + 3 * node.c3) * inverse_step * inverse_step
    for index in range(face_index(s, 0), s.mesh.points if s.stack.nonlinear else 0):
        s.points[index].hottest = max(s.points[index].hottest, s.nodes[s.points[index].node].value)
    s.clock.time = end
    s.tally.steps += 1


@compiled
def restate_inflows(s: System) -> None:
    """A smooth fit to a log does not start where the last one ended, so the rates carried over must take up the jump.

    Otherwise the heat that a step takes in would not be the log's.
    """
    set_drives(s, s.clock.time)
    for side in range(2):
        if s.faces[side].kind >= FLUX and not s.faces[side].has_laws:
            index = face_index(s, side)
            flux = inflow(s, side, s.nodes[s.faces[side].node].stages[0])[0]
            jump = s.points[index].area * flux - s.variables[side].rates[0]
            s.variables[side].rates[0] += jump
            s.variables[FIRST_HEAT + index].rates[0] += jump


@compiled
def turn_corner(s: System, side: int) -> None:
    """At a corner of a held temperature, the rate at which the face's own points store heat changes at once."""
    face = s.faces[side]
    node = s.nodes[face.node]
    change = given_slope(s, s.drives[side * DRIVES_PER_FACE], s.clock.time) - node.slope
    node.slope += change
    index = face_index(s, side)
    while face_index(s, 0) <= index < s.mesh.points and s.points[index].node == face.node:
        s.variables[FIRST_HEAT + index].rates[0] += s.points[index].capacity * change
        s.variables[side].rates[0] += s.points[index].capacity * change
        index += 1 - 2 * side
