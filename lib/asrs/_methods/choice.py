"""The one table that says which exact method follows which rules."""

from types import ModuleType

from asrs import aggregation2, full, recursion
from asrs._methods import cuts, cycle, oldest
from asrs._model import (
    ANY_LEAD_TIME,
    OLDEST,
    OVERLAP,
    SHARED,
    Warehouse,
    cannot_follow,
    departures,
)

# A name, the rules beyond the paper's that it follows, and its module, best first.
_METHODS: list[tuple[str, set[str], ModuleType]] = [
    ("cycle", {ANY_LEAD_TIME}, cycle),
    ("cycle", {ANY_LEAD_TIME, OLDEST}, oldest),
    ("recursion", set(), recursion),
    ("sparse", set(), aggregation2),
    ("sparse", {OVERLAP, SHARED}, cuts),
    ("full", set(), full),
]
_NAMES = list(dict.fromkeys(name for name, _, _ in _METHODS))


def choose(zone: list[Warehouse], method: str | None = None) -> ModuleType:
    """Return the first module in the table that fits, if the zone is not too large.

    Each has ``check(*zone)``, and ``solve(*zone, progress=...)`` for a `Solution`.
    """
    if method is not None and (not isinstance(method, str) or method not in _NAMES):
        raise ValueError(f"method must be one of {_NAMES}, not {method!r:.60}")
    needed = {rule for item in zone for rule in departures(item)}
    if len(zone) > 1:
        needed.add(SHARED)
    for name, followed, module in _METHODS:
        if method in (None, name) and needed <= followed:
            module.check(*zone)
            return module
    raise cannot_follow(needed)
