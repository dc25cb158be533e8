"""Where a state law changes quickly in time, depth or temperature. A step or a cell could pass over that unseen.

Its other inputs are not known before the solve, so it is looked at in a few typical states.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fire1d.laws.forms import Curve, grid_over, like
from fire1d.laws.piecewise import TERMS, Array, Piecewise
from fire1d.laws.sampling import TooRoughError, sample_unknown
from fire1d.laws.stateful import StateLaw, inputs_read, values_of

_AT_REST = {"temperature": 20.0, "front_temperature": 20.0, "rear_temperature": 20.0, "thickness": 0.01, "stretch": 1.0}
"""Any other input is 0."""

_IN_FIRE = {"temperature": 400.0, "front_temperature": 420.0, "rear_temperature": 380.0, "thickness": 0.01}
_OTHER_IN_FIRE = 0.5
"""Any other input: not 0, which would hide whatever it multiplies."""

_ACCURACY = 1e-4
"""Of the pieces, whose ends alone are used. A closer fit would only add ends."""

_TEMPERATURES = (-100.0, 2000.0)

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


@functools.lru_cache(maxsize=64)
def features_of(law: StateLaw, along: str, start: float, end: float) -> Piecewise:
    """Pieces that end wherever the law changes its course along one input. Each is 0 or 1, and flips at a jump."""
    grid, states = grid_over(start, end), ((_AT_REST, 0.0), (_IN_FIRE, _OTHER_IN_FIRE))
    sizes = [np.abs(_values(law, *state, {along: grid})).max() or 1.0 for state in states]

    def outline(x: Array) -> Array:
        cold, hot = (_values(law, *state, {along: x}) / size for state, size in zip(states, sizes, strict=True))
        # With the 4 the accuracy is one of the largest values; and unequal weights keep the two from cancelling.
        return 4 + cold + hot / 2  # type: ignore[no-any-return]

    try:
        pieces = sample_unknown(outline, np.array([start, end]), grid, outline(grid), _ACCURACY)
    except TooRoughError:
        pieces = Piecewise.through(grid, outline(grid))
    inner = pieces.breaks[1:-1]
    jumps = np.abs(pieces(inner) - pieces(np.nextafter(inner, -np.inf))) > _LEAST_JUMP
    levels = np.zeros((inner.size + 1, TERMS))
    levels[1:, 0] = np.cumsum(jumps) % 2
    return Piecewise.between(pieces.breaks, levels)


def temperature_corners(law: StateLaw) -> list[float]:
    """Where it changes its course between the coldest weather and the hottest fire, in °C."""
    if "temperature" not in inputs_read(law):
        return []
    return features_of(law, "temperature", *_TEMPERATURES).breaks[1:-1].tolist()  # type: ignore[no-any-return]


class Pacer(Curve):
    """Stands for a law that reads the time. Steps land on the ends of its pieces, so that none jumps a short fire."""

    def __init__(self, law: StateLaw) -> None:
        self._law = law

    def __call__(self, time: ArrayLike) -> Any:
        return like(time, at_rest(self._law, time=np.asarray(time, float)))

    def sample(self, start: float, end: float) -> Piecewise:
        return features_of(self._law, "time", start, end)


def history_at_rest(drive: Any) -> Any:
    """A driving value as a function of time alone: a law's is what it gives at room temperature."""
    return Pacer(drive) if isinstance(drive, StateLaw) else drive
