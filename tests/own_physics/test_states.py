"""States, fields and laws against closed forms and SciPy, at the default tolerance."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import j1, jn_zeros

import fire1d as f1
from own import CAPACITY, cured, curing, decay, fick, material, plate
from support import slab

law = f1.state_law
both_schemes = pytest.mark.parametrize("scheme", ["fe", "fd"])


@both_schemes
def test_a_local_state_gives_its_heat(scheme):
    result = f1.solve(curing(), 300, scheme=scheme)
    assert result.state("u", "4 mm") == pytest.approx(np.exp(-0.01 * result.time), abs=1e-3)
    assert result.temperature("rear") == pytest.approx(cured(result.time), abs=0.1)
    assert result.fields().state("u")[-1] == pytest.approx(math.exp(-3), abs=1e-3)


def test_two_states_rise_and_fall():
    states = {"x": f1.State(1, rate=lambda y: 0.05 * y), "y": f1.State(0, rate=lambda x: -0.05 * x)}
    result = f1.solve(slab(f1.Robin(500, 20), material=material(**states)), 400)
    assert result.state("x", "front") == pytest.approx(np.cos(0.05 * result.time), abs=2e-3)


@pytest.mark.parametrize("seed", [1e-2, 1e-4])
def test_a_small_seed_takes_off_on_time(seed):
    def flame(u):
        return u * u * (1 - u)

    model = plate(flux=0).replace({"plate.material.states": {"u": f1.State(seed, rate=flame, heat=-100 * CAPACITY)}})
    result = f1.solve(model, 2.3 / seed, times=np.linspace(0, 2.3 / seed, 11))
    exact = solve_ivp(lambda _, u: flame(u), (0, 2.3 / seed), [seed], "LSODA", result.time, rtol=1e-11, atol=1e-15).y[0]
    assert result.temperature("plate") == pytest.approx(20 + 100 * (exact - seed), abs=0.1)


@both_schemes
@pytest.mark.parametrize("shape", ["cylinder", "sphere"])
def test_a_field_drains_from_a_solid_body(shape, scheme):
    body = material(u=f1.State(1, flux=fick, front=0))
    model = slab(f1.Robin(300, 20), thickness=0.02, material=body, geometry={"shape": shape, "inner_radius": 0})
    result = f1.solve(model, 200, times=[20, 60, 200], scheme=scheme)
    roots = jn_zeros(0, 40) if shape == "cylinder" else np.pi * np.arange(1, 41)
    weights = 2 / (roots * j1(roots)) if shape == "cylinder" else -2 * np.cos(roots)
    exact = np.exp(-np.outer(1e-6 * result.time / 0.02**2, roots**2)) @ weights
    assert result.state("u", "rear") == pytest.approx(exact, abs=1e-3)


def two_layers(*between, **first):
    front = f1.Layer("one", material(u=f1.State(0, flux=fick, front=1)), 0.01, **first)
    rear = f1.Layer("two", material(u=f1.State(0, flux=fick.with_parameters(diffusivity=3e-6), rear=0)), 0.01)
    return f1.Model([front, *between, rear], f1.Robin(300, 20))


@both_schemes
def test_a_field_and_its_flux_go_on_into_the_next_layer(scheme):
    result = f1.solve(two_layers(), 2000, times=[2000], scheme=scheme)
    found = [result.state("u", at)[0] for at in ("5 mm", "one.rear", "two.front", "15 mm")]
    assert found == pytest.approx([0.625, 0.25, 0.25, 0.125], abs=1e-3)


def test_a_gap_seals_a_field():
    result = f1.solve(two_layers(f1.Gap("gap", 100)), 2000, times=[2000])
    assert [result.state("u", at)[0] for at in ("one.rear", "two.front")] == pytest.approx([1, 0], abs=1e-3)


def test_a_fall_hands_the_front_on():
    result = f1.solve(two_layers(falls_off={"time": 100}), 2000, times=[2000])
    assert result.state("u", "15 mm") == pytest.approx([0.5], abs=1e-3)


def test_a_law_at_an_end_is_the_flux_into_the_layer_and_the_storage_holds_it():
    state = f1.State(1, flux=fick, storage=lambda u: u**2, rear=law(lambda time: 1e-4 * (time < 300)))
    result = f1.solve(slab(f1.Adiabatic(), thickness=0.01, material=material(u=state)), 6000, times=[6000])
    assert result.state("u", "front") == pytest.approx([2], abs=2e-3)


def test_a_field_spreads_through_the_swollen_depth():
    """Twice as thick, the layer passes half the flux, so the ends' resistance takes a third of the drop."""
    state = f1.State(0, flux=fick, front=law(lambda u: 1e-4 * (1 - u)), rear=0)
    swelling = f1.Material(1, 1000, 1000, states={"u": state}, stretch=law(lambda time: 1 + min(time / 100, 1)))
    result = f1.solve(slab(f1.Adiabatic(), thickness=0.01, material=swelling), 4000, times=[4000])
    assert result.thickness() == pytest.approx([0.02])
    assert result.state("u", "front") == pytest.approx([2 / 3], abs=1e-3)


