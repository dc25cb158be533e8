"""`load_fit` does what `fire1d fit` and `fire1d effective` do. The board stores no heat, so the rise is exact."""

import math
from pathlib import Path

import pytest

import fire1d as f1

K = "board.material.conductivity"
CASE = """
duration = "20 min"
front = { type = "dirichlet", temperature = 820 }
layers = [
    { name = "board", thickness = "10 mm", material = { conductivity = 0.2, density = 10, specific_heat = 20 } },
    { name = "plate", type = "lumped", thickness = 0.01, material = { density = 8000, specific_heat = 500 } },
]
"""


@pytest.fixture(autouse=True)
def _a_test_with_a_conductivity_of_a_tenth(folder):
    Path("case.toml").write_text(CASE)
    readings = [820 - 800 * math.exp(-0.1 / 0.01 / 4e4 * 60 * minute) for minute in range(21)]
    Path("log.csv").write_text("t,A,B\n" + "".join(f"{n},{t:.3f},{t:.2f}\n" for n, t in enumerate(readings)))


def test_a_case_and_a_log_are_fitted_and_written():
    study = f1.load_fit("case.toml", log="log.csv", measured={"plate": ["A", "B"]}, time_unit="min", duration="10 min")
    found = study.fit([K], csv="fit.csv", plot="fit.svg", material="fitted.toml")
    assert found.summary()["parameters"][0]["value"] == pytest.approx(0.1, rel=1e-3)
    assert [(each["at"], each["readings"]) for each in found.summary()["channels"]] == [
        ("plate", 11),
        ("plate (B)", 11),
    ]
    assert len(Path("fit.csv").read_text().splitlines()) == 1 + 22
    assert "conductivity = 0.1000" in Path("fitted.toml").read_text(encoding="utf-8")
    assert "plate (B)" in Path("fit.svg").read_text(encoding="utf-8")


def test_the_effective_conductivity_is_written():
    study = f1.load_fit("case.toml", log="log.csv", measured={"plate": "A"}, time_unit="min")
    study.effective_conductivity(csv="k.csv")
    assert f1.read_series("k.csv", dimension="conductivity", against="temperature")[1] == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "^log: is missing"),
        ({"log": "log.csv", "measured": "A"}, "give places and columns"),
        ({"log": "log.csv", "time_units": "min"}, 'did you mean "time_unit"'),
        ({"log": "log.csv", "measured": {"plate": "A"}}, "^parameters: is missing"),
    ],
)
def test_an_error_names_the_argument(arguments, message):
    with pytest.raises(f1.InputError, match=message):
        f1.load_fit("case.toml", **arguments).fit()
