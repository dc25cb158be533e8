import json
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main

K = "board.material.conductivity"
TRUTH = [0.08, 0.11, 0.19]
ONE_TEST = "fit board_on_steel.toml --log board_tests.csv --measured 'steel=Steel A'"


def fire1d(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(autouse=True)
def _examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("board_tests", "coating_test", "gibson_plate"):
        fire1d(f"example {name}")


def test_a_fit_file_gives_a_material_that_a_case_file_can_use():
    done = fire1d("fit board_tests.toml --material fitted.toml --csv residuals.csv --plot fit.svg --json")
    facts = json.loads(done.stdout)
    assert [each["value"] for each in facts["parameters"]] == pytest.approx(TRUTH, rel=0.02)
    assert [(round(each["rms_K"]), each["held_out"]) for each in facts["channels"]] == [(1, False)] * 3 + [(1, True)]
    assert len(Path("residuals.csv").read_text().splitlines()) == 1 + 4 * 91
    assert "(held out)" in Path("fit.svg").read_text(encoding="utf-8")
    edit("board_on_steel.toml", "{ conductivity = 0.12, density = 300, specific_heat = 1200 }", '{file="fitted.toml"}')
    case = f1.load_case("board_on_steel.toml")
    assert case.model.get(K)([20, 400, 900]) == pytest.approx(TRUTH, rel=0.02)
    with pytest.warns(f1.RangeWarning, match="board reached"):  # 120 min is hotter than any of the tests.
        case.solve()


def test_one_test_needs_only_a_case_file_and_flags():
    edit("board_on_steel.toml", '"20 mm"', '"15 mm"')
    done = fire1d(f"{ONE_TEST} --measured 2 --knots {K}=20,400,900 --parameter {K}=0.01: --duration 80min --json")
    facts = json.loads(done.stdout)
    assert all(
        each["interval"][0] < true < each["interval"][1] for each, true in zip(facts["parameters"], TRUTH, strict=True)
    )
    assert [(each["at"], each["readings"]) for each in facts["channels"]] == [("steel", 81), ("steel (2)", 81)]


def test_a_gap_in_a_log_is_dropped_and_not_bridged():
    Path("log.csv").write_text("time,TC\n0,20\n60,NaN\n120,25\n180,30\n")
    Path("fit.toml").write_text(
        '[[tests]]\ncase = "board_on_steel.toml"\nmeasured.board.rear = { file = "log.csv" }\n'
        'set.front.temperature = "hydrocarbon"\nset."steel.material" = { name = "stainless_steel" }'
    )
    with pytest.warns(f1.InputWarning, match="dropped"):
        (test,) = f1.load_fit("fit.toml").tests
    assert test.measured["board.rear"][0].tolist() == [0, 120, 180]
    assert (test.model.front.temperature, test.model.layers[1].material) == (
        f1.fires.hydrocarbon(),
        f1.materials.stainless_steel(),
    )


def test_an_effective_conductivity_goes_back_into_its_case_file():
    done = fire1d(
        "effective coating_test.toml --log coating_test.csv --measured Steel --material k.toml --csv k.csv --plot k.svg"
    )
    assert 'conductivity_at = "mean"' in done.stdout
    time, steel = f1.read_series("coating_test.csv", "Steel")
    edit("coating_test.toml", "conductivity = 0.02,", 'conductivity = { file = "k.csv" },')
    from_csv = f1.load_case("coating_test.toml").solve(times=time).temperature("steel")
    edit("coating_test.toml", 'conductivity = { file = "k.csv" },', 'file = "k.toml",')
    assert f1.load_case("coating_test.toml").solve(times=time).temperature("steel") == pytest.approx(from_csv, abs=0.2)
    assert np.abs(from_csv - steel).max() < 5


def test_the_example_of_gibsons_procedure_finds_the_lag():
    found = runpy.run_path("gibson_plate.py")
    assert 0.025**2 / (6 * found["diffusivity"]) == pytest.approx(66.67, rel=0.03)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit board_on_steel.toml", "--log: is missing"),
        (ONE_TEST, "--parameter: is missing"),
        (f"{ONE_TEST} --parameter {K}=0.1", "LEAST:MOST"),
        (f"{ONE_TEST} --knots {K}", "--knots"),
        (f"{ONE_TEST} --parameter front.h --material out.toml", "no material is fitted"),
        (f"{ONE_TEST} --parameter {K} --parameter steel.material.density --material out.toml", "board, steel"),
        ("fit board_tests.toml --log board_tests.csv", "is for a case file"),
        ("fit board_tests.toml --csv board_tests.csv", "would overwrite"),
        ("fit board_tests.toml --material board_on_steel.toml", "would overwrite"),
        ("fit board_tests.toml --tolerance fine", "tolerance"),
    ],
)
def test_bad_options_exit_with_2_and_say_why(line, message):
    done = fire1d(line)
    assert done.exit_code == 2
    assert message in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "version: got 2"),
        ("knots =", "knot =", r'parameters\[0\].knot: unknown key; did you mean "knots"'),
        ("weight =", "wieght =", r"tests\[2\].wieght"),
        ('set.board.thickness = "15', 'set.bord.thickness = "15', r"tests\[0\].set.bord.thickness"),
        ('"Steel B"', '"Steel X"', r"tests\[1\].measured.steel: .*Steel X"),
        ('"Furnace B"', '"Furnace X"', r"tests\[1\].set.front.temperature: .*Furnace X"),
        ('measured."20 mm"', 'measured."50 mm"', "the stack is 0.04 m deep"),
        ("board_on_steel.toml", "lost.toml", r"tests\[0\].case: .*lost.toml"),
        ("case = {", "# {", r"tests\[0\].case: is missing"),
    ],
)
def test_a_fault_in_a_fit_file_is_placed(old, new, message):
    edit("board_tests.toml", old, new)
    with pytest.raises(f1.InputError, match=message):
        f1.load_fit("board_tests.toml")
