"""The faults of a logged channel: gaps, impossible readings, and time that runs backwards."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import InputError, warn
from fire1d.io.tables.body import warn_of_second_curve
from fire1d.io.tables.cells import Floats
from fire1d.io.tables.shape import RANGE_KEYS
from fire1d.units import KELVIN

_HOTTEST = 3000.0  # °C; above any flame in air, and below the 3276.7 of a full 16-bit register
_COLDEST_LIKELY = -100.0  # °C
_LARGEST = 1e9  # of any other quantity, in SI
_SENTINELS = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -32767.0, -32768.0)
_FEWEST_INTERLEAVED = 8  # rows
_LONGEST_DROPOUT = 3  # impossible readings in a row

Mask = NDArray[np.bool_]


class Channel(NamedTuple):
    """A column against its abscissa, both in fire1d's units, with NaN in `y` for gaps."""

    x: Floats
    y: Floats
    written: Floats  # y before its unit was applied
    lines: NDArray[np.int64]
    place: str
    x_unit: str

    def rows(self, keep: Mask | slice) -> Channel:
        """The channel with these rows only."""
        return self._replace(x=self.x[keep], y=self.y[keep], written=self.written[keep], lines=self.lines[keep])

    def at(self, row: int | np.integer) -> str:
        """A row, as a message names it."""
        return f"line {self.lines[row]} ({self.x[row]:g} {self.x_unit})"


def _counted(count: int, noun: str) -> str:
    """`1 gap`, `2 gaps`."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_order(channel: Channel, against: str, end: float | None, overlap: str | None = None) -> Channel:
    """The rows that have an abscissa, up to `end`. A table by falling temperature is turned round.

    Where a restart has repeated a stretch of time, `overlap` says whether the "later" rows stand, or the "earlier".
    """
    placed = np.abs(channel.x) < _LARGEST**2
    if not placed.any():
        raise InputError(channel.place, f"no row has a {against}; give another {against}_column")
    lost = np.flatnonzero(~placed & ~np.isnan(channel.y))
    if lost.size:
        found = f"{_counted(lost.size, 'row')} with a value but no {against} left out"
        warn(f"{channel.place}: {found}, the first on line {channel.lines[lost[0]]}")
    channel = channel.rows(placed)
    if against == "time":
        channel = _first_curve(channel) if overlap is None else _without_overlaps(channel, overlap)
    if end is not None:
        if channel.x[0] > end:
            raise InputError(channel.place, f"got end = {end:g} s, but the log begins on {channel.at(0)}")
        channel = channel.rows(~np.logical_or.accumulate(channel.x > end))
    if against == "temperature" and channel.x[0] > channel.x[-1] and (np.diff(channel.x) <= 0).all():
        channel = channel.rows(slice(None, None, -1))
    _check_order(channel, against)
    return channel


def _first_curve(channel: Channel) -> Channel:
    """Time that starts afresh, after lines that are no rows, is another curve."""
    x, lines = channel.x, channel.lines
    for row in np.flatnonzero(x[1:] < x[:-1])[:1] + 1:
        if lines[row] > lines[row - 1] + 1 and x[row] <= x[min(1, row - 1)] and row > 1:
            warn_of_second_curve(channel.place, int(lines[row - 1]), int(lines[row]))
            return channel.rows(slice(row))
    return channel


def _without_overlaps(channel: Channel, standing: str) -> Channel:
    x = channel.x
    restarts = np.flatnonzero(x[1:] < x[:-1]) + 1
    marks = np.full(x.size, np.inf)
    if standing == "later":
        marks[restarts - 1] = x[restarts]
        keep = x < np.minimum.accumulate(marks[::-1])[::-1]
    else:
        marks[restarts] = -x[restarts - 1]
        keep = x > -np.minimum.accumulate(marks)
    return channel.rows(keep)


def _check_order(channel: Channel, against: str) -> None:
    """Refuse an abscissa that runs backwards. One that repeats is a step."""
    x = channel.x
    backwards = np.flatnonzero(x[1:] < x[:-1])
    if backwards.size:
        found = f"{against} runs backwards, from {channel.at(backwards[0])} to {channel.at(backwards[0] + 1)}"
        restart = 'if a restart repeated them, give overlap = "later"; else ' * (against == "time")
        remedy = f"{restart}sort the rows, give another {against}_column, or {RANGE_KEYS}"
        raise InputError(channel.place, f"{found}; {remedy}")
    if _interleaved(channel):
        found = f"every {against} is given twice, and the values swing between two curves"
        warn(f"{channel.place}: {found}; give each channel a column of its own")
    coarse = np.flatnonzero(x[2:] == x[:-2])
    if coarse.size:
        found = f"three or more rows from {channel.at(coarse[0])} have the same {against}, and are read as a step"
        warn(f"{channel.place}: {found}; if the {against} was rounded, save it with more digits")


def _interleaved(channel: Channel) -> bool:
    """Whether two channels take turns in the rows. In a staircase, the value stays between the steps."""
    x, swings = channel.x, np.diff(channel.y)
    paired = x.size >= _FEWEST_INTERLEAVED and x.size % 2 == 0 and (x[::2] == x[1::2]).all()
    return bool(paired and (swings[1:] * swings[:-1] < 0).mean() > 1 / 2)


def without_faults(channel: Channel, dimension: str, bridge: bool) -> Channel:
    """The channel with its gaps bridged or dropped, and a warning that counts them. A dead one is refused."""
    y = np.where(np.isin(channel.written, _SENTINELS), np.nan, channel.y)
    impossible = (y < -KELVIN) | (y > _HOTTEST) if dimension == "temperature" else np.abs(y) > _LARGEST
    channel = channel._replace(y=np.where(impossible, np.nan, y))
    if np.isnan(channel.y).all():
        held = channel.written[~np.isnan(channel.written)]
        found = f"no possible {dimension}, only values like {held[0]:g}" if held.size else "no numbers"
        raise InputError(channel.place, f"is a dead channel: it holds {found}; choose another column")
    if impossible.any():
        channel = _until_death(channel, impossible, dimension, bridge)
    return _without_gaps(channel, bridge)


def _runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first row of each run of True, and the row after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _until_death(channel: Channel, impossible: Mask, dimension: str, bridge: bool) -> Channel:
    """A short dropout is a gap. After a long one, a thermocouple that seems to recover cannot be trusted."""
    firsts, ends = _runs(impossible)
    deaths = firsts[ends - firsts > _LONGEST_DROPOUT]
    mostly = impossible.sum() > (~np.isnan(channel.y)).sum()
    row = int(deaths[0] if deaths.size else firsts[0])
    count = _counted(int(impossible.sum()), "reading")
    found = f"{count} cannot be a {dimension}, such as {channel.written[row]:g} on {channel.at(row)}"
    if not deaths.size and not mostly:
        warn(f"{channel.place}: {found}; each is taken as a gap")
        return channel
    alive = not np.isnan(channel.y[:row]).all()
    if bridge or mostly or not alive:
        remedy = "choose another column" + ", or give an end from before it began to fail" * (
            alive and channel.x_unit == "s"
        )
        raise InputError(channel.place, f"is a dead channel: {found}; {remedy}")
    warn(f"{channel.place}: the channel dies: {found}; it is dropped from there on, and may be wrong before")
    return channel.rows(slice(row))


def _without_gaps(channel: Channel, bridge: bool) -> Channel:
    gaps = np.isnan(channel.y)
    if not gaps.any():
        return channel
    firsts, ends = _runs(gaps)
    longest = int(np.argmax(ends - firsts))
    length = int(ends[longest] - firsts[longest])
    good = np.flatnonzero(~gaps)
    inside = slice(good[0], good[-1] + 1)
    bridged = int(gaps[inside].sum()) * bridge
    done = "bridged" if bridged == gaps.sum() else f"({bridged:,} of them bridged)" if bridged else "dropped"
    where = f"the longest run has {length:,}, from" if length > 1 else "the first is on" if gaps.sum() > 1 else "on"
    notes = [f"{_counted(int(gaps.sum()), 'gap')} in {len(gaps):,} rows {done}, {where} {channel.at(firsts[longest])}"]
    notes += [f"the readings only begin on {channel.at(good[0])}"] * bool(gaps[0])
    notes += [f"the readings end on {channel.at(good[-1])}"] * bool(gaps[-1])
    warn(f"{channel.place}: {'; '.join(notes)}")
    if not bridge:
        return channel.rows(~gaps)
    filled = np.where(gaps, np.interp(channel.x, channel.x[good], channel.y[good]), channel.y)
    return channel._replace(y=filled).rows(inside)


def warn_of_failing_thermocouple(channel: Channel) -> None:
    """Warn of a temperature history that is possible, but looks as a broken thermocouple's does."""
    if symptom := _too_cold(channel) or _stuck(channel) or _erratic(channel):
        warn(f"{channel.place}: {symptom}; check that the channel is not faulty")


