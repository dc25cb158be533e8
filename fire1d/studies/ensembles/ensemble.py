"""`solve_many`: one model with many sets of values, each solved to the tolerance."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fire1d import limits as sizes
from fire1d.display import Block, Displayed
from fire1d.errors import (
    AccuracyWarning,
    FailureWarning,
    Fire1dError,
    Fire1dWarning,
    InputError,
    RangeWarning,
    shown,
    warn,
    within,
)
from fire1d.frames import data_frame, dataset
from fire1d.laws.fields import DEPTH, DURATION, flag
from fire1d.laws.piecewise import Array
from fire1d.model.criteria import limit_at, refuse_moving_start
from fire1d.model.places import At, Place
from fire1d.model.stack import Model
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver.failures import RangeCheck
from fire1d.solver.heating import Mask, Outlook, said_once, until_peaks, warn_of_heating
from fire1d.solver.request import Request, make_request, warn_of_exposure, worker_count
from fire1d.solver.result import Result
from fire1d.studies.ensembles import tables
from fire1d.studies.ensembles.batches import Batch, Batches
from fire1d.studies.ensembles.derived import Results
from fire1d.studies.ensembles.outlook import members_outlook
from fire1d.studies.ensembles.probability import Probability, probability
from fire1d.studies.ensembles.variations import Variations
from fire1d.units import bare

_CAUSES = "they are NaN, and `failures` has each cause"


class Ensemble(Displayed):
    """What `solve_many` gives. Arrays have a row for each member; a failed member's is NaN.

    Asking for a depth that was no probe, a layer's mean, or a limit that was not in `limits` solves the ensemble again.
    A mass, a depth or a state solves each member on its own, which takes longer.
    """

    def __init__(self, batches: Batches, answers: Batch, workers: int) -> None:
        self._request, self._variations, self._histories = batches.request, batches.variations, batches.histories
        self._answers, self._workers = answers, workers
        self._others: dict[object, Ensemble] = {}

    def __len__(self) -> int:
        return self._variations.members

    @property
    def time(self) -> Array:
        """The output times, in s."""
        return self._request.times.copy()

    @property
    def places(self) -> list[str]:
        """Both faces, each lumped layer and each probe."""
        return self._request.outline.columns()

    @property
    def error_estimates(self) -> Array:
        """Each member's own bound on its error, in K."""
        return self._answers.estimates.copy()

    @property
    def error_estimate(self) -> float:
        """The largest of them."""
        return np.fmax.reduce(self._answers.estimates)  # type: ignore[no-any-return]

    @property
    def failures(self) -> dict[int, str]:
        """Why each member that failed did so, by its index."""
        return {member: cause_of(error) for member, error in sorted(self._answers.errors.items())}

    def model(self, member: int) -> Model:
        """One member's model, to solve on its own."""
        return self._variations.model(self._request.model, range(len(self))[member])

    def temperature(self, at: At) -> Array:
        """(members, times), in °C."""
        if not self._histories:
            raise InputError("histories", "was False, so none were kept; ask for peak or time_to, or solve again")
        ensemble, column = self._watching(at)
        return ensemble._answers.samples[:, :, column].copy()

    @property
    def event_times(self) -> dict[str, Array]:
        """For each of the model's events, when it happened in each member, in s; infinite if never.

        After an event has stopped a member, its histories are NaN.
        """
        events = self._request.model.events
        return {event.name: self._answers.event_times[:, index].copy() for index, event in enumerate(events)}

    def mass(self, layer: str | None = None, component: str | None = None) -> Array:
        """(members, times): the mass of a layer, or of the stack, in kg/m²; or that of one component."""
        return self._derived(lambda result: result.mass(layer, component))

    def mass_loss_rate(self, layer: str | None = None) -> Array:
        """(members, times): how fast a layer, or the stack, gives off gas and steam, in kg/m²s."""
        return self._derived(lambda result: result.mass_loss_rate(layer))

    def heat_release_rate(self, layer: str | None = None) -> Array:
        """(members, times): the heat from burning all the gas of a layer, or of the stack, in W/m²."""
        return self._derived(lambda result: result.heat_release_rate(layer))

    def char_depth(self, conversion: float = 0.5, *, face: str = "front") -> Array:
        """(members, times): how deep the material has charred, in m from a face; see `Result.char_depth`."""
        return self._derived(lambda result: result.char_depth(conversion, face=face))

    def state(self, name: str, at: At) -> Array:
        """(members, times): one of a material's own states at a place."""
        return self._derived(lambda result: result.state(name, at))

    @functools.cached_property
    def _results(self) -> Results:
        return Results(self._request, self._variations, self._workers)

    def _derived(self, question: Callable[[Result], Array]) -> Array:
        unsolved = set(np.flatnonzero(np.isnan(self._answers.estimates)).tolist())
        rows, causes = self._results.histories(question, unsolved)
        if causes:
            found = f"{len(causes):,} more members failed when solved alone, and are NaN"
            warn(f"{found}. Member {min(causes)}: {causes[min(causes)]}", FailureWarning)
        return rows

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_results"}

    def peak(self, at: At) -> Array:
        """Each member's highest temperature at a place, in °C, wherever it lies between the output times."""
        return self._peak(at, 0)

    def peak_time(self, at: At) -> Array:
        """When each member first reached its peak, in s."""
        return self._peak(at, 1)

    def still_heating(self, at: At) -> Mask:
        """For each member, whether its fire cools but its peak at a place is yet to come. Other answers then warn."""
        ensemble, column = self._watching(at)
        return ensemble._heating(column)

    def time_to(self, limit: float | str, at: At) -> Array:
        """When each member was first at or above `limit` (°C) at a place, in s; infinite if never."""
        times, heating, level = self._times_to(limit, at)
        self._warn_of_limit(at, level, times, heating)
        return times

    def probability(
        self, limit: float | str, at: At, *, by: float | str | None = None, confidence: float = 0.95
    ) -> Probability:
        """How likely a place is to reach `limit` (°C) by a time (s; the duration by default), if members are draws."""
        duration = self._request.duration
        end = duration if by is None else checked_deadline(by, duration, "by")
        times, heating, level = self._times_to(limit, at)
        heating &= end == duration  # By an earlier time, what happens after the run is of no account.
        found = probability(times, end, confidence, int((heating & np.isinf(times)).sum()))
        self._warn_of_limit(at, level, times, heating)
        return found

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each member: its values, peaks, times to `limits` and error estimate."""
        return data_frame(tables.member_columns(self, self._named_limits()))

    def to_xarray(self, depths: ArrayLike | None = None) -> Any:
        """A Dataset with units, by member, time, place and depth. The varied values are coordinates of the members.

        `temperature` is at `depths` (m), which cost a second solve; by default at the probes that are depths.
        """
        if depths is None:
            found = [probe.depth for probe in self._request.outline.probes.values() if probe.kind == "depth"]
        else:
            found = [DEPTH.number(each, "depths") for each in np.ravel(bare(depths, "length", "depths")).tolist()]
        variables, coordinates = tables.arrays(self, self._named_limits(), self._histories)
        if (wanted := sorted({round(depth, 12) for depth in found})) and (self._histories or depths is not None):
            request = self._request.watching(*(_place(self._request, depth) for depth in wanted))
            deep = self if request.places == self._request.places else self._again(tuple(wanted), request, True)
            field = np.stack([deep.temperature(depth) for depth in wanted], axis=-1)
            variables["temperature"] = ("member", "time", "depth"), field, "degC"
            coordinates["depth"] = "depth", wanted, "m"
        return dataset(variables, coordinates, tolerance_K=self._request.tolerance)

    def _named_limits(self) -> list[tuple[At, float]]:
        outline = self._request.outline
        names = {outline.site(outline.find(at)): at for at in [*outline.named(), *self.places]}
        return [(names.get(place, place.depth), level) for place, level in self._request.limits]

    @said_once()
    def _blocks(self) -> Sequence[Block]:
        failed = f"; {len(self._answers.errors):,} failed" * bool(self._answers.errors)
        heating = [at for at in self.places if self.still_heating(at).any()]
        return [
            f"Ensemble of {len(self):,} members{failed}",
            tables.overview(self, self._named_limits()),
            *[f"Some are still heating at the end, at {', '.join(heating)}."] * bool(heating),
            tables.estimate(self),
        ]

    def _peak(self, at: At, part: int) -> Array:
        ensemble, column = self._watching(at)
        if count := int(ensemble._heating(column).sum()):
            warn_of_heating(self._counted(count, at), self._request.duration, "their peaks may be higher")
        return ensemble._answers.peaks[:, column, part].copy()

    def _times_to(self, limit: float | str, at: At) -> tuple[Array, Mask, float]:
        """The times, which members are still heating there, and the limit in °C."""
        place, level = key = _limit(self._request, at, limit)
        _check_start(self._request, self._variations, level)
        request = _with_limits(self._request, [(at, level)])
        ensemble = self if request is self._request else self._again(key, request, histories=False)
        times = ensemble._answers.limit_times[:, request.limits.index(key)].copy()
        return times, ensemble._heating(request.places.index(place)), level

    @functools.cached_property
    def _outlook(self) -> Outlook:
        return members_outlook(self._request, self._variations)

    def _heating(self, column: int) -> Mask:
        peaks = self._answers.peaks[:, column]
        rises = (peaks[:, 2:] == 1).any(axis=1)  # An ensemble that an earlier release pickled has no third column.
        return self._outlook.still_heating(self._request, column, rises, peaks[:, 0]) & ~self._stopped()  # type: ignore[no-any-return]

    def _stopped(self) -> Mask:
        stops = [self.event_times[event.name] < np.inf for event in self._request.model.events if event.stop]
        return np.any([np.zeros(len(self), bool), *stops], axis=0)  # type: ignore[no-any-return]

    def _is_heating(self) -> bool | None:
        """Whether any member is, anywhere; None if no member's fire cools."""
        if not self._outlook.cools.any():
            return None
        return any(self._heating(column).any() for column in range(len(self._request.places)))

    def _counted(self, count: int, at: At) -> str:
        return f"at {at}, {count:,} of {len(self):,} members {'is' if count == 1 else 'are'}"

    def _warn_of_limit(self, at: At, level: float, times: Array, heating: Mask) -> None:
        if stopped := int((self._stopped() & np.isinf(times)).sum()):
            doubt = f"below {level:g} °C when an event stopped the run, and they count as staying so"
            warn(f"{self._counted(stopped, at)} {doubt}", Fire1dWarning)
        if below := int((heating & np.isinf(times)).sum()):
            doubt = f"{below:,} that count{'s' * (below == 1)} as staying below {level:g} °C may yet reach it"
            warn_of_heating(self._counted(int(heating.sum()), at), self._request.duration, doubt)

    def _watching(self, at: At) -> tuple[Ensemble, int]:
        place = _place(self._request, at)
        if place in self._request.places:
            return self, self._request.places.index(place)
        return self._again(place, self._request.watching(place), self._histories), len(self._request.places)

    def _again(self, key: object, request: Request, histories: bool) -> Ensemble:
        if key not in self._others:
            other = gather(Batches(request, self._variations, histories), self._workers)
            if len(other._answers.errors) > len(self._answers.errors):
                other._warn_of_failures()
            self._others[key] = other
        return self._others[key]

    def _warn_of_failures(self, causes: str = _CAUSES) -> None:
        if errors := self._answers.errors:
            first = min(errors)
            if len(errors) == len(self):
                errors[first].add_note(f"This is member {first}; all {len(self):,} failed.")
                raise errors[first]
            counted = f"{len(errors):,} of {len(self):,} members failed; {causes}"
            warn(f"{counted}. Member {first}: {cause_of(errors[first])}", FailureWarning)

    def _warn(self, causes: str = _CAUSES) -> None:
        self._warn_of_failures(causes)
        request, answers = self._request, self._answers
        if self._variations.has_objects:
            self._warn_of_own_ranges()
        else:
            RangeCheck(request.model, request.tolerance).warn(answers.lowest[0], answers.highest[0])
        if self.error_estimate > request.tolerance:
            warn(f"the fixed mesh or step gives errors of up to {self.error_estimate:.2g} K", AccuracyWarning)

    def _warn_of_own_ranges(self) -> None:
        """Where members have materials of their own, the first that leaves the range of its source is reported."""
        lowest, highest = self._answers.lowest, self._answers.highest
        for member in range(len(self)):
            if member not in self._answers.errors:
                check = RangeCheck(self.model(member), self._request.tolerance)
                if outside := check.outside(lowest[member], highest[member]):
                    return warn(f"in member {member}, and perhaps in later ones, {'; '.join(outside)}", RangeWarning)
        return None

    def __repr__(self) -> str:
        failed = f", {len(self._answers.errors):,} failed" * bool(self._answers.errors)
        return f"<Ensemble of {len(self):,} members{failed}, to {self.error_estimate:.2g} K>"


