"""What each member's fire does after the run has ended."""

from __future__ import annotations

import warnings

import numpy as np

from fire1d.errors import Fire1dWarning, InputError
from fire1d.model.paths import find_parameter
from fire1d.solver.heating import Outlook, outlook
from fire1d.solver.request import Request
from fire1d.studies.ensembles.variations import Histories, Variations


def members_outlook(request: Request, variations: Variations) -> Outlook:
    """With one value for all members, unless they have fires of their own."""
    keys = {path: find_parameter(request.model, path).keys for path in variations.values}
    varied = {path: values for path, values in variations.values.items() if keys[path][0] in ("front", "rear")}
    varied = {path: values for path, values in varied.items() if keys[path][1:2] not in (("h",), ("emissivity",))}
    tables = {path: values for path, values in varied.items() if isinstance(values, Histories)}
    if any(isinstance(values, list) or isinstance(keys[path][-1], int) for path, values in varied.items()):
        each = [_of_member(request, variations, member, {}) for member in range(variations.members)]
        return Outlook(*map(np.concatenate, zip(*each, strict=True)))
    if varied.keys() == tables.keys():
        return outlook(request.model, request.duration, tables)
    # A fire's parameters and its scale move its peak, as each member's own rise shows, but do not stop it cooling.
    extremes = [_of_member(request, variations, member, tables) for member in Variations(varied).extremes()]
    return Outlook(
        np.any([each.cools for each in extremes], axis=0), np.min([each.to_come for each in extremes], axis=0)
    )


def _of_member(request: Request, variations: Variations, member: int, tables: dict[str, Histories]) -> Outlook:
    try:
        with warnings.catch_warnings(action="ignore", category=Fire1dWarning):  # The solve has given them already.
            return outlook(variations.model(request.model, member), request.duration, tables)
    except InputError:  # It failed, and counts as that.
        return Outlook(np.array([False]), np.array([-np.inf]))
