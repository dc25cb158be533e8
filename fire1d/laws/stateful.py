"""Laws that depend on the state of the material, compiled from the user's own function."""

from __future__ import annotations

import ctypes
import difflib
import functools
import inspect
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from fire1d.errors import InputError, suggest, warn
from fire1d.laws.piecewise import Array
from fire1d.units import quantity

ALWAYS_READ = ("temperature", "conversion", "heating_rate", "thickness")
"""The solver passes these even to an argument that has a default."""

IN_A_MATERIAL = (*ALWAYS_READ, "stretch", "time", "depth", "temperature_gradient", "gas_flux")
SIDES = ("front_temperature", "rear_temperature")
IN_A_GAP = ("temperature", "time", "depth", *SIDES)

INPUTS = (*IN_A_MATERIAL, *SIDES)
"""What a law can read without any name of the user's, in the order in which the kernel keeps them."""

MASS_OF, GRADIENT_OF = "mass_", "_gradient"
"""It can also read a state, `<state>_gradient`, and `mass_<component>`."""

MOST_ARGUMENTS = 32

C_LAW = ctypes.CFUNCTYPE(None, ctypes.POINTER(ctypes.c_double), ctypes.c_int64)
"""How a law is called: with rows of its value and then its arguments, and the number of rows. It sets each value."""

_LIKE_INPUTS = (
    *("expansion", "swelling", "progress", "char_fraction", "mass_loss"),
    *("position", "t", "temp", "highest", "highest_temperature"),
)
"""What a user may expect the solver to pass, and it does not."""
_MISSPELT = 0.88
"""The likeness to an input's name, from 0 to 1, of one that is a letter or two away."""

_WRAPPER = """
def wrapper(rows, count):
    for at in range(0, count * {width}, {width}):
        try:
            rows[at] = law({arguments})
        except Exception:
            rows[at] = nan
"""


