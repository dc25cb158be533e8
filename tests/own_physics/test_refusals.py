"""Bad laws, states and events are named."""

import math

import pytest

import fire1d as f1
from own import curing, decay, fick, material, panel, plate
from support import slab

law = f1.state_law


def solved(**states):
    return f1.solve(slab(f1.Robin(500, 50), thickness=0.01, material=material(**states)), 600)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: f1.State(0, front=1), "front: is for a state that flows"),
        (lambda: f1.State(0, storage=lambda u, u_gradient: u), "storage: reads u_gradient"),
        (lambda: material(time=f1.State(0)), "time: has a meaning of its own"),
        (lambda: material(u=3), "give a fire1d.State"),
        (lambda: material(u=f1.State(0, rate=lambda v: v)), r"states\.u\.rate.* v"),
        (lambda: material(u=f1.State(0, rate=lambda u_gradient: 1)), "u_gradient"),
        (lambda: material(u=f1.State(0, storage=lambda temperature: temperature)), "does not grow with its state"),
        (
            lambda: material(u=f1.State(0, flux=fick, front=lambda u: -u)),
            "is a function of time, but its argument is u",
        ),
        (lambda: slab(f1.Flux(decay)), r"front\.flux.* u"),
        (lambda: f1.When("a"), "above: is missing"),
        (lambda: f1.When("a", above=100, below=50), "below: conflicts with above"),
        (lambda: plate(f1.When("a", above=100), f1.When("a", above=200)), "is used twice"),
        (lambda: plate(f1.When("a", quantity="mas", below=1)), r"events\.a\.quantity.*mass"),
        (lambda: plate(f1.When("a", above=100, set={"plate.thickness": 1})), "cannot change during a run"),
        (lambda: f1.solve(plate(f1.When("a", at="plait", above=100)), 60), "plait"),
        (lambda: f1.solve(curing(), 60).state("w", "front"), '"w"'),
        (lambda: f1.solve(panel(heat_of_combustion=None), 60).heat_release_rate(), "heat_of_combustion"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(f1.InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"rate": lambda temperature: math.nan if temperature > 100 else 1}, r"temperature=100\S*; make it a finite"),
        (
            {"flux": lambda u_gradient: 1e-6 * u_gradient, "front": 2},
            r"slab.material.states.u.flux runs up its gradient",
        ),
        ({"rate": 0.01, "storage": lambda u: -u}, r"u=1: slab.material.states.u.storage does not grow"),
        ({"rate": lambda u: u * u / 100}, r"at 10[01]\.\d+ s, in slab"),
    ],
    ids=["NaN", "uphill", "storage", "pole"],
)
def test_a_law_that_fails_is_named_with_the_place_the_time_and_the_state(state, message):
    with pytest.raises(f1.SolveError, match=message) as caught:
        solved(u=f1.State(1, **state))
    assert caught.match(r"at [\d.e+-]+ s, in slab \(depth ")


def test_a_law_that_raises_gives_its_own_error_with_a_note():
    with pytest.raises(ValueError, match="math domain") as caught:
        solved(u=f1.State(1, rate=lambda temperature: math.sqrt(100 - temperature)))
    assert caught.value.__notes__[-1].startswith("raised by slab.material.states.u.rate at ")


def test_a_plain_function_of_temperature_where_one_of_time_goes_warns():
    with pytest.warns(f1.Fire1dWarning, match="state_law"):
        f1.Layer("slab", material(), 0.01, heat_source=lambda temperature: 1e3 * temperature)


@pytest.mark.parametrize(
    "model", [curing(), panel().replace({"panel.material.reactions[0].heat": [(20, 1e5), (600, 5e5)]})]
)
def test_a_prepared_member_refuses_what_the_library_for_c_cannot_run(model, tmp_path):
    with pytest.raises(f1.InputError, match="material: the library for C has no states"):
        f1.prepare(model, 600, tmp_path / "member.f1m", resolution=10)
    assert not list(tmp_path.iterdir())
