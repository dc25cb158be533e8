"""Checked fields: one definition of a parameter serves the Python API, case files and parameter paths."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import attrs

from fire1d.display import Block, Displayed
from fire1d.errors import InputError, shown, suggest, within
from fire1d.laws.listing import input_grid, inputs_of
from fire1d.units import KELVIN, own_unit, quantity

T = TypeVar("T")


@dataclass(frozen=True)
class Bounds:
    """The dimension of a parameter and the values that it can take."""

    dimension: str
    least: float = -math.inf
    most: float = math.inf
    above: bool = False
    """Whether `least` itself is refused."""
    usual: tuple[float, float] = (-math.inf, math.inf)
    """A value outside this range is legal, but almost surely in other units."""

    def number(self, value: object, place: str = "") -> float:
        """The value in fire1d's units, checked."""
        return self.check(quantity(value, self.dimension, place), place, value)

    def holds(self, value: Any) -> Any:
        """Whether a number, or each number of an array, is within bounds."""
        low = value > self.least if self.above else value >= self.least
        return low & (value <= self.most) & (abs(value) < 1e100)

    def check(self, value: float, place: str = "", found: object = None) -> float:
        """The value, if it is within bounds."""
        if not self.holds(value):
            raise InputError(place, f"got {shown(f'{value:g}' if found is None else found)}; {self.remedy(value)}")
        return value

    def remedy(self, value: float) -> str:
        """What to do about a value that is out of bounds."""
        if not abs(value) < 1e100:
            return "give a finite number of an ordinary size"
        if self.most == 1 and 1 < value <= 100:
            return f"give a fraction of at most 1 ({value:g} % is {value / 100:g})"
        if value > self.most:
            return f"give at most {self.most:g}{self.unit}"
        return f"give {'more than' if self.above else 'at least'} {self.least:g}{self.unit}"

    def doubt(self, value: float) -> str | None:
        """Why a value is suspect, or None if it is not."""
        if value == 0 or self.usual[0] <= value <= self.usual[1]:
            return None
        size = "large" if value > self.usual[1] else "small"
        return f"{value:g}{self.unit} is unusually {size}; check its unit (a bare number is in{self.unit or ' SI'})"

    @property
    def unit(self) -> str:
        """The unit as it follows a number."""
        return {"-": "", "C": " °C"}.get(name := own_unit(self.dimension), f" {name}")


TEMPERATURE = Bounds("temperature", -KELVIN, 1e5, usual=(-KELVIN, 3500))
DURATION = Bounds("time", 0, 1e12, above=True)
TOLERANCE = Bounds("temperature difference", 1e-7, 1e3)
FRACTION = Bounds("number", 0, 1)
POSITIVE = Bounds("number", 0, above=True)
THICKNESS = Bounds("length", 1e-9, 1e5, usual=(0, 3))
DEPTH = Bounds("length", 0, 1e5)


def checked(convert: Callable[[Any], Any], default: Any = attrs.NOTHING, *, kw_only: bool = False, **notes: Any) -> Any:
    """A field whose value goes through `convert`. Errors get the field's name; a default of None stays None."""

    def converter(value: Any, field: Any) -> Any:
        if value is None and default is None:
            return None
        with within(field.name):
            return convert(value)

    options: dict[str, Any] = {"eq": notes.pop("compared", True), "hash": notes.pop("hashed", None)}
    if kw_only:
        options["kw_only"] = True
    return attrs.field(
        default=default, converter=attrs.Converter(converter, takes_field=True), metadata=notes, **options
    )


def number(bounds: Bounds, default: Any = attrs.NOTHING, *, kw_only: bool = False) -> Any:
    """A field that holds a number, given in SI or as text with a unit."""
    return checked(bounds.number, default, kw_only=kw_only, bounds=bounds)


