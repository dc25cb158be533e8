"""A request as arrays, and one run of the kernel on it at a given level of refinement."""

from __future__ import annotations

import copy
import functools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import InputError
from fire1d.fires.curve import FireCurve
from fire1d.kernel.records import outputs
from fire1d.kernel.records.model import SOLID
from fire1d.kernel.records.run import NEEDS_ROOM, Run
from fire1d.kernel.records.system import in_order
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import machine_address
from fire1d.model.places import Place
from fire1d.schemes.element import Element
from fire1d.solver.meshes import Guide, guides_of
from fire1d.solver.packing.method import element_row, tableau_rows
from fire1d.solver.packing.model import Packed
from fire1d.solver.packing.rows import table, take
from fire1d.solver.request import Discretisation, Request
from fire1d.solver.room import Room

_WATCH_KINDS = {"front": outputs.AT_FRONT, "rear": outputs.AT_REAR, "mean": outputs.AT_MEAN, "depth": outputs.AT_DEPTH}

_CHECK_TIMES = 8
"""The error is looked at this often at least, so that two solutions cannot agree by chance at the only output."""

_CHECKS_BETWEEN = 6
_DENSE_TIMES = 1000
"""The error of a narrow zone comes and goes as that passes each cell. So that two solutions cannot agree by
chance, each interval between outputs is cut into so many parts for the check, unless there are this many."""

_MOST_WORK = 3e8
"""Newton iterations times points, in one run: tens of seconds."""

_WORK_PER_ROW = 100_000.0
"""And this much more for each row of a history."""

_LOG_ROWS = 200
"""A history with more real corners is a log, over which a step may leap."""

_MOST_SPLIT = 2000
"""The spans of any other history, up to which the check takes two steps to each."""

_GENTLE_LOCAL, _LUMPED_LOCAL, _PLAIN_LOCAL, _STATEFUL_LOCAL = 0.9, 0.75, 0.45, 0.3
"""The first level's local tolerance, as a part of the tolerance: a guess that saves rounds. The errors of the steps add
up least in one plain solid under a fire with no corner, and most in the place of a narrow zone."""

_TIGHTENING = 6.0
"""The least by which a level tightens it."""

_SURVEY_LOCAL = 2.0
"""K. The local tolerance of the survey, which need only show where the solution is rough."""

_SURVEY_NODES = 6.0
"""Its nodes for each unit of the stretched depth."""

_SURVEY_WORK = 0.02
"""Its part of the most work. A survey that is cut short counts as stalled."""

_UNUSED = dict.fromkeys(
    ("inputs", "state", "next_state", "schedule", "readings", "leeways", "trace", "fields", "roughness"),
    np.zeros((1, 1)),
)

_ONLY = np.zeros(1, np.intp)
"""The members of a single solve."""

WRITTEN = ("run", "layers", "faces", "drives", "watches", "limits")
"""The arrays that the kernel writes to."""

OWN_WRITTEN = ("states", "events", "arguments")
"""And those too, in a model with physics of its own."""

_VARIED = ("laws", "components", "reactions", "changes")
PER_MEMBER = (*WRITTEN, *OWN_WRITTEN, *_VARIED)
"""The arrays that can have a row for each member."""


class Outcome(NamedTuple):
    """What one run gives, with a row for each member."""

    run: Any
    layers: Any
    watches: Any
    limits: Any
    events: Any
    """With no columns where there are none."""
    readings: Array
    """(members, times × watches)."""
    leeways: Array
    """The same, where layers fall; and else no columns."""
    trace: Array
    """If it was asked for: for each step its end, then each watch's cubic."""

    def part(self, members: slice) -> Outcome:
        """Some of the members."""
        return Outcome._make(map(operator.itemgetter(members), self))

    def steps(self) -> Array:
        """The first member's trace, with a row for each step."""
        width = 1 + 4 * self.watches.shape[1]
        return self.trace[0, : int(self.run["steps"][0]) * width].reshape(-1, width)


_outcome_arrays = operator.itemgetter(*Outcome._fields[1:])


@functools.lru_cache(maxsize=32)
def _watches(places: tuple[Place, ...], incidental: tuple[Place, ...]) -> Any:
    rows = [
        {"kind": _WATCH_KINDS[p.kind], "layer": p.layer, "depth": p.depth, "incidental": p in incidental}
        for p in places
    ]
    return table(outputs.Watch, rows)


