"""Fluxes, masses, thicknesses, conversions, depths and profiles are within their stated bounds.

The bounds are written again here, for each K of the tolerance, so that a change to the solver's own shows.
"""

import math
import warnings
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import fire1d as f1
from fire1d_validation._cases import select
from fire1d_validation._references.ranges import Range, Reacting, wave
from random_stacks import stack
from support import slab

PART = 0.02
"""Of a flux's peak, of the largest depth, or of a whole conversion."""
AMOUNT_PART = 0.01
"""Of the change in a mass or a thickness, or of a tenth of its largest value."""
SIGMA = 5.670374419e-8
FIRE = f1.Radiative("iso834", 25, 0.8)


def assert_within(found, expected, allowed, what=""):
    excess = np.abs(found - expected) / (allowed + 1e-300)
    assert excess.max() <= 1, f"{what} is off by {excess.max():.3g} times its bound, in row {excess.argmax()}"


def amount_bound(values, tolerance):
    return AMOUNT_PART * tolerance * max(np.ptp(values), values.max() / 10)


HELD = [(0, 20), (300, 600), (900, 700), (1500, 100), (2000, 100), (2400, 900), (3000, 950), (3600, 200)]
CONCRETE = slab(f1.Dirichlet(HELD), thickness=0.4, material=f1.Material(1.4, 2300, 1000))


def held_flux(time):
    """Each change of slope b adds 2 b √(kρc t / π). In an hour, the rear of 0.4 m is not felt."""
    corners, temperatures = np.transpose(HELD)
    changes = np.diff(np.diff(temperatures) / np.diff(corners), prepend=0)
    return 2 * np.sqrt(1.4 * 2.3e6 / math.pi * np.subtract.outer(time, corners[:-1]).clip(0)) @ changes


@pytest.mark.parametrize("scheme", ["fe", "fd"])
@pytest.mark.parametrize("tolerance", [1, 0.1, 0.01, 0.001])
def test_the_flux_into_a_held_face_follows_the_tolerance_down(tolerance, scheme):
    result = f1.solve(CONCRETE, 3600, tolerance=tolerance, scheme=scheme)
    exact = held_flux(result.time)
    assert exact[result.time == 1560] == pytest.approx(-17_365, abs=0.5)
    assert_within(result.heat_flux("front")[1:], exact[1:], PART * tolerance * np.abs(exact).max())


def test_no_heat_flows_at_time_0_into_a_face_held_at_the_initial_temperature():
    flux = f1.solve(CONCRETE, 3600).heat_flux("front")
    assert abs(flux[0]) <= PART * 0.1 * np.abs(flux).max()


@pytest.mark.parametrize(
    "name",
    [
        "swelling/cylinder",
        "swelling/bore",
        "swelling/behind-the-steel",
        "falls/with-a-gap",
        "gap/cylinder",
        "gas/sphere",
    ],
)
def test_the_flux_at_a_curved_face_is_that_of_its_boundary(name):
    (case,) = select(name)
    result = f1.solve(case.model, 1800, times=case.times)
    gas, face = case.model.front.temperature(case.times), result.temperature("front")
    exact = 25 * (gas - face) + 0.8 * SIGMA * ((gas + 273.15) ** 4 - (face + 273.15) ** 4)
    assert_within(result.heat_flux("front"), exact, PART * 0.1 * exact.max())


def test_the_flux_through_a_steady_tube_falls_with_its_radius():
    tube = slab(f1.Dirichlet([(0, 20), (1000, 520)]), f1.Dirichlet(20), geometry=f1.Geometry("cylinder", 0.02))
    result = f1.solve(tube, 2e4, times=[2e4])
    for at, radius in (("front", 0.07), (0.013, 0.057), ("rear", 0.02)):
        assert result.heat_flux(at) == pytest.approx(500 / math.log(3.5) / radius, rel=PART * 0.1)


