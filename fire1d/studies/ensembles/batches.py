"""An ensemble as batches of members, solved on threads or on any executor."""

from __future__ import annotations

import contextlib
import functools
import math
import pickle
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from fire1d.errors import InputError, shown
from fire1d.laws.piecewise import Array
from fire1d.model.places import Outline
from fire1d.solver.heating import rising
from fire1d.solver.packing.rows import take
from fire1d.solver.problem import Problem
from fire1d.solver.request import AT_THE_END, Request
from fire1d.solver.solution import solve_problem
from fire1d.studies.ensembles.plan import NoFastPathError, Plan, misfits
from fire1d.studies.ensembles.variations import Histories, Variations

_MOST_MEMBERS = 1024
_MOST_VALUES = 2_000_000
"""Output values, or points of the members' own fires, in one batch."""


class Batch(NamedTuple):
    """The answers for some members, with a row for each. A failed member's are NaN."""

    samples: Array
    """(members, times, places), with no times if histories are not kept."""
    peaks: Array
    """(members, places, 3): the temperature, its time, and 1 if the place is rising past it at the end."""
    limit_times: Array
    """(members, limits); infinite where never."""
    estimates: Array
    lowest: Array
    highest: Array
    """(members, layers): the range of temperature. One row may stand for all members."""
    errors: dict[int, BaseException]
    event_times: Array = np.empty((0, 0))
    """(members, events); infinite where never. A pickle of an earlier release has none."""

    @property
    def arrays(self) -> tuple[Array, ...]:
        """All but the errors."""
        return (*self[:6], self.event_times)

    @classmethod
    def blank(cls, request: Request, members: int, histories: bool, *, one_range: bool = False) -> Batch:
        """With nothing solved yet."""
        places, layers = len(request.places), len(request.model.layers)
        shapes = [(request.times.size * histories, places), (places, 3), (len(request.limits),), ()]
        samples, peaks, limit_times, estimates = (np.full((members, *shape), np.nan) for shape in shapes)
        lowest, highest = np.full((2, 1 if one_range else members, layers), np.nan)
        event_times = np.full((members, len(request.model.events)), np.nan)
        return cls(samples, peaks, limit_times, estimates, lowest, highest, {}, event_times)

    def put(self, start: int, other: Batch) -> None:
        """Copy in the members from `start` on."""
        rows = slice(start, start + len(other.peaks))
        for array, part in zip(self[:4], other[:4], strict=True):
            array[rows] = part
        self.event_times[rows] = other.event_times
        if len(self.lowest) == 1:
            np.fmin(self.lowest, np.fmin.reduce(other.lowest), out=self.lowest)
            np.fmax(self.highest, np.fmax.reduce(other.highest), out=self.highest)
        else:
            self.lowest[rows], self.highest[rows] = other.lowest, other.highest
        self.errors.update({start + member: error for member, error in other.errors.items()})


class _Job:
    """What a worker needs besides the members' values."""

    def __init__(self, request: Request, plan: Plan | None, histories: bool) -> None:
        self.request, self.plan, self.histories, self.cancel = request, plan, histories, np.zeros((1, 1), np.uint8)

    def __reduce__(self) -> tuple[Any, ...]:
        # The same bytes go with every batch, so another process unpacks them, and compiles a user's law, only once.
        return _unpacked_job, (self._packed,)

    @functools.cached_property
    def _packed(self) -> bytes:
        from numba import cloudpickle  # Unlike pickle, it takes a lambda.

        return bytes(cloudpickle.dumps((self.request, self.plan, self.histories)))

    def solve(self, part: Variations) -> Batch:
        if self.plan is not None:
            return self._solve(self.request._replace(model=self.plan.model), self.plan.problem(part))
        batch = Batch.blank(self.request, part.members, self.histories)
        for member in range(part.members):
            if self.cancel[0, 0]:
                break
            try:
                request = self._request_of(part, member)
                batch.put(member, self._solve(request, Problem(request)))
            except InputError as error:
                batch.errors[member] = error.with_traceback(None)
        return batch

    def _request_of(self, part: Variations, member: int) -> Request:
        model = self.request.model.replace(part.of(member))
        if Outline.of(model)[:2] != self.request.outline[:2]:
            raise InputError("vary", "changes the name or the kind of a layer; keep both the same in every member")
        return self.request._replace(model=model)

    def _solve(self, request: Request, problem: Problem) -> Batch:
        problem.arrays["cancel"] = self.cancel
        problem.arrays["run"]["last_tolerance"] = math.inf  # An ensemble reports no energy balance.
        wrong = misfits(request, problem)
        # They are solved as a member that fits, and then struck out.
        rows = np.arange(problem.members)
        rows[list(wrong)] = next((member for member in range(problem.members) if member not in wrong), 0)
        if wrong:
            problem.arrays["reactions"] = take(problem.arrays["reactions"], rows)
        refined, errors, lowest, highest = solve_problem(request, problem)
        answer, places = refined.answer, len(request.places)
        every = answer.readings.reshape(problem.members, -1, places)
        samples = every[:, problem.asked if self.histories else slice(0)]
        peaks = np.stack([answer.watches["peak"], answer.watches["peak_time"]], axis=-1)
        peaks = np.dstack([peaks, rising(request, problem.times, every, peaks)])
        times = answer.limits["time"][:, : len(request.limits)].copy()
        events = answer.events["time"].copy() if problem.events else answer.events
        samples = samples.copy()
        if problem.events and self.histories:
            samples[request.times > answer.run["time"][:, None] / AT_THE_END] = np.nan
        batch = Batch(samples, peaks, times, refined.estimate, lowest, highest.copy(), {**errors, **wrong}, events)
        for array in batch.arrays:
            array[list(batch.errors)] = np.nan
        return batch