def _checked_times(request: Request, smooth: bool) -> tuple[Array, Array, Any]:
    """The output times with any that the check adds; the next that counts as an output; and where the outputs are."""
    times = due = every = np.minimum(request.times, request.duration)
    if times.size <= _CHECK_TIMES or times[-1] != request.duration:
        due = every = np.union1d(times, np.arange(1, _CHECK_TIMES + 1) / _CHECK_TIMES * request.duration)
    if not smooth and due.size < _DENSE_TIMES:
        between = due[:, None] - np.diff(due, prepend=0.0)[:, None] * np.arange(_CHECKS_BETWEEN) / _CHECKS_BETWEEN
        every = np.unique(between)
        due = due[np.searchsorted(due, every)]
    return every, due, slice(None) if every is times else np.searchsorted(every, times)


def _first_density(element: Element, tolerance: float) -> float:
    """Elements per unit of ξ at the coarsest level: a guess that saves rounds, and on which no result depends."""
    nodes = {2: 31.0, 3: 5.0}.get(element.order, 4.8) * (0.1 / tolerance) ** (1 / element.order)
    return float(nodes / (element.nodes.size - 1))


def _first_local(request: Request, packed: Packed) -> float:
    if not packed.plain:
        return _STATEFUL_LOCAL
    fire, solids = getattr(request.model.front, "temperature", None), request.outline.kinds.count("solid")
    if not solids:
        return _LUMPED_LOCAL
    return _GENTLE_LOCAL if solids == 1 and isinstance(fire, FireCurve) and not fire.corners() else _PLAIN_LOCAL


def _chosen_element(request: Request, smooth: bool) -> Element:
    scheme = request.scheme
    element = scheme.element(smooth)
    if not isinstance(element, Element):
        raise InputError("scheme", f"its element() gave {element!r}; return a fire1d.Element")
    cells = (scheme.count or 0) * request.outline.kinds.count("solid")
    cells += sum(len(x) - 1 for _, x in scheme.vertices or ())
    limits.check_limit("scheme", cells * (element.nodes.size - 1), limits.NODES, "nodes", "use fewer elements")
    return element


