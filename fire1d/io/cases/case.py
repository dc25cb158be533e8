"""Case files: TOML, in the words of the Python API. A case file never runs code."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from fire1d.display import Block, Displayed
from fire1d.errors import InputError, noting, shown, within
from fire1d.io.cases.questions import KEYS, as_argument, read_questions
from fire1d.io.cases.reader import Reader
from fire1d.io.cases.toml import read_versioned
from fire1d.io.text import as_path
from fire1d.laws.fields import DURATION, check_keys, one_of, text
from fire1d.laws.listing import Input, input_grid
from fire1d.laws.piecewise import Array
from fire1d.model.criteria import Rating
from fire1d.model.places import At, Outline
from fire1d.model.stack import Model
from fire1d.schemes.element import Scheme
from fire1d.schemes.integrators import Integrator
from fire1d.solver.request import INTEGRATORS, SCHEMES, make_request, output_times
from fire1d.solver.result import Result
from fire1d.solver.solve import solve
from fire1d.units import RATING

VERSION = 1
_TOP = (
    "version",
    "title",
    "duration",
    "initial_temperature",
    "geometry",
    "front",
    "rear",
    "layers",
    "events",
    "output",
    "solver",
)
_SCHEME_KEYS = {name: [field.name for field in attrs.fields(kind)] for name, kind in SCHEMES.items()}


@dataclass(frozen=True, eq=False)
class Case(Displayed):
    """A model, and how to solve and report it."""

    model: Model
    duration: float
    title: str
    times: Array
    probes: Mapping[str, At]
    limits: tuple[tuple[At, float], ...]
    """The places and temperatures whose times a summary reports."""
    tolerance: float
    scheme: Scheme
    integrator: Integrator
    files: tuple[Path, ...]
    """The case file and every file that it names."""
    quantities: tuple[str, ...] = ()
    """What its table and its plot show beside the temperatures."""
    _rating: Rating | None = None
    _cover: Mapping[str, Any] | None = None
    """The arguments of `required_cover`, if that is asked."""
    _equivalent_time: At | None = None
    """The place, if that is asked."""
    _warnings: tuple[str, ...] = ()
    """Those that reading it gave."""

    def options(self, **changes: Any) -> dict[str, Any]:
        """The keyword arguments of `solve` and `solve_many`, with some changed. A change to None is no change."""
        own = {key: getattr(self, key) for key in ("times", "probes", "tolerance", "scheme", "integrator")}
        check_keys(changes, own)
        if type(self.scheme) is SCHEMES.get(str(changes.get("scheme"))):
            del changes["scheme"]
        elif str(changes.get("scheme")) in SCHEMES and self.scheme.vertices is not None:
            changes["scheme"] = SCHEMES[changes["scheme"]](vertices=self.scheme.vertices)  # The user's nodes stay.
        return {**own, **{key: value for key, value in changes.items() if value is not None}}

    def solve(self, *, until_peak: bool = False, **changes: Any) -> Result:
        """Solve the case. Any keyword argument of `fire1d.solve` replaces the case's own."""
        return solve(self.model, self.duration, until_peak=until_peak, **self.options(**changes))

    def _outline(self) -> Outline:
        return Outline.of(self.model, self.probes)

    def _inputs(self, until_peak: bool = False, **changes: Any) -> list[Input]:
        """All that its answers depend on."""
        options = self.options(**changes)
        request = make_request(self.model, self.duration, **options)
        inputs = [Input("duration", self.duration, "s"), *self.model._inputs(), *probe_inputs(self.probes)]
        inputs += [Input("until_peak", True)] * until_peak
        inputs.append(Input("solver.tolerance", request.tolerance, "K"))
        return [*inputs, Input("solver.scheme", request.scheme), Input("solver.integrator", request.integrator)]

    def _note_unanswered(self, job: str) -> None:
        """Only a run answers these."""
        others = {"cover": self._cover, "equivalent_time": self._equivalent_time}
        if asked := ", ".join([*self.quantities, *(key for key, value in others.items() if value is not None)]):
            logging.getLogger("fire1d").info(f"a {job} leaves out the case's {asked}; `fire1d run` gives that")

    def _blocks(self) -> Sequence[Block]:
        return [self.title, input_grid(self._inputs())]

    def __repr__(self) -> str:
        return f"<Case {self.title!r}: {self.model!r}, for {self.duration:g} s>"


