import csv
import errno
import os
import stat
import subprocess
import sys

import numpy as np
import pytest

from fire1d.errors import InputError
from fire1d.io.output import atomic, check_outputs, spreadsheet_text, write_csv
from fire1d.io.tables.sheet import read_sheet

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and permissions")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_text("old")
    return tmp_path / "old.csv"


def test_checking_makes_no_file(tmp_path, old):
    check_outputs([tmp_path / "new.csv", None, old], [None, tmp_path / "case.toml"])
    assert list(tmp_path.iterdir()) == [old]


@posix
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_no_output_by_any_name(tmp_path, old, link):
    link(old, tmp_path / "link.csv")
    for name in (old, tmp_path / "link.csv"):
        with pytest.raises(InputError, match="would overwrite the input"):
            check_outputs([name], [old])


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (["a.csv", "./a.csv"], "same file"),
        (["."], "is a folder"),
        (["new/"], "is a folder"),
        (["no/a.csv"], "there is no folder"),
        (["x" * 5000], "cannot be written"),
    ],
)
def test_outputs_that_cannot_be_written_are_refused(tmp_path, monkeypatch, outputs, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        check_outputs(outputs)


def test_an_unwritable_folder_is_refused(tmp_path, monkeypatch):
    # Permissions alone would not stop a test that runs as root.
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="cannot be written to"):
        check_outputs([tmp_path / "a.csv"])


def test_the_old_file_stands_until_the_new_one_is_whole(tmp_path, old):
    with atomic(old) as temporary:
        temporary.write_text("new")
        assert (temporary.parent, temporary.suffix, old.read_text()) == (tmp_path.resolve(), ".csv", "old")
    assert (old.read_text(), list(tmp_path.iterdir())) == ("new", [old])


@pytest.mark.parametrize(
    ("failure", "seen"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "disk full"), InputError)]
)
def test_a_failure_leaves_no_trace(tmp_path, old, failure, seen):
    def write():
        with atomic(old) as temporary:
            temporary.write_text("half")
            raise failure

    with pytest.raises(seen):
        write()
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


@posix
def test_permissions_are_ordinary_and_links_are_written_through(tmp_path, old):
    write_csv(tmp_path / "new.csv", ["a"], [[1]], ["%d"])
    assert (tmp_path / "new.csv").stat().st_mode == old.stat().st_mode
    old.chmod(0o640)
    (tmp_path / "link.csv").symlink_to(old)
    write_csv(tmp_path / "link.csv", ["a"], [[1]], ["%d"])
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("a\n1\n", 0o640)


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_csv(tmp_path / "pipe", ["a"], [[1]], ["%d"])
    assert os.read(reader, 100) == b"a\n1\n"
    os.close(reader)
    assert (tmp_path / "pipe").is_fifo()


@posix
def test_standard_output_keeps_its_order_and_what_the_shell_put_there(old):
    code = "from fire1d.io.output import write_csv; print(1); write_csv('/dev/stdout', ['a'], [[2]], ['%d']); print(3)"
    with old.open("a") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, check=True)
    assert old.read_text() == "old1\na\n2\n3\n"


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1"])
def test_a_formula_stays_text(name):
    assert spreadsheet_text(name) == "'" + name


def test_names_text_and_missing_values_are_written_as_a_spreadsheet_expects(old):
    columns = [["=cmd", 'a,"b";=c'], [-1.5, np.nan], [None, 3]]
    write_csv(old, ["name", "=Träger_C", "100%"], columns, ["%s", "%.3f", "%d"])
    rows = list(csv.reader(old.read_text(encoding="utf-8").splitlines()))
    assert rows == [["name", "'=Träger_C", "100%"], ["'=cmd", "-1.500", ""], ['a,"b";=c', "", "3"]]


def test_a_long_table_reads_back(old):
    times = np.arange(120_000)
    write_csv(old, ["time_s", "-steel_C"], [times, 20 + times / 1000], ["%d", "%.3f"])
    np.testing.assert_allclose(read_sheet(old).series("-steel"), [times, 20 + times / 1000], atol=1e-9)


def test_files_are_told_apart_on_a_drive_that_numbers_them_all_0(tmp_path, monkeypatch):
    case, table, plot = (tmp_path / name for name in ("case.toml", "out.csv", "out.png"))
    for file in (case, table, plot):
        file.touch()
    stat = type(case).stat
    monkeypatch.setattr(type(case), "stat", lambda *a, **k: os.stat_result((stat(*a, **k)[0], 0, *stat(*a, **k)[2:])))
    assert case.stat().st_ino == 0
    check_outputs([table, plot], [case])
    with pytest.raises(InputError, match="would overwrite"):
        check_outputs([tmp_path / "." / "case.toml"], [case])
