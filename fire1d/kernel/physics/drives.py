"""The histories that drive the faces."""

from __future__ import annotations

from fire1d.kernel.binding.marks import compiled, inlined
from fire1d.kernel.materials.laws import emission, locate, slope_at, value_at
from fire1d.kernel.records.model import CONVECTION, DRIVES, DRIVES_PER_FACE, DRIVING, INCIDENT, Drive
from fire1d.kernel.records.system import System


@inlined
def given_value(s: System, drive: Drive, time: float) -> float:
    """The history itself, at a time in the current step. At a jump it is the value before."""
    if not drive.tabulated:
        return drive.c0 + drive.c1 * (time - drive.origin)
    index = drive.cursor
    while time > s.histories[index].high:
        index += 1
    return drive.scale * value_at(s.histories[index], time)


@inlined
def given_slope(s: System, drive: Drive, time: float) -> float:
    """The history's rate of change at the start of the current step."""
    return drive.scale * slope_at(s.histories[drive.cursor], time) if drive.tabulated else drive.c1


@compiled
def adopt(drive: Drive, other: Drive) -> None:
    """Give a drive another's history or law."""
    drive.tabulated, drive.first, drive.cursor, drive.scale = other.tabulated, other.first, other.first, other.scale
    drive.law, drive.emissive, drive.tied, drive.fitted = other.law, other.emissive, other.tied, False
    drive.c0, drive.c1, drive.origin = other.c0, 0.0, 0.0


@compiled
def _read_gauge(s: System, side: int) -> None:
    """A black gauge reads q_incident − σT_gauge⁴ + h (T_gas − T_gauge). Put the incident flux in its place."""
    first, cooled = side * DRIVES_PER_FACE, s.faces[side].gauge_temperature
    convected = s.drives[first + CONVECTION].value * (s.drives[first + DRIVING].value - cooled)
    s.drives[first + INCIDENT].value += emission(cooled)[0] - convected


@inlined
def set_drives(s: System, time: float) -> None:
    """Set the `value` of every drive."""
    for index in range(s.stack.drives if s.faces[1].kind or s.stack.drives > DRIVES else DRIVES_PER_FACE):
        drive = s.drives[index]
        if not (drive.tabulated or drive.emissive):
            drive.value = drive.c0 + drive.c1 * (time - drive.origin)
        elif drive.fitted:
            lapse = time - drive.origin
            drive.value = drive.c0 + lapse * (drive.c1 + lapse * drive.c2)
        elif drive.tied and not s.drives[index - INCIDENT].fitted:
            drive.value = emission(s.drives[index - INCIDENT].value)[0]
        else:
            value = given_value(s, drive, time)
            drive.value = emission(value)[0] if drive.emissive else value
    for side in range(2):
        if s.faces[side].gauged:
            _read_gauge(s, side)


@inlined
def move_cursors(s: System) -> bool:
    """Move every drive on to the current time. True if one of them jumps there."""
    time, jumps = s.clock.time, False
    for index in range(s.stack.drives):
        drive = s.drives[index]
        if drive.tabulated:
            drive.cursor = locate(s.histories, drive.cursor, time)
            jumps = jumps or (s.histories[drive.cursor].low == time and s.histories[drive.cursor].jump != 0)
    return jumps
