"""An optional progress bar."""

import sys
from collections.abc import Iterable
from typing import TypeVar

Step = TypeVar("Step")


def tracked(steps: Iterable[Step], show: bool, unit: str) -> Iterable[Step]:
    """Wrap the steps in a tqdm bar, which appears once they have taken a second."""
    if not isinstance(show, bool):
        raise TypeError(f"progress must be True or False, not {show!r:.60}")
    if not show:
        return steps
    try:
        from tqdm import tqdm
    except ImportError as error:
        raise ImportError("progress=True needs tqdm: pip install tqdm") from error
    if sys.platform == "emscripten":  # tqdm would warn that it can start no thread
        tqdm.monitor_interval = 0
    return tqdm(steps, unit=unit, delay=1)
