"""What one cell of a table holds, and a column of cells as numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d.errors import InputError, shown
from fire1d.units import Unit, dimension_of, find_unit

Floats = NDArray[np.float64]

_SPACER = "[ '’\u00a0\u202f\u2009]"
_QUANTITY = re.compile(
    rf"([-+−–]?(?:[0-9]++(?:[.,][0-9]++|{_SPACER}[0-9]{{3}}(?![0-9]))*+\.?|[.,][0-9]++)(?:[eEdD][-+−]?[0-9]++)?)\s*+(.*)"
)
_SIMPLE = re.compile(r"-?[0-9]++(?:\.[0-9]*+)?(?:[eE][-+][0-9]++)?")
_TIME = re.compile(
    r"[-+−]?[0-9]{1,6}:[0-9]{1,2}(?::[0-9]{1,2}(?::[0-9]{3})?)?(?:[.,][0-9]+)?(?:\s?[ap]\.?m\.?)?"
    r"|(?:[0-9]{1,4}[-/.][0-9]{1,2}[-/.]|[0-9]{1,2}[- ][a-z]{3,9}[- ]|[a-z]{3,9} [0-9]{1,2},? )[0-9]{2,4}"
    r"(?:(?:T|,? +)[0-9]{1,2}:[0-9:]{2,9}(?:[.,][0-9]+)?(?:\s?[ap]\.?m\.?)?(?: ?(?:Z|UTC|GMT|[-+][0-9:]{2,5}))?)?",
    re.IGNORECASE,
)
_GAP = re.compile(
    r"[-+]?(?:nan|inf|infinity|over|1\.#\w+)|n/?a|null|none|open|#(?:N/[AV]|NV|[A-Z/0]+[!?])|[-–—*?#]+", re.IGNORECASE
)
# "1,200" and "1.200" are 1.2 in one country and 1200 in the next.
EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e"} | dict.fromkeys(_SPACER[1:-1]))
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}


class Marks(NamedTuple):
    """What is known of a file's decimal mark."""

    given: str | None
    seen: frozenset[str]
    delimiter: str


def is_time(cell: str) -> bool:
    """Whether the cell is a clock time, a date or both."""
    return _TIME.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether the cell is a number, with or without a unit, or a time."""
    if _SIMPLE.fullmatch(cell):
        return True
    match = _QUANTITY.fullmatch(cell)
    # "1/m" is a unit, where "200/m" is a value.
    if match and (not match[2] or (len(match[2]) < 20 and dimension_of(match[2]) and not cell.startswith("1/"))):
        number = match[1].translate(_PLAIN)
        if number.count(",") + number.count(".") < 2 or any(form.fullmatch(number) for form in _GROUPED.values()):
            return True
    return is_time(cell)


def is_gap(cell: str) -> bool:
    """Whether the cell is one of the usual marks of a missing value."""
    return _GAP.fullmatch(cell) is not None


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves, if any."""
    match = _QUANTITY.fullmatch(cell)
    if match is None:
        return None
    number = match[1]
    last = max(".,", key=number.rfind)
    return (
        last
        if not is_time(cell) and number.count(last) == 1 and not EITHER_WAY.fullmatch(number.lstrip("−–"))
        else None
    )


def numbers(cells: list[str], dimension: str, unit: Unit | None, marks: Marks, place: Callable[[int], str]) -> Floats:
    """The cells as numbers in `unit` (fire1d's own if None), with NaN for gaps. `place` names the cell of a row."""
    joined = "\n".join(cells)
    mark = marks.given or _column_mark(cells, joined, marks, place)
    regular = "_" not in joined and ("," if mark == "." else ".") not in joined
    plain = joined.replace(",", ".").split("\n") if regular and mark == "," else cells
    values = _floats(plain) if regular else np.full(len(cells), np.nan)
    with_unit = []
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if _is_word(cells[row]):
            continue
        try:
            value, spelling = _number(cells[row], mark)
            if spelling:
                value = _in_unit(value, find_unit(spelling, dimension, found=cells[row]), unit or Unit(1))
                with_unit.append(row)
        except InputError as error:
            raise InputError(place(row), error.problem) from None
        values[row] = value
    values[np.isinf(values)] = np.nan
    if with_unit and unit is None:
        _refuse_bare_numbers(cells, values, with_unit, place)
    return values


def _floats(cells: list[str]) -> Floats:
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return np.fromiter(map(_float, cells), float, len(cells))


def _float(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _is_word(cell: str) -> bool:
    """Whether the cell does not even begin as a number: loggers have many words for a missing reading."""
    return cell[:1].isalpha() or is_gap(cell) or not re.search("[0-9]", cell)


def _in_unit(value: float, own: Unit, wanted: Unit) -> float:
    return (value * own.factor + own.offset - wanted.offset) / wanted.factor


def _number(cell: str, mark: str) -> tuple[float, str]:
    """The number in a cell, and the unit that follows it."""
    match = _QUANTITY.fullmatch(cell)
    if match is None or is_time(cell) or (match[2] and not dimension_of(match[2][:40])):
        raise InputError("", f"got {shown(cell)}; give a number, or leave the cell empty")
    text = match[1].translate(_PLAIN)
    other = "," if mark == "." else "."
    if _GROUPED[mark].fullmatch(text):
        text = text.replace(other, "")
    if other in text or text.count(mark) > 1:
        raise InputError("", f'got {shown(cell)}, where the decimal mark is "{mark}"; mend the cell, or give decimal')
    return float(text.replace(",", ".")), match[2]


def _refuse_bare_numbers(cells: list[str], values: Floats, with_unit: list[int], place: Callable[[int], str]) -> None:
    bare = ~np.isnan(values) & (values != 0)
    bare[with_unit] = False
    if bare.any():
        row = int(bare.argmax())
        found = f"got {shown(cells[row])} in a column that also holds {shown(cells[with_unit[0]])}"
        raise InputError(place(row), f"{found}; write the unit in every cell, or in the header")


def _column_mark(cells: list[str], joined: str, marks: Marks, place: Callable[[int], str]) -> str:
    """The decimal mark by the column's own cells, else by the rest of the file, else by the delimiter."""
    if "," not in joined and ("." not in joined or (marks.delimiter != ";" and "," not in marks.seen)):
        return "."
    if marks.seen == {","} and "." not in joined:
        return ","
    doubtful, whole = None, False
    for row, cell in enumerate(cells):
        if mark := decimal_mark(cell):
            return mark
        if match := _QUANTITY.fullmatch(cell):
            number = match[1].translate(_PLAIN)
            whole = whole or number.lstrip("+-").isdigit()
            if doubtful is None and EITHER_WAY.fullmatch(number):
                doubtful = row, number[-4]
    if doubtful is None:
        return "," if marks.seen == {","} else "."
    row, mark = doubtful
    # Whole numbers beside the doubtful ones, as in 980 and 1.020, are what a separator of thousands leaves.
    if marks.seen == {mark} or (not marks.seen and marks.delimiter == ";" and not whole):
        return mark
    if len(marks.seen) == 1 and whole:
        return next(iter(marks.seen))
    problem = f'got {shown(cells[row])}, where "{mark}" may mark decimals or thousands'
    raise InputError(place(row), f'{problem}; give decimal = "." or decimal = ","')
