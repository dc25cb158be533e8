"""A thermobalance and a thermocouple that disagree about one rate constant. Both have a closed form."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.optimize import minimize_scalar

import fire1d as f1
from fire1d.cli import main
from fire1d.studies.fits.residuals import Residuals

RATE = "sample.material.reactions[0].pre_exponential"
WEIGHED, PROBED = np.linspace(0, 400, 41), np.linspace(0, 400, 801)
CASE = """duration = 400
front = { type = "adiabatic" }
[[layers]]
name = "sample"
type = "lumped"
thickness = "1 mm"
material.composition = { a = 1 }
material.components = { a = { density = 1000, specific_heat = 1000 }, b = { density = 500, specific_heat = 2000 } }
[[layers.material.reactions]]
reactant = "a"
products = { b = 0.5 }
pre_exponential = 0.01
activation_energy = 0
heat = -6e5
"""
FIT = f"""case = "case.toml"
parameters = ["{RATE}"]
[[tests]]
tga = {{ file = "tga.csv", temperature = 20 }}
[[tests]]
measured.sample = {{ file = "probe.csv" }}
"""


def mass(rate):
    return 0.5 + 0.5 * np.exp(-rate * WEIGHED)


def temperature(rate):
    """The heat capacity stays as it is, so the rise follows the progress."""
    return 20 + 600 * (1 - np.exp(-rate * PROBED))


MASS, TEMPERATURE = mass(0.008), temperature(0.012)


def best(of_mass, of_temperature):
    """The rate with the least sum of squares, each kind times its factor."""

    def squares(rate):
        return of_mass * np.sum((mass(rate) - MASS) ** 2) + of_temperature * np.sum(
            (temperature(rate) - TEMPERATURE) ** 2
        )

    return minimize_scalar(squares, bounds=(0.005, 0.02), options={"xatol": 1e-9}).x


BY_READING = (100 / np.ptp(MASS)) ** 2, 1
BY_TEST = 1 / (MASS.size * np.ptp(MASS) ** 2), 1 / (TEMPERATURE.size * np.ptp(TEMPERATURE) ** 2)


@pytest.fixture
def study(folder):
    (folder / "case.toml").write_text(CASE)
    (folder / "fit.toml").write_text(FIT)
    np.savetxt("tga.csv", np.transpose([WEIGHED, MASS]), delimiter=",", header="time (s),mass (mg)", comments="")
    np.savetxt("probe.csv", np.transpose([PROBED, TEMPERATURE]), delimiter=",", header="time (s),T (C)", comments="")
    return f1.load_fit("fit.toml")


def weighed(test, weight):
    return f1.FireTest(test.model, test.measured, weight=weight)


pytestmark = pytest.mark.filterwarnings("ignore:.*does not describe it", "ignore:the data do not determine")


def test_by_default_each_test_counts_alike_whatever_its_readings_and_its_unit(study):
    fit = study.fit()
    assert best(*BY_READING) > 0.0119 > 0.0105 > best(*BY_TEST)
    assert fit.values[RATE] == pytest.approx(best(*BY_TEST), rel=0.005)
    assert "The fit is balanced" in str(fit)


def test_a_weight_that_is_given_multiplies_the_squares_of_the_readings(study):
    fit = f1.fit([weighed(study.tests[0], 300), study.tests[1]], RATE)
    assert fit.values[RATE] == pytest.approx(best(300 * BY_READING[0], 1), rel=0.005)
    assert "The fit is not balanced" in str(fit)


def test_with_balance_a_weight_multiplies_the_share_of_its_test(study):
    fit = f1.fit([weighed(study.tests[0], 3), study.tests[1]], RATE, balance=True)
    assert fit.values[RATE] == pytest.approx(best(3 * BY_TEST[0], BY_TEST[1]), rel=0.005)


def test_a_test_that_is_held_out_changes_nothing(study):
    assert np.array_equal(
        Residuals([*study.tests, weighed(study.tests[1], 0)], RATE).scales, Residuals(study.tests, RATE).scales
    )


def test_readings_of_one_quantity_count_alike(study):
    probe = study.tests[1]
    assert (Residuals([probe, f1.FireTest(probe.model, probe.measured, duration=50)], RATE).scales == 1).all()


def test_the_quantities_of_one_test_share_its_part(study):
    probe = study.tests[1]
    both = f1.FireTest(probe.model, {**probe.measured, "mass": (WEIGHED, MASS)}, name="both")
    residuals = Residuals([both, probe], RATE)
    ranges = np.ptp(TEMPERATURE), np.ptp(MASS), np.ptp(TEMPERATURE)
    parts = [
        np.sum((residuals.scales[rows] * span) ** 2)
        for rows, span in zip(residuals.channels.values(), ranges, strict=True)
    ]
    assert np.divide(parts, sum(parts)) == pytest.approx([0.25, 0.25, 0.5])


def test_a_fit_file_and_the_command_can_turn_the_balance_off(study, folder):
    found = json.loads(CliRunner().invoke(main, ["fit", "fit.toml", "--no-balance", "--workers", "1", "--json"]).stdout)
    assert found["parameters"][0]["value"] == pytest.approx(best(*BY_READING), rel=0.002)
    assert not found["balanced"]
    (folder / "off.toml").write_text("balance = false\n" + FIT)
    assert not f1.load_fit("off.toml").fit().summary()["balanced"]
    assert f1.load_fit("off.toml").fit(balance=True, report="report.html").summary()["balanced"]
    with pytest.raises(f1.InputError, match='balance: got "yes"; give true or false'):
        study.fit(balance="yes")
