"""Elements and tableaus as the kernel's rows."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from fire1d.kernel.records import method as records
from fire1d.kernel.records.layout import layout
from fire1d.schemes.element import Element, basis
from fire1d.schemes.integrators import ImplicitEuler, Tableau, square_matrix
from fire1d.schemes.interpolation import dense_weights, predictor_weights


def _fill(row: Any, **arrays: Any) -> None:
    for name, values in arrays.items():
        row[name][tuple(map(slice, values.shape))] = values


def element_row(element: Element) -> Any:
    """The reference cell, with the stiffness Σ w ξᵐ φᵢ′ φⱼ′ for each power of ξ in the area."""
    if "_packed" not in vars(element):
        array, nodes = np.zeros((1, 1), layout(records.Element)), element.nodes
        gradients = basis(nodes, element.points, 1) if element.gradients is None else element.gradients
        moments = element.weights * element.points ** np.arange(3)[:, None]
        points, weights = np.polynomial.legendre.leggauss(nodes.size)
        points, weights = (points + 1) / 2, weights / 2
        overlaps = basis(nodes, points).T * weights @ basis(nodes, points)
        degree, dense = nodes.size - 2, np.linspace(0, 1, 201)
        bernstein = [math.comb(degree, m) * dense**m * (1 - dense) ** (degree - m) for m in range(degree + 1)]
        array["size"], array["overshoot"] = nodes.size, basis(nodes, dense).clip(0).sum(axis=1).max() - 1
        _fill(
            array[0, 0],
            nodes=nodes,
            volumes=element.volumes,
            stiffness=np.einsum("mq,qi,qj->mij", moments, gradients, gradients),
            powers=np.linalg.inv(np.vander(nodes, increasing=True)),
            hull=np.linalg.lstsq(np.transpose(bernstein), basis(nodes, dense, 1))[0],
            gauss_points=points,
            gauss_weights=weights,
            ahead=basis(nodes, nodes, -1),
            behind=(basis(nodes, np.ones(1), -1) - basis(nodes, nodes, -1)) @ np.linalg.inv(overlaps),
        )
        vars(element)["_packed"] = array
    return vars(element)["_packed"]


@functools.lru_cache(maxsize=32)
def tableau_rows(tableau: Tableau) -> Any:
    """Implicit Euler, which settles the state after a jump, and then the method itself."""
    array = np.zeros((1, 2), layout(records.Tableau))
    for row, method in zip(array[0], (ImplicitEuler().tableau, tableau), strict=True):
        matrix, error = square_matrix(method)
        dense, c = dense_weights(matrix), np.append(matrix[:-1].sum(axis=1), 1.0)
        row["stages"], row["degree"], row["exponent"] = len(matrix), dense.any(axis=1).sum(), 1 / method.error_order
        within = np.array(records.CHECKED_FRACTIONS)[:, None] ** [1, 2, 3] @ dense @ matrix
        _fill(row, within=within, a=matrix, c=c, error=error, dense=dense, predictor=predictor_weights(matrix))
    return array
