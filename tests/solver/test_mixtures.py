"""Mixtures against closed forms, and against the materials with a char that say the same."""

import math
import pickle
import warnings

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.optimize import brentq
from scipy.special import erfc

import fire1d as f1

SIGMA, R = 5.670374419e-8, 8.314462618
FIRE = f1.Radiative("iso834", 25, 0.8)
CONE = f1.Radiative(20, 0, 0.9, incident_flux=65e3)


def part(density=500, conductivity=0.2, specific_heat=1000, **more):
    return f1.Component(conductivity=conductivity, density=density, specific_heat=specific_heat, **more)


def step(reactant, products=None, rate=0.1, **more):
    """A reaction whose rate does not depend on the temperature."""
    return f1.Reaction(reactant=reactant, products=products, pre_exponential=rate, activation_energy=0, **more)


def mixture(reactions, composition=None, **components):
    return f1.Mixture(components=components, composition=composition or {"a": 1}, reactions=reactions)


def at_rest(material, duration, thickness=0.01, front=None, **more):
    model = f1.Model([f1.Layer("sample", material, thickness)], front or f1.Robin(20, 10), **more)
    return f1.solve(model, duration, times=np.linspace(0, duration, 11))


def polymer(**more):
    reaction = f1.Reaction(reactant="a", pre_exponential=2.85e13, activation_energy=191e3, heat=8.7e5)
    return mixture([reaction], a=part(1100, 0.2, 2200, **more))


def test_steps_in_series_follow_batemans_solution_in_whatever_order_they_are_given():
    first, second = 0.389, 0.262
    reactions = [step("b", {"c": 0.5}, second), step("a", {"b": 0.8}, first)]
    result = at_rest(mixture(reactions, a=part(), b=part(100), c=part(1000)), 5)
    a = np.exp(-first * result.time)
    b = 0.8 * first / (second - first) * (a - np.exp(-second * result.time))
    c = 0.5 * (0.8 * (1 - a) - b)
    assert result.mass() == pytest.approx(5 * (a + b + c), rel=1e-3)
    assert result.thickness() == pytest.approx(5 * (a / 500 + b / 100 + c / 1000), rel=1e-3)
    assert result.conversion("sample") == pytest.approx(1 - a, abs=1e-3)


def test_rivals_of_different_orders_share_their_reactant():
    reactions = [step("a", {"b": 1}, 0.3, order=2), step("a", None, 0.1, order=0.5)]
    result = at_rest(mixture(reactions, {"a": 0.6, "b": 0.4}, a=part(), b=part()), 20)

    def rates(_, y):
        left = max(y[0], 0)
        return [-0.3 * left**2 - 0.1 * left**0.5, 0.3 * left**2]

    exact = solve_ivp(rates, (0, 20), [0.6, 0.4], t_eval=result.time, rtol=1e-9, atol=1e-12).y
    assert result.mass() == pytest.approx(5 * exact.sum(axis=0), rel=1e-3)


@pytest.mark.parametrize(("shape", "lost"), [("plane", 1.8), ("cylinder", 0.9), ("sphere", 0.6)])
def test_half_of_the_mass_leaves_each_shape(shape, lost):
    geometry = f1.Geometry(shape, None if shape == "plane" else 0)
    mass = at_rest(mixture([step("a", {"b": 0.5}, 1)], a=part(360), b=part(180)), 20, geometry=geometry).mass()
    assert mass[0] - mass[-1] == pytest.approx(lost, rel=1e-3)


@pytest.mark.parametrize("front", ["outer", "inner"])
def test_a_shell_keeps_its_volume_as_it_swells_away_from_its_pipe(front):
    coat, pipe = (
        f1.Layer("coat", mixture([step("a", {"b": 1}, 1)], a=part(), b=part(100)), 0.002),
        f1.Layer("pipe", "carbon_steel", 0.003),
    )
    # The pipe is inside either way; with the fire in its bore, it is the front that stays put.
    layers, rear = ([coat, pipe], f1.Adiabatic()) if front == "outer" else ([pipe, coat], f1.Robin(20, 10))
    result = f1.solve(f1.Model(layers, f1.Robin(20, 10), rear, geometry=f1.Geometry("cylinder", 0.007, front)), 30)
    assert result.thickness("coat")[-1] == pytest.approx(math.sqrt(0.01**2 + 5 * (0.012**2 - 0.01**2)) - 0.01, rel=1e-3)
    assert result.thickness("pipe") == pytest.approx(0.003)


