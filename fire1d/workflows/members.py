"""The members that the options of `fire1d sweep` ask for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown
from fire1d.io.tables.members import read_members
from fire1d.model.stack import Model
from fire1d.studies.ensembles.grid import grid, is_distribution, listed_values, picked
from fire1d.studies.ensembles.sampling import sample

_SAMPLES = 1024
_SAMPLING = ("samples", "method", "seed")
_READING = ("sheet", "delimiter", "decimal", "encoding")


class Chosen(NamedTuple):
    """The values for `solve_many`, and where they came from."""

    values: dict[str, Any]
    source: str
    seed: int | None = None
    names: list[str] | None = None


def choose_members(model: Model, given: Mapping[str, Any]) -> Chosen:
    """A grid, a file or draws. Beside the last two, a path with one value has it in every member."""
    texts = _by_path(given["vary"])
    distributions = {path: text for path, text in texts.items() if is_distribution(text)}
    listed = {path: listed_values(model, path, text) for path, text in texts.items() if path not in distributions}
    if not distributions:
        _refuse(given, _SAMPLING, 'a distribution, as in --vary "board.thickness=normal(20 mm, 2 mm)"')
    if given["members"] is not None:
        if distributions:
            raise InputError("--members", "conflicts with distributions; give the one or the other")
        values, names = read_members(given["members"], model, **{key: given[key] for key in _READING})
        return Chosen(_with_fixed(values, listed), "file", names=names)
    _refuse(given, _READING, "--members")
    if distributions:
        members = _SAMPLES if given["samples"] is None else given["samples"]
        if not 1 <= members <= limits.MEMBERS:
            raise InputError("--samples", f"got {members}; give from 1 to {limits.MEMBERS:,}")
        method, seed = given["method"] or "lhs", given["seed"] or 0
        return Chosen(
            _with_fixed(sample(model, distributions, members, method=method, seed=seed), listed), method, seed
        )
    if not listed:
        raise InputError("", 'nothing is varied; give --members FILE, or for example --vary "front.h=10, 25, 50"')
    return Chosen(grid(listed), "grid")


def _by_path(texts: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        path, _, values = (part.strip() for part in text.partition("="))
        if not path or not values:
            raise InputError("--vary", f'got {shown(text)}; give a path and values, as "board.thickness=12 mm, 20 mm"')
        if path in found:
            raise InputError("--vary", f"{shown(path)} is given twice; list all its values at once, between commas")
        found[path] = values
    return found


def _refuse(given: Mapping[str, Any], keys: Iterable[str], needed: str) -> None:
    for key in keys:
        if given[key] is not None:
            raise InputError(f"--{key}", f"has no effect without {needed}; add that, or leave it out")


def _with_fixed(values: dict[str, Any], listed: dict[str, Any]) -> dict[str, Any]:
    first = np.zeros(len(next(iter(values.values()))), np.intp)
    for path, own in listed.items():
        if path in values:
            raise InputError(path, "is both in --vary and in the file of members; keep one")
        if len(own) > 1:
            remedy = "give it one value, and run a sweep for each"
            raise InputError(path, f"a list of values cannot be mixed with distributions or --members; {remedy}")
    return {**values, **{path: picked(own, first) for path, own in listed.items()}}
