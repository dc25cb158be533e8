"""The whole model: a stack of layers, its shape, its two boundaries and its initial temperature."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from fire1d import limits
from fire1d.display import Block
from fire1d.errors import InputError, shown, suggest, warn, within
from fire1d.laws.convert import History, as_history
from fire1d.laws.fields import TEMPERATURE, Bounds, Readable, build, checked, model_class, number, one_of
from fire1d.laws.listing import Input, input_grid, inputs_of
from fire1d.laws.stateful import IN_A_MATERIAL, StateLaw, check_inputs
from fire1d.materials.material import state_laws_of
from fire1d.materials.mixture import Mixture, inputs_of_material
from fire1d.model.boundaries import Adiabatic, Boundary, Dirichlet
from fire1d.model.changes import Change, changes_of
from fire1d.model.events import OF_THE_STACK, When, as_events
from fire1d.model.layers import AnyLayer, Gap, Layer, Lumped, has_own_terms, states_of, warn_of_odd_values
from fire1d.model.paths import find_parameter, with_parameters

SHAPES = ("plane", "cylinder", "sphere")


@model_class
class Geometry(Readable):
    """The `shape` of the stack: "plane", "cylinder" or "sphere".

    `inner_radius` (m) is that of the innermost face, 0 for a solid body. `front` is the side on which the first
    layer lies: "outer" or "inner".
    """

    shape: str = checked(one_of(*SHAPES), "plane")
    inner_radius: float | None = number(Bounds("length", 0, 1e7, usual=(0, 19)), None)
    front: str = checked(one_of("outer", "inner"), "outer")

    def __attrs_post_init__(self) -> None:
        if self.shape == "plane" and (self.inner_radius is not None or self.front != "outer"):
            key = "front" if self.inner_radius is None else "inner_radius"
            raise InputError(key, 'means nothing for a plane; set shape to "cylinder" or "sphere", or remove it')
        if self.shape != "plane" and self.inner_radius is None:
            raise InputError("inner_radius", f"is missing; give it, or 0 for a solid {self.shape}")
        if self.front == "inner" and self.inner_radius == 0:
            raise InputError("inner_radius", "is 0, so there is no inner face for the front; give the bore's radius")


def _layers(value: Any) -> tuple[AnyLayer, ...]:
    if not isinstance(value, list | tuple) or not value:
        raise InputError("", f"got {shown(value)}; give a list of at least one layer, from front to rear")
    limits.check_limit("", len(value), limits.LAYERS, "layers", "join layers of the same material")
    names = set()
    for index, layer in enumerate(value):
        if not isinstance(layer, AnyLayer):
            raise InputError(f"[{index}]", f"got {shown(layer)}; give a Layer, a Lumped or a Gap")
        if layer.name in names:
            raise InputError(f"[{index}].name", f"{shown(layer.name)} is used twice; give each layer its own name")
        names.add(layer.name)
    return tuple(value)


def _boundary(value: object) -> Boundary:
    if not isinstance(value, Boundary):
        raise InputError("", f"got {shown(value)}; give Dirichlet(), Robin(), Radiative(), Flux() or Adiabatic()")
    return value


@model_class
class Model(Readable):
    """`layers` from front to rear, between the boundaries `front` and `rear`.

    `initial_temperature` (°C) is a number, a table of (depth in m, °C) or a function of depth. `events` are a list of
    `When`.
    """

    layers: tuple[AnyLayer, ...] = checked(_layers)
    front: Boundary = checked(_boundary)
    rear: Boundary = checked(_boundary, Adiabatic())
    geometry: Geometry = checked(functools.partial(build, Geometry), Geometry(), kw_only=True)
    initial_temperature: History = checked(
        lambda value: as_history(value, TEMPERATURE, "length"), 20.0, kw_only=True, bounds=TEMPERATURE, against="length"
    )
    events: tuple[When, ...] = checked(as_events, (), kw_only=True)

    def __attrs_post_init__(self) -> None:
        self._check_centre()
        self._check_what_remains()
        for name in ("front", "rear", "geometry"):
            warn_of_odd_values(getattr(self, name), f"{name}.")
        warn_of_odd_values(self, "")
        self._warn_of_falls_at_once()
        if self._has_own_physics:
            self._check_face_laws()
            self._check_events()

    @property
    def thickness(self) -> float:
        """The depth of the rear face before any swelling, in m."""
        return sum(layer.thickness for layer in self.layers if isinstance(layer, Layer))

    def layer(self, name: str) -> AnyLayer:
        """The layer with this name."""
        for layer in self.layers:
            if layer.name == name:
                return layer
        raise InputError("layer", f"got {shown(name)}; {suggest(name, [layer.name for layer in self.layers])}")

    def get(self, path: str) -> Any:
        """The number or law at a parameter path, such as "board.thickness"."""
        return find_parameter(self, path).value

    def replace(self, changes: Mapping[str, Any]) -> Model:
        """A model like this one, but for the values at some parameter paths: {"board.thickness": 0.03}."""
        return with_parameters(self, changes)

    @functools.cached_property
    def _changes(self) -> dict[str, list[Change]]:
        """What each event sets, by its name."""
        eventless: Model = object.__new__(Model)
        vars(eventless).update(self.__getstate__(), events=())
        found = {}
        for event in self.events:
            with within(f"events.{event.name}.set"):
                found[event.name] = changes_of(eventless, event.set)
        return found

    @functools.cached_property
    def _state_laws(self) -> list[tuple[str, StateLaw]]:
        """Each with its path; and then what events put at those paths."""
        parts = {"front": self.front, "rear": self.rear, **{layer.name: layer for layer in self.layers}}
        found = [each for name, part in parts.items() for each in state_laws_of(part, f"{name}.")]
        for changes in self._changes.values() if self.events else ():
            found += [(change.path, change.value) for change in changes if isinstance(change.value, StateLaw)]
        return found

    @functools.cached_property
    def _has_own_physics(self) -> bool:
        """Whether it has any state law, state or event."""
        return bool(self.events or self._state_laws or any(map(has_own_terms, self.layers)))

    def _extent(self, path: str) -> tuple[float, float]:
        """The depths between which the layer or the face at the start of a path lies. A front can move."""
        depth = 0.0
        for layer in self.layers:
            rear = depth + (layer.thickness if isinstance(layer, Layer) else 0.0)
            if path == layer.name or path.startswith(f"{layer.name}."):
                return depth, rear
            depth = rear
        return (depth if path.startswith("rear") else 0.0), depth

    def _check_face_laws(self) -> None:
        for side, layer in (("front", self.layers[0]), ("rear", self.layers[-1])):
            known = IN_A_MATERIAL if isinstance(layer, Gap) else inputs_of_material(layer.material)
            for path, law in state_laws_of(getattr(self, side), f"{side}."):
                check_inputs(path, law, known)

    def _check_events(self) -> None:
        known = ["temperature", *OF_THE_STACK, *(name for layer in self.layers for name in states_of(layer))]
        changes = [(name, change) for name, own in self._changes.items() for change in own]
        for name, change in changes:
            if change.parameter and any(other.path == change.path and not other.parameter for _, other in changes):
                remedy = "give the whole law here too, with `with_parameters`"
                raise InputError(f"events.{name}.set", f"another event replaces the law at {change.path}; {remedy}")
        for event in self.events:
            if event.quantity not in known:
                problem = f"got {shown(event.quantity)}; {suggest(event.quantity, known)}"
                raise InputError(f"events.{event.name}.quantity", problem)
            if event.quantity == "temperature" and isinstance(start := self.initial_temperature, float):
                key, level = ("below", event.below) if event.above is None else ("above", event.above)
                if level is not None and (start < level if key == "below" else start > level):
                    warn(f"events.{event.name}.{key}: the initial {start:g} °C is {key} that, so it happens at once")

    def _inputs(self) -> list[Input]:
        breathes = any(isinstance(getattr(layer, "material", None), Mixture) for layer in self.layers)
        idle = ("rear.oxygen",) if breathes else ("rear.oxygen", "front.oxygen")
        return [each for each in inputs_of(self) if each.path not in idle]

    def _blocks(self) -> Sequence[Block]:
        return [
            f"Model of {', '.join(layer.name for layer in self.layers)}, from the front",
            input_grid(self._inputs()),
        ]

    def _warn_of_falls_at_once(self) -> None:
        for layer in self.layers:
            level = getattr(getattr(layer, "falls_off", None), "temperature", None)
            if level is not None and isinstance(start := self.initial_temperature, float) and level < start:
                found = f"{level:g} °C is below the initial {start:g} °C, so the layer falls at once"
                warn(f"{layer.name}.falls_off.temperature: {found}; give a temperature, and not a rise in K")

    def _check_centre(self) -> None:
        if self.geometry.inner_radius != 0:
            return
        where = f"sits at the centre of a solid {self.geometry.shape}, where there is no surface"
        if not isinstance(self.layers[-1], Layer):
            raise InputError(self.layers[-1].name, f"{where}; set geometry.inner_radius to its radius")
        if not isinstance(self.rear, Adiabatic):
            raise InputError("rear", f"{where}; make it adiabatic, or set geometry.inner_radius above 0")
        for name, state in states_of(self.layers[-1]).items():
            if not isinstance(state.rear, StateLaw | None):
                raise InputError(f"{self.layers[-1].name}.material.states.{name}.rear", f"{where}; remove it")

    def _check_what_remains(self) -> None:
        remains = self.layers
        for index, layer in enumerate(self.layers):
            if not isinstance(layer, Gap) and layer.falls_off is not None:
                remains = self.layers[index + 1 :]
                if all(isinstance(other, Gap) for other in remains):
                    raise InputError(f"{layer.name}.falls_off", "would leave nothing; remove it, or add a layer behind")
                while isinstance(remains[0], Gap):
                    remains = remains[1:]
        held = isinstance(self.front, Dirichlet) and isinstance(self.rear, Dirichlet)
        if held and all(isinstance(layer, Lumped) for layer in remains):
            raise InputError("rear", f"{remains[0].name} cannot be held at two temperatures; change one boundary")

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in attrs.fields(Model)}