def test_the_rate_of_loss_and_each_components_mass_follow_the_kinetics_from_the_start():
    result = at_rest(mixture([step("a", {"b": 0.4})], a=part(), b=part(100)), 20)
    left = np.exp(-0.1 * result.time)
    assert result.mass_loss_rate() == pytest.approx(5 * 0.6 * 0.1 * left, abs=0.005 * 0.3)
    assert result.mass("sample", "a") == pytest.approx(5 * left, abs=5e-3)
    assert result.mass(component="b") == pytest.approx(2 * (1 - left), abs=5e-3)
    with pytest.raises(f1.InputError, match='component: got "c"; choose from a, b'):
        result.mass(component="c")


@pytest.mark.parametrize(
    "material",
    [
        polymer(absorption=2000),
        f1.Material(0.2, 800, 1000, moisture=0.1, reactions=[{"start": 250, "end": 400}], char={"mass_fraction": 0.3}),
        f1.Material(0.2, [(100, 800), (600, 500)], 1000),
        f1.materials.softwood(),
    ],
    ids=["kinetics", "ranges", "a law of the density", "irreversible"],
)
def test_the_mass_balances(material):
    model = f1.Model([f1.Layer("sample", material, 0.01)], f1.Radiative(20, 10, 0.9, incident_flux=4e4))
    with warnings.catch_warnings(action="ignore", category=f1.RangeWarning):
        result = f1.solve(model, 240, times=np.linspace(0, 240, 481), tolerance=0.5)
    mass, gone = result.mass(), cumulative_trapezoid(result.mass_loss_rate(), result.time, initial=0)
    assert mass[0] - mass == pytest.approx(gone, abs=0.005 * gone[-1])
    assert gone[-1] > 0.1 * mass[0]


def test_a_saved_result_keeps_the_components_and_the_rate(tmp_path):
    result = f1.solve(COAT, 120)
    f1.save(result, tmp_path / "kept.f1d")
    for kept in (f1.load(tmp_path / "kept.f1d"), pickle.loads(pickle.dumps(result))):
        assert kept.mass("coat", "a") == pytest.approx(result.mass("coat"))
        assert kept.mass_loss_rate() == pytest.approx(
            result.mass_loss_rate(), abs=0.005 * result.mass_loss_rate().max()
        )
    kept._memo["doubts"] = {"mass_loss_rate": 3.0}
    with pytest.warns(f1.AccuracyWarning, match="mass_loss_rate may be off by 3 times its bound; a saved result"):
        kept.mass_loss_rate()


def test_a_path_to_one_fraction_leaves_the_rest_to_the_others():
    material = mixture([], {"a": 0.5, "b": 0.3, "c": 0.2}, a=part(), b=part(), c=part())
    model = f1.Model([f1.Layer("s", material, 0.01)], FIRE).replace({"s.material.composition.a": 0.75})
    assert dict(model.get("s.material").composition) == pytest.approx({"a": 0.75, "b": 0.15, "c": 0.1})


@pytest.mark.parametrize("depth", [None, 0.004])
def test_oxygen_falls_off_with_the_depth(depth):
    reactions = [step("a", {"b": 0.5}, 2.0, oxygen_order=1)]
    material = f1.Mixture(
        components={"a": part(), "b": part(250)}, composition={"a": 1}, reactions=reactions, oxygen_depth=depth
    )
    result = at_rest(material, 20, front=f1.Robin(20, 10, oxygen=0.05))
    x = (np.arange(2000) + 0.5) * 0.01 / 2000
    left = np.exp(-2.0 * 0.05 * np.exp(-x / (depth or math.inf)) * result.time[:, None]).mean(axis=1)
    assert result.mass() == pytest.approx(2.5 * (1 + left), rel=1e-3)


