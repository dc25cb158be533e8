"""All that the kernel works on."""

from __future__ import annotations

import inspect
import operator

from fire1d.kernel.records.method import Element, Tableau
from fire1d.kernel.records.model import (
    Argument,
    Change,
    Component,
    Drive,
    Event,
    Face,
    Law,
    Layer,
    Piece,
    Reaction,
    Span,
    State,
)
from fire1d.kernel.records.outputs import Limit, Watch
from fire1d.kernel.records.run import Accuracy, Clock, Control, Job, Mesh, Run, Stack, Tally
from fire1d.kernel.records.work import (
    Amount,
    Cell,
    Derived,
    Local,
    Node,
    Note,
    Part,
    Point,
    Room,
    Row,
    Samples,
    Site,
    Variable,
)


class Arrays:
    """Outside the kernel each is a 2D array, with a row for each member or one row for all."""

    run: Run

    # The model
    layers: list[Layer]
    components: list[Component]
    reactions: list[Reaction]
    states: list[State]
    events: list[Event]
    changes: list[Change]
    laws: list[Law]
    arguments: list[Argument]
    pieces: list[Piece]
    corners: list[float]  # °C
    faces: list[Face]
    drives: list[Drive]
    histories: list[Span]

    # The method
    element: Element
    tableaus: list[Tableau]
    marks: list[float]
    schedule: list[float]  # s

    # What is asked for, and the answers
    times: list[float]  # s
    due: list[float]  # s. For each of those, the first from it on that is an output and not only a check
    watches: list[Watch]
    limits: list[Limit]
    readings: list[float]  # °C, for each time and watch
    leeways: list[float]  # For each reading, the factor on its tolerance; see `observing.watches`
    trace: list[float]  # For each step its end, and then each watch's cubic
    field_rows: list[int]  # For each time its row in `fields`, or −1
    fields: list[float]
    roughness: list[float]  # For each point its depth, and the largest jump of the gradient there in K/m
    cancel: list[int]  # Another thread sets it to stop the run

    # A stepper's
    own_drives: list[Drive]  # The model's, before the host took any over
    inputs: list[float]  # The host's value for each drive, or NaN
    state: list[float]
    next_state: list[float]

    # Work
    room: Room
    nodes: list[Node]
    points: list[Point]
    links: list[float]  # A plain cell's conductances, any other's capacity matrix; and then what a coupled stack needs
    rows: list[Row]
    notes: list[Note]
    amounts: list[Amount]
    variables: list[Variable]
    cursors: list[int]  # → pieces. Where each law was last looked up
    derived: list[Derived]  # For each reaction
    locals: list[Local]  # For each component of the layer that is being integrated
    parts: list[Part]
    samples: Samples
    cell: Cell
    site: Site


class System(Arrays):
    """One member, as the kernel sees it: with its run in parts."""

    stack: Stack
    job: Job
    accuracy: Accuracy
    mesh: Mesh
    clock: Clock
    control: Control
    tally: Tally


ARRAYS = tuple(inspect.get_annotations(Arrays))
RUN_PARTS = tuple(inspect.get_annotations(System))
SINGLE = tuple(name for name, kind in inspect.get_annotations(Arrays).items() if not kind.startswith("list"))
"""The arrays whose rows are one record."""

in_order = operator.itemgetter(*ARRAYS)
"""The kernel's argument, from the arrays by name."""
