"""Error control in space and time: every answer is compared with a second solution of the same member.

The answer is the finer of the two, with a mesh and steps that should each cut the error fourfold or more. If they
at least halve the error, the difference between them bounds the error of the answer.
"""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.kernel.records import run as k
from fire1d.laws.piecewise import Array, frozen_array
from fire1d.solver.packing.rows import raw, take
from fire1d.solver.problem import Outcome, Problem
from fire1d.solver.request import AT_THE_END

_LEAST_LOCAL_TOLERANCE = 1e-11
"""K. Below this, rounding is all that step control would see."""

_MOST_ROUNDS = 24

_GAIN = 5.0
"""By about this much a level cuts the error."""

_WIDE = 4.0
"""A miss by more than this many tolerances will not be mended by one more level."""

_BLIND_ROUNDS = 2
"""After so many, any miss is traced to its cause."""

_AIM = 0.5
"""When a round fails, the next one's coarser solution aims at this part of the allowed difference, in space and in
time alike."""

_MOST_LEVELS = 3
"""In one round, as a solution that is far off says little of how fast its error will fall."""

_ONE_STEP = 1.5
"""Two solutions can agree by chance more closely than either is right, so this many local tolerances are added."""

_LEAST_CLAIM = 0.25
"""The error of a narrow zone falls erratically, so no more is claimed of it than this part of the tolerance."""

_LEAST_LOGGED_CLAIM = 0.75
"""Or than this under a log, whose rows set many steps of both solutions alike."""

_LEAST_LEVELS = 0.5
"""Between two solutions that are compared. Any closer, and they would share much of their error."""

_SAME_STALL = 0.01
"""Two solutions that stall within this part of the time have met the same trouble."""


class Refined(NamedTuple):
    """The answers, with a row for each member."""

    answer: Outcome
    check: Outcome
    """The second solution. It is complete only for a single member."""
    estimate: Array
    """K; infinite for a member that failed."""
    space: Array
    time: Array
    runs: int


def _jumps(problem: Problem, outcome: Outcome) -> Array:
    """The times of each member's falls, and of its events that change anything."""
    if not problem.events:
        return outcome.layers["fell"]  # type: ignore[no-any-return]
    return np.hstack([outcome.layers["fell"], np.where(outcome.events["changes"] > 0, outcome.events["time"], np.inf)])


def differences(problem: Problem, one: Outcome, other: Outcome) -> Array:
    """(members, watches): the largest difference in K, at the output times and in the peak."""
    shape, peaks = (len(one.run), -1, one.watches.shape[1]), (one.watches["peak"], other.watches["peak"])
    apart = np.abs(one.readings - other.readings).reshape(shape)
    peak_apart = np.abs(peaks[0] - peaks[1])
    if np.count_nonzero(one.watches["ripple"]) or np.count_nonzero(other.watches["ripple"]):
        peak_apart -= np.maximum(one.watches["ceiling"] - peaks[0], other.watches["ceiling"] - peaks[1]).clip(0)
    if problem.lenient:
        leeways = np.maximum(one.leeways, other.leeways).reshape(shape)
        apart /= leeways
    if problem.falling or problem.events:
        # A peak at the very end is a reading, which may come a moment after a fall.
        peak_apart /= np.where(
            other.watches["peak_time"] >= other.run["time"][:, None] * AT_THE_END, leeways[:, -1], 1.0
        )
        # Between the two times of a fall, one solution has a new face and the other has not. The times are compared.
        fell = _jumps(problem, one)[:, None], _jumps(problem, other)[:, None]
        between = (np.minimum(*fell) <= problem.times[:, None]) & (problem.times[:, None] <= np.maximum(*fell))
        apart[(between & (fell[0] != fell[1]) & np.isfinite(fell[0] + fell[1])).any(axis=2)] = 0.0
    return np.maximum(np.maximum.reduce(apart, axis=1), peak_apart)  # type: ignore[no-any-return]


