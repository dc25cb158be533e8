"""`solve`: from a model to a result."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fire1d.errors import AccuracyWarning, ToleranceError, warn
from fire1d.laws.convert import history_pieces
from fire1d.laws.piecewise import Array
from fire1d.model.boundaries import Dirichlet
from fire1d.model.events import times_by_name
from fire1d.model.heated import heated_faces
from fire1d.model.layers import Layer
from fire1d.model.places import At, Place
from fire1d.model.stack import Model
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver import heating
from fire1d.solver.derived import Ladder
from fire1d.solver.failures import RangeCheck
from fire1d.solver.packing.materials import BURNT_AWAY
from fire1d.solver.problem import Outcome, Problem
from fire1d.solver.refinement import Refined, differences
from fire1d.solver.request import Request, make_request, warn_of_exposure
from fire1d.solver.result import Energy, Result, Stored, Work
from fire1d.solver.solution import Solution, face_columns, solve_problem
from fire1d.solver.trace import Trace

_heats = operator.itemgetter("front_heat", "rear_heat", "stored", "carried_off", "generated")
_counts = operator.itemgetter("nodes", "steps", "rejected", "iterations")


def solve(
    model: Model,
    duration: float | str,
    *,
    times: ArrayLike | None = None,
    probes: Mapping[str, At] | None = None,
    tolerance: float = 0.1,
    scheme: Scheme | str | None = None,
    integrator: Integrator | str | None = None,
    until_peak: bool = False,
) -> Result:
    """Solve the model from 0 to `duration` (s), to within `tolerance` (K).

    `times` are the output times in s; by default every minute. `probes` names depths, as {"cover": 0.03}. `scheme`
    is `FiniteElement()` by default, and `integrator` is `ESDIRK4()`. Raises `InputError` for bad input, and
    `SolveError` if the solve fails or the tolerance is out of reach.

    With `until_peak`, under a fire that cools, the duration is doubled until every face and probe is past its peak.
    """
    request = make_request(model, duration, times, probes, tolerance, scheme, integrator)
    warn_of_exposure(request)
    means = tuple(place for place in request.outline.means() if place not in request.places)
    result, solution = heating.until_peaks(
        request._replace(places=request.places + means, incidental=means), until_peak, solve_request, _is_heating
    )
    RangeCheck(model, request.tolerance).warn(solution.lowest[0], solution.highest[0])
    if (last := model.layers[-1].name) in result.fall_times:
        warn(f"{last} has burnt away at {result.duration:.6g} s and nothing is left, so the result ends there")
    if result.error_estimate > request.tolerance:
        reached = f"an error of up to {result.error_estimate:.2g} K, above the tolerance of {request.tolerance:g} K"
        warn(f"the fixed mesh or step gives {reached}; leave them to the solver to hold it", AccuracyWarning)
    return result


def _is_heating(solved: tuple[Result, Solution]) -> bool | None:
    columns = solved[0]._heating()
    return None if columns is None else bool(columns)


def solve_request(request: Request, problem: Problem | None = None) -> tuple[Result, Solution]:
    """Solve, and raise if that fails; but give no warning."""
    problem = problem or Problem(request)
    solution = solve_problem(request, problem, trace=True, may_end=True)
    if solution.errors:
        error = solution.errors[0]
        if isinstance(error, ToleranceError):
            error.result = _result(request, problem, solution.refined)
        raise error
    return _result(request, problem, solution.refined), solution


def _result(request: Request, problem: Problem, refined: Refined) -> Result:
    answer, count = refined.answer, len(request.places)
    run = answer.run[0]
    peaks = np.empty((count, 2))
    peaks[:, 0], peaks[:, 1] = answer.watches["peak"], answer.watches["peak_time"]
    samples = answer.readings.reshape(-1, count)[problem.asked]
    layers = dict(zip(request.outline.names, answer.layers[0], strict=True)) if problem.falling else {}
    fallen, estimate = {name: row for name, row in layers.items() if row["fell"] < np.inf}, float(refined.estimate[0])
    errors = {name: float(row["fall_delay"] and row["fall_delay"] * estimate) for name, row in fallen.items()}
    times, duration, last = request.times, request.duration, request.outline.names[-1]
    if last in fallen:
        duration = float(fallen[last]["fell"])
        kept = times < duration - errors[last]
        times, samples = times[kept], samples[kept]
    events = times_by_name(request.model.events, answer.events["time"][0].tolist()) if problem.events else {}
    stop = stop_of(answer) if problem.events else None
    if stop is not None:
        duration = float(run["time"])
        kept = times < stop["time"] - stop["delay"] * min(estimate, request.tolerance)
        times, samples = np.append(times[kept], stop["time"]), np.vstack([samples[kept], answer.readings[0, -count:]])
    times.setflags(write=False)
    return Result(
        times,
        duration,
        request.tolerance,
        estimate,
        Energy(*map(float, _heats(run))),
        Work(*map(int, (*_counts(run), refined.runs))),
        {name: float(row["fell"]) for name, row in fallen.items()},
        errors,
        Stored(request.outline, request.places, samples, peaks, answer.steps().copy()),
        _Solver(request, problem, refined, times.size - 1 if stop is not None else None),
        event_times=events,
    )


def stop_of(answer: Outcome) -> Any:
    """The row of the event that ended the first member's run, or None."""
    return next((event for event in answer.events[0] if event["stops"] and event["time"] < np.inf), None)


