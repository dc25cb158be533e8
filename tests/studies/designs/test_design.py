import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fire1d as f1
from fire1d.studies.designs import search
from support import ROOT

FIRE = f1.Radiative(f1.fires.iso834(), h=25, emissivity=0.8)
STEEL = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor=200)
BOARD = f1.Model([f1.Layer("board", f1.Material(0.12, 300, 1200), 0.02), STEEL], FIRE)
COOLING = [(0, 20), (600, 1000), (1200, 1000), (2400, 20)]


def peak(model, design, change=0.0, tolerance=0.001):
    thick = model.replace({f"{design.layer}.thickness": design.thickness + change})
    return f1.solve(thick, design.duration, times=[design.duration], tolerance=tolerance).peak(design.at)


def assert_least(model, design, tolerance=0.001):
    assert peak(model, design, 0, tolerance) <= design.limit < peak(model, design, -1e-5, tolerance)


def test_the_board_case_needs_24_29_mm():
    design = f1.required_thickness(BOARD, layer="board", limit=550, at="steel", duration=5400)
    assert design.thickness == pytest.approx(24.29e-3, abs=1e-5)
    assert design.outcome == "found"
    assert_least(BOARD, design)


@pytest.mark.parametrize(("limit", "expected"), [(500, 15.08e-3), (520, 14.18e-3)])
def test_keski_rahkonens_example_needs_what_its_exact_solution_does(limit, expected):
    steel = f1.Lumped("steel", f1.Material(density=5180, specific_heat=1000), thickness=0.01)
    model = f1.Model([f1.Layer("wool", f1.Material(0.2, 140, 1000), 0.05), steel], f1.Dirichlet("iso834"))
    assert f1.required_thickness(model, limit=limit, duration="1 h").thickness == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("limit", [30, 735])
def test_the_answer_holds_where_the_peak_hardly_changes_with_thickness(limit):
    assert_least(BOARD, f1.required_thickness(BOARD, limit=limit, duration=5400), tolerance=1e-4)


def test_a_fire_that_cools_is_judged_by_the_peak_and_not_by_the_end():
    model = BOARD.replace({"front.temperature": COOLING})
    design = f1.required_thickness(model, limit=400, duration=10_800)
    assert_least(model, design)
    assert f1.solve(model.replace({"board.thickness": design.thickness}), 10_800).temperature("steel")[-1] < 200


def test_a_duration_that_ends_before_the_delayed_peak_warns():
    with pytest.warns(f1.Fire1dWarning, match="still heating"):
        f1.required_thickness(BOARD.replace({"front.temperature": COOLING}), limit=150, duration=2000)


def test_a_rating_that_outlasts_the_logged_fire_warns():
    log = [(time, f1.fires.iso834()(time)) for time in range(0, 1801, 60)]
    with pytest.warns(f1.InputWarning, match="ends at 30 min"):
        f1.required_thickness(BOARD.replace({"front.temperature": log}), limit=550, duration=3600)


def test_a_swelling_coating_is_sized():
    model = f1.load_case(ROOT / "fire1d" / "examples" / "intumescent.toml").model
    assert_least(model, f1.required_thickness(model, limit=550, duration=3600), tolerance=0.1)


def test_it_says_when_no_protection_is_needed():
    design = f1.required_thickness(BOARD, limit=900, duration=1800)
    assert (design.thickness, design.outcome) == (0, "not_needed")
    assert design.peak == pytest.approx(f1.solve(f1.Model([STEEL], FIRE), 1800).peak("steel"), abs=1)
    assert str(design).startswith("No protection is needed")


def test_a_bare_face_that_is_held_at_the_fire_is_solved_too():
    model = f1.Model(BOARD.layers, f1.Dirichlet(500))
    assert f1.required_thickness(model, limit=501, duration=3600).outcome == "not_needed"


def test_it_says_when_no_thickness_in_range_is_enough():
    design = f1.required_thickness(BOARD, limit=550, duration=5400, between=(0, "24.28 mm"))
    assert (design.thickness, design.outcome) == (math.inf, "not_enough")
    assert str(design).startswith("No thickness of board from 0 to 24.28 mm")


def test_the_least_of_the_range_is_given_where_less_would_do():
    design = f1.required_thickness(BOARD, limit=550, duration=5400, between=("30 mm", "60 mm"))
    assert design.thickness == 0.03
    assert "the least in range" in str(design)


def wire_temperature(thickness):
    """A lumped wire in a nearly massless sleeve, whose critical radius k/h is 10 mm, at 300 s."""
    resistance = math.log(1 + thickness / 0.002) / 0.2 + 1 / (20 * (0.002 + thickness))
    return 520 - 500 * math.exp(-300 / (resistance * 8000 * 500 * 0.002**2))


def wire():
    layers = [
        f1.Layer("sleeve", f1.Material(0.2, 10, 20), 0.01),
        f1.Lumped("wire", f1.Material(density=8000, specific_heat=500), thickness=0.002),
    ]
    return f1.Model(layers, f1.Robin(520, 20), geometry=f1.Geometry("cylinder", 0.002))


