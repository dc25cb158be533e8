"""The residuals of a lumped plate of 40 kJ/m²K, whose temperature has a closed form."""

import pickle

import numpy as np
import pytest
from scipy.stats import truncnorm

import fire1d as f1
from fire1d.studies.fits.residuals import Residuals

TIME = np.arange(0, 1201, 60.0)
H, GAS = "front.h", "front.temperature"
PLATE = f1.Model([f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.01)], f1.Robin(820, 40))


def plate(h, gas=820):
    return gas - (gas - 20) * np.exp(-h * TIME / 4e4)


def logged(model=PLATE, **options):
    return f1.FireTest(model, {"plate": (TIME, plate(50))}, **options)


def test_one_set_gives_computed_less_measured():
    residuals = Residuals(logged(), {H: (10, 100), GAS: None})
    assert (residuals.names, residuals.start.tolist()) == ((H, GAS), [40, 820])
    assert residuals.bounds[0].tolist() == [10, 100]
    assert residuals([30, 700]) == pytest.approx(plate(30, 700) - plate(50), abs=0.1)
    assert residuals({GAS: 700, H: 30}) == pytest.approx(plate(30, 700) - plate(50), abs=0.1)


@pytest.mark.parametrize("workers", [1, 2])
def test_many_sets_have_a_row_each_which_is_infinite_out_of_bounds(workers):
    residuals = pickle.loads(pickle.dumps(Residuals(logged(), {H: (10, 100)}, workers=workers)))
    found = residuals([[10], [9.9], [60], [np.nan], [100], [-1], [np.inf]])
    assert found[[0, 2, 4]] == pytest.approx(np.array([plate(h) - plate(50) for h in (10, 60, 100)]), abs=0.1)
    assert (found[[1, 3, 5, 6]] == np.inf).all()
    assert residuals(np.empty((0, 1))).shape == (0, TIME.size)


def test_weights_show_in_the_scales_and_a_held_out_test_is_left_out():
    tests = [logged(name="a", weight=4), logged(name="b", weight=0), logged(name="c")]
    residuals = Residuals(tests, {H: {"each": True}})
    found, own = residuals([30, 60]), residuals.channels
    assert list(own) == [("a", "plate"), ("c", "plate")]
    assert found[own["a", "plate"]] == pytest.approx(2 * (plate(30) - plate(50)), abs=0.2)
    assert found / residuals.scales == pytest.approx(np.append(plate(30), plate(60)) - np.tile(plate(50), 2), abs=0.1)


def test_a_set_that_cannot_be_solved_is_infinite_and_warns_once():
    def capacity(celsius):
        return np.where(celsius < 700, 500.0, np.nan)

    residuals = Residuals(logged(PLATE.replace({"plate.material.specific_heat": capacity})), [H])
    with pytest.warns(f1.FailureWarning, match="the set front.h = 200 could not be solved .*specific_heat") as caught:
        found = residuals([[50], [200], [300]])
    assert len(caught) == 1
    assert found[0] == pytest.approx(0, abs=0.1)
    assert (found[1:] == np.inf).all()
    assert (residuals([400]) == np.inf).all()


def test_a_set_that_makes_no_valid_model_is_infinite():
    drying = {"plate.material.reactions": [{"start": 100, "end": 200}]}
    paths = [f"plate.material.reactions[0].{key}" for key in ("start", "end")]
    assert (Residuals(logged(PLATE.replace(drying)), paths)([300, 200]) == np.inf).all()


def test_a_fault_in_the_model_as_given_is_raised_at_once():
    with pytest.raises(f1.SolveError, match="below absolute zero"):
        Residuals(logged(f1.Model(PLATE.layers, f1.Flux(-1e5))), ["front.flux"])


@pytest.mark.parametrize(
    ("values", "message"),
    [([1, 2, 3], r"shape \(3,\); give 2 in a set"), (["a", "b"], "give numbers"), ({H: 1}, "got the keys")],
)
def test_values_of_the_wrong_form_are_refused(values, message):
    with pytest.raises(f1.InputError, match=message):
        Residuals(logged(), [H, GAS])(values)


def test_emcee_finds_the_posterior_of_a_linear_problem():
    """The temperatures are linear in the gas's, so with 2 K of noise its posterior is normal."""
    emcee = pytest.importorskip("emcee")
    residuals = Residuals(logged(PLATE.replace({H: 50})), {GAS: (819, 900)}, workers=1)
    sampler = emcee.EnsembleSampler(8, 1, lambda sets: -0.5 * ((residuals(sets) / 2) ** 2).sum(axis=1), vectorize=True)
    start = emcee.State(np.linspace(819.5, 821, 8)[:, None], random_state=np.random.RandomState(0).get_state())
    sampler.run_mcmc(start, 300)
    deviation = 2 / np.linalg.norm(1 - np.exp(-50 * TIME / 4e4))
    exact = truncnorm(-1 / deviation, np.inf, 820, deviation)
    assert sampler.get_chain(discard=50).mean() == pytest.approx(exact.mean(), abs=0.3 * deviation)
    assert sampler.get_chain(discard=50).std() == pytest.approx(exact.std(), rel=0.2)
