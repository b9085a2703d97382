"""One BLAS thread while a solver runs.

The solvers make many small products. More threads gain nothing there, and on a
shared machine they spend most of their time waiting for each other.
"""

from contextlib import ContextDecorator
from functools import cache
from threading import Lock
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _blas() -> Any:
    """Search for the libraries once: that takes longer than a small solve."""
    return ThreadpoolController().select(user_api="blas")


class _OneThread(ContextDecorator):
    """The limit holds for the whole process, so the last call to end lifts it."""

    def __init__(self) -> None:
        self._lock, self._calls = Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if self._calls == 0:
                self._limit = _blas().limit(limits=1)
            self._calls += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0:
                self._limit.restore_original_limits()


one_thread = _OneThread()
