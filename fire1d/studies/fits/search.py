"""Least squares on the solver, with gradients that its adaptivity does not disturb."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fire1d.errors import InputError, SolveError
from fire1d.laws.piecewise import Array
from fire1d.model.stack import Model
from fire1d.solver.frozen import Frozen
from fire1d.studies.fits.intervals import independent_readings
from fire1d.studies.fits.problem import InverseProblem
from fire1d.studies.fits.threads import side_by_side
from fire1d.studies.fits.unknowns import Unknowns

DIFFERENCE = 1e-3
"""The step of a finite difference in a variable: 0.1 % of a positive parameter."""

_APPROACH_TOLERANCE = 1.0
"""K. Far from the optimum the residuals are many kelvin, so finer solves would point the same way at twice the cost."""

_APPROACH_GAIN = 1e-2
"""The mesh adapts until a step gains less than this part, as its own changes may then be as large as the gain."""

_LAST_STEP = 0.1
"""In standard deviations of the parameters. The search ends at a step this short, which the intervals would hide."""

_FINEST = 1e-5
"""A relative gain or step that is smaller is lost in the errors of the differences, however many the readings."""

_MOST_FREEZES = 4
"""Nearly every fit needs one or two. If the mesh has not settled after so many, it is going round in a circle."""

_MOST_RETREATS = 4
"""Each halves a move to a point that cannot be solved. Less than an eighth of it is not worth the solves."""

_MOST_EVALUATIONS = 100
"""Of the approach; on one frozen mesh, half as many. It ends a search that crawls along a valley."""


class Optimum(NamedTuple):
    """Where the search ended."""

    variables: Array
    jacobian: Array
    """Of the weighted residuals."""
    converged: bool


def differences(function: Callable[[Array], Array], at: Array, centre: Array, unknowns: Unknowns, step: float) -> Array:
    """The Jacobian of a function that is `centre` there. It is one-sided at a bound, or where a side fails."""
    jacobian = np.array([_slope(function, at, centre, unknowns, index, step, True) for index in range(at.size)]).T
    _refuse_stuck(jacobian, unknowns)
    return jacobian


def _slope(
    function: Callable[[Array], Array],
    at: Array,
    centre: Array,
    unknowns: Unknowns,
    index: int,
    step: float,
    central: bool,
) -> Array:
    """By one variable; NaN if the function fails on both sides."""
    unknown, slopes = unknowns[index], list[Array]()
    low, high = unknown.variable(unknown.least), unknown.variable(unknown.most)
    own = min(step, (high - low) / 2)
    for change in (own, -own):
        moved = at.copy()
        moved[index] += change
        if low <= moved[index] <= high and (central or not slopes):
            slope = (function(moved) - centre) / change
            if np.isfinite(slope).all():
                slopes.append(slope)
    return np.mean(slopes, axis=0) if slopes else np.full(centre.size, np.nan)


def _refuse_stuck(jacobian: Array, unknowns: Unknowns) -> None:
    for unknown, column in zip(unknowns, jacobian.T, strict=True):
        if np.isnan(column).any():
            raise InputError(unknown.label, "cannot be changed on its own and leave a valid model; leave it out")


class Misfit:
    """The weighted residuals of the tests in K, as a function of the variables."""

    def __init__(self, problem: InverseProblem, tolerance: float, workers: int = 1) -> None:
        self._problem, self._tolerance, self._workers = problem, tolerance, workers
        self._frozen_at, self._adapted, self._centre = np.empty(0), np.empty(0), np.empty(0)
        self._frozen: dict[int, Frozen] = {}
        self._known: dict[int, dict[bytes, Array]] = {}
        """For each test, its readings on the frozen mesh and steps, by the variables that act on it."""
        self._acting = {
            test: np.array([unknown.test in (None, test) for unknown in problem.unknowns]) for test in problem.fitted
        }

    def _model(self, variables: Array, test: int) -> Model:
        return self._problem.fitted[test].test.model.replace(self._problem.unknowns.changes(variables, test))

    def adapted(self, variables: Array) -> Array:
        """The residuals to the solver's tolerance. The meshes and steps that this takes become the frozen ones."""
        fitted = self._problem.fitted

        def solved(test: int) -> tuple[Frozen, Array]:
            frozen = Frozen(fitted[test].request(self._model(variables, test))._replace(tolerance=self._tolerance))
            return frozen, fitted[test].readings(frozen.result)

        if not np.array_equal(variables, self._frozen_at):
            frozen, readings = zip(*side_by_side(solved, list(fitted), self._workers), strict=True)
            self._frozen, self._known = dict(zip(fitted, frozen, strict=True)), {test: {} for test in fitted}
            self._frozen_at, self._adapted = variables.copy(), self._problem.residuals(list(readings))
        return self._adapted.copy()

    def frozen(self, variables: Array) -> Array:
        """The residuals on the frozen meshes and steps: a smooth function."""
        readings = []
        for test, readout in self._problem.fitted.items():
            known, key = self._known[test], variables[self._acting[test]].tobytes()
            if key not in known:
                known[key] = readout.frozen_readings(self._frozen[test], self._model(variables, test))
            readings.append(known[key])
        return self._problem.residuals(readings)

    def freeze(self, variables: Array) -> Array:
        """What `adapted` gives, once it is known that the frozen meshes and steps can be solved on too."""
        residuals = self.adapted(variables)
        self.frozen(variables)
        return residuals

    def or_infinite(self, residuals: Callable[[Array], Array]) -> Callable[[Array], Array]:
        """Infinite where the model is invalid or cannot be solved, which makes the optimiser step back."""

        def tried(variables: Array) -> Array:
            with contextlib.suppress(InputError, SolveError):
                return residuals(variables)
            return np.full(self._problem.factors.size, np.inf)

        return tried

    def jacobian(self, variables: Array, central: bool = True) -> Array:
        """On the frozen meshes and steps. What is known of other points is dropped, as the search has left them.

        A column is NaN if its variable cannot be moved either way.
        """
        if not np.array_equal(variables, self._centre):
            self._centre = variables.copy()
            for test, known in self._known.items():
                key = variables[self._acting[test]].tobytes()
                self._known[test] = {key: known[key]} if key in known else {}
        tried, centre, unknowns = self.or_infinite(self.frozen), self.frozen(variables), self._problem.unknowns

        def column(index: int) -> Array:
            return _slope(tried, variables, centre, unknowns, index, DIFFERENCE, central)

        return np.array(side_by_side(column, range(variables.size), self._workers)).T


