"""Find the faults in a material's laws before a solve meets them."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import attrs

from fire1d import materials
from fire1d.errors import InputError, InputWarning, join_path, shown, suggest
from fire1d.laws.stateful import ALWAYS_READ, inputs_read
from fire1d.materials.check_laws import faults_of_law, kelvin_faults, slips_of_law
from fire1d.materials.material import Char, Material, Reaction
from fire1d.materials.mixture import AnyMaterial, Component, Mixture, kind_of

_FIRE_RANGE = (20.0, 1200.0)

_Fields: TypeAlias = dict[str, Any]
"""The arguments of a material, char or reaction that were accepted, with those of its parts in their place."""


def check_material(material: AnyMaterial | str | Mapping[str, Any] | None = None, /, **arguments: Any) -> list[str]:
    """What is wrong or suspect in a material, one line a fault, each after its parameter path. Empty if nothing is.

    Give a material, a library name, or the arguments of `Material`, even if it would refuse them. Each law is looked
    at over `valid_range`, or else from 20 to 1200 °C, for values that are negative or not finite, for exceptions, and
    for signs of kJ or kelvin. A state law is tried on a grid of states, and compiled.
    """
    if material is not None and arguments:
        raise InputError("", "got both a material and arguments; give one or the other")
    given: Any = arguments if material is None else material
    if isinstance(given, str) or (isinstance(given, Mapping) and "name" in given):
        try:
            given = materials._CATALOGUE.make(given)
        except InputError as error:
            return [str(error)]
    if not isinstance(given, AnyMaterial | Mapping):
        raise InputError("", f"got {shown(given)}; give a material, its name, or the arguments of one")
    refusals: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        fields = _accepted(kind_of(given), given, "", refusals)
    doubts = dict.fromkeys(str(each.message) for each in caught)
    return [
        *refusals,
        *doubts,
        *(f"{path}: {problem}" for path, problem in _faults(fields, faults_of_law, kind_of(given))),
    ]


@functools.lru_cache(maxsize=64)
def likely_slips(material: AnyMaterial, *, at_mean: bool = False) -> list[tuple[str, str]]:
    """The path and the problem of each slip of units that `check_material` would report.

    Against the mean of two faces, one of them in the fire, a table may well start near 293 °C.
    """
    fields = attrs.asdict(material, recurse=False)
    fields["reactions"] = [attrs.asdict(reaction, recurse=False) for reaction in material.reactions]
    fields["char"] = material.char and attrs.asdict(material.char, recurse=False)
    if isinstance(material, Mixture):
        fields["components"] = {name: attrs.asdict(each, recurse=False) for name, each in material.components.items()}

    def slips(*law: Any, from_ambient: bool) -> list[str]:
        return slips_of_law(*law, from_ambient=from_ambient and not at_mean)

    return list(_faults(fields, slips, type(material)))


def _accepted(kind: Any, given: Any, path: str, refusals: list[str]) -> _Fields:
    """Convert each argument apart, so that one refusal does not hide the next."""
    known = {field.name: field for field in attrs.fields(kind) if field.init}
    if isinstance(given, kind):
        given = {name: getattr(given, name) for name in known}
    fields: _Fields = {}
    converted, before = {}, len(refusals)
    for name, value in given.items():
        count = len(refusals)
        if (parts := _accepted_parts(name, value, path, refusals) if name in known else None) is not None:
            fields[name] = parts
        try:
            if name not in known:
                raise InputError(str(name), f"unknown key; {suggest(name, known)}")
            if len(refusals) == count:
                converted[name] = known[name].converter.converter(value, known[name])
                fields.setdefault(name, converted[name])
        except InputError as error:
            refusals.append(_line(path, error))
    if len(refusals) == before:
        try:
            kind(**converted)
        except InputError as error:
            refusals.append(_line(path, error))
    return fields


def _accepted_parts(name: str, value: Any, path: str, refusals: list[str]) -> _Fields | list[_Fields] | None:
    """The fields of the char, of each reaction, or of each component by its name. None for any other argument."""
    if name == "components" and isinstance(value, Mapping):
        parts = {key: each for key, each in value.items() if isinstance(each, Component | Mapping)}
        return {key: _accepted(Component, each, f"components.{key}", refusals) for key, each in parts.items()}
    if name == "char" and isinstance(value, Char | Mapping):
        return _accepted(Char, value, join_path(path, name), refusals)
    reactions = value if isinstance(value, list | tuple) else [value]
    if name == "reactions" and all(isinstance(reaction, Reaction | Mapping) for reaction in reactions):
        return [_accepted(Reaction, each, f"reactions[{index}]", refusals) for index, each in enumerate(reactions)]
    return None


def _line(path: str, error: InputError) -> str:
    return str(InputError(join_path(path, error.place), error.problem))


def _faults(
    fields: _Fields, judge: Callable[..., list[str]], kind: Any, path: str = "", span: Any = None
) -> Iterator[tuple[str, str]]:
    """Each path, with what `judge` finds in its law."""
    span = span or fields.get("valid_range") or _FIRE_RANGE
    for field in attrs.fields(kind):
        if (value := fields.get(field.name)) is None:
            continue
        place = join_path(path, field.name)
        problems: list[str] = []
        if field.name == "char":
            yield from _faults(value, judge, Char, place, span)
        elif field.name == "reactions":
            for index, reaction in enumerate(value):
                yield from _faults(reaction, judge, Reaction, f"{place}[{index}]", span)
        elif field.name == "components":
            for name, component in value.items():
                yield from _faults(component, judge, Component, f"{place}.{name}", span)
        elif any(name not in ALWAYS_READ for name in inputs_read(value)):
            continue  # Only a solve knows which masses and states go together.
        elif field.name == "valid_range":
            problems = kelvin_faults(value, from_ambient=True)
        elif field.name == "start" and fields.get("end") is not None:
            problems = kelvin_faults((value, fields["end"]), from_ambient=False)
        elif bounds := field.metadata.get("bounds"):
            problems = judge(value, bounds, span, from_ambient=kind is Material)
        yield from ((place, problem) for problem in problems)
