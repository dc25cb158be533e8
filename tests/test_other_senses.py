"""Input that could be taken in another sense than it was meant is converted, or warns. Any other warning fails."""

import math
from pathlib import Path

import numpy as np
import pint
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main
from fire1d.units import DIMENSIONS, bare
from support import board_on_steel, slab

Q = pint.UnitRegistry().Quantity
PLATE = f1.Model([f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.01)], f1.Robin(820, 50))


def doubt(match):
    return pytest.warns(f1.InputWarning, match=match)


@pytest.mark.parametrize(
    "make",
    [
        lambda: f1.Dirichlet(([0, 1800], [20, 900])),
        lambda: f1.Dirichlet(((0, 1800), (20, 900))),
        lambda: f1.Dirichlet([[0, 1800], [20, 900]]),
        lambda: f1.Dirichlet(np.array([[0, 1800], [20, 900]])),
        lambda: f1.Dirichlet((np.array([0, 3600]), np.array([800, 1000]))),
        lambda: f1.Flux([[0, 600], [0, 5e4]]),
        lambda: f1.Robin(900, h=([0, 600], [10, 25])),
        lambda: f1.Material(1, 1000, ([20, 800], [500, 1000])),
    ],
)
def test_two_columns_are_not_taken_for_two_rows_unseen(make):
    with doubt("is read as the rows .*zip"):
        make()


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 900), (20, 20)],
        [[0, 20], [1800, 900]],
        ((0, 20), (60, 900)),
        [[0, 820], [3600, 20]],
        ([0, 900], ["9 s", 20]),
    ],
)
def test_two_rows_that_are_plainly_rows_do_not_warn(rows):
    assert f1.Dirichlet(rows).temperature(0) == rows[0][1]


@pytest.mark.parametrize("columns", [([20, 400, 800], [0.1, 0.2, 0.3]), ([20, 800], [0.1, 0.3])])
def test_columns_that_cannot_be_rows_are_told_how(columns):
    with pytest.raises(f1.InputError, match="zip"):
        f1.Material(columns, 300, 1200)


def test_one_history_is_not_taken_for_two_members_unseen():
    with doubt("has the output times as its history"):
        f1.solve_many(PLATE, 600, {"front.temperature": ([0, 300, 600], [20, 500, 900])}, times=[0, 300, 600])


RISE = "is a temperature of -133.15 °C, .* for a rise of 140 K from 20 °C, give 160"


@pytest.mark.parametrize(
    "ask",
    [
        lambda limit: f1.solve_many(PLATE, 600, {"front.h": [50]}, limits={"rear": limit}),
        lambda limit: f1.solve_many(PLATE, 600, {"front.h": [50]}).probability(limit, "rear"),
        lambda limit: f1.required_thickness(board_on_steel(), limit=limit, duration=600),
        lambda limit: f1.design_table(board_on_steel(), section_factors=[200], limits=[limit], durations=[600]),
    ],
)
def test_a_rise_in_kelvin_is_not_taken_for_a_temperature_unseen(ask):
    with doubt(RISE):
        ask("140 K")
    ask("433.15 K")


@pytest.mark.parametrize("command", [["run"], ["design"], ["sweep", "--vary", "front.h=25"]], ids=str)
@pytest.mark.usefixtures("folder")
def test_nor_on_the_command_line_or_in_a_case_file(command):
    CliRunner().invoke(main, ["example", "board_on_steel"])
    done = CliRunner().invoke(main, [*command, "board_on_steel.toml", "--limit", "rear=140 K"])
    assert done.stderr.count("for a rise of 140 K from 20 °C, give 160") == 1
    case = Path("board_on_steel.toml")
    case.write_text(case.read_text(encoding="utf-8").replace("steel = 550", 'rear = "140 K"'), encoding="utf-8")
    with doubt(RISE):
        f1.load_case(case)


