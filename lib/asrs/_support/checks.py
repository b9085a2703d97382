"""Argument checks shared by the whole package."""

import inspect
import math
import warnings
from collections.abc import Container, Iterable, Mapping, Set
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]  # only 32 bits in a browser, so multiply sizes as floats

# By name, so that pandas need not be imported.
_MISSING = {"NoneType", "MaskedConstant", "NAType", "NaTType"}
_OURS = "asrs.", "contextlib", "dataclasses"


def _real(name: str, value: Any) -> float:
    """Return a real number as a float, which may not be finite."""
    if isinstance(value, timedelta | np.timedelta64):
        example = 'np.array(durations) / np.timedelta64(1, "D")'
        if isinstance(value, timedelta):
            example = "duration / timedelta(days=1)"
        raise TypeError(
            f"{name} must be a number, not the duration {value}; divide by your unit "
            f"of time, as in {example} for days"
        )
    is_sympy_real = getattr(value, "is_comparable", False) is True
    if isinstance(value, bool) or not (
        isinstance(value, Real | Decimal) or is_sympy_real
    ):
        raise TypeError(f"{name} must be a number, not {value!r:.60}")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def number(name: str, value: object) -> float:
    """Return a finite real number as a float."""
    if type(value) is float and math.isfinite(value):  # a large chain has millions
        return value
    result = _real(name, value[()] if isinstance(value, np.ndarray) else value)
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {result}")
    return result


def positive(name: str, value: object) -> float:
    result = number(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return result


def non_negative(name: str, value: object) -> float:
    result = number(name, value)
    if result < 0:
        raise ValueError(f"{name} must be zero or more, not {value}")
    return result


def count(name: str, value: object, least: int = 0, most: int | None = None) -> int:
    """Return a whole number within the given bounds as an int."""
    result = number(name, value)
    if not result.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    if result < least:
        raise ValueError(f"{name} must be at least {least:,}, not {value}")
    if most is not None and result > most:
        raise ValueError(f"{name} must be at most {most:,}, not {value}")
    return int(value) if isinstance(value, Integral) else int(result)


def sequence(name: str, values: Any, of: str) -> list[Any]:
    """Return a non-empty, ordered collection as a list."""
    if hasattr(values, "columns"):  # a loop over a table would give its headings
        values = _only_column(name, values)
    elif hasattr(values, "__array__"):
        values = np.asanyarray(values)[()]
    unordered_or_text = isinstance(values, str | bytes | Mapping | Set)
    if unordered_or_text or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a sequence of {of}, not {values!r:.60}")
    result = list(values)
    if not result:
        raise ValueError(f"{name} is empty; it must hold {of}")
    return result


def numbers(name: str, values: Any, allow: Container[str] = ()) -> Floats:
    """Return a non-empty sequence, or one column, as a new array.

    Entries that are "boolean", "missing", "infinite" or "negative" are refused,
    unless that word is in ``allow``. A missing entry becomes NaN.
    """

    def entry(k: int, value: object) -> float:
        if type(value).__name__ in _MISSING:
            return math.nan
        if "boolean" in allow and isinstance(value, bool | np.bool_):
            return float(value)
        return value if isinstance(value, float) else _real(f"{name}[{k}]", value)

    if hasattr(values, "__array__"):
        values = _only_column(name, values)
    if type(values) is np.ndarray and values.dtype.kind in "iuf" and values.size:
        result = np.array(values, dtype=float)
    else:
        listed = sequence(name, values, "numbers")
        result = np.array([entry(k, value) for k, value in enumerate(listed)])
    for kind, is_bad, rule in [
        ("missing", np.isnan(result), "finite, not missing"),
        ("infinite", np.isinf(result), "finite"),
        ("negative", result < 0, "zero or more"),
    ]:
        if kind not in allow and is_bad.any():
            raise ValueError(
                f"{name}[{is_bad.argmax()}] must be {rule} ({kind} entries: "
                f"{is_bad.sum():,} of {is_bad.size:,}; this is the first, counting "
                "from 0)"
            )
    return result


def _only_column(name: str, table: Any) -> Any:
    values = np.asarray(table) if isinstance(table, np.matrix) else np.asanyarray(table)
    if values.shape[1:] not in ((), (1,)):
        raise ValueError(
            f"{name} must be one column, but has the shape {values.shape}; "
            "select the column that you mean"
        )
    return values[:, 0] if values.ndim == 2 else values[()]


class Refusal(ValueError):
    def _render_traceback_(self) -> list[str]:
        """Give a notebook the advice alone."""
        return [str(self)]


def within_limit(who: str, what: str, size: int, limit: int, instead: str) -> None:
    """Refuse a job that is too large, and say what can do it."""
    if size > limit:
        raise Refusal(
            f"{who} is limited to {limit:,} {what}, and this needs {size:,}; {instead}"
        )


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep in the package we are."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_OURS):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
