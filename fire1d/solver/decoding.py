"""The kernel's rows of whole fields become `Fields`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.kernel.records.outputs import (
    BEHIND,
    CONVERSION,
    FIELDS_HEAD,
    HEAT_RELEASE,
    HIGHEST,
    LOSS,
    PER_POINT,
    POWER,
    TEMPERATURE,
    WARMING,
)
from fire1d.laws.piecewise import Array
from fire1d.materials.material import Reaction
from fire1d.materials.mixture import Mixture, component_names
from fire1d.model.boundaries import Dirichlet
from fire1d.model.layers import AnyLayer, Gap, Layer, states_of
from fire1d.model.stack import Model
from fire1d.solver.fields import Fields, StateEntry
from fire1d.solver.packing.own_physics import state_names
from fire1d.solver.problem import Problem
from fire1d.solver.request import AT_THE_END

_NUDGE = 1e-4
"""K. Over which the slope of a density is taken."""


def field_width(run: Any) -> int:
    """The floats in one row."""
    return int(FIELDS_HEAD + PER_POINT * run["points"] + run["amounts"] + run["state_nodes"])


def record_fields(model: Model, problem: Problem, space: Array, time: Array, wanted: NDArray[np.intp]) -> Fields | None:
    """Solve at a level, keeping everything at some of the problem's times.

    At an answer's own level it takes the very same steps. None if the solve fails.
    """
    member = np.zeros(1, np.intp)
    counted = problem.at_level(member, space, time)
    problem.count_room(counted)
    if counted["run"]["points"] > 2 * limits.NODES:
        return None
    wanted, order = np.unique(wanted, return_inverse=True)
    size, remedy = wanted.size * field_width(counted["run"][0, 0]), "solve again with fewer output times"
    limits.check_limit("times", size, limits.OUTPUT_VALUES, "values in the whole field", remedy)
    rows = np.full((1, problem.times.size), -1, np.int64)
    rows[0, wanted] = np.arange(wanted.size)
    kept, work = np.empty((1, size)), problem.room.arrays()
    outcome = problem.run(member, space, time, fields=kept, field_rows=rows, **work)
    run, table = outcome.run[0], kept.reshape(wanted.size, -1)[order]
    points = work["points"][0, : run["points"]]
    stopped = problem.events and (outcome.events["stops"] & (outcome.events["time"] < np.inf)).any()
    needed = wanted[wanted < problem.times.size - 1] if stopped else wanted
    if run["status"] or run["time"] < problem.times[needed].max(initial=0.0) * AT_THE_END:
        return None
    fields = decode_fields(model, problem, outcome.layers[0], run, points, table)
    _start_held_faces(model, fields, problem.times[wanted[order]] == 0, problem.tolerance)
    return fields


def _start_held_faces(model: Model, fields: Fields, at_start: NDArray[np.bool_], tolerance: float) -> None:
    """A solid's face that is held from its initial temperature stores nothing at time 0, though its node would."""
    for end, boundary in ((0, model.front), (-1, model.rear)):
        held = isinstance(boundary, Dirichlet) and isinstance(model.layers[end], Layer)
        if held and abs(boundary.temperature(0.0) - model.initial_temperature(fields.depth[end])) <= tolerance:  # type: ignore[union-attr]
            fields.inflow[at_start] -= fields.power[at_start, 0] * (end == 0)
            fields.power[at_start, end] = 0.0


