import csv
import warnings

import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import fire1d as f1
from fire1d.io.cases.toml import read_toml
from support import ROOT, SHARED, board_on_steel, needs_shared

EXAMPLES = ROOT / "fire1d" / "examples"
BOARD = (EXAMPLES / "board_on_steel.toml").read_text()


def loaded(folder, text, encoding="utf-8"):
    (folder / "case.toml").write_bytes(text.encode(encoding))
    return f1.load_case(folder / "case.toml")


def test_a_case_file_gives_the_same_model_as_python(folder):
    case = loaded(folder, BOARD)
    assert (case.model, case.duration, case.limits) == (board_on_steel(), 7200, (("steel", 550),))
    assert case.solve().time.tolist() == list(range(0, 7201, 300))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("thickness", ["20mm", "20 MM", "20000 µm", "2 cm"])
def test_a_case_saved_by_notepad_with_units_as_people_type_them(folder, encoding, thickness):
    text = BOARD.replace('"20 mm"', f'"{thickness}"').replace('"120 min"', '"2 h"').replace('"iso834"', '"ISO 834"')
    case = loaded(folder, text.replace("\n", "\r\n") + "# °C", encoding)
    assert (case.model, case.duration) == (board_on_steel(), 7200)


def test_files_are_found_beside_the_case_and_their_units_applied(folder):
    (folder / "sub").mkdir()
    (folder / "sub" / "log.csv").write_text("Time (min);TC1 [K]\n0;293,15\n120;1273,15\n")
    (folder / "sub" / "k.csv").write_text("T,k\n20,0.1\n1000,0.3\n")
    (folder / "sub" / "board.toml").write_text(
        'conductivity = { file = "k.csv", column = "k" }\ndensity = 9\nspecific_heat = 900'
    )
    text = BOARD.replace('"iso834"', "{ file = 'sub\\log.csv', column = 'TC1' }")
    text = text.replace(
        "{ conductivity = 0.12, density = 300, specific_heat = 1200 }", '{ file = "sub/board.toml", density = 300 }'
    )
    case = loaded(folder, text)
    assert case.model.front.temperature(3600) == pytest.approx(510)
    assert case.model.layers[0].material == f1.Material([(20, 0.1), (1000, 0.3)], 300, 900)
    assert {file.name for file in case.files} == {"case.toml", "log.csv", "k.csv", "board.toml"}


def test_a_log_that_ends_before_the_run_warns(folder):
    (folder / "log.csv").write_text("Time,TC1\n0,20\n120,900\n")
    with pytest.warns(f1.InputWarning, match="front.temperature: log.csv ends at 120 s, before the run does"):
        loaded(folder, BOARD.replace('"iso834"', '{ file = "log.csv", column = "TC1" }'))


def test_solver_options(folder):
    case = loaded(
        folder, BOARD + '[solver]\nscheme = "fd"\ncells = 40\nintegrator = "trbdf2"\nstep = "5 s"\ntolerance = 1'
    )
    assert (case.scheme, case.integrator, case.tolerance) == (f1.FiniteDifference(40), f1.TRBDF2(5), 1)
    assert case.solve(scheme="fd").work.nodes == 41


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness =", "thicknes =", 'board.thicknes: unknown key; did you mean "thickness"'),
        ("duration", "duraton", 'duraton: unknown key; did you mean "duration"'),
        ('"20 mm"', '"20 mmm"', 'board.thickness: got "20 mmm".*did you mean "mm"'),
        ('"20 mm"', "20 mm", 'line 13: got "thickness = 20 mm".* in quotes'),
        ('"20 mm"', "“20 mm”", "straight quotes"),
        ("0.8", "0,8", "decimal point"),
        ("0.8", "80", "front.emissivity: got 80"),
        ("density = 300", "density = -300", "board.material.density: got -300"),
        ("density = 300", "densty = 300", 'board.material.densty: unknown key; did you mean "density"'),
        ("density = 300", "density = inf", "board.material.density: got inf"),
        ('"iso834"', '"iso843"', 'front.temperature: .*did you mean "iso834"'),
        ('"iso834"', '{ file = "none.csv" }', "front.temperature: .*none.csv"),
        ('"radiative"', '"robin"', 'front.emissivity: does not go with type = "robin"'),
        ('type = "lumped"\n', "", 'steel.section_factor: does not go with type = "solid".* "lumped"'),
        ("section_factor = 200", "section_factor = 200\nthickness = 0.005", "steel.thickness: conflicts"),
        ('name = "board"\n', "", r"layers\[0\].name: is missing"),
        ("title", "version = 2\ntitle", "version: got 2"),
        ("steel = 550", "stel = 550", 'output.limits.stel: .*did you mean "steel"'),
        ('"5 min"', '"1 ms"', "output.interval: .*past the limit"),
        ("[output]", "[solver]\ncells = 9\n[output]", 'solver.cells: does not go with scheme = "fe"'),
    ],
)
def test_a_mistake_gets_its_place_its_value_and_a_remedy(folder, old, new, message):
    with pytest.raises(f1.InputError, match=message):
        loaded(folder, BOARD.replace(old, new, 1))


