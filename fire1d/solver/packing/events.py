"""A model's events become the kernel's."""

from __future__ import annotations

import math
from typing import Any

from fire1d.kernel.records import model as records
from fire1d.model.layers import states_of
from fire1d.model.stack import Model
from fire1d.solver.packing.driving import drive_index, spare_drives
from fire1d.solver.packing.laws import Laws
from fire1d.solver.packing.rows import table

NO_EVENTS = {"events": table(records.Event, []), "changes": table(records.Change, [])}

_QUANTITIES = {"temperature": records.OF_TEMPERATURE, "mass": records.OF_MASS, "mass_loss_rate": records.OF_LOSS}


def event_rows(model: Model, laws: Laws, drives: dict[str, int]) -> dict[str, Any]:
    """The kernel's `events`, but for their watches, and its `changes`. `drives` has each one's index by its path."""
    names = [name for layer in model.layers for name in states_of(layer)]
    spares = {path: len(drives) + index for index, (path, _, _) in enumerate(spare_drives(model))}
    events, changes = [], list[dict[str, Any]]()
    for event in model.events:
        first = len(changes)
        for change in model._changes[event.name]:
            if change.parameter is None:
                spare = spares[f"events.{event.name}.set.{change.path}"]
                changes.append({"drive": drive_index(drives, change.path), "spare": spare})
            else:
                value = change.value.parameters[change.parameter]
                arguments = laws.parameter_rows(change.path, change.parameter)
                changes += [{"drive": -1, "argument": argument, "value": value} for argument in arguments]
        events.append(
            {
                "quantity": _QUANTITIES.get(event.quantity, records.OF_STATE),
                "state": names.index(event.quantity) if event.quantity in names else 0,
                "level": event.below if event.above is None else event.above,
                "sign": -1.0 if event.above is None else 1.0,
                "stops": event.stop,
                "first_change": first,
                "changes": len(changes) - first,
                "time": math.inf,
            }
        )
    return {"events": table(records.Event, events), "changes": table(records.Change, changes)}
