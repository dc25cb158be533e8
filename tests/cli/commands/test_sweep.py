"""The case is a lumped plate under convection, so every figure has a closed form."""

import csv
import json
import math
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from fire1d.cli import main
from fire1d.io.cases import case as case_files
from fire1d.io.plots import style as plot_style
from fire1d.studies.ensembles.batches import Batches
from fire1d.workflows import sweep as workflow

CASE = """
duration = "20 min"
front = { type = "robin", temperature = 820, h = 50 }
output = { limits = { plate = 420 } }
[[layers]]
name = "plate"
type = "lumped"
section_factor = 100
material = { density = 8000, specific_heat = 500 }
"""
FLUX_CASE = CASE.replace('type = "robin", temperature = 820, h = 50', 'type = "flux", flux = 0')
DRAWN = ("--vary", "plate.section_factor=normal(100, 10)")
CHECKPOINT = Path("plate.checkpoint")


@pytest.fixture(autouse=True)
def _in_a_folder_with_the_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plate.toml").write_text(CASE)


def sweep(*arguments, status=0):
    result = CliRunner().invoke(main, ["sweep", "plate.toml", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def table(name="out.csv"):
    rows = list(csv.DictReader(Path(name).read_text(encoding="utf-8").splitlines()))
    return {key: [row[key] for row in rows] for key in rows[0]}


def numbers(cells):
    return list(map(float, cells))


def stopped(*arguments, after=5):
    """Ctrl-C comes after some batches."""
    solve = Batches.solve

    def interrupted(self, workers, executor=None, starts=None):
        for count, each in enumerate(solve(self, 1, executor, starts)):
            if count == after:
                raise KeyboardInterrupt
            yield each

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Batches, "solve", interrupted)
        return sweep(*arguments, status=130)


def test_a_grid_has_every_combination_with_its_peak_and_time():
    grid = ["--vary", "plate.thickness=5 mm, 2 cm", "--vary", "front.h=linspace(10, 50, 3)"]
    result = sweep(*grid, "--csv", "out.csv")
    found, rates = table(), [h / (4e6 * thickness) for thickness in (0.005, 0.02) for h in (10, 30, 50)]
    assert found["plate.thickness [m]"] == ["0.005"] * 3 + ["0.02"] * 3
    assert numbers(found["front.h [W/m2K]"]) == [10, 30, 50] * 2
    assert numbers(found["plate_peak_C"]) == pytest.approx([820 - 800 * math.exp(-1200 * r) for r in rates], abs=0.1)
    times = [math.log(2) / rate if math.log(2) / rate < 1200 else math.inf for rate in rates]
    assert numbers(found["plate_420C_time_s"]) == pytest.approx(times, abs=0.4)
    assert max(numbers(found["error_estimate_K"])) <= 0.1
    assert "plate reaches 420 °C by 20.0 min in 3 of 6: 50 %\nA grid is no random sample" in result.stdout
    assert result.stderr == ""
    assert not CHECKPOINT.exists()
    assert json.loads(sweep(*grid, "--json").stdout)["limits"][0]["probabilities"][0]["high"] is None


def test_draws_give_the_exact_probability_and_percentiles():
    facts = json.loads(sweep(*DRAWN, "--method", "sobol", "--by", "8 min", "--by", "1200", "--json").stdout)
    early, late = facts["limits"][0]["probabilities"]
    exact = math.erfc((4e6 * math.log(2) / (50 * 480) - 100) / 10 / math.sqrt(2)) / 2
    assert early["low"] < exact < early["high"]
    assert (early["value"], late["value"]) == pytest.approx((exact, 1), abs=2 / 1024)
    assert (facts["members"], facts["seed"], facts["percentiles"][3]) == (1024, 0, 50)
    assert facts["peaks_C"]["plate"][3] == pytest.approx(820 - 800 * math.exp(-1.5), abs=0.2)


def test_a_single_value_holds_for_every_drawn_member():
    sweep(*DRAWN, "--vary", "front.temperature=hydrocarbon", "--vary", "front.h=5", "--samples", 3, "--csv", "out.csv")
    assert (table()["front.temperature"], table()["front.h [W/m2K]"]) == (["hydrocarbon"] * 3, ["5.0"] * 3)


@pytest.mark.parametrize(
    "content",
    [
        b"plate.thickness,front.h\n0.0125,25\n0.02,50\n",
        "Name;plate.thickness (mm);front.h [W/m²K];notes\nA;12,5;25;thin\nB;20;50;\n".encode("utf-16"),
        b",plate.thickness_mm,front.h_kW_m2K\n0,12.5,0.025\n1,20,0.05\n",
        b"plate.thickness\tfront.h\ncm\tW/m2K\n1.25\t25\n2\t50\n",
        b"plate.thickness,front.h,front.temperature\n12.5 mm,25,iso834\n20 mm,50,hydrocarbon\n",
    ],
)
def test_a_file_of_members_is_read_with_its_units_and_the_table_reads_back(content):
    Path("members.csv").write_bytes(content)
    sweep("--members", "members.csv", "--csv", "out.csv")
    assert numbers(table()["plate.thickness [m]"] + table()["front.h [W/m2K]"]) == [0.0125, 0.02, 25, 50]
    assert table().get("name") == (["A", "B"] if content.startswith(b"\xff") else None)
    sweep("--members", "out.csv", "--csv", "again.csv")
    assert table("again.csv") == table()


def test_a_workbook_of_members_is_read():
    from openpyxl import Workbook

    book = Workbook()
    sheet = book.create_sheet("Plates")
    for row in (["name", "plate.thickness (mm)"], ["=thin", 5], ["thick", 20]):
        sheet.append(row)
    sheet["A2"].data_type = "s"
    book.save("members.xlsx")
    sweep("--members", "members.xlsx", "--sheet", "Plates", "--csv", "out.csv")
    assert (table()["name"], table()["plate.thickness [m]"]) == (["'=thin", "thick"], ["0.005", "0.02"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("plate.thicknes,front.h\n0.01,25\n", 'did you mean "thickness"'),
        ("plate.thickness (s),front.h\n0.01,25\n", "a unit of time"),
        ("plate.thickness,front.h\n0.01,25\n,50\n0.02,25\n", "line 3: is empty"),
        ("plate.thickness,front.h\n0.01,25\n0.01,-5\n", "front.h: in member 1, got -5"),
        ("plate.thickness,plate.thickness_mm\n0.01,10\n", "two columns"),
        ("0.01,25\n0.02,50\n", "column 1"),
        ("member\n1\n2\n", "no column of values"),
    ],
)
def test_a_bad_file_of_members_is_refused(content, message):
    Path("members.csv").write_text(content)
    assert message in sweep("--members", "members.csv", status=2).stderr


def test_a_failed_member_has_its_cause_and_counts_as_reaching_the_limit():
    Path("plate.toml").write_text(FLUX_CASE)
    Path("members.csv").write_text("front.flux (kW/m2)\n1\n-500\n20\n2\n")
    result = sweep("--members", "members.csv", "--csv", "out.csv", "--plot", "out.svg")
    assert [bool(cause) for cause in table()["failure"]] == [False, True, False, False]
    assert "below absolute zero" in table()["failure"][1]
    assert table()["plate_peak_C"] == ["50.000", "", "620.000", "80.000"]
    assert "in 2 of 4: 50 %" in result.stdout
    assert "Members that failed (1) count as reaching the limit" in result.stdout
    assert "warning: 1 of 4 members failed" in result.stderr
    assert "all 2 members failed" in sweep("--vary", "front.flux=-1e6, -2e6", status=1).stderr
    assert not CHECKPOINT.exists()


@pytest.mark.parametrize("most_kept", [10**6, 3000])
def test_the_plot_shows_the_median_whether_or_not_histories_were_kept(most_kept, monkeypatch):
    figures = []
    monkeypatch.setattr(workflow, "_MOST_KEPT", most_kept)
    monkeypatch.setattr(plot_style, "save_figure", lambda figure, _: figures.append(figure))
    sweep(*DRAWN, "--plot", "out.png")
    bands, _, reached = figures[0].axes
    assert ("picked at random" in bands.get_title()) == (most_kept == 3000)
    minutes, median = bands.lines[0].get_data()
    assert median == pytest.approx([820 - 800 * math.exp(-0.075 * minute) for minute in minutes], abs=8)
    minutes, share = reached.lines[0].get_data()
    assert minutes[(share >= 50).argmax()] == pytest.approx(math.log(2) / 0.075, abs=0.03)


def test_a_resumed_sweep_solves_only_the_rest_and_equals_an_unbroken_one():
    Path("plate.toml").write_text(FLUX_CASE)
    arguments = ["--vary", "front.flux=uniform(-1.2e4, 3e4)", "--json", "--csv", "out.csv"]
    unbroken, whole = sweep(*arguments).stdout, table()
    assert json.loads(unbroken)["failed"] > 10
    assert "160 of 1,024 members are finished" in stopped(*arguments).stderr
    assert table()["plate_peak_C"] == whole["plate_peak_C"][:160] + [""] * 864
    assert set(table()["failure"][160:]) == {"not solved: the sweep was stopped"}
    assert "add --resume" in sweep(*arguments, status=2).stderr
    assert "320 of 1,024" in stopped(*arguments, "--resume").stderr
    assert sweep(*arguments, "--resume", "--workers", 3).stdout == unbroken
    assert table() == whole
    assert not CHECKPOINT.exists()


@pytest.mark.parametrize(
    ("damage", "kept"),
    [(lambda b: b[:-7], 128), (lambda b: b + bytes(99), 160), (lambda b: b[:-40] + b"?" + b[-39:], 128)],
)
def test_a_damaged_end_costs_only_its_own_batch(damage, kept):
    unbroken = sweep(*DRAWN, "--json").stdout
    stopped(*DRAWN)
    CHECKPOINT.write_bytes(damage(CHECKPOINT.read_bytes()))
    result = sweep(*DRAWN, "--json", "--resume")
    assert f"with {kept} members finished" in result.stderr
    assert result.stdout == unbroken


@pytest.mark.parametrize(
    "change", [("--seed", 1), ("--samples", 1000), ("--tolerance", 0.2), ("--limit", "plate=500"), ("--scheme", "fd")]
)
def test_a_checkpoint_is_refused_for_a_changed_sweep(change):
    stopped(*DRAWN)
    before = CHECKPOINT.read_bytes()
    assert "made for other members" in sweep(*DRAWN, *change, "--resume", status=2).stderr
    assert CHECKPOINT.read_bytes() == before


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("plate.toml", b"fire.csv", b"./fire.csv", "before the case"),
        ("fire.csv", b"820", b"821", "before the case"),
        (CHECKPOINT, b'"version": 1', b'"version": 2', "has version 2"),
        (CHECKPOINT, b'"written_by": "', b'"written_by": "9', "resume with that release"),
        (CHECKPOINT, b"{", b"\x80", "is no checkpoint"),
    ],
)
def test_a_checkpoint_is_refused_for_a_changed_case_or_format(file, old, new, message):
    Path("plate.toml").write_text(CASE.replace("820", '{ file = "fire.csv" }'))
    Path("fire.csv").write_text("time,temperature\n0,20\n1200,820\n")
    stopped(*DRAWN)
    Path(file).write_bytes(Path(file).read_bytes().replace(old, new, 1))
    assert message in sweep(*DRAWN, "--resume", status=2).stderr


