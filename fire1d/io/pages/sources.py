"""Each material and fire of a calculation: its source, its range and its curves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from fire1d.display import Block
from fire1d.io.plots.library import plot_history, plot_properties
from fire1d.io.plots.style import data_address
from fire1d.io.reports.library import explanation, valid_range
from fire1d.laws.listing import input_grid, inputs_of
from fire1d.laws.stateful import StateLaw
from fire1d.materials.material import recipe_of
from fire1d.model.boundaries import RADIATION_KEYS
from fire1d.model.layers import Gap
from fire1d.model.stack import Model

_DRIVES = {
    "temperature": "Temperature (°C)",
    **{key: "Temperature (°C)" if key.endswith("temperature") else "Flux (W/m²)" for key in RADIATION_KEYS},
    "flux": "Net flux (W/m²)",
    "h": "h (W/m²K)",
}
_UNSOURCED = "not stated; the values are the user's own"


class Entry(NamedTuple):
    """A heading, what is said under it, and the address of its picture if it has one."""

    title: str
    blocks: list[Block]
    picture: str = ""


def _shared(models: Mapping[str, Model], parts: Any) -> Iterator[tuple[str, Any]]:
    """Each distinct part once, with the names of all that use it."""
    users: list[tuple[Any, dict[str, list[str]]]] = []
    for test, model in models.items():
        for name, part in parts(model):
            if not (own := next((names for each, names in users if _alike(each, part)), None)):
                users.append((part, own := {}))
            own.setdefault(name, []).append(test)
    for part, names in users:
        everywhere = {name: len(tests) == len(models) for name, tests in names.items()}
        yield ", ".join(name + f" ({', '.join(names[name])})" * (not everywhere[name]) for name in names), part


def _alike(one: Any, other: Any) -> bool:
    return bool(one == other) and getattr(one, "source", "") == getattr(other, "source", "")


def materials(models: Mapping[str, Model]) -> Iterator[Entry]:
    """A library's material has its figures here, since the inputs give only its name."""

    def used(model: Model) -> Iterator[tuple[str, Any]]:
        return ((layer.name, layer.material) for layer in model.layers if not isinstance(layer, Gap))

    for names, material in _shared(models, used):
        recipe = recipe_of(material)
        blocks: list[Block] = [f"Source: {material.source or _UNSOURCED}. Valid range: {valid_range(material)}."]
        if recipe:
            figures = [each for each in inputs_of(material) if each.path not in ("source", "valid_range")]
            blocks += [" ".join(explanation(recipe[0]).split()), input_grid(figures)]
        title = f"{names}: {recipe[0].__name__}" if recipe else names
        yield Entry(title, blocks, data_address(plot_properties(material)))


def fires(models: Mapping[str, Model], duration: float) -> Iterator[Entry]:
    """Every driving value that changes with time."""

    def used(model: Model) -> Iterator[tuple[str, Any]]:
        found = {
            f"{side}.{key}": getattr(getattr(model, side), key, None) for side in ("front", "rear") for key in _DRIVES
        }
        found |= {f"{layer.name}.heat_source": getattr(layer, "heat_source", None) for layer in model.layers}
        return ((path, history) for path, history in found.items() if not isinstance(history, float | StateLaw | None))

    for names, history in _shared(models, used):
        key = names.partition(",")[0].partition(" (")[0].rpartition(".")[2]
        if source := getattr(history, "source", ""):
            names += f": {type(history).__name__}"
            blocks: list[Block] = [f"Source: {source}. Valid range: {valid_range(history)}."]
            blocks.append(" ".join(explanation(type(history)).split()))
        else:
            span = np.array(getattr(history, "x", [0, duration]))[[0, -1]] / 60
            blocks = [f"Source: {_UNSOURCED}. It is given from {span[0]:.4g} to {span[1]:.4g} min, and held beyond."]
        yield Entry(names, blocks, data_address(plot_history(history, duration, _DRIVES.get(key, "Source (W/m³)"))))
