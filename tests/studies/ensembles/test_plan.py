"""Every kind of path, each member against a tight `solve` of a model that is built here without paths."""

import attrs
import numpy as np
import pytest

import fire1d as f1
from fire1d.solver.request import make_request
from fire1d.studies.ensembles.ensemble import cut, prepare

# Members are compared with single solves up to one duration, whether or not their peaks have passed by then.
pytestmark = pytest.mark.filterwarnings("ignore::fire1d.errors.StillHeatingWarning")

DURATION = 1800
TIMES = np.linspace(0, DURATION, 7)
STEEL = attrs.evolve(f1.materials.carbon_steel(), valid_range=None)
ISO = f1.fires.iso834()


def stack(thickness=0.012, factor=200, front=None, rear=None, falls_off=None, more=(), model=None, **material):
    board = f1.Material(**{"conductivity": 0.12, "density": 300, "specific_heat": 1200, **material})
    layers = [f1.Layer("board", board, thickness, falls_off=falls_off), *more, f1.Lumped("steel", STEEL, factor)]
    return f1.Model(layers, front or f1.Radiative(ISO, 25, 0.8), rear or f1.Adiabatic(), **(model or {}))


def under(fire=ISO, h=25, emissivity=0.8, **more):
    return stack(front=f1.Radiative(fire, h, emissivity, **more))


def natural(**changes):
    return f1.fires.parametric(**{"opening_factor": 0.08, "fire_load": 150e6, "thermal_inertia": 1160, **changes})


def room(area):
    return f1.fires.parametric(opening_area=area, opening_height=2, total_area=300, fire_load=9e7, thermal_inertia=900)


def reacting(char=None, **reaction):
    return stack(0.006, reactions=[f1.Reaction(**reaction)], char=f1.Char(**(char or {})))


def in_two_steps(share):
    steps = [f1.Reaction(start=100, end=300, share=share), f1.Reaction(start=600, end=900)]
    return stack(reactions=steps, char=f1.Char(conductivity=0.3))


def plate(layer):
    return f1.Model([layer], f1.Radiative(ISO, 25, 0.8))


def slab(**arguments):
    return plate(f1.Layer("slab", f1.materials.concrete(**arguments), 0.03))


def rising(factor=1.0, last=0.3):
    return [(20, 0.1 * factor), (800, last * factor)]


def pipe(radius):
    return stack(model={"geometry": f1.Geometry("cylinder", radius)})


@f1.state_law
def swelling_conductivity(temperature, base=0.1, slope=1e-4):
    return base + slope * temperature


def with_law(**parameters):
    return stack(conductivity=swelling_conductivity.with_parameters(**parameters))


MATERIAL, REACTION = "board.material", "board.material.reactions[0]"
RANGE, ARRHENIUS = {"start": 200, "end": 400}, {"pre_exponential": 1e5, "activation_energy": 9e4}

