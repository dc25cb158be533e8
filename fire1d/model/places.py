"""Places in the stack, as `at` names them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown, suggest, within
from fire1d.laws.fields import DEPTH, one_of
from fire1d.model.events import OF_THE_STACK
from fire1d.model.layers import Gap, Layer, check_name, states_of
from fire1d.model.stack import Model
from fire1d.units import starts_with_number

At: TypeAlias = str | float

DEPTH_ROUNDING = 1 + 1e-9
"""A depth of this many thicknesses is still the rear."""

_KINDS = {Layer: "solid", Gap: "gap"}


def check_face(face: object) -> str:
    """Which of the two faces an argument names."""
    with within("face"):
        return one_of("front", "rear")(face)


class Place(NamedTuple):
    """The "front", "rear" or "mean" of the layer with an index, or a "depth" in m."""

    kind: str
    layer: int = 0
    depth: float = 0.0


class Outline(NamedTuple):
    """As much of a model as is needed to name places in it."""

    names: tuple[str, ...]
    kinds: tuple[str, ...]
    """ "solid", "lumped" or "gap"."""
    thicknesses: tuple[float, ...]
    """In m; 0 for a layer that adds no depth."""
    probes: Mapping[str, Place]

    @classmethod
    def of(cls, model: Model, probes: Mapping[str, At] | None = None) -> Outline:
        """The outline of a model, with probes given as {name: place}."""
        rows = [
            (layer.name, _KINDS.get(type(layer), "lumped"), layer.thickness if isinstance(layer, Layer) else 0.0)
            for layer in model.layers
        ]
        names, kinds, thicknesses = zip(*rows, strict=True)
        outline = cls(names, kinds, thicknesses, {})
        if probes is None:
            return outline
        if not isinstance(probes, Mapping):
            raise InputError("probes", f"got {shown(probes)}; give a table of name = depth")
        limits.check_limit("probes", len(probes), limits.PROBES, "probes", "use profiles instead")
        found = {}
        for name, at in probes.items():
            with within(f"probes.{name}"):
                if check_name(name) in outline.names or name in outline.named():
                    raise InputError("", "is also the name of a layer or of one of its faces; choose another name")
                found[name] = outline.find(at, "")
        return outline._replace(probes=found)

    def named(self) -> dict[str, Place]:
        """Every place that has a name."""
        places = {"front": Place("front"), "rear": Place("rear", len(self.names) - 1)}
        for index, (name, kind) in enumerate(zip(self.names, self.kinds, strict=True)):
            places.update({f"{name}.{part}": Place(part, index) for part in ("front", "rear")})
            places[f"{name}.mean"] = Place("front" if kind == "lumped" else "mean", index)
            if kind == "lumped":
                places[name] = Place("front", index)
        return {**places, **self.probes}

    def columns(self) -> list[str]:
        """The places that a table of results lists: both faces, each lumped layer and each probe."""
        lumped = [name for name, kind in zip(self.names, self.kinds, strict=True) if kind == "lumped"]
        return ["front", "rear", *lumped, *self.probes]

    def protected(self) -> str:
        """The place that a limit is usually about: the last lumped layer, or else the rear."""
        return ["rear", *(name for name, kind in zip(self.names, self.kinds, strict=True) if kind == "lumped")][-1]

    def find(self, at: object, argument: str = "at") -> Place:
        """The place that `at` names. `argument` is where an error points."""
        if isinstance(at, str):
            named = self.named()
            if at in named:
                return named[at]
            if at in self.names:
                remedy = f'say "{at}.front", "{at}.rear" or "{at}.mean"'
                raise InputError(argument, f"{shown(at)} has more than one temperature; {remedy}")
            if not starts_with_number(at):
                raise InputError(argument, f"got {shown(at)}, which is no place in the model; {suggest(at, named)}")
        depth, total = DEPTH.number(at, argument), sum(self.thicknesses)
        if depth > total * DEPTH_ROUNDING:
            raise InputError(argument, f"got {shown(at)}, but the stack is {total:g} m deep; give a depth within it")
        return Place("depth", depth=depth)

    def site(self, place: Place) -> Place:
        """The one name of a face that layers in contact share, so that it is followed once."""
        if place.kind == "rear" and self.kinds[place.layer] == "lumped":
            place = Place("front", place.layer)
        if place.kind == "front" and place.layer > 0:
            return self.site(Place("rear", place.layer - 1))
        return place

    def watched(self) -> list[Place]:
        """Where the tolerance holds: both faces, every interface, every lumped layer and every probe."""
        faces = [Place("rear", index) for index, kind in enumerate(self.kinds) if kind != "lumped"]
        return list(dict.fromkeys([Place("front"), *faces, *map(self.site, self.probes.values())]))

    def means(self) -> list[Place]:
        """The mean of each solid layer."""
        return [Place("mean", index) for index, kind in enumerate(self.kinds) if kind == "solid"]

    def state_place(self, name: str, at: object, holders: Collection[int]) -> Place:
        """Where a state is read, which the layers with these indices have. A face may be that of either side."""
        place = Place("mean", self.names.index(at)) if at in self.names else self.find(at)
        if place.kind == "mean" and self.kinds[place.layer] == "lumped":
            place = Place("front", place.layer)
        faces = np.cumsum([0.0, *self.thicknesses])
        depth = place.depth if place.kind == "depth" else faces[place.layer + (place.kind == "rear")]
        margin, choices = faces[-1] * (DEPTH_ROUNDING - 1), [] if place.kind == "depth" else [place]
        for layer in range(len(self.names)) if place.kind != "mean" else ():
            if faces[layer] + margin < depth < faces[layer + 1] - margin and layer in holders:
                return place
            if place.kind == "depth" or self.site(place) in map(
                self.site, (Place("front", layer), Place("rear", layer))
            ):
                ends = {"front": faces[layer], "rear": faces[layer + 1]}
                choices += [Place(kind, layer) for kind, end in ends.items() if abs(end - depth) <= margin]
        for choice in choices:
            if choice.layer in holders:
                return choice
        having = " or ".join(self.names[layer] for layer in holders)
        raise InputError("at", f"got {shown(at)}, where there is no {name}; give a place in {having}")

    def event_places(self, model: Model) -> list[Place]:
        """Where each of the model's events looks."""
        places = []
        for event in model.events:
            with within(f"events.{event.name}"):
                if event.quantity == "temperature" or event.quantity in OF_THE_STACK:
                    places.append(self.site(self.find(event.at)))
                else:
                    holders = [index for index, layer in enumerate(model.layers) if event.quantity in states_of(layer)]
                    places.append(self.state_place(event.quantity, event.at, holders))
        return places

    def layer_index(self, name: object) -> int:
        """The index of the layer with this name."""
        if name not in self.names:
            raise InputError("layer", f"got {shown(name)}; {suggest(name, self.names)}")
        return self.names.index(name)
