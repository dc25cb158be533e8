import pickle

import numpy as np
import pytest
from scipy.signal import lfilter

import fire1d as f1
from fire1d.studies.fits.intervals import spread
from fire1d.studies.fits.problem import InverseProblem
from fire1d.studies.fits.search import Misfit
from fire1d_validation import gibson
from support import SHARED, needs_shared

K, C, DENSITY = (f"wool.material.{name}" for name in ("conductivity", "specific_heat", "density"))
TIME = np.arange(0, 3601, 30.0)
PLATE = f1.Model(
    [
        f1.Layer("wool", f1.Material(0.2, 128, 1000), 0.025),
        f1.Lumped("plate", f1.Material(density=7850, specific_heat=460), thickness=0.01),
    ],
    f1.Dirichlet(900),
    f1.Robin(20, 15),
)


def simulated(truth, start, places=("plate",), seed=0, time=TIME, **options):
    result, rng = f1.solve(truth, time[-1], times=time), np.random.default_rng(seed)
    measured = {at: (time, result.temperature(at) + rng.normal(size=time.size)) for at in places}
    return f1.FireTest(truth.replace(start), measured, **options)


def test_gibsons_three_numbers_come_back_from_his_exact_solution_within_2_percent():
    time = np.arange(1, 3601.0)
    layer = {"conductivity": 0.2, "volumetric_capacity": 128_000, "thickness": 0.025}
    plate = gibson.exact(time, **layer, steel_capacity=36_110, hot_face=900, rear_h=15)
    plate = plate + np.random.default_rng(0).normal(size=time.size)
    fit = f1.fit(f1.FireTest(PLATE.replace({K: 0.05, C: 600, "rear.h": 0}), {"plate": (time, plate)}), [K, C, "rear.h"])
    assert list(fit.values.values()) == pytest.approx([0.2, 1000, 15], rel=0.02)
    assert fit.rms == pytest.approx(1, abs=0.05)
    assert fit.converged
    assert fit.correlations[0, 2] > 0.9


def test_the_intervals_cover_the_truth_in_90_to_99_percent_of_200_trials():
    truth, rng = {K: 0.2, "rear.h": 15}, np.random.default_rng(1)
    clean = f1.solve(PLATE, 3600, times=TIME, tolerance=1e-3).temperature("plate")
    start, covered = PLATE.replace({K: 0.18, "rear.h": 13}), []
    for _ in range(200):
        fit = f1.fit(f1.FireTest(start, {"plate": (TIME, clean + rng.normal(size=TIME.size))}), list(truth))
        assert fit.values == pytest.approx(truth, rel=0.02)
        covered.append([low <= truth[path] <= high for path, (low, high) in fit.intervals.items()])
    assert all(0.90 <= share <= 0.99 for share in np.mean(covered, axis=0))


def test_the_intervals_still_cover_when_the_noise_is_correlated_in_time():
    x, rng, covered, naive = np.linspace(0, 1, 1000), np.random.default_rng(2), [], []
    jacobian = 100 * np.column_stack([x, x**2])
    for _ in range(400):
        noise = lfilter([1], [1, -0.95], rng.normal(size=1200))[200:]
        error = np.linalg.lstsq(jacobian, noise)[0]
        residuals = noise - jacobian @ error
        covered.append(abs(error[0]) <= spread(jacobian, [residuals], [0.05]).half_widths[0])
        naive.append(abs(error[0]) <= 1.96 * residuals.std() * np.linalg.inv(jacobian.T @ jacobian)[0, 0] ** 0.5)
    assert np.mean(naive) < 0.35
    assert 0.90 <= np.mean(covered) <= 0.99


def test_the_gradient_is_that_of_the_exact_solution_even_at_a_loose_tolerance():
    def exact(conductivity):
        layer = {"conductivity": conductivity, "volumetric_capacity": 128_000, "thickness": 0.025}
        return gibson.exact(TIME, **layer, steel_capacity=36_110, hot_face=900, rear_h=15)

    for conductivity in np.linspace(0.15, 0.25, 8):
        test = simulated(PLATE, {K: conductivity})
        misfit = Misfit(InverseProblem(test, [K], 1.0), 1.0)
        misfit.adapted(np.ones(1))
        expected = (exact(conductivity * 1.0001) - exact(conductivity * 0.9999)) / 2e-4
        assert misfit.jacobian(np.ones(1))[:, 0] == pytest.approx(expected, abs=0.5)


