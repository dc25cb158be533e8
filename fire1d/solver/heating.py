"""Whether a run has ended before a peak, and how to go on until it has passed.

Under a fire that never cools every place heats for ever, and the run is a rating. Under one that cools, the peak is
the answer. A place is then still heating if it is rising at the end, or if the fire is yet to grow hotter than it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import StillHeatingWarning, argument, warn, within
from fire1d.fires.curve import FireCurve
from fire1d.laws.convert import History, history_pieces
from fire1d.laws.features import Pacer, history_at_rest
from fire1d.laws.fields import flag
from fire1d.laws.forms import Constant, Table, unscaled
from fire1d.laws.piecewise import Array
from fire1d.model.boundaries import RADIATION_KEYS, Dirichlet
from fire1d.model.stack import Model
from fire1d.solver.request import AT_THE_END, Request
from fire1d.units import KELVIN, STEFAN_BOLTZMANN

T = TypeVar("T")
Mask: TypeAlias = NDArray[np.bool_]

_DRIVES = ("temperature", *RADIATION_KEYS, "flux")
_ROOM = 20.0
"""°C. A fire's rise counts from here, and a flux counts as the black body that gives it to a face at this."""
_SWING, _LEAST_SWING = 0.2, 10.0
"""A fire cools, or grows again, if it does so by this part of its rise and by this many K.

Less is a log's noise, or the tenth by which the RWS curve eases before it holds for ever.
"""
_LOOKS = 100
"""Times at which a formula is looked at within the run, and as many after it."""
_HORIZON = 86_400.0
"""s. A formula is followed for a day, or as far as the run could be lengthened."""
_LAST_PART = 1e-3
"""The rate at the end is taken over at least this part of the run, so that rounding does not decide it."""
_MOST_DOUBLINGS = 8
_VALUES_AT_ONCE = 1_000_000

_SAID = ContextVar("said", default=False)


class Outlook(NamedTuple):
    """What the fire does from the end of the run on. Each is one value, or has one for each member."""

    cools: Any
    to_come: Any
    """The hottest that it gets by growing again, in °C; −∞ if it does not."""

    def still_heating(self, request: Request, column: int, rises: Any, peak: Any) -> Any:
        """Whether the peak at one of the request's places may be yet to come."""
        place, outline = request.places[column], request.outline
        for side in ("front", "rear"):
            face = getattr(request.model, side)
            held = isinstance(face, Dirichlet) and isinstance(face.temperature, Constant)
            if held and place == outline.site(outline.find(side)):
                return np.zeros_like(rises)
        return self.cools & (rises | (self.to_come > peak + _LEAST_SWING))


def rising(request: Request, times: Array, samples: Array, peaks: Array) -> Mask:
    """(members, places): whether each is on its way past its peak so far, by more than the tolerance.

    `samples` are (members, times, places), up to the duration; `peaks` are (members, places, 2), with their times.
    """
    row = int(np.searchsorted(times, (1 - _LAST_PART) * request.duration)) - 1
    last, peak, when = samples[:, -1], peaks[..., 0], peaks[..., 1]
    # Where it would be after as long again. That also catches a second heating, which starts below the first peak.
    ahead = last + (last - samples[:, row]) * (request.duration / (request.duration - times[row]))
    just_passed = (times[row] < when) & (when < request.duration * AT_THE_END)
    unmoved = np.maximum(peak - samples[:, 0], peak - last) <= request.tolerance
    awaiting = unmoved & (last.max(axis=1, keepdims=True) > peak + _LEAST_SWING)
    return ((ahead > peak + request.tolerance) & ~just_passed) | awaiting  # type: ignore[no-any-return]


