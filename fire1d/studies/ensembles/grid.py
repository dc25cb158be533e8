"""The values that a sweep lists for each path, and the grid of all their combinations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown, suggest, within
from fire1d.laws.fields import Bounds, check_keys
from fire1d.model.paths import find_parameter
from fire1d.model.stack import Model
from fire1d.studies.ensembles.distributions import ARGUMENTS, Call, check_units
from fire1d.studies.ensembles.variations import Variations
from fire1d.units import starts_with_number

_SPAN = ("first", "last", "count")


def is_distribution(given: object) -> bool:
    """Whether this is to be drawn from, as opposed to listing values."""
    if not isinstance(given, str):
        return hasattr(given, "ppf") or hasattr(given, "icdf")
    call = Call.of(given)
    return call is not None and call.name in ARGUMENTS


def listed_values(model: Model, path: str, given: Any) -> Any:
    """From numbers, "12 mm, 20 mm" or "linspace(12 mm, 40 mm, 8)" an array; from names or objects a list."""
    if not isinstance(given, str):
        several = hasattr(given, "__len__") and not isinstance(given, Mapping) and getattr(given, "ndim", 1) > 0
        return Variations.checked(model, {path: given if several else [given]}, None).values[path]
    text, bounds = given, find_parameter(model, path).bounds
    with within(path):
        if call := Call.of(text):
            return _spaced(call, bounds)
        texts = [part.strip() for part in text.split(",")]
        if not all(texts):
            raise InputError("", f'got {shown(text)}; give values between commas, as in "12 mm, 20 mm"')
        if not any(map(starts_with_number, texts)):
            return texts
        if not all(map(starts_with_number, texts)):
            raise InputError("", f"got {shown(text)}; give either numbers or names")
        check_units(texts, bounds.dimension)
        return np.array([bounds.number(text) for text in texts])


def _spaced(call: Call, bounds: Bounds) -> Any:
    if call.name != "linspace":
        raise InputError("", f"{shown(call.name)} is unknown; {suggest(call.name, ['linspace', *ARGUMENTS])}")
    first, last, count = map(check_keys(call.named(_SPAN), _SPAN, _SPAN).__getitem__, _SPAN)
    if not (count.isascii() and count.isdigit() and len(count) < 10 and 2 <= int(count) <= limits.MEMBERS):
        raise InputError("count", f"got {shown(count)}; give the number of values, from 2 to {limits.MEMBERS:,}")
    check_units([first, last], bounds.dimension)
    values = np.linspace(bounds.number(first, "first"), bounds.number(last, "last"), int(count))
    # Rounding makes the 20 mm of a span the same float as 0.02.
    return np.array([float(f"{value:.15g}") for value in values.tolist()])


def grid(axes: Mapping[str, Any]) -> dict[str, Any]:
    """Every combination of the values. The last path changes fastest."""
    shape = [len(values) for values in axes.values()]
    members = math.prod(shape)
    limits.check_limit("the grid", members, limits.MEMBERS, "members", "give fewer values, or draw from distributions")
    found = {}
    for axis, (path, values) in enumerate(axes.items()):
        found[path] = picked(values, np.arange(members) // math.prod(shape[axis + 1 :]) % len(values))
    return found


def picked(values: Any, members: Any) -> Any:
    """The values at some indices, of an array or of a list."""
    return values[members] if isinstance(values, np.ndarray) else [values[member] for member in members]
