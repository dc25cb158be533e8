"""Everyday constructions solve, and are within their own estimates of a far tighter run."""

import pytest

from random_stacks import error_of, stack

SEEDS = [seed for seed in range(60) if stack(seed).duration <= 3600 or "log" not in stack(seed).title][:36]


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: stack(seed).title)
def test_a_realistic_stack_is_within_its_tolerance(seed):
    drawn = stack(seed)
    result, truth = drawn.solve(tolerance=0.5), drawn.solve(tolerance=0.025)
    assert error_of(result, truth, drawn.model) - truth.error_estimate <= result.error_estimate <= 0.5
