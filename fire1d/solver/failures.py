"""Why a run stopped or cannot be trusted, in the user's terms."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from fire1d import limits, materials
from fire1d.errors import RangeWarning, SolveError, warn
from fire1d.kernel.records import run as k
from fire1d.laws.forms import Function
from fire1d.laws.piecewise import Array
from fire1d.laws.stateful import StateLaw, arguments_of
from fire1d.materials.material import faulty_functions, library_name
from fire1d.model.boundaries import Flux
from fire1d.model.layers import Gap
from fire1d.model.stack import Model

CAUSES = {
    k.STALLED: "no step converges, however short. Look for a law that jumps or a heat of reaction that runs away here, "
    "or for a part of the stack that has no heat capacity and no way to lose heat",
    k.TOO_COLD: "the temperature fell below absolute zero. A flux takes out more heat than there is; check its sign",
    k.TOO_HOT: "the temperature passed a million °C. Check the flux and any heat of reaction, and give the heat "
    "a way out: a Radiative boundary with incident_flux loses heat, where a Flux does not",
    k.BORE_CLOSED: "the swelling has closed the bore. Raise geometry.inner_radius, or lower the expansion",
    k.OVERWORKED: "it takes too many steps. Raise the tolerance, smooth any rough law, or shorten the duration",
    k.BURNT_AWAY: "the last layer has burnt away, so there is nothing left to step",
    k.CANCELLED: "it was cancelled",
}

_TOO_COLD_WITH_NO_FLUX = (
    "the temperature fell below absolute zero, though no face has a given flux. Either something within takes up more "
    "heat than there is, or a reaction's zone is too thin for the mesh to follow"
)

_LAW_FAULTS = {
    k.RUNS_UPHILL: "runs up its gradient, which would sharpen every ripple without end; check its sign: "
    "a flux that diffuses is −D times the gradient",
    k.RUNS_AWAY: "makes its state grow without bound; give it something that runs out",
    k.DOES_NOT_GROW: "does not grow with its state; make it rise as the state does",
}


def failure(model: Model, state_laws: dict[int, tuple[str, StateLaw]], run: Any) -> BaseException:
    """The exception for one member's run that did not finish. A user's law gives its own."""
    if run["status"] == k.NEEDS_ROOM:
        return SolveError(
            f"the mesh would have {run['points']:,} nodes, past the limit of {limits.NODES:,}. "
            "Raise the tolerance, use fewer elements, or use finite elements of a higher degree"
        )
    where = f"at {run['time']:.6g} s, in {model.layers[run['trouble_layer']].name} (depth {run['trouble_depth']:.4g} m)"
    if run["status"] == k.TOO_COLD and not any(isinstance(face, Flux) for face in (model.front, model.rear)):
        return SolveError(f"the solve stopped {where}: {_TOO_COLD_WITH_NO_FLUX}")
    if run["status"] != k.STALLED or not run["failed_law"]:
        return SolveError(f"the solve stopped {where}: {CAUSES[run['status']]}")
    path, law = state_laws[run["failed_law"] - 1]
    where = f"at {run['time']:.6g} s, in {model.layers[run['law_layer']].name} (depth {run['law_depth']:.4g} m)"
    arguments = dict(zip(arguments_of(law), run["law_arguments"].tolist(), strict=False))
    state = {name: value for name, value in arguments.items() if name not in law.parameters}
    given = ", ".join(f"{name}={value:.6g}" for name, value in state.items()) or "no input"
    if run["law_fault"] in _LAW_FAULTS:
        return SolveError(f"{where}, with {given}: {path} {_LAW_FAULTS[run['law_fault']]}")
    try:
        with np.errstate(all="ignore"):
            value = law(**arguments)
    except Exception as error:
        error.add_note(f"raised by {path} {where}, with {given}")
        return error
    negative = isinstance(value, float | int) and -np.inf < value < 0
    remedy = "make it finite and not negative" if negative else "make it a finite number there, with max() if need be"
    return SolveError(f"{where}: {path} gave {value} for {given}; {remedy}")


def _sampled_laws(model: Model) -> Iterator[tuple[int, str, Function]]:
    """Each function of temperature, with the index of the layer whose temperatures it sees."""
    for index, layer in enumerate(model.layers):
        for path, law in () if isinstance(layer, Gap) else faulty_functions(layer.material):
            yield index, f"{layer.name}.material.{path}", law
    for index, side in ((0, "front"), (len(model.layers) - 1, "rear")):
        emissivity = getattr(getattr(model, side), "emissivity", None)
        if isinstance(emissivity, Function) and emissivity.faults:
            yield index, f"{side}.emissivity", emissivity


class RangeCheck:
    """Compares the temperatures that each layer reached with the ranges of its laws."""

    def __init__(self, model: Model, tolerance: float) -> None:
        self._model, self._margin = model, max(2 * tolerance, 0.05)
        if "_sampled_laws" not in vars(model):
            vars(model)["_sampled_laws"] = list(_sampled_laws(model))

    def faults(self, lowest: Array, highest: Array) -> dict[int, SolveError]:
        """By member, an error for a function that was needed where it fails. The arrays are (members, layers)."""
        found = {}
        for index, path, law in vars(self._model)["_sampled_laws"]:
            for good, bad, problem, cause in law.faults:
                reached = highest[:, index] if bad > good else lowest[:, index]
                past = reached > good + self._margin if bad > good else reached < good - self._margin
                for member in past.nonzero()[0].tolist():
                    found[member] = SolveError(
                        f"{path}: the solve reached {reached[member]:.1f} °C, but at {bad:g} °C the function "
                        f"{problem}. Make it valid over the whole range, for example by holding it constant"
                    )
                    found[member].__cause__ = cause
        return found

    def alarms(self, with_valid_ranges: bool) -> tuple[Array, Array]:
        """For each layer, the temperatures between which there is nothing to report."""
        layers = self._model.layers
        ranges = [None if isinstance(layer, Gap) else layer.material.valid_range for layer in layers]
        low, high = np.array([each if each and with_valid_ranges else (-np.inf, np.inf) for each in ranges]).T
        for index, _, law in vars(self._model)["_sampled_laws"]:
            for good, bad, *_ in law.faults:
                low[index], high[index] = (
                    (low[index], min(high[index], good)) if bad > good else (max(low[index], good), high[index])
                )
        return low - self._margin, high + self._margin

    def outside(self, lowest: Array, highest: Array) -> list[str]:
        """The materials that left their valid range. The arrays have a value for each layer."""
        found = []
        for layer, low, high in zip(self._model.layers, lowest.tolist(), highest.tolist(), strict=True):
            if isinstance(layer, Gap) or layer.material.valid_range is None:
                continue
            least, most = layer.material.valid_range
            reached = [f"{t:.0f} °C" for t in (low, high) if not least - self._margin <= t <= most + self._margin]
            if reached and np.isfinite(high):
                valid = f"its material is valid from {least:g} to {most:g} °C"
                if successor := materials._SUCCESSORS.get(library_name(layer.material)):
                    valid += f" ({successor} covers a whole fire)"
                found.append(f"{layer.name} reached {' and '.join(dict.fromkeys(reached))}, but {valid}")
        return found

    def warn(self, lowest: Array, highest: Array) -> None:
        """Give one warning for all of them."""
        if outside := self.outside(lowest, highest):
            warn("; ".join(outside), RangeWarning)
