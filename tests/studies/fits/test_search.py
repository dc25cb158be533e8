"""How a fit gets there: its progress, its threads, its shortcut for masses, and points that cannot be solved."""

import io
import sys

import numpy as np
import pytest

import fire1d as f1
from fire1d import progress
from fire1d.solver.frozen import Frozen
from fire1d.studies.fits import search
from fire1d.studies.fits.readout import Readout

TIME = np.arange(0, 1201, 60.0)
PLATE = f1.Model([f1.Lumped("plate", f1.Material(None, 8000, 500), thickness=0.01)], f1.Robin(700, 20))
TEST = f1.FireTest(PLATE, {"plate": (TIME, 820 - 800 * np.exp(-50 * TIME / 4e4))})
PATHS = ["front.h", "front.temperature"]


def test_a_function_hears_of_each_step_and_its_rms():
    heard = []
    f1.fit(TEST, PATHS, progress=lambda step, rms: heard.append((step, rms)))
    steps, errors = zip(*heard, strict=True)
    at_start = 700 - 680 * np.exp(-20 * TIME / 4e4) - TEST.measured["plate"][1]
    assert steps == tuple(range(len(heard)))
    assert (errors[0], errors[-1]) == pytest.approx((np.sqrt(np.mean(at_start**2)), 0), abs=1)
    with pytest.raises(f1.InputError, match="progress: got 3; give True, False, or a function"):
        f1.fit(TEST, PATHS, progress=3)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Cell(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(
    ("stream", "options", "shown"),
    [(Terminal, {}, True), (Cell, {}, True), (io.StringIO, {}, False), (Terminal, {"progress": False}, False)],
)
def test_a_line_shows_in_a_terminal_or_a_notebook(monkeypatch, stream, options, shown):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "_DELAY", 0)
    f1.fit(TEST, PATHS, **options)
    assert ("fitting: 00:00" in sys.stderr.getvalue()) == shown


def test_threads_change_no_digit():
    one, two = (f1.fit(TEST, PATHS, workers=workers) for workers in (1, 2))
    assert list(one.values.values()) == pytest.approx([50, 820], rel=2e-3)
    assert (one.values, one.intervals) == (two.values, two.intervals)


def test_a_fit_whose_optimum_cannot_be_solved_ends_short_of_it_and_says_so(monkeypatch):
    def frozen(request):
        if request.tolerance < 1 and request.model.get("front.h") > 45:
            raise f1.SolveError("no step converges")
        return Frozen(request)

    monkeypatch.setattr(search, "Frozen", frozen)
    with pytest.warns(f1.Fire1dWarning) as caught:
        fit = f1.fit(TEST, PATHS)
    assert "did not converge" in str(caught[0].message)
    assert 40 < fit.values["front.h"] <= 45


def test_a_parameter_that_cannot_move_is_refused():
    parts = {name: f1.Component(density=8000, specific_heat=500) for name in "ab"}
    mixed = PLATE.replace({"plate.material": f1.Mixture(components=parts, composition={"a": 0.5, "b": 0.5})})
    with pytest.raises(f1.InputError, match=r"composition\.a: cannot be changed on its own"):
        f1.fit(f1.FireTest(mixed, TEST.measured), [f"plate.material.composition.{name}" for name in "ab"])


def burning(*behind):
    resin = f1.Mixture(
        components={"a": f1.Component(conductivity=0.2, density=1100, specific_heat=2200)},
        composition={"a": 1},
        reactions=[f1.Reaction(reactant="a", pre_exponential=2.85e13, activation_energy=191e3, heat=6e5)],
    )
    return f1.Model([f1.Layer("resin", resin, 0.002), *behind], f1.Radiative(20, 10, 0.9, incident_flux=6e4))


@pytest.mark.parametrize("backed", [True, False])
def test_one_pass_reads_what_a_result_does_even_after_a_layer_has_burnt_away(backed):
    time, places = np.arange(5, 200, 5.0), ["front", "rear", "resin.rear", "resin.mean", 0.001]
    model = burning(f1.Layer("board", "ceramic_fibre", 0.01)) if backed else burning()
    measured = dict.fromkeys(
        [*places, "mass", "resin.mass_fraction", "mass_loss_rate", "thickness"], (time, time / 1e3)
    )
    readout = Readout(f1.FireTest(model, measured), "", 1.0)
    frozen, other = Frozen(readout.request(model)), model.replace({"resin.thickness": 0.00201})
    assert "resin" in frozen.result.fall_times
    assert (frozen.fields(other) is not None) == backed
    assert readout.frozen_readings(frozen, other) == pytest.approx(readout.readings(frozen.solve(other)), abs=1e-6)
