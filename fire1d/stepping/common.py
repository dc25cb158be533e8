"""Stepping under a host program's clock: what one member and many have in common."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.errors import AccuracyWarning, Fire1dWarning, InputError, RangeWarning, shown, warn
from fire1d.kernel.records import run as k
from fire1d.kernel.records.outputs import FRONT_HEAT, FRONT_STEP, GENERATED, REAR_STEP
from fire1d.laws.fields import DURATION, TEMPERATURE, Bounds
from fire1d.laws.piecewise import Array
from fire1d.model.boundaries import INCIDENT_FLUX, NET_FLUX, Adiabatic, Flux, Radiative, Robin
from fire1d.model.layers import HEAT_TRANSFER
from fire1d.model.places import At, Place, check_face
from fire1d.model.stack import Model
from fire1d.solver.exposure import is_other_fire, standard_fire_layers, strays, warn_of_other_fire
from fire1d.solver.failures import RangeCheck, failure
from fire1d.solver.packing.model import Packed
from fire1d.solver.request import Request, make_request
from fire1d.solver.result import Energy
from fire1d.stepping.members import Members
from fire1d.stepping.sizing import size
from fire1d.stepping.snapshot import LAYOUT, Snapshot, fingerprint

ARGUMENTS = ("front", "front_incident_flux", "front_h", "rear", "rear_incident_flux", "rear_h")

RESOLUTION = 0.1
"""s. The default."""

NUDGE = 0.5
"""K. A derivative is taken over this much either way, which is wide enough that the choices of step do not show."""


def host_bounds(model: Model) -> list[Bounds | None]:
    """What each of the host's values must be for this model; None where it can take none."""
    found: list[Bounds | None] = []
    for face in (model.front, model.rear):
        found.append(None if isinstance(face, Adiabatic) else NET_FLUX if isinstance(face, Flux) else TEMPERATURE)
        found.append(
            None if not isinstance(face, Radiative) else INCIDENT_FLUX if face.gauge_flux is None else NET_FLUX
        )
        found.append(HEAT_TRANSFER if isinstance(face, Robin | Radiative) else None)
    return found


