"""The kernel's work arrays."""

from __future__ import annotations

import threading
from typing import Any, NamedTuple

import numpy as np

from fire1d import limits
from fire1d.kernel.records import work
from fire1d.kernel.records.layout import layout

_GROWING = ("points", "all_nodes", "notes", "links", "amounts", "variables")

_THREAD = threading.local()
_MOST_KEPT = 256


class Room(NamedTuple):
    """Their lengths. The first three follow from the model; the rest are a guess until a mesh has been counted."""

    laws: int
    reactions: int
    nonlinear: bool
    points: int = 0
    all_nodes: int = 0
    notes: int = 0
    links: int = 0
    amounts: int = 0
    variables: int = 0

    def arrays(self) -> dict[str, Any]:
        """Work arrays, which one thread uses for one member after another."""
        return {
            "room": np.array([[self[-len(_GROWING) :]]], layout(work.Room)),
            "nodes": np.empty((1, self.all_nodes), layout(work.Node)),
            "rows": np.empty((1, self.all_nodes if self.notes else 0), layout(work.Row)),
            "notes": np.empty((1, self.notes), layout(work.Note)),
            "points": np.empty((1, self.points), layout(work.Point)),
            "links": np.empty((1, self.links)),
            "amounts": np.empty((1, self.amounts), layout(work.Amount)),
            "variables": np.empty((1, self.variables), layout(work.Variable)),
            "cursors": np.empty((1, self.laws), np.int64),
            "derived": np.empty((1, self.reactions), layout(work.Derived)),
            "locals": np.empty((1, limits.COMPONENTS), layout(work.Local)),
            "parts": np.empty((1, work.PARTS * self.nonlinear), layout(work.Part)),
            "samples": np.empty((1, 1), layout(work.Samples)),
            "cell": np.empty((1, 1), layout(work.Cell)),
            "site": np.empty((1, 1), layout(work.Site)),
        }

    def borrowed(self) -> dict[str, Any]:
        """The same, for one call of the kernel. Small ones are kept for this thread's next."""
        if self.points > _MOST_KEPT:
            return self.arrays()
        if getattr(_THREAD, "room", None) != self:
            _THREAD.arrays, _THREAD.room = self.arrays(), self
        return _THREAD.arrays  # type: ignore[no-any-return]

    def fitting(self, run: Any) -> Room:
        """Large enough for these runs too."""
        return Room(*self[:3], *(max(getattr(self, name), int(run[name].max())) for name in _GROWING))
