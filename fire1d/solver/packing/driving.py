"""A model's boundaries, heat sources and ends of fields become the kernel's drives."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, TypeAlias

from fire1d.errors import within
from fire1d.fires.curve import FireCurve
from fire1d.kernel.records.model import DRIVES_PER_FACE, INCIDENT, Drive, Span
from fire1d.laws.convert import History, history_pieces
from fire1d.laws.features import Pacer, across
from fire1d.laws.forms import Constant, Curve, unscaled
from fire1d.laws.piecewise import Array, Piecewise
from fire1d.laws.stateful import StateLaw, inputs_read
from fire1d.model.boundaries import RADIATION_KEYS, Boundary, Flux, Radiative
from fire1d.model.layers import states_of
from fire1d.model.stack import Model
from fire1d.solver.packing.pieces import as_records, history_rows
from fire1d.solver.packing.rows import table

Driving: TypeAlias = History | StateLaw | None

_Others: TypeAlias = tuple[tuple[str, Driving], ...]

_KELVIN_PER_UNIT = {"flux": 0.01, "source": 1e-3}
"""A flux of 100 W/m² moves a face by about 1 K, and so does a source of 1 kW/m³. So does 1 W/m²K."""

_NO_HISTORY = history_rows(Constant(1.0).pieces)


def drive_histories(model: Model) -> list[tuple[str, Driving]]:
    """The path and the history of each of the kernel's drives. The incident flux has none where it follows the gas."""
    return _histories(model.front, model.rear, _others(model))


def drive_index(drives: Mapping[str, int], path: str) -> int:
    """From each drive's index by its path. A face's radiation is one drive, however it is given."""
    side, _, key = path.partition(".")
    if side in ("front", "rear") and key in RADIATION_KEYS:
        return INCIDENT + (DRIVES_PER_FACE if side == "rear" else 0)
    return drives[path]


def spare_drives(model: Model) -> list[tuple[str, str, Driving]]:
    """What events make of drives: its own path, that of the drive, and the history."""
    return [
        (f"events.{name}.set.{change.path}", change.path, change.value)
        for name, changes in (model._changes.items() if model.events else ())
        for change in changes
        if change.parameter is None
    ]


def sampled_drives(model: Model) -> list[bool]:
    """For each drive, and then each spare one, whether it is a formula that was sampled only so far."""
    histories = [*(history for _, history in drive_histories(model)), *(each for *_, each in spare_drives(model))]
    return [isinstance(history, Curve) for history in histories]


def _others(model: Model) -> _Others:
    """Those after the faces'."""
    given = [(f"{layer.name}.heat_source", getattr(layer, "heat_source", None)) for layer in model.layers]
    if not model._has_own_physics:
        return tuple((path, source) for path, source in given if source is not None)
    for layer in model.layers:
        for name, state in states_of(layer).items():
            given += [(f"{layer.name}.material.states.{name}.{end}", getattr(state, end)) for end in ("front", "rear")]
    set_later = [path for _, path, _ in spare_drives(model)]
    timed = [(path, law) for path, law in model._state_laws if "time" in inputs_read(law)]
    paced = dict.fromkeys(
        (law, across(*model._extent(path)) if "depth" in inputs_read(law) else ()) for path, law in timed
    )
    pacers = [(f"pacers[{index}]", Pacer(*each)) for index, each in enumerate(paced)]
    return (*((path, each) for path, each in given if each is not None or path in set_later), *pacers)


def _histories(front: Boundary, rear: Boundary, others: _Others) -> list[tuple[str, Driving]]:
    found: list[tuple[str, Driving]] = []
    for side, boundary in (("front", front), ("rear", rear)):
        driving = "flux" if isinstance(boundary, Flux) else "temperature"
        radiation = next((key for key in RADIATION_KEYS if getattr(boundary, key, None) is not None), RADIATION_KEYS[0])
        found += [(f"{side}.{key}", getattr(boundary, key, None)) for key in (driving, radiation, "h")]
    return [*found, *others]


def pack_drives(
    model: Model,
    duration: float,
    laws: Mapping[int, tuple[str, StateLaw]],
    doublings: int = 0,
    instead: dict[int, Piecewise] | None = None,
) -> tuple[Any, Any]:
    """The drives, with the spare ones last, and their pieces. `laws` are the users' by their index, with their paths.

    `instead` gives some drives, by index, a history for each member.
    """
    given = [value for face in (model.front, model.rear) for value in vars(face).values() if value is not None]
    others = (*_others(model), *((path, history) for path, _, history in spare_drives(model)))
    if instead or others or not all(isinstance(value, (float, str, FireCurve)) for value in given):
        indices = {path: index for index, (path, _) in laws.items()}
        return _pack(model.front, model.rear, others, duration, doublings, instead, indices)
    return _pack_formulas(model.front, model.rear, others, duration, doublings, None, None)


def _pack(
    front: Boundary,
    rear: Boundary,
    others: _Others,
    duration: float,
    doublings: int,
    instead: dict[int, Piecewise] | None,
    laws: dict[str, int] | None,
) -> tuple[Any, Any]:
    rows: list[dict[str, Any]] = []
    parts: list[Array] = [_NO_HISTORY]
    for index, (path, history) in enumerate(_histories(front, rear, others)):
        kelvin = next((worth for ending, worth in _KELVIN_PER_UNIT.items() if path.endswith(ending)), 1.0)
        row: dict[str, Any] = {"scale": 1.0, "kelvin": kelvin}
        if path.endswith("radiation_temperature") and history is not None:
            row["emissive"] = True
        elif path.endswith("radiation_temperature") and isinstance(
            rear if path.startswith("rear") else front, Radiative
        ):
            row = {**rows[-1], "emissive": True, "tied": True}
        if isinstance(history, StateLaw):
            row["law"] = (laws or {})[path]
        elif (instead and index in instead) or not (history is None or isinstance(history, Constant)):
            shape, row["scale"] = unscaled(history)
            with within(path):
                pieces = (instead or {}).get(index) or history_pieces(shape, duration, doublings)
            row.update(tabulated=True, first=sum(part.shape[-2] for part in parts))
            parts.append(history_rows(pieces))
        elif history is not None:
            row["c0"] = history
        rows.append(row)
    return table(Drive, rows), as_records(Span, parts)


_pack_formulas = functools.lru_cache(maxsize=32)(_pack)
"""Many models share a fire. A log is too large to keep, and a function may not give the same again."""
