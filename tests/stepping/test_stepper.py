"""The stepper as a host uses it. The reference is a much tighter `solve` under the fire that the host brought."""

import copy
import multiprocessing
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import attrs
import numpy as np
import pytest

import fire1d as f1

DURATION = 1800.0
BOARD = f1.Material(conductivity=0.12, density=300, specific_heat=1200)
STEEL = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor=200)
STILL_AIR = f1.Radiative(20, h=25, emissivity=0.8)
SWELLING = f1.Material(
    0.3,
    1300,
    1400,
    reactions=[f1.Reaction(start=250, end=400, heat=4e5)],
    char=f1.Char(conductivity=0.1, mass_fraction=0.4, expansion=15),
)
CHARRING = f1.Material(
    0.3,
    1500,
    1000,
    reactions=[f1.Reaction(pre_exponential=1e5, activation_energy=8e4, heat=3e5)],
    char=f1.Char(conductivity=0.1, mass_fraction=0.7),
)
IRREVERSIBLE = f1.Material([(20, 0.4), (800, 0.1)], 500, [(20, 900), (800, 1300)], irreversible=True)
SHEDDING = [
    f1.Layer("outer", BOARD, 0.01, falls_off=f1.FallsOff(temperature=400)),
    f1.Gap("cavity", h=10, emissivities=(0.8, 0.8)),
]


def protected(material=BOARD, thickness=0.02, front=STILL_AIR, **more):
    return f1.Model([f1.Layer("cover", material, thickness), STEEL], front, **more)


MODELS = {
    "board": protected(),
    "bare": f1.Model([STEEL], STILL_AIR),
    "cylinder": protected(geometry=f1.Geometry("cylinder", 0.02)),
    "bore": protected(geometry=f1.Geometry("cylinder", 0.02, "inner")),
    "sphere": f1.Model([f1.Layer("cover", BOARD, 0.03)], STILL_AIR, geometry=f1.Geometry("sphere", 0)),
    "falling": f1.Model([*SHEDDING, f1.Layer("cover", BOARD, 0.01), STEEL], STILL_AIR),
    "charring": protected(CHARRING, 0.005),
    "swelling": protected(SWELLING, 0.0015),
    "wet": protected(f1.Material(0.2, 650, 950, moisture=0.2), 0.0125),
    "irreversible": protected(IRREVERSIBLE, 0.015),
}
# Sharp fronts need fine meshes, so these are sized more loosely to keep the tests quick.
LOOSE = {"tolerance": 0.5, "resolution": 3.0}
OPTIONS = {"swelling": LOOSE, "wet": LOOSE, "irreversible": LOOSE}


@cache
def _pickled(name):
    return pickle.dumps(f1.Stepper(MODELS[name], DURATION, **OPTIONS.get(name, {})))


def fresh(name):
    """A stepper at time 0, without the cost of sizing it again."""
    return pickle.loads(_pickled(name))


def natural_fire(time):
    """Flashover, burning, a quench and a second fire."""
    return np.interp(time, [0, 2, 600, 1000, 1200, 3600, 7200], [20, 600, 1100, 1100, 100, 900, 20])


def places(model):
    return ["front", *(f"{layer.name}.rear" for layer in model.layers)]


def worst_error(stepper, true_model, times, tolerance=0.1, at=None, **histories):
    """Step to each of `times`, giving each history's value there; the largest difference from a tight solve."""
    at, stepped = at or places(true_model), []
    for index in range(1, len(times)):
        stepper.advance(times[index] - times[index - 1], **{key: each[index] for key, each in histories.items()})
        stepped.append([stepper.temperature(place) for place in at])
    probes = {f"probe{number}": place for number, place in enumerate(at) if isinstance(place, float)}
    reference = f1.solve(true_model, times[-1], times=times[1:], probes=probes, tolerance=tolerance / 5)
    return np.abs(np.transpose(stepped) - [reference.temperature(place) for place in at]).max()


def under(model, times, gas):
    return attrs.evolve(model, front=attrs.evolve(model.front, temperature=np.column_stack([times, gas])))


def observed(stepper):
    """All that a host can see, as bytes."""
    fields = stepper.fields()
    figures = [stepper.time, stepper.absorbed(), stepper.absorbed("rear"), *vars(stepper.energy).values()]
    figures += [stepper.temperature("front"), stepper.temperature("rear")]
    arrays = (figures, fields.temperature, fields.highest, fields.conversion, fields.position, fields.present)
    return [np.asarray(each).tobytes() for each in arrays]


