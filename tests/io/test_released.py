"""Files that a release wrote open in every later one. Never write those in released/ again: add new ones."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import fire1d as f1
from support import board_on_steel

RELEASED = Path(__file__).parent / "released"


@pytest.fixture(scope="module")
def case():
    return f1.load_case(RELEASED / "case-1.toml")


@pytest.fixture(scope="module")
def today(case):
    return case.solve(tolerance=0.1)


def test_a_version_1_result_opens_whole(today):
    kept = f1.load(RELEASED / "result-1.f1d")
    assert kept.places == ["front", "rear", "steel", "middle"]
    assert kept.time.tolist() == list(range(0, 1801, 300))
    assert kept.fall_times == {"cover": 450}
    for at in [*kept.places, "coating.front", "coating.mean"]:
        assert kept.temperature(at) == pytest.approx(today.temperature(at), abs=kept.tolerance)
        assert kept.peak(at) == pytest.approx(today.peak(at), abs=kept.tolerance)
    assert kept.time_to(300, "steel") == pytest.approx(today.time_to(300, "steel"), rel=0.01)
    assert kept.energy.stored == pytest.approx(today.energy.stored, rel=0.01)
    for question in ("thickness", "mass"):
        assert getattr(kept, question)() == pytest.approx(getattr(today, question)(), rel=0.01)
    assert kept.heat_flux("steel")[1:] == pytest.approx(today.heat_flux("steel")[1:], rel=0.02)
    depth, temperature = kept.profile(1800)
    assert temperature == pytest.approx(np.interp(depth, *today.profile(1800)), abs=3 * kept.tolerance)


def test_a_stepper_goes_on_from_a_version_1_snapshot(case, today):
    snapshot = f1.load(RELEASED / "snapshot-1.f1d")
    stepper = f1.Stepper(case.model, case.duration, tolerance=case.tolerance, resolution=300)
    stepper.restore(snapshot)
    assert stepper.time == 600
    assert stepper.temperature("steel") == pytest.approx(today.temperature("steel")[2], abs=case.tolerance)
    stepper.advance(1200)
    assert stepper.temperature("steel") == pytest.approx(today.temperature("steel")[-1], abs=case.tolerance)


@pytest.fixture(scope="module")
def wet():
    case = f1.load_case(RELEASED / "wet-1.toml")
    return case, case.solve(tolerance=0.05), pickle.loads((RELEASED / "wet-1.pickle").read_bytes())


@pytest.mark.parametrize("source", ["file", "pickled snapshot", "pickled stepper"])
def test_a_wet_swelling_member_goes_on_from_where_version_1_left_it(wet, source):
    case, today, pickled = wet
    stepper = pickle.loads(pickle.dumps(pickled["stepper"]))
    if source != "pickled stepper":
        stepper = f1.Stepper(case.model, case.duration, tolerance=1, resolution=300)
        stepper.restore(f1.load(RELEASED / "wet-snapshot-1.f1d") if source == "file" else pickled["snapshot"])
    # What that release printed for this state.
    assert (stepper.time, stepper.temperature("tube.front")) == (900, pytest.approx(246.513, abs=1e-3))
    assert (stepper.energy.stored, stepper.energy.carried_off) == pytest.approx((11635534.57, 292489.83))
    assert stepper.fields().position[0, 0] == pytest.approx(today.fields().position[3, 0], rel=0.01)
    for row in (4, 5, 6):
        stepper.restore(stepper.snapshot())
        stepper.advance(300)
        for at in ("front", "tube.front", "rear"):
            assert stepper.temperature(at) == pytest.approx(today.temperature(at)[row], abs=case.tolerance)
        assert abs(stepper.energy.imbalance) < 1e-7 * stepper.energy.front


def test_a_dry_member_goes_on_from_a_version_1_snapshot():
    stepper = f1.Stepper(board_on_steel(), 3600, resolution=60)
    stepper.restore(f1.load(RELEASED / "dry-snapshot-1.f1d"))
    stepper.advance(1800)
    today = f1.solve(board_on_steel(), 3600, tolerance=0.01)
    assert stepper.temperature("steel") == pytest.approx(today.temperature("steel")[-1], abs=0.1)


def test_a_model_and_a_result_that_version_1_pickled_open_whole(wet, tmp_path):
    case, today, pickled = wet
    assert pickled["model"] == case.model
    f1.save(pickled["result"], tmp_path / "again.f1d")
    for kept in (pickled["result"], f1.load(tmp_path / "again.f1d")):
        assert kept.temperature("rear") == pytest.approx(today.temperature("rear"), abs=kept.tolerance)
        assert kept.conversion("resin") == pytest.approx(today.conversion("resin"), abs=0.02)
        assert kept.fall_times == {"board": 1200}
        assert np.isnan(kept.fall_time_errors["board"])


def test_a_version_2_result_and_snapshot_of_a_mixture_open_whole():
    case, kept = f1.load_case(RELEASED / "mixture-1.toml"), f1.load(RELEASED / "result-2.f1d")
    today = case.solve()
    assert kept.temperature("steel") == pytest.approx(today.temperature("steel"), abs=kept.tolerance)
    assert kept.thickness() == pytest.approx(today.thickness(), rel=0.02)
    assert kept.mass("coating", "ash") == pytest.approx(today.mass("coating", "ash"), abs=0.01)
    stepper = f1.Stepper(case.model, case.duration, tolerance=1, resolution=300)
    stepper.restore(f1.load(RELEASED / "snapshot-2.f1d"))
    stepper.advance(1800)
    assert stepper.temperature("steel") == pytest.approx(today.temperature("steel")[-1], abs=1)


def test_a_version_3_result_and_snapshot_keep_their_states_and_events():
    case, kept = f1.load_case(RELEASED / "events-1.toml"), f1.load(RELEASED / "result-3.f1d")
    stepper = f1.Stepper(case.model, case.duration, tolerance=1, resolution=100)
    stepper.restore(f1.load(RELEASED / "snapshot-3.f1d"))
    stepper.advance(200)
    assert [kept.event_times, stepper.event_times] == [{"old": pytest.approx(100, abs=0.1), "hot": None}] * 2
    assert kept.state("age", "3 mm") == pytest.approx(2 + kept.time / 2)
    assert stepper.state("age", "rear") == pytest.approx(202)
    assert [kept.temperature("rear")[-1], stepper.temperature("rear")] == pytest.approx([120, 120], abs=1)
