"""The one way into the kernel, for `solve`, ensembles and host stepping alike."""

from __future__ import annotations

from typing import Any

from fire1d.kernel.binding.entry import Entry
from fire1d.kernel.binding.marks import compiled, inlined, member_of
from fire1d.kernel.hosting import load_state, report_state, store_state, take_over_drives
from fire1d.kernel.marching.march import march
from fire1d.kernel.meshing.grading import grade, note_first_output
from fire1d.kernel.meshing.mesh import count_room, lay_mesh, rewind_cursors
from fire1d.kernel.meshing.start import restate_heats, start_state
from fire1d.kernel.observing.profile import read_depth, write_profile
from fire1d.kernel.observing.roughness import finish_survey
from fire1d.kernel.observing.watches import close_books, hold_readings
from fire1d.kernel.records.run import (
    AT_A_STOP,
    BURNT_AWAY,
    FAILED,
    FINE,
    NEEDS_ROOM,
    PROBE,
    PROFILE,
    RESUME,
    SOLVE,
    STALLED,
    START,
    STEP,
    STOPPED,
)
from fire1d.kernel.records.system import System


@inlined
def _advance(s: System) -> int:
    """A whole solve, or one of a host's steps. Returns the flags. A member that has stopped lets the clock go on."""
    task, tally, end, flags = s.job.task, s.tally, s.job.duration, 0
    if task == STEP:
        end = s.times[0]
        flags = take_over_drives(s, end)
    tally.status = STOPPED if flags & AT_A_STOP else march(s, end)
    if not flags & AT_A_STOP:
        close_books(s)
    if tally.status == BURNT_AWAY and task == SOLVE:
        tally.status = FINE
        hold_readings(s)
    if tally.status == STOPPED:
        tally.status = FINE
        if task == STEP:
            s.clock.time, flags = end, flags | AT_A_STOP
    if s.job.surveying:
        finish_survey(s)
    return flags


@compiled
def run_member(s: System) -> int:
    """Do one member's task, and return its flags. The C library calls this."""
    task, tally = s.job.task, s.tally
    if task == SOLVE:
        if tally.status != NEEDS_ROOM:
            return 0
        note_first_output(s)
    if not s.mesh.reusable:
        rewind_cursors(s)
        if s.accuracy.graded:
            grade(s)
        if not count_room(s):
            tally.status = NEEDS_ROOM
            return FAILED
        lay_mesh(s)
        s.mesh.reusable = s.mesh.alone
    flags, tally.status, tally.iterations, tally.signalled, tally.failed_law = 0, FINE, 0, 0.0, 0
    if task in (SOLVE, START):
        start_state(s)
    else:
        load_state(s)
    if task == RESUME:
        restate_heats(s, False)
    front, rear = s.variables[0].start, s.variables[1].start
    if tally.failed_law:
        tally.status = STALLED
    elif task in (SOLVE, STEP):
        flags = _advance(s)
    if task == PROBE:
        read_depth(s)
    elif task == PROFILE:
        write_profile(s)
    elif task != SOLVE:
        flags |= report_state(s)
        store_state(s, front, rear)
    return flags if tally.status == FINE else FAILED


def run_members(arrays: tuple[Any, ...]) -> int:
    """Do each member's task, on the arrays of `records.system` in their order. One that does not fit the work arrays
    says how much room it needs instead.

    Returns the flags of all members together, so that a caller need look no further when it is 0.
    """
    flags = 0
    for member in range(arrays[0].shape[0]):
        flags |= run_member(member_of(arrays, member))
    return flags


_LEAN, _COUPLED = Entry(run_members, lean=True), Entry(run_members)


def kernel_for(coupled: bool) -> Entry:
    """`run_members` as it is compiled for stacks of which any is, or none is, `coupled`."""
    return _COUPLED if coupled else _LEAN