def difference(problem: Problem, one: Outcome, other: Outcome) -> Array:
    """For each member, the largest difference in K wherever the tolerance holds, and in the times of events."""
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        largest = differences(problem, one, other)
        largest[one.watches["incidental"]] = 0.0
        largest = np.maximum.reduce(largest, axis=1)
        late = []
        if one.run["limits"][0]:
            slope = np.minimum(np.abs(one.limits["slope"]), np.abs(other.limits["slope"]))
            late.append(np.abs(one.limits["time"] - other.limits["time"]) * slope)
        if problem.falling:
            delay = np.maximum(one.layers["fall_delay"], other.layers["fall_delay"])
            late.append(np.abs(one.layers["fell"] - other.layers["fell"]) / delay)
        if problem.events:
            delay = np.maximum(one.events["delay"], other.events["delay"])
            late.append(np.abs(one.events["time"] - other.events["time"]) / delay)
        for each in late:
            # Where only one of them has the event, the temperatures tell the difference.
            largest = np.maximum(largest, np.where(np.isfinite(each), each, 0.0).max(axis=1))
    largest[np.logical_or(one.run["status"], other.run["status"])] = np.inf
    numbers: Array = np.fmin(largest, np.inf)  # NaN becomes infinite.
    return numbers


def _estimate(problem: Problem, coarse: Outcome, fine: Outcome, levels: Array | float = 1.0) -> Array:
    """If each level halves the error, this much of it is left in the finer of two solutions."""
    floor: Array = 0.0 if problem.fixed_step else _ONE_STEP * fine.run["local_tolerance"]  # type: ignore[assignment]
    estimate = difference(problem, coarse, fine) / (2**levels - 1) + floor
    if problem.smooth:
        return estimate
    return np.maximum(estimate, np.where(fine.run["logged"], _LEAST_LOGGED_CLAIM, _LEAST_CLAIM) * problem.tolerance)


def _some(outcome: Outcome, chosen: NDArray[np.bool_]) -> Outcome:
    """A copy of some members' rows."""
    rows = np.flatnonzero(chosen)
    run, layers, watches, reached, events = (take(array, rows) for array in (outcome.run[:, None], *outcome[1:5]))
    readings, leeways = outcome.readings[rows], outcome.leeways[rows]
    return Outcome(run[:, 0], layers, watches, reached, events, readings, leeways, outcome.trace)


def _with(outcome: Outcome, rows: NDArray[np.intp], other: Outcome) -> Outcome:
    """The outcome with some rows from another. It is changed in place."""
    if len(rows) == len(outcome.run):
        return other
    raw(outcome.run[:, None])[rows] = raw(other.run[:, None])
    for array, source in zip(outcome[1:-1], other[1:-1], strict=True):
        raw(array)[rows] = raw(source)
    return outcome


@functools.lru_cache(maxsize=16)
def _first_pairs(count: int, by_space: bool, by_time: bool) -> tuple[NDArray[np.intp], Array, Array]:
    """The member and the levels of each run: all the coarser solutions, and then all the finer."""
    finer, members = np.divmod(np.arange(2 * count), count)
    return members, frozen_array(finer * by_space), frozen_array(finer * by_time)


def refine(problem: Problem, *, trace: bool = False) -> Refined:
    """Solve every member to the tolerance, or as near to it as can be done."""
    runs, by_space, by_time = 2 + problem.survey(), not problem.fixed_mesh, not problem.fixed_step
    twice, space, time = _first_pairs(problem.members, by_space, by_time)
    if by_space or by_time:
        both = problem.run(twice, space, time, trace=trace)
        coarse, fine = both.part(slice(problem.members)), both.part(slice(problem.members, None))
    else:
        coarse = fine = problem.run(twice[: problem.members], 0, 0, trace=trace)
    space, time = space[problem.members :].copy(), time[problem.members :].copy()
    found = Refined(fine, coarse, _estimate(problem, coarse, fine), space, time, runs)
    if (by_space or by_time) and max(found.estimate.tolist()) > problem.tolerance:
        found = _go_finer(problem, found, trace)
    return found if (by_space and by_time) or problem.is_frozen else _with_fixed_error(problem, found, trace)


def _levels_needed(problem: Problem, error: Array) -> Array:
    """To bring this error of a coarser solution down to the aim."""
    excess = np.where(np.isfinite(error), error / (_AIM * problem.tolerance), _GAIN)
    levels: Array = np.log(excess.clip(1)) / np.log(_GAIN)
    return levels.clip(0, _MOST_LEVELS)


