"""Lagrange finite elements."""

from __future__ import annotations

import functools

import numpy as np

from fire1d.laws.fields import checked, model_class, whole
from fire1d.schemes.element import MOST_NODES, Element, Scheme, count_field


@functools.cache
def _lagrange(degree: int) -> Element:
    """The element on the Gauss-Lobatto points. Quadrature at those same points makes the mass matrix diagonal."""
    import basix

    interval = basix.CellType.interval
    element = basix.create_element(basix.ElementFamily.P, interval, degree, basix.LagrangeVariant.gll_warped)
    points, weights = basix.make_quadrature(interval, 2 * degree - 1, rule=basix.QuadratureType.gll)
    # Basix numbers the two vertices first.
    nodes, rising = np.argsort(element.points[:, 0]), np.argsort(points[:, 0])
    x, weights = element.points[nodes, 0], weights[rising]
    gradients = element.tabulate(1, points[rising])[1, :, :, 0][:, nodes]
    volumes = np.array([weights * x**m for m in range(3)])
    return Element(nodes=x, volumes=volumes, points=x, weights=weights, gradients=gradients, order=degree + 1)


@model_class
class FiniteElement(Scheme):
    """Lagrange elements of `degree` 1 to 6. `elements` fixes their number in each solid layer.

    With no degree it is 3, or 2 on a fixed mesh.
    """

    degree: int | None = checked(whole(1, MOST_NODES - 1), None)
    elements: int | None = count_field()

    def element(self, smooth: bool) -> Element:
        free = self.elements is None and self.vertices is None
        return _lagrange(self.degree or (3 if free else 2))

    @property
    def count(self) -> int | None:
        return self.elements