@pytest.mark.parametrize("scheme", ["fe", "fd"])
@pytest.mark.parametrize("kinetics", [{"start": 200, "end": 350}, {"pre_exponential": 1e7, "activation_energy": 1e5}])
def test_a_mixture_can_say_what_a_char_says(kinetics, scheme):
    char = f1.Char(conductivity=0.2, specific_heat=800, mass_fraction=0.4, expansion=5, gas_specific_heat=1100)
    charring = f1.Material(0.2, 1000, 1500, char=char, reactions=[f1.Reaction(heat=3e5, **kinetics)])
    mixed = f1.Mixture(
        components={"a": part(1000, 0.2, 1500), "b": part(0.4 * 1000 / 5, 0.2, 800)},
        composition={"a": 1},
        reactions=[f1.Reaction(reactant="a", products={"b": 0.4}, heat=3e5, **kinetics)],
        gas_specific_heat=1100,
    )
    steel = f1.Lumped("steel", "carbon_steel", 150)
    one, other = (
        f1.solve(f1.Model([f1.Layer("coat", each, 0.002), steel], FIRE), 1800, scheme=scheme)
        for each in (charring, mixed)
    )
    assert other.temperature("steel") == pytest.approx(one.temperature("steel"), abs=0.2)
    assert abs(other.energy.imbalance) < 1e-4 * other.energy.absorbed


def test_ranges_in_series_take_their_heats_from_a_lumped_body():
    reactions = [
        f1.Reaction(reactant="a", products={"b": 1}, start=100, end=120, heat=1e5),
        f1.Reaction(reactant="b", products={"c": 1}, start=200, end=250, heat=2e5),
    ]
    material = mixture(reactions, {"a": 0.5, "b": 0.25, "c": 0.25}, a=part(), b=part(), c=part())
    result = f1.solve(f1.Model([f1.Lumped("body", material, thickness=0.01)], f1.Flux(5e3)), 600)
    levels = np.array([20, 100, 120, 200, 250, 2000])
    heats = 1000 * (levels - 20) + 0.5e5 * (levels >= 120) + 0.75 * 2e5 * (levels >= 250)
    assert result.temperature("body") == pytest.approx(np.interp(1e3 * result.time, heats, levels), abs=0.1)


def test_radiation_across_pores_adds_to_the_conductivity():
    model = f1.Model(
        [f1.Layer("foam", mixture([], a=part(30, 0.05, pore_size=0.002)), 0.01)], f1.Dirichlet(900), f1.Dirichlet(20)
    )

    def kirchhoff(t):
        return 0.05 * t + 0.002 * SIGMA * (t + 273.15) ** 4 / 4

    middle = brentq(lambda t: 2 * kirchhoff(t) - kirchhoff(900) - kirchhoff(20), 20, 900)
    assert f1.solve(model, 600, probes={"middle": 0.005}).temperature("middle")[-1] == pytest.approx(middle, abs=0.1)


@pytest.mark.parametrize("scheme", ["fe", "fd"])
def test_radiation_is_absorbed_in_the_depth(scheme):
    """Carslaw and Jaeger's solid with a source that decays with the depth, so cold that it emits nothing."""
    flux, kappa, k, a = 2e3, 500, 0.2, 0.2 / 5e5
    front = f1.Radiative(-270, 0, 1.0, incident_flux=flux)
    layers = [f1.Layer("glass", mixture([], a=part(absorption=kappa)), 0.05)]
    model = f1.Model(layers, front, initial_temperature=-270)
    result = f1.solve(model, 30, times=[10, 20, 30], tolerance=0.01, scheme=scheme)
    root = kappa * np.sqrt(a * result.time)
    rise = flux / (k * kappa) * (2 * root / math.sqrt(math.pi) - 1 + np.exp(root**2) * erfc(root))
    assert result.temperature("front") == pytest.approx(-270 + rise, abs=0.01)


