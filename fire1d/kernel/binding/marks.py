"""How the kernel's functions are marked for a binding, and the three things that they ask of it."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from fire1d.kernel.records.system import System

F = TypeVar("F", bound=Callable[..., Any])

FASTMATH = {"contract"}
"""Full `fastmath` would assume that no NaN occurs, and NaN is how a failure shows."""

_CONSTANTS = ("limits.py", "units.py", "laws/stateful.py", "schemes/element.py", "schemes/integrators.py")
"""The files outside the kernel whose constants are compiled into it."""


class Mark(NamedTuple):
    """A function's attributes for LLVM, and the values of its last argument for which it is unrolled."""

    attributes: tuple[str, ...]
    counts: tuple[int, ...] = ()
    coupled_only: bool = False


_MARKED: dict[Any, Mark] = {}


def _mark(mark: Mark, function: F) -> F:
    _MARKED[function] = mark
    return function


def compiled(function: F) -> F:
    """Mark a function that only the kernel calls. It is compiled for size, which keeps the first run's wait short."""
    return _mark(Mark(("noinline", "optsize")), function)


def hot(function: F) -> F:
    """Mark one that is compiled for speed."""
    return _mark(Mark(("noinline",)), function)


def inlined(function: F) -> F:
    """Mark one that becomes part of its caller."""
    return _mark(Mark(("alwaysinline",)), function)


def unrolled(*counts: int) -> Callable[[F], F]:
    """Mark one that returns nothing, and is inlined once for each of these values of its last argument, a count."""
    return lambda function: _mark(Mark(("alwaysinline",), counts), function)


def coupled_only(function: F) -> F:
    """Mark, above its other mark, one that returns nothing and that only a coupled stack needs.

    The lean kernel leaves it out, with all that it calls. So only those who use such physics wait for it to compile.
    """
    return _mark(_MARKED[function]._replace(coupled_only=True), function)


def member_of(arrays: tuple[Any, ...], member: int) -> System:
    """One member's `System`: its row in each array, or the only row of an array that all share."""
    raise NotImplementedError("each binding has its own")


def call_law(address: int, row: Any) -> None:
    """Call a user's compiled function with one row; see `C_LAW`.

    Going by its address keeps it out of the kernel's types, and so its cache.
    """
    raise NotImplementedError("each binding has its own")


def check_signals() -> None:
    """Let Python handle Ctrl-C. If the handler raises, so does the kernel."""
    raise NotImplementedError("each binding has its own")


def bound(entry: Any, bind: Callable[[Any, Mark], Any], own: Mapping[Any, Any], suffix: str = "", **names: Any) -> Any:
    """A copy of `entry`, which calls what `bind` makes of a copy of each marked function.

    `own` has the binding's versions of the three functions above, and `names` are further globals. Numba's cache looks
    only at the file that holds a function, but it keys on the name; so that gains the kernel's digest, and `suffix`.
    The `suffix` also goes into every function's symbol, or one form of the kernel would call into another's code.
    """
    scopes: dict[int, dict[str, Any]] = {}

    def copy(function: Any) -> Any:
        if id(function.__globals__) not in scopes:
            scopes[id(function.__globals__)] = {**function.__globals__, **names}
        code = function.__code__
        if suffix and function is not entry:
            code = code.replace(co_qualname=f"{suffix}.{code.co_qualname}")
        return FunctionType(code, scopes[id(function.__globals__)], None, function.__defaults__)

    versions, way_in = {**{each: bind(copy(each), mark) for each, mark in _MARKED.items()}, **own}, copy(entry)
    for scope in scopes.values():
        scope.update({name: versions.get(each, each) for name, each in scope.items() if type(each) is FunctionType})
    way_in.__qualname__ += f"_{digest()}{suffix}"
    return way_in


@functools.cache
def digest() -> str:
    """Of all that the kernel is compiled from."""
    package = Path(__file__).parents[2]
    sources = [*sorted(package.glob("kernel/**/*.py")), *(package / name for name in _CONSTANTS)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
