"""Every value in a model object, with its path and its unit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import attrs

from fire1d.display import Grid
from fire1d.laws.stateful import StateLaw, function_of, inputs_read
from fire1d.units import own_unit

_UNITS_BY_NAME = {"opening_factor": "m^½", "thermal_inertia": "J/m2s^½K", "moisture": "kg/kg", "density": "kg/m3"}
_UNITS_BY_NAME |= {"valid_range": "C", "char_temperature": "C"}
"""Of values that have no dimension among those that fire1d converts, or are a library function's arguments."""

_ONLY_WITH = {"gauge_temperature": "gauge_flux", "front": "inner_radius", "order": "arrhenius"}
"""A field has no effect while this attribute of its owner is None."""

_SELF_EVIDENT = ("Material", "Char", "Component", "FallsOff", "Geometry", "State")
"""Classes whose names say no more than their paths do."""
_KINDS = {"Layer": "solid"}

_HABITS = {"m": ("mm", 1e3), "J/m2": ("MJ/m2", 1e-6), "J/mol": ("kJ/mol", 1e-3), "K/s": ("K/min", 60.0)}
"""The units in which people read these, and how many there are to fire1d's own."""

_MOST_ROWS = 30
"""Of a table that is written out for a person."""


class Input(NamedTuple):
    """One value, in fire1d's own unit."""

    path: str
    value: Any
    unit: str = ""
    against: str = ""
    """The unit of a table's first column; empty for any other value."""

    def shown(self) -> tuple[str, str]:
        """The value and the unit, for a person."""
        value, unit = self.value, self.unit
        if self.against:
            if value.x.size > _MOST_ROWS:
                span = f"{value.x[0]:g} to {value.x[-1]:g} {_typeset(self.against)}"
                return f"{value.x.size:,} rows, over {span}: {value.y.min():g} to {value.y.max():g}", _typeset(unit)
            rows = zip(value.x, value.y, strict=True)
            return ", ".join(f"{y:g} at {x:g} {_typeset(self.against)}" for x, y in rows), _typeset(unit)
        if isinstance(value, float | int) and not isinstance(value, bool):
            unit, factor = ("min", 1 / 60) if unit == "s" and value >= 300 else _HABITS.get(unit, (unit, 1.0))
            return f"{value * factor:.7g}", _typeset(unit)
        if isinstance(value, tuple):
            return (" to " if unit else ", ").join(f"{each:g}" for each in value), _typeset(unit)
        return "a formula" if str(value).startswith("<function ") else str(value), _typeset(unit)


def _typeset(unit: str) -> str:
    return "°C" if unit == "C" else unit.replace("m2", "m²").replace("m3", "m³")


def _unit(name: str, notes: Mapping[str, Any]) -> str:
    unit = own_unit(notes["bounds"].dimension) if "bounds" in notes else "-"
    return _UNITS_BY_NAME.get(name, "") if unit == "-" else unit


def inputs_of(owner: Any, prefix: str = "") -> Iterator[Input]:
    """The fields that have an effect, however deep. A library's material is its name and its arguments."""
    for field in attrs.fields(type(owner)):
        value, path = getattr(owner, field.name), prefix + field.name
        idle = getattr(owner, _ONLY_WITH.get(field.name, ""), True) is None
        if not field.init or field.name == "name" or idle or (not value and (value is None or value == field.default)):
            continue
        if field.name == "layers":
            for layer in value:
                yield from _parts(layer, layer.name)
        elif field.name == "events":
            for event in value:
                yield from inputs_of(event, f"events.{event.name}.")
        elif isinstance(value, StateLaw):
            yield from _parts(value, path)
        elif isinstance(value, Mapping):
            for name, each in value.items():
                yield from _parts(each, f"{path}.{name}")
        elif isinstance(value, tuple) and attrs.has(type(value[0])):
            for index, each in enumerate(value):
                yield from inputs_of(each, f"{path}[{index}].")
        elif attrs.has(type(value)):
            yield from _parts(value, path)
        else:
            against = own_unit(field.metadata["against"]) if hasattr(value, "x") else ""
            yield Input(path, value, _unit(field.name, field.metadata), against)
            if origin := getattr(value, "origin", None):
                yield Input(f"{path}.name", origin)


def _parts(value: Any, path: str) -> Iterator[Input]:
    if isinstance(value, StateLaw):
        yield Input(path, f"the law {function_of(value).__name__}({', '.join(inputs_read(value))})")
        yield from (Input(f"{path}.{name}", each) for name, each in value.parameters.items())
    elif not attrs.has(type(value)):
        yield Input(path, value)
    elif recipe := getattr(value, "_recipe", None):
        yield Input(path, recipe[0].__name__)
        for name, each in recipe[1].items():
            yield Input(f"{path}.{name}", each, "" if isinstance(each, str) else _unit(name, {}))
    else:
        if (kind := type(value).__name__) not in _SELF_EVIDENT:
            yield Input(path, _KINDS.get(kind, kind.lower()))
        yield from inputs_of(value, f"{path}.")


def input_grid(inputs: Iterable[Input]) -> Grid:
    """For a person."""
    return Grid([("input", "value", "unit"), *((each.path, *each.shown()) for each in inputs)], 3)
