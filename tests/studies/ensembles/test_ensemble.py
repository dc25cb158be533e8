import math

import numpy as np
import pytest
from scipy.special import erfc

import fire1d as f1

BOARD = f1.Material(0.12, 300, 1200)
PULSE = [(0, 20), (437, 1000), (900, 20)]
THICKNESSES = np.array([0.004, 0.008, 0.03])


def board(fire="iso834", material=BOARD):
    layers = [f1.Layer("board", material, 0.02), f1.Lumped("steel", f1.materials.carbon_steel(), 200)]
    return f1.Model(layers, f1.Radiative(fire, 25, 0.8))


def many(vary=None, model=None, **options):
    return f1.solve_many(model or board(), 1800, {"board.thickness": THICKNESSES} if vary is None else vary, **options)


@f1.state_law
def fragile(temperature, breaks_at=2000.0):
    if temperature > breaks_at:
        raise ValueError("the wall broke, all of it")
    return 0.12


def test_members_follow_the_closed_form_for_a_thick_solid():
    conductivities, times = np.array([0.05, 0.5, 2]), np.array([60, 600, 1800])
    model = f1.Model([f1.Layer("slab", f1.Material(1, 2000, 1000), 1)], f1.Dirichlet(820))
    ensemble = many({"slab.material.conductivity": conductivities}, model, times=times, probes={"near": 0.01})
    exact = 20 + 800 * erfc(0.01 / (2 * np.sqrt(conductivities[:, None] / 2e6 * times)))
    assert ensemble.temperature("near") == pytest.approx(exact, abs=0.1)
    assert (len(ensemble), ensemble.places, ensemble.time.tolist()) == (3, ["front", "rear", "near"], [60, 600, 1800])


def test_times_to_a_limit_follow_the_closed_form_for_a_lumped_plate():
    factors = np.array([5, 100, 400])
    model = f1.Model([f1.Lumped("plate", f1.Material(density=8000, specific_heat=500), 100)], f1.Robin(820, 50))
    ensemble = many({"plate.section_factor": factors}, model, limits={"plate": [420, 10]}, histories=False)
    exact = 8000 * 500 / (50 * factors) * math.log(2)
    slopes = 400 * 50 * factors / (8000 * 500)
    assert ensemble.time_to(420, "plate")[0] == math.inf
    assert (np.abs(ensemble.time_to(420, "plate") - exact)[1:] * slopes[1:] <= 0.1).all()
    assert ensemble.time_to(10, "plate").tolist() == [0, 0, 0]


def test_peaks_between_output_times_are_found_without_histories():
    ensemble = many(model=board(PULSE), times=[1800], histories=False)
    times = np.union1d(np.arange(1801.0), np.linspace(436, 440, 201))
    for member in range(3):
        dense = f1.solve(ensemble.model(member), 1800, times=times, tolerance=0.005)
        for at in ("front", "steel"):
            history = dense.temperature(at)
            assert ensemble.peak(at)[member] == pytest.approx(history.max(), abs=0.1)
            assert np.interp(ensemble.peak_time(at)[member], times, history) == pytest.approx(history.max(), abs=0.2)
    with pytest.raises(f1.InputError, match="histories: was False"):
        ensemble.temperature("steel")


def test_keeping_histories_changes_no_reduction():
    one, other = (many(limits={"steel": 200}, histories=keep) for keep in (True, False))
    assert one.peak("steel").tolist() == other.peak("steel").tolist()
    assert one.time_to(200, "steel").tolist() == other.time_to(200, "steel").tolist()


def test_a_place_or_a_limit_that_was_not_asked_for_is_solved_for():
    ensemble = many()
    alone = f1.solve(ensemble.model(-2), 1800, tolerance=0.005)
    for at in ("board.mean", 0.003):
        assert ensemble.temperature(at)[1] == pytest.approx(alone.temperature(at), abs=0.1)
    assert ensemble.time_to(300, "steel")[1] == pytest.approx(alone.time_to(300, "steel"), abs=0.5)


@pytest.mark.parametrize("limits", [{"steel": "473.15 K"}, [("steel", 200)], zip(["steel"], [200], strict=True)])
def test_limits_may_be_a_table_or_pairs(limits):
    assert many(limits=limits).time_to(200, "steel").tolist() == many().time_to(200, "steel").tolist()


def test_one_failed_member_is_reported_and_loses_no_other():
    breaks_at = np.full(100, 2000.0)
    breaks_at[37] = 400
    vary = {"board.material.conductivity.breaks_at": breaks_at}
    with pytest.warns(f1.FailureWarning, match="1 of 100 members failed.*Member 37: ValueError: the wall broke"):
        ensemble = many(vary, board(material=f1.Material(fragile, 300, 1200)), limits={"steel": 100})
    assert list(ensemble.failures) == [37]
    assert "raised by board.material.conductivity at" in ensemble.failures[37]
    for values in (ensemble.peak("steel"), ensemble.time_to(100, "steel"), ensemble.error_estimates):
        assert np.flatnonzero(np.isnan(values)).tolist() == [37]
    expected = f1.solve(board(), 1800, tolerance=0.005).temperature("steel")
    assert np.abs(np.delete(ensemble.temperature("steel"), 37, axis=0) - expected).max() <= 0.1
    assert "1 failed" in repr(ensemble)


