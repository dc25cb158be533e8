"""One mesh and one sequence of steps for several models, so that differences between them carry no noise."""

from __future__ import annotations

import numpy as np

from fire1d.model.stack import Model
from fire1d.progress import count_solves
from fire1d.solver.decoding import record_fields
from fire1d.solver.failures import RangeCheck
from fire1d.solver.fields import Fields
from fire1d.solver.problem import Problem
from fire1d.solver.request import Discretisation, Request
from fire1d.solver.result import Result
from fire1d.solver.solve import solve_request


class Frozen:
    """The mesh and the steps with which a request holds its tolerance.

    Adaptive meshes and steps change by jumps as a parameter changes, which spoils finite differences. On frozen
    ones, a result is a smooth function of the parameters.
    """

    def __init__(self, request: Request) -> None:
        problem = Problem(request)
        self.result, solution = solve_request(request, problem)
        """The request's own answer."""
        answer = solution.refined.answer
        mesh, ends = problem.vertices(answer, solution.refined.space), answer.steps()[:, 0].copy()
        local_tolerance = float(answer.run["local_tolerance"][0])
        self._request = request._replace(frozen=Discretisation(problem.element, mesh, ends, local_tolerance))

    def solve(self, model: Model) -> Result:
        """For a model with the same layers as the request's, and values near to its own."""
        outline = self._request.outline._replace(thicknesses=self._request.outline.of(model).thicknesses)
        return solve_request(self._request._replace(model=model, outline=outline))[0]

    def fields(self, model: Model) -> Fields | None:
        """Its whole field at the output times, from one run of the kernel where a `Result` takes two.

        None if the solve fails or may end early, for which a `Result` has the cause.
        """
        request = self._request._replace(model=model)
        if self.result.duration < request.duration or any(event.stop for event in model.events):
            return None
        problem = Problem(request)
        count_solves(1)
        fields = record_fields(model, problem, np.zeros(1), np.zeros(1), np.arange(problem.times.size)[problem.asked])
        if fields is None:
            return None
        layers = [fields.layer == index for index in range(len(model.layers))]
        lowest = np.array([[fields.temperature[:, points].min() for points in layers]])
        highest = np.array([[fields.highest[:, points].max() for points in layers]])
        return None if RangeCheck(model, request.tolerance).faults(lowest, highest) else fields
