"""What a solve gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import InputError, warn
from fire1d.laws.fields import TEMPERATURE, Bounds
from fire1d.laws.piecewise import Array
from fire1d.model.places import At, Outline, Place, check_face
from fire1d.solver.fields import Fields, Profile
from fire1d.solver.heating import said_once, warn_of_heating
from fire1d.solver.trace import Trace
from fire1d.units import quantity


class Peak(float):
    """The highest temperature, in °C. It is a float that also knows the `time` (s) when it was first reached."""

    time: float

    def __new__(cls, temperature: float, time: float = 0.0) -> Self:
        peak = super().__new__(cls, temperature)
        peak.time = time
        return peak

    @property
    def temperature(self) -> float:
        """The plain number."""
        return float(self)


@dataclass(frozen=True)
class Energy:
    """The balance over the whole run, in J per m² of the original front face."""

    front: float
    """What came in through the front; negative if it left."""
    rear: float
    """What came in through the rear; negative if it left."""
    stored: float
    """What the layers have taken up, with latent heat and heats of reaction. It is found from the temperatures."""
    carried_off: float
    """What left with layers that fell off, and with gases that cooled the char."""

    @property
    def absorbed(self) -> float:
        """The net heat through both faces."""
        return self.front + self.rear

    @property
    def imbalance(self) -> float:
        """What is unaccounted for."""
        return self.absorbed - self.stored - self.carried_off


@dataclass(frozen=True)
class Work:
    """What the answer took. `solves` counts the runs that error control needed as well; the rest are the answer's."""

    nodes: int
    steps: int
    rejected_steps: int
    iterations: int
    solves: int


class Source(Protocol):
    """The solver behind a result, for questions that the first solve did not settle."""

    def fields(self, rows: NDArray[np.intp]) -> Fields:
        """The whole field at some output times."""

    def again(self, place: Place | None = None, time: float | None = None) -> Result:
        """The same solve, with the tolerance holding at one more place or time."""

    def holds(self, column: int) -> bool:
        """Whether the tolerance holds at a place. At a layer's mean it was not asked for, but usually does."""

    def check(self, column: int) -> Trace:
        """A place's temperature in the second solution."""

    def heating(self, peaks: Array) -> list[int] | None:
        """The columns whose peak may be yet to come; None if the fire never cools."""

    def held(self) -> dict[int, Trace]:
        """The exact history of each face that is held at a temperature, by its column."""