def cause_of(error: BaseException) -> str:
    """Why a member failed, on one line."""
    text = str(error) if isinstance(error, Fire1dError) else f"{type(error).__name__}: {error}"
    return "; ".join([text, *getattr(error, "__notes__", ())])


def checked_deadline(given: object, duration: float, place: str) -> float:
    """A time within the run, in s."""
    time = DURATION.number(given, place)
    if time > duration:
        raise InputError(place, f"got {time:g} s, but the run ends at {duration:g} s; give a time within it")
    return time


def _place(request: Request, at: At) -> Place:
    # A depth is checked against each member's own thickness, not against the nominal one.
    outline = request.outline._replace(thicknesses=(1e5,))
    return outline.site(outline.find(at))


def _limit(request: Request, at: At, level: float | str) -> tuple[Place, float]:
    # The site of a lumped layer is the rear of the one before it, which is of another material.
    named = request.outline.named().get(at) if isinstance(at, str) else None
    return (place := _place(request, at)), limit_at(request.model, named or place, level, "limit")


def _check_start(request: Request, variations: Variations, level: float) -> None:
    graded = not isinstance(request.model.initial_temperature, float)
    for path in variations.values:
        if path.startswith("initial_temperature") or (graded and path.endswith(".thickness")):
            refuse_moving_start(level, f"{path} is varied")


