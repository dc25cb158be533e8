"""Temperature histories as loads for structural programs: OpenSees, CalculiX and Abaqus."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import InputError, shown, within
from fire1d.io.output import atomic, check_outputs
from fire1d.io.reports.result import decimals
from fire1d.laws.fields import one_of
from fire1d.model.places import At, Outline
from fire1d.solver.result import Result

_OPENSEES_POINTS = 9
_LONGEST_NAME = 70
"""CalculiX and Abaqus take 80 characters; this leaves room for a number that tells two names apart."""


def distinct_rows(result: Result) -> NDArray[np.intp]:
    """One row for each output time, since other programs divide by the time between rows."""
    if not isinstance(result, Result):
        raise InputError("result", f"got {shown(result)}; give what fire1d.solve returned")
    return np.flatnonzero(np.diff(result.time, prepend=-np.inf) > 1e-10 * result.time)


def _load_rows(result: Result) -> NDArray[np.intp]:
    rows = distinct_rows(result)
    if result.time[0] > 0 or rows.size < 2:
        problem = "the other program would make up the history before the first output time"
        raise InputError("result", f"{problem}; solve with at least two times, starting at 0")
    return rows


def opensees_places(outline: Outline, layer: str | None) -> list[At]:
    """Nine places through a layer, equally spaced from its front to its rear."""
    if layer is None:
        solids = [name for name, kind in zip(outline.names, outline.kinds, strict=True) if kind == "solid"]
        if "lumped" not in outline.kinds and len(solids) > 1:
            raise InputError("layer", f"is missing; say which is the member: {', '.join(solids)}")
        layer = outline.protected() if "lumped" in outline.kinds else solids[0]
    index = outline.layer_index(layer)
    if outline.kinds[index] == "gap":
        raise InputError("layer", f"got {shown(layer)}, which is a gap; give the layer that is the member")
    if outline.kinds[index] == "lumped":
        return [layer] * _OPENSEES_POINTS
    depths = sum(outline.thicknesses[:index]) + np.linspace(0, outline.thicknesses[index], _OPENSEES_POINTS)
    return [f"{layer}.front", *depths[1:-1].tolist(), f"{layer}.rear"]


def write_opensees(
    result: Result, path: str | os.PathLike[str], layer: str | None = None, *, front: str = "bottom"
) -> None:
    """Write the file for OpenSees' `-beamThermal -source`: rows of the time (s) and nine temperatures (°C).

    They are equally spaced through `layer`, from the bottom of the section to its top; `front` says at which of the
    two the layer's front face is. By default the layer is the last lumped one, or else the only solid one.
    """
    rows = _load_rows(result)
    with within("front"):
        direction = 1 if one_of("bottom", "top")(front) == "bottom" else -1
    places = opensees_places(result._stored.outline, layer)[::direction]
    check_outputs([path])
    table = np.column_stack([result.time, *map(result.temperature, places)])[rows]
    # OpenSees drops the load after the last row, and a clock that sums its steps can end a rounding error late.
    table[-1, 0] *= 1 + 1e-9
    with atomic(path) as temporary, temporary.open("w", encoding="ascii") as stream:
        np.savetxt(stream, table, ["%.12g", *[f"%.{decimals(result.tolerance)}f"] * _OPENSEES_POINTS])


def _amplitude_names(places: Sequence[At]) -> dict[str, At]:
    """A name for each place that both programs accept. Neither tells capitals from small letters."""
    names: dict[str, At] = {}
    for at in places:
        name = re.sub("[^A-Z0-9]+", "_", str(at).upper()).strip("_")
        name = (name if name[:1].isalpha() else f"AT_{name}")[:_LONGEST_NAME]
        choices = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        names[next(choice for choice in choices if choice not in names)] = at
    return names


def write_amplitudes(
    result: Result, path: str | os.PathLike[str], places: At | Sequence[At] | None = None
) -> dict[str, At]:
    """Write an `*AMPLITUDE` of time (s) and temperature (°C) for each place, to `*INCLUDE` in CalculiX or Abaqus.

    The places are by default `result.places`. Returns each amplitude's name, such as BOARD_REAR, with its place.
    """
    rows = _load_rows(result)
    given = result.places if places is None else places
    listed: list[At] = [given] if isinstance(given, str) or not np.iterable(given) else list(given)
    if not listed:
        raise InputError("places", "is empty; give at least one place, or leave it out")
    for at in listed:
        result._stored.outline.find(at, "places")
    names = _amplitude_names(list(dict.fromkeys(listed)))
    with atomic(path) as temporary, temporary.open("w", encoding="ascii") as stream:
        for name, at in names.items():
            stream.write(f"** Time in s, and temperature in C at {ascii(str(at))[:80]}\n*AMPLITUDE, NAME={name}\n")
            # CalculiX reads no more than 20 characters of a number.
            table = np.column_stack([result.time, result.temperature(at)])[rows]
            np.savetxt(stream, table, ["%.12g", f"%.{decimals(result.tolerance)}f"], ", ")
    return names
