"""Reading a user's file as text, however it was saved."""

from __future__ import annotations

import codecs
import difflib
import os
import re
import stat
from pathlib import Path

from fire1d import limits
from fire1d.errors import InputError, shown

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# The bytes that UTF-8 could not decode, as "surrogateescape" keeps them, to what they are in Windows-1252.
_STRAY_BYTES = dict(enumerate(bytes(range(0x80, 0x100)).decode("cp1252", "replace"), 0xDC80))
_SAMPLE = 4096
# What TOML or Python makes of the backslash in "data\furnace.csv", back to what was written.
_ESCAPES = {ord(made): "\\" + letter for made, letter in zip("\a\b\t\n\v\f\r", "abtnvfr", strict=True)}


def read_text(path: str | os.PathLike[str], *, limit: int = limits.FILE_BYTES, encoding: str | None = None) -> str:
    """The text of a file of at most `limit` bytes, with "\\n" for every line ending.

    Without an `encoding`, UTF-8, UTF-16 and Windows-1252 are told apart, with or without a byte-order mark.
    """
    return decode(read_bytes(path, limit=limit), str(path), encoding)


def as_path(path: object) -> Path:
    """The path of a file that a user named, with `~` expanded."""
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or not name.strip() or re.search("[\0\ud800-\udc7f\udd00-\udfff]", name):
        raise InputError("file", f"got {shown(path)}; give the name of a file")
    return Path(os.path.expanduser(name))


def read_bytes(path: str | os.PathLike[str], *, limit: int = limits.FILE_BYTES) -> bytes:
    """The content of an ordinary file of at most `limit` bytes."""
    file, place = as_path(path), str(path)
    try:
        # Looked at before it is opened, since opening a pipe can wait for ever.
        status = file.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(place, f"is {kind}; give the name of an ordinary file")
        limits.check_limit(place, status.st_size, limit, "bytes", "give a smaller file")
        with file.open("rb") as stream:
            # A logger may still be writing; the size that was checked is the size that is read.
            return stream.read(status.st_size)
    except OSError as error:
        if (written := place.translate(_ESCAPES)) != place:
            remedy = "in double quotes a backslash begins an escape, so write / in its place"
            raise InputError(written, f"no such file; {remedy}, or in TOML use single quotes") from None
        if isinstance(error, FileNotFoundError | NotADirectoryError):
            raise InputError(place, f"no such file; {_near_file(file)}") from None
        raise InputError(place, f"cannot be read: {error.strerror}") from error


def _near_file(file: Path) -> str:
    try:
        names = {name.casefold(): name for name in os.listdir(file.parent)}
    except OSError:
        return f'there is no folder "{file.parent}"'
    near = difflib.get_close_matches(file.name.casefold(), names, n=1, cutoff=0.7)
    return f'did you mean "{names[near[0]]}"?' if near else f'looked in "{file.parent.absolute()}"'


def decode(content: bytes, place: str, encoding: str | None = None) -> str:
    """The text that these bytes hold, with "\\n" for every line ending."""
    if encoding is None:
        encoding = _wide_encoding(content)
    text = _decode_narrow(content) if encoding is None else _decode_as(content, encoding, place)
    # A logger that lost power pads its file with zeros, and DOS ends one with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text or _CONTROL.search(text, 0, _SAMPLE):
        raise InputError(place, "holds binary data, not text; save or export it as text")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a mark or by the zero in every other byte of Latin text."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE].rstrip(b"\0")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_narrow(content: bytes) -> str:
    """UTF-8, and Windows-1252 wherever it is not: a file that two programs wrote to holds both."""
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", "surrogateescape")
    if len(text) == len(content):
        return content.decode("cp1252", "replace")
    return text.translate(_STRAY_BYTES)


def _decode_as(content: bytes, encoding: str, place: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        problem = f"is not {encoding} text at byte {error.start:,}; save it as UTF-8, or give its encoding"
        raise InputError(place, problem) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(place, f'got encoding = {shown(encoding)}; give one such as "utf-8" or "cp1250"') from None
