"""What both compiled bindings write in LLVM's own terms."""

from __future__ import annotations

from typing import Any

from llvmlite import ir


def call_with_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Call the user's law at an address with one row."""
    (address, row), one = arguments, ir.IntType(64)(1)
    kind = ir.FunctionType(ir.VoidType(), [row.type, one.type])
    builder.call(builder.inttoptr(address, kind.as_pointer()), [row, one])
    return context.get_dummy_value()