def listed_limits(given: Any) -> list[tuple[At, Any]]:
    """Pairs of a place and a temperature, from such pairs or from {place: one or a list}."""
    if isinstance(given, Mapping):
        listed = {
            at: levels if isinstance(levels, list | tuple | np.ndarray) else [levels] for at, levels in given.items()
        }
        given = [(at, level) for at, levels in listed.items() for level in levels]
    elif isinstance(given, Iterator):
        given = list(given)
    if not isinstance(given, list | tuple) or not all(isinstance(p, tuple | list) and len(p) == 2 for p in given):
        raise InputError("limits", f'got {shown(given)}; give places and temperatures, as {{"steel": 550}}')
    return list(given)


def _with_limits(request: Request, given: Any) -> Request:
    every = tuple(dict.fromkeys([*request.limits, *(_limit(request, at, level) for at, level in listed_limits(given))]))
    if every == request.limits:
        return request
    return request.watching(*(place for place, _ in every))._replace(limits=every)


def prepare(request: Request, vary: Mapping[str, Any], limits: Any) -> tuple[Request, Variations]:
    """Check an ensemble's limits and values."""
    request = _with_limits(request, () if limits is None else limits)
    variations = Variations.checked(request.model, vary, request.times)
    for _, level in request.limits:
        _check_start(request, variations, level)
    warn_of_exposure(request, (variations.model(request.model, member) for member in variations.extremes()))
    return request, variations


