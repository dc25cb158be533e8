"""Thermal loads for OpenSees and CalculiX. Where the programs are installed, they read the files."""

import importlib.util
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

import fire1d as f1

MATERIAL = f1.Material(1, 1000, 1000)
STEEL = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor=200)
PROTECTED = f1.Model([f1.Layer("board", f1.Material(0.12, 300, 1200), 0.02), STEEL], f1.Dirichlet(f1.fires.iso834()))
# In the end it is at 500 °C where the slab begins, and falls in a straight line to 100 °C.
WALL = f1.Model(
    [f1.Layer("render", MATERIAL, 0.01), f1.Layer("slab", MATERIAL, 0.04)], f1.Dirichlet(600), f1.Dirichlet(100)
)


@pytest.fixture(scope="module")
def protected():
    return f1.solve(PROTECTED, 3600)


@pytest.fixture(scope="module")
def wall():
    return f1.solve(WALL, 10_000, times=np.linspace(0, 10_000, 11))


def test_opensees_gets_nine_equal_temperatures_for_a_lumped_member(protected, tmp_path):
    f1.write_opensees(protected, tmp_path / "a.dat")
    table = np.loadtxt(tmp_path / "a.dat", comments=None)
    assert table == pytest.approx(np.column_stack([protected.time, *[protected.temperature("steel")] * 9]), abs=5e-4)


