import math

import numpy as np
import pytest
from scipy import stats

import fire1d as f1
from fire1d.studies.ensembles.probability import probability

PLATE = f1.Model([f1.Lumped("plate", f1.Material(density=8000, specific_heat=500), 100)], f1.Robin(820, 50))


def of(reached, members, failed=0, confidence=0.95):
    return probability(np.repeat([60, np.nan, np.inf], [reached, failed, members - reached - failed]), 60, confidence)


@pytest.mark.parametrize(("reached", "members", "confidence"), [(1, 10, 0.95), (37, 1000, 0.99), (499, 500, 0.9)])
def test_each_end_of_the_interval_leaves_the_right_binomial_tail(reached, members, confidence):
    found = of(reached, members, confidence=confidence)
    assert found.value == reached / members
    assert stats.binom.sf(reached - 1, members, found.low) == pytest.approx((1 - confidence) / 2)
    assert stats.binom.cdf(reached, members, found.high) == pytest.approx((1 - confidence) / 2)


def test_none_or_all_still_leaves_an_interval():
    assert (of(0, 100).low, of(0, 100).high) == pytest.approx((0, 1 - 0.025**0.01))
    assert (of(100, 100).low, of(100, 100).high) == pytest.approx((0.025**0.01, 1))


def test_failed_members_count_as_reaching_except_at_the_low_end():
    found = of(10, 100, failed=5)
    assert (found.value, found.reached, found.failed, found.members) == (0.15, 10, 5, 100)
    assert (found.low, found.high) == (of(10, 100).low, of(15, 100).high)


@pytest.mark.parametrize("method", ["lhs", "sobol", "random"])
def test_the_interval_holds_the_exact_probability_for_a_lumped_plate(method):
    vary = f1.sample(PLATE, {"plate.section_factor": "normal(100, 10)"}, 2048, method=method)
    ensemble = f1.solve_many(PLATE, 1200, vary, limits={"plate": 420}, histories=False)
    critical = 8000 * 500 * math.log(2) / (50 * 480)
    exact = math.erfc((critical - 100) / 10 / math.sqrt(2)) / 2
    found = ensemble.probability(420, "plate", by="8 min", confidence=0.99)
    assert found.low < exact < found.high < found.low + 0.03
    assert found.reached == pytest.approx((vary["plate.section_factor"] > critical).sum(), abs=1)
    assert ensemble.probability(420, "plate").value == 1


@pytest.mark.parametrize(
    ("options", "message"), [({"by": "2 h"}, "by: .*ends at 1200 s"), ({"confidence": 95}, "0.95")]
)
def test_a_time_after_the_run_or_a_confidence_in_percent_is_refused(options, message):
    with pytest.raises(f1.InputError, match=message):
        f1.solve_many(PLATE, 1200, {"front.h": [10, 20]}).probability(420, "plate", **options)
