"""Meshes drawn from where a first, coarse solution is rough. No answer's accuracy rests on them: only its cost.

A cell of width h whose gradient jumps by J at its ends is off by some part of E = h J. On a face or a probe that
error shows in full as a reaction zone passes. From further off most of it has cancelled out before it arrives.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fire1d.kernel.records.model import ARRHENIUS, SOLID
from fire1d.kernel.records.outputs import AT_DEPTH
from fire1d.kernel.records.run import BORE_CLOSED, FINE
from fire1d.laws.piecewise import Array

_LOGGED_AIM = 0.6
"""Under a log a mesh aims at this part of the tolerance, since another round would cost as many steps again."""

_ABRUPT_AIM = 0.4
"""And at this part of that where a solid chars with an order below 1. Its rate ends in a corner at which no cell is
cut, so that most first meshes would miss. A mixture gains nothing by it."""

_AT_WATCH = 10.0
"""The E, in tolerances, that suits a cell on a face or a probe."""

_ELSEWHERE = 100.0
"""And any other cell."""

_LINEAR = 10.0
"""On cells of two nodes less of the error cancels, and E counts this many times."""

_WATCH_ORDER, _ORDER = 2.0, 2.5
"""The powers of h as which the two fall across a corner of a law."""

_SMOOTH_ORDER = 4.0
"""A cell that is better than it need be is widened as if E went with this power."""

_WIDEST = 2.0
"""In widths of the first solution's cell, which saw no further."""

_AFTER_STALL = 25.0
"""A solution that stalls, as where a polymer recedes far under a hot fire, has jumps that mean nothing. Its roughest
cell is cut into so many."""

_SPREAD = 0.5
"""Cells widen by this part of their distance from a face or a probe."""

_PARTS = np.arange(4) / 4
_LADDER = np.concatenate([-(2.0 ** np.arange(-1, 14)), 2.0 ** np.arange(-1, 14)])
"""Where the wanted width is looked at: within each first cell, and at so many of its own widths from a watch."""


class Guide(NamedTuple):
    """How one layer's cells should lie, over fractions of its thickness."""

    fractions: Array
    cells: Array
    """The number of cells that belong before each fraction."""
    stops: Array
    """The fractions at which a cell must end."""

    def draw(self, refinement: float) -> Array:
        """The ends of the cells, with this many times as many."""
        parts, counts = [np.zeros(1)], np.interp(self.stops, self.fractions, self.cells).tolist()
        for (low, high), stop in zip(itertools.pairwise(counts), self.stops[1:].tolist(), strict=True):
            count = math.ceil(max(high - low, 1) * refinement - 1e-9)
            parts.append(np.interp(low + (high - low) / count * np.arange(1, count + 1), self.cells, self.fractions))
            parts[-1][-1] = stop
        return np.concatenate(parts)


def finer_of(one: Sequence[float], other: Sequence[float]) -> Array:
    """The ends of cells that are nowhere much wider than those of two meshes. Ends that both have are kept."""
    if not len(one):
        return np.empty(0)
    fractions = np.union1d(one, other)
    counts = [np.diff(np.interp(fractions, ends, np.arange(len(ends)))) for ends in (one, other)]
    shared = np.array(one)[np.isin(np.round(one, 9), np.round(other, 9))]
    return Guide(fractions, np.append(0.0, np.cumsum(np.maximum(*counts))), shared).draw(1.0)


def guides_of(survey: dict[str, Any], member: int, tolerance: float, size: int) -> dict[int, Guide]:
    """For each of a member's solids by its index, from the kernel's arrays after a survey. A cell has `size` nodes."""
    run, layers, watches = survey["run"][member, 0], survey["layers"][member], survey["watches"][member]
    reactions = survey["reactions"][member if len(survey["reactions"]) > 1 else 0]
    abrupt = (reactions["kind"] == ARRHENIUS) & (reactions["order"] < 1) & (reactions["reactant"] < 0)
    probes, stalled = watches["depth"][watches["kind"] == AT_DEPTH], run["status"] not in (FINE, BORE_CLOSED)
    roughness, guides = survey["roughness"][member].reshape(-1, 2), {}
    for index in np.flatnonzero(layers["kind"] == SOLID).tolist():
        layer, aim = layers[index], tolerance * (_LOGGED_AIM if run["logged"] else 1.0)
        aim *= _ABRUPT_AIM if abrupt[layer["first_reaction"] :][: layer["reactions"]].any() else 1.0
        ends, jumps = roughness[layer["first_point"] : layer["last_point"] + 1 : size - 1].T
        inside = (probes - ends[0]) / layer["thickness"]
        inside = inside[(inside > 0) & (inside < 1)].tolist()
        marks = survey["marks"][0, layer["first_mark"] :][: layer["marks"]]
        guides[index] = guide(ends, np.nan_to_num(jumps), inside, marks, aim, size, stalled)
    return guides


def guide(
    ends: Array, jumps: Array, watches: Sequence[float], marks: Array, tolerance: float, size: int, stalled: bool
) -> Guide:
    """From the depths at which a layer's first cells end, and the largest jump of the gradient at each.

    It is probed at the fractions `watches`, and a cell must end at each of the `marks`. A cell has `size` nodes.
    A first solution that `stalled` saw only a part of the way that its roughest zone goes, so that is carried on.
    """
    x = (ends - ends[0]) / (ends[-1] - ends[0])
    width = np.diff(x)
    excess = np.diff(ends) * np.maximum(jumps[:-1], jumps[1:]) / tolerance + 1e-12
    if size == 2:
        excess *= _LINEAR
    order = np.where(excess > _ELSEWHERE, _ORDER if size > 2 else 2.0, _SMOOTH_ORDER)
    wanted = width * np.minimum((_ELSEWHERE / excess) ** (1 / order), _WIDEST)
    if stalled and excess.max() > _ELSEWHERE:
        roughest = int(excess.argmax())
        finest = width[roughest] / _AFTER_STALL
        wanted, excess = wanted.clip(finest), excess.clip(max=_ELSEWHERE * _AFTER_STALL**_ORDER)
        wanted[roughest:] = finest
    near = np.minimum(width * (_AT_WATCH / excess) ** (1 / _WATCH_ORDER), wanted)
    watched = np.array([0.0, *watches, 1.0])
    beside = np.clip(np.searchsorted(x, watched[:, None] + [-1e-9, 1e-9]) - 1, 0, width.size - 1)
    least = near[beside].min(axis=1)[:, None]
    points = [(x[:-1, None] + width[:, None] * _PARTS).ravel(), (watched[:, None] + least * _LADDER).ravel(), watched]
    fractions = np.unique(np.concatenate(points).clip(0, 1))
    middle = (fractions[:-1] + fractions[1:]) / 2
    graded = (least + _SPREAD * np.abs(middle - watched[:, None])).min(axis=0)
    density = 1 / np.minimum(wanted[np.searchsorted(x, middle).clip(1) - 1], graded)
    stops = np.union1d(marks, watched)
    stops = stops[np.append(np.diff(stops) > 1e-6, True) | (stops == 0)]
    return Guide(fractions, np.append(0.0, np.cumsum(density * np.diff(fractions))), stops)