def test_kelvin_is_right_for_a_stack_that_starts_colder():
    cold = PLATE.replace({"initial_temperature": "77 K"})
    (time,) = f1.solve_many(cold, 600, {"front.h": [50]}).time_to("140 K", "plate")
    assert time == pytest.approx(800 * math.log((1093.15 - 77) / (1093.15 - 140)), abs=0.1)


def test_a_layer_that_would_fall_at_once_warns():
    with doubt("board.falls_off.temperature: .* falls at once"):
        board_on_steel().replace({"board.falls_off": f1.FallsOff(temperature="140 K")})


@pytest.mark.parametrize("path", ["initial_temperature", "front.temperature"])
@pytest.mark.parametrize("value", [293.15, [(0, 293), (600, 1100)]])
def test_a_rooms_temperature_in_kelvin_warns(path, value):
    with doubt(f"{path}: 293.* looks like kelvin"):
        PLATE.replace({path: value})


def law_with(name):
    return f1.state_law(eval(f"lambda conversion, {name}=1.0: 0.1 * {name}"))


@pytest.mark.parametrize("name", ["expansion", "T", "Temperature", "temprature", "heatingrate"])
def test_an_argument_that_looks_like_a_state_is_not_a_constant_unseen(name):
    with doubt(f"{name}: is no state, so it is a constant"):
        assert law_with(name).parameters == {name: 1}


@pytest.mark.parametrize("name", ["time", "depth", "gas_flux"])
def test_an_input_with_a_default_stays_a_parameter_and_says_so(name):
    with doubt(f"{name}: has a default, so it is a constant"):
        assert law_with(name).parameters == {name: 1}


@pytest.mark.parametrize("name", ["most", "temperature0", "thickness_ref", "density", "most_expansion"])
def test_an_ordinary_parameter_does_not_warn(name):
    assert law_with(name).parameters == {name: 1}


@pytest.mark.parametrize("source", ["100 kW/m3", "1e5", "1.5MW/m³", "-200 W/m^3", "100000"])
def test_a_source_of_heat_is_not_taken_for_a_citation_unseen(source):
    with doubt("releases no heat"):
        f1.Material(1, 1000, 1000, source=source)
    (fault,) = f1.check_material(conductivity=1, density=1000, specific_heat=1000, source=source)
    assert "releases no heat" in fault


@pytest.mark.parametrize("source", ["EN 1992-1-2", "2019", "2007 Wakili", "cone tests at 50 kW/m2"])
def test_a_citation_does_not_warn(source):
    assert f1.Material(1, 1000, 1000, source=source).source == source


def test_a_char_with_no_mass_warns_unless_it_has_no_thickness_either():
    for expansion in (1, 0.5, 20, [(20, 1), (600, 9)]):
        with doubt("no mass, but keeps a thickness"):
            f1.Char(mass_fraction=0, expansion=expansion)
    assert f1.Char(mass_fraction=0, expansion=0.001).mass_fraction == 0


@f1.state_law
def rate_in_kelvin(temperature):
    return 1e5 * math.exp(-1e4 / temperature)


@pytest.mark.parametrize(
    "keys",
    [
        {"conductivity": [(293, 0.1), (1073, 0.3)]},
        {"conductivity": lambda kelvin: 0.005 * math.sqrt(kelvin)},
        {"specific_heat": [(20, 0.9), (100, 0.9), (110, 25), (120, 0.9)]},
        {"density": [(20, 2.3), (1000, 2.1)]},
        {"valid_range": (293, 1473)},
        {"reactions": [{"start": 250, "end": 400, "heat": 400}]},
        {"reactions": [{"start": 523.15, "end": 673.15}]},
        {"reactions": [{"pre_exponential": 1e7, "activation_energy": 120}]},
        {"reactions": [{"rate": rate_in_kelvin}]},
        {"reactions": [{"start": 250, "end": 400}], "char": {"conductivity": [(573, 0.1), (1073, 0.2)]}},
    ],
    ids=" ".join,
)
def test_each_slip_that_check_material_finds_warns_once_in_a_model(keys):
    material = f1.Material(**{"conductivity": 1, "density": 1000, "specific_heat": 1000, **keys})
    (fault,) = f1.check_material(material)
    with doubt("") as caught:
        slab(f1.Dirichlet(900), material=material)
    assert [str(each.message).partition(":")[0] for each in caught] == [f"slab.material.{fault.partition(':')[0]}"]


