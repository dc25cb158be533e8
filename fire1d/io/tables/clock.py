"""Clock times and timestamps as seconds."""

from __future__ import annotations

import contextlib
import datetime
import functools
import math
import re
from collections.abc import Callable

import numpy as np

from fire1d.errors import InputError, shown
from fire1d.io.tables.cells import Floats, is_time
from fire1d.units import quantity

_HOUR, _DAY = 3600.0, 86400.0
_CLOCK = re.compile(
    r"([-+−]?)([0-9]{1,6}):([0-5]?[0-9])(?::([0-5]?[0-9]|60))?(?:[.,:]([0-9]+))?(?:\s?([ap])\.?m\.?)?"
    r"(?: ?(?:Z|UTC|GMT|([-+][0-9]{2}):?([0-9]{2})?))?",
    re.IGNORECASE,
)
_STAMP = re.compile(r"(.{6,20}?)(?:(?:T|,? +)([0-9]{1,2}:.*))?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d{1,6})?", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def is_date(cell: str) -> bool:
    """Whether the cell is a date with no time of day."""
    return ":" not in cell and is_time(cell)


def seconds(cells: list[str], unit: str, start: object, place: Callable[[int], str]) -> Floats:
    """Clock times or timestamps as seconds since `start`, with NaN where a cell holds words or nothing.

    Without a `start`, timestamps and times of day count from the first row, and elapsed times stand as written.
    `unit` settles whether 05:30 is "mm:ss" or "hh:mm".
    """
    first = next((row for row, cell in enumerate(cells) if is_time(cell)), 0)
    clock = _CLOCK.fullmatch(cells[first])
    if clock is None:
        return _since_stamp(cells, first, start, place)
    in_minutes = clock[4] is None and _in_minutes(clock, unit, place(first))
    parse = functools.partial(_clock_seconds, in_minutes=in_minutes)
    times = _parsed(cells, parse, place)
    known = np.flatnonzero(~np.isnan(times))
    if not in_minutes and times[known].max() <= _DAY:
        times[known[1:]] += _DAY * np.cumsum(np.diff(times[known]) < -0.75 * _DAY)  # past midnight
    begins = float(times[first])
    if start is not None:
        if ":" not in str(start):
            return times - quantity(start, "time", f"{place(first)}, start")
        zero = _start(start, parse, cells[first], place(first))
        return np.round(times - zero - _DAY * (not in_minutes and 0.75 * _DAY < begins - zero < _DAY), 6)
    if in_minutes or (not clock[6] and begins <= max(60.0, np.diff(times[known[:2]]).sum())):
        return times
    if begins < _HOUR and not clock[6]:
        found = f"got {shown(cells[first])} first, which may be a time of day or the time since ignition"
        raise InputError(place(first), f"{found}; give start = {shown(cells[first])} or start = 0")
    return np.round(times - begins, 6)


def check_origin(times: Floats, cells: list[str], place: Callable[[int], str]) -> None:
    """Refuse numbers that count from long before the test, as a spreadsheet's days since 1900 do."""
    known = np.flatnonzero(~np.isnan(times))
    if known.size > 1 and max(20_000, times[known[-1]] / 1.1) < times[known[0]] < times[known[-1]]:
        found = f"the times begin at {shown(cells[known[0]])}, so they do not count from ignition"
        remedy = (
            'give start, the time of ignition with its unit, and time_unit = "d" if they are a spreadsheet\'s dates'
        )
        raise InputError(place(int(known[0])), f"{found}; {remedy}")


def _in_minutes(clock: re.Match[str], unit: str, place: str) -> bool:
    if clock[6] or unit[:1].lower() == "h":
        return False
    if clock[5] or re.match("(?i)m(?:in|m?:)", unit):
        return True
    found = f"got {shown(clock[0])}, which may be minutes and seconds or hours and minutes"
    raise InputError(place, f'{found}; give time_unit = "mm:ss" or time_unit = "hh:mm"')


def _clock_seconds(text: str, in_minutes: bool = False) -> float:
    match = _CLOCK.fullmatch(text)
    if match is None:
        raise ValueError(text)
    sign, first, second, third, fraction, half, zone_hours, zone_minutes = match.groups()
    part = float("." + fraction) if fraction else 0.0
    if third is None and in_minutes:
        total = 60 * int(first) + int(second) + part
    else:
        hours = int(first) % 12 + 12 * (half in "pP") if half else int(first)
        total = _HOUR * hours + 60 * int(second) + (int(third) + part if third else 60 * part)
    if zone_hours:
        total -= _HOUR * int(zone_hours) + 60 * int(zone_hours[0] + (zone_minutes or "0"))
    return -total if sign in ("-", "−") else total


def _parsed(cells: list[str], parse: Callable[[str], float], place: Callable[[int], str]) -> Floats:
    times = np.full(len(cells), math.nan)
    for row, cell in enumerate(cells):
        try:
            times[row] = parse(cell)
        except ValueError:
            if re.match("[-+]?[0-9]", cell):
                raise InputError(
                    place(row), f"got {shown(cell)}; give a valid time, in one form in every row"
                ) from None
    return times


def _start(start: object, parse: Callable[[str], float], example: str, place: str) -> float:
    try:
        return parse(str(start))
    except ValueError:
        problem = f"got start = {shown(start)}; write it as the file writes its times, like {shown(example)}"
        raise InputError(place, problem) from None


def _since_stamp(cells: list[str], first: int, start: object, place: Callable[[int], str]) -> Floats:
    """Where 01/02 may be read both ways, the shorter log is the true one: midnight adds a day, not a month."""
    if start is None and all(map(_ISO.fullmatch, cells)):
        # NumPy reads the commonest form ten times faster; the slow way finds the line of a date that it refuses.
        with contextlib.suppress(ValueError):
            stamps = np.array(cells, "datetime64[us]")
            return np.asarray((stamps - stamps[0]) / np.timedelta64(1, "s"))
    readings: list[Floats] = []
    errors = []
    for day_first in (True, False) if re.match("[0-9]{1,2}[-/][0-9]", cells[first]) else (True,):
        parse = _stamp_parser(day_first)
        try:
            times = _parsed(cells, parse, place)
            zero = times[first] if start is None else _start(start, parse, cells[first], place(first))
        except InputError as error:
            errors.append(error)
            continue
        if math.isnan(zero):
            errors.append(InputError(place(first), f"got {shown(cells[first])}; give a date like 2024-03-31 14:05:00"))
        else:
            readings.append((times - zero).round(6))
    if not readings:
        raise errors[0]
    return min(readings, key=lambda times: float(np.nanmax(np.abs(times))))


def _stamp_parser(day_first: bool) -> Callable[[str], float]:
    days: dict[str, int] = {}

    def parse(text: str) -> float:
        match = _STAMP.fullmatch(text)
        if match is None:
            raise ValueError(text)
        if match[1] not in days:
            days[match[1]] = _day_number(match[1], day_first)
        # Counting from the first date keeps the fractions of a second exact.
        return _DAY * (days[match[1]] - next(iter(days.values()))) + _clock_seconds(match[2] or "0:00")

    return parse


def _day_number(date: str, day_first: bool) -> int:
    first, second, third = re.split(r"[-/., ]+", date.lower())
    if first.isalpha():
        year, month, day = third, first, second
    elif len(first) == 4:
        year, month, day = first, second, third
    else:
        year, month, day = (third, second, first) if day_first or second.isalpha() else (third, first, second)
    if len(year) > 4 or len(day) > 2 or (month.isdigit() and len(month) > 2):
        raise ValueError(date)
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    return datetime.date(int(year) + 2000 * (len(year) == 2), number, int(day)).toordinal()
