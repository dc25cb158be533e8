"""Radii and areas, each over that of the original front face."""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import inlined
from fire1d.kernel.records.system import System
from fire1d.kernel.records.work import Point


@inlined
def area_at(s: System, radius: float) -> float:
    """(r / r_front)ⁿ."""
    exponent = s.stack.exponent
    return 1.0 if exponent == 0 else radius if exponent == 1 else radius * radius


@inlined
def radius_beyond(s: System, radius: float, volume: float) -> float:
    """Where a shell ends that starts at a radius, and has a volume in m; negative if it lies to the front."""
    power = s.stack.exponent + 1
    enclosed = area_at(s, radius) * radius + power * s.stack.direction * volume / s.mesh.front_radius
    return math.sqrt(max(enclosed, 0.0)) if power == 2 else float(max(enclosed, 0.0) ** (1 / power))


@inlined
def original_radius(s: System, depth: float) -> float:
    """Of the material at a depth, before any swelling."""
    return 1 + s.stack.direction * depth / s.mesh.front_radius


@inlined
def original_area(s: System, depth: float) -> float:
    """Likewise."""
    return area_at(s, original_radius(s, depth)) if s.stack.exponent else 1.0


@inlined
def area_terms(s: System, start: Point) -> tuple[float, float, float]:
    """Across the cell that starts at a point, the original area is m₀ + m₁ ξ + m₂ ξ²."""
    exponent, taper = s.stack.exponent, s.stack.direction * start.width / s.mesh.front_radius
    if exponent == 0:
        return 1.0, 0.0, 0.0
    radius = original_radius(s, start.depth)
    return (radius, taper, 0.0) if exponent == 1 else (radius * radius, 2 * radius * taper, taper * taper)


@inlined
def node_volume(s: System, start: Point, i: int) -> float:
    """One node's share of that cell's original volume, in m."""
    (m0, m1, m2), volumes = area_terms(s, start), s.element.volumes
    return max(start.width * (m0 * volumes[0][i] + m1 * volumes[1][i] + m2 * volumes[2][i]), 0.0)
