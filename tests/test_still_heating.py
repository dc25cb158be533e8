"""A run that ends before its peak says so wherever it answers, and can go on. Any other warning fails a test.

Most cases are a lumped plate in gas that falls in a straight line from 820 °C to 20 °C in an hour. It peaks where it
meets the gas, which has a closed form.
"""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main
from fire1d.studies.ensembles.batches import Batches
from support import FAULTS, board_on_steel, slab

FALLING = [(0, 820), (3600, 20)]
COLUMN = FAULTS / "still_heating.toml"
H = np.array([25, 50, 100, 200, 400])


def plate(fire=FALLING, h=50):
    return f1.Model([f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.01)], f1.Robin(fire, h))


def exact_peak(h):
    """Its time, and its temperature."""
    time = 4e4 / h * np.log(1 + 3600 * h / 4e4)
    return time, 820 - 800 * time / 3600


def heating(match=""):
    return pytest.warns(f1.StillHeatingWarning, match=match)


def fire1d(*arguments, status=0):
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


@pytest.mark.parametrize("times", [None, [100], [0, 1300, 1300]])
def test_a_peak_and_a_limit_not_reached_warn_just_before_the_peak_and_not_just_after(times):
    time, peak = exact_peak(50)
    assert 1300 < time < 1370
    early = f1.solve(plate(), 1300, times=times)
    with heating("plate is still heating .* until_peak=True"):
        early.peak("plate")
    with heating("may yet reach 517 °C"):
        assert early.time_to(517, "plate") is None
    assert early.time_to(400, "plate") < 1300
    assert "and rising" in repr(early)
    late = f1.solve(plate(), 1370, times=times)
    assert late.peak("plate") == pytest.approx(peak, abs=0.1)
    assert late.time_to(600, "plate") is None


def test_until_peak_finds_it_and_keeps_the_interval():
    result = f1.solve(plate(), 400, times=np.arange(0, 401, 50), until_peak=True)
    assert (result.peak("plate").time, result.peak("plate")) == pytest.approx(exact_peak(50), abs=5)
    assert result.peak("plate") == pytest.approx(exact_peak(50)[1], abs=0.1)
    assert result.time.tolist() == list(range(0, 1601, 50))


def test_a_saved_or_pickled_result_still_warns(tmp_path):
    result = f1.solve(plate(), 600)
    f1.save(result, tmp_path / "early.f1d")
    for kept in (f1.load(tmp_path / "early.f1d"), pickle.loads(pickle.dumps(result))):
        with heating():
            kept.peak("plate")


NOISY_FURNACE = [(t, f1.fires.iso834()(t) + 25 * math.sin(t)) for t in range(0, 4000, 30)]


@pytest.mark.parametrize(
    "fire", ["iso834", "hydrocarbon", "astm_e119", "ul1709", "rws", 900, NOISY_FURNACE, lambda t: 20 + 9 * t**0.5]
)
def test_a_rating_under_a_fire_that_never_cools_needs_no_warning(fire):
    result = f1.solve(board_on_steel().replace({"front.temperature": fire}), 1800, tolerance=1)
    assert result.peak("steel").time == 1800
    assert result.time_to(550, "steel") is None


def test_there_is_no_peak_to_wait_for_under_such_a_fire():
    with pytest.warns(f1.InputWarning, match="never cools"):
        assert f1.solve(plate("iso834"), 600, until_peak=True).duration == 600
    with pytest.warns(f1.InputWarning, match="never cools"):
        assert "for 30 min" in str(f1.required_thickness(board_on_steel(), limit=550, duration=1800, until_peak=True))


PULSE = [(0, 0), (300, 5e4), (600, 0)]


