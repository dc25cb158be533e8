"""What every job checks before it does any work."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from fire1d.errors import InputError, argument, shown
from fire1d.io.cases.case import Case
from fire1d.io.output import check_outputs
from fire1d.io.plots.style import check_plot_path
from fire1d.model.places import At, Outline
from fire1d.model.rises import read_limit, start_of
from fire1d.studies.ensembles.ensemble import listed_limits

File: TypeAlias = str | os.PathLike[str]


def check_files(inputs: Iterable[File | None], plot: File | None, *others: File | None) -> None:
    """Refuse outputs that cannot be written, or that would replace an input."""
    check_outputs([plot, *others], inputs)
    if plot is not None:
        check_plot_path(plot)


def checked_limits(case: Case, given: Any, default: str | None = None) -> list[tuple[At, float]]:
    """Limits as places and °C. A place of None is `default`, or the last lumped layer, or else the rear."""
    if not isinstance(case, Case):
        raise InputError("case", f"got {shown(case)}; give what fire1d.load_case returns")
    outline, found = Outline.of(case.model, case.probes), []
    for named, level in listed_limits(() if given is None else given):
        at = default or outline.protected() if named is None else named
        outline.find(at, place := argument("limits", option="limit"))
        found.append((at, read_limit(level, start_of(case.model), place)))
    return list(dict.fromkeys(found))


def with_own_limits(case: Case, given: Any) -> list[tuple[At, float]]:
    """The case's own limits, and then those given."""
    more = checked_limits(case, given)
    return list(dict.fromkeys([*case.limits, *more]))
