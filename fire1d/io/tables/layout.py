"""Where a table's titles, header and data lie."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import InputError, shown, warn
from fire1d.io.tables.cells import Marks, decimal_mark, is_gap, is_time, is_value
from fire1d.io.tables.header import Heading, headings, is_time_name
from fire1d.io.tables.lines import (
    NO_DELIMITER,
    SPACES,
    find_delimiter,
    sample,
    split,
    uncommented,
    widths,
    without_needless_quotes,
)

_LINES_ABOVE_DATA = 2000
_COLUMNS = 20_000
_HEADER_ROWS = 8
# The first columns are enough to tell a row of data from a header.
_TELLING_COLUMNS = 12
_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|average|avg|mean|min(?:imum)?|max(?:imum)?)[.:]?")


class Layout(NamedTuple):
    """A table: its headings, its rows as lines of text with their line numbers, and the text above its header."""

    headings: list[Heading]
    rows: list[str]
    line_numbers: NDArray[np.int64]
    marks: Marks
    title: str


class _Shape(NamedTuple):
    """The columns, among the telling ones, that hold values, and how many cells a row of data has."""

    numeric: list[int]
    width: int


def find_layout(lines: list[str], place: str, delimiter: str | None, decimal: str | None) -> Layout:
    """Find the table in the lines of a file."""
    if declared := re.fullmatch(r'"?sep=([,;|\t])"?[,;\t]*', lines[0], re.IGNORECASE):
        delimiter, lines = delimiter or declared[1], ["", *lines[1:]]
    examples = sample(lines)
    chosen = delimiter or find_delimiter(examples, decimal)
    rows = [split(line, chosen) for line in examples]
    shape = _shape(rows)
    start = _data_start(lines, chosen, shape)
    if start is None:
        raise InputError(
            place, "holds no rows of numbers; give a table, and check any delimiter or sheet that you gave"
        )
    above = [uncommented(line) or line for line in lines[:start] if line]
    if delimiter is None and chosen == "," and decimal != "." and _is_one_column(above, examples[::-1]):
        return find_layout(lines, place, NO_DELIMITER, decimal)
    header = _header(above, chosen, shape, split(lines[start], chosen), place)
    width = max([shape.width, *map(len, header)])
    limits.check_limit(place, width, _COLUMNS, "columns", "keep fewer columns")
    found = headings(header, shape.width)
    indices = _data_lines(lines, start, chosen, shape, place)
    title = "\n".join(above[: len(above) - sum(sum(map(bool, row)) > 1 for row in header)])
    data = without_needless_quotes([lines[index] for index in indices], chosen)
    layout = Layout(found, data, np.array(indices) + 1, Marks(decimal, _marks_seen(rows), chosen), title)
    _check_widths(layout, place)
    return layout


def _marks_seen(rows: list[list[str]]) -> frozenset[str]:
    """The decimal marks that these rows prove. One proof a row is enough."""
    proofs = ((decimal_mark(cell) for cell in row[:100] if is_value(cell)) for row in rows)
    return frozenset(next(filter(None, marks), "") for marks in proofs) - {""}


def _filled_width(row: list[str]) -> int:
    return next((index + 1 for index in reversed(range(len(row))) if row[index]), 0)


def _shape(rows: list[list[str]]) -> _Shape:
    counts = Counter(map(_filled_width, rows))
    width = max(counts, key=lambda width: (counts[width], -width), default=0)
    numeric = []
    for index in range(min(width, _TELLING_COLUMNS)):
        cells = [row[index] for row in rows if index < len(row) and row[index]]
        if cells and 2 * sum(is_value(cell) or is_gap(cell) for cell in cells) >= len(cells):
            numeric.append(index)
    return _Shape(numeric, width)


def _values_in(row: list[str], shape: _Shape) -> int:
    """How many of the numeric columns have a value in this row; none if the row cannot be data."""
    if len(row) < min(2, shape.width):
        return 0
    # "Time,5,10" names its columns by depth, and "Rate,10" is a logger's setting.
    if 0 in shape.numeric and row[0] and not (is_value(row[0]) or is_gap(row[0])):
        return 0
    return sum(is_value(row[index]) for index in shape.numeric if index < len(row))


def _data_start(lines: list[str], delimiter: str, shape: _Shape) -> int | None:
    """The first line of data. A few numbers above the header, such as a date or channel numbers, are not."""
    start, run = None, 0
    names: list[str] = []
    for index, line in enumerate(lines[:_LINES_ABOVE_DATA]):
        if not line or not shape.numeric or uncommented(line) is not None:
            continue
        row = split(line, delimiter)
        if values := _values_in(row, shape):
            start, run = (index if start is None else start), run + 1
            if run > 3 or (names and values >= min(2, len(shape.numeric))):
                break
        elif start is None and _is_odd_member(row, names, shape):
            start = index
        elif _is_names(row, delimiter, shape):
            start, run, names = None, 0, row
    return start


def _is_odd_member(row: list[str], names: list[str], shape: _Shape) -> bool:
    """Whether a row under the names of a list is a member with faulty values, which must not pass for a header."""
    if not names or len(row) < shape.width or any(map(is_time_name, [*names[:3], row[0]])):
        return False
    cells = [row[index] for index in shape.numeric if index]
    return bool(row[0].strip("-")) and all(re.match("$|(?!1/)[-+]?[0-9]", cell) or is_gap(cell) for cell in cells)


def _is_names(row: list[str], delimiter: str, shape: _Shape) -> bool:
    words = [cell for cell in row if cell and not is_value(cell) and not is_gap(cell)]
    fits = len(row) == shape.width if delimiter == SPACES else len(words) >= shape.width - (shape.width > 2)
    return fits and len(words) == sum(map(bool, row))


def _is_one_column(above: list[str], examples: list[str]) -> bool:
    """Whether lines like "0,02" under a lone name are one column with decimal commas, since they are no history."""
    pairs = [re.fullmatch(r"(-?[0-9]{1,15})(?:,([0-9]+))?", line.strip()) for line in examples]
    parts = [pair.groups("") for pair in pairs if pair]
    if not above or "," in above[-1] or len(parts) < len(pairs):
        return False
    first = [int(whole) for whole, _ in parts]
    return first != sorted(first) or first[0] == first[-1] or any(re.match("0.|$", rest) for _, rest in parts)


def _header(above: list[str], delimiter: str, shape: _Shape, first_row: list[str], place: str) -> list[list[str]]:
    """The rows just above the data that have a cell for each column."""
    header: list[list[str]] = []
    needed = shape.numeric[-1] + 1 if shape.width <= _TELLING_COLUMNS else shape.width
    for line in reversed(above[-_HEADER_ROWS:]):
        row = _spaced_names(line, shape.width, first_row) if delimiter == SPACES else split(line, delimiter)
        if len(row) == shape.width or (delimiter != SPACES and len(row) >= needed):
            header.insert(0, row)
        elif header:
            break
        elif len(row) > 1 and is_time_name(row[0]) and not any(map(is_value, row)):
            found = f"the header {shown(line)} has {len(row)} names for {shape.width} columns"
            raise InputError(place, f"{found}; give each column one name, in quotes if it holds the delimiter")
    return header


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


def _data_lines(lines: list[str], start: int, delimiter: str, shape: _Shape, place: str) -> list[int]:
    """The lines from `start` on, without comments and without the remarks below the table."""
    indices = [
        index
        for index, line in enumerate(lines[start:], start)
        if line and (line[0].isdigit() or uncommented(line) is None)
    ]
    while len(indices) > 1 and shape.width > 1:
        before, last = (split(lines[index], delimiter) for index in indices[-2:])
        if _SUMMARY.fullmatch(last[0]):
            if 0 not in shape.numeric:
                warn(f"{place}, line {indices[-1] + 1}: the row {shown(last[0])} is taken as a summary, and left out")
        elif indices[-1] == len(lines) - 1 and 1 < len(last) < len(before) and is_value(last[0]):
            # A logger that was stopped in mid-line may have written 9 for 945.3.
            warn(f"{place}, line {len(lines)}: the last row is cut short, and left out")
        elif not _is_remark(last, delimiter):
            break
        indices.pop()
    return indices


def _is_remark(row: list[str], delimiter: str) -> bool:
    """Whether a row is words alone. A lone word with empty cells after it may be a member that lacks its values."""
    wordy = len(row) == 1 or (_filled_width(row) == 1 and len(row[0].split()) > 2)
    return not is_value(row[0]) and (wordy or (delimiter == SPACES and not is_value(row[-1]) and not is_gap(row[-1])))


def _check_widths(layout: Layout, place: str) -> None:
    """Refuse a row whose values cannot be matched with the columns."""
    delimiter, width = layout.marks.delimiter, len(layout.headings)
    counts = np.array(widths(layout.rows, delimiter))
    for index in np.flatnonzero((counts != width) & (counts > 1) if delimiter == SPACES else counts > width):
        row = split(layout.rows[index], delimiter)
        count, number = len(row), layout.line_numbers[index]
        if any(map(is_value, row[width:])) or (count < width and is_value(row[0])):
            remedy = "write NaN for a missing value" if count < width else "mend the line, or give delimiter"
            raise InputError(f"{place}, line {number}", f"has {count} cells where the table has {width}; {remedy}")
