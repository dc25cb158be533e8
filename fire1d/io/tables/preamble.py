"""Which of the lines above a table's data are its header, as opposed to titles and an instrument's settings."""

from __future__ import annotations

import re
from typing import NamedTuple

from fire1d.errors import InputError, shown
from fire1d.io.tables.cells import is_time, is_value
from fire1d.io.tables.header import is_time_name, is_units_row, names_the_time
from fire1d.io.tables.lines import SPACES, split
from fire1d.io.tables.shape import END_OF_SETTINGS, RANGE_KEYS, TELLING_COLUMNS, Shape, filled_width

_HEADER_ROWS = 8
_UNITS_LABEL = re.compile(r"(?i)\W*(?:y.)?(?:units?|einheit)(?:.label)?\b\W*")
_LISTED_NAME = re.compile(r"(?i)(?:sig(?:nal)?|col(?:umn)?|ch(?:annel)?)[ #_]*([0-9]{1,4})\s*[\t,;:=]\s*(.*?)[\s,;]*")


class Header(NamedTuple):
    """The rows that tell of the columns, the one that is known to name them, and all other text above the data."""

    rows: list[list[str]]
    names: list[str] | None
    title: str


def find_header(above: list[str], delimiter: str, shape: Shape, first: str, place: str, named: int | None) -> Header:
    """From the lines above the `first` line of data. `named` is the index of the one with the names, if it is known."""
    nearest = [split(line, delimiter) for line in above[-_HEADER_ROWS:]]
    timed = any(names_the_time(row) and len(row) == shape.width for row in nearest)
    if named is None and not timed and (listed := _listed_names(above, shape)):
        return listed
    top = len(above) - _HEADER_ROWS if named is None else named - 1
    found: dict[int, list[str]] = {}
    has_names = False
    for index, line in reversed(list(enumerate(above))):
        # Further up, only a row that calls itself the units is sure to be no setting.
        if index < top and not (found and _UNITS_LABEL.match(line)):
            continue
        row = _cells(line, delimiter, shape, first)
        if END_OF_SETTINGS.fullmatch(line):
            top = index if has_names else top
        elif _fits(row, delimiter, shape):
            found[index], has_names = row, has_names or not is_units_row(row)
        elif index == named or (
            named is None and not has_names and len(row) > 1 and is_time_name(row[0]) and names_the_time(row)
        ):
            counted = f"the header {shown(line)} has {len(row)} names for {shape.width} columns"
            remedy = "give each column one name, in quotes if it holds the delimiter"
            raise InputError(place, f"{counted}; {remedy}, or {RANGE_KEYS} (header_row = 0 for no header)")
        elif has_names and named is None:
            top = index
    found = _without_slipped_units(found)
    title = "\n".join(line for index, line in enumerate(above) if sum(map(bool, found.get(index, ()))) < 2)
    return Header([found[index] for index in sorted(found)], None if named is None else found.get(named), title)


def _fits(row: list[str], delimiter: str, shape: Shape) -> bool:
    needed = shape.numeric[-1] + 1 if shape.width <= TELLING_COLUMNS else shape.width
    return len(row) == shape.width or (delimiter != SPACES and (len(row) >= needed or _is_short_units(row)))


def _without_slipped_units(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """A row with more units than there are names loses its label, or else is left to the text above the table."""
    width = max((filled_width(row) for row in rows.values() if not is_units_row(row)), default=0)
    kept = {}
    for index, row in rows.items():
        if filled_width(row) <= width or not width:
            kept[index] = row
        elif filled_width(row) == width + 1 and _UNITS_LABEL.fullmatch(row[0]):
            kept[index] = row[1:]
    return kept


def _is_short_units(row: list[str]) -> bool:
    """Whether this is a row of units that stops at the last column that has one."""
    return filled_width(row) > 1 and is_units_row(row)


def _listed_names(above: list[str], shape: Shape) -> Header | None:
    """Names that stand one to a line, each after its column's number, as in "Sig1  Time (min)"."""
    matches = list(map(_LISTED_NAME.fullmatch, above))
    numbered = {int(match[1]): match[2] for match in matches if match}
    if list(numbered) != list(range(1, shape.width + 1)) or any(map(is_value, numbered.values())):
        return None
    names = list(numbered.values())
    return Header([names], names, "\n".join(line for line, match in zip(above, matches, strict=True) if not match))


def _cells(line: str, delimiter: str, shape: Shape, first: str) -> list[str]:
    if delimiter != SPACES:
        return split(line, delimiter)
    row = _spaced_names(line, shape.width, split(first, SPACES))
    return row if len(row) == shape.width or not is_units_row(row) else _under(line, first) or row


def _under(units: str, first: str) -> list[str] | None:
    """A cell for each column, from units that stand over only some of the columns of a line that is padded to fit."""
    columns = [cell.span() for cell in re.finditer(r"\S+", first.expandtabs())]
    row = [""] * len(columns)
    for unit in re.finditer(r"\S+", units.expandtabs()):
        below = [n for n, (start, end) in enumerate(columns) if start < unit.end() and unit.start() < end]
        if len(below) != 1 or row[below[0]] or "  " not in first:
            return None
        row[below[0]] = unit[0]
    return row


def _spaced_names(line: str, width: int, first_row: list[str]) -> list[str]:
    """The names in a line where spaces part the columns, and perhaps also the words of a name."""
    words = split(line, SPACES)
    if len(words) > 10 * width or max(map(len, words), default=0) > 200:
        return []
    with_units = re.findall(r"[^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]]|\s+°\S+)?|[(\[][^()\[\]]*[)\]]", line)
    readings = [split(re.sub(r"\s{2,}", "\t", line.strip()), "\t"), words if '"' in line else with_units]
    if len(first_row) > 1 and is_time(first_row[0]) and is_time(first_row[1]):
        # One name stands over a timestamp, which the space has cut in two.
        readings += [["date", *names] for names in readings]
    return next((names for names in readings if len(names) == width), readings[1])
