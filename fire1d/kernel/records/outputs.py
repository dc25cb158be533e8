"""What is kept of a run, and how the rows of floats that hold it are laid out."""

from __future__ import annotations

from typing import Any

from fire1d.kernel.records.layout import shaped
from fire1d.kernel.records.model import DRIVES
from fire1d.schemes.element import MOST_NODES

AT_FRONT, AT_REAR, AT_MEAN, AT_DEPTH = range(4)

TEMPERATURE, WARMING, HIGHEST, CONVERSION, BEHIND, POWER, LOSS, HEAT_RELEASE = range(8)
PER_POINT = 8
FIELDS_HEAD = 2
"""A row of `fields` has the first layer in place and the inflow at the front; these for each point; each amount's
mass; and each point's states."""

PROFILE_DEPTH, PROFILE_POSITION, PROFILE_TEMPERATURE, PROFILE_WIDTH = range(4)
"""A row of a profile."""

(
    TIME,
    NEXT_STEP,
    EVENT,
    SETTLING_LEFT,
    FIRST_LAYER,
    FRONT_STEP,
    REAR_STEP,
    FRONT_HEAT,
    REAR_HEAT,
    STORED,
    CARRIED_OFF,
    GENERATED,
    CONTRACTION,
    CONTRACTED,
    STATE_HEAD,
) = range(15)
"""The head of a stepper's state: its clock, the heat in through each face over its last step, its energy balance, and
what it knows of Newton's method."""

DRIVE_STATE, LAYER_STATE, NODE_STATE, POINT_STATE, VARIABLE_STATE = 2, 2, 3, 4, 2
RANGE_STATE, EVENT_STATE = 2, 1
"""After the head come so many floats for each drive, layer, node, point, variable, state and event; see
`kernel.hosting`."""


def state_width(run: Any) -> Any:
    """The floats in the state of each of these runs. There are no more nodes than points."""
    mesh = (NODE_STATE + POINT_STATE) * run["points"] + VARIABLE_STATE * run["variables"]
    return STATE_HEAD + DRIVE_STATE * DRIVES + LAYER_STATE * run["layers"] + mesh + own_state_width(run)


def own_state_width(run: Any) -> Any:
    """Those of them that come last, for a user's states and events."""
    return NODE_STATE * run["state_nodes"] + RANGE_STATE * run["states"] + EVENT_STATE * run["events"]


def events_at(run: Any) -> Any:
    """Where in the state of a run whose mesh has been laid the times of its events start."""
    return state_width(run) - NODE_STATE * (run["points"] - run["nodes"]) - EVENT_STATE * run["events"]


class Watch:
    """A place whose temperature is followed: a weighted sum over some points."""

    kind: int  # AT_FRONT, AT_REAR or AT_MEAN of a layer, or AT_DEPTH
    layer: int  # → layers
    depth: float  # m
    incidental: bool  # It is followed in case it is asked for, and refinement pays it no heed
    first: int  # → points
    count: int
    weights: list[float] = shaped(MOST_NODES)
    c0: float  # °C. Its cubic over the current step
    c1: float
    c2: float
    c3: float
    peak: float  # °C
    peak_time: float  # s
    ripple: float  # K. The most that it may have been off within a step, by a fit to a log or by a `blur`
    ceiling: float  # °C. The most that its peak may be, with such ripples


class Limit:
    """When a watch first reached a temperature. Near that temperature, steps follow every row of a log."""

    watch: int  # → watches
    temperature: float  # °C
    standing: bool  # It only guides the steps, for the whole run, and its `time` is not found
    time: float  # s
    slope: float  # K/s. The error in K that a second's difference in that time stands for