def _go_finer(problem: Problem, found: Refined, trace: bool) -> Refined:
    """Refine each member that needs it. A near miss takes one more level; a wide one is first traced to its cause."""
    by_space, by_time = int(not problem.fixed_mesh), int(not problem.fixed_step)
    answer, check, estimate, space, time, runs = found
    members, fine, coarse, error = np.arange(problem.members), answer, check, estimate.copy()
    s, t = space.copy(), time.copy()
    for attempt in range(_MOST_ROUNDS):
        going = (error > problem.tolerance) & _can_go_on(problem, coarse, fine)
        if not going.any():
            break
        members, error, s, t = members[going], error[going], s[going], t[going]
        coarse, fine = _some(coarse, going), _some(fine, going)
        wide = (
            np.isfinite(error)
            & (error > (_WIDE if attempt < _BLIND_ROUNDS else 1) * problem.tolerance)
            & bool(by_space and by_time)
        )
        if wide.any():
            middle = problem.run(members[wide], s[wide] - 1, t[wide])
            t[wide] += _levels_needed(problem, difference(problem, _some(coarse, wide), middle)) - 1
            s[wide] += _levels_needed(problem, difference(problem, middle, _some(fine, wide))) - 1
            again = problem.run(members[wide], s[wide], t[wide], trace=trace)
            fine, runs = _with(fine, np.flatnonzero(wide), again), runs + 2
        levels = np.log2(1 + error / (_WIDE * problem.tolerance)).clip(_LEAST_LEVELS, 1)
        levels[wide | bool(problem.fixed_mesh or problem.fixed_step)] = 1
        s, t = s + levels * by_space, t + levels * by_time
        coarse, fine, runs = fine, problem.run(members, s, t, trace=trace), runs + 1
        # Two solutions with a narrow zone can agree by chance, so no faster gain is believed than is usual.
        least = 0.0 if problem.smooth else np.where(wide | np.isinf(error), 0.0, error / _GAIN**levels)
        error = np.maximum(_estimate(problem, coarse, fine, levels), least)
        # A run that ran out of room or time leaves the answer before it standing.
        kept = ~(_exhausted(fine) & np.isfinite(estimate[members]))
        if kept.any():
            rows = members[kept]
            answer, check = _with(answer, rows, _some(fine, kept)), coarse
            estimate[rows], space[rows], time[rows] = error[kept], s[kept], t[kept]
    return Refined(answer, check, estimate, space, time, runs)


def _exhausted(outcome: Outcome) -> Any:
    status = outcome.run["status"]
    return (status == k.NEEDS_ROOM) | (status == k.OVERWORKED) | (status == k.CANCELLED)


def _can_go_on(problem: Problem, coarse: Outcome, fine: Outcome) -> Any:
    """A failure on one mesh alone may be the mesh's fault; on both, and at the same time, it is the model's."""
    failed = (coarse.run["status"] != k.FINE) & (fine.run["status"] != k.FINE)
    stalled = (fine.run["status"] == k.STALLED) & (fine.run["failed_law"] == 0)
    failed &= ~stalled | np.isclose(coarse.run["time"], fine.run["time"], rtol=_SAME_STALL)
    room = problem.fixed_mesh | (fine.run["points"] <= limits.NODES // 2)
    return ~failed & ~_exhausted(fine) & room & (fine.run["local_tolerance"] > _LEAST_LOCAL_TOLERANCE)


def _with_fixed_error(problem: Problem, found: Refined, trace: bool) -> Refined:
    """Add the error of the mesh or step that the user fixed. Here the answer is the coarser of the two solutions."""
    members = np.arange(problem.members)
    check = problem.run(members, found.space + problem.fixed_mesh, found.time + problem.fixed_step, trace=trace)
    # Halving leaves at most 2^−order of the error, so the error is the difference over 1 − 2^−order.
    factor = 1.15 / (1 - 2.0 ** -min(problem.lowest_order, 2))
    estimate = found.estimate + factor * difference(problem, found.answer, check)
    return found._replace(check=check, estimate=estimate, runs=found.runs + 1)
