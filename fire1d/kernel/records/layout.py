"""A record is declared as a class with a field on each line, and stored as a row of a NumPy array."""

from __future__ import annotations

import functools
import inspect
from typing import Any

import numpy as np

_SCALARS = {"float": "f8", "int": "i8", "bool": "?"}


def shaped(*shape: int) -> Any:
    """The shape of a field that is an array of floats."""
    return shape


@functools.cache
def layout(record: type) -> np.dtype[Any]:
    """How a record lies in memory, with the fields of the classes that it derives from."""
    kinds = {name: kind for part in record.__mro__ for name, kind in inspect.get_annotations(part).items()}
    fields = [
        (name, _SCALARS[kind]) if kind in _SCALARS else (name, "f8", getattr(record, name))
        for name, kind in kinds.items()
    ]
    # Flags go last, where they need no padding.
    return np.dtype(sorted(fields, key=lambda field: field[1] == "?"), align=True)