def test_a_source_in_a_core_leaves_through_its_surface():
    core = f1.Layer("core", f1.Material(0.5, 1000, 1000), 0.008, heat_source="300 kW/m3")
    result = f1.solve(f1.Model([core], f1.Robin(20, 50), geometry=f1.Geometry("cylinder", 0)), 3000)
    surface = 20 + 3e5 * 0.008 / 2 / 50
    assert result.temperature("front")[-1] == pytest.approx(surface, abs=0.1)
    assert result.temperature("rear")[-1] == pytest.approx(surface + 3e5 * 0.008**2 / (4 * 0.5), abs=0.1)
    assert result.energy.generated == pytest.approx(3e5 * 0.004 * 3000)
    assert abs(result.energy.imbalance) < 1e-5 * result.energy.generated


def test_a_source_follows_its_history_in_a_solve_an_ensemble_and_a_stepper():
    body = f1.Lumped("body", f1.Material(None, 1000, 1000), 100, heat_source=lambda time: 1e3 * time)
    model = f1.Model([body], f1.Flux(0))
    assert f1.solve(model, 400).temperature("body")[-1] == pytest.approx(100, abs=0.1)
    many = f1.solve_many(model, 400, {"body.heat_source.scale": [1, 2]})
    assert many.temperature("body")[:, -1] == pytest.approx([100, 180], abs=0.1)
    stepper = f1.Stepper(model, duration=100)
    for _ in range(40):
        stepper.advance(10)
    assert stepper.temperature("body") == pytest.approx(100, abs=0.1)
    assert stepper.energy.generated == pytest.approx(8e5, rel=1e-4)


def test_the_inside_of_a_heated_layer_is_held_to_its_valid_range():
    layer = f1.Layer("core", f1.Material(0.1, 100, 1000, valid_range=(0, 100)), 0.02, heat_source=4e5)
    with pytest.warns(f1.RangeWarning, match=r"core reached 2\d\d °C"):
        f1.solve(f1.Model([layer], f1.Dirichlet(20), f1.Dirichlet(20)), 3000)


def test_a_layer_that_burns_away_hands_its_boundary_to_the_next():
    layers = [f1.Layer("skin", polymer(), 0.002), f1.Lumped("steel", "carbon_steel", 200)]
    result, tight = (f1.solve(f1.Model(layers, CONE), 900, tolerance=each) for each in (0.1, 0.005))
    assert abs(result.fall_times["skin"] - tight.fall_times["skin"]) <= result.fall_time_errors["skin"] < 1
    assert result.temperature("front")[-1] == result.temperature("steel")[-1] > 600
    assert result.mass("skin")[[0, -1]] == pytest.approx([2.2, 0])


def test_the_run_ends_where_the_last_layer_has_gone():
    with pytest.warns(f1.InputWarning, match=r"sample has burnt away at 92\.1"):
        result = at_rest(mixture([step("a")], a=part()), 200)
    assert result.duration == pytest.approx(math.log(1e4) / 0.1, abs=0.05)
    assert result.time.tolist() == [0, 20, 40, 60, 80]
    assert result.mass() == pytest.approx(5 * np.exp(-0.1 * result.time), abs=5e-3)


def test_a_member_or_a_stepper_with_nothing_left_says_so():
    model = f1.Model([f1.Layer("sample", mixture([step("a")], a=part()), 0.01)], f1.Robin(20, 10))
    with pytest.warns(f1.FailureWarning, match=r"Member 1: .*sample has burnt away at 92\.1"):
        many = f1.solve_many(model, 200, {"sample.material.reactions[0].pre_exponential": [0.01, 0.1]})
    assert many.temperature("front")[0] == pytest.approx(20)
    with pytest.raises(f1.SolveError, match="has burnt away"):
        f1.Stepper(model, 200).advance(100)