@pytest.mark.parametrize("tolerance", [0.1, 0.01])
def test_all_that_is_derived_from_a_wave_of_charring_is_within_its_bounds(tolerance):
    ranges, speed, duration = (Range(200, 350, 0.8, 2e5), Range(300, 500, 0.2, 1e5)), 6e-5, 240
    material = Reacting(0.3, 800, 1000, 0, ranges, 0.9, 1500, mass_fraction=0.4, expansion=2, gas_specific_heat=2000)
    exact, (case,) = wave(material, speed, 20, 90, duration), select("ranges/wave")
    result = f1.solve(case.model, duration, times=case.times, tolerance=tolerance)
    time, depth = result.time, (np.arange(20_000) + 0.5) * 1e-6
    converted = material.conversion(exact(time[:, None], depth)).mean(axis=1)
    assert_within(result.conversion("layer"), converted, PART * tolerance)
    assert_within(result.conversion(0.003), material.conversion(exact(time, 0.003)), tolerance * (PART + 1 / 150))
    for found, expected in ((result.mass(), 16 * (1 - 0.6 * converted)), (result.thickness(), 0.02 * (1 + converted))):
        assert_within(found, expected, amount_bound(expected, tolerance))
    flux = speed * (material.heat(exact(time, 0)) - material.heat(20))
    assert_within(result.heat_flux("front"), flux, PART * tolerance * flux.max())
    # The conversion is 0.4 at 275 °C.
    reached = speed * (time - brentq(lambda moment: exact(moment, 0) - 275, 0, duration)).clip(0)
    for found in (result.char_depth(0.4), result.isotherm_depth(275), result.isotherm_depth(275, ever=True)):
        assert_within(found, reached, PART * tolerance * reached.max())
    profile, swollen = result.profile(duration), result.profile(duration, swollen=True)
    assert_profile(profile, exact(duration, profile.depth), tolerance)
    assert swollen.depth[[0, -1]] == pytest.approx([-0.02 * converted[-1], 0.02], abs=AMOUNT_PART * tolerance * 0.02)


def assert_profile(profile, expected, tolerance):
    """Beside a narrow zone, it need only be right within a thousandth of the depth for each K."""
    slope = np.abs(np.gradient(expected) / np.gradient(profile.depth))
    assert_within(profile.temperature, expected, tolerance * (1 + 1e-3 * np.ptp(profile.depth) * slope), "profile")


BURNS = f1.Reaction(start=250, end=350)


@pytest.mark.parametrize(
    ("material", "hot", "cooled"),
    [
        (f1.Material(0.5, [(100, 1000), (500, 600)], 1000, irreversible=True), 600, 600),
        (f1.Material(0.5, [(100, 1000), (500, 600)], 1000), 600, 1000),
        (f1.Material(0.5, 1000 / 1.25, 1000, moisture=0.25), 800, 800),
        (f1.Material(0.5, 1000, 1000, reactions=[BURNS], char=f1.Char(mass_fraction=0.3)), 300, 300),
    ],
    ids=["irreversible", "reversible", "wet", "charring"],
)
@pytest.mark.parametrize("kind", [f1.Layer, f1.Lumped])
def test_only_a_reversible_material_regains_its_mass_on_cooling(kind, material, hot, cooled):
    model = f1.Model([kind("body", material, thickness=0.005)], f1.Robin([(0, 700), (2000, 700), (2100, 20)], 100))
    result = f1.solve(model, 5000, times=[0, 2000, 5000])
    assert result.temperature("rear") == pytest.approx([20, 700, 20], abs=0.1)
    assert result.mass() / 0.005 == pytest.approx([1000, hot, cooled], rel=1e-4)


def test_a_curved_layers_mass_is_for_a_square_metre_of_the_front_until_it_falls():
    shell = f1.Layer("shell", f1.Material(1, 500, 1000, moisture=0.1), 0.01, falls_off={"time": 90})
    core = f1.Layer("core", f1.Material(1, 2000, 1000), 0.04)
    result = f1.solve(
        f1.Model([shell, core], f1.Robin(50, 10), geometry=f1.Geometry("sphere", 0)), 120, times=[0, 60, 120]
    )
    inner, outer = 2000 * 0.04**3 / (3 * 0.05**2), 550 * (0.05**3 - 0.04**3) / (3 * 0.05**2)
    assert result.mass("shell") == pytest.approx([outer, outer, 0], rel=1e-4)
    assert result.mass() == pytest.approx([inner + outer, inner + outer, inner], rel=1e-4)
    assert result.thickness() == pytest.approx([0.05, 0.05, 0.04])


def test_an_isotherm_recedes_unless_it_is_the_deepest_ever():
    model = slab(f1.Dirichlet([(0, 20), (100, 820), (1e4, 820), (1.1e4, 420)]), f1.Dirichlet(20))
    result = f1.solve(model, 2e4, times=[1e4, 2e4])
    assert result.isotherm_depth(220) == pytest.approx([0.0375, 0.025], abs=PART * 0.1 * 0.0375)
    assert result.isotherm_depth(220, ever=True) == pytest.approx([0.0375, 0.0375], abs=PART * 0.1 * 0.0375)


