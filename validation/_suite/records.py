"""One record for each case. The same record drives the tests, the command and the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import fire1d as f1
from fire1d.errors import InputError, shown

from .. import _inputs
from .._numerics import Array
from .folder import Folder

Histories = Mapping[str, ArrayLike]
"""Temperatures in °C at some times, for each place by its name."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """A model, and the temperatures that solving it must give.

    `reference` takes the `times` (s) and gives the history at each place: a name that `Result.temperature` knows, or
    one of the `probes`. With no `allowance` the reference is exact, and must be matched to whatever tolerance is asked
    for. An `allowance` in K is for printed figures, which are compared once, at the default tolerance. Comparisons
    with one `title` share a figure in the report.
    """

    name: str
    title: str
    source: str
    model: f1.Model
    times: ArrayLike
    reference: Callable[[Array], Histories]
    probes: Mapping[str, float] = field(default_factory=dict)
    allowance: float | None = None

    def __post_init__(self) -> None:
        for key, kind in (("name", str), ("title", str), ("source", str), ("model", f1.Model), ("probes", Mapping)):
            if not isinstance(getattr(self, key), kind):
                raise InputError(key, f"got {shown(getattr(self, key))}; give a {kind.__name__}")
        times = _inputs.array("times", self.times, low=0)
        if times.ndim != 1 or not times.any() or (np.diff(times) <= 0).any():
            raise InputError("times", f"got {shown(self.times)}; give a list of times in s that rise past 0")
        if not callable(self.reference):
            raise InputError("reference", f"got {shown(self.reference)}; give a function of the times")
        if self.allowance is not None:
            _inputs.positive("allowance", self.allowance)


class FirstOrder(Comparison):
    """A comparison whose error falls only as the cells' width. It runs at the default tolerance, or those named."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Approximation:
    """A formula with an error of its own, which must vanish as `parameter` runs through `values`.

    `curves` takes a value and the times, and gives the formula's history and then the exact one, in °C. The first of
    the `values` is the case whose error is shown.
    """

    name: str
    title: str
    source: str
    times: Array
    curves: Callable[[float, Array], tuple[Array, Array]]
    parameter: str
    values: Sequence[float]


@dataclass(frozen=True, kw_only=True, eq=False)
class OrderStudy:
    """A smooth problem in one layer, solved on ever finer meshes or with ever shorter steps.

    `solution` takes times (s) and depths (m) that broadcast. `moving_face` says that a face is held at a changing
    temperature, which lowers a Runge-Kutta method's order. A method above the `highest_order` is at the floor of the
    error before its slope has settled. `states` has the solutions of any states, in K, whose errors count too.
    """

    name: str
    title: str
    source: str
    model: f1.Model
    times: Array
    solution: Callable[[Array, Array], Array]
    refines: Literal["space", "time"]
    moving_face: bool = False
    highest_order: float = math.inf
    states: Mapping[str, Callable[[Array, Array], Array]] = field(default_factory=dict)


Solve = Callable[[f1.Model, ArrayLike], Any]
"""The solver under test. It takes a model and the output times, of which the last is the duration."""


@dataclass(frozen=True, eq=False)
class Figure:
    """Published or exact figures that are no temperatures. `find` works them out, and `allowance` is a part of each."""

    name: str
    title: str
    source: str
    published: Sequence[float]
    allowance: float
    find: Callable[[Solve], Sequence[float]]
    at_least: bool = False
    """Whether they are lower bounds, so that only a shortfall counts."""


class Specimen(NamedTuple):
    """One test, and what else to draw beside the solver's answer."""

    test: f1.FireTest
    others: Mapping[str, f1.Model | Mapping[str, tuple[Array, Array]]] = {}
    """By name: another model of it, or another program's histories for some of its channels."""


@dataclass(frozen=True, eq=False)
class Experiment:
    """Real tests, whose files are found in a folder. `kind` names the temperatures that it has, for the statistics."""

    name: str
    title: str
    source: str
    assumptions: str
    kind: str
    specimens: Callable[[Folder], Iterable[Specimen]]


Case = Comparison | Approximation | OrderStudy | Figure | Experiment
