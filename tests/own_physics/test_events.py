"""Events, and the heat release rate."""

import json
import math

import numpy as np
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main
from own import RATE, cured, curing, panel, plate
from support import SHARED, needs_shared


def test_events_happen_once_and_in_turn():
    events = [
        f1.When("hot", above=120, set={"front.flux": "30 kW/m2"}),
        f1.When("hotter", above=420, set={"front.flux": -2e4}),
        f1.When("never", above=500),
    ]
    result = f1.solve(plate(*events), 380, times=[50, 150, 380])
    assert result.event_times == {
        "hot": pytest.approx(100, abs=0.01),
        "hotter": pytest.approx(200, abs=0.01),
        "never": None,
    }
    assert result.temperature("plate") == pytest.approx([70, 270, 60], abs=0.1)


def test_a_stop_ends_the_histories_at_its_instant():
    result = f1.solve(plate(f1.When("end", above=145, stop=True)), 600, times=[0, 100, 200, 600])
    assert result.time == pytest.approx([0, 100, 125], abs=0.01)
    assert result.temperature("plate") == pytest.approx([20, 120, 145], abs=0.01)
    assert result.fields().temperature[:, 0] == pytest.approx([20, 120, 145], abs=0.01)


def test_an_event_on_a_state_sets_a_laws_parameter():
    result = f1.solve(curing(events=[f1.When("half", quantity="u", at="3 mm", below=0.5, set={RATE: 0.03})]), 200)
    half = 100 * math.log(2)
    assert result.event_times["half"] == pytest.approx(half, abs=0.1)
    assert result.temperature("rear") == pytest.approx(
        cured(np.maximum(result.time, 3 * result.time - 2 * half)), abs=0.1
    )


def test_events_on_the_mass_and_the_heat_that_its_gas_releases():
    result = f1.solve(panel(f1.When("light", quantity="mass", below=5)), 300)
    assert result.event_times["light"] == pytest.approx(100 * math.log(3), abs=0.1)
    assert result.heat_release_rate()[1:] == pytest.approx(2.5e7 * 0.075 * np.exp(-0.01 * result.time[1:]), rel=3e-3)


def test_a_level_that_is_passed_from_the_start_warns_and_happens_at_once():
    with pytest.warns(f1.Fire1dWarning, match="events.cold.below: the initial 20 °C is below that"):
        model = plate(f1.When("cold", below=50, set={"front.flux": 2e4}))
    result = f1.solve(model, 100)
    assert result.event_times["cold"] == pytest.approx(0, abs=1e-3)
    assert result.temperature("plate")[-1] == pytest.approx(220, abs=0.1)


def test_an_event_sets_the_face_that_a_fall_has_bared():
    cover = f1.Lumped("cover", f1.Material(None, 1000, 1000), thickness=0.01, falls_off={"time": 100})
    event = f1.When("hot", at="plate", above=170, set={"front.flux": 0})
    result = f1.solve(f1.Model([cover, *plate().layers], f1.Flux(1e4), events=[event]), 400)
    assert result.event_times["hot"] == pytest.approx(200, abs=0.01)
    assert result.temperature("plate")[-1] == pytest.approx(170, abs=0.01)


@needs_shared
def test_the_plastic_under_the_cone_ignites_when_the_reference_does():
    result = f1.load_case(SHARED / "cases" / "burning" / "cone_ignition.toml").solve()
    assert result.event_times["ignition"] == pytest.approx(48.91, abs=0.01)


CASE = """
duration = 300
initial_temperature = 300
front = { type = "dirichlet", temperature = 300 }
output = { interval = 100, quantities = ["heat_release_rate"] }

[[layers]]
name = "panel"
thickness = "10 mm"

[layers.material]
composition = { plastic = 1 }
components.plastic = { conductivity = 1, density = 1000, specific_heat = 1000 }

[[layers.material.reactions]]
reactant = "plastic"
pre_exponential = 360.4
activation_energy = 5e4
heat_of_combustion = "25 MJ/kg"

[[events]]
name = "half"
quantity = "mass"
below = 5
set.front.temperature = "300 C"
"""


def test_a_case_file_has_events_and_gives_the_heat_release_rate(folder):
    (folder / "case.toml").write_text(CASE, encoding="utf-8")
    run = CliRunner().invoke(main, ["run", "case.toml", "--csv", "out.csv", "--report", "out.html", "--json"])
    assert run.exit_code == 0, run.output
    rate = 360.4 * math.exp(-5e4 / (8.314462618 * 573.15))
    assert "half" in (folder / "out.html").read_text(encoding="utf-8")
    times = json.loads(run.stdout)["event_times_s"]
    assert times == {"half": pytest.approx(math.log(2) / rate, abs=0.1)}
    table = np.genfromtxt(folder / "out.csv", delimiter=",", names=True)
    expected = 2.5e4 * 10 * rate * np.exp(-rate * table["time_s"])
    assert table["heat_release_rate_kW_m2"][1:] == pytest.approx(expected[1:], rel=3e-3)
