"""What several test files share."""

from pathlib import Path

import pytest

import fire1d as f1

ROOT = Path(__file__).resolve().parent.parent
FAULTS = ROOT / "tests" / "faults"
"""Made-up inputs that are easy to get wrong, in the layouts that real programs and instruments write."""
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared reference folder is not beside the checkout")


def board_on_steel(thickness=0.02, section_factor=200, **changes):
    """20 mm of board on a steel section under ISO 834."""
    board = f1.Layer("board", f1.Material(0.12, 300, 1200), thickness)
    steel = f1.Lumped("steel", f1.materials.carbon_steel(), section_factor)
    return f1.Model(**{"layers": [board, steel], "front": f1.Radiative(f1.fires.iso834(), 25, 0.8), **changes})


def slab(front, rear=None, thickness=0.05, material=None, **more):
    """One layer, by default with k = 1 and ρc = 1e6."""
    layer = f1.Layer("slab", material or f1.Material(1, 1000, 1000), thickness)
    return f1.Model([layer], front, rear or f1.Adiabatic(), **more)
