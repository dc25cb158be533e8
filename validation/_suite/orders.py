"""The order with which the error falls, against the order that a scheme or an integrator declares."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import attrs
import numpy as np

import fire1d as f1

from .check import Check, Convergence
from .records import Comparison, OrderStudy
from .subject import NoAnswerError, Subject, reference_of

ORDER_MARGIN = 0.15

FLOOR = 1e-6
"""K. fire1d samples a function to about a tenth of this, so smaller errors no longer show the method's order."""

_CELLS = (4, 5, 6, 8, 12, 16, 24, 32, 48)
_STEPS = (4, 8, 12, 16, 24, 32, 48, 64, 96, 128)
_FITTED = 3
"""The order is the slope through this many of the finest levels."""

# What is not being refined must add no error that can be seen above the floor.
_FINE_STEPS = 256
_FINE_CELLS = 16
_NEWTON_TOLERANCE = 1e-6

_WITHIN_CELL = (0.13, 0.41, 0.78)
"""Where the error is measured. At its nodes, and above all at its vertices, an element does better than its order."""


class _Level(NamedTuple):
    size: float
    cells: int
    subject: Subject


def observe_orders(study: OrderStudy, subjects: Sequence[Subject]) -> Iterator[Check]:
    """A check for each subject, which has a scheme for a study in space and an integrator for one in time."""
    for subject in subjects:
        yield _observe(study, subject)


def stage_order(tableau: f1.Tableau) -> int:
    """The highest q for which every stage integrates t^(q−1) exactly."""
    size = len(tableau.matrix)
    matrix = np.array([[*row, *[0.0] * (size - len(row))] for row in tableau.matrix])
    moments, order = matrix.sum(axis=1), 1
    while order < size + 1 and np.allclose(matrix @ moments**order, moments ** (order + 1) / (order + 1), atol=1e-9):
        order += 1
    return order


def _observe(study: OrderStudy, subject: Subject) -> Check:
    levels = list((_meshes if study.refines == "space" else _steps)(study, subject))
    declared, least = _expected_orders(study, levels[0].subject)
    check = Check(
        case=study.name,
        title=study.title,
        source=study.source,
        kind="order",
        method=subject.label,
        metric="observed order",
        lowest=least - ORDER_MARGIN,
        highest=declared + ORDER_MARGIN,
        declared_order=declared,
    )
    if declared > study.highest_order:
        note = f"{study.name} is solved to {FLOOR:g} K before an order above {study.highest_order:g} can show"
        return replace(check, skipped=True, note=note)
    try:
        found = _descend(study, levels)
    except NoAnswerError as failure:
        return replace(check, skipped=failure.skipped, note=failure.note)
    if len(found.errors) < _FITTED:
        return replace(check, note=f"the error is under {FLOOR:g} K too soon to show an order")
    slope = np.polyfit(np.log(found.values[-_FITTED:]), np.log(found.errors[-_FITTED:]), 1)[0]
    return replace(check, value=float(slope), _convergence=found)


def _expected_orders(study: OrderStudy, subject: Subject) -> tuple[int, int]:
    """The declared order, and the least that theory allows on this problem."""
    assert subject.scheme is not None
    assert subject.integrator is not None
    if study.refines == "space":
        return (subject.scheme.element(True).order,) * 2
    tableau = subject.integrator.tableau
    return tableau.order, min(tableau.order, stage_order(tableau) + 1) if study.moving_face else tableau.order


def _descend(study: OrderStudy, levels: Sequence[_Level]) -> Convergence:
    """The root mean square error at each level, down to the floor."""
    sizes, errors = [], []
    problem_on = functools.cache(functools.partial(_probed, study))
    for size, cells, subject in levels:
        problem = problem_on(cells)
        curves, _ = subject.solve(problem, reference_of(problem), _NEWTON_TOLERANCE)
        if (error := float(np.sqrt(np.mean(curves.errors**2)))) < FLOOR:
            break
        sizes.append(size)
        errors.append(error)
    return Convergence("cell size (m)" if study.refines == "space" else "step (s)", tuple(sizes), tuple(errors))


def _probed(study: OrderStudy, cells: int) -> Comparison:
    """The problem with the same few probes in every cell, so that each mesh is measured alike."""
    depths = np.add.outer(np.arange(cells), _WITHIN_CELL).ravel() * study.model.thickness / cells
    probes = {f"probe_{index}": depth for index, depth in enumerate(depths.tolist())} if study.model.thickness else {}
    histories = dict(zip(probes or ["front"], study.solution(study.times, depths[:, None]), strict=False))
    for state, solution in study.states.items():
        histories.update(
            zip([f"{state}@{probe}" for probe in probes], solution(study.times, depths[:, None]), strict=True)
        )
    return Comparison(
        name=study.name,
        title=study.title,
        source=study.source,
        model=study.model,
        times=study.times,
        probes=probes,
        reference=lambda _: histories,
    )


def _meshes(study: OrderStudy, subject: Subject) -> Iterator[_Level]:
    fine, thickness = f1.ESDIRK4(step=float(study.times[-1]) / _FINE_STEPS), study.model.thickness
    for cells in _CELLS:
        scheme = _changed(subject.scheme, vertices={study.model.layers[0].name: np.linspace(0, thickness, cells + 1)})
        yield _Level(thickness / cells, cells, Subject(subject.solver, scheme, fine))


def _steps(study: OrderStudy, subject: Subject) -> Iterator[_Level]:
    fine = f1.FiniteElement(degree=6, elements=_FINE_CELLS)
    for count in _STEPS:
        step = float(study.times[-1]) / count
        yield _Level(step, _FINE_CELLS, Subject(subject.solver, fine, _changed(subject.integrator, step=step)))


def _changed(method: Any, **changes: object) -> Any:
    return attrs.evolve(method, **changes)