def burn(stepper, steps, dt=60.0):
    for _ in range(steps):
        stepper.advance(dt, front=natural_fire(stepper.time + dt))
    return stepper


class TestAccuracy:
    @pytest.mark.parametrize("name", ["board", "bare"])
    @pytest.mark.parametrize(("dt", "steps"), [(0.01, 300), (1.0, 200), (7.0, 200), (60.0, 30), (3600.0, 2)])
    def test_holds_the_tolerance_whatever_the_hosts_step(self, name, dt, steps):
        times = dt * np.arange(steps + 1)
        gas = natural_fire(times)
        assert worst_error(fresh(name), under(MODELS[name], times, gas), times, front=gas) < 0.1

    @pytest.mark.parametrize("name", [name for name in MODELS if name not in ("board", "bare")])
    def test_holds_the_tolerance_in_every_kind_of_stack_under_uneven_steps(self, name):
        times = np.cumsum([0, *np.resize([45, 0.01, 3, 240, 31], 30)])
        gas, tolerance = natural_fire(times), OPTIONS.get(name, {}).get("tolerance", 0.1)
        assert worst_error(fresh(name), under(MODELS[name], times, gas), times, tolerance, front=gas) < tolerance

    def test_holds_the_tolerance_under_a_flickering_flame(self):
        times = np.arange(301.0)
        gas = np.append(20, np.random.default_rng(1).uniform(400, 1100, 300))
        assert worst_error(fresh("board"), under(MODELS["board"], times, gas), times, front=gas) < 0.1

    @pytest.mark.parametrize("options", [{"tolerance": 0.01}, {"scheme": "fd"}, {"integrator": "esdirk4"}], ids=str)
    def test_takes_the_options_of_solve(self, options):
        times, tolerance = np.arange(0, 1801.0, 60), options.get("tolerance", 0.1)
        stepper, gas = f1.Stepper(MODELS["board"], DURATION, resolution=60, **options), natural_fire(times)
        assert worst_error(stepper, under(MODELS["board"], times, gas), times, tolerance, front=gas) < tolerance

    def test_holds_the_tolerance_at_a_probe_and_in_a_layers_mean(self):
        times = np.arange(0, 1801.0, 20)
        stepper, gas = f1.Stepper(MODELS["board"], DURATION, probes={"near": 0.0013}), natural_fire(times)
        at = [0.0013, "cover.mean"]
        assert worst_error(stepper, under(MODELS["board"], times, gas), times, at=at, front=gas) < 0.1
        assert stepper.temperature("near") == stepper.temperature(0.0013)

    def test_follows_the_hosts_incident_flux_and_h(self):
        times = np.arange(0, 1801.0, 30)
        gas, flux, h = 20 + times / 5, 500 + 6e4 * np.sin(times / 400) ** 2, 25 + 20 * np.sin(times / 100)
        gas_table, flux_table, h_table = (np.column_stack([times, each]) for each in (gas, flux, h))
        true_model = protected(front=f1.Radiative(gas_table, h_table, 0.8, incident_flux=flux_table))
        stepper = f1.Stepper(protected(front=f1.Radiative(20, 25, 0.8, incident_flux=500)), DURATION)
        assert worst_error(stepper, true_model, times, front=gas, front_incident_flux=flux, front_h=h) < 0.1

    def test_an_incident_flux_takes_over_from_the_radiation_of_the_gas(self):
        times, flux = np.array([0, 300.0, 900]), np.array([5.670374419e-8 * 293.15**4, 5e4, 2e4])
        true_model = protected(front=f1.Radiative(20, 25, 0.8, incident_flux=np.column_stack([times, flux])))
        assert worst_error(fresh("board"), true_model, times, front_incident_flux=flux) < 0.1

    @pytest.mark.parametrize(
        ("boundary", "start", "scale"),
        [
            (f1.Dirichlet, 20, 1),
            (lambda value: f1.Robin(value, 40), 20, 1),
            (lambda value: f1.Radiative(value, 9, 0.9), 20, 1),
            (f1.Flux, 0, 5),
        ],
        ids=["dirichlet", "robin", "radiative", "flux"],
    )
    def test_either_face_can_be_driven(self, boundary, start, scale):
        times, layers = np.arange(0, 1201.0, 40), [f1.Layer("cover", BOARD, 0.02)]
        front, rear = start + scale * times / 3, start + scale * (natural_fire(times) - 20) / 2
        true_model = f1.Model(layers, *(boundary(np.column_stack([times, each])) for each in (front, rear)))
        stepper = f1.Stepper(f1.Model(layers, boundary(start), boundary(start)), 1200, resolution=40)
        assert worst_error(stepper, true_model, times, at=["front", "cover.mean", "rear"], front=front, rear=rear) < 0.1

    def test_a_value_that_was_given_is_held_and_one_that_never_was_follows_the_model(self):
        layers, rear = [f1.Layer("cover", BOARD, 0.02)], f1.Robin([(0, 20), (900, 300)], 30)
        stepper = f1.Stepper(f1.Model(layers, f1.Robin(f1.fires.iso834(), 30), rear), DURATION)
        stepper.advance(100, front=500)
        stepper.advance(400)
        reference = f1.solve(f1.Model(layers, f1.Robin([(0, 20), (100, 500)], 30), rear), 500, tolerance=0.01)
        for at in ("front", "rear"):
            assert stepper.temperature(at) == pytest.approx(reference.temperature(at)[-1], abs=0.1)

    @pytest.mark.parametrize("fire", [f1.fires.iso834(), lambda time: 500 + 400 * np.sin(time / 900)])
    def test_follows_the_models_own_fire_far_past_the_duration(self, fire):
        model = protected(front=f1.Radiative(fire, 25, 0.8))
        assert worst_error(f1.Stepper(model, 600), model, np.arange(0, 10801.0, 450)) < 0.1

    def test_holds_the_tolerance_in_a_deep_wall_far_past_the_duration(self):
        model, times = protected(thickness=0.2), np.arange(0, 36001.0, 1800)
        gas = np.minimum(20 + times, 1000)
        assert worst_error(f1.Stepper(model, 300), under(model, times, gas), times, front=gas) < 0.1

    def test_a_profile_matches_that_of_a_solve(self):
        times = np.arange(0, 601.0, 60)
        depth, temperature = burn(fresh("board"), 10).profile()
        reference = f1.solve(under(MODELS["board"], times, natural_fire(times)), 600, tolerance=0.001).profile(600)
        assert (depth[0], depth[-1]) == (0, pytest.approx(0.02))
        assert temperature == pytest.approx(np.interp(depth, *reference), abs=0.2)

    def test_a_swollen_profile_shows_the_full_expansion(self):
        stepper = fresh("swelling")
        stepper.advance(3600, front=1000)
        depth, _ = stepper.profile(swollen=True)
        assert np.ptp(depth) == pytest.approx(15 * 0.0015, rel=1e-6)

    def test_warns_once_of_a_fire_more_sudden_than_it_was_sized_for(self):
        stepper = f1.Stepper(MODELS["board"], DURATION, resolution=60)
        with pytest.warns(f1.AccuracyWarning, match="resolution"):
            stepper.advance(0.1, front=1000)
        stepper.advance(0.1, front=20)


