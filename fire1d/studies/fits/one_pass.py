"""The whole field on a frozen mesh and steps, from one run of the kernel where a `Result` takes two."""

from __future__ import annotations

from typing import Any

import numpy as np

from fire1d.model.stack import Model
from fire1d.progress import count_solves
from fire1d.solver.decoding import record_fields
from fire1d.solver.failures import RangeCheck
from fire1d.solver.fields import Fields
from fire1d.solver.frozen import Frozen
from fire1d.solver.problem import Problem
from fire1d.solver.refinement import Refined


def frozen_fields(frozen: Frozen, model: Model) -> Fields | None:
    """At the output times. None if the solve fails or ends early, for which a `Result` has the cause."""
    request = frozen._request._replace(model=model)
    if frozen.result.duration < request.duration:
        return None
    problem = Problem(request)
    # Of a refinement, only the levels are read, and what is frozen is solved at level 0.
    unsolved: Any = None
    unrefined = Refined(unsolved, unsolved, unsolved, space=np.zeros(1), time=np.zeros(1), runs=0)
    count_solves(1)
    fields = record_fields(model, problem, unrefined, np.arange(problem.times.size)[problem.asked], 0)
    if fields is None:
        return None
    layers = [fields.layer == index for index in range(len(model.layers))]
    lowest = np.array([[fields.temperature[:, points].min() for points in layers]])
    highest = np.array([[fields.highest[:, points].max() for points in layers]])
    return None if RangeCheck(model, request.tolerance).faults(lowest, highest) else fields