def one_of(*choices: str) -> Callable[[Any], str]:
    """A converter that accepts these words, in any case."""

    def convert(value: object) -> str:
        if isinstance(value, str) and value.strip().casefold() in choices:
            return value.strip().casefold()
        raise InputError("", f"got {shown(value)}; {suggest(value, choices)}")

    return convert


def text(value: object) -> str:
    """A converter that accepts text."""
    if not isinstance(value, str):
        raise InputError("", f"got {shown(value)}; give text, in quotes")
    return value


def flag(value: object) -> bool:
    """A converter that accepts true or false."""
    if not isinstance(value, bool):
        raise InputError("", f"got {shown(value)}; give true or false")
    return value


def whole(least: int, most: int) -> Callable[[Any], int]:
    """A converter that accepts a whole number in a range."""

    def convert(value: Any) -> int:
        if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
            raise InputError("", f"got {shown(value)}; give a whole number from {least} to {most:,}")
        return int(value)

    return convert


class Named(Mapping[str, T]):
    """Values by name, which cannot be changed."""

    def __init__(self, values: Mapping[str, T]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> T:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


def named(convert: Callable[[Any], T], given: object) -> Named[T]:
    """A converter for a table of name = value. Each name must work inside a parameter path."""
    if not isinstance(given, Mapping):
        raise InputError("", f"got {shown(given)}; give a table of name = value")
    values = {}
    for name, value in given.items():
        if not isinstance(name, str) or not re.fullmatch(r"[^.\[\]]+", name) or name.isdigit():
            raise InputError("", f"got the name {shown(name)}; give a word, with no dot or bracket")
        with within(name):
            values[name] = convert(value)
    return Named(values)


def check_keys(given: object, known: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    """A table of keys, as a dict, if it has every required key and no unknown one."""
    if not isinstance(given, Mapping):
        raise InputError("", f"got {shown(given)}; give a table of keys ({', '.join(known)})")
    for key in given:
        if key not in known:
            raise InputError(str(key), f"unknown key; {suggest(key, known)}")
    for key in required:
        if key not in given:
            raise InputError(key, "is missing; add it")
    return dict(given)


def build(kind: type[T], value: object) -> T:
    """An instance of a model class, from an instance or from a table of its arguments."""
    if isinstance(value, kind):
        return value
    fields = [field for field in attrs.fields(kind) if field.init and not field.name.startswith("_")]  # type: ignore[arg-type]
    required = [field.name for field in fields if field.default is attrs.NOTHING]
    return kind(**check_keys(value, [field.name for field in fields], required))


def model_class(cls: type[T]) -> type[T]:
    """Make a `Readable` class immutable, with its fields as its arguments."""
    return attrs.frozen(cls, repr=False, slots=False)


def keyword_class(cls: type[T]) -> type[T]:
    """The same, for a class whose arguments are all given by name."""
    return attrs.frozen(cls, repr=False, slots=False, kw_only=True)


class Readable(Displayed):
    """Prints as the call that makes it, without the arguments that are at their defaults."""

    if TYPE_CHECKING:
        # A field takes more than it holds (text with a unit, a table, a function), and checks it at run time.
        __attrs_attrs__: ClassVar[Any]

        def __init__(self, *arguments: Any, **named: Any) -> None: ...

    def __setstate__(self, state: dict[str, Any]) -> None:
        # What an earlier release pickled lacks the fields that have been added since.
        fields = [field for field in attrs.fields(type(self)) if field.default is not attrs.NOTHING]
        vars(self).update({field.name: field.default for field in fields}, **state)

    def _blocks(self) -> Sequence[Block]:
        return [type(self).__name__, input_grid(inputs_of(self))]

    def __repr__(self) -> str:
        given = [
            f"{field.name}={getattr(self, field.name)!r}"
            for field in attrs.fields(type(self))
            if field.repr and field.init and (getattr(self, field.name) == field.default) is not True
        ]
        return f"{type(self).__name__}({', '.join(given)})"
