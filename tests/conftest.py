import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

import fire1d as f1
from support import ROOT, board_on_steel

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile both forms of the kernel once, and side by side, before the workers start and each would do it."""
    if not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        coupled = "import fire1d, own; fire1d.solve(own.curing(), 1)"
        with subprocess.Popen([sys.executable, "-c", coupled], cwd=ROOT / "tests"):
            f1.solve(board_on_steel(), 600)


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_is_heard():
    """A shell has its background jobs ignore Ctrl-C, and the tests that press it would then never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
