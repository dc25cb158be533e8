"""What a fit is asked for, checked: the tests, the numbers that are sought, and what each reading counts for."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.errors import InputError, shown
from fire1d.laws.fields import TOLERANCE
from fire1d.laws.piecewise import Array
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.readout import Readout
from fire1d.studies.fits.unknowns import Unknowns
from fire1d.studies.fits.weights import is_balanced, reading_factors


class InverseProblem:
    """The arguments that `fit` and `Residuals` share."""

    def __init__(self, tests: Any, parameters: Any, tolerance: float, balance: bool | None = None) -> None:
        self.tolerance = TOLERANCE.number(tolerance, "tolerance")
        self.readouts = [Readout(test, name, self.tolerance) for name, test in named_tests(tests).items()]
        self.fitted = {index: readout for index, readout in enumerate(self.readouts) if readout.test.weight}
        """The tests that are not held out, by their index among all."""
        if not self.fitted:
            raise InputError("tests", "all have a weight of 0, so there is nothing to fit to; give one a weight")
        models = {readout.name: readout.test.model for readout in self.readouts}
        self.unknowns = Unknowns(parameters, models, list(self.fitted))
        fitted = list(self.fitted.values())
        self.balanced = is_balanced(fitted, balance)
        self.factors = reading_factors(fitted, self.balanced)
        """What multiplies each residual in K."""
        self._measured = np.concatenate([readout.measured for readout in fitted])

    def residuals(self, readings: list[Array]) -> Array:
        """Weighted, from what is computed for each fitted test."""
        return (np.concatenate(readings) - self._measured) * self.factors

    def rms(self, residuals: Array) -> float:
        """Of weighted residuals, in K and without their weights."""
        return float(np.sqrt(np.mean((residuals / self.factors) ** 2)))

    def channel_slices(self) -> dict[tuple[str, Any], slice]:
        """Where each channel is among the residuals, by the name of its test and its place."""
        found, first = {}, 0
        for readout in self.fitted.values():
            for at, rows in readout.slices.items():
                found[readout.name, at] = slice(first + rows.start, first + rows.stop)
            first += readout.measured.size
        return found


def named_tests(tests: Any) -> dict[str, FireTest]:
    """By their own names, or else by their numbers."""
    listed = [tests] if isinstance(tests, FireTest) else tests
    if not isinstance(listed, list | tuple) or not listed or not all(isinstance(test, FireTest) for test in listed):
        raise InputError("tests", f"got {shown(tests)}; give a fire1d.FireTest(model, measured), or a list of them")
    named: dict[str, FireTest] = {}
    for index, test in enumerate(listed):
        if (name := test.name or f"test {index + 1}") in named:
            raise InputError(f"tests[{index}].name", f"{shown(name)} is used twice; give each test its own name")
        named[name] = test
    return named
