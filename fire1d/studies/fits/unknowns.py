"""The numbers that a fit seeks: from parameter paths to the optimiser's variables, and back."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from fire1d.errors import InputError, shown, within
from fire1d.laws.convert import typical_value
from fire1d.laws.fields import TEMPERATURE, Bounds, check_keys, flag
from fire1d.laws.forms import Constant, Function, Table
from fire1d.laws.piecewise import Array
from fire1d.model.paths import Parameter, find_parameter
from fire1d.model.stack import Model

OPTIONS = ("start", "least", "most", "knots", "each")
_MOST_UNKNOWNS = 100

_SIZES = {
    "temperature": 100.0,
    "heat transfer coefficient": 10.0,
    "heat flux": 1e3,
    "specific energy": 1e5,
    "time": 60.0,
    "length": 1e-3,
    "power per volume": 1e4,
}
"""A change that matters, for a parameter that starts at 0 or may change its sign."""


class Unknown(NamedTuple):
    """One number. Its variable is 1 at the start, and a change of 1 is a factor of e, or else one `size`."""

    label: str
    path: str
    test: int | None
    """The one test whose value this is, or None if all share it."""
    start: float
    least: float
    most: float
    size: float | None
    unit: str
    knot: float | None
    """For a row of a table, its abscissa."""

    def value(self, variable: float) -> float:
        """Within the bounds."""
        if self.size is None:
            value = self.start * math.exp(min(variable - 1, 200))
        else:
            value = self.start + self.size * (variable - 1)
        return float(min(max(value, self.least), self.most))

    def variable(self, value: float) -> float:
        """The inverse of `value`."""
        return 1 + (math.log(value / self.start) if self.size is None else (value - self.start) / self.size)


class Unknowns(list[Unknown]):
    """All of them, in the order of the optimiser's variables."""

    def __init__(self, parameters: Any, models: Mapping[str, Model], fitted: Sequence[int]) -> None:
        """`models` are the tests' by name, and `fitted` the indices of those that are not held out."""
        super().__init__()
        self.tables: dict[str, Table] = {}
        """The tables whose rows are sought, as they start."""
        names = list(models)
        for path, given in _as_mapping(parameters).items():
            with within(path):
                options = _options(given)
            if options.get("each"):
                for index in fitted:
                    self._add(path, options, models[names[index]], index, f" ({names[index]})")
            else:
                _check_shared(path, options, models)
                self._add(path, options, models[names[fitted[0]]], None, "")
        if len(self) > _MOST_UNKNOWNS:
            raise InputError(
                "parameters", f"that is {len(self):,} numbers; fit at most {_MOST_UNKNOWNS}, or give knots"
            )
        labels = [unknown.label for unknown in self]
        if twice := [label for label in labels if labels.count(label) > 1]:
            raise InputError(twice[0], "is given twice; give it once")

    def _add(self, path: str, options: dict[str, Any], model: Model, test: int | None, suffix: str) -> None:
        parameter = find_parameter(model, path)
        law, bounds = parameter.value, _bounds(model, path, parameter)
        with within(path):
            if "knots" not in options and not isinstance(law, Table):
                start = bounds.number(options["start"], "start") if "start" in options else _number(law, path)
                owner, row = parameter.owner, parameter.keys[-1]
                knot = float(owner.x[row]) if isinstance(owner, Table) and isinstance(row, int) else None
                self.append(_unknown(path + suffix, path, test, start, options, bounds)._replace(knot=knot))
                return
            if "knots" in options and not _of_temperature(parameter):
                raise InputError("knots", "this is no law of temperature; remove them")
            if test is not None:
                raise InputError("each", f'does not go with a table; fit "{path}.scale" for each test instead')
            self.tables[path] = table = _table(law, options, bounds)
            for row, (knot, start) in enumerate(zip(table.x.tolist(), table.y.tolist(), strict=True)):
                label = f"{path}[{row}]"
                self.append(_unknown(label, label, None, start, options, bounds)._replace(knot=knot))

    def changes(self, variables: Array, test: int | None) -> dict[str, Any]:
        """What `Model.replace` takes for one test; for None, the values that all tests share."""
        values = [unknown.value(variable) for unknown, variable in zip(self, variables.tolist(), strict=True)]
        return self.changes_to(values, test)

    def changes_to(self, values: Sequence[float], test: int | None) -> dict[str, Any]:
        """What `changes` gives, from the parameters' own values in place of the optimiser's variables."""
        found: dict[str, Any] = {
            unknown.path: value for unknown, value in zip(self, values, strict=True) if unknown.test in (None, test)
        }
        for path, table in self.tables.items():
            found[path] = Table(table.x, [found.pop(f"{path}[{row}]") for row in range(table.x.size)])
        return found

    def limits(self) -> tuple[Array, Array]:
        """The bounds of the variables."""
        low, high = np.array([(each.variable(each.least), each.variable(each.most)) for each in self]).T
        return low, high


def shared_paths(parameters: Any) -> list[str]:
    """The paths whose value is the same in every test."""
    found = []
    for path, given in _as_mapping(parameters).items():
        with within(path):
            found += [] if _options(given).get("each") else [path]
    return found


