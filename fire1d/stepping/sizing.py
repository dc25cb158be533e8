"""A mesh and a local tolerance for a stepper, which cannot know the fire that its host will bring."""

from __future__ import annotations

from typing import Any, NamedTuple

import attrs
import numpy as np

from fire1d.errors import ToleranceError
from fire1d.kernel.records.run import FINE
from fire1d.laws.features import history_at_rest
from fire1d.laws.forms import Constant, Table
from fire1d.model.boundaries import Adiabatic, Boundary, Dirichlet, Radiative, Robin
from fire1d.model.stack import Model
from fire1d.solver.failures import failure
from fire1d.solver.meshes import finer_of
from fire1d.solver.packing.model import Packed
from fire1d.solver.problem import Problem
from fire1d.solver.refinement import refine
from fire1d.solver.request import DEFAULT_INTEGRATOR, Request

_RISE = 1200.0
"""K. The trial fire comes and goes by this much."""

_LEAST_H, _LEAST_ROBIN_H, _EMISSIVITY = 50.0, 200.0, 0.9
"""Of the trial fire. One with no radiation makes up for it by convection."""

_LOOKS = 25
"""Times, evenly spread, at which the trial is checked; besides those just after the fire comes and goes."""

_MARGIN = 0.7
"""Of the tolerance, for the trial. The stepper takes the coarser of the two meshes that were compared, whose error can
exceed their difference."""

_SHARP_LEVELS = 0.3
"""Where a narrow zone may pass other places at other times than in the trial, the margin is this much of a level."""

_SMOOTH_DENSITY, _SMOOTH_LOCAL = 1.15, 1 / 3
"""On the first level. A first guess that just passes gives a leaner mesh than one that just fails and is refined."""

_LEAST_SECOND_ORDER = 0.05
"""K. At a tighter tolerance TR-BDF2 needs more steps than it saves stages."""


_TRIAL_WORK = 0.02
"""Of the most work, that one run of a user's physics may take under the trial fire, for which it need not be made."""


class Sizing(NamedTuple):
    """How a stepper discretises one model."""

    cell: tuple[float, ...]
    """Where the nodes lie within an element."""
    fractions: tuple[tuple[float, ...], ...]
    """For each layer, the fractions of its thickness at which elements end."""
    local_tolerance: float
    error_estimate: float
    second_order: bool
    """Whether TR-BDF2 stands in for the default integrator."""
    ranges: tuple[float, ...] = ()
    """What to expect of each row of the kernel's `states`."""
    for_any_fire: bool = True
    """False if the trial fire could not be solved, so that the mesh is sized for the model's own exposure alone."""


def _largest(history: Any, duration: float) -> float:
    return float(np.max(history_at_rest(history)(np.linspace(0, duration, 65))))


def _severe(boundary: Boundary, start: float, duration: float, resolution: float) -> Boundary:
    """The boundary under a fire that comes within `resolution`, burns for two thirds of the time, and goes as fast."""
    if isinstance(boundary, Adiabatic):
        return boundary
    own = _largest(boundary.temperature, duration) if hasattr(boundary, "temperature") else start
    hot, out = max(start + _RISE, own), _quench(duration, resolution)
    fire = Table([0, resolution, out, out + resolution], [start, hot, hot, start])
    if isinstance(boundary, Dirichlet):
        return Dirichlet(fire)
    h = Constant(max(_largest(getattr(boundary, "h", Constant(0)), duration), _LEAST_H))
    if isinstance(boundary, Robin):
        return Robin(fire, Constant(max(h, _LEAST_ROBIN_H)))
    emissivity = boundary.emissivity if isinstance(boundary, Radiative) else Constant(_EMISSIVITY)
    return Radiative(fire, h, emissivity)


def _quench(duration: float, resolution: float) -> float:
    return max(2 * duration / 3, 2 * resolution)


def _under_trial_fire(model: Model, duration: float, resolution: float) -> Model:
    """Its events no longer set anything at the faces."""
    start = float(model.initial_temperature(0.0))
    faces = {side: _severe(getattr(model, side), start, duration, resolution) for side in ("front", "rear")}
    events = []
    for event in model.events:
        kept = {path: value for path, value in event.set.items() if not path.startswith(("front.", "rear."))}
        events.append(attrs.evolve(event, set=kept))  # type: ignore[misc]
    trial: Model = object.__new__(Model)  # Its parts are checked already, and have given their warnings.
    vars(trial).update(attrs.asdict(model, recurse=False), **faces, events=tuple(events))
    return trial


