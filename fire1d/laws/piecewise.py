"""Piecewise polynomials: the one form in which every law reaches the solver."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]

TERMS = 6
"""Coefficients in a piece: the degree is at most 5."""


def frozen_array(values: ArrayLike) -> Array:
    """A copy that cannot be written to."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def horner(coefficients: Array, offset: Array) -> Array:
    """Σ coefficients[..., i] · offsetⁱ."""
    value: Array = coefficients[..., -1]
    for term in range(coefficients.shape[-1] - 2, -1, -1):
        value = value * offset + coefficients[..., term]
    return value


def shifted(coefficients: Array, offset: Array | float) -> Array:
    """The same polynomials, measured from this much further on. It is Taylor's shift."""
    moved = coefficients.copy()
    for done in range(TERMS - 1):
        for term in range(TERMS - 2, done - 1, -1):
            moved[..., term] += offset * moved[..., term + 1]
    return moved


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Polynomials between n `breaks`, with a constant before the first and after the last: n + 1 pieces.

    Piece i is Σ coefficients[i, j] (x − origins[i])ʲ. `corners` marks the breaks where the law need not be smooth.
    The arrays may have a leading axis, with a law for each member of an ensemble.
    """

    breaks: Array
    coefficients: Array
    corners: NDArray[np.bool_]
    memo: dict[str, Any] = field(default_factory=dict, repr=False)
    """What has been derived from this law, so that it is derived once."""

    @classmethod
    def between(cls, breaks: Array, inner: Array, corners: NDArray[np.bool_] | None = None) -> Piecewise:
        """The law with the pieces `inner` between the breaks, which holds its end values beyond them."""
        coefficients = np.zeros((*breaks.shape[:-1], breaks.shape[-1] + 1, TERMS))
        coefficients[..., 1:-1, : inner.shape[-1]] = inner
        coefficients[..., 0, 0] = inner[..., 0, 0]
        coefficients[..., -1, 0] = horner(inner[..., -1, :], breaks[..., -1] - breaks[..., -2])
        return cls(breaks, coefficients, np.ones(breaks.shape, bool) if corners is None else corners)

    @classmethod
    def constant(cls, value: float) -> Piecewise:
        """The same value everywhere."""
        coefficients = np.zeros((1, TERMS))
        coefficients[0, 0] = value
        return cls(np.empty(0), coefficients, np.empty(0, bool))

    @classmethod
    def through(cls, x: Array, y: Array) -> Piecewise:
        """Straight lines through points. A repeated x gives a piece of no width, which is a step."""
        width = np.diff(x)
        coefficients = np.zeros((*y.shape[:-1], y.shape[-1] + 1, TERMS))
        coefficients[..., 0, 0] = y[..., 0]
        coefficients[..., 1:, 0] = y
        np.divide(np.diff(y), width, out=coefficients[..., 1:-1, 1], where=width > 0)
        if y.ndim == 1 and not width.all():
            wide = np.append(width > 0, True)
            x, coefficients = x[wide], coefficients[np.insert(wide, 0, True)]
        return cls(np.broadcast_to(x, coefficients[..., 1:, 0].shape), coefficients, np.ones(x.shape, bool))

    @property
    def origins(self) -> Array:
        """The x from which each piece is measured."""
        if not self.breaks.size:
            return np.zeros(1)
        return np.concatenate([self.breaks[..., :1], self.breaks], axis=-1)

    @property
    def widths(self) -> Array:
        """How far each piece but the last runs from its origin."""
        return np.diff(self.origins)

    def __call__(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        piece = np.searchsorted(self.breaks, x, side="right")
        return horner(self.coefficients[piece], x - self.origins[piece])

    def areas(self) -> Array:
        """The exact integral over each piece but the last, from its origin."""
        return horner(self.coefficients[:-1] / np.arange(1, TERMS + 1), self.widths) * self.widths

    def scaled(self, factor: float) -> Piecewise:
        """This law times a number."""
        return Piecewise(self.breaks, self.coefficients * factor, self.corners)

    def followed_by(self, later: Piecewise) -> Piecewise:
        """This law up to its last break, and then one that starts there."""
        return Piecewise(
            np.concatenate([self.breaks, later.breaks[1:]]),
            np.concatenate([self.coefficients[:-1], later.coefficients[1:]]),
            np.concatenate([self.corners, later.corners[1:]]),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Piecewise, (self.breaks, self.coefficients, self.corners)
