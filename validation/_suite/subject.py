"""The solver under test, and the one way in which the suite calls it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import fire1d as f1
from fire1d.errors import InputError, shown, within

from .. import _inputs
from .._numerics import Array
from .check import Curves
from .records import Comparison, Solve

Solver = Callable[..., Any]
"""Called as `fire1d.solve` is. It gives an object with `temperature(at)`, or a mapping from place to history."""


class NoAnswerError(Exception):
    """The solver declined the problem, if `skipped`, or else failed on it."""

    def __init__(self, note: str, skipped: bool = False) -> None:
        super().__init__(note)
        self.note = note
        self.skipped = skipped


class Subject(NamedTuple):
    """A solver, with the scheme and the integrator to hand it. What is None is left to the solver."""

    solver: Solver
    scheme: f1.Scheme | None = None
    integrator: f1.Integrator | None = None

    @property
    def label(self) -> str:
        """A name for a column or a legend."""
        own = [] if self.solver is f1.solve else [getattr(self.solver, "__name__", type(self.solver).__name__)]
        parts = [_short_name(part) for part in (self.scheme, self.integrator) if part is not None]
        return ", ".join(own + parts)

    def check_adaptive(self) -> None:
        """Decline, if it cannot hold a tolerance."""
        if self.integrator is not None and self.integrator.step is not None:
            raise NoAnswerError("a tableau with no embedded weights cannot hold a tolerance", skipped=True)

    def call(
        self, model: f1.Model, times: ArrayLike, tolerance: float, probes: Mapping[str, float] | None = None
    ) -> Any:
        """Whatever the solver returns."""
        own = np.array(times, dtype=float)
        methods = {key: part for key in ("scheme", "integrator") if (part := getattr(self, key)) is not None}
        return self.solver(model, float(own[-1]), times=own, probes=dict(probes or {}), tolerance=tolerance, **methods)

    def find(self, find: Callable[[Solve], Any], tolerance: float) -> Any:
        """The answer to a question that needs more of a result than its temperatures."""
        with failures_as_notes():
            try:
                return find(lambda model, times: self.call(model, times, tolerance))
            except AttributeError as error:
                if self.solver is f1.solve:
                    raise
                raise NotImplementedError(f"the solver's result has no {error.name}") from error

    def solve(
        self, problem: Comparison, reference: Mapping[str, Array], tolerance: float
    ) -> tuple[Curves, float | None]:
        """The histories beside their references, and the solver's own estimate of its error in K, if it has one."""
        times = np.array(problem.times, dtype=float)
        with failures_as_notes():
            result = self.call(problem.model, times, tolerance, problem.probes)
            found = {place: np.array(_history(result, place, problem.probes), dtype=float) for place in reference}
            estimate = getattr(result, "error_estimate", None)
            estimate = None if estimate is None else float(estimate)
        for place, history in found.items():
            if history.shape != times.shape:
                raise NoAnswerError(f"{place} has the shape {history.shape}, for {times.size} times")
            if not np.isfinite(history).all():
                raise NoAnswerError(f"{place} is not finite at {times[~np.isfinite(history)][0]:g} s")
        return Curves(times, found, reference), estimate


def reference_of(problem: Comparison) -> dict[str, Array]:
    """The reference histories, checked, since a comparison may be a user's own."""
    times = np.array(problem.times, dtype=float)
    given = problem.reference(times.copy())
    with within(f"{problem.name}.reference"):
        if not isinstance(given, Mapping) or not given:
            raise InputError("", f"gave {shown(given)}; give the history at each place, by the place's name")
        histories = {place: _inputs.array(str(place), history) for place, history in given.items()}
        for place, history in histories.items():
            if history.shape != times.shape:
                raise InputError(str(place), f"has the shape {history.shape}; give one value for each of the times")
    return histories


def _history(result: Any, name: str, probes: Mapping[str, float]) -> Any:
    """The temperature at a place, or a state at a probe if the name is such as "vapour@middle"."""
    if isinstance(result, Mapping):
        return result[name]
    state, _, probe = name.partition("@")
    if name in probes or probe not in probes:
        return result.temperature(name)
    if not hasattr(result, "state"):
        raise NotImplementedError("the solver's result has no state")
    return result.state(state, probe)


def _short_name(part: f1.Scheme | f1.Integrator) -> str:
    if type(part) is f1.FiniteElement:
        return "FE" if part.degree is None else f"FE degree {part.degree}"
    return "FD" if type(part) is f1.FiniteDifference else type(part).__name__


@contextmanager
def failures_as_notes() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # The suite measures the error itself, and its order studies are coarse on purpose.
            warnings.simplefilter("ignore", f1.AccuracyWarning)
            yield
    except NotImplementedError as error:
        raise NoAnswerError(str(error) or "the solver does not take this problem", skipped=True) from error
    except Exception as error:  # A solver's failure on one case is a finding, and the other cases still count.
        raise NoAnswerError(f"{type(error).__name__}: {error}") from error
