"""Many searches for a thickness at once, sharing their solves in ensembles."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from fire1d.errors import (
    ON_COMMAND_LINE,
    AccuracyWarning,
    FailureWarning,
    Fire1dWarning,
    InputError,
    StillHeatingWarning,
    argument,
    shown,
    warn,
    within,
)
from fire1d.laws.fields import Bounds, flag
from fire1d.laws.forms import Table
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import inputs_read
from fire1d.materials.material import Material, state_laws_of
from fire1d.model.criteria import design_limit
from fire1d.model.layers import Layer
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.progress import tell
from fire1d.solver.failures import RangeCheck
from fire1d.solver.heating import outlook, said_once, until_peaks, warn_of_endless_fire
from fire1d.solver.request import Request, make_request, warn_of_exposure, worker_count
from fire1d.studies.designs import search
from fire1d.studies.designs.search import ACCURACY, Trial, Trials
from fire1d.studies.ensembles.batches import Batches
from fire1d.studies.ensembles.ensemble import Ensemble, gather
from fire1d.studies.ensembles.variations import Variations

_RANGE = Bounds("length", 0, 10)
_VANISHED = 1e-9
"""m. A layer this thin and inert stands for no layer, and keeps its faces' names."""
_LOG_ROWS = 13
"""A table this long is taken for a log. A shorter one is a drawn curve, which may be meant to hold."""
_INERT = Material(conductivity=1, density=1000, specific_heat=1000)


class Member(NamedTuple):
    """What fixes one curve of peak against thickness."""

    duration: float
    section_factor: float | None = None


