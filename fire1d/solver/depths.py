"""How deep an isotherm or the char reaches, from a face and at every output time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d.laws.piecewise import Array
from fire1d.solver.fields import Fields

_PARTS_PER_NODE = 4
"""Between two nodes, a conversion is looked at this often."""

_ROUNDING = 1e-9
"""A conversion within this of 0 or 1 counts as that."""

_BLOCK = 100_000
"""So many values of a fine profile are made at once, which then stay in the processor's cache."""


class _Line(NamedTuple):
    """A fine profile that runs from a face."""

    depth: Array
    """m from that face."""
    points: NDArray[np.intp]
    weights: Array
    """Those that give each of its values, (values, points in a cell)."""

    def from_face(self, face: str, thickness: float) -> _Line:
        """From one that runs from the front."""
        return self if face == "front" else _Line(thickness - self.depth[::-1], self.points[::-1], self.weights[::-1])


def _first_stretch(depth: Array, excess: Array) -> tuple[Array, Array]:
    """For each row, the depths at which the first stretch with no negative excess starts and ends; NaN without one."""
    rows, reached = np.arange(len(excess)), excess >= 0
    first = reached.argmax(axis=1)
    falls = reached[:, :-1] & ~reached[:, 1:]
    last = falls.argmax(axis=1)
    inside, outside, ends = excess[rows, last], excess[rows, last + 1], falls[rows, last]
    part = np.divide(inside, inside - outside, out=np.zeros_like(inside), where=ends)
    end = np.where(ends, depth[last] + part * (depth[last + 1] - depth[last]), depth[-1])
    exists = reached[rows, first]
    return np.where(exists, depth[first], np.nan), np.where(exists, end, np.nan)


def _stretches(line: _Line, values: Array, rows: NDArray[np.intp], level: float) -> tuple[Array, Array]:
    """The same along a line, for some rows of a field's values."""
    start, end, count = np.empty(rows.size), np.empty(rows.size), max(_BLOCK // line.depth.size, 1)
    strongest = np.abs(line.weights).argmax(axis=1)
    is_at_nodes = np.allclose(line.weights, np.eye(line.weights.shape[1])[strongest], rtol=0, atol=1e-12)
    nodes = line.points[np.arange(strongest.size), strongest]
    for first in range(0, rows.size, count):
        block = slice(first, first + count)
        own = values[rows[block]]
        fine = own[:, nodes] if is_at_nodes else np.einsum("rvp,vp->rv", own[:, line.points], line.weights)
        start[block], end[block] = _first_stretch(line.depth, fine - level)
    return start, end


def _grew_from_here(line: _Line, start: Array, end: Array) -> NDArray[np.bool_]:
    """Whether a stretch that never recedes is this face's: it has been no further from here than from the far end."""
    return np.logical_or.accumulate(start - line.depth[0] <= np.maximum(line.depth[-1] - end, 0))


def isotherm(fields: Fields, level: float, face: str, ever: bool) -> Array:
    """The end of the first stretch at or above a temperature, if that stretch is this face's."""
    found, exposed = np.zeros(len(fields.temperature)), fields.present.argmax(axis=1)
    for first in np.unique(exposed):
        rows = np.flatnonzero(exposed == first)
        points, weights = fields._resampled_from(first)
        depth = (fields.depth[points] * weights).sum(axis=1)
        line = _Line(depth, points, weights).from_face(face, depth[-1])
        start, end = _stretches(line, fields.highest, rows, level)
        is_own = _grew_from_here(line, start, end)
        if not ever:
            end = _stretches(line, fields.temperature, rows, level)[1]
        found[rows] = np.where(is_own & ~np.isnan(end), end, line.depth[0])
    return found


def charred_timber(fields: Fields, timber: Mapping[int, float], face: str, shift: float) -> Array:
    """How much of these layers has been above its char temperature, plus `shift`, or has fallen off."""
    lines = {level: isotherm(fields, level + shift, face, True) for level in set(timber.values())}
    total = np.zeros(len(fields.temperature))
    for layer, level in timber.items():
        front, rear = fields.depth[fields._points(layer)[[0, -1]]]
        total += (lines[level] - (front if face == "front" else fields.depth[-1] - rear)).clip(0, rear - front)
    return total


def converted_depth(fields: Fields, level: float, face: str) -> Array:
    """The end of the deepest char that was heated from this face. Layers that do not react are passed over."""
    level = min(max(level, _ROUNDING), 1 - _ROUNDING)
    way = 1 if face == "front" else -1
    found: Array = fields.depth[fields.present.argmax(axis=1)] * (face == "front")
    through = np.ones(len(found), bool)
    for layer, _ in list(fields._solids())[::way]:
        points = fields._points(layer)
        if not fields.conversion[:, points].any():
            continue
        parts = np.arange(_PARTS_PER_NODE * (len(points) - 1) + 1) / _PARTS_PER_NODE
        depth = np.interp(parts, np.arange(len(points)), fields.depth[points])
        line = _Line(depth, *fields._weights(layer, depth)).from_face(face, fields.depth[-1])
        near, far = points[::way][[0, -1]]
        rows = np.flatnonzero(fields.present[:, near])
        start, end = _stretches(line, fields.conversion, rows, level)
        from_here = through | (fields.highest[:, near] > fields.highest[:, far])
        is_own = _grew_from_here(line, start, end) & from_here[rows] & ~np.isnan(end)
        found[rows[is_own]] = end[is_own]
        through &= (fields.conversion[:, points] >= level).all(axis=1) | ~fields.present[:, near]
    return found
