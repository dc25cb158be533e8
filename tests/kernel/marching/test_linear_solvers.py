"""The band solver and the panel solver alone, on random matrices, against NumPy's."""

import numpy as np
import pytest

import fire1d as f1
from fire1d.kernel.coupling.panels import entry
from fire1d.kernel.marching import banded, blocks
from fire1d.kernel.records.work import BY_GAS, NEWTON, OTHER, REACH
from opened import after_solving, in_python

INERT = f1.Material(1, 1000, 1000)
SCHEMES = [f1.FiniteDifference(5), *(f1.FiniteElement(degree, 2) for degree in range(1, 7))]


def laid_out(scheme, first=INERT, second=INERT):
    layers = [f1.Layer("a", first, 0.01), f1.Layer("b", second, 0.01), f1.Gap("gap", 5), f1.Layer("c", first, 0.01)]
    return after_solving(f1.Model(layers, f1.Robin(100, 10)), 1, scheme, tolerance=10)


def cells(s):
    first = 0
    while first < s.mesh.nodes - 1:
        yield range(first, s.nodes[first].cell_end + 1)
        first = s.nodes[first].cell_end


def fill_bands(s, random, diagonal):
    matrix = np.diag(np.full(s.mesh.nodes, diagonal))
    for cell in cells(s):
        matrix[np.ix_(cell, cell)] += random.uniform(-1, 1, (len(cell), len(cell)))
    for cell in cells(s):
        for i in cell:
            for j in cell:
                s.nodes[i].band[REACH + j - i] = matrix[i, j]
    return matrix


def put(s, side, values):
    for i, value in enumerate(values):
        s.nodes[i].solved[side] = value


def got(s, side, count):
    return [s.nodes[i].solved[side] for i in range(count)]


@pytest.mark.parametrize("venting", [False, True])
@pytest.mark.parametrize("scheme", SCHEMES, ids=repr)
def test_the_band_solver(scheme, venting):
    s, random = laid_out(scheme), np.random.default_rng(1)
    count, matrix = s.mesh.nodes, fill_bands(s, random, 15.0)
    by_gas, release, sides = *random.uniform(-1, 1, (2, count)), random.normal(size=(2, count))
    put(s, BY_GAS, by_gas)
    for i in range(count):
        s.nodes[i].release, s.nodes[i].vents = release[i], False
    if venting:
        matrix += by_gas[:, None] * release * (np.triu(np.ones((count, count))) - np.eye(count) / 2)
    put(s, NEWTON, sides[0])
    in_python(banded.factor_and_solve)(s.nodes, 0, count, venting)
    put(s, OTHER, sides[1])
    in_python(banded.solve_other)(s.nodes, 0, count, venting)
    found = [got(s, NEWTON, count), got(s, OTHER, count)]
    np.testing.assert_allclose(found, np.linalg.solve(matrix, sides.T).T, atol=1e-13)


@pytest.mark.parametrize("scheme", SCHEMES, ids=repr)
def test_the_panel_solver_pivots_across_equations_of_any_unit(scheme):
    """The layers differ in their states and share a field, and no diagonal is strong."""
    shared = f1.State(1, flux=lambda u_gradient: -1e-6 * u_gradient)
    first = f1.Material(1, 1000, 1000, states={"u": shared, "v": f1.State(0, rate=1)})
    s, random = laid_out(scheme, first, f1.Material(1, 1000, 1000, states={"u": shared})), np.random.default_rng(2)
    rows = [s.nodes[i].row for i in range(s.mesh.unknowns)]
    matrix, units = np.zeros((s.mesh.rows, s.mesh.rows)), 10.0 ** random.uniform(-8, 8, s.mesh.rows)
    for i in range(s.mesh.nodes):
        s.nodes[i].band.values[:] = 0
    for row in range(s.mesh.rows):
        s.rows[row].unit = 1.0
    for panel in [*(s.nodes[cell[0]] for cell in cells(s)), s.nodes[s.mesh.nodes - 1]]:
        own = range(panel.row, panel.row + panel.width)
        for row in own:
            for column in own:
                s.links[entry(panel, row, column)] = value = (row != column) * units[row] * random.normal()
                matrix[row, column] += value
    side = random.normal(size=len(rows)) * units[rows]
    put(s, NEWTON, side)
    in_python(blocks.factor_panels)(s)
    in_python(blocks.solve_panels)(s, NEWTON)
    expected = np.linalg.solve(matrix / units[:, None], np.bincount(rows, side) / units)
    np.testing.assert_allclose(got(s, NEWTON, len(rows)), expected[rows], atol=1e-8 * np.abs(expected).max())