def test_knots_come_back_from_tests_of_their_own_thickness_and_fire_and_predict_another():
    rows = [(20, 0.05), (450, 0.1), (900, 0.25)]
    truth = PLATE.replace({K: rows})
    thin = simulated(truth.replace({"wool.thickness": 0.015, "front.temperature": "iso834"}), {K: 0.1}, seed=1)
    thick = simulated(truth.replace({"wool.thickness": 0.04}), {K: 0.1}, ("plate", 0.01, 0.03), seed=2)
    wrong = simulated(truth.replace({K + ".scale": 2}), {K: 0.1}, seed=3, weight=0, name="other")
    fit = f1.fit([thin, thick, wrong], {K: {"knots": [20, 450, 900]}})
    assert list(fit.values.values()) == pytest.approx([0.05, 0.1, 0.25], rel=0.02)
    assert [round(channel.rms) for channel in fit.channels[:4]] == [1, 1, 1, 1]
    assert fit.channels[4].held_out
    assert fit.channels[4].worst < -100
    assert fit.materials["wool"].valid_range[1] == pytest.approx(945, abs=1.5)
    assert PLATE.replace(fit.changes).get(K)(450) == fit.values[f"{K}[1]"]
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


def test_a_parameter_may_have_its_own_value_in_each_test():
    tests = [simulated(PLATE.replace({"rear.h": h}), {K: 0.1, "rear.h": 10}, seed=h, name=str(h)) for h in (12, 25)]
    fit = f1.fit(tests, {K: None, "rear.h": {"each": True}})
    assert fit.values == pytest.approx({K: 0.2, "rear.h (12)": 12, "rear.h (25)": 25}, rel=0.02)
    assert list(fit.changes) == [K]


def test_a_heavier_test_pulls_the_value_towards_its_own():
    tests = [simulated(PLATE.replace({K: k}), {K: 0.1}, weight=weight) for k, weight in ((0.2, 3), (0.204, 1))]
    assert f1.fit(tests, K).values[K] == pytest.approx(0.201, abs=3e-4)


def test_an_expansion_and_kinetics_come_back():
    char = f1.Char(conductivity=0.1, expansion=10)
    reaction = f1.Reaction(pre_exponential=1e3, activation_energy=6e4)
    paint = f1.Layer("paint", f1.Material(0.3, 1300, 1400, char=char, reactions=[reaction]), 1e-3)
    truth = f1.Model([paint, PLATE.layers[1]], f1.Radiative("iso834", 25, 0.9))
    paths = {"paint.material.char.expansion": 7, "paint.material.reactions[0].activation_energy": 6.5e4}
    fit = f1.fit(simulated(truth, paths, time=np.arange(0, 1801, 10.0)), list(paths), tolerance=0.3)
    assert list(fit.values.values()) == pytest.approx([10, 6e4], rel=0.02)


def test_only_the_product_of_density_and_specific_heat_is_determined():
    with pytest.warns(f1.InputWarning, match="the data do not determine"):
        fit = f1.fit(simulated(PLATE, {K: 0.1, C: 700}, ("plate", 0.01)), [K, C, DENSITY])
    assert list(fit.undetermined) == [C, DENSITY]
    assert DENSITY in fit.undetermined[C]
    assert fit.correlations[1, 2] == pytest.approx(-1)
    assert fit.intervals[K] == pytest.approx((0.2, 0.2), rel=0.01)


def test_a_knot_beyond_the_temperatures_of_the_test_has_no_effect():
    with pytest.warns(f1.InputWarning, match=r"do not determine wool.material.conductivity\[2\];"):
        fit = f1.fit(simulated(PLATE, {K: 0.15}, ("plate", 0.01)), {K: {"knots": [20, 950, 1200]}})
    assert "no effect" in fit.undetermined[f"{K}[2]"]
    assert np.isfinite(fit.correlations).all()


def test_a_value_that_runs_to_its_bound_is_not_passed_off_as_fitted():
    with pytest.warns(f1.InputWarning, match="do not determine"):
        fit = f1.fit(simulated(PLATE, {}), {K: (0.1, "190 mW/mK")})
    assert fit.values[K] == pytest.approx(0.19)
    assert "upper bound, 0.19 W/mK" in str(fit)


