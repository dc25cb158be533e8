"""Results and snapshots on disk: a ZIP of NumPy arrays and one JSON header, with a version and no pickle."""

from __future__ import annotations

import dataclasses
import io
import json
import os
import zipfile
from typing import Any

import numpy as np

from fire1d import __version__, limits
from fire1d.errors import InputError, shown
from fire1d.io.consistency import fits_together
from fire1d.io.output import atomic
from fire1d.io.text import read_bytes
from fire1d.model.places import Outline, Place
from fire1d.solver.fields import Fields, StateEntry
from fire1d.solver.result import Energy, Result, Stored, Work, unknown_errors
from fire1d.solver.trace import Trace
from fire1d.stepping.sizing import Sizing
from fire1d.stepping.snapshot import LAYOUT, Snapshot

VERSION = 3
"""Version 2 had no states, events or heat release, and did not name a stepper's variables. Version 1 also had another
layout of a stepper's state, and no errors of fall times, ripples or components."""

_MOST_BYTES = 16 * limits.OUTPUT_VALUES


def save(item: Result | Snapshot, path: str | os.PathLike[str]) -> None:
    """Write a result or a snapshot, atomically. Every later release of fire1d opens the file."""
    if isinstance(item, Result):
        kind, (header, arrays) = "result", _result_parts(item)
    elif isinstance(item, Snapshot):
        kind, (header, arrays) = "snapshot", _snapshot_parts(item)
    else:
        raise InputError("item", f"got {shown(item)}; give a Result or a Snapshot")
    header = {"format": "fire1d", "version": VERSION, "kind": kind, "written_by": __version__, **header}
    with atomic(path) as temporary, zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
        # With no date in it, the same item always gives the same bytes.
        archive.writestr(zipfile.ZipInfo("header.json"), json.dumps(header), zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def load(path: str | os.PathLike[str]) -> Any:
    """The `Result` or the `Snapshot` that `save` wrote."""
    content = read_bytes(path, limit=_MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_limit(str(path), size, _MOST_BYTES, "bytes unpacked", "fire1d wrote no such file")
            header = json.loads(archive.read("header.json"))
            _require(header["format"] == "fire1d")
            if type(header["version"]) is not int or not 1 <= header["version"] <= VERSION:
                problem = (
                    f"has format version {shown(header['version'])}, and this fire1d reads up to {VERSION}; upgrade it"
                )
                raise InputError(str(path), problem)
            arrays = {name[:-4]: _array(archive.read(name)) for name in archive.namelist() if name.endswith(".npy")}
        return {"result": _result, "snapshot": _snapshot}[header["kind"]](header, arrays)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each of ZIP, its compressors, JSON and NumPy's header has errors of its own.
        raise InputError(str(path), "is damaged, or is no file that fire1d.save wrote; save it again") from error


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("the parts of the file do not fit together")


def _array(content: bytes) -> Any:
    """An array from its bytes, with no room set aside on the header's word alone."""
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    _require(dtype.kind in "fib")
    array = np.frombuffer(content, dtype, offset=stream.tell()).reshape(shape, order="F" if fortran else "C")
    return array.astype(dtype.newbyteorder("="))


def _result_parts(result: Result) -> tuple[dict[str, Any], dict[str, Any]]:
    stored, held = result._stored, result._held()
    header = {
        **{key: getattr(result, key) for key in ("duration", "tolerance", "error_estimate")},
        "energy": dataclasses.asdict(result.energy),
        "work": dataclasses.asdict(result.work),
        "fall_times": dict(result.fall_times),
        "fall_time_errors": dict(result.fall_time_errors),
        "event_times": dict(result.event_times),
        "states": result.fields()._states,
        "outline": stored.outline._asdict(),
        "places": stored.places,
        "held": list(held),
        "heating": result._heating(),
        "ripples": result._ripples(),
        "doubts": result._doubts(),
        "timber": list(result._timber().items()),
        "components": result.fields()._components,
    }
    arrays = {"time": result.time, "samples": stored.samples, "peaks": stored.peaks, "steps": stored.steps}
    arrays.update(
        {f"fields/{key}": value for key, value in vars(result.fields()).items() if isinstance(value, np.ndarray)}
    )
    arrays.update({f"held/{n}/{key}": value for n, trace in held.items() for key, value in trace._asdict().items()})
    return header, arrays


def _result(header: dict[str, Any], arrays: dict[str, Any]) -> Result:
    own = header["outline"]
    probes = {name: Place(*place) for name, place in dict(own["probes"]).items()}
    outline = Outline(tuple(own["names"]), tuple(own["kinds"]), tuple(own["thicknesses"]), probes)
    places = tuple(Place(*place) for place in header["places"])
    components = tuple((int(layer), str(name)) for layer, name in header.get("components", ()))
    states = tuple(StateEntry(str(name), str(unit), tuple(layers)) for name, unit, layers in header.get("states", ()))
    _require(all(entry.layers and set(entry.layers) <= set(range(len(outline.names))) for entry in states))
    _check_shapes(arrays, outline, len(places), len(components), len(states))
    fields = object.__new__(Fields)
    kept = {"_converted": header["version"] > 1, "_losses": components, "_masses": components, "_state_values": states}
    kept["_heat_releases"] = "fields/_heat_releases" in arrays
    absent = ["_components", "_states", *(name for name, is_kept in kept.items() if not is_kept)]
    names = [field.name for field in dataclasses.fields(Fields) if field.name not in absent]
    fields.__setstate__(
        {**{name: arrays[f"fields/{name}"] for name in names}, "_components": components, "_states": states}
    )
    memo = {
        "fields": fields,
        "held": {n: Trace(*(arrays[f"held/{n}/{key}"] for key in Trace._fields)) for n in header["held"]},
        "heating": header.get("heating"),
        "timber": {int(layer): float(level) for layer, level in header.get("timber", ())},
        "doubts": {str(name): float(excess) for name, excess in header.get("doubts", {}).items()},
        "ripples": header.get("ripples") and np.array(header["ripples"], float).reshape(len(places), 2).tolist(),
    }
    arrays["time"].flags.writeable = False
    result = Result(
        arrays["time"],
        float(header["duration"]),
        float(header["tolerance"]),
        float(header["error_estimate"]),
        Energy(**header["energy"]),
        Work(**header["work"]),
        dict(header["fall_times"]),
        dict(header.get("fall_time_errors", unknown_errors(header["fall_times"]))),
        Stored(outline, places, arrays["samples"], arrays["peaks"], arrays["steps"]),
        None,
        memo,
        {str(name): time if time is None else float(time) for name, time in header.get("event_times", {}).items()},
    )
    _require(fits_together(result) and all(outline.kinds[layer] == "solid" for layer in result._timber()))
    _require(min(result._timber(), default=0) >= 0)
    return result


def _check_shapes(arrays: dict[str, Any], outline: Outline, places: int, components: int, states: int) -> None:
    """A file whose parts disagree is refused when it is opened, and not by some later question."""
    (times,), (points,) = arrays["time"].shape, arrays["fields/layer"].shape
    shapes: dict[str, tuple[int, ...]] = {
        f"fields/{field.name}": (times, points) for field in dataclasses.fields(Fields)
    }
    shapes |= {"fields/layer": (points,), "fields/depth": (points,), "fields/inflow": (times,)}
    shapes |= {"fields/cell": (arrays["fields/cell"].size,), "samples": (times, places), "peaks": (places, 2)}
    shapes |= {"steps": (len(arrays["steps"]), 1 + 4 * places)}
    shapes |= dict.fromkeys(
        ["fields/_converted", "fields/_losses", "fields/_heat_releases"], (times, len(outline.names))
    )
    shapes["fields/_state_values"] = (states, times, points)
    shapes["fields/_masses"] = (times, components)
    _require(all(arrays[name].shape == shape for name, shape in shapes.items() if name in arrays or "/_" not in name))
    _require(len(outline.names) == len(outline.kinds) == len(outline.thicknesses) == arrays["fields/layer"][-1] + 1)


def _snapshot_parts(snapshot: Snapshot) -> tuple[dict[str, Any], dict[str, Any]]:
    variables = snapshot._variables or [None] * len(snapshot._sizings)
    members = list(zip(snapshot._sizings, snapshot._fingerprints, variables, strict=True))
    numbers = {member: number for number, member in enumerate(dict.fromkeys(members))}
    stacks = [{**sizing._asdict(), "fingerprint": figures, "variables": names} for sizing, figures, names in numbers]
    arrays = {"states": snapshot._states, "stack": np.array([numbers[member] for member in members], np.int64)}
    return {"time": snapshot.time, "stacks": stacks, "layout": snapshot._layout}, arrays


def _snapshot(header: dict[str, Any], arrays: dict[str, Any]) -> Snapshot:
    stacks = [
        (
            Sizing(
                tuple(map(float, stack["cell"])),
                tuple(tuple(map(float, layer)) for layer in stack["fractions"]),
                float(stack["local_tolerance"]),
                float(stack["error_estimate"]),
                bool(stack["second_order"]),
                tuple(map(float, stack.get("ranges", ()))),
                bool(stack.get("for_any_fire", True)),
            ),
            tuple(map(float, stack["fingerprint"])),
            stack.get("variables") and tuple(tuple(map(str, names)) for names in stack["variables"]),
        )
        for stack in header["stacks"]
    ]
    _require(arrays["states"].ndim == 2 and len(arrays["states"]) == len(arrays["stack"]))
    _require(0 <= header["time"] < np.inf and (arrays["states"][:, 0] == header["time"]).all())
    for sizing, *_ in stacks:
        # The kernel lays its mesh on these without a second look.
        _require(0 < sizing.local_tolerance < np.inf and all(0 <= each < np.inf for each in sizing.ranges))
        _require(all(x[0] == 0 and x[-1] == 1 and (np.diff(x) > 0).all() for x in sizing.fractions if x))
    sizings, fingerprints, variables = zip(*(stacks[number] for number in arrays["stack"].tolist()), strict=True)
    layout = header.get("layout", 1)
    _require(layout in (1, LAYOUT))
    names = variables if all(variables) else None
    return Snapshot(float(header["time"]), arrays["states"].astype(float), sizings, fingerprints, layout, names)