class _Solver(NamedTuple):
    request: Request
    problem: Problem
    refined: Refined
    stop_row: int | None
    """The result's last, where an event has stopped it. The last of the problem's times stands for that instant."""

    def ladder(self, rows: NDArray[np.intp]) -> Ladder:
        every = np.arange(self.problem.times.size)
        wanted = every[self.problem.asked]
        if self.stop_row is not None:
            wanted = np.append(wanted[: self.stop_row], every[-1])
        wanted = wanted[rows]
        return Ladder(self.request, self.problem, self.refined, wanted)

    def again(self, place: Place | None = None, time: float | None = None) -> Result:
        request = self.request if place is None else self.request.watching(place)
        return solve_request(request if time is None else request._replace(times=np.union1d(request.times, time)))[0]

    def near(self, column: int, level: float, standing: bool) -> Result:
        place = self.request.places[column]
        return solve_request(self.request.watching(place)._replace(limits=((place, level),), standing=standing))[0]

    def ripples(self) -> list[list[float]]:
        watches = self.refined.answer.watches[0]
        return np.array([watches["ripple"], (watches["ceiling"] - watches["peak"]).clip(0)]).T.tolist()  # type: ignore[no-any-return]

    def holds(self, column: int) -> bool:
        if (
            self.request.places[column] not in self.request.incidental
            or self.problem.fixed_mesh
            or self.problem.fixed_step
        ):
            return True
        return bool(
            differences(self.problem, self.refined.check, self.refined.answer)[0, column]
            <= 0.8 * self.request.tolerance
        )

    def check(self, column: int) -> Trace:
        return Trace.of_watch(self.refined.check.steps(), column)

    def heating(self, peaks: Array) -> list[int] | None:
        request, times = self.request, self.problem.times
        outlook = heating.outlook(request.model, request.duration)
        if not outlook.cools or self.stop_row is not None:
            return None
        (rises,) = heating.rising(request, times, self.refined.answer.readings.reshape(1, times.size, -1), peaks[None])
        return [n for n, peak in enumerate(peaks[:, 0]) if outlook.still_heating(request, n, rises[n], peak)]

    def burnt_away(self) -> list[str]:
        layers = zip(self.request.outline.names, self.refined.answer.layers[0], strict=True)
        return [
            name for name, row in layers if row["fell"] < np.inf and row["fall_mass"] and row["mass"] < 2 * BURNT_AWAY
        ]

    def has_states(self) -> bool:
        return bool(self.refined.answer.run["states"][0])

    def heated(self) -> list[str]:
        return heated_faces(self.request.model, self.request.duration)

    def timber(self) -> dict[int, float]:
        layers = enumerate(self.request.model.layers)
        solids = {index: layer.material for index, layer in layers if isinstance(layer, Layer)}
        levels = {index: getattr(material, "char_temperature", None) for index, material in solids.items()}
        return {index: level for index, level in levels.items() if level is not None}

    def held(self) -> dict[int, Trace]:
        # The steps may follow a smooth fit to a noisy log, whereas a held face follows the log itself.
        model, duration = self.request.model, float(self.refined.answer.run["time"][0])
        changed = {change.path for changes in model._changes.values() for change in changes} if model.events else ()
        front, rear = face_columns(self.request.outline.kinds)
        return {
            column: Trace.of_history(
                history_pieces(boundary.temperature, self.request.duration),
                self.refined.answer.trace[0, 1 + 4 * column],
                duration,
            )
            for side, boundary, column in (("front", model.front, int(front[0])), ("rear", model.rear, int(rear[-1])))
            if isinstance(boundary, Dirichlet) and f"{side}.temperature" not in changed
        }
