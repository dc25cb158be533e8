"""Where a table's titles, header and data lie."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import InputError
from fire1d.io.tables.body import data_lines
from fire1d.io.tables.cells import Marks, decimal_mark, is_value
from fire1d.io.tables.header import Heading, headings, is_units_row, names_the_time
from fire1d.io.tables.lines import (
    NO_DELIMITER,
    NUMBER_FIRST,
    SPACES,
    find_delimiter,
    sample,
    split,
    uncommented,
    widths,
    without_needless_quotes,
)
from fire1d.io.tables.preamble import Header, find_header
from fire1d.io.tables.shape import RANGE_KEYS, Shape, data_start, filled_width, shape_of, values_in
from fire1d.units import dimension_of

_COLUMNS = 20_000
_FOOTER_LINES = 20


class Rows(NamedTuple):
    """The user's word on where the table lies, as line numbers from 1. A `header` of 0 says that there is none."""

    header: int | None = None
    first: int | None = None
    last: int | None = None


class Layout(NamedTuple):
    """A table: its headings, its rows as lines of text with their line numbers, and the text around it."""

    headings: list[Heading]
    rows: list[str]
    line_numbers: NDArray[np.int64]
    marks: Marks
    title: str
    width: int
    """The most cells that a row of data has."""
    units_fit: bool
    """Whether a row of units above the names, as FDS writes, has just one for each column."""


def find_layout(lines: list[str], place: str, delimiter: str | None, decimal: str | None, given: Rows) -> Layout:
    """Find the table in the lines of a file."""
    if declared := re.fullmatch(r'"?sep=([,;|\t])"?[,;\t]*', lines[0], re.IGNORECASE):
        delimiter, lines = delimiter or declared[1], ["", *lines[1:]]
    if given.last is not None and given.last < len(lines):
        lines = [*lines[: given.last], ""]
    if given.header and not any(lines[given.header - 1 : given.header]):
        raise InputError(place, f"got header_row = {given.header}, but that line is empty; count the lines from 1")
    skipped = max(given.header or 0, (given.first or 1) - 1)
    examples = sample(lines[skipped:] if skipped else lines)
    chosen = delimiter or find_delimiter(examples, decimal)
    rows = [split(line, chosen) for line in examples]
    shape = shape_of(rows)
    start = _start(lines, chosen, shape, given)
    if start is None:
        raise InputError(
            place, f"holds no rows of numbers; check any delimiter or sheet that you gave, or {RANGE_KEYS}"
        )
    numbers = _lines_above(lines, start, chosen, shape, given)
    above = [uncommented(lines[index]) or lines[index] for index in numbers]
    if delimiter is None and chosen == "," and decimal != "." and _is_one_column(above, examples[::-1]):
        return find_layout(lines, place, NO_DELIMITER, decimal, given)
    named = numbers.index(given.header - 1) if given.header else None
    header = (
        Header([], None, "\n".join(above))
        if given.header == 0
        else find_header(above, chosen, shape, lines[start], place, named)
    )
    limits.check_limit(place, max([shape.width, *map(len, header.rows)]), _COLUMNS, "columns", "keep fewer columns")
    indices = data_lines(lines, start, chosen, shape, place)
    data = without_needless_quotes([lines[index] for index in indices], chosen)
    counts = np.array(widths(data, chosen))
    width, marks = int(counts.max()), Marks(decimal, _marks_seen(rows), chosen)
    fits = any(filled_width(row) == shape.width and is_units_row(row) for row in header.rows[-2:-1])
    found = _with_unit_columns(headings(header.rows, shape.width, header.names), split(data[0], chosen))
    footer = [line for line in lines[indices[-1] + 1 :][:_FOOTER_LINES] if line]
    title = "\n".join([header.title, *([] if any(map(NUMBER_FIRST.match, footer)) else footer)])
    layout = Layout(found, data, np.array(indices) + 1, marks, title, width, fits)
    _check_widths(layout, counts, place)
    return layout


def _with_unit_columns(found: list[Heading], row: list[str]) -> list[Heading]:
    """Some loggers write the unit in every row, in a column of its own after the values."""
    for index, (heading, after, cell) in enumerate(zip(found, [*found[1:], None], row[1:], strict=False)):
        if (after is None or re.match(r"(?i)$|unit|einheit", after.text)) and dimension_of(cell[:40]):
            found[index] = heading._replace(others=(*heading.others, cell))
    return found


def _start(lines: list[str], delimiter: str, shape: Shape, given: Rows) -> int | None:
    if given.first is None:
        return data_start(lines, delimiter, shape, given.header or 0)
    # A member's row stands even if it is faulty, but the words above a second curve are passed over.
    starts = (
        index
        for index in range(given.first - 1, len(lines) * bool(shape.numeric))
        if lines[index] and (0 not in shape.numeric or values_in(split(lines[index], delimiter), shape))
    )
    return next(starts, None)


def _lines_above(lines: list[str], start: int, delimiter: str, shape: Shape, given: Rows) -> list[int]:
    """The indices of the lines that may tell of the columns: not rows that `first_row` skips, nor another curve's."""
    if given.first is None and not given.header:
        return [index for index in range(start) if lines[index]]
    blocks: list[list[int]] = [[]]
    for index in (index for index in range(start) if lines[index]):
        if index + 1 == given.header or values_in(split(lines[index], delimiter), shape) < len(shape.numeric):
            blocks[-1].append(index)
        elif blocks[-1]:
            blocks.append([])
    if given.header:
        return next(block for block in blocks if given.header - 1 in block)
    cells = [[split(uncommented(lines[index]) or lines[index], delimiter) for index in block] for block in blocks]
    timed = [block for block, rows in zip(blocks, cells, strict=True) if any(map(names_the_time, rows))]
    return timed[-1] if timed else blocks[0]


def _marks_seen(rows: list[list[str]]) -> frozenset[str]:
    """The decimal marks that these rows prove. One proof a row is enough."""
    proofs = ((decimal_mark(cell) for cell in row[:100] if is_value(cell)) for row in rows)
    return frozenset(next(filter(None, marks), "") for marks in proofs) - {""}


def _is_one_column(above: list[str], examples: list[str]) -> bool:
    """Whether lines like "0,02" under a lone name are one column with decimal commas, since they are no history."""
    pairs = [re.fullmatch(r"(-?[0-9]{1,15})(?:,([0-9]+))?", line.strip()) for line in examples]
    parts = [pair.groups("") for pair in pairs if pair]
    if not above or "," in above[-1] or len(parts) < len(pairs):
        return False
    first = [int(whole) for whole, _ in parts]
    return first != sorted(first) or first[0] == first[-1] or any(re.match("0.|$", rest) for _, rest in parts)


def _check_widths(layout: Layout, counts: NDArray[np.int64], place: str) -> None:
    """Refuse a row whose values cannot be matched with the columns."""
    delimiter, width = layout.marks.delimiter, len(layout.headings)
    for index in np.flatnonzero((counts != width) & (counts > 1) if delimiter == SPACES else counts > width):
        row = split(layout.rows[index], delimiter)
        count, number = len(row), layout.line_numbers[index]
        if any(map(is_value, row[width:])) or (count < width and is_value(row[0])):
            remedy = "write NaN for a missing value" if count < width else "mend the line, give delimiter"
            raise InputError(
                f"{place}, line {number}", f"has {count} cells where the table has {width}; {remedy}, or {RANGE_KEYS}"
            )