@pytest.mark.parametrize(
    ("vary", "options", "cause"),
    [
        ({"front.flux": [1000, -1e6, 2000]}, {"model": f1.Model(board().layers, f1.Flux(0))}, "below absolute zero"),
        ({"board.thickness": [0.02, 0.005, 0.03]}, {"probes": {"deep": 0.01}}, "behind a stack 0.005 m deep"),
        ({"board.material.conductivity": [0.1, [(20, -1)], [(20, 0.1), (900, 0.2)]]}, {}, "more than 0"),
        ({"board": [board().layers[0], f1.Gap("board", 5), board().layers[0]]}, {}, "kind of a layer"),
        (
            {"front.temperature": [300, 900, 400]},
            {"model": board(material=f1.Material(lambda t: math.sqrt(500 - t) / 100, 300, 1200))},
            "board.material.conductivity",
        ),
    ],
)
def test_each_kind_of_failure_stays_with_its_member(vary, options, cause):
    with pytest.warns(f1.FailureWarning):
        ensemble = many(vary, **options)
    assert list(ensemble.failures) == [1]
    assert cause in ensemble.failures[1]
    assert np.isnan(ensemble.peak("steel")).tolist() == [False, True, False]


def test_values_that_do_not_go_together_fail_their_member():
    material = f1.Material(0.12, 300, 1200, reactions=[f1.Reaction(start=200, end=400)])
    path = "board.material.reactions[0]"
    with pytest.warns(f1.FailureWarning, match="Member 1: reactions: a reaction ends before it starts"):
        ensemble = many({f"{path}.start": [50, 250, 260], f"{path}.end": [230, 240, 900]}, board(material=material))
    assert np.isnan(ensemble.peak("steel")).tolist() == [False, True, False]


def test_when_every_member_fails_the_first_error_is_raised():
    with pytest.raises(ValueError, match="the wall broke"):
        many({"board.material.conductivity.breaks_at": [300, 400]}, board(material=f1.Material(fragile, 300, 1200)))


def test_leaving_the_valid_range_warns_for_any_member_and_for_a_members_own_material():
    with pytest.warns(f1.RangeWarning, match="steel reached 1[34].. °C"):
        many({"front.temperature": [500, 1400], "board.thickness": [0.02, 1e-4]})
    with pytest.warns(f1.RangeWarning, match="in member 1.*valid from .* to 500"):
        many({"steel.material": ["carbon_steel", "aluminium"], "board.thickness": [0.002, 0.002]})


def test_a_fire_beyond_its_standard_warns_for_any_member():
    fire = f1.fires.parametric(opening_factor=0.04, fire_load=2e8, thermal_inertia=1160)
    with pytest.warns(f1.RangeWarning, match="opening factor is 0.01 "):
        many({"front.temperature.opening_factor": [0.04, 0.01, 0.05]}, board(fire))


def test_a_fixed_mesh_that_misses_the_tolerance_warns():
    with pytest.warns(f1.AccuracyWarning):
        assert many(scheme=f1.FiniteDifference(cells=2)).error_estimate > 0.1


def test_progress_counts_every_member_once():
    counts = []
    many({"front.h": np.linspace(5, 50, 333)}, progress=counts.append)
    assert sum(counts) == 333
    assert len(counts) > 1


def test_changing_the_values_afterwards_changes_nothing():
    values = THICKNESSES.copy()
    ensemble = many({"board.thickness": values})
    values[:] = 1
    ensemble.peak("steel")[:] = 0
    assert ensemble.model(0).get("board.thickness") == 0.004
    assert ensemble.peak("steel").min() > 20


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({}, {}, "vary: got {}"),
        ([0.01], {}, "vary: got"),
        ({"bord.thickness": [0.01]}, {}, 'did you mean "board"'),
        ({"board.thicknes": [0.01]}, {}, 'did you mean "thickness"'),
        ({"board.thickness": 0.01}, {}, "board.thickness: got 0.01; give a list"),
        ({"board.thickness": []}, {}, "give a list or an array"),
        ({"board.thickness": [0.01, -0.01]}, {}, "in member 1, got -0.01"),
        ({"board.thickness": [0.01, math.nan]}, {}, "in member 1, got nan"),
        ({"board.thickness": [0.01, None]}, {}, "board.thickness: in member 1, got None"),
        ({"board.thickness": ["10 mm", "5 kg/m3"]}, {}, r"board.thickness\[1\].*density"),
        ({"board.thickness": ["10 mm", "thick"]}, {}, "in member 1.*thick"),
        ({"board.thickness": [True, False]}, {}, "got True"),
        ({"board.thickness": [[0.01, 0.02]]}, {}, "board.thickness"),
        ({"board.thickness": [0.01, 0.02], "front.h": [25]}, {}, "board.thickness has 2, front.h has 1"),
        ({"front.emissivity": [0.5, 80]}, {}, "80 % is 0.8"),
        ({"steel.thickness": [0.01], "steel.section_factor": [100]}, {}, "conflicts with"),
        ({"front.temperature": ["iso834", "hydrocarbn"]}, {}, 'in member 1.*did you mean "hydrocarbon"'),
        ({"front.temperature": np.ones((2, 5))}, {}, "got 5 columns for 31 times"),
        ({"front.temperature": ([0, 9, 5], np.ones((2, 3)))}, {}, "rising order"),
        ({"front.temperature": ([0, 9], [[20, 20], [20, math.inf]])}, {}, "in member 1, got inf"),
        (None, {"limits": 550}, "limits: got 550"),
        (None, {"limits": {"stel": 550}}, 'did you mean "steel"'),
        (None, {"workers": 0}, "workers: got 0"),
        (None, {"executor": "dask"}, "executor: got"),
        (None, {"histories": "no"}, "histories: got"),
        (None, {"progress": True}, "progress: got True"),
        ({"front.h": np.ones(200_000)}, {"times": np.arange(1800)}, "histories=False"),
    ],
)
def test_bad_input_is_refused_before_any_work(vary, options, message):
    with pytest.raises(f1.InputError, match=message):
        many(vary, **options)
