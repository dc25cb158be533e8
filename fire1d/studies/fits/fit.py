"""`fit`: the values of any parameters that best reproduce measured temperatures and masses."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from fire1d.errors import AccuracyWarning, InputError, shown, warn
from fire1d.laws.forms import Table
from fire1d.materials.mixture import AnyMaterial
from fire1d.model.paths import find_parameter
from fire1d.model.stack import Model
from fire1d.progress import showing, tell
from fire1d.solver.failures import RangeCheck
from fire1d.solver.request import worker_count
from fire1d.solver.solve import solve_request
from fire1d.studies.fits.data import Channel, FireTest, as_tested, kelvins_per_unit
from fire1d.studies.fits.intervals import spread, undetermined
from fire1d.studies.fits.outcome import Fit
from fire1d.studies.fits.problem import InverseProblem
from fire1d.studies.fits.readout import Readout
from fire1d.studies.fits.search import Optimum, Search
from fire1d.studies.fits.unknowns import Unknowns

Progress = bool | Callable[[int, float], object]
"""Whether to show a line; or a function of the number of steps so far and the RMS in K."""


def fit(
    tests: FireTest | Sequence[FireTest],
    parameters: Sequence[str] | Mapping[str, Any],
    *,
    tolerance: float = 0.1,
    balance: bool | None = None,
    workers: int | None = None,
    progress: Progress = True,
) -> Fit:
    """Fit parameters to one test or several, by least squares.

    `parameters` lists paths; that of a table stands for all its rows. As a dict it gives each path a start, a pair
    (least, most), or a dict with any of `start`, `least`, `most`, `knots` (the °C at which to make the law a table)
    and `each` (True for a value of its own in each test). `tolerance` is the solver's, in K.

    With `balance`, each test counts alike, by its errors over its measured range. Without it each reading does, and
    1 % of the range of a mass or a rate counts as 1 K. By default a fit is balanced if several quantities were
    measured and no test has a weight other than 0 or 1.

    The solves run on `workers` threads (by default, one for each core). A slow fit shows a line in a terminal or a
    notebook, unless `progress` is False, or a function to call with the number of steps so far and the RMS in K.
    """
    if not (isinstance(progress, bool) or callable(progress)):
        raise InputError("progress", f"got {shown(progress)}; give True, False, or a function of the step and the RMS")
    problem = InverseProblem(tests, parameters, tolerance, balance)
    if problem.factors.size <= len(problem.unknowns):
        too_few = f"{problem.factors.size} readings cannot fix {len(problem.unknowns)} numbers"
        raise InputError("parameters", f"{too_few}; fit fewer")

    def report(step: int, rms: float) -> None:
        tell(f"step {step}, RMS {rms:.3g} K")
        if callable(progress):
            progress(step, rms)

    with showing("fitting") if progress is True else contextlib.nullcontext():
        search = Search(problem, worker_count(workers), report)
        optimum = search.minimise()
    result = _outcome(problem, optimum, search.initial_rms)
    if not result.converged:
        warn("the fit did not converge; start nearer, fit fewer parameters, or bound them", AccuracyWarning)
    if result.undetermined:
        warn(f"the data do not determine {', '.join(result.undetermined)}; fit fewer parameters, or add tests")
    for note in result.notes:
        warn(note)
    return result


def _outcome(problem: InverseProblem, optimum: Optimum, initial_rms: float) -> Fit:
    (variables, jacobian, converged), readouts, unknowns = optimum, problem.readouts, problem.unknowns
    models = [readout.test.model.replace(unknowns.changes(variables, index)) for index, readout in enumerate(readouts)]
    channels, materials = _solved_afresh(readouts, models, unknowns, problem.tolerance)
    used = [channel for channel in channels if not channel.held_out]
    factors = [float(problem.factors[rows.start]) for rows in problem.channel_slices().values()]
    in_kelvin = [channel.residuals * kelvins_per_unit(channel.quantity, channel.measured) for channel in used]
    weighted = [each * factor for each, factor in zip(in_kelvin, factors, strict=True)]
    found = spread(jacobian, weighted, [problem.tolerance / 2 * factor for factor in factors])
    estimates = list(zip(unknowns, variables.tolist(), found.half_widths.tolist(), strict=True))
    changes = unknowns.changes(variables, None)
    return Fit(
        values={each.label: each.value(x) for each, x, _ in estimates},
        intervals={each.label: (each.value(x - half), each.value(x + half)) for each, x, half in estimates},
        correlations=found.correlations,
        undetermined=undetermined(unknowns, variables, found),
        notes=(*_zigzags(changes), *_poor_channels(used)),
        channels=tuple(channels),
        rms=math.sqrt(np.mean(np.concatenate(in_kelvin) ** 2)),
        initial_rms=initial_rms,
        independent_readings=found.independent,
        converged=converged,
        models=tuple(models),
        changes=changes,
        materials=materials,
        _unknowns=unknowns,
        _balanced=problem.balanced,
    )


def _solved_afresh(
    readouts: list[Readout], models: list[Model], unknowns: Unknowns, tolerance: float
) -> tuple[list[Channel], dict[str, AnyMaterial]]:
    """Every channel beside the fitted model, and the materials with the range that the fitted tests covered."""
    channels, ranges, materials = [], dict[str, list[float]](), dict[str, AnyMaterial]()
    for readout, model in zip(readouts, models, strict=True):
        result, solution = solve_request(readout.request(model))
        channels += readout.channels(result)
        lowest, highest = solution.lowest[0].copy(), solution.highest[0].copy()
        shared = [find_parameter(model, each.path).keys for each in unknowns if each.test is None]
        for index in sorted({int(keys[1]) for keys in shared if keys[0] == "layers" and keys[2] == "material"}):
            if readout.test.weight:
                name = model.layers[index].name
                materials.setdefault(name, model.get(f"{name}.material"))
                ranges.setdefault(name, []).extend([lowest[index], highest[index]])
            highest[index] = np.nan  # The range of its source says nothing about a material that has been fitted.
        RangeCheck(model, tolerance).warn(lowest, highest)
    source = "fitted to " + "; ".join(readout.name for readout in readouts if readout.test.weight)
    return channels, {name: as_tested(material, ranges[name], source) for name, material in materials.items()}


def _zigzags(changes: Mapping[str, Any]) -> list[str]:
    """Conductivities that both rise and fall by a tenth or more. That of an inert product seldom does."""
    notes = []
    for path, table in changes.items():
        if isinstance(table, Table) and path.endswith("conductivity"):
            ratios = table.y[1:] / table.y[:-1]
            if (ratios > 1.1).any() and (ratios < 1 / 1.1).any():
                notes.append(
                    f"{path} came out far from monotonic. Unless the product reacts or dries, the knots are making "
                    "up for something else; use fewer, or add tests"
                )
    return notes


def _poor_channels(channels: list[Channel]) -> list[str]:
    return [
        f"{channel.test}, {channel.at}: an RMS of {channel._shown(channel.rms, decimals=0)} is over a tenth of "
        "the measured range, so the model does not describe it; check the channel, its place and the exposure, "
        "or start from other values"
        for channel in channels
        if channel.rms > max(0.1 * np.ptp(channel.measured), 5 * (channel.quantity == "temperature"))
    ]
