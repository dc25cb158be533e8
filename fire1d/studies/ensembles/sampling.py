"""Members drawn from distributions, with a seed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fire1d import limits
from fire1d.errors import InputError, shown, warn, within
from fire1d.laws.fields import Bounds, one_of, whole
from fire1d.laws.piecewise import Array
from fire1d.model.paths import find_parameter
from fire1d.model.stack import Model
from fire1d.studies.ensembles.distributions import inverse_of

METHODS = ("lhs", "sobol", "random")

_SOBOL_BITS = 30


def sample(
    model: Model, distributions: Mapping[str, Any], members: int, *, method: str = "lhs", seed: int = 0
) -> dict[str, Array]:
    """Draw values for `solve_many`'s `vary`, independently for each parameter path.

    A distribution is one of SciPy's, in SI, or text with units: "uniform(min, max)", "triangular(min, mode, max)",
    "normal(mean, sd)", "lognormal(mean, sd)" or "gumbel(mean, sd)". The last three take `cov=` in place of sd, and
    are truncated by `min=` and `max=`. `method` is "lhs" (a Latin hypercube), "sobol" or "random".
    """
    if not isinstance(model, Model):
        raise InputError("model", f"got {shown(model)}; give a fire1d.Model")
    if not isinstance(distributions, Mapping) or not distributions:
        example = '{"board.thickness": "normal(20 mm, 2 mm)"}'
        raise InputError("distributions", f"got {shown(distributions)}; give paths and distributions, as {example}")
    with within("members"):
        members = whole(1, limits.MEMBERS)(members)
    with within("method"):
        method = one_of(*METHODS)(method)
    with within("seed"):
        seed = whole(0, 2**63 - 1)(seed)
    bounds = {path: find_parameter(model, path).bounds for path in distributions}
    drawn = {}
    for (path, given), shares in zip(distributions.items(), _shares(method, members, len(bounds), seed).T, strict=True):
        with within(path):
            drawn[path] = _within_bounds(np.asarray(_inverse(given, bounds[path])(shares), float), bounds[path])
    return drawn


def _inverse(given: Any, bounds: Bounds) -> Callable[[Array], Array]:
    if isinstance(given, str):
        return inverse_of(given, bounds)
    # SciPy's older distributions have the one name, and its newer ones the other.
    inverse: Callable[[Array], Array] | None = getattr(given, "ppf", None) or getattr(given, "icdf", None)
    if inverse is None:
        raise InputError("", f'got {shown(given)}; give text such as "normal(20 mm, 2 mm)", or a SciPy distribution')
    return inverse


def _shares(method: str, members: int, paths: int, seed: int) -> Array:
    """(members, paths), each between 0 and 1."""
    from scipy.stats import qmc

    generator = np.random.default_rng(seed)
    if method == "random":
        return generator.random((members, paths))
    if method == "lhs":
        return qmc.LatinHypercube(paths, rng=generator).random(members)
    power = (members - 1).bit_length()
    if members != 2**power:
        better = f"{2 ** (power - 1):,} or {2**power:,}"
        warn(f"Sobol points are evenly spread only when their number is a power of 2; use {better}, not {members:,}")
    # The middle of each cell, since a point at 0 would be an infinite value.
    return qmc.Sobol(paths, bits=_SOBOL_BITS, rng=generator).random_base2(power)[:members] + 0.5 ** (_SOBOL_BITS + 1)


def _within_bounds(values: Array, bounds: Bounds) -> Array:
    """Values that the parameter cannot take are refused: dropping them would change the distribution unseen."""
    if (bad := ~bounds.holds(values)).any():
        value = float(values[bad.argmax()])
        found = f"{bad.sum():,} of the {values.size:,} values drawn cannot be used, such as {value:g}{bounds.unit}"
        raise InputError("", f"{found}; {bounds.remedy(value)}, by truncating the distribution with min= or max=")
    return values
