"""XDMF and VTU series, read back through meshio."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import fire1d as f1

NAME = 'a<b>&"ü" ]]>--'
BOARD = f1.Material(0.12, 300, 1200)
SWELLING = f1.Material(0.3, 1300, 1400, reactions=[f1.Reaction(start=250, end=400)], char=f1.Char(expansion=5))
STEEL = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor=200)
TIMES = [0, 100, 3600]


@pytest.fixture(scope="module")
def result():
    outer = f1.Layer("outer", BOARD, 0.001, falls_off=f1.FallsOff(time=200))
    model = f1.Model([outer, f1.Layer(NAME, SWELLING, 0.002), f1.Gap("gap", h=50), STEEL], f1.Robin(900, 50))
    return f1.solve(model, 3600, times=TIMES, tolerance=1)


def read_xdmf(path):
    with meshio.xdmf.TimeSeriesReader(path) as reader:
        points, cells = reader.read_points_cells()
        steps = [reader.read_data(step) for step in range(reader.num_steps)]
    return {time: meshio.Mesh(points, cells, on_points, on_cells) for time, on_points, on_cells in steps}


def read_pvd(path):
    entries = ElementTree.parse(path).iter("DataSet")
    return {float(entry.get("timestep")): meshio.vtu.read(path.parent / entry.get("file")) for entry in entries}


FORMATS = {"xdmf": (f1.write_xdmf, read_xdmf), "pvd": (f1.write_pvd, read_pvd)}


@pytest.fixture(params=FORMATS)
def round_trip(request, tmp_path, monkeypatch):
    """Writes from one folder into another, and reads after that one has moved."""

    def write_and_read(result):
        (write, read), name = FORMATS[request.param], f"wall & 'ü'.{request.param}"
        (tmp_path / "out").mkdir()
        monkeypatch.chdir(tmp_path)
        write(result, f"out/{name}")
        (tmp_path / "out").rename(tmp_path / "moved")
        assert [each.name for each in tmp_path.iterdir()] == ["moved"]
        names = {each.get("Name"): each.get("Value") for each in ElementTree.parse(f"moved/{name}").iter("Information")}
        return read(tmp_path / "moved" / name), names

    return write_and_read


def test_the_series_holds_the_layers_as_they_swell_and_fall(result, round_trip, capfd):
    meshes, names = round_trip(result)
    assert list(meshes) == TIMES
    assert names == {"layer 0": "outer", "layer 1": NAME, "layer 2": "gap", "layer 3": "steel"}
    for row, mesh in enumerate(meshes.values()):
        layer, cells = mesh.cell_data["layer"][0], mesh.cells[0].data
        for index, name in enumerate(names.values()):
            ends = cells[layer == index].ravel()[[0, -1]]
            faces = [result.temperature(f"{name}.{face}")[row] for face in ("front", "rear")]
            assert mesh.point_data["temperature"][ends] == pytest.approx(faces, abs=1e-6)
        assert mesh.cell_data["present"][0].tolist() == ((layer > 0) | (TIMES[row] < 200)).tolist()
    coating, x = np.unique(cells[layer == 1]), mesh.points[:, 0]
    assert meshes[0].point_data["conversion"].max() == 0
    assert mesh.point_data["conversion"][coating] == pytest.approx(1)
    assert mesh.point_data["position"][coating] == pytest.approx(0.003 - 5 * (0.003 - x[coating]))
    assert (mesh.points + mesh.point_data["displacement"])[:, 0] == pytest.approx(mesh.point_data["position"])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("scheme", ["fe", "fd"])
def test_straight_lines_between_the_points_follow_the_steady_field_of_a_pipe(scheme, round_trip):
    pipe = f1.Geometry("cylinder", 0.02, "inner")
    model = f1.Model([f1.Layer("wall", BOARD, 0.03)], f1.Dirichlet(120), f1.Dirichlet(20), geometry=pipe)
    mesh = round_trip(f1.solve(model, 1e5, times=[1e5], scheme=scheme, tolerance=0.01))[0][1e5]
    x = np.linspace(0, 0.03, 301)
    drawn = np.interp(x, mesh.points[:, 0], mesh.point_data["temperature"])
    assert drawn == pytest.approx(120 - 100 * np.log(1 + x / 0.02) / np.log(2.5), abs=0.1)


def test_bare_steel_with_a_repeated_time_is_one_cell_once_for_each_time(round_trip):
    bare = f1.solve(f1.Model([STEEL], f1.Robin(900, 50)), 600, times=[0, 300, 300, 600])
    meshes, _ = round_trip(bare)
    assert list(meshes) == [0, 300, 600]
    assert meshes[600].point_data["temperature"] == pytest.approx([bare.temperature("steel")[-1]] * 2)


@pytest.mark.parametrize("earlier", [False, True])
def test_a_series_that_fails_part_way_changes_nothing(earlier, result, tmp_path, monkeypatch):
    def contents():
        return {each: each.is_file() and each.read_bytes() for each in tmp_path.rglob("*")}

    def fills_the_disk(path, mesh):
        path.write_text("half")
        if "00002" in path.name:
            raise OSError(28, "No space left on device")

    if earlier:
        f1.write_pvd(result, tmp_path / "wall.pvd")
    before = contents()
    monkeypatch.setattr(meshio.vtu, "write", fills_the_disk)
    with pytest.raises(f1.InputError, match="No space left"):
        f1.write_pvd(result, tmp_path / "wall.pvd")
    assert contents() == before


@pytest.mark.parametrize(
    ("name", "message"), [("wall.vtu", "does not end in .pvd"), ("taken.pvd", "a file has"), ("no/a.pvd", "no folder")]
)
def test_a_series_that_cannot_be_written_is_refused(name, message, result, tmp_path):
    (tmp_path / "taken_vtu").touch()
    with pytest.raises(f1.InputError, match=message):
        f1.write_pvd(result, tmp_path / name)
