"""What the C library and the Python that writes for it must agree on, and the header that tells C."""

from __future__ import annotations

import hashlib
import inspect
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fire1d import __version__
from fire1d.kernel.binding.marks import digest
from fire1d.kernel.records import model, outputs, run
from fire1d.kernel.records.layout import layout
from fire1d.kernel.records.system import ARRAYS
from fire1d.laws.fields import DURATION
from fire1d.solver.failures import CAUSES
from fire1d.stepping.common import ARGUMENTS, NUDGE
from fire1d.units import DIMENSIONS

MAGIC, FORMAT = b"fire1dM\n", 1

HEADER = np.dtype(
    [
        ("magic", "S8"),
        ("checksum", "<u8"),  # CRC-32 of all that follows it
        ("version", "<u8"),
        ("size", "<u8"),  # Of the file
        ("source_size", "<u8"),  # The source is the end of the file
        ("release", "S56"),
        ("count", "<u8"),
    ]
)
"""It never changes, so that every release can find any file's source, and every library can refuse it."""

PARTS = (*ARRAYS, "about", "places", "texts")
"""After the kernel's arrays: an `ABOUT`; the watch of each named place; and the names of the member, its layers and
those places, a list of the places, and the names of its events, each ended by a null."""

ENTRY = np.dtype([("identity", "<u8"), ("offsets", "<u8", len(PARTS)), ("sizes", "<u8", len(PARTS))])
"""One for each member. A part with no offset is room to work in."""

ABOUT = np.dtype(
    [
        ("least", "f8", model.DRIVES),  # Of each input
        ("most", "f8", model.DRIVES),
        ("deepest", "f8"),  # m
        ("horizon", "f8"),  # s. How far the model's own formulas were sampled
        ("formulas", "i8", model.DRIVES + 1),  # Whether each drive is one, and whether any heat source is
        ("standard_fire_only", "i8"),
        ("events_at", "i8"),  # Where in a state their times start
    ]
)

_C_TYPES = {"f": "double", "i": "int64_t", "u": "uint64_t", "b": "unsigned char", "S": "char"}
_CONSTANTS = {
    run: "STEP PROBE PROFILE FAILED OUT_OF_RANGE TOO_SUDDEN PAST_A_LAW AT_A_STOP",
    model: "DRIVES DRIVES_PER_FACE",
    outputs: "TIME FRONT_STEP REAR_STEP FRONT_HEAT STATE_HEAD DRIVE_STATE "
    "PROFILE_DEPTH PROFILE_POSITION PROFILE_TEMPERATURE PROFILE_WIDTH",
}
_PAST_A_LAW = "a function of temperature is needed where it fails; make it valid over the whole range"


def release() -> str:
    """What a file and a library must share: the version, the kernel, and this layout."""
    own = hashlib.sha256(Path(inspect.getfile(release)).read_bytes()).hexdigest()[:4]
    return f"{__version__}+{digest()}{own}"


def _struct(name: str, record: np.dtype[Any]) -> Iterator[str]:
    yield f"struct {name} {{"
    for key in record.names or ():
        field = record[key]
        count = field.itemsize // (1 if field.kind == "S" else field.base.itemsize)
        yield f"    {_C_TYPES[field.base.kind]} {key}{f'[{count}]' * (count > 1)};"
    yield f'}};\n_Static_assert(sizeof(struct {name}) == {record.itemsize}, "{name} is laid out as in the kernel");'


def c_header() -> str:
    """The text of layout.h."""
    causes = [CAUSES.get(status, _PAST_A_LAW) for status in range(max(CAUSES) + 1)]
    units = {"": 1.0} | {name: unit[0] for name, unit in DIMENSIONS["length"].items()}
    macros = {
        "MAGIC": json.dumps(MAGIC.decode()),
        "FORMAT": FORMAT,
        "RELEASE": json.dumps(release()),
        "NUDGE": NUDGE,
        "LONGEST_STEP": DURATION.most,
        "INPUT_NAMES": ", ".join(map(json.dumps, ARGUMENTS)),
        "INPUT_LIST": json.dumps(", ".join(ARGUMENTS)),
        "FAILURE_CAUSES": ", ".join(json.dumps(cause.replace("°", "degrees ")) for cause in causes),
        "LENGTH_UNITS": ", ".join(f'{{"{name}", {metres!r}}}' for name, metres in units.items()),
        "CRC_TABLE": ", ".join(hex(zlib.crc32(bytes([byte]), 0xFFFFFFFF) ^ 0xFFFFFFFF) for byte in range(256)),
    }
    values = [f"{name} = {getattr(module, name)}" for module, names in _CONSTANTS.items() for name in names.split()]
    records = {"header": HEADER, "entry": ENTRY, "about": ABOUT, "run": layout(run.Run), "watch": layout(outputs.Watch)}
    lines = [
        *(f"#define {name} {value}" for name, value in macros.items()),
        f"enum {{ {', '.join(values)} }};",
        f"enum {{ {', '.join(f'PART_{name.upper()}' for name in PARTS)}, PARTS }};",
        *(line for name, record in records.items() for line in _struct(name, record)),
    ]
    return "\n".join(lines) + "\n"
