"""Threads and memory, while a solver runs."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

_IN_BROWSER = sys.platform == "emscripten"  # which has one thread
_limiting = Lock()


@cache
def _blas() -> Any:
    """Search for the libraries once: that takes longer than a small solve."""
    import scipy.linalg  # noqa: F401  (SciPy brings a BLAS of its own)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def _one_thread() -> Iterator[None]:
    """Hold BLAS to one thread: on small products, more only wait for each other.

    threadpoolctl obeys one Python thread at a time, which must both set the limit
    and lift it. So a solve that starts during another leaves the limit alone.
    """
    if _IN_BROWSER or not _limiting.acquire(blocking=False):
        yield
        return
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        _limiting.release()


@contextmanager
def heavy_work() -> Iterator[None]:
    """Work on one thread, and explain a lack of memory."""
    try:
        with _one_thread():
            yield
    except MemoryError as error:
        # A notebook keeps the last traceback, and with it all of the job's arrays.
        traceback.clear_frames(error.__traceback__)
        advice = "make it smaller, or delete large results that you no longer need"
        if _IN_BROWSER:
            advice += (
                ". A browser gives Python only 2 to 4 GB: for more, download the "
                "notebook and run it on your own computer"
            )
        raise MemoryError(f"this job ran out of memory; {advice}") from None
