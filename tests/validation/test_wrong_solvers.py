"""The suite can fail: each of these solvers has one fault, and must be caught."""

from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import fire1d as f1
from fire1d_validation import validate
from fire1d_validation._suite.compare import compare_figures, take_to_limit
from fire1d_validation._suite.records import Approximation, Figure
from fire1d_validation._suite.subject import Subject

BARE = "keski-rahkonen/bare/A-0.00071"


def statuses(report):
    return {check.status for check in report.checks}


def with_capacity(factor):
    def solver(model, duration, **options):
        paths = [f"{layer.name}.material.density" for layer in model.layers]
        return f1.solve(model.replace({path: factor * float(model.get(path)) for path in paths}), duration, **options)

    return solver


@pytest.mark.parametrize("case", [BARE, "mesquita/grid/2mm-153", "shapes/sphere/biot-1", "published/biot-a"])
def test_a_capacity_one_percent_off_is_caught(case):
    assert validate(case, solver=with_capacity(1.0)).passed
    assert statuses(validate(case, solver=with_capacity(1.01))) == {"miss"}


def radiating_steel(zero):
    """A whole solver that owes nothing to fire1d's, with `zero` as the offset from °C to kelvin."""

    def solver(model, duration, *, times, probes, tolerance):
        if not isinstance(model.front, f1.Radiative):
            raise NotImplementedError("radiation only")
        steel, gas = model.layers[0], float(model.front.temperature)
        capacity = float(steel.material.density) * float(steel.material.specific_heat) * steel.volume_per_area
        rate = float(model.front.emissivity) * 5.670374419e-8 / capacity

        def heating(_, temperature):
            return rate * ((gas + zero) ** 4 - (temperature + zero) ** 4)

        start = [float(model.initial_temperature)]
        history = solve_ivp(heating, (0, duration), start, t_eval=times, rtol=1e-10, atol=1e-8).y[0]
        return {"front": history, "steel": history}

    return solver


@pytest.mark.parametrize(("zero", "status"), [(273.15, "pass"), (0.0, "miss"), (273.0, "miss")])
def test_radiation_in_anything_but_kelvin_is_caught(zero, status):
    assert statuses(validate("nonlinear/radiation/heating", solver=radiating_steel(zero))) == {status}


def test_a_declined_problem_is_skipped_and_declining_all_is_no_pass():
    some = validate(["nonlinear/radiation", BARE], solver=radiating_steel(273.15))
    assert some.passed
    assert "skipped 2: radiation only" in str(some)
    assert not validate([BARE, "approximation/green"], solver=radiating_steel(273.15)).passed


@pytest.mark.parametrize(("claimed", "status"), [(1, "pass"), (2, "miss")])
def test_a_first_order_integrator_that_claims_second_is_caught(claimed, status):
    euler = f1.Integrator(f1.Tableau(matrix=[[1]], order=claimed), step=1)
    report = validate("order/time", integrator=euler)
    assert statuses(report) == {status}
    assert [check.value for check in report.checks] == pytest.approx([1, 1, 1, 1], abs=0.05)


@pytest.mark.parametrize(("claimed", "status"), [(2, "pass"), (3, "miss")])
def test_a_second_order_scheme_that_claims_third_is_caught(claimed, status):
    class Mine(f1.Scheme):
        def element(self, smooth):
            return attrs.evolve(f1.FiniteDifference().element(smooth), order=claimed)

    (check,) = validate("order/space/plane", scheme=Mine()).checks
    assert (check.method, check.status) == ("Mine", status)


def test_a_solver_that_takes_every_body_for_a_slab_is_caught():
    def flat(model, duration, **options):
        return f1.solve(attrs.evolve(model, geometry=f1.Geometry()), duration, **options)

    report = validate("shapes/*/biot-1", solver=flat, tolerances=0.1)
    assert [check.status for check in report.checks] == ["pass", "miss", "miss"]


def test_a_solver_that_ignores_the_tolerance_is_caught():
    def lazy(model, duration, *, tolerance, **options):
        return f1.solve(model, duration, **options)

    assert [check.status for check in validate(BARE, solver=lazy).checks] == ["pass", "miss"]


def altered(change, **extras):
    def solver(*arguments, **options):
        result = f1.solve(*arguments, **options)
        return SimpleNamespace(temperature=lambda at: change(result.temperature(at)), **extras)

    return solver


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda history: history + 0.2 * (np.arange(history.size) == 50), "outside 0 to 0.1"),
        (lambda history: np.where(np.arange(history.size) == 50, np.nan, history), "not finite"),
        (lambda history: history[-1], "has the shape"),
        (lambda history: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_one_bad_moment_or_a_crash_is_a_miss_with_its_reason(change, reason):
    report = validate(BARE, solver=altered(change), tolerances=0.1)
    assert not report.passed
    assert reason in str(report)


def test_an_estimate_below_the_true_error_is_reported():
    report = validate(BARE, solver=altered(lambda history: history + 0.05, error_estimate=0.01), tolerances=0.1)
    assert report.checks[0].estimate_holds is False
    assert "estimate too low" in str(report)


@pytest.mark.parametrize("errors", [(1e-4, 9e-5, 8e-5), (1, 2, 1e-6), (1, 0.1, np.nan)])
def test_an_approximation_whose_error_does_not_vanish_is_caught(errors):
    record = Approximation(
        name="stuck",
        title="",
        source="",
        times=np.ones(1),
        curves=lambda error, times: (times + error, times),
        parameter="error",
        values=errors,
    )
    assert take_to_limit(record).status == "miss"


def with_factor(path, factor):
    def solver(model, duration, **options):
        return f1.solve(model.replace({path: factor * float(model.get(path))}), duration, **options)

    return solver


@pytest.mark.parametrize(
    ("case", "path", "factor"),
    [
        ("fields/plane/temperature", "layer.material.states.u.heat", 1.01),
        ("fields/plane/values", "layer.material.states.v.front", 1.01),
        ("frank-kamenetskii/delta-0.87", "layer.heat_source.delta", 1.001),
        ("frank-kamenetskii/critical", "layer.heat_source.delta", 1.001),
        ("balance/plane", "outer.material.states.evaporated.heat", 1 + 1e-6),
        ("balance/cylinder", "outer.material.states.vapour.front.mean", 1 + 1e-8),
    ],
)
def test_a_small_fault_in_a_users_law_is_caught(case, path, factor):
    (check,) = validate(case, solver=with_factor(path, factor), tolerances=0.1).checks
    assert (check.status, check.note) == ("miss", "")


def test_an_order_study_sees_a_fault_in_a_field_alone():
    def solver(*arguments, **options):
        result = f1.solve(*arguments, **options)
        return SimpleNamespace(temperature=result.temperature, state=lambda name, at: result.state(name, at) + 1)

    (check,) = validate("order/time/fields", solver=solver, integrator="trbdf2").checks
    assert (check.status, check.note) == ("miss", "")


def test_a_solver_with_no_states_skips_their_order():
    report = validate("order/time/fields", solver=altered(lambda history: history), integrator="trbdf2")
    assert statuses(report) == {"skipped"}


@pytest.mark.parametrize("at_least", [False, True])
def test_a_figure_that_is_not_a_number_is_a_miss(at_least):
    figure = Figure("lost", "", "", [1, 1], 0.01, lambda solve: [1, np.nan], at_least)
    assert compare_figures(figure, Subject(f1.solve)).status == "miss"
