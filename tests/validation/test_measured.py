"""The comparison with real tests."""

import math

import numpy as np
import pytest

import fire1d as f1
from fire1d_validation import validate
from fire1d_validation._measured import pine
from fire1d_validation._suite.experiments import statistics
from fire1d_validation._suite.folder import Folder
from support import SHARED, needs_shared


def write_copper(folder, temperatures):
    """A file in the layout of the real one."""
    (folder / "deep" / "inside").mkdir(parents=True)
    rows = "".join(f"{time},{value + 273.15}\n" for time, value in enumerate(temperatures))
    (folder / "deep" / "inside" / "Black-Copper_q50_Temp.csv").write_text(f"Time,Temperature\n[s],[K]\n{rows}")


def test_without_the_data_each_case_is_skipped_with_the_reason():
    report = validate("measured/*")
    assert {check.status for check in report.checks} == {"skipped"}
    assert all("--data" in check.note for check in report.checks)


def test_a_file_that_is_missing_is_named(tmp_path):
    (check,) = validate("measured/copper", data=tmp_path).checks
    assert check.skipped
    assert "Black-Copper_q50_Temp.csv is nowhere under" in check.note


def test_a_folder_that_is_none_is_refused(tmp_path):
    with pytest.raises(f1.InputError, match="no folder"):
        validate("measured/copper", data=tmp_path / "absent")


def test_a_case_misses_when_it_is_worse_than_its_record_and_says_on_which_side(tmp_path):
    """Copper that took no heat. The model's takes 0.92 of 46 kW/m², less its losses, into 11 kJ/m²K for 10 s."""
    write_copper(tmp_path, [20.0] * 10 + [21.0])
    report = validate("measured/copper", data=tmp_path)
    (check,) = report.checks
    assert not report.passed
    assert check.worst == pytest.approx(0.92 * 46.4e3 * 10 / 10.92e3 - 1, rel=0.04)
    assert check.safe_share == 1
    ((measured, found),) = (statistic := statistics(report.checks)["Peak rise of bare metal"]).pairs
    assert measured == pytest.approx(1)
    assert math.isclose(statistic.bias, found / measured)


def test_a_thermocouple_that_has_failed_leaves_the_mean(tmp_path):
    (tmp_path / "log.csv").write_text("time (s),a (°C),b (°C)\n0,20,40\n10,100,120\n20,,200\n")
    with pytest.warns(f1.InputWarning, match="the readings end"):
        mean = Folder(tmp_path).history("log.csv", "a", "b")
    assert mean == pytest.approx(np.array([[0, 30], [10, 110], [20, 200]]))


@needs_shared
def test_no_real_test_is_matched_worse_than_its_record(tmp_path):
    report = validate("measured/*", data=SHARED / "measured")
    assert {check.status for check in report.checks} == {"pass"}, report
    report.write_html(tmp_path / "report.html")
    assert "Computed against measured" in (tmp_path / "report.html").read_text("utf-8")


@needs_shared
@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
def test_each_pine_specimen_has_its_own_mass_and_the_flame_comes_at_its_ignition():
    folder = Folder(SHARED / "measured")
    disc = next(pine._discs(folder))
    for model in (disc.test.model, disc.others["DM"]):
        assert f1.solve(model, 1).mass("pine")[0] * math.pi * 0.0695**2 / 4 == pytest.approx(11.43e-3, rel=1e-3)
    block = next(pine._blocks(folder)).test.model
    result = f1.solve(block, 1)
    water, whole = result.mass("pine", "water")[0], result.mass("pine")[0]
    assert (whole * 0.01, water / (whole - water)) == pytest.approx((99.37e-3, 0.102), rel=1e-3)
    assert block.get("front.incident_flux")([12.9, 13.1]).tolist() == [50e3, 70e3]