@functools.lru_cache(maxsize=2)
def _unpacked_job(packed: bytes) -> _Job:
    return _Job(*pickle.loads(packed))


def _cancel_if_lost(pool: Executor, futures: Iterable[Future[Batch]]) -> None:
    """A Dask client that loses its scheduler closes, and never settles the batches that it was fetching."""
    if getattr(getattr(pool, "_client", None), "status", None) == "closed":
        for future in futures:
            future.cancel()


class Batches:
    """An ensemble cut into batches. The cuts depend on the ensemble alone, and so the results do too."""

    def __init__(self, request: Request, variations: Variations, histories: bool) -> None:
        self.request, self.variations, self.histories = request, variations, histories
        for member in variations.extremes():
            variations.model(request.model, member)
        try:
            self.plan: Plan | None = Plan(request, variations)
        except NoFastPathError:
            self.plan = None
        own = sum(values.times.size * 8 for values in variations.values.values() if isinstance(values, Histories))
        most = _MOST_VALUES // (request.times.size * len(request.places) + own)
        size = max(min(math.ceil(variations.members / 32), _MOST_MEMBERS if self.plan else 64, most), 1)
        size = max(size, min(16, most, variations.members // 4)) if self.plan else size
        self.starts = range(0, variations.members, size)

    def solve(
        self, workers: int, executor: Executor | None = None, starts: Iterable[int] | None = None
    ) -> Generator[tuple[int, Batch], None, None]:
        """Each batch, or each of those that begin at `starts`, with its first member's index, as it is finished.

        Closing the iterator, as Ctrl-C does, stops the threads at their next step.
        """
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError("executor", f"got {shown(executor)}; give a concurrent.futures executor")
        job = _Job(self.request, self.plan, self.histories)
        waiting = list(self.starts if starts is None else starts)[::-1]
        if executor is None and (workers == 1 or len(waiting) == 1):
            yield from ((start, job.solve(self._part(start))) for start in reversed(waiting))
            return
        pool = ThreadPoolExecutor(workers) if executor is None else executor
        if hasattr(pool, "get_executor"):  # A Dask client is no executor, but has one.
            pool = pool.get_executor(pure=False)
        running: dict[Future[Batch], int] = {}
        try:
            while waiting or running:
                while waiting and len(running) < (2 * workers if executor is None else max(256, 2 * workers)):
                    running[self._submit(pool, job, waiting[-1])] = waiting[-1]
                    waiting.pop()
                done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
                if not done:
                    _cancel_if_lost(pool, running)
                # `wait` never reports what an executor cancelled in shutting down.
                for future in done or [future for future in running if future.done()]:
                    start = running.pop(future)
                    yield start, future.result() if executor is None else self._result(future, start)
        finally:
            job.cancel[:] = 1
            for future in running:
                future.cancel()
            if executor is None:
                pool.shutdown()

    def _part(self, start: int) -> Variations:
        return self.variations.part(slice(start, start + self.starts.step))

    def _submit(self, pool: Executor, job: _Job, start: int) -> Future[Batch]:
        try:
            return pool.submit(job.solve, self._part(start))
        except Exception as error:  # The pool is broken or shut down, and each kind has its own error for that.
            failed: Future[Batch] = Future()
            failed.set_exception(error)
            return failed

    def _result(self, future: Future[Batch], start: int) -> Batch:
        """A batch that its executor lost fails its own members, and no others."""
        with contextlib.suppress(Exception):
            return future.result()
        batch = Batch.blank(self.request, self._part(start).members, self.histories)
        cause = RuntimeError("the executor cancelled it") if future.cancelled() else future.exception()
        batch.errors.update(dict.fromkeys(range(len(batch.peaks)), cause or RuntimeError()))
        return batch