def _trial(request: Request, resolution: float, margin: float, severe: bool) -> Request:
    duration = max(request.duration, 4 * resolution)
    trial = _under_trial_fire(request.model, duration, resolution) if severe else request.model
    lags = resolution * 2.0 ** np.arange(np.ceil(np.log2(duration / resolution)))
    times = np.concatenate([lags, _quench(duration, resolution) + lags, np.linspace(0, duration, _LOOKS)])
    times = np.unique(times[times <= duration])
    return request._replace(model=trial, duration=duration, times=times, tolerance=margin * request.tolerance)


def size(request: Request, packed: Packed, resolution: float) -> Sizing:
    """Refine until the tolerance holds under a trial fire that is more sudden and severe than a host's will be.

    A user's physics may be hardest under its own exposure, and may not hold in that fire at all. It is sized for both.
    """
    if not (packed.stack.get("coupled") or request.model.events):
        return _sized(request, packed, resolution, severe=True)
    own = _sized(request, packed, resolution, severe=False)
    try:
        trial = _sized(request, packed, resolution, severe=True, work=_TRIAL_WORK)
    except Exception:  # A user's law may raise anything in a fire that it was not written for.
        return own._replace(for_any_fire=False)
    return own._replace(
        fractions=tuple(tuple(finer_of(*each).tolist()) for each in zip(own.fractions, trial.fractions, strict=True)),
        local_tolerance=min(own.local_tolerance, trial.local_tolerance),
        error_estimate=max(own.error_estimate, trial.error_estimate),
        ranges=tuple(one or other for one, other in zip(own.ranges, trial.ranges, strict=True)),
    )


def _sized(request: Request, packed: Packed, resolution: float, *, severe: bool, work: float = 1.0) -> Sizing:
    margin, levels = (_MARGIN, -1.0) if packed.smooth else (1.0, _SHARP_LEVELS - 1)
    trial = _trial(request, resolution, margin, severe)
    own_laws = request.model._has_own_physics
    problem = Problem(trial, None if own_laws else packed.with_boundaries_of(trial.model, trial.duration))
    problem.arrays["run"]["most_work"] *= work
    if packed.plain:
        problem.arrays["run"]["density"] *= _SMOOTH_DENSITY
        problem.arrays["run"]["local_tolerance"] *= _SMOOTH_LOCAL
    refined = refine(problem)
    answer, estimate = refined.answer, float(refined.estimate[0]) / margin
    if answer.run["status"][0] != FINE:
        error = failure(trial.model, problem.state_laws, answer.run[0])
        fire = f"a trial fire of {_RISE:g} K or more" if severe else "the model's own exposure"
        error.add_note(f"This arose while sizing the stepper's mesh, under {fire}")
        raise error
    if estimate > request.tolerance and not (problem.fixed_mesh or problem.fixed_step):
        raise ToleranceError(
            f"the tolerance of {request.tolerance:g} K is out of reach for a stepper, which reached {estimate:.3g} K. "
            "Raise the tolerance or the resolution"
        )
    fractions = problem.vertices(answer, refined.space + levels * (not problem.fixed_mesh))
    # A host's steps are mostly shorter than the tolerance needs, so the cheaper step wins. Its error over a rise ΔT
    # is about 0.3 ∛(ΔT local²), which is a third of the tolerance here.
    second_order = request.integrator is DEFAULT_INTEGRATOR and request.tolerance >= _LEAST_SECOND_ORDER
    local_tolerance = float(answer.run["local_tolerance"][0])
    return Sizing(
        tuple(problem.element.nodes.tolist()),
        tuple(tuple(each.tolist()) for each in fractions),
        min(local_tolerance, request.tolerance**1.5 / 30) if second_order else local_tolerance,
        estimate,
        second_order,
        tuple(problem.arrays["states"]["expected"][0, : answer.run["states"][0]].tolist()),
    )
