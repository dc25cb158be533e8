"""Whole solves against closed forms and against SciPy."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erfc, erfcx

import fire1d as f1
from support import board_on_steel, slab

SIGMA = 5.670374419e-8
PLATE = f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.005)  # 20 kJ/m²K
both_schemes = pytest.mark.parametrize("scheme", ["fe", "fd"])


def lumped_reference(rate, times, **options):
    return solve_ivp(rate, (0, times[-1]), [20.0], t_eval=times, rtol=1e-9, atol=1e-9, **options).y[0]


@both_schemes
@pytest.mark.parametrize("tolerance", [1, 0.1, 0.01])
def test_a_convective_face_of_a_deep_slab_is_within_an_honest_estimate(scheme, tolerance):
    times = np.array([1.0, 10, 100, 1000])
    result = f1.solve(slab(f1.Robin(1020, 200), thickness=0.5), 1000, times=times, scheme=scheme, tolerance=tolerance)
    exact = 1020 - 1000 * erfcx(200 * np.sqrt(1e-6 * times))
    assert np.abs(result.temperature("front") - exact).max() <= result.error_estimate <= tolerance


@both_schemes
@pytest.mark.parametrize("side", ["front", "rear"])
def test_a_flux_works_on_either_face(scheme, side):
    faces = {"front": f1.Adiabatic(), "rear": f1.Adiabatic(), side: f1.Flux(2e4)}
    result = f1.solve(slab(thickness=0.3, **faces), 900, scheme=scheme)
    assert result.temperature(side) == pytest.approx(20 + 4e4 * np.sqrt(1e-6 * result.time / np.pi), abs=0.1)


@both_schemes
@pytest.mark.parametrize("front", ["outer", "inner"])
@pytest.mark.parametrize(("shape", "resistance"), [("cylinder", math.log), ("sphere", lambda r: -1 / r)])
def test_a_curved_shell_reaches_its_steady_profile(scheme, front, shape, resistance):
    model = slab(f1.Dirichlet(520), f1.Dirichlet(20), 0.04, geometry=f1.Geometry(shape, 0.01, front))
    first, middle, last = map(resistance, (0.05, 0.04, 0.01) if front == "outer" else (0.01, 0.02, 0.05))
    result = f1.solve(model, 1e5, times=[1e5], probes={"p": 0.01}, scheme=scheme)
    assert result.temperature("p")[0] == pytest.approx(20 + 500 * (middle - last) / (first - last), abs=0.1)


def test_a_lump_in_a_cylinder_has_its_capacity_per_area_of_its_own_surface():
    model = f1.Model(
        [f1.Layer("w", f1.Material(1, 100, 1000), 0.03), PLATE],
        f1.Dirichlet(120),
        geometry=f1.Geometry("cylinder", 0.01),
    )
    stored = f1.solve(model, 1e5, times=[1e5]).energy.stored
    assert stored == pytest.approx(100 * (2e4 * 0.01 / 0.04 + 1e5 * (0.04**2 - 0.01**2) / (2 * 0.04)), rel=1e-6)


def test_a_stack_can_begin_and_end_with_a_gap():
    model = f1.Model([f1.Gap("a", 100), f1.Gap("b", 100), PLATE, f1.Gap("c", 25)], f1.Dirichlet(920), f1.Robin(20, 100))
    result = f1.solve(model, 3000)
    expected = 20 + 900 * 50 / 70 * (1 - np.exp(-70 * result.time / 2e4))
    assert result.temperature("plate") == pytest.approx(expected, abs=0.1)
    assert result.temperature("a.rear")[1:] == pytest.approx((920 + expected[1:]) / 2, abs=0.1)


def test_a_cavity_radiates():
    model = f1.Model([f1.Gap("cavity", 3, (0.9, 0.5)), PLATE], f1.Dirichlet(800))
    result = f1.solve(model, 1800)
    radiant = SIGMA / (1 / 0.9 + 1 / 0.5 - 1)
    expected = lumped_reference(
        lambda _, y: (3 * (800 - y) + radiant * (1073.15**4 - (y + 273.15) ** 4)) / 2e4, result.time
    )
    assert result.temperature("plate") == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("radiation", [{"radiation_temperature": 700}, {"incident_flux": SIGMA * 973.15**4}])
def test_radiation_can_differ_from_the_gas_and_h_can_change_with_time(radiation):
    result = f1.solve(f1.Model([PLATE], f1.Radiative(100, [(0, 10), (1800, 100)], 0.6, **radiation)), 1800)
    expected = lumped_reference(
        lambda t, y: ((10 + t / 20) * (100 - y) + 0.6 * SIGMA * (973.15**4 - (y + 273.15) ** 4)) / 2e4, result.time
    )
    assert result.temperature("plate") == pytest.approx(expected, abs=0.1)


@both_schemes
def test_a_step_in_the_initial_profile_spreads_as_the_error_function(scheme):
    model = slab(f1.Adiabatic(), thickness=0.2, initial_temperature=[(0.1, 520), (0.1, 20)])
    result = f1.solve(model, 200, times=[20, 200], probes={"p": 0.105}, scheme=scheme)
    assert result.temperature("p") == pytest.approx(20 + 250 * erfc(0.005 / np.sqrt(4e-6 * result.time)), abs=0.1)


def test_no_step_jumps_a_latent_peak():
    salt = f1.Material(None, 1000, [(104.9, 1000), (105, 1_501_000), (105.1, 1000)])
    result = f1.solve(f1.Model([f1.Lumped("salt", salt, thickness=0.01)], f1.Flux(1000)), 3600, times=[1500, 3600])
    assert result.temperature("salt") == pytest.approx([105, 20 + (3.6e6 - 1.5e6) / 1e4], abs=0.1)


@pytest.mark.parametrize(
    ("flux", "heat"),
    [
        ([(4000, 0), (4000, 1e6), (4002, 1e6), (4002, 0)], 2e6),
        (lambda t: 1e6 if 4000 < t < 4002 else 0, 2e6),
        (lambda t: 1e6 * math.exp(-((t - 4000) ** 2)), 1e6 * math.sqrt(math.pi)),
    ],
    ids=["table", "steps in a function", "smooth pulse"],
)
def test_no_step_jumps_a_fire_of_two_seconds(flux, heat):
    result = f1.solve(f1.Model([PLATE], f1.Flux(flux)), 7200, times=[7200])
    assert result.temperature("plate")[0] == pytest.approx(20 + heat / 2e4, abs=0.1)


@both_schemes
def test_nothing_rings_after_a_sudden_change(scheme):
    model = slab(f1.Dirichlet([(100, 20), (100, 1000)]))
    result = f1.solve(model, 200, times=np.arange(99.0, 200), probes={"p": 0.002, "q": 0.01}, scheme=scheme)
    for place in result.places:
        assert np.diff(result.temperature(place)).min() > -1e-3
        assert result.peak(place) <= 1000 + 1e-6


@both_schemes
def test_a_foil_beside_wool_acts_as_a_lump(scheme):
    aluminium, wool = f1.Material(200, 2700, 900), f1.Layer("wool", f1.Material(0.04, 60, 850), 0.05)
    solid, lumped = (
        f1.solve(f1.Model([foil, wool], f1.Radiative("iso834", 25, 0.2), f1.Robin(20, 9)), 1800, scheme=scheme)
        for foil in (f1.Layer("foil", aluminium, 1e-4), f1.Lumped("foil", aluminium, thickness=1e-4))
    )
    assert solid.work.steps < 200
    for place in ("front", "rear"):
        assert solid.temperature(place) == pytest.approx(lumped.temperature(place), abs=0.1)


def test_a_thin_sheet_that_follows_the_fire_is_right_between_steps():
    sheet = f1.Lumped("sheet", f1.Material(None, 1000, 1000), thickness=1e-7)
    result = f1.solve(f1.Model([sheet], f1.Robin(f1.fires.iso834(), 1e4)), 3600, times=np.arange(1.0, 3601))
    assert result.temperature("sheet") == pytest.approx(20 + 345 * np.log10(8 * result.time / 60 + 1), abs=0.1)


def noisy_log(rows):
    time = np.linspace(0, 7200, rows)
    return np.c_[time, 20 + 345 * np.log10(8 * time / 60 + 1) + np.random.default_rng(0).normal(0, 1, rows)]


@pytest.mark.filterwarnings("ignore::fire1d.RangeWarning")
@pytest.mark.parametrize("boundary", [lambda log: f1.Radiative(log, 25, 0.8), f1.Dirichlet], ids=["radiative", "held"])
def test_a_noisy_log_takes_few_steps_and_matches_stepping_on_every_row(boundary):
    model, times = board_on_steel(front=boundary(noisy_log(100_001))), np.arange(0, 7201.0, 300)
    result = f1.solve(model, 7200, times=times)
    assert result.work.steps < 10_000
    every_row = f1.solve(model, 900, times=times[:4], integrator=f1.ESDIRK4(step=0.072), tolerance=0.02)
    for place in ("front", "steel"):
        assert result.temperature(place)[:4] == pytest.approx(every_row.temperature(place), abs=0.1)


@pytest.mark.parametrize("period", [3.0, 20.0, 30.0])
@pytest.mark.parametrize("tabulated", [True, False])
def test_a_smoothed_oscillation_brings_in_all_its_heat(period, tabulated):
    def flux(t):
        return 500 * (1 + np.sin(2 * np.pi * t / period))

    time = np.arange(0, 3600.1)
    result = f1.solve(f1.Model([PLATE], f1.Flux(np.c_[time, flux(time)] if tabulated else flux)), 3600)
    # Every output lies at the end of a period, so the heat is that of the mean flux.
    assert np.abs(result.temperature("plate") - 20 - 500 * result.time / 2e4).max() <= result.error_estimate
    assert result.energy.front == pytest.approx(500 * 3600, rel=1e-7)


def test_a_short_fire_within_a_dense_log_is_not_smoothed_away():
    time = np.linspace(0, 7200, 72_001)
    gas = np.where(np.abs(time - 4000) < 1.05, 1100.0, 20.0)
    corners = [(3998.9, 20), (3999, 1100), (4001, 1100), (4001.1, 20)]
    dense, sparse = (
        f1.solve(board_on_steel(front=f1.Radiative(log, 25, 0.8)), 7200) for log in (np.c_[time, gas], corners)
    )
    assert dense.temperature("front") == pytest.approx(sparse.temperature("front"), abs=0.1)
    assert dense.peak("front") == pytest.approx(sparse.peak("front"), abs=0.2)


def test_a_steady_probe_beside_a_corner_of_the_conductivity_is_exact():
    model = slab(f1.Dirichlet(600), f1.Dirichlet(0), 0.01, f1.Material([(300, 0.1), (300, 0.4)], 100, 100))
    result = f1.solve(model, 100, times=[100], probes={"p": 0.0081})
    exact = brentq(lambda t: 0.1 * min(t, 300) + 0.4 * max(t - 300, 0) - 0.19 * 150, 0, 600)
    assert result.temperature("p")[0] == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    ("flux", "message"),
    [(-1e5, r"at \d+\.?\d* s, in plate .* below absolute zero.* check its sign"), (1e12, "in plate .* a million °C")],
)
def test_a_solve_that_fails_gives_the_time_the_place_and_a_remedy(flux, message):
    with pytest.raises(f1.SolveError, match=message):
        f1.solve(f1.Model([PLATE], f1.Flux(flux)), 600)


def test_a_stack_with_no_capacity_and_no_way_out_fails_and_does_not_hang():
    with pytest.raises(f1.SolveError, match="no heat capacity"):
        f1.solve(f1.Model([f1.Gap("gap", 10)], f1.Flux(1000)), 600)


def test_a_tolerance_out_of_reach_says_what_was_reached(monkeypatch):
    monkeypatch.setattr("fire1d.limits.NODES", 150)
    model = slab(f1.Robin(900, 100), material=f1.Material(0.2, 700, [(99, 900), (100, 4e5), (101, 900)]))
    with pytest.raises(f1.ToleranceError, match=r"0.5 K is out of reach: the solver reached") as caught:
        f1.solve(model, 1800, tolerance=0.5, probes={"p": 0.01})
    assert 0.5 < caught.value.result.error_estimate < 50


def test_leaving_a_materials_range_gives_one_warning():
    layers = [f1.Lumped(name, "carbon_steel", 400) for name in "ab"]
    with pytest.warns(f1.RangeWarning, match="a reached 1300 °C, .* b reached") as caught:
        f1.solve(f1.Model(layers, f1.Radiative(1300, 25, 0.8)), 1800)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [60, 30]}, "times: .* rising order"),
        ({"times": [700]}, "times: got 700 s"),
        ({"times": [math.nan]}, "times: got nan"),
        ({"tolerance": 0}, "tolerance: got 0"),
        ({"probes": {"p": 0.5}}, "probes.p: got 0.5, but the stack is 0.02 m deep"),
        ({"probes": {"steel": 0.01}}, "probes.steel: is also the name of a layer"),
        ({"times": np.zeros(3_000_000)}, "past the limit"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(f1.InputError, match=message):
        f1.solve(board_on_steel(), 600, **options)


@pytest.mark.parametrize("seed", range(4))
def test_a_furnace_log_with_heavy_noise_matches_stepping_on_every_row(seed):
    time = np.arange(1801.0)
    log = np.c_[time, f1.fires.iso834()(time) + np.random.default_rng(seed).normal(0, 5, time.size)]
    model = board_on_steel(front=f1.Radiative(log, 25, 0.8))
    result, every_row = f1.solve(model, 1800), f1.solve(model, 1800, integrator=f1.ESDIRK4(step=0.25), tolerance=0.02)
    for place in ("front", "steel"):
        assert result.temperature(place) == pytest.approx(every_row.temperature(place), abs=0.1)


@pytest.mark.parametrize(
    ("facing", "flux", "h"),
    [
        ("vertical", 500, lambda rise: 1.31 * rise ** (1 / 3)),
        ("up", 500, lambda rise: 1.52 * rise ** (1 / 3)),
        ("down", 100, lambda rise: 0.59 * rise ** (1 / 4)),
        ("down", -100, lambda rise: 1.52 * rise ** (1 / 3)),
    ],
)
def test_natural_convection_goes_by_the_face_and_by_whether_it_is_the_warmer(facing, flux, h):
    model = slab(f1.Flux(flux), f1.Robin(20, 1, natural_convection=facing), 0.002)
    rise = f1.solve(model, 20_000, tolerance=0.001).temperature("rear")[-1] - 20
    assert (1 + h(abs(rise))) * rise == pytest.approx(flux, rel=1e-4)


def test_a_face_at_its_gauges_temperature_takes_what_the_gauge_reads():
    def face(**radiation):
        return f1.Radiative(300, 15, 0.7, **radiation)

    incident = 3e4 - 15 * (300 - 40) + 5.670374419e-8 * 313.15**4
    gauged = slab(face(gauge_flux=[(0, 3e4), (600, 3e4)], gauge_temperature=40))
    expected = f1.solve(slab(face(incident_flux=incident)), 600).temperature("front")
    assert f1.solve(gauged, 600).temperature("front") == pytest.approx(expected, abs=0.1)
    stepper = f1.Stepper(gauged, 600)
    stepper.advance(600, front_incident_flux=3e4)
    assert stepper.temperature("front") == pytest.approx(expected[-1], abs=0.2)
    held = slab(f1.Radiative(300, 15, 1, gauge_flux=3e4), f1.Dirichlet(20), 1e-6, f1.Material(100, 1000, 1000))
    assert f1.solve(held, 600).heat_flux("front")[-1] == pytest.approx(3e4, rel=1e-3)


@pytest.mark.parametrize("section_factor", [31, 36, 42, 48, 55])
def test_a_lumped_body_keeps_the_error_of_its_first_steps(section_factor):
    """In a solid that error diffuses away before the first output, and is allowed to be larger."""
    steel, fire = f1.materials.carbon_steel(), f1.fires.hydrocarbon()

    def warming(time, celsius):
        flux = 25 * (fire(time) - celsius) + 0.8 * 5.670374419e-8 * (
            (fire(time) + 273.15) ** 4 - (celsius + 273.15) ** 4
        )
        return flux * section_factor / 7850 / steel.specific_heat(celsius)

    model = f1.Model([f1.Lumped("steel", steel, section_factor)], f1.Radiative(fire, 25, 0.8))
    result = f1.solve(model, 7200, times=np.arange(0, 7201, 300))
    exact = solve_ivp(warming, (0, 300), [20.0], rtol=1e-10).y[0, -1]
    assert abs(result.temperature("steel")[1] - exact) <= result.error_estimate


def test_a_fall_below_absolute_zero_blames_no_flux_where_there_is_none():
    sink = f1.Layer("sink", f1.Material(1, 1000, 1000), 0.01, heat_source=-1e7)
    with pytest.raises(f1.SolveError, match="absolute zero, though no face has a given flux"):
        f1.solve(f1.Model([sink], f1.Robin(20, 5)), 600)
