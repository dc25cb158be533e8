import os
import tomllib

import pytest

from fire1d.errors import InputError
from fire1d.io.text import read_text

TEXT = 'thickness = "1441 µm"\n# 20 °C – 5 €\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings_are_found(path, encoding, ending):
    path.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(path) == TEXT


def test_two_encodings_in_one_file_are_both_read(path):
    path.write_bytes(TEXT.encode() + TEXT.encode("cp1252") + b"\0" * 100)
    assert read_text(path) == 2 * TEXT


def test_a_given_encoding_is_used(path):
    path.write_bytes("Čas".encode("cp1250"))
    assert read_text(path, encoding="cp1250") == "Čas"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"12345", {"limit": 4}, "past the limit of 4"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "binary"),
        (bytes(range(256)), {}, "binary"),
        (b"20 \xb0C", {"encoding": "utf-8"}, "not utf-8 text at byte 3"),
        (b"a", {"encoding": "klingon"}, "got encoding"),
        (b"a", {"encoding": "hex"}, "got encoding"),
    ],
)
def test_what_is_not_text_is_refused(path, content, options, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(path, **options)


def test_a_missing_file_gets_its_near_match(path):
    path.touch()
    with pytest.raises(InputError, match=r'did you mean "case\.toml"'):
        read_text(path.with_name("Cas.toml"))
    with pytest.raises(InputError, match="there is no folder"):
        read_text(path.parent / "nowhere" / "case.toml")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(path):
    os.mkfifo(path)
    with pytest.raises(InputError, match="a device or a pipe"):
        read_text(path)


@pytest.mark.parametrize("name", [None, 3, "", "a\0b", "\ud800", "x" * 5000])
def test_what_is_no_file_name_is_refused(name):
    with pytest.raises(InputError):
        read_text(name)


@pytest.mark.parametrize("name", ["furnace.csv", "test 1.csv", "new.csv", "run.csv", "beam.csv"])
def test_a_backslash_that_toml_took_for_an_escape_gets_a_hint(name, folder):
    written = f"data\\{name}"
    with pytest.raises(InputError, match="a backslash begins an escape") as caught:
        read_text(tomllib.loads(f'file = "{written}"')["file"])
    assert caught.value.place == written
