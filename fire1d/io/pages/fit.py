"""What the report says of a fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from fire1d.io.cases.case import probe_inputs
from fire1d.io.pages.page import Calculation
from fire1d.io.plots.fit import plot_fit
from fire1d.laws.listing import Input
from fire1d.model.stack import Model
from fire1d.studies.fits.data import FireTest
from fire1d.studies.fits.outcome import Fit
from fire1d.studies.fits.problem import named_tests


def inputs_of(tests: Sequence[FireTest], found: Fit, tolerance: float) -> list[Input]:
    """What all tests share, and then what each has of its own. The values are those before the fit."""
    every = [
        [*test.model._inputs(), *probe_inputs(test.probes), Input("duration", test.duration, "s")]
        + [Input("weight", test.weight)] * (test.weight != 1)
        for test in tests
    ]
    shared = [each for each in every[0] if all(each in others for others in every)]
    named = zip(named_tests(tests), every, strict=True)
    apart = [each._replace(path=f"{name}: {each.path}") for name, own in named for each in own if each not in shared]
    balance = [Input("balance", True)] if found._balanced else []
    return [*shared, *apart, *_bounds(found), *balance, Input("tolerance", tolerance, "K")]


def calculation(
    title: str, tests: Sequence[FireTest], found: Fit, inputs: list[Input], tolerance: float
) -> Calculation:
    """Its drawings and curves are of the fitted models."""
    values, *rest = found._blocks()
    paths = dict.fromkeys(
        unknown.path if unknown.knot is None else unknown.path.rpartition("[")[0] for unknown in found._unknowns
    )
    fitted = [name for name, test in named_tests(tests).items() if test.weight]
    doubtful = found.undetermined or not found.converged
    state = "did not converge" if not found.converged else "leaves parameters undetermined" if doubtful else "converged"
    # A fitted material has its own source and range.
    models = [
        model.replace(
            {
                f"{name}.material": own
                for name, own in found.materials.items()
                if _differs_only_in_range(model, name, own)
            }
        )
        for model in found.models
    ]
    return Calculation(
        title,
        [f"Which values of {', '.join(paths)} best match the measurements of {', '.join(fitted)}?"],
        [f"The fit {state}, with an RMS error of {found.rms:.2f} K.", values],
        dict(zip(named_tests(tests), models, strict=True)),
        max(test.duration for test in tests),
        inputs,
        rest,
        plot_fit(found),
        [
            f"Each test is solved to within {tolerance:g} K. A parameter's uncertainty is its 95 % interval.",
            "The inputs are the values before the fit. The drawings and the curves below have the fitted ones.",
        ],
        standing="not met" * bool(doubtful),
        probes=tests[0].probes if len(tests) == 1 else {},
    )


def _differs_only_in_range(model: Model, layer: str, fitted: Any) -> bool:
    own: Any = next((getattr(each, "material", None) for each in model.layers if each.name == layer), None)
    return own is not None and bool(attrs.evolve(own, valid_range=fitted.valid_range) == fitted)


def _bounds(found: Fit) -> list[Input]:
    """Where each parameter starts, and how far it may go."""
    return [
        Input(
            f"fitted: {each.label}",
            f"from {each.start:.5g}, within {each.least:.5g} to {each.most:.5g}",
            each.unit.strip(),
        )
        for each in found._unknowns
    ]
