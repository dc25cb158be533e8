"""How much each reading counts in a fit.

Readings of one quantity have one unit, so each counts alike. Between quantities there is no such scale: left alone, a
fit follows the one with the most readings and the largest numbers. So a *balanced* fit minimises

    Σ over tests of: weight × the mean over the test's quantities of (RMS error / measured range)²
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from fire1d.errors import within
from fire1d.laws.fields import flag
from fire1d.laws.piecewise import Array
from fire1d.studies.fits.data import RANGE_IN_KELVIN
from fire1d.studies.fits.readout import Readout


def is_balanced(fitted: Sequence[Readout], balance: bool | None) -> bool:
    """As the user says. By default, it is if several quantities were measured and the user has weighed no test."""
    if balance is not None:
        with within("balance"):
            return flag(balance)
    quantities = {quantity for readout in fitted for quantity in readout.quantities.values()}
    return len(quantities) > 1 and all(readout.test.weight == 1 for readout in fitted)


def reading_factors(fitted: Sequence[Readout], balanced: bool) -> Array:
    """What multiplies each residual in K, with one test's readings after another's."""
    readings_per_test = sum(readout.measured.size for readout in fitted) / len(fitted)
    factors = []
    for readout in fitted:
        own = _balancing(readout, readings_per_test) if balanced else np.ones(readout.measured.size)
        factors.append(own * math.sqrt(readout.test.weight))
    return np.concatenate(factors)


def _balancing(readout: Readout, readings_per_test: float) -> Array:
    """The factors that make a test count as so many readings, in equal parts for each of its quantities."""
    factors, quantities = np.empty(readout.measured.size), set(readout.quantities.values())
    for quantity in quantities:
        channels = [readout.slices[at] for at, own in readout.quantities.items() if own == quantity]
        readings = sum(rows.stop - rows.start for rows in channels)
        # Thermocouples share the widest range, and none is magnified: one that hardly warms is no more precise for it.
        span = max(RANGE_IN_KELVIN, *(float(np.ptp(readout.measured[rows])) for rows in channels))
        for rows in channels:
            factors[rows] = RANGE_IN_KELVIN / span * math.sqrt(readings_per_test / len(quantities) / readings)
    return factors
