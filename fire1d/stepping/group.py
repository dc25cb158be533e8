"""`StepperGroup`: many members under a host program's clock, advanced in one call."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from fire1d import limits
from fire1d.errors import InputError, shown, within
from fire1d.laws.fields import whole
from fire1d.laws.piecewise import Array
from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver.fields import Fields, Profile
from fire1d.solver.request import Request, worker_count
from fire1d.solver.result import Energy
from fire1d.stepping.common import ARGUMENTS, RESOLUTION, Stepping, host_bounds, stepping_request
from fire1d.stepping.snapshot import Snapshot
from fire1d.units import bare


@contextmanager
def _within_memory(members: int) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        why = "each takes as much room as the one with the finest mesh and the longest tables"
        remedy = "put members of a kind in groups of their own, raise the tolerance, or use fewer"
        raise InputError("models", f"{members:,} members do not fit in the memory, as {why}; {remedy}") from None


class StepperGroup(Stepping):
    """Many models on one clock, advanced in one call on `workers` threads. It is `Stepper` with arrays in and out.

    The models may be different stacks. A value is one number for all, or an array with one for each member.
    """

    def __init__(
        self,
        models: Sequence[Model],
        duration: float,
        *,
        probes: Mapping[str, At] | None = None,
        tolerance: float = 0.1,
        scheme: Scheme | str | None = None,
        integrator: Integrator | str | None = None,
        resolution: float = RESOLUTION,
        workers: int | None = None,
    ) -> None:
        if not isinstance(models, Sequence | np.ndarray) or not len(models):
            raise InputError("models", f"got {shown(models)}; give a list of at least one model")
        limits.check_limit("models", len(models), limits.STEPPED_MEMBERS, "members", "make several groups")
        made: dict[int, Request] = {}
        for index, model in enumerate(models):
            if id(model) not in made:
                with within("" if index == 0 and isinstance(model, Model) else f"models[{index}]"):
                    made[id(model)] = stepping_request(model, duration, probes, tolerance, scheme, integrator)
        with _within_memory(len(models)):
            super().__init__([made[id(model)] for model in models], resolution, worker_count(workers))

    def __len__(self) -> int:
        return len(self._requests)

    def advance(
        self,
        dt: float,
        front: ArrayLike | None = None,
        rear: ArrayLike | None = None,
        *,
        front_incident_flux: ArrayLike | None = None,
        front_h: ArrayLike | None = None,
        rear_incident_flux: ArrayLike | None = None,
        rear_h: ArrayLike | None = None,
    ) -> None:
        """Advance every member by `dt` (s); if one fails, none has advanced. A masked value counts as not given."""
        inputs = self._members.inputs
        inputs.fill(math.nan)
        for index, values in enumerate((front, front_incident_flux, front_h, rear, rear_incident_flux, rear_h)):
            if values is None:
                continue
            if not isinstance(values, float) and type(values) is not np.ndarray:
                values = bare(values, self._dimension(index), ARGUMENTS[index])
            try:
                inputs[:, index] = values
            except (TypeError, ValueError):
                wanted = f"give one number, or an array of {len(self)}"
                raise InputError(ARGUMENTS[index], f"got {shown(values)}; {wanted}") from None
            good = (self._least[index] <= inputs[:, index]) & (inputs[:, index] <= self._most[index])
            if hasattr(values, "mask"):
                good |= values.mask
                inputs[np.broadcast_to(values.mask, len(self)), index] = math.nan
            if not good.all():
                self._refuse(index, int(good.argmin()), float(inputs[good.argmin(), index]))
        with _within_memory(len(self)):
            self._advance(dt)

    def snapshot(self) -> Snapshot:
        """The whole state. Restoring it and going on gives the same bits as never having stopped."""
        with _within_memory(len(self)):
            return super().snapshot()

    def restore(self, snapshot: Snapshot) -> None:
        """Go back, or on, to a snapshot of this group or of another with the same models."""
        with _within_memory(len(self)):
            super().restore(snapshot)

    def _dimension(self, index: int) -> str:
        """Of one of the host's values, for the first member that takes it."""
        taken = (host_bounds(request.model)[index] for request in self._requests)
        return next((bounds.dimension for bounds in taken if bounds is not None), "number")

    def temperature(self, at: At, *, missing: float | None = None) -> Array:
        """Each member's temperature at a place, in °C. One that lacks it is an error, or else gives `missing`."""
        if not (missing is None or (isinstance(missing, Real) and not isinstance(missing, bool))):
            raise InputError("missing", f"got {shown(missing)}; give a number, such as math.nan")
        return self._temperatures(at, missing)

    def state(self, name: str, at: At) -> Array:
        """Each member's value of one of its material's own states, at a place."""
        return np.array([self._state(member, name, at) for member in range(len(self))])

    @property
    def event_times(self) -> list[dict[str, float | None]]:
        """For each member, when each of its events happened, in s; None if it has not."""
        return [self._members.event_times(member, self._present) for member in range(len(self))]

    def absorbed(self, face: str = "front") -> Array:
        """The heat that came in through each member's face over the last step, in J/m²."""
        return self._absorbed(face, self._present)

    def absorbed_derivative(self, face: str = "front") -> Array:
        """How `absorbed` changes with the driving value that the last `advance` gave that face, in J/m²K."""
        return self._derivative(face)

    @property
    def energy(self) -> list[Energy]:
        """Each member's energy balance since time 0."""
        return self._energies()

    def profile(self, member: int, *, swollen: bool = False) -> Profile:
        """Depths (m) and temperatures through one member."""
        return self.fields(member)._profile(0, swollen)

    def fields(self, member: int) -> Fields:
        """Every value at every point of one member's mesh."""
        with within("member"):
            return self._members.fields(whole(0, len(self) - 1)(member), self._present)

    def __repr__(self) -> str:
        return f"<StepperGroup of {len(self):,} members at {self._time:g} s>"
