"""A fit or an effective conductivity, from files to files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fire1d.errors import InputError, argument, noting, shown
from fire1d.io.cases.case import load_case
from fire1d.io.cases.fit import is_fit_file, read_fit, read_test
from fire1d.io.cases.material import save_material
from fire1d.io.cases.toml import read_toml
from fire1d.io.pages import fit as page
from fire1d.io.pages.page import write_report
from fire1d.io.plots.fit import plot_fit
from fire1d.io.plots.style import save_figure
from fire1d.io.reports.fit import write_channels_csv, write_conductivity_csv
from fire1d.io.reports.provenance import provenance
from fire1d.io.tables.measured import LOG_KEYS
from fire1d.io.text import as_path
from fire1d.laws.fields import TOLERANCE, check_keys
from fire1d.model.paths import find_parameter
from fire1d.model.places import At
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.effective import EffectiveConductivity, effective_conductivity
from fire1d.studies.fits.fit import Progress, fit
from fire1d.studies.fits.outcome import Fit
from fire1d.studies.fits.unknowns import shared_paths
from fire1d.workflows.checks import File, check_files


@dataclass(frozen=True, eq=False)
class FitCase:
    """Tests, and what to fit to them. Its methods check every output before the work, and replace no input."""

    title: str
    tests: tuple[FireTest, ...]
    parameters: Mapping[str, Mapping[str, Any]]
    tolerance: float
    files: tuple[Path, ...]
    """The fit file and every file that it names."""
    balance: bool | None = None
    _warnings: tuple[str, ...] = ()
    """Those that reading it gave."""

    def fit(
        self,
        parameters: Sequence[str] | Mapping[str, Any] | None = None,
        *,
        tolerance: float | str | None = None,
        csv: File | None = None,
        plot: File | None = None,
        material: File | None = None,
        layer: str | None = None,
        report: File | None = None,
        balance: bool | None = None,
        workers: int | None = None,
        progress: Progress = True,
    ) -> Fit:
        """Fit the parameters to the tests, as `fire1d.fit` does. An argument that is given replaces the file's.

        `csv` gets a row for each reading, `plot` the picture, and `material` the fitted material as TOML. If several
        are fitted, `layer` says whose. `report` gets an HTML page.
        """
        asked = self.parameters if parameters is None else parameters
        if not asked:
            remedy = "give what to fit, such as board.material.conductivity"
            raise InputError(argument("parameters", option="parameter"), f"is missing; {remedy}")
        name = "" if material is None else self._material_layer(asked, layer)
        files = check_files(self.files, plot, csv, material, report=report)
        within = TOLERANCE.number(tolerance or self.tolerance, "tolerance")
        balanced = self.balance if balance is None else balance
        with noting(self._warnings) as warnings:
            found = fit(self.tests, asked, tolerance=within, balance=balanced, workers=workers, progress=progress)
            inputs = page.inputs_of(self.tests, found, within)
            if report is not None:
                write_report(report, page.calculation(self.title, self.tests, found, inputs, within), files, warnings)
        found = replace(found, _provenance=provenance(inputs, warnings))
        if plot is not None:
            save_figure(plot_fit(found, title=self.title), plot)
        if csv is not None:
            write_channels_csv(found.channels, csv)
        if material is not None:
            mean = getattr(self.tests[0].model.layer(name), "conductivity_at", "") == "mean"
            notes = [f"{name}, from: {self.title}", *['Use it with conductivity_at = "mean".'] * mean, " ", str(found)]
            try:
                save_material(found.materials[name], material, notes=notes)
            except InputError as error:
                raise InputError(error.place, f"{error.problem}. The fit found:\n{found}") from error
        return found

    def effective_conductivity(
        self,
        *,
        spacing: float | str = 25.0,
        correct: bool = True,
        csv: File | None = None,
        plot: File | None = None,
        material: File | None = None,
    ) -> EffectiveConductivity:
        """`fire1d.effective_conductivity` of the one test. `csv` gets the table, and `material` the same as TOML."""
        if len(self.tests) != 1:
            raise InputError("tests", f"there are {len(self.tests)}, but an effective conductivity is of one; give one")
        check_files(self.files, plot, csv, material)
        found = effective_conductivity(self.tests[0], spacing=spacing, correct=correct)
        if plot is not None:
            save_figure(plot_fit(found, title=self.title), plot)
        if csv is not None:
            write_conductivity_csv(found.table, csv)
        if material is not None:
            notes = [f"From: {self.title}", f"It predicts that test with an RMS of {found.channel.rms:.2f} K."]
            save_material(found.material, material, notes=notes)
        return found

    def _material_layer(self, parameters: Any, layer: str | None) -> str:
        """The layer whose material is to be written. It is settled before the fit, so that no work is lost."""
        model = self.tests[0].model
        shared = [find_parameter(model, path).keys for path in shared_paths(parameters)]
        names = sorted({model.layers[int(k[1])].name for k in shared if k[0] == "layers" and k[2:3] == ("material",)})
        if not names:
            remedy = "fit a path such as board.material.conductivity"
            raise InputError(argument("material"), f"no material is fitted; {remedy}")
        if layer in names or (layer is None and len(names) == 1):
            return layer or names[0]
        raise InputError(argument("layer"), f"name the layer whose material is to be written: {', '.join(names)}")


def load_fit(
    path: File,
    *,
    log: File | None = None,
    measured: Mapping[At, Any] | Iterable[tuple[At | None, str | int | None]] | None = None,
    duration: float | str | None = None,
    **reading: Any,
) -> FitCase:
    """Read and check a fit file; or a case file, as the one test that `log` recorded.

    `measured` gives each place its column of the log, or a list of them: {"steel": "TC1"}. By default the log's only
    column is the last lumped layer, or else the rear. Readings after `duration`, by default the case's, are left out.
    `reading` are the keys of a data file, such as `time_unit`. Files that a fit file names are found relative to it.
    """
    with noting() as warnings:
        found = _read(path, log, measured, duration, reading)
    return replace(found, _warnings=tuple(warnings))


def _read(
    path: File, log: File | None, measured: Any, duration: float | str | None, reading: dict[str, Any]
) -> FitCase:
    reading = {key: value for key, value in check_keys(reading, LOG_KEYS).items() if value is not None}
    if is_fit_file(path) or (log is None and "layers" not in read_toml(as_path(path))):
        for key, value in {"log": log, "measured": measured, "duration": duration, **reading}.items():
            if value is not None:
                raise InputError(argument(key), "is for a case file; in a fit file, give it under [[tests]]")
        return FitCase(*read_fit(path))
    case = load_case(path)
    if log is None:
        raise InputError(argument("log"), "is missing; give the file of measured temperatures")
    test = read_test(case, as_path(log), _columns(measured), duration or case.duration, **reading)
    return FitCase(case.title, (test,), {}, case.tolerance, (*case.files, as_path(log)))


def _columns(measured: Any) -> list[tuple[At | None, str | int | None]]:
    if measured is None:
        return [(None, None)]
    pairs = list(measured.items()) if isinstance(measured, Mapping) else measured
    if not isinstance(pairs, list | tuple) or not all(isinstance(p, tuple | list) and len(p) == 2 for p in pairs):
        raise InputError("measured", f'got {shown(measured)}; give places and columns, as {{"steel": "TC1"}}')
    return [(at, column) for at, own in pairs for column in (own if isinstance(own, list | tuple) else [own])]
