"""The user's events. A step that passes one is taken again, up to where its cubic says that the event happens."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.marching.cubics import crossing, cubic_slope
from fire1d.kernel.marching.falls import MASS_PER_KELVIN
from fire1d.kernel.observing.fields import weigh_stack
from fire1d.kernel.observing.watches import follow, weight_in
from fire1d.kernel.physics.drives import adopt
from fire1d.kernel.physics.faces import face_index
from fire1d.kernel.records.method import Tableau
from fire1d.kernel.records.model import (
    DRIVES,
    DRIVES_PER_FACE,
    DRIVING,
    INCIDENT,
    KELVIN_PER_RANGE,
    LOSS_PER_KELVIN,
    OF_MASS,
    OF_STATE,
    OF_TEMPERATURE,
    Event,
)
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import OTHER

_MARGIN = 0.002
"""An event happens once its level is passed, by at most this part of the local tolerance."""

_LEAST_CHANGE = 1e-3
"""A mass is held to a part of its way to the level, or of this part of the level."""

_NEAR = 10.0
"""K. A mass or its rate that is further from its level at both ends of a step is not looked at within it."""

_LEAST_DELAY = 1e-4
"""An event's time is held to no less than this part of itself for each K. In a runaway, it could not be."""


@compiled
def _follow_state(s: System, event: Event) -> None:
    """A place that has fallen off reads as the exposed face; where that lacks the state, the event cannot happen."""
    watch = s.watches[event.watch]
    total = event.c0 = event.c1 = event.c2 = event.c3 = event.error = 0.0
    for j in range(watch.count):
        point, weight = s.points[max(watch.first + j, face_index(s, 0))], weight_in(s, watch, j)
        layer = s.layers[point.layer]
        for k in range(layer.states):
            if s.states[layer.first_state + k].namesake == event.state:
                node, total = s.nodes[point.first_state + k], total + weight
                event.c0, event.c1 = event.c0 + weight * node.stages[0], event.c1 + weight * node.c1
                event.c2, event.c3 = event.c2 + weight * node.c2, event.c3 + weight * node.c3
                event.error += weight * node.solved[OTHER]
    if total == 0:
        event.c0, total = -event.sign * math.inf, 1.0
    event.c0, event.c1, event.c2, event.c3 = event.c0 / total, event.c1 / total, event.c2 / total, event.c3 / total
    event.error /= total
    event.unit = min(s.states[event.state].scale, abs(event.level) or math.inf) / KELVIN_PER_RANGE


@compiled
def event_error(s: System) -> float:
    """After `local_error`, in K: that of each state that an event waits for, which may be a small part of its range."""
    error = 0.0
    for index in range(s.stack.events):
        event = s.events[index]
        if event.time == math.inf and event.quantity == OF_STATE:
            _follow_state(s, event)
            unit = max(event.unit, abs(event.c0 - event.level) / KELVIN_PER_RANGE)
            error = max(error, abs(event.error) / unit if unit > 0 else 0.0)
    return error


@compiled
def _weighed(s: System, event: Event, tableau: Tableau, fraction: float, step: float) -> float:
    mass, loss = weigh_stack(s, tableau, fraction, step)
    return mass if event.quantity == OF_MASS else loss


@inlined
def _follow_stack(s: System, event: Event, tableau: Tableau, step: float) -> None:
    """The cubic through four values, or far from the level a line."""
    start, end = _weighed(s, event, tableau, 0.0, step), _weighed(s, event, tableau, 1.0, step)
    if event.quantity != OF_MASS:
        event.unit = LOSS_PER_KELVIN * event.level
    elif event.unit == 0:
        event.unit = MASS_PER_KELVIN * max(abs(start - event.level), _LEAST_CHANGE * event.level)
    event.c0, event.c1, event.c2, event.c3 = start, end - start, 0.0, 0.0
    if max(event.sign * (start - event.level), event.sign * (end - event.level)) > -_NEAR * event.unit:
        early, late = _weighed(s, event, tableau, 1 / 3, step) - start, _weighed(s, event, tableau, 2 / 3, step) - start
        event.c3 = 4.5 * (end - start) + 13.5 * (early - late)
        event.c1 = end - start + 9 * early - 4.5 * late
        event.c2 = end - start - event.c1 - event.c3


