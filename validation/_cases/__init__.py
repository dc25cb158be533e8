"""Every case of the suite, and how some are chosen."""

from __future__ import annotations

from collections.abc import Iterable
from fnmatch import fnmatchcase
from types import ModuleType

from fire1d.errors import InputError, shown, suggest

from .._measured import fitted, furnaces, heaters, pine, polymers
from .._suite.records import Case, Comparison
from . import (
    approximations,
    balances,
    bodies,
    fields,
    memory,
    mixtures,
    nonlinear,
    orders,
    papers,
    published,
    pyrolysis,
    runaway,
    stacks,
)


def case_names() -> list[str]:
    """The name of every case, in the order in which they run."""
    return [case.name for case in _catalogue()]


def select(wanted: str | Comparison | Iterable[str | Comparison] | None) -> list[Case]:
    """The cases that some names, groups or patterns stand for, each once, and any comparisons among them."""
    catalogue = _catalogue()
    if wanted is None:
        return catalogue
    chosen: dict[str, Case] = {}
    for entry in wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]:
        for case in [entry] if isinstance(entry, Case) else _matching(entry, catalogue):
            if chosen.setdefault(case.name, case) is not case:
                raise InputError("cases", f"{shown(case.name)} is used twice; give each comparison its own name")
    if not chosen:
        raise InputError("cases", "is empty; name at least one, or leave it out to run them all")
    return list(chosen.values())


def _catalogue() -> list[Case]:
    groups: tuple[ModuleType, ...] = (
        papers,
        bodies,
        nonlinear,
        memory,
        stacks,
        mixtures,
        published,
        pyrolysis,
        approximations,
        orders,
        fields,
        runaway,
        balances,
    )
    groups += (furnaces, heaters, polymers, pine, fitted)
    return [case for group in groups for case in group.cases()]


def _matching(pattern: object, catalogue: list[Case]) -> list[Case]:
    if not isinstance(pattern, str):
        raise InputError("cases", f"got {shown(pattern)}; give a name, a pattern or a Comparison")
    stem = pattern.rstrip("/")
    found = [case for case in catalogue if fnmatchcase(case.name, stem) or fnmatchcase(case.name, stem + "/*")]
    if not found:
        paths = [case.name.split("/") for case in catalogue]
        choices = dict.fromkeys("/".join(path[:depth]) for depth in (1, 2, 3) for path in paths)
        raise InputError("cases", f"{shown(pattern)} matches no case; {suggest(pattern, choices)}")
    return found
