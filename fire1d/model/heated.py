"""Which faces are in a fire. It is usually the front alone, but nothing says so."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.laws.features import history_at_rest
from fire1d.model.boundaries import RADIATION_KEYS
from fire1d.model.stack import Model

_WARM = 100.0
"""°C. A face that stays below this is not in a fire."""

_LOOKS = 60


def fire_of(face: Any) -> Any:
    """The temperature that drives a face, or None."""
    return getattr(face, "radiation_temperature", None) or getattr(face, "temperature", None)


def is_heated(face: Any, duration: float) -> bool:
    """Whether a fire or a heater acts on a face."""
    if any(getattr(face, key, None) is not None for key in RADIATION_KEYS[1:]):
        return True
    history, least = (history_at_rest(face.flux), 0.0) if hasattr(face, "flux") else (fire_of(face), _WARM)
    if history is None:
        return False
    # A table's own rows show a fire that is too short for the looks.
    times = np.append(np.linspace(0, duration, _LOOKS), np.clip(getattr(history, "x", 0.0), 0, duration))
    return bool(np.max(history(times)) > least)


def heated_faces(model: Model, duration: float) -> list[str]:
    """The front, if neither is."""
    return [side for side in ("front", "rear") if is_heated(getattr(model, side), duration)] or ["front"]
