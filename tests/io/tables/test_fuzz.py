"""Whatever a file holds, only InputError comes out, and a table that was written reads back."""

import contextlib
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fire1d.errors import InputError, InputWarning
from fire1d.io.tables.sheet import read_sheet

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)

NUMBERS = [
    "0",
    "1",
    "20",
    "-5",
    "1.5",
    "1,5",
    "1.200",
    "1,200",
    "1 200",
    "1e308",
    "-1e308",
    "1e999",
    "-9999",
    "2D3",
    "20 mm",
]
TIMES = ["00:10", "12:00:00", "1:00 PM", "25:61:00", "2024-03-01", "01/02/2024 10:00", "31.02.24 0:00", "1 Foo 2024"]
WORDS = [
    "",
    " ",
    "NaN",
    "#DIV/0!",
    "#",
    '"',
    '"a,b"',
    "Time",
    "time_min",
    "T",
    "k",
    "TC_F",
    "[K]",
    "(",
    "°F",
    "s",
    "Total",
    "min",
    "[Data]",
    "Sig1",
]
cells = st.sampled_from(NUMBERS * 3 + TIMES + WORDS) | st.text(max_size=4)
tables = st.builds(
    lambda rows, delimiter: "\n".join(map(delimiter.join, rows)).encode(),
    st.lists(st.lists(cells, min_size=1, max_size=4), max_size=7),
    st.sampled_from(",;\t "),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "log.csv"


def read_every_way(path, **options):
    with warnings.catch_warnings(action="error"), contextlib.suppress(InputError):
        warnings.simplefilter("ignore", InputWarning)
        sheet = read_sheet(path, **options)
        for column in (None, 1, 2, "T"):
            for how in (
                {},
                {"against": "temperature"},
                {"overlap": "later"},
                {"bridge": False, "x_unit": "h", "start": 5, "end": 1e9},
            ):
                with contextlib.suppress(InputError):
                    x, y = sheet.series(column, **how)
                    assert len(x) == len(y) > 0
                    assert np.isfinite([x, y]).all()
                    assert (x[1:] >= x[:-1]).all()
            with contextlib.suppress(InputError):
                assert np.isfinite(sheet.column(column, "length")).all()


@seeded
@given(tables | st.binary(max_size=60), st.sampled_from([None, None, ".", ","]))
def test_only_input_errors_come_out(path, content, decimal):
    path.write_bytes(content)
    read_every_way(path, decimal=decimal)


@seeded
@given(tables, st.dictionaries(st.sampled_from(["header_row", "first_row", "last_row"]), st.integers(0, 8), min_size=1))
def test_nor_do_others_with_any_range_of_rows(path, content, rows):
    path.write_bytes(content)
    read_every_way(path, **rows)


@seeded
@given(
    st.lists(st.tuples(st.integers(1, 10**4), st.integers(0, 10**5)), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", "."), ("  ", ",")]),
    st.sampled_from(["", "Test 5, wall\n", "Date: 2024-03-01\n\n"]),
    st.sampled_from([".2f", ".3f", ".6e", "g"]),
)
def test_a_written_table_reads_back_or_asks_for_decimal(path, rows, marks, title, form):
    delimiter, decimal = marks
    expected = np.array([np.cumsum([step for step, _ in rows]) / 4, [value / 100 for _, value in rows]])
    lines = [delimiter.join(format(value, form).replace(".", decimal) for value in row) for row in expected.T]
    path.write_text(f"{title}Time{delimiter}q\n" + "\n".join(lines))
    try:
        found = read_sheet(path).series("q", "heat flux", start=0)
    except InputError as error:
        refusal = error.problem
    else:
        assert np.allclose(found, expected, rtol=1e-5)
        return
    assert form == ".3f"
    assert "give decimal" in refusal
