"""A fit as a report for a person."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fire1d.studies.fits.data import Channel

if TYPE_CHECKING:
    from fire1d.studies.fits.fit import Fit

_WIDEST_MATRIX = 12


def aligned(rows: Sequence[Sequence[str]], left: int) -> list[str]:
    """Rows as indented lines. The first `left` columns are flush left, and the rest flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<"] * left + [">"] * (len(widths) - left)
    cells = ([f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)] for row in rows)
    return [("  " + "  ".join(row)).rstrip() for row in cells]


def channel_lines(channels: Sequence[Channel]) -> list[str]:
    """How near the model is to each thermocouple."""
    rows = [["test", "place", "readings", "until", "RMS", "worst"]]
    for each in channels:
        name, until = each.test + " (held out)" * each.held_out, f"{each.time[-1] / 60:.1f} min"
        rows.append([name, str(each.at), f"{each.time.size:,}", until, f"{each.rms:.2f} K", f"{each.worst:+.1f} K"])
    return aligned(rows, 2)


def _parameter_lines(fit: Fit) -> list[str]:
    rows = [["", "parameter", "", "value", "95 % interval", "start", ""]]
    for number, unknown in enumerate(fit._unknowns, 1):
        label, (low, high) = unknown.label, fit.intervals[unknown.label]
        name = label if unknown.knot is None else f"{label} at {unknown.knot:g}"
        numbers = [f"{fit.values[label]:.5g}", f"{low:.4g} to {high:.4g}", f"{unknown.start:.4g}"]
        rows.append([str(number), name, unknown.unit.strip(), *numbers, "undetermined" * (label in fit.undetermined)])
    return aligned(rows, 3)


def _correlation_lines(fit: Fit) -> list[str]:
    count = len(fit.values)
    if not 1 < count <= _WIDEST_MATRIX:
        return []
    rows = [["correlation", *map(str, range(1, count))]]
    for row in range(1, count):
        rows.append([str(row + 1), *(f"{fit.correlations[row, i]:+.2f}" if i < row else "" for i in range(count - 1))])
    return [*aligned(rows, 1), ""]


def fit_text(fit: Fit) -> str:
    """Values, intervals, correlations, each channel's error, and every ground for doubt."""
    readings = sum(channel.time.size for channel in fit.channels if not channel.held_out)
    remarks = [
        f"RMS {fit.rms:.2f} K, from {fit.initial_rms:.2f} K at the start. Residuals are computed less measured.",
        f"The intervals allow for correlation in time: the {readings:,} readings are worth "
        f"{fit.independent_readings:,.0f} independent ones. They do not cover errors in the exposure, in the "
        "thermocouples' places, or in properties that were not fitted.",
        *["The fit did not converge."] * (not fit.converged),
        *(f"The data do not determine {label}: {reason}." for label, reason in fit.undetermined.items()),
        *(f"{note}." for note in fit.notes),
    ]
    tables = [*_parameter_lines(fit), "", *_correlation_lines(fit), *channel_lines(fit.channels), ""]
    return "\n".join([*tables, *(textwrap.fill(remark, 116, subsequent_indent="  ") for remark in remarks)])
