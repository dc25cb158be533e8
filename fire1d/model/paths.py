"""Parameter paths, such as "board.material.conductivity": one notation for ensembles, design and fits."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

import attrs

from fire1d.errors import InputError, shown, suggest, within
from fire1d.laws.fields import FRACTION, POSITIVE, Bounds, Named
from fire1d.laws.forms import Constant, Curve, Function, Table
from fire1d.laws.stateful import StateLaw
from fire1d.materials.material import Char, Material, recipe_of
from fire1d.model.events import When, level_bounds
from fire1d.model.layers import GAP_EMISSIVITY, AnyLayer, Lumped

Key: TypeAlias = str | int

_ANY_NUMBER = Bounds("number")


class Stack(Protocol):
    """What a path starts from: a model."""

    @property
    def layers(self) -> tuple[AnyLayer, ...]:
        """From front to rear."""

    @property
    def events(self) -> tuple[When, ...]:
        """In the order given."""


S = TypeVar("S", bound=Stack)


class Parameter(NamedTuple):
    """What a path points at."""

    keys: tuple[Key, ...]
    """From the model down. A layer's are "layers" and its index."""
    value: Any
    bounds: Bounds
    owner: Any
    """The object that the last key belongs to."""

    @property
    def is_library_argument(self) -> bool:
        """Whether the value goes into a function that makes a material, and so may change that in any way."""
        return isinstance(self.owner, Material) and self.keys[-1] in _arguments(self.owner)


def _split(model: Stack, path: object) -> tuple[Key, ...]:
    if not isinstance(path, str):
        raise InputError("", f'got {shown(path)} as a parameter path; give text, such as "board.thickness"')
    names = [layer.name for layer in model.layers]
    layer = max((name for name in names if path == name or path.startswith(name + ".")), key=len, default=None)
    if layer is None and path.startswith(("events.", "events[")):
        return _event_keys(model, path)
    rest = path if layer is None else path[len(layer) + 1 :]
    keys = [int(key) if re.fullmatch("[0-9]{1,9}", key) else key for key in re.split(r"[.\[\]]+", rest) if key]
    tops = ["front", "rear", "geometry", "initial_temperature", "events"]
    if layer is None and (not keys or keys[0] not in tops):
        raise InputError(path, f"starts with no layer or boundary; {suggest(keys[0] if keys else '', names + tops)}")
    return tuple(keys) if layer is None else ("layers", names.index(layer), *keys)


def _event_keys(model: Stack, path: str) -> tuple[Key, ...]:
    """An event goes by its name or its index. What it sets goes by a whole path, which is one key."""
    for index, event in enumerate(model.events):
        for start in (f"events.{event.name}.", f"events[{index}]."):
            if path.startswith(start):
                key, _, rest = path.removeprefix(start).partition(".")
                return ("events", index, key, rest) if rest else ("events", index, key)
    known = [f"events.{event.name}.{'below' if event.above is None else 'above'}" for event in model.events]
    raise InputError(path, f"is no value of an event; {suggest(path, known)}")


def path_of(model: Stack, keys: tuple[Key, ...]) -> str:
    """The one way of writing the path with these keys."""
    path, rest = (model.layers[int(keys[1])].name, keys[2:]) if keys[0] == "layers" else (str(keys[0]), keys[1:])
    return path + "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in rest)


def _children(owner: Any, bounds: Bounds) -> dict[Key, tuple[Any, Bounds]]:
    """What a path can go on to from here, with each one's value and bounds."""
    found: dict[Key, tuple[Any, Bounds]] = {}
    if isinstance(owner, StateLaw):
        return {name: (value, _ANY_NUMBER) for name, value in owner.parameters.items()}
    if isinstance(owner, Named):
        return {name: (value, bounds) for name, value in owner.items()}
    if isinstance(owner, tuple):
        return {index: (value, GAP_EMISSIVITY) for index, value in enumerate(owner)}
    if attrs.has(type(owner)):
        for field in attrs.fields(type(owner)):
            if "bounds" in field.metadata or "part" in field.metadata or field.name in _BRANCHES:
                own = FRACTION if field.metadata.get("part") is FRACTION else field.metadata.get("bounds", _ANY_NUMBER)
                found[field.name] = getattr(owner, field.name), own
    if isinstance(owner, When):
        found |= {key: (found[key][0], level_bounds(owner.quantity)) for key in ("above", "below")}
    if isinstance(owner, Lumped):
        volume = owner.volume_per_area
        found["thickness"] = volume, found["thickness"][1]
        found["section_factor"] = owner.section_factor or 1 / volume, found["section_factor"][1]
    if isinstance(owner, Material):
        if owner.reactions and owner.char is None:
            found["char"] = Char(), _ANY_NUMBER
        for name, value in _arguments(owner).items():
            found[name] = value, found.get(name, (None, _ANY_NUMBER))[1]
    if isinstance(owner, Constant | Table | Function | Curve):
        found["scale"] = 1.0, POSITIVE
    return found


_BRANCHES = ("layers", "front", "rear", "geometry", "reactions", "emissivities", "events", "set")


def _arguments(material: Material) -> dict[str, Any]:
    """The numbers from which a library function made the material."""
    arguments = (recipe_of(material) or (None, {}))[1]
    return {name: value for name, value in arguments.items() if not isinstance(value, bool)}


