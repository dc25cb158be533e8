"""Fluxes, masses, depths and profiles, each checked against a second solution as the temperatures are.

A question is a function of the whole field. It is put to the fields of two levels of refinement, and to finer ones
until two in a row agree. Near a narrow zone two can agree by chance, so there a depth or an inner flux needs three.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import AccuracyWarning, InputError, warn
from fire1d.kernel.records.model import KELVIN_PER_RANGE, LEAST_RANGE, LOSS_PER_KELVIN, RANGE
from fire1d.laws.piecewise import Array
from fire1d.model.places import Place
from fire1d.solver.decoding import record_fields
from fire1d.solver.fields import Fields
from fire1d.solver.problem import Problem
from fire1d.solver.refinement import Refined
from fire1d.solver.request import Request

_PART_PER_KELVIN = 0.02
"""A flux, a depth or a conversion is held to this part of its size for each K of the tolerance: 0.2 % by default."""

_AMOUNT_PART = 0.5
"""A mass or a thickness is held to this much of that, of its change."""

_STATE_MARGIN = 0.5
"""Two solutions of a state agree to this part of its bound, since it may have a front that a cell does not resolve."""

_LEAST_CHANGE = 0.1
"""Or of this part of its largest value, if it changes by less."""

_LEAST_FLUX = 1e-3
"""A flux counts as at least this part of the largest at the front, and a depth as this part of the stack."""

_BESIDE_PER_KELVIN = 1e-3
"""A profile has a corner in a narrow zone, so there it need only be right within this part of its layer for each K."""

_MOST_LEVELS = 4
"""Beyond that of the temperatures. Each takes about three times as long as the last."""


class Question(NamedTuple):
    """What is asked of a field."""

    name: str
    excess: Callable[[Fields, Fields], Array]
    """From a coarser field and a finer: their difference at each time, over what is allowed."""
    is_local: bool = False
    """Whether it hangs on the one cell in which a narrow zone may lie."""
    stands_alone: bool = False
    """Whether its own check is enough. Any other is read from fields that also hold the fluxes and the masses."""


def _about(name: str, values: Callable[[Fields], Array], allowed: Callable[[Fields, Array], Array | float]) -> Question:
    def excess(coarse: Fields, fine: Fields) -> Array:
        found = values(fine)
        return np.abs(values(coarse) - found) / (allowed(fine, found) + 1e-300)

    return Question(name, excess)


def warn_of_excess(name: str, excess: float, remedy: str) -> None:
    """If two solutions differ by more than is allowed."""
    if excess > 1:
        reached = f"may be off by {excess:.2g} times its bound" if excess < np.inf else "could not be checked"
        warn(f"{name} {reached}; {remedy}", AccuracyWarning)


class Ladder:
    """The fields at some of a solve's times, from the level below its answer's upwards, as far as they are needed."""

    def __init__(self, request: Request, problem: Problem, refined: Refined, wanted: NDArray[np.intp]) -> None:
        self._request, self._problem, self._refined, self._wanted = request, problem, refined, wanted
        self._part = _PART_PER_KELVIN * request.tolerance
        self._fields: dict[int, Fields | None] = {}
        self._usual: int | None = None
        leeways = refined.answer.leeways.reshape(problem.times.size, -1)[wanted]
        # At time 0 the flux into a face that is suddenly held is infinite, and all else is given.
        self._leeway = np.where(problem.times[wanted] > 0, leeways.max(axis=1, initial=1.0), np.inf)

    def _at(self, level: int) -> Fields | None:
        if level not in self._fields:
            try:
                space, time = self._refined.space + level, self._refined.time + level
                self._fields[level] = record_fields(self._request.model, self._problem, space, time, self._wanted)
            except InputError:
                if level == 0:
                    raise
                self._fields[level] = None
        return self._fields[level]

    def _excess(self, questions: list[Question], level: int) -> float:
        """The worst, between this level and the one before."""
        coarse, fine = self._at(level - 1), self._at(level)
        if coarse is None or fine is None:
            return np.inf
        # At an output between their two times of a fall, it is the times that differ.
        alike = coarse.layer[coarse.present.argmax(axis=1)] == fine.layer[fine.present.argmax(axis=1)]
        return float(max((each.excess(coarse, fine) / self._leeway)[alike].max(initial=0) for each in questions))

    def _climb(self, questions: list[Question], level: int) -> tuple[int, float]:
        """The first level from this one at which all agree, or else the last; and the worst excess there."""
        worst = np.inf
        if self._problem.fixed_mesh or self._problem.fixed_step:
            return level, 0.0
        local = [] if self._problem.smooth else [each for each in questions if each.is_local]
        level = max(level, int(bool(local) and self._at(1) is not None))
        while self._at(level) is not None:
            worst = self._excess(questions, level)
            if worst <= 1 and local and level > 0:
                worst = max(worst, self._excess(local, level - 1))
            if worst <= 1 or level == _MOST_LEVELS:
                return level, worst
            level += 1
        return max(level - 1, 0), worst

    def _usual_questions(self) -> list[Question]:
        layers = [None, *range(len(self._request.model.layers))]
        fluxes = [self.flux(place) for place in self._request.places if place.kind != "mean"]
        return [*fluxes, *map(self.mass, layers), *map(self.thickness, layers)]

    def _state_questions(self) -> list[Question]:
        """Each state on the faces of the layers that have it, and at the probes in them."""
        outline, questions = self._request.outline, []
        for name, _, layers in self.unchecked()._states:
            places = [Place(kind, layer) for layer in layers for kind in ("front", "rear")]
            for probe in outline.probes:
                with contextlib.suppress(InputError):
                    places.append(outline.state_place(name, probe, layers))
            questions += [self.state(name, place) for place in places]
        return questions

    def _usual_level(self) -> int:
        if self._usual is None:
            self._usual = self._climb([*self._usual_questions(), *self._state_questions()], 0)[0]
        return self._usual

    def unchecked(self, level: int = 0) -> Fields:
        """By default those of the answer itself, which has been solved before."""
        fields = self._at(level)
        assert fields is not None
        return fields

    def fields(self, question: Question | None = None) -> Fields:
        """Fine enough for the flux at each face and probe, and each layer's mass and thickness; and for a question."""
        if question is None:
            return self.unchecked(self._usual_level())
        level, excess = self._climb([question], 0 if question.stands_alone else self._usual_level())
        warn_of_excess(
            question.name, excess, "raise the tolerance, or move any output time that lies just after a sudden change"
        )
        return self.unchecked(level)

    def doubts(self) -> dict[str, float]:
        """The histories that are beyond their bounds in the fields for no question, each with its excess."""
        if self._problem.fixed_mesh or self._problem.fixed_step:
            return {}
        parts = [self.mass(*component) for component in self.unchecked()._components]
        asked = [*self._usual_questions(), *parts, *map(self.loss, [None, *range(len(self._request.model.layers))])]
        asked += self._state_questions()
        if self.unchecked()._heat_releases is not None:
            asked.append(self.heat_release(None))
        names = dict.fromkeys(each.name for each in asked)
        found = {
            name: self._excess([each for each in asked if each.name == name], self._usual_level()) for name in names
        }
        return {name: excess for name, excess in found.items() if excess > 1}

    def flux(self, place: Place) -> Question:
        """Held to a part of its own peak."""
        later = self._leeway < np.inf

        def allowed(fields: Fields, flux: Array) -> float:
            through = max(np.abs(each[later]).max(initial=0) for each in (fields.inflow, fields.power.sum(axis=1)))
            return self._part * max(float(np.abs(flux[later]).max(initial=0)), _LEAST_FLUX * through, 1e-6)

        return _about("heat_flux", lambda fields: fields._flux(place), allowed)._replace(is_local=place.kind == "depth")

    def _amount(self, name: str, values: Callable[[Fields], Array]) -> Question:
        return _about(
            name, values, lambda _, found: _AMOUNT_PART * self._part * max(np.ptp(found), _LEAST_CHANGE * found.max())
        )

    def mass(self, layer: int | None, component: str | None = None) -> Question:
        """Of a layer, or of the stack. That of a component is held to a part of all the mass there."""
        if component is None:
            return self._amount("mass", lambda fields: fields._mass(layer))
        return _about(
            "a component's mass",
            lambda fields: fields._component_mass(layer, component),
            lambda fields, _: _AMOUNT_PART * self._part * float(fields._mass(layer).max()),
        )

    def loss(self, layer: int | None) -> Question:
        """Held to a part of its own peak; or of the rate that would take a little of the mass over the run."""

        def allowed(fields: Fields, loss: Array) -> float:
            least = _LEAST_FLUX * float(fields._mass(layer).max()) / self._request.duration
            return LOSS_PER_KELVIN * self._request.tolerance * max(float(np.abs(loss).max()), least)

        return _about("mass_loss_rate", lambda fields: fields._loss(layer), allowed)

    def heat_release(self, layer: int | None) -> Question:
        """Held as the rate of mass loss is."""
        heats = self._problem.arrays["reactions"]["heat_of_combustion"]

        def allowed(fields: Fields, release: Array) -> float:
            least = _LEAST_FLUX * float(heats.max() * fields._mass(layer).max()) / self._request.duration
            return LOSS_PER_KELVIN * self._request.tolerance * max(float(np.abs(release).max()), least)

        return _about("heat_release_rate", lambda fields: fields._heat_release(layer), allowed)

    def state(self, name: str, place: Place) -> Question:
        """Held to a part of its range over the whole stack."""

        def allowed(fields: Fields, _: Array) -> float:
            values = fields.state(name)
            spread = max(np.nanmax(values) - np.nanmin(values), LEAST_RANGE * np.nanmax(np.abs(values)))
            return float(_STATE_MARGIN * spread * self._request.tolerance / KELVIN_PER_RANGE)

        question = _about("state", lambda fields: fields._at(fields.state(name), place), allowed)
        return question._replace(is_local=place.kind == "depth")

    def thickness(self, layer: int | None) -> Question:
        """Of a layer, or of the stack."""
        return self._amount("thickness", lambda fields: fields._thickness(layer))

    def _conversion_error(self) -> float:
        """Within a reaction's range, the tolerance of the temperature counts too."""
        reactions = self._problem.arrays["reactions"]
        ranges = (reactions["end"] - reactions["start"])[(reactions["kind"] == RANGE) & reactions["cools"]]
        return float(self._part + self._request.tolerance / ranges.min(initial=np.inf))

    def conversion(self, place: Place) -> Question:
        """At a place, or as a layer's mean."""
        allowed = self._part if place.kind == "mean" else self._conversion_error()
        return _about("conversion", lambda fields: fields._conversion(place), lambda *_: allowed)

    def depth(self, name: str, depths: Callable[[Fields, float], Array], level: float, of_char: bool) -> Question:
        """Held to a part of its largest; or, where the profile is flat, to the depths of the levels next to its own."""
        error = self._conversion_error() if of_char else self._request.tolerance

        def allowed(fields: Fields, found: Array) -> Array:
            flat: Array = np.abs(depths(fields, level - error) - depths(fields, level + error)) / 2
            return flat.clip(self._part * max(float(found.max()), _LEAST_FLUX * float(fields.depth[-1])))

        return _about(name, lambda fields: depths(fields, level), allowed)._replace(is_local=True, stands_alone=True)

    def profile(self, *rows: int) -> Question:
        """Held to the tolerance itself."""
        tolerance, beside = self._request.tolerance, 0.0 if self._problem.smooth else _BESIDE_PER_KELVIN

        def excess(coarse: Fields, fine: Fields) -> Array:
            found = np.zeros(len(fine.temperature))
            for layer, cells in fine._solids():
                own, points = np.array(rows)[fine.present[rows, cells[0, 0]]], fine._points(layer)
                depth, temperature = fine.depth[points], fine.temperature[own][:, points]
                allowed = tolerance * (1 + beside * np.ptp(depth) * np.abs(np.gradient(temperature, depth, axis=1)))
                apart = np.abs(coarse._within(layer, coarse.temperature[own], depth) - temperature)
                found[own] = np.maximum(found[own], (apart / allowed).max(axis=1))
            return found

        return Question("profile", excess)
