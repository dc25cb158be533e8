"""A material as TOML, which a case file takes with `material = { file = ... }`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from fire1d.errors import InputError, shown, within
from fire1d.io.output import atomic
from fire1d.laws.forms import Function, Table
from fire1d.laws.piecewise import Array, Piecewise, horner
from fire1d.laws.stateful import StateLaw
from fire1d.materials.mixture import AnyMaterial

_DIGITS = 8
_ACCURACY = 1e-4
"""Of the table that stands for a function, relative to its value."""
_MOST_PARTS = 4096


def save_material(material: AnyMaterial, path: str | os.PathLike[str], *, notes: Iterable[str] = ()) -> None:
    """Write a material for case files, below `notes` as comments. A function becomes a table within 0.01 % of it."""
    import tomli_w

    if not isinstance(material, AnyMaterial):
        raise InputError("material", f"got {shown(material)}; give a fire1d.Material")
    with within("material"):
        document = tomli_w.dumps(_plain(material))
    rows = re.sub(r"\[\n +([-+.\de]+),\n +([-+.\de]+),\n *\]", r"[\1, \2]", document)
    lines = [line for note in ([notes] if isinstance(notes, str) else notes) for line in note.splitlines()]
    comments = "".join(f"# {''.join(filter(str.isprintable, line))}".rstrip() + "\n" for line in lines)
    with atomic(path) as temporary:
        temporary.write_text(comments + "\n" * bool(comments) + rows, encoding="utf-8", errors="replace")


def _plain(value: Any) -> Any:
    if isinstance(value, StateLaw):
        raise InputError("", "is a state law, which is code and cannot go in a case file; use the material from Python")
    if isinstance(value, Function):
        return _plain(_rows(value.pieces).tolist())
    if isinstance(value, Table):
        return _plain(np.column_stack([value.x, value.y]).tolist())
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if not attrs.has(type(value)):
        return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
    keys = {}
    for field in attrs.fields(type(value)):
        if field.init and (own := getattr(value, field.name)) != field.default:
            with within(field.name):
                keys[field.name] = _plain(own)
    return keys


def _rows(pieces: Piecewise) -> Array:
    """Rows of a table that follows each piece, and keeps the steps between them."""
    rows: list[tuple[float, float]] = []
    for start, end, coefficients in zip(pieces.breaks[:-1], pieces.breaks[1:], pieces.coefficients[1:], strict=False):
        parts = 1
        while True:
            x = np.linspace(start, end, 4 * parts + 1)
            y = horner(coefficients, x - start)
            error = np.abs(np.interp(x, x[::4], y[::4]) - y)
            if (error <= _ACCURACY * np.maximum(np.abs(y), 1e-3 * np.abs(y).max())).all() or parts >= _MOST_PARTS:
                break
            parts *= 2
        joined = bool(rows) and abs(rows[-1][1] - y[0]) <= 0.01 * _ACCURACY * abs(y[0])
        # Rounding may take a law that ends at 0 just below it.
        rows += list(zip(x[::4], y[::4].clip(0), strict=True))[int(joined) :]
    return np.array(rows or [(20.0, float(pieces(20.0)))])