WOOD = f1.Material(0.2, 500, 1500, reactions=[BURNS], char=f1.Char(mass_fraction=0.3))
INERT = f1.Material(0.2, 700, 1000)


def test_the_char_of_a_coating_ends_where_the_coating_does():
    layers = [f1.Layer("coating", WOOD, 0.001), f1.Layer("primer", INERT, 0.002), f1.Layer("plate", INERT, 0.01)]
    result = f1.solve(f1.Model(layers, FIRE), 1800)
    assert result.temperature("primer.rear")[-1] > 350
    assert result.char_depth()[0] == 0
    assert result.char_depth().max() == result.char_depth()[-1] == pytest.approx(0.001, rel=1e-12)


@pytest.mark.parametrize("face", ["front", "rear"])
def test_char_is_found_behind_an_inert_board(face):
    """The conductivity is the same throughout, so the steady profile is straight, and 300 °C lies 48 mm in."""
    layers = [f1.Layer("veneer", WOOD, 0.002), f1.Layer("board", INERT, 0.013), f1.Layer("timber", WOOD, 0.061)]
    faces, way = [f1.Dirichlet([(0, 20), (600, 780)]), f1.Dirichlet(20)], 1 if face == "front" else -1
    result = f1.solve(f1.Model(layers[::way], *faces[::way]), 1e5, times=[0, 600, 1e5])
    assert result.char_depth(face=face) == pytest.approx([0, 0.002, 0.048], abs=PART * 0.1 * 0.048)
    assert not result.char_depth(face="rear" if face == "front" else "front").any()


SEEDS = [seed for seed in range(100, 160) if "log" not in stack(seed).title][:20]


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: stack(seed).title)
def test_a_realistic_stacks_derived_results_are_within_their_bounds(seed):
    compare_with_a_tighter_run(stack(seed), 0.5, 0.025)


def test_a_flux_just_ahead_of_a_drying_zone_is_within_its_bound():
    compare_with_a_tighter_run(stack(165), 0.5, 0.025)


def test_two_levels_that_agree_by_chance_are_not_believed():
    drawn = stack(333)
    results = (drawn.solve(tolerance=each, times=np.linspace(0, drawn.duration, 13)[1:]) for each in (0.1, 0.02))
    found, expected = (result.heat_flux(drawn.model.thickness / 3) for result in results)
    assert_within(found, expected, PART * 0.1 * np.abs(expected).max())


def nearest(found, nearby):
    """The true value that is closest, of those from the earliest instant allowed to the latest."""
    return found.clip(np.min(nearby, axis=0), np.max(nearby, axis=0))


def compare_with_a_tighter_run(drawn, tolerance, tighter):
    """After a fall at a temperature, a value need only be right at some instant within the fall's own error."""
    times, part, model = np.linspace(0, drawn.duration, 13)[1:], PART * tolerance, drawn.model
    result, shift = drawn.solve(tolerance=tolerance, times=times), np.zeros(times.size)
    for name, fell in result.fall_times.items():
        shift = np.maximum(shift, (times >= fell) * result.fall_time_errors[name])
    instants, rows = np.unique((times + np.outer([-1, 0, 1], shift)).clip(max=drawn.duration), return_inverse=True)
    truth, rows = drawn.solve(tolerance=tighter, times=instants), rows.reshape(3, -1)

    def true(method, *arguments, **named):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", f1.AccuracyWarning)
            return getattr(truth, method)(*arguments, **named)[rows]

    def both(method, *arguments, **named):
        found = getattr(result, method)(*arguments, **named)
        return found, nearest(found, true(method, *arguments, **named))

    least_flux = np.abs(true("heat_flux", "front")).max() / 1000
    for place in [*result.places, *(f"{layer.name}.rear" for layer in model.layers), model.thickness / 3]:
        found, expected = both("heat_flux", place)
        assert_within(found, expected, part * max(np.abs(expected).max(), least_flux), f"the flux at {place}")
    for name in (None, *(layer.name for layer in model.layers)):
        for method in ("mass", "thickness"):
            found, expected = both(method, name)
            assert_within(found, expected, amount_bound(expected, tolerance), f"the {method} of {name}")
    reacting = [layer for layer in model.layers if not isinstance(layer, f1.Gap) and layer.material.reactions]
    widths = [step.end - step.start for layer in reacting for step in layer.material.reactions if step.end]
    local = part + tolerance / min(widths, default=math.inf)
    for layer in reacting:
        assert_within(*both("conversion", layer.name), part, "the mean conversion")
        assert_within(*both("conversion", layer.thickness / 2), local, "a conversion")
    depths = [("isotherm_depth", 300, tolerance, {"ever": ever}) for ever in (False, True)]
    for method, level, error, options in depths + [("char_depth", 0.5, local, {})] * bool(reacting):
        found, expected = both(method, level, **options)
        flat = np.ptp([true(method, level + each, **options)[1] for each in (-error, error)], axis=0) / 2
        assert_within(found, expected, np.maximum(part * max(expected.max(), model.thickness / 1000), flat), method)
    fields, faces = truth.fields(), np.cumsum([0, *truth._stored.outline.thicknesses])
    for index in (0, 5, -1):
        profile = result.profile(times[index])
        for layer, _ in fields._solids():
            inside = (profile.depth > faces[layer] + 1e-12) & (profile.depth < faces[layer + 1] - 1e-12)
            if inside.sum() > 1:
                own = type(profile)(profile.depth[inside], profile.temperature[inside])
                nearby = [fields._within(layer, fields.temperature[row], own.depth) for row in rows[:, index]]
                assert_profile(own, nearest(own.temperature, nearby), tolerance)


