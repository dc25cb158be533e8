"""How deep a bar must lie to stay below its limit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from fire1d.display import Displayed
from fire1d.errors import Fire1dWarning, warn
from fire1d.laws.fields import DURATION, Bounds
from fire1d.model.criteria import design_limit, worded
from fire1d.model.heated import heated_faces
from fire1d.model.places import Outline, Place
from fire1d.model.stack import Model
from fire1d.solver import depths
from fire1d.solver.heating import said_once, warn_of_heating
from fire1d.solver.result import Result
from fire1d.solver.solve import solve
from fire1d.studies.designs.sizing import only_layer, refuse_stops, warn_of_short_fire

DIAMETER = Bounds("length", 0, 0.2)

_STEP = 1e-4
"""m. A depth is rounded up to this."""


@dataclass(frozen=True)
class Cover(Displayed):
    """What `required_cover` found. Printed, it says so in a sentence."""

    cover: float
    """From the layer's heated face to the bar's surface, in m; infinite if no depth in the layer is cool enough."""
    axis_distance: float
    """From that face to the bar's centre, whose temperature the bar is taken to have."""
    peak: float
    """In °C, at that depth; or at the layer's far face if none will do."""
    layer: str
    limit: float
    duration: float
    diameter: float
    still_heating: bool
    """Whether the fire cools, but the peak at that depth comes after the duration."""

    def __str__(self) -> str:
        aim = f"at or below {worded(self.limit)} for {self.duration / 60:g} min"
        if self.cover == math.inf:
            return f"No depth in {self.layer} keeps a bar {aim}."
        found = f"An axis distance of {self.axis_distance * 1e3:.1f} mm in {self.layer} keeps a bar {aim}."
        found += f" That is {self.cover * 1e3:.1f} mm of cover to a bar of {self.diameter * 1e3:g} mm." * bool(
            self.diameter
        )
        return found + " It is still heating then, and its peak will be higher." * self.still_heating


def required_cover(
    model: Model,
    layer: str | None = None,
    *,
    limit: float | str,
    duration: float | str,
    diameter: float | str = 0.0,
    until_peak: bool = False,
) -> Cover:
    """The least cover in `layer` that keeps a bar of this `diameter` (m) at or below `limit` (°C) for `duration` (s).

    The bar has the temperature of the layer at its centre. The answer is rounded up to 0.1 mm, and is never too thin
    for the model. `layer` may be left out if only one is solid; `until_peak` is as in `solve`.
    """
    span, bar = DURATION.number(duration, "duration"), DIAMETER.number(diameter, "diameter")
    warn_of_short_fire(model, span)
    refuse_stops(model, "a cover")
    name, outline = only_layer(model, layer, "solid", "layer"), Outline.of(model)
    index = outline.layer_index(name)
    level = design_limit(model, Place("front", index), limit, "limit")
    result = solve(model, span, times=[span], until_peak=until_peak)
    faces, thickness = heated_faces(model, span), outline.thicknesses[index]
    start, far = sum(outline.thicknesses[:index]), "rear" if faces[0] == "front" else "front"
    side = _Side(faces[0], start, 1) if faces[0] == "front" else _Side(faces[0], start + thickness, -1)
    with said_once():
        axis, peak = _least_depth(result, side, bar / 2, thickness - bar / 2, level)
        rear = result.peak(f"{name}.{far}")
    heating = axis < math.inf and result._is_heating(side.depth(axis))
    if heating:
        warn_of_heating("the bar is", result.duration, "it may need more cover")
    if axis < math.inf and rear > level:
        warn(f"deeper is not always safer here: the {far} of {name} reaches {rear:.0f} °C", Fire1dWarning)
    cover = round(axis - bar / 2, 12)
    return Cover(cover, axis, float(rear if axis == math.inf else peak), name, level, result.duration, bar, heating)


class _Side(NamedTuple):
    """The face of a layer from which a cover counts."""

    face: str
    start: float
    way: int

    def depth(self, cover: float) -> float:
        return max(self.start + self.way * cover, 0.0)


def _least_depth(result: Result, side: _Side, least: float, most: float, level: float) -> tuple[float, float]:
    """And the peak there. The isotherm gives a first guess, and a solve with a probe there decides."""
    fields = result._unchecked_fields()
    before = side.start if side.face == "front" else float(fields.depth[-1]) - side.start
    isotherm = float(depths.isotherm(fields, level, side.face, True)[-1]) - before
    steps, growth = math.ceil(max(isotherm, least) / _STEP - 1e-9), 0.5
    while (depth := round(steps * _STEP, 12)) <= most and isotherm < most * (1 - 1e-9):
        if (peak := result.peak(side.depth(depth))) + result.tolerance <= level:
            return depth, peak
        steps, growth = steps + math.ceil(growth), 2 * growth
    return math.inf, math.nan
