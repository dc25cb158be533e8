"""Temperatures between the output times: a cubic for each step of the solver."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fire1d.laws.piecewise import TERMS, Array, Piecewise, horner, shifted


class Trace(NamedTuple):
    """One place's temperature. In piece i it is Σ coefficients[i, j] θʲ, θ running from 0 to 1 between its edges."""

    edges: Array
    coefficients: Array

    @classmethod
    def of_watch(cls, table: Array, column: int) -> Trace:
        """From the kernel's rows: the end of each step, and then four coefficients for each watch."""
        return cls(np.append(0.0, table[:, 0]), table[:, 1 + 4 * column : 5 + 4 * column])

    @classmethod
    def of_history(cls, history: Piecewise, initial: float, duration: float) -> Trace:
        """A held face, which is at its initial temperature for no time at all."""
        edges = np.concatenate([[0.0], history.breaks[(history.breaks > 0) & (history.breaks < duration)], [duration]])
        piece = np.searchsorted(history.breaks, edges[:-1], side="right")
        pieces = shifted(history.coefficients[piece], edges[:-1] - history.origins[piece])
        pieces *= np.diff(edges)[:, None] ** np.arange(TERMS)
        return cls(np.append(0.0, edges), np.vstack([initial * np.eye(TERMS)[0], pieces]))

    def __call__(self, time: float) -> float:
        piece = min(max(int(np.searchsorted(self.edges, time)) - 1, 0), len(self.coefficients) - 1)
        start, end = self.edges[piece : piece + 2]
        return float(horner(self.coefficients[piece], (time - start) / (end - start) if end > start else start * 0))

    def negated(self) -> Trace:
        """Upside down."""
        return Trace(self.edges, -self.coefficients)

    def _candidates(self, level: float) -> list[int]:
        """The pieces that might reach a level."""
        bound = self.coefficients[:, 0] + self.coefficients[:, 1:].clip(0).sum(axis=1)
        return np.flatnonzero(bound >= level).tolist()

    def _turns(self, piece: int) -> Array:
        """Fractions between which the piece is monotonic."""
        roots = np.polynomial.polynomial.polyroots(np.polynomial.polynomial.polyder(self.coefficients[piece]))
        return np.concatenate([[0.0], np.sort(roots.real.clip(0, 1)), [1.0]])

    def _time(self, piece: int, fraction: float) -> float:
        return float(self.edges[piece] + fraction * (self.edges[piece + 1] - self.edges[piece]))

    def first_reaches(self, level: float) -> float | None:
        """The first time at or above a level."""
        for piece in self._candidates(level):
            turns, coefficients = self._turns(piece), self.coefficients[piece]
            reached = horner(coefficients, turns) >= level
            if reached.any():
                low, high = turns[max(int(reached.argmax()) - 1, 0)], turns[reached.argmax()]
                for _ in range(3):
                    grid = np.linspace(low, high, 4097)
                    first = int((horner(coefficients, grid) >= level).argmax() or (low < high) * 4096)
                    low, high = grid[max(first - 1, 0)], grid[first]
                return self._time(piece, high)
        return None

    def highest(self) -> tuple[float, float]:
        """The peak, and the first time at which it is reached."""
        peak, time = -np.inf, 0.0
        for piece in self._candidates(self.coefficients.sum(axis=1).max() - 1e-9)[:1000]:
            turns = self._turns(piece)
            values = horner(self.coefficients[piece], turns)
            if values.max() > peak + 1e-9:
                peak, time = values.max(), self._time(piece, turns[values.argmax()])
        return float(peak), time

    def points(self) -> tuple[Array, Array]:
        """Times and temperatures that draw a smooth line."""
        fractions = np.linspace(0, 1, 9 if len(self.coefficients) < 5000 else 2)
        times = self.edges[:-1, None] + np.diff(self.edges)[:, None] * fractions
        return times.ravel(), horner(self.coefficients[:, None], fractions).ravel()
