"""`range`, as the kernel is compiled with it: a counter and a bound, and no more.

Numba's own guards against overflow and counts its steps apart, which costs more than the body of a short loop.
"""

from __future__ import annotations

from typing import Any

from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.types.common import SimpleIteratorType
from numba.core.types.containers import StarArgTuple
from numba.core.types.misc import EphemeralPointer
from numba.extending import intrinsic, lower_builtin, models, register_model


class _Counter(SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("fire1d.counter", types.intp)


@register_model(_Counter)
class _CounterModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [("next", EphemeralPointer(types.intp)), ("stop", types.intp), ("step", types.intp)]
        super().__init__(manager, kind, members)


@intrinsic  # type: ignore[untyped-decorator]
def counting(_: Any, *bounds: Any) -> Any:
    """As `range`, for use in a `for` alone."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = cgutils.unpack_tuple(builder, arguments[0])
        start, stop, step = [*[cgutils.intp_t(0)] * (len(given) == 1), *given, cgutils.intp_t(1)][:3]
        counter = context.make_helper(builder, signature.return_type)
        counter.next, counter.stop, counter.step = cgutils.alloca_once_value(builder, start), stop, step
        return counter._getvalue()

    return _Counter()(StarArgTuple([types.intp] * len(bounds))), generate


def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    counter = context.make_helper(builder, signature.args[0], arguments[0])
    index, rising = builder.load(counter.next), builder.icmp_signed(">", counter.step, cgutils.intp_t(0))
    below, above = (builder.icmp_signed(sign, index, counter.stop) for sign in "<>")
    result.set_valid(builder.select(rising, below, above))
    result.yield_(index)
    builder.store(builder.add(index, counter.step, flags=["nsw"]), counter.next)


lower_builtin("getiter", _Counter)(lambda context, builder, signature, arguments: arguments[0])
lower_builtin("iternext", _Counter)(iternext_impl(RefType.UNTRACKED)(_advance))
