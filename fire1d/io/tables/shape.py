"""What a row of a table's data looks like, and so on which line the data begin."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice, takewhile
from typing import NamedTuple

from fire1d.io.tables.cells import is_gap, is_value
from fire1d.io.tables.header import is_time_name, is_units_row
from fire1d.io.tables.lines import NUMBER_FIRST, SPACES, split, uncommented

RANGE_KEYS = "say where the table lies with header_row, first_row and last_row"
"""The remedy for a file whose layout cannot be told."""
TELLING_COLUMNS = 12
"""The first columns are enough to tell a row of data from a header."""
END_OF_SETTINGS = re.compile(r"(?i)\W*(?:end.?of.?header|start.?of.?data|begin.?data|\[data)\W*")
"""A line with which an instrument closes its block of settings."""

_LINES_ABOVE_DATA = 2000
_NUMBERED_HEADER_ROWS = 3
"""As many rows of numbers as may be part of a header, such as channel numbers, places and heights."""


class Shape(NamedTuple):
    """The columns, among the telling ones, that hold values, and how many cells a row of data has."""

    numeric: list[int]
    width: int


def filled_width(row: list[str]) -> int:
    """How many cells a row has, without the empty ones at its end."""
    return next((index + 1 for index in reversed(range(len(row))) if row[index]), 0)


def shape_of(rows: list[list[str]]) -> Shape:
    """From a sample of rows."""
    counts = Counter(map(filled_width, rows))
    width = max(counts, key=lambda width: (counts[width], -width), default=0)
    numeric = []
    for index in range(min(width, TELLING_COLUMNS)):
        cells = [row[index] for row in rows if index < len(row) and row[index]]
        if cells and 2 * sum(is_value(cell) or is_gap(cell) for cell in cells) >= len(cells):
            numeric.append(index)
    return Shape(numeric, width)


def values_in(row: list[str], shape: Shape) -> int:
    """How many of the numeric columns have a value in this row; none if the row cannot be data."""
    if len(row) < min(2, shape.width):
        return 0
    # "Time,5,10" names its columns by depth, and "Rate,10" is a logger's setting.
    if 0 in shape.numeric and row[0] and not (is_value(row[0]) or is_gap(row[0])):
        return 0
    return sum(is_value(row[index]) for index in shape.numeric if index < len(row))


def data_start(lines: list[str], delimiter: str, shape: Shape, header_row: int = 0) -> int | None:
    """The index of the first line of data, below any `header_row`. A few numbers above or within the header are not."""
    start, run, has_units = None, 0, False
    names = split(lines[header_row - 1], delimiter) if header_row else []
    worded = takewhile(lambda line: not NUMBER_FIRST.match(line), lines[:_LINES_ABOVE_DATA])
    top = max([header_row, *(number for number, line in enumerate(worded, 1) if END_OF_SETTINGS.fullmatch(line))])
    for index, line in enumerate(lines[top : top + _LINES_ABOVE_DATA], top):
        if not line or not shape.numeric or uncommented(line) is not None:
            continue
        row = split(line, delimiter)
        if values := values_in(row, shape):
            start, run = (index if start is None else start), run + 1
            sure = names and values >= min(2, len(shape.numeric))
            if run > _NUMBERED_HEADER_ROWS or (
                sure and (has_units or not _units_follow(lines, index, delimiter, shape))
            ):
                break
        elif start is None and _is_odd_member(row, names, shape):
            start = index
        elif _is_names(row, delimiter, shape):
            start, run, names, has_units = None, 0, row, has_units or is_units_row(row)
        elif _is_units(row, shape):
            start, run, has_units = None, 0, True
    return start


def _is_units(row: list[str], shape: Shape) -> bool:
    return 0 in shape.numeric and filled_width(row) > 1 and is_units_row(row)


def _units_follow(lines: list[str], index: int, delimiter: str, shape: Shape) -> bool:
    """Whether this row of numbers and the next few stand between the names and the units, as CFAST's places may."""
    rows = [
        split(line, delimiter)
        for line in islice(filter(None, lines[index + 1 : index + 50]), _NUMBERED_HEADER_ROWS + 1)
    ]
    words = next((n for n, row in enumerate(rows[:-1]) if not values_in(row, shape)), None)
    return words is not None and _is_units(rows[words], shape)


def _is_odd_member(row: list[str], names: list[str], shape: Shape) -> bool:
    """Whether a row under the names of a list is a member with faulty values, which must not pass for a header."""
    if not names or len(row) < shape.width or any(map(is_time_name, [*names[:3], row[0]])):
        return False
    cells = [row[index] for index in shape.numeric if index]
    return bool(row[0].strip("-")) and all(re.match("$|(?!1/)[-+]?[0-9]", cell) or is_gap(cell) for cell in cells)


def _is_names(row: list[str], delimiter: str, shape: Shape) -> bool:
    words = [cell for cell in row if cell and not is_value(cell) and not is_gap(cell)]
    fits = len(row) == shape.width if delimiter == SPACES else len(words) >= shape.width - (shape.width > 2)
    return fits and len(words) == sum(map(bool, row))
