"""Text into lines, and lines into cells."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import Counter

from fire1d import limits
from fire1d.io.tables.cells import is_gap, is_value

SPACES = " "
# No text holds this delimiter, so it leaves each line as one cell.
NO_DELIMITER = "\0"
NUMBER_FIRST = re.compile(r'[\s"]*[-+−]?[.,]?[0-9]')

_LINE_CHARACTERS = 500_000
_SAMPLE_LINES = 15
_SAMPLE_CHARACTERS = 120
# A spreadsheet's #N/A or #DIV/0! in the first cell is a gap, not a comment.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])#*|%+|!|//)")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_ROW_START = re.compile(r"\s*[-+]?[0-9][0-9.:]*[,;\t]")


def split_lines(text: str, place: str) -> list[str]:
    """The lines, with "" for those that hold no cell, so that an index is still a line number."""
    limits.check_limit(place, text.count("\n"), limits.TABLE_ROWS, "lines", "keep fewer rows")
    if not text.isascii() and re.search("[０-９]", text):
        text = re.sub("[！-～]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    lines = [line if line.strip(' \t,;|"\u00a0') else "" for line in text.replace("\ufeff", "").split("\n")]
    limits.check_limit(place, max(map(len, lines)), _LINE_CHARACTERS, "characters in a line", "keep fewer columns")
    if '"' in text:
        _join_quoted(lines)
    return lines


def _join_quoted(lines: list[str]) -> None:
    """Join the lines of a quoted cell with line breaks in it, as a spreadsheet saves a name above its unit."""
    for first in [index for index, line in enumerate(lines) if line.count('"') % 2]:
        if not _OPEN_QUOTE.search(lines[first]):
            continue
        for last in range(first + 1, min(first + 200, len(lines))):
            # A stray quote, such as a ditto mark, must not swallow rows.
            if _ROW_START.match(lines[last]):
                break
            if lines[last].count('"') % 2:
                lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
                break


def uncommented(line: str) -> str | None:
    """The text of a comment, or None if the line is no comment."""
    mark = _COMMENT.match(line)
    return line[mark.end() :] if mark else None


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without their quotes and padding."""
    if '"' in line:
        text = " ".join(line.split()) if delimiter == SPACES else line
        try:
            return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
        except csv.Error:
            pass
    return line.split() if delimiter == SPACES else [cell.strip() for cell in line.split(delimiter)]


def widths(lines: list[str], delimiter: str) -> list[int]:
    """How many cells each line has."""
    if delimiter == SPACES:
        return [len(split(line, delimiter)) for line in lines]
    return [len(split(line, delimiter)) if '"' in line else line.count(delimiter) + 1 for line in lines]


def cells_at(lines: list[str], delimiter: str, index: int) -> list[str]:
    """One cell of each line, and "" where the line is too short."""
    if index < 2 and delimiter != SPACES and not any('"' in line for line in lines):
        return [(line.partition(delimiter)[2] if index else line).partition(delimiter)[0].strip() for line in lines]
    mark = re.escape(delimiter)
    # Skipping the cells before it is several times faster than splitting them.
    pattern = (
        rf"\s*+(?:\S++\s++){{{index}}}(\S*)" if delimiter == SPACES else f"(?:[^{mark}]*+{mark}){{{index}}}([^{mark}]*)"
    )
    find = re.compile(pattern).match
    return [
        "".join(split(line, delimiter)[index : index + 1])
        if '"' in line
        else (cell[1].strip() if (cell := find(line)) else "")
        for line in lines
    ]


def without_needless_quotes(lines: list[str], delimiter: str) -> list[str]:
    """The lines without quotes, if no cell needs them. They are then much quicker to split."""
    if delimiter == SPACES or not (lines[0].startswith('"') and lines[-1].startswith('"')):
        return lines
    text = "\n".join(lines)
    mark = re.escape(delimiter)
    needless = re.fullmatch(f'(?:(?:"[^"{mark}\n]*+"|[^"{mark}\n]*+)[{mark}\n])*+', text + "\n")
    return text.replace('"', "").split("\n") if needless else lines


def sample(lines: list[str]) -> list[str]:
    """A few lines that are likely to be data, from all over the file."""
    filled = list(filter(None, lines))
    spread = filled[:: -max(1, len(filled) // (4 * _SAMPLE_LINES))]
    likely = [line for line in spread if re.search("[0-9]", line) and uncommented(line) is None]
    # Titles and headers have digits too, but seldom at the start, and seldom in the last half of a file.
    leading = [line for line in likely if NUMBER_FIRST.match(line)]
    numbered = 3 * len(leading) >= len(likely) or (len(leading) > 1 and leading[:2] == likely[:2])
    likely = leading if numbered else likely[: (len(likely) + 1) // 2]
    return likely[:: max(1, len(likely) // _SAMPLE_LINES)]


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """The delimiter under which most of these lines of data are values, in rows of one width."""
    # The first wins a tie, and "0,20" is one.
    order = ["\t", ";", "|", *([SPACES, NO_DELIMITER, ","] if decimal == "," else [",", SPACES, NO_DELIMITER])]
    text = "".join(lines).replace("\t", "\t ")
    present = [delimiter for delimiter in order if delimiter in text or delimiter == NO_DELIMITER]
    if len(present) == 2 and SPACES not in present:
        return present[0]
    return max(present, key=lambda delimiter: _score(lines, delimiter))


def _score(lines: list[str], delimiter: str) -> int:
    by_width: Counter[int] = Counter()
    for line, width in zip(lines, widths(lines, delimiter), strict=True):
        cells = split(line[:_SAMPLE_CHARACTERS], delimiter)
        values = [cell for cell in cells if cell and (is_value(cell) or is_gap(cell))]
        if delimiter == SPACES and len(values) < len(cells) and re.search("[,;|\t]", line):
            continue
        if width > 1 or delimiter == NO_DELIMITER:
            by_width[width] += sum(len(cell) + 1 for cell in values)
    # Spaces cannot mark an empty cell, but other rows may well stop short of their last cells.
    return max(by_width.values(), default=0) if delimiter in (SPACES, "\t") else by_width.total()
