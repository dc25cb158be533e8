"""What a fit found, and its report."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fire1d.display import Block, Displayed, Grid, as_text
from fire1d.laws.piecewise import Array
from fire1d.materials.mixture import AnyMaterial
from fire1d.model.stack import Model
from fire1d.studies.fits.data import Channel
from fire1d.studies.fits.text import channel_grid
from fire1d.studies.fits.unknowns import Unknowns

_WIDEST_MATRIX = 12


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed):
    """What `fit` found. Printed, it is a report. A table's rows are listed one by one, as "...conductivity[1]"."""

    values: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    """95 % confidence, widened for residuals that are correlated in time. They take the model itself to be right."""
    correlations: Array
    """Between the parameters, in the order of `values`."""
    undetermined: Mapping[str, str]
    """The parameters that the data do not determine, each with the reason."""
    notes: tuple[str, ...]
    """Other grounds for doubt."""
    channels: tuple[Channel, ...]
    rms: float
    """In K, over every reading that was fitted, unweighted. 1 % of the range of a mass or a rate counts as 1 K."""
    initial_rms: float
    independent_readings: float
    """How many independent readings the correlated residuals are worth."""
    converged: bool
    models: tuple[Model, ...]
    """Each test's model, with the fitted values."""
    changes: Mapping[str, Any]
    """The fitted values that all tests share, for `Model.replace`."""
    materials: Mapping[str, AnyMaterial]
    """Each fitted material by its layer's name, valid up to the highest temperature that it saw in the tests."""
    _unknowns: Unknowns
    _provenance: Mapping[str, Any] | None = None
    """Of a fit from files: fire1d's version, the inputs and the warnings, as plain data."""
    _balanced: bool = False
    """Whether each test counted alike, and not each reading."""

    def summary(self) -> dict[str, Any]:
        """The report as plain data for JSON, with None for an open end of an interval."""
        parameters = [
            {
                "path": unknown.label,
                "knot": unknown.knot,
                "unit": unknown.unit.strip(),
                "start": unknown.start,
                "value": self.values[unknown.label],
                "interval": [end if math.isfinite(end) else None for end in self.intervals[unknown.label]],
                "undetermined": self.undetermined.get(unknown.label),
            }
            for unknown in self._unknowns
        ]
        return {
            "converged": self.converged,
            "balanced": self._balanced,
            "parameters": parameters,
            "correlations": self.correlations.tolist(),
            "rms_K": self.rms,
            "initial_rms_K": self.initial_rms,
            "independent_readings": self.independent_readings,
            "channels": [channel._summary() for channel in self.channels],
            "notes": self.notes,
            **(self._provenance or {}),
        }

    def _blocks(self) -> Sequence[Block]:
        """Values, intervals, correlations, each channel's error, and every ground for doubt."""
        return [_parameter_grid(self), *_correlation_grids(self), channel_grid(self.channels), *_remarks(self)]

    def __str__(self) -> str:
        return as_text(
            textwrap.fill(each, 116, subsequent_indent="  ") if isinstance(each, str) else each
            for each in self._blocks()
        )

    def __repr__(self) -> str:
        doubt = f", {len(self.undetermined)} undetermined" * bool(self.undetermined)
        return f"<Fit of {len(self.values)} parameters{doubt}: RMS {self.rms:.3g} K>"


def _parameter_grid(fit: Fit) -> Grid:
    rows = [["", "parameter", "", "value", "95 % interval", "start", ""]]
    for number, unknown in enumerate(fit._unknowns, 1):
        label, (low, high) = unknown.label, fit.intervals[unknown.label]
        name = label if unknown.knot is None else f"{label} at {unknown.knot:g}"
        numbers = [f"{fit.values[label]:.5g}", f"{low:.4g} to {high:.4g}", f"{unknown.start:.4g}"]
        rows.append([str(number), name, unknown.unit.strip(), *numbers, "undetermined" * (label in fit.undetermined)])
    return Grid(rows, 3)


def _correlation_grids(fit: Fit) -> list[Grid]:
    count = len(fit.values)
    if not 1 < count <= _WIDEST_MATRIX:
        return []
    rows = [["correlation", *map(str, range(1, count))]]
    for row in range(1, count):
        rows.append([str(row + 1), *(f"{fit.correlations[row, i]:+.2f}" if i < row else "" for i in range(count - 1))])
    return [Grid(rows)]


def _remarks(fit: Fit) -> list[str]:
    readings = sum(channel.time.size for channel in fit.channels if not channel.held_out)
    remarks = [f"RMS {fit.rms:.2f} K, from {fit.initial_rms:.2f} K at the start. Residuals are computed less measured."]
    if any(channel.quantity != "temperature" for channel in fit.channels):
        remarks.append("In that, 1 % of the range of a mass or a rate counts as 1 K.")
    if fit._balanced:
        remarks.append("The fit is balanced: each test counts alike, times its weight, by its errors over its range.")
    elif len({channel.quantity for channel in fit.channels if not channel.held_out}) > 1:
        remarks.append("The fit is not balanced: each reading counts alike, times the weight of its test.")
    remarks.append(
        f"The intervals allow for correlation in time: the {readings:,} readings are worth "
        f"{fit.independent_readings:,.0f} independent ones. They do not cover errors in the exposure, in the "
        "thermocouples' places, or in properties that were not fitted."
    )
    if not fit.converged:
        remarks.append("The fit did not converge.")
    remarks += [f"The data do not determine {label}: {reason}." for label, reason in fit.undetermined.items()]
    return remarks + [f"{note}." for note in fit.notes]
