"""A worksheet of an .xlsx workbook as tab-separated text, which is then read like any other table."""

from __future__ import annotations

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from fire1d import limits
from fire1d.errors import InputError, shown, suggest, warn
from fire1d.io.tables.cells import EITHER_WAY, is_value
from fire1d.io.tables.header import folded

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROWS_TO_TELL = 200
_NO_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]{0,200}/>)\s*+(?!<(?:\w+:)?v>[^<])")
_UNSAVED = "#FORMULA!"
"""What stands for a formula with no saved value. It reads as a gap, as a spreadsheet's own errors do."""
_LONGEST_TEST = 60
"""Days. A date this soon after the spreadsheet's day 0 is a time that has passed 24 h in a format such as h:mm."""


def is_workbook(content: bytes) -> bool:
    """Whether a file is a workbook, whatever its suffix says."""
    return content.startswith((_ZIP, _OLD_OFFICE))


def worksheet_text(content: bytes, place: str, sheet: str | int | None, decimal: str | None) -> str:
    """The chosen worksheet, a row a line. Formulas give the values that were saved with them."""
    import zipfile

    import openpyxl

    if content.startswith(_OLD_OFFICE):
        raise InputError(place, "is an .xls workbook, or one with a password; save it as plain .xlsx or .csv")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check_limit(place, unpacked, limits.FILE_BYTES, "bytes when unpacked", "save the one sheet as .csv")
            unsaved = any(_NO_VALUE.search(archive.read(name)) for name in archive.namelist() if "sheets/" in name)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            worksheet = _choose(book.worksheets, sheet, place)
            rows = _rows(worksheet)
            if unsaved:
                formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
                rows = _with_unsaved_formulas(worksheet, formulas[worksheet.title])
            return _text(rows, place, decimal or ".", book.epoch)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises whatever zipfile, the XML parser or openpyxl trips over.
        raise InputError(place, f"is no readable .xlsx workbook ({shown(error)}); save it as .xlsx or .csv") from error


def _rows(worksheet: Any) -> Iterable[tuple[object, ...]]:
    # Some programs write a wrong size, at which openpyxl would stop reading.
    worksheet.reset_dimensions()
    rows: Iterable[tuple[object, ...]] = worksheet.iter_rows(values_only=True)
    return rows


def _with_unsaved_formulas(values: Any, formulas: Any) -> Iterable[tuple[object, ...]]:
    """A formula whose value is empty text has the type of text. One that was never worked out has none."""
    values.reset_dimensions()
    for cells, written in zip(values.iter_rows(), _rows(formulas), strict=True):
        yield tuple(
            _UNSAVED if cell.value is None and cell.data_type == "n" and formula is not None else cell.value
            for cell, formula in zip(cells, written, strict=True)
        )


def check_formulas(cells: list[str], place: Callable[[int], str]) -> None:
    """Refuse a column that is mostly formulas with no saved value. A few are gaps, with a warning."""
    if count := cells.count(_UNSAVED):
        found = f"{count:,} of its {len(cells):,} cells are formulas with no saved value, as when a script wrote them"
        error = InputError(place(cells.index(_UNSAVED)), f"{found}; open the workbook in a spreadsheet, and save it")
        if 2 * count >= len(cells):
            raise error
        warn(str(error))


def _choose(worksheets: list[Any], sheet: str | int | None, place: str) -> Any:
    titles = [worksheet.title for worksheet in worksheets]
    if sheet is None:
        tables = [each for each in worksheets if each.sheet_state == "visible" and _holds_numbers(each)]
        if len(tables) > 1:
            found = f"has {len(tables)} sheets with numbers; give one, as sheet = {shown(tables[0].title)}"
            raise InputError(place, f"{found}; {suggest('', [each.title for each in tables])}")
        return (tables or worksheets)[0]
    for number, worksheet in enumerate(worksheets, 1):
        if sheet == number or (isinstance(sheet, str) and folded(sheet) == folded(worksheet.title)):
            return worksheet
    raise InputError(place, f"has no sheet {shown(sheet)}; {suggest(sheet, titles)}")


def _holds_numbers(worksheet: Any) -> bool:
    rows = islice(_rows(worksheet), _ROWS_TO_TELL)
    return sum(any(is_value(_cell(value, ".")) for value in row if value is not None) for row in rows) > 1


def _text(rows: Iterable[tuple[object, ...]], place: str, decimal: str, epoch: datetime.datetime) -> str:
    lines, size = [], 0
    for row in rows:
        lines.append("\t".join(["" if value is None else _cell(_elapsed(value, epoch), decimal) for value in row]))
        # A small file can repeat one long text, or put a cell far down or far to the right.
        size += len(lines[-1]) + 4 * len(row)
        limits.check_limit(place, size, limits.FILE_BYTES, "bytes of cells", "keep fewer columns")
        limits.check_limit(place, len(lines), limits.TABLE_ROWS, "rows", "keep fewer rows")
    return "\n".join(lines) + "\n"


def _elapsed(value: object, epoch: datetime.datetime) -> object:
    if not isinstance(value, datetime.datetime) or (value - epoch).days > _LONGEST_TEST:
        return value
    from openpyxl.utils.datetime import to_excel

    return datetime.timedelta(milliseconds=round(to_excel(value, epoch) * 86_400_000))  # type: ignore[no-untyped-call]


def _cell(value: object, decimal: str) -> str:
    if isinstance(value, float):
        text = repr(value)
        # A fourth decimal shows that the mark does not part thousands.
        return (text + "0" if EITHER_WAY.fullmatch(text) else text).replace(".", decimal)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(value)[:1000].split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
