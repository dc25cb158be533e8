"""The binding on Numba's private parts. It compiles five times sooner than the public one, and checks no index."""

from __future__ import annotations

import contextlib
import functools
import gc
import inspect
import logging
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, codegen, compiler, compiler_lock, config, cpu, event, types
from numba.core.registry import cpu_target
from numba.core.types.misc import unliteral
from numba.extending import intrinsic

from fire1d.kernel.binding import marks
from fire1d.kernel.binding.cache import KernelCache
from fire1d.kernel.binding.intrinsics import call_with_row
from fire1d.kernel.binding.loops import counting
from fire1d.kernel.binding.pointers import member_of

_LOG = logging.getLogger("fire1d")


def _keep_loops_rolled(function: Any) -> None:
    """A loop whose count is not known runs only a few times, so unrolling it would add more tests than it saves."""
    add = function.module.add_metadata
    loop = add([add(["llvm.loop.unroll.runtime.disable"])])
    loop.operands = (loop, loop.operands[-1])  # LLVM knows a loop's node by its naming itself first.
    for block in function.blocks:
        block.terminator.set_metadata("llvm.loop", loop)


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    """One function's code, left as it is until an entry links it in.

    Numba would optimise and assemble every function along with all that it calls: five times the wait in all.
    """

    attributes: tuple[str, ...] = ()
    callees: tuple[_Part, ...] = ()
    """All that it calls, however deep, each after its callers. Linking drops a function that is not yet wanted."""

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Part):
            self.callees = (*(each for each in self.callees if each is not library), library)
        else:
            super().add_linking_library(library)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            for attribute in () if function.is_declaration else self.attributes:
                function.attributes.add(attribute)
            _keep_loops_rolled(function)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Numba's own, less the passes for what the kernel does not use. Each would analyse every function again."""

    UNUSED = ("inline_closure_likes", "inline_inlinables", "inline_overloads", "with_lifting")

    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [(each, label) for each, label in manager.passes if each.name() not in self.UNUSED]
        manager.finalize()
        return [manager]


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], attributes: tuple[str, ...]) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
    # The kernel allocates nothing, so it needs no reference counts.
    flags.nrt, flags.error_model = False, "numpy"
    flags.fastmath = cpu.FastMathOptions(marks.FASTMATH)
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Part(target.codegen(), function.__name__)
    library.attributes = attributes
    names = tuple("counting" if name == "range" else name for name in function.__code__.co_names)
    function = FunctionType(function.__code__.replace(co_names=names), {**function.__globals__, "counting": counting})
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library, _Pipeline)


def _inner(function: Callable[..., Any], mark: marks.Mark, *, lean: bool) -> Any:
    attributes, counts, coupled_only = mark
    version = functools.cache(lambda arguments: _compile(function, arguments, attributes))

    def typer(_: Any, *arguments: Any, **named: Any) -> Any:
        kinds = tuple(map(unliteral, (*arguments, *named.values())))
        if lean and coupled_only:
            return types.none(*kinds), lambda context, *_: context.get_dummy_value()
        result = version(kinds)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            context.add_linking_libs([result.library, *result.library.callees])
            if not counts:
                return context.call_internal(builder, result.fndesc, signature, values)
            other, after = builder.append_basic_block(), builder.append_basic_block()
            switch = builder.switch(values[-1], other)
            for count in (*map(cgutils.intp_t, counts), values[-1]):
                block = other if count is values[-1] else builder.append_basic_block()
                if block is not other:
                    switch.add_case(count, block)
                builder.position_at_end(block)
                context.call_internal(builder, result.fndesc, signature, [*values[:-1], count])
                builder.branch(after)
            builder.position_at_end(after)
            return context.get_dummy_value()

        return result.signature.replace(pysig=None), generate

    own = inspect.signature(function).parameters.values()
    functools.update_wrapper(typer, function, assigned=("__module__", "__name__", "__qualname__", "__doc__"))
    typer.__signature__ = inspect.Signature([inspect.Parameter("_context", inspect.Parameter.POSITIONAL_ONLY), *own])  # type: ignore[attr-defined]
    return intrinsic(typer)


def load(function: Callable[..., Any], arguments: tuple[Any, ...], *, lean: bool) -> Any:
    """The compiled function."""
    return compile_entry(function, arguments, lean=lean).entry_point


def compile_entry(function: Callable[..., Any], arguments: tuple[Any, ...], *, lean: bool) -> Any:
    """Numba's record of it, from the cache if that has one."""
    own = {marks.member_of: member_of, marks.call_law: _call_law, marks.check_signals: _check_signals}
    function = marks.bound(function, functools.partial(_inner, lean=lean), own, "" if lean else "_coupled")
    signature, what = tuple(map(numba.typeof, arguments)), "the solver" if lean else "the solver for states and laws"

    class Announce(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is dispatcher:
                _LOG.info("compiling %s, which takes up to a minute%s", what, remark)

        def on_end(self, ended: Any) -> None:
            pass

    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher, remark = numba.njit(function, fastmath=marks.FASTMATH, **options), ""
    try:
        dispatcher._cache = cache = KernelCache(function)
    except (RuntimeError, OSError):
        _LOG.warning("no folder can be written to, so every run compiles anew; set NUMBA_CACHE_DIR to one that can")
    else:
        remark = "; later runs start at once"
        with compiler_lock.global_compiler_lock:
            if (cached := cache.load_at_once(signature, dispatcher.targetctx)) is not None:
                return cached
    with _tuned_compiler(), event.install_listener("numba:compile", Announce()):
        dispatcher.compile(signature)
    return dispatcher.overloads[signature]


@contextlib.contextmanager
def _tuned_compiler() -> Iterator[None]:
    """Settings for the kernel alone. The lock keeps any other thread's functions from being compiled with them."""
    with compiler_lock.global_compiler_lock:
        config.reload_config()  # Or Numba would do so later, and undo them.
        vectorising, collecting = (config.LOOP_VECTORIZE, config.SLP_VECTORIZE), gc.isenabled()
        # Loops over records would need gathers, which make them slower. The rows of a cell's matrices do fit a vector.
        config.LOOP_VECTORIZE, config.SLP_VECTORIZE = 0, 1
        # Compiling makes millions of objects and frees few; collecting them as it goes would add a third to the wait.
        gc.disable()
        try:
            yield
        finally:
            config.LOOP_VECTORIZE, config.SLP_VECTORIZE = vectorising
            if collecting:
                gc.enable()


@intrinsic  # type: ignore[untyped-decorator]
def _call_law(_: Any, address: Any, row: Any) -> Any:
    return types.none(address, row), call_with_row


@intrinsic  # type: ignore[untyped-decorator]
def _check_signals(_: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        kind = ir.FunctionType(cgutils.int32_t, [])
        state = python.gil_ensure()
        raised = builder.call(cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals"), [])
        python.gil_release(state)
        with builder.if_then(cgutils.is_not_null(builder, raised), likely=False):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(), generate