# The path, its values, and the model for a value.
FAST = [
    ("board.thickness", [0.0005, 0.02, 0.3], stack),
    ("board.thickness", ["8 mm", "1 in"], stack),
    ("steel.section_factor", [10, 400], lambda v: stack(factor=v)),
    ("steel.thickness", [0.002, 0.03], lambda v: stack(factor=1 / v)),
    ("steel.section_factor", [50, 300], lambda v: plate(f1.Lumped("steel", STEEL, thickness=1 / v))),
    (f"{MATERIAL}.conductivity", [0.03, 2], lambda v: stack(conductivity=v)),
    (f"{MATERIAL}.density", [0, 2000], lambda v: stack(density=v)),
    (f"{MATERIAL}.specific_heat", [500, 3000], lambda v: stack(specific_heat=v)),
    (f"{MATERIAL}.conductivity.scale", [1, 0.5, 3], lambda v: stack(conductivity=rising(v))),
    (f"{MATERIAL}.conductivity.scale", [1, 2], lambda v: stack(conductivity=lambda t: v * (0.1 + 1e-7 * t * t))),
    (f"{MATERIAL}.specific_heat.scale", [1, 2], lambda v: stack(specific_heat=rising(9e3 * v), density=rising(3e3))),
    ("slab.material.density.scale", [1, 0.9], lambda v: slab(density=2300 * v)),
    (f"{MATERIAL}.conductivity.slope", [0, 3e-4], lambda v: with_law(slope=v)),
    (f"{MATERIAL}.moisture", [0, 0.01, 0.03], lambda v: stack(moisture=v)),
    (f"{REACTION}.heat", [-1e5, 0, 2e5], lambda v: reacting(heat=v, **RANGE)),
    (f"{REACTION}.start", [100, 300], lambda v: reacting({"conductivity": 0.2}, start=v, end=500)),
    (f"{REACTION}.activation_energy", [7e4, 1e5], lambda v: reacting(**ARRHENIUS | {"activation_energy": v}, heat=5e5)),
    (f"{REACTION}.order", [1, 3], lambda v: reacting({"conductivity": 0.04}, order=v, **ARRHENIUS)),
    (f"{MATERIAL}.char.expansion", [1, 0.7, 10], lambda v: reacting({"expansion": v}, **RANGE)),
    (f"{MATERIAL}.char.mass_fraction", [0.1, 1], lambda v: reacting({"mass_fraction": v}, **RANGE)),
    (f"{MATERIAL}.char.conductivity", [0.05, 0.4], lambda v: reacting({"conductivity": v}, **RANGE)),
    ("board.falls_off.time", [300, 600, 1500, 5000], lambda v: stack(falls_off={"time": v})),
    ("board.falls_off.temperature", [80, 200], lambda v: stack(falls_off={"temperature": v})),
    ("gap.h", [5, 500], lambda v: stack(more=[f1.Gap("gap", v)])),
    ("gap.emissivities[1]", [0.1, 1], lambda v: stack(more=[f1.Gap("gap", 2, (0.9, v))])),
    ("geometry.inner_radius", [0.005, 0.5], pipe),
    ("initial_temperature", [-20, 0, 60], lambda v: stack(model={"initial_temperature": v})),
    ("front.h", [0, 100], lambda v: under(h=v)),
    ("front.emissivity", [0, 0.3, 1], lambda v: under(emissivity=v)),
    ("front.temperature", [300, 1000], under),
    ("front.temperature", [300, 1000], lambda v: stack(front=f1.Dirichlet(v))),
    ("front.temperature.scale", [1, 0.8], lambda v: under(lambda t: v * ISO(t))),
    ("front.radiation_temperature", [20, 900], lambda v: under(radiation_temperature=v)),
    ("front.incident_flux", [0, 5e4], lambda v: under(20, incident_flux=v)),
    ("front.flux", [0, 3000], lambda v: stack(front=f1.Flux(v))),
    ("rear.h", [0, 50], lambda v: stack(rear=f1.Robin(20, v))),
    ("front.temperature.fire_load", [60e6, 150e6, 600e6], lambda v: under(natural(fire_load=v))),
    ("front.temperature.opening_factor", [0.02, 0.089, 0.091, 0.2], lambda v: under(natural(opening_factor=v))),
    ("front.temperature.opening_area", [5, 30], lambda v: under(room(v))),
]
SLOW = [
    (f"{MATERIAL}.conductivity[1]", [0.1, 0.6], lambda v: stack(conductivity=rising(last=v))),
    (f"{REACTION}.share", [0.1, 0.9], in_two_steps),
    (f"{MATERIAL}.conductivity", [0.2, rising(), lambda t: 0.1 + 1e-4 * abs(t)], lambda v: stack(conductivity=v)),
    ("front.temperature", ["iso834", "hydrocarbon", natural()], under),
    ("steel.material", ["carbon_steel", "stainless_steel"], lambda v: plate(f1.Lumped("steel", v, 100))),
    ("slab.material.moisture", [0, 0.03], lambda v: slab(moisture=v)),
]


def is_fast(model, vary):
    return cut(*prepare(make_request(model, DURATION, TIMES), vary, None), True).plan is not None


def assert_members_are(ensemble, models, tolerance=0.1):
    assert not ensemble.failures
    assert ensemble.error_estimate <= tolerance
    for member, model in enumerate(models):
        alone = f1.solve(model, DURATION, times=TIMES, tolerance=tolerance / 5)
        for at in ("front", "rear"):
            assert ensemble.temperature(at)[member] == pytest.approx(alone.temperature(at), abs=tolerance), (member, at)
            assert ensemble.peak(at)[member] == pytest.approx(float(alone.peak(at)), abs=tolerance), (member, at)
    # Or else a value that never reached the kernel could pass.
    assert max(np.ptp(ensemble.temperature(at), axis=0).max() for at in ("front", "rear")) > 3 * tolerance


@pytest.mark.parametrize(("path", "values", "build"), FAST + SLOW, ids=[case[0] for case in FAST + SLOW])
def test_each_member_is_its_own_solve_and_ordinary_paths_are_fast(path, values, build):
    base = build(values[0])
    assert is_fast(base, {path: values}) == any(build is case[2] and values is case[1] for case in FAST)
    # A front of drying or of reaction takes seconds to follow to a hundredth of a kelvin.
    tolerance = 1 if any(word in path for word in ("moisture", "slab", "reactions", "char")) else 0.1
    ensemble = f1.solve_many(base, DURATION, {path: values}, times=TIMES, tolerance=tolerance)
    assert_members_are(ensemble, map(build, values), tolerance)


