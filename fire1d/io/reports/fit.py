"""A fit as CSV and JSON."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from fire1d.io.output import write_csv
from fire1d.studies.fits.data import Channel
from fire1d.studies.fits.fit import Fit


def write_channels_csv(channels: Sequence[Channel], path: str | os.PathLike[str]) -> None:
    """A row for each reading."""
    sizes = [channel.time.size for channel in channels]
    names = [np.repeat([str(getattr(channel, key)) for channel in channels], sizes) for key in ("test", "at")]
    keys = ("time", "measured", "computed", "residuals")
    write_csv(
        path,
        ["test", "at", "time_s", "measured_C", "computed_C", "residual_K"],
        [*names, *(np.concatenate([getattr(channel, key) for channel in channels]) for key in keys)],
        ["%s", "%s", "%.12g", "%.3f", "%.3f", "%.3f"],
    )


def channel_facts(channel: Channel) -> dict[str, Any]:
    """As plain data. Keys end in their unit."""
    names = {"test": channel.test, "at": channel.at, "held_out": channel.held_out}
    return {**names, "readings": channel.time.size, "rms_K": channel.rms, "worst_K": channel.worst}


def fit_facts(fit: Fit) -> dict[str, Any]:
    """As plain data, with None for an open end of an interval."""
    parameters = [
        {
            "path": unknown.label,
            "knot": unknown.knot,
            "unit": unknown.unit.strip(),
            "start": unknown.start,
            "value": fit.values[unknown.label],
            "interval": [end if math.isfinite(end) else None for end in fit.intervals[unknown.label]],
            "undetermined": fit.undetermined.get(unknown.label),
        }
        for unknown in fit._unknowns
    ]
    return {
        "converged": fit.converged,
        "parameters": parameters,
        "correlations": fit.correlations.tolist(),
        "rms_K": fit.rms,
        "initial_rms_K": fit.initial_rms,
        "independent_readings": fit.independent_readings,
        "channels": [channel_facts(channel) for channel in fit.channels],
        "notes": fit.notes,
    }