class Sizing:
    """The thicknesses of one layer that have been tried, for each member."""

    def __init__(
        self,
        model: Model,
        layer: str | None,
        at: At | None,
        between: Sequence[float | str],
        step: float,
        until_peak: bool,
    ) -> None:
        with within("until_peak"):
            self.until_peak = flag(until_peak)
        outline = make_request(model, 1.0).outline
        refuse_stops(model, "a design")
        self.layer = only_layer(model, layer, "solid", "layer")
        self.at = outline.protected() if at is None else at
        self._model, self._place = _anchored(model, self.layer, self.at)
        self.step, (self._least, self._most) = step, _in_steps(between, step)
        self.between = self.thickness(self._least), self.thickness(self._most)
        self._highest_limit = math.inf
        self.trials: dict[Member, Trials] = defaultdict(dict)
        self._details: dict[tuple[Member, int], tuple[bool, Array, Array]] = {}
        """For each trial: whether the place is still heating, and each layer's lowest and highest temperature."""
        self._errors: dict[tuple[Member, int], BaseException] = {}

    def limit(self, given: object, place: str) -> float:
        """In °C."""
        return design_limit(self._model, Outline.of(self._model).find(self._place), given, place)

    def thickness(self, steps: int | None) -> float:
        """In m; infinite for None."""
        return math.inf if steps is None else round(steps * self.step, 12)

    def find(
        self, members: Sequence[Member], limits: Sequence[float], steel: str = "", workers: int | None = None
    ) -> list[int | None]:
        """The least number of steps that passes, for each member and within it each limit. None where none does."""
        threads, cells = worker_count(workers), list(itertools.product(members, limits))
        for duration in {member.duration for member in members}:
            warn_of_exposure(make_request(self._model, duration))
            warn_of_short_fire(self._model, duration)
            if self.until_peak and not outlook(self._model, duration).cools:
                warn_of_endless_fire()
                self.until_peak = False
        self._highest_limit = max(limits)
        scan = search.scan(self._least, self._most, self.step)
        while wanted := {
            (member, steps): search.SCAN_TOLERANCE
            for member in members
            for limit in {min(limits), max(limits)}
            for steps in search.next_scan(self.trials[member], limit, scan, self.step)
        }:
            self._solve(wanted, steel, threads)
        searching, rounds = cells, 0
        while searching:
            tell(f"{len(cells) - len(searching):,} of {len(cells):,} found" * (len(cells) > 1))
            asked = {
                cell: search.next_trials(self.trials[cell[0]], cell[1], self.step, rounds > 2) for cell in searching
            }
            wanted = {}
            for (member, _), trials in asked.items():
                for steps, tolerance in trials.items():
                    wanted[member, steps] = min(tolerance, wanted.get((member, steps), math.inf))
            self._solve(wanted, steel, threads)
            # A member's limits share their trials, so a new one may reopen a search that had ended.
            changed = {member for member, _ in wanted}
            searching, rounds = [cell for cell in searching if cell[0] in changed], rounds + 1
        for member in members:
            if all(math.isnan(trial.peak) for steps, trial in self.trials[member].items() if steps):
                raise self._errors[member, max(self.trials[member])]
        found = [search.bracket(self.trials[member], limit).passing for member, limit in cells]
        self._warn(cells, found)
        return found

    def _solve(self, wanted: dict[tuple[Member, int], float], steel: str, workers: int) -> None:
        groups = defaultdict(list)
        for (member, steps), tolerance in wanted.items():
            groups[member.duration, tolerance, steps == 0].append((member, steps))
        for (duration, tolerance, bare), keys in groups.items():
            model = self._bare() if bare else self._model
            vary = {f"{self.layer}.thickness": [max(steps * self.step, _VANISHED) for _, steps in keys]}
            if steel:
                vary[f"{steel}.section_factor"] = [member.section_factor or 0 for member, _ in keys]
            request = make_request(model, duration, [duration], tolerance=tolerance)
            request = request.watching(request.outline.find(self._place))
            ensemble = self._ensemble(request, Variations.checked(model, vary, request.times), workers)
            with said_once():
                peaks, heating, answers = (
                    ensemble.peak(self._place),
                    ensemble.still_heating(self._place),
                    ensemble._answers,
                )
            for row, (member, steps) in enumerate(keys):
                trial = Trial(float(peaks[row]), tolerance, tolerance)
                if row in answers.errors:
                    self._errors[member, steps] = answers.errors[row]
                    trial = self.trials[member].get(steps, trial)._replace(asked=tolerance)
                else:
                    self._details[member, steps] = bool(heating[row]), answers.lowest[row], answers.highest[row]
                self.trials[member][steps] = trial

    def _ensemble(self, request: Request, variations: Variations, workers: int) -> Ensemble:
        def solved(request: Request) -> Ensemble:
            # Not `solve_many`, which would warn of thicknesses that are only passed on the way.
            return gather(Batches(request, variations, False), workers, each_range=True)

        @said_once()
        def may_yet_fail(ensemble: Ensemble) -> bool:
            return bool(
                (ensemble.still_heating(self._place) & (ensemble.peak(self._place) <= self._highest_limit)).any()
            )

        return until_peaks(request, self.until_peak, solved, may_yet_fail)

    def still_heating(self, member: Member, found: int | None) -> bool:
        """Whether the peak with the thickness that was found is yet to come."""
        return found is not None and self._details[member, found][0]

    def _bare(self) -> Model:
        try:
            return self._model.replace({f"{self.layer}.material": _INERT})
        except InputError:  # A law or an event needs what its own material has.
            return self._model

    def unsafe(self, member: Member, limit: float, found: int | None) -> list[float]:
        """Thicknesses above the least that were tried and fail, in m."""
        tried = sorted(self.trials[member].items()) if found is not None else []
        return [self.thickness(n) for n, trial in tried if n > (found or 0) and trial.peak - trial.error > limit]

    def _warn(self, cells: list[tuple[Member, float]], found: list[int | None]) -> None:
        """One warning of each kind, about the first cell that needs it."""
        doubts: dict[type[Fire1dWarning], list[str]] = defaultdict(list)
        for (member, limit), steps in zip(cells, found, strict=True):
            section = "" if member.section_factor is None else f" at {member.section_factor:g} /m"
            for kind, doubt in self._doubts(member, limit, steps).items():
                doubts[kind].append(
                    f"{self.layer}, for {limit:g} °C and {member.duration / 60:g} min{section}: {doubt}"
                )
        for kind, (first, *others) in doubts.items():
            warn(first + f" (and so for {len(others)} more in the table)" * bool(others), kind)
        used = [self._details[member, steps] for (member, _), steps in zip(cells, found, strict=True) if steps]
        if used:
            _, lowest, highest = zip(*used, strict=True)
            RangeCheck(self._model, search.SCAN_TOLERANCE).warn(np.min(lowest, axis=0), np.max(highest, axis=0))

    def _doubts(self, member: Member, limit: float, found: int | None) -> dict[type[Fire1dWarning], str]:
        trials, doubts = self.trials[member], dict[type[Fire1dWarning], str]()
        doubtful = search.bracket(trials, limit).doubtful
        unsolved = [n for n, trial in trials.items() if math.isnan(trial.peak) and (found is None or n < found)]
        if unsolved:
            where, cause = f"{self.thickness(min(unsolved)) * 1e3:g} mm", self._errors[member, min(unsolved)]
            doubts[FailureWarning] = f"{where} could not be solved, and is taken as not enough: {cause}"
        if doubtful and (found is None or (found - doubtful[0] - 1) * self.step > ACCURACY):
            doubts[AccuracyWarning] = (
                f"with {self.thickness(doubtful[0]) * 1e3:g} mm the peak is too near the limit to tell, "
                "and it is taken as not enough"
            )
        if unsafe := self.unsafe(member, limit, found):
            span = " to ".join(dict.fromkeys(f"{thickness * 1e3:g} mm" for thickness in (unsafe[0], unsafe[-1])))
            doubts[Fire1dWarning] = f"thicker is not always safer here: {span} is not enough, although less is"
        if self.still_heating(member, found):
            remedy = f"to cover its peak, add {argument('until_peak', 'True')}"
            doubts[StillHeatingWarning] = f"the fire cools, but {self.at} is still heating at the end; {remedy}"
        return doubts


