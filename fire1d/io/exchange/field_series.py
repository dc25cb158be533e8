"""The field over time, for ParaView: one XDMF file, or a .pvd file with a .vtu file for each output time."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import InputError
from fire1d.io.exchange.structural import distinct_rows
from fire1d.io.output import atomic, check_outputs
from fire1d.io.text import as_path
from fire1d.laws.piecewise import Array
from fire1d.schemes.element import basis
from fire1d.solver.fields import Fields
from fire1d.solver.result import Result

_POINTS_PER_LAYER = 50
"""A viewer draws straight lines, so elements of higher degree are divided until a layer has this many points."""
_MOST_TIMES = 20_000
_MOST_POINT_TIMES = 10_000_000


def _layer_samples(fields: Fields, layer: int) -> tuple[NDArray[np.intp], Array]:
    """For each point that is drawn, the points of the mesh and the weights that give its values."""
    own, size = np.flatnonzero(fields.layer == layer), fields.cell.size
    first = np.eye(size)[:1]
    if fields.depth[own[0]] == fields.depth[own[-1]]:
        # A lumped layer or a gap is a line of no length, as meshio cannot mix lines and vertices in a series.
        return np.repeat(own[[0, -1], None], size, axis=1), np.repeat(first, 2, axis=0)
    cells = own[: -1 : size - 1, None] + np.arange(size)
    parts = -(-_POINTS_PER_LAYER // (len(own) - 1)) if size > 2 else 1
    x = np.interp(np.arange(1, parts * (size - 1) + 1) / parts, range(size), fields.cell)
    weights = np.tile(basis(fields.cell, x).round(14), (len(cells), 1))
    return np.vstack([cells[:1], np.repeat(cells, x.size, axis=0)]), np.vstack([first, weights])


def _along_x(x: Array) -> Array:
    return np.column_stack([x, np.zeros((len(x), 2))])


class _Drawing:
    """A result on straight lines along x. Each layer has its own points, as its conversion is its own."""

    def __init__(self, result: Result) -> None:
        self._rows = distinct_rows(result)
        check_time_count(self._rows.size)
        self.times: list[float] = result.time[self._rows].tolist()
        self.names, self._fields = result._stored.outline.names, result.fields()
        samples = [_layer_samples(self._fields, layer) for layer in range(len(self.names))]
        self._sources, self._weights = (np.concatenate(part) for part in zip(*samples, strict=True))
        count = len(self._sources) * len(self.times)
        limits.check_limit("times", count, _MOST_POINT_TIMES, "points over all times", "ask for fewer output times")
        layers = self._fields.layer[self._sources[:, 0]]
        starts = np.flatnonzero(layers[:-1] == layers[1:])
        self.points = _along_x(self._sampled(self._fields.depth))
        self.cells = [("line", np.column_stack([starts, starts + 1]))]
        self._cell_points = self._sources[starts, 0]

    def _sampled(self, values: Array) -> Array:
        # As differences, so that a uniform value stays exactly what it is.
        first = values[self._sources[:, 0]]
        return first + ((values[self._sources] - first[:, None]) * self._weights).sum(axis=1)  # type: ignore[no-any-return]

    def frames(self) -> Iterator[dict[str, Any]]:
        """For each time, meshio's `point_data` and `cell_data`."""
        fields = self._fields
        for row in self._rows:
            position = self._sampled(fields.position[row])
            on_points = {
                "temperature": self._sampled(fields.temperature[row]),
                "conversion": self._sampled(fields.conversion[row]).clip(0, 1),
                "position": position,
                "displacement": _along_x(position - self.points[:, 0]),
            }
            on_cells = {"layer": fields.layer, "present": fields.present[row]}
            yield {
                "point_data": on_points,
                "cell_data": {name: [values[self._cell_points].astype(np.int32)] for name, values in on_cells.items()},
            }

    def name_layers(self, parent: ElementTree.Element) -> None:
        """Say which layer each id stands for. ElementTree escapes the names, where meshio's VTU writer would not."""
        for index, name in enumerate(self.names):
            ElementTree.SubElement(parent, "Information", Name=f"layer {index}", Value=name)


def check_time_count(count: int) -> None:
    """Refuse a series that no viewer would be glad of."""
    limits.check_limit("times", count, _MOST_TIMES, "output times in a series", "lengthen the interval")


def write_xdmf(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the field at the output times as one XDMF file, which needs no other.

    The points lie along x at their depth before any swelling (m). They carry `temperature` (°C), `conversion`, their
    swollen `position` (m) and its `displacement`; the cells carry their `layer`, from 0, and whether it is `present`.
    """
    from meshio.xdmf import TimeSeriesWriter

    check_outputs([path])
    drawing = _Drawing(result)
    with atomic(path) as temporary, TimeSeriesWriter(temporary, data_format="XML") as writer:
        writer.write_points_cells(drawing.points, drawing.cells)
        for time, frame in zip(drawing.times, drawing.frames(), strict=True):
            writer.write_data(time, **frame)
        _mend_for_paraview(writer.domain)
        drawing.name_layers(writer.domain)


def _mend_for_paraview(domain: ElementTree.Element) -> None:
    """meshio leaves out the size of a line, and its mesh beside the series would show as a second body."""
    series, mesh = domain
    mesh.findall("Topology")[0].set("NodesPerElement", "2")
    series[0].attrib.update(mesh.attrib)
    series[0][:1] = list(mesh)  # In place of the reference to them.
    domain.remove(mesh)


def _pieces(path: str | os.PathLike[str], count: int) -> list[Path]:
    file = as_path(path)
    if file.suffix.lower() != ".pvd":
        raise InputError(str(path), "does not end in .pvd; ParaView knows a series by that, so name it so")
    if not file.stem.isprintable():
        raise InputError(str(path), "has characters that XML cannot hold; give another name")
    return [file.with_name(f"{file.stem}_vtu") / f"{index:05d}.vtu" for index in range(count)]


def check_pvd(
    path: str | os.PathLike[str],
    count: int,
    others: Iterable[str | os.PathLike[str] | None] = (),
    inputs: Iterable[str | os.PathLike[str]] = (),
) -> None:
    """`check_outputs` for a series of `count` times, together with the other outputs."""
    check_time_count(count)
    pieces = _pieces(path, count)
    folder = pieces[0].parent
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError(str(path), f'needs the folder "{folder}", but a file has that name; give another name')
    check_outputs([*others, path, *(pieces if os.path.isdir(folder) else [folder])], inputs)


def write_pvd(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the field as NAME.pvd, which lists a VTU file for each output time in the folder NAME_vtu beside it.

    The files hold what `write_xdmf` writes. None is replaced until all are written.
    """
    import meshio

    drawing = _Drawing(result)
    check_pvd(path, len(drawing.times))
    pieces = _pieces(path, len(drawing.times))
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    drawing.name_layers(root)
    with ExitStack() as stack:
        index = stack.enter_context(atomic(path))
        if not pieces[0].parent.is_dir():
            pieces[0].parent.mkdir()
            stack.callback(_remove_if_empty, pieces[0].parent)
        for piece, time, frame in zip(pieces, drawing.times, drawing.frames(), strict=True):
            meshio.vtu.write(stack.enter_context(atomic(piece)), meshio.Mesh(drawing.points, drawing.cells, **frame))
            ElementTree.SubElement(collection, "DataSet", timestep=repr(time), file=f"{piece.parent.name}/{piece.name}")
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(index, encoding="utf-8", xml_declaration=True)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
