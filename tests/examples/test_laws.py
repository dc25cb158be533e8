"""The gallery of laws: each example runs and draws, and makes good the checks that its docstring claims."""

import ast
import functools
import math
import runpy
import sys
from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from matplotlib.image import imread
from scipy.integrate import solve_ivp

import fire1d as f1
from support import ROOT, SHARED, needs_shared

GALLERY = ROOT / "fire1d" / "examples" / "laws"
NAMES = sorted(path.stem for path in GALLERY.glob("[!_]*.py"))
TACOT = SHARED / "measured" / "tacot"
EXAMPLES = [pytest.param(name, marks=[needs_shared] if name == "ablation_workshop" else []) for name in NAMES]


def run_script(name, folder, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr(sys, "argv", [f"{name}.py", *map(str, arguments)])
        return SimpleNamespace(**runpy.run_path(str(GALLERY / f"{name}.py"), run_name="__main__"))


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    return tmp_path_factory.mktemp("gallery")


@pytest.fixture(scope="module")
def example(pictures):
    """What a script has defined by its end. Each is run once, as a user runs it."""
    return functools.cache(lambda name: run_script(name, pictures, *([TACOT] if name == "ablation_workshop" else [])))


def held_at(temperature, material):
    """A film so thin, between held faces, that the heat of its reactions cannot move its temperature."""
    held = f1.Dirichlet(temperature)
    return f1.Model([f1.Layer("film", material, 1e-5)], held, held, initial_temperature=temperature)


def read_columns(file):
    names = file.read_text(encoding="utf-8").partition("\n")[0].split(",")
    return dict(zip(names, np.loadtxt(file, delimiter=",", skiprows=1).T, strict=True))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_and_draws_its_curves(name, example, pictures):
    example(name)
    coloured = np.ptp(imread(pictures / f"{name}.png")[..., :3], axis=-1) > 0.2
    assert coloured.sum() > 1000


def test_bubbles_at_one_temperature_grow_and_shrink_as_scipy_finds(example):
    kelvin, times = 553.15, np.linspace(0, 1800, 61)
    seed_gas = 101_325 * 1e11 * 4 / 3 * math.pi * 2e-5**3 / (8.314462618 * 293.15)

    def rates(time, states):
        agent, gas, radius = states
        thermal = 8.314462618 * kelvin
        spent = 0.02 * math.exp(9e4 / thermal * (kelvin / 573.15 - 1)) * agent
        uncured = math.exp(-3e6 * math.exp(-1.05e5 / thermal) * time)
        fluidity = 2e-7 * math.exp(6e4 / thermal * (kelvin / 573.15 - 1)) * uncured**2
        pressure = gas * thermal / (1e11 * 4 / 3 * math.pi * radius**3)
        return -spent, spent - 0.002 * (gas - seed_gas), radius * (pressure - 101_325) * fluidity / 4

    start = [500, seed_gas, 2e-5]
    expected = solve_ivp(rates, (0, 1800), start, "LSODA", times, rtol=1e-10, atol=[1e-9, 1e-9, 1e-15]).y
    radius = expected[2]
    assert radius[-1] < 0.8 * radius.max()

    result = f1.solve(held_at(kelvin - 273.15, example("growing_bubbles").paint), 1800, times=times)
    for name, history in zip(("agent", "gas", "radius"), expected, strict=True):
        assert result.state(name, "front") == pytest.approx(history, abs=1e-3 * np.ptp(history)), name
    stretch = 1 + 1e11 * 4 / 3 * math.pi * (radius**3 - 2e-5**3)
    assert result.thickness() / 1e-5 == pytest.approx(stretch, abs=3e-3 * np.ptp(stretch))  # It goes as R³.


def test_two_reactants_at_one_temperature_follow_second_order_kinetics(example):
    """Acid less half the polyol is constant, so their ratio grows as an exponential."""
    times, acid, polyol = np.linspace(0, 1800, 31), 0.25 * 1400, 0.35 * 1400
    excess, constant = acid - polyol / 2, 2e3 * math.exp(-10_000 / 533.15)
    left = excess / (acid / polyol * np.exp(constant * excess * times) - 0.5)
    assert left[-1] < 0.1 * polyol
    expected = {"polyol": left, "acid": excess + left / 2, "char": (0.6 + 0.9 / 2) * (polyol - left)}

    result = f1.solve(held_at(260, example("two_reactants").paint), 1800, times=times)
    for name, history in expected.items():
        assert result.mass("film", name) / 1e-5 == pytest.approx(history, abs=1e-3 * np.ptp(history)), name


def test_a_blowing_face_burns_at_spaldings_rate(example):
    blowing = example("blowing")
    rate, face = blowing.result.mass_loss_rate()[-1], blowing.result.temperature("front")[-1]

    def spalding(gasifies_at):
        return 25 / 1200 * math.log(1 + 1200 * (1900 - face) / (9e5 + 2000 * (gasifies_at - 20)))

    assert blowing.steady == pytest.approx(spalding(face))
    assert rate / spalding(face) == pytest.approx(1.02, abs=0.005)
    cooler = 8.314462618 * (face + 273.15) ** 2 / 188e3
    assert cooler == pytest.approx(21, abs=0.5)
    assert rate == pytest.approx(spalding(face - cooler), rel=0.005)


@needs_shared
def test_moisture_moves_as_in_an_independent_solution(example):
    """The solver's own bounds, 0.1 K and 0.1 % of a state's range, with a fifth more for the reference's error."""
    result, expected = example("moving_moisture").result, read_columns(SHARED / "cases" / "laws" / "wet_board.csv")
    rows = np.isin(result.time, expected["time_s"])
    for place in ("front", "near", "far", "rear"):
        assert result.temperature(place)[rows] == pytest.approx(expected[f"{place}_C"], abs=0.12), place
    for name in ("bound", "liquid", "vapour"):
        theirs = np.array([expected[f"{name}@{place}"] for place in ("near", "far")])
        ours = np.array([result.state(name, place)[rows] for place in ("near", "far")])
        assert ours == pytest.approx(theirs, abs=0.0012 * np.ptp(theirs)), name


def test_a_sealed_board_keeps_its_water(example):
    moisture = example("moving_moisture")
    sealed = attrs.evolve(moisture.states["vapour"], front=None, rear=None)
    model = moisture.model.replace({"board.material.states": {**moisture.states, "vapour": sealed}})
    fields = f1.solve(model, 600, tolerance=1).fields()
    bound, liquid, vapour = (np.average(fields.state(name), 1, fields.mass) for name in ("bound", "liquid", "vapour"))
    assert bound[-1] < 0.7 * 135
    assert bound + liquid + 0.68 * vapour == pytest.approx(135 + 5 + 0.68 * 0.009, rel=1e-9)


def test_pore_pressure_peaks_as_in_an_independent_solution(example):
    fields = example("pore_pressure").result.fields()
    pressure = fields.state("pressure")
    assert pressure.max(axis=1) == pytest.approx([1.07e6, 1.27e6, 1.39e6], rel=0.02)
    assert fields.depth[pressure.argmax(axis=1)] == pytest.approx([0.026, 0.051, 0.076], abs=0.002)


@needs_shared
def test_the_heat_shield_is_within_10_k_of_fiat_after_a_minute(example):
    result, fiat = example("ablation_workshop").result, read_columns(TACOT / "case1_FIAT_temperature.csv")
    assert result.time[-1] == 60
    for depth in ("1mm", "2mm", "4mm", "8mm", "16mm"):
        (expected,) = fiat[f"T_{depth}_K"][fiat["time_s"] == 60]
        assert result.temperature(depth)[-1] + 273.15 == pytest.approx(expected, abs=10), depth


def test_the_heat_shield_asks_for_its_tables(tmp_path):
    with pytest.raises(SystemExit, match="Give the folder of TACOT's tables"):
        run_script("ablation_workshop", tmp_path, tmp_path)


def private_names(source):
    """Any import from within fire1d, any name of `f1` that it does not export, and any attribute that starts with _."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            ours = [alias for alias in node.names if alias.name.startswith("fire1d")]
            found += [alias.name for alias in ours if (alias.name, alias.asname) != ("fire1d", "f1")]
        elif isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("fire1d")):
            found.append(ast.unparse(node))
        elif isinstance(node, ast.Attribute):
            unexported = ast.unparse(node.value) == "f1" and node.attr not in f1.__all__
            if unexported or node.attr.startswith("_"):
                found.append(ast.unparse(node))
    return found


@pytest.mark.parametrize("name", NAMES)
def test_an_example_uses_public_names_only(name):
    assert private_names((GALLERY / f"{name}.py").read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "source", ["import fire1d.kernel", "from fire1d.solver import grid", "from .. import x", "f1.kernel", "a._stored"]
)
def test_a_private_name_would_be_found(source):
    assert len(private_names(source)) == 1
