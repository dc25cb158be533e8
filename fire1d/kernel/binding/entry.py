"""A way into the kernel, through whichever binding fits."""

from __future__ import annotations

import importlib
import logging
import threading
from collections.abc import Callable
from typing import Any

import numba

_LOG = logging.getLogger("fire1d")


class Entry:
    """A function that releases the GIL, and whose machine code is cached on disk.

    Its arguments must have the same types in every call, as only the first call looks at them. If it is `lean`, the
    functions that are marked `coupled_only` may do nothing.
    """

    def __init__(self, function: Callable[..., int], *, lean: bool = False) -> None:
        self.function, self._lean, self._lock = function, lean, threading.Lock()
        self._call: Callable[..., int] | None = None

    def __call__(self, *arguments: Any) -> int:
        if self._call is None:
            with self._lock:
                self._call = self._call or self._load(arguments)
        try:
            return self._call(*arguments)
        except SystemError as error:  # Through public Numba, Ctrl-C can come out as the cause of this.
            raise error.__cause__ or error from None

    def _load(self, arguments: tuple[Any, ...]) -> Any:
        if numba.config.DISABLE_JIT:
            return self._through("plain", arguments)
        if not numba.config.BOUNDSCHECK:
            try:
                return self._through("fast", arguments, lean=self._lean)
            except Exception as error:  # What has changed in Numba's private parts can raise anything.
                problem = f"Numba {numba.__version__} does not fit fire1d's fast binding ({error!r:.120})"
                _LOG.warning("%s, so a slower one gives the same answers; upgrade fire1d, or go back a Numba", problem)
        # With every index checked, one form takes minutes to compile; so the whole kernel serves for both.
        return self._through("public", arguments, lean=self._lean and not numba.config.BOUNDSCHECK)

    def _through(self, binding: str, arguments: tuple[Any, ...], **options: bool) -> Any:
        return importlib.import_module(f"{__package__}.{binding}").load(self.function, arguments, **options)
