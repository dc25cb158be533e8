"""The binding with no compiler, under NUMBA_DISABLE_JIT. It is thousands of times slower, and a debugger can follow it.

Floats are NumPy's, so that they overflow and divide by zero as compiled ones do. Every index is checked, and a
negative one is refused too.
"""

from __future__ import annotations

import ctypes
import functools
import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from fire1d.kernel.binding import marks
from fire1d.kernel.records.system import ARRAYS, RUN_PARTS, SINGLE
from fire1d.laws.stateful import C_LAW

_MATH = SimpleNamespace(**vars(math) | {name: getattr(np, name) for name in ("exp", "expm1", "log", "log1p", "sqrt")})


class _Array:
    """A row of one of the kernel's arrays, or a field of a record that is an array."""

    __slots__ = ("_parts", "values")

    def __init__(self, values: Any) -> None:
        self.values, self._parts = values, dict[int, Any]()

    def __getitem__(self, index: int) -> Any:
        if (part := self._parts.get(index)) is not None:
            return part
        value = self.values[_checked(index)]
        if isinstance(value, np.void | np.ndarray):
            self._parts[index] = _Array(value) if value.ndim else _record_class(value.dtype)(value)
            return self._parts[index]
        return value if isinstance(value, float) else value.item()

    def __setitem__(self, index: int, value: Any) -> None:
        self.values[_checked(index)] = value

    def __repr__(self) -> str:
        return repr(self.values)


def _checked(index: int) -> int:
    if index < 0:
        raise IndexError(f"index {index} is negative")
    return int(index)


class _Record:
    __slots__ = ("_arrays", "_values")

    def __init__(self, values: Any) -> None:
        self._values = values
        self._arrays = {name: _Array(values[name]) for name in values.dtype.names if values.dtype[name].shape}

    def __repr__(self) -> str:
        return repr({name: self._values[name] for name in self._values.dtype.names})


def _field(name: str, layout: np.dtype[Any]) -> property:
    if layout.shape:
        return property(lambda record: record._arrays[name])
    kind: Any = {"f": np.float64, "i": int, "b": bool}[layout.kind]
    return property(
        lambda record: kind(record._values[name]), lambda record, value: record._values.__setitem__(name, value)
    )


@functools.cache
def _record_class(layout: np.dtype[Any]) -> type:
    return type(
        "Record", (_Record,), {"__slots__": (), **{key: _field(key, layout[key]) for key in layout.names or ()}}
    )


def _member_of(arrays: tuple[Any, ...], member: int) -> Any:
    rows = {name: _Array(each[member * (len(each) > 1)]) for name, each in zip(ARRAYS, arrays, strict=True)}
    parts = {name: row[0] if name in SINGLE else row for name, row in rows.items()}
    return SimpleNamespace(**parts, **dict.fromkeys(RUN_PARTS, parts["run"]))


def _call_law(address: int, row: Any) -> None:
    C_LAW(address)(row.values.ctypes.data_as(ctypes.POINTER(ctypes.c_double)), 1)


def load(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The function, as it stands in the source."""
    own = {marks.member_of: _member_of, marks.call_law: _call_law, marks.check_signals: lambda: None}
    return np.errstate(all="ignore")(marks.bound(function, lambda each, _: each, own, math=_MATH))