def test_many_paths_vary_at_once_on_the_fast_path():
    def build(thickness, factor, scale, density, specific_heat, load, emissivity):
        front = f1.Radiative(natural(fire_load=load), 35, emissivity)
        return stack(thickness, factor, front, conductivity=rising(scale), density=density, specific_heat=specific_heat)

    low, high = [0.005, 60, 0.5, 100, 800, 6e7, 0.3], [0.04, 300, 2, 900, 1800, 5e8, 1]
    rows = np.random.default_rng(1).uniform(low, high, (40, 7))
    paths = ["board.thickness", "steel.section_factor", f"{MATERIAL}.conductivity.scale", f"{MATERIAL}.density"]
    paths += [f"{MATERIAL}.specific_heat", "front.temperature.fire_load", "front.emissivity"]
    base, vary = build(0.02, 100, 1, 300, 1000, 1e8, 0.8), dict(zip(paths, rows.T, strict=True))
    assert is_fast(base, vary)
    assert_members_are(f1.solve_many(base, DURATION, vary, times=TIMES), [build(*row) for row in rows])


def test_a_number_may_replace_a_fire_or_a_function_that_would_fail():
    base = stack(conductivity=lambda t: 0.2 if t < 200 else -1)
    vary = {"front.temperature": [500, 900], f"{MATERIAL}.conductivity": [0.1, 0.2]}
    models = [stack(front=f1.Radiative(gas, 25, 0.8), conductivity=k) for gas, k in zip(*vary.values(), strict=True)]
    assert_members_are(f1.solve_many(base, DURATION, vary, times=TIMES), models)


OWN_TIMES = np.array([0, 100, 700, 700, 710, 1500.0])
FIRES = np.array([[20, 800, 900, 300, 300, 20], [20, 20, 20, 20, 1000, 1000], [500, 500, 500, 600, 600, 0.0]])


@pytest.mark.parametrize(
    ("path", "rows", "build"),
    [
        ("front.temperature", FIRES, under),
        ("front.temperature", FIRES, lambda table: stack(front=f1.Dirichlet(table))),
        ("front.radiation_temperature", FIRES, lambda table: under(radiation_temperature=table)),
        ("front.incident_flux", FIRES * 50, lambda table: under(20, incident_flux=table)),
        ("front.h", FIRES / 10, lambda table: under(h=table)),
    ],
)
def test_each_member_may_have_its_own_history_with_steps(path, rows, build):
    base, vary = build(400), {path: (OWN_TIMES, rows)}
    assert is_fast(base, vary)
    models = [build(list(zip(OWN_TIMES, row, strict=True))) for row in rows]
    assert_members_are(f1.solve_many(base, DURATION, vary, times=TIMES), models)


def test_an_array_of_fires_lies_on_the_output_times_and_mixes_with_other_paths():
    fires, h = np.random.default_rng(2).uniform(20, 1000, (20, TIMES.size)), np.linspace(5, 50, 20)
    models = [under(list(zip(TIMES, fire, strict=True)), each) for fire, each in zip(fires, h, strict=True)]
    assert_members_are(
        f1.solve_many(stack(), DURATION, {"front.temperature": fires, "front.h": h}, times=TIMES), models
    )


@pytest.mark.parametrize("scheme", ["fe", "fd"])
@pytest.mark.parametrize("tolerance", [1, 0.1, 0.02])
def test_the_tolerance_holds_from_the_thinnest_member_to_the_thickest(scheme, tolerance):
    thicknesses = np.geomspace(2e-4, 0.5, 9)
    vary = {"board.thickness": thicknesses}
    ensemble = f1.solve_many(stack(), DURATION, vary, times=TIMES, tolerance=tolerance, scheme=scheme)
    for member, thickness in enumerate(thicknesses):
        alone = f1.solve(stack(thickness), DURATION, times=TIMES, tolerance=1e-3)
        for at in ("front", "steel"):
            assert ensemble.temperature(at)[member] == pytest.approx(alone.temperature(at), abs=tolerance)


def test_the_fast_path_builds_no_more_models_for_more_members(monkeypatch):
    built, check = [], f1.Model._check_centre
    monkeypatch.setattr(f1.Model, "_check_centre", lambda model: built.append(check(model)))
    counts = []
    for members in (10, 200):
        vary = {"board.thickness": np.linspace(0.01, 0.04, members)}
        f1.solve_many(under(natural()), 600, vary | {"front.temperature.fire_load": np.linspace(1e8, 4e8, members)})
        counts.append(len(built))
        built.clear()
    assert 0 < counts[0] == counts[1] < 15
