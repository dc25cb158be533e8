"""A material's own states: what it holds at each point beside its temperature."""

from __future__ import annotations

import functools
import inspect
import keyword
from collections.abc import Iterable, Mapping
from typing import Any

from fire1d import limits
from fire1d.errors import InputError, shown
from fire1d.laws.convert import History, Law, as_history, as_law, first_argument
from fire1d.laws.fields import Bounds, Named, Readable, build, checked, model_class, named, text
from fire1d.laws.forms import Constant
from fire1d.laws.stateful import (
    GRADIENT_OF,
    IN_A_MATERIAL,
    INPUTS,
    MASS_OF,
    StateLaw,
    check_inputs,
    inputs_read,
    is_misspelt,
    state_law,
)

_ANY = Bounds("number")

_AT_THE_START = ("temperature", "depth", "thickness")
"""What an `initial` value can read."""

_NOT_STORED = ("heating_rate", "gas_flux")
"""A storage is an amount, and cannot read these rates, or any gradient."""

_TAKEN = (*INPUTS, "mass", "mass_loss_rate", "heat_release_rate")


def _law(default: Any) -> Any:
    """Here a plain function can only be meant as a state law."""

    def convert(value: Any) -> Law | StateLaw:
        return as_law(state_law(value) if inspect.isfunction(value) else value, _ANY, stateful=True)

    return checked(convert, default, kw_only=True, bounds=_ANY, against="temperature")


def _end() -> Any:
    convert = functools.partial(as_history, bounds=_ANY, stateful=True)
    return checked(convert, None, kw_only=True, bounds=_ANY, against="time")


@model_class
class State(Readable):
    """A quantity of your own at each point of a material, which any of its laws can read by name.

        ∂S/∂t + r⁻ⁿ ∂(rⁿ J)/∂x = rate

    S is the `storage`, or else the state itself. S and the `rate` are per m³ of the original layer. J is the `flux`
    towards the rear; without one, each point goes its own way. `heat` is the J that are absorbed for each unit that
    S gains. Each of these is a state law or a number. The `initial` value may also be a table of (depth in m, value).

    A state with a flux goes on into the next layer, if that is solid and has one of the same name. At any other end,
    `front` or `rear` decides. Left out, the end is sealed. A number or a history holds the state at that value, and a
    state law is the flux into the layer. `unit` is for labels.
    """

    initial: History | StateLaw = checked(
        functools.partial(as_history, bounds=_ANY, against="length", stateful=True), bounds=_ANY, against="length"
    )
    rate: Law | StateLaw = _law(0)
    flux: Law | StateLaw | None = _law(None)
    storage: Law | StateLaw | None = _law(None)
    heat: Law | StateLaw = _law(0)
    front: History | StateLaw | None = _end()
    rear: History | StateLaw | None = _end()
    unit: str = checked(text, "", kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_inputs("initial", self.initial, _AT_THE_START)
        if self.flux is not None and not isinstance(self.flux, StateLaw | Constant):
            raise InputError("flux", f"got {shown(self.flux)}; give a state law that reads the state's gradient")
        for end in ("front", "rear"):
            if self.flux is None and getattr(self, end) is not None:
                raise InputError(end, "is for a state that flows; give it a flux, or remove this")
        for name in inputs_read(self.storage):
            if name in _NOT_STORED or name.endswith(GRADIENT_OF):
                raise InputError("storage", f"reads {name}; an amount cannot, so put that term in the rate or the flux")


def _as_states(value: object) -> Named[State]:
    for name in value if isinstance(value, Mapping) else ():
        if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
            raise InputError("", f"got the name {shown(name)}; give one that can be the argument of a function")
        if name in _TAKEN or name.startswith(MASS_OF) or name.endswith(GRADIENT_OF) or is_misspelt(name):
            raise InputError(name, "has a meaning of its own to a law, or is too like a name that has; choose another")
        if not isinstance(value[name], State | Mapping):  # type: ignore[index]
            raise InputError(name, f"got {shown(value[name])}; give a fire1d.State")  # type: ignore[index]
    states = named(functools.partial(build, State), value)
    limits.check_limit("", len(states), limits.STATES, "states", "lump some together")
    for name, state in states.items():
        if state.storage is not None and name not in inputs_read(state.storage):
            raise InputError(f"{name}.storage", f"does not grow with its state, as it does not read {name}; make it")
        for end in ("front", "rear"):
            if (argument := first_argument(getattr(getattr(state, end), "function", None))) in states:
                remedy = "for a flux into the layer, mark it with @fire1d.state_law"
                raise InputError(f"{name}.{end}", f"is a function of time, but its argument is {argument}; {remedy}")
    return states


def states_field() -> Any:
    """The field of a material that holds its states by name."""
    return checked(_as_states, Named({}), kw_only=True, part=State)


def inputs_in(states: Mapping[str, State], components: Iterable[str] = ()) -> list[str]:
    """What a law can read in a material that has these states and components."""
    gradients = [name + GRADIENT_OF for name, state in states.items() if state.flux is not None]
    return [*IN_A_MATERIAL, *states, *gradients, *(MASS_OF + name for name in components)]
