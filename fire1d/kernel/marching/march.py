"""The march from the current time to a target, one step after another."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import check_signals, hot, inlined
from fire1d.kernel.coupling.scales import rescale_states
from fire1d.kernel.marching.control import (
    SETTLING_STEPS,
    TINY,
    accept,
    begin_control,
    is_adaptive,
    newton_tolerance,
    refuse,
    settle,
)
from fire1d.kernel.marching.errors import interpolation_error, lasting_error, local_error, mean_error
from fire1d.kernel.marching.events import event_error, first_event, let_events_happen
from fire1d.kernel.marching.falls import first_fall, next_fall, shed_layers, weigh_layers
from fire1d.kernel.marching.pacing import allowance, end_of_step, output_lag
from fire1d.kernel.marching.step import attempt_step, commit_step, restate_inflows, turn_corner
from fire1d.kernel.observing.fields import note_extremes, note_first_rates
from fire1d.kernel.observing.watches import nears_limit, note_highest, observe_step, observe_stop
from fire1d.kernel.physics.drives import move_cursors
from fire1d.kernel.physics.faces import face_point
from fire1d.kernel.physics.geometry import original_radius
from fire1d.kernel.records.method import SETTLING, STEPPING, Tableau
from fire1d.kernel.records.model import DIRICHLET, DRIVES_PER_FACE
from fire1d.kernel.records.run import (
    BORE_CLOSED,
    BURNT_AWAY,
    CANCELLED,
    FINE,
    OVERWORKED,
    SOLVE,
    STALLED,
    STOPPED,
    TOO_COLD,
    TOO_HOT,
)
from fire1d.kernel.records.system import System
from fire1d.units import KELVIN

_WORK_BETWEEN_SIGNALS = 3e5
"""Some milliseconds."""

_OVERHEAD_POINTS = 5
_NONLINEAR_COST = 3
"""An iteration's work is its points and these more; and so many times that where there is a state."""

_STATE_COST = 15
"""And this much more for each of a user's states at each point."""

_HOTTEST = 1e6
"""°C."""

_CLOSED_BORE = 0.05
"""The last of a bore closes ever more slowly, as less and less heat gets in; at this part of its radius it is shut."""

_SAME_TIME = 1e-11
"""Times that differ by this part of themselves are one."""

_NEAR_LIMIT = 16.0
"""The error that stands for a fit that came too near a limit. It halves the step."""


@inlined
def _take_in_events(s: System) -> None:
    """What happens at the current time: a jump or a corner of a history, a layer that falls, or an event's change."""
    time, jumps = s.clock.time, move_cursors(s) or s.control.changed
    s.control.changed = False
    if s.stack.falling and shed_layers(s):
        jumps = True
    if jumps:
        s.clock.last_jump, s.clock.after_jump = time, True
        settle(s)
    for side in range(2):
        drive = s.drives[side * DRIVES_PER_FACE]
        cornered = s.histories[drive.cursor].corner_before == time if drive.tabulated else drive.origin == time
        if s.faces[side].kind == DIRICHLET and cornered and not s.control.settling:
            turn_corner(s, side)


@inlined
def _interruption(s: System) -> int:
    work = s.tally.iterations * (s.mesh.points + _OVERHEAD_POINTS) * (_NONLINEAR_COST if s.stack.nonlinear else 1)
    work += s.tally.iterations * s.mesh.state_nodes * _STATE_COST
    if work > s.tally.signalled + _WORK_BETWEEN_SIGNALS:
        s.tally.signalled = work
        check_signals()
    return CANCELLED if s.cancel[0] else OVERWORKED if work > s.job.most_work else FINE


