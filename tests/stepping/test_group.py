"""A group of different stacks, and one that is too large."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

import fire1d as f1
from fire1d.stepping.members import Members
from support import board_on_steel, slab

MODELS = [board_on_steel(), slab(f1.Robin(900, 25)), board_on_steel(0.01)]


@pytest.fixture(scope="module")
def group():
    made = f1.StepperGroup(MODELS, 600)
    made.advance(300.0)
    return made


@pytest.mark.parametrize(("at", "lacking"), [("steel", [1]), ("slab.mean", [0, 2]), (0.015, [2]), ("front", [])])
def test_a_place_is_read_from_the_members_that_have_it(group, at, lacking):
    expected = [
        math.nan if member in lacking else f1.solve(model, 300, tolerance=0.01).temperature(at)[-1]
        for member, model in enumerate(MODELS)
    ]
    np.testing.assert_allclose(group.temperature(at, missing=math.nan), expected, atol=0.1)
    assert np.flatnonzero(pickle.loads(pickle.dumps(group)).temperature(at, missing=-1) == -1).tolist() == lacking


@pytest.mark.parametrize(("at", "member"), [("steel", 1), (0.015, 2)])
def test_the_error_names_the_member_that_lacks_a_place(group, at, member):
    group.temperature(at, missing=0)
    with pytest.raises(f1.InputError, match=rf"at: in member {member}, .*missing=math.nan"):
        group.temperature(at)


@pytest.mark.parametrize(
    ("at", "missing", "message"),
    [
        ("stel", math.nan, 'did you mean "steel"'),
        ("slab", math.nan, "in member 1, .* more than one temperature"),
        ("steel", True, "missing: got"),
        ("steel", "skip", "missing: got"),
    ],
)
def test_missing_hides_no_slip(group, at, missing, message):
    with pytest.raises(f1.InputError, match=message):
        group.temperature(at, missing=missing)


TOO_LARGE = """
import resource, numpy as np, fire1d as f1
time = np.arange(20_000.0)
steel = [f1.Lumped("steel", "carbon_steel", 100)]
logged = f1.Model(steel, f1.Robin(np.column_stack([time, 500 + np.sin(time)]), 25))
resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30, 8 * 2**30))
try:
    f1.StepperGroup([logged] + [f1.Model(steel, f1.Robin(900, 25))] * 20_000, 20_000, tolerance=5)
except f1.InputError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_a_group_that_does_not_fit_in_the_memory_says_what_to_do():
    run = subprocess.run([sys.executable, "-c", TOO_LARGE], capture_output=True, text=True, check=False)
    assert run.stdout.startswith("models: 20,001 members do not fit in the memory"), run.stderr


def test_a_step_that_runs_out_of_memory_leaves_the_group_as_it_was(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    made = f1.StepperGroup(MODELS, 600)
    monkeypatch.setattr(Members, "reach", exhausted)
    with pytest.raises(f1.InputError, match="3 members do not fit"):
        made.advance(700.0)
    assert made.time == 0
    np.testing.assert_allclose(made.temperature("rear"), 20)
