"""The three kinds of layer."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from fire1d import materials
from fire1d.errors import InputError, shown, warn, within
from fire1d.laws.convert import History, as_history, typical_value
from fire1d.laws.fields import (
    TEMPERATURE,
    THICKNESS,
    Bounds,
    Readable,
    build,
    checked,
    keyword_class,
    model_class,
    number,
    one_of,
)
from fire1d.laws.forms import Constant, Table
from fire1d.laws.stateful import IN_A_GAP, StateLaw, check_inputs
from fire1d.materials.check import likely_slips
from fire1d.materials.material import DENSITY, Material, parameters_of
from fire1d.materials.mixture import (
    AnyMaterial,
    Mixture,
    changes_volume,
    inputs_of_material,
    kind_of,
    missing_conductivity,
)
from fire1d.materials.states import State
from fire1d.model.sections import NamedFactor, named_factor
from fire1d.units import starts_with_number

HEAT_TRANSFER = Bounds("heat transfer coefficient", 0)
SECTION_FACTOR = Bounds("section factor", 1e-5, 1e9, usual=(0.9, 1e6))
HEAT_SOURCE = Bounds("power per volume")
RESERVED = ("front", "rear", "geometry", "initial_temperature")
_ROOMS_IN_KELVIN = (273.15, 288.15, 293, 293.15, 298, 298.15)


def check_name(name: object) -> str:
    """A name for a layer or a probe, which must work inside a place and a parameter path."""
    if not isinstance(name, str) or not name.strip() or not name.isprintable() or len(name) > 200:
        raise InputError("", f"got {shown(name)}; give a short name on one line, as text")
    if name in RESERVED:
        raise InputError("", f'"{name}" has a meaning of its own; choose another name')
    return name


def as_material(value: object) -> AnyMaterial:
    """A material from a Material or a Mixture, a library name, or a table of keys."""
    if isinstance(value, str) or (isinstance(value, Mapping) and "name" in value):
        value = materials._CATALOGUE.make(value)
    if callable(value):
        raise InputError("", f"got the function {getattr(value, '__name__', '')}; call it, to get the material")
    return build(kind_of(value), value)


def warn_of_odd_values(part: Any, prefix: str) -> None:
    """Warn of each value that is legal but almost surely in another unit."""
    doubted = set()
    for path, bounds, law in parameters_of(part, prefix):
        if (value := typical_value(law)) is not None and (doubt := bounds.doubt(value) or _in_kelvin(law, bounds)):
            warn(f"{path}: {doubt}")
            doubted.add(path)
    at_mean = getattr(part, "conductivity_at", "") == "mean"
    for key, problem in likely_slips(part.material, at_mean=at_mean) if hasattr(part, "material") else ():
        if (path := f"{prefix}material.{key}") not in doubted or "kelvin" in problem:
            warn(f"{path}: {problem}")


def _in_kelvin(law: object, bounds: Bounds) -> str | None:
    """The doubt about a temperature that is, or begins at, a room's in kelvin."""
    first = law.y[0] if isinstance(law, Table) else law
    if bounds is TEMPERATURE and isinstance(law, Table | Constant) and first in _ROOMS_IN_KELVIN:
        return f'{first:g} looks like kelvin, but is read as °C; for kelvin write "{first:g} K"'
    return None


class _Named(type):
    """Errors in making a layer carry its name, so that they read as parameter paths."""

    def __call__(cls, *arguments: Any, **named: Any) -> Any:
        name = arguments[0] if arguments else named.get("name")
        with within(name if isinstance(name, str) and name.isprintable() and len(name) <= 200 else "layer"):
            layer = super().__call__(*arguments, **named)
        warn_of_odd_values(layer, f"{name}.")
        return layer


@keyword_class
class FallsOff(Readable):
    """When a layer falls off: at a `time` (s), or once its rear face reaches a `temperature` (°C), whichever is first.

    Or once its mass over its original volume is down to a `density` (kg/m³).
    All layers before it go too, and so does a gap right behind it. The front boundary moves to the new face.
    """

    time: float | None = number(Bounds("time", 0), None)
    temperature: float | None = number(TEMPERATURE, None)
    density: float | None = number(Bounds("density", 0, above=True, usual=DENSITY.usual), None)

    def __attrs_post_init__(self) -> None:
        if self.time is None and self.temperature is None and self.density is None:
            raise InputError("", "is empty; give a time or a temperature, or a density")


def _falls_off() -> Any:
    return checked(functools.partial(build, FallsOff), None, kw_only=True, part=FallsOff)


def _heat_source() -> Any:
    convert = functools.partial(as_history, bounds=HEAT_SOURCE, stateful=True)
    return checked(convert, None, kw_only=True, bounds=HEAT_SOURCE, against="time")


def _check_fall(material: AnyMaterial, falls_off: FallsOff | None) -> None:
    if falls_off is None or falls_off.density is None:
        return
    if not (isinstance(material.density, Constant) and (material.reactions or material.moisture)):
        problem = "needs a material of one density, which loses mass by reactions; give a temperature instead"
        raise InputError("falls_off.density", problem)
    if falls_off.density >= (start := material.density * (1 + material.moisture)):
        raise InputError("falls_off.density", f"got {falls_off.density:g} kg/m³; give less than the initial {start:g}")


