"""From what a user gives (a number, a table, a function) to a checked law."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any, TypeAlias

import attrs
import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown, warn
from fire1d.frames import array_values, is_labelled, two_columns
from fire1d.laws.fields import Bounds, checked
from fire1d.laws.forms import Constant, Curve, Function, FunctionCurve, Table
from fire1d.laws.piecewise import Array, Piecewise
from fire1d.laws.stateful import INPUTS, StateLaw, arguments_of, function_of, inputs_read
from fire1d.units import quantity

Law: TypeAlias = Constant | Table | Function
"""A law of temperature."""

History: TypeAlias = Constant | Table | Curve
"""A law of time, or of depth."""

_NAMES_OF_TEMPERATURE = ("temp", "celsius", "kelvin")

_WARMEST_ROOM = 50.0
"""°C."""


def _rows(value: Any, against: str, dimension: str) -> Array:
    rows = value if isinstance(value, np.ndarray) else list(value)
    limits.check_limit("", len(rows), limits.TABLE_ROWS, "rows", "thin the table out")
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "fiu" and rows.shape[1:] == (2,):
        return rows.astype(float)
    pairs = []
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != 2:
            raise InputError(f"[{index}]", f"got {shown(row)}; each row of a table is a pair ({against}, value)")
        pairs.append((quantity(row[0], against, f"[{index}]"), quantity(row[1], dimension, f"[{index}]")))
    return np.array(pairs).reshape(-1, 2)


def _table(given: Any, bounds: Bounds, against: str) -> Table:
    """A table is a list of rows. Two columns, as (times, values), are not to be taken for two rows unseen."""
    remedy = f"a table lists rows of ({against}, value), so pair two columns with list(zip(first, second))"
    try:
        table = Table(*_rows(given, against, bounds.dimension).T)
    except InputError as error:
        if not _may_be_columns(given):
            raise
        raise InputError(error.place, f"{error.problem}. If these are columns: {remedy}") from None
    if table.x.size == 2 and _looks_like_columns(given, table, bounds, against):
        warn(f"{shown(given)} is read as the rows {table!r}. If it is two columns: {remedy}")
    return table


def _may_be_columns(given: Any) -> bool:
    pair = isinstance(given, list | tuple | np.ndarray) and len(given) == 2
    return pair and all(np.iterable(part) and not isinstance(part, str | Mapping) for part in given)


def _looks_like_columns(given: Any, table: Table, bounds: Bounds, against: str) -> bool:
    """Whether two rows of bare numbers make sense as columns too, and are written as columns usually are."""
    (first, start), (last, end) = table.x, table.y  # As columns, it runs from (first, start) to (last, end).
    if not _may_be_columns(given) or any(isinstance(cell, str) for row in given for cell in row):
        return False
    if not (first < last and all(bounds.holds(value) and not bounds.doubt(value) for value in (start, end))):
        return False
    rows_are_tuples = all(isinstance(row, tuple) for row in given)
    if isinstance(given, tuple) and not rows_are_tuples:
        return True
    # As rows, [[0, 1800], [20, 900]] is over in 20 s; as columns, it starts at room temperature.
    from_ambient = bounds.dimension == "temperature" and start <= _WARMEST_ROOM < last
    return against == "time" and (from_ambient or start == first) and not (rows_are_tuples and isinstance(given, list))


def _plain(value: Any, bounds: Bounds, against: str) -> Constant | Table:
    if is_labelled(value):
        value = Table(*two_columns(value, against, bounds.dimension))
    elif _may_be_columns(value) and all(is_labelled(part) and len(part) > 2 for part in value):
        value = Table(array_values(value[0], against), array_values(value[1], bounds.dimension))
    if not isinstance(value, Table):
        if isinstance(value, str | bytes | Mapping) or not np.iterable(value):
            return Constant(bounds.number(value))
        value = _table(value, bounds, against)
    if (bad := ~bounds.holds(value.y)).any():
        bounds.check(float(value.y[bad.argmax()]), f"[{bad.argmax()}]")
    return value  # type: ignore[no-any-return]


def as_law(value: Any, bounds: Bounds, *, stateful: bool = False) -> Law | StateLaw:
    """A law of temperature within bounds."""
    if isinstance(value, StateLaw):
        if not stateful:
            raise InputError("", "cannot be a state law; give a number, a table or a function of temperature")
        return value
    if isinstance(value, Function):
        return value
    if callable(value) and not isinstance(value, Constant | Table):
        return Function(value, bounds=bounds)
    return _plain(value, bounds, "temperature")


def as_history(value: Any, bounds: Bounds, against: str = "time", *, stateful: bool = False) -> History | StateLaw:
    """A law of time (or of a length) within bounds; or, where that may be `stateful`, a state law."""
    variable = "time" if against == "time" else "depth"
    if isinstance(value, Curve) or (stateful and isinstance(value, StateLaw)):
        return value
    if others := [name for name in inputs_read(value) if name != variable]:
        raise InputError("", f"reads {others[0]}, but can depend on the {variable} alone; give a function of that")
    if not callable(value) or isinstance(value, Constant | Table):
        return _plain(value, bounds, against)
    name = first_argument(value)
    if name.casefold() in (*_NAMES_OF_TEMPERATURE, *INPUTS) and name != variable:
        remedy = "for a law of that, mark it with @fire1d.state_law" if stateful else "rename its argument"
        warn(f"{getattr(value, '__name__', 'the function')}({name}) is called with the {variable}; {remedy}")
    return FunctionCurve(value, bounds)


def first_argument(function: Any) -> str:
    """Its name; empty if that is not known."""
    try:
        return next(iter(inspect.signature(function).parameters), "")
    except (TypeError, ValueError):  # A built-in need not have a signature.
        return ""


def law_field(bounds: Bounds, default: Any = attrs.NOTHING, *, stateful: bool = False, kw_only: bool = False) -> Any:
    """A field that holds a law of temperature."""
    return checked(
        lambda value: as_law(value, bounds, stateful=stateful),
        default,
        kw_only=kw_only,
        bounds=bounds,
        against="temperature",
    )


def specific_heat_field(bounds: Bounds, default: Any = attrs.NOTHING) -> Any:
    """A state law of the temperature alone is taken as a function, whose heat is integrated exactly."""

    def convert(value: Any) -> Law | StateLaw:
        if isinstance(value, StateLaw) and arguments_of(value) == ("temperature",):
            return Function(function_of(value), bounds=bounds)
        return as_law(value, bounds, stateful=True)

    return checked(convert, default, bounds=bounds, against="temperature")


def history_pieces(history: History, duration: float, doublings: int = 0) -> Piecewise:
    """A history from 0 to duration × 2^doublings. Doubling leaves the earlier pieces as they were."""
    if not isinstance(history, Curve):
        return history.pieces
    pieces = history.sample(0.0, duration)
    for doubling in range(doublings):
        pieces = pieces.followed_by(history.sample(duration * 2**doubling, duration * 2 ** (doubling + 1)))
    return pieces


def typical_value(law: object) -> float | None:
    """The value by which to judge a law's unit: the largest of a table, or the median of a function up to 1200 °C."""
    if isinstance(law, float):
        return float(law)
    if isinstance(law, Table):
        return float(law.y.max())
    if not isinstance(law, Function):
        return None
    # Beyond its usable range a function is only held, perhaps at the last value before it turns negative.
    low, high = np.clip([20, 1200], law.pieces.breaks[0], law.pieces.breaks[-1])
    return float(np.median(law(np.linspace(low, high, 60))))
