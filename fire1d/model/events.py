"""Events: what happens once a quantity reaches a level."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from fire1d import limits
from fire1d.errors import InputError, shown, within
from fire1d.laws.fields import DEPTH, TEMPERATURE, Bounds, Named, Readable, build, checked, flag, model_class, text
from fire1d.model.layers import check_name

OF_THE_STACK = {"mass": Bounds("mass per area", 0), "mass_loss_rate": Bounds("mass flux", 0, above=True)}
"""The quantities that have no place."""

_ANY = Bounds("number")


def _place(value: object) -> str | float:
    return value if isinstance(value, str) else DEPTH.number(value)


def level_bounds(quantity: str) -> Bounds:
    """What the level of an event on this quantity must be."""
    return TEMPERATURE if quantity == "temperature" else OF_THE_STACK.get(quantity, _ANY)


def _level() -> Any:
    def convert(value: Any, event: Any, field: Any) -> float | None:
        return None if value is None else level_bounds(event.quantity).number(value, field.name)

    converter = attrs.Converter(convert, takes_self=True, takes_field=True)
    return attrs.field(default=None, converter=converter, kw_only=True, metadata={"bounds": _ANY})


def _changes(given: object) -> Named[Any]:
    if not isinstance(given, Mapping):
        raise InputError("", f'got {shown(given)}; give paths and values, as {{"front.incident_flux": 70000}}')
    return Named(_by_path(given))


def _by_path(given: Mapping[str, Any]) -> dict[str, Any]:
    """Without its quotes, a path is read by TOML as tables within tables. A fire's table has a name."""
    changes = {}
    for path, value in given.items():
        if isinstance(value, Mapping) and "name" not in value:
            changes.update({f"{path}.{rest}": each for rest, each in _by_path(value).items()})
        else:
            changes[text(path)] = value
    return changes


@model_class
class When(Readable):
    """An event, which happens once: when a `quantity` is first `above` a level, or else `below` one.

    The quantity is the "temperature" (°C) or a state, `at` a place; or the stack's "mass" (kg/m²) or its
    "mass_loss_rate" (kg/m²s). `set` then gives new values to driving values, or to a law's parameters, by their
    paths. With `stop`, the run ends there.
    """

    name: str = checked(check_name)
    at: str | float = checked(_place, "front", kw_only=True)
    quantity: str = checked(text, "temperature", kw_only=True)
    above: float | None = _level()
    below: float | None = _level()
    set: Named[Any] = checked(_changes, Named({}), kw_only=True, hashed=False)
    stop: bool = checked(flag, False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.above is None and self.below is None:
            raise InputError("above", "is missing; give the level as above or as below")
        if self.above is not None and self.below is not None:
            raise InputError("below", "conflicts with above; give one, and make the other an event of its own")
        if self.quantity in OF_THE_STACK and self.at != "front":
            raise InputError("at", f"means nothing to the {self.quantity}, which is the whole stack's; remove it")


def times_by_name(events: Iterable[When], times: Iterable[float]) -> dict[str, float | None]:
    """From the kernel's times, which are infinite for what has not happened. Any beyond the events are left out."""
    return {event.name: time if time < math.inf else None for event, time in zip(events, times, strict=False)}


def as_events(value: Any) -> tuple[When, ...]:
    """A converter for a list of events, or of tables of their keys."""
    listed = [value] if isinstance(value, When) else value
    if not isinstance(listed, list | tuple):
        raise InputError("", f"got {shown(value)}; give a list of fire1d.When, or in a case file [[events]]")
    limits.check_limit("", len(listed), limits.EVENTS, "events", "keep those that matter")
    events: dict[str, When] = {}
    for index, given in enumerate(listed):
        with within(f"[{index}]"):
            event = build(When, given)
            if event.name in events:
                raise InputError("name", f"{shown(event.name)} is used twice; give each event its own name")
        events[event.name] = event
    return tuple(events.values())
