"""What happens at the two faces. A driving value is a number, a table of (s, value), a fire or a function of time.

An `h`, a `flux` or an `incident_flux` may also be a state law, which reads the material at its face.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import attrs

from fire1d import fires
from fire1d.errors import InputError
from fire1d.fires.curve import FireCurve
from fire1d.laws.convert import History, Law, as_history, law_field
from fire1d.laws.fields import FRACTION, TEMPERATURE, Bounds, Readable, checked, model_class, number, one_of
from fire1d.laws.stateful import StateLaw
from fire1d.model.layers import HEAT_TRANSFER
from fire1d.units import starts_with_number

NET_FLUX = Bounds("heat flux")
INCIDENT_FLUX = Bounds("heat flux", 0, usual=(400, 1e8))
"""A room at 20 °C already sends 419 W/m², and the hottest fires send about 400 kW/m²."""


AIR = 0.21
"""Its volume fraction of oxygen."""

FACINGS = {"vertical": 0.0, "up": 1.0, "down": -1.0}
RADIATION_KEYS = ("radiation_temperature", "incident_flux", "gauge_flux")
"""The ways to say what radiation arrives at a face."""


def _driving(bounds: Bounds, default: Any = attrs.NOTHING, *, kw_only: bool = False, stateful: bool = False) -> Any:
    def convert(value: Any) -> History | StateLaw:
        named = isinstance(value, Mapping) or (isinstance(value, str) and not starts_with_number(value))
        if named and bounds is TEMPERATURE:
            value = fires._CATALOGUE.make(value)
        if isinstance(value, type):
            raise InputError("", f"got the class {value.__name__}; call it, as in {value.__name__}()")
        if isinstance(value, FireCurve) and bounds is not TEMPERATURE:
            raise InputError("", f"got the fire {value!r}, which is a temperature; give a {bounds.dimension}")
        return as_history(value, bounds, stateful=stateful)

    return checked(convert, default, kw_only=kw_only, bounds=bounds, against="time")


@model_class
class Dirichlet(Readable):
    """The face is held at `temperature` (°C). `oxygen` is as for `Robin`."""

    temperature: History = _driving(TEMPERATURE)
    oxygen: float = number(FRACTION, AIR, kw_only=True)


@model_class
class Robin(Readable):
    """Convection: q = h (T_gas − T), with the gas `temperature` in °C and `h` in W/m²K.

    At the front, `oxygen` is the volume fraction that a mixture's reactions get. `natural_convection` is the way
    that the face looks: "vertical", "up" or "down". That of still air, by the face's own temperature, adds to `h`.
    """

    temperature: History = _driving(TEMPERATURE)
    h: History | StateLaw = _driving(HEAT_TRANSFER, stateful=True)
    oxygen: float = number(FRACTION, AIR, kw_only=True)
    natural_convection: str | None = checked(one_of(*FACINGS), None, kw_only=True)


@model_class
class Radiative(Readable):
    """Convection and radiation: q = h (T_gas − T) + ε (q_incident − σ T⁴).

    q_incident is σ T_gas⁴, unless `radiation_temperature` (°C) or `incident_flux` (W/m², the total arriving) is
    given; or `gauge_flux` (W/m²), which is what a black gauge beside the face reads while it is cooled to
    `gauge_temperature`. `emissivity` is a number, a law of the face's temperature, or a state law. `oxygen` and
    `natural_convection` are as for `Robin`.
    """

    temperature: History = _driving(TEMPERATURE)
    h: History | StateLaw = _driving(HEAT_TRANSFER, stateful=True)
    emissivity: Law | StateLaw = law_field(FRACTION, stateful=True)
    radiation_temperature: History | None = _driving(TEMPERATURE, None, kw_only=True)
    incident_flux: History | StateLaw | None = _driving(INCIDENT_FLUX, None, kw_only=True, stateful=True)
    oxygen: float = number(FRACTION, AIR, kw_only=True)
    natural_convection: str | None = checked(one_of(*FACINGS), None, kw_only=True)
    gauge_flux: History | None = _driving(NET_FLUX, None, kw_only=True)
    gauge_temperature: float = number(TEMPERATURE, 20.0, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if len(given := [key for key in RADIATION_KEYS if getattr(self, key) is not None]) > 1:
            raise InputError(given[1], f"conflicts with {given[0]}; give only one of them")


@model_class
class Flux(Readable):
    """The net `flux` into the body, in W/m²."""

    flux: History | StateLaw = _driving(NET_FLUX, stateful=True)


@model_class
class Adiabatic(Readable):
    """No heat crosses the face: it is insulated, or a plane of symmetry."""


Boundary: TypeAlias = Dirichlet | Robin | Radiative | Flux | Adiabatic
BOUNDARY_TYPES: dict[str, type[Boundary]] = {
    "dirichlet": Dirichlet,
    "robin": Robin,
    "convective": Robin,
    "radiative": Radiative,
    "flux": Flux,
    "adiabatic": Adiabatic,
}
