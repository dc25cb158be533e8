"""Laws and histories as the kernel's pieces. They are kept as rows of floats, which NumPy joins faster than records."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.kernel.records.layout import layout
from fire1d.kernel.records.model import Piece, Span
from fire1d.laws.piecewise import TERMS, Array, Piecewise, horner, shifted

_PEAK_RATIO = 1.5
"""A capacity this many times the law's least, with less on both sides, is a latent peak."""

_ROUNDING = 1e-11
"""A term that is this part of its piece's value is left over from rounding."""

_RAMP = 0.002
"""K. Newton's method needs a conductivity with no step, so a step is spread over this much."""

_CORNER_SPAN = 20.0
"""K. A corner is as strong as the relative change of the law that it makes over this much."""

_WEAKEST_CORNER = 1e-4
"""Between the pieces of a smooth function, a corner is weaker than this."""

_LEAST_JUMP, _LEAST_TURN = 1e-4, 1e-3
"""A history that jumps by less, or whose slope changes by a smaller part, is smooth but for its sampling."""

_LONGEST_KEPT = 10_000
"""The rows of a longer history are not worth the memory of keeping."""

_POWERS = np.arange(TERMS)


def _rows(law: Piecewise, record: type, **columns: Any) -> Array:
    names = layout(record).names or ()
    rows = np.zeros((*law.coefficients.shape[:-1], len(names)))
    low, high, first = names.index("low"), names.index("high"), names.index("c0")
    rows[..., 0, low], rows[..., 1:, low] = -np.inf, law.breaks
    rows[..., -1, high], rows[..., :-1, high] = np.inf, law.breaks
    rows[..., first : first + TERMS] = law.coefficients
    for name, values in {"origin": law.origins, **columns}.items():
        rows[..., names.index(name)] = values
    return rows


def _before(marks: Array, chosen: Any) -> Array:
    """From a mark for each break, the last chosen one before each piece."""
    found = np.maximum.accumulate(np.where(chosen, marks, -np.inf), axis=-1)
    return np.concatenate([np.full((*found.shape[:-1], 1), -np.inf), found], axis=-1)


def _after(marks: Array, chosen: Any) -> Array:
    """And the first after it."""
    return -_before(-marks[..., ::-1], chosen[..., ::-1])[..., ::-1]


def _changes(law: Piecewise) -> tuple[Array, Array]:
    """By how much the value and the slope jump at each break."""
    slopes = law.coefficients[..., 1:] * _POWERS[1:]
    jump, turn = (each[..., 1:, 0] - horner(each[..., :-1, :], law.widths) for each in (law.coefficients, slopes))
    return jump, turn


def _integrals(law: Piecewise, polynomials: Array) -> Array:
    """For polynomials on the law's pieces, those of their integral from 0 °C."""
    raised = np.insert(polynomials / np.arange(1, polynomials.shape[1] + 1), 0, 0.0, axis=1)
    raised[1:, 0] = np.cumsum(horner(raised[:-1], law.widths))
    zero = np.searchsorted(law.breaks, 0.0, side="right")
    raised[:, 0] -= horner(raised[zero], -law.origins[zero])
    return raised


def property_rows(law: Piecewise) -> Array:
    """A law of temperature (or depth)."""
    if "property" in law.memo:
        return law.memo["property"]  # type: ignore[no-any-return]
    widths = np.append(law.widths, 0.0)
    terms = np.abs(law.coefficients) * widths[:, None] ** _POWERS
    offsets = widths[:, None] * np.linspace(0, 1, 5)
    values = np.abs(horner(law.coefficients[:, None], offsets))
    slopes = np.abs(horner(law.coefficients[:, None, 1:] * _POWERS[1:], offsets)).max(axis=1)
    mean, middle = values.mean(axis=1), law.origins + widths / 2
    peak = np.zeros(len(mean), bool)
    peak[1:-1] = (mean[1:-1] >= mean[:-2]) & (mean[1:-1] >= mean[2:]) & (mean[1:-1] > _PEAK_RATIO * mean.min())
    bend = slopes / (np.maximum(values.min(axis=1), 0.02 * values.max(axis=1)) + 1e-200) / 2
    # Each piece's neighbours, or itself where there is a corner between them.
    joined, edges = ~np.isin(law.breaks, list(corners_of(law))), np.concatenate([[-np.inf], law.breaks, [np.inf]])
    before, after = np.arange(len(mean)) - np.append(False, joined), np.arange(len(mean)) + np.append(joined, False)
    integral = _integrals(law, law.coefficients)
    law.memo["sharp"] = bool(peak.any())
    law.memo["property"] = rows = _rows(
        law,
        Piece,
        integral=integral[:, 0],
        second_integral=_integrals(law, integral)[:, 0],
        degree=(_POWERS * (terms > _ROUNDING * terms.max(axis=1, keepdims=True))).max(axis=1),
        bend=np.maximum(bend[before], np.maximum(bend, bend[after])),
        smooth_from=edges[before],
        smooth_to=edges[after + 1],
        peak_below=_before(middle[:-1], peak[:-1]),
        peak_above=_after(middle[1:], peak[1:]),
    )
    return rows


