"""The finished batches of a sweep on disk, so that it can be resumed.

The file is one line of JSON, with a version, and then a record for each batch: its first member, its size and its
CRC-32; its arrays as little-endian doubles; and the causes of its failures as JSON. Records are only ever added, so
whatever stops the program costs the last one at most.
"""

from __future__ import annotations

import hashlib
import json
import os
import struct
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fire1d import __version__
from fire1d.errors import InputError, SolveError, shown
from fire1d.io.text import as_path, read_bytes
from fire1d.laws.fields import DURATION
from fire1d.studies.ensembles.batches import Batch, Batches
from fire1d.studies.ensembles.ensemble import Ensemble, cause_of, gather

VERSION = 1
_FORMAT = "fire1d sweep checkpoint"
_HEADER_BYTES = 1000
_RECORD = struct.Struct("<QQI")
_AFRESH = "or delete this file to start afresh"


class Checkpoint:
    """The file that keeps the batches of one sweep of one case."""

    def __init__(self, path: str | os.PathLike[str], batches: Batches, case_files: Iterable[Path]) -> None:
        self._file, self.place, self._batches = as_path(path), str(path), batches
        self._header = {
            "format": _FORMAT,
            "version": VERSION,
            "written_by": __version__,
            "case": _digest(map(read_bytes, case_files)),
            "sweep": _digest(_description(batches)),
            "duration": batches.request.duration,
        }

    def exists(self) -> bool:
        """Whether there is anything to resume."""
        return self._file.exists()

    def remove(self) -> None:
        """Delete the file."""
        self._file.unlink(missing_ok=True)

    def begin(self) -> None:
        """Make the file, which must not exist."""
        with self._open("xb") as stream:
            stream.write(json.dumps(self._header).encode() + b"\n")

    def resume(self) -> int:
        """Check the file, cut off any damaged end, and return the number of members that are finished."""
        sizes, first = {}, None
        with self._open("r+b") as stream:
            self._check_header(stream.readline(_HEADER_BYTES))
            end = stream.tell()
            for start, batch in self._records(stream):
                sizes[start], end, first = len(batch.peaks), stream.tell(), first or (start, batch)
            if first is not None:
                self._check_answers(*first)
            stream.truncate(end)
        return sum(sizes.values())

    def finished(self) -> Iterator[tuple[int, Batch]]:
        """The batches in the file, each with its first member's index."""
        with self._open("rb") as stream:
            stream.readline()
            yield from self._records(stream)

    def ensemble(self) -> Ensemble:
        """The members that are finished, with NaN for the rest."""
        return gather(self._batches, 1, solved=self.finished())

    def solve(self, workers: int) -> Generator[tuple[int, Batch], None, None]:
        """The batches that are not in the file, each written to it as it is finished."""
        done = {start for start, _ in self.finished()}
        starts = [start for start in self._batches.starts if start not in done]
        with closing(self._batches.solve(workers, starts=starts)) as solving, self._open("ab") as stream:
            for start, batch in solving:
                content = _encoded(batch)
                stream.write(_RECORD.pack(start, len(content), _checksum(start, content)) + content)
                stream.flush()
                yield start, batch

    @contextmanager
    def _open(self, mode: str) -> Iterator[BinaryIO]:
        try:
            with self._file.open(mode) as stream:
                yield stream  # type: ignore[misc]
        except OSError as error:
            raise InputError(self.place, f"cannot be used as the checkpoint: {error.strerror}") from error

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise InputError(self.place, "is no checkpoint of a sweep; give the file that the stopped sweep named")
        problems = {
            "version": f"has version {shown(header.get('version'))}, and this fire1d reads {VERSION}; upgrade it",
            "written_by": f"was written by fire1d {shown(header.get('written_by'))}; resume with that release",
            "case": "was made before the case, or a file that it names, was changed; undo the change",
            "sweep": "was made for other members, limits or solver settings; give the same options as then",
        }
        for key, problem in problems.items():
            if header.get(key) != self._header[key]:
                raise InputError(self.place, f"{problem}, {_AFRESH}")

    def _check_answers(self, start: int, saved: Batch) -> None:
        """Solving one batch again shows what no digest can: a changed plug-in, library or processor."""
        ((_, again),) = self._batches.solve(1, starts=[start])
        if not all(
            np.array_equal(one, other, equal_nan=True) for one, other in zip(saved.arrays, again.arrays, strict=True)
        ):
            found = f"holds other answers than member {start} and those after it give now"
            raise InputError(self.place, f"{found}; resume with the same machine and packages, {_AFRESH}")

    def _records(self, stream: BinaryIO) -> Iterator[tuple[int, Batch]]:
        """Up to the first that is cut short or damaged."""
        size = os.fstat(stream.fileno()).st_size
        while len(head := stream.read(_RECORD.size)) == _RECORD.size:
            start, length, checksum = _RECORD.unpack(head)
            if length > size or _checksum(start, content := stream.read(length)) != checksum:
                return
            yield start, self._decoded(start, content)

    def _decoded(self, start: int, content: bytes) -> Batch:
        batches, offset = self._batches, 0
        members = min(batches.starts.step, batches.variations.members - start)
        batch = Batch.blank(batches.request, members, batches.histories)
        for array in batch.arrays:
            array[...] = np.frombuffer(content, "<f8", array.size, offset).reshape(array.shape)
            offset += array.nbytes
        batch.errors.update({member: SolveError(cause) for member, cause in json.loads(content[offset:])})
        return batch


def kept_duration(path: str | os.PathLike[str]) -> float:
    """The duration of the sweep in a checkpoint, in s; 0 if there is none. `Checkpoint.resume` checks the rest."""
    try:
        with as_path(path).open("rb") as stream:
            return DURATION.number(json.loads(stream.readline(_HEADER_BYTES))["duration"])
    except (OSError, ValueError, LookupError, TypeError):
        return 0.0


def _encoded(batch: Batch) -> bytes:
    causes = [(member, cause_of(error)) for member, error in batch.errors.items()]
    return b"".join([*(np.asarray(array, "<f8").tobytes() for array in batch.arrays), json.dumps(causes).encode()])


def _checksum(start: int, content: bytes) -> int:
    # With the index in it, a stretch of zeros that a power cut left is no valid record.
    return zlib.crc32(content, zlib.crc32(str(start).encode()))


def _description(batches: Batches) -> Iterator[bytes]:
    """All that decides a sweep's answers and their layout, besides the case."""
    request = batches.request
    settings = (request.places, request.limits, request.tolerance, request.scheme, batches.starts, batches.histories)
    yield repr((*settings, request.duration, Batch.blank(request, 1, False).peaks.shape)).encode()
    for path, values in batches.variations.values.items():
        yield path.encode()
        yield np.asarray(values, "<f8").tobytes() if isinstance(values, np.ndarray) else repr(values).encode()


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
