"""Saved results and snapshots. Going on from a saved snapshot is tested with the stepper."""

import dataclasses
import io
import json
import pickle
import zipfile

import numpy as np
import pytest

import fire1d as f1

BOARD = f1.Material(0.12, 300, 1200)
SWELLING = f1.Material(
    0.3, 1300, 1400, reactions=[f1.Reaction(start=250, end=400)], char=f1.Char(mass_fraction=0.4, expansion=5)
)
STEEL = f1.Lumped("Stahl <ü>", f1.materials.carbon_steel(), section_factor=200)
FIRE = [(0, 20), (300, 900), (900, 900), (1500, 20)]
SIMPLE = f1.Model([f1.Layer("board", BOARD, 0.01), STEEL], f1.Robin(FIRE, 25))
MODELS = {
    "held": f1.Model([f1.Layer("board", BOARD, 0.01), STEEL], f1.Dirichlet(FIRE), f1.Dirichlet(30)),
    "changing": f1.Model(
        [
            f1.Layer("outer", BOARD, 0.001, falls_off=f1.FallsOff(time=200)),
            f1.Layer("board", SWELLING, 0.004),
            f1.Gap("gap", h=50),
            STEEL,
        ],
        f1.Radiative(FIRE, 25, 0.8),
        geometry=f1.Geometry("cylinder", 0.05),
    ),
}


def answers(result):
    """Every question that a result takes, at the places and times that it was solved for."""
    found = {key: getattr(result, key) for key in ("time", "duration", "tolerance", "error_estimate", "places")}
    found.update(energy=result.energy, work=result.work, falls=result.fall_times, shown=repr(result))
    for at in [*result.places, "board.front", "board.rear", 0.002]:
        peak = result.peak(at)
        found[at] = [result.temperature(at), float(peak), peak.time, result.conversion(at)]
        found[at] += [result.time_to(25, at), result.time_to(2000, at), result.time_to(21, at, falling=True)]
        found[at] += [result.heat_flux(at)]
    found["profiles"] = [tuple(result.profile(time, swollen=time > 600)) for time in (0, 600, 1800)]
    found["sizes"] = [result.thickness(), result.thickness("board"), result.mass(), result.mass("board")]
    found["fronts"] = [result.char_depth(), result.isotherm_depth(300), result.isotherm_depth(300, ever=True)]
    return {**found, "fields": dataclasses.asdict(result.fields())}


@pytest.fixture(scope="module")
def items():
    stepper = f1.Stepper(SIMPLE, 600, tolerance=1, resolution=60)
    stepper.advance(100)
    return {"result": f1.solve(SIMPLE, 600, times=[0, 600], tolerance=1), "snapshot": stepper.snapshot()}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "kept.f1d"