@pytest.mark.parametrize(
    ("front", "duration"),
    [
        pytest.param(f1.Robin(f1.fires.parametric(opening_factor=0.04, fire_load=3e8, thermal_inertia=1160), 25), 900),
        pytest.param(f1.Dirichlet(f1.fires.rabt()), 900, id="before the fire cools"),
        pytest.param(f1.Dirichlet(lambda t: 20 + t * math.exp(-t / 2000)), 900, id="a function"),
        pytest.param(f1.Flux(PULSE), 700, id="a net flux"),
        pytest.param(f1.Radiative(20, 10, 0.9, incident_flux=PULSE), 700, id="a radiant panel"),
        pytest.param(f1.Dirichlet([(0, 20), (200, 80), (400, 20)]), 500, id="a mild pulse"),
        pytest.param(f1.Dirichlet([(0, 20), (5000, 20), (5100, 900), (9000, 20)]), 4000, id="before ignition"),
    ],
)
def test_any_exposure_that_cools_is_seen_to(front, duration):
    model = slab(front, f1.Robin(20, 5))
    with heating():
        early = f1.solve(model, duration).peak("rear")
    whole = f1.solve(model, duration, until_peak=True).peak("rear")
    assert whole == pytest.approx(f1.solve(model, 40_000).peak("rear"), abs=0.2)
    assert whole > early + 0.4


def test_a_fire_at_the_rear_and_a_place_that_no_heat_has_reached():
    result = f1.solve(slab(f1.Adiabatic(), f1.Dirichlet(FALLING), thickness=0.5), 1800)
    with heating():
        assert result.peak("front") == pytest.approx(20, abs=0.1)
    assert result.peak("rear") == 820


def test_a_face_that_is_held_cold_is_not_heating():
    assert f1.solve(slab(f1.Dirichlet(FALLING), f1.Dirichlet(20)), 600).peak("rear") == 20


@pytest.mark.parametrize("duration", [1500, 2100, 2400])
def test_a_second_fire_is_waited_for_although_the_first_peak_has_passed(duration):
    twice = [(0, 820), (600, 820), (600, 20), (2000, 20), (2000, 620), (6000, 620), (6000, 20)]
    with heating():
        first = f1.solve(plate(twice), duration).peak("plate")
    assert first == pytest.approx(820 - 800 * math.exp(-0.75), abs=0.1)
    second = 620 - (620 - 20 - (first - 20) * math.exp(-1.75)) * math.exp(-5)
    assert f1.solve(plate(twice), duration, until_peak=True).peak("plate") == pytest.approx(second, abs=0.1)


@pytest.mark.parametrize("histories", [True, False])
def test_an_ensemble_counts_its_members(histories):
    times, peaks = exact_peak(H)
    ensemble = f1.solve_many(plate(), 900, {"front.h": H}, histories=histories)
    assert ensemble.still_heating("plate").tolist() == (times > 900).tolist() == [True] * 3 + [False] * 2
    for question in (ensemble.peak, ensemble.peak_time):
        with heating("3 of 5 members are still heating"):
            question("plate")
    with heating("3 of 5 members .* 2 that count as staying below 500 °C"):
        found = ensemble.probability(500, "plate")
    assert (found.reached, found.still_heating) == (3, 2)
    with heating():
        ensemble.time_to(500, "plate")
    assert ensemble.probability(500, "plate", by=800).still_heating == 0
    assert ensemble.probability(100, "plate").value == 1
    whole = f1.solve_many(plate(), 900, {"front.h": H}, histories=histories, until_peak=True)
    assert whole.peak("plate") == pytest.approx(peaks, abs=0.1)
    assert whole.probability(500, "plate").reached == (peaks > 500).sum() == 4


@pytest.mark.parametrize(
    ("vary", "expected"),
    [
        ({"front.temperature": ([0, 3600], np.array([[820, 20], [820, 820], [20, 820]]))}, [True, False, False]),
        ({"front.temperature": ["iso834", FALLING, "rabt"]}, [False, True, True]),
        ({"front.temperature[1]": [820, 20]}, [False, True]),
        ({"front.temperature": [500, 800]}, [False, False]),
        ({"front.temperature.scale": [0.5, 1]}, [True, True]),
    ],
)
def test_each_member_is_judged_by_its_own_fire(vary, expected):
    assert f1.solve_many(plate(), 600, vary).still_heating("plate").tolist() == expected


