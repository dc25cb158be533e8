"""What a solve gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from fire1d.display import Block, Displayed, clock
from fire1d.errors import AccuracyWarning, InputError, warn
from fire1d.frames import data_frame
from fire1d.laws.fields import TEMPERATURE, Bounds
from fire1d.laws.piecewise import Array
from fire1d.model.criteria import read_limit
from fire1d.model.places import At, Outline, Place, check_face
from fire1d.solver import views
from fire1d.solver.depths import charred_timber, converted_depth, isotherm
from fire1d.solver.derived import Ladder, Question, warn_of_excess
from fire1d.solver.fields import Fields, Profile, StateEntry
from fire1d.solver.heating import said_once, warn_of_heating
from fire1d.solver.trace import Trace
from fire1d.units import quantity

_MOST_TIMES_AT_ONCE = 2000
"""With more output times, a profile is worked out for its own time alone."""

_MOST_ATTEMPTS = 3
"""At solving again with an output at the time that was found."""

_FAINT_RIPPLE = 0.3
"""The part of the tolerance that a peak may leave out."""

_LEAST_CHAR = 300.0
"""°C. Where timber chars."""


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
    generated: float = 0.0
    """What the heat sources gave."""

    @property
    def absorbed(self) -> float:
        """The net heat through both faces."""
        return self.front + self.rear

    @property
    def imbalance(self) -> float:
        """What is unaccounted for."""
        return self.absorbed + self.generated - self.stored - self.carried_off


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

    def ladder(self, rows: NDArray[np.intp]) -> Ladder:
        """The whole field at some output times."""

    def again(self, place: Place | None = None, time: float | None = None) -> Result:
        """The same solve, with the tolerance holding at one more place or time."""

    def near(self, column: int, level: float, standing: bool) -> Result:
        """The same solve, following every row of a log while a place is near a level; see `Request.standing`."""

    def ripples(self) -> list[list[float]]:
        """For each column, how far it may be off between the outputs under a noisy log, and how far its peak."""

    def holds(self, column: int) -> bool:
        """Whether the tolerance holds at a place. At a layer's mean it was not asked for, but usually does."""

    def check(self, column: int) -> Trace:
        """A place's temperature in the second solution."""

    def heating(self, peaks: Array) -> list[int] | None:
        """The columns whose peak may be yet to come; None if the fire never cools."""

    def burnt_away(self) -> list[str]:
        """The layers that went because nothing was left of them."""

    def has_states(self) -> bool:
        """Whether a material has any of its own."""

    def heated(self) -> list[str]:
        """The faces that are in a fire."""

    def timber(self) -> dict[int, float]:
        """The char temperature of each solid layer that has one, by its index."""

    def held(self) -> dict[int, Trace]:
        """The exact history of each face that is held at a temperature, by its column."""


