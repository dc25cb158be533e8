"""The faults that one law can have."""

from __future__ import annotations

import itertools
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fire1d.errors import InputError, shown
from fire1d.laws.fields import Bounds
from fire1d.laws.forms import Function, Table
from fire1d.laws.stateful import ALWAYS_READ, StateLaw, machine_address
from fire1d.units import KELVIN

_LIKELY_KILO = {"specific heat": 20, "specific energy": 5e3, "molar energy": 2e3}
"""Below these sizes, a value is more likely to be in kJ than in J."""
_AMBIENT_KELVIN = (270, 305)
_IN_CELSIUS = "fire1d's temperatures are in °C"

_SAMPLES = 2001
_CONVERSIONS = (0.0, 0.25, 0.5, 0.75, 1.0)
_HEATING_RATES = (0.1, 1.0, 10.0, 0.0, -1.0)
_THICKNESSES = (0.002, 0.0003, 0.05)


def faults_of_law(law: Any, bounds: Bounds, span: tuple[float, float], *, from_ambient: bool) -> list[str]:
    """What is wrong with a number or a law over a span of temperature.

    `from_ambient` says that the law would be expected to begin at room temperature, as that of a char would not.
    """
    slips = slips_of_law(law, bounds, span, from_ambient=from_ambient)
    if isinstance(law, StateLaw):
        return _state_law_faults(law, bounds, span) or slips + _compiler_faults(law)
    return (_function_faults(law, bounds, span) if isinstance(law, Function) else []) + slips


def slips_of_law(law: Any, bounds: Bounds, span: tuple[float, float], *, from_ambient: bool) -> list[str]:
    """Those of its faults that are likely slips of units. They are quick to find."""
    if isinstance(law, StateLaw):
        return _state_law_slips(law, bounds, span)
    if not isinstance(law, Table | Function):
        return _unit_faults(law, bounds)
    in_other_units = _unit_faults(np.median(law(np.linspace(*span, _SAMPLES))), bounds)
    if isinstance(law, Table):
        return kelvin_faults(law.x, from_ambient=from_ambient) + in_other_units
    # Where a function fails it holds its last good value, which says nothing of its unit.
    return ([] if _function_faults(law, bounds, span) else in_other_units) + _function_kelvin_faults(law, from_ambient)


def _function_faults(law: Function, bounds: Bounds, span: tuple[float, float]) -> list[str]:
    temperatures = np.linspace(*span, _SAMPLES)
    values, faults = law(temperatures), _failures(law, span)
    if not faults and (bad := ~bounds.holds(np.where(np.abs(values) < 1e-9, 0, values))).any():
        return [f"at {temperatures[bad][0]:g} °C the function {_returns(values[bad][0], bounds)}"]
    return faults


def _returns(value: float, bounds: Bounds) -> str:
    return f"returns {value:g}; {bounds.remedy(value)}"


def _unit_faults(typical: float, bounds: Bounds) -> list[str]:
    if 0 < abs(typical) < _LIKELY_KILO.get(bounds.dimension, 0):
        return [f"{typical:g}{bounds.unit} is so small that it is likely in k{bounds.unit.strip()}; multiply by 1000"]
    return [doubt] if (doubt := bounds.doubt(typical)) else []


def kelvin_faults(temperatures: ArrayLike, *, from_ambient: bool) -> list[str]:
    """A fault if rising temperatures start at room temperature in kelvin, or are all round only in °C."""
    x = np.asarray(temperatures, dtype=float)
    off_round = np.abs((x - 273 + 2.5) % 5 - 2.5)
    round_in_celsius = x[0] >= 273 and off_round.max() < 0.21
    # A table that opens with a step is about that step, and not about room temperature.
    if (
        x.size > 1
        and x[1] > x[0]
        and (round_in_celsius or (from_ambient and _AMBIENT_KELVIN[0] <= x[0] <= _AMBIENT_KELVIN[1]))
    ):
        return [f"{x[0]:g} to {x[-1]:g} is likely in kelvin; {_IN_CELSIUS}, so subtract {KELVIN:g}"]
    return []


def _failures(law: Function, span: tuple[float, float]) -> list[str]:
    return [
        f"at {bad:g} °C the function {problem}"
        for good, bad, problem, _ in law.faults
        if (good > span[0] if bad < good else good < span[1])
    ]


def _function_kelvin_faults(law: Function, from_ambient: bool) -> list[str]:
    """Powers, roots and logarithms of kelvin fail at 0; fits and interpolations begin near 293."""
    remedy = f"so it likely takes kelvin; {_IN_CELSIUS}, so add {KELVIN:g} inside it"
    for good, bad, *_ in law.faults:
        if bad < good and (bad <= 0 <= good or _AMBIENT_KELVIN[0] <= good <= _AMBIENT_KELVIN[1]):
            return [f"the function fails below {round(good)} °C, {remedy}"]
    temperatures = np.arange(0.0, _AMBIENT_KELVIN[1])
    values = law(temperatures)
    changed = temperatures[~np.isclose(values, values[0], rtol=1e-6, atol=0)]
    steps = changed.size > 1 and np.isclose(values[-1], law(changed[0] + 1), rtol=1e-6, atol=0)
    if from_ambient and changed.size and changed[0] > _AMBIENT_KELVIN[0] and not steps:
        return [f"the function is constant up to {changed[0] - 1:g} °C, {remedy}"]
    return []


def _fault_at(law: StateLaw, state: tuple[float, ...], bounds: Bounds, values: list[float]) -> str | None:
    """What is wrong with the law in one state. A good value joins `values`."""
    try:
        with np.errstate(all="ignore"):
            value: Any = law(**dict(zip(ALWAYS_READ, state, strict=True)))
    except Exception as error:
        return f"raises {type(error).__name__}: {error}"
    if not isinstance(value, numbers.Real):
        return f"returns {shown(value)}; return one real number"
    if not bounds.holds(value):
        return _returns(float(value), bounds)
    values.append(float(value))
    return None


def _state_law_faults(law: StateLaw, bounds: Bounds, span: tuple[float, float]) -> list[str]:
    values: list[float] = []
    for state in itertools.product(np.linspace(*span, 25).tolist(), _CONVERSIONS, _HEATING_RATES, _THICKNESSES):
        if problem := _fault_at(law, state, bounds, values):
            where = "at {:g} °C, conversion {:g}, heating rate {:g} K/s and thickness {:g} m".format(*state)
            return [f"{where}, the law {problem}"]
    return []


def _state_law_slips(law: StateLaw, bounds: Bounds, span: tuple[float, float]) -> list[str]:
    values: list[float] = []
    states = itertools.product(np.linspace(*span, 5).tolist(), _CONVERSIONS[::2], [1.0], _THICKNESSES[:1])
    if any(_fault_at(law, state, bounds, values) for state in states):
        return []
    slips = _unit_faults(float(np.median(values)), bounds)
    if span[0] > 0 and _fault_at(law, (0.0, 0.5, 1.0, _THICKNESSES[0]), bounds, []):
        slips.append(f"the law fails at 0 °C, so it likely takes kelvin; {_IN_CELSIUS}, so add {KELVIN:g} inside it")
    return slips


def _compiler_faults(law: StateLaw) -> list[str]:
    try:
        machine_address(law)
    except InputError as error:
        return ["the law " + " ".join(error.problem.splitlines()[:2])]
    return []
