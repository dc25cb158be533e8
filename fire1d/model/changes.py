"""What an event sets: a driving value as a whole, or one parameter of a law."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from fire1d.errors import InputError
from fire1d.laws.stateful import StateLaw
from fire1d.model.boundaries import RADIATION_KEYS
from fire1d.model.paths import Key, Stack, find_parameter, path_of, with_parameters

_OF_A_FACE = ("temperature", "flux", "h", *RADIATION_KEYS)


class Change(NamedTuple):
    """One thing that an event sets."""

    path: str
    """Of the driving value, or of the law."""
    value: Any
    """What that becomes: a history or a law."""
    parameter: str | None = None
    """The law's parameter, if only that changes."""


def _driving_value(keys: tuple[Key, ...]) -> tuple[Key, ...]:
    """The keys of the driving value that these are, or are a part of; none if there is none."""
    if keys[0] in ("front", "rear") and keys[1:2] and keys[1] in _OF_A_FACE:
        return keys[:2]
    if keys[0] == "layers" and keys[2:3] == ("heat_source",):
        return keys[:3]
    if keys[0] == "layers" and keys[2:4] == ("material", "states") and keys[5:6] in (("front",), ("rear",)):
        return keys[:6]
    return ()


def changes_of(model: Stack, given: Mapping[str, Any]) -> list[Change]:
    """From an event's `set`, in a model that has no events."""
    found: dict[tuple[str, str | None], None] = {}
    for path in given:
        parameter = find_parameter(model, path)
        if isinstance(parameter.owner, StateLaw) and "initial" not in parameter.keys[5:6]:
            found[path_of(model, parameter.keys[:-1]), str(parameter.keys[-1])] = None
        elif not (keys := _driving_value(parameter.keys)):
            what = "a face's temperature, flux, h or radiation, a heat source, a field's end, or a law's parameter"
            raise InputError(path, f"cannot change during a run; an event can set {what}")
        elif parameter.value is None and (keys[-1] == "gauge_flux" or "states" in keys):
            raise InputError(path, "has no value in the model; give it one there first")
        else:
            found[path_of(model, keys), None] = None
    changed = with_parameters(model, given) if given else model
    changes = [Change(path, find_parameter(changed, path).value, parameter) for path, parameter in found]
    for change in changes:
        if change.value is None:
            raise InputError(change.path, "cannot be taken away during a run; give it a value, such as 0")
    return changes