@pytest.mark.parametrize("law", [[(300, 0.1), (300, 0.4)], lambda t: 0.1 if t < 300 else 0.4])
def test_a_step_at_300_is_no_slip(law):
    assert f1.check_material(f1.Layer("wood", f1.Material(law, 450, 1500), 0.1).material) == []


def test_a_table_against_the_mean_temperature_may_start_at_300():
    material = f1.Material([(300, 0.02), (800, 0.01)], 1300, 1400)
    assert f1.Layer("coating", material, 0.001, conductivity_at="mean").material is material
    with doubt("kelvin"):
        f1.Layer("coating", f1.Material([(293, 0.02), (1073, 0.01)], 1300, 1400), 0.001, conductivity_at="mean")


@pytest.mark.parametrize(
    ("path", "values", "plain"),
    [
        ("plate.thickness", Q([5, 20], "mm"), [0.005, 0.02]),
        ("plate.thickness", [Q(5, "mm"), Q(2, "cm")], [0.005, 0.02]),
        ("plate.material.specific_heat", Q([0.4, 0.6], "kJ/(kg K)"), [400, 600]),
        ("front.temperature", Q([773.15, 1073.15], "K"), [500, 800]),
        ("front.temperature", Q([500, 800], "degC"), [500, 800]),
        ("front.temperature", Q([932, 1472], "degF"), [500, 800]),
        ("front.temperature.scale", Q([50, 100], "percent"), [0.5, 1]),
        ("front.temperature", (Q([0, 10], "min"), Q([[293.15, 1073.15]], "K")), ([0, 600], [[20, 800]])),
        ("front.temperature", (np.array([0, 10], "m8[m]"), [[20, 800]]), ([0, 600], [[20, 800]])),
    ],
)
def test_an_array_keeps_its_unit_in_an_ensemble(path, values, plain):
    found, expected = (f1.solve_many(PLATE, 600, {path: each}).temperature("plate") for each in (values, plain))
    assert found == pytest.approx(expected, abs=1e-6)


def test_so_do_single_values_output_times_and_measurements():
    model = PLATE.replace({"plate.thickness": Q(5, "mm"), "front.temperature": [(Q(0, "s"), Q(1093.15, "K"))]})
    result = f1.solve(model, Q(10, "min"), times=Q([5, 10], "min"), tolerance=Q(0.1, "degC"))
    assert result.temperature("plate") == pytest.approx(820 - 800 * np.exp([-0.75, -1.5]), abs=0.1)
    assert result.tolerance == 0.1
    test = f1.FireTest(PLATE, {"plate": (Q([0, 1, 2], "min"), Q([293.15, 303.15, 313.15], "K"))})
    assert np.ravel(test.measured["plate"]) == pytest.approx([0, 60, 120, 20, 30, 40])


def test_a_unit_of_another_quantity_is_refused():
    with pytest.raises(f1.InputError, match=r"plate\.thickness: got a value in second; give a length"):
        f1.solve_many(PLATE, 600, {"plate.thickness": Q([5, 20], "s")})


@pytest.mark.parametrize(
    ("dimension", "unit", "factor"),
    [
        ("conductivity", "mW/(cm K)", 0.1),
        ("heat transfer coefficient", "W/(cm**2 K)", 1e4),
        ("mass flux", "g/(m**2 min)", 1e-3 / 60),
        ("molar energy", "kJ/mol", 1e3),
        ("section factor", "1/ft", 1 / 0.3048),
        ("density", "g/l", 1),
        ("temperature difference", "delta_degF", 5 / 9),
    ],
)
def test_units_that_only_pint_knows_are_converted(dimension, unit, factor):
    assert dimension in DIMENSIONS
    assert bare(Q(2, unit), dimension) == pytest.approx(2 * factor)
