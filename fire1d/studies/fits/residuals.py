"""`Residuals`: what a fit minimises, as a function for samplers and other optimisers."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fire1d.errors import FailureWarning, Fire1dWarning, InputError, shown, warn
from fire1d.laws.piecewise import Array, frozen_array
from fire1d.model.places import At
from fire1d.solver.request import worker_count
from fire1d.solver.solve import solve_request
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.problem import InverseProblem
from fire1d.studies.fits.threads import side_by_side


@dataclass(eq=False, init=False, repr=False)
class Residuals:
    """Computed less measured, for every reading of the tests, as a function of the parameters' values.

    The arguments are those of `fit`, which minimises the sum of the squares of these very residuals. Tests with a
    weight of 0 are left out. It can be pickled, for a pool of processes.
    """

    names: tuple[str, ...]
    """Of the parameters, in the order of a set of values. They are the keys of `Fit.values`."""
    start: Array
    """The values at which a fit would start, in SI or °C."""
    bounds: Array
    """The least and the most of each parameter, (parameters, 2)."""
    channels: Mapping[tuple[str, At], slice]
    """Where each channel is among the residuals, by the name of its test and its place."""
    scales: Array
    """What each residual has been multiplied by. Divided by it, a residual is in the unit of its channel."""

    def __init__(
        self,
        tests: FireTest | Sequence[FireTest],
        parameters: Sequence[str] | Mapping[str, Any],
        *,
        tolerance: float = 0.1,
        balance: bool | None = None,
        workers: int | None = None,
    ) -> None:
        self._problem = problem = InverseProblem(tests, parameters, tolerance, balance)
        self._workers, self._has_warned = worker_count(workers), False
        self.names = tuple(unknown.label for unknown in problem.unknowns)
        self.start = frozen_array([unknown.start for unknown in problem.unknowns])
        self.bounds = frozen_array([(unknown.least, unknown.most) for unknown in problem.unknowns])
        self.channels = problem.channel_slices()
        self.scales = frozen_array(problem.factors * np.concatenate([each.worth for each in problem.fitted.values()]))
        self._solved(self.start)  # A fault in the model as given is the user's to see.

    def __call__(self, values: ArrayLike | Mapping[str, float]) -> Array:
        """The residuals for one set of values, (readings,); or for a row of values for each set, (sets, readings).

        One set may also be a dict by `names`, such as `Fit.values`. All the residuals of a set are infinite if it is
        out of `bounds`, makes no valid model, or cannot be solved. The first that cannot be solved gives a warning.
        """
        sets = self._as_sets(values)
        rows = sets.reshape(-1, len(self.names))
        found = np.full((len(rows), self.scales.size), np.inf)
        inside = np.flatnonzero(((self.bounds[:, 0] <= rows) & (rows <= self.bounds[:, 1])).all(axis=1))
        # A sampler tries unusual values by the thousand, and each would have a warning of its own.
        with warnings.catch_warnings(action="ignore", category=Fire1dWarning):
            outcomes = side_by_side(self._tried, list(rows[inside]), self._workers)
        for row, outcome in zip(inside, outcomes, strict=True):
            if not isinstance(outcome, Exception):
                found[row] = outcome
            elif not isinstance(outcome, InputError):
                self._warn_once(rows[row], outcome)
        return found.reshape(*sets.shape[:-1], self.scales.size)

    def __repr__(self) -> str:
        return f"<Residuals: {self.scales.size:,} readings, as a function of {', '.join(self.names)}>"

    def _as_sets(self, values: Any) -> Array:
        if isinstance(values, Mapping):
            if set(values) != set(self.names):
                raise InputError("values", f"got the keys {shown(list(values))}; give {', '.join(self.names)}")
            values = [values[name] for name in self.names]
        try:
            sets = np.array(values, dtype=float, ndmin=1)
        except (TypeError, ValueError):
            raise InputError("values", f"got {shown(values)}; give numbers, in SI or °C") from None
        if sets.shape[-1] != len(self.names):
            remedy = f"give {len(self.names)} in a set, for {', '.join(self.names)}; many sets have a row each"
            raise InputError("values", f"got an array of shape {sets.shape}; {remedy}")
        return sets

    def _solved(self, values: Array) -> Array:
        readings = []
        for test, readout in self._problem.fitted.items():
            model = readout.test.model.replace(self._problem.unknowns.changes_to(values.tolist(), test))
            readings.append(readout.readings(solve_request(readout.request(model))[0]))
        return self._problem.residuals(readings)

    def _tried(self, values: Array) -> Array | Exception:
        try:
            return self._solved(values)
        except Exception as error:  # A user's own law may raise anything.
            return error

    def _warn_once(self, values: Array, error: Exception) -> None:
        if self._has_warned:
            return
        self._has_warned = True
        listed = ", ".join(f"{name} = {value:.6g}" for name, value in zip(self.names, values, strict=True))
        outcome = "Its residuals are infinite, as will be those of any other set that fails, with no further warning"
        warn(f"the set {listed} could not be solved ({type(error).__name__}: {error}). {outcome}", FailureWarning)
