"""Sizing members, and writing them for a host in C, C++ or Fortran."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fire1d import limits
from fire1d.embedding.parts import OUTLAST, parts_of
from fire1d.embedding.prepared import Source, is_prepared, read_sources, write_prepared
from fire1d.errors import InputError, argument, shown, within
from fire1d.io.cases.case import Case, case_of, load_case
from fire1d.io.cases.members import read_members
from fire1d.io.cases.writer import case_keys
from fire1d.io.output import check_outputs
from fire1d.laws.fields import DURATION
from fire1d.model.layers import has_own_terms
from fire1d.model.places import At
from fire1d.model.stack import Model
from fire1d.progress import counted
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver.request import DEFAULT_INTEGRATOR, Request
from fire1d.stepping.common import RESOLUTION, Stepping, stepping_request
from fire1d.workflows.checks import File

_Member = tuple[str, Request, float]
"""Its name, what is asked of it, and its resolution."""


def prepare(
    models: Model | Sequence[Model] | Mapping[str, Model],
    duration: float,
    path: File,
    *,
    probes: Mapping[str, At] | None = None,
    tolerance: float = 0.1,
    scheme: Scheme | str | None = None,
    integrator: Integrator | str | None = None,
    resolution: float = RESOLUTION,
) -> None:
    """Size each model as a `Stepper` is, and write them all to one file for the library of `fire1d c-library`.

    Members are named by the keys of a mapping, or else numbered from 1. A state or a state law is refused.
    """
    listed = [models] if isinstance(models, Model) else models
    if isinstance(listed, str) or not isinstance(listed, Sequence | Mapping) or not listed:
        raise InputError("models", f"got {shown(models)}; give a model, a list of them, or a table of name = model")
    requests: dict[int, Request] = {}
    members = []
    for name, model in listed.items() if isinstance(listed, Mapping) else enumerate(listed, 1):
        with within(f"member {name}" * (len(listed) > 1)):
            if id(model) not in requests:
                requests[id(model)] = stepping_request(model, duration, probes, tolerance, scheme, integrator)
        members.append((str(name), requests[id(model)], DURATION.number(resolution, "resolution")))
    check_outputs([path])
    _write(members, path)


def _write(members: list[_Member], path: File) -> None:
    limits.check_limit("models", len(members), limits.STEPPED_MEMBERS, "members", "make several files")
    sources, sized = [], dict[tuple[int, float], Stepping]()
    for name, request, resolution in members:
        with within(f"member {name}" * (len(members) > 1)):
            if not name.isprintable():
                raise InputError("name", f"got {shown(name)}; give text on one line")
            for layer in request.model.layers:
                if has_own_terms(layer):
                    problem = "the library for C has no states, and no heat of reaction but a number"
                    raise InputError(f"{layer.name}.material", f"{problem}; use it from Python, with a Stepper")
            sources.append(Source(name, resolution, case_keys(request, OUTLAST * request.duration)))

    def parts() -> Iterator[list[bytes | int]]:
        for name, request, resolution in counted(members, "members"):
            if (key := (id(request), resolution)) not in sized:
                with within(f"member {name}" * (len(members) > 1)):
                    sized[key] = Stepping([request], resolution, 1)
            yield parts_of(name, sized[key])

    write_prepared(path, sources, parts())


def prepare_files(
    files: Sequence[File], output: File, *, members: File | None = None, resolution: Any = None, **changes: Any
) -> int:
    """From case files, and from files that were prepared before. Returns the number of members.

    `members` is a table with a row of values for each variant of one case, and `changes` replace the cases' settings.
    """
    cases: list[tuple[str, Case, float]] = []
    for file in files:
        if is_prepared(file):
            cases += [(each.name, case_of(each.case, Path(file)), each.resolution) for each in read_sources(file)]
        else:
            cases.append((Path(file).stem, load_case(file), RESOLUTION))
    # A prepared file may replace itself, as all that it holds goes into the new one.
    inputs = [file for _, case, _ in cases for file in case.files if not is_prepared(file)]
    check_outputs([output], [*inputs, members])
    if members is not None and len(cases) > 1:
        raise InputError(argument("members"), f"varies one case, but there are {len(cases)}; give only one")
    found = []
    for name, case, own in cases:
        options = case.options(**changes)
        integrator = None if options["integrator"] == DEFAULT_INTEGRATOR else options["integrator"]
        settings = (options["probes"], options["tolerance"], options["scheme"], integrator)
        wanted = own if resolution is None else DURATION.number(resolution, argument("resolution"))
        for label, model in [(name, case.model)] if members is None else _variants(case.model, members):
            found.append((label, stepping_request(model, case.duration, *settings), wanted))
    _write(found, output)
    return len(found)


def _variants(model: Model, file: File) -> Iterator[tuple[str, Model]]:
    values, names = read_members(file, model)
    for index, row in enumerate(zip(*values.values(), strict=True)):
        name = names[index] if names else str(index + 1)
        with within(f"member {name}"):
            variant = model.replace(dict(zip(values, row, strict=True)))
        yield name, variant