def cut(request: Request, variations: Variations, histories: bool) -> Batches:
    """Into batches, if their answers will fit in memory."""
    values = variations.members * len(request.places) * (request.times.size if histories else 2)
    remedy = "ask for fewer times, or keep only peaks and times to limits with histories=False"
    sizes.check_limit("vary", values, sizes.OUTPUT_VALUES, "output values", remedy)
    return Batches(request, variations, histories)


def gather(
    batches: Batches,
    workers: int,
    executor: Executor | None = None,
    progress: Callable[[int], object] | None = None,
    solved: Iterable[tuple[int, Batch]] | None = None,
    *,
    each_range: bool = False,
) -> Ensemble:
    """Put the batches together. They are solved here, unless `solved` brings them.

    The range of temperature is kept for all members together, to save memory, unless `each_range` is asked for.
    """
    variations = batches.variations
    answers = Batch.blank(
        batches.request, variations.members, batches.histories, one_range=not (each_range or variations.has_objects)
    )
    with closing(batches.solve(workers, executor)) as solving:
        for start, batch in solving if solved is None else solved:
            answers.put(start, batch)
            if progress is not None:
                progress(len(batch.peaks))
    return Ensemble(batches, answers, workers)


def solve_many(
    model: Model,
    duration: float | str,
    vary: Mapping[str, Any],
    *,
    times: ArrayLike | None = None,
    probes: Mapping[str, At] | None = None,
    tolerance: float = 0.1,
    scheme: Scheme | str | None = None,
    integrator: Integrator | str | None = None,
    limits: Mapping[At, Any] | Iterable[tuple[At, float]] | None = None,
    histories: bool = True,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int], object] | None = None,
    until_peak: bool = False,
) -> Ensemble:
    """Solve one member for each set of values: member i takes the i-th value of every parameter path in `vary`.

    A driving value may also be a pair (times, array), or an array with a column for each output time, with a row for
    each member. `limits`, such as {"steel": 550}, are found during the solve. With `histories=False` only peaks and
    times to limits are kept. The batches run on `workers` threads (by default, one for each core) or on `executor`;
    `progress` is called with the number of members in each that is finished. The rest is as in `solve`.
    """
    if progress is not None and not callable(progress):
        raise InputError("progress", f"got {shown(progress)}; give a function that takes a number of members")
    request = make_request(model, duration, times, probes, tolerance, scheme, integrator)
    with within("histories"):
        flag(histories)
    request, variations = prepare(request, vary, limits)

    def solved(request: Request) -> Ensemble:
        return gather(cut(request, variations, histories), worker_count(workers), executor, progress)

    ensemble = until_peaks(request, until_peak, solved, Ensemble._is_heating)
    ensemble._warn()
    return ensemble
