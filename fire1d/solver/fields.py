"""The whole field at the output times, and what follows from it: profiles, fluxes, thickness and mass."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import InputError, shown, suggest
from fire1d.laws.piecewise import Array
from fire1d.model.places import Place
from fire1d.schemes.element import basis

_POINTS_PER_LAYER = 100
"""A profile has at least this many, so that straight lines between them follow the elements' polynomials."""


class Profile(NamedTuple):
    """Temperature (°C) against depth (m, before any swelling). A gap shows as two values at one depth."""

    depth: Array
    temperature: Array


class StateEntry(NamedTuple):
    """One of a model's states."""

    name: str
    unit: str
    layers: tuple[int, ...]
    """The indices of those that have it."""


@dataclass(frozen=True)
class Fields:
    """Values at every point of the mesh. Arrays of two dimensions are (times, points).

    Layers in contact each have a point at the face that they share, a lumped layer has one, and a gap has two.
    """

    layer: NDArray[np.int64]
    """The index of each point's layer."""
    depth: Array
    """m from the front, before any swelling."""
    cell: Array
    """Where the points lie within one cell, from 0 to 1."""
    present: NDArray[np.bool_]
    """False once the point's layer has fallen off."""
    position: Array
    """Where the point is now, in m like `depth`. Swelling, counted from the rear, makes it negative."""
    temperature: Array
    highest: Array
    """The highest temperature so far, in °C."""
    conversion: Array
    mass: Array
    """The point's share of the mass, in kg per m² of the original front face."""
    power: Array
    """The heat that the point takes up, in W per m² of the original front face."""
    area: Array
    """The area at the point over that of the original front face."""
    inflow: Array
    """The heat entering at the front, in W per m² of the original front face, for each time."""
    _converted: Array
    """The mean conversion of each layer, (times, layers)."""
    _losses: Array | None = None
    """How fast each layer loses mass, in kg/m²s, (times, layers). The first release kept none of these three."""
    _masses: Array | None = None
    """In kg/m², (times, components)."""
    _components: tuple[tuple[int, str], ...] = ()
    """The index of the layer, and the name, of each of those."""
    _heat_releases: Array | None = None
    """In W/m², (times, layers); None if no reaction has a heat of combustion."""
    _state_values: Array | None = None
    """(states, times, points); NaN in a layer that lacks the state."""
    _states: tuple[StateEntry, ...] = ()

    def state(self, name: str) -> Array:
        """One of the materials' own states, as (times, points). It is NaN in a layer that lacks it."""
        index = self._states.index(self._entry(name))
        return _kept(self._state_values)[index]  # type: ignore[no-any-return]

    def _entry(self, name: object) -> StateEntry:
        known = {entry.name: entry for entry in self._states}
        if not known:
            raise InputError("name", f"got {shown(name)}, but no material has states; give one states={{name: State}}")
        if not isinstance(name, str) or name not in known:
            raise InputError("name", f"got {shown(name)}; {suggest(name, known)}")
        return known[name]

    def _heat_release(self, layer: int | None) -> Array:
        if self._heat_releases is None:
            raise InputError("heat_release_rate", "no reaction has a heat_of_combustion; give it to those that burn")
        return self._heat_releases[:, slice(None) if layer is None else [layer]].sum(axis=1)  # type: ignore[no-any-return]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release kept no mean conversions, and took them from the points."""
        vars(self).update(state)
        if "_converted" not in state:
            means = [self._at(self.conversion, Place("mean", layer)) for layer in range(int(self.layer[-1]) + 1)]
            vars(self)["_converted"] = np.transpose(means)

    def _points(self, layer: int) -> NDArray[np.intp]:
        return np.flatnonzero(self.layer == layer)

    def _solids(self) -> Iterator[tuple[int, NDArray[np.intp]]]:
        """Each solid layer, and its points as (cells, points in a cell)."""
        for layer in range(int(self.layer[-1]) + 1):
            points = self._points(layer)
            if self.depth[points[-1]] > self.depth[points[0]]:
                yield layer, points[: -1 : self.cell.size - 1, None] + np.arange(self.cell.size)

    def _locate(self, place: Place) -> tuple[NDArray[np.intp], float]:
        """The points of the cell that holds a place, and where in it the place is; or the one point on a face."""
        if place.kind != "depth":
            return self._points(place.layer)[[0 if place.kind == "front" else -1]], 0.0
        cells = np.concatenate([cells for _, cells in self._solids()])
        cell = cells[min(int(np.searchsorted(self.depth[cells[:, -1]], place.depth)), len(cells) - 1)]
        return cell, float((place.depth - self.depth[cell[0]]) / (self.depth[cell[-1]] - self.depth[cell[0]]))

    def _at(self, values: Array, place: Place) -> Array:
        if place.kind == "mean":
            points = self._points(place.layer)
            shares = self._shares(place.layer)
            return values[:, points] @ (shares / shares.sum())  # type: ignore[no-any-return]
        points, x = self._locate(place)
        return values[:, points] @ (basis(self.cell, np.array([x]))[0] if len(points) > 1 else np.ones(1))

    def _weights(self, layer: int, depths: Array) -> tuple[NDArray[np.intp], Array]:
        """The points and the weights that give a value at some depths in a solid layer, (depths, points in a cell)."""
        cells = dict(self._solids())[layer]
        cells = cells[np.searchsorted(self.depth[cells[:, -1]], depths).clip(max=len(cells) - 1)]
        start, end = self.depth[cells[:, 0]], self.depth[cells[:, -1]]
        return cells, basis(self.cell, (depths - start) / (end - start))

    def _within(self, layer: int, values: Array, depths: Array) -> Array:
        """One time's values, or a row for each time, at some depths in a solid layer."""
        points, weights = self._weights(layer, depths)
        return (values[..., points] * weights).sum(axis=-1)  # type: ignore[no-any-return]

    def _mass(self, layer: int | None) -> Array:
        return self.mass[:, slice(None) if layer is None else self.layer == layer].sum(axis=1)  # type: ignore[no-any-return]

    def _component_mass(self, layer: int | None, name: object) -> Array:
        masses, own = _kept(self._masses), [each if layer in (None, at) else None for at, each in self._components]
        if not isinstance(name, str) or name not in own:
            raise InputError("component", f"got {shown(name)}; {suggest(name, filter(None, own))}")
        return masses[:, [each == name for each in own]].sum(axis=1)  # type: ignore[no-any-return]

    def _loss(self, layer: int | None) -> Array:
        return _kept(self._losses)[:, slice(None) if layer is None else [layer]].sum(axis=1)  # type: ignore[no-any-return]

    def _thickness(self, layer: int | None) -> Array:
        position = self.position[:, slice(None) if layer is None else self.layer == layer]
        return position[:, -1] - position[:, 0]

    def _conversion(self, place: Place) -> Array:
        if place.kind == "mean":
            return self._converted[:, place.layer].clip(0, 1)
        return self._at(self.conversion, place).clip(0, 1)

    def _shares(self, layer: int) -> Array:
        """Each point's part of the layer's original volume."""
        points, cells = self._points(layer), dict(self._solids()).get(layer)
        shares = np.full(len(points), float(cells is None))
        if cells is not None:
            widths = self.depth[cells[:, -1]] - self.depth[cells[:, 0]]
            np.add.at(
                shares, cells - points[0], widths[:, None] * basis(self.cell, np.ones(1), -1) * self.area[0, cells]
            )
        return shares

    def _flux(self, place: Place) -> Array:
        """What enters at the front, less what everything before the place takes up."""
        points, x = self._locate(place)
        shares = (np.arange(self.layer.size) < points[0] + (place.kind == "rear")).astype(float)
        if len(points) > 1:
            first, last = points[0], points[-1]
            width = self.depth[last] - self.depth[first]
            own = basis(self.cell, np.array([x]), -1)[0] / basis(self.cell, np.ones(1), -1)[0]
            # The end points of the cell also hold part of its neighbours.
            before, after = (
                abs(self.depth[other] - self.depth[end])
                if 0 <= other < self.layer.size and self.layer[other] == self.layer[end]
                else 0.0
                for end, other in ((first, 2 * first - last), (last, 2 * last - first))
            )
            own[0], own[-1] = (before + own[0] * width) / (before + width), own[-1] * width / (width + after)
            shares[points] = own
        area = self._at(self.area, place)
        flux: Array = np.divide(self.inflow - self.power @ shares, area, out=np.zeros_like(area), where=area > 1e-14)
        return flux

    def _resampled(self) -> tuple[NDArray[np.intp], Array]:
        """For a fine profile: the points and the weights that give each of its values, (values, points in a cell)."""
        points: list[NDArray[np.intp]] = []
        weights: list[Array] = []
        solids, alone = dict(self._solids()), np.eye(self.cell.size)[0]
        for layer in range(int(self.layer[-1]) + 1):
            own = self._points(layer)
            if not points:
                points.append(np.full((1, self.cell.size), own[0]))
                weights.append(alone[None])
            if layer in solids:
                cells = solids[layer]
                parts = -(-_POINTS_PER_LAYER // (len(own) - 1)) if self.cell.size > 2 else 1
                x = np.interp(np.arange(1, parts * (self.cell.size - 1) + 1) / parts, range(self.cell.size), self.cell)
                points.append(np.repeat(cells, x.size, axis=0))
                weights.append(np.tile(basis(self.cell, x), (len(cells), 1)))
            elif len(own) == 2:
                points.append(np.full((1, self.cell.size), own[1]))
                weights.append(alone[None])
        return np.concatenate(points), np.concatenate(weights)

    def _resampled_from(self, exposed: int) -> tuple[NDArray[np.intp], Array]:
        """The same, through the layers that are still there once this point is on the exposed face."""
        points, weights = self._resampled()
        kept, face = points[:, -1] >= exposed, np.full(self.cell.size, exposed)
        if kept[0]:
            return points, weights
        return np.vstack([face, points[kept]]), np.vstack([np.eye(self.cell.size)[0], weights[kept]])

    def _profile(self, row: int, swollen: bool = False) -> Profile:
        points, weights = self._resampled_from(int(self.present[row].argmax()))
        depth = ((self.position[row] if swollen else self.depth)[points] * weights).sum(axis=1)
        return Profile(np.maximum.accumulate(depth.round(14)), (self.temperature[row, points] * weights).sum(axis=1))


def _kept(values: Array | None) -> Array:
    if values is None:
        raise InputError("result", "was saved by a release that kept no components or rates of mass loss; solve again")
    return values
