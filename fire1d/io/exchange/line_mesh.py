"""The user's own nodes, from a mesh of lines whose groups name the layers."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fire1d import limits
from fire1d.errors import InputError, shown
from fire1d.io.exchange.mesh_files import read_mesh_file
from fire1d.laws.piecewise import Array
from fire1d.model.layers import Layer
from fire1d.model.stack import Model
from fire1d.units import find_unit

_SAME = 1e-6
"""Lengths that differ by less than this fraction are equal; some meshers write seven digits."""


def read_mesh(mesh: str | os.PathLike[str] | Any, model: Model, *, unit: str = "m") -> dict[str, Array]:
    """The `vertices` of a scheme for this model, from a Gmsh .msh file, an Abaqus .inp file or a `meshio.Mesh`.

    The cells are lines along one straight line, in groups that are named as the layers; `unit` is that of the
    coordinates. The order of the layers shows which end is the front. With one layer, it is the lowest coordinate.
    """
    import meshio

    if not isinstance(model, Model):
        raise InputError("model", f"got {shown(model)}; give a fire1d.Model")
    if not isinstance(unit, str):
        raise InputError("unit", f'got {shown(unit)}; give a unit of length, such as "mm"')
    metres = find_unit(unit, "length", "unit").factor
    place, mesh = ("mesh", mesh) if isinstance(mesh, meshio.Mesh) else (str(mesh), read_mesh_file(mesh))
    try:
        ends, groups = _cell_ends(mesh, place) * metres, _groups(mesh)
        if not groups and mesh.field_data and not np.concatenate(mesh.cell_data.get("gmsh:physical", [[1]])).any():
            found = "names groups, but no cell is in one, as when Gmsh writes format 2.2 with Mesh.SaveAll"
            raise InputError(place, f"{found}; save it as format 4.1, or without Mesh.SaveAll")
        cells = _cells_of_layers(groups, ends, model, place)
    except InputError:
        raise
    except (LookupError, ValueError, TypeError) as error:
        raise InputError(place, "has cells or groups that do not fit its points; make it again") from error
    vertices = _in_order({name: _chain(ends[own], name, place) for name, own in cells.items()}, place)
    solids = [layer for layer in model.layers if isinstance(layer, Layer)]
    return {layer.name: _spanning(layer, vertices[layer.name], place) for layer in solids}


def _is_line(block: Any) -> bool:
    return bool(block.type.startswith("line"))


def _cell_ends(mesh: Any, place: str) -> Array:
    """Where each line cell starts and ends along the mesh, as (cells, 2). A cell's inner nodes are the scheme's."""
    if others := [block.type for block in mesh.cells if not _is_line(block) and block.type != "vertex"]:
        raise InputError(place, f"has {others[0]} cells; give a mesh of lines through the thickness")
    blocks = [block.data for block in mesh.cells if _is_line(block) and len(block.data)]
    if not blocks:
        raise InputError(place, "has no line cells; mesh the lines, and put each in a physical group")
    # Formats differ in where they list a cell's ends, so all its nodes are kept, with the last repeated to one width.
    width = max(block.shape[1] for block in blocks)
    cells = np.concatenate([np.pad(block, ((0, 0), (0, width - block.shape[1])), "edge") for block in blocks])
    limits.check_limit(place, len(cells), limits.NODES, "cells", "use fewer")
    if cells.min() < 0:
        raise IndexError("a cell names a point that is not there")
    points = np.asarray(mesh.points, float).reshape(len(mesh.points), -1)[cells.ravel()]
    if not (np.abs(points) < 1e100).all() or not np.ptp(points, axis=0).any():
        raise InputError(place, "has coordinates that are not finite, or are all the same; make it again")
    along = points[:, np.ptp(points, axis=0).argmax()]
    offsets = points - points[along.argmin()]
    length = float(np.linalg.norm(offsets[along.argmax()]))
    direction = offsets[along.argmax()] / length
    distance: Array = offsets @ direction
    if np.abs(offsets - np.outer(distance, direction)).max() > 1e-4 * length:
        raise InputError(place, "has cells that are off one straight line; give one line through the thickness")
    return np.sort(distance.reshape(-1, width), axis=1)[:, [0, -1]]


def _groups(mesh: Any) -> dict[str, NDArray[np.intp]]:
    """The line cells of each named group: Gmsh's physical groups, or any other format's sets."""
    lines = [index for index, block in enumerate(mesh.cells) if _is_line(block)]
    starts = np.cumsum([0, *(len(mesh.cells[index].data) for index in lines)])
    found = {
        name: np.concatenate(
            [
                np.asarray([] if blocks[index] is None else blocks[index], np.intp) + start
                for index, start in zip(lines, starts, strict=False)
            ]
        )
        for name, blocks in mesh.cell_sets.items()
        if not name.startswith("gmsh:")
    }
    if not found and "gmsh:physical" in mesh.cell_data:
        tags = np.concatenate([mesh.cell_data["gmsh:physical"][index] for index in lines])
        found = {name: np.flatnonzero(tags == tag) for name, (tag, dim) in mesh.field_data.items() if dim == 1}
    return {name: cells for name, cells in found.items() if cells.size}


def _cells_of_layers(
    groups: dict[str, NDArray[np.intp]], ends: Array, model: Model, place: str
) -> dict[str, NDArray[np.intp]]:
    """The cells of each layer that is drawn, in the model's order. A gap or a lumped layer need not be."""
    folded = {name.casefold(): cells for name, cells in groups.items()}  # Abaqus writes names in capitals.
    found = {}
    for layer in model.layers:
        if (cells := groups.get(layer.name, folded.get(layer.name.casefold()))) is not None:
            found[layer.name] = cells
        elif isinstance(layer, Layer):
            named = "its groups are " + ", ".join(map(shown, list(groups)[:12])) if groups else "it names no group"
            raise InputError(place, f'has no group of lines called "{layer.name}" ({named}); name one for each layer')
    # Another group may only gather the layers' cells, as "all" does. Gmsh 2.2 repeats a cell for each of its groups.
    known = {tuple(cell) for cells in found.values() for cell in ends[cells].tolist()}
    for index in (index for index, cell in enumerate(ends.tolist()) if tuple(cell) not in known):
        owners = sorted((name for name, cells in groups.items() if index in cells), key=lambda name: len(groups[name]))
        where = f"the group {shown(owners[0])}, which is no layer of the model" if owners else "no named group"
        raise InputError(place, f"has cells in {where}; add the layer to the model, or remove the cells")
    return found


