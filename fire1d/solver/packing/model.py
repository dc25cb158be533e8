"""A model becomes the kernel's arrays."""

from __future__ import annotations

import copy
import functools
import math
from typing import Any, cast

import numpy as np

from fire1d.errors import InputError, suggest, within
from fire1d.kernel.records import model as records
from fire1d.laws.convert import Law, history_pieces
from fire1d.laws.forms import Constant
from fire1d.laws.piecewise import Array, Piecewise
from fire1d.laws.stateful import StateLaw
from fire1d.materials.mixture import Mixture, changes_volume, gas_specific_heat
from fire1d.model.boundaries import AIR, FACINGS, Adiabatic, Boundary, Dirichlet, Flux, Radiative, Robin
from fire1d.model.layers import AnyLayer, Gap, Layer, Lumped, states_of
from fire1d.model.stack import SHAPES, Model
from fire1d.schemes.element import Scheme
from fire1d.solver.packing.driving import drive_histories, pack_drives, spare_drives
from fire1d.solver.packing.events import NO_EVENTS, event_rows
from fire1d.solver.packing.laws import ONE, Laws
from fire1d.solver.packing.materials import Materials, is_sharp
from fire1d.solver.packing.own_physics import (
    NO_STATES,
    add_state_laws,
    depth_corners,
    own_physics,
    state_names,
    state_rows,
    temperature_windows,
)
from fire1d.solver.packing.rows import table

_FACE_KINDS = {
    Adiabatic: records.ADIABATIC,
    Dirichlet: records.DIRICHLET,
    Flux: records.FLUX,
    Robin: records.ROBIN,
    Radiative: records.RADIATIVE,
}

_ANY_LAYER: dict[str, Any] = {
    "oxygen_depth": math.inf,
    "expansion": -1,
    "fall_time": math.inf,
    "fall_temperature": math.inf,
    "fell": math.inf,
    "highest": -math.inf,
}

_MOST_MARKS = 400
"""Corners of profiles and of laws of the depth in one layer. With more, the elements end at equal distances."""