def test_a_state_reads_a_mixtures_component_and_slows_its_reaction():
    component = f1.Component(conductivity=1, density=1000, specific_heat=1000)
    rate = law(lambda conversion, u: 0.02 * u * (1 - conversion))
    mixture = f1.Mixture(
        components={"resin": component, "char": component},
        composition={"resin": 1},
        reactions=[f1.Reaction(reactant="resin", products={"char": 0.5}, rate=rate)],
        states={"u": f1.State(1, rate=decay), "dose": f1.State(0, rate=lambda mass_resin: mass_resin)},
    )
    result = f1.solve(slab(f1.Robin(300, 20), thickness=0.01, material=mixture), 300)

    def left(time):
        return np.exp(-2 * (1 - np.exp(-0.01 * time)))

    dose = solve_ivp(lambda time, _: [1000 * left(time)], (0, 300), [0], t_eval=result.time, rtol=1e-9).y[0]
    assert result.mass("slab", "resin") == pytest.approx(10 * left(result.time), abs=0.01)
    assert result.state("dose", "rear") == pytest.approx(dose, abs=1e-3 * dose[-1])


@both_schemes
def test_a_conductivity_that_is_graded_with_depth(scheme):
    model = slab(f1.Dirichlet(520), f1.Dirichlet(20), 0.01, material(law(lambda depth: 1 + 300 * depth)))
    result = f1.solve(model, 1000, times=[1000], scheme=scheme)
    assert result.temperature("5 mm") == pytest.approx([520 - 500 * math.log(2.5) / math.log(4)], abs=0.1)


def test_a_source_and_an_h_that_are_laws_read_the_temperature_and_not_the_time():
    def source(temperature):
        return 3e4 * math.exp((temperature - 200) / 60)

    def h(temperature):
        return 5 + 0.1 * temperature

    body = f1.Lumped("plate", material(), thickness=0.01, heat_source=law(source))
    result = f1.solve(f1.Model([body], f1.Robin(20, law(h)), initial_temperature=400), 300)

    def warming(_, temperature):
        return (source(temperature[0]) + h(temperature[0]) * (20 - temperature) / 0.01) / CAPACITY

    exact = solve_ivp(warming, (0, 300), [400], t_eval=result.time, rtol=1e-10).y[0]
    assert result.temperature("plate") == pytest.approx(exact, abs=0.1)
    assert abs(result.energy.imbalance) < 1e-9 * abs(result.energy.front)


def test_a_gaps_h_reads_both_its_sides():
    """With h = 0.1 (T₁ − T₂), 1 kW/m² needs a drop of 100 K."""
    gap = f1.Gap(
        "gap", law(lambda front_temperature, rear_temperature: 0.1 * abs(front_temperature - rear_temperature))
    )
    layers = [f1.Layer("one", material(), 0.001), gap, f1.Layer("two", material(), 0.001)]
    result = f1.solve(f1.Model(layers, f1.Flux(1000), f1.Dirichlet(20)), 2000, times=[2000])
    assert result.temperature("front") == pytest.approx([122], abs=0.1)


def test_a_specific_heat_that_a_state_sets():
    """With c = 1000 (1 + t/100), 1 K/s at first becomes a rise of 100 ln(1 + t/100)."""
    aging = {"states": {"age": f1.State(0, rate=0.01)}, "specific_heat": law(lambda age: 1000 * (1 + age))}
    result = f1.solve(plate().replace({f"plate.material.{key}": value for key, value in aging.items()}), 400)
    assert result.temperature("plate") == pytest.approx(20 + 100 * np.log1p(result.time / 100), abs=0.1)


@pytest.mark.parametrize(
    ("source", "gained"),
    [
        (lambda time: 1e7 * (400 < time < 402), 20),
        (lambda temperature: 1e6 * (300 < temperature < 305), 2.5),
    ],
    ids=["pulse", "window"],
)
def test_no_step_leaps_a_narrow_source(source, gained):
    result = f1.solve(plate().replace({"plate.heat_source": law(source)}), 1000, times=[1000])
    assert result.temperature("plate") == pytest.approx([1020 + gained], abs=0.1)