def _chain(ends: Array, name: str, place: str) -> Array:
    """The vertices of cells that follow each other."""
    ends = ends[ends[:, 0].argsort()]
    widths, holes = ends[:, 1] - ends[:, 0], np.abs(ends[1:, 0] - ends[:-1, 1])
    if not widths.all() or (holes > 1e-3 * np.minimum(widths[1:], widths[:-1])).any():
        raise InputError(place, f'the cells of "{name}" overlap, leave a hole or have no length; join them end to end')
    return np.append(ends[:, 0], ends[-1, 1])


def _in_order(vertices: dict[str, Array], place: str) -> dict[str, Array]:
    """The same, counted from the front."""
    chains = list(vertices.values())
    if chains and chains[0][0] > chains[-1][0]:
        vertices = {name: chains[0][-1] - chain[::-1] for name, chain in vertices.items()}
    for before, after in zip(vertices, list(vertices)[1:], strict=False):
        if vertices[after][0] < vertices[before][-1] - _SAME * np.ptp(vertices[before]):
            raise InputError(place, f'"{after}" does not lie behind "{before}"; draw the layers in the model\'s order')
    return vertices


def _spanning(layer: Layer, vertices: Array, place: str) -> Array:
    """The vertices from the layer's own front face, if they span its thickness."""
    span = float(np.ptp(vertices))
    if not math.isclose(span, layer.thickness, rel_tol=10 * _SAME):
        in_millimetres = math.isclose(span, 1000 * layer.thickness, rel_tol=1e-3)
        remedy = 'if the mesh is in millimetres, give unit = "mm"' if in_millimetres else "make them agree"
        raise InputError(place, f'"{layer.name}" spans {span:g} m, but is {layer.thickness:g} m thick; {remedy}')
    return (vertices - vertices[0]) * (layer.thickness / span)  # type: ignore[no-any-return]
