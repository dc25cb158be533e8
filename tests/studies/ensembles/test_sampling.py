import math

import numpy as np
import pytest
from scipy import stats

import fire1d as f1

FIRE = f1.fires.parametric(opening_factor=0.04, fire_load=2e8, thermal_inertia=1160)
MODEL = f1.Model([f1.Layer("board", f1.Material(0.12, 300, 1200), 0.02)], f1.Radiative(FIRE, 25, 0.8))
THICKNESS = "board.thickness"
TWO = {THICKNESS: "uniform(1, 2)", "front.emissivity": "uniform(0, 1)"}


def drawn(text, path=THICKNESS, members=2**16, method="sobol"):
    return f1.sample(MODEL, {path: text}, members, method=method)[path]


@pytest.mark.parametrize(
    ("text", "mean", "deviation", "skewness"),
    [
        ("uniform(10 mm, 4 cm)", 25, 30 / math.sqrt(12), 0),
        ("normal(20 mm, 2 mm)", 20, 2, 0),
        ("Normal(sd=0.002, mean=0.02)", 20, 2, 0),
        ("normal(20 mm, cov=10 %)", 20, 2, 0),
        ("lognormal(20 mm, 6 mm)", 20, 6, 3 * 0.3 + 0.3**3),
        ("gumbel(20 mm, cov=0.3)", 20, 6, 1.1395),
        ("triangular(10 mm, 10 mm, 40 mm)", 20, 30 / math.sqrt(18), 2 * math.sqrt(2) / 5),
        # Half a normal distribution.
        ("normal(20 mm, 2 mm, min=20 mm)", 20 + 2 * math.sqrt(2 / math.pi), 2 * math.sqrt(1 - 2 / math.pi), 0.9953),
        (stats.expon(0.01, 0.005), 15, 5, 2),
        (stats.Normal(mu=0.02, sigma=0.002), 20, 2, 0),
    ],
)
def test_each_distribution_has_its_textbook_moments(text, mean, deviation, skewness):
    values = drawn(text) * 1000
    assert (values.mean(), values.std()) == pytest.approx((mean, deviation), rel=1e-3)
    assert stats.skew(values) == pytest.approx(skewness, abs=0.02)


def test_truncation_shares_out_the_tails_and_piles_nothing_on_the_ends():
    values = drawn("normal(20 mm, 2 mm, min=18 mm, max=24 mm)")
    assert 0.018 < values.min() < 0.01801
    assert 0.02399 < values.max() < 0.024
    assert (values < 0.02).mean() == pytest.approx(0.34134 / (0.34134 + 0.47725), abs=1e-4)


def test_the_spread_of_a_temperature_is_a_difference():
    values = drawn("normal(293.15 K, 5 K)", "initial_temperature")
    assert (values.mean(), values.std()) == pytest.approx((20, 5), abs=0.01)


@pytest.mark.parametrize("method", ["lhs", "sobol", "random"])
def test_a_seed_fixes_the_draws_and_paths_are_independent(method):
    one, same, other = (f1.sample(MODEL, TWO, 4096, method=method, seed=seed) for seed in (5, 5, 6))
    assert one[THICKNESS].tolist() == same[THICKNESS].tolist() != other[THICKNESS].tolist()
    assert abs(np.corrcoef(*one.values())[0, 1]) < 4 / 64


@pytest.mark.parametrize(("method", "even"), [("lhs", True), ("sobol", True), ("random", False)])
def test_a_latin_hypercube_and_sobol_points_put_one_member_in_each_stratum(method, even):
    for values in f1.sample(MODEL, TWO, 64, method=method).values():
        assert (len(set((values * 64).astype(int))) == 64) == even


def test_sobol_points_warn_unless_their_number_is_a_power_of_two():
    with pytest.warns(f1.InputWarning, match="use 512 or 1,024, not 1,000"):
        assert drawn("uniform(1, 2)", members=1000).size == 1000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("normal(20 mm, 10 mm)", "of the 1,024 values drawn cannot be used.*min= or max="),
        ("normal(20, 2 mm)", '"20" has no unit'),
        ("normal(20 mm, 10 %)", "board.thickness.sd.*give a length"),
        ("normal(20 mm, 0 mm)", "sd: got .*more than 0"),
        ("normal(20 mm)", "sd: is missing"),
        ("normal(cov=0.1)", "mean: is missing"),
        ("normal(20 mm, cov=10)", "cov: got"),
        ("normal(20 mm, 2 mm, cov=0.1)", "conflicts with sd"),
        ("normal(20 mm, mean=2 mm)", "given twice"),
        ("normal(0,02, 0,002)", "got 4 values.*decimal points"),
        ("normal(20 mm, 2 mm, mn=1 mm)", 'did you mean "min"'),
        ("normal(20 mm, 2 mm, min=1 m)", "almost the whole distribution"),
        ("normal()", "sd: is missing"),
        ("lognormal(-3.9, 0.1)", "mean: got .*more than 0"),
        ("uniform(40 mm, 10 mm)", "give more than min"),
        ("triangular(10 mm, 50 mm, 40 mm)", "not between"),
        ("gumble(1, 2)", 'did you mean "gumbel"'),
        ("20 mm", "give a distribution"),
        (0.02, "or a SciPy distribution"),
    ],
)
def test_a_bad_distribution_is_refused(text, message):
    with pytest.raises(f1.InputError, match=message):
        drawn(text, members=1024)


@pytest.mark.parametrize(
    "change",
    [{"members": 0}, {"members": 1.5}, {"method": "halton"}, {"seed": -1}, {"distributions": {}}, {"model": None}],
)
def test_a_bad_argument_is_named(change):
    with pytest.raises(f1.InputError, match=f"^{next(iter(change))}: got"):
        f1.sample(**{"model": MODEL, "distributions": TWO, "members": 8} | change)
