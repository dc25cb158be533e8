import re

import numpy as np
import pytest

import fire1d as f1
from fire1d_validation import Comparison, case_names, validate
from fire1d_validation._suite.orders import stage_order
from support import ROOT

MANUAL = ROOT / "docs" / "validation.md"


def cooling(**changes):
    """Newton's law of cooling, with a time constant of 1000 s."""
    lump = f1.Lumped("lump", f1.Material(density=1000, specific_heat=1000), thickness=0.01)
    record = {
        "name": "cooling",
        "title": "A lump that cools",
        "source": "Newton",
        "model": f1.Model([lump], f1.Robin(0, 10), initial_temperature=100),
        "times": [100, 1000],
        "reference": lambda times: {"lump": 100 * np.exp(-times / 1000)},
    }
    return Comparison(**{**record, **changes})


def test_a_comparison_of_ones_own_runs_beside_named_cases_each_once():
    calls = []
    report = validate([cooling(), "gibson/model-2/", "*/model-2/open"], progress=lambda *done: calls.append(done))
    assert report.passed
    assert [check.case for check in report.checks[::4]] == [
        "cooling",
        "gibson/model-2/insulated",
        "gibson/model-2/open",
    ]
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_every_case_has_its_own_name():
    assert len(set(case_names())) == len(case_names())


def test_an_integrator_is_compared_with_both_schemes():
    report = validate([cooling(), "order/time/radiation", "order/space"], integrator="trbdf2", tolerances=0.1)
    assert [check.method for check in report.checks] == ["FE, TRBDF2", "FD, TRBDF2", "TRBDF2"]
    assert report.passed


def test_an_integrator_that_cannot_adapt_is_judged_by_its_order_alone():
    euler = f1.Integrator(f1.Tableau(matrix=[[1]], order=1), step=1)
    report = validate([cooling(), "order/time/radiation"], integrator=euler, scheme="fd", tolerances=0.1)
    assert [check.status for check in report.checks] == ["skipped", "pass"]


@pytest.mark.parametrize(
    ("case", "named", "expected"),
    [("stefan/range/hot", None, [0.1, 0.001]), ("stefan/neumann", None, [0.1]), ("stefan/neumann", 0.001, [0.001])],
)
def test_only_a_case_of_first_order_leaves_out_the_tight_tolerance(case, named, expected):
    asked = []

    def solver(*_, tolerance, **__):
        asked.append(tolerance)
        raise NotImplementedError

    validate(case, solver=solver, tolerances=named)
    assert asked == expected


@pytest.mark.parametrize(
    ("tableau", "order"),
    [(f1.ImplicitEuler().tableau, 1), (f1.ESDIRK4().tableau, 2), (f1.Tableau(matrix=[[0], [0.5, 0.5]], order=2), 2)],
)
def test_the_stage_order_is_that_of_the_textbooks(tableau, order):
    assert stage_order(tableau) == order


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cases": "gibsen"}, 'cases: .*did you mean "gibson"'),
        ({"cases": []}, "cases: is empty"),
        ({"cases": 3}, "cases: got 3"),
        ({"cases": [cooling(), cooling()]}, "used twice"),
        ({"cases": "order", "solver": print}, "give a scheme for space"),
        ({"cases": cooling(reference=lambda times: {})}, "cooling.reference: gave"),
        ({"cases": cooling(reference=lambda times: {"lump": 50})}, "cooling.reference.lump: has the shape"),
        ({"scheme": "fem"}, 'scheme: .*did you mean "fe"'),
        ({"scheme": f1.FiniteDifference(cells=8)}, "mesh is fixed"),
        ({"integrator": f1.TRBDF2}, "integrator: got"),
        ({"integrator": f1.TRBDF2(step=1)}, "step is fixed"),
        ({"solver": "mine"}, "solver: got"),
        ({"tolerances": []}, "tolerances: is empty"),
        ({"tolerances": 0}, "tolerances: got 0"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(f1.InputError, match=message):
        validate(**arguments)


@pytest.mark.parametrize(
    ("key", "value"), [("model", None), ("times", [2, 1]), ("times", []), ("reference", [1, 2]), ("allowance", 0)]
)
def test_a_bad_comparison_is_refused_when_made(key, value):
    with pytest.raises(f1.InputError) as caught:
        cooling(**{key: value})
    assert caught.value.place == key


def test_the_manual_lists_every_case():
    assert set(case_names()) <= set(re.findall(r"^\| (\S+) ", MANUAL.read_text("utf-8"), re.MULTILINE))


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL):
        exec(example, names)
        assert names.pop("report").passed
    assert "Comparison" in names
