"""States and events in ensembles, fits, steppers, files, plots and tables."""

import math
import pickle

import numpy as np
import pytest

import fire1d as f1
from own import RATE, cured, curing, fick, material, panel, plate
from support import slab

HALF = f1.When("half", quantity="u", below=0.5)
HOT = f1.When("hot", above=120, set={"front.flux": "30 kW/m2"})
RATES = np.array([0.005, 0.01, 0.02])


def test_an_ensemble_varies_a_laws_parameter_and_gives_states_and_events():
    many = f1.solve_many(curing(events=[HALF]), 100, {RATE: RATES})
    assert many.temperature("rear") == pytest.approx(cured(many.time, RATES[:, None]), abs=0.1)
    assert many.state("u", "front") == pytest.approx(np.exp(-RATES[:, None] * many.time), abs=1e-3)
    assert many.event_times["half"][1:] == pytest.approx(math.log(2) / RATES[1:], abs=0.1)
    assert not np.isfinite(many.event_times["half"][0])


def test_an_ensemble_varies_an_events_level_and_what_it_sets():
    many = f1.solve_many(plate(HOT), 200, {"events.hot.above": [70, 170], "events.hot.set.front.flux": [0, 2e4]})
    assert many.temperature("plate")[:, -1] == pytest.approx([70, 270], abs=0.1)


def test_a_member_of_an_ensemble_has_no_values_after_its_stop():
    model = plate(f1.When("end", above=170, stop=True))
    many = f1.solve_many(model, 200, {"front.flux": [5e3, 1e4]}, times=[100, 200])
    np.testing.assert_allclose(many.temperature("plate"), [[70, 120], [120, np.nan]], atol=0.1)


def test_an_ensemble_gives_the_mass_and_its_rates():
    path, times = "panel.material.reactions[0].heat_of_combustion", np.array([50, 200])
    many, left = f1.solve_many(panel(), 200, {path: [1e7, 3e7]}, times=times), 7.5 * np.exp(-0.01 * times)
    assert many.mass() == pytest.approx(np.array([2.5 + left] * 2), abs=0.01)
    assert many.mass_loss_rate() == pytest.approx(np.array([0.01 * left] * 2), rel=3e-3)
    assert many.heat_release_rate() == pytest.approx(np.outer([1e7, 3e7], 0.01 * left), rel=3e-3)


def test_an_ensemble_runs_on_dask():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        many = f1.solve_many(curing(events=[HALF]), 200, {RATE: RATES}, executor=client.get_executor())
    assert many.event_times["half"] == pytest.approx(math.log(2) / RATES, abs=0.2)


def test_sensitivities_go_through_a_law_and_through_an_events_time():
    found = f1.sensitivities(curing(), 100, [RATE], times=[100])
    assert found[RATE] == pytest.approx([100 * 100 / math.e], rel=0.01)
    paths = ["events.hot.above", "events.hot.set.front.flux"]
    found = f1.sensitivities(plate(HOT), 200, paths, times=[200])
    assert [found[path][0] for path in paths] == pytest.approx([-2, 0.01], rel=0.01)


def test_a_fit_finds_a_laws_parameter():
    times = np.linspace(0, 300, 16)
    test = f1.FireTest(curing(), {"rear": (times, cured(times, 0.017))})
    assert f1.fit([test], {RATE: (0.001, 0.1)}).values[RATE] == pytest.approx(0.017, rel=0.005)


@pytest.mark.parametrize("kept_as", ["snapshot", "file", "pickle"])
def test_a_stepper_goes_on_with_its_states_and_its_events(kept_as, tmp_path):
    model = curing(events=[f1.When("half", quantity="u", below=0.5, set={RATE: 0.03})])
    first, half = f1.Stepper(model, 300, resolution=10), 100 * math.log(2)
    first.advance(60)
    before = first.snapshot()
    first.advance(40)
    stepper = pickle.loads(pickle.dumps(first)) if kept_as == "pickle" else f1.Stepper(model, 300, resolution=10)
    if kept_as != "pickle":
        f1.save(first.snapshot(), tmp_path / "kept.f1d")
        stepper.restore(f1.load(tmp_path / "kept.f1d") if kept_as == "file" else first.snapshot())
    stepper.advance(50)
    assert stepper.event_times == {"half": pytest.approx(half, abs=0.1)}
    assert stepper.temperature("rear") == pytest.approx(cured(450 - 2 * half), abs=0.1)
    stepper.restore(before)
    stepper.advance(5)
    assert stepper.event_times == {"half": None}
    assert stepper.state("u", "rear") == pytest.approx(math.exp(-0.65), abs=1e-3)


def test_a_group_mixes_members_with_and_without_physics_of_their_own():
    draining = slab(f1.Adiabatic(), thickness=0.01, material=material(u=f1.State(1, flux=fick, front=0)))
    group = f1.StepperGroup([curing(), plate(HOT), plate(), draining], 200, resolution=10)
    for _ in range(10):
        group.advance(20)
    assert group.temperature("front") == pytest.approx([cured(200), 420, 220, 20], abs=0.1)


def test_a_stepper_that_has_stopped_says_so_and_keeps_its_state():
    stepper = f1.Stepper(plate(f1.When("end", above=70, stop=True)), 200, resolution=10)
    with pytest.warns(f1.Fire1dWarning, match="stop"):
        stepper.advance(100)
    assert (stepper.time, stepper.temperature("plate")) == (100, pytest.approx(70, abs=0.01))


@pytest.fixture(scope="module")
def result():
    return f1.solve(curing(events=[HALF]), 200, times=[0, 100, 200])


def test_a_saved_and_a_pickled_result_keep_states_and_events(result, tmp_path):
    f1.save(result, tmp_path / "kept.f1d")
    for kept in (f1.load(tmp_path / "kept.f1d"), pickle.loads(pickle.dumps(result))):
        assert kept.state("u", "2 mm") == pytest.approx(np.exp([0, -1, -2]), abs=1e-3)
        assert kept.event_times == {"half": pytest.approx(100 * math.log(2), abs=0.1)}


def test_tables_and_plots_show_them(result):
    assert result.to_pandas()["u@front"].to_numpy() == pytest.approx(np.exp([0, -1, -2]), abs=1e-3)
    assert "u" in [axes.get_ylabel() for axes in f1.plot_result(result).axes]
    assert "half" in result._repr_html_()