class Stored(NamedTuple):
    """The numbers behind a result, with a column for each place."""

    outline: Outline
    places: tuple[Place, ...]
    samples: Array
    peaks: Array
    """(places, 2): the temperature and the time."""
    steps: Array
    """For each step its end, then each place's cubic."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Temperatures in °C over time. Histories are arrays with a value for each of the output times, `time` (s).

    A place, `at`, is "front", "rear", a lumped layer's or probe's name, "board.front", "board.rear", "board.mean",
    or a depth in m before any swelling. A place that has fallen off reads as the exposed face.
    """

    time: Array
    duration: float
    tolerance: float
    error_estimate: float
    """A bound on the error in K, at every output time, on both faces, every interface, lumped layer and probe."""
    energy: Energy
    work: Work
    fall_times: Mapping[str, float]
    """When each layer that fell off did so, in s."""
    _stored: Stored
    _source: Source | None
    _memo: dict[Any, Any] = field(default_factory=dict)

    @property
    def places(self) -> list[str]:
        """The places that a table of this result lists: both faces, each lumped layer and each probe."""
        return self._stored.outline.columns()

    def temperature(self, at: At) -> Array:
        """The history at a place. A depth that was no probe costs a second solve, which holds the tolerance there."""
        place = self._stored.outline.find(at)
        if self._source is None and self._column(place) is None:
            return self.fields()._at(self.fields().temperature, place)
        result, column = self._watching(place)
        return result._stored.samples[:, column].copy()

    def peak(self, at: At) -> Peak:
        """The highest temperature at a place, wherever it lies between the output times. Warns if it is yet to come."""
        result, column = self._watching(self._stored.outline.find(at))
        if self._is_heating(at):
            warn_of_heating(f"{at} is", self.duration, "its peak may be higher")
        if column in result._held():
            return Peak(*result._held()[column].highest())
        return Peak(*result._stored.peaks[column].tolist())

    def time_to(self, limit: float, at: At, *, falling: bool = False) -> float | None:
        """The first time (s) at which a place is at or above `limit`, or at or below it if `falling`; None if never.

        The true temperature at that time is within the tolerance of the limit.
        """
        level, place = TEMPERATURE.number(limit, "limit"), self._stored.outline.find(at)
        result, column = self._watching(place)
        for attempt in range(4):
            trace = result._held().get(column) or Trace.of_watch(result._stored.steps, column)
            time = (trace.negated() if falling else trace).first_reaches(-level if falling else level)
            if not time or attempt == 3 or result._source is None or column in result._held():
                break
            sure = max(self.tolerance, self.error_estimate)
            if abs(result._source.check(column)(time) - trace(time)) <= sure:
                break
            result = result._source.again(time=time)
        if time is None and not falling and self._is_heating(at):
            warn_of_heating(f"{at} is", self.duration, f"it may yet reach {level:g} °C")
        return time

    def heat_flux(self, at: At) -> Array:
        """The heat flux towards the rear at a place, in W per m² of the surface there. For a lumped layer, into it."""
        place = self._stored.outline.find(at)
        if place.kind == "mean":
            raise InputError("at", f'a flux has no mean; ask for "{self._stored.outline.names[place.layer]}.front"')
        return self.fields()._flux(self._on_face(place))

    def profile(self, time: float | str, *, swollen: bool = False) -> Profile:
        """Depths (m) and temperatures through the stack at any time. `swollen` gives present positions as depths."""
        moment = quantity(time, "time", "time")
        if not 0 <= moment <= self.duration * (1 + 1e-12):
            raise InputError("time", f"got {moment:g} s; give a time from 0 to the duration, {self.duration:g} s")
        row = int(np.abs(self.time - moment).argmin())
        if abs(self.time[row] - moment) <= 1e-9 * self.duration:
            if self._source is None or self.time.size <= 2000:
                return self.fields()._profile(row, swollen)
            return self._source.fields(np.array([row]))._profile(0, swollen)
        if self._source is None:
            raise InputError("time", f"a saved result has profiles at its output times only; try {self.time[row]:g} s")
        return self._source.again(time=moment).profile(moment, swollen=swollen)

    def thickness(self, layer: str | None = None) -> Array:
        """The thickness of a layer, or of the stack, as it swells, shrinks or falls off, in m."""
        position = self.fields().position[:, self._points(layer)]
        return position[:, -1] - position[:, 0]

    def mass(self, layer: str | None = None) -> Array:
        """The mass of a layer, or of the stack, with its moisture, in kg per m² of the original front face."""
        return self.fields().mass[:, self._points(layer)].sum(axis=1)  # type: ignore[no-any-return]

    def conversion(self, at: At) -> Array:
        """How far the reactions have gone, from 0 to 1, at a place. A layer's name gives its mean."""
        outline = self._stored.outline
        place = Place("mean", outline.names.index(at)) if at in outline.names else outline.find(at)
        return self.fields()._at(self.fields().conversion, self._on_face(place)).clip(0, 1)

    def char_depth(self, conversion: float = 0.5, *, face: str = "front") -> Array:
        """How deep the material has charred to this conversion, in m from a face before any swelling."""
        level, fields = Bounds("number", 0, 1, above=True).number(conversion, "conversion"), self.fields()
        if not fields.conversion.any() and fields.highest.max() >= 300:
            warn("char_depth: no reaction has run, so it is 0; for timber, use isotherm_depth(300, ever=True)")
        return fields._char_front(level - 1e-9, check_face(face))

    def isotherm_depth(self, temperature: float, *, ever: bool = False, face: str = "front") -> Array:
        """How deep this temperature reaches, in m from a face before any swelling. `ever` never lets it recede."""
        return self.fields()._isotherm(TEMPERATURE.number(temperature, "temperature"), check_face(face), ever)

    def fields(self) -> Fields:
        """Every value at every point of the mesh, at the output times. They are worked out on first use."""
        if "fields" not in self._memo and self._source is not None:
            self._memo["fields"] = self._source.fields(np.arange(self.time.size))
        return self._memo["fields"]  # type: ignore[no-any-return]

    def _points(self, layer: str | None) -> Any:
        return slice(None) if layer is None else self.fields().layer == self._stored.outline.layer_index(layer)

    def _held(self) -> dict[int, Trace]:
        if "held" not in self._memo and self._source is not None:
            self._memo["held"] = self._source.held()
        return self._memo["held"]  # type: ignore[no-any-return]

    def _heating(self) -> list[int] | None:
        if "heating" not in self._memo and self._source is not None:
            self._memo["heating"] = self._source.heating(self._stored.peaks)
        return self._memo.get("heating")

    def _is_heating(self, at: At) -> bool:
        result, column = self._watching(self._stored.outline.find(at))
        return column in (result._heating() or ())

    def _on_face(self, place: Place) -> Place:
        """A depth that is on a face, as that face."""
        faces = np.cumsum([0.0, *self._stored.outline.thicknesses])
        near = np.abs(faces - place.depth) <= 1e-9 * faces[-1]
        if place.kind != "depth" or not near.any():
            return place
        return Place("front") if near[0] else Place("rear", int(near.argmax()) - 1)

    def _column(self, place: Place) -> int | None:
        site, places = self._stored.outline.site, self._stored.places
        found = site(place) if site(place) in places else site(self._on_face(place))
        return places.index(found) if found in places else None

    def _watching(self, place: Place) -> tuple[Result, int]:
        """A result in which the tolerance holds at this place, and the place's column in it."""
        column = self._column(place)
        if column is not None and (self._source is None or self._source.holds(column)):
            return self, column
        if self._source is None:
            raise InputError("at", "a saved result knows this only at its faces and probes; solve with a probe there")
        if place not in self._memo:
            self._memo[place] = self._source.again(place=place)
        return self._memo[place], len(self._stored.places) if column is None else column

    def __getstate__(self) -> dict[str, Any]:
        memo = {"fields": self.fields(), "held": self._held(), "heating": self._heating()}
        return {**vars(self), "_source": None, "_memo": memo}

    @said_once()
    def __repr__(self) -> str:
        peaks = ", ".join(f"{at} {self.peak(at):.1f}{' and rising' * self._is_heating(at)}" for at in self.places[:8])
        return f"<Result over {self.duration:g} s, to {self.error_estimate:.2g} K; peaks in °C: {peaks}>"
