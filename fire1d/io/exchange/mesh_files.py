"""Gmsh and Abaqus files through meshio, with those parts rewritten that are valid but that it cannot read."""

from __future__ import annotations

import io
import os
import re
import struct
import tempfile
from pathlib import Path
from typing import Any

from fire1d import limits
from fire1d.errors import InputError
from fire1d.io.text import as_path, decode, read_bytes

_LINE_ELEMENT = re.compile(r"(?i)(TYPE\s*=\s*)(?:DCC?1D|T[23]D)([23])[A-Z]?\b")
"""Abaqus's links that conduct heat, and its trusses."""
_ENTITIES = re.compile(rb"(?s)(?<=\$Entities)(\r?\n)(.*?)(?=\r?\n\$EndEntities)")
_NO_GROUP = 0
"""Gmsh numbers physical groups from 1."""


def read_mesh_file(path: str | os.PathLike[str]) -> Any:
    """A `meshio.Mesh`, from one of the two formats that keep the names of groups and need no further package."""
    file, content, place = as_path(path), read_bytes(path, limit=limits.CASE_BYTES), str(path)
    if file.suffix.lower() not in (".msh", ".inp"):
        raise InputError(place, "is no .msh or .inp file; save the mesh as one, since they keep the groups' names")
    kind = "Gmsh" if file.suffix.lower() == ".msh" else "Abaqus"
    try:
        # Not `meshio.read`, which would end the process on a bad file.
        return _gmsh(content) if kind == "Gmsh" else _abaqus(decode(content, place), file)
    except Exception as error:  # Its readers raise whatever a bad line happens to cause.
        if unknown := re.fullmatch(r"Element type not available: (\w+)", str(error)):
            remedy = "give a mesh of lines through the thickness, such as DC1D2 or T3D2"
            raise InputError(place, f"has {unknown[1]} elements; {remedy}") from None
        raise InputError(place, f"is damaged, or is no {kind} mesh; save it again") from error


def _abaqus(text: str, file: Path) -> Any:
    import meshio

    blocks = re.split(r"(?m)^(?=\*[^*])", re.sub(r"(?m)^\*\*.*\n?", "", text))
    stream = io.StringIO("".join(map(_as_truss, blocks)))
    stream.name = str(file)  # For *INCLUDE.
    return meshio.abaqus.read(stream)


def _as_truss(block: str) -> str:
    keyword, _, rows = block.partition("\n")
    if not (element := _LINE_ELEMENT.search(keyword)):
        return block
    if element[2] == "2":  # Gmsh gives lines of the third order and above this type too, and lists their ends first.
        rows = re.sub(r"(?m)^([^,\n]*,[^,\n]*,[^,\n]*),.*", r"\1", rows)
    return _LINE_ELEMENT.sub(r"\1T3D\2", keyword) + "\n" + rows


def _gmsh(content: bytes) -> Any:
    import meshio

    sections = re.findall(rb"^\$(End)?([A-Za-z]+)\r?$", content, re.MULTILINE)
    # Of a file that is cut short, meshio prints a warning and returns what it has.
    if {name for end, name in sections if not end} != {name for end, name in sections if end}:
        raise ValueError("a section has no end")
    if version := re.search(rb"\$MeshFormat\s+4\.1 ([01]) ([48])", content):
        size = None if version[1] == b"0" else {b"4": "I", b"8": "Q"}[version[2]]
        content = _ENTITIES.sub(lambda found: found[1] + _all_grouped(found[2], size), content, count=1)
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "mesh.msh")).write_bytes(content)
        return meshio.gmsh.read(file)


def _all_grouped(entities: bytes, size: str | None) -> bytes:
    """meshio needs a physical group for all cells or for none, and Mesh.SaveAll writes those that have none.

    `size` is the `struct` code of a count in a binary file, or None for text.
    """
    words, stream, parts = iter(entities.split()), io.BytesIO(entities), list[bytes]()
    count = size or "Q"

    def take(code: str) -> Any:
        if size is None:
            return (float if code == "d" else int)(next(words))
        return struct.unpack("=" + code, stream.read(struct.calcsize("=" + code)))[0]

    def put(code: str, value: Any) -> Any:
        parts.append(f"{value!r} ".encode() if size is None else struct.pack("=" + code, value))
        return value

    for dimension, number in enumerate([put(count, take(count)) for _ in range(4)]):
        for _ in range(number):
            for code in "i" + "d" * (6 if dimension else 3):  # Its tag, and its place or its bounding box.
                put(code, take(code))
            groups = [take("i") for _ in range(take(count))] or [_NO_GROUP]
            for code, value in [(count, len(groups)), *(("i", group) for group in groups)]:
                put(code, value)
            for _ in range(put(count, take(count)) if dimension else 0):  # What bounds it.
                put("i", take("i"))
    return b"".join(parts)