def test_a_sleeve_below_the_critical_radius_is_reported_as_worse_than_none():
    assert wire_temperature(0) < 380 < wire_temperature(0.008)
    with pytest.warns(f1.Fire1dWarning, match="thicker is not always safer"):
        design = f1.required_thickness(wire(), limit=380, duration=300)
    assert design.outcome == "not_needed"
    assert min(design.unsafe) < 0.008 < max(design.unsafe)
    assert all(wire_temperature(thickness) > 380 for thickness in design.unsafe)


def test_the_answer_lies_beyond_the_critical_radius_where_the_thinnest_sleeve_fails():
    design = f1.required_thickness(wire(), limit=380, duration=300, between=(0.003, 0.5))
    assert design.thickness > 0.008
    assert wire_temperature(design.thickness) == pytest.approx(380, abs=0.5)


def test_a_thickness_that_cannot_be_solved_is_never_taken_as_enough():
    steel = f1.Lumped("steel", f1.Material(None, 7850, lambda t: 600 if t < 500 else math.nan), section_factor=200)
    with pytest.warns(f1.FailureWarning, match="could not be solved, and is taken as not enough"):
        design = f1.required_thickness(f1.Model([BOARD.layers[0], steel], FIRE), limit=550, duration=3600)
    assert 495 < design.peak < 502


def test_the_cause_is_raised_if_no_thickness_can_be_solved():
    with pytest.raises(f1.SolveError, match="absolute zero"):
        f1.required_thickness(f1.Model(BOARD.layers, f1.Flux(-1e6)), limit=550, duration=3600)


def test_a_depth_behind_the_layer_keeps_its_cover():
    concrete = f1.Material(1.5, 2300, 900)
    whole = f1.Model([BOARD.layers[0], f1.Layer("slab", concrete, 0.1)], FIRE)
    split = f1.Model([BOARD.layers[0], f1.Layer("cover", concrete, 0.03), f1.Layer("core", concrete, 0.07)], FIRE)
    found = f1.required_thickness(whole, "board", limit=250, at="50 mm", duration=5400)
    assert_least(split, f1.Design(**{**vars(found), "at": "cover.rear"}))


def test_only_the_answer_is_checked_against_a_materials_range():
    model = BOARD.replace({"steel.material": f1.Material(None, 7850, 600, valid_range=(20, 600))})
    assert f1.required_thickness(model, limit=550, duration=3600).outcome == "found"
    with pytest.warns(f1.RangeWarning, match="steel reached 700"):
        f1.required_thickness(model, limit=700, duration=3600)


def test_every_entry_of_a_table_is_the_required_thickness_rounded_up():
    axes = {"section_factors": [40, 200], "limits": [350, 550, 750], "durations": [900, 5400]}
    table = f1.design_table(BOARD, **axes, step="0.5 mm", between=(0, 0.04))
    expected = [
        f1.required_thickness(
            BOARD.replace({"steel.section_factor": factor}), limit=limit, duration=duration, between=(0, 0.04)
        ).thickness
        for factor, limit, duration in itertools.product(*axes.values())
    ]
    assert table.thickness.ravel() == pytest.approx(np.ceil(np.array(expected) / 5e-4) * 5e-4)
    assert (table.thickness[1, 1, 1], table.thickness[0, 2, 0], table.thickness[1, 0, 1]) == (0.0245, 0, math.inf)
    assert str(table).splitlines()[-4].split()[:4] == ["200", "/m", "-", "24.5"]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    root=st.floats(2e-5, 0.4),
    slopes=st.tuples(st.floats(1.5, 6), st.floats(1.5, 6)),
    jump=st.sampled_from([0, 100]),
    bias=st.sampled_from([-1, 0, 1]),
    step=st.sampled_from([1e-6, 1e-4, 1e-3]),
)
def test_the_search_is_safe_and_sharp_for_any_kink_jump_and_solver_error(root, slopes, jump, bias, step):
    def trial(steps, tolerance):
        past = steps * step - root
        excess = jump - past * 10 ** slopes[0] if past < 0 else -past * 10 ** slopes[1]
        return search.Trial(500 + excess + 0.999 * bias * tolerance, tolerance, tolerance)

    trials, wanted = {}, dict.fromkeys(search.scan(0, round(0.5 / step), step), search.SCAN_TOLERANCE)
    for rounds in range(200):
        trials.update({steps: trial(steps, tolerance) for steps, tolerance in wanted.items()})
        if not (wanted := search.next_trials(trials, 500, step, rounds > 2)):
            break
    assert not wanted
    assert 0 <= search.bracket(trials, 500).passing * step - root <= 1e-5 + step * (step > 1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"layer": "bord"}, "layer: .*name a solid layer: board"),
        ({"layer": "steel"}, "name a solid layer"),
        ({"at": "stel"}, 'at: .*did you mean "steel"'),
        ({"at": 0.01}, "at: .*lies within board"),
        ({"limit": "hot"}, "limit"),
        ({"duration": 0}, "duration"),
        ({"between": (0.1, 0.01)}, "between: .*least thickness first"),
        ({"between": 0.1}, "between"),
        ({"between": (0, 50)}, "between: .*at most 10 m"),
    ],
)
def test_a_bad_question_is_refused(arguments, message):
    with pytest.raises(f1.InputError, match=message):
        f1.required_thickness(BOARD, **{"limit": 550, "duration": 3600, **arguments})