@inlined
def _follow(s: System, event: Event, tableau: Tableau, step: float) -> None:
    if event.quantity == OF_TEMPERATURE:
        watch = s.watches[event.watch]
        follow(s, watch)
        event.c0, event.c1, event.c2, event.c3, event.unit = watch.c0, watch.c1, watch.c2, watch.c3, 1.0
    elif event.quantity == OF_STATE:
        _follow_state(s, event)
    else:
        _follow_stack(s, event, tableau, step)
    event.c0, event.c1 = event.sign * (event.c0 - event.level), event.sign * event.c1
    event.c2, event.c3 = event.sign * event.c2, event.sign * event.c3


@inlined
def _margin(s: System, event: Event) -> float:
    return _MARGIN * s.accuracy.local_tolerance * event.unit


@compiled
def first_event(s: System, tableau: Tableau, step: float) -> float:
    """Follow each event that is yet to come. Returns the fraction of the step just after the first that is passed."""
    earliest = math.inf
    for index in range(s.stack.events):
        event = s.events[index]
        if event.time == math.inf:
            _follow(s, event, tableau, step)
            if crossing(event.c0, event.c1, event.c2, event.c3, _margin(s, event)) <= 1:
                earliest = min(earliest, crossing(event.c0, event.c1, event.c2, event.c3, _margin(s, event) / 2))
    return earliest


@compiled
def _make_changes(s: System, event: Event) -> None:
    """A drive that a host has taken over stays the host's."""
    for index in range(event.first_change, event.first_change + event.changes):
        change = s.changes[index]
        if change.drive < 0:
            s.arguments[change.argument].value = change.value
        elif not s.drives[change.drive].hosted:
            adopt(s.drives[change.drive], s.drives[change.spare])
            if change.drive < DRIVES and change.drive % DRIVES_PER_FACE == DRIVING:
                radiation = s.drives[change.drive + INCIDENT]
                if radiation.tied:
                    adopt(radiation, s.drives[change.spare])
                    radiation.tied = radiation.emissive = True


@inlined
def _has_come(s: System, event: Event) -> bool:
    """The rates of the first settling step hold the jump before it, and so say nothing of a loss of mass."""
    if event.time < math.inf or (s.control.settling > 1 and event.quantity > OF_MASS):
        return False
    return event.c0 + event.c1 + event.c2 + event.c3 > 0


@compiled
def let_events_happen(s: System, end: float) -> bool:
    """At the end of a step that is kept, after `first_event`. True if one of them stops the run.

    An error of 1 K moves the event's time by its `delay`. Where it changes anything, all that follows moves too.
    """
    stops = False
    for index in range(s.stack.events):
        event = s.events[index]
        if not _has_come(s, event):
            continue
        event.time, event.delay = s.clock.last_jump if s.control.settling else end, s.clock.delay
        slope = cubic_slope(event.c1, event.c2, event.c3, 1.0) / (end - s.clock.time)
        if slope > 0 and not s.control.settling:
            event.delay += max(event.unit / slope, _LEAST_DELAY * end)
        if event.changes or event.stops:
            s.clock.delay = event.delay
        _make_changes(s, event)
        s.control.changed, stops = s.control.changed or event.changes > 0, stops or event.stops
    return stops


@compiled
def replay_events(s: System) -> bool:
    """Make the changes of those that have happened, in their order. True if one of them has stopped the run."""
    for index in range(s.stack.arguments):
        s.arguments[index].value = s.arguments[index].given
    done, stopped = -1.0, False
    while done < math.inf:
        earliest = math.inf
        for index in range(s.stack.events):
            event = s.events[index]
            event.unit = 0.0
            if event.time == done:
                _make_changes(s, event)
                stopped = stopped or event.stops
            elif event.time > done:
                earliest = min(earliest, event.time)
        done = earliest
    return stopped