def test_an_ensemble_varies_the_oxygen():
    burning = mixture([step("a", {"b": 1}, 1.0, oxygen_order=1, heat=-1e5)], a=part(), b=part())
    model = f1.Model([f1.Lumped("body", burning, 100)], f1.Robin(20, 0))
    many = f1.solve_many(model, 10, {"front.oxygen": [0.05, 0.1, 0.2]})
    assert many.temperature("body")[:, -1] == pytest.approx(120 - 100 * np.exp([-0.5, -1, -2]), abs=0.1)


def test_a_design_at_a_depth_keeps_the_source_of_that_layer():
    board = f1.Layer("board", f1.Material(0.12, 300, 1200), 0.02)
    model = f1.Model([board, f1.Layer("core", f1.Material(1, 2000, 900), 0.02, heat_source=1e5)], FIRE)
    limit = f1.solve(model, 1800, probes={"bar": 0.03}).temperature("bar")[-1]
    design = f1.required_thickness(model, layer="board", limit=limit, at=0.03, duration=1800)
    assert design.thickness == pytest.approx(0.02, rel=0.01)


def test_a_layer_falls_off_at_a_density():
    layer = f1.Layer("skin", mixture([step("a", {"b": 0.2})], a=part(), b=part()), 0.01, falls_off={"density": 200})
    result = f1.solve(f1.Model([layer, f1.Lumped("steel", "carbon_steel", 200)], f1.Robin(20, 10)), 60)
    assert result.fall_times["skin"] == pytest.approx(math.log(4) / 0.1, abs=0.03)


def test_a_rate_law_reads_the_masses():
    @f1.state_law
    def catalysed(conversion, mass_b, constant=1e-3):
        return constant * mass_b * (1 - conversion)

    reactions = [f1.Reaction(reactant="a", products={"b": 1}, rate=catalysed)]
    result = at_rest(mixture(reactions, {"a": 0.9, "b": 0.1}, a=part(), b=part()), 10)
    logistic = 1 / (1 + 9 * np.exp(-0.5 * result.time))
    assert result.conversion("sample") == pytest.approx((logistic - 0.1) / 0.9, abs=2e-3)


def test_a_law_of_the_stretch_replaces_the_mixing_rule():
    @f1.state_law
    def rule(stretch, base=0.1):
        return base * stretch**2

    components = {"a": part(conductivity=None), "b": part(125, None)}
    swelling = f1.Mixture(
        components=components, composition={"a": 1}, reactions=[step("a", {"b": 1})], conductivity=rule
    )
    result = at_rest(swelling, 3000, front=f1.Flux(1e3), rear=f1.Dirichlet(20))
    assert result.temperature("front")[-1] == pytest.approx(20 + 1e3 * 0.04 / 1.6, abs=0.1)
    charring = f1.Material(rule, 500, 1000, reactions=[{"start": -20, "end": -10}], char={"expansion": 4})
    result = at_rest(charring, 9000, front=f1.Flux(1e3), rear=f1.Dirichlet(20))
    assert result.temperature("front")[-1] == pytest.approx(20 + 1e3 * 0.04 / 1.6, abs=0.1)
    with pytest.raises(f1.InputError, match="reads mass_b, which is a state of a mixture alone"):
        f1.Material(f1.state_law(lambda mass_b: 0.1), 500, 1000)


COAT = f1.Model([f1.Layer("coat", polymer(absorption=2000), 0.006), f1.Lumped("steel", "carbon_steel", 200)], CONE)


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("coat.material.components.a.density", [900, 1200]),
        ("coat.material.components.a.absorption", [500, 3000]),
        ("coat.material.reactions[0].activation_energy", [1.5e5, 2e5]),
    ],
)
def test_an_ensemble_varies_a_mixture(path, values):
    many = f1.solve_many(COAT, 120, {path: values}).temperature("steel")
    singles = [f1.solve(COAT.replace({path: value}), 120).temperature("steel") for value in values]
    assert many == pytest.approx(np.array(singles), abs=0.2)
    assert np.abs(many[0] - many[1]).max() > 1