class Packed:
    """The arrays that describe a model, each with one row."""

    def __init__(self, model: Model, duration: float, scheme: Scheme) -> None:
        self._own = own_physics(model)
        self._laws = Laws(state_names(model) if self._own.layers else ())
        self._states: list[dict[str, Any]] = []
        self._materials = Materials(self._laws)
        self._marks: list[float] = []
        materials = [layer.material for layer in model.layers if isinstance(layer, Layer)]
        moving = model.geometry.shape != "plane" and any(map(changes_volume, materials))
        venting = any(map(gas_specific_heat, materials))
        profile = _profile(model)
        layers, depth = [], 0.0
        others = model._has_own_physics or any(
            getattr(layer, "heat_source", None) is not None for layer in model.layers
        )
        drives = {path: index for index, (path, _) in enumerate(drive_histories(model))} if others else {}
        for index, layer in enumerate(model.layers):
            layers.append(row := self._layer(layer, index, moving, venting))
            corners = [] if profile is None else [profile.breaks]
            if drives:
                row["source"] = drives.get(f"{layer.name}.heat_source", 0)
            if index in self._own.layers:
                row.update(self._own.layers[index], tracked=True, first_state=len(self._states))
                row["states"] = len(states_of(layer))
                self._states += add_state_laws(self._laws, layer, depth)
                corners += depth_corners(model, layer, duration) if isinstance(layer, Layer) else []
            if model._has_own_physics and not isinstance(layer, Gap):
                row.update(self._materials.add_windows(temperature_windows(model, index)))
            if isinstance(layer, Layer):
                row.update(self._mark(layer, scheme, corners, depth))
                depth += layer.thickness
        _check_vertices(model, scheme)
        initial = self._laws.add(model.initial_temperature if profile is None else profile)  # type: ignore[arg-type]
        self._stateful = False
        self._translucent: list[int] = []
        self.smooth = True
        """No solid has a narrow zone of drying, charring or latent heat."""
        self.plain, self.constant, falling, breathing = True, True, False, False
        for index, (layer, row) in enumerate(zip(model.layers, layers, strict=True)):
            self._stateful |= "stateful" in row or "h_law" in row
            self._translucent += [index] if row.get("translucent") else []
            falling |= bool(getattr(layer, "falls_off", None) or row.get("fall_mass"))
            breathing |= row["oxygen_depth"] < math.inf
            if row["kind"] == records.SOLID:
                self.smooth &= not row["sharp"]
                self.plain &= "stateful" not in row
                self.constant &= row.get("constant", False)
        self.stack = {
            "layers": len(layers),
            "exponent": SHAPES.index(model.geometry.shape),
            "inner_radius": model.geometry.inner_radius or 0.0,
            "direction": -1.0 if model.geometry.front == "outer" else 1.0,
            "initial": initial,
            "moving": moving,
            "front_fixed": moving and _swells_from_the_front(model),
            "venting": venting,
            "falling": falling,
            "eventful": falling or bool(model.events),
            "drives": len(drives) or records.DRIVES,
            "breathing": breathing,
            **self._own.stack,
        }
        marks = np.array([self._marks or [0.0]])
        self.arrays = {"layers": table(records.Layer, layers), "marks": marks, **self._materials.arrays()}
        self.arrays.update(NO_EVENTS, states=NO_STATES)
        if model._has_own_physics:
            self._add_driving_laws(model)
        self._add_boundaries(model, duration)
        if model._has_own_physics:
            self.arrays.update(event_rows(model, self._laws, drives), states=state_rows(model, self._states, drives))
            self.stack.update(states=len(self._states), events=len(model.events), spare_drives=len(spare_drives(model)))
            self.stack["arguments"] = len(self._laws.arguments)

    def _add_driving_laws(self, model: Model) -> None:
        spares = [(path, history) for path, _, history in spare_drives(model)]
        for path, law in [*drive_histories(model), *spares]:
            if isinstance(law, StateLaw):
                self._laws.add(law, path, signed=not path.endswith((".h", ".incident_flux")))

    def _add_boundaries(self, model: Model, duration: float) -> None:
        front, rear = self._face(model.front, "front"), self._face(model.rear, "rear")
        steady = self._laws.is_constant(front["emissivity"]) and self._laws.is_constant(rear["emissivity"])
        varies = self._materials.have_emissivities or not steady
        drives, histories = pack_drives(model, duration, self._laws.users)
        self.state_laws = dict(self._laws.users)
        self.stack = self.stack | {"laws": len(self._laws.rows), "emissivity_varies": varies}
        buoyant = "buoyant" in front or "buoyant" in rear
        self.stack.update(nonlinear=varies or buoyant or self._stateful, oxygen=getattr(model.front, "oxygen", AIR))
        self.arrays = self.arrays | self._laws.arrays()
        if self._translucent:
            self.arrays["layers"] = self.arrays["layers"].copy()
            self.arrays["layers"]["translucent"][0, self._translucent] = isinstance(model.front, Radiative)
        self.arrays.update(faces=table(records.Face, [front, rear]), drives=drives, histories=histories)

    def with_boundaries_of(self, model: Model, duration: float) -> Packed:
        """The same layers between another model's boundaries. Neither may have physics of its own."""
        other = copy.copy(self)
        other._add_boundaries(model, duration)
        return other

    def _layer(self, layer: AnyLayer, index: int, moving: bool, venting: bool) -> dict[str, Any]:
        if isinstance(layer, Gap):
            first, second = layer.emissivities or (0.0, 0.0)
            h = (
                {"h_law": self._laws.add(layer.h, f"{layer.name}.h")}
                if isinstance(layer.h, StateLaw)
                else {"h": layer.h}
            )
            return {**_ANY_LAYER, "kind": records.GAP, **h, "emissivity": first, "other_emissivity": second}
        material, row = layer.material, _ANY_LAYER.copy()
        stateful = bool(material.reactions or material.moisture or material.irreversible)
        stateful = stateful or index in self._own.layers or self._own.weighed
        if isinstance(layer, Lumped):
            row.update(kind=records.LUMPED, thickness=layer.volume_per_area)
        else:
            sharp, at_mean = is_sharp(material), layer.conductivity_at == "mean"
            row.update(kind=records.SOLID, thickness=layer.thickness, sharp=sharp, at_mean=at_mean)
            # Swelling in a curved stack moves every solid, and gas passes through them all.
            stateful = stateful or sharp or at_mean or moving or venting or isinstance(material.conductivity, StateLaw)
        solid = row["kind"] == records.SOLID
        if stateful or isinstance(material, Mixture):
            row.update(self._materials.add(material, f"{layer.name}.material", solid))
            row["tracked"] |= solid and venting
            row["keeps_volume"] = solid and moving and isinstance(material, Mixture)
        else:
            conductivity = self._laws.add(material.conductivity) if solid and material.conductivity else ONE
            capacity = self._laws.add_product(material.density, cast(Law, material.specific_heat))
            constant = self._laws.is_constant(conductivity) and self._laws.is_constant(capacity)
            row.update(conductivity=conductivity, capacity=capacity, constant=constant)
        for key in ("time", "temperature") if layer.falls_off else ():
            if (value := getattr(layer.falls_off, key)) is not None:
                row[f"fall_{key}"] = value
        if layer.falls_off and layer.falls_off.density:
            row["fall_mass"] = layer.falls_off.density / float(material.density(0.0))
        return row

    def _mark(self, layer: Layer, scheme: Scheme, corners: list[Array], depth: float) -> dict[str, int]:
        """The fractions of the layer where an element must end: the user's own, or else those of some corners."""
        marks = [0.0, 1.0]
        if scheme.vertices is not None:
            marks = _fractions(dict(scheme.vertices), layer)
        elif corners and scheme.count is None:
            inner = (np.unique(np.concatenate(corners)) - depth) / layer.thickness
            inner = inner[(inner > 1e-9) & (inner < 1 - 1e-9)]
            marks[1:1] = inner.tolist() if inner.size <= _MOST_MARKS else np.linspace(0, 1, _MOST_MARKS)[1:-1].tolist()
        self._marks += marks
        return {"first_mark": len(self._marks) - len(marks), "marks": len(marks)}

    def _face(self, boundary: Boundary, side: str) -> dict[str, Any]:
        law = self._laws.add(boundary.emissivity, f"{side}.emissivity") if isinstance(boundary, Radiative) else ONE
        kind: type = type(boundary)
        row: dict[str, Any] = {"kind": _face_kind(kind), "emissivity": law}
        if side in self._own.faces:
            row["has_laws"] = True
        if facing := getattr(boundary, "natural_convection", None):
            row.update(buoyant=True, facing=FACINGS[facing])
        if isinstance(boundary, Radiative) and boundary.gauge_flux is not None:
            row.update(gauged=True, gauge_temperature=boundary.gauge_temperature)
        return row