def rewrite(file, header=None, arrays=None):
    """The file as another program might have changed it. An array of None is removed."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["header.json"] = json.dumps({**json.loads(parts["header.json"]), **(header or {})})
    for name, array in (arrays or {}).items():
        del parts[f"{name}.npy"]
        if array is not None:
            np.save(stream := io.BytesIO(), array)
            parts[f"{name}.npy"] = stream.getvalue()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@pytest.mark.filterwarnings("ignore:char_depth")  # One of the models does not react.
@pytest.mark.parametrize("name", MODELS)
def test_a_saved_or_pickled_result_answers_as_the_live_one(name, file):
    live = f1.solve(MODELS[name], 1800, times=np.arange(0, 1801, 300), probes={"probe": 0.002}, tolerance=1)
    f1.save(live, file)
    for kept in (f1.load(file), pickle.loads(pickle.dumps(live))):
        np.testing.assert_equal(answers(kept), answers(live))
        # A live result may solve again for a mean, which a saved one has from its own mesh.
        assert kept.temperature("board.mean") == pytest.approx(live.temperature("board.mean"), abs=live.tolerance)
        assert kept.peak("board.mean") == pytest.approx(live.peak("board.mean"), abs=live.tolerance)


def test_a_saved_result_interpolates_at_another_depth_but_refuses_what_needs_a_solve(file):
    live = f1.solve(SIMPLE, 1800)
    f1.save(live, file)
    kept = f1.load(file)
    assert kept.temperature(0.0037) == pytest.approx(live.temperature(0.0037), abs=0.2)
    with pytest.raises(f1.InputError, match="solve with a probe there"):
        kept.peak(0.0037)
    with pytest.raises(f1.InputError, match="try 60 s"):
        kept.profile(61)


@pytest.mark.parametrize("kind", ["result", "snapshot"])
def test_saving_what_was_loaded_gives_the_same_bytes(kind, items, file, tmp_path):
    f1.save(items[kind], file)
    f1.save(f1.load(file), tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == file.read_bytes()


@pytest.mark.parametrize("kind", ["result", "snapshot"])
def test_numpy_and_json_alone_open_the_file_without_pickle(kind, items, file):
    f1.save(items[kind], file)
    with np.load(file, allow_pickle=False) as archive:
        header = json.loads(archive["header.json"])
        assert all(archive[name].dtype.kind in "fib" for name in archive if name != "header.json")
    assert (header["format"], header["version"], header["kind"]) == ("fire1d", 3, kind)


def test_a_file_from_a_machine_of_the_other_byte_order_opens(items, file):
    f1.save(items["result"], file)
    with np.load(file) as archive:
        swapped = {name: archive[name].astype(">f8") for name in ("time", "samples", "steps")}
    rewrite(file, arrays=swapped)
    assert f1.load(file).time_to(25, "rear") == items["result"].time_to(25, "rear")


@pytest.mark.parametrize("kind", ["result", "snapshot"])
def test_a_cut_or_a_changed_bit_is_refused_or_harmless(kind, items, file, tmp_path):
    f1.save(items[kind], file)
    whole, random = file.read_bytes(), np.random.default_rng(7)
    damaged = [whole[:size] for size in random.integers(len(whole), size=30)]
    for at in random.integers(len(whole), size=250):
        damaged.append(whole[:at] + bytes([whole[at] ^ 1 << random.integers(8)]) + whole[at + 1 :])
    refused = 0
    for content in damaged:
        file.write_bytes(content)
        try:
            f1.save(f1.load(file), tmp_path / "again")
        except f1.InputError:
            refused += 1
        else:
            assert (tmp_path / "again").read_bytes() == whole
    assert refused > len(damaged) / 2


@pytest.mark.parametrize(
    ("kind", "header", "arrays"),
    [
        ("result", {"format": "other"}, {}),
        ("result", {"kind": "ensemble"}, {}),
        ("result", {"duration": "long"}, {}),
        ("result", {"outline": {"names": [], "kinds": [], "thicknesses": [], "probes": {}}}, {}),
        ("result", {}, {"peaks": None}),
        ("result", {}, {"steps": np.zeros((3, 2))}),
        ("result", {}, {"fields/temperature": np.zeros((2, 1))}),
        ("result", {}, {"time": np.array([{}, {}], object)}),
        ("snapshot", {"time": 99.0}, {}),
        ("snapshot", {"stacks": []}, {}),
        ("snapshot", {}, {"states": np.zeros(3)}),
        ("snapshot", {}, {"stack": np.array([0, 0])}),
    ],
)
def test_a_file_whose_parts_disagree_is_refused_when_opened(kind, header, arrays, items, file):
    f1.save(items[kind], file)
    rewrite(file, header, arrays)
    with pytest.raises(f1.InputError, match=r"kept\.f1d: is damaged"):
        f1.load(file)


def blanked(array, where, value):
    array[where] = value
    return array


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("steps", lambda steps: steps[: len(steps) // 2]),
        ("steps", lambda steps: steps[:0]),
        ("steps", lambda steps: steps[::-1]),
        ("steps", lambda steps: blanked(steps, np.s_[:, 1:], 0)),
        ("steps", lambda steps: blanked(steps, np.s_[-1, -1], np.nan)),
        ("time", lambda time: 2 * time),
        ("time", lambda time: time[::-1]),
        ("samples", lambda samples: 2 * samples),
        ("peaks", lambda peaks: peaks / 2),
        ("fields/layer", lambda layer: blanked(layer, 0, 1)),
        ("held/0/edges", lambda edges: edges[:-1]),
        ("held/0/coefficients", lambda coefficients: coefficients[:1]),
    ],
)
def test_a_result_whose_numbers_do_not_fit_one_another_is_refused(name, change, file):
    f1.save(f1.solve(SIMPLE.replace({"front": f1.Dirichlet([(0, 20), (300, 900)])}), 600, tolerance=1), file)
    rewrite(file, arrays={name: change(np.load(file)[name])})
    with pytest.raises(f1.InputError, match="damaged"):
        f1.load(file)


@pytest.mark.parametrize(
    "header", [{"duration": 1200}, {"heating": [99]}, {"places": [["front", 7, 0.0]] * 3}], ids=str
)
def test_so_is_one_whose_header_does_not_fit_its_numbers(header, items, file):
    f1.save(items["result"], file)
    rewrite(file, header)
    with pytest.raises(f1.InputError, match="damaged"):
        f1.load(file)


@pytest.mark.parametrize(
    "fractions", [[[0, 0.7, 0.3, 1], []], [[0, 0.1, 0.2, 0.3, 1], []], [[], []], [[0, 0.5, 1]], []], ids=str
)
def test_a_snapshot_whose_mesh_was_changed_is_not_restored(fractions, items, file):
    f1.save(items["snapshot"], file)
    with zipfile.ZipFile(file) as archive:
        (stack,) = json.loads(archive.read("header.json"))["stacks"]
    rewrite(file, {"stacks": [{**stack, "fractions": fractions}]})
    stepper = f1.Stepper(SIMPLE, 600, tolerance=1, resolution=60)
    with pytest.raises(f1.InputError, match="damaged"):
        stepper.restore(f1.load(file))
    assert stepper.time == 0


def test_a_later_version_asks_for_an_upgrade(items, file):
    f1.save(items["result"], file)
    rewrite(file, {"version": 4})
    with pytest.raises(f1.InputError, match=r"version 4.*upgrade"):
        f1.load(file)


@pytest.mark.parametrize("content", [b"", b"time,T\n0,20\n", pickle.dumps({"time": 0})])
def test_another_kind_of_file_is_refused(content, file):
    file.write_bytes(content)
    with pytest.raises(f1.InputError, match=r"no file that fire1d\.save wrote"):
        f1.load(file)


def test_a_save_that_fails_leaves_the_old_file_and_nothing_else(items, file, monkeypatch):
    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    file.write_text("old")
    monkeypatch.setattr(np.lib.format, "write_array", full_disk)
    with pytest.raises(f1.InputError, match="No space left"):
        f1.save(items["result"], file)
    assert [each.read_text() for each in file.parent.iterdir()] == ["old"]


def test_only_a_result_or_a_snapshot_is_saved(file):
    with pytest.raises(f1.InputError, match="give a Result or a Snapshot"):
        f1.save(SIMPLE, file)
