"""Fit files: TOML that lists tests and parameters, in the words of case files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from fire1d.errors import InputError, argument, shown, within
from fire1d.io.cases.case import Case, load_case
from fire1d.io.cases.reader import Reader
from fire1d.io.cases.toml import read_toml, read_versioned
from fire1d.io.tables.measured import LOG_KEYS, TGA_KEYS, read_measured, read_tga
from fire1d.io.text import as_path
from fire1d.laws.fields import DURATION, TOLERANCE, check_keys, flag, text
from fire1d.model.layers import Layer
from fire1d.model.paths import find_parameter
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.studies.fits.data import FireTest, what_is_measured
from fire1d.studies.fits.unknowns import OPTIONS
from fire1d.studies.tga import SAMPLE

VERSION = 1
_TEST_KEYS = ("name", "case", "set", "measured", "probes", "duration", "weight")
_TGA_TEST_KEYS = ("name", "tga", "material", "case", "layer", "oxygen", "set", "duration", "weight")
_SHARED_KEYS = ("case", "material", "layer")
_TOP_KEYS = ("version", "title", *_SHARED_KEYS, "tolerance", "balance", "parameters", "tests")


class FitFile(NamedTuple):
    """What a fit file holds."""

    title: str
    tests: tuple[FireTest, ...]
    parameters: Mapping[str, Mapping[str, Any]]
    tolerance: float
    files: tuple[Path, ...]
    balance: bool | None


def is_fit_file(path: str | os.PathLike[str]) -> bool:
    """Whether a TOML file is a fit file, as opposed to a case file."""
    document = read_toml(as_path(path))
    return "layers" not in document and bool({"tests", "parameters", "case"} & document.keys())


def read_fit(path: str | os.PathLike[str]) -> FitFile:
    """Read and check a fit file. Files that it names are found relative to it."""
    file = as_path(path)
    document = read_versioned(file, VERSION)
    check_keys(document, _TOP_KEYS, ("tests",))
    with within("title"):
        title = text(document.get("title", file.stem))
    if not isinstance(document["tests"], list) or not document["tests"]:
        raise InputError("tests", f"got {shown(document['tests'])}; start each with [[tests]], in double brackets")
    tests, files = [], [file]
    for index, given in enumerate(document["tests"]):
        with within(f"tests[{index}]"):
            on_balance = isinstance(given, Mapping) and "tga" in given
            known, needed = (_TGA_TEST_KEYS, ()) if on_balance else (_TEST_KEYS, ("case", "measured"))
            shared = {key: document[key] for key in _SHARED_KEYS if key in document and key in known}
            keys = check_keys({**shared, **check_keys(given, known)}, known, needed)
            tests.append((_tga_test if on_balance else _test)(keys, file, files))
    tolerance = TOLERANCE.number(document.get("tolerance", 0.1), "tolerance")
    with within("balance"):
        balance = flag(document["balance"]) if "balance" in document else None
    return FitFile(title, tuple(tests), _parameters(document.get("parameters", [])), tolerance, tuple(files), balance)


def read_test(
    case: Case, log: Path, columns: Iterable[tuple[At | None, str | int | None]], duration: Any, **reading: Any
) -> FireTest:
    """The case, as the test that a log recorded. A column with no place is at the protected one."""
    outline, probes, measured = Outline.of(case.model, case.probes), dict(case.probes), dict[At, Any]()
    for named, column in columns:
        at = outline.protected() if named is None else named
        with within(argument("measured")):
            if what_is_measured(at, outline)[0] == "temperature":
                outline.find(at, "")
                if at in measured:  # A second thermocouple at one place.
                    probes[f"{at} ({column})"], at = probes.get(str(at), at), f"{at} ({column})"
            elif at in measured:
                raise InputError("", f"{shown(at)} is given twice; give it once")
        measured.update(read_measured(at, outline, log, column, **reading))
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
            return load_case(Reader(file.parent, 0).file(name))
        except InputError as error:
            raise InputError("", f"in {shown(name)}, {error}") from None


def _test(keys: dict[str, Any], file: Path, files: list[Path]) -> FireTest:
    case = _case(keys["case"], file)
    duration = DURATION.number(keys.get("duration", case.duration), "duration")
    reader, measured = Reader(file.parent, 0), dict[At, Any]()
    probes = {**case.probes, **dict(_flattened(keys.get("probes", {}), "probes", ()))}
    outline = Outline.of(case.model, probes)
    for at, given in _flattened(keys["measured"], "measured", ("file", "column")):
        with within(f"measured.{at}"):
            options = check_keys(given, ("file", "column", *LOG_KEYS), ("file",))
            try:
                measured |= read_measured(at, outline, reader.file(options.pop("file")), **options)
            except InputError as error:
                raise InputError("", str(error)) from None
    last = min(duration, max((float(time[-1]) for time, _ in measured.values()), default=0))
    model = _with_settings(case.model, keys, Reader(file.parent, last), files)
    files += [*case.files, *reader.files]
    options = {"name": keys.get("name", ""), "weight": keys.get("weight", 1.0)}
    return FireTest(model, measured, probes=probes, duration=duration, **options)


def _with_settings(model: Model, keys: dict[str, Any], reader: Reader, files: list[Path]) -> Model:
    changes = dict(_flattened(keys.get("set", {}), "set", ("file", "name")))
    with within("set"):
        model = model.replace({path: _value(model, path, given, reader) for path, given in changes.items()})
    files += reader.files
    return model


def _tga_test(keys: dict[str, Any], file: Path, files: list[Path]) -> FireTest:
    """Its sample is of the `material`, or else of that of a `layer` of the case."""
    reader, layer = Reader(file.parent, 0), keys.get("layer", SAMPLE)
    if "material" in keys:
        material = reader.with_files(Layer, {"material": keys["material"]}, layer)["material"]
    elif "case" in keys:
        case = _case(keys["case"], file)
        material, files[len(files) :] = case.model.get(f"{case.model.layer(layer).name}.material"), case.files
    else:
        raise InputError("material", "is missing; give the sample's, or a case and the name of its layer")
    with within("tga"):
        given = keys["tga"] if isinstance(keys["tga"], Mapping) else {"file": keys["tga"]}
        reading = check_keys(given, ("file", *TGA_KEYS), ("file",))
        log = reader.file(reading.pop("file"))
    options = {key: keys[key] for key in ("name", "oxygen", "duration", "weight") if key in keys}
    test = read_tga(log, material, layer=layer, **options, **reading)
    return FireTest(_with_settings(test.model, keys, reader, files), test.measured, name=test.name, weight=test.weight)


def _flattened(given: object, place: str, ends: tuple[str, ...], parent: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads board.thickness = 1 as a table within a table. One with a key in `ends` is a value."""
    if not isinstance(given, Mapping):
        raise InputError(place, f"got {shown(given)}; give a table, with a line such as {place}.NAME = ...")
    for key, value in given.items():
        if isinstance(value, Mapping) and value and not any(end in value for end in ends):
            yield from _flattened(value, place, ends, f"{parent}{key}.")
        else:
            yield parent + key, value


def _value(model: Model, path: str, given: Any, reader: Reader) -> Any:
    """The value, with a `{ file = ... }` read just as it would be at that path in a case file."""
    parameter = find_parameter(model, path)
    if not isinstance(given, Mapping) or not attrs.has(type(parameter.owner)):
        return given
    key, parent = str(parameter.keys[-1]), path.rpartition(".")[0]
    with within(parent):
        return reader.with_files(type(parameter.owner), {key: given}, parent)[key]