class Stepping:
    """What one member and many have in common. Values here are arrays, with one for each member."""

    _timber: tuple[int, ...] = ()
    """The members that need the standard fire, until one has been given another."""
    _untried: tuple[int, ...] = ()
    """Those that were sized for their own exposure alone, until one has been given another."""

    def __init__(self, requests: list[Request], resolution: float, workers: int) -> None:
        self._requests, self._workers = requests, workers
        self._resolution = DURATION.number(resolution, "resolution")
        distinct = {id(request): request for request in requests}
        packed = {key: Packed(each.model, each.duration, each.scheme) for key, each in distinct.items()}
        sized = {
            key: (size(each, packed[key], self._resolution), fingerprint(each.model)) for key, each in distinct.items()
        }
        sizings, self._fingerprints = zip(*(sized[id(request)] for request in requests), strict=True)
        self._members = Members(requests, sizings, self._resolution, workers, packed)
        self._time, self._present, self._can_look_back, self._warned = 0.0, 0, False, set[int]()
        self._last_inputs = self._members.inputs
        self._columns: dict[tuple[At, bool], Any] = {}
        # By argument: the least and the most for each member. No value suits a face that takes none.
        ranges = [[(b.least, min(b.most, 1e99)) if b else (1, 0) for b in host_bounds(each.model)] for each in requests]
        self._least, self._most = np.array(ranges, dtype=float).T
        self._untried = tuple(member for member, sizing in enumerate(sizings) if not sizing.for_any_fire)
        self._timber = tuple(member for member, each in enumerate(requests) if standard_fire_layers(each.model))
        self._check_fires([is_other_fire(requests[member].model, requests[member].duration) for member in self._timber])
        if self.error_estimate > requests[0].tolerance:
            warn(f"the fixed mesh or step gives errors of up to {self.error_estimate:.2g} K", AccuracyWarning)

    @property
    def time(self) -> float:
        """The time that has been reached, in s."""
        return self._time

    @property
    def error_estimate(self) -> float:
        """The error in K under the trial fire for which the mesh was sized."""
        return max(sizing.error_estimate for sizing in self._members.sizings)

    def _refuse(self, index: int, member: int, value: object) -> None:
        model, name = self._requests[member].model, ARGUMENTS[index]
        bounds, place = host_bounds(model)[index], name + f"[{member}]" * (len(self._requests) > 1)
        if bounds is None:
            face = getattr(model, name.split("_")[0])
            raise InputError(place, f"means nothing to {face!r}; leave it out, or give the model another boundary")
        bounds.number(value, place)

    def _advance(self, dt: float) -> None:
        """Take the step that `inputs` describes."""
        if not (type(dt) is float and 0 < dt < 1e12):
            dt = DURATION.number(dt, "dt")
        members, end = self._members, self._time + dt
        if end == self._time:
            raise InputError("dt", f"got {dt:g} s, which is lost in rounding at {end:g} s; give a longer step")
        if end > members.horizon:
            members.reach(end, self._present)
        members.end[0, 0] = end
        following = (self._present + 1) % 3
        if flags := members.step(self._present, following):
            self._look_into(flags)
        self._time, self._present, self._can_look_back = end, following, True
        self._last_inputs = members.inputs.copy()
        if self._untried:
            self._check_untried()
        if self._timber:
            self._check_fires(
                strays(end, members.inputs[self._timber, 0]) | np.isfinite(members.inputs[self._timber, 1])
            )

    def _check_untried(self) -> None:
        if np.isfinite(self._last_inputs[self._untried, :]).any():
            found = "the model could not be solved under the trial fire, so its mesh is sized for its own exposure"
            warn(f"{found}; to be sure of the tolerance, give it one like the host's", AccuracyWarning)
            self._untried = ()

    def _check_fires(self, other: Any) -> None:
        if np.any(other):
            warn_of_other_fire(standard_fire_layers(self._requests[self._timber[np.argmax(other)]].model))
            self._timber = ()

    def _look_into(self, flags: int) -> None:
        """Raise or warn for what the kernel has flagged. It runs before the step is taken on."""
        members, doubts = self._members, []
        for member, (request, run) in enumerate(zip(self._requests, members.run, strict=True)):
            if not flags & (k.FAILED | k.OUT_OF_RANGE):
                break
            layers, problem = members.arrays["layers"][member : member + 1, : run["layers"]], members.problems[member]
            check = RangeCheck(request.model, request.tolerance)
            error: BaseException | None = check.faults(layers["lowest"], layers["highest"]).get(0)
            if run["status"]:
                error = failure(request.model, problem.state_laws, run)
            if error is not None:
                if len(self._requests) > 1:
                    error.add_note(f"This is member {member}. No member has advanced.")
                raise error
            doubts += check.outside(layers["lowest"][0], layers["highest"][0])
        if doubts and k.OUT_OF_RANGE not in self._warned:
            warn("; ".join(list(dict.fromkeys(doubts))[:5]), RangeWarning)
            self._warned.add(k.OUT_OF_RANGE)
        if doubts:
            members.set_alarms(with_valid_ranges=False)
        if flags & k.AT_A_STOP and k.AT_A_STOP not in self._warned:
            warn("an event has stopped a member, which stays as it was then; `event_times` says when", Fire1dWarning)
            self._warned.add(k.AT_A_STOP)
        if flags & k.TOO_SUDDEN and k.TOO_SUDDEN not in self._warned:
            warn(
                f"at {self._time:g} s the fire changes faster than the mesh is sized for, so temperatures near the "
                f"face may miss the tolerance for {self._resolution:g} s; set resolution to the shortest dt",
                AccuracyWarning,
            )
            self._warned.add(k.TOO_SUDDEN)

    def _places(self, at: At, optional: bool) -> list[Place | None]:
        """Each member's own place. If it is `optional` that may be None, though not for them all."""
        found: dict[int, Place | None] = {}
        lacking: list[tuple[int, InputError]] = []
        for member, request in enumerate(self._requests):
            if id(request) not in found:
                try:
                    found[id(request)] = request.outline.site(request.outline.find(at))
                except InputError as error:
                    # A solid layer of that name is there, so to pass over it would hide a slip.
                    if isinstance(at, str) and at in request.outline.names and len(self._requests) > 1:
                        raise InputError("at", f"in member {member}, {error.problem}") from None
                    found[id(request)] = None
                    lacking.append((member, error))
        if len(lacking) == len(found):
            raise lacking[0][1]
        if lacking and not optional:
            remedy = "to read the members that have it, give missing=math.nan"
            raise InputError("at", f"in member {lacking[0][0]}, {lacking[0][1].problem} ({remedy})")
        return [found[id(request)] for request in self._requests]

    def _temperatures(self, at: At, missing: float | None = None) -> Array:
        members, key = self._members, (at, missing is None)
        if not isinstance(at, str | float) or key not in self._columns:
            places = list(zip(self._requests, self._places(at, missing is not None), strict=True))
            if any(place is not None and place not in each.places for each, place in places):
                found = np.full(len(places), missing, float)
                for member, (_, place) in enumerate(places):
                    if place is not None:
                        fields = members.fields(member, self._present)
                        found[member] = fields._at(fields.temperature, place)[0]
                return found
            columns = np.array([-1 if place is None else each.places.index(place) for each, place in places])
            starts = np.arange(len(places)) * members.readings[0].shape[1]
            self._columns[key] = starts + columns.clip(0), np.flatnonzero(columns < 0)
        columns, lacking = self._columns[key]
        read: Array = members.readings[self._present].take(columns)
        if lacking.size:
            read[lacking] = missing
        return read

    def _state(self, member: int, name: str, at: At) -> float:
        fields = self._members.fields(member, self._present)
        place = self._requests[member].outline.state_place(name, at, fields._entry(name).layers)
        return float(fields._at(fields.state(name), place)[0])

    def _absorbed(self, face: str, buffer: int) -> Array:
        return self._members.states[buffer][:, REAR_STEP if check_face(face) == "rear" else FRONT_STEP].copy()

    def _energies(self) -> list[Energy]:
        return [Energy(*row) for row in self._members.states[self._present][:, FRONT_HEAT : GENERATED + 1].tolist()]

    def _derivative(self, face: str) -> Array:
        """By central differences."""
        members, index = self._members, ARGUMENTS.index(check_face(face))
        if not self._can_look_back or np.isnan(self._last_inputs[:, index]).all():
            raise InputError("face", f"the last step was given no {face} value; call advance with one first")
        before, spare, heats = (self._present + 2) % 3, (self._present + 1) % 3, []
        members.end[0, 0] = self._time
        for nudge in (NUDGE, -NUDGE):
            members.inputs[:] = self._last_inputs
            members.inputs[:, index] += nudge
            if members.step(before, spare) & k.FAILED:
                self._look_into(k.FAILED)
            heats.append(self._absorbed(face, spare))
        return (heats[0] - heats[1]) / (2 * NUDGE)

    def snapshot(self) -> Snapshot:
        """The whole state. Restoring it and going on gives the same bits as never having stopped."""
        members = self._members
        states = members.states[self._present].copy()
        return Snapshot(self._time, states, members.sizings, self._fingerprints, LAYOUT, members.variables)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back, or on, to a snapshot of this stepper or of another with the same model."""
        if not isinstance(snapshot, Snapshot):
            raise InputError("snapshot", f"got {shown(snapshot)}; give what snapshot() returned")
        own, theirs = self._fingerprints, snapshot._fingerprints
        if own is not theirs and not (
            len(own) == len(theirs)
            and all(len(a) == len(b) and np.allclose(a, b, 1e-6, 0) for a, b in zip(own, theirs, strict=True))
        ):
            raise InputError("snapshot", "is of other layers or materials; restore it to a stepper of the same model")
        members = self._members
        if snapshot._sizings is not members.sizings and snapshot._sizings != members.sizings:
            for given, sized in zip(snapshot._sizings, members.sizings, strict=True):
                if list(map(bool, given.fractions)) != list(map(bool, sized.fractions)):
                    raise InputError("snapshot", "has no mesh for these layers, so it is damaged; restore another")
            members = Members(self._requests, snapshot._sizings, self._resolution, self._workers)
            if (estimate := max(each.error_estimate for each in members.sizings)) > self._requests[0].tolerance:
                warn(f"the snapshot's mesh, which is now used, gives errors of up to {estimate:.2g} K", AccuracyWarning)
        members.load(snapshot, (self._present + 1) % 3, self._present)
        self._members, self._time, self._can_look_back = members, snapshot.time, False

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_members": self.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _columns={})
        self._members = Members(self._requests, state["_members"]._sizings, self._resolution, self._workers)
        self.restore(state["_members"])


def stepping_request(
    model: Model, duration: float, probes: Any, tolerance: float, scheme: Any, integrator: Any
) -> Request:
    request = make_request(model, duration, [duration], probes, tolerance, scheme, integrator)
    return request.watching(*request.outline.means())
