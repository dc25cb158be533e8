"""Where a state law changes quickly in time, depth or temperature. A step or a cell could pass over that unseen.

Its other inputs are not known before the solve, so it is looked at in a few typical states.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fire1d.laws.forms import Curve, grid_over, like
from fire1d.laws.piecewise import TERMS, Array, Piecewise
from fire1d.laws.sampling import TooRoughError, sample_unknown
from fire1d.laws.stateful import StateLaw, inputs_read, values_of

Others: TypeAlias = tuple[tuple[str, tuple[float, ...]], ...]
"""Inputs by name, each with some values."""

_AT_REST = {"temperature": 20.0, "front_temperature": 20.0, "rear_temperature": 20.0, "thickness": 0.01, "stretch": 1.0}
"""Any other input is 0."""

_IN_FIRE = {"temperature": 400.0, "front_temperature": 420.0, "rear_temperature": 380.0, "thickness": 0.01}
_OTHER_IN_FIRE = 0.5
"""Any other input: not 0, which would hide whatever it multiplies."""

_ACCURACY = 1e-4
"""Of the pieces, whose ends alone are used. A closer fit would only add ends."""

_LIFT = 4.0
_DEPTHS = 64
_MOST_VALUES = 4e6
"""In one look at a law: about a tenth of a second."""

_TEMPERATURES = (-100.0, 2000.0)
_WIDEST_WINDOW = 100.0
"""K. A step that passes a wider peak has a stage on it."""

_LEAST_JUMP = 0.01
"""As a part of the law's largest value."""


def at_rest(law: StateLaw, **inputs: ArrayLike) -> Array:
    """Its values in a material at room temperature, but for these inputs; 0 where it has none."""
    return _values(law, _AT_REST, 0.0, inputs)


def along_temperature(law: Any, temperature: ArrayLike) -> Any:
    """Any law of a material at these temperatures. A state law's other inputs are as at rest."""
    if isinstance(law, StateLaw):
        return like(temperature, at_rest(law, temperature=np.asarray(temperature, float)))
    return law(temperature)


def _values(law: StateLaw, state: Mapping[str, float], otherwise: float, inputs: Mapping[str, ArrayLike]) -> Array:
    given = {name: inputs.get(name, state.get(name, otherwise)) for name in inputs_read(law)}
    values = np.nan_to_num(values_of(law, given), nan=0.0, posinf=0.0, neginf=0.0)
    return np.broadcast_to(values, np.broadcast_shapes(*map(np.shape, inputs.values())))


def _outline(law: StateLaw, along: str, grid: Array, others: Others) -> Callable[[Array], Array]:
    """A function of one input that has the law's features in all typical states, and is of the order of 1."""
    reads = inputs_read(law)
    variants = [{name: value} for name, values in others if name in reads for value in values] or [{}]
    variants = variants[:: math.ceil(len(variants) * grid.size / _MOST_VALUES)]

    def summed(x: Array, state: Mapping[str, float], otherwise: float) -> Array:
        return sum(_values(law, state, otherwise, {**variant, along: x}) for variant in variants)  # type: ignore[return-value]

    cold, hot = (np.abs(summed(grid, *state)).max() or 1.0 for state in ((_AT_REST, 0.0), (_IN_FIRE, _OTHER_IN_FIRE)))
    # Unequal weights keep the two from cancelling.
    return lambda x: summed(x, _AT_REST, 0.0) / cold + summed(x, _IN_FIRE, _OTHER_IN_FIRE) / (2 * hot)


@functools.lru_cache(maxsize=64)
def features_of(law: StateLaw, along: str, start: float, end: float, others: Others = ()) -> Piecewise:
    """Pieces that end wherever the law changes its course along one input. Each is 0 or 1, and flips at a jump.

    It is looked at with each of the values of some `others`.
    """
    grid = grid_over(start, end)
    outline = _outline(law, along, grid, others)
    try:
        # Lifted clear of 0, it is fitted to a part of its largest value.
        pieces = sample_unknown(
            lambda x: _LIFT + outline(x), np.array([start, end]), grid, _LIFT + outline(grid), _ACCURACY
        )
    except TooRoughError:
        pieces = Piecewise.through(grid, outline(grid))
    inner = pieces.breaks[1:-1]
    jumps = np.abs(pieces(inner) - pieces(np.nextafter(inner, -np.inf))) > _LEAST_JUMP
    levels = np.zeros((inner.size + 1, TERMS))
    levels[1:, 0] = np.cumsum(jumps) % 2
    return Piecewise.between(pieces.breaks, levels)


@functools.lru_cache(maxsize=64)
def windows_of(law: StateLaw, others: Others = ()) -> list[tuple[float, float]]:
    """The temperatures between which it has a narrow peak or dip, at half of its height."""
    if "temperature" not in inputs_read(law):
        return []
    grid = grid_over(*_TEMPERATURES)
    values = _outline(law, "temperature", grid, others)(grid)
    slopes = np.sign(np.diff(values))
    if (slopes >= 0).all() or (slopes <= 0).all():
        return []
    from scipy.signal import find_peaks  # It is slow to import.

    found: list[tuple[float, float]] = []
    for signed in (values, -values):
        peaks, sizes = find_peaks(signed, prominence=0, width=(None, _WIDEST_WINDOW / (grid[1] - grid[0])))
        real = sizes["prominences"] > _LEAST_JUMP * np.maximum(np.abs(values[peaks]), _ACCURACY**2)
        ends = (np.interp(sizes[side][real], np.arange(grid.size), grid).tolist() for side in ("left_ips", "right_ips"))
        found += zip(*ends, strict=True)
    return found


class Pacer(Curve):
    """Stands for a law that reads the time. Steps land on the ends of its pieces, so that none jumps a short fire."""

    def __init__(self, law: StateLaw, others: Others = ()) -> None:
        self._law, self._others = law, others

    def __call__(self, time: ArrayLike) -> Any:
        return like(time, at_rest(self._law, time=np.asarray(time, float)))

    def sample(self, start: float, end: float) -> Piecewise:
        return features_of(self._law, "time", start, end, self._others)


def across(front: float, rear: float) -> Others:
    """Depths at which to look at a law between two faces."""
    return (("depth", tuple(np.linspace(front, rear, 2 * _DEPTHS + 1)[1::2].tolist())),)


def history_at_rest(drive: Any) -> Any:
    """A driving value as a function of time alone: a law's is what it gives at room temperature."""
    return Pacer(drive) if isinstance(drive, StateLaw) else drive
