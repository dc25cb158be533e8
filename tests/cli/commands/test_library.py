import subprocess
import sys
import zipfile

import pytest
from click.testing import CliRunner

import fire1d.fires
import fire1d.materials
from fire1d.cli.commands.library import fires, materials
from fire1d.errors import InputError
from fire1d.io.plots.library import plot_fires, plot_material
from fire1d.model.boundaries import Dirichlet
from fire1d.model.layers import Layer

PACKAGE = {
    "tiny_lab.py": '''
from fire1d.materials.material import Material

def lab_board(density=300):
    """The laboratory's own board."""
    return Material(0.12, density, 1200, source="Report 7")

def lab_furnace(peak=900):
    """The laboratory's own furnace."""
    return [(0, 20), (600, peak)]
''',
    "tiny_lab-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: tiny-lab\nVersion: 1.0\n",
    "tiny_lab-1.0.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "tiny_lab-1.0.dist-info/RECORD": "",
    "tiny_lab-1.0.dist-info/entry_points.txt": """
[fire1d.materials]
lab_board = tiny_lab:lab_board
lab_broken = tiny_lab:missing
concrete = tiny_lab:lab_board
[fire1d.fires]
lab_furnace = tiny_lab:lab_furnace
""",
}


def run(command, *arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False).output


def rows(output):
    return [line.split() for line in output.splitlines()]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    wheel = folder / "tiny_lab-1.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, text in PACKAGE.items():
            archive.writestr(name, text)
    pip = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check", "install", "--no-index"]
    subprocess.run([*pip, "--no-cache-dir", "--target", folder / "site", wheel], check=True, capture_output=True)
    return folder / "site"


@pytest.fixture
def plugin(installed, monkeypatch):
    monkeypatch.syspath_prepend(installed)
    yield
    sys.modules.pop("tiny_lab", None)


@pytest.mark.parametrize(("command", "library"), [(materials, fire1d.materials), (fires, fire1d.fires)])
def test_every_entry_is_listed_and_described_with_its_source(command, library):
    listed = [row[0] for row in rows(run(command)) if len(row) > 1]
    for name in library.__all__:
        assert name in listed
        description = run(command, name)
        assert "Source:" in description
        assert "not stated" not in description


def test_a_material_is_tabulated_with_its_arguments():
    output = run(materials, "concrete", "--set", "moisture=3 %", "--set", "conductivity_limit=upper")
    assert "20 to 1200 °C" in output
    assert ["density", "2300", "(default)"] in rows(output)
    assert ["110", "1.743", "2020", "910", "2300"] in rows(output)


def test_a_fire_is_tabulated_for_the_duration_asked():
    output = run(fires, "RWS", "--duration", "1 h")
    assert "0 to 180 min" in output
    assert rows(output)[-1] == ["60", "1350"]


def test_a_fire_that_needs_arguments_says_which():
    assert ["thermal_inertia", "(required)"] in rows(run(fires, "parametric"))
    settings = ("opening_factor=.1024", "fire_load=181.8 MJ/m2", "thermal_inertia=1234")
    assert "peaks at 1052 °C" in run(fires, "parametric", *(f"--set={setting}" for setting in settings))


@pytest.mark.parametrize(
    ("command", "arguments", "message"),
    [
        (materials, ["concreet"], 'did you mean "concrete"'),
        (materials, ["concrete", "--set", "moisture"], "KEY=VALUE"),
        (materials, ["concrete", "--set", "name=softwood"], "KEY=VALUE"),
        (materials, ["concrete", "--set", "moisture=0", "--set", "moisture=0.01"], "twice"),
        (materials, ["concrete", "--set", "moisture=3"], "3 % is 0.03"),
        (materials, ["--set", "moisture=0.03"], "needs the name"),
        (materials, ["concrete", "--plot", "plot.doc"], "no picture format"),
        (fires, ["parametric", "--plot", "plot.png"], "thermal_inertia: is missing"),
        (fires, ["--duration", "0"], "--duration: got"),
    ],
)
def test_bad_input_is_refused(command, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        run(command, *arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "names", "label"),
    [
        (materials, [], "softwood"),
        (materials, ["softwood"], "on cooling"),
        (fires, [], "rws"),
        (fires, ["rws"], "Rijks"),
    ],
)
def test_a_plot_is_written(command, names, label, tmp_path):
    run(command, *names, "--plot", tmp_path / "plot.svg")
    assert label in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_plot_reaches_the_top_of_a_narrow_peak():
    (line,) = plot_material(fire1d.materials.carbon_steel(), "steel").axes[1].lines
    assert line.get_ydata().max() == pytest.approx(5000)


def test_a_fire_is_dotted_past_the_end_of_its_source():
    covered, beyond = plot_fires({"rws": fire1d.fires.rws()}, 14_400, "rws").axes[0].lines
    assert covered.get_xdata()[-1] == beyond.get_xdata()[0] == 180
    assert beyond.get_linestyle() == ":"


@pytest.mark.usefixtures("plugin")
class TestAnInstalledPackage:
    def test_names_materials_and_fires_for_models(self):
        assert Layer("board", {"name": "lab_board", "density": 450}, 0.02).material.density == 450
        assert Dirichlet({"name": "lab_furnace", "peak": 620}).temperature(300) == 320

    def test_cannot_replace_a_library_name(self):
        assert Layer("slab", "concrete", 0.1).material.source.startswith("EN 1992")

    def test_is_listed_and_described(self):
        assert "The laboratory's own board." in run(materials)
        assert "Report 7" in run(materials, "lab_board")
        assert ["10", "620"] in rows(run(fires, "lab_furnace", "--set", "peak=620"))

    def test_shows_what_is_broken_without_hiding_the_rest(self):
        assert ["lab_broken", "Unusable:"] in [row[:2] for row in rows(run(materials))]
        with pytest.raises(InputError, match="fails to load"):
            Layer("board", "lab_broken", 0.02)