def test_a_stepper_takes_a_mixture_and_goes_on_from_its_snapshot():
    stepper = f1.Stepper(COAT, duration=120, resolution=5)
    for _ in range(12):
        stepper.advance(5)
    other = f1.Stepper(pickle.loads(pickle.dumps(COAT)), duration=120, resolution=5)
    other.restore(stepper.snapshot())
    other.advance(60)
    assert other.temperature("front") == pytest.approx(f1.solve(COAT, 120).temperature("front")[-1], abs=0.2)


def test_a_mixture_goes_through_a_material_file(tmp_path):
    material = mixture([step("a", {"b": 0.5})], a=part(pore_size=0.001), b=part(conductivity=[(20, 0.1), (500, 0.3)]))
    f1.save_material(material, tmp_path / "mixture.toml")
    (tmp_path / "case.toml").write_text(
        'duration = 60\nfront = { type = "flux", flux = 0 }\n'
        '[[layers]]\nname = "sample"\nthickness = 0.01\nmaterial = { file = "mixture.toml" }\n'
    )
    assert f1.load_case(tmp_path / "case.toml").model.layers[0].material == material
    assert f1.check_material(material) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"composition": {"a": 0.7, "b": 0.2}}, "composition: the fractions sum to 0.9"),
        ({"composition": {"c": 1}}, 'composition.c: "c" is no component'),
        ({"reactions": [step("a", {"ash": 0.5})]}, r'reactions\[0\].products.ash: "ash" is no component'),
        ({"reactions": [{"start": 100, "end": 200}]}, r"reactions\[0\].reactant: is missing"),
        (
            {"reactions": [{"reactant": "a", "products": {"a": 0.6, "b": 0.6}, "start": 100, "end": 200}]},
            r"reactions\[0\].products: sum to 1.2 kg for each kg, which makes mass",
        ),
        ({"reactions": [step("a", {"b": 1}), step("b", {"a": 1})]}, "reactions: run in a circle"),
        ({"reactions": [step("b")]}, "there is never any b"),
        ({"reactions": [step("a"), {"reactant": "a", "start": 100, "end": 200}]}, "a range uses up all of a"),
        ({"components": {"a": part(absorption=100), "b": part()}}, "components.b.absorption: is missing"),
        ({"components": {"a": part(conductivity=None)}}, "components.a.conductivity: is missing"),
        ({"components": {f"c{index}": part() for index in range(25)}}, "25 components is past the limit of 24"),
    ],
)
def test_a_faulty_network_is_refused_with_its_path(changes, message):
    keys = {"components": {"a": part(), "b": part()}, "composition": {"a": 1}, **changes}
    with pytest.raises(f1.InputError, match=rf"sample\.material\.(.*: )?.*{message}"):
        f1.Layer("sample", keys, 0.01)


def test_a_material_with_a_char_refuses_what_belongs_to_a_mixture():
    with pytest.raises(f1.InputError, match=r"reactions\[0\].reactant: belongs to a mixture"):
        f1.Material(0.1, 500, 1000, reactions=[step("a")])


@pytest.mark.parametrize(("shape", "surface"), [("cylinder", 2), ("sphere", 3)])
def test_a_ray_goes_on_through_the_centre_of_a_solid_body(shape, surface):
    """It conducts so well that it is at one temperature, and stays too cold to emit more than the room gives it."""
    glass = mixture([], a=f1.Component(conductivity=2000, density=1000, specific_heat=1000, absorption=50))
    heater = f1.Radiative(20, 0, 1, incident_flux=5.670374419e-8 * 293.15**4 + 1e4)
    model = f1.Model([f1.Layer("glass", glass, 0.01)], heater, geometry=f1.Geometry(shape, 0))
    rise = 1e4 * (1 - math.exp(-2 * 50 * 0.01)) * surface / 0.01 / 1e6 * 5
    assert f1.solve(model, 5).temperature("rear")[-1] == pytest.approx(20 + rise, abs=0.1)