def _child(owner: Any, key: Key, bounds: Bounds, *, onward: bool) -> tuple[Any, Bounds]:
    if isinstance(owner, Table) and isinstance(key, int):
        if key >= owner.y.size:
            raise InputError("", f"the table has {owner.y.size} rows; give an index from 0 to {owner.y.size - 1}")
        return float(owner.y[key]), bounds
    children = _children(owner, bounds)
    if key not in children:
        if owner is None:
            raise InputError("", f"the model has no value to find {shown(key)} in; give it one first")
        raise InputError("", f"{shown(key)} is no parameter here; {suggest(key, map(str, children))}")
    value, bounds = children[key]
    if onward and isinstance(owner, Material):
        # Concrete's "density" is the argument, but "density.scale" is about the table that was made from it.
        value = getattr(owner, str(key), None) or value
    return value, bounds


def find_parameter(model: Stack, path: str) -> Parameter:
    """The number or law at a path."""
    keys = _split(model, path)
    value: Any = model
    owner, bounds = None, _ANY_NUMBER
    with within(path):
        for count, key in enumerate(keys, 1):
            owner, (value, bounds) = value, _child(value, key, bounds, onward=count < len(keys))
    if keys[0] == "events" and keys[3:]:
        # What an event sets has the unit and the bounds of its target. Text that is no number names a fire.
        bounds = find_parameter(model, str(keys[3])).bounds
        with suppress(InputError):
            value = bounds.number(value) if isinstance(value, str) else value
    return Parameter(keys, value, bounds, owner)


def with_parameters(model: S, changes: Mapping[str, Any]) -> S:
    """A model like this one but for the values at some paths. They change at once, so they may depend on another."""
    if not isinstance(changes, Mapping):
        raise InputError("changes", f"got {shown(changes)}; give a dict of path: value")
    found = {path: find_parameter(model, path) for path in changes}
    seen: dict[tuple[Key, ...], str] = {}
    for path, parameter in found.items():
        keys = parameter.keys
        if isinstance(parameter.owner, Lumped) and keys[-1] == "thickness":
            keys = (*keys[:-1], "section_factor")
        for other, other_path in seen.items():
            if other[: len(keys)] == keys[: len(other)]:
                raise InputError(path, f"conflicts with {other_path}; change only one of them")
        seen[keys] = path
    return _changed(model, {found[path].keys: value for path, value in changes.items()}, _ANY_NUMBER)  # type: ignore[no-any-return]


def _changed(owner: Any, changes: dict[tuple[Key, ...], Any], bounds: Bounds) -> Any:
    if () in changes:
        return changes[()]
    # A library material that holds its water in its laws can no longer be made anew once those have been changed.
    wet = isinstance(owner, Material) and vars(owner).get("_water_in_laws", False)
    if wet and ("moisture",) in changes:
        raise InputError("moisture", "is part of laws that have since been changed; change both in one call")
    if isinstance(owner, Material) and (recipe := recipe_of(owner)):
        wet = "moisture" in recipe[1]
        arguments = {keys[0]: value for keys, value in changes.items() if keys[0] in recipe[1] and len(keys) == 1}
        changes = {keys: value for keys, value in changes.items() if keys[0] not in arguments}
        owner = recipe[0](**{**recipe[1], **arguments})
    new: dict[Any, Any] = {}
    for key in dict.fromkeys(keys[0] for keys in changes):
        below = {keys[1:]: value for keys, value in changes.items() if keys[0] == key}
        value, own_bounds = _child(owner, key, bounds, onward=() not in below)
        # A layer puts its own name on its errors.
        named = key == "layers" or isinstance(value, AnyLayer)
        step = "" if named else f"[{key}]" if isinstance(key, int) else key
        with within(f"{owner.name}.{step}" if isinstance(owner, AnyLayer) else step):
            new[key] = _changed(value, below, own_bounds)
            if key == "composition" and () not in below:
                new[key] = _balanced(new[key], {keys[0] for keys in below})
    if new:
        owner = _rebuilt(owner, new, bounds)
        if wet:
            vars(owner)["_water_in_laws"] = True
    return owner


def _balanced(fractions: dict[Any, Any], changed: set[Key]) -> dict[Any, Any]:
    """The fractions that were not changed make up the rest, in their old proportions."""
    given = {name: FRACTION.number(part, name) for name, part in fractions.items() if name in changed}
    others = sum(part for name, part in fractions.items() if name not in changed)
    factor = max(1 - sum(given.values()), 0.0) / others if others else 1.0
    return {name: given[name] if name in given else factor * part for name, part in fractions.items()}


def _rebuilt(owner: Any, new: dict[Any, Any], bounds: Bounds) -> Any:
    if isinstance(owner, StateLaw):
        return owner.with_parameters(**new)
    if isinstance(owner, Named):
        return {**owner, **new}
    if isinstance(owner, tuple):
        return tuple(new.get(index, value) for index, value in enumerate(owner))
    if isinstance(owner, Lumped) and ("thickness" in new or "section_factor" in new):
        new = {"thickness": None, "section_factor": None, **new}
    scale = POSITIVE.number(new.pop("scale"), "scale") if "scale" in new else None
    if isinstance(owner, Table) and new:
        values = owner.y.copy()
        for index, value in new.items():
            values[index] = bounds.number(value, f"[{index}]")
        owner = Table(owner.x, values)
    elif new:
        owner = attrs.evolve(owner, **new)
    return owner if scale is None else owner.scaled(scale)
