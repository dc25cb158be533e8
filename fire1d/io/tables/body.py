"""Which lines hold a table's data: not its remarks, marker rows and totals, nor a second table below it."""

from __future__ import annotations

import re
from itertools import groupby

from fire1d.errors import shown, warn
from fire1d.io.tables.cells import is_gap, is_value
from fire1d.io.tables.header import is_units_row, names_the_time
from fire1d.io.tables.lines import NUMBER_FIRST, SPACES, split, uncommented
from fire1d.io.tables.shape import Shape, filled_width, values_in

_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|average|avg|mean|min(?:imum)?|max(?:imum)?)[.:]?")
_TA_SIGNALS = re.compile(r"(?:Nsig|Sig1)\t")


def data_lines(lines: list[str], start: int, delimiter: str, shape: Shape, place: str) -> list[int]:
    """The indices of the lines of data, from `start` on."""
    indices = [index for index, line in enumerate(lines[start:], start) if line]
    worded = [index for index in indices if not (lines[index][0].isdigit() or NUMBER_FIRST.match(lines[index]))]
    dropped = {index for index in worded if uncommented(lines[index]) is not None}
    if any(map(_TA_SIGNALS.match, lines[:start])):
        # TA Instruments marks events by rows with a negative time, whose other cells are codes.
        dropped |= {index for index in indices if lines[index].lstrip().startswith("-")}
    end = len(lines)
    if 0 in shape.numeric and shape.width > 1:
        remarks, end = _interruptions(lines, start, worded, delimiter, shape, place)
        dropped |= remarks
    if dropped or end < len(lines):
        indices = [index for index in indices if index < end and index not in dropped] or indices[:1]
    return _without_footer(indices, lines, delimiter, shape, place)


def _interruptions(
    lines: list[str], start: int, worded: list[int], delimiter: str, shape: Shape, place: str
) -> tuple[set[int], int]:
    """The lines of remarks and of repeated headers among the data; and where another table begins, if one does."""
    own = [_filled(split(uncommented(line) or line, delimiter)) for line in lines[:start] if line and worded]
    rows = {index: row for index in worded if (row := _words(lines[index], delimiter, own))}
    remarks: set[int] = set()
    for block in _blocks(list(rows), lines):
        headers = [index for index in block if _is_header(rows[index], own)]
        if any(_filled(rows[index]) not in own for index in headers):
            end = _after_last_row(lines, block[0], start, delimiter, shape)
            following = range(block[-1] + 1, len(lines))
            first = next((n for n in following if lines[n] and values_in(split(lines[n], delimiter), shape)), None)
            if first is not None:
                warn_of_second_curve(place, end, first + 1)
            return remarks, end
        remarks.update(
            index
            for index in block
            if headers or len(rows[index]) > shape.width or (delimiter == SPACES and len(rows[index]) < shape.width)
        )
    return remarks, len(lines)


def _words(line: str, delimiter: str, own: list[list[str]]) -> list[str]:
    """The cells of a line that is no row of data. A comment counts only if it is laid out as the table's own header."""
    row = split(uncommented(line) or line, delimiter)
    if uncommented(line) is not None:
        return row if any(row[:1] == other[:1] and len(row) == len(other) for other in own) else []
    return row if is_units_row(row) or (row and row[0] and not is_gap(row[0]) and not is_value(row[0])) else []


def _blocks(indices: list[int], lines: list[str]) -> list[list[int]]:
    """The lines in groups, with only empty lines between those of a group."""
    numbers, count = {}, 0
    for before, index in zip([0, *indices], indices, strict=False):
        count += any(lines[before + 1 : index])
        numbers[index] = count
    return [list(block) for _, block in groupby(indices, numbers.get)]


def _after_last_row(lines: list[str], end: int, start: int, delimiter: str, shape: Shape) -> int:
    """A setting between two tables may begin with a number, such as a date, but is no row of the first."""
    while end - 1 > start and values_in(split(lines[end - 1], delimiter), shape) < min(2, len(shape.numeric)):
        end -= 1
    return end


def _filled(row: list[str]) -> list[str]:
    return row[: filled_width(row)]


def _is_header(row: list[str], own: list[list[str]]) -> bool:
    """Whether a row among the data names columns or their units, as opposed to making a remark."""
    if filled_width(row) < 2 or any(map(is_value, row)):
        return False
    return _filled(row) in own or is_units_row(row) or names_the_time(row)


def warn_of_second_curve(place: str, last: int, first: int) -> None:
    """The first curve ends on line `last`, and the next one's data begin on line `first`."""
    remedy = f"give last_row = {last} for the first, or first_row = {first} for the second"
    warn(f"{place}: a second curve begins on line {first}, and only the first is read; {remedy}")


def _without_footer(indices: list[int], lines: list[str], delimiter: str, shape: Shape, place: str) -> list[int]:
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
    wordy = len(row) == 1 or (filled_width(row) == 1 and len(row[0].split()) > 2)
    return not is_value(row[0]) and (wordy or (delimiter == SPACES and not is_value(row[-1]) and not is_gap(row[-1])))
