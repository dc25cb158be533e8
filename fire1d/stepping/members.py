"""The kernel's arrays for members that a host steps together. They may be different stacks."""

from __future__ import annotations

import functools
import math
import operator
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from fire1d.errors import InputError
from fire1d.kernel.records import run as k
from fire1d.kernel.records.model import DRIVES
from fire1d.kernel.records.outputs import DRIVE_STATE, FIRST_LAYER, FRONT_STEP, STATE_HEAD, events_at, state_width
from fire1d.kernel.records.system import in_order
from fire1d.laws.piecewise import Array
from fire1d.model.events import times_by_name
from fire1d.schemes.finite_element import FiniteElement
from fire1d.schemes.integrators import TRBDF2
from fire1d.solver.decoding import decode_fields, field_width
from fire1d.solver.failures import RangeCheck, failure
from fire1d.solver.fields import Fields
from fire1d.solver.packing.driving import pack_drives, sampled_drives
from fire1d.solver.packing.model import Packed
from fire1d.solver.packing.rows import raw, take
from fire1d.solver.problem import OWN_WRITTEN, WRITTEN, Problem
from fire1d.solver.request import Request
from fire1d.solver.room import Room
from fire1d.stepping.migration import implied_names, migrated, variable_names
from fire1d.stepping.sizing import Sizing
from fire1d.stepping.snapshot import LAYOUT, Snapshot

_READ = (
    "laws",
    "components",
    "reactions",
    "changes",
    "corners",
    "own_drives",
    "pieces",
    "histories",
    "marks",
    "element",
    "tableaus",
)

_LAST_TOLERANCE = 1e-5
"""K. Of Newton's method at the end of a host's step, so that the heat absorbed is a smooth function of the inputs."""

_MEMBERS_PER_THREAD = 150
"""With fewer, waking a thread costs more than it saves."""


def _stacked(rows: Sequence[Any], share: bool) -> Any:
    """One row for each member, padded to the longest; or one for all, where they may and can share it."""
    if share and all(row is rows[0] or row.tobytes() == rows[0].tobytes() for row in rows):
        return rows[0]
    stacked = np.zeros((len(rows), max(row.shape[1] for row in rows)), rows[0].dtype)
    for target, row in zip(raw(stacked), rows, strict=True):
        target[: row.nbytes] = raw(row)[0]
    return stacked


def _problem(request: Request, packed: Packed | None, sizing: Sizing, resolution: float) -> Problem:
    packed = packed or Packed(request.model, request.duration, request.scheme)
    if len(sizing.cell) == 2 and request.scheme == FiniteElement() and not packed.smooth:
        request = request._replace(scheme=FiniteElement(1))  # The first release chose this for a narrow zone.
    problem = Problem(request._replace(integrator=TRBDF2()) if sizing.second_order else request, packed)
    if not (len(sizing.cell) == problem.element.nodes.size and np.allclose(sizing.cell, problem.element.nodes)):
        wanted = f"FiniteElement(degree={len(sizing.cell) - 1})"
        raise InputError("snapshot", f"was made with another scheme; make the stepper with the same, such as {wanted}")
    problem.fix_mesh(sizing.fractions)
    if len(sizing.ranges) != packed.stack.get("states", 0):
        raise InputError("snapshot", "is of a model with other states; restore it to a stepper of the same model")
    if sizing.ranges:
        problem.arrays["states"] = take(problem.arrays["states"], np.zeros(1, np.intp))
        problem.arrays["states"]["expected"] = sizing.ranges
    run = problem.arrays["run"]
    run["refinement"], run["splits"], run["outputs"], run["dense"] = 1, 1, 1, False
    run["local_tolerance"], run["resolution"] = sizing.local_tolerance, resolution
    run["last_tolerance"], run["lenient"] = _LAST_TOLERANCE, False
    return problem


