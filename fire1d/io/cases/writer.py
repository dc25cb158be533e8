"""The model's objects as the keys of a case file, which name no other file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from fire1d import fires, materials
from fire1d.errors import InputError, within
from fire1d.laws.forms import Curve, Function, Table
from fire1d.laws.stateful import StateLaw
from fire1d.laws.tabulating import rows_of, table_of
from fire1d.materials.material import Catalogued, recipe_of
from fire1d.model.boundaries import BOUNDARY_TYPES
from fire1d.model.events import When
from fire1d.model.layers import LAYER_TYPES
from fire1d.model.places import Outline, Place
from fire1d.model.stack import Model
from fire1d.solver.request import INTEGRATORS, SCHEMES, Request

_TYPES = {kind: name for name, kind in reversed([*BOUNDARY_TYPES.items(), *LAYER_TYPES.items()]) if name != "solid"}

_HISTORY_ACCURACY = 1e-6
"""Of a table that stands for a function of time: a thousandth of a kelvin."""


def keys_of(value: Any, end: float | None = None) -> Any:
    """Numbers, text, lists, mappings and `Table`s. A function becomes a table, and a function of time one up to `end`.

    With an `end` it is for a whole case, in which the library's materials go by name.
    """
    if isinstance(value, StateLaw):
        problem = f"is {value!r}, which is code and cannot go in a file"
        raise InputError("", f"{problem}; give a table in its place, or use the material from Python")
    if named := end is not None and _by_name(value):
        return {key: keys_of(each, end) for key, each in named.items() if each is not None}
    if isinstance(value, Function):
        return table_of(value)
    if isinstance(value, Curve):
        return Table(*rows_of(value.sample(0.0, end or 1.0), _HISTORY_ACCURACY).T)
    if isinstance(value, list | tuple):
        return [keys_of(each, end) for each in value]
    if isinstance(value, Mapping):
        return {name: _keys_within(name, each, end) for name, each in value.items()}
    if attrs.has(type(value)):
        return {**({"type": _TYPES[type(value)]} if type(value) in _TYPES else {}), **keys_of(_given(value), end)}
    return float(value) if isinstance(value, float) else value.item() if isinstance(value, np.generic) else value


def _keys_within(name: str, value: Any, end: float | None) -> Any:
    with within(name):
        return keys_of(value, end)


def _given(value: Any) -> dict[str, Any]:
    fields = [field for field in attrs.fields(type(value)) if field.init]
    return {field.name: own for field in fields if (own := getattr(value, field.name)) != field.default}


def _by_name(value: Any) -> dict[str, Any]:
    """The name and the arguments of one of fire1d's own materials or fires."""
    if isinstance(value, Catalogued) and (recipe := recipe_of(value)):
        factory, arguments = recipe
        return {"name": factory.__name__, **arguments} if factory in materials._CATALOGUE.own.values() else {}
    return {"name": type(value).__name__, **_given(value)} if type(value) in fires._CATALOGUE.own.values() else {}


def _method(value: Any, key: str, known: Mapping[str, type]) -> dict[str, Any]:
    for name, kind in known.items():
        if type(value) is kind:
            own = {key: dict(each) if key == "vertices" else each for key, each in _given(value).items()}
            return {key: name, **keys_of(own)}
    raise InputError(key, f"is {type(value).__name__}, which is code and cannot go in a file; use {' or '.join(known)}")


def _place(outline: Outline, place: Place) -> str | float:
    return place.depth if place.kind == "depth" else f"{outline.names[place.layer]}.{place.kind}"


def _event_keys(model: Model, event: When, end: float) -> Any:
    """What it sets is written as the model has read it."""
    changes = {change.path: change.value for change in model._changes[event.name]}
    return _keys_within(f"events.{event.name}", _given(event) | {"set": changes}, end)


def case_keys(request: Request, end: float | None = None) -> dict[str, Any]:
    """A case that asks the same. Functions of time are tabulated up to `end`, or else the duration."""
    model, outline = request.model, request.outline
    keys: dict[str, Any] = {"duration": request.duration}
    for key, value in _given(model).items():
        if key == "layers":
            keys[key] = [_keys_within(layer.name, layer, request.duration if end is None else end) for layer in value]
        elif key == "events":
            keys[key] = [_event_keys(model, event, end or request.duration) for event in value]
        elif key == "initial_temperature":
            keys[key] = _keys_within(key, value, model.thickness)
        else:
            try:
                keys[key] = _keys_within(key, value, end or request.duration)
            except InputError:  # A user's function need not hold beyond the duration.
                keys[key] = _keys_within(key, value, request.duration)
    methods = _method(request.scheme, "scheme", SCHEMES) | _method(request.integrator, "integrator", INTEGRATORS)
    probes = {name: _place(outline, place) for name, place in outline.probes.items()}
    return {**keys, "output": {"probes": probes}, "solver": {"tolerance": request.tolerance, **methods}}


def listed(keys: Any, digits: int = 17) -> Any:
    """With each table as its rows, for TOML or JSON."""
    if isinstance(keys, Table):
        keys = np.column_stack([keys.x, keys.y]).tolist()
    if isinstance(keys, list):
        return [listed(each, digits) for each in keys]
    if isinstance(keys, dict):
        return {name: listed(each, digits) for name, each in keys.items()}
    return float(f"{keys:.{digits}g}") if isinstance(keys, float) else keys


def as_toml(keys: dict[str, Any], digits: int = 17) -> str:
    """With each row of a table on one line."""
    import tomli_w

    return re.sub(r"\[\n +([-+.\de]+),\n +([-+.\de]+),\n *\]", r"[\1, \2]", tomli_w.dumps(listed(keys, digits)))
