"""The kernel as an object file for a C linker, from the very code that Python runs."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from llvmlite import binding as llvm

from fire1d.kernel.binding import fast

SYMBOL = "fire1d_kernel"

# A compiled function returns a status, and writes its result through its first argument. The kernel's status is other
# than 0 only after Ctrl-C, which is the host's to handle; so what would ask Python does nothing.
_SHELL = """
declare i32 @"{inner}"(ptr, ptr, ptr)

define i64 @{symbol}(ptr %system) nounwind uwtable {{
  %result = alloca i64
  %exception = alloca ptr
  call i32 @"{inner}"(ptr %result, ptr %exception, ptr %system)
  %flags = load i64, ptr %result
  ret i64 %flags
}}

define void @numba_gil_ensure(ptr %state) {{ ret void }}
define void @numba_gil_release(ptr %state) {{ ret void }}
define i32 @PyErr_CheckSignals() {{ ret i32 0 }}
"""


def object_code(
    entry: Callable[..., Any], inner: Callable[..., Any], arguments: tuple[Any, ...], native: bool
) -> bytes:
    """`SYMBOL` calls `inner`, which `entry` calls with a `System`: a pointer to the pointers to its arrays.

    With `native` it uses all that this processor has, and else only what every one of its architecture has.
    """
    library = fast.compile_entry(entry, arguments, lean=True).library
    module = llvm.parse_bitcode(library._get_module_for_linking().as_bitcode())
    mangled = re.compile(rf"_ZN6fire1d.*\D{len(inner.__name__)}{inner.__name__}B")
    (name,) = (each.name for each in module.functions if mangled.match(each.name))
    shell = llvm.parse_assembly(_SHELL.format(inner=name, symbol=SYMBOL))
    shell.triple, shell.data_layout = module.triple, module.data_layout
    module.link_in(shell)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != SYMBOL:
            value.linkage = "internal"
    cpu = {"cpu": llvm.get_host_cpu_name(), "features": llvm.get_host_cpu_features().flatten()} if native else {}
    machine = llvm.Target.from_triple(module.triple).create_target_machine(opt=3, reloc="pic", codemodel="small", **cpu)
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return bytes(machine.emit_object(module))
