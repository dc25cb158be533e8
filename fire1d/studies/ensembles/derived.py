"""What only a member's whole field can tell: masses, depths and states. Each member is solved on its own for it."""

from __future__ import annotations

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fire1d import limits
from fire1d.errors import SolveError
from fire1d.laws.piecewise import Array
from fire1d.model.places import Outline
from fire1d.solver.request import Request
from fire1d.solver.result import Result
from fire1d.solver.solve import solve_request
from fire1d.studies.ensembles.variations import Variations

_MOST_KEPT = 200
"""The results of up to so many members are kept for the next question. Each holds its fields."""


class Results:
    """The `Result` of each member of an ensemble, as it is needed."""

    def __init__(self, request: Request, variations: Variations, workers: int) -> None:
        self._request, self._variations, self._workers = request._replace(limits=()), variations, workers
        self._kept: dict[int, Result] = {}

    def _of(self, member: int) -> Result:
        if member in self._kept:
            return self._kept[member]
        model = self._variations.model(self._request.model, member)
        outline = self._request.outline._replace(thicknesses=Outline.of(model).thicknesses)
        result = solve_request(self._request._replace(model=model, outline=outline))[0]
        if self._variations.members <= _MOST_KEPT:
            self._kept[member] = result
        return result

    def histories(self, question: Callable[[Result], Array], failed: Collection[int]) -> tuple[Array, dict[int, str]]:
        """(members, times), with NaN once a member has stopped; and why any more than those that `failed` did so."""
        times, members = self._request.times, self._variations.members
        limits.check_limit("vary", members * times.size, limits.OUTPUT_VALUES, "output values", "ask for fewer times")
        rows, causes = np.full((members, times.size), np.nan), {}

        def fill(member: int) -> None:
            try:
                result = self._of(member)
            except SolveError as error:
                causes[member] = str(error)
                return
            count = min(result.time.size, times.size)
            own = result.time[:count] == times[:count]
            rows[member, :count][own] = question(result)[:count][own]

        pool = ThreadPoolExecutor(self._workers)
        try:
            list(pool.map(fill, (member for member in range(members) if member not in failed)))
        finally:
            pool.shutdown(cancel_futures=True)
        return rows, causes