@pytest.mark.parametrize(("front", "ends"), [("bottom", (500, 100)), ("top", (100, 500))])
def test_opensees_gets_nine_points_through_a_solid_layer_from_the_bottom(front, ends, wall, tmp_path):
    f1.save(wall, tmp_path / "wall.f1d")
    for result in (wall, f1.load(tmp_path / "wall.f1d")):
        f1.write_opensees(result, tmp_path / "a.dat", "slab", front=front)
        assert np.loadtxt(tmp_path / "a.dat")[-1, 1:] == pytest.approx(np.linspace(*ends, 9), abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({}, "render, slab"), ({"layer": "slap"}, 'did you mean "slab"'), ({"layer": "slab", "front": "up"}, "^front")],
)
def test_opensees_needs_to_know_the_member(arguments, message, wall, tmp_path):
    with pytest.raises(f1.InputError, match=message):
        f1.write_opensees(wall, tmp_path / "a.dat", **arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("write", [f1.write_opensees, f1.write_amplitudes])
def test_a_history_that_does_not_start_at_zero_is_refused(write, tmp_path):
    with pytest.raises(f1.InputError, match="starting at 0"):
        write(f1.solve(PROTECTED, 3600, times=[1800, 3600]), tmp_path / "a")


def test_amplitudes_have_distinct_plain_names_whatever_the_places_are_called(tmp_path):
    probes = {"Steel": 0.001, "*step, ü=1": 0.002, "温度": 0.003, "x" * 200: 0.004}
    result = f1.solve(PROTECTED, 600, times=[0, 300, 300, 600], probes=probes)
    names = f1.write_amplitudes(result, tmp_path / "a.inp")
    assert list(names) == ["FRONT", "REAR", "STEEL", "STEEL_2", "STEP_1", "AT_", "X" * 70]
    text = (tmp_path / "a.inp").read_text("ascii")
    assert max(map(len, text.splitlines())) <= 132
    for name, rows in re.findall(r"^\*AMPLITUDE, NAME=(.*)\n([^*]*)", text, re.MULTILINE):
        expected = np.column_stack([result.time, result.temperature(names.pop(name))])[[0, 1, 3]]
        assert np.loadtxt(rows.splitlines(), delimiter=",") == pytest.approx(expected, abs=5e-4)
    assert not names


def test_amplitudes_take_one_place_or_several(protected, tmp_path):
    assert f1.write_amplitudes(protected, tmp_path / "a", "board.mean") == {"BOARD_MEAN": "board.mean"}
    assert f1.write_amplitudes(protected, tmp_path / "a", [0.01, "steel"]) == {"AT_0_01": 0.01, "STEEL": "steel"}
    with pytest.raises(f1.InputError, match=r'^places.*did you mean "steel"'):
        f1.write_amplitudes(protected, tmp_path / "a", ["stel"])


CUBE = """*NODE, NSET=ALL
1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 1, 0\n4, 0, 1, 0\n5, 0, 0, 1\n6, 1, 0, 1\n7, 1, 1, 1\n8, 0, 1, 1
*ELEMENT, TYPE=C3D8, ELSET=CUBE\n1, 1, 2, 3, 4, 5, 6, 7, 8
*NSET, NSET=TIP\n2
*BOUNDARY\n1, 1, 3\n2, 2, 3\n4, 3, 3
*MATERIAL, NAME=STEEL\n*ELASTIC\n210e9, 0.3\n*EXPANSION, ZERO=20\n1.2e-5
*SOLID SECTION, ELSET=CUBE, MATERIAL=STEEL
*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 20
*INCLUDE, INPUT=heat.inp
*STEP, NLGEOM\n*STATIC, DIRECT\n600, 3600
*TEMPERATURE, AMPLITUDE=STEEL\nALL, 1
*NODE PRINT, NSET=TIP\nU
*END STEP
"""


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed (Debian: calculix-ccx)")
def test_calculix_expands_a_cube_by_the_amplitude(protected, tmp_path):
    f1.write_amplitudes(protected, tmp_path / "heat.inp")
    (tmp_path / "cube.inp").write_text(CUBE)
    log = subprocess.run(["ccx", "cube"], cwd=tmp_path, capture_output=True, text=True, check=True, timeout=120).stdout
    assert not re.search("ERROR|WARNING", log)
    moves = np.array(re.findall(r"^ +2 +(\S+)", (tmp_path / "cube.dat").read_text(), re.MULTILINE), float)
    assert moves == pytest.approx(1.2e-5 * (protected.temperature("steel")[10::10] - 20), rel=1e-4)


BEAM = """model basic -ndm 2 -ndf 3
node 1 0 0; node 2 1 0; fix 1 1 1 1
uniaxialMaterial Steel02Thermal 1 355e6 210e9 0.01
section FiberThermal 1 { patch rect 1 16 1 -0.02 -0.02 0.02 0.02 }
geomTransf Linear 1
element dispBeamColumnThermal 1 1 2 3 1 1
pattern Plain 1 Linear { eleLoad -ele 1 -type -beamThermal -source heat.dat -0.02 0.02 }
system BandGeneral; numberer Plain; constraints Plain; test NormDispIncr 1e-10 50; algorithm Newton
integrator LoadControl %r; analysis Static
puts "tip [analyze %d] [nodeDisp 2 1] [nodeDisp 2 3]"
"""
needs_opensees = pytest.mark.skipif(
    not (importlib.util.find_spec("opensees") and importlib.util.find_spec("_tkinter")),
    reason="OpenSees' Tcl interpreter is not installed (pip: opensees, which needs tkinter)",
)


def tip_of_cantilever(folder, duration, steps):
    """The elongation and the rotation that OpenSees finds."""
    (folder / "beam.tcl").write_text(BEAM % (duration / steps, steps))
    command = [sys.executable, "-m", "opensees", "beam.tcl"]
    done = subprocess.run(command, cwd=folder, input="", capture_output=True, text=True, check=True, timeout=120)
    return [float(each) for each in re.search(r"tip 0 +(\S+) +(\S+)", done.stdout + done.stderr).groups()]


def free_strain(temperature):
    """EN 1993-1-2, below 750 °C."""
    return 1.2e-5 * temperature + 0.4e-8 * temperature**2 - 2.416e-4


@needs_opensees
def test_opensees_reads_the_file_to_its_end_on_a_clock_that_runs_over_by_rounding(protected, tmp_path):
    steps = next(count for count in range(20, 99) if np.cumsum([3600 / count] * count)[-1] > 3600)
    f1.write_opensees(protected, tmp_path / "heat.dat")
    elongation, _ = tip_of_cantilever(tmp_path, 3600, steps)
    assert elongation == pytest.approx(free_strain(protected.temperature("steel")[-1]), rel=1e-4)


@needs_opensees
def test_opensees_bows_a_beam_away_from_the_fire_below_it(wall, tmp_path):
    f1.write_opensees(wall, tmp_path / "heat.dat", "slab")
    _, rotation = tip_of_cantilever(tmp_path, 10_000, 200)
    # The strain is not quite linear in the temperature, and the hot fibres are softer.
    assert rotation == pytest.approx((free_strain(500) - free_strain(100)) / 0.04, rel=0.03)
