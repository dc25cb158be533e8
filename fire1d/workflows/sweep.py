"""What `fire1d sweep` does: check everything, solve with a checkpoint, and report."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import click
import numpy as np
from tqdm import tqdm

from fire1d.cli import options
from fire1d.errors import InputError, SolveError, warn
from fire1d.io.cases.case import Case, load_case
from fire1d.io.checkpoint import Checkpoint
from fire1d.io.output import check_outputs
from fire1d.io.reports import sweep as report_sweep
from fire1d.io.reports.sweep import Sweep
from fire1d.io.text import as_path
from fire1d.solver.request import make_request, worker_count
from fire1d.studies.ensembles.batches import Batch, Batches
from fire1d.studies.ensembles.ensemble import Ensemble, checked_deadline, gather, prepare
from fire1d.studies.ensembles.grid import picked
from fire1d.studies.ensembles.probability import CONFIDENCE
from fire1d.studies.ensembles.variations import Variations
from fire1d.workflows.members import choose_members

_MOST_KEPT = 4_000_000
"""Temperatures in the histories that are kept for the plot. A larger sweep keeps only peaks and times."""

_MOST_PICKED = 2000


def run_sweep(given: Mapping[str, Any]) -> None:
    """`given` holds the command's options by name."""
    case, workers = load_case(given["case_file"]), worker_count(given["workers"])
    file = Path(given["case_file"]).stem + ".checkpoint" if given["checkpoint"] is None else given["checkpoint"]
    options.check_files(case, given["plot_file"], given["csv_file"], file)
    check_outputs([given["plot_file"], given["csv_file"], file], [given["members"]])
    if os.path.exists(as_path(file)) and not os.path.isfile(as_path(file)):
        raise InputError(file, "is a device or a pipe; give the name of an ordinary file as --checkpoint")
    sweep = _asked(case, given)
    checkpoint = Checkpoint(file, sweep.batches, case.files)
    done = _start(checkpoint, file, given["resume"])
    try:
        ensemble = _solve(sweep.batches, checkpoint, done, workers)
    except KeyboardInterrupt:
        ensemble = None  # Leaving this block frees the answers, so that they are not in memory twice.
    if ensemble is None:
        _report_stop(sweep, checkpoint, file, given["csv_file"])
        raise KeyboardInterrupt
    if len(ensemble.failures) == len(ensemble):
        checkpoint.remove()
        raise SolveError(f"all {len(ensemble):,} members failed. Member 0: {ensemble.failures[0]}")
    ensemble._warn(causes="--csv lists each cause")
    _report(sweep, ensemble, given, workers)
    checkpoint.remove()


def _asked(case: Case, given: Mapping[str, Any]) -> Sweep:
    limits = options.read_limits(given["limits"], case)
    if given["by"] and not limits:
        raise InputError("--by", "has no effect without a limit; add --limit PLACE=°C")
    deadlines = sorted({checked_deadline(time, case.duration, "--by") for time in given["by"]}) or [case.duration]
    if deadlines[0] < case.duration / 30 and any(time.strip().isdigit() for time in given["by"]):
        warn(f'--by: {deadlines[0]:g} s is very early; for minutes write "{deadlines[0]:g} min"')
    confidence = CONFIDENCE.number(given["confidence"], "--confidence")
    request = make_request(
        case.model, case.duration, **case.options(scheme=given["scheme"], tolerance=given["tolerance"])
    )
    values, source, seed, names = choose_members(case.model, given)
    kept = len(next(iter(values.values()))) * request.times.size * len(request.places)
    batches = prepare(request, values, limits, histories=kept <= _MOST_KEPT)
    return Sweep(case.title, batches, source, seed, names, limits, deadlines, confidence)


def _start(checkpoint: Checkpoint, file: str, resume: bool) -> int:
    """Returns the number of members that are finished already."""
    if checkpoint.exists():
        if not resume:
            remedy = "add --resume to go on with it, delete it to start afresh, or give another --checkpoint"
            raise InputError(file, f"exists, as it does for a sweep that was stopped or is still running; {remedy}")
        done = checkpoint.resume()
        click.echo(f"fire1d: resuming, with {done:,} members finished", err=True)
        return done
    if resume:
        click.echo(f"fire1d: there is no {file}, so the sweep starts from the beginning", err=True)
    checkpoint.begin()
    return 0


def _bar(members: int, done: int = 0, purpose: str | None = None) -> tqdm[Any]:
    """With disable=None it shows only on a terminal."""
    return tqdm(total=members, initial=done, desc=purpose, unit=" members", file=sys.stderr, disable=None, leave=False)


def _solve(batches: Batches, checkpoint: Checkpoint, done: int, workers: int) -> Ensemble:
    def every() -> Iterator[tuple[int, Batch]]:
        yield from checkpoint.finished()
        for start, batch in solving:
            bar.update(len(batch.peaks))
            yield start, batch

    with _bar(batches.variations.members, done) as bar, closing(checkpoint.solve(workers)) as solving:
        return gather(batches, workers, solved=every())


def _report_stop(sweep: Sweep, checkpoint: Checkpoint, file: str, csv_file: str | None) -> None:
    ensemble = gather(sweep.batches, 1, solved=checkpoint.finished())
    done = int((~np.isnan(ensemble.error_estimates)).sum()) + len(ensemble.failures)
    kept = f"{done:,} of {len(ensemble):,} members are finished, and kept in {file}"
    click.echo(f"fire1d: {kept}; run the same command with --resume to go on", err=True)
    if done and csv_file is not None:
        click.echo(f"fire1d: writing the table so far to {csv_file}", err=True)
        report_sweep.write_members_csv(sweep, ensemble, csv_file)


def _report(sweep: Sweep, ensemble: Ensemble, given: Mapping[str, Any], workers: int) -> None:
    if given["csv_file"] is not None:
        report_sweep.write_members_csv(sweep, ensemble, given["csv_file"])
    if given["plot_file"] is not None:
        from fire1d.io.plots.style import save_figure
        from fire1d.io.plots.sweep import plot_sweep

        histories = ensemble if sweep.batches.histories else _some_histories(sweep.batches, ensemble, workers)
        save_figure(plot_sweep(sweep, ensemble, histories), given["plot_file"])
    as_json = given["as_json"]
    click.echo(
        json.dumps(report_sweep.summary(sweep, ensemble)) if as_json else report_sweep.summary_text(sweep, ensemble)
    )


def _some_histories(batches: Batches, ensemble: Ensemble, workers: int) -> Ensemble:
    """Members picked at random from those that were solved, solved again with their histories."""
    request, solved = batches.request, np.flatnonzero(~np.isnan(ensemble.error_estimates))
    count = min(_MOST_PICKED, solved.size, max(_MOST_KEPT // (request.times.size * len(request.places)), 20))
    members = np.random.default_rng(0).choice(solved, count, replace=False)
    some = Variations({path: picked(values, members) for path, values in batches.variations.values.items()})
    with _bar(count, purpose="histories for the plot") as bar:
        return gather(Batches(request, some, histories=True), workers, progress=bar.update)
