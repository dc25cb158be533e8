"""Thermograms as a table, and as a summary."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fire1d.display import Grid
from fire1d.io.output import write_csv
from fire1d.laws.piecewise import Array
from fire1d.studies.tga import Thermogram

_RATE_DECIMALS = 6
"""So few that a steady rate has one value in all its rows, whatever the rounding of their times."""


def _heating_rates(run: Thermogram) -> Array:
    """In K/min, as a mean since the row before. The first row has that of the second."""
    rates = 60 * np.diff(run.temperature) / np.diff(run.time)
    return np.concatenate([rates[:1], rates]).round(_RATE_DECIMALS)


def _columns(run: Thermogram) -> dict[str, Array]:
    return {
        "heating_rate_K_min": _heating_rates(run),
        "time_s": run.time,
        "temperature_C": run.temperature,
        "mass_g_g": run.mass,
        "mass_loss_rate_per_s": run.mass_loss_rate,
        "heat_flow_W_kg": run.heat_flow,
        **({f"{name}_g_g": each for name, each in run.components.items()} if len(run.components) > 1 else {}),
    }


def write_thermograms_csv(runs: Sequence[Thermogram], path: str | os.PathLike[str]) -> None:
    """One run's rows after another's."""
    tables = [_columns(run) for run in runs]
    columns = [np.concatenate([table[name] for table in tables]) for name in tables[0]]
    write_csv(path, list(tables[0]), columns, ["%.7g"] * len(columns))


def thermograms_data(runs: Sequence[Thermogram]) -> dict[str, Any]:
    """As plain data. Keys end in their unit."""
    listed = [{"peak_C": run.peak, **{name: each.tolist() for name, each in _columns(run).items()}} for run in runs]
    return {"version": 1, "runs": listed}


def thermograms_text(runs: Mapping[str, Thermogram]) -> str:
    """For a person."""
    steady = all(np.ptp(_heating_rates(run)) == 0 and run.temperature[-1] > run.temperature[0] for run in runs.values())
    rows = [["heating rate" if steady else "programme", "fastest loss at", "its rate", "left at the end"]]
    for label, run in runs.items():
        peak = "no loss" if run.peak is None else f"{run.peak:.1f} °C"
        rows.append([label, peak, f"{run.mass_loss_rate.max():.3g} /s", f"{100 * run.mass[-1]:.1f} %"])
    return "\n".join(Grid(rows).lines())
