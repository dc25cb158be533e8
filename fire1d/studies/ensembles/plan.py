"""How the members' values reach the kernel's arrays with no Python object for each member.

The model is packed with three trial values at a path, to see which numbers in the arrays follow it and how. That way
the packing stays the only code that knows where a parameter goes.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from fire1d.errors import InputError
from fire1d.fires.curve import FireCurve, sample_members, warn_of_members
from fire1d.kernel.records.model import RANGE, SOLID
from fire1d.laws.forms import Table, unscaled
from fire1d.laws.piecewise import Array, Piecewise
from fire1d.model.paths import find_parameter
from fire1d.model.stack import Model
from fire1d.solver.packing.driving import drive_histories, pack_drives
from fire1d.solver.packing.rows import take
from fire1d.solver.problem import PER_MEMBER, Problem
from fire1d.solver.request import Request
from fire1d.studies.ensembles.variations import Histories, Variations

_TRIALS = (0.4142135, 0.2718281, 0.7320508)
"""Where the trial values lie in the members' range: away from its ends, where a 0 or a 1 can change the layout."""

_STAND_IN = Table([0], [0])
"""For the members' own histories. Not a constant, whose value would be packed as a factor on them."""


class _Slot(NamedTuple):
    """Numbers in one array that go as a path's value to a power: 1, or −1 for a section factor."""

    path: str
    array: str
    field: str
    where: Any
    power: int
    trial: float


class Plan:
    """The fast path: one problem, and where each path's values go in it."""

    def __init__(self, request: Request, variations: Variations) -> None:
        """Raises `NoFastPathError` if a value changes more than single numbers, as a point of a table does."""
        self._fires: dict[int, dict[str, str]] = {}
        self._tables: dict[int, str] = {}
        trials: dict[str, list[float]] = {}
        model = request.model.replace(
            {path: _STAND_IN for path, values in variations.values.items() if isinstance(values, Histories)}
        )
        drives = [path for path, _ in drive_histories(model)]
        for path, values in variations.values.items():
            parameter = find_parameter(model, path)
            drive = ".".join(map(str, parameter.keys[:2]))
            if isinstance(values, list) or parameter.is_library_argument:
                raise NoFastPathError
            if isinstance(values, Histories):
                self._tables[drives.index(drive)] = path
            elif isinstance(parameter.owner, FireCurve) and parameter.keys[-1] != "scale":
                if getattr(parameter.owner, str(parameter.keys[-1])) is None:
                    raise NoFastPathError
                self._fires.setdefault(drives.index(drive), {})[str(parameter.keys[-1])] = path
            else:
                low, high = float(values.min()), float(values.max())
                trials[path] = [low + part * (high - low) for part in _TRIALS]
        try:
            self._find_slots(request._replace(model=model), trials)
        except InputError:  # Values that depend on one another cannot be tried one at a time.
            raise NoFastPathError from None
        for index, names in self._fires.items():
            warn_of_members(self._fire(index), {name: variations.values[path] for name, path in names.items()})

    def _find_slots(self, request: Request, trials: dict[str, list[float]]) -> None:
        def packed(changes: dict[str, float]) -> tuple[Model, Problem]:
            model = request.model.replace({**{path: values[0] for path, values in trials.items()}, **changes})
            return model, Problem(request._replace(model=model))

        self.model, self._problem = packed({})
        self._duration, self._slots = request.duration, list[_Slot]()
        for path, values in trials.items():
            if values[0] != values[1]:
                others = [packed({path: value})[1].arrays for value in values[1:]]
                self._slots += _slots(path, values, [self._problem.arrays, *others])

    def _fire(self, index: int) -> FireCurve:
        return unscaled(drive_histories(self.model)[index][1])[0]  # type: ignore[no-any-return]

    def problem(self, part: Variations) -> Problem:
        """The arrays for some members."""
        problem = self._problem.for_members(part.members, [slot.array for slot in self._slots])
        if instead := self._histories(part):
            drives, problem.arrays["histories"] = pack_drives(
                self.model, self._duration, problem.state_laws, instead=instead
            )
            problem.arrays["drives"] = take(drives, np.zeros(part.members, np.intp))
            problem.allow_for_histories()
        for slot in self._slots:
            values, numbers = part.values[slot.path][:, None], problem.arrays[slot.array][slot.field]
            # In this order a plain copy of the value is exact, so a layer due to fall at an output time does.
            if slot.power == 1:
                numbers[:, slot.where] = numbers[:, slot.where] / slot.trial * values
            else:
                numbers[:, slot.where] = numbers[:, slot.where] * slot.trial / values
        return problem

    def _histories(self, part: Variations) -> dict[int, Piecewise]:
        found = {index: Piecewise.through(*part.values[path]) for index, path in self._tables.items()}
        for index, names in self._fires.items():
            parameters = {name: part.values[path] for name, path in names.items()}
            found[index] = sample_members(self._fire(index), parameters, self._duration, self._problem.tolerance / 200)
        return found


class NoFastPathError(Exception):
    """The members must be built one by one."""


def _slots(path: str, values: list[float], tried: list[dict[str, Any]]) -> list[_Slot]:
    slots, ratios = [], np.array(values) / (values[0] or math.nan)
    for name, first in tried[0].items():
        arrays = [each[name] for each in tried]
        if name == "own_drives" or all(array.tobytes() == first.tobytes() for array in arrays):
            continue
        if name not in PER_MEMBER or any(array.shape != first.shape for array in arrays):
            raise NoFastPathError
        for field in first.dtype.names:
            numbers: Array = np.concatenate([array[field] for array in arrays])
            differ = (numbers != numbers[0]).any(axis=0)
            if not differ.any():
                continue
            followed = numbers[:, differ] / numbers[0, differ] if numbers[0, differ].all() else np.nan
            power = next((p for p in (1, -1) if np.allclose(followed, ratios[:, None] ** p, rtol=1e-12, atol=0)), None)
            if power is None:
                raise NoFastPathError
            slots.append(_Slot(path, name, field, differ, power, values[0]))
    return slots


def misfits(request: Request, problem: Problem) -> dict[int, InputError]:
    """The members whose values are each in bounds, but do not go together."""
    layers, reactions, found = problem.arrays["layers"], problem.arrays["reactions"], {}
    total = (layers["thickness"] * (layers["kind"] == SOLID)).sum(axis=1)
    for depth in (place.depth for place in request.places if place.kind == "depth"):
        for member in np.flatnonzero(depth > total * (1 + 1e-9)).tolist():
            found[member] = InputError("probes", f"{depth:g} m is behind a stack {total[member]:g} m deep; move it")
    if layers["reactions"].any():
        backwards = (reactions["kind"] == RANGE) & (reactions["end"] < reactions["start"] + 0.01)
        for member in np.flatnonzero(backwards.any(axis=1)).tolist():
            found[member] = InputError("reactions", "a reaction ends before it starts; give an end above its start")
    return found