class TestCoupling:
    @pytest.mark.parametrize("name", MODELS)
    def test_the_heat_of_the_steps_is_what_the_stack_holds_or_lost(self, name):
        stepper = fresh(name)
        heats = [burn(stepper, 1).absorbed() for _ in range(24)]
        assert sum(heats) == pytest.approx(stepper.energy.stored + stepper.energy.carried_off, abs=1e-6 * max(heats))

    def test_the_heat_and_its_derivative_are_those_of_a_lumped_body_under_a_ramp(self):
        capacity, h, dt, rise = 1000 * 500 * 0.01, 25, 120, 300
        body = f1.Lumped("body", f1.Material(density=1000, specific_heat=500), thickness=0.01)
        lag = capacity / h / dt
        per_kelvin = capacity * (1 - lag * (1 - np.exp(-1 / lag)))
        for face in ("front", "rear"):
            model = f1.Model([body], **{"front": f1.Adiabatic(), face: f1.Robin(20, h)})
            stepper = f1.Stepper(model, DURATION)
            stepper.advance(dt, **{face: 20 + rise})
            assert stepper.absorbed(face) == pytest.approx(per_kelvin * rise, abs=0.1 * capacity)
            assert stepper.absorbed_derivative(face) == pytest.approx(per_kelvin, rel=0.005)

    @pytest.mark.parametrize("name", ["board", "falling", "swelling", "wet"])
    def test_the_derivative_predicts_another_try_and_changes_nothing(self, name):
        stepper = burn(fresh(name), 3)
        before, heats = stepper.snapshot(), {}
        for gas in (810, 790, 800):
            stepper.restore(before)
            stepper.advance(30, front=gas)
            heats[gas] = stepper.absorbed()
        undisturbed = copy.deepcopy(stepper)
        assert stepper.absorbed_derivative() == pytest.approx((heats[810] - heats[790]) / 20, rel=0.05)
        assert observed(stepper) == observed(undisturbed)
        assert observed(burn(stepper, 2)) == observed(burn(undisturbed, 2))

    def test_there_is_no_derivative_without_a_step_that_drove_the_face(self):
        stepper = fresh("board")
        with pytest.raises(f1.InputError, match="call advance"):
            stepper.absorbed_derivative()
        with pytest.raises(f1.InputError, match="no rear value"):
            burn(stepper, 1).absorbed_derivative("rear")


