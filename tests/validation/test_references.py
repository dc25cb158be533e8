"""The method of lines is itself checked: against a closed form, and against a higher degree."""

import numpy as np
import pytest

import fire1d as f1
from fire1d_validation import robin
from fire1d_validation._cases import select
from fire1d_validation._references.lines import DEGREE, Stack
from support import slab


def test_the_method_of_lines_gives_the_classical_series():
    times, body = np.linspace(60, 1800, 30), {"conductivity": 1, "volumetric_capacity": 1e6, "thickness": 0.05}
    found = Stack(slab(f1.Robin(800, 50))).temperatures(times)
    for place, depth in (("front", 0), ("slab_middle", 0.025), ("slab.rear", 0.05)):
        assert found[place] == pytest.approx(
            robin.temperature(times, depth, h=50, gas_temperature=800, **body), abs=2e-5
        )


def test_a_higher_degree_does_not_move_the_hardest_case():
    (case,) = select("swelling/bore")
    finer = Stack(case.model, degree=DEGREE * 3 // 2).temperatures(case.times)
    for place, values in case.reference(case.times).items():
        assert values == pytest.approx(finer[place], abs=1e-5)