def decode_fields(model: Model, problem: Problem, layers: Any, run: Any, points: Any, table: Array) -> Fields:
    """From the rows, and the records of the mesh on which they were made."""
    amounts_at = FIELDS_HEAD + PER_POINT * len(points)
    at_points = table[:, FIELDS_HEAD:amounts_at].reshape(len(table), -1, PER_POINT)
    temperature, highest, conversion, power = (
        at_points[..., each].copy() for each in (TEMPERATURE, HIGHEST, CONVERSION, POWER)
    )
    layer_of, depth = points["layer"].copy(), points["depth"].copy()
    mass, position = np.zeros_like(power), np.zeros_like(power)
    converted, rear = np.zeros((len(table), len(layers))), np.full((len(table), 1), depth[-1])
    loss, masses, names = at_points[..., LOSS].copy(), list[Array](), list[tuple[int, str]]()
    for index, (layer, row) in reversed(list(enumerate(zip(model.layers, layers, strict=True)))):
        own = slice(row["first_point"], row["last_point"] + 1)
        stretched = row["reactions"] or row["keeps_volume"] or row["stretches_by_law"]
        position[:, own] = rear - (at_points[:, own, BEHIND] if stretched else depth[own][-1] - depth[own])
        rear = position[:, own][:, :1]
        if isinstance(layer, Gap):
            continue
        if row["stateful"]:
            components = problem.arrays["components"][0, row["first_component"] :][: row["components"]]
            amounts = table[:, amounts_at + points["first_amount"][own, None] + np.arange(row["components"])]
            mass[:, own], totals = amounts @ components["mass"], amounts.sum(axis=1)
            solid = totals @ (components["weight"] > 0)
            if isinstance(layer.material, Mixture):
                solid = np.full(len(table), points["volume"][own].sum() * layer.material.density)
            change = (totals - solid[:, None] * components["amount"]) @ components["converted"]
            np.divide(change, solid, out=converted[:, index], where=solid > 0)
            totals = totals * components["mass"]
        else:
            volume, density, now = points["volume"][own], layer.material.density, temperature[:, own]
            mass[:, own] = volume * density(now)
            loss[:, own] = (mass[:, own] - volume * density(now + _NUDGE)) / _NUDGE * at_points[:, own, WARMING]
            totals = mass[:, own].sum(axis=1, keepdims=True)
        masses.insert(0, totals.clip(0) * (index >= table[:, :1]))
        names[:0] = [(index, name) for name in component_names(layer.material)]
    present = layer_of >= table[:, :1]
    # A place that has fallen off is where the exposed face is.
    position = np.where(present, position, position[np.arange(len(table)), present.argmax(axis=1)][:, None])
    moved = position[:, :1] - depth[present.argmax(axis=1)][:, None] if run["front_fixed"] else 0.0
    area = (1 + run["direction"] * (position - moved) / run["front_radius"]).clip(0) ** int(run["exponent"])
    fields = (temperature, highest, conversion, mass * present, power * present, area, table[:, 1].copy(), converted)
    losses = np.add.reduceat(loss * present, layers["first_point"], axis=1)
    weighed = losses, np.hstack([np.empty((len(table), 0)), *masses]), tuple(names)
    releases = np.add.reduceat(at_points[..., HEAT_RELEASE] * present, layers["first_point"], axis=1)
    burns = any(each.heat_of_combustion is not None for layer in model.layers for each in _reactions(layer))
    states = _decode_states(model, layers, present, table[:, amounts_at + run["amounts"] :])
    own_physics = releases if burns else None, *states
    return Fields(layer_of, depth, problem.element.nodes, present, position, *fields, *weighed, *own_physics)


def _reactions(layer: AnyLayer) -> tuple[Reaction, ...]:
    return () if isinstance(layer, Gap) else layer.material.reactions


def _decode_states(
    model: Model, layers: Any, present: NDArray[np.bool_], table: Array
) -> tuple[Array | None, tuple[StateEntry, ...]]:
    """The values as (states, times, points), and what each is. A place that has fallen off reads as the exposed face;
    or, where that lacks the state, as it was when it fell."""
    names = state_names(model)
    if not names:
        return None, ()
    values, at = np.full((len(names), *present.shape), np.nan), 0
    for layer, row in zip(model.layers, layers, strict=True):
        own, count = slice(row["first_point"], row["last_point"] + 1), row["last_point"] + 1 - row["first_point"]
        for k, name in enumerate(states_of(layer)):
            values[names.index(name), :, own] = table[:, at + k : at + count * row["states"] : row["states"]]
        at += count * row["states"]
    exposed = values[:, np.arange(len(present)), present.argmax(axis=1)][..., None]
    values = np.where(present | np.isnan(exposed) | np.isnan(values), values, exposed)
    entries = []
    for name in names:
        holders = tuple(index for index, layer in enumerate(model.layers) if name in states_of(layer))
        entries.append(StateEntry(name, states_of(model.layers[holders[0]])[name].unit, holders))
    return values, tuple(entries)