@cache
def under_a_noisy_log(start):
    """The solver's own result, and one on a fine mesh with ten fixed steps to every row."""
    time = np.arange(1201.0)
    gas = np.interp(time, [0, 200, 600, 1200], [start, 700, 900, 20]) + np.random.default_rng(1).normal(0, 8, time.size)
    gas[0] = start
    face, probes = f1.Radiative(np.column_stack([time, gas]), 25, 0.8), {"under": 0.001}
    model = slab(face, thickness=0.02, material=INERT, initial_temperature=start)
    fixed = {"scheme": f1.FiniteElement(elements=24, degree=4), "integrator": f1.ESDIRK4(step=0.1)}
    truth = f1.solve(model, 1200, times=np.arange(12_001) / 10, probes=probes, tolerance=0.02, **fixed)
    return f1.solve(model, 1200, probes=probes), truth


@pytest.mark.parametrize("at", ["front", "under"])
def test_a_peak_has_the_ripple_of_a_noisy_log(at):
    result, truth = under_a_noisy_log(20)
    history, peak = truth.temperature(at), result.peak(at)
    assert peak == pytest.approx(history.max(), abs=0.1)
    assert np.interp(peak.time, truth.time, history) == pytest.approx(history.max(), abs=0.2)


@pytest.mark.parametrize("at", ["front", "under"])
@pytest.mark.parametrize("limit", [300, 550, 640, 700, 735])
def test_the_time_to_a_limit_is_that_of_the_first_ripple_to_reach_it(at, limit):
    result, truth = under_a_noisy_log(20)
    assert_first_reaches(result.time_to(limit, at), limit, truth.time, truth.temperature(at))


@pytest.mark.parametrize("at", ["front", "under"])
@pytest.mark.parametrize("limit", [760, 730, 650, 560, 430])
def test_the_time_to_fall_to_a_limit_is_that_of_the_first_ripple_too(at, limit):
    result, truth = under_a_noisy_log(800)
    assert_first_reaches(result.time_to(limit, at, falling=True), -limit, truth.time, -truth.temperature(at))


def assert_first_reaches(found, limit, time, history, tolerance=0.1):
    assert np.interp(found, time, history) == pytest.approx(limit, abs=tolerance)
    assert history[time < found].max() <= limit + tolerance


@pytest.mark.parametrize("marker", ["reaction", "char_temperature"])
def test_char_that_forms_below_a_cold_face_has_its_depth(marker):
    """Held at 20 °C in front, with a source in the first 10 mm of 40, the rear drains the rest in a straight line."""
    reaction = {"reactions": [f1.Reaction(start=250, end=350)], "char": f1.Char(mass_fraction=1)}
    material = f1.Material(1, 1000, 1000, **(reaction if marker == "reaction" else {"char_temperature": 300}))
    source = f1.state_law(lambda depth: 1.28e7 * (depth < 0.01))
    model = f1.Model([f1.Layer("slab", material, 0.04, heat_source=source)], f1.Dirichlet(20), f1.Dirichlet(20))
    result = f1.solve(model, 4000, times=[0, 4000])
    # Behind the source 16 kW/m² flow, so 300 °C lies 17.5 mm from the rear.
    assert result.char_depth() == pytest.approx([0, 0.0225], abs=5e-5)
    assert not result.char_depth(face="rear").any()
