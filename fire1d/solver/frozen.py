"""One mesh and one sequence of steps for several models, so that differences between them carry no noise."""

from __future__ import annotations

import numpy as np

from fire1d.kernel.records.run import FINE
from fire1d.laws.piecewise import Array
from fire1d.model.stack import Model
from fire1d.solver.failures import failure
from fire1d.solver.packing.method import element_row
from fire1d.solver.problem import Problem
from fire1d.solver.request import Request
from fire1d.solver.solution import solve_problem


class Frozen:
    """The mesh and the steps with which a request holds its tolerance.

    Adaptive meshes and steps change by jumps as a parameter changes, which spoils finite differences. On frozen
    ones, the temperatures are a smooth function of the parameters.
    """

    def __init__(self, request: Request) -> None:
        self.request, problem = request, Problem(request)
        solution = solve_problem(request, problem, trace=True)
        if solution.errors:
            raise solution.errors[0]
        refined, count = solution.refined, len(request.places)
        self.samples: Array = refined.answer.readings.reshape(-1, count)[problem.asked]
        """The request's own answer, (times, places)."""
        self._element = problem.element
        self._ends = refined.answer.steps()[:, 0].copy()
        self._local_tolerance = float(refined.answer.run["local_tolerance"][0])
        self._fractions = problem.vertices(refined.answer, refined.space)

    def temperatures(self, model: Model) -> Array:
        """(times, places) for a model with the same layers as the request's, and values near to its own."""
        problem = Problem(self.request._replace(model=model))
        problem.fix_mesh(self._fractions)
        problem.arrays.update(element=element_row(self._element), schedule=np.append(self._ends, np.inf)[None])
        run = problem.arrays["run"]
        run["scheduled"], run["fixed_step"], run["local_tolerance"] = True, self._ends[-1], self._local_tolerance
        outcome = problem.run(np.zeros(1, np.intp), 0, 0)
        if outcome.run["status"][0] != FINE:
            raise failure(model, problem.state_laws, outcome.run[0])
        return outcome.readings.reshape(-1, len(self.request.places))[problem.asked]  # type: ignore[no-any-return]
