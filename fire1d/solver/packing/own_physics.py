"""Which parts of a model need the kernel's `coupling`, and the users' states as its rows."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, within
from fire1d.kernel.records import model as records
from fire1d.kernel.records.work import MOST_AT_A_NODE
from fire1d.laws.convert import history_pieces
from fire1d.laws.features import Pacer, across, features_of, windows_of
from fire1d.laws.forms import Constant
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import ALWAYS_READ, GRADIENT_OF, MASS_OF, StateLaw, inputs_read
from fire1d.materials.material import state_laws_of
from fire1d.materials.mixture import Mixture, least_residue
from fire1d.materials.states import inputs_in
from fire1d.model.events import OF_THE_STACK
from fire1d.model.layers import AnyLayer, Gap, Layer, has_own_terms, states_of
from fire1d.model.stack import Model
from fire1d.solver.packing.laws import Laws
from fire1d.solver.packing.materials import BURNT_AWAY
from fire1d.solver.packing.rows import table

NO_STATES = table(records.State, [])


class OwnPhysics(NamedTuple):
    """By default, a model has none."""

    layers: Mapping[int, dict[str, bool]] = {}
    """The flags of each layer that has some, by its index."""
    faces: tuple[str, ...] = ()
    """Those that have laws."""
    stack: Mapping[str, int] = {}
    weighed: bool = False
    """An event follows the mass."""


def _reads_more(law: StateLaw, layer: AnyLayer) -> bool:
    """Than a material has at hand without a site."""
    mixed = isinstance(getattr(layer, "material", None), Mixture)
    at_hand = (*ALWAYS_READ, "stretch") if mixed else ALWAYS_READ
    return any(name not in at_hand and not name.startswith(MASS_OF) for name in inputs_read(law))


def exposed_layers(model: Model) -> list[int]:
    """Those that are, or can come to be, at the front."""
    found = [0]
    for index, layer in enumerate(model.layers):
        burns = (
            isinstance(material := getattr(layer, "material", None), Mixture) and least_residue(material) < BURNT_AWAY
        )
        if burns or getattr(layer, "falls_off", None):
            behind = (
                other for other in range(index + 1, len(model.layers)) if not isinstance(model.layers[other], Gap)
            )
            found += itertools.islice(behind, 1)
    return found


def _check_exposed(path: str, law: object, layer: AnyLayer) -> None:
    """A face's law goes on to the layers behind. A component that they lack has no mass, but a state is needed."""
    for name in inputs_read(law):
        if name not in inputs_in(states_of(layer)) and not name.startswith(MASS_OF):
            remedy = f"give {layer.name} a state {name.removesuffix(GRADIENT_OF)} too"
            raise InputError(path, f"reads {name}, which {layer.name} lacks once it is exposed; {remedy}")


def _layer_flags(layer: AnyLayer, laws: Mapping[str, StateLaw], sources: list[StateLaw]) -> dict[str, bool]:
    """`laws` are its material's, and `sources` those that its heat source is or may become."""
    states = states_of(layer)
    reacting = [
        law for path, law in laws.items() if re.fullmatch(r"reactions\[\d+\]\.rate|char\.expansion|stretch", path)
    ]
    warms = any(path.endswith("specific_heat") for path in laws)
    nodal = has_own_terms(layer) or warms or bool(sources)
    gaining = [name for law in (*sources, *(state.rate for state in states.values())) for name in inputs_read(law)]
    reacts_by_states = any(name in states for law in reacting for name in inputs_read(law))
    conducting = [name for path, law in laws.items() if path.endswith("conductivity") for name in inputs_read(law)]
    conducts_by_unknowns = any(
        name in states or name == "gas_flux" or name.endswith(GRADIENT_OF) for name in conducting
    )
    flows = any(state.flux is not None for state in states.values())
    return {
        "gains_by_cell": isinstance(layer, Layer)
        and any(name == "depth" or name.endswith(GRADIENT_OF) for name in gaining),
        "couples_cells": flows or conducts_by_unknowns or reacts_by_states,
        "has_own_physics": nodal or "stretch" in laws or any(_reads_more(law, layer) for law in laws.values()),
        "has_nodal_terms": nodal,
        "has_specific_heat_law": warms,
        "reacts_by_states": reacts_by_states,
        "reacts_by_gas": any("gas_flux" in inputs_read(law) for law in reacting),
    }


def own_physics(model: Model) -> OwnPhysics:
    """What the model's laws, states and events ask of the kernel."""
    if not model._has_own_physics:
        return OwnPhysics()
    laws, flags, faces = model._state_laws, dict[int, dict[str, bool]](), list[str]()
    for index, layer in enumerate(model.layers):
        if not isinstance(layer, Gap):
            sources = [law for path, law in laws if path == f"{layer.name}.heat_source"]
            flags[index] = _layer_flags(layer, dict(state_laws_of(layer.material)), sources)
    for side, exposed in (("front", exposed_layers(model)), ("rear", [len(model.layers) - 1])):
        for (path, law), index in itertools.product(laws, exposed):
            if path.startswith(f"{side}.") and (path != f"{side}.emissivity" or _reads_more(law, model.layers[index])):
                if index not in flags:
                    raise InputError(path, f"has no material to read, as {model.layers[index].name} is a gap")
                _check_exposed(path, law, model.layers[index])
                flags[index]["has_own_physics"] = True
                faces.append(side)
    gauging = any("gas_flux" in inputs_read(law) for _, law in laws)
    for index, own in flags.items():
        own["has_own_physics"] |= gauging and isinstance(model.layers[index], Layer)
    reacts_by_gas = any([own.pop("reacts_by_gas") for own in flags.values()])  # noqa: C419  Each must be popped.
    flags = {index: own for index, own in flags.items() if own["has_own_physics"]}
    stack = {"coupled": bool(flags), "gauging": gauging, "reacts_by_gas": reacts_by_gas, "crowd": _crowd(model)}
    return OwnPhysics(flags, tuple(faces), stack, any(event.quantity in OF_THE_STACK for event in model.events))