def outlook(model: Model, duration: float, own: Mapping[str, tuple[Array, Array]] | None = None) -> Outlook:
    """Of the hottest of the model's driving values. `own` gives some, by path, times and a row for each member."""
    own = own or {}
    given = {f"{side}.{key}": getattr(getattr(model, side), key, None) for side in ("front", "rear") for key in _DRIVES}
    drives = {path: history_at_rest(each) for path, each in given.items() if each is not None and path not in own}
    looks = [*(_looks(history, duration) for history in drives.values()), *(times for times, _ in own.values())]
    times = np.unique(np.concatenate([[0.0, duration], *looks]).clip(0))
    shared = np.full((1, times.size), -np.inf)
    for path, history in drives.items():
        shared = np.fmax(shared, _as_temperature(path, _values(history, times, duration)))
    end, members = int(np.searchsorted(times, duration)), max((len(rows) for _, rows in own.values()), default=1)
    parts, step = [], max(_VALUES_AT_ONCE // times.size, 1)
    for start in range(0, members, step):
        hottest = shared
        for path, (x, rows) in own.items():
            hottest = np.fmax(hottest, _as_temperature(path, _between(x, rows[start : start + step], times)))
        parts.append(_outlook(hottest.clip(-KELVIN), end))
    return Outlook(*map(np.concatenate, zip(*parts, strict=True)))


def _looks(history: History, duration: float) -> Array:
    """Times that show a history's highs and lows."""
    shape = unscaled(history)[0]
    if shape is None or isinstance(shape, Table):
        return np.empty(0) if shape is None else shape.x
    later = np.geomspace(duration, max(_HORIZON, duration * 2**_MOST_DOUBLINGS), _LOOKS)
    corners = shape.corners() if isinstance(shape, FireCurve) else history_pieces(shape, duration).breaks
    return np.concatenate([np.linspace(0, duration, _LOOKS), later, np.asarray(corners, float)])


def _values(history: History, times: Array, duration: float) -> Array:
    shape = unscaled(history)[0]
    with np.errstate(all="ignore"):
        if shape is None or isinstance(shape, Table | FireCurve | Pacer):
            return np.asarray(history(times), float)
        values = history_pieces(history, duration)(np.minimum(times, duration))
        # A user's function need not reach past the run. Where it fails, it holds its last value.
        with suppress(Exception):
            for row in np.flatnonzero(times > duration).tolist():
                if not math.isfinite(value := history(float(times[row]))):
                    break
                values[row:] = value
    return values


def _between(x: Array, rows: Array, times: Array) -> Array:
    """`np.interp` for each row."""
    position = np.interp(times, x, np.arange(x.size))
    left = position.astype(np.intp)
    values: Array = rows[:, left] + (position - left) * (rows[:, np.minimum(left + 1, x.size - 1)] - rows[:, left])
    return values


def _as_temperature(path: str, values: Array) -> Array:
    if not path.endswith("flux"):
        return values
    kelvin: Array = (values.clip(0) / STEFAN_BOLTZMANN + (_ROOM + KELVIN) ** 4) ** 0.25
    return kelvin - KELVIN


def _outlook(hottest: Array, end: int) -> Outlook:
    """From (members, times) in °C, and the column at which the run ends."""
    highest, later = np.maximum.accumulate(hottest, axis=1), hottest[:, end:]
    swing = np.maximum(_SWING * (highest[:, end:] - _ROOM), _LEAST_SWING)
    grown = later - np.minimum.accumulate(later, axis=1) > swing
    return Outlook((highest[:, end:] - later > swing).any(axis=1), np.where(grown, later, -np.inf).max(axis=1))


def until_peaks(
    request: Request, wanted: bool, solve: Callable[[Request], T], is_heating: Callable[[T], bool | None]
) -> T:
    """The answer to the request; or if it is `wanted`, to the first of twice, four times... its duration that will do.

    `is_heating` judges an answer, and gives None if its fire never cools.
    """
    with within("until_peak"):
        flag(wanted)
    answer = solve(request)
    for _ in range(_MOST_DOUBLINGS * wanted):
        if (heating := is_heating(answer)) is None:
            warn_of_endless_fire()
        if not heating:
            break
        answer = solve(request := lengthened(request))
    return answer


def lengthened(request: Request) -> Request:
    """For twice as long. Output times that went to the end go on at their usual interval."""
    times, end = request.times, 2 * request.duration
    if times[-1] >= request.duration * AT_THE_END:
        intervals = np.diff(np.union1d(times, 0.0))
        count = max(round(request.duration / float(np.median(intervals))), 1)
        limits.check_limit("times", times.size + count, limits.OUTPUT_TIMES, "output times", "ask for fewer")
        times = np.append(times, np.linspace(request.duration, end, count + 1)[1:])
    return request._replace(duration=end, times=times)


def warn_of_endless_fire() -> None:
    """Say that there is no peak to wait for."""
    warn(f"{argument('until_peak')}: the fire never cools, so no peak passes; the duration is kept")


def warn_of_heating(who: str, duration: float, doubt: str) -> None:
    """`who` ends in "is" or "are", and `doubt` is what follows for the answer."""
    if not _SAID.get():
        remedy = f"To run until every peak has passed, add {argument('until_peak', 'True')}"
        warn(
            f"{who} still heating when the run ends at {duration / 60:.4g} min, so {doubt}. {remedy}",
            StillHeatingWarning,
        )


@contextmanager
def said_once() -> Iterator[None]:
    """For a report that asks many questions, and says for itself what is still heating."""
    before = _SAID.set(True)
    try:
        yield
    finally:
        _SAID.reset(before)
