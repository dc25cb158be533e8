"""Evaluate tabulated laws."""

from __future__ import annotations

from collections.abc import Sequence

from fire1d.kernel.binding.marks import hot, inlined
from fire1d.kernel.records.model import Piece, Polynomial
from fire1d.kernel.records.system import System
from fire1d.units import KELVIN, STEFAN_BOLTZMANN


@inlined
def emission(temperature: float) -> tuple[float, float]:
    """σT⁴ and its derivative. It keeps the sign of T, so that a stray iterate below 0 K is pulled back."""
    kelvin = temperature + KELVIN
    cube = STEFAN_BOLTZMANN * abs(kelvin) * kelvin * kelvin
    return cube * kelvin, 4 * cube


@inlined
def locate(pieces: Sequence[Polynomial], cursor: int, x: float) -> int:
    """The piece that holds x, found by walking from the one that held it last time."""
    index = cursor
    while x < pieces[index].low:
        index -= 1
    while x >= pieces[index].high:
        index += 1
    return index


@inlined
def value_at(piece: Polynomial, x: float) -> float:
    """f(x)."""
    d = x - piece.origin
    square = d * d  # Estrin's scheme, whose terms need not wait for one another as Horner's do.
    return piece.c0 + d * piece.c1 + square * (piece.c2 + d * piece.c3 + square * (piece.c4 + d * piece.c5))


@inlined
def slope_at(piece: Polynomial, x: float) -> float:
    """f′(x)."""
    d = x - piece.origin
    return piece.c1 + d * (2 * piece.c2 + d * (3 * piece.c3 + d * (4 * piece.c4 + d * 5 * piece.c5)))


@inlined
def _parabola_and_integral(piece: Piece, x: float) -> tuple[float, float]:
    d = x - piece.origin
    mean = piece.c0 + d * (piece.c1 * (1 / 2) + d * (piece.c2 * (1 / 3)))
    return piece.c0 + d * (piece.c1 + d * piece.c2), piece.integral + d * mean


@inlined
def _parabola_and_slope(piece: Piece, x: float) -> tuple[float, float]:
    d = x - piece.origin
    secant = piece.c1 + d * piece.c2
    return piece.c0 + d * secant, secant + d * piece.c2


@inlined
def value_and_integral(piece: Piece, x: float) -> tuple[float, float]:
    """f(x) and ∫f dx."""
    if piece.degree <= 2:
        return _parabola_and_integral(piece, x)
    d = x - piece.origin
    square = d * d
    high = piece.c2 * (1 / 3) + d * (piece.c3 * (1 / 4)) + square * (piece.c4 * (1 / 5) + d * (piece.c5 * (1 / 6)))
    mean = piece.c0 + d * (piece.c1 * (1 / 2)) + square * high
    return value_at(piece, x), piece.integral + d * mean


@inlined
def _piece(s: System, law: int, x: float) -> Piece:
    s.cursors[law] = cursor = locate(s.pieces, s.cursors[law], x)
    return s.pieces[cursor]


@inlined
def with_integral(s: System, law: int, x: float) -> tuple[float, float]:
    """A tabulated law's value and integral."""
    value, integral = value_and_integral(_piece(s, law, x), x) if s.laws[law].first else (1.0, x)
    return s.laws[law].scale * value, s.laws[law].scale * integral


@hot
def with_slope(s: System, law: int, x: float) -> tuple[float, float]:
    """A tabulated law's value and derivative."""
    piece, scale = _piece(s, law, x), s.laws[law].scale
    return scale * value_at(piece, x), scale * slope_at(piece, x)


@hot
def tabulated(s: System, law: int, x: float) -> tuple[float, float]:
    """As `with_integral`, for where speed matters less than the size of the code."""
    return with_integral(s, law, x)


@inlined
def extremes(at: list[float], size: int) -> tuple[float, float]:
    """The lowest and the highest of the samples."""
    low = high = at[0]
    for q in range(1, size):
        low, high = min(low, at[q]), max(high, at[q])
    return low, high


@inlined
def _is_one_parabola(piece: Piece, at: list[float], size: int) -> bool:
    """So it is for most parts of a cell, as they are cut at the corners of the laws."""
    low, high = extremes(at, size)
    return piece.low <= low and high < piece.high and piece.degree <= 2


@inlined
def sample_integral(
    s: System, law: int, at: list[float], values: list[float], integrals: list[float], size: int
) -> None:
    """As `with_integral`, at each sample."""
    piece, scale = _piece(s, law, at[0]), s.laws[law].scale
    if _is_one_parabola(piece, at, size):
        for q in range(size):
            value, integral = _parabola_and_integral(piece, at[q])
            values[q], integrals[q] = scale * value, scale * integral
    else:
        for q in range(size):
            values[q], integrals[q] = tabulated(s, law, at[q])


@inlined
def sample_slope(s: System, law: int, at: list[float], values: list[float], slopes: list[float], size: int) -> None:
    """As `with_slope`, at each sample."""
    piece, scale = _piece(s, law, at[0]), s.laws[law].scale
    if _is_one_parabola(piece, at, size):
        for q in range(size):
            value, slope = _parabola_and_slope(piece, at[q])
            values[q], slopes[q] = scale * value, scale * slope
    else:
        for q in range(size):
            values[q], slopes[q] = with_slope(s, law, at[q])


@hot
def second_integral(s: System, law: int, x: float) -> float:
    """∫∫f dx dx of a tabulated law."""
    piece = _piece(s, law, x)
    d = x - piece.origin
    high = piece.c3 * (1 / 20) + d * (piece.c4 * (1 / 30) + d * piece.c5 * (1 / 42))
    mean = piece.c0 * (1 / 2) + d * (piece.c1 * (1 / 6) + d * (piece.c2 * (1 / 12) + d * high))
    return s.laws[law].scale * (piece.second_integral + d * (piece.integral + d * mean))
