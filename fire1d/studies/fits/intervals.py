"""How well the data fix each fitted number, allowing for residuals that are correlated in time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fire1d.laws.piecewise import Array
from fire1d.studies.fits.unknowns import Unknown

CONFIDENCE = 0.95

_WIDEST = math.log(2)
"""A variable whose interval reaches further than this to each side, a factor of two, is not determined."""

_SINGULAR = 1e-4
"""A combination of variables with this little effect, beside their own, is lost in the finite differences."""


class Spread(NamedTuple):
    """The uncertainty of the variables."""

    half_widths: Array
    """Infinite for a variable that the data do not fix at all."""
    correlations: Array
    independent: float
    """How many independent readings the residuals are worth."""
    idle: list[int]
    """The variables that have no effect."""


def correlation_length(residuals: Array) -> float:
    """How many successive readings are worth one independent one: 1 + 2 Σ ρ(lag), up to where ρ first falls to 0.

    The mean stays in, since an offset is the most persistent error of all.
    """
    spectrum = np.abs(np.fft.rfft(residuals, 2 * residuals.size)) ** 2
    covariance = np.fft.irfft(spectrum)[: residuals.size]
    if covariance[0] <= 0:
        return 1.0
    return float(2 * covariance[np.logical_and.accumulate(covariance > 0)].sum() / covariance[0] - 1)


def independent_readings(channels: Sequence[Array]) -> float:
    """How many independent readings the residuals of some channels are worth."""
    return sum(residuals.size / correlation_length(residuals) for residuals in channels)


def spread(jacobian: Array, residuals: Sequence[Array], floors: Sequence[float]) -> Spread:
    """From the Jacobian, each channel's residuals, and the least error (that of the solver) to assume for each.

    The covariance is (JᵀJ)⁻¹ (Σ τ s² JᵀJ) (JᵀJ)⁻¹, summed over channels with their own mean square s² and
    correlation length τ. Student's t takes the independent readings less the parameters as its degrees of freedom.
    """
    from scipy.special import stdtrit

    sizes, lengths = [each.size for each in residuals], np.array([correlation_length(each) for each in residuals])
    squares = np.maximum([np.mean(each**2) for each in residuals], np.square(floors))
    independent = independent_readings(residuals)
    acts = (np.abs(jacobian) > np.repeat(floors, sizes)[:, None]).any(axis=0)
    norms = np.where(acts, np.linalg.norm(jacobian, axis=0), np.inf)
    left, singular, right = np.linalg.svd(jacobian / norms, full_matrices=False)
    seen = singular > _SINGULAR
    freedom = max(independent - seen.sum(), 1.0)
    # Each row says how the variables answer to an error in one reading.
    response = (left[:, seen] / singular[seen]) @ right[seen] / norms
    covariance = response.T @ (response * np.repeat(squares * lengths, sizes)[:, None]) * independent / freedom
    deviations = np.sqrt(np.diag(covariance))
    unseen = right[~seen].T @ right[~seen]
    free = np.diag(unseen) > 1e-4
    half_widths = np.where(free, np.inf, deviations * stdtrit(freedom, (1 + CONFIDENCE) / 2))
    # Variables that can drift without limit are correlated through that drift alone.
    covariance = np.where(np.outer(free, free), unseen, np.where(np.outer(~free, ~free), covariance, 0))
    scales = np.sqrt(np.diag(covariance))
    return Spread(half_widths, covariance / np.outer(scales, scales), independent, np.flatnonzero(~acts).tolist())


def undetermined(unknowns: Sequence[Unknown], variables: Array, found: Spread) -> dict[str, str]:
    """Why the data do not determine a parameter, for each one that they do not."""
    reasons = {}
    for index, unknown in enumerate(unknowns):
        others = np.abs(found.correlations[index]) * (np.arange(len(unknowns)) != index)
        partner = f"it trades off against {unknowns[others.argmax()].label}" if others.max() > 0.7 else ""
        ends = {"lower": unknown.least, "upper": unknown.most}
        reached = [side for side, end in ends.items() if abs(unknown.variable(end) - variables[index]) < 1e-3]
        if index in found.idle:
            reasons[unknown.label] = "near this value it has no effect on the measured temperatures"
        elif reached:
            reasons[unknown.label] = f"it ran to its {reached[0]} bound, {ends[reached[0]]:.4g}{unknown.unit}"
        elif found.half_widths[index] == np.inf:
            reasons[unknown.label] = f"other values fit just as well, as {partner or 'it trades off against others'}"
        elif found.half_widths[index] > _WIDEST:
            width = "reaches past half and twice its value" if unknown.size is None else "is very wide"
            reasons[unknown.label] = f"its interval {width}" + f"; {partner}" * bool(partner)
    return reasons
