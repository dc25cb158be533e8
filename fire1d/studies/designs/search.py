"""The search for the least sufficient thickness, among whole numbers of a step. It solves nothing itself.

A thickness passes only if its peak plus the solver's tolerance is within the limit, and fails only if its peak less
the tolerance is above it. One in between is doubtful, and is solved again more tightly.
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

ACCURACY = 1e-5
"""m. The true least thickness is at most this far below the answer, before any rounding up."""

SCAN_TOLERANCE = 1.0
"""K. Most of the scan is far from the limit."""

_TIGHTEST = 1e-5
_WITHOUT_SLOPE = 1e-3
_SCAN_RATIO = 1.5
_THIN = 1e-3
"""m. The scan is sparser below this."""
_LOOK_PAST = 3


class Trial(NamedTuple):
    """One solve. The `peak` (°C) is NaN if it failed."""

    peak: float
    error: float
    asked: float
    """The tightest tolerance that was tried, whether or not it was reached."""


Trials: TypeAlias = dict[int, Trial]
"""By the number of steps in the thickness."""


class Bracket(NamedTuple):
    """What is known of the least thickness, in steps."""

    failing: int | None
    """The thickest below `passing` that fails, or that could not be solved."""
    passing: int | None
    doubtful: list[int]
    """Those below `passing` that neither pass nor fail."""


def scan(least: int, most: int, step: float) -> list[int]:
    """Thicknesses over the whole range, since the peak need not fall as the layer thickens."""
    points = [least, min(max(least, round(ACCURACY / step), 1), most)]
    while points[-1] < most:
        ratio = _SCAN_RATIO if points[-1] * step >= _THIN else _SCAN_RATIO**2
        points.append(min(math.ceil(points[-1] * ratio), most))
    return sorted(set(points))


def next_scan(trials: Trials, limit: float, points: list[int], step: float) -> list[int]:
    """More of the scan, until it is well past the answer: a reacting layer of absurd thickness is slow to solve.

    Where the thinnest passes, the layer may do harm, so that the whole range is looked at.
    """
    left = [steps for steps in points if steps not in trials]
    passing = bracket(trials, limit).passing
    if passing is None and left:
        return [steps for steps in left if steps <= max(8 * left[0], 5 * _THIN / step)]
    return [steps for steps in left if passing == points[0] or steps <= _LOOK_PAST * (passing or 0)]


def bracket(trials: Trials, limit: float) -> Bracket:
    """Sort the trials by the limit."""
    failing, doubtful = None, list[int]()
    for steps, (peak, error, _) in sorted(trials.items()):
        if peak + error <= limit:
            return Bracket(failing, steps, doubtful)
        if peak - error <= limit:
            doubtful.append(steps)
        else:
            failing = steps
    return Bracket(failing, None, doubtful)


def next_trials(trials: Trials, limit: float, step: float, cautious: bool) -> dict[int, float]:
    """The thicknesses to solve next, each with its tolerance; none when the search is over.

    If `cautious`, the bracket is halved as well, so that the search ends even where the peak jumps.
    """
    failing, passing, doubtful = bracket(trials, limit)
    slope = math.nan
    if failing is not None and passing is not None:
        slope = (trials[failing].peak - trials[passing].peak) / ((passing - failing) * step)
    near = [steps for steps in doubtful if failing is None or steps > failing]
    tight = _tolerance(slope * ACCURACY / 10)
    # Just past a jump, the peak is far flatter than it is across the bracket.
    if passing is not None and near and (passing - near[-1]) * step > ACCURACY:
        fall = trials[near[-1]].peak - trials[passing].peak
        tight = min(tight, _tolerance(fall / ((passing - near[-1]) * step) * ACCURACY / 10))
    if passing is not None and near and (near[-1] - near[0]) * step > ACCURACY / 2:
        tight = min(tight, _tolerance(max(trials[steps].asked for steps in near) / 5))
    if loose := [steps for steps in doubtful if trials[steps].asked > tight]:
        return {steps: max(tight, _tolerance(trials[steps].asked / 5)) for steps in loose}
    if passing is None or (failing is None and not doubtful):
        return {}
    below = near[-1] if near else failing or 0
    if passing - below > 1:
        guess = min(max(math.ceil(_crossing(trials, limit, below, passing)), below + 1), passing)
        wanted = {guess - 1, guess, (below + passing) // 2 if cautious else guess} - {below, passing}
        return dict.fromkeys(wanted, max(tight, _tolerance(slope * step / 10)))
    if near and failing is not None and near[0] - failing > 1 and (passing - failing) * step > ACCURACY:
        # Nothing nearby is known to fail, so the slope that set the tolerance may not be the local one.
        middle = (failing + near[0]) // 2
        return {max(middle, near[0] - 2) if len(near) < 4 else middle: tight}
    return {}


def _tolerance(wanted: float) -> float:
    """A power of ten, so that many thicknesses share one ensemble."""
    if math.isnan(wanted):
        return _WITHOUT_SLOPE
    return 10.0 ** math.floor(math.log10(min(max(wanted, _TIGHTEST), 0.1)) + 1e-9)


def _crossing(trials: Trials, limit: float, below: int, above: int) -> float:
    """Where the peak meets the limit, by inverse interpolation through the bracket and a trial on either side."""
    if not trials[below].peak > trials[above].peak:
        return (below + above) / 2
    width = above - below
    # A close neighbour would add more of its error than of the curve's shape.
    thinner = [n for n, trial in trials.items() if n <= below - width / 4 and trial.peak > trials[below].peak]
    thicker = [n for n, trial in trials.items() if n >= above + width / 4 and trial.peak < trials[above].peak]
    for points in ([*sorted(thinner)[-1:], below, above, *sorted(thicker)[:1]], [below, above]):
        peaks = [trials[n].peak for n in points]
        weights = [math.prod((limit - other) / (peak - other) for other in peaks if other != peak) for peak in peaks]
        logarithm = sum(weight * math.log1p(n) for weight, n in zip(weights, points, strict=True))
        if math.log1p(below) <= logarithm <= math.log1p(above):
            return math.expm1(logarithm)
    return below
