"""What a test measured: a thermocouple's or a balance's column of a log, and a run on a thermobalance."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from fire1d.errors import InputError, argument, shown, suggest, within
from fire1d.io.tables.header import folded
from fire1d.io.tables.sheet import SHEET_KEYS, Sheet, read_sheet
from fire1d.io.tables.units import measures
from fire1d.io.text import as_path
from fire1d.laws.fields import TEMPERATURE, Bounds, check_keys
from fire1d.laws.piecewise import Array
from fire1d.materials.material import HEATING_RATE
from fire1d.materials.mixture import AnyMaterial
from fire1d.model.places import At, Outline
from fire1d.studies.fits.data import FireTest, as_fraction, what_is_measured
from fire1d.studies.tga import SAMPLE
from fire1d.units import dimension_of

_COLUMN_KEYS = ("unit", "time_column", "time_unit", "start", "end", "overlap", *SHEET_KEYS)
LOG_KEYS = ("area", *_COLUMN_KEYS)
TGA_KEYS = ("column", "temperature_column", "temperature_unit", "heating_rate", "temperature", *_COLUMN_KEYS)

_AREA = Bounds("area", 0, above=True)
_MASSES = ("mass per area", "mass", "number")
_DIMENSIONS = {
    "temperature": ("temperature",),
    "mass": _MASSES,
    "mass_fraction": _MASSES[::-1],
    "mass_loss_rate": ("mass flux", "mass rate"),
    "thickness": ("length",),
}
"""In which each quantity may have been logged. The first is that of a column that does not say."""

_MASS_NAME = re.compile(r"(?:sample |unsubtracted )?(?:mass|weight|masse|gewicht)\b.*|m|w|tga?")
_SAMPLE_TEMPERATURE_NAME = re.compile(r"ts|t_s|sample temp.*")
_TEMPERATURE_NAME = re.compile(r"temp.*")


def read_measured(
    at: At, outline: Outline, file: str | os.PathLike[str], column: str | int | None = None, **options: Any
) -> dict[At, tuple[Array, Array]]:
    """One channel, as `FireTest` takes it. A mass with no area is taken as a fraction of its first reading."""
    quantity, area = what_is_measured(at, outline)[0], options.pop("area", None)
    sheet = _sheet(file, options)
    column, dimension = _column(sheet, column, options.get("unit"), _DIMENSIONS[quantity])
    time, values = _series(sheet, column, dimension, options)
    if dimension == "number" or quantity == "mass_fraction" or (dimension == "mass" and area is None):
        with within(str(file)):
            return {str(at).removesuffix("_fraction") + "_fraction": (time, as_fraction(values[time >= 0], values))}
    if dimension in ("mass", "mass rate"):
        if area is None:
            raise InputError(argument("area"), f"is missing; {file} has the whole specimen's rate, so give its area")
        values = values / _AREA.number(area, argument("area"))
    return {at: (time, values)}


def read_tga(
    path: str | os.PathLike[str], material: AnyMaterial | str, *, layer: str = SAMPLE, **options: Any
) -> FireTest:
    """A run on a thermobalance, from the instrument's file, as a test of a sample of `material`.

    The mass may be in mg, g, % or g/g. Where the header leaves doubt, give `column` and `temperature_column`; and for
    a file with no times, the `heating_rate`. For a hold with no temperatures in its file, give the `temperature`.
    Other `options` are those of a data file, and of `FireTest.tga`.
    """
    own = {key: options.pop(key) for key in ("name", "oxygen", "duration", "weight") if key in options}
    reading = check_keys(options, TGA_KEYS)
    sheet, rate = _sheet(path, reading), reading.pop("heating_rate", None)
    heated, degrees = reading.pop("temperature_column", None), reading.pop("temperature_unit", None)
    held = reading.pop("temperature", None)
    if held is None:
        names = _SAMPLE_TEMPERATURE_NAME, _TEMPERATURE_NAME
        heated = heated or _only(sheet, path, "temperature_column", ("temperature",), *names)
    elif any(each is not None for each in (rate, heated, degrees)):
        remedy = "remove it, or heating_rate, temperature_column and temperature_unit"
        raise InputError("temperature", f"is that of a hold, which has no heating rate and needs no column; {remedy}")
    weighed = reading.pop("column", None) or _only(sheet, path, "column", _MASSES, _MASS_NAME)
    dimension = _column(sheet, weighed, reading.get("unit"), _MASSES[::-1])[1]
    if rate is None:
        if not (reading.get("time_column") or sheet.has_times):
            raise InputError(str(path), 'has no column of times; give time_column, or heating_rate = "10 K/min"')
        time, mass = _series(sheet, weighed, dimension, reading)
        if held is None:
            temperature = np.interp(time, *_series(sheet, heated, "temperature", {**reading, "unit": degrees}))
        else:
            temperature = np.full(time.size, TEMPERATURE.number(held, "temperature"))
    else:
        temperature = np.maximum.accumulate(sheet.column(heated, "temperature", unit=degrees))
        time = (temperature - temperature[0]) / HEATING_RATE.number(rate, "heating_rate")
        mass = sheet.column(weighed, dimension, unit=reading.get("unit"))
    if reading.get("start") is None:
        time = time - time[0]
    return FireTest.tga(material, time, temperature, mass, layer=layer, **{"name": as_path(path).name, **own})


def _sheet(file: str | os.PathLike[str], options: dict[str, Any]) -> Sheet:
    return read_sheet(file, **{key: options.pop(key, None) for key in SHEET_KEYS})


def _series(sheet: Sheet, column: str | int | None, dimension: str, options: dict[str, Any]) -> tuple[Array, Array]:
    """Gaps are dropped: a bridged reading would count as a measured one."""
    names = {"time_column": "x_column", "time_unit": "x_unit"}
    return sheet.series(column, dimension, bridge=False, **{names.get(key, key): each for key, each in options.items()})


def _in(sheet: Sheet, dimensions: Sequence[str]) -> list[int]:
    """The numbers of the columns that have a unit of one of these."""
    numbers = range(1, len(sheet.names) + 1)
    return [n for dimension in dimensions for n in numbers if measures(sheet.heading(n), dimension)]


def _column(
    sheet: Sheet, column: str | int | None, unit: object, dimensions: Sequence[str]
) -> tuple[str | int | None, str]:
    """The column, if it was named or its unit tells; and which of the dimensions it has."""
    if column is None and len(dimensions) > 1 and len(found := _in(sheet, dimensions)) == 1:
        column = found[0]
    if isinstance(unit, str):
        stated = [each for each in dimensions if dimension_of(unit) == each]
    else:
        stated = [each for each in dimensions if column is not None and measures(sheet.heading(column), each)]
    return column, [*stated, *dimensions][0]


def _only(sheet: Sheet, path: object, key: str, dimensions: Sequence[str], *names: re.Pattern[str]) -> int:
    """The one column that has such a unit, or else the first with such a name."""
    found = _in(sheet, dimensions)
    if len(found) == 1:
        return found[0]
    for pattern in names:
        for number in found or range(1, len(sheet.names) + 1):
            if pattern.fullmatch(folded(sheet.names[number - 1])):
                return number
    wanted = "temperature" if "temperature" in key else "mass"
    listed = [sheet.names[number - 1] for number in found] or sheet.names
    problem = f"no one column is known to hold the sample's {wanted}; give {key}, as {key} = {shown(listed[-1])}"
    raise InputError(str(path), f"{problem}; {suggest('', listed)}")
