"""Every form of one small log gives the same numbers."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fire1d import limits
from fire1d.errors import InputError, InputWarning
from fire1d.io.tables.sheet import read_series, read_sheet

TIMES, GAS = [0, 60, 120, 1200], [20, 349.5, 445, 1050]


def table(header, row="{t},{c}"):
    return header + "".join(
        row.format(t=t, c=c, comma=str(c).replace(".", ","), min=t // 60, k=c + 273.15, f=round(c * 1.8 + 32, 6)) + "\n"
        for t, c in zip(TIMES, GAS, strict=True)
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        return tmp_path / "log.csv"

    return save


FORMS = {
    "semicolons and decimal commas": table("Time;Gas\n", "{t};{comma}"),
    "semicolons and decimal points": table("Time;Gas\n", "{t};{c}"),
    "tabs and decimal commas": table("Time\tGas\n", "{t}\t{comma}"),
    "aligned with tabs": "Time\t\tGas\n0\t\t20\n60\t\t349.5\n120\t\t445\n1200\t1050\n",
    "spaces": table("  Time    Gas\n", "{t:6} {c:8}"),
    "spaces and decimal commas": table("Time Gas\n", "{t},0 {comma}"),
    "spaces and units": table("Time (min) Gas (K)\n", "{min} {k}"),
    "spaces within names": table("Time in min   Gas [K]\n", "{min} {k}"),
    "spaces and a rule": table("Time Gas\nmin K\n---- ----\n", "{min} {k}"),
    "spaces under a comment": table("# made by a script\n# Time Gas\n", "{t:e} {c:e}"),
    "comma and space": table("Time, Gas\n", "{t}, {c}"),
    "bars": table("Time|Gas\n", "{t}|{c}"),
    "quoted": table('"Time","Gas"\n', '"{t}","{comma}"'),
    "declared delimiter": table("sep=;\nTime;Gas\n", "{t};{comma}"),
    "trailing delimiter": table("Time,Gas\n", "{t},{c},"),
    "empty first column": table(",Time,Gas\n", ",{t},{c}"),
    "row numbers": table(",Time,Gas\n", "{min},{t},{c}"),
    "scan counter": table("Scan,Time,Gas\n", "{min},{t},{c}"),
    "time last": table("Gas,Time\n", "{c},{t}"),
    "time twice": table("Time (s),Time (min),Gas\n", "{t},{min},{c}"),
    "notes": table("Time,Gas,Note\n", '{t},{c},"door 2, open; smoke"'),
    "ditto marks": table("Time,Gas,Note\n", '{t},{c},"'),
    "titles": table("Furnace test 12, wall\n2024-03-01\nRate,10\n\nTime,Gas\n"),
    "padded titles": table("Furnace test,\n2024-03-01,\n,\nStart time,10:30\nTime,Gas\n"),
    "many settings": table("".join(f"Setting {n},{n}\n" for n in range(40)) + "Time,Gas\n"),
    "settings in words": table("Operator,Kim\n2024-03-01,\nRate,10\nTime,Gas\n"),
    "channel numbers": table("1,2\nTime,Gas\n"),
    "empty rows": table("\n\nTime,Gas\n\n", "{t},{c}\n,\n"),
    "comments and footer": table("Time,Gas\n", "{t},{c}\n# 5,5") + "Max,1050\nEnd of test\n",
    "padded and cased": table(" TIME  ,  gAS \n"),
    "units below": table("Time,Gas\n[min],[K]\n", "{min},{k}"),
    "units above": table("min,°F\nTime,Gas\n", "{min},{f}"),
    "one unit below": table("Time,Gas\n,K\n", "{t},{k}"),
    "labelled units": table("Time,Gas\nUnits,Deg F\n", "{t},{f}"),
    "units in brackets": table("Time (min),Gas [K]\n", "{min},{k}"),
    "degrees in the name": table("Time in min,Gas °F\n", "{min},{f}"),
    "degrees in words": table("Minutes,Gas_degF\n", "{min},{f}"),
    "degrees in another code page": table("Time,Gas (øF)\n", "{t},{f}"),
    "units after a slash": table("t / min,Gas/K\n", "{min},{k}"),
    "units on a second line of the cell": table('"Time\n(min)","Gas\n(K)"\n', "{min},{k}"),
    "units in the cells": table("Time,Gas\n", "{min} min,{k} K"),
    "own header": table("time_s,gas_C\n"),
    "suffixes": table("time_min,gas_K\n", "{min},{k}"),
    "clock": table("Time,Gas\nhh:mm:ss,C\n", "00:{min:02}:00,{c}"),
    "time of day": table("Time,Gas\n", "14:{min:02}:07,{c}"),
    "minutes and seconds": table("Time (mm:ss),Gas\n", "{min:02}:00,{c}"),
    "timestamps": table("Timestamp,Gas\n", "2024-03-01T14:{min:02}:07.250+01:00,{c}"),
    "timestamps among spaces": table("Time Gas\n", "2024-03-01 14:{min:02}:07 {c}"),
    "date and time apart": table("Date;Time;Gas\n", "01.03.2024;14:{min:02}:07;{comma}"),
    "American timestamps": table("Date/Time,Gas\n", "3/25/2024 2:{min:02}:07 PM,{c}"),
    "named months": table("Time,Gas\n", "25-Mar-24 14:{min:02},{c}"),
    "thousands with commas": 'Time,Gas\n0,20\n60,349.5\n120,445\n"1,200","1,050.0"\n',
    "thousands with points": "Time;Gas\n0;20\n60;349,5\n120;445\n1.200;1.050\n",
    "thousands with spaces": "Time;Gas\n0;20\n60;349,5\n120;445\n1 200;1\u00a0050,0\n",
    "full-width digits": "Time,Gas\n0,２０\n60,３４９．５\n120,445\n1200,1050\n",
    "Fortran": "Time Gas\n0. 2.0D+01\n60. .3495E+003\n120. 445\n1200. 1050\n",
    "FDS": table('s,C,kW/m2\nTime,"Gas","q"\n', " {t:.7E}, {c:.7E}, 1.0000000E+001"),
    "FDS 5": table("s,C\nFDS Time,Gas\n", "{t:.7E},{c:.7E}"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("column", ["Gas", None])
def test_each_form_reads_like_the_clean_file(saved, form, column):
    assert_allclose(read_series(saved(FORMS[form]), column), [TIMES, GAS], rtol=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ending_make_no_difference(saved, encoding, ending):
    text = table("Time,Gas (°F)\n", "{t},{f}").replace("\n", ending)
    assert_allclose(read_series(saved(text, encoding), "Gas"), [TIMES, GAS])


@pytest.mark.parametrize("row", ["{t},{c}", "{t} {c}", "  {t}.\t{c}", "{t};{comma}", "{t},{c},", "{t},,{c}"])
@pytest.mark.parametrize("title", ["", "Fire in the office\n", "4\n"])
def test_two_columns_need_no_header(saved, title, row):
    assert_allclose(read_series(saved(table(title, row))), [TIMES, GAS])


@pytest.mark.parametrize("text", ["0,20\n60,349\n", "0,20,\n60,349,\n", "Fire\n0,20\n60,349\n"])
def test_whole_numbers_around_a_comma_are_two_columns(saved, text):
    assert_array_equal(read_series(saved(text)), [[0, 60], [20, 349]])


@pytest.mark.parametrize("room", ["Office", "1"])
@pytest.mark.parametrize("column", ["ULT_1", "upper layer temperature", 2])
def test_cfast_has_four_header_rows(saved, column, room):
    header = (
        "Time,ULT_1,LLT_1,HGT_1,IGN_1\n"
        "Simulation Time,Upper Layer Temperature,Lower Layer Temperature,Layer Height,Ignition\n"
        f"Time,{room},{room},{room},Sofa\ns,C,C,m,\n"
    )
    sheet = read_sheet(saved(table(header, "{t:.5E},{c:.5E},20,2.5,1")))
    assert sheet.names == ("Time", "ULT_1", "LLT_1", "HGT_1", "IGN_1")
    assert_allclose(sheet.series(column), [TIMES, GAS])


@pytest.mark.parametrize("name", ["PT 1m pos1", "gas (0.25) 1m", "TC (front)", "T_x_5-72mm", "TC 5 m", "T/C", "TC_C"])
def test_a_label_is_no_unit(saved, name):
    sheet = read_sheet(saved(table(f"Time,{name}\n")))
    assert sheet.names == ("Time", name)
    assert_allclose(sheet.series(name), [TIMES, GAS])


@pytest.mark.parametrize("header", ["Time,TC_F", "time_s,TC_F", "time_s,TC_K", "Time,T_f", "t,F", "Time,T (F),T (E)"])
def test_a_letter_that_may_be_a_unit_needs_the_key(saved, header):
    path = saved(table(header + "\n"))
    with pytest.raises(InputError, match=r"may be a unit or a label; give unit = "):
        read_series(path, 2)
    assert_allclose(read_series(path, 2, unit="F")[1], (np.array(GAS) - 32) / 1.8)


@pytest.mark.parametrize("name", ["temp_F", "Gas temperature F", "TempF"])
def test_a_letter_after_the_word_temperature_is_a_unit(saved, name):
    assert_allclose(read_series(saved(table(f"Time,{name}\n", "{t},{f}")))[1], GAS)


def test_the_key_overrides_the_header_with_a_warning(saved):
    with pytest.warns(InputWarning, match='the header has "K"'):
        assert_allclose(read_series(saved(table("Time,TC (K)\n")), unit="C")[1], GAS)


def test_a_flux_is_converted_and_is_the_only_candidate(saved):
    path = saved("Time,Gas,Gauge\ns,C,kW/m2\n0,20,0\n10,30,50\n")
    assert_array_equal(read_series(path, None, "heat flux"), [[0, 10], [0, 50e3]])


@pytest.mark.parametrize(
    "text",
    [
        "T,k,c\n20,0.1,900\n100,0.2,1000\n",
        "Material,board,\nT,k,c\n20,0.1,900\n100,0.2,1000\n",
        "k;Temperature\nmW/(m·K);K\n100;293,15\n200;373,15\n",
        "temperature_C,k_W_mK\n100,0.2\n20,0.1\n",
        "θ [°F],k (W/m/K)\n68,0.1\n212,0.2\n",
    ],
)
def test_property_tables_are_read_against_temperature(saved, text):
    assert_allclose(read_series(saved(text), "k", "conductivity", against="temperature"), [[20, 100], [0.1, 0.2]])


@pytest.mark.parametrize(
    "text",
    [
        "name,section_factor,board.thickness [mm]\nHEB 200,147,20\nIPE 300,216,12.5\n",
        "Project,12,\nname,section_factor,board.thickness\n,1/m,mm\nHEB 200,147,20\nIPE 300,216,12.5\n",
        "name;section_factor;board.thickness\nHEB 200;147;0,02\nIPE 300;216;0,0125\n",
        "name,section_factor,board.thickness\nHEB 200,147,20 mm\nIPE 300,216,1.25cm\n",
    ],
)
def test_a_member_list_gives_plain_columns(saved, text):
    sheet = read_sheet(saved(text))
    assert sheet.names == ("name", "section_factor", "board.thickness")
    assert sheet.text("name") == ["HEB 200", "IPE 300"]
    assert sheet.column(2, "section factor").tolist() == [147, 216]
    assert sheet.column("board.thickness", "length").tolist() == [0.02, 0.0125]


@pytest.mark.parametrize("cells", ["0.02\n0.03", "0,02\n0,03", "20 mm\n30 mm", "0,020\n0,030"])
def test_a_list_may_have_one_column(saved, cells):
    assert read_sheet(saved(f"thickness\n{cells}\n")).column("thickness", "length").tolist() == [0.02, 0.03]


@pytest.mark.parametrize("line", [2, 3, 4])
@pytest.mark.parametrize("cell", ["", "NaN", "20 kg", "20 mm"])
def test_no_member_is_lost_to_a_bad_cell(saved, line, cell):
    lines = ["name,thickness", "A,0.02", "B,0.03", "C,0.04"]
    lines[line - 1] = f"X,{cell}"
    with pytest.raises(InputError, match=r'column "thickness", line \d'):
        read_sheet(saved("\n".join(lines) + "\n")).column("thickness", "length")


def test_a_member_in_words_is_not_taken_for_a_second_header(saved):
    with pytest.raises(InputError, match="thickness"):
        read_sheet(saved("name,thickness\nA,tbd\nB,0.03\nC,0.04\n")).column("thickness", "length")


def test_members_may_be_named_by_numbers_and_by_words(saved):
    assert read_sheet(saved("id,factor\nB1,100\n2,200\n3,300\n")).text("id") == ["B1", "2", "3"]


def test_a_total_is_no_member(saved):
    with pytest.warns(InputWarning, match='"Total" is taken as a summary'):
        sheet = read_sheet(saved("name,factor\nA,100\nB,200\nTotal,300\n"))
    assert sheet.column("factor", "section factor").tolist() == [100, 200]


@pytest.mark.parametrize(
    ("times", "options", "expected"),
    [
        (["-50", "0", "10"], {}, [-50, 0, 10]),
        (["0", "5", "5"], {}, [0, 5, 5]),
        (["0", "5", "6"], {"time_unit": "min", "start": "5 min"}, [-300, 0, 60]),
        (["0", "5", "2"], {"end": 4}, [0]),
        (["-00:00:10", "00:00:00", "25:00:00.5"], {}, [-10, 0, 90000.5]),
        (["00:05:00", "00:10:00"], {}, [300, 600]),
        (["00:05:00", "00:05:10"], {"start": 0}, [300, 310]),
        (["23:59:50", "00:00:10"], {}, [0, 20]),
        (["23:59:50", "00:00:10"], {"start": datetime.time(0, 0, 5)}, [-15, 5]),
        (["11:59:00 AM", "12:01:00 PM", "1:00:00 PM"], {}, [0, 120, 3660]),
        (["00:00", "01:30"], {"time_unit": "hh:mm"}, [0, 5400]),
        (["00:00", "01:30"], {"time_unit": "mm:ss"}, [0, 90]),
        (["01/02/2024 23:59", "02/02/2024 00:01"], {}, [0, 120]),
        (["02/01/2024 23:59", "02/02/2024 00:01"], {}, [0, 120]),
        (["2024-03-31T01:59:00+01:00", "2024-03-31T03:01:00+02:00"], {}, [0, 120]),
        (["2024-03-01 10:00:00", "2024-03-01 10:05:00"], {"start": "2024-03-01 10:01"}, [-60, 240]),
        (["45353.5", "45353.625"], {"time_unit": "d", "start": "45353.5 d"}, [0, 10800]),
    ],
)
def test_times_become_seconds(saved, times, options, expected):
    path = saved("Time,Gas\n" + "".join(f"{time},20\n" for time in times))
    assert read_series(path, **options)[0].tolist() == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no rows of numbers"),
        ("Time,TC1\n", {}, "no rows of numbers"),
        ("Time,A,B\n0,20,21\n", {}, 'give one, as column = "A"'),
        ("Time,A,B\n0,NaN,21\n", {}, "2 columns that may hold"),
        ("Time,Furnace\n0,20\n", {"column": "Furnase"}, 'did you mean "Furnace"'),
        ("Time,A,B,A\n0,20,21,22\n", {"column": "a"}, r"names 2 columns \(2, 4\); .* column = 2"),
        ("0,20,21\n", {"column": "A"}, "no header"),
        ("Time,A\n0,20\n", {"column": 0}, "numbered from 1 to 2"),
        ("Time,A\n0,20\n", {"column": 1}, "is the time itself"),
        ("Time,A,Time,B\n0,20,0,20\n5,30,9,30\n", {"column": "B"}, "time_column = 1"),
        ("Scan,A,B\n1,20,20\n", {"column": "B"}, "give time_column"),
        ("Time,A\n0,20\n9,30\n5,40\n", {}, r"backwards, from line 3 \(9 s\) to line 4 \(5 s\)"),
        ("Time,A\n0,20\n9,3O\n", {}, 'line 3: got "3O"'),
        ("Time,A\n0,20\n9,1_000\n", {}, 'line 3: got "1_000"'),
        ("Time,A\n0,20,5\n9,30,5\n", {}, "2 names for 3 columns"),
        ("Time,A\n0,20\n5,25\n9,30,5\n", {}, "line 4: has 3 cells"),
        ("Time A B\n0 20 21\n5 25\n9 30 31\n", {"column": "A"}, "line 3: .* write NaN"),
        ("Time;A\n0;980\n9;1.020\n", {}, 'give decimal = "." or'),
        ("Time;A\n0;20,5\n9;30.5\n", {}, "where the decimal mark is"),
        ("Time,A\n00:00,20\n01:30,30\n", {}, 'time_unit = "mm:ss"'),
        ("Time,A\n00:30:00,20\n00:30:10,30\n", {}, "give start"),
        ("Time,A\n45353.5,20\n45353.6,30\n", {}, "give start"),
        ("Time,A\n2024-02-28 10:00,20\n2024-02-30 10:00,30\n", {}, "line 3: .* valid time"),
        ("Time (m),A\n0,20\n", {}, "time_unit"),
        ("Time (Minuten),A\n0,20\n", {}, "time_unit"),
        ("Time,A [mV]\n0,20\n", {}, '"mV", which is no unit of temperature'),
        ("Time,A\ns,kW/m2\n0,20\n", {}, "a unit of heat flux"),
        ("Time,q_kW_m2\n0,20\n", {}, "a unit of heat flux"),
        ("Time,A\n0,20\n", {"temperature_unit": "K"}, "read against time"),
        ("Time,A\n0,20\n", {"sheet": 1}, "no workbook"),
        ("Time,A\n0,20\n", {"unit": "kelvn"}, 'did you mean "kelvin"'),
    ],
)
def test_a_refusal_names_its_cause_and_the_key(saved, text, options, message):
    with pytest.raises(InputError, match=message) as caught:
        read_series(saved(text), **options)
    assert "log.csv" in caught.value.place


@pytest.mark.parametrize(("decimal", "expected"), [(".", 1.02), (",", 1020)])
def test_decimal_settles_a_doubtful_number(saved, decimal, expected):
    assert read_series(saved("Time;A\n0;980\n9;1.020\n"), decimal=decimal)[1].tolist() == [980, expected]


@pytest.mark.parametrize("value", [True, [1], {"a": 1}, b"x", float("nan")])
@pytest.mark.parametrize(
    "key", ["column", "unit", "time_column", "time_unit", "start", "end", "sheet", "delimiter", "decimal", "encoding"]
)
def test_an_option_of_the_wrong_type_is_named(saved, key, value):
    with pytest.raises(InputError, match=rf"got {key} = |{key}: got"):
        read_series(saved(table("Time,Gas\n")), **{key: value})


def test_too_many_lines_are_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    with pytest.raises(InputError, match="past the limit of 3"):
        read_sheet(saved(table("Time,Gas\n")))


def test_a_long_log_keeps_every_row(saved):
    x, y = read_series(saved("Time;Gas\n" + "".join(f"{n};{20 + n // 100},5\n" for n in range(100_000))))
    assert_array_equal(x, np.arange(100_000))
    assert_array_equal(y, 20.5 + np.arange(100_000) // 100)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        worksheet = book.create_sheet(title)
        for row in rows:
            worksheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "time",
    [
        lambda t: t,
        lambda t: f"{t},0",
        lambda t: datetime.timedelta(seconds=t),
        lambda t: datetime.time(14, t // 60),
        lambda t: datetime.datetime(2024, 3, 1, 23, 59) + datetime.timedelta(seconds=t),
    ],
)
def test_a_workbook_reads_like_the_clean_file(tmp_path, time):
    rows = [
        ["Test 5"],
        [],
        [None, "Time", "Gas\n(K)"],
        *([None, time(t), c + 273.15] for t, c in zip(TIMES, GAS, strict=True)),
    ]
    path = workbook(tmp_path / "log.xlsx", Notes=[["by the lab"]], Data=rows)
    assert_allclose(read_series(path, "Gas"), [TIMES, GAS])


def test_two_sheets_of_numbers_need_the_key(tmp_path):
    path = workbook(tmp_path / "log.xlsx", One=[[0, 20], [5, 30]], Two=[[0, 21], [5, 1.125]])
    with pytest.raises(InputError, match='sheet = "One"'):
        read_series(path)
    with pytest.raises(InputError, match='did you mean "Two"'):
        read_series(path, sheet="Twoo")
    assert read_series(path, sheet="two")[1].tolist() == [21, 1.125]


def test_a_workbook_is_refused_by_its_unpacked_size(tmp_path, monkeypatch):
    path = workbook(tmp_path / "log.xlsx", Data=[[0, 20], [5, 30]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2_000_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 1_000_000)
    with pytest.raises(InputError, match="bytes when unpacked"):
        read_sheet(path)


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 old"])
def test_a_damaged_or_old_workbook_is_refused(tmp_path, content):
    (tmp_path / "log.xlsx").write_bytes(content)
    with pytest.raises(InputError, match="save it as"):
        read_sheet(tmp_path / "log.xlsx")
