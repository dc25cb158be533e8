"""A sized member, as the parts that the C library takes."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from fire1d.embedding.layout import ABOUT, PARTS
from fire1d.errors import InputError
from fire1d.kernel.records.model import DRIVES
from fire1d.kernel.records.outputs import PROFILE_WIDTH, events_at
from fire1d.model.places import DEPTH_ROUNDING, Place
from fire1d.solver.decoding import field_width
from fire1d.solver.exposure import standard_fire_layers
from fire1d.solver.packing.driving import sampled_drives
from fire1d.stepping.common import Stepping

OUTLAST = 8
"""A model's own formulas are sampled over so many durations, since the library cannot ask Python for more."""


def parts_of(name: str, stepper: Stepping) -> list[bytes | int]:
    """The contents of each of `PARTS` at time 0, or its size if it is only room to work in."""
    members, (request,) = stepper._members, stepper._requests
    with suppress(InputError):  # A user's function need not hold beyond the duration.
        members.reach(OUTLAST * request.duration, 0)
    run, outline, watches = members.run[0], request.outline, members.arrays["watches"]
    formulas = sampled_drives(request.model)
    about = (
        *(stepper._least[:, 0], stepper._most[:, 0], request.model.thickness * DEPTH_ROUNDING, members.horizon),
        *([*formulas[:DRIVES], any(formulas[DRIVES:])], bool(standard_fire_layers(request.model))),
        events_at(run),
    )
    places = {key: request.places.index(outline.site(place)) for key, place in _named(stepper).items()}
    texts = [name, *outline.names, *places, ", ".join(places), *(event.name for event in request.model.events)]
    work = members.room.arrays()
    stored = {
        **{key: _bytes(array) for key, array in members.arrays.items()},
        "watches": _bytes(watches) + bytes(watches.itemsize),  # With a spare one, for any depth.
        "room": _bytes(work.pop("room")),
        "state": members.states[0].tobytes(),
        "readings": members.readings[0].tobytes(),
        "about": np.array([about], ABOUT).tobytes(),
        "places": np.array(list(places.values()), np.int64).tobytes(),
        "texts": "".join(f"{text}\0" for text in texts).encode(),
    }
    floats = {"fields": field_width(run), "trace": 1 + PROFILE_WIDTH * int(run["points"])}
    room = {key: array.nbytes for key, array in work.items()} | {key: 8 * count for key, count in floats.items()}
    return [room[key] if key in room else stored[key] for key in PARTS]


def _named(stepper: Stepping) -> dict[str, Place]:
    """Each place with a name that the kernel follows. That leaves out the mean of a gap."""
    (request,) = stepper._requests
    return {
        name: place for name, place in request.outline.named().items() if request.outline.site(place) in request.places
    }


def _bytes(array: Any) -> bytes:
    """With no stray bytes between the fields of a record, so that the same member always gives the same file."""
    clean = np.zeros(array.shape, array.dtype)
    for name in array.dtype.names or (...,):
        clean[name] = array[name]
    return clean.tobytes()
