"""The exports of instruments and programs are read rightly, or the doubt is told. Any other warning fails a test."""

import datetime
import re
import shutil

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

import fire1d as f1
from fire1d.cli import main
from support import FAULTS

LOG = [[0, 60, 120, 180, 240], [20, 120, 220, 320, 420]]


def rows(form="{s},{c}", which=slice(None)):
    lines = [form.format(s=s, min=s // 60, c=c, k=c + 273.15, other=2 * c) + "\n" for s, c in zip(*LOG, strict=True)]
    return "".join(lines[which])


@pytest.fixture
def read(tmp_path):
    def read(text, column="Gas", *more, **keys):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return f1.read_series(tmp_path / "log.csv", column, *more, **keys)

    return read


@pytest.fixture
def steel(tmp_path):
    """At 10 min, in one of the cases in faults/, with more keys for its last file."""

    def steel(name, keys=""):
        case = shutil.copytree(FAULTS / name, tmp_path / name, dirs_exist_ok=True) / "case.toml"
        case.write_text(re.sub(r" }(?=\n\n)", f"{keys} }}", case.read_text()))
        return f1.load_case(case).solve().temperature("steel")[-1]

    return steel


def doubt(match):
    return pytest.warns(f1.InputWarning, match=match)


def refusal(match):
    return pytest.raises(f1.InputError, match=match)


def test_a_comma_in_a_name_of_fds_is_refused_and_the_keys_read_it(steel):
    with refusal("5 names for 4 columns.*header_row = 0"):
        steel("fds_comma_in_id")
    gas = f1.read_series(FAULTS / "fds_comma_in_id" / "hall_devc.csv", 3, header_row=0)[1]
    assert gas.tolist() == list(range(20, 921, 90))


def test_cfasts_numbered_targets_keep_their_units_and_its_flux_warns(steel):
    with doubt("TRGFLXI_1.* target's emissivity.*target_emissivity = "):
        assert steel("cfast72_numbered_targets") == pytest.approx(565.6, abs=0.15)
    log = FAULTS / "cfast72_numbered_targets" / "room_w.csv"
    flux = f1.read_series(log, "TRGFLXI_1", "heat flux", target_emissivity=0.8)[1]
    assert_allclose(flux, np.arange(420, 61_000, 6000) / 0.8)
    with refusal("no flux"):
        f1.read_series(log, "TRGGAST_1", target_emissivity=0.8)
    with refusal("at most 1"):
        f1.read_series(log, "TRGFLXI_1", "heat flux", target_emissivity=90)


def test_a_bare_flux_that_looks_like_kilowatts_warns(steel, read):
    with doubt("unusually small"), doubt('peaks at 180.*unit = "kW/m2"'):
        steel("bare_flux_high")
    assert steel("bare_flux_high", ', unit = "kW/m2"') == pytest.approx(1000.1, abs=0.15)
    assert_allclose(read("Time,Gas (W/m2)\n" + rows(), "Gas", "heat flux"), LOG)
    with doubt("incident_flux: 350"):
        f1.load_case(FAULTS / "labview_lvm" / "case.toml").model.replace({"front.incident_flux": 350})


def test_the_rows_that_a_restart_repeated_are_read_with_the_key_that_is_named(steel):
    with refusal('overlap = "later"'):
        steel("fds_restart_overlap")
    assert steel("fds_restart_overlap", ', overlap = "later"') == pytest.approx(674.3, abs=0.15)


@pytest.mark.parametrize(
    ("overlap", "expected"),
    [
        ("later", [[0, 5, 8, 25, 40, 40], [1, 5, 7, 8, 9, 10]]),
        ("earlier", [[0, 10, 20, 30, 40, 40], [1, 2, 3, 4, 9, 10]]),
    ],
)
def test_overlap_says_which_rows_stand_and_keeps_a_step(read, overlap, expected):
    text = "Time,Gas\n" + "".join(f"{t},{n}\n" for n, t in enumerate([0, 10, 20, 30, 5, 15, 8, 25, 40, 40], 1))
    assert_allclose(read(text, overlap=overlap), expected)


def test_labviews_channel_settings_are_no_header_but_give_the_units(steel, read):
    assert steel("labview_lvm") == pytest.approx(674.3, abs=0.15)
    text = (FAULTS / "labview_lvm" / "furnace.lvm").read_text()
    assert_allclose(read(text, "Furnace"), [range(0, 601, 60), range(20, 921, 90)])
    noted = text.replace("Deg C", "Deg F").replace("X_Dimension", "Notes\tnone\tnone\t\n" * 9 + "X_Dimension")
    assert_allclose(read(noted, "Furnace")[1], (np.arange(20, 921, 90) - 32) / 1.8)
    with refusal('"X_Value" holds no times'):
        read(re.sub(r"(?m)^[0-9.]+", "", text), "Steel")


@pytest.mark.parametrize("keys", [{}, {"end": 600}])
def test_the_marker_rows_of_ta_instruments_are_no_readings(keys):
    found = f1.read_series(FAULTS / "ta_marker_rows" / "tga.txt", "Temperature", **keys)
    assert_allclose(found, [range(0, 601, 60), range(25, 126, 10)])


def test_mettlers_first_curve_is_read_with_a_word_about_the_second():
    file, expected = FAULTS / "mettler_two_curves" / "tga.txt", [range(0, 591, 10), np.linspace(30, 124.4, 60)]
    with doubt("second curve begins on line 74.*last_row = 63.*first_row = 74"):
        assert_allclose(f1.read_series(file, "Ts"), expected)
    assert_allclose(f1.read_series(file, "Ts", last_row=63), expected)
    with refusal('"mg"'):
        f1.read_series(file, "Value", last_row=63)
    with refusal('"mW"'):
        f1.read_series(file, "Value", first_row=74)


READ = {
    "numbered places": "Time,Gas,B\n,1,2\nmin,K,K\n" + rows("{min},{k},{other}"),
    "places that begin with 0": "Time,Gas,B\n0,1,2\n0,2.5,2.5\nmin,K,K\n" + rows("{min},{k},{other}"),
    "units that stop short": "Time,Gas,B,C\nmin,K\n" + rows("{min},{k},1,2"),
    "short units above": "min,K\nTime,Gas,B,C\n" + rows("{min},{k},1,2"),
    "units over only some columns": "    No    Time     Gas\n           min       K\n" + rows("{min:6}{min:8}{k:8.2f}"),
    "a remark between names and units": "Time,Gas,B\nas logged\nmin,K,K\n" + rows("{min},{k},{other}"),
    "a remark below the units": "Time,Gas,B\nmin,K,K\nas logged\n" + rows("{min},{k},{other}"),
    "an empty column of comments": "Time,Gas,Comment\n" + rows(),
    "settings that name the time": "Axis,Time,Time\nRate,1,1\nTime,Gas,B\n" + rows("{s},{c},{other}"),
    "settings and their end": "Time base,internal\nLogger,mine\n[Data]\nZeit,Gas\n" + rows(),
    "names listed one a line": "Column 1: Time (min)\nColumn 2: Gas (K)\n" + rows("{min}\t{k}"),
    "channels listed above a header": "Ch1,type K\nCh2,type K\nTime,Gas\n" + rows(),
    "a header on each page": ("Time,Gas\nmin,K\n").join(
        ["", rows("{min},{k}", slice(4)), rows("{min},{k}", slice(4, 5))]
    ),
    "a marker among spaces": "Time Gas\n"
    + rows("{s} {c}", slice(4))
    + "Door 2 opened at 200\n"
    + rows("{s} {c}", slice(4, 5)),
    "a marker among commas": "Time,Gas\n"
    + rows(which=slice(2))
    + "Event,door,2,open\nPause,by hand\n"
    + rows(which=slice(2, 5)),
    "a unit after a word": "Time,Gas (in K)\n" + rows("{s},{k}"),
    "units that are not all known": "Time,Gas,A,B\n,204,7,7\nmin,K,logical,OD\n" + rows("{min},{k},1,1"),
    "units after a label": "Time,A,Gas\nUnits,min,C,K\n" + rows("{min},{other},{k}"),
    "a marker in brackets": "Time,Gas\n" + rows(which=slice(2)) + "[Event]\n" + rows(which=slice(2, 5)),
    "a comment on the time": "Time Gas\n"
    + rows("{s} {c}", slice(2))
    + "# Time was set\n"
    + rows("{s} {c}", slice(2, 5)),
    "a row of types": "Time,Gas,B\nType,K,K\n" + rows("{s},{c},{other}"),
    "a test's flux in the title": "Cone test at 50 kW/m2, min 3 runs\nTime,Gas\n" + rows(),
}


@pytest.mark.parametrize("form", READ)
def test_each_export_reads_like_the_clean_file(read, form):
    assert_allclose(read(READ[form]), LOG)


@pytest.mark.parametrize(
    "header",
    ["Time,gas 2,5 m,Gas,B", "s,C,C,C\nTime,upper, left,Gas,B", "Time,,A,Gas,B", "#,Time,A,Gas,B"],
)
def test_a_name_that_may_stand_over_its_neighbours_values_is_refused(read, header):
    with refusal("5 names for 4 columns"):
        read(header + "\n" + rows("{s},1,{c},{other}"))


@pytest.mark.parametrize("header", ["Time,Gas,B,Spare", "Time,Gas,gas 2,5 m"])
def test_one_that_is_likely_over_its_own_warns(read, header):
    with doubt("4 names for 3 columns"):
        assert_allclose(read(header + "\n" + rows("{s},{c},{other}")), LOG)


@pytest.mark.parametrize(
    ("header", "seen"),
    [
        ("Time,Gas (Grad Reaumur)", "Grad Reaumur"),
        ("Time,Gas (Fahr.)", "Fahr."),
        ("Time,Gas {K}", "K"),
        ("Time,Gas [mV] raw", "mV"),
        ("Time,Gas_mV", "mV"),
        ("Time,Gas x10", "x10"),
        ("Time,Gas /10", "/10"),
        ("Time_us,Gas", "us"),
        ("Time,Gas\nperc,C", "perc"),
        ("Time/mn,Gas", "mn"),
        ("Minutes elapsed,Gas", "Minutes"),
        ("s,C,K\nTime,Gas", "K"),
        ("Zeit,Gas\nMinuten,Grad C", "Minuten|Grad C"),
        ("Zeit,Gas\nUhr,Grad F", "Grad F"),
        ("Clock,Temperatures (K)\nTime,Gas", "K"),
        ("Units: s; K\nTime,Gas", "K"),
        ("Units: min; C\nTime,Gas", "min"),
        ("s,K\nas logged\nTime,Gas", "K"),
        ("Time,Gas (K)\ns,C", "K"),
    ],
)
def test_a_unit_that_is_seen_and_not_used_warns(read, header, seen):
    with doubt(f'"[^"]*({seen})".* give (time_)?unit'):
        assert_allclose(read(header + "\n" + rows(), 2, time_column=1), LOG)


@pytest.mark.parametrize(
    "header",
    ["Time,q (BTU ft-2)", "Time,q_Btu_ft2s", "Time,q (MW m-2)", "Time,q (10^3 W m-2)", "Fluxes in kW/m2\nTime,q"],
)
def test_so_does_one_of_a_flux(read, header):
    with doubt("but the column is read in W/m2"):
        read(header + "\n0,0\n60,5000\n", 2, "heat flux")


def test_a_title_over_a_group_of_columns_is_for_each_of_them(read):
    with doubt('"K"'):
        read(",Temperatures (K),,Flux (kW/m2)\nTime,A,Gas,q\n" + rows("{s},1,{c},1"))


@pytest.mark.parametrize(
    "name", ["Beam W", "TC x100mm", "T_min", "TC 1/10 depth", "Box10", "TC (east)", "TC_V", "Web in 2"]
)
def test_a_label_is_not_taken_for_an_unknown_unit(read, name):
    assert_allclose(read(f"Time,{name}\n" + rows(), 2), LOG)


@pytest.mark.parametrize("name", ["TC1 (type K)", "TC (position F)"])
def test_a_letter_at_the_end_of_a_remark_is_not_taken_for_a_unit(read, name):
    with refusal("may be a unit or a label"):
        read(f"Time,{name}\n" + rows(), 2)


SECOND = {
    "after an empty line": "\n" + rows("{s},{other}"),
    "after a remark": "Second run\n" + rows("{s},{other}"),
    "after a comment": "# run 2\n" + rows("{s},{other}"),
    "under the same header": "Time,Gas\n" + rows("{s},{other}"),
    "under a header in a comment": "# Time,Steel\n300,1\n360,2\n",
    "in other units": "Time,Gas\nmin,K\n" + rows("{min},{k}"),
    "of other channels, later": "Sample,2\n2024-03-01\nTime,Steel\n300,1\n360,2\n",
}


@pytest.mark.parametrize("form", SECOND)
def test_a_second_curve_is_told_of_and_the_keys_that_are_named_read_each(read, form):
    text = "Time,Gas\n" + rows() + SECOND[form]
    with doubt("a second curve") as caught:
        assert_allclose(read(text), LOG)
    last, first = map(int, re.findall(r"_row = (\d+)", str(caught[0].message)))
    assert_allclose(read(text, last_row=last), LOG)
    second = read(text, 2, first_row=first, start=0)[1]
    assert_allclose(second, LOG[1] if "units" in form else [1, 2] if "Steel" in text else 2 * np.array(LOG[1]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time,Gas\n" + rows() + "All temperatures in °F\n", '"°F"'),
        ("Time,Gas\n" + rows() + "s,K\n", '"K"'),
        ("Time,Gas,Unit\n" + rows("{s},{c},F"), '"F"'),
        ("Time,Gas,,B,\n" + rows("{s},{c},°F,1,°C"), '"°F"'),
        ("Time,Gas,Note\n" + rows("{s},1,{c},ok"), "3 names for 4 columns"),
        ("Time,Channel,Gas\n" + rows("{s},A,{c}\n{s},B,5"), "swing between two curves"),
    ],
)
def test_a_layout_that_is_understood_only_in_part_warns(read, text, message):
    with doubt(message):
        read(text)


def test_a_staircase_is_not_two_curves(read):
    assert read("Time,Gas\n" + rows("{s},{c}\n{s},{c}"))[0].size == 10


@pytest.mark.parametrize(
    ("text", "column", "keys"),
    [
        ("0,5,10\n" + rows("{s},{other},{c}"), "10", {"header_row": 1, "time_column": 1}),
        ("Time,Mode\nt,Gas\nmin,K\n" + rows("{min},{k}"), "Gas", {"header_row": 2}),
        ("min,K\nt,Gas\n" + rows("{min},{k}"), "Gas", {"header_row": 2}),
        ("1,2\n3,4\n5,6\n7,8\n9,9\nTime,Gas\n" + rows(), "Gas", {"header_row": 6}),
        ("Time,Gas\nmin,K\n-3,1\n9,9\n" + rows("{min},{k}") + "-1,0\n", "Gas", {"first_row": 5, "last_row": 9}),
        ("Time,Gas\n" + "Note,one\n" * 30 + rows(), "Gas", {"header_row": 1}),
        ("1;2;3;4\n" * 40 + rows() + "a|b\n" + "7 8 9\n" * 40, 2, {"header_row": 0, "first_row": 41, "last_row": 45}),
        ("Time Gas temperature\n" + rows("{s} {c}"), 2, {"header_row": 0}),
    ],
)
def test_the_keys_say_where_the_table_lies(read, text, column, keys):
    assert_allclose(read(text, column, **keys), LOG)


@pytest.mark.parametrize(
    "text",
    [
        "Title\n",
        rows(),
        "Time,Steel\n" + rows(),
        "Time Gas temperature\n" + rows("{s} {c}"),
        "Time,Gas\n" + rows() + "-1,0\n",
        "Time,Gas\n" + rows() + "300,1,2\n",
    ],
)
def test_a_refusal_of_the_layout_names_those_keys(read, text):
    with refusal("header_row, first_row and last_row"):
        read(text)


@pytest.mark.parametrize(
    "keys",
    [
        {"header_row": -1},
        {"header_row": True},
        {"header_row": 99},
        {"first_row": "2"},
        {"first_row": 0},
        {"header_row": 3, "first_row": 3},
        {"first_row": 4, "last_row": 3},
        {"overlap": "last"},
    ],
    ids=str,
)
def test_a_bad_key_is_named(read, keys):
    with refusal(f"got {list(keys)[-1]} = "):
        read("Time,Gas\n" + rows(), **keys)


def test_the_commands_take_the_keys_too(folder):
    CliRunner().invoke(main, ["example", "board_on_steel"])
    (folder / "members.csv").write_text("1,2\nfront.h,name\n10,A\n20,B\n30,C\n40,D\n")
    line = "sweep board_on_steel.toml --members members.csv --header-row 2 --first-row 4 --last-row 5 --csv out.csv"
    assert CliRunner().invoke(main, line.split()).exit_code == 0
    assert [row[:8] for row in (folder / "out.csv").read_text().splitlines()[1:]] == ["0,B,20.0", "1,C,30.0"]


def book_of(path, *lines, time_format="General", epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for line in [("Time", "Gas", "Other"), *lines]:
        book.active.append(line)
        book.active.cell(book.active.max_row, 1).number_format = time_format
    book.save(path / "log.xlsx")
    return path / "log.xlsx"


@pytest.mark.parametrize("time_format", ["h:mm:ss", "[h]:mm:ss", "hh:mm", "mm:ss", "d h:mm"])
@pytest.mark.parametrize("epoch", [None, datetime.datetime(1904, 1, 1)])
def test_a_workbooks_times_go_on_past_24_h(tmp_path, time_format, epoch):
    hours = [0, 12, 23.75, 24, 24.5, 49]
    path = book_of(tmp_path, *((hour / 24, 20) for hour in hours), time_format=time_format, epoch=epoch)
    assert f1.read_series(path, "Gas")[0].tolist() == [3600 * hour for hour in hours]


def test_formulas_with_no_saved_value_are_called_that(tmp_path):
    with refusal(r'"Gas", line 2: 3 of its 3 cells are formulas with no saved value.* save it'):
        f1.read_series(book_of(tmp_path, *((t, "=C2*2", 20) for t in (0, 60, 120))), "Gas")
    assert f1.read_series(tmp_path / "log.xlsx", "Other")[1].tolist() == [20] * 3
    with refusal(r'"Time", line 3: 2 of its 3 cells are formulas'):
        f1.read_series(book_of(tmp_path, (0, 20), ("=A2+60", 30), ("=A3+60", 40)), "Gas")
    with doubt("1 gap"), doubt("1 of its 3 cells are formulas"):
        assert f1.read_series(book_of(tmp_path, (0, 20), (60, "=B2"), (120, 40)), "Gas")[1].tolist() == [20, 30, 40]