def has_sharp_peak(law: Piecewise) -> bool:
    """Whether the law has a latent peak."""
    property_rows(law)
    return law.memo["sharp"]  # type: ignore[no-any-return]


def corners_of(law: Piecewise) -> dict[float, float]:
    """The temperatures at which a law is not smooth, each with its strength."""
    if "corners" not in law.memo:
        jump, turn = _changes(law)
        after = law.coefficients[1:, 0]
        strength = (np.abs(jump) + _CORNER_SPAN * np.abs(turn)) / (np.abs(after) + np.abs(after - jump) + 1e-200)
        real = strength > _WEAKEST_CORNER
        law.memo["corners"] = dict(zip(law.breaks[real].tolist(), strength[real].tolist(), strict=True))
    return law.memo["corners"]  # type: ignore[no-any-return]


def without_steps(law: Piecewise) -> Piecewise:
    """The law with a narrow ramp for each step."""
    if "ramped" not in law.memo:
        room = np.diff(law.breaks, prepend=-np.inf, append=np.inf) > 2 * _RAMP
        steps = (np.abs(_changes(law)[0]) > _WEAKEST_CORNER * np.abs(law.coefficients[1:, 0])) & room[:-1] & room[1:]
        law.memo["ramped"] = _ramped(law, np.flatnonzero(steps)) if steps.any() else None
    return law.memo["ramped"] or law


def _ramped(law: Piecewise, steps: Any) -> Piecewise:
    starts, ends, breaks = law.breaks[steps] - _RAMP / 2, law.breaks[steps] + _RAMP / 2, law.breaks.copy()
    ramps, coefficients = np.zeros((steps.size, TERMS)), law.coefficients.copy()
    ramps[:, 0], ramps[:, 1] = law(starts), (law(ends) - law(starts)) / _RAMP
    breaks[steps], coefficients[steps + 1] = ends, shifted(coefficients[steps + 1], _RAMP / 2)
    breaks = np.insert(breaks, steps, starts)
    return Piecewise(breaks, np.insert(coefficients, steps + 1, ramps, axis=0), np.ones(breaks.size, bool))


def history_rows(law: Piecewise) -> Array:
    """A law of time, with its corners and jumps."""
    if "history" in law.memo:
        return law.memo["history"]  # type: ignore[no-any-return]
    (jump, turn), after = _changes(law), np.abs(law.coefficients[..., 1:, :2])
    jumps = np.zeros(law.coefficients.shape[:-1])
    jumps[..., 1:] = np.where(law.corners & (np.abs(jump) > _LEAST_JUMP + 1e-7 * after[..., 0]), jump, 0.0)
    turns = law.corners & ((jumps[..., 1:] != 0) | (np.abs(turn) > _LEAST_TURN * after[..., 1] + 1e-6))
    rows = _rows(
        law,
        Span,
        jump=jumps,
        corner_before=_before(law.breaks, law.corners),
        corner_after=_after(law.breaks, law.corners),
        turn_after=_after(law.breaks, turns),
    )
    if len(rows) < _LONGEST_KEPT:
        law.memo["history"] = rows
    return rows


def as_records(record: type, parts: list[Array]) -> Any:
    """Rows of floats as one array of records, with a row for each member if any part has."""
    members = max((len(part) for part in parts if part.ndim == 3), default=0)
    if members:
        parts = [np.broadcast_to(part, (members, *part.shape[-2:])) for part in parts]
    joined = np.ascontiguousarray(np.concatenate(parts, axis=-2))
    return np.ndarray((members or 1, joined.shape[-2]), layout(record), joined)