def only_layer(model: Model, name: str | None, kind: str, argument: str) -> str:
    """The name of a "solid" or "lumped" layer. It may be left out where the model has only one."""
    outline = Outline.of(model)
    names = [each for each, own in zip(outline.names, outline.kinds, strict=True) if own == kind]
    if name is None and len(names) == 1:
        return names[0]
    if name in names:
        return str(name)
    found = "is missing" if name is None else f"got {shown(name)}"
    remedy = f"name a {kind} layer: {', '.join(names)}" if names else f"the model needs a {kind} layer"
    raise InputError(argument, f"{found}; {remedy}")


def warn_of_short_fire(model: Model, duration: float) -> None:
    """A rating may well outlast the test whose log drives the model."""
    fire = getattr(model.front, "temperature", None)
    if isinstance(fire, Table) and fire.x.size >= _LOG_ROWS and fire.x[-1] < duration * (1 - 1e-9):
        ends = f"ends at {fire.x[-1] / 60:g} min, and its last value is held until {duration / 60:g} min"
        warn(f"front.temperature {ends}; give a fire that lasts as long as the rating")


def _in_steps(between: Sequence[float | str], step: float) -> tuple[int, int]:
    if not isinstance(between, list | tuple) or len(between) != 2:
        raise InputError("between", f"got {shown(between)}; give the least and the greatest thickness to try")
    low, high = (_RANGE.number(end, "between") for end in between)
    least, most = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)
    if most < max(least, 1):
        found = f"{low * 1e3:g} to {high * 1e3:g} mm holds no multiple of {step * 1e3:g} mm"
        raise InputError("between", f"{found}; give the least thickness first, and a wider range")
    return least, most


def _anchored(model: Model, sized: str, at: At) -> tuple[Model, str]:
    """A place with a name. A depth becomes a face, so that it stays with its layer as the sized one changes."""
    place = Outline.of(model).find(at)
    if place.kind != "depth":
        return model, str(at)
    depth, margin = place.depth, 2e-9
    for index, layer in enumerate(model.layers):
        if not isinstance(layer, Layer):
            continue
        if depth <= margin or abs(depth - layer.thickness) <= margin:
            return model, f"{layer.name}.{'front' if depth <= margin else 'rear'}"
        if depth < layer.thickness:
            if layer.name == sized or layer.conductivity_at == "mean" or model.events or not _can_be_split(layer):
                cover = "`fire1d run --cover`" if ON_COMMAND_LINE.get() else "required_cover"
                remedy = f'name a face, such as "{layer.name}.rear"; or for the depth of a bar, use {cover}'
                raise InputError("at", f"{shown(at)} lies within {layer.name}; {remedy}")
            behind = attrs.evolve(layer, thickness=layer.thickness - depth)  # type: ignore[misc]
            parts = [Layer(f"{layer.name} (cover)", layer.material, depth, heat_source=layer.heat_source), behind]
            layers = [*model.layers[:index], *parts, *model.layers[index + 1 :]]
            return attrs.evolve(model, layers=layers), f"{layer.name}.front"  # type: ignore[misc]
        depth -= layer.thickness
    return model, "rear"


def _can_be_split(layer: Layer) -> bool:
    """Whether two layers of its material, one behind the other, act as it does."""
    weighed = layer.falls_off is not None and layer.falls_off.density is not None
    inert = isinstance(layer.material, Material) and not (layer.material.reactions or layer.material.states)
    return inert and not weighed and not any("thickness" in inputs_read(law) for _, law in state_laws_of(layer))


def refuse_stops(model: Model, what: str) -> None:
    """A run that an event cuts short would seem cooler than it is."""
    for event in model.events:
        if event.stop:
            raise InputError(
                f"events.{event.name}.stop", f"would cut the fire short, but {what} needs it all; remove it"
            )