class _Compiled:
    """A function and its machine code, which is made on first use and shared by every copy of the law."""

    def __init__(self, function: Callable[..., float]) -> None:
        self.function = function
        self._code: Any = None

    @functools.cached_property
    def arguments(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    @property
    def address(self) -> int:
        if self._code is None:
            self._code = self._compile()
        return int(getattr(self._code, "address", 0) or ctypes.cast(self._code, ctypes.c_void_p).value or 0)

    def _compile(self) -> Any:
        import numba

        width = 1 + len(self.arguments)
        arguments = ", ".join(f"rows[at + {index}]" for index in range(1, width))
        # An exception cannot cross the kernel. It becomes NaN, and the solver then calls the Python function with
        # the same arguments, so that the user gets the exception itself, with its traceback.
        scope = {"law": numba.njit(self.function), "nan": math.nan}
        exec(_WRAPPER.format(width=width, arguments=arguments), scope)
        if numba.config.DISABLE_JIT:
            return C_LAW(scope["wrapper"])
        types = numba.types
        try:
            return numba.cfunc(types.void(types.CPointer(types.float64), types.int64))(scope["wrapper"])
        except Exception as error:
            raise InputError(
                self.function.__name__,
                "cannot be compiled. Use numbers, `math` and NumPy, return one number, and mark any function that "
                f"it calls with @numba.njit. Numba says: {error}",
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        import numba

        # A dispatcher pickles its function by value, which the decorator's rebinding of the name makes necessary.
        return _from_dispatcher, (numba.njit(self.function),)


def _from_dispatcher(dispatcher: Any) -> _Compiled:
    return _Compiled(getattr(dispatcher, "py_func", dispatcher))


@attrs.frozen(repr=False)
class StateLaw:
    """A law made by `state_law`. Call it as you would the function."""

    _compiled: _Compiled
    _parameters: tuple[tuple[str, float], ...]

    @property
    def parameters(self) -> dict[str, float]:
        """The law's own parameters, by name."""
        return dict(self._parameters)

    def with_parameters(self, **parameters: float) -> StateLaw:
        """The same law with other values of its parameters. It is not compiled again."""
        values = self.parameters
        for name, value in parameters.items():
            if name not in values:
                raise InputError(
                    name, f"is no parameter of {self._compiled.function.__name__}; {suggest(name, values)}"
                )
            values[name] = quantity(value, "number", name)
        return StateLaw(self._compiled, tuple(values.items()))

    def __call__(self, *arguments: float, **named: float) -> float:
        signature = inspect.signature(self._compiled.function)
        named = {name: value for name, value in named.items() if name in signature.parameters or name not in INPUTS}
        given = signature.bind_partial(*arguments, **named).arguments
        return self._compiled.function(**{**self.parameters, **given})

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self._parameters)
        return f"<state law {self._compiled.function.__name__}({values})>"


def state_law(function: Callable[..., float]) -> StateLaw:
    """Make a law from a function that names what it reads. Numba compiles it on first use.

    It can read `temperature` (°C), `time` (s), `depth` (m, before any swelling), `conversion` (0 to 1),
    `heating_rate` (K/s), `thickness` (the layer's initial one, in m), `stretch`, `temperature_gradient` (K/m) and
    `gas_flux` (kg/m²s). It can read each `State` of its material by name, with `<state>_gradient`; in a mixture,
    `mass_<component>` (kg per m³ of the original layer); and in a gap, `front_temperature` and `rear_temperature`.

    An argument with a default is a parameter, which ensembles, fits and events can change.
    """
    function = getattr(function, "py_func", function)
    if not inspect.isfunction(function):
        raise InputError("state_law", f"got {function!r}; give a plain Python function")
    parameters = []
    for name, argument in inspect.signature(function).parameters.items():
        place = f"{function.__name__}.{name}"
        if argument.kind is not argument.POSITIONAL_OR_KEYWORD:
            raise InputError(place, "must be an ordinary argument, with no * or / in the signature")
        if argument.default is argument.empty:
            if is_misspelt(name):
                raise InputError(place, f"is no state and has no default; {suggest(name, INPUTS)}")
        elif name not in ALWAYS_READ:
            _warn_if_meant_as_input(name, place)
            parameters.append((name, quantity(argument.default, "number", place)))
    compiled = _Compiled(function)
    if len(compiled.arguments) > MOST_ARGUMENTS:
        raise InputError(function.__name__, f"has {len(compiled.arguments)} arguments; the most is {MOST_ARGUMENTS}")
    return StateLaw(compiled, tuple(parameters))


def is_misspelt(name: str) -> bool:
    """Whether a name is a letter or two from one of `INPUTS`. "thickness_ref" is named after one on purpose."""
    if name in INPUTS:
        return False
    near = difflib.get_close_matches(name.casefold(), INPUTS, cutoff=_MISSPELT)
    return name.casefold() in INPUTS or any(each not in name.casefold() for each in near)


def _warn_if_meant_as_input(name: str, place: str) -> None:
    """A default hides the refusal that an unknown input would otherwise get."""
    if name in INPUTS:
        remedy = f"to have the solver pass the {name}, remove the default. If it is a parameter, give it another name"
        warn(f"{place}: has a default, so it is a constant that keeps it; {remedy}")
    elif name.casefold() in _LIKE_INPUTS or is_misspelt(name):
        remedy = f"the states are {', '.join(IN_A_MATERIAL)}. If it is meant as a parameter, give it another name"
        warn(f"{place}: is no state, so it is a constant that keeps its default; {remedy}")


def function_of(law: StateLaw) -> Callable[..., float]:
    """As the user wrote it."""
    return law._compiled.function


def arguments_of(law: StateLaw) -> tuple[str, ...]:
    """All of them, in the function's order."""
    return law._compiled.arguments


def inputs_read(law: object) -> list[str]:
    """The arguments that the solver passes. A number or a table has none."""
    if not isinstance(law, StateLaw):
        return []
    return [name for name in arguments_of(law) if name not in law.parameters]


def check_inputs(path: str, law: object, known: Collection[str]) -> None:
    """Refuse a law that reads what there is not in its place."""
    for name in inputs_read(law):
        if name in known:
            continue
        if name in INPUTS:
            raise InputError(path, f"reads {name}, which it cannot here; it can read {', '.join(known)}")
        if name.endswith(GRADIENT_OF) and name.removesuffix(GRADIENT_OF) in known:
            raise InputError(path, f"reads {name}, but only a state that has a flux has a gradient; give it one")
        if name.startswith(MASS_OF) and not any(each.startswith(MASS_OF) for each in known):
            remedy = "use the law in one, or give the argument a default"
            raise InputError(path, f"reads {name}, which is a state of a mixture alone; {remedy}")
        raise InputError(path, f"reads {name}, which is no state here and has no default; {suggest(name, known)}")
    for name in law.parameters if isinstance(law, StateLaw) else ():
        if name in known and name not in INPUTS and not name.startswith(MASS_OF):
            warn(f"{path}: {name} has a default, so it is a constant and not the state; remove the default to read it")


def values_of(law: StateLaw, inputs: Mapping[str, ArrayLike]) -> Array:
    """The compiled law for arrays of its inputs. Where it raises, the value is NaN."""
    given: dict[str, Any] = {**inputs, **law.parameters}
    rows = np.stack(np.broadcast_arrays(0.0, *(given[name] for name in arguments_of(law))), axis=-1)
    with np.errstate(all="ignore"):
        C_LAW(machine_address(law))(rows.ctypes.data_as(ctypes.POINTER(ctypes.c_double)), rows[..., 0].size)
    return rows[..., 0]


def machine_address(law: StateLaw) -> int:
    """Where the compiled law is in this process. It is valid for as long as the law is alive."""
    return law._compiled.address