def test_a_channel_that_the_model_cannot_follow_is_pointed_out():
    test = f1.FireTest(PLATE, {"plate": (TIME, 20 + 300 * np.sin(TIME / 1200))})
    with pytest.warns(f1.InputWarning) as caught:
        f1.fit(test, K)
    assert "does not describe it" in str(caught[-1].message)


def test_a_test_leaves_out_gaps_and_readings_outside_its_span():
    test = f1.FireTest(PLATE, {"plate": ([-5, 0, 1, 2, 3, 9], [20, 21, np.nan, 23, 24, 25])}, duration=5)
    assert np.array(test.measured["plate"]).tolist() == [[0, 2, 3], [21, 23, 24]]


@pytest.mark.parametrize(
    ("measured", "message"),
    [
        ({}, "measured"),
        ({"plat": (TIME, TIME)}, 'measured.plat: .*did you mean "plate"'),
        ({"plate": TIME}, "a pair of arrays"),
        ({"plate": (TIME, TIME[1:])}, "a pair of arrays"),
        ({"plate": (TIME[::-1], TIME)}, "rising order"),
        ({"plate": (TIME, TIME * np.nan)}, "has 0 readings"),
        ({"plate": (TIME, TIME - 999)}, "at least -273.15"),
    ],
)
def test_bad_readings_are_refused(measured, message):
    with pytest.raises(f1.InputError, match=message):
        f1.FireTest(PLATE, measured)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ([], "parameters"),
        (["wool.material.conductivty"], 'did you mean "conductivity"'),
        (["wool.material"], "not a number"),
        (["wool.thickness"], 'is 0.025 in "test 1" but 0.03 in "test 2"'),
        ({K: (0.3, 0.1)}, "least"),
        ({K: {"least": "hot"}}, f"{K}.least"),
        ({K: {"lest": 0.1}}, 'did you mean "least"'),
        ({K: {"start": 1, "most": 0.5}}, "start"),
        ({K: {"knots": [400, 20]}}, "rising order"),
        ({K: {"knots": [20, 400], "start": [1, 2, 3]}}, "3 values for 2 knots"),
        ({"rear.h": {"knots": [20, 400]}}, "no law of temperature"),
        ({"wool.thickness": {"knots": [20, 400], "start": 0.02}}, "no law of temperature"),
        ([K, K + ".scale"], "conflicts"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    tests = [f1.FireTest(PLATE.replace({"wool.thickness": d}), {"plate": (TIME, TIME / 10)}) for d in (0.025, 0.03)]
    with pytest.raises(f1.InputError, match=message):
        f1.fit(tests, parameters)


@needs_shared
def test_three_knots_bring_the_kaowool_test_within_6_k():
    flux = np.column_stack([[10, 60, 120, 180, 240, 300], 5e4 * np.array([0.94, 0.96, 0.983, 0.995, 0.999, 1])])
    front = f1.Radiative(17, 10, 0.95, incident_flux=flux)
    board = f1.Layer("wool", f1.materials.ceramic_fibre(), 0.0286)
    log = SHARED / "measured" / "Black-Insulation_q50_Temp.csv"
    measured = {0.00572 * n: f1.read_series(log, n + 1) for n in (1, 2, 3)}
    test = f1.FireTest(f1.Model([board], front, f1.Robin(17, 10), initial_temperature=17), measured)
    fit = f1.fit(test, {K: {"knots": [20, 400, 800]}})
    assert fit.rms <= 6 < 11 < fit.initial_rms
    assert fit.independent_readings < 50


@needs_shared
def test_three_knots_on_one_sprayed_bar_are_reported_as_undetermined_and_not_monotonic():
    model = f1.load_case(SHARED / "cases" / "measured_sprayed_bar.toml").model
    steel = f1.read_series(SHARED / "measured" / "WTCP1T5_columns.csv", "TB2S")
    with pytest.warns(f1.InputWarning) as caught:
        fit = f1.fit(f1.FireTest(model, {"steel": steel}, duration=3000), "spray.material.conductivity", tolerance=0.5)
    assert "spray.material.conductivity[1]" in fit.undetermined
    assert "far from monotonic" in str(caught[-1].message)
