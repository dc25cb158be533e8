"""Cases, ensembles, designs and fits that a release pickled load in every later one.

Each is about a lumped plate of 40 kJ/m²K that starts at 20 °C, so every figure has a closed form.
"""

import importlib
import math
import pickle
from importlib.machinery import PathFinder
from pathlib import Path

import numpy as np
import pytest

import fire1d as f1
from fire1d.moved import MOVED


def plate(time, h, gas=820):
    return gas - (gas - 20) * np.exp(-np.multiply(h, time) / 4e4)


@pytest.fixture(scope="module")
def kept():
    return pickle.loads((Path(__file__).parent / "released" / "studies-1.pickle").read_bytes())


def test_every_public_name_is_found_under_its_released_path(kept):
    assert len(kept["names"]) > 60
    assert kept["names"] == {name: getattr(f1, name) for name in kept["names"]}


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_todays_module_and_is_not_used_again(old, new):
    assert importlib.import_module(old) is importlib.import_module(new)
    assert PathFinder.find_spec(old, importlib.import_module(old.rpartition(".")[0]).__path__) is None


def test_a_case_is_solved(kept):
    result = kept["case"].solve()
    assert result.temperature("plate") == pytest.approx(plate(np.arange(0, 1201, 300), 50), abs=0.1)


def test_an_ensemble_answers_and_is_solved_again(kept):
    ensemble = kept["ensemble"]
    assert ensemble.peak("plate") == pytest.approx([plate(1200, 25), plate(1200, 50, 620)], abs=0.1)
    for limit in (300, 350):  # The first was found before it was pickled.
        exact = [1600 * math.log(800 / (820 - limit)), 800 * math.log(600 / (620 - limit))]
        assert ensemble.time_to(limit, "plate") == pytest.approx(exact, abs=0.5)
    assert ensemble.probability(420, "plate") == kept["probability"]
    assert (kept["probability"].reached, kept["probability"].members) == (2, 2)


def test_designs_print_and_plot(kept):
    exact = 0.1 * 1200 / 4e4 / math.log(2)
    assert kept["design"].thickness == pytest.approx(exact, abs=1e-5)
    assert "mm of board keeps plate at or below 420 °C for 20 min" in str(kept["design"])
    assert kept["design_table"].thickness.ravel().tolist() == [0.0044, 0.0087]
    assert "8.7" in str(kept["design_table"])
    assert f1.plot_design(kept["design"]).axes
    assert kept["section"].section_factor() == pytest.approx(2 * 0.21 / 0.002)


def test_fits_print_and_are_made_again(kept):
    for fit in (kept["fit"], kept["fit_case"].fit()):
        assert fit.values == pytest.approx({"front.h": 40}, rel=1e-3)
        assert "front.h" in str(fit)
    assert kept["effective"].table[:, 1] == pytest.approx(0.1, rel=0.01)
    assert "W/mK" in str(kept["effective"])