def through_a_file(snapshot, folder):
    f1.save(snapshot, folder / "state.f1d")
    return f1.load(folder / "state.f1d")


class TestSnapshots:
    @pytest.mark.parametrize("name", MODELS)
    def test_going_on_from_a_snapshot_gives_the_same_bits(self, name, tmp_path):
        straight = burn(fresh(name), 3)
        snapshot, then, pickled = straight.snapshot(), observed(straight), pickle.dumps(straight)
        end = observed(burn(straight, 19))  # Past the fall, the reactions and the quench.
        for stepper, state in (
            (straight, snapshot),
            (fresh(name), pickle.loads(pickle.dumps(snapshot))),
            (burn(fresh(name), 2, dt=37.0), through_a_file(snapshot, tmp_path)),
        ):
            stepper.restore(state)
            assert observed(stepper) == then
            assert observed(burn(stepper, 19)) == end
        assert observed(burn(pickle.loads(pickled), 19)) == end

    @pytest.mark.parametrize("name", ["falling", "swelling", "irreversible"])
    def test_steps_that_were_taken_back_leave_no_trace(self, name):
        straight, retrying = fresh(name), fresh(name)
        for _ in range(11):
            before = retrying.snapshot()
            retrying.advance(300, front=1150, front_h=50, front_incident_flux=2e5)
            retrying.restore(before)
            assert observed(burn(retrying, 1, dt=120.0)) == observed(burn(straight, 1, dt=120.0))

    def test_a_stepper_sized_otherwise_takes_over_the_snapshots_mesh(self):
        straight, other = burn(fresh("board"), 5), f1.Stepper(MODELS["board"], DURATION, resolution=30)
        other.restore(straight.snapshot())
        assert observed(burn(other, 20)) == observed(burn(straight, 20))

    def test_a_snapshot_whose_mesh_is_too_coarse_for_the_tolerance_is_warned_of(self):
        coarse = f1.Stepper(MODELS["board"], DURATION, tolerance=5, scheme="fd").snapshot()
        with pytest.warns(f1.AccuracyWarning, match="snapshot's mesh"):
            f1.Stepper(MODELS["board"], DURATION, tolerance=0.5, scheme="fd").restore(coarse)

    def test_the_models_own_fire_goes_on_bit_for_bit_past_the_duration(self):
        model = protected(front=f1.Radiative(f1.fires.iso834(), 25, 0.8))
        straight, resumed = f1.Stepper(model, 600), f1.Stepper(model, 600)
        snapshots, ends = [], []
        for _ in range(12):
            snapshots.append(straight.snapshot())
            straight.advance(250)
            ends.append(observed(straight))
        for stepper in (resumed, straight):
            for index in (10, 1, 2, 5):
                stepper.restore(snapshots[index])
                stepper.advance(250)
                assert observed(stepper) == ends[index]

    def test_a_snapshot_is_small_and_does_not_grow(self):
        stepper = burn(fresh("board"), 1)
        size = len(pickle.dumps(stepper.snapshot()))
        assert len(pickle.dumps(burn(stepper, 100, dt=5.0).snapshot())) == size < 5000

    @pytest.mark.parametrize("other", ["bare", "cylinder", "falling", "irreversible"])
    def test_a_snapshot_of_another_stack_is_refused(self, other):
        stepper = burn(fresh("board"), 2)
        before = observed(stepper)
        with pytest.raises(f1.InputError, match="snapshot"):
            stepper.restore(fresh(other).snapshot())
        assert observed(stepper) == before

    @pytest.mark.parametrize("change", [{"cover.thickness": 0.0201}, {"steel.section_factor": 201}])
    def test_a_snapshot_of_a_nearly_equal_stack_is_refused(self, change):
        with pytest.raises(f1.InputError, match="other layers or materials"):
            f1.Stepper(MODELS["board"].replace(change), DURATION).restore(fresh("board").snapshot())

    @pytest.mark.parametrize(
        "change", [{"cover.material.char.expansion": 14}, {"cover.material.reactions[0].end": 420}]
    )
    def test_a_snapshot_of_a_material_that_reacts_otherwise_is_refused(self, change):
        other = f1.Stepper(MODELS["swelling"].replace(change), 60, tolerance=50, resolution=30)
        with pytest.raises(f1.InputError, match="other layers or materials"):
            other.restore(fresh("swelling").snapshot())

    def test_a_snapshot_of_a_stack_that_curves_the_other_way_is_refused(self):
        with pytest.raises(f1.InputError, match="other layers or materials"):
            fresh("bore").restore(fresh("cylinder").snapshot())


