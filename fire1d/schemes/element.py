"""The small interface behind which every spatial scheme stands."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown, within
from fire1d.laws.fields import Readable, checked, keyword_class, model_class, whole
from fire1d.laws.piecewise import Array, frozen_array
from fire1d.units import bare

MOST_NODES = 7
MOST_POINTS = 8


def numbers(value: Any) -> Array:
    """A converter that accepts an array of finite numbers."""
    try:
        array = frozen_array(value)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    if not np.isfinite(array).all():
        raise InputError("", f"got {shown(value)}; give an array of finite numbers")
    return array


@keyword_class
class Element(Readable):
    """One cell of a scheme, on ξ from 0 to 1. The temperature in it is the polynomial through its nodes.

    - `nodes`: 2 to 7 positions, rising from 0 to 1. Neighbouring cells share the end nodes.
    - `volumes`: three rows; `volumes[m][i]` is node i's share of ∫ξᵐ dξ. They give each node its heat capacity, in a
      plane (m = 0), a cylinder and a sphere.
    - `points`, `weights`: the quadrature at which the flux is taken.
    - `gradients`: `gradients[q][i]` is the weight of node i in dT/dξ at point q. It defaults to the polynomial's.
    - `order`: the power of the cell's size with which the error falls.
    """

    nodes: Array = checked(numbers)
    volumes: Array = checked(numbers)
    points: Array = checked(numbers)
    weights: Array = checked(numbers)
    order: int = checked(whole(1, 16))
    gradients: Array | None = checked(numbers, None)

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __attrs_post_init__(self) -> None:
        size, count = self.nodes.size, self.points.size
        rising = self.nodes.ndim == 1 and 2 <= size <= MOST_NODES and (np.diff(self.nodes) > 0).all()
        if not rising or self.nodes[0] != 0 or self.nodes[-1] != 1:
            raise InputError("nodes", f"got {shown(self.nodes)}; give 2 to {MOST_NODES} that rise from 0 to 1")
        if not size - 1 <= count <= MOST_POINTS:
            raise InputError("points", f"got {count}; give {size - 1} to {MOST_POINTS}")
        shapes = {"volumes": (3, size), "points": (count,), "weights": (count,), "gradients": (count, size)}
        for name, shape in shapes.items():
            if getattr(self, name) is not None and getattr(self, name).shape != shape:
                raise InputError(name, f"has the shape {getattr(self, name).shape}; give {shape}")
        for name, parts in (("volumes", self.volumes[0]), ("weights", self.weights)):
            if abs(parts.sum() - 1) > 1e-9 or (parts < 0).any():
                raise InputError(name, f"got {shown(parts)}; give shares of the cell, at least 0, that sum to 1")


def basis(nodes: Array, x: Array, derivative: int = 0) -> Array:
    """The Lagrange polynomials of the nodes at x, a row for each x. A derivative of −1 is the integral from 0."""
    powers = np.arange(nodes.size)
    factors: Any = {0: 1.0, 1: powers, -1: 1 / (powers + 1)}[derivative]
    monomials = factors * x[:, None] ** np.maximum(powers - derivative, 0)
    return monomials @ np.linalg.inv(np.vander(nodes, increasing=True))  # type: ignore[no-any-return]


def _vertices(value: Any) -> tuple[tuple[str, tuple[float, ...]], ...]:
    pairs = value if isinstance(value, tuple) else value.items() if isinstance(value, Mapping) else None
    if pairs is None:
        raise InputError("", f"got {shown(value)}; give the positions of the cells' ends for each layer, by name")
    found = []
    for name, positions in pairs:
        with within(str(name)):
            x = numbers(bare(positions, "length"))
            if x.ndim != 1 or x.size < 2 or any(a >= b for a, b in itertools.pairwise(x)):
                raise InputError("", f"got {shown(positions)}; give at least two positions, in rising order")
            found.append((name, tuple(x.tolist())))
    return tuple(found)


def count_field() -> Any:
    """A field for the number of cells in each solid layer."""
    return checked(whole(1, limits.NODES), None)


@model_class
class Scheme(Readable):
    """A discretisation in space. A scheme of your own is a subclass that defines `element`.

    By default the solver chooses and refines the mesh. `vertices` fixes it instead: for each solid layer, by name,
    the positions of the cells' ends in m, from its front face to its rear.
    """

    vertices: tuple[tuple[str, tuple[float, ...]], ...] | None = checked(_vertices, None, kw_only=True)

    def element(self, smooth: bool) -> Element:
        """The reference cell. `smooth` says that the model has no latent peak or narrow reaction zone."""
        raise NotImplementedError

    @property
    def count(self) -> int | None:
        """A fixed number of equal cells in each solid layer, or None to let the solver refine."""
        return None

    def __attrs_post_init__(self) -> None:
        if self.vertices is not None and self.count is not None:
            raise InputError("vertices", "conflicts with a number of cells; give only one of them")
