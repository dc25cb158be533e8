"""Logs of heat flux that are not what they seem: in kW/m² with no unit, or with an emissivity already in them."""

from __future__ import annotations

import re

import numpy as np

from fire1d.errors import warn
from fire1d.io.tables.cells import Floats
from fire1d.io.tables.header import Heading
from fire1d.laws.fields import Bounds

_EMISSIVITY = Bounds("number", 0, 1, above=True)
_ABSORBED = re.compile(r"(?i)(?:B_)?TRGFLXI_\w+|(?:back )?target incident flux")
_LEAST_LIKELY = 1000.0
"""W/m². That is sunshine, and no fire; as kW/m² it is above any fire."""


def checked_flux(flux: Floats, heading: Heading, has_unit: bool, target_emissivity: object, place: str) -> Floats:
    """The flux, in W/m², without a target's emissivity if that is given."""
    if not has_unit and 0 < (most := float(np.abs(flux).max())) < _LEAST_LIKELY:
        found = f"has no unit and peaks at {most:g}, which looks like kW/m², but is read as W/m²"
        warn(f'{place}: {found}; give unit = "kW/m2" or unit = "W/m2"')
    if target_emissivity is not None:
        return flux / _EMISSIVITY.number(target_emissivity, f"{place}, target_emissivity")
    if any(map(_ABSORBED.fullmatch, (heading.name, *heading.aliases))):
        found = "CFAST has multiplied this flux by its target's emissivity, so it is less than what arrives"
        warn(f"{place}: {found}; give that of the target's material in CFAST, as target_emissivity = 0.9")
    return flux
