"""One member's run, in a part for each purpose. Outside the kernel the parts are one flat record, `Run`."""

from __future__ import annotations

from fire1d.kernel.records.layout import shaped
from fire1d.laws.stateful import MOST_ARGUMENTS

SOLVE, START, STEP, LOOK, RESUME, PROBE, PROFILE = range(7)
"""The tasks: a whole solve; for a stepper its start, a step, a look at a state, or one without its heats; and for the
C library the temperature at a depth, or at every point."""

FINE, NEEDS_ROOM, STALLED, OVERWORKED, TOO_COLD, TOO_HOT, BORE_CLOSED, CANCELLED, BURNT_AWAY, STOPPED = range(10)
"""The statuses."""

NO_VALUE, RUNS_UPHILL, DOES_NOT_GROW, RUNS_AWAY = range(4)
"""What can be wrong with a user's law: its value, or the slope of a flux, of a storage or of a rate."""

FAILED, OUT_OF_RANGE, TOO_SUDDEN, PAST_A_LAW, AT_A_STOP = 1, 2, 4, 8, 16
"""What the kernel flags to its caller."""


class Stack:
    """What holds for the model as a whole."""

    layers: int
    laws: int
    arguments: int
    drives: int
    spare_drives: int  # After those, for events to set
    states: int
    events: int
    coupled: bool  # A layer has physics of its own, so the linear system is that of `coupling.panels`
    crowd: int  # The most states at one node
    oxygen: float  # Its volume fraction at the front
    breathing: bool  # It falls off with the depth in some layer
    exponent: int  # Of the radius in the area: 0, 1 or 2
    inner_radius: float  # m
    direction: float  # 1 if the radius grows with the depth, and else −1
    initial: int  # → laws. The initial temperature against the depth
    nonlinear: bool  # A layer has a state, or an emissivity varies: the laws' pieces do not bound Newton's error
    emissivity_varies: bool  # With the temperature or the state of a face
    moving: bool  # It is curved, and swells
    front_fixed: bool  # It is the front that stays put as it does
    venting: bool  # Gas cools it
    gauging: bool  # A law reads the flow of gas
    reacts_by_gas: bool  # That of a reaction's rate, or of an expansion, does
    falling: bool  # A layer may fall off
    eventful: bool  # It has such a layer, or an event


class Job:
    """What is asked for."""

    task: int
    duration: float  # s
    tolerance: float  # K, of the answer
    outputs: int  # The number of `times`
    watches: int
    limits: int
    trace_room: int  # The number of steps that `trace` can hold
    field_width: int  # Of a row of `fields`, or 0 if none are wanted
    lenient: bool  # The `leeways` are wanted
    surveying: bool  # The `roughness` is wanted
    most_work: float  # Newton iterations times points


class Accuracy:
    """How finely it is solved."""

    graded: bool  # The kernel grades the elements. If not, they are equal between the marks
    density: float  # Graded elements for each unit of the stretched depth, before refinement
    fixed_count: float  # Equal elements between two marks, before refinement
    refinement: float  # The factor on either
    resolution: float  # s. The soonest after a change at which a stepper is read
    local_tolerance: float  # K, of one step
    last_tolerance: float  # K, of Newton's method at the very end, from which the energy balance is drawn
    fixed_step: float  # s, or 0 for adaptive steps
    scheduled: bool  # The steps end at the times in `schedule`
    splits: float  # The least number of steps between two corners of a history
    dense: bool  # Temperatures within a step are held to the local tolerance too
    logged: bool  # A history has so many corners that a step may follow a fit to it


class Mesh:
    """How the member lies in the work arrays."""

    nodes: int  # Of temperature
    state_nodes: int
    unknowns: int  # Both together
    with_gas: int  # And with those of the flows of gas
    all_nodes: int  # At least as many as that, known before the mesh is laid
    rows: int
    notes: int  # The most that one assembly makes
    noted: int
    points: int
    links: int
    first_free_link: int  # After those of the layers
    amounts: int
    variables: int
    first_layer: int  # The first that has not fallen off
    first_node: int  # Its front
    front_radius: float  # m, before any swelling
    alone: bool  # No other member uses the work arrays
    reusable: bool  # They still hold this mesh


class Clock:
    """How far the run has got."""

    time: float  # s
    stage_time: float  # s
    output: int  # → times. The next one
    first_output: float  # s. The first one after 0
    planned: int  # → schedule. The next end of a step
    last_jump: float  # s. The start, or the last fall or jump of a history
    after_jump: bool  # No output has come since
    blurred: bool  # Since the last output, a step has followed a fit to a log or has had a `blur`
    delay: float  # s/K. The sum of 1 / (dT/dt) over the falls at a temperature so far


class Control:
    """The state of step control; see `marching.control`."""

    step: float  # s. The length to try next
    leap_after: float  # s. Until then no step is lengthened so as to follow a fit to a log
    settling: int  # The settling steps that are still to come
    refusals: int  # Steps refused since the last one that was accepted
    calm: int  # Steps accepted since the last one that was refused, up to a few
    event: float  # s. When a layer is expected to fall or an event to happen, if that is still to come
    changed: bool  # An event has just set something
    fitted: bool  # This step follows a fit to a log
    blur: float  # K. The error within this step that was let pass, since it fades before the next output
    was_fitted: bool  # The last accepted one did
    contraction: float  # The ratio of Newton's second correction to its first, when that was last seen
    contracted: float  # K. That first correction
    descent: float  # W K/m². The last correction times the imbalance that it was to remove


class Tally:
    """What came of it."""

    status: int
    steps: int
    rejected: int
    iterations: int
    signalled: float  # The work done when Python last had the chance to handle Ctrl-C
    front_heat: float  # J/m², in through the front
    rear_heat: float  # J/m², in through the rear
    generating: float  # W/m², by heat sources at the current stage
    generated: float  # J/m², by heat sources
    stored: float  # J/m²
    carried_off: float  # J/m², by falling layers and by gas
    trouble_layer: int  # Where a failed run was hardest
    trouble_depth: float  # m
    failed_law: int  # One more than the index of a user's law that gave no value, or 0
    law_fault: int  # NO_VALUE, RUNS_UPHILL, DOES_NOT_GROW or RUNS_AWAY
    law_layer: int  # Where
    law_depth: float  # m
    law_arguments: list[float] = shaped(MOST_ARGUMENTS)  # What it was given


class Run(Stack, Job, Accuracy, Mesh, Clock, Control, Tally):
    """All of the parts."""
