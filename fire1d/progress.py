"""A line that shows that long work is going on. The library tells it of its work; a command or a fit shows it."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")

_DELAY, _EVERY = 1.0, 0.25
"""s. Quicker work shows nothing; slower work is drawn so often, even while one solve takes all the time."""

_BARS: list[Any] = []


def _is_watched() -> bool:
    """Whether standard error is a terminal or the cell of a notebook, and not a file, a pipe or nothing."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel.")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def showing(what: str) -> Iterator[None]:
    """On standard error, if someone is watching and no line is there already. The line goes when the work ends."""
    if _BARS or not _is_watched():
        yield
        return
    from tqdm import tqdm

    form = "{desc}: {elapsed}{postfix}"
    bar, ended = tqdm(desc=what, bar_format=form, delay=_DELAY, leave=False, miniters=0), threading.Event()

    def draw() -> None:
        while not ended.wait(_EVERY):
            bar.update(0)

    drawing = threading.Thread(target=draw, daemon=True)
    _BARS.append(bar)
    drawing.start()
    try:
        yield
    finally:
        ended.set()
        drawing.join()
        _BARS.remove(bar)
        bar.close()


def count_solves(count: int) -> None:
    """So many more have ended."""
    for bar in _BARS:
        if bar.total is None:
            bar.n, bar.bar_format = bar.n + count, "{desc}: {elapsed}, {n_fmt} solved{postfix}"


def tell(note: str) -> None:
    """Say how far the work has got."""
    for bar in _BARS:
        bar.set_postfix_str(note, refresh=False)


def counted(items: Sequence[T], unit: str) -> Iterator[T]:
    """The items, with a bar of how many are done in place of the count of solves."""
    for done, item in enumerate(items):
        for bar in _BARS if len(items) > 1 else ():
            bar.n, bar.total, bar.unit, bar.bar_format = done, len(items), f" {unit}", None
        yield item


def make_way() -> None:
    """Wipe the line, before a message is printed. It comes back by itself."""
    for bar in _BARS:
        bar.clear()
