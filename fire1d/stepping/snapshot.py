"""A stepper's whole state at one time."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np

from fire1d.laws.convert import typical_value
from fire1d.laws.features import along_temperature
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw
from fire1d.materials.mixture import Mixture
from fire1d.model.layers import Gap, Layer
from fire1d.model.stack import SHAPES, Model
from fire1d.stepping.migration import Names
from fire1d.stepping.sizing import Sizing

LAYOUT = 2

_TEMPERATURES = np.array([50.0, 350.0, 650.0, 950.0])


@dataclass(frozen=True, eq=False, repr=False)
class Snapshot:
    """What `Stepper.snapshot` gives and `Stepper.restore` takes. It can be pickled, or kept with `fire1d.save`."""

    time: float
    _states: Array
    """A row for each member; see `kernel.hosting`."""
    _sizings: tuple[Sizing, ...]
    _fingerprints: tuple[tuple[float, ...], ...]
    _layout: int = 1
    """Which layout the rows have. A pickle from before there were two says nothing."""
    _variables: tuple[Names, ...] | None = None
    """For each member, the names of its inner variables. The first two releases kept none."""

    def __repr__(self) -> str:
        return f"<Snapshot of {len(self._states):,} member{'s' * (len(self._states) != 1)} at {self.time:g} s>"


def _network(mixture: Mixture) -> list[float]:
    figures = []
    for name, component in mixture.components.items():
        figures += [
            mixture.composition.get(name, 0.0),
            component.density,
            *along_temperature(component.specific_heat, _TEMPERATURES),
        ]
        figures += [dict(each.products or {}).get(name, 0.0) - (each.reactant == name) for each in mixture.reactions]
    return figures


def _named(*words: object) -> float:
    """A figure for some names, small enough that another's differs by more than rounding."""
    return 1 + zlib.crc32(repr(words).encode()) % 100_000


def fingerprint(model: Model) -> tuple[float, ...]:
    """Figures by which to tell that a state belongs to another stack. They hold for any release of fire1d."""
    geometry = model.geometry
    figures = [SHAPES.index(geometry.shape), geometry.inner_radius or 0.0, geometry.front == "inner"]
    for layer in model.layers:
        if isinstance(layer, Gap):
            figures += [-1.0, -1.0 if isinstance(layer.h, StateLaw) else layer.h, *(layer.emissivities or ())]
            continue
        material = layer.material
        figures += [layer.thickness if isinstance(layer, Layer) else -layer.volume_per_area]
        figures += [len(material.reactions), material.moisture, material.irreversible]
        figures += _network(material) if isinstance(material, Mixture) else material.shares
        for reaction in material.reactions:
            kinetics = (reaction.start, reaction.end, *(reaction.arrhenius or (0.0, 0.0)))
            figures += [typical_value(reaction.heat) or 0.0, reaction.order, *(figure or 0.0 for figure in kinetics)]
        if (char := material.char) is not None:
            figures += [char.mass_fraction, typical_value(char.expansion) or 0.0]
        figures += (material.density(_TEMPERATURES) * along_temperature(material.specific_heat, _TEMPERATURES)).tolist()
        figures += [_named(name, state.flux is None) for name, state in material.states.items()]
        if material.conductivity is not None and not isinstance(material.conductivity, StateLaw):
            figures += material.conductivity(_TEMPERATURES).tolist()
    figures += [_named(event.name, event.quantity) for event in model.events]
    return tuple(map(float, figures))
