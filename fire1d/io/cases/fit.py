"""Fit files: TOML that lists tests and parameters, in the words of case files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from fire1d.errors import InputError, argument, shown, within
from fire1d.io.cases.case import Case, _Reader, load_case
from fire1d.io.cases.toml import read_toml, read_versioned
from fire1d.io.tables.sheet import SHEET_KEYS, read_sheet
from fire1d.io.text import as_path
from fire1d.laws.fields import DURATION, TOLERANCE, check_keys, text
from fire1d.laws.piecewise import Array
from fire1d.model.paths import find_parameter
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.unknowns import OPTIONS

VERSION = 1
_TEST_KEYS = ("name", "case", "set", "measured", "probes", "duration", "weight")
LOG_KEYS = ("unit", "time_column", "time_unit", "start", "end", "overlap", *SHEET_KEYS)


class FitFile(NamedTuple):
    """What a fit file holds."""

    title: str
    tests: tuple[FireTest, ...]
    parameters: Mapping[str, Mapping[str, Any]]
    tolerance: float
    files: tuple[Path, ...]


def read_measured(file: str | os.PathLike[str], column: str | int | None = None, **options: Any) -> tuple[Array, Array]:
    """Like `read_series`, but gaps are dropped: a bridged reading would count as a measured one."""
    sheet = read_sheet(file, **{key: options.pop(key, None) for key in SHEET_KEYS})
    clock = {"x_column": options.pop("time_column", None), "x_unit": options.pop("time_unit", None)}
    return sheet.series(column, bridge=False, **clock, **options)


def is_fit_file(path: str | os.PathLike[str]) -> bool:
    """Whether a TOML file is a fit file, as opposed to a case file."""
    document = read_toml(as_path(path))
    return "layers" not in document and bool({"tests", "parameters", "case"} & document.keys())


def read_fit(path: str | os.PathLike[str]) -> FitFile:
    """Read and check a fit file. Files that it names are found relative to it."""
    file = as_path(path)
    document = read_versioned(file, VERSION)
    check_keys(document, ("version", "title", "case", "tolerance", "parameters", "tests"), ("tests",))
    with within("title"):
        title = text(document.get("title", file.stem))
    if not isinstance(document["tests"], list) or not document["tests"]:
        raise InputError("tests", f"got {shown(document['tests'])}; start each with [[tests]], in double brackets")
    tests, files = [], [file]
    for index, given in enumerate(document["tests"]):
        with within(f"tests[{index}]"):
            shared = {"case": document["case"]} if "case" in document else {}
            keys = check_keys({**shared, **check_keys(given, _TEST_KEYS)}, _TEST_KEYS, ("case", "measured"))
            tests.append(_test(keys, file, files))
    tolerance = TOLERANCE.number(document.get("tolerance", 0.1), "tolerance")
    return FitFile(title, tuple(tests), _parameters(document.get("parameters", [])), tolerance, tuple(files))


def read_test(
    case: Case, log: Path, columns: Iterable[tuple[At | None, str | int | None]], duration: Any, **reading: Any
) -> FireTest:
    """The case, as the test that a log recorded. A column with no place is at the protected one."""
    outline, probes, measured = Outline.of(case.model, case.probes), dict(case.probes), dict[At, Any]()
    for named, column in columns:
        outline.find(at := outline.protected() if named is None else named, argument("measured"))
        if at in measured:  # A second thermocouple at one place.
            probes[f"{at} ({column})"], at = probes.get(str(at), at), f"{at} ({column})"
        measured[at] = read_measured(log, column, **reading)
    return FireTest(case.model, measured, name=log.name, probes=probes, duration=duration)


def _parameters(given: object) -> dict[str, dict[str, Any]]:
    if not isinstance(given, list):
        raise InputError("parameters", f"got {shown(given)}; give a list of paths, or start each with [[parameters]]")
    found = {}
    for index, each in enumerate(given):
        with within(f"parameters[{index}]"):
            keys = check_keys({"path": each} if isinstance(each, str) else each, ("path", *OPTIONS), ("path",))
            with within("path"):
                if (path := text(keys.pop("path"))) in found:
                    raise InputError("", f"{shown(path)} is given twice; give it once")
        found[path] = keys
    return found


def _case(given: object, file: Path) -> Case:
    with within("case"):
        name = check_keys(given, ("file",), ("file",))["file"] if isinstance(given, Mapping) else given
        try:
            return load_case(_Reader(file, 0)._file(name))
        except InputError as error:
            raise InputError("", f"in {shown(name)}, {error}") from None


def _test(keys: dict[str, Any], file: Path, files: list[Path]) -> FireTest:
    case = _case(keys["case"], file)
    duration = DURATION.number(keys.get("duration", case.duration), "duration")
    reader, measured = _Reader(file, 0), {}
    for at, given in _flattened(keys["measured"], "measured", ("file", "column")):
        with within(f"measured.{at}"):
            options = check_keys(given, ("file", "column", *LOG_KEYS), ("file",))
            try:
                measured[at] = read_measured(reader._file(options.pop("file")), **options)
            except InputError as error:
                raise InputError("", str(error)) from None
    last = min(duration, max((float(time[-1]) for time, _ in measured.values()), default=0))
    setter = _Reader(file, last)
    changes = dict(_flattened(keys.get("set", {}), "set", ("file", "name")))
    with within("set"):
        model = case.model.replace({path: _value(case.model, path, given, setter) for path, given in changes.items()})
    files += [*case.files, *reader.files, *setter.files]
    probes = {**case.probes, **dict(_flattened(keys.get("probes", {}), "probes", ()))}
    options = {"name": keys.get("name", ""), "weight": keys.get("weight", 1.0)}
    return FireTest(model, measured, probes=probes, duration=duration, **options)


def _flattened(given: object, place: str, ends: tuple[str, ...], parent: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads board.thickness = 1 as a table within a table. One with a key in `ends` is a value."""
    if not isinstance(given, Mapping):
        raise InputError(place, f"got {shown(given)}; give a table, with a line such as {place}.NAME = ...")
    for key, value in given.items():
        if isinstance(value, Mapping) and value and not any(end in value for end in ends):
            yield from _flattened(value, place, ends, f"{parent}{key}.")
        else:
            yield parent + key, value


def _value(model: Model, path: str, given: Any, reader: _Reader) -> Any:
    """The value, with a `{ file = ... }` read just as it would be at that path in a case file."""
    parameter = find_parameter(model, path)
    if not isinstance(given, Mapping) or not attrs.has(type(parameter.owner)):
        return given
    key, parent = str(parameter.keys[-1]), path.rpartition(".")[0]
    with within(parent):
        return reader._with_files(type(parameter.owner), {key: given}, parent)[key]
