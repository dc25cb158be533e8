"""The binding on public Numba alone. It is slower to compile and to run, and obeys NUMBA_BOUNDSCHECK."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.experimental import structref
from numba.extending import intrinsic, overload, overload_attribute, register_jitable

from fire1d.kernel.binding import marks
from fire1d.kernel.binding.intrinsics import call_with_row
from fire1d.kernel.records.system import ARRAYS, RUN_PARTS, SINGLE

_LOG = logging.getLogger("fire1d")
_OPTIONS = {"error_model": "numpy", "fastmath": marks.FASTMATH}


@structref.register
class _SystemType(types.StructRef):  # type: ignore[misc]
    """It holds a row of each array, and is passed as one pointer."""

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Or each function's symbol would spell out every field of every record, and compiling take gigabytes."""
        return "System", ()


def _field(name: str) -> str:
    """A record would be copied into a field. So its array is kept under another name, and indexed on each use."""
    return f"{name}_row" if name in SINGLE else name


def _generated(source: str, **names: Any) -> Any:
    """Numba has no way to get or set an attribute by a name that is a variable."""
    exec(source, names)
    return names["function"]


def _add_record(name: str, array: str) -> None:
    getter = _generated(f"def function(s): return s.{_field(array)}[0]")
    overload_attribute(_SystemType, name)(lambda s: getter)


for _name, _array in ({name: name for name in SINGLE} | dict.fromkeys(RUN_PARTS, "run")).items():
    _add_record(_name, _array)


def _member_of(arrays: Any, member: Any) -> Any:
    raise NotImplementedError("it exists only when compiled")


@overload(_member_of)
def _(arrays, member):  # type: ignore[no-untyped-def]  # Numba wants the very signature of what is returned.
    kind = _SystemType([(_field(name), array.copy(ndim=1)) for name, array in zip(ARRAYS, arrays, strict=True)])
    rows = [f"s.{_field(name)} = arrays[{i}][member * (len(arrays[{i}]) > 1)]" for i, name in enumerate(ARRAYS)]
    source = f"def function(arrays, member): s = new(kind); {'; '.join(rows)}; return s"
    return _generated(source, new=structref.new, kind=kind)


@intrinsic  # type: ignore[untyped-decorator]
def _call(_: Any, address: Any, row: Any) -> Any:
    return types.none(types.int64, types.uintp), call_with_row


@register_jitable  # type: ignore[untyped-decorator]
def _call_law(address: int, row: Any) -> None:
    _call(address, row[:].ctypes.data)


def _nothing() -> None:
    """Python looks for signals whenever it enters a function."""


@register_jitable  # type: ignore[untyped-decorator]
def _check_signals() -> None:
    with numba.objmode():
        _nothing()


@register_jitable  # type: ignore[untyped-decorator]
def _left_out(*arguments: Any) -> None:
    """What is `coupled_only` becomes this in the lean kernel."""


def load(function: Callable[..., Any], arguments: tuple[Any, ...], *, lean: bool) -> Any:
    """The compiled function."""
    own = {marks.member_of: _member_of, marks.call_law: _call_law, marks.check_signals: _check_signals}
    inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
    suffix = f"_checked_{numba.config.OPT:d}" if numba.config.BOUNDSCHECK else "_public"

    def bind(each: Any, mark: marks.Mark) -> Any:
        return _left_out if lean and mark.coupled_only else inner(each)

    way_in = marks.bound(function, bind, own, suffix if lean else f"{suffix}_coupled")
    _LOG.info("loading the solver through public Numba; the first time, compiling it takes some minutes")
    signature = tuple(map(numba.typeof, arguments))
    with warnings.catch_warnings(action="ignore", category=numba.NumbaWarning):
        try:
            return numba.njit(signature, nogil=True, cache=True, **_OPTIONS)(way_in)
        except Exception as error:  # A cache that is damaged, or that has no folder, can raise anything.
            _LOG.warning("the compiled solver cannot be cached (%.80s), so every run compiles it anew", error)
            return numba.njit(signature, nogil=True, **_OPTIONS)(way_in)