def test_run_says_so_and_can_go_on():
    """The column's figures are those of a converged run to burn-out: 459.2 °C after 87 min."""
    done = fire1d("run", COLUMN, "--limit", 450)
    assert "stays below" not in done.stdout
    assert "steel    404.8 °C    60.0 min  still heating" in done.stdout
    assert (done.stderr.count("still heating"), done.stderr.count("--until-peak")) == (1, 1)
    assert json.loads(fire1d("run", COLUMN, "--json").stdout)["still_heating"] == ["rear", "steel"]
    done = fire1d("run", COLUMN, "--limit", 450, "--until-peak", "--json")
    facts = json.loads(done.stdout)
    assert facts["peaks"]["steel"]["temperature_C"] == pytest.approx(459.2, abs=0.15)
    assert facts["peaks"]["steel"]["time_s"] == pytest.approx(87 * 60, abs=30)
    assert (done.stderr, facts["still_heating"]) == ("", [])


def test_a_design_says_so_and_can_go_on():
    model = f1.load_case(COLUMN).model
    with heating("until_peak=True"):
        early = f1.required_thickness(model, limit=459.2, duration="60 min")
    assert early.still_heating
    assert "still heating" in str(early)
    (whole,) = json.loads(fire1d("design", COLUMN, "--limit", 459.2, "--until-peak", "--json").stdout)["designs"]
    assert (whole["thickness_m"], whole["still_heating"]) == (pytest.approx(0.02, abs=2e-5), False)
    asked = {"section_factors": [102.5], "limits": [460], "durations": ["30 min", "4 h"], "step": "1 mm"}
    with heating():
        assert "1 of the entries" in str(f1.design_table(model, **asked))
    assert f1.design_table(model, **asked, until_peak=True).thickness.ravel().tolist() == [0.02, 0.02]


SWEEP = ("sweep", "plate.toml", "--vary", "front.h=25, 50, 100, 200, 400", "--limit", 500, "--csv", "out.csv")


@pytest.fixture
def _plate_case(folder):
    material = "material = { density = 8000, specific_heat = 500 }"
    Path("plate.toml").write_text(
        'duration = 900\nfront = { type = "robin", temperature = [[0, 820], [3600, 20]], h = 50 }\n'
        f'layers = [{{ name = "plate", type = "lumped", thickness = 0.01, {material} }}]'
    )


@pytest.mark.usefixtures("_plate_case")
def test_a_sweep_counts_them_once_and_can_go_on():
    done = fire1d(*SWEEP, "--plot", "out.svg")
    assert "At plate, 3 of 5 are still heating" in done.stdout
    assert "in 3 of 5: 60 %; 2 more may yet reach it" in done.stdout
    assert (done.stdout.count("not yet"), done.stderr.count("warning")) == (2, 1)
    assert [line[-1] for line in Path("out.csv").read_text().splitlines()[1:]] == list("11100")
    assert "(3 still heating)" in Path("out.svg").read_text(encoding="utf-8")
    done = fire1d(*SWEEP, "--until-peak")
    assert ("in 4 of 5: 80 %\n" in done.stdout, done.stderr) == (True, "")


@pytest.mark.usefixtures("_plate_case")
def test_a_sweep_that_was_stopped_while_going_on_resumes_at_that_duration(monkeypatch):
    unbroken, solve = fire1d(*SWEEP, "--until-peak").stdout, Batches.solve

    def interrupted(self, workers, executor=None, starts=None):
        for count, each in enumerate(solve(self, 1, executor, starts)):
            if count == 2 and self.request.duration > 900:
                raise KeyboardInterrupt
            yield each

    with monkeypatch.context() as patch:
        patch.setattr(Batches, "solve", interrupted)
        fire1d(*SWEEP, "--until-peak", status=130)
    done = fire1d(*SWEEP, "--until-peak", "--resume")
    assert ("with 2 members finished" in done.stderr, done.stdout) == (True, unbroken)
    assert not Path("plate.checkpoint").exists()
