"""Faults that vanish as the mesh is refined cost only time, so they show on a fixed mesh alone."""

import pytest

import fire1d as f1


@pytest.mark.parametrize("scheme", [f1.FiniteDifference(cells=2), f1.FiniteElement(elements=1)], ids=repr)
def test_the_mean_conductivity_is_that_of_the_faces_on_the_coarsest_mesh(scheme):
    """Between 820 and 20 °C the mean is 420 °C, where k is 0.3; so 24 kW/m² flow, and the film drops 240 K."""
    layer = f1.Layer("layer", f1.Material([(20, 0.1), (820, 0.5)], 100, 1000), 0.01, conductivity_at="mean")
    result = f1.solve(f1.Model([layer], f1.Robin(1060, 100), f1.Dirichlet(20)), 5000, times=[5000], scheme=scheme)
    assert result.temperature("front") == pytest.approx([820], abs=0.01)
