"""The checks as tables with a row for each case, and the verdict in words. The terminal and the page share them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from .._suite.check import Check
from .._suite.experiments import UNITS, grade, rms, statistics

Key = TypeVar("Key", bound=Hashable)


class Cell(NamedTuple):
    text: str
    missed: bool = False


class Table(NamedTuple):
    kind: str
    title: str
    header: list[str]
    rows: list[list[Cell]]


def grouped(checks: Iterable[Check], key: Callable[[Check], Key]) -> dict[Key, list[Check]]:
    """The checks by some key, in the order in which they ran."""
    groups: dict[Key, list[Check]] = {}
    for check in checks:
        groups.setdefault(key(check), []).append(check)
    return groups


def run_label(check: Check) -> str:
    """The method, and the tolerance that it was asked for."""
    return check.method if check.tolerance is None else f"{check.method} at {check.tolerance:g} K"


def tables(checks: Sequence[Check]) -> list[Table]:
    """A table for each kind of check that was run."""
    makers = {
        "exact": _exact,
        "published": _published,
        "figure": _figures,
        "approximation": _approximations,
        "order": _orders,
    }
    by_kind = grouped(checks, lambda check: check.kind)
    measured = [check for check in by_kind.pop("measured", []) if not check.skipped]
    found = [makers[kind](by_kind[kind]) for kind in sorted(by_kind, key=list(makers).index)]
    return found + [table for table in (_experiments(measured), _statistics(measured)) if table.rows]


def as_text(table: Table) -> str:
    """In aligned columns, which are also Markdown."""
    lines = [table.header, *([cell.text for cell in row] for row in table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return f"{table.title}\n\n" + "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def verdict(checks: Sequence[Check], passed: bool) -> list[str]:
    """The counts on the first line, and then everything that the reader should not have to find in a table."""
    counts = Counter(check.status for check in checks)
    lines = [f"{'PASSED' if passed else 'FAILED'}: {counts['pass']} passed, {counts['miss']} missed"]
    lines[0] += f", {counts['skipped']} skipped" * bool(counts["skipped"])
    if judged := [check.estimate_holds for check in checks if check.estimate_holds is not None]:
        lines.append(f"error_estimate bounds the true error in {sum(judged)} of {len(judged)} exact comparisons")
    lines += [f"miss: {_name(check)}: {_reason(check)}" for check in checks if check.status == "miss"]
    lines += [
        f"estimate too low: {_name(check)}: {check.error_estimate:.2g} K for an error of {check.value:.2g} K"
        for check in checks
        if check.estimate_holds is False
    ]
    skipped = grouped((check for check in checks if check.skipped), lambda check: check.note)
    return lines + [f"skipped {len(group)}: {note}" for note, group in skipped.items()]


def _name(check: Check) -> str:
    return f"{check.case}, {run_label(check)}"


def _reason(check: Check) -> str:
    return check.note or f"the {check.metric} is {check.value:.3g}, outside {check.lowest:g} to {check.highest:.3g}"


def _kelvin(value: float | None) -> str:
    return (
        "" if value is None else f"{value:.1e}" if value < 0.001 else f"{value:.2g}" if value < 10 else f"{value:.0f}"
    )


def _measured(check: Check) -> Cell:
    if check.skipped:
        return Cell("skipped")
    text = f"{check.value:.2f}" if check.kind == "order" and check.value is not None else _kelvin(check.value)
    missed = check.status == "miss"
    return Cell((text + "*" * (check.estimate_holds is False) + " MISS" * missed).strip(), missed)


def _by_case(checks: list[Check], lead: Callable[[Check], list[str]]) -> tuple[list[str], list[list[Cell]]]:
    """A column for each method and tolerance."""
    columns = list(grouped(checks, run_label))
    rows = []
    for group in grouped(checks, lambda check: check.case).values():
        cells = {run_label(check): _measured(check) for check in group}
        rows.append([*map(Cell, lead(group[0])), *(cells.get(column, Cell("")) for column in columns)])
    return columns, rows


def _exact(checks: list[Check]) -> Table:
    columns, rows = _by_case(checks, lambda check: [check.case])
    title = "Exact solutions: the largest error in K, which must be within the tolerance asked for"
    title += " (* is above error_estimate)" * any(check.estimate_holds is False for check in checks)
    return Table("exact", title, ["case", *columns], rows)


def _published(checks: list[Check]) -> Table:
    columns, rows = _by_case(checks, lambda check: [check.case, f"{check.highest:g}"])
    return Table("published", "Published figures: the largest difference in K", ["case", "allowed", *columns], rows)


def _figures(checks: list[Check]) -> Table:
    def lead(check: Check) -> list[str]:
        return [
            check.case,
            check.title,
            *(", ".join(f"{x:.4g}" for x in each) for each in _columns(check)),
            f"{check.highest:g}",
        ]

    columns, rows = _by_case(checks, lead)
    header = ["case", "figure", "found", "expected", "allowed", *columns]
    return Table("figure", "Other figures, published or exact: the largest difference in %", header, rows)


def _columns(check: Check) -> list[tuple[float, ...]]:
    return list(zip(*check._figures, strict=True)) or [(), ()]


def _experiments(checks: list[Check]) -> Table:
    header = ["case", "unit", "channels", "RMS", "worst", "on the safe side", "match", "RMS of others"]
    title = "Real tests: computed less measured. A case misses only if it is worse than its recorded error"
    return Table("measured", title, header, [_experiment(check) for check in checks])


def _experiment(check: Check) -> list[Cell]:
    readings, missed = check._readings, check.status == "miss"
    if not readings:
        return [Cell(check.case), Cell(""), Cell(""), Cell("MISS", missed), *[Cell("")] * 4]
    safe = round((check.safe_share or 0) * len(readings))
    others = dict.fromkeys(name for each in readings for name in each.others)
    return [
        *map(Cell, (check.case, UNITS[readings[0].quantity], str(len(readings)))),
        Cell(f"{check.value:.3g}" + " MISS" * missed, missed),
        *map(Cell, (f"{check.worst:+.3g}", f"{safe} of {len(readings)}", grade(check))),
        Cell("; ".join(f"{name} {rms(readings, name):.3g}" for name in others)),
    ]


def _statistics(checks: list[Check]) -> Table:
    rows = [
        [*map(Cell, (kind, str(len(each.pairs)), f"{each.bias:.2f}", f"{each.scatter:.2f}"))]
        for kind, each in statistics(checks).items()
    ]
    title = "Over all real tests: computed over measured. A bias above 1 is on the safe side"
    return Table("statistics", title, ["quantity", "channels", "bias", "scatter"], rows)


def _approximations(checks: list[Check]) -> Table:
    rows = [
        [Cell(check.case), Cell(_kelvin(check.own_error)), _measured(check), Cell(_limit(check))] for check in checks
    ]
    title = "Approximations: each formula's own largest error in K, against the exact solution. No solver is involved"
    return Table("approximation", title, ["case", "own error", "in the limit", "the limit"], rows)


def _limit(check: Check) -> str:
    path = check._convergence
    return "" if path is None else f"{path.parameter}: {path.values[0]:.2g} to {path.values[-1]:.2g}"


def _orders(checks: list[Check]) -> Table:
    rows = [
        [
            *map(Cell, (check.case, check.method, str(check.declared_order))),
            _measured(check),
            Cell(f"{check.lowest:.2f} to {check.highest:.2f}"),
        ]
        for check in checks
    ]
    return Table(
        "order",
        "Orders of convergence: the slope of the error against the cell size or the step",
        ["case", "method", "declared", "observed", "allowed"],
        rows,
    )