@inlined
def _try_step(s: System, tableau: Tableau, end: float, is_last: bool) -> float:
    """Take a step, and return its error in local tolerances: 0 if it is not controlled, and infinite if it failed."""
    step = end - s.clock.time
    tolerance = newton_tolerance(s, s.accuracy.logged and output_lag(s, end) > step)
    restated = s.control.fitted or s.control.was_fitted
    s.tally.failed_law, s.control.blur = 0, 0.0
    if restated and not s.control.settling:
        restate_inflows(s)
    tolerance = min(tolerance, s.accuracy.last_tolerance) if is_last else tolerance
    if not attempt_step(s, tableau, end, tolerance, not is_adaptive(s)):
        return math.inf
    if not is_adaptive(s):
        return 0.0
    error = local_error(s, tableau, step)
    if s.stack.events and s.stack.states:
        error = max(error, event_error(s))
    # A tiny step may pass over a corner of the solution itself, as where a latent peak ends.
    if s.accuracy.dense and not restated and step > TINY * end:
        error = max(error, interpolation_error(s, step))
    allowed = s.accuracy.local_tolerance * allowance(s, end)
    if (s.accuracy.logged or restated) and output_lag(s, end) > 0 and not s.stack.states:
        s.control.blur = error if error > s.accuracy.local_tolerance else 0.0
        if not nears_limit(s, step):
            return lasting_error(s, tableau, step, output_lag(s, end)) / allowed
    s.control.blur = 0.0
    if s.clock.after_jump:
        error = max(error, mean_error(s) * allowed / s.accuracy.local_tolerance)
    return max(error / allowed, _NEAR_LIMIT if s.control.fitted and nears_limit(s, step) else 0.0)


@inlined
def _overshoots(s: System, tableau: Tableau, end: float) -> bool:
    """Whether the step passed a fall or an event. If so, `control.event` is the time to stop at instead."""
    start = s.clock.time
    fraction = first_fall(s) if s.stack.falling else math.inf
    if s.stack.events:
        fraction = min(fraction, first_event(s, tableau, end - start))
    time = start + fraction * (end - start)
    if s.control.settling or not start + _SAME_TIME * end < time < end - _SAME_TIME * end:
        return False
    s.control.event = time
    return True


@inlined
def _keep_step(s: System, tableau: Tableau, end: float) -> bool:
    """True if an event stops the run at its end."""
    note_highest(s)
    if s.stack.falling:
        weigh_layers(s, end - s.clock.time)
    if s.job.task == SOLVE:
        observe_step(s, tableau, end)
    if s.job.field_width:
        note_extremes(s)
    if s.stack.states:
        rescale_states(s, True)
    stops = s.stack.events > 0 and let_events_happen(s, end)
    if stops and s.job.task == SOLVE:
        observe_stop(s, tableau, end - s.clock.time)
    commit_step(s, tableau, end)
    if s.job.field_width and s.tally.steps == SETTLING_STEPS:
        note_first_rates(s)
    return stops


@inlined
def _verdict(s: System) -> int:
    """Whether the run can go on from the state just reached."""
    for side in range(2):
        point, temperature = face_point(s, side), s.nodes[s.faces[side].node].value
        hollow = s.stack.moving and s.stack.inner_radius > 0
        closed = hollow and point.radius < _CLOSED_BORE * original_radius(s, point.depth)
        if closed or not -KELVIN - 1 < temperature < _HOTTEST:
            s.tally.trouble_layer, s.tally.trouble_depth = point.layer, point.depth
            return TOO_HOT if temperature >= _HOTTEST else TOO_COLD if temperature <= -KELVIN - 1 else BORE_CLOSED
    return FINE


@hot
def march(s: System, target: float) -> int:
    """Step to the target. Returns the status."""
    begin_control(s)
    if s.stack.falling:
        weigh_layers(s, 0.0)
    moved_on, status = True, FINE
    while status == FINE and s.clock.time < target:
        if moved_on:
            _take_in_events(s)
            if s.layers[s.stack.layers - 1].fell < math.inf:
                return BURNT_AWAY
        status = _interruption(s)
        if status != FINE:
            return status
        end = end_of_step(s, min(target, next_fall(s)) if s.stack.eventful else target)
        step, tableau = end - s.clock.time, s.tableaus[SETTLING if s.control.settling else STEPPING]
        if not step > 0:
            return STALLED
        error = _try_step(s, tableau, end, end == target)
        moved_on = error <= 1 and not (s.stack.eventful and _overshoots(s, tableau, end))
        if moved_on:
            stops = _keep_step(s, tableau, end)
            accept(s, step, error)
            status = STOPPED if stops else _verdict(s)
        elif not error <= 1 and not refuse(s, step, error):
            return STALLED
    if s.control.was_fitted or s.control.changed:
        settle(s)  # The rates are the fit's, or from before the change; and the next march will not know that.
    return status
