"""The tables of keys in a property set of MaCFP, and the units that it states."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fire1d.errors import InputError, shown, within
from fire1d.laws.fields import Bounds
from fire1d.units import Unit, find_unit

NUMBER = Bounds("number")

_DESCRIPTIVE = {"Material", "Lab", "Calibration", "Generated", "Units", "Note", "Number of Reactions"}
_DESCRIPTIVE |= {"Number of Components", "Mechanism", "Reaction Names", "Final Components"}


class Section:
    """A table of the file. It notes which of its keys have been read, so that the rest can be named."""

    def __init__(self, name: str, given: object) -> None:
        if not isinstance(given, Mapping):
            raise InputError(name, f"got {shown(given)}; give a table of keys")
        self.name, self._left = name, dict(given)

    def take(self, *keys: str, default: Any = ...) -> Any:
        """The value of the first of these keys that it has."""
        for key in keys:
            if key in self._left:
                return self._left.pop(key)
        if default is ...:
            raise InputError(self.name, f"has no {shown(keys[0])}; add it")
        return default

    def numbers(self, key: str, count: int | None = None, default: Any = ...) -> list[float]:
        """A list of them, or one for all."""
        given = self.take(key, default=default)
        with within(self.name), within(key):
            return as_numbers(given, count)

    def unread(self) -> list[str]:
        """The keys that hold something, and that nobody has asked for."""
        return [key for key, value in self._left.items() if key not in _DESCRIPTIVE and value != {"Form": "None"}]


def as_numbers(given: object, count: int | None) -> list[float]:
    """A list of `count` numbers, for which one may stand; or of any length, if that is None."""
    values = [NUMBER.number(each) for each in (given if isinstance(given, list) else [given] * (count or 1))]
    if count is not None and len(values) != count:
        raise InputError("", f"has {len(values)} values where {count} are needed; mend it")
    return values


class Units:
    """What the file says under "Units". Where it says nothing, a value is in SI, with temperatures in kelvin."""

    def __init__(self, given: object) -> None:
        stated = Section("Units", given)
        # A remark may follow the unit, in brackets.
        self._spellings = {key: str(stated.take(key)).partition(" (")[0] for key in stated.unread()}

    def spelling(self, key: str) -> str | None:
        """The unit of a quantity as it is written; None if it is not stated."""
        return self._spellings.get(key)

    def factor(self, key: str, dimension: str) -> float:
        """What turns a quantity into SI."""
        spelling = self.spelling(key)
        return 1.0 if spelling is None else find_unit(spelling, dimension, f"Units.{key}").factor

    def temperature(self) -> Unit:
        """What turns a temperature into °C."""
        return find_unit(self.spelling("Temperature") or "K", "temperature", "Units.Temperature")
