"""`fire1d.sweep` does what the command does. The case is a lumped plate, so every figure has a closed form."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import stats

import fire1d as f1
from fire1d.cli import main

CASE = """
duration = "20 min"
front = { type = "robin", temperature = 820, h = 50 }
layers = [{ name = "plate", type = "lumped", thickness = 0.01, material = { density = 8000, specific_heat = 500 } }]
"""


@pytest.fixture
def case(folder):
    Path("plate.toml").write_text(CASE)
    return f1.load_case("plate.toml")


def test_lists_and_text_make_a_grid_and_leave_no_file(case, folder):
    found = f1.sweep(case, {"plate.thickness": ["5 mm", 0.02], "front.h": "10, 50", "front.temperature": 620})
    rates = np.array([h / (4e6 * thickness) for thickness in (0.005, 0.02) for h in (10, 50)])
    assert found.ensemble.peak("plate") == pytest.approx(620 - 600 * np.exp(-1200 * rates), abs=0.1)
    assert "4 members on a grid" in str(found)
    assert [file.name for file in folder.iterdir()] == ["plate.toml"]


def test_a_scipy_distribution_is_drawn_from(case):
    vary = {"front.h": stats.uniform(25, 50)}
    found = f1.sweep(case, vary, samples=256, method="Sobol", limits={"plate": 420}, by="10 min").summary()
    least = 4e4 * math.log(2) / 600
    assert found["limits"][0]["probabilities"][0]["value"] == pytest.approx((75 - least) / 50, abs=1 / 256)


def test_objects_are_members_too(case):
    f1.sweep(case, {"front.temperature": [f1.fires.iso834(), [(0, 20), (1200, 500)]]}, csv="out.csv")
    assert Path("out.csv").read_text().splitlines()[1].startswith("0,iso834(),")


def test_a_file_of_members_gives_the_commands_own_table_and_summary(case):
    Path("members.csv").write_text("name;front.h\nA;12,5\nB;50\n")
    line = "sweep plate.toml --members members.csv --decimal , --limit 420 --csv command.csv --json"
    printed = CliRunner().invoke(main, line.split()).stdout
    found = f1.sweep(case, members="members.csv", decimal=",", limits={"plate": 420}, csv="own.csv", plot="own.svg")
    assert found.ensemble.time_to(420, "plate") == pytest.approx([math.inf, 800 * math.log(2)], abs=0.4)
    assert found.summary() == json.loads(printed)
    assert Path("own.csv").read_bytes() == Path("command.csv").read_bytes()
    assert "Peak of plate" in Path("own.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": 3}, "^seed: has no effect without a distribution in vary"),
        ({"resume": True}, "^resume: has nothing to go on from"),
        ({"checkpoint": "there.checkpoint"}, "add resume=True"),
        ({"limits": {"plat": 400}}, '^limits: .*did you mean "plate"'),
        ({"shet": 1}, 'did you mean "sheet"'),
        ({"case": "plate.toml"}, "load_case"),
        ({"vary": ["front.h"]}, "give paths and values"),
    ],
)
def test_an_error_names_the_argument_and_not_the_option(case, arguments, message):
    Path("there.checkpoint").touch()
    with pytest.raises(f1.InputError, match=message):
        f1.sweep(**{"case": case, "vary": {"front.h": [10, 20]}, **arguments})
