import numpy as np
import pytest

import fire1d as f1
from fire1d_validation import eurocode

ROWS = [(20, 0.3), (250, 0.2), (350, 0.012), (600, 0.01), (1000, 0.05)]
STEEL = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor=310)
COATED = f1.Model(
    [f1.Layer("coating", f1.Material(ROWS, 1360, 1000), 1.441e-3, conductivity_at="mean"), STEEL],
    f1.Dirichlet([(0, 20), (4500, 1020)]),
)
SWELLING = f1.Model(
    [f1.Layer("coating", f1.materials.illustrative_intumescent(), 1e-3), STEEL], f1.Radiative("iso834", 25, 0.9)
)
BOARD = f1.Model([f1.Layer("board", f1.Material(0.12, 300, 1200), 0.02), STEEL], SWELLING.front)
LATE_AND_LONG = COATED.replace({"front.temperature": [(0, 20), (600, 20), (3600, 800)]})


def round_trip(model, duration, noise, interval=10.0):
    time = np.arange(0, duration + 1, interval)
    steel = f1.solve(model, duration, times=time).temperature("steel")
    test = f1.FireTest(model, {"steel": (time, steel + np.random.default_rng(0).normal(0, noise, time.size))})
    found = f1.effective_conductivity(test)
    return found, np.abs(f1.solve(found.model, duration, times=time).temperature("steel") - steel).max()


@pytest.mark.parametrize(
    ("model", "duration", "noise", "interval"),
    [(COATED, 4500, 3, 10), (SWELLING, 3600, 1, 10), (BOARD, 7200, 1, 60), (LATE_AND_LONG, 20_000, 1, 20)],
    ids=["noisy", "swelling", "heavy and sparse", "gas and steel equal at both ends"],
)
def test_the_table_predicts_its_test_again_within_5_k(model, duration, noise, interval):
    found, error = round_trip(model, duration, noise, interval)
    assert error < 5
    assert 0.003 < found.table[:, 1].min() <= found.table[:, 1].max() < 0.5


def test_noise_on_the_gas_thermocouple_does_no_harm_where_gas_and_steel_are_equal():
    time, rng = np.arange(0, 9001, 20.0), np.random.default_rng(3)
    steel = f1.solve(LATE_AND_LONG, 9000, times=time).temperature("steel")
    gas = np.column_stack([time, LATE_AND_LONG.front.temperature(time) + rng.normal(0, 5, time.size)])
    noisy = f1.FireTest(
        COATED.replace({"front.temperature": gas}), {"steel": (time, steel + rng.normal(size=time.size))}
    )
    again = LATE_AND_LONG.replace({"coating.material": f1.effective_conductivity(noisy).material})
    assert np.abs(f1.solve(again, 9000, times=time).temperature("steel") - steel).max() < 5


def test_the_conductivity_that_made_the_test_comes_back():
    mean, conductivity = round_trip(COATED, 4500, noise=0)[0].table.T
    assert conductivity[2:] == pytest.approx(np.interp(mean, *zip(*ROWS, strict=True))[2:], rel=0.02)


def test_uncorrected_it_is_the_inverse_of_the_eurocode_formula():
    time = np.arange(0, 3601, 10.0)
    model = BOARD.replace({"front.temperature": [(0, 400), (3600, 1000)], "steel.material.specific_heat": 600})
    board = {"conductivity": 0.12, "volumetric_capacity": 360_000, "thickness": 0.02}
    fire = model.front.temperature
    steel = eurocode.protected_steel(time, fire=fire, **board, section_factor=310, steel_specific_heat=600, step=1)
    found = f1.effective_conductivity(f1.FireTest(model, {"steel": (time, steel)}), correct=False)
    assert found.table[:, 1] == pytest.approx(0.12, rel=0.005)


def test_several_thermocouples_are_averaged():
    time = np.arange(0, 4501, 30.0)
    steel = f1.solve(COATED, 4500, times=time).temperature("steel")
    measured = {"web": (time, steel + time / 100), "flange": (time, steel - time / 100)}
    found = f1.effective_conductivity(f1.FireTest(COATED, measured, probes=dict.fromkeys(measured, "steel")))
    assert np.abs(found.channel.computed - steel).max() < 1


def test_a_test_that_no_table_can_describe_warns():
    time = np.arange(0, 4501, 30.0)
    with pytest.warns(f1.InputWarning, match="no function of the mean temperature"):
        f1.effective_conductivity(f1.FireTest(COATED, {"steel": (time, 20 + 150 * np.sin(time / 1500))}))


@pytest.mark.parametrize(
    ("model", "at", "rise", "message"),
    [
        (f1.Model([STEEL], COATED.front), "steel", 0.1, "one solid layer on one lumped"),
        (f1.Model(COATED.layers, COATED.front, f1.Robin(20, 10)), "steel", 0.1, "adiabatic rear"),
        (f1.Model(COATED.layers, f1.Flux(1e4)), "steel", 0.1, "one gas temperature"),
        (COATED, "front", 0.1, "is not the steel"),
        (COATED, "steel", 0, "no heat is seen to pass"),
        (COATED, "steel", 1000 / 4500, "no heat is seen to pass"),
    ],
)
def test_a_test_outside_the_equations_scope_is_refused(model, at, rise, message):
    time = np.arange(0, 4501, 30.0)
    with pytest.raises(f1.InputError, match=message):
        f1.effective_conductivity(f1.FireTest(model, {at: (time, 20 + rise * time)}))
