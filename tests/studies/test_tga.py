"""A thin sample under a programme of temperature, against the integral of its rate."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import expn

import fire1d as f1
from fire1d.cli import main
from fire1d.io.plots.tga import plot_thermograms
from fire1d.io.reports.tga import thermograms_data, thermograms_text
from support import FAULTS, SHARED, needs_shared

R = 8.314462618
PEAK, WIDTH = (f"sample.material.reactions[0].{key}" for key in ("peak", "peak_width"))
RISE_HOLD_COOL = [0, 600, 1800, 2400], [20, 330, 330, 20]


def resin(left=0.2, **kinetics):
    parts = {name: f1.Component(density=1000, specific_heat=c) for name, c in (("resin", 1500), ("char", 1000))}
    kinetics = kinetics or {"pre_exponential": 1e11, "activation_energy": 1.6e5}
    reaction = f1.Reaction(reactant="resin", products={"char": left}, heat=5e5, **kinetics)
    return f1.Mixture(components=parts, composition={"resin": 1}, reactions=[reaction])


def rate_constant(celsius):
    return 1e11 * np.exp(-1.6e5 / (R * (celsius + 273.15)))


def unreacted(celsius, rate, factor=1e11, energy=1.6e5):
    """exp(−(A/β) ∫exp(−E/RT) dT), where the integral is T E₂(E/RT)."""
    kelvin = celsius + 273.15
    return np.exp(-factor / rate * kelvin * expn(2, energy / (R * kelvin)))


@pytest.mark.parametrize("left", [0.2, 0.0])
def test_the_mass_its_rate_and_the_heat_flow_are_those_of_a_first_order_step(left):
    run = f1.tga(resin(left), "10 K/min")
    resin_left = unreacted(run.temperature, 1 / 6)
    rate = 1e11 * np.exp(-1.6e5 / (R * (run.temperature + 273.15))) * resin_left
    flow = (1500 * resin_left + 1000 * left * (1 - resin_left)) / 6 + 5e5 * rate
    assert run.mass == pytest.approx(left + (1 - left) * resin_left, abs=1e-3)
    assert run.components["resin"] == pytest.approx(resin_left, abs=1e-3)
    assert run.mass_loss_rate == pytest.approx((1 - left) * rate, abs=0.005 * rate.max())
    assert run.heat_flow == pytest.approx(flow, abs=0.004 * flow.max())


def test_kinetics_from_a_peak_peak_there():
    run = f1.tga(resin(peak=350, peak_width=80, heating_rate="5 K/min"), "5 K/min")
    assert run.peak == pytest.approx(350, abs=0.5)
    assert run.mass_loss_rate.max() == pytest.approx(0.8 * 2 * (5 / 60) / 80, rel=0.1)


@pytest.mark.parametrize(("tolerance", "times"), [(0.1, None), (1, None), (0.1, [600, 4000])])
def test_the_peak_of_a_first_order_step_is_kissingers(tolerance, times):
    kelvin = brentq(lambda k: 1.6e5 / 6 / (R * k**2) - rate_constant(k - 273.15), 400, 900)
    run = f1.tga(resin(), "10 K/min", tolerance=tolerance, times=times)
    assert run.peak == pytest.approx(kelvin - 273.15, abs=0.05)


def test_a_step_of_order_0_peaks_where_its_reactant_runs_out():
    energy = 2e5
    factor = energy / 6 / (R * 673.15**2) * np.exp(energy / (R * 673.15))
    used_up = brentq(lambda celsius: np.log(unreacted(celsius, 1 / 6, factor, energy)) + 1, 350, 450)
    run = f1.tga(resin(0, pre_exponential=factor, activation_energy=energy, order=0), "10 K/min")
    assert run.peak == pytest.approx(used_up, abs=0.05)


@pytest.mark.parametrize(("start", "end"), [(250, 400), (251, 333), (180, 240), (200.3, 203.9)])
def test_a_flat_rate_peaks_in_the_middle_of_its_range(start, end):
    material = f1.Material(0.2, 1000, 1500, reactions=[{"start": start, "end": end}], char={"mass_fraction": 0.4})
    assert f1.tga(material, "10 K/min").peak == pytest.approx((start + end) / 2, abs=0.05)


def test_an_isothermal_hold_decays_exponentially():
    run, constant = f1.tga(resin(), temperature=340, duration="20 min"), rate_constant(340)
    left = np.exp(-constant * run.time)
    assert (run.time[-1], run.peak) == (1200, 340)
    assert run.mass == pytest.approx(0.2 + 0.8 * left, abs=1e-3)
    assert run.mass_loss_rate == pytest.approx(0.8 * constant * left, abs=0.004 * constant)
    assert run.heat_flow == pytest.approx(5e5 * constant * left, abs=0.004 * 5e5 * constant)


def modulated(time):
    return 280 + time / 30 + 10 * np.sin(time / 50)


@pytest.mark.parametrize(
    ("temperature", "celsius"),
    [
        ([(0, 20), ("10 min", 330), ("30 min", 330), ("40 min", 20)], lambda t: np.interp(t, *RISE_HOLD_COOL)),
        ([(0, 300), (900, 300), (900, 345), (2400, 345)], lambda t: 300 if t < 900 else 345),
        (modulated, modulated),
        ("iso834", lambda t: 20 + 345 * np.log10(8 * t / 60 + 1)),
    ],
)
def test_any_programme_gives_the_integral_of_its_rate(temperature, celsius):
    times = [80, 100, 700, 1500, 2400]
    run = f1.tga(resin(), temperature=temperature, duration=2400, times=times)
    spent = [quad(lambda t: rate_constant(celsius(t)), 0, end, points=[min(end, 900)], limit=200)[0] for end in times]
    assert run.temperature == pytest.approx([celsius(t) for t in times])
    assert run.mass == pytest.approx(0.2 + 0.8 * np.exp(-np.array(spent)), abs=1e-3)


def test_a_table_is_followed_to_its_end_and_is_reported_against_time():
    run = f1.tga(resin(), temperature=np.transpose(RISE_HOLD_COOL))
    assert set(RISE_HOLD_COOL[0]) <= set(run.time)
    assert np.abs(np.diff(run.temperature)).max() <= 1 + 1e-9
    assert set(thermograms_data([run])["runs"][0]["heating_rate_K_min"]) == {31, 0, -31}
    assert thermograms_text({"mine": run}).split()[0] == "programme"
    assert [axes.get_xlabel() for axes in plot_thermograms({"mine": run}, "").axes] == ["Time (min)"] * 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "heating_rate: is missing"),
        ({"temperature": 300}, "duration: is missing"),
        ({"heating_rate": 0.1, "duration": 60}, "duration: goes with a temperature"),
        ({"heating_rate": 0.1, "temperature": 300}, "heating_rate: conflicts with temperature"),
        ({"temperature": 300, "duration": 60, "end": 500}, "end: conflicts with temperature"),
        ({"temperature": [(0, 20), (60, 300), (30, 400)]}, r"temperature\[2\]: 30 comes after 60"),
        ({"temperature": lambda time: np.nan, "duration": 60}, "temperature: at 0 the function returns nan"),
    ],
)
def test_a_bad_programme_is_refused(options, message):
    with pytest.raises(f1.InputError, match=message):
        f1.tga(resin(), **options)


def test_isothermal_holds_give_back_their_kinetics_and_are_drawn_against_time(folder):
    time, guess = np.arange(0, 3000, 30.0), resin(peak=340, peak_width=100, heating_rate="10 K/min")
    cooler, hotter = (0.2 + 0.8 * np.exp(-rate_constant(celsius) * time) for celsius in (310, 340))
    np.savetxt("hold.csv", np.transpose([time, hotter]), delimiter=",", header="time (s),mass (mg)", comments="")
    tests = [f1.FireTest.tga(guess, time, 310, cooler), f1.read_tga("hold.csv", guess, temperature="613.15 K")]
    fit = f1.fit(tests, [PEAK, WIDTH])
    assert fit.materials["sample"].reactions[0].arrhenius[1] == pytest.approx(1.6e5, rel=0.005)
    assert {axes.get_xlabel() for axes in f1.plot_fit(fit).axes} == {"Time (min)"}
    with pytest.raises(f1.InputError, match="temperature: is that of a hold"):
        f1.read_tga("hold.csv", guess, temperature=340, heating_rate="10 K/min")


def test_water_takes_its_latent_heat_over_its_range():
    run = f1.tga(f1.Material(0.2, 800, 1000, moisture=0.25), "6 K/min", end=200)
    water = 0.2 * np.clip((120 - run.temperature) / 20, 0, 1)
    drying = (run.temperature > 100.5) & (run.temperature < 120.5)
    assert run.mass == pytest.approx(0.8 + water, abs=1e-6)
    assert run.heat_flow[1:] == pytest.approx(0.1 * (800 + 4180 * water + drying * 0.2 * 2.257e6 / 20)[1:], rel=1e-4)


def test_char_burns_in_air_and_not_in_nitrogen():
    char = resin(pre_exponential=1e11, activation_energy=1.6e5, oxygen_order=1)
    assert f1.tga(char, "10 K/min").peak is None
    in_air = f1.tga(char, "10 K/min", oxygen=0.21)
    assert in_air.components["resin"] == pytest.approx(unreacted(in_air.temperature, 1 / 6, 0.21e11), abs=1e-3)


def test_slips_are_pointed_out():
    with pytest.warns(f1.InputWarning, match='a bare 10 is in K/s, which is 600 K/min; else write "10 K/min"'):
        f1.tga(resin(), 10)
    with pytest.raises(f1.InputError, match="end: got 10 °C; give more than the start"):
        f1.tga(resin(), "10 K/min", end=10)
    with pytest.raises(f1.InputError, match="peak_width: 2 K is too narrow"):
        f1.Reaction(peak=300, peak_width=2, heating_rate=0.1)


def test_the_command_writes_each_rate(folder):
    f1.save_material(resin(), "resin.toml")
    rates = ["--heating-rate", "5 K/min", "--heating-rate", "20 K/min"]
    run = CliRunner().invoke(main, ["tga", "resin.toml", *rates, "--csv", "out.csv", "--plot", "out.png", "--json"])
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert table["resin_g_g"] == pytest.approx(
        unreacted(table["temperature_C"], table["heating_rate_K_min"] / 60), abs=1e-3
    )
    slow, fast = (each["peak_C"] for each in json.loads(run.stdout)["runs"])
    assert fast > slow + 20
    assert (folder / "out.png").stat().st_size > 10_000


@pytest.mark.parametrize("words", [["340", "--duration", "20 min"], ["0:340, 20 min:613.15 K"], ["oven.csv"]])
def test_the_command_takes_a_hold_as_a_number_as_rows_or_as_a_file(folder, words):
    f1.save_material(resin(), "resin.toml")
    (folder / "oven.csv").write_text("time (min),T (C)\n0,340\n10,340\n20,340\n")
    run = CliRunner().invoke(main, ["tga", "resin.toml", "--json", "--temperature", *words])
    (found,) = json.loads(run.stdout)["runs"]
    assert found["mass_g_g"][-1] == pytest.approx(0.2 + 0.8 * np.exp(-1200 * rate_constant(340)), abs=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [(["300"], "duration: is missing"), (["0:20, 300"], "is a pair"), (["300", "--heating-rate", "0.1"], "conflicts")],
)
def test_the_command_refuses_a_bad_programme(words, message):
    run = CliRunner().invoke(main, ["tga", "pmma", "--temperature", *words])
    assert run.exit_code == 2
    assert message in run.output


LAYOUTS = {
    5: ("Time,Temperature,Mass\n[s],[K],[mg]", lambda t, c, m: (t, c + 273.15, 4.2 * m), ","),
    10: ("##Temp./°C;Time/min;Mass/%", lambda t, c, m: (c, t / 60, 100 * m), ";"),
    20: ("time_s\tT_C\tmass (g/g)", lambda t, c, m: (t, c, m), "\t"),
    40: ("Temperature (°C),Weight (g)", lambda t, c, m: (c, 0.005 * m), ","),
}


def test_runs_at_several_rates_in_any_unit_give_back_their_kinetics(folder):
    tests, celsius = "", np.arange(30, 550, 2.0)
    for rate, (header, columns, mark) in LAYOUTS.items():
        mass = 0.2 + 0.8 * unreacted(celsius, rate / 60) + np.random.default_rng(rate).normal(0, 3e-4, celsius.size)
        rows = np.transpose(columns((celsius - 30) * 60 / rate, celsius, mass))
        np.savetxt(f"{rate}.csv", rows, "%.8g", mark, header=header, comments="", encoding="utf-8")
        tests += f'[[tests]]\ntga = {{ file = "{rate}.csv"' + ', heating_rate = "40 K/min"' * (rate == 40) + " }\n"
    f1.save_material(resin(0.3, peak=300, peak_width=120, heating_rate="10 K/min"), "guess.toml")
    paths = [PEAK, WIDTH, "sample.material.reactions[0].products.char"]
    (folder / "fit.toml").write_text(f'material = {{ file = "guess.toml" }}\nparameters = {json.dumps(paths)}\n{tests}')
    fit = f1.load_fit("fit.toml").fit(csv="fit.csv", plot="fit.png", material="fitted.toml")
    (reaction,) = f1.load_material("fitted.toml").reactions
    assert reaction.arrhenius[1] == pytest.approx(1.6e5, rel=0.005)
    assert reaction.products["char"] == pytest.approx(0.2, abs=0.002)
    assert all(channel.rms < 1e-3 for channel in fit.channels)
    assert fit.summary()["channels"][0]["unit"] == "g/g"
    assert {axes.get_xlabel() for axes in f1.plot_fit(fit).axes} == {"Temperature (°C)"}
    with pytest.raises(f1.InputError, match="has no column of times; give time_column, or heating_rate"):
        f1.read_tga("40.csv", resin())


@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
@pytest.mark.parametrize(
    ("name", "first", "second"), [("ta_marker_rows", 25, 11.93333 / 12), ("mettler_two_curves", 30, 7.98889 / 8)]
)
def test_an_instruments_own_file_needs_no_keys(name, first, second):
    test = f1.read_tga(FAULTS / name / "tga.txt", resin())
    assert test.model.get("front.temperature")(0) == first
    assert test.measured["sample.mass_fraction"][1][:2] == pytest.approx([1, second])


@needs_shared
def test_kinetics_from_one_laboratory_predict_anothers_run():
    guess, folder = resin(0, peak=350, peak_width=100, heating_rate="10 K/min"), SHARED / "measured" / "pmma"
    tests = [f1.read_tga(folder / f"LCPP_TGA_N2_{rate}K_1.csv", guess) for rate in ("2-5", "20")]
    fit = f1.fit([*tests, f1.read_tga(folder / "NIST_TGA_N2_10K_1.csv", guess, weight=0)], [PEAK, WIDTH])
    assert fit.channels[-1].rms < 0.05
