"""The step controller alone, on errors that are made up."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from fire1d.kernel.marching import control
from fire1d.kernel.records.method import STEPPING

DURATION = 1000.0


def member(step=1e-3, time=0.0, fixed_step=0.0):
    s = SimpleNamespace(
        control=SimpleNamespace(step=step, settling=0),
        clock=SimpleNamespace(time=time, output=0, first_output=DURATION),
        accuracy=SimpleNamespace(fixed_step=fixed_step, scheduled=False, splits=1),
        job=SimpleNamespace(duration=DURATION, outputs=0),
        stack=SimpleNamespace(nonlinear=False),
        tally=SimpleNamespace(rejected=0),
        tableaus={STEPPING: SimpleNamespace(exponent=0.25)},
    )
    control.begin_control(s)
    return s


def march(s, error_of):
    """The ends of the steps that are accepted, until the run ends or stalls."""
    ends = []
    while s.clock.time < DURATION:
        end = min(control.wanted_end(s, DURATION), DURATION)
        step = end - s.clock.time
        error = error_of(s.clock.time, step) if control.is_adaptive(s) else 0.0
        if error <= 1:
            s.clock.time = end
            ends.append(end)
            control.accept(s, step, error)
        elif not control.refuse(s, step, error):
            break
    return np.array(ends)


@pytest.mark.parametrize("longest", [0.5, 7.0, 60.0])
def test_it_finds_nearly_the_longest_step_that_passes_and_has_none_refused(longest):
    s = member()
    steps = np.diff(march(s, lambda _, step: (step / longest) ** 4))
    assert 0.85 * longest < np.median(steps[len(steps) // 2 :]) <= steps.max() <= longest
    assert s.tally.rejected == 0


def test_with_no_error_steps_grow_fivefold_but_never_span_the_run():
    steps = np.diff(march(member(), lambda *_: 0.0), prepend=0)
    assert steps[1:6] / steps[:5] == pytest.approx(5)
    assert steps.max() <= DURATION / 3 * (1 + 1e-12)


def test_a_corner_costs_few_steps():
    def error(time, step):
        return (step / 50) ** 4 + (step / 0.01) ** 2 * (time < 500 < time + step)

    s = member(step=40)
    ends = march(s, error)
    assert np.diff(ends)[np.searchsorted(ends, 500) - 1] <= 0.01
    assert ends[-1] == DURATION
    assert len(ends) + s.tally.rejected < 80


def test_a_jump_that_no_step_can_pass_is_settled():
    s = member(step=40)
    ends = march(s, lambda time, step: math.inf if time < 500 <= time + step else (step / 50) ** 4)
    assert ends[-1] == DURATION
    assert np.diff(ends)[np.searchsorted(ends, 500) - 1] < 1e-4


def test_it_gives_up_where_even_settling_steps_fail():
    s, answers = member(step=10, time=100), []
    while not answers or (answers[-1] and len(answers) < 100):
        answers.append(control.refuse(s, control.wanted_end(s, DURATION) - 100, math.inf))
    assert s.control.settling
    assert not answers[-1]


def test_settling_takes_two_tiny_steps():
    s = member(step=math.inf, time=100)
    control.settle(s)
    steps = np.diff(march(s, lambda _, step: (step / 50) ** 4), prepend=100)
    assert steps[:2].max() < 1e-3 < steps[2]


def test_fixed_steps_return_to_their_grid_after_one_is_cut_short():
    s = member(step=100, fixed_step=100)
    assert control.refuse(s, 100, math.inf)
    ends = march(s, None)
    assert ends[0] < 100
    assert ends[-10:] == pytest.approx(np.arange(100, 1001, 100))
