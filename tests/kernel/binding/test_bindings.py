"""The three bindings give the same answers, and the two slow ones check every index on the way."""

import json
import os
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest

from fire1d.kernel.binding import fast
from fire1d.kernel.binding.entry import Entry

SPREAD = Path(__file__).with_name("spread.py")


def run(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, env={**os.environ, **environment})


def spread(size, **environment):
    done = run(SPREAD, size, PYTHONPATH=str(Path(__file__).parents[2]), **environment)
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(done.stdout)


@pytest.mark.toolchain
@pytest.mark.parametrize(("size", "switch"), [("large", "NUMBA_BOUNDSCHECK"), ("small", "NUMBA_DISABLE_JIT")])
def test_a_spread_of_cases_stays_within_its_arrays_and_gives_the_fast_bindings_answers(size, switch):
    found, expected = spread(size, **{switch: "1"}), spread(size)
    assert found.keys() == expected.keys()
    for name, (tolerance, values) in expected.items():
        assert found[name][1] == pytest.approx(values, abs=tolerance), name


SHORT_OF_ROOM = """
import fire1d as f1
from fire1d.solver.room import Room
whole = Room.arrays
Room.arrays = lambda room: {**whole(room), "nodes": whole(room)["nodes"][:, :2].copy()}
f1.solve(f1.Model([f1.Layer("slab", "stone_wool", 0.1)], f1.Dirichlet(900)), 60)
"""


@pytest.mark.parametrize(
    "switch", ["NUMBA_DISABLE_JIT", pytest.param("NUMBA_BOUNDSCHECK", marks=pytest.mark.toolchain)]
)
def test_an_array_that_is_too_short_is_an_index_error(switch):
    assert "IndexError" in run("-c", SHORT_OF_ROOM, **{switch: "1"}).stderr


def test_a_debugger_stops_inside_the_kernel(tmp_path):
    source = "import fire1d as f1; f1.solve(f1.Model([f1.Lumped('s', 'carbon_steel', 100)], f1.Robin(900, 25)), 600)"
    (tmp_path / "case.py").write_text(source)
    orders = ["from fire1d.kernel.marching.march import march", "b march", "c", "p target, s.mesh.points", "cl 1", "q"]
    arguments = [word for order in orders for word in ("-c", order)]
    assert "600.0), 1)" in run("-m", "pdb", *arguments, tmp_path / "case.py", NUMBA_DISABLE_JIT="1").stdout


def total(values):
    return values[0] + values[1]


@pytest.mark.parametrize("fault", ["import", "compile"])
def test_the_public_binding_takes_over_with_a_note(fault, monkeypatch, caplog, tmp_path):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    if fault == "import":
        monkeypatch.setitem(sys.modules, fast.__name__, None)
    else:
        monkeypatch.setattr(fast, "event", types.SimpleNamespace())
    assert Entry(total)(np.array([2, 3])) == 5
    assert "does not fit fire1d's fast binding" in caplog.text


BOTH_FORMS = """
import sys
import fire1d as f1
from own import curing, plate
print(round(f1.solve(plate(), 100).peak("plate")))
if sys.argv[1:]:
    print(round(f1.solve(curing(), 100).peak("rear")))
"""


@pytest.mark.toolchain
def test_two_forms_of_the_kernel_that_were_compiled_apart_work_side_by_side(tmp_path):
    """Numba numbers its symbols from 1 in each process, so those of the two would be the same."""
    settings = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(Path(__file__).parents[2])}
    assert run("-c", BOTH_FORMS, **settings).stdout.split() == ["120"]
    for _ in range(2):
        assert run("-c", BOTH_FORMS, "both", **settings).stdout.split() == ["120", "83"]
