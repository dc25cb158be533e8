"""The kernel's machine code on disk. Whatever is wrong with the files or the disk costs a compile, and no more."""

from __future__ import annotations

import contextlib
import hashlib
import logging
import pickle
from typing import Any

from numba.core import caching, serialize

_LOG = logging.getLogger("fire1d")


class _Sealed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """With a checksum, as damaged machine code would load, and then crash or give wrong numbers."""

    def reduce(self, result: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(result))
        return hashlib.sha256(content).digest(), content

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, content = stored
        if hashlib.sha256(content).digest() != checksum:
            raise ValueError("its checksum is wrong")
        return super().rebuild(context, pickle.loads(content))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Making one raises `RuntimeError` if no folder can be written to."""

    _impl_class = _Sealed

    def load_at_once(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None if it cannot be had in this way.

        Before it looks in its cache, Numba imports all that it could ever compile, SciPy included. The kernel needs
        none of that to load, and it would double the time that a command takes.
        """
        with contextlib.suppress(Exception):
            return self._load_overload(signature, context)
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None. A damaged cache is emptied, so that the next save mends it."""
        try:
            return super().load_overload(signature, context)
        except Exception as error:  # Unpickling what is damaged can raise anything.
            _LOG.warning("the compiled solver in %s cannot be read (%.80s), so it is made anew", self.cache_path, error)
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Keep the compiled function for later runs, if the disk allows."""
        try:
            super().save_overload(signature, result)
        except Exception as error:  # Saving reads the index too, which a full disk may have left damaged.
            remedy = "make room there, or set NUMBA_CACHE_DIR to another folder"
            problem = f"the compiled solver cannot be saved in {self.cache_path} ({error})"
            _LOG.warning("%s, so the next run compiles it again; %s", problem, remedy)