KEYS = st.sampled_from(
    [
        "name",
        "type",
        "file",
        "column",
        "time",
        "start",
        "end",
        "rate",
        "scale",
        "char",
        "reactions",
        "moisture",
        "thickness",
        "x",
    ]
)
WORDS = st.sampled_from(["iso834", "parametric", "concrete", "rabt", "gap", "lumped", "20 mm", "1e999", "", "\0", "."])
VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | WORDS | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


def containers(value):
    if isinstance(value, dict | list) and value:
        yield value
        for each in value.values() if isinstance(value, dict) else value:
            yield from containers(each)


@given(st.sampled_from(["intumescent", "cavity_wall", "concrete_slab", "pipe_from_log"]), st.data())
@settings(max_examples=600)
def test_no_value_anywhere_raises_anything_but_our_own_error(tmp_path_factory, name, data):
    document = read_toml(EXAMPLES / f"{name}.toml") | {
        "solver": {"tolerance": 1, "degree": 2},
        "initial_temperature": 9,
    }
    container = data.draw(st.sampled_from(list(containers(document))))
    keys = (
        st.sampled_from(list(container)) | KEYS if isinstance(container, dict) else st.integers(0, len(container) - 1)
    )
    container[data.draw(keys)] = data.draw(VALUES)
    load_or_refuse(tmp_path_factory.getbasetemp(), tomli_w.dumps(document).encode())


@given(st.integers(0, len(BOARD)), st.integers(0, 9), st.binary(max_size=6))
@settings(max_examples=300)
def test_no_bytes_anywhere_raise_anything_but_our_own_error(tmp_path_factory, start, length, noise):
    load_or_refuse(tmp_path_factory.getbasetemp(), BOARD.encode()[:start] + noise + BOARD.encode()[start + length :])


def load_or_refuse(folder, content):
    (folder / "pipe_furnace.csv").write_bytes((EXAMPLES / "pipe_furnace.csv").read_bytes())
    (folder / "fuzz.toml").write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", f1.Fire1dWarning)
        try:
            outcome = f1.load_case(folder / "fuzz.toml").duration
        except f1.InputError as error:
            outcome = len(error.place) * len(error.problem)
    assert outcome > 0


@needs_shared
@pytest.mark.parametrize("nudge", range(1, 7))
def test_the_estimate_for_a_narrow_peak_does_not_rest_on_luck(nudge):
    case = f1.load_case(SHARED / "cases" / "narrow_peak.toml")
    expected = np.loadtxt(SHARED / "cases" / "narrow_peak.csv", delimiter=",", skiprows=1)[:, 2]
    model = case.model.replace({"spray.thickness": 0.025 * (1 + nudge * 1e-7)})
    result = f1.solve(model, case.duration, **case.options())
    assert result.temperature("rear")[1:] == pytest.approx(expected, abs=result.error_estimate + 0.02)


REFERENCE_CASES = [
    path for folder in ("", "reactive/", "real/") for path in sorted(SHARED.glob(f"cases/{folder}*.toml"))
]


@needs_shared
@pytest.mark.filterwarnings("ignore::fire1d.RangeWarning")
@pytest.mark.parametrize("scheme", ["fe", "fd"])
@pytest.mark.parametrize("path", REFERENCE_CASES, ids=lambda path: path.stem)
def test_a_reference_case_is_within_the_estimate_of_an_independent_solver(path, scheme):
    result = f1.load_case(path).solve(scheme=scheme)
    rows = list(csv.DictReader(path.with_suffix(".csv").read_text().splitlines()))
    wanted = np.searchsorted(result.time, [float(row.pop("time_s")) for row in rows])
    for column in rows[0]:
        expected = [float(row[column]) for row in rows]
        # The reference is itself good to 0.02 K.
        assert result.temperature(column[:-2])[wanted] == pytest.approx(expected, abs=result.error_estimate + 0.02)