@model_class
class Layer(Readable, metaclass=_Named):
    """A solid layer that conducts, with its `thickness` in m before any swelling.

    With `conductivity_at="mean"` the conductivity is taken at the mean of the two face temperatures, which is how
    furnace assessments give the effective conductivity of a coating. A `heat_source` is in W per m³ of the original
    layer: a number, a table of (s, value), a function of time or a state law.
    """

    name: str = checked(check_name)
    material: AnyMaterial = checked(as_material, part=Material)
    thickness: float = number(THICKNESS)
    conductivity_at: str = checked(one_of("local", "mean"), "local", kw_only=True)
    falls_off: FallsOff | None = _falls_off()
    heat_source: History | StateLaw | None = _heat_source()

    def __attrs_post_init__(self) -> None:
        _check_fall(self.material, self.falls_off)
        check_inputs("heat_source", self.heat_source, inputs_of_material(self.material))
        if missing := missing_conductivity(self.material):
            raise InputError(f"material.{missing}", "is missing; add it, or make the layer lumped")
        if self.conductivity_at == "mean" and self.material.irreversible:
            raise InputError("conductivity_at", 'cannot be "mean" for an irreversible material; use "local"')


def _section_factor(value: object) -> float:
    """A name may begin with its numbers, as "457x191x67 UB" does."""
    named = isinstance(value, str) and (not starts_with_number(value) or re.match(r"[\d\s]+[x×X]", value))
    if named or isinstance(value, Mapping):
        return named_factor(value)
    return value if isinstance(value, NamedFactor) else SECTION_FACTOR.number(value)


@model_class
class Lumped(Readable, metaclass=_Named):
    """A body at one temperature, such as a steel section. It adds heat capacity but no depth.

    Give its `section_factor` (heated area over volume, 1/m) or its `thickness` (m), which is the inverse. A rolled
    section may stand for its factor: "HEB 200" is its contour on four sides, or give {"name":, "sides":, "box":}.
    """

    name: str = checked(check_name)
    material: AnyMaterial = checked(as_material, part=Material)
    section_factor: float | None = checked(_section_factor, None, bounds=SECTION_FACTOR)
    thickness: float | None = number(THICKNESS, None)
    falls_off: FallsOff | None = _falls_off()
    heat_source: History | StateLaw | None = _heat_source()

    def __attrs_post_init__(self) -> None:
        _check_fall(self.material, self.falls_off)
        check_inputs("heat_source", self.heat_source, inputs_of_material(self.material))
        for name, state in self.material.states.items():
            if state.flux is not None:
                raise InputError(
                    f"material.states.{name}.flux", "a lumped layer has no depth to flow in; make it solid"
                )
        if self.section_factor is None and self.thickness is None:
            raise InputError("section_factor", "is missing; give section_factor or thickness")
        if self.section_factor is not None and self.thickness is not None:
            raise InputError(
                "thickness", "conflicts with section_factor; give only one, as each is the other's inverse"
            )
        if not isinstance(self.material, Mixture) and changes_volume(self.material):
            key = "char.expansion" if self.material.stretch is None else "stretch"
            raise InputError(f"material.{key}", "a lumped layer has no depth to swell; make the layer solid")

    @property
    def volume_per_area(self) -> float:
        """In m, from whichever of the two was given."""
        return self.thickness or 1 / (self.section_factor or 1)


GAP_EMISSIVITY = Bounds("number", 0, 1, above=True)


def _gap_h(value: object) -> float | StateLaw:
    if callable(value) and not isinstance(value, StateLaw | Constant):
        raise InputError("", "got a plain function; mark it with @fire1d.state_law, or give a number")
    return value if isinstance(value, StateLaw) else HEAT_TRANSFER.number(value)


def _emissivities(value: Any) -> tuple[float, float]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) != 2:
        raise InputError("", f"got {shown(value)}; give two, one for each side of the gap")
    return GAP_EMISSIVITY.number(value[0], "[0]"), GAP_EMISSIVITY.number(value[1], "[1]")


@model_class
class Gap(Readable, metaclass=_Named):
    """A contact resistance or a cavity: q = h ΔT + σ (T₁⁴ − T₂⁴) / (1/ε₁ + 1/ε₂ − 1). It adds no depth.

    `h` is in W/m²K. It may be a state law of `front_temperature` and `rear_temperature`, whose mean is its
    `temperature`. Without `emissivities` there is no radiation.
    """

    name: str = checked(check_name)
    h: float | StateLaw = checked(_gap_h, 0.0, bounds=HEAT_TRANSFER)
    emissivities: tuple[float, float] | None = checked(_emissivities, None)

    def __attrs_post_init__(self) -> None:
        check_inputs("h", self.h, IN_A_GAP)
        if self.h == 0 and self.emissivities is None:
            raise InputError("h", "no heat can cross this gap; give h above 0, or emissivities")


AnyLayer: TypeAlias = Layer | Lumped | Gap
LAYER_TYPES: dict[str, type[AnyLayer]] = {"solid": Layer, "lumped": Lumped, "gap": Gap}


def states_of(layer: AnyLayer) -> Mapping[str, State]:
    """Those of its material, by name. A gap has none."""
    return {} if isinstance(layer, Gap) else layer.material.states


def has_own_terms(layer: AnyLayer) -> bool:
    """Whether its material has states, or a heat of reaction that is no number."""
    if isinstance(layer, Gap):
        return False
    return bool(layer.material.states) or any(not isinstance(each.heat, float) for each in layer.material.reactions)
