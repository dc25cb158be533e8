"""Meshes as the user's own nodes."""

import re
import struct

import meshio
import numpy as np
import pytest

import fire1d as f1

MATERIAL = f1.Material(1, 1000, 1000)
BOARD, SLAB = f1.Layer("board", MATERIAL, 0.02), f1.Layer("slab", MATERIAL, 0.03)
MODEL = f1.Model([BOARD, SLAB], f1.Dirichlet(100))
NODES = {"board": [0, 0.005, 0.02], "slab": [0, 0.01, 0.03]}

# The layout of Gmsh's own files: corners first, the second line drawn backwards, a group of all, and a point group.
GMSH_41 = """$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PhysicalNames\n4\n0 4 "fire"\n1 1 "board"\n1 2 "slab"\n1 3 "all"\n$EndPhysicalNames
$Entities\n3 2 0 0\n1 0 0 0 1 4\n2 20 0 0 0\n3 50 0 0 0
1 0 0 0 20 0 0 2 1 3 2 1 -2\n2 20 0 0 50 0 0 2 2 3 2 3 -2\n$EndEntities
$Nodes\n5 5 1 5\n0 1 0 1\n1\n0 0 0\n0 2 0 1\n2\n20 0 0\n0 3 0 1\n3\n50 0 0
1 1 0 1\n4\n5 0 0\n1 2 0 1\n5\n30 0 0\n$EndNodes
$Elements\n3 5 1 5\n0 1 15 1\n1 1\n1 1 1 2\n2 1 4\n3 4 2\n1 2 1 2\n4 3 5\n5 5 2\n$EndElements
"""
GMSH_22 = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n1 1 "board"\n1 2 "slab"\n1 3 "all"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 20 0 0\n3 50 0 0\n4 5 0 0\n5 30 0 0\n$EndNodes
$Elements\n8\n1 1 2 1 1 1 4\n2 1 2 3 1 1 4\n3 1 2 1 1 4 2\n4 1 2 3 1 4 2
5 1 2 2 2 3 5\n6 1 2 3 2 3 5\n7 1 2 2 2 5 2\n8 1 2 3 2 5 2\n$EndElements
"""
ABAQUS = """*NODE\n1, 0, 0\n2, 20, 0\n3, 50, 0\n4, 5, 0\n5, 30, 0
*ELEMENT, TYPE=T3D2, ELSET=BOARD\n1, 1, 4\n2, 4, 2\n*ELEMENT, TYPE=T3D2, ELSET=SLAB\n3, 3, 5\n4, 5, 2
"""
# With Mesh.SaveAll, the points that are in no group are written as cells too.
SAVE_ALL = GMSH_41.replace("$Elements\n3 5 1 5\n", "$Elements\n5 7 1 7\n0 2 15 1\n6 2\n0 3 15 1\n7 3\n")
# Three nodes are listed as end, middle, end. Gmsh calls four T3D2, and lists the ends first.
MORE_NODES = "*NODE\n1, 0\n2, 20\n3, 50\n4, 5\n5, 30\n6, 2.5\n7, 12.5\n8, 40\n9, 25\n"
MORE_NODES += "10, 4\n11, 15\n12, 35\n13, 22\n"
SECOND_ORDER = f"""*Heading\n{MORE_NODES}******* E L E M E N T S *************
*ELEMENT, type=T3D3, ELSET=Line1\n1, 1, 6, 4\n2, 4, 7, 2\n*ELEMENT, type=T3D3, ELSET=Line2\n3, 3, 8, 5\n4, 5, 9, 2
*ELSET,ELSET=board\n1, 2, \n*ELSET,ELSET=slab\n3, 4, \n"""
THIRD_ORDER = f"""{MORE_NODES}*ELEMENT, type=T3D2, ELSET=board\n1, 1, 4, 6, 10\n2, 4, 2, 7, 11
*ELEMENT, type=T3D2, ELSET=slab\n3, 3, 5, 8, 12\n4, 5, 2, 9, 13\n"""
CAE = f"""*Part, name=Wall\n{MORE_NODES}*Element, type=dc1d2\n1, 1, 4\n** the rest\n2, 4, 2
*Element, type=DC1D3\n3, 2, 9, 5\n4, 5, 8, 3\n*Elset, elset=BOARD, generate\n1, 2, 1\n*Elset, elset=SLAB\n3, 4
*End Part
"""
CASE = """duration = 600
front = { type = "dirichlet", temperature = 100 }
layers = [
  { name = "board", thickness = "20 mm", material = { conductivity = 1, density = 1000, specific_heat = 1000 } },
  { name = "slab", thickness = "30 mm", material = { conductivity = 1, density = 1000, specific_heat = 1000 } },
]
[solver]
tolerance = 100
"""


def lines(x=(0, 0.005, 0.02, 0.03, 0.05), direction=(1, 0, 0), **groups):
    cells = [("line", [[index, index + 1] for index in range(len(x) - 1)])]
    sets = {name: [np.array(own)] for name, own in (groups or {"board": [0, 1], "slab": [2, 3]}).items()}
    return meshio.Mesh(np.outer(x, direction) + 7, cells, cell_sets=sets)


def assert_nodes(vertices, expected=NODES):
    assert {name: pytest.approx(x, abs=1e-12) for name, x in expected.items()} == dict(vertices)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.msh", GMSH_41), ("a.msh", GMSH_22), ("a.MSH", GMSH_41.replace("\n", "\r\n")), ("a.inp", ABAQUS)],
    ids=["4.1", "2.2", "windows", "abaqus"],
)
def test_a_file_gives_each_layers_nodes(name, content, tmp_path):
    (tmp_path / name).write_text(content, newline="")
    assert_nodes(f1.read_mesh(tmp_path / name, MODEL, unit="mm"))


@pytest.mark.parametrize(
    "content",
    [SAVE_ALL, SECOND_ORDER, THIRD_ORDER, CAE, ABAQUS.replace("T3D2", "DC1D2"), SECOND_ORDER.replace("T3D3", "DC1D3")],
    ids=["SaveAll", "second order", "third order", "mixed", "DC1D2", "DC1D3"],
)
def test_so_do_the_other_forms_that_gmsh_and_abaqus_write(content, tmp_path):
    (file := tmp_path / ("a.msh" if content is SAVE_ALL else "a.inp")).write_text(content)
    assert_nodes(f1.read_mesh(file, MODEL, unit="mm"))


def test_so_does_a_binary_file_with_save_all(tmp_path):
    def section(name, *parts):
        return b"$%b\n%b\n$End%b\n" % (name, b"".join(struct.pack("=" + each[0], *each[1:]) for each in parts), name)

    point, line = ("i3dQ", 1, 0, 0, 0, 0), ("i6dQiQi", 1, 0, 0, 0, 20, 0, 0, 1, 1, 1, 1)
    nodes = ("4Q3iQ3Q9d", 1, 3, 1, 3, 1, 1, 0, 3, 1, 2, 3, 0, 0, 0, 5, 0, 0, 20, 0, 0)
    cells = ("4Q", 2, 3, 1, 3), ("3iQ2Q", 0, 1, 15, 1, 3, 1), ("3iQ6Q", 1, 1, 1, 2, 1, 1, 2, 2, 2, 3)
    (tmp_path / "a.msh").write_bytes(
        b'$MeshFormat\n4.1 1 8\n%b\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 "board"\n$EndPhysicalNames\n'
        % struct.pack("=i", 1)
        + section(b"Entities", ("4Q", 1, 1, 0, 0), point, line)
        + section(b"Nodes", nodes)
        + section(b"Elements", *cells)
    )
    lone = f1.Model([BOARD], f1.Dirichlet(100))
    assert_nodes(f1.read_mesh(tmp_path / "a.msh", lone, unit="mm"), {"board": NODES["board"]})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.inp", ABAQUS.replace("T3D2", "DC2D4"), "has DC2D4 elements"),
        ("a.msh", re.sub(r"(?m)^(\d 1 2) \d( \d \d \d)$", r"\1 0\2", GMSH_22), "save it as format 4.1"),
    ],
)
def test_a_sound_file_that_will_not_do_is_not_called_damaged(name, content, message, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(f1.InputError, match=message):
        f1.read_mesh(tmp_path / name, MODEL, unit="mm")


@pytest.mark.parametrize("direction", [(1, 0, 0), (-1, 0, 0), (0, 0, 1), (0.6, -0.8, 0)], ids=str)
def test_the_line_may_point_any_way(direction):
    assert_nodes(f1.read_mesh(lines(direction=direction), MODEL))


def test_the_front_of_a_lone_layer_is_at_the_lowest_coordinate():
    mesh = lines([0.02, 0.005, 0], board=[0, 1])
    assert_nodes(f1.read_mesh(mesh, f1.Model([BOARD], f1.Dirichlet(100))), {"board": NODES["board"]})


@pytest.mark.parametrize("drawn", [{}, {"cavity": [2]}])
def test_a_gap_may_be_drawn_or_not(drawn):
    mesh = lines([0, 0.005, 0.02, 0.1, 0.11, 0.13], board=[0, 1], slab=[3, 4], cavity=[2]) if drawn else lines()
    assert_nodes(f1.read_mesh(mesh, f1.Model([BOARD, f1.Gap("cavity", h=5), SLAB], f1.Dirichlet(100))))


@pytest.mark.parametrize(
    ("mesh", "message"),
    [
        (lines(board=[0, 1], slap=[2, 3]), 'no group of lines called "slab" .*"slap"'),
        (lines([0, 0.02, 0.05, 0.06], board=[0], slab=[1], screed=[2]), '"screed", which is no layer'),
        (lines([0, 0.02, 0.05, 0.06], board=[0], slab=[1]), "no named group"),
        (lines([0, 5, 20, 30, 50]), 'give unit = "mm"'),
        (lines([0, 0.005, 0.021, 0.03, 0.051]), "spans 0.021 m, but is 0.02 m"),
        (lines(board=[0, 2], slab=[1, 3]), "leave a hole"),
        (lines([0, 0, 0.02, 0.03, 0.05]), "no length"),
        (lines([0, 0.01, 0.02, 0.03], board=[0, 1], slab=[0, 1, 2]), "does not lie behind"),
        (lines([0, 0.005, np.nan, 0.03, 0.05]), "not finite"),
        (lines(board=[0, 1], slab=[2, 9]), "do not fit"),
        (meshio.Mesh([[0, 0], [1, 0], [1, 1]], [("line", [[0, 1], [1, 2]])]), "off one straight line"),
        (meshio.Mesh([[0, 0], [1, 0], [1, 1]], [("triangle", [[0, 1, 2]])]), "has triangle cells"),
        (meshio.Mesh([[0, 0]], [("vertex", [[0]])]), "no line cells"),
    ],
)
def test_a_mesh_that_is_not_the_models_is_refused(mesh, message):
    with pytest.raises(f1.InputError, match=message):
        f1.read_mesh(mesh, MODEL)


def test_a_file_cut_anywhere_is_refused_in_silence(tmp_path, capfd):
    for size in range(0, len(GMSH_41) - 2, 7):
        (tmp_path / "a.msh").write_text(GMSH_41[:size])
        with pytest.raises(f1.InputError, match=r"a\.msh"):
            f1.read_mesh(tmp_path / "a.msh", MODEL, unit="mm")
    assert capfd.readouterr() == ("", "")


def load(folder, keys):
    (folder / "wall.msh").write_text(GMSH_41)
    (folder / "case.toml").write_text(CASE + keys)
    return f1.load_case(folder / "case.toml")


def test_a_case_solves_on_its_mesh_with_either_scheme(tmp_path):
    case = load(tmp_path, 'mesh = { file = "wall.msh", unit = "mm" }\ndegree = 1')
    assert tmp_path / "wall.msh" in case.files
    for scheme in (None, "fe", "fd"):
        assert case.solve(scheme=scheme).fields().depth == pytest.approx([0, 0.005, 0.02, 0.02, 0.03, 0.05])


def test_nodes_that_are_too_few_for_the_tolerance_are_warned_of(tmp_path):
    with pytest.warns(f1.AccuracyWarning, match="fixed mesh"):
        load(tmp_path, 'mesh = { file = "wall.msh", unit = "mm" }').solve(tolerance=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('mesh = "wall.msh"', 'give unit = "mm"'),
        ('mesh = "wal.msh"', 'did you mean "wall.msh"'),
        ('mesh = "case.toml"', "is no .msh or .inp"),
        ("mesh = 3", "give text"),
        ('mesh = { file = "wall.msh", units = "mm" }', 'did you mean "unit"'),
        ('mesh = { file = "wall.msh", unit = "s" }', "unit"),
        ('mesh = "wall.msh"\nelements = 3', "conflicts with elements"),
    ],
)
def test_a_bad_mesh_key_is_named(keys, message, tmp_path):
    with pytest.raises(f1.InputError, match=rf"^solver\.mesh.*{message}"):
        load(tmp_path, keys)
