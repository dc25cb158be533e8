"""The keys of a case file become the model's objects, with the files that their values name."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs

from fire1d import limits
from fire1d.errors import InputError, shown, warn, within
from fire1d.io.cases.toml import read_toml
from fire1d.io.exchange.fds_input import fds_material, is_fds, load_layers
from fire1d.io.exchange.macfp import macfp_material
from fire1d.io.text import as_path
from fire1d.laws.fields import build, check_keys, one_of, text
from fire1d.laws.forms import Table
from fire1d.laws.piecewise import Array
from fire1d.materials.material import Material
from fire1d.materials.mixture import Component, kind_of
from fire1d.materials.states import State
from fire1d.model.boundaries import BOUNDARY_TYPES, Boundary
from fire1d.model.layers import LAYER_TYPES, AnyLayer, check_name
from fire1d.model.stack import Model

T = TypeVar("T")


class Reader:
    """Makes the model's objects, reading the files that their values name."""

    def __init__(self, folder: Path, duration: float) -> None:
        self.files, self._folder, self._duration = list[Path](), folder, duration

    def model(self, document: dict[str, Any]) -> Model:
        layers = document["layers"]
        if isinstance(layers, Mapping) and "file" in layers:
            with within("layers"):
                keys = check_keys(layers, ("file", "id"))
                layers = list(load_layers(self.file(keys["file"]), keys.get("id")))
        if not isinstance(layers, list):
            raise InputError("layers", f"got {shown(layers)}; start each layer with [[layers]], in double brackets")
        limits.check_limit("layers", len(layers), limits.LAYERS, "layers", "join layers of the same material")
        given = {key: document[key] for key in ("geometry", "initial_temperature", "events") if key in document}
        return Model(
            [layer if isinstance(layer, AnyLayer) else self._layer(layer, index) for index, layer in enumerate(layers)],
            self._boundary(document["front"], "front"),
            self._boundary(document.get("rear") or {"type": "adiabatic"}, "rear"),
            **given,
        )

    def with_mesh(self, document: dict[str, Any], model: Model) -> object:
        """The keys of [solver], with `mesh` replaced by the vertices that its file holds."""
        keys = document.get("solver", {})
        if not isinstance(keys, Mapping) or "mesh" not in keys:
            return keys
        from fire1d.io.exchange.line_mesh import read_mesh

        with within("mesh"):
            for other in ("vertices", "elements", "cells"):
                if other in keys:
                    raise InputError("", f"conflicts with {other}; give only one of them")
            given = keys["mesh"] if isinstance(keys["mesh"], Mapping) else {"file": text(keys["mesh"])}
            options = check_keys(given, ("file", "unit"), ("file",))
            file = self.file(options.pop("file"))
            try:
                vertices = read_mesh(file, model, **options)
            except InputError as error:
                raise InputError("", str(error)) from None
        return {**{key: value for key, value in keys.items() if key != "mesh"}, "vertices": vertices}

    def _boundary(self, given: object, side: str) -> Boundary:
        with within(side):
            kind, keys = _typed(given, BOUNDARY_TYPES, None)
            return build(kind, self.with_files(kind, keys, side))

    def _layer(self, given: object, index: int) -> AnyLayer:
        with within(f"layers[{index}]"):
            if not isinstance(given, Mapping) or "name" not in given:
                _typed(given, LAYER_TYPES, "solid")
            with within("name"):
                name = check_name(given["name"])  # type: ignore[index]
        with within(name):
            kind, keys = _typed(given, LAYER_TYPES, "solid")
            keys = self.with_files(kind, keys, name)
        return kind(**keys)

    def with_files(self, kind: type, keys: Mapping[str, Any], path: str) -> dict[str, Any]:
        """The keys of a class, with each `{ file = ... }` replaced by what the file holds."""
        found = dict(keys)
        for field in attrs.fields(kind):
            value = keys.get(field.name)
            if not isinstance(value, Mapping):
                continue
            with within(field.name):
                if "file" in value and "against" in field.metadata:
                    found[field.name] = self._table(value, field.metadata, f"{path}.{field.name}")
                elif "file" in value and field.metadata.get("part") is Material:
                    found[field.name] = self.material(value, f"{path}.{field.name}")
                elif (part := field.metadata.get("part")) in (Component, State):
                    found[field.name] = self._named(part, value, f"{path}.{field.name}")
                elif isinstance(part, type) and "name" not in value:
                    part = kind_of(value) if part is Material else part
                    found[field.name] = self.with_files(part, value, f"{path}.{field.name}")
        return found

    def _named(self, kind: type, given: Mapping[str, Any], path: str) -> dict[str, Any]:
        found = dict(given)
        for name, keys in given.items():
            with within(name):
                found[name] = self.with_files(kind, keys, f"{path}.{name}") if isinstance(keys, Mapping) else keys
        return found

    def file(self, name: object) -> Path:
        with within("file"):
            file = self._folder / as_path(text(name))
        if not os.path.exists(file) and "\\" in str(name):
            file = self._folder / str(name).replace("\\", "/")
        self.files.append(file)
        return file

    def material(self, given: Mapping[str, Any], path: str) -> dict[str, Any]:
        """A material kept in a file of its own. Keys beside `file` replace the file's."""
        file, folder, given = self.file(given["file"]), self._folder, dict(given)
        try:
            if is_fds(file):
                keys = _keys_of(fds_material(file, given.pop("id", None), given.pop("layer", None)))
            else:
                keys = _keys_of(macfp_material(file)) if file.suffix.lower() == ".json" else read_toml(file)
        except InputError as error:
            raise InputError("", str(error)) from None
        keys = keys["material"] if list(keys) == ["material"] and isinstance(keys["material"], dict) else keys
        self._folder, kind = file.parent, kind_of(keys)
        keys = self.with_files(kind, keys, path)
        self._folder = folder
        return {**keys, **self.with_files(kind, {k: v for k, v in given.items() if k != "file"}, path)}

    def _table(self, given: Mapping[str, Any], notes: Mapping[str, Any], path: str) -> Table:
        from fire1d.io.tables.sheet import read_series

        own = ("path", "dimension", "against")
        options = check_keys(
            given, ["file", *(key for key in inspect.signature(read_series).parameters if key not in own)]
        )
        file = self.file(options.pop("file"))
        try:
            x, y = read_series(file, dimension=notes["bounds"].dimension, against=notes["against"], **options)
        except InputError as error:
            raise InputError("", str(error)) from None
        if notes["against"] == "time":
            warn_of_short_log(f"{path}: {file.name}", x, self._duration)
        return Table(x, y)


