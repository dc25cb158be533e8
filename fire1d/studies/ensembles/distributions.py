"""Distributions written as text, such as "normal(20 mm, 2 mm, min=12 mm)"."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from fire1d.errors import InputError, shown, suggest
from fire1d.laws.fields import POSITIVE, Bounds, check_keys
from fire1d.laws.piecewise import Array
from fire1d.units import quantity

_CALL = re.compile(r"\s*([A-Za-z_][\w-]*)\s*\((.*)\)\s*", re.DOTALL)
_BY_MOMENTS = ("mean", "sd")
ARGUMENTS = {
    "uniform": ("min", "max"),
    "normal": _BY_MOMENTS,
    "lognormal": _BY_MOMENTS,
    "gumbel": _BY_MOMENTS,
    "triangular": ("min", "mode", "max"),
}

_LEAST_SHARE = 1e-9
"""Of a distribution, between its `min` and `max`. With less, rounding would show in the values."""


class Call(NamedTuple):
    """A name and the texts of its arguments."""

    name: str
    arguments: list[str]

    @classmethod
    def of(cls, text: str) -> Call | None:
        """None if the text is not written as a call."""
        match = _CALL.fullmatch(text)
        return cls(match[1].casefold(), [part.strip() for part in match[2].split(",")]) if match else None

    def named(self, positional: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, str]:
        """The arguments by name. Which of them are needed is for the caller to check."""
        found: dict[str, str] = {}
        for index, argument in enumerate(self.arguments):
            key, _, value = (part.strip() for part in argument.rpartition("="))
            if not key and index >= len(positional):
                usage = f"{self.name}({', '.join([*positional, *(f'{key}=' for key in optional)])})"
                raise InputError("", f"got {len(self.arguments)} values; write {usage}, with decimal points")
            if (key := key or positional[index]) in found:
                raise InputError(key, "is given twice; give it once")
            found[key] = value
        return check_keys(found, (*positional, *optional))


def check_units(texts: Iterable[str], dimension: str) -> None:
    """Refuse "12, 40 mm", whose 12 would be in metres."""
    bare = {text: re.fullmatch(r"[-+−]?[0-9.]+([eE][-+]?[0-9]+)?", text) is not None for text in texts}
    lacking = [text for text in bare if bare[text] and quantity(text, dimension) != 0]
    if lacking and not all(bare.values()) and dimension != "temperature":
        raise InputError("", f"{shown(lacking[0])} has no unit, but other values have; give each its own")


def inverse_of(text: str, bounds: Bounds) -> Callable[[Array], Array]:
    """The quantile function of the distribution that the text names, in the parameter's own unit."""
    call = Call.of(text)
    if call is None:
        raise InputError("", f'got {shown(text)}; give a distribution, such as "normal(20 mm, 2 mm)"')
    if call.name not in ARGUMENTS:
        raise InputError("", f"{shown(call.name)} is no distribution; {suggest(call.name, ARGUMENTS)}")
    numbers = _numbers(call, bounds.dimension)
    least, most = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    if least >= most:
        raise InputError("max", f"got {most:g}{bounds.unit}; give more than min, {least:g}{bounds.unit}")
    whole = _distribution(call.name, numbers)
    first, last = whole.cdf([least, most])
    if not last - first > _LEAST_SHARE:
        raise InputError("", "min and max cut off almost the whole distribution; check them and their units")
    return lambda share: np.clip(whole.ppf(first + share * (last - first)), least, most)


def _numbers(call: Call, dimension: str) -> dict[str, float]:
    needed = ARGUMENTS[call.name]
    texts = call.named(needed, ("cov", "min", "max") if needed is _BY_MOMENTS else ())
    if "cov" in texts and "sd" in texts:
        raise InputError("cov", "conflicts with sd; give only one of them")
    variation = texts.pop("cov", None)
    check_keys(texts, texts.keys(), needed if variation is None else ("mean",))
    check_units(texts.values(), dimension)
    numbers = {key: quantity(text, dimension, key) for key, text in texts.items() if key != "sd"}
    if variation is not None:
        numbers["sd"] = Bounds("number", 0, 2, above=True).number(variation, "cov") * abs(numbers["mean"])
    elif "sd" in texts:
        # A spread of 50 K is not −223 °C.
        numbers["sd"] = quantity(
            texts["sd"], "temperature difference" if dimension == "temperature" else dimension, "sd"
        )
    for key in ("sd", "mean")[: 1 + (call.name == "lognormal")] if needed is _BY_MOMENTS else ():
        POSITIVE.check(numbers[key], key)
    return numbers


def _distribution(name: str, numbers: dict[str, float]) -> Any:
    """SciPy's distribution, before any truncation."""
    from scipy import stats

    if name in ("uniform", "triangular"):
        least, width = numbers["min"], numbers["max"] - numbers["min"]
        if name == "uniform":
            return stats.uniform(least, width)
        if not least <= numbers["mode"] <= numbers["max"]:
            raise InputError("mode", "is not between min and max; write triangular(min, mode, max)")
        return stats.triang((numbers["mode"] - least) / width, least, width)
    mean, deviation = numbers["mean"], numbers["sd"]
    if name == "normal":
        return stats.norm(mean, deviation)
    if name == "lognormal":
        ratio = math.hypot(1, deviation / mean)
        return stats.lognorm(math.sqrt(2 * math.log(ratio)), scale=mean / ratio)
    scale = deviation * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
