"""No fault of a channel is passed over in silence."""

import csv
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fire1d.errors import InputError, InputWarning
from fire1d.io.tables.sheet import read_sheet
from support import SHARED, needs_shared


@pytest.fixture
def log(tmp_path):
    def read(cells=(), text=None):
        rows = "".join(f"{10 * row},{cell},{20 + row}\n" for row, cell in enumerate(cells))
        (tmp_path / "log.csv").write_text(text or "Time,TC,Other\n" + rows, encoding="utf-8")
        return read_sheet(tmp_path / "log.csv")

    return read


@pytest.mark.parametrize("gap", ["", "NaN", "#DIV/0!", "#N/A", "n/a", "-", "inf", "OPEN", "*****", "-9999", "1.#QNAN"])
def test_gaps_are_bridged_or_dropped_and_counted(log, gap):
    sheet = log([20, gap, gap, 50])
    with pytest.warns(InputWarning, match=r"2 gaps in 4 rows bridged.* line 3 \(10 s\)"):
        assert_allclose(sheet.series("TC"), [[0, 10, 20, 30], [20, 30, 40, 50]])
    with pytest.warns(InputWarning, match="2 gaps in 4 rows dropped"):
        assert_allclose(sheet.series("TC", bridge=False), [[0, 30], [20, 50]])
    assert sheet.series("Other")[1].tolist() == [20, 21, 22, 23]


def test_gaps_at_the_ends_shorten_the_log(log):
    with pytest.warns(InputWarning, match=r"only begin on line 3 \(10 s\); the readings end on line 5 \(30 s\)"):
        assert_allclose(log(["", 20, 30, 40, "NaN"]).series("TC"), [[10, 20, 30], [20, 30, 40]])


@pytest.mark.parametrize("bridge", [True, False])
@pytest.mark.parametrize("cells", [["NaN"] * 5, [""] * 5, ["-3.9E+12"] * 5, [-9999] * 5, [20, 9.9e37, 9.9e37]])
def test_a_dead_channel_is_refused(log, cells, bridge):
    with pytest.raises(InputError, match='column "TC": is a dead channel'):
        log(cells).series("TC", bridge=bridge)


def test_a_dead_flux_gauge_is_refused(log):
    with pytest.raises(InputError, match="dead channel"):
        log(["-3.9E+12"] * 3).series("TC", "heat flux")


def test_a_lone_impossible_reading_is_a_gap(log):
    with pytest.warns(InputWarning) as caught:
        assert log([20, "-3.9E+12", 40]).series("TC")[1].tolist() == [20, 30, 40]
    assert "-3.9e+12 on line 3" in str(caught[0].message)


def test_a_channel_that_dies_midway_drives_a_run_only_up_to_an_end(log):
    sheet = log([20, 30, 40, 50, 60, *["-3.9E+12"] * 4, 70])
    with pytest.raises(InputError, match=r"line 7 \(50 s\).* give an end"):
        sheet.series("TC")
    assert sheet.series("TC", end="0.5 min")[1].tolist() == [20, 30, 40, 50]
    with pytest.warns(InputWarning, match="the channel dies"):
        assert sheet.series("TC", bridge=False)[1].tolist() == [20, 30, 40, 50, 60]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([20, 200, 400, 600, 0, 0, 0], "jumps to 0"),
        ([20, 200, 400, 600, 1372, 1372, 1372], "jumps to 1372"),
        ([0] * 6, "reads 0 in every row"),
        ([20, -50, -150], "falls to -150"),
        ([*range(500, 540), 20, *range(540, 550)], "leaps back"),
        ([293.15, 400, 600], "looks like kelvin"),
    ],
)
def test_possible_but_suspect_readings_get_a_warning(log, cells, message):
    with pytest.warns(InputWarning, match=message):
        assert log(cells).series("TC")[1].tolist() == cells


def test_a_fire_that_is_switched_on_and_off_is_not_suspect(log):
    cells = [20] * 20 + [900] * 5 + [20] * 20
    assert log(cells).series("TC")[1].tolist() == cells


@pytest.mark.parametrize(
    ("text", "message", "times"),
    [
        ("Time,TC\n0,20\n,25\n10,30\n", "1 row with a value but no time", [0, 10]),
        ("Time,TC\n0,20\n#N/A,25\n10,30\n", "1 row with a value but no time", [0, 10]),
        ("Time,TC\n0,20\n0,25\n0,27\n60,30\n", "the same time", [0, 0, 0, 60]),
        ("Time,TC\n600,20\n610,30\n", "only begins on line 2", [600, 610]),
        ("Time,TC,B\n0,20,1\n5,930,1\n10,9", "cut short", [0, 5]),
        ("Depth,TC\n0,20\n5,30\n", '"Depth" is taken; give time_column', [0, 5]),
        ("All temperatures in °F\nTime,TC\n0,68\n5,86\n", '"°F", but the column is read in C', [0, 5]),
        ("Times in minutes\n0,20\n5,30\n", "give time_unit", [0, 5]),
    ],
)
def test_doubts_about_a_table_get_a_warning(log, text, message, times):
    with pytest.warns(InputWarning, match=message):
        assert log(text=text).series(2)[0].tolist() == times


# File: the row of names, the first row of data, and the offset to °C.
MEASURED = {
    "Black-Copper_q50_Temp": (0, 2, -273.15),
    "Black-Insulation_q50_Temp": (0, 2, -273.15),
    "E119_Compartment_Test_3": (0, 2, 0),
    "Plate_TC_25_exp": (0, 1, 0),
    "Plate_TC_75_exp": (0, 1, 0),
    "SP_AST_Column_Diesel_1p9": (0, 1, 0),
    "UMD-FSRI_Gasification_q50_Temp_R4": (0, 2, -273.15),
    "WTCP1T5_columns": (0, 1, 0),
    "spruce_N2_35kW": (1, 2, 0),
}
NOT_TEMPERATURES = {
    "HG": ("heat flux", 1e3),
    "HRR": ("power", 1e3),
    "MLR": ("mass flux", 1),
    "Uc": ("temperature difference", 1),
}
FAULTY = {"TB1S", "TB4S", "TM3SA", "TCU1S", "TM1IA", "TM3IB", "TL3IB", "BeamTC5"}
FAULTY |= {"gas (0.25) 2m pos1", "gas (0.25) 2m avg"}


@needs_shared
@pytest.mark.parametrize("file", MEASURED)
def test_every_column_of_real_logs_is_right_or_is_reported(file):
    path = SHARED / "measured" / f"{file}.csv"
    header, first, offset = MEASURED[file]
    rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    sheet = read_sheet(path)
    assert sheet.names == tuple(name.strip() for name in rows[header])
    for index, name in enumerate(sheet.names[1:], 1):
        if name in FAULTY:
            with warnings.catch_warnings(action="error"), pytest.raises((InputError, InputWarning)):
                sheet.series(name)
            continue
        x, y = np.array([[row[0], row[index]] for row in rows[first:]], float).T
        other = [kind for start, kind in NOT_TEMPERATURES.items() if name.startswith(start) and first == 2]
        dimension, factor = other[0] if other else ("temperature", 1)
        assert_allclose(sheet.series(name, dimension), [x, y * factor if other else y + offset], atol=1e-9)
