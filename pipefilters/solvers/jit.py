"""Compilation of the passes between FFTs."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_SOURCES_CHANGED = max(path.stat().st_mtime_ns for path in Path(__file__).parent.rglob("*.py"))


class _Cache(FunctionCache):
    """numba's own raises on a damaged file or a full disk, and overlooks changes to kernels in other files."""

    def _index_key(self, *arguments: Any) -> Any:
        return super()._index_key(*arguments), _SOURCES_CHANGED

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)  # all that compiled code needs; the base class also imports the whole compiler
            return self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiled on first use, free of the GIL, and cached if any folder can be written."""
    compiled: Any = numba.njit(nogil=True, fastmath=True, error_model="numpy")(function)
    with suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return compiled