def probe_inputs(probes: Mapping[str, At]) -> list[Input]:
    """As they were given: a depth, or a place's name."""
    return [Input(f"output.probes.{name}", at, "" if isinstance(at, str) else "m") for name, at in probes.items()]


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and check a case file. Files that it names are found relative to it."""
    file = as_path(path)
    with noting() as warnings:
        case = case_of(read_versioned(file, VERSION), file)
    return replace(case, _warnings=tuple(warnings))


def case_of(document: dict[str, Any], file: Path) -> Case:
    """From the keys that a file holds."""
    check_keys(document, _TOP, ("duration", "front", "layers"))
    duration = DURATION.number(document["duration"], "duration")
    reader = Reader(file.parent, duration)
    model = reader.model(document)
    with within("title"):
        title = text(document.get("title", file.stem))
    with within("output"):
        output = check_keys(document.get("output", {}), ("interval", "probes", *KEYS))
        interval = DURATION.number(output["interval"], "interval") if "interval" in output else None
        times, probes = output_times(duration, interval), output.get("probes", {})
        if RATING.fullmatch(str(document["duration"]).strip()):
            output.setdefault("rating", document["duration"])
        asked = read_questions(model, Outline.of(model, probes), output)
    with within("solver"):
        request = make_request(model, duration, times, probes, **_solver(reader.with_mesh(document, model)))
    settings = (request.tolerance, request.scheme, request.integrator)
    return _with(
        Case(model, duration, title, times, probes, (), *settings, (file, *reader.files)), asked, "output.rating"
    )


def asking(case: Case, **given: Any) -> Case:
    """The case with more questions, by the keys of [output]. Limits are a tuple of pairs, and None asks nothing."""
    if not isinstance(case, Case):
        raise InputError("case", f"got {shown(case)}; give what fire1d.load_case returns")
    keys = {key: value for key, value in given.items() if value is not None}
    with noting(case._warnings) as warnings:
        asked = read_questions(case.model, case._outline(), keys, as_argument)
    return _with(replace(case, _warnings=tuple(warnings)), asked, as_argument("rating"))


def _with(case: Case, asked: dict[str, Any], place: str) -> Case:
    limits, quantities, times = [*case.limits, *asked.pop("limits")], asked.pop("quantities"), case.times
    if rating := asked.get("rating"):
        if rating.time > case.duration:
            raise InputError(place, f"{rating} outlasts the run of {case.duration / 60:g} min; lengthen the duration")
        limits, times = [*limits, *rating.own_limits(case.model)], np.union1d(times, rating.time)
    lists: dict[str, Any] = {
        "limits": tuple(dict.fromkeys(limits)),
        "quantities": tuple(dict.fromkeys([*case.quantities, *quantities])),
    }
    return replace(case, times=times, **lists, **{f"_{key}": value for key, value in asked.items()})


def _solver(given: object) -> dict[str, Any]:
    options = dict.fromkeys(key for keys in _SCHEME_KEYS.values() for key in keys)
    keys = check_keys(given, ("tolerance", "scheme", "integrator", "step", "mesh", *options))
    with within("scheme"):
        name = one_of(*SCHEMES)(keys.get("scheme", "fe"))
    for key in options:
        if key in keys and key not in _SCHEME_KEYS[name]:
            raise InputError(key, f'does not go with scheme = "{name}"; remove it, or change the scheme')
    with within("integrator"):
        integrator = INTEGRATORS[one_of(*INTEGRATORS)(keys.get("integrator", "esdirk4"))]
    return {
        "tolerance": keys.get("tolerance", 0.1),
        "scheme": SCHEMES[name](**{key: keys[key] for key in options if key in keys}),
        "integrator": integrator(keys.get("step")),
    }
