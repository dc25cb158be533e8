"""The solve that a test needs, and what its instruments would read in the answer."""

from __future__ import annotations

import numpy as np

from fire1d.laws.piecewise import Array
from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.solver.fields import Fields
from fire1d.solver.frozen import Frozen
from fire1d.solver.request import Request, make_request
from fire1d.solver.result import Result
from fire1d.solver.trace import Trace
from fire1d.studies.fits.data import Channel, FireTest, kelvins_per_unit, what_is_measured
from fire1d.studies.tga import Sample

_SLACK = {"temperature": 1.0, "mass": 2.0, "mass_fraction": 2.0, "thickness": 2.0, "mass_loss_rate": 20.0}
"""In tolerances, how far each quantity may be off on the mesh and the steps that hold the temperatures."""


class Readout:
    """Its arrays have one channel's readings after another's, in the K that they count for."""

    def __init__(self, test: FireTest, name: str, tolerance: float) -> None:
        self.test, self.name = test, name
        # A mass fraction needs the mass at time 0.
        times = np.unique(np.concatenate([[0.0], *(time for time, _ in test.measured.values())]))
        request = make_request(test.model, test.duration, times, test.probes, tolerance)
        what = {at: what_is_measured(at, request.outline) for at in test.measured}
        self.quantities = {at: quantity for at, (quantity, _) in what.items()}
        self._layers = {at: layer for at, (_, layer) in what.items()}
        self._places = {at: request.outline.find(at) for at in what if self.quantities[at] == "temperature"}
        self._request = request.watching(*self._places.values())
        self._rows = {at: np.searchsorted(times, time) for at, (time, _) in test.measured.items()}
        sizes = [rows.size for rows in self._rows.values()]
        worths = [kelvins_per_unit(self.quantities[at], values) for at, (_, values) in test.measured.items()]
        self.worth: Array = np.repeat(worths, sizes)
        """The K that a unit of each reading counts for."""
        self.measured = self._in_kelvin([values for _, values in test.measured.values()])
        ends = np.cumsum(sizes).tolist()
        self.slices = {at: slice(end - size, end) for at, size, end in zip(what, sizes, ends, strict=True)}
        """Where each channel is in the arrays."""
        self.slack: Array = np.repeat([_SLACK[quantity] for quantity in self.quantities.values()], sizes)

    def request(self, model: Model) -> Request:
        """For a model with the test's own layers."""
        return self._request._replace(model=model)

    def readings(self, result: Result) -> Array:
        """On the result's own mesh and steps."""
        return self._in_kelvin([self._computed(result, at, False) for at in self.quantities])

    def frozen_readings(self, frozen: Frozen, model: Model) -> Array:
        """Of a model, on a frozen mesh and steps. Masses need the whole field, which has the temperatures too."""
        needs_fields = len(self._places) < len(self.quantities)
        fields = frozen.fields(model) if needs_fields else None
        if fields is None:
            return self.readings(frozen.solve(model))
        return self._in_kelvin([self._read(at, self._history(fields, at)) for at in self.quantities])

    def channels(self, result: Result) -> list[Channel]:
        """Each to its bound, in its own unit, and beside what was read."""
        model, found = self.test.model, []
        for at, (time, measured) in self.test.measured.items():
            furnace = model.get("front.temperature")(time) if isinstance(model.layers[0], Sample) else None
            computed = self._computed(result, at, True)
            found.append(
                Channel(self.name, at, not self.test.weight, time, measured, computed, self.quantities[at], furnace)
            )
        return found

    def _in_kelvin(self, channels: list[Array]) -> Array:
        return np.concatenate(channels) * self.worth

    def _computed(self, result: Result, at: At, checked: bool) -> Array:
        """Once the last layer has burnt away there is no mass, and a temperature stays as it was.

        After an event has stopped the run, all stays as it was.
        """
        quantity, last = self.quantities[at], 0.0
        if quantity == "temperature":
            column = self._request.places.index(self._request.outline.site(self._places[at]))
            values = result._stored.samples[:, column]
            if values.size < self._request.times.size:
                last = Trace.of_watch(result._stored.steps, column)(result.duration)
        elif checked:
            history = {"mass_loss_rate": result.mass_loss_rate, "thickness": result.thickness}.get(
                quantity, result.mass
            )
            values = history(self._layers[at])
        else:
            values = self._history(result._unchecked_fields(), at)
        if any(event.stop and result.event_times[event.name] is not None for event in self.test.model.events):
            last = values[-1]
        values = values[: self._request.times.size]
        return self._read(at, np.append(values, np.full(self._request.times.size - values.size, last)))

    def _history(self, fields: Fields, at: At) -> Array:
        quantity, layer = self.quantities[at], self._layers[at]
        if quantity == "temperature":
            return fields._at(fields.temperature, self._places[at])
        index = None if layer is None else self._request.outline.layer_index(layer)
        return {"mass_loss_rate": fields._loss, "thickness": fields._thickness}.get(quantity, fields._mass)(index)

    def _read(self, at: At, history: Array) -> Array:
        """At the times of the channel's readings."""
        return history[self._rows[at]] / (history[0] if self.quantities[at] == "mass_fraction" else 1.0)
