"""Whether the numbers of a result that was read from a file fit one another."""

from __future__ import annotations

from itertools import chain

import numpy as np

from fire1d.laws.piecewise import Array
from fire1d.solver.result import Result
from fire1d.solver.trace import Trace

_SAME_TIME = 1e-9
"""As a part of the duration."""
_SLACK = 1.0
"""K, on top of the result's own error, by which two records of one temperature may differ."""


def fits_together(result: Result) -> bool:
    """Given arrays of the right shapes: they are finite, cover the run, and tell of the same temperatures."""
    stored, held, end = result._stored, result._held(), result.duration
    columns, layers = range(len(stored.places)), range(len(stored.outline.names))
    traces = [held.get(column) or Trace.of_watch(stored.steps, column) for column in columns]
    arrays = [result.time, stored.samples, stored.peaks, result.fields().temperature, *chain(*traces)]
    return bool(
        all(array.size and np.isfinite(array).all() for array in arrays)
        and _rises_within(result.time, end)
        and all(_covers(trace, end) for trace in traces)
        and all(column in columns for column in [*held, *(result._heating() or ())])
        and set(stored.outline.watched()) <= set(stored.places)
        and all(place.layer in layers for place in stored.places)
        and np.array_equal(np.unique(result.fields().layer), layers)
        and (np.diff(result.fields().layer) >= 0).all()
        and all(_bounds_its_samples(result, column, traces[column]) for column in columns)
    )


def _rises_within(times: Array, end: float) -> bool:
    return bool(times[0] >= 0 and (np.diff(times) >= 0).all() and times[-1] <= end * (1 + _SAME_TIME))


def _covers(trace: Trace, end: float) -> bool:
    edges, coefficients = trace
    shaped = edges.ndim == 1 and coefficients.ndim == 2 and edges.size == len(coefficients) + 1
    return bool(shaped and _rises_within(edges, end) and edges[-1] >= end * (1 - _SAME_TIME))


def _bounds_its_samples(result: Result, column: int, trace: Trace) -> bool:
    """Or else `time_to` would deny a temperature that the history shows, or `peak` would be below it."""
    # A jump at the very end is in the last sample, but in no step.
    highest = result._stored.samples[result.time < result.duration, column].max(initial=-np.inf)
    bound = (trace.coefficients[:, 0] + trace.coefficients[:, 1:].clip(0).sum(axis=1)).max()
    peak = bound if column in result._held() else result._stored.peaks[column, 0]
    return bool(highest <= min(bound, peak) + _SLACK + result.tolerance + result.error_estimate)