def _as_mapping(parameters: Any) -> Mapping[str, Any]:
    given = [parameters] if isinstance(parameters, str) else parameters
    if not isinstance(given, Mapping | list | tuple) or not given or not all(isinstance(path, str) for path in given):
        raise InputError("parameters", f'got {shown(parameters)}; give paths, as ["board.material.conductivity"]')
    return given if isinstance(given, Mapping) else dict.fromkeys(given)


def _options(given: Any) -> dict[str, Any]:
    if isinstance(given, list | tuple) and len(given) == 2:
        given = {"least": given[0], "most": given[1]}
    elif isinstance(given, str | int | float):
        given = {"start": given}
    keys = check_keys({} if given is None else given, OPTIONS)
    with within("each"):
        flag(keys.get("each", False))
    return {key: value for key, value in keys.items() if value is not None}


def _check_shared(path: str, options: dict[str, Any], models: Mapping[str, Model]) -> None:
    """Refuse to make one number of what the tests give differently, such as their thicknesses."""
    found = {}
    for name, model in models.items():
        try:
            parameter = find_parameter(model, path)
        except InputError as error:
            raise InputError(error.place, f'in "{name}", ' * (len(models) > 1) + error.problem) from None
        found[name] = parameter.owner if isinstance(parameter.owner, Table) else parameter.value
        if parameter.keys[-1] == "scale":
            found[name] = None
    (first, value), *others = found.items()
    for name, other in others:
        if other != value and "start" not in options:
            differ = f'is {shown(value)} in "{first}" but {shown(other)} in "{name}"'
            raise InputError(path, f"{differ}; give a start to fit one value for all, or each = true to fit one each")


def _bounds(model: Model, path: str, parameter: Parameter) -> Bounds:
    """A scale has the bounds that keep its law within the law's own."""
    if parameter.keys[-1] != "scale" or not (typical := typical_value(parameter.owner)) or typical < 0:
        return parameter.bounds
    own = find_parameter(model, path.removesuffix(".scale")).bounds
    return Bounds("number", 0, own.most / typical, True, (own.usual[0] / typical, own.usual[1] / typical))


def _of_temperature(parameter: Parameter) -> bool:
    fields = attrs.fields(type(parameter.owner)) if attrs.has(type(parameter.owner)) else ()
    return any(each.name == parameter.keys[-1] and each.metadata.get("against") == "temperature" for each in fields)


def _number(law: object, path: str) -> float:
    if isinstance(law, float | int):
        return float(law)
    if law is None:
        raise InputError("", "has no value to start from; give a start")
    if hasattr(law, "scaled"):
        raise InputError("", f'is {shown(law)}, not a number; take "{path}.scale", or in a fit give knots or a start')
    raise InputError("", f"is {shown(law)}, not a number; give the path of a number within it")


def _table(law: Any, options: dict[str, Any], bounds: Bounds) -> Table:
    knots = options.get("knots", getattr(law, "x", None))
    if not isinstance(knots, list | tuple | np.ndarray) or not len(knots):
        raise InputError("knots", f"got {shown(knots)}; give a list of temperatures, as [20, 400, 800]")
    x = np.array([TEMPERATURE.number(knot, "knots") for knot in knots] if "knots" in options else knots)
    if "knots" in options and (np.diff(x) <= 0).any():
        raise InputError("knots", f"got {shown(knots)}; give them in rising order, each once")
    if "start" not in options:
        if not isinstance(law, Constant | Table | Function):
            raise InputError(
                "knots", f"make a table, which cannot start from {shown(law)}; remove them, or give a start"
            )
        return Table(x, law(x)) if "knots" in options else law  # type: ignore[return-value]
    start = options["start"] if isinstance(options["start"], list | tuple | np.ndarray) else [options["start"]] * x.size
    if len(start) != x.size:
        raise InputError("start", f"got {len(start)} values for {x.size} knots; give one, or one for each knot")
    return Table(x, [bounds.number(value, "start") for value in start])


def _unknown(label: str, path: str, test: int | None, start: float, options: dict[str, Any], bounds: Bounds) -> Unknown:
    given = {
        key: Bounds(bounds.dimension, bounds.least, bounds.most).number(options[key], key)
        for key in ("least", "most")
        if key in options
    }
    least, most = given.get("least", bounds.least), given.get("most", bounds.most)
    if least >= most:
        raise InputError("least", f"got {least:g}, and {most:g} for most; give a least that is below the most")
    if "start" in options and not least <= start <= most:
        raise InputError("start", f"got {start:g}; give a start from {least:g} to {most:g}")
    start = min(max(start, least), most)
    if "least" not in given and bounds.usual[0] < start:
        least = max(least, bounds.usual[0] + 1e-9 * abs(bounds.usual[0]))
    if "most" not in given and bounds.usual[1] > start:
        most = min(most, bounds.usual[1] * (1 - 1e-9))
    if bounds.least < 0 or start == 0:
        size = _SIZES["temperature"] if bounds.dimension == "temperature" else abs(start)
        return Unknown(
            label, path, test, start, least, most, size or _SIZES.get(bounds.dimension, 1), bounds.unit, None
        )
    # A pre-exponential factor is seldom known to within many powers of ten.
    reach = 1e12 if bounds.dimension == "rate" else 1e3
    least = least if given.get("least") else max(least, start / reach)
    most = most if "most" in given else min(most, start * reach)
    return Unknown(label, path, test, start, least, most, None, bounds.unit, None)