class Search:
    """An approach with coarse solves, and then convergence on frozen meshes and steps that hold the tolerance."""

    def __init__(self, problem: InverseProblem, workers: int, report: Callable[[int, float], object]) -> None:
        """`report` gets the number of steps so far, and the RMS in K."""
        self._problem, self._report, self._steps = problem, report, 0
        self._fine = Misfit(problem, problem.tolerance, workers)
        self._coarse = Misfit(problem, max(problem.tolerance, _APPROACH_TOLERANCE), workers)
        self._start, self._bounds = np.ones(len(problem.unknowns)), problem.unknowns.limits()
        self.initial_rms = problem.rms(self._fine.freeze(self._start))
        """In K. Solving for it here lets the user see any fault in the model as it was given."""

    def minimise(self) -> Optimum:
        """It has converged if the frozen meshes and steps still hold the tolerance at the optimum."""
        problem, misfit = self._problem, self._fine
        slack = np.concatenate([readout.slack for readout in problem.fitted.values()])
        variables = self._solvable(self._approach(), self._start)
        for _ in range(_MOST_FREEZES):
            best, stopped = self._settle(misfit, variables)
            # The intervals need central differences, whose forward halves are known by now.
            jacobian, residuals = misfit.jacobian(best), misfit.frozen(best)
            variables = self._solvable(best, variables)
            drift = np.abs((misfit.adapted(variables) - residuals) / problem.factors)
            sound = stopped and np.array_equal(variables, best) and np.isfinite(jacobian).all()
            if sound and (drift <= 2 * problem.tolerance * slack).all():
                return Optimum(variables, jacobian, True)
        return Optimum(variables, np.nan_to_num(misfit.jacobian(variables)), False)

    def _solvable(self, wanted: Array, known: Array) -> Array:
        """The point that is wanted, if it can be solved to the tolerance; or else one on the way to a known one."""
        residuals = self._fine.or_infinite(self._fine.freeze)
        for _ in range(_MOST_RETREATS):
            if np.isfinite(residuals(wanted)).all():
                return wanted
            wanted = (wanted + known) / 2
        return known

    def _gradients(self, misfit: Misfit, variables: Array) -> Array:
        """On the meshes and steps that were frozen last. SciPy asks for them only at the point that it tried last.

        A variable that cannot move is held; but at the start, that is the user's mistake.
        """
        self._report(self._steps, self._problem.rms(misfit.frozen(variables)))
        jacobian = misfit.jacobian(variables, central=False)
        if self._steps == 0:
            _refuse_stuck(jacobian, self._problem.unknowns)
        self._steps += 1
        return np.nan_to_num(jacobian)

    def _approach(self) -> Array:
        """The optimum of the coarse solves, whose meshes and steps adapt until it is near."""
        from scipy.optimize import least_squares

        misfit = self._coarse
        residuals = misfit.or_infinite(misfit.freeze)
        if not np.isfinite(residuals(self._start)).all():
            return self._start
        found = least_squares(
            residuals,
            self._start,
            functools.partial(self._gradients, misfit),
            self._bounds,
            ftol=_APPROACH_GAIN,
            xtol=DIFFERENCE,
            max_nfev=_MOST_EVALUATIONS,
        )
        return self._settle(misfit, found.x)[0]

    def _settle(self, misfit: Misfit, variables: Array) -> tuple[Array, bool]:
        """The optimum on the meshes and steps of a point near it, and whether the search stopped by itself."""
        from scipy.optimize import least_squares

        residuals = misfit.freeze(variables)
        # A step of one standard deviation gains one part in the number of independent readings.
        independent = independent_readings([residuals[rows] for rows in self._problem.channel_slices().values()])
        found = least_squares(
            misfit.or_infinite(misfit.frozen),
            variables,
            functools.partial(self._gradients, misfit),
            self._bounds,
            ftol=max(_LAST_STEP**2 / independent, _FINEST),
            xtol=_FINEST,
            max_nfev=_MOST_EVALUATIONS // 2,
        )
        return found.x, found.success