def _crowd(model: Model) -> int:
    """The most states that meet at one node."""
    most = meeting = 0
    for layer in model.layers:
        meeting += len(states_of(layer))
        most = max(most, meeting)
        if isinstance(layer, Layer | Gap):
            meeting = len(states_of(layer))
    limits.check_limit("layers", most, MOST_AT_A_NODE, "states at one face", "join some of the lumped layers")
    return most


def state_names(model: Model) -> list[str]:
    """Each once, from the front."""
    names = list(dict.fromkeys(name for layer in model.layers for name in states_of(layer)))
    limits.check_limit("layers", len(names), limits.STATES, "names of states", "give the same to those that are alike")
    return names


def _is_field(layer: AnyLayer, name: str) -> bool:
    return name in states_of(layer) and states_of(layer)[name].flux is not None


def _law(laws: Laws, law: Any, path: str) -> int:
    return 0 if law is None or (isinstance(law, Constant) and not law) else laws.add(law, path, signed=True)


def add_state_laws(laws: Laws, layer: AnyLayer, depth: float) -> list[dict[str, Any]]:
    """The rows of a layer's states, with their laws. Its front is at this depth."""
    rows = []
    for name, state in states_of(layer).items():
        path = f"{layer.name}.material.states.{name}"
        initial: Any = state.initial
        if not isinstance(initial, StateLaw | Constant):
            with within(f"{path}.initial"):
                initial = history_pieces(initial, depth + getattr(layer, "thickness", 0.0) or 1e-6)
        row = {key: _law(laws, getattr(state, key), f"{path}.{key}") for key in ("rate", "storage", "heat")}
        row["flux"] = 0 if state.flux is None else laws.add(state.flux, f"{path}.flux", signed=True)
        rows.append({**row, "input": laws.input_of(name), "initial": laws.add(initial, f"{path}.initial", signed=True)})
    return rows


def state_rows(model: Model, rows: Iterable[dict[str, Any]], drives: Mapping[str, int]) -> Any:
    """The kernel's `states`, from what `add_state_laws` gave for all layers, and each drive's index by its path."""
    found, namesakes, handed_on = list(rows), dict[str, int](), dict[str, tuple[int, object]]()
    own = [(index, layer, name) for index, layer in enumerate(model.layers) for name in states_of(layer)]
    exposed = exposed_layers(model)
    for number, (row, (index, layer, name)) in enumerate(zip(found, own, strict=True)):
        path, state = f"{layer.name}.material.states.{name}", states_of(layer)[name]
        before, after = (
            model.layers[other] if 0 <= other < len(model.layers) else None for other in (index - 1, index + 1)
        )
        joins_front = before is not None and _is_field(layer, name) and _is_field(before, name)
        joins_rear = after is not None and _is_field(layer, name) and _is_field(after, name)
        front = drives.get(f"{path}.front", 0)
        # The front that a fall hands on; but a layer that had an end of its own all along keeps that.
        if front and not (joins_front and name in handed_on):
            handed_on[name] = front, state.front
        exposed_front, law = handed_on.get(name, (0, None)) if state.flux is not None else (0, None)
        if index in exposed:
            _check_exposed(f"{path}.front", law, layer)
        row.update(namesake=namesakes.setdefault(name, number), exposed=exposed_front)
        row.update(front=0 if joins_front else front, rear=0 if joins_rear else drives.get(f"{path}.rear", 0))
        row["continues"] = list(states_of(before)).index(name) if before is not None and joins_front else -1
    return table(records.State, found)


def depth_corners(model: Model, layer: Layer, duration: float) -> list[Array]:
    """Where a layer's laws and initial states change their course. A law may act at some times only."""
    front, rear = model._extent(layer.name)
    profiles = [state.initial for state in layer.material.states.values() if not isinstance(state.initial, StateLaw)]
    corners = [history_pieces(profile, rear).breaks for profile in profiles]
    for path, law in model._state_laws:
        if path.startswith(f"{layer.name}.") and "depth" in inputs_read(law):
            ends = (
                Pacer(law, across(front, rear)).sample(0.0, duration).breaks
                if "time" in inputs_read(law)
                else np.zeros(2)
            )
            times = ("time", tuple(((ends[1:] + ends[:-1]) / 2).tolist()))
            corners.append(features_of(law, "depth", front, rear, (times,)).breaks)
    return corners


def temperature_windows(model: Model, index: int) -> list[tuple[float, float]]:
    """Those of all the laws that read the temperature of the layer with this index."""
    name = model.layers[index].name
    owners = [f"{name}."]
    if index in exposed_layers(model):
        owners.append("front.")
    if index == len(model.layers) - 1:
        owners.append("rear.")
    laws = [law for path, law in model._state_laws if path.startswith(tuple(owners))]
    depths = {law: across(*model._extent(name)) if "depth" in inputs_read(law) else () for law in laws}
    return list(dict.fromkeys(window for law, others in depths.items() for window in windows_of(law, others)))