def test_a_checkpoint_is_refused_if_a_library_material_has_changed(monkeypatch):
    stopped(*DRAWN)
    load = case_files.load_case

    def with_a_heavier_plate(file):
        case = load(file)
        vars(case)["model"] = case.model.replace({"plate.material.density": 8001})
        return case

    monkeypatch.setattr(case_files, "load_case", with_a_heavier_plate)
    assert "holds other answers" in sweep(*DRAWN, "--resume", status=2).stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_on_a_terminal_there_is_a_progress_bar_and_a_real_ctrl_c_keeps_the_work():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    # A shell has its background jobs ignore Ctrl-C, and their children inherit that.
    start = "import signal, fire1d.cli as c; signal.signal(signal.SIGINT, signal.default_int_handler); c.main()"
    arguments = ["sweep", "plate.toml", "--vary", "front.h=linspace(10, 50, 300000)", "--tolerance", "1e-5"]
    with subprocess.Popen([sys.executable, "-c", start, *arguments], stderr=theirs) as process:
        os.close(theirs)
        seen = b""
        while b" members/s" not in seen.replace(b"? members/s", b""):
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while more := os.read(ours, 4096):
                seen += more
    os.close(ours)
    assert process.returncode == 130
    assert b"of 300,000 members are finished" in seen
    assert b"Traceback" not in seen
    assert CHECKPOINT.stat().st_size > 1024 * 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "nothing is varied"),
        (["--vary", "front.h"], "give a path and values"),
        (["--vary", "front.h=1,,2"], "between commas"),
        (["--vary", "front.h=1", "--vary", "front.h=2"], "given twice"),
        (["--vary", "plate.thickness=1, 2, 4 mm"], '"1" has no unit'),
        (["--vary", "plate.thickness=linspace(1, 4 mm, 3)"], '"1" has no unit'),
        (["--vary", "front.h=linspace(1, 4, 0.5)"], "the number of values"),
        (["--vary", "front.h=linspace(1, 4)"], "count: is missing"),
        (["--vary", "front.h=norm(25, 2)"], 'did you mean "normal"'),
        (["--vary", "front.temperature=iso834, hydrocarbn"], 'did you mean "hydrocarbon"'),
        (["--vary", "front.temperature=iso834, 900"], "either numbers or names"),
        (["--vary", "front.h=linspace(1, 9, 5000)", "--vary", "front.temperature=linspace(1, 9, 5000)"], "past the"),
        (["--vary", "front.h=1, 2", *DRAWN], "cannot be mixed"),
        (["--vary", "front.h=1, 2", "--seed", 3], "--seed: has no effect"),
        ([*DRAWN, "--members", "m.csv"], "conflicts with distributions"),
        ([*DRAWN, "--samples", 0], "--samples: got 0"),
        ([*DRAWN, "--by", "1 h"], "the run ends at 1200 s"),
        ([*DRAWN, "--confidence", 95], "95 % is 0.95"),
        ([*DRAWN, "--csv", "plate.toml"], "would overwrite"),
        ([*DRAWN, "--checkpoint", "plate.toml", "--resume"], "would overwrite"),
        ([*DRAWN, "--checkpoint", "out.csv", "--csv", "out.csv"], "the same file"),
        ([*DRAWN, "--plot", "out.txt"], "no picture format"),
        (["--members", "m.csv", "--csv", "m.csv"], "would overwrite"),
    ],
)
def test_bad_options_are_refused_and_leave_nothing_behind(arguments, message):
    assert message in sweep(*arguments, status=2).stderr
    assert os.listdir() == ["plate.toml"]
