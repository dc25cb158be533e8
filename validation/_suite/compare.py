"""Judging by the largest error: a solver against a reference, and a formula against the exact solution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._numerics import Array
from .check import Check, Convergence, Curves
from .records import Approximation, Comparison, Figure, FirstOrder
from .subject import NoAnswerError, Subject, reference_of

DEFAULT_TOLERANCE = 0.1
"""K. The allowances of published figures are set for it."""

TOLERANCES = (DEFAULT_TOLERANCE, 0.001)

VANISHED = 1e-3
"""The share of its own error to which an approximation must fall. A bound in K would pass a small error that stays."""


def compare(case: Comparison, subjects: Sequence[Subject], tolerances: Sequence[float] | None) -> Iterator[Check]:
    """A check for each subject at each tolerance. With none named, they are the usual two."""
    reference = reference_of(case)
    usual = [DEFAULT_TOLERANCE] if isinstance(case, FirstOrder) else TOLERANCES
    for tolerance in (tolerances or usual) if case.allowance is None else [DEFAULT_TOLERANCE]:
        for subject in subjects:
            yield _compare_once(case, reference, subject, tolerance)


def _compare_once(case: Comparison, reference: Mapping[str, Array], subject: Subject, tolerance: float) -> Check:
    check = Check(
        case=case.name,
        title=case.title,
        source=case.source,
        kind="exact" if case.allowance is None else "published",
        method=subject.label,
        metric="largest error (K)",
        highest=case.allowance or tolerance,
        tolerance=tolerance,
    )
    try:
        subject.check_adaptive()
        curves, estimate = subject.solve(case, reference, tolerance)
    except NoAnswerError as failure:
        return replace(check, skipped=failure.skipped, note=failure.note)
    return replace(check, value=curves.largest_error, error_estimate=estimate, _curves=curves)


def compare_figures(case: Figure, subject: Subject) -> Check:
    """At the default tolerance."""
    names = {"case": case.name, "title": case.title, "source": case.source, "method": subject.label}
    check = Check(**names, kind="figure", metric="largest difference (%)", highest=100 * case.allowance)  # type: ignore[arg-type]
    try:
        subject.check_adaptive()
        pairs = tuple(zip(map(float, subject.find(case.find, DEFAULT_TOLERANCE)), case.published, strict=True))
    except NoAnswerError as failure:
        return replace(check, skipped=failure.skipped, note=failure.note)
    shortfalls = np.array([100 * (1 - found / given) for found, given in pairs])
    # Unlike Python's own, NumPy's maximum keeps a NaN, which then misses.
    largest = np.max(shortfalls if case.at_least else np.abs(shortfalls), initial=0)
    return replace(check, value=float(largest), _figures=pairs)


def take_to_limit(case: Approximation) -> Check:
    """The formula's own error, and whether it falls at every stage of the way to its limit and ends as nothing."""
    pairs = [case.curves(value, case.times) for value in case.values]
    curves = [Curves(case.times, {"": formula}, {"": exact}) for formula, exact in pairs]
    errors = tuple(each.largest_error for each in curves)
    return Check(
        case=case.name,
        title=case.title,
        source=case.source,
        kind="approximation",
        method="formula",
        metric="largest error in the limit (K)",
        highest=VANISHED * errors[0],
        value=errors[-1],
        own_error=errors[0],
        note="" if all(after < before for before, after in pairwise(errors)) else "the error does not fall steadily",
        _curves=curves[0],
        _convergence=Convergence(case.parameter, tuple(case.values), errors),
    )
