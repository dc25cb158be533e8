"""The designs that a case asks for, or a table of them, with their CSV and plot."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fire1d.errors import InputError, argument
from fire1d.io.cases.case import Case
from fire1d.io.plots.design import plot_design
from fire1d.io.plots.style import save_figure
from fire1d.io.reports import design as report
from fire1d.studies.designs.design import design_table, required_thickness
from fire1d.workflows.checks import File, check_files, checked_limits


def design_case(
    case: Case,
    limits: Any = None,
    durations: Sequence[float] = (),
    section_factors: Sequence[float] = (),
    *,
    step: float | str | None = None,
    steel: str | None = None,
    csv: File | None = None,
    plot: File | None = None,
    **common: Any,
) -> tuple[dict[str, Any], str]:
    """A design for each limit and duration, or with `section_factors` a table: as plain data, and as text.

    Limits and durations are the case's own unless they are given. `common` goes to `required_thickness`.
    """
    place = argument("limits", option="limit")
    asked = [(case.probes.get(str(at), at), level) for at, level in checked_limits(case, limits, steel) or case.limits]
    if not asked:
        raise InputError(place, f"is missing; give a place and a temperature, as in {place} steel=550")
    durations = durations or [case.duration]
    check_files(case.files, plot, csv)
    tabled: dict[str, Any] = {key: value for key, value in (("step", step), ("steel", steel)) if value is not None}
    found: Any
    if section_factors:
        at, *others = dict.fromkeys(at for at, _ in asked)
        if others:
            raise InputError(place, f"a table is for one place, but there are limits at {at} and {others[0]}")
        tabled.update(section_factors=section_factors, limits=[level for _, level in asked], durations=durations)
        found = design_table(case.model, at=at, **tabled, **common)
        facts, text = report.table_facts(found), str(found)
    elif tabled:
        remedy = f"give {argument('section_factors')} too, or leave it out"
        raise InputError(argument(next(iter(tabled))), f"is for a table; {remedy}")
    else:
        found = [
            required_thickness(case.model, at=at, limit=level, duration=duration, **common)
            for duration in durations
            for at, level in dict.fromkeys(asked)
        ]
        facts, text = {"designs": [report.design_facts(each) for each in found]}, "\n".join(map(str, found))
    if plot is not None:
        save_figure(plot_design(found, title=f"Design from the case: {case.title}"), plot)
    if csv is not None:
        (report.write_table_csv if section_factors else report.write_designs_csv)(found, csv)
    return {"version": 1, "title": case.title, **facts}, f"Case: {case.title}\n\n{text}"
