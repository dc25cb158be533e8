"""A snapshot's states in today's layout.

A snapshot names the inner variables of each layer's points. They are put in place by those names: one that it lacks
starts at 0, and the kernel then works out what follows from the temperatures. So a new variable needs nothing here.

The first layout, of format version 1, also had a shorter head and no variable for heat sources. Neither it nor the
second named its variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from fire1d.kernel.records import outputs, work
from fire1d.kernel.records.model import DRIVES, SOLID
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw
from fire1d.model.layers import AnyLayer, Gap, states_of
from fire1d.model.stack import Model

Names: TypeAlias = tuple[tuple[str, ...], ...]
"""For each layer of a member, those of a point's inner variables."""

_FIRST_HEAD, _FIRST_TALLIES = 11, 2
_FIRST_NAMES = ("spent", "whole stretch", "lagged", "gas_heat")
_SECOND_NAMES = ("gas_heat", "vented", "gas", "spent", "stretch", "lagged")


def _progresses(row: Any) -> list[str]:
    return [f"progress {number}" for number in range(row["reactions"])]


def variable_names(model: Model, layers: Any) -> Names:
    """Today's, from the kernel's rows of a model's layers."""
    found = []
    for layer, row in zip(model.layers, layers, strict=False):
        names = [*work.INNER_NAMES, *_progresses(row)] if row["tracked"] else []
        if row["has_own_physics"]:
            names += [*work.OWN_NAMES, *(f"storage of {name}" for name in states_of(layer))]
        found.append(tuple(names))
    return tuple(found)


def _had_inner_variables(layer: AnyLayer, row: Any, run: Any) -> bool:
    """In the first layout."""
    if isinstance(layer, Gap):
        return False
    conducts_by_state = row["at_mean"] or isinstance(layer.material.conductivity, StateLaw)
    changed_by_others = run["moving"] or run["venting"]
    return bool(
        row["reactions"] or row["irreversible"] or (row["kind"] == SOLID and (conducts_by_state or changed_by_others))
    )


def implied_names(layout: int, model: Model, run: Any, layers: Any) -> Names:
    """Those of a snapshot that gives none."""
    found = []
    for layer, row in zip(model.layers, layers, strict=False):
        if layout == 1:
            found.append((*_FIRST_NAMES, *_progresses(row)) if _had_inner_variables(layer, row, run) else ())
        else:
            found.append((*_SECOND_NAMES, *_progresses(row)) if row["tracked"] else ())
    return tuple(found)


def _with_todays_head(old: Array, tallies: int) -> Array:
    """A row of the first layout, whose variables start here in today's."""
    added = np.ones(outputs.STATE_HEAD - _FIRST_HEAD)
    added[outputs.GENERATED - _FIRST_HEAD] = 0.0
    row = np.insert(old, _FIRST_HEAD, added)
    return np.insert(row, tallies + outputs.VARIABLE_STATE * _FIRST_TALLIES, np.zeros(outputs.VARIABLE_STATE))


def _member(old: Array, layout: int, given: Names, wanted: Names, run: Any, layers: Any) -> Array:
    """Raises `ValueError` or `IndexError` if the row is too short."""
    at = outputs.STATE_HEAD + outputs.DRIVE_STATE * DRIVES + outputs.LAYER_STATE * run["layers"]
    at += outputs.NODE_STATE * run["nodes"] + outputs.POINT_STATE * run["points"]
    old = _with_todays_head(old, at) if layout == 1 else old
    at += outputs.VARIABLE_STATE * (work.FIRST_HEAT + run["points"])
    parts = [old[:at].reshape(at)]
    for old_names, names, row in zip(given, wanted, layers[: len(wanted)], strict=True):
        shape = row["last_point"] + 1 - row["first_point"], len(old_names), outputs.VARIABLE_STATE
        variables = dict(zip(old_names, old[at : at + np.prod(shape)].reshape(shape).swapaxes(0, 1), strict=True))
        at += np.prod(shape)
        if "whole stretch" in variables and row["expansion"] >= 0:
            variables["stretch"] = variables["whole stretch"] - 1
        if layout == 1:
            variables.pop("spent", None)
        inner = np.zeros((shape[0], len(names), outputs.VARIABLE_STATE))
        for index, name in enumerate(names):
            inner[:, index] = variables.get(name, 0.0)
        parts.append(inner.ravel())
    rest = outputs.own_state_width(run)
    return np.concatenate([*parts, old[at : at + rest].reshape(rest)])


def migrated(
    states: Array, layout: int, given: Sequence[Names], wanted: Sequence[Names], runs: Any, layers: Any, width: int
) -> Array:
    """The members' states; or no rows at all, if they do not fit these meshes."""
    rows = np.zeros((len(wanted), width))
    try:
        for row, old, *member in zip(rows, states, given, wanted, runs, layers, strict=True):
            state = _member(old, layout, *member)
            row[: state.size] = state
    except (ValueError, IndexError):
        return rows[:0]
    return rows
