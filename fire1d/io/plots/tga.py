"""The picture of a material's thermograms."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fire1d.io.plots.style import new_figure, plain
from fire1d.studies.tga import Thermogram

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELS = "Mass over the initial", "Mass-loss rate (1/s)", "Heat flow in (W/g)", "Temperature (°C)"


def plot_thermograms(runs: Mapping[str, Thermogram], title: str) -> Figure:
    """The mass, its rate and the heat flow against the temperature; or with it against time, unless it always rises.

    A single run shows its components too.
    """
    rising = all((np.diff(run.temperature) > 0).all() for run in runs.values())
    figure, panels = new_figure(1, 3, title) if rising else new_figure(2, 2, title)
    for label, run in runs.items():
        across = run.temperature if rising else run.time / 60
        histories = run.mass, run.mass_loss_rate, run.heat_flow / 1e3, run.temperature
        for axes, values in zip(panels, histories, strict=False):
            axes.plot(across, values, linewidth=1.8, label=plain(label))
        if len(runs) == 1 and len(run.components) > 1:
            for name, values in run.components.items():
                panels[0].plot(across, values, "--", linewidth=1, label=plain(name))
    for axes, label in zip(panels, _LABELS, strict=False):
        axes.set(xlabel="Temperature (°C)" if rising else "Time (min)", ylabel=label)
        axes.margins(x=0)
    panels[0].set_ylim(0, None)
    panels[0].legend(fontsize="small")
    return figure