class Problem:
    """The kernel's arrays for a request. Each has one row, until an ensemble gives some a row for each member.

    A level of refinement is a number for space and one for time. Each unit should cut that error fourfold or more.
    """

    def __init__(self, request: Request, packed: Packed | None = None) -> None:
        packed = packed or Packed(request.model, request.duration, request.scheme)
        scheme, method = request.scheme, request.integrator.tableau
        self.element = request.frozen.element if request.frozen else _chosen_element(request, packed.smooth)
        self.members, self.tolerance, self.state_laws = 1, request.tolerance, packed.state_laws
        self.smooth, self.falling = packed.smooth, bool(packed.stack["falling"])
        self.events, self._states = len(request.model.events), packed.stack.get("states", 0)
        self.coupled = bool(packed.stack.get("coupled"))
        self._written = (*WRITTEN, *OWN_WRITTEN) if request.model._has_own_physics else WRITTEN
        self.times, due, self.asked = _checked_times(request, packed.smooth)
        self.lenient = self.falling or bool(self.events) or not packed.smooth
        self.fixed_mesh = scheme.count is not None or scheme.vertices is not None
        self.fixed_step = request.integrator.step is not None
        self.lowest_order = min(method.order, self.element.order if packed.smooth else 1)
        self._order, self._plain = method.order, packed.plain
        self._guides: list[dict[int, Guide]] = []
        # The global error goes as the local tolerance to the power order / error_order.
        self.tightening = max(4 ** (method.error_order / method.order), _TIGHTENING)
        local = request.tolerance * (request.tolerance / 100) ** max(method.error_order / method.order - 1, 0) ** 2
        # With constant properties a high order is sure to hold, so half as many elements again cut the error fivefold.
        self.halving = 1.5 if packed.constant and self.element.order >= 4 and not self.fixed_mesh else 2.0
        settings = {
            "duration": request.duration,
            "tolerance": request.tolerance,
            "local_tolerance": max(_first_local(request, packed) * local, 1e-9),
            "fixed_step": request.integrator.step or 0.0,
            "density": _first_density(self.element, request.tolerance),
            "fixed_count": scheme.count or int(self.fixed_mesh),
            "graded": not self.fixed_mesh,
            "resolution": math.inf,
            "last_tolerance": 1e-7,
            "dense": True,
            "lenient": self.lenient,
            "status": NEEDS_ROOM,
            "watches": len(request.places),
            "limits": len(request.limits),
            "outputs": self.times.size,
        }
        asked = [
            {"watch": request.places.index(place), "temperature": level, "time": math.inf, "standing": request.standing}
            for place, level in request.limits
        ]
        self.arrays: dict[str, Any] = {
            **packed.arrays,
            **_UNUSED,
            "run": table(Run, [packed.stack | settings]),
            "watches": take(_watches(request.places, request.incidental), _ONLY),
            "limits": table(outputs.Limit, asked),
            "element": element_row(self.element),
            "tableaus": tableau_rows(method),
            "times": self.times[None],
            "due": due[None],
            "own_drives": packed.arrays["drives"],
            "field_rows": np.zeros((1, 1), np.int64),
            "cancel": np.zeros((1, 1), np.uint8),
        }
        if self.events:
            self.arrays["events"] = take(self.arrays["events"], _ONLY)
            self.arrays["events"]["watch"] = list(
                map(request.places.index, request.outline.event_places(request.model))
            )
        sizes = packed.arrays["laws"].size, packed.arrays["reactions"].size, bool(packed.stack["nonlinear"])
        self.room = Room(*sizes, *((64, 64, 0, 224, 16, 256) if packed.plain else (256, 256, 0, 1400, 768, 2048)))
        self.allow_for_histories()
        self.is_frozen = request.frozen is not None
        if request.frozen:
            self._freeze(request.frozen)

    def _freeze(self, frozen: Discretisation) -> None:
        self.fix_mesh(frozen.fractions)
        self.fixed_step, self.arrays["schedule"], run = True, np.append(frozen.ends, np.inf)[None], self.arrays["run"]
        run["scheduled"], run["fixed_step"], run["local_tolerance"] = True, frozen.ends[-1], frozen.local_tolerance

    def allow_for_histories(self) -> None:
        """A long history may take many steps, which are then too short to be worth splitting for the check."""
        spans, run = self.arrays["histories"][0], self.arrays["run"]
        rows = spans.size
        logged = rows > _LOG_ROWS and np.count_nonzero(spans["turn_after"] == spans["high"]) > _LOG_ROWS
        self.splitting = 1 if (logged or rows > _MOST_SPLIT) and self._order > 1 else 2
        self._most_work = _MOST_WORK + _WORK_PER_ROW * rows
        run["most_work"] = math.inf if self.fixed_step else self._most_work
        run["logged"] = logged
        self._trace_room = max(4 * rows, 400 if self._plain else 4000)

    def for_members(self, count: int, varied: Iterable[str]) -> Self:
        """A copy for `count` members, with a row for each in the arrays that are to be varied."""
        many = copy.copy(self)
        many.members, rows = count, np.zeros(count, np.intp)
        many.arrays = {**self.arrays, **{name: take(self.arrays[name], rows) for name in {"layers", *varied}}}
        return many

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The kernel takes arrays of one type only, and addresses do not travel between processes.
        vars(self).update(state, arrays={name: np.array(array) for name, array in state["arrays"].items()})
        for index, (_, law) in self.state_laws.items():
            self.arrays["laws"]["address"][:, index] = machine_address(law)

    def survey(self) -> bool:
        """Where a solid has a state, solve coarsely, and from then on draw each mesh to suit. True if it did."""
        if (self._plain and not self._states) or self.fixed_mesh:
            return False
        self._guides, stride = [], self.element.nodes.size - 1
        arrays = self.at_level(np.arange(self.members), 0, 0)
        run = arrays["run"]
        run["surveying"], run["dense"], run["last_tolerance"], run["limits"] = True, False, math.inf, 0
        run["density"], run["local_tolerance"], run["fixed_step"] = _SURVEY_NODES / stride, _SURVEY_LOCAL, 0.0
        run["tolerance"] = max(self.tolerance, _SURVEY_LOCAL / 4)
        run["most_work"] = _SURVEY_WORK * self._most_work
        counted = take(run, np.arange(self.members))
        self.count_room({**arrays, "run": counted})
        if counted["points"].max() > limits.NODES:
            return False
        arrays["roughness"] = np.zeros((self.members, 2 * self.room.points))
        self._run(arrays)
        if self._states:
            self.arrays["states"] = states = take(self.arrays["states"], np.arange(self.members))
            states["expected"] = (arrays["states"]["highest"] - arrays["states"]["lowest"]).clip(0)
        self._guides = [guides_of(arrays, member, self.tolerance, stride + 1) for member in range(self.members)]
        return True

    def vertices(self, outcome: Outcome, space: Any) -> list[Array]:
        """For each layer of a single member's outcome, the fractions of its thickness at which its elements end."""
        work = self.room.fitting(outcome.run).arrays()
        # A cancelled run lays its mesh and takes no step.
        laid = self.run(_ONLY, space, 0, cancel=np.ones((1, 1), np.uint8), **work)
        depth, found = work["points"]["depth"][0], []
        for layer in laid.layers[0]:
            x = depth[layer["first_point"] : layer["last_point"] + 1 : self.element.nodes.size - 1]
            found.append((x - x[0]) / (x[-1] - x[0]) if layer["kind"] == SOLID else np.empty(0))
        return found

    def fix_mesh(self, fractions: Sequence[Sequence[float] | Array]) -> None:
        """Use exactly these elements."""
        self.arrays["layers"] = take(self.arrays["layers"], _ONLY)
        _put_meshes(self.arrays, [fractions])
        self.fixed_mesh, self._guides = True, []

    def at_level(self, members: NDArray[np.intp], space: Any, time: Any) -> dict[str, Any]:
        """Fresh arrays for some members, at a level."""
        arrays = self.arrays.copy()
        for name in (*PER_MEMBER, "histories"):
            if name in self._written or len(arrays[name]) > 1:
                arrays[name] = take(arrays[name], members)
        run = arrays["run"][:, 0]
        run["refinement"], run["splits"] = self.halving**space, self.splitting ** np.maximum(time // 1, 0)
        run["fixed_step" if self.fixed_step else "local_tolerance"] /= (
            2 if self.fixed_step else self.tightening
        ) ** time
        if self._guides:
            meshes = [
                [guides[index].draw(refinement) if index in guides else () for index in range(run["layers"][0])]
                for guides, refinement in zip((self._guides[m] for m in members), run["refinement"], strict=True)
            ]
            _put_meshes(arrays, meshes)
            run["refinement"] = 1
        return arrays

    def run(self, members: NDArray[np.intp], space: Any, time: Any, *, trace: bool = False, **more: Any) -> Outcome:
        """Solve some members at a level. `more` replaces arrays, and `trace` keeps every step."""
        arrays, allowed = self.at_level(members, space, time), self._trace_room * trace
        run, width = arrays["run"][:, 0], 1 + 4 * arrays["watches"].shape[1]
        run["trace_room"], arrays["trace"] = allowed, np.empty((len(members), allowed * width))
        if "fields" in more:
            run["field_width"] = more["fields"].shape[1] // (more["field_rows"].max() + 1)
        outcome = self._run(arrays, **more)
        if trace and (steps := max(run["steps"].tolist())) > allowed // 8:
            # Memory that is never written to costs nothing, whereas too little costs a second run.
            self._trace_room = max(min(8 * steps, 2**27 // width), 2 * steps, allowed)
            if steps > allowed and not run["status"].all():
                return self.run(members, space, time, trace=True, **more)
        return outcome

    def count_room(self, arrays: dict[str, Any]) -> None:
        """Make room for these members' meshes. With none at all, the kernel only counts."""
        from fire1d.kernel.solve import kernel_for

        kernel_for(self.coupled)(in_order({**arrays, **Room(*self.room[:3]).arrays()}))
        self.room = self.room.fitting(arrays["run"])

    def _run(self, arrays: dict[str, Any], **more: Any) -> Outcome:
        from fire1d.kernel.solve import kernel_for

        run, values = arrays["run"][:, 0], self.times.size * arrays["watches"].shape[1]
        arrays["readings"] = np.empty((len(run), values))
        arrays["leeways"] = np.ones((len(run), values)) if self.lenient else np.empty((len(run), 0))
        while kernel_for(self.coupled)(in_order(arrays | self.room.borrowed() | more)):
            short = (run["status"] == NEEDS_ROOM) & (run["points"] <= 2 * limits.NODES)
            if not short.any():
                break
            self.room = self.room.fitting(run[short])
        if not self.events:
            arrays["events"] = np.empty((len(run), 0))
        return Outcome(run, *_outcome_arrays(arrays))


def _put_meshes(arrays: dict[str, Any], meshes: Sequence[Sequence[Sequence[float] | Array]]) -> None:
    """For each member and layer, the fractions at which elements end."""
    sizes = np.array([[len(each) for each in mesh] for mesh in meshes])
    arrays["layers"]["marks"], arrays["layers"]["first_mark"] = sizes, np.cumsum(sizes, axis=1) - sizes
    arrays["run"]["graded"], arrays["run"]["fixed_count"] = False, 1
    arrays["marks"] = np.zeros((len(meshes), sizes.sum(axis=1).max() + 1))
    for row, mesh in zip(arrays["marks"], meshes, strict=True):
        marks = np.concatenate(mesh)
        row[: marks.size] = marks
