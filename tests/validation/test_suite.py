"""The records of the suite, as tests of the solver. `fire1d-validate` also runs the slower ones at 0.001 K."""

import re

import numpy as np
import pytest

import fire1d as f1
from fire1d_validation import case_names, validate
from fire1d_validation._cases import balances, memory, mixtures, select, stacks
from support import SHARED, needs_shared

CASES = case_names()
TERMS = [case.name for group in (memory, stacks, mixtures) for case in group.cases()]
APART = ("approximation", "order", "measured", "frank-kamenetskii/critical")
SOLVED = [name for name in CASES if not name.startswith(APART) and name not in TERMS]


def assert_sound(report):
    assert report.passed, report
    assert all(check.estimate_holds is not False for check in report.checks), report


@pytest.fixture(scope="module")
def records():
    """Built once, so that each law is sampled once."""
    return {case.name: case for case in select(None)}


@pytest.mark.parametrize("name", SOLVED)
def test_both_schemes_hold_the_default_tolerance_and_know_their_error(name, records):
    report = validate(records[name], tolerances=0.1)
    assert [check.method for check in report.checks] == ["FE", "FD"]
    assert_sound(report)


@pytest.mark.parametrize("name", TERMS)
def test_each_term_of_the_equations_is_right_to_a_thousandth_of_a_kelvin(name, records):
    report = validate(records[name])
    assert [check.status for check in report.checks] == ["pass"] * 4, report
    assert_sound(report)


@pytest.mark.parametrize("group", ["keski-rahkonen", "gibson", "mesquita", "shapes", "nafems", "nonlinear"])
def test_finite_elements_hold_a_thousandth_of_a_kelvin(group):
    assert_sound(validate(group, scheme="fe", tolerances=0.001))


@pytest.mark.parametrize("group", ["keski-rahkonen", "mesquita/grid/1.5mm-200"])
def test_finite_differences_hold_a_thousandth_of_a_kelvin(group):
    assert_sound(validate(group, scheme="fd", tolerances=0.001))


def test_every_approximation_has_an_error_that_vanishes_in_its_limit():
    report = validate("approximation")
    assert report.passed, report
    own = {check.case.removeprefix("approximation/"): check.own_error for check in report.checks}
    assert own["eq-22-heavy"] > 40
    assert own["green"] > 100 * own["duhamel"]


@pytest.mark.parametrize("name", ["order/space/cylinder", *(name for name in CASES if name.startswith("order/time"))])
def test_every_method_shows_its_order(name):
    report = validate(name)
    assert {check.status for check in report.checks} == {"pass"}, report
    assert [check.declared_order for check in report.checks] == ([1, 2, 4] if "time" in name else [2, *range(2, 8)])


@pytest.mark.parametrize("scheme", [f1.FiniteDifference(), f1.FiniteElement(degree=2)], ids=repr)
def test_a_scheme_keeps_its_order_on_a_nonlinear_problem(scheme):
    assert validate("order/space/wave", scheme=scheme).passed


@pytest.mark.parametrize("scheme", [f1.FiniteDifference(), f1.FiniteElement(degree=3)], ids=repr)
def test_a_scheme_keeps_its_order_on_coupled_fields(scheme):
    assert validate("order/space/fields", scheme=scheme).passed


def test_the_critical_slab_is_bracketed():
    (check,) = validate("frank-kamenetskii/critical", scheme="fe").checks
    (settles, critical), (runs_away, _) = check._figures
    assert (check.status, round(critical, 4)) == ("pass", 0.8785)
    assert settles < critical < runs_away


@pytest.mark.xfail(strict=True, reason="a law reads a time that is early by 2e-12 of the whole run's duration")
def test_a_brief_inflow_by_the_time_balances_in_a_long_run():
    model = balances._model(f1.Geometry(), balances._inflow, balances._spreading)
    result = f1.solve(model, 1e6, times=[1e6])
    water = result.state("liquid", "rear") + result.state("evaporated", "rear")
    assert (water - 10) * 0.02 == pytest.approx(2e-4 * 1200, rel=1e-9)


@needs_shared
@pytest.mark.parametrize("name", [name for name in CASES if re.fullmatch("published/[^/]*(?<!t3)", name)])
def test_a_published_record_has_the_figures_and_the_allowance_of_its_file(name, records):
    file = SHARED / "published" / name.removeprefix("published/").replace("-", "_")
    record = records[name]
    ours = np.column_stack([record.times, *record.reference(record.times).values()])
    np.testing.assert_array_equal(ours, np.loadtxt(file.with_suffix(".csv"), delimiter=",", skiprows=1, ndmin=2))
    assert f"# allow: {record.allowance:g} K" in file.with_suffix(".toml").read_text()
