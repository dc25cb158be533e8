"""Stepper states of the first layout, which snapshots of format version 1 hold, in today's.

That layout had no account of Newton's method in its head, none of heat sources, and other inner variables.
 Its heats belonged to the nodes
alone, so the kernel has to work them out anew from the temperatures.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from fire1d.kernel.records import outputs, work
from fire1d.kernel.records.model import DRIVES, SOLID
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw
from fire1d.model.layers import Gap
from fire1d.model.stack import Model

_HEAD, _FIRST_HEAT = 11, 2
_SPENT, _STRETCH, _LAGGED, _GAS_HEAT, _PROGRESS = range(5)


def _had_inner_variables(layer: Any, row: Any, run: Any) -> bool:
    if isinstance(layer, Gap):
        return False
    conducts_by_state = row["at_mean"] or isinstance(layer.material.conductivity, StateLaw)
    changed_by_others = run["moving"] or run["venting"]
    return bool(
        row["reactions"] or row["irreversible"] or (row["kind"] == SOLID and (conducts_by_state or changed_by_others))
    )


def _member(old: Array, model: Model, run: Any, layers: Any) -> Array:
    """Raises `ValueError` if the row is too short."""
    mesh = outputs.NODE_STATE * run["nodes"] + outputs.POINT_STATE * run["points"]
    faces = _HEAD + outputs.DRIVE_STATE * DRIVES + outputs.LAYER_STATE * run["layers"] + mesh
    faces += outputs.VARIABLE_STATE * _FIRST_HEAT
    at, added = faces + outputs.VARIABLE_STATE * run["points"], np.ones(outputs.STATE_HEAD - _HEAD)
    added[outputs.GENERATED - _HEAD] = 0.0
    parts = [old[:_HEAD], added, old[_HEAD:faces], np.zeros(outputs.VARIABLE_STATE), old[faces:at].reshape(at - faces)]
    for layer, row in zip(model.layers, layers, strict=False):
        if not _had_inner_variables(layer, row, run):
            continue
        shape = row["last_point"] + 1 - row["first_point"], _PROGRESS + row["reactions"], outputs.VARIABLE_STATE
        given, at = old[at : at + np.prod(shape)].reshape(shape), at + np.prod(shape)
        if row["tracked"]:
            inner = np.zeros((shape[0], work.PROGRESS + row["reactions"], outputs.VARIABLE_STATE))
            inner[:, [work.LAGGED, work.GAS_HEAT]] = given[:, [_LAGGED, _GAS_HEAT]]
            inner[:, work.PROGRESS :] = given[:, _PROGRESS:]
            inner[:, work.STRETCH, 0] = (given[:, _STRETCH, 0] - 1) * (row["expansion"] >= 0)
            parts.append(inner.ravel())
    return np.concatenate(parts)


def from_first_layout(states: Array, models: Sequence[Model], runs: Any, layers: Any, shape: tuple[int, ...]) -> Array:
    """The members' states; or no rows at all, if they do not fit these meshes."""
    migrated = np.zeros(shape)
    try:
        for row, old, model, run, own in zip(migrated, states, models, runs, layers, strict=True):
            state = _member(old, model, run, own)
            row[: state.size] = state
    except ValueError:
        return migrated[:0]
    return migrated
