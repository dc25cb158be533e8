"""Pictures of a fit and of an effective conductivity."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fire1d.errors import InputError, shown
from fire1d.io.plots.style import new_figure, plain
from fire1d.studies.fits.data import QUANTITIES, Channel
from fire1d.studies.fits.effective import EffectiveConductivity
from fire1d.studies.fits.outcome import Fit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 8
_MOST_LABELS = 10

_SPANS, _LEAST_RISE = 50, 1.0
"""A run is cut into so many spans of time. One that rises by less, in K, is a hold; a furnace wavers by tenths."""

_MOST_LOST_IN_HOLDS = 0.1
"""Against the temperature, a hold is a vertical line. That may hide so much of the loss, as of drying at the start."""


def plot_fit(fit: Fit | EffectiveConductivity, *, title: str = "") -> Figure:
    """A Matplotlib figure of the measured and computed values and their residuals: a row for each test and quantity."""
    if isinstance(fit, EffectiveConductivity):
        figure, axes = new_figure(1, 3, title)
        axes[0].semilogy(*fit.table.T, ".-")
        axes[0].grid(which="minor", color="0.95")
        axes[0].set(xlabel="Mean of gas and steel (°C)", ylabel="Conductivity (W/mK)", title="Effective conductivity")
        _test(axes[1], axes[2], [fit.channel])
        return figure
    if not isinstance(fit, Fit):
        raise InputError("fit", f"got {shown(fit)}; give what fit or effective_conductivity returns")
    tests = list(dict.fromkeys(channel.test for channel in fit.channels))
    rows: dict[tuple[int, str, bool], list[Channel]] = {}
    for each in fit.channels:
        # Rising runs of a TGA share a row, against the temperature.
        row = -1 if _is_rising_tga(each) else tests.index(each.test) % _MOST_ROWS
        rows.setdefault((row, each.quantity, row < 0 and each.held_out), []).append(each)
    figure, axes = new_figure(len(rows), 2, title)
    for row, own in enumerate(rows.values()):
        _test(axes[2 * row], axes[2 * row + 1], own)
    return figure


def _is_rising_tga(channel: Channel) -> bool:
    """Whether it is a run that loses its mass as the temperature rises, and not in a hold or as it cools."""
    if channel._furnace is None:
        return False
    times = np.linspace(channel.time[0], channel.time[-1], _SPANS + 1)
    rises, losses = (np.diff(np.interp(times, channel.time, each)) for each in (channel._furnace, channel.measured))
    held = rises < _LEAST_RISE
    return bool(abs(losses[held].sum()) <= _MOST_LOST_IN_HOLDS * np.ptp(channel.measured))


def _test(history: Any, residuals: Any, channels: Sequence[Channel]) -> None:
    unit, name = (60.0, "min") if max(channel.time[-1] for channel in channels) >= 300 else (1.0, "s")
    tests = list(dict.fromkeys(channel.test + " (held out)" * channel.held_out for channel in channels))
    on_balance = all(map(_is_rising_tga, channels))
    for channel in channels:
        time, label = channel.time / unit, f"{channel.test}, " * (len(tests) > 1) + str(channel.at)
        if on_balance and channel._furnace is not None:
            time, label = channel._furnace, channel.test
        (line,) = history.plot(time, channel.computed, linewidth=1.4, label=plain(label))
        colour, every = line.get_color(), max(time.size // 50, 1)
        history.plot(time[::every], channel.measured[::every], "o", color=colour, markersize=4, fillstyle="none")
        residuals.plot(
            time, channel.residuals, color=colour, linewidth=1, label=plain(f"{label}: {channel._shown(channel.rms)}")
        )
    residuals.axhline(0, color="0.3", linewidth=0.8)
    quantity = QUANTITIES[channels[0].quantity]
    history.set(
        ylabel=quantity.label,
        title="TGA" + ", held out" * channels[0].held_out if on_balance else plain(", ".join(tests)[:60]),
    )
    residuals.set(ylabel=f"Computed less measured ({quantity.unit})", title="Residuals")
    for axes, heading in ((history, "lines computed, circles measured"), (residuals, "RMS")):
        axes.set(xlabel="Temperature (°C)" if on_balance else f"Time ({name})", xlim=(0, None))
        if len(channels) <= _MOST_LABELS:
            axes.legend(fontsize="small", title=heading, title_fontsize="small")
