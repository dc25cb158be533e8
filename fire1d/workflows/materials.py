"""A material's thermogram, and a material from one program's file to another's."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fire1d.errors import InputError, InputWarning, argument, warn
from fire1d.io.cases.case import load_case
from fire1d.io.cases.material import load_material, save_layers, save_material
from fire1d.io.cases.toml import read_toml
from fire1d.io.exchange.fds_input import has_several_layers, is_fds, load_layers
from fire1d.io.plots.style import save_figure
from fire1d.io.plots.tga import plot_thermograms
from fire1d.io.reports.tga import write_thermograms_csv
from fire1d.io.tables.sheet import read_series
from fire1d.io.text import as_path
from fire1d.laws.forms import Table
from fire1d.materials.mixture import AnyMaterial
from fire1d.model.layers import Gap, as_material
from fire1d.studies.tga import Thermogram, tga
from fire1d.workflows.checks import File, check_files

_USUAL_RATE = "10 K/min"


def find_material(source: str, id: str | None, layer: str | None) -> tuple[AnyMaterial, list[Path]]:
    """By its name in the library, or from a material file or a case's layer; and the files that were read."""
    file = as_path(source)
    if not file.suffix and not file.is_file():
        return as_material(source), []
    if file.suffix.lower() in (".fds", ".json") or "layers" not in read_toml(file):
        return load_material(file, id, layer=int(layer) if layer and layer.isdecimal() else layer), [file]  # type: ignore[arg-type]
    case = load_case(file)
    layers = [each for each in case.model.layers if not isinstance(each, Gap)]
    if layer is None and len(layers := [each for each in layers if each.material.reactions] or layers) > 1:
        raise InputError(argument("layer"), f"is missing; name one of {', '.join(each.name for each in layers)}")
    return case.model.get(f"{case.model.layer(layer or layers[0].name).name}.material"), list(case.files)


def run_tga(
    source: str,
    rates: list[str],
    id: str | None,
    layer: str | None,
    csv: File | None,
    plot: File | None,
    programmes: Sequence[str] = (),
    **options: Any,
) -> dict[str, Thermogram]:
    """A thermogram for each heating rate or each programme, by its text as it was given."""
    if rates and programmes:
        raise InputError(argument("heating_rate"), f"conflicts with {argument('temperature')}; give only one of them")
    material, files = find_material(source, id, layer)
    check_files([*files, *(Path(text) for text in programmes if os.path.isfile(text))], plot, csv)
    given = {key: value for key, value in options.items() if value is not None}
    if programmes:
        found = {text: tga(material, temperature=_programme(text), **given) for text in programmes}
    else:
        found = {rate: tga(material, rate, **given) for rate in rates or [_USUAL_RATE]}
    if plot is not None:
        save_figure(plot_thermograms(found, Path(source).name), plot)
    if csv is not None:
        write_thermograms_csv(list(found.values()), csv)
    return found


def _programme(text: str) -> Any:
    """A data file or rows of TIME:TEMPERATURE become a table. A number or the name of a fire stays as it is."""
    if os.path.isfile(text) or Path(text).suffix[1:].isalpha():
        return Table(*read_series(text))
    if ":" not in text:
        return text
    return [[cell.strip() for cell in row.split(":")] for row in text.split(",")]


def convert(source: str, target: File, id: str | None, layer: str | None) -> str:
    """Write a material, or the layers of a &SURF, below what could not be carried over. Returns which it was."""
    file, output = as_path(source), as_path(target)
    if output.suffix.lower() not in (".toml", ".fds"):
        raise InputError(str(target), "is in no format that can be written; end it in .toml or .fds")
    whole = is_fds(file) and layer is None and not is_fds(output) and has_several_layers(file, id)
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        found, files = (load_layers(file, id), [file]) if whole else find_material(source, id, layer)
    notes = [str(each.message) for each in caught]
    for note in notes:
        warn(note)
    check_files(files, None, target)
    if isinstance(found, tuple):
        save_layers(found, target, notes)
        return f"{len(found)} layers"
    save_material(found, target, notes=notes)
    return "a material"
