"""The field at round depths, so close that a straight line between two of them holds the tolerance."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from fire1d import limits
from fire1d.laws.piecewise import Array
from fire1d.solver.fields import Fields, StateEntry

_FEWEST_DEPTHS = 100
"""In each layer. Their spacing is a power of ten, so there may be ten times as many."""

_MOST_HALVINGS = 8
_BOW = 0.5
"""The part of the tolerance by which a line may miss the profile."""

_ROUNDING = 1e-12
"""m. Of the depths."""

_BEHIND_A_GAP = 1e-9
"""m. The two sides of a gap are at one depth, and a coordinate cannot repeat."""


def on_grid(fields: Fields, wanted: Sequence[float], tolerance: float) -> tuple[Array, Array]:
    """The depths in m, which include those `wanted`, and the temperatures as (times, depths)."""
    depths, parts, before = list[Array](), list[Array](), -1
    for layer, cells in fields._solids():
        first, last = cells[0, 0], cells[-1, -1]
        own = _halved(fields, layer, _round_depths(fields.depth[first], fields.depth[last], wanted), tolerance)
        values = fields._within(layer, fields.temperature, own)
        if before >= 0 and np.array_equal(fields.temperature[:, before], fields.temperature[:, first]):
            own, values = own[1:], values[:, 1:]
        elif before >= 0:
            own[0] += _BEHIND_A_GAP
        depths.append(own)
        parts.append(values)
        before = last
    return np.concatenate(depths), np.concatenate(parts, axis=1)


def state_on_grid(fields: Fields, entry: StateEntry, depths: Array) -> Array:
    """A state as (times, depths); NaN where the layer lacks it."""
    values = np.full((len(fields.temperature), depths.size), np.nan)
    for layer, cells in fields._solids():
        own = (depths >= fields.depth[cells[0, 0]] - _ROUNDING) & (depths <= fields.depth[cells[-1, -1]] + _ROUNDING)
        if layer in entry.layers:
            values[:, own] = fields._within(layer, fields.state(entry.name), depths[own])
    return values


def _round_depths(start: float, end: float, wanted: Sequence[float]) -> Array:
    spacing = 10.0 ** math.floor(math.log10((end - start) / _FEWEST_DEPTHS) + 1e-9)
    every = np.append(np.arange(math.ceil(start / spacing), end / spacing) * spacing, wanted)
    inner = every[(every > start + 2 * _BEHIND_A_GAP) & (every < end)]
    return np.unique(np.append(inner, [start, end]).round(12))


def _halved(fields: Fields, layer: int, depths: Array, tolerance: float) -> Array:
    for _ in range(_MOST_HALVINGS):
        size = len(fields.temperature) * depths.size * fields.cell.size
        limits.check_limit("times", size, limits.OUTPUT_VALUES, "values in the field", "solve for fewer output times")
        middles = (depths[1:] + depths[:-1]) / 2
        ends, between = (fields._within(layer, fields.temperature, each) for each in (depths, middles))
        bowed = (np.abs((ends[:, 1:] + ends[:, :-1]) / 2 - between) > _BOW * tolerance).any(axis=0)
        if not bowed.any():
            break
        depths = np.union1d(depths, middles[bowed])
    return depths