def _keys_of(material: Any) -> dict[str, Any]:
    return {field.name: getattr(material, field.name) for field in attrs.fields(type(material)) if field.init}


def warn_of_short_log(place: str, times: Array, duration: float) -> None:
    """A table holds its end values, which for a measured history is seldom what happened."""
    if times[-1] < duration * (1 - 1e-9):
        held = "its last value is held. If its times are not in seconds, give time_unit"
        warn(f"{place} ends at {times[-1]:g} s, before the run does at {duration:g} s; {held}")
    if times.size > 1 and times[0] > 2 * (times[-1] - times[0]) / (times.size - 1):
        held = "its first value is held until then. To begin the run there, give start"
        warn(f"{place} starts at {times[0]:g} s, after the run does; {held}")


def _typed(given: object, kinds: Mapping[str, type[T]], default: str | None) -> tuple[type[T], dict[str, Any]]:
    """The class that a table's `type` names, and its other keys, checked."""
    every = {name: [field.name for field in attrs.fields(kind)] for name, kind in kinds.items()}  # type: ignore[arg-type]
    stated = given.get("type", default) if isinstance(given, Mapping) else None
    anywhere = list(dict.fromkeys(key for names in every.values() for key in names))
    # A misspelt key is matched against those of the stated type; another type's key gets its own message below.
    others = [key for key in anywhere if isinstance(given, Mapping) and key in given]
    keys = check_keys(given, ["type", *every.get(str(stated), anywhere), *others])
    if default is None and "type" not in keys:
        raise InputError("type", f"is missing; choose from {', '.join(kinds)}")
    with within("type"):
        name = one_of(*kinds)(keys.pop("type", default))
    for key in keys:
        if key not in every[name]:
            other = next(other for other, names in every.items() if key in names)
            raise InputError(key, f'does not go with type = "{name}"; remove it, or set type = "{other}"')
    required = [field.name for field in attrs.fields(kinds[name]) if field.default is attrs.NOTHING]  # type: ignore[arg-type]
    return kinds[name], check_keys(keys, every[name], required)
