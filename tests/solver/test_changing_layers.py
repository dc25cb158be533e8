"""Layers that react, dry, swell, do not recover or fall off."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import fire1d as f1
from support import ROOT, slab

PLATE = f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.005)
schemes = pytest.mark.parametrize("scheme", ["fe", "fd", f1.FiniteElement(2)], ids=["fe", "fd", "quadratic"])


def lump(material, front):
    return f1.Model([f1.Lumped("lump", material, thickness=0.01)], front)


def swelling(expansion, **more):
    char = {"conductivity": 0.1, "expansion": expansion, "mass_fraction": 0.4}
    return f1.Material(0.4, 1000, 1000, reactions=[{"start": 150, "end": 300}], char=char, **more)


@pytest.mark.parametrize(
    ("order", "left"), [(0, lambda d: np.maximum(1 - d, 0)), (1, lambda d: np.exp(-d)), (2, lambda d: 1 / (1 + d))]
)
def test_arrhenius_kinetics_follow_the_closed_form_on_a_ramp(order, left):
    material = f1.Material(
        None, 1000, 1000, reactions=[{"pre_exponential": 2e7, "activation_energy": 1.1e5, "order": order}]
    )
    result = f1.solve(lump(material, f1.Dirichlet([(0, 20), (1000, 520)])), 1000, tolerance=0.01)
    doses = [quad(lambda t: 2e7 * math.exp(-1.1e5 / 8.314462618 / (293.15 + t / 2)), 0, end)[0] for end in result.time]
    assert result.conversion("lump") == pytest.approx(1 - left(np.array(doses)), abs=5e-4)


def test_heat_of_reaction_and_the_chars_capacity_are_as_the_equation_has_them():
    char = {"specific_heat": 2000, "mass_fraction": 0.25}
    material = f1.Material(None, 1000, 1000, reactions=[{"start": 220, "end": 320, "heat": 3e5}], char=char)
    needed = 10 * (1000 * 200 + (1000 + 500) / 2 * 100 + 3e5 + 500 * 180)
    result = f1.solve(lump(material, f1.Flux(needed / 1000)), 1000)
    assert result.temperature("lump")[-1] == pytest.approx(500, abs=0.1)
    assert result.mass()[[0, -1]] == pytest.approx([10, 2.5])


def test_moisture_evaporates_once_and_gives_no_heat_back():
    material = f1.Material(None, 1000, 1000, moisture=0.1)
    needed = 10 * (1000 * 180 + 0.1 * (4180 * 90 + 2.257e6))
    back = 10 * 1000 * 150
    flux = [(0, needed), (1, needed), (1, -back), (2, -back), (2, back), (3, back)]
    result = f1.solve(lump(material, f1.Flux(flux)), 3, times=[0, 1, 2, 3])
    assert result.temperature("lump") == pytest.approx([20, 200, 50, 200], abs=0.1)
    assert result.mass() == pytest.approx([11, 10, 10, 10])


@schemes
@pytest.mark.parametrize("expansion", [0.5, 40])
def test_char_stays_char_and_insulates_by_its_swollen_thickness(scheme, expansion):
    hot = [(0, 20), (2000, 500), (4000, 500), (4001, 120)]
    cold = [(0, 20), (2000, 500), (4000, 500), (4001, 20)]
    model = slab(f1.Dirichlet(hot), f1.Dirichlet(cold), 0.001, swelling(expansion))
    result = f1.solve(model, 8000, times=[0, 8000], scheme=scheme)
    assert result.thickness() == pytest.approx([0.001, 0.001 * expansion])
    assert result.char_depth() == pytest.approx([0, 0.001])
    assert result.heat_flux("rear")[-1] == pytest.approx(0.1 * 100 / (0.001 * expansion), rel=1e-3)


@schemes
def test_a_char_front_at_rest_lies_where_the_kirchhoff_transform_puts_it(scheme):
    def conductance(t):
        alpha = np.clip((t - 150) / 150, 0, 1)
        return (0.4 - 0.3 * alpha) / (1 + 4 * alpha)

    model = slab(f1.Dirichlet([(0, 20), (4000, 600)]), f1.Dirichlet(20), 0.002, swelling(5))
    result = f1.solve(model, 5000, times=[5000], probes={"p": 0.0004}, scheme=scheme)
    total = quad(conductance, 20, 600, points=[150, 300])[0]
    assert result.heat_flux("front")[0] == pytest.approx(total / 0.002, rel=2e-3)
    assert result.char_depth()[0] == pytest.approx(
        0.002 * quad(conductance, 225, 600, points=[300])[0] / total, rel=0.02
    )


@pytest.mark.parametrize(
    ("shape", "front", "flux"),
    [
        ("cylinder", "outer", 0.1 * 100 / (0.05 * math.log(0.07 / 0.05))),
        ("sphere", "outer", 0.1 * 100 / (0.05**2 * (1 / 0.05 - 1 / 0.07))),
        ("cylinder", "inner", 0.1 * 100 / (0.052 * math.log(0.052 / 0.032))),
    ],
)
def test_a_curved_layer_swells_away_from_its_rear_face(shape, front, flux):
    faces = f1.Dirichlet([(0, 20), (900, 500)]), f1.Dirichlet([(0, 20), (900, 400)])
    model = slab(*faces, 0.002, swelling(10), geometry=f1.Geometry(shape, 0.05, front))
    assert f1.solve(model, 5000, times=[5000]).heat_flux("rear")[0] == pytest.approx(flux, rel=2e-3)


@pytest.mark.parametrize("inside", [f1.Adiabatic(), f1.Robin(20, 10)], ids=["empty", "cooled"])
def test_a_coated_tube_is_the_same_from_either_side(inside):
    layers, fire = [f1.Layer("coat", swelling(15), 0.001), PLATE], f1.Radiative("iso834", 25, 0.8)
    outwards = f1.solve(f1.Model(layers[::-1], inside, fire, geometry=f1.Geometry("cylinder", 0.03, "inner")), 1800)
    inwards = f1.solve(f1.Model(layers, fire, inside, geometry=f1.Geometry("cylinder", 0.03)), 1800)
    assert outwards.temperature("plate") == pytest.approx(inwards.temperature("plate"), abs=0.1)
    assert -outwards.heat_flux("rear")[1:] == pytest.approx(inwards.heat_flux("front")[1:], rel=0.01)


def test_depths_of_char_and_of_an_isotherm_belong_to_the_heated_face():
    fire = f1.Radiative("iso834", 25, 0.8)
    ahead, behind = (
        f1.solve(slab(*faces, 0.1, swelling(1)), 1800, tolerance=1)
        for faces in ((fire, f1.Adiabatic()), (f1.Adiabatic(), fire))
    )
    assert 0.005 < ahead.char_depth()[-1] < 0.03
    assert behind.char_depth(face="rear") == pytest.approx(ahead.char_depth(), abs=1e-4)
    assert behind.isotherm_depth(300, face="rear") == pytest.approx(ahead.isotherm_depth(300), abs=1e-4)
    assert behind.char_depth().max() == behind.isotherm_depth(300).max() == 0


def test_the_char_depth_of_a_hot_material_with_no_reactions_points_to_the_isotherm():
    with pytest.warns(f1.InputWarning, match="use isotherm_depth"):
        f1.solve(slab(f1.Dirichlet(500)), 600).char_depth()


def test_a_bore_that_closes_ever_more_slowly_is_an_error_too():
    layers = [f1.Layer("coat", swelling(15), 0.001), f1.Layer("pipe", "carbon_steel", 0.005)]
    model = f1.Model(layers, f1.Radiative("iso834", 25, 0.8), geometry=f1.Geometry("cylinder", 0.005, "inner"))
    with pytest.raises(f1.SolveError, match="closed the bore"):
        f1.solve(model, 1800)


def test_swelling_that_closes_a_bore_is_an_error():
    model = slab(f1.Dirichlet(600), None, 0.002, swelling(10), geometry=f1.Geometry("cylinder", 0.005, "inner"))
    with pytest.raises(f1.SolveError, match="closed the bore"):
        f1.solve(model, 3000, tolerance=5)


@schemes
def test_an_irreversible_material_keeps_the_conductivity_of_its_highest_temperature(scheme):
    material = f1.Material([(20, 1), (820, 0.2)], 1000, 1000, irreversible=True)
    faces = (f1.Dirichlet([(0, 20), (500, 620), (2000, 620), (2100, end)]) for end in (120, 20))
    result = f1.solve(slab(*faces, 0.01, material), 4000, times=[4000], scheme=scheme)
    assert result.heat_flux("rear")[0] == pytest.approx(0.4 * 100 / 0.01, rel=1e-3)


@pytest.mark.filterwarnings("ignore::fire1d.RangeWarning")
def test_softwood_that_has_lost_all_its_capacity_follows_the_fire():
    model = slab(f1.Radiative("rws", 25, 0.8), thickness=0.04, material=f1.materials.softwood())
    assert f1.solve(model, 1200, times=[1200], tolerance=2).temperature("rear")[0] == pytest.approx(1250, abs=2)


def test_the_mean_conductivity_differs_from_the_local_one_as_it_should():
    material = f1.Material(lambda t: 0.1 + 1e-6 * t**2, 100, 1000)
    layers = [f1.Layer(name, material, 0.005, conductivity_at="mean") for name in "ab"]
    result = f1.solve(f1.Model(layers, f1.Dirichlet(900), f1.Dirichlet(100)), 300, times=[300])
    middle = result.temperature("a.rear")[0]
    for hot, cold in ((900, middle), (middle, 100)):
        expected = (0.1 + 1e-6 * ((hot + cold) / 2) ** 2) * (hot - cold) / 0.005
        assert result.heat_flux("front")[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "falls_off", [{"time": 500 * math.log(2)}, {"temperature": 420}, {"time": 9e9, "temperature": 420}]
)
def test_after_a_fall_the_boundary_acts_on_the_next_layer(falls_off):
    cover = f1.Lumped("cover", f1.Material(None, 8000, 500), thickness=0.0075, falls_off=falls_off)
    result = f1.solve(f1.Model([cover, PLATE], f1.Robin(820, 100)), 1200)
    fall = 500 * math.log(2)
    expected = 820 - np.where(
        result.time < fall, 800 * np.exp(-result.time / 500), 400 * np.exp((fall - result.time) / 200)
    )
    assert result.fall_times == pytest.approx({"cover": fall}, abs=0.05)
    assert result.temperature("plate") == pytest.approx(expected, abs=0.1)
    assert result.energy.carried_off == pytest.approx(3e4 * 400, rel=1e-3)
    assert result.mass()[[0, -1]] == pytest.approx([100, 40])


def test_a_fall_takes_the_layers_before_it_and_the_gap_behind_it():
    board = f1.Material(0.2, 800, 1000)
    layers = [f1.Layer("a", board, 0.01), f1.Layer("b", board, 0.01, falls_off={"time": 0}), f1.Gap("cavity", 3), PLATE]
    result = f1.solve(f1.Model(layers, f1.Robin(820, 100)), 600)
    assert result.temperature("plate") == pytest.approx(820 - 800 * np.exp(-result.time / 200), abs=0.1)
    assert result.temperature("a.rear") == pytest.approx(result.temperature("plate"))
    assert result.thickness()[-1] == 0


def test_a_fall_at_a_temperature_is_within_its_own_error_in_time_and_one_at_a_time_has_none():
    covers = [
        f1.Lumped(name, f1.Material(None, 8000, 500), thickness=0.005, falls_off=falls_off)
        for name, falls_off in (("a", {"time": 100}), ("b", {"temperature": 420}))
    ]
    result = f1.solve(f1.Model([*covers, PLATE], f1.Robin(820, 100)), 1200)
    # The time constant is 600 s with both covers, and 400 s with one. At the fall the plate warms by 1 K/s.
    exact = 100 + 400 * math.log(2 * math.exp(-100 / 600))
    assert result.fall_time_errors == {"a": 0, "b": pytest.approx(result.error_estimate, rel=0.01)}
    assert abs(result.fall_times["b"] - exact) <= result.fall_time_errors["b"]


@pytest.mark.filterwarnings("ignore::fire1d.RangeWarning")
def test_the_plies_of_laminated_timber_fall_when_an_independent_solver_has_them_fall():
    result = f1.load_case(ROOT / "tests" / "benchmark" / "cases" / "clt_plies.toml").solve()
    assert list(result.fall_times.values()) == pytest.approx([3318.8, 4973.9, 6357.1], abs=1)
    assert 0 < result.fall_time_errors["ply1"] < result.fall_time_errors["ply3"] < 1


def test_gas_that_cools_far_more_than_its_reaction_takes_few_steps():
    char = {"conductivity": 0.07, "mass_fraction": 0.2, "expansion": 6, "gas_specific_heat": 1900}
    material = f1.Material(0.2, 1000, 1000, char=char, reactions=[{"start": 150, "end": 450, "heat": 1e4}])
    result = f1.solve(slab(f1.Radiative("hydrocarbon", 25, 0.8), thickness=0.002, material=material), 1800)
    assert result.work.steps < 600
    assert abs(result.energy.imbalance) < 1e-9 * result.energy.front
