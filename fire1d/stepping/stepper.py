"""`Stepper`: one member under a host program's clock."""

from __future__ import annotations

import math
from collections.abc import Mapping

from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver.fields import Fields, Profile
from fire1d.solver.result import Energy
from fire1d.stepping.common import RESOLUTION, Stepping, host_bounds, stepping_request


class Stepper(Stepping):
    """One model, advanced step by step by a host program, within `tolerance` (K) whatever the host's step.

    The mesh is sized for `duration` (s), which the stepper may outlast, and for steps as short as `resolution`
    (s) under any fire. The other arguments are those of `solve`.
    """

    def __init__(
        self,
        model: Model,
        duration: float,
        *,
        probes: Mapping[str, At] | None = None,
        tolerance: float = 0.1,
        scheme: Scheme | str | None = None,
        integrator: Integrator | str | None = None,
        resolution: float = RESOLUTION,
    ) -> None:
        super().__init__([stepping_request(model, duration, probes, tolerance, scheme, integrator)], resolution, 1)
        self._ranges = list(zip(self._least[:, 0].tolist(), self._most[:, 0].tolist(), strict=True))

    def advance(
        self,
        dt: float,
        front: float | None = None,
        rear: float | None = None,
        *,
        front_incident_flux: float | None = None,
        front_h: float | None = None,
        rear_incident_flux: float | None = None,
        rear_h: float | None = None,
    ) -> None:
        """Advance by `dt` (s). If that fails, the state is as it was.

        Each value is the one at the end of the step, linear from its value at the start. `front` and `rear` are the
        driving temperature (°C), or the flux (W/m²) of a `Flux`. A value that has never been given follows the
        model; one that was given before is held. On a face with a `gauge_flux`, the incident flux is the gauge's.
        """
        inputs = self._members.inputs
        inputs.fill(math.nan)
        for index, value in enumerate((front, front_incident_flux, front_h, rear, rear_incident_flux, rear_h)):
            if value is not None:
                least, most = self._ranges[index]
                if not (isinstance(value, float) and least <= value <= most):
                    self._refuse(index, 0, value)
                    value = host_bounds(self._requests[0].model)[index].number(value)  # type: ignore[union-attr]
                inputs[0, index] = value
        self._advance(dt)

    def temperature(self, at: At) -> float:
        """The temperature at a place, in °C."""
        return float(self._temperatures(at)[0])

    def state(self, name: str, at: At) -> float:
        """One of a material's own states at a place. A layer's name gives its mean."""
        return self._state(0, name, at)

    @property
    def event_times(self) -> dict[str, float | None]:
        """When each of the model's events happened, in s; None if it has not. After a stop, nothing changes."""
        return self._members.event_times(0, self._present)

    def absorbed(self, face: str = "front") -> float:
        """The heat that came in through a face over the last step, in J per m² of the original front face."""
        return float(self._absorbed(face, self._present)[0])

    def absorbed_derivative(self, face: str = "front") -> float:
        """How `absorbed` changes with the driving value that the last `advance` gave that face, in J/m²K."""
        return float(self._derivative(face)[0])

    @property
    def energy(self) -> Energy:
        """The energy balance since time 0."""
        return self._energies()[0]

    def profile(self, *, swollen: bool = False) -> Profile:
        """Depths (m) and temperatures through the stack. `swollen` gives present positions as depths."""
        return self.fields()._profile(0, swollen)

    def fields(self) -> Fields:
        """Every value at every point of the mesh, for the one time that has been reached."""
        return self._members.fields(0, self._present)

    def __repr__(self) -> str:
        return f"<Stepper of {', '.join(self._requests[0].outline.names)} at {self._time:g} s>"
