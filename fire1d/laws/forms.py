"""The forms that a law takes: a constant, a table, a function of temperature, or a function of time."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from fire1d.errors import InputError, shown, warn
from fire1d.laws.fields import Bounds
from fire1d.laws.piecewise import Array, Piecewise, frozen_array
from fire1d.laws.sampling import TooRoughError, Vectorised, sample_unknown, vectorised

_ROUNDING = 1e-11
"""Two fits of one function differ by less than this part."""

_TEMPERATURES = np.concatenate([np.arange(-273, 2000, 0.25), np.arange(2000, 5001, 2.0)])
"""Where a function of temperature is looked at, in °C: finely enough to catch a peak 1 K wide."""

_LOOK_EVERY = 0.25
"""How often a function of time is looked at, in s."""


def like(argument: ArrayLike, values: Array) -> Any:
    """The values as a float where the argument was a scalar."""
    return values if np.ndim(argument) else float(values)


def grid_over(start: float, end: float) -> Array:
    """Where a function of time, or of depth, is looked at."""
    return np.linspace(start, end, int(np.clip((end - start) / _LOOK_EVERY, 4096, 2**20)) + 1)


def unscaled(law: Any) -> tuple[Any, float]:
    """A law as a shape and a factor. The shape of a constant is None."""
    if isinstance(law, Constant):
        return None, float(law)
    if not hasattr(law, "_unscaled"):
        return law, 1.0
    shape, factor = unscaled(law._unscaled[0])
    return shape, factor * law._unscaled[1]


class Constant(float):
    """A law that is one number. It is a float, and can also be called like any other law."""

    __slots__ = ()

    def __call__(self, x: ArrayLike) -> Any:
        return like(x, np.full(np.shape(x), float(self)))

    @property
    def pieces(self) -> Piecewise:
        """The law as the solver takes it."""
        return Piecewise.constant(self)

    def scaled(self, factor: float) -> Constant:
        """This law times a number."""
        return Constant(self * factor)


class _Immutable:
    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")


class Table(_Immutable):
    """Straight lines between points, constant beyond the ends. A repeated x is a step."""

    x: Array
    y: Array

    def __init__(self, x: ArrayLike, y: ArrayLike) -> None:
        x, y = frozen_array(x), frozen_array(y)
        if x.ndim != 1 or x.shape != y.shape or not x.size:
            raise InputError("", "a table needs at least one row, and as many values as abscissae")
        if (bad := ~((np.abs(x) < 1e100) & (np.abs(y) < 1e100))).any():
            row = bad.argmax()
            raise InputError(f"[{row}]", f"got ({x[row]:g}, {y[row]:g}); give finite numbers")
        if (back := np.diff(x) < 0).any():
            row = back.argmax() + 1
            raise InputError(f"[{row}]", f"{x[row]:g} comes after {x[row - 1]:g}; put the rows in rising order")
        vars(self).update(x=x, y=y)

    def __call__(self, x: ArrayLike) -> Any:
        return like(x, self.pieces(x))

    @cached_property
    def pieces(self) -> Piecewise:
        """The law as the solver takes it."""
        return Piecewise.through(self.x, self.y)

    def scaled(self, factor: float) -> Table:
        """This law times a number."""
        other = Table(self.x, self.y * factor)
        vars(other)["_unscaled"] = self, factor
        return other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and np.array_equal(self.x, other.x) and np.array_equal(self.y, other.y)

    def __hash__(self) -> int:
        return hash((self.x.size, self.x[-1], self.y[-1]))

    def __reduce__(self) -> tuple[Any, ...]:
        return (Table.scaled, self._unscaled) if hasattr(self, "_unscaled") else (Table, (self.x, self.y))

    def __repr__(self) -> str:
        if self.x.size > 12:
            return f"<table of {self.x.size:,} rows, from {self.x[0]:g} to {self.x[-1]:g}>"
        return "[" + ", ".join(f"({x:g}, {y:g})" for x, y in zip(self.x, self.y, strict=True)) + "]"


def _name(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def _fault(function: Callable[[Any], Any], x: float, bounds: Bounds) -> tuple[str, Exception | None]:
    """What is wrong with the function at x, and the exception that it raised, if any."""
    try:
        with np.errstate(all="ignore"):
            value = function(x)
    except Exception as error:
        return f"raises {type(error).__name__}: {error}", error
    try:
        return f"returns {float(value):g}; {bounds.remedy(float(value))}", None
    except (TypeError, ValueError, OverflowError):
        return f"returns {shown(value)}; return one real number", None


def _fit(function: Vectorised, edges: Array, grid: Array, values: Array, name: str) -> Piecewise:
    for accuracy in (1e-8, 1e-6):
        try:
            return sample_unknown(function, edges, grid, values, accuracy)
        except TooRoughError:
            continue
    warn(f"{name} is too rough to follow exactly, so it was read at {grid.size:,} points; give it as a table instead")
    return Piecewise.through(grid, values)


class Function(_Immutable):
    """Any Python function of temperature in °C. It is sampled once, here, and never called again.

    `breaks` are its known steps and corners. Outside `between` it holds its end values. A function that fails at
    some temperatures is accepted; a solve that reaches them raises.
    """

    name: str
    pieces: Piecewise
    faults: tuple[tuple[float, float, str, Exception | None], ...]
    """For each end of the usable range: the last good temperature, the first bad one, and what is wrong there."""

    def __init__(
        self,
        function: Callable[[Any], Any],
        *,
        breaks: Sequence[float] = (),
        between: tuple[float, float] = (-math.inf, math.inf),
        bounds: Bounds = Bounds("number", 0),  # noqa: B008
    ) -> None:
        grid = _TEMPERATURES[(between[0] <= _TEMPERATURES) & (between[1] >= _TEMPERATURES)]
        sample = vectorised(function, grid[:: max(1, grid.size // 23)])
        values = sample(grid)
        first, last = _usable(grid, bounds.holds(values))
        if last <= first:
            at = float(np.clip(20, *between))
            problem, cause = _fault(function, at, bounds)
            raise InputError("", f"at {at:g} °C the function {problem}") from cause
        low, high = grid[first], grid[last]
        faults = [
            (grid[good], grid[bad], *_fault(function, float(grid[bad]), bounds))
            for good, bad in ((first, first - 1), (last, last + 1))
            if 0 <= bad < grid.size
        ]
        if high == _TEMPERATURES[-1]:
            faults.append((high, high + 1, "was not sampled; give a table for such temperatures", None))
        edges = np.unique([low, high, *(x for x in breaks if low < x < high)])
        pieces = _fit(sample, edges, grid[first : last + 1], values[first : last + 1], _name(function))
        vars(self).update(name=_name(function), pieces=pieces, faults=tuple(faults))

    def __call__(self, temperature: ArrayLike) -> Any:
        return like(temperature, self.pieces(temperature))

    def scaled(self, factor: float) -> Self:
        """This law times a number."""
        other = copy.copy(self)
        vars(other).update(pieces=self.pieces.scaled(factor), name=f"{factor:g} × {self.name}", faults=self.faults)
        vars(other)["_unscaled"] = self, factor
        return other

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "faults": tuple((*fault[:3], None) for fault in self.faults)}

    def __eq__(self, other: object) -> bool:
        """But for rounding, which differs from one processor to another."""
        if not isinstance(other, Function) or not np.array_equal(breaks := self.pieces.breaks, other.pieces.breaks):
            return False
        own, theirs = self.pieces.coefficients, other.pieces.coefficients
        sizes = np.diff(breaks, prepend=breaks[0], append=breaks[-1])[:, None] ** np.arange(own.shape[1])
        return bool(((np.abs(own - theirs) * sizes).sum(axis=1) <= _ROUNDING * (np.abs(own) * sizes).sum(axis=1)).all())

    def __hash__(self) -> int:
        return hash(self.pieces.breaks.size)

    def __repr__(self) -> str:
        return f"<function {self.name}>"


def _usable(grid: Array, good: Any) -> tuple[int, int]:
    """The first and last index of the run of good values that holds 20 °C, or else of the longest run."""
    runs = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2) - [0, 1]
    first, last = max(
        runs.tolist(), key=lambda run: (grid[run[0]] <= 20 <= grid[run[1]], run[1] - run[0]), default=(0, 0)
    )
    return first, last


class Curve:
    """A law of time (or depth) that is sampled only once the span of the run is known."""

    __slots__ = ()

    def __call__(self, time: ArrayLike) -> Any:
        raise NotImplementedError

    def sample(self, start: float, end: float) -> Piecewise:
        """The law from `start` to `end`, as the solver takes it."""
        raise NotImplementedError

    def scaled(self, factor: float) -> Curve:
        """This law times a number."""
        return _ScaledCurve(self, factor)


class _ScaledCurve(Curve):
    def __init__(self, curve: Curve, factor: float) -> None:
        self._curve, self._factor = self._unscaled = curve, factor

    def __call__(self, time: ArrayLike) -> Any:
        return self._curve(time) * self._factor

    def sample(self, start: float, end: float) -> Piecewise:
        return self._curve.sample(start, end).scaled(self._factor)

    def __repr__(self) -> str:
        return f"{self._factor:g} × {self._curve!r}"


class FunctionCurve(_Immutable, Curve):
    """Any Python function of time in s (or of depth in m). It is sampled once for each span asked for."""

    function: Callable[[Any], Any]
    _bounds: Bounds
    _last: dict[tuple[float, float], Piecewise]

    def __init__(self, function: Callable[[Any], Any], bounds: Bounds) -> None:
        vars(self).update(function=function, _bounds=bounds, _last={})

    def __call__(self, time: ArrayLike) -> Any:
        x = np.asarray(time, dtype=float)
        return like(time, np.array([float(self.function(value)) for value in x.ravel().tolist()]).reshape(x.shape))

    def sample(self, start: float, end: float) -> Piecewise:
        if (pieces := self._last.get((start, end))) is not None:
            return pieces
        grid = grid_over(start, end)
        sample = vectorised(self.function, grid[:: grid.size // 23])
        values = sample(grid)
        if (bad := ~self._bounds.holds(values)).any():
            at = float(grid[bad.argmax()])
            problem, cause = _fault(self.function, at, self._bounds)
            raise InputError("", f"at {at:g} the function {problem}") from cause
        pieces = _fit(sample, np.array([start, end]), grid, values, _name(self.function))
        vars(self)["_last"] = {(start, end): pieces}
        return pieces

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FunctionCurve) and self.function == other.function

    def __hash__(self) -> int:
        return hash(_name(self.function))

    def __repr__(self) -> str:
        return f"<function {_name(self.function)}>"