def _too_cold(channel: Channel) -> str | None:
    row = int(channel.y.argmin())
    cold = channel.y[row] < _COLDEST_LIKELY
    return f"falls to {channel.y[row]:.0f} °C on {channel.at(row)}, if its unit is right" if cold else None


def _stuck(channel: Channel) -> str | None:
    """An open circuit reads zero, or the top of the logger's range (1372 °C for type K), from then on."""
    y = channel.y
    moving = np.flatnonzero(y != y[-1])
    if not (channel.written[-1] == 0 or y[-1] >= 1370):
        return None
    if not moving.size:
        return "reads 0 in every row" if len(y) >= 5 and channel.written[-1] == 0 else None
    row = int(moving[-1]) + 1
    sudden = abs(y[row] - y[row - 1]) > 100 and channel.x[row] > channel.x[row - 1]
    stuck = sudden and row > 2 and len(y) - row >= 3
    return f"jumps to {channel.written[-1]:g} on {channel.at(row)} and stays there" if stuck else None


def _erratic(channel: Channel) -> str | None:
    """A fall and a rise, close together, that are both far beyond the channel's usual steps."""
    steps = np.diff(channel.y)
    if len(steps) < 30:
        return None
    large = max(150.0, 30 * float(np.sort(np.abs(steps))[3 * len(steps) // 4]))
    sudden = np.diff(channel.x) > 0
    falls, rises = np.flatnonzero(sudden & (steps < -large)), np.flatnonzero(sudden & (steps > large))
    following = np.append(rises, 2 * len(steps))[np.searchsorted(rises, falls)]
    close = falls[following - falls <= 10]
    return f"falls by {-steps[close[0]]:.0f} K on {channel.at(close[0] + 1)} and leaps back" if close.size else None


def warn_of_kelvin(temperatures: Floats, place: str, key: str) -> None:
    """Warn of temperatures with no unit that begin at a room's, in kelvin."""
    if temperatures.min() >= 273 and temperatures[0] < 300 and temperatures.max() > temperatures[0]:
        found = f"has no unit and begins at {temperatures[0]:g}, which looks like kelvin, but is read as °C"
        warn(f'{place}: {found}; give {key} = "K" or {key} = "C"')