class TestFailures:
    @pytest.mark.parametrize(
        ("arguments", "place"),
        [
            ({"dt": 0}, "dt"),
            ({"dt": -1.0}, "dt"),
            ({"dt": np.nan}, "dt"),
            ({"dt": np.inf}, "dt"),
            ({"dt": 1e-20}, "dt"),
            ({"front": np.nan}, "front"),
            ({"front": -300.0}, "front"),
            ({"front": "hot"}, "front"),
            ({"front": [500, 600]}, "front"),
            ({"front_h": -1.0}, "front_h"),
            ({"front_incident_flux": np.inf}, "front_incident_flux"),
            ({"rear": 20.0}, "rear"),
        ],
        ids=str,
    )
    def test_a_bad_value_is_named_and_changes_nothing(self, arguments, place):
        stepper, straight = burn(fresh("board"), 2), burn(fresh("board"), 2)
        with pytest.raises(f1.InputError) as caught:
            stepper.advance(**{"dt": 10.0, "front": 900.0, **arguments})
        assert caught.value.place == place
        assert stepper.absorbed_derivative() == straight.absorbed_derivative()
        assert observed(burn(stepper, 2)) == observed(burn(straight, 2))

    def test_a_step_that_fails_part_way_changes_nothing(self):
        stepper, straight = (f1.Stepper(protected(front=f1.Flux(0)), DURATION) for _ in range(2))
        for each in (stepper, straight):
            each.advance(60, front=3000)
            each.advance(60, front=4000)
        with pytest.raises(f1.SolveError, match="absolute zero"):
            stepper.advance(600, front=-1e6)
        assert observed(stepper) == observed(straight)
        assert stepper.absorbed_derivative() == straight.absorbed_derivative()
        for each in (stepper, straight):
            each.advance(60)
        assert observed(stepper) == observed(straight)

    def test_a_warning_that_the_host_raises_changes_nothing(self):
        stepper = burn(fresh("bare"), 2)
        before = observed(stepper)
        with warnings.catch_warnings(action="error"), pytest.raises(f1.RangeWarning, match="steel"):
            stepper.advance(3600, front=1500)
        assert observed(stepper) == before

    def test_no_member_advances_if_one_fails(self):
        group = f1.StepperGroup([protected(front=f1.Flux(0))] * 3, DURATION)
        group.advance(60, front=3000)
        before = group.temperature("front")
        with pytest.raises(f1.SolveError) as caught:
            group.advance(600, front=[3000, -1e6, 3000])
        assert "member 1" in caught.value.__notes__[-1]
        assert (group.time, group.temperature("front").tolist()) == (60, before.tolist())


MIXED = ["board", "bare", "falling", "cylinder", "bore", *["bare"] * 45]
"""A group takes a thread only for each 150 members, so cheap ones make up the number."""


def mixed_group(count, workers=1):
    return f1.StepperGroup([MODELS[name] for name in np.resize(MIXED, count)], DURATION, workers=workers)


