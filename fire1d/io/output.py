"""Writing files: whole or not at all, and never over an input."""

from __future__ import annotations

import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fire1d.errors import InputError
from fire1d.io.text import as_path

_CELLS_AT_ONCE = 200_000


def check_outputs(
    outputs: Iterable[str | os.PathLike[str] | None], inputs: Iterable[str | os.PathLike[str] | None] = ()
) -> None:
    """Refuse, before any work is done, outputs that cannot be written or that would destroy a file in use."""
    read = {_identity(as_path(path)): path for path in inputs if path is not None}
    written: dict[object, object] = {}
    for path in outputs:
        if path is None:
            continue
        file = _writable(path)
        identity = _identity(file)
        if identity in read:
            raise InputError(str(path), f'would overwrite the input "{read[identity]}"; give another name')
        if identity in written and not _is_stream(file):
            raise InputError(str(path), f'is the same file as the output "{written[identity]}"; give each its own name')
        written[identity] = path


def _identity(file: Path) -> object:
    """What is equal for two names of one file, through symbolic and hard links."""
    with suppress(OSError):
        # Some network drives, such as WebDAV and sshfs, give every file the number 0.
        if (status := file.stat()).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(file))


def _descriptor(file: Path) -> int | None:
    """The open file that a name like /dev/stdout stands for. It may be an ordinary file that the shell opened."""
    name = os.path.abspath(file)
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", name)
    return int(numbered[1]) if numbered else {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _is_stream(file: Path) -> bool:
    return _descriptor(file) is not None or (os.path.exists(file) and not os.path.isfile(file))


def _writable(path: str | os.PathLike[str]) -> Path:
    file, place = as_path(path), str(path)
    if os.path.isdir(file) or place.endswith(("/", os.sep)):
        raise InputError(place, "is a folder; give the name of a file")
    if _is_stream(file):
        return file
    folder = os.path.dirname(os.path.realpath(file))
    if not os.path.isdir(folder):
        raise InputError(place, f'there is no folder "{folder}"; make it first')
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(place, f'the folder "{folder}" cannot be written to; give another')
    with _reported(place), suppress(FileNotFoundError):
        file.stat()
        if not os.access(file, os.W_OK):
            raise InputError(place, "is read-only; give another name")
    return file


@contextmanager
def _reported(place: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(place, f"cannot be written: {error.strerror or error}") from error


@contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary file with the suffix of `path`, which becomes `path` only if the block ends without an error.

    A link is written through. A device or a pipe, such as /dev/stdout, is sent the finished content.
    """
    file = _writable(path)
    with _reported(str(path)):
        if _is_stream(file):
            with tempfile.TemporaryDirectory() as folder:
                temporary = Path(folder, file.name)
                temporary.touch()
                yield temporary
                _send(temporary, file)
            return
        target = Path(os.path.realpath(file))
        temporary = target.with_name(f".{target.stem[:32]}.{os.urandom(6).hex()}{file.suffix}")
        temporary.touch(exist_ok=False)
        try:
            yield temporary
            with suppress(FileNotFoundError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def _send(source: Path, stream: Path) -> None:
    descriptor = _descriptor(stream)
    if descriptor == 1 and sys.stdout is not None:
        sys.stdout.flush()
    # Opening /dev/stdout by name would empty a file that the shell is appending to.
    with source.open("rb") as content, open(stream if descriptor is None else os.dup(descriptor), "wb") as sink:
        shutil.copyfileobj(content, sink)


def spreadsheet_text(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + name if name.lstrip().startswith(("=", "+", "-", "@")) or name.startswith(("\t", "\r")) else name


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], columns: Iterable[ArrayLike], formats: Sequence[str]
) -> None:
    """Write columns of equal length under one row of names, atomically and in UTF-8.

    `formats` has one entry a column, such as "%.3f", "%d" or "%s". Names and text stay text in a spreadsheet.
    NaN and None are written as empty cells.
    """
    arrays = [np.asarray(column) for column in columns]
    if not len(header) == len(arrays) == len(formats) or len({len(array) for array in arrays}) != 1:
        raise ValueError("write_csv needs one name and one format a column, and columns of one length")
    rows_at_once = max(1, _CELLS_AT_ONCE // len(arrays))
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        stream.write(",".join(map(_text_cell, header)) + "\n")
        for start in range(0, len(arrays[0]), rows_at_once):
            stream.write(_rows([array[start : start + rows_at_once] for array in arrays], formats))


def _rows(arrays: list[NDArray[Any]], formats: Sequence[str]) -> str:
    """One formatting operation for a block of rows, which is several times faster than one a row."""
    cells, patterns = [], []
    for array, pattern in zip(arrays, formats, strict=True):
        plain = array.dtype.kind in "biuf" and not np.isnan(array).any()
        cells.append(array.tolist() if plain else [_cell(value, pattern) for value in array.tolist()])
        patterns.append(pattern if plain else "%s")
    return ((",".join(patterns) + "\n") * len(arrays[0])) % tuple(chain.from_iterable(zip(*cells, strict=True)))


def _cell(value: object, pattern: str) -> str:
    if isinstance(value, str):
        return _text_cell(value)
    return "" if value is None or value != value else pattern % value


def _text_cell(text: str) -> str:
    text = spreadsheet_text(text)
    # Where the decimal mark is a comma, a spreadsheet starts a new cell at a semicolon.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text