def unknown_errors(fall_times: Mapping[str, float]) -> dict[str, float]:
    """For a result of the first release, which kept none."""
    return dict.fromkeys(fall_times, float("nan"))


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
class Result(Displayed):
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
    """When each layer that fell off or burnt away did so, in s."""
    fall_time_errors: Mapping[str, float]
    """A bound on the error of each of those times, in s. It is 0 for a fall at a given time."""
    _stored: Stored
    _source: Source | None
    _memo: dict[Any, Any] = field(default_factory=dict)
    event_times: Mapping[str, float | None] = field(default_factory=dict)
    """When each of the model's events happened, in s; None if it did not."""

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
        result = result._near(column, result._stored.peaks[column, 0], at, peak=True)
        return Peak(*result._stored.peaks[column].tolist())

    def time_to(self, limit: float | str, at: At, *, falling: bool = False) -> float | None:
        """The first time (s) at which a place is at or above `limit`, or at or below it if `falling`; None if never.

        The true temperature at that time is within the tolerance of the limit. That may be "140 K rise", above the
        place's initial temperature, or a steel's "utilisation 0.5".
        """
        result, column = self._watching(self._stored.outline.find(at))
        level = TEMPERATURE.number(limit, "limit") if falling else read_limit(limit, self._start(at), "limit")
        result = result._near(column, level, at, standing=falling)
        for attempt in range(_MOST_ATTEMPTS + 1):
            trace = result._held().get(column) or Trace.of_watch(result._stored.steps, column)
            time = (trace.negated() if falling else trace).first_reaches(-level if falling else level)
            if not time or attempt == _MOST_ATTEMPTS or result._source is None or column in result._held():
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
        place = self._on_face(place)
        return self._fields(lambda ladder: ladder.flux(place), "heat_flux")._flux(place)

    def profile(self, time: float | str, *, swollen: bool = False) -> Profile:
        """Depths (m) and temperatures through the stack at any time. `swollen` gives present positions as depths."""
        moment = quantity(time, "time", "time")
        if not 0 <= moment <= self.duration * (1 + 1e-12):
            raise InputError("time", f"got {moment:g} s; give a time from 0 to the duration, {self.duration:g} s")
        row = int(np.abs(self.time - moment).argmin())
        if abs(self.time[row] - moment) <= 1e-9 * self.duration:
            if self._source is None or self.time.size <= _MOST_TIMES_AT_ONCE:
                return self._fields(lambda ladder: ladder.profile(row))._profile(row, swollen)
            ladder = self._source.ladder(np.array([row]))
            return ladder.fields(ladder.profile(0))._profile(0, swollen)
        if self._source is None:
            raise InputError("time", f"a saved result has profiles at its output times only; try {self.time[row]:g} s")
        return self._source.again(time=moment).profile(moment, swollen=swollen)

    def thickness(self, layer: str | None = None) -> Array:
        """The thickness of a layer, or of the stack, as it swells, shrinks or falls off, in m."""
        index = self._layer_index(layer)
        return self._fields(lambda ladder: ladder.thickness(index), "thickness")._thickness(index)

    def mass(self, layer: str | None = None, component: str | None = None) -> Array:
        """The mass of a layer, or of the stack, with its moisture, in kg per m² of the original front face.

        A `component` is one of a mixture's; or "virgin", "char" or "water" of any other material.
        """
        index = self._layer_index(layer)
        if component is None:
            return self._fields(lambda ladder: ladder.mass(index), "mass")._mass(index)
        fields = self._fields(lambda ladder: ladder.mass(index, component), "a component's mass")
        return fields._component_mass(index, component)

    def mass_loss_rate(self, layer: str | None = None) -> Array:
        """How fast a layer, or the stack, gives off gas and steam, in kg/s per m² of the original front face."""
        index = self._layer_index(layer)
        return self._fields(lambda ladder: ladder.loss(index), "mass_loss_rate")._loss(index)

    def heat_release_rate(self, layer: str | None = None) -> Array:
        """The heat from burning all the gas of a layer, or of the stack, in W per m² of the original front face.

        It is the sum of each reaction's gas times its `heat_of_combustion`.
        """
        index = self._layer_index(layer)
        return self._fields(lambda ladder: ladder.heat_release(index), "heat_release_rate")._heat_release(index)

    def state(self, name: str, at: At) -> Array:
        """The history of one of a material's own states at a place, in its own unit. A layer's name gives its mean."""
        place = self._stored.outline.state_place(name, at, self._unchecked_fields()._entry(name).layers)
        fields = self._fields(lambda ladder: ladder.state(name, place), "state")
        return fields._at(fields.state(name), place)

    def conversion(self, at: At) -> Array:
        """How far the reactions have gone, from 0 to 1, at a place. A layer's name gives its mean."""
        outline = self._stored.outline
        place = Place("mean", outline.names.index(at)) if at in outline.names else self._on_face(outline.find(at))
        return self._fields(lambda ladder: ladder.conversion(place))._conversion(place)

    def char_depth(self, conversion: float = 0.5, *, face: str = "front") -> Array:
        """How deep the material has charred to this conversion, in m from a face before any swelling.

        Where there is timber, it is how much of that has been above its `char_temperature`, or has fallen off.
        """
        level, fields = Bounds("number", 0, 1, above=True).number(conversion, "conversion"), self._unchecked_fields()
        side = check_face(face)
        if timber := self._timber():
            return self._depth("char_depth", lambda each, shift: charred_timber(each, timber, side, shift), 0.0)
        if not fields.conversion.any() and fields.highest.max() >= _LEAST_CHAR:
            remedy = f"if that is what you want, use isotherm_depth({_LEAST_CHAR:g}, ever=True)"
            found = "no reaction has run, and no material has a char_temperature"
            warn(f"char_depth: {found}, so it is the {_LEAST_CHAR:g} °C line through all layers; {remedy}")
            return self.isotherm_depth(_LEAST_CHAR, ever=True, face=side)
        return self._depth("char_depth", lambda each, at: converted_depth(each, at, side), level, of_char=True)

    def char_rate(self, conversion: float = 0.5, *, face: str = "front") -> Array:
        """How fast `char_depth` grew, in m/s, as a mean since the output time before."""
        grown, passed = np.diff(self.char_depth(conversion, face=face), prepend=0.0), np.diff(self.time, prepend=0.0)
        rates: Array = np.divide(grown, passed, out=np.zeros_like(grown), where=passed > 0)
        return rates

    def isotherm_depth(self, temperature: float, *, ever: bool = False, face: str = "front") -> Array:
        """How deep this temperature reaches, in m from a face before any swelling. `ever` never lets it recede."""
        level, side = TEMPERATURE.number(temperature, "temperature"), check_face(face)
        return self._depth("isotherm_depth", lambda each, at: isotherm(each, at, side, ever), level)

    def fields(self) -> Fields:
        """Every value at every point of the mesh, at the output times. They are worked out on first use."""
        return self._fields(lambda _: None)

    def to_pandas(self) -> Any:
        """A DataFrame as the CSV is: the index `time_s`, and a column such as `steel_C` for each of the `places`.

        Each of a material's own states has a column such as `vapour@rear` for each of those places that has it.
        """
        return data_frame(self._columns())

    def to_xarray(self) -> Any:
        """A Dataset with units: `temperature` by time and depth, and `place_temperature` by time and place.

        The depths, in m before any swelling, are round ones and the probes'. A line between two holds the tolerance.
        """
        return views.as_dataset(self)

    def _columns(self) -> dict[str, Array]:
        temperatures = {f"{place}_C": self.temperature(place) for place in self.places}
        return {"time_s": self.time, **temperatures, **views.state_columns(self)}

    def _state_entries(self) -> tuple[StateEntry, ...]:
        has_states = self._source is None or self._source.has_states()
        return self._unchecked_fields()._states if has_states else ()

    def _blocks(self) -> Sequence[Block]:
        heading = f"Result over {clock(self.duration, self.duration)}"
        return [heading, views.peak_grid(self), *views.happenings(self), views.estimate(self)]

    def _ladder(self) -> Ladder | None:
        if "ladder" not in self._memo and self._source is not None:
            self._memo["ladder"] = self._source.ladder(np.arange(self.time.size))
        return self._memo.get("ladder")

    def _fields(self, question: Callable[[Ladder], Question | None], name: str = "") -> Fields:
        """Fine enough for a question. A saved result has one field, and knows by name what that is too coarse for."""
        if ladder := self._ladder():
            return ladder.fields(question(ladder))
        warn_of_excess(name, self._doubts().get(name, 0.0), "a saved result cannot be refined, so ask before saving it")
        return self._memo["fields"]  # type: ignore[no-any-return]

    def _unchecked_fields(self) -> Fields:
        """On the mesh and the steps that hold the temperatures."""
        return ladder.unchecked() if (ladder := self._ladder()) else self.fields()

    def _doubts(self) -> dict[str, float]:
        return ladder.doubts() if (ladder := self._ladder()) else self._memo.get("doubts", {})

    def _depth(self, name: str, depths: Callable[[Fields, float], Array], level: float, of_char: bool = False) -> Array:
        return depths(self._fields(lambda ladder: ladder.depth(name, depths, level, of_char)), level)

    def _layer_index(self, layer: str | None) -> int | None:
        return None if layer is None else self._stored.outline.layer_index(layer)

    def _ripples(self) -> list[list[float]] | None:
        return self._memo.get("ripples") if self._source is None else self._source.ripples()

    def _near(self, column: int, level: float, at: At, *, peak: bool = False, standing: bool = True) -> Result:
        """A result in which a place has all the ripple of a noisy log wherever it is near a level."""
        ripples = self._ripples()
        ripple = ripples[column][peak] if ripples and column not in self._held() else 0.0
        if ripple <= _FAINT_RIPPLE * self.tolerance:
            return self
        if self._source is None:
            if ripple > self.tolerance:
                lacks = f"between its output times, a saved result leaves out up to {ripple:.2g} K of a log's noise"
                warn(f"{at}: {lacks}; ask before saving it", AccuracyWarning)
            return self
        if (column, level, standing) not in self._memo:
            self._memo[column, level, standing] = self._source.near(column, level, standing)
        return self._memo[column, level, standing]  # type: ignore[no-any-return]

    def _burnt_away(self) -> list[str]:
        return [] if self._source is None else self._source.burnt_away()

    def _heated(self) -> list[str]:
        if self._source is not None:
            return self._source.heated()
        with said_once():
            return ["front" if self.peak("front") >= self.peak("rear") else "rear"]

    def _timber(self) -> dict[int, float]:
        return self._memo.get("timber", {}) if self._source is None else self._source.timber()

    def _held(self) -> dict[int, Trace]:
        if "held" not in self._memo and self._source is not None:
            self._memo["held"] = self._source.held()
        return self._memo["held"]  # type: ignore[no-any-return]

    def _heating(self) -> list[int] | None:
        if "heating" not in self._memo and self._source is not None:
            self._memo["heating"] = self._source.heating(self._stored.peaks)
        return self._memo.get("heating")

    def _start(self, at: At) -> float:
        result, column = self._watching(self._stored.outline.find(at))
        return float(result._stored.steps[0, 1 + 4 * column])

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
        memo = {"fields": self.fields(), "held": self._held(), "heating": self._heating(), "ripples": self._ripples()}
        return {**vars(self), "_source": None, "_memo": memo | {"doubts": self._doubts(), "timber": self._timber()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"fall_time_errors": unknown_errors(state["fall_times"]), "event_times": {}, **state})

    @said_once()
    def __repr__(self) -> str:
        peaks = ", ".join(f"{at} {self.peak(at):.1f}{' and rising' * self._is_heating(at)}" for at in self.places[:8])
        return f"<Result over {self.duration:g} s, to {self.error_estimate:.2g} K; peaks in °C: {peaks}>"