@functools.cache
def _face_kind(boundary: type) -> int:
    return next(code for kind, code in _FACE_KINDS.items() if issubclass(boundary, kind))


def _swells_from_the_front(model: Model) -> bool:
    """Whether it is the front face of a curved stack that stays put, as the side of the substrate does."""
    insulated = [isinstance(face, Adiabatic) for face in (model.front, model.rear)]
    if model.geometry.inner_radius == 0 or insulated[0] != insulated[1]:
        return insulated[0] and not insulated[1]
    materials = [layer.material for layer in model.layers if not isinstance(layer, Gap)]
    return not changes_volume(materials[0]) and changes_volume(materials[-1])


def _profile(model: Model) -> Piecewise | None:
    if isinstance(model.initial_temperature, Constant):
        return None
    with within("initial_temperature"):
        return history_pieces(model.initial_temperature, model.thickness or 1e-6)


def _fractions(vertices: dict[str, tuple[float, ...]], layer: Layer) -> list[float]:
    if layer.name not in vertices:
        raise InputError("scheme.vertices", f'has none for "{layer.name}"; give them for every solid layer')
    x = np.array(vertices[layer.name])
    if not math.isclose(x[-1] - x[0], layer.thickness, rel_tol=1e-6):
        problem = f"span {x[-1] - x[0]:g} m, but the layer is {layer.thickness:g} m thick; make them agree"
        raise InputError(f"scheme.vertices.{layer.name}", problem)
    return ((x - x[0]) / (x[-1] - x[0])).tolist()  # type: ignore[no-any-return]


def _check_vertices(model: Model, scheme: Scheme) -> None:
    for name, _ in scheme.vertices or ():
        solid = [layer.name for layer in model.layers if isinstance(layer, Layer)]
        if name not in solid:
            raise InputError(f"scheme.vertices.{name}", f"is no solid layer of the model; {suggest(name, solid)}")