class TestGroups:
    @pytest.mark.parametrize(("count", "workers"), [(5, 4), (455, 1), (455, 2), (455, 3)])
    def test_each_member_has_the_bits_of_a_single_stepper(self, count, workers):
        group, scale = mixed_group(count, workers), np.linspace(0.7, 1, count)
        singles = {member: fresh(MIXED[member % 50]) for member in {*range(5), *range(count - 5, count)}}
        for time in np.arange(100, 1301.0, 100):
            group.advance(100, front=scale * natural_fire(time), front_h=30)
            for member, single in singles.items():
                single.advance(100, front=scale[member] * natural_fire(time), front_h=30)
        answers = [group.temperature("front"), group.temperature("rear"), group.absorbed(), group.absorbed_derivative()]
        for member, single in singles.items():
            alone = [single.temperature("front"), single.temperature("rear"), single.absorbed()]
            assert [each[member] for each in answers] == [*alone, single.absorbed_derivative()]
            assert np.array_equal(group.profile(member), single.profile())

    def test_reacting_wet_and_irreversible_members_share_a_group(self):
        names = ["swelling", "wet", "irreversible"]
        group = burn(f1.StepperGroup([MODELS[name] for name in names], DURATION, **LOOSE), 21)
        for member, name in enumerate(names):
            single = burn(fresh(name), 21)
            assert group.temperature("steel")[member] == single.temperature("steel")
            assert np.array_equal(group.fields(member).conversion, single.fields().conversion)

    def test_a_group_goes_on_from_a_file_with_other_workers(self, tmp_path):
        straight, resumed = burn(mixed_group(300, workers=2), 3), mixed_group(300)
        resumed.restore(through_a_file(straight.snapshot(), tmp_path))
        assert burn(resumed, 6).temperature("rear").tolist() == burn(straight, 6).temperature("rear").tolist()

    def test_a_masked_member_follows_its_own_model(self):
        own = protected(front=f1.Radiative(f1.fires.iso834(), 25, 0.8))
        group, single = f1.StepperGroup([MODELS["board"], own], DURATION), f1.Stepper(own, DURATION)
        group.advance(300, front=np.ma.array([500.0, 0.0], mask=[False, True]))
        single.advance(300)
        assert group.temperature("steel")[1] == single.temperature("steel")

    def test_arrays_are_not_shared_with_the_host(self):
        group, gas = mixed_group(5), np.full(5, 500.0)
        group.advance(60, front=gas)
        given = [group.temperature("front"), group.absorbed(), group.absorbed_derivative()]
        kept = copy.deepcopy(given)
        for array in (gas, *given):
            array[:] = 0
        assert np.array_equal([group.temperature("front"), group.absorbed(), group.absorbed_derivative()], kept)

    @pytest.mark.parametrize(
        ("front", "place"), [([1, 2], "front"), ([20, 20, np.nan, 20, 20], "front[2]"), (500 + 1j, "front")], ids=str
    )
    def test_a_bad_array_is_refused(self, front, place):
        group = mixed_group(5)
        with pytest.raises(f1.InputError) as caught:
            group.advance(10, front=front)
        assert (caught.value.place, group.time) == (place, 0)


def _report_from_child(pipe, stepper, group):
    pipe.send((observed(burn(stepper, 5)), burn(group, 2).temperature("rear").tolist()))


class TestHosts:
    def test_steppers_of_one_model_on_several_threads_do_not_disturb_each_other(self):
        def work(dt):
            return observed(burn(f1.Stepper(MODELS["falling"], DURATION), 150, dt))

        steps = [3.0, 5.0, 7.0, 9.0]
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, steps)) == list(map(work, steps))

    @pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system cannot fork")
    def test_a_forked_child_goes_on_where_its_parent_was(self):
        stepper, group = burn(fresh("board"), 2), burn(mixed_group(300, workers=2), 2)
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        child = context.Process(target=_report_from_child, args=(theirs, stepper, group), daemon=True)
        child.start()
        theirs.close()
        assert ours.poll(120), "the child hangs"
        assert ours.recv() == (observed(burn(stepper, 5)), burn(group, 2).temperature("rear").tolist())
        child.join()

    def test_nothing_is_printed(self, capfd, tmp_path):
        stepper = burn(f1.Stepper(MODELS["falling"], 300), 10)
        stepper.absorbed_derivative()
        stepper.restore(through_a_file(stepper.snapshot(), tmp_path))
        burn(mixed_group(300, workers=2), 1)
        assert capfd.readouterr() == ("", "")