class Members:
    """Three buffers of states take turns: the one before the last step, the present one, and the next.

    A step reads one and writes another, so a step that fails has changed nothing.
    """

    def __init__(
        self,
        requests: Sequence[Request],
        sizings: Sequence[Sizing],
        resolution: float,
        workers: int,
        packed: Mapping[int, Packed] | None = None,
    ) -> None:
        """`packed` has the models that are packed already, by the `id` of their request."""
        from fire1d.kernel.solve import kernel_for

        self.requests, self.sizings = requests, tuple(sizings)
        made: dict[tuple[int, Sizing], Problem] = {}
        for request, sizing in zip(requests, sizings, strict=True):
            if (id(request), sizing) not in made:
                made[id(request), sizing] = _problem(request, (packed or {}).get(id(request)), sizing, resolution)
        self.problems = [made[id(request), sizing] for request, sizing in zip(requests, sizings, strict=True)]
        count, self._kernel = len(requests), kernel_for(any(problem.coupled for problem in made.values()))
        self.arrays = dict(self.problems[0].arrays)
        written = (*WRITTEN, *OWN_WRITTEN) if any(each.model._has_own_physics for each in requests) else WRITTEN
        for name in (*written, *_READ):
            self.arrays[name] = _stacked([problem.arrays[name] for problem in self.problems], name in _READ)
        names = {
            id(each): variable_names(request.model, each.arrays["layers"][0])
            for each, request in dict(zip(self.problems, requests, strict=True)).items()
        }
        self.variables = tuple(names[id(problem)] for problem in self.problems)
        self.inputs, self.end = np.full((count, DRIVES), np.nan), np.zeros((1, 1))
        self.arrays.update(inputs=self.inputs, times=self.end, due=self.end)
        self.run = self.arrays["run"][:, 0]
        self.run["task"], self.run["alone"] = k.START, count == 1
        self.set_alarms(with_valid_ranges=True)
        self.room = Room(*map(max, zip(*(problem.room[:3] for problem in made.values()), strict=True)))
        self._kernel(in_order(self.arrays | self.room.arrays()))  # With no room, it only counts.
        self.room = self.room.fitting(self.run)
        self.states: list[Array] = [np.zeros((count, int(state_width(self.run).max()))) for _ in range(3)]
        self.readings: list[Array] = [np.zeros((count, self.arrays["watches"].shape[1])) for _ in range(3)]
        threads = max(min(workers, count // _MEMBERS_PER_THREAD), 1)
        self._shares = [slice(count * i // threads, count * (i + 1) // threads) for i in range(threads)]
        self._work = [self.room.arrays() for _ in self._shares]
        self._pool: tuple[int, ThreadPoolExecutor] | None = None
        self._doublings, self.horizon = 0, requests[0].duration
        self._link()
        self.do(k.START, 2, 0)
        for member in np.flatnonzero(self.run["failed_law"]).tolist():
            raise failure(requests[member].model, self.problems[member].state_laws, self.run[member])

    def set_alarms(self, *, with_valid_ranges: bool) -> None:
        """Have the kernel flag a layer that leaves the range of its laws."""
        for layers, request in zip(self.arrays["layers"], self.requests, strict=True):
            check = RangeCheck(request.model, request.tolerance)
            for kind, (low, high) in (("alarm", check.alarms(with_valid_ranges)), ("fault", check.alarms(False))):
                layers[f"low_{kind}"][: low.size], layers[f"high_{kind}"][: low.size] = low, high

    def _system(self, share: slice, work: dict[str, Any], source: int, target: int, **more: Any) -> Any:
        states = {"state": self.states[source], "next_state": self.states[target], "readings": self.readings[target]}
        own = {name: rows[share] if len(rows) > 1 else rows for name, rows in {**self.arrays, **states}.items()}
        return in_order(own | work | more)

    def _link(self) -> None:
        self._systems = {
            (source, target): [
                self._system(share, work, source, target) for share, work in zip(self._shares, self._work, strict=True)
            ]
            for source in range(3)
            for target in range(3)
            if source != target
        }

    def step(self, source: int, target: int) -> int:
        """Step every member to `end` under `inputs`, from one buffer into another. Returns the kernel's flags."""
        systems = self._systems[source, target]
        if len(systems) == 1:
            return self._kernel(systems[0])
        # Threads do not survive a fork, so a child starts its own. They end when the pool is collected.
        if self._pool is None or self._pool[0] != os.getpid():
            self._pool = os.getpid(), ThreadPoolExecutor(len(systems) - 1, "fire1d")
        others = [self._pool[1].submit(self._kernel, system) for system in systems[1:]]
        try:
            flags = self._kernel(systems[0])
        finally:
            wait(others)
        return functools.reduce(operator.or_, (other.result() for other in others), flags)

    def do(self, task: int, source: int, target: int) -> None:
        """Another task than a step."""
        self.run["task"] = task
        try:
            self.step(source, target)
        finally:
            self.run["task"] = k.STEP

    def fields(self, member: int, source: int) -> Fields:
        """One member's whole field."""
        run, work = self.run[member], self.room.arrays()
        row = np.zeros((1, field_width(run)))
        own = self.arrays["run"][member : member + 1].copy()
        own["task"], own["reusable"], own["field_width"] = k.LOOK, False, row.size
        spare = {"next_state": self.states[source][:1].copy(), "readings": self.readings[source][:1].copy()}
        self._kernel(self._system(slice(member, member + 1), work, source, source, run=own, fields=row, **spare))
        model, layers = self.requests[member].model, self.arrays["layers"][member, : run["layers"]]
        return decode_fields(model, self.problems[member], layers, run, work["points"][0, : run["points"]], row)

    def reach(self, end: float, present: int) -> None:
        """Sample the models' own histories as far as `end`, if any of them is still in use."""
        hosted = self.states[present][:, STATE_HEAD : STATE_HEAD + DRIVE_STATE * DRIVES : DRIVE_STATE] != 0
        own = ~hosted & np.isnan(self.inputs)
        every = [sampled_drives(request.model) for request in self.requests]
        curves, sources = [row[:DRIVES] for row in every], any(any(row[DRIVES:]) for row in every)
        if not (sources or (own & curves).any()):
            # Once the host has given a value, it stays the host's; but a restore can undo that.
            self.horizon = math.inf if not (~hosted & curves).any() else self.horizon
            return
        duration = self.requests[0].duration
        doublings = max(self._doublings, math.ceil(math.log2(end / duration)))
        packed = {
            id(each): (each.model, problem.state_laws)
            for each, problem in zip(self.requests, self.problems, strict=True)
        }
        drives = {key: pack_drives(model, duration, laws, doublings) for key, (model, laws) in packed.items()}
        for index, name in enumerate(("own_drives", "histories")):
            self.arrays[name] = _stacked([drives[id(request)][index] for request in self.requests], share=True)
        self.arrays["drives"]["tabulated"], self.arrays["drives"]["first"] = False, 0
        self._doublings, self.horizon = doublings, duration * 2**doublings
        self._link()

    def event_times(self, member: int, source: int) -> dict[str, float | None]:
        """When each of one member's events happened."""
        times = self.states[source][member, events_at(self.run[member]) :].tolist()
        return times_by_name(self.requests[member].model.events, times)

    def load(self, snapshot: Snapshot, spare: int, target: int) -> None:
        """Put a snapshot's states into a buffer."""
        states, layout, names, layers = snapshot._states, snapshot._layout, snapshot._variables, self.arrays["layers"]
        if names is None:
            members = zip(self.requests, self.run, layers, strict=True)
            names = tuple(implied_names(layout, request.model, run, own) for request, run, own in members)
        current = layout == LAYOUT and (names is self.variables or names == self.variables)
        if not current:
            states = migrated(states, layout, names, self.variables, self.run, layers, self.states[0].shape[1])
        first = states[:, FIRST_LAYER] if states.shape == self.states[0].shape else self.run["layers"]
        if not ((first >= 0) & (first < self.run["layers"])).all():
            raise InputError("snapshot", "does not fit its own mesh, so it is damaged; restore another")
        self.states[spare][:] = states
        if current:
            self.do(k.LOOK, spare, target)
            self.states[target][:] = states
        else:
            self.do(k.RESUME, spare, target)
            kept = slice(FRONT_STEP, STATE_HEAD + DRIVE_STATE * DRIVES)
            self.states[target][:, kept] = states[:, kept]
        # A history that the host had taken over may be in use again.
        self.horizon = self.requests[0].duration * 2**self._doublings
