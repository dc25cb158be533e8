"""All that one solve of a case answers: as plain data, as a summary, and as a report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import nullcontext

from fire1d.display import Block, clock
from fire1d.io.cases.case import Case
from fire1d.io.pages.page import Calculation
from fire1d.io.plots.result import result_figure
from fire1d.io.reports.depths import depth_facts, depth_lines
from fire1d.io.reports.result import limit_lines, summary
from fire1d.laws.listing import Input
from fire1d.model.criteria import worded
from fire1d.solver import views
from fire1d.solver.heating import outlook, said_once, warn_of_heating
from fire1d.solver.result import Result
from fire1d.studies.designs import ratings
from fire1d.studies.designs.cover import required_cover
from fire1d.studies.designs.equivalence import equivalent_time

_PAGE_COLUMNS = 2


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


class Answers:
    """Its `facts`, and a question and an answer in words for each thing that the case asks."""

    def __init__(self, case: Case, result: Result, until_peak: bool) -> None:
        self._case, self._result, rating = case, result, case._rating
        self.facts = summary(result, case.title, case.limits)
        if heating := self.facts["still_heating"]:
            who = f"{', '.join(map(str, heating))} {'is' if len(heating) == 1 else 'are'}"
            warn_of_heating(who, result.duration, "peaks there may be higher, and limits may yet be reached")
        self.facts |= depth_facts(result, case.quantities, rating and rating.time)
        self._questions = [f"When does {at} reach {worded(level)}?" for at, level in case.limits]
        self._questions += ["How deep and how fast does it char?"] * ("char" in self.facts)
        levels = dict.fromkeys(each["temperature_C"] for each in self.facts.get("isotherms", ()))
        self._questions += [f"How deep does {level:g} °C reach?" for level in levels]
        self._lines = [*limit_lines(self.facts), *depth_lines(self.facts)]
        if case._cover is not None:
            self._add_cover(until_peak and not rating and bool(outlook(case.model, case.duration).cools))
        if case._equivalent_time is not None:
            self._add_equivalent_time()
        if rating is not None:
            ratings.warn_of_rated_fire(rating, case.model)
            self.facts["rating"] = ratings.judged(rating, case.model, result, case.limits)
            self._questions.insert(0, f"Does it meet {rating}?")
            self._lines[:0] = ratings.verdict(self.facts["rating"])

    def _add_cover(self, until_peak: bool) -> None:
        case = self._case
        duration = case._rating.time if case._rating else case.duration
        with said_once() if case._rating else nullcontext():  # A rating ends at its time, whatever comes after.
            found = required_cover(case.model, **case._cover or {}, duration=duration, until_peak=until_peak)
        sizes = {f"{key}_m": _finite(getattr(found, key)) for key in ("cover", "axis_distance", "diameter")}
        question = {"layer": found.layer, "limit_C": found.limit, "duration_s": found.duration}
        self.facts["cover"] = {**question, **sizes, "peak_C": found.peak, "still_heating": found.still_heating}
        self._questions.append(f"What cover keeps a bar in {found.layer} at or below {worded(found.limit)}?")
        self._lines.append(str(found))

    def _add_equivalent_time(self) -> None:
        found = equivalent_time(self._case.model, self._case.duration, at=self._case._equivalent_time)
        times = {"time_s": _finite(found.time), "error_s": _finite(found.error), "peak_time_s": found.peak_time}
        self.facts["equivalent_time"] = {"at": found.at, **times, "peak_C": found.peak}
        self._questions.append(f"How long does ISO 834, with h = 25 W/m²K, take to heat {found.at} as this fire does?")
        self._lines.append(str(found))

    def summary(self) -> list[Block]:
        """For a terminal."""
        result = self._result
        return [
            self._case.title,
            views.peak_grid(result),
            *views.happenings(result),
            *self._lines,
            views.estimate(result),
        ]

    @said_once()
    def calculation(self, inputs: Sequence[Input]) -> Calculation:
        """For a report."""
        case, result = self._case, self._result
        within = f"within {clock(result.duration, result.duration)}"
        rated = self.facts.get("rating", {}).get("standing", "")
        errors = [
            f"{name} goes within {error:.2g} s of its time." for name, error in result.fall_time_errors.items() if error
        ]
        work = result.work
        accuracy = [
            f"{views.estimate(result)}. It is found from a second solution, and holds at every output time "
            "on both faces and at every interface, lumped layer and probe.",
            f"The answer has {work.nodes:,} nodes and {work.steps:,} time steps. Of {result.energy.absorbed / 1e6:.4g} "
            f"MJ/m² absorbed, {abs(result.energy.imbalance):.1g} J/m² is not accounted for.",
            *[" ".join([*errors, "Later temperatures hold the estimate within that time."])] * bool(errors),
        ]
        return Calculation(
            case.title,
            self._questions or [f"How hot does it get {within}?"],
            self._lines or [f"The highest temperatures {within} are these.", views.peak_grid(result)],
            {"": case.model},
            result.duration,
            inputs,
            [*[views.peak_grid(result)] * bool(self._lines), *views.happenings(result)],
            result_figure(result, case.model, "", case.limits, case.quantities, _PAGE_COLUMNS),
            accuracy,
            [level for _, level in case.limits],
            rated if rated in ("met", "not met") else "",
            case.probes,
        )
