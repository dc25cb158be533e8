"""What `fire1d fit` and `fire1d effective` do with their options."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fire1d.errors import InputError, shown
from fire1d.io.cases.case import load_case
from fire1d.io.cases.fit import FitCase, is_fit_file, load_fit, read_measured
from fire1d.io.cases.material import save_material
from fire1d.io.output import check_outputs, write_csv
from fire1d.io.plots.fit import plot_fit
from fire1d.io.plots.style import check_plot_path, save_figure
from fire1d.io.reports import fit as report
from fire1d.model.paths import find_parameter
from fire1d.model.places import At, Outline
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.effective import effective_conductivity

_READING = ("unit", "time_unit", "time_column", "start", "sheet", "delimiter", "decimal", "encoding")


def run_fit(given: dict[str, Any]) -> None:
    """`fire1d fit`."""
    study = _fit_file(given) if is_fit_file(given["case_file"]) else _one_test(given)
    parameters = _parameters(given, study)
    study = replace(study, parameters=parameters, tolerance=given["tolerance"] or study.tolerance)
    layer = _material_layer(given, study)
    _check_files(given, study)
    found = study.fit()
    if given["plot_file"] is not None:
        save_figure(plot_fit(found, title=study.title), given["plot_file"])
    if given["csv_file"] is not None:
        report.write_channels_csv(found.channels, given["csv_file"])
    _print(given, study, found.summary(), str(found))
    if layer is not None:
        mean = getattr(study.tests[0].model.layer(layer), "conductivity_at", "") == "mean"
        notes = [f"{layer}, from: {study.title}", *['Use it with conductivity_at = "mean".'] * mean, " ", str(found)]
        save_material(found.materials[layer], given["material_file"], notes=notes)


def run_effective(given: dict[str, Any]) -> None:
    """`fire1d effective`."""
    study = _one_test(given)
    _check_files(given, study)
    found = effective_conductivity(study.tests[0], spacing=given["spacing"], correct=not given["uncorrected"])
    if given["plot_file"] is not None:
        save_figure(plot_fit(found, title=study.title), given["plot_file"])
    if given["csv_file"] is not None:
        write_csv(given["csv_file"], ["temperature_C", "conductivity_W_mK"], found.table.T, ["%.12g", "%.6g"])
    if given["material_file"] is not None:
        notes = [f"From: {study.title}", f"It predicts that test with an RMS of {found.channel.rms:.2f} K."]
        save_material(found.material, given["material_file"], notes=notes)
    _print(given, study, found.summary(), str(found))


def _print(given: dict[str, Any], study: FitCase, facts: dict[str, Any], summary: str) -> None:
    plain = {"version": 1, "title": study.title, **facts}
    click.echo(json.dumps(plain) if given["as_json"] else f"{study.title}\n\n{summary}")


def _check_files(given: dict[str, Any], study: FitCase) -> None:
    check_outputs([given[key] for key in ("plot_file", "csv_file", "material_file")], study.files)
    if given["plot_file"] is not None:
        check_plot_path(given["plot_file"])


def _fit_file(given: dict[str, Any]) -> FitCase:
    for key in ("log", "measured", "duration", *_READING):
        if given[key]:
            raise InputError(f"--{key.replace('_', '-')}", "is for a case file; in a fit file, give it under [[tests]]")
    return load_fit(given["case_file"])


def _one_test(given: dict[str, Any]) -> FitCase:
    """The case, as the test that `--log` recorded."""
    case = load_case(given["case_file"])
    if given["log"] is None:
        raise InputError("--log", "is missing; give the file of measured temperatures")
    reading = {key: given[key] for key in _READING if given[key] is not None}
    reading.update({key: _numbered(reading[key]) for key in ("time_column", "sheet") if key in reading})
    outline, probes, measured = Outline.of(case.model, case.probes), dict(case.probes), dict[At, Any]()
    for text in given["measured"] or [""]:
        at, _, column = (part.strip() for part in text.rpartition("="))
        outline.find(at := at or outline.protected(), "--measured")
        if at in measured:  # A second thermocouple at one place.
            probes[f"{at} ({column})"], at = probes.get(at, at), f"{at} ({column})"
        measured[at] = read_measured(given["log"], _numbered(column) or None, **reading)
    log, duration = Path(given["log"]), given["duration"] or case.duration
    test = FireTest(case.model, measured, name=log.name, probes=probes, duration=duration)
    return FitCase(case.title, (test,), {}, case.tolerance, (*case.files, log))


def _numbered(name: str) -> str | int:
    return int(name) if name.isdecimal() and len(name) < 9 else name


def _parameters(given: dict[str, Any], study: FitCase) -> dict[str, dict[str, Any]]:
    """Those of the options, or else the fit file's."""
    found: dict[str, dict[str, Any]] = {}
    for text in given["parameter"]:
        path, equals, bounds = (part.strip() for part in text.partition("="))
        ends = [end.strip() or None for end in bounds.split(":")]
        if equals and len(ends) != 2:
            raise InputError(
                "--parameter", f"got {shown(text)}; give PATH, or PATH=LEAST:MOST. The case gives the start"
            )
        found[path] = dict(zip(("least", "most"), ends, strict=False))
    for text in given["knots"]:
        path, _, knots = (part.strip() for part in text.partition("="))
        if not knots:
            raise InputError("--knots", f"got {shown(text)}; give a path and temperatures, as in PATH=20,400,800")
        found.setdefault(path, {})["knots"] = knots.split(",")
    if not found and not study.parameters:
        raise InputError("--parameter", "is missing; give what to fit, as in --parameter board.material.conductivity")
    return found or {path: dict(options) for path, options in study.parameters.items()}


def _material_layer(given: dict[str, Any], study: FitCase) -> str | None:
    """The layer whose material is to be written. It is settled before the fit, so that no work is lost."""
    if given["material_file"] is None:
        return None
    model = study.tests[0].model
    shared = [find_parameter(model, path).keys for path, options in study.parameters.items() if not options.get("each")]
    names = sorted({model.layers[int(k[1])].name for k in shared if k[0] == "layers" and k[2:3] == ("material",)})
    if not names:
        raise InputError("--material", "no material is fitted; fit a path such as board.material.conductivity")
    if given["layer"] in names or (given["layer"] is None and len(names) == 1):
        return str(given["layer"] or names[0])
    raise InputError("--layer", f"name the layer whose material is to be written: {', '.join(names)}")
