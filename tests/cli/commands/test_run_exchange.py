"""Other programs' files into and out of `fire1d run`."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main

CASE = """duration = 600
front = { type = "radiative", temperature = %s, h = 25, emissivity = 0.8 }
layers = [
  { name = "board", thickness = "10 mm", material = { conductivity = 0.12, density = 300, specific_heat = 1200 } },
  { name = "steel", type = "lumped", section_factor = 200, material = "carbon_steel" },
]
"""
FIRE = [(0, 20), (120, 650), (400, 910.5), (600, 300)]
FDS_ROWS = "".join(f" {t:.7E}, {-5:.7E}, {gas:.7E}\n" for t, gas in FIRE).replace("E+", "E+0")
HISTORIES = {
    "fds": ('s,kW/m2,C\nTime,"Flux","AST, web"\n' + FDS_ROWS, ', column = "AST, web"'),
    "fds, unquoted": ("s,kW/m2,C\nFDS Time,Flux,AST\n" + FDS_ROWS, ""),
    "cfast": (
        "Time,ULT_1,LLT_1,HGT_1\nSimulation Time,Upper Layer Temperature,Lower Layer Temperature,Layer Height\n"
        "Time,Room,Room,Room\ns,C,C,m\n" + "".join(f"{t:.5E},{gas:.5E},0.2E+02,0.1E+01\n" for t, gas in FIRE),
        ', column = "ULT_1"',
    ),
    "two columns": ("".join(f"  {t:5.0f}.   {gas}\n" for t, gas in FIRE), ""),
}
FLAGS = {"--save": "a.f1d", "--xdmf": "a.xdmf", "--pvd": "a.pvd", "--amplitudes": "a.inp", "--opensees": "a.dat"}


@pytest.fixture(autouse=True)
def case_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fire.txt").write_text(HISTORIES["two columns"][0])
    Path("case.toml").write_text(CASE % '{ file = "fire.txt" }')


def run(*arguments):
    return CliRunner().invoke(main, ["run", "case.toml", *arguments])


def contents():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


@pytest.mark.parametrize("program", HISTORIES)
def test_a_fire_models_file_drives_a_case_as_its_table_would(program):
    content, keys = HISTORIES[program]
    Path("fire.txt").write_text(content)
    Path("case.toml").write_text(CASE % f'{{ file = "fire.txt"{keys} }}')
    from_file = run("--json")
    Path("case.toml").write_text(CASE % json.dumps(FIRE))
    assert from_file.exit_code == 0
    assert [line[:38] for line in from_file.stderr.splitlines()] == ["warning: rear, steel are still heating"]
    assert json.loads(from_file.stdout) == json.loads(run("--json").stdout)


def test_each_flag_writes_what_its_function_writes():
    flags = [word for pair in FLAGS.items() for word in pair]
    assert run(*flags, "--opensees-layer", "board", "--opensees-front", "top").exit_code == 0
    written, result = contents(), f1.load_case("case.toml").solve()
    for name in FLAGS.values():
        Path(name).unlink()
    f1.save(result, "a.f1d")
    f1.write_xdmf(result, "a.xdmf")
    f1.write_pvd(result, "a.pvd")
    f1.write_amplitudes(result, "a.inp")
    f1.write_opensees(result, "a.dat", "board", front="top")
    assert contents() == written
    assert np.array_equal(f1.load("a.f1d").temperature("steel"), result.temperature("steel"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(([flag, "./fire.txt"], "would overwrite the input") for flag in FLAGS),
        *(([flag, f"nowhere/{name}"], "there is no folder") for flag, name in FLAGS.items()),
        (["--save", "a", "--xdmf", "a"], "is the same file"),
        (["--pvd", "a.pvd", "--save", "a_vtu"], "is the same file"),
        (["--pvd", "old.pvd"], "would overwrite the input"),
        (["--pvd", "a.vtu"], "does not end in .pvd"),
        (["--opensees", "a", "--opensees-layer", "bord"], '--opensees-layer: got "bord"; did you mean "board"?'),
        (["--opensees-front", "top"], "--opensees: is missing"),
    ],
    ids=str,
)
def test_a_bad_output_is_refused_before_the_solve(arguments, message, monkeypatch):
    Path("old_vtu").mkdir()
    Path("old_vtu/00003.vtu").hardlink_to("fire.txt")
    before = contents()
    monkeypatch.setattr(f1.Case, "solve", lambda *_, **__: pytest.fail("it solved"))
    done = run("--csv", "table.csv", *arguments)
    assert (done.exit_code, contents()) == (2, before)
    assert message in done.stderr
