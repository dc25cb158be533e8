import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fire1d.cli import main


def fire1d(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


@pytest.fixture(autouse=True)
def _board_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fire1d("example board_on_steel case.toml")


def test_design_takes_the_layer_and_the_limit_from_the_case():
    done = fire1d("design case.toml --duration 90min --plot design.svg")
    assert "24.29" in done.stdout
    assert "Thickness of board (mm)" in Path("design.svg").read_text(encoding="utf-8")


def test_design_tells_its_three_outcomes_apart_in_json_and_csv():
    done = fire1d("design case.toml --limit steel=1100,550,100 --duration 90min --most 30mm --json --csv out.csv")
    found = [(each["outcome"], each["thickness_m"]) for each in json.loads(done.stdout)["designs"]]
    assert found == [("not_needed", 0), ("found", pytest.approx(0.02429, abs=1e-5)), ("not_enough", None)]
    assert Path("out.csv").read_text().splitlines()[3].endswith(",not enough")


def test_a_table_is_written_as_csv_json_and_a_chart():
    axes = "--section-factors 100:200:100 --limit 350:550:200 --duration '60 min, 90 min'"
    done = fire1d(f"design case.toml {axes} --step 1mm --most 40mm --csv table.csv --plot table.svg --json")
    header, *rows = Path("table.csv").read_text().splitlines()
    assert header == "duration_min,section_factor_per_m,thickness_for_350C_mm,thickness_for_550C_mm"
    assert [row[:6] for row in rows] == ["60,100", "60,200", "90,100", "90,200"]
    assert rows[-1] == "90,200,not enough,25"
    assert [limit[1] for limit in json.loads(done.stdout)["thickness_m"][1]] == [None, 0.025]
    assert "40 mm is not enough" in Path("table.svg").read_text(encoding="utf-8")


def test_section_prints_the_factors_of_an_ipe_160():
    heated = json.loads(fire1d("section i 160 8.2cm 5 7.4 9 --unit mm --json").stdout)["heated"]
    assert [round(row[key]) for row in heated for key in ("contour_per_m", "box_per_m")] == [310, 241, 269, 200]
    assert "210.0 /m" in fire1d("section plate 0.2 10mm").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("design case.toml --duration '30, 60 min'", "give every value its unit"),
        ("design case.toml --limit stel=550", 'did you mean "steel"'),
        ("design case.toml --limit steel=", "--limit"),
        ("design case.toml --step 1mm", "is for a table"),
        ("design case.toml --section-factors 400:50:25", "FIRST:LAST:STEP"),
        ("design case.toml --section-factors 50:400", "FIRST:LAST:STEP"),
        ("design case.toml --section-factors 100 --step 1", "step: "),
        ("design case.toml --section-factors 100 --limit steel=500 --limit front=900", "one place"),
        ("design case.toml --csv case.toml", "would overwrite"),
        ("section i 160 82 5 7.4", 'write "160 mm"'),
        ("section i 160 82", "give depth, width, web, flange"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(line, message):
    done = fire1d(line)
    assert done.exit_code == 2
    assert message in done.stderr
