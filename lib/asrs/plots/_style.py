"""One look for every figure and table."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PINK, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#555555"
PALE, PALE_BLUE = "#EEF2F5", "#A6CEE8"

STYLE: dict[Any, Any] = {
    "figure.figsize": (6, 3.6),
    "figure.dpi": 150,
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",  # opaque, so that a dark page cannot hide the lines
    "font.size": 11.5,
    "axes.titlesize": 11.5,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PINK, GREY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 10.5,
    "lines.linewidth": 2,
}


def use_style() -> None:
    """Give all later Matplotlib figures the book's look."""
    mpl.rcParams.update(STYLE)


def lowered(number: int) -> str:
    """Write a subscript, for text that is not typeset."""
    return "".join("₀₁₂₃₄₅₆₇₈₉"[int(digit)] for digit in str(number))


@dataclass(frozen=True)
class _Table:
    markdown: str
    plain: str = "<table>"  # which an earlier release's pickle lacks

    def _repr_markdown_(self) -> str:
        return self.markdown

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text("<table>")  # so that a notebook does not store each table twice

    def __repr__(self) -> str:
        return self.plain


def _as_markdown(lines: list[list[str]]) -> str:
    def escape(text: str) -> str:
        escaped = "".join(f"\\{c}" if c in "\\`*_[]|$" else c for c in text)
        return html.escape(escaped, quote=False)

    lines = [[escape(text) for text in line] for line in lines]
    lines.insert(1, [":--"] + ["--:"] * (len(lines[0]) - 1))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _aligned(lines: list[list[str]]) -> str:
    first, *others = (max(map(len, column)) for column in zip(*lines, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, values, others)])
        for name, *values in lines
    )


def table(
    headers: Sequence[str], rows: Iterable[Iterable[object]], digits: int = 4
) -> object:
    """Return a table to display or to print, with floats rounded to ``digits``."""

    def text(value: object) -> str:
        rounds = isinstance(value, float | np.floating) or hasattr(value, "half_width")
        plain = format(value, f"z.{digits}f") if rounds else str(value)
        return " ".join(plain.split())

    # A loop over a table would give its headings, and one array would hold one type.
    if hasattr(rows, "itertuples"):
        rows = rows.itertuples(index=False)
    elif hasattr(rows, "iter_rows"):
        rows = rows.iter_rows()
    elif hasattr(rows, "columns"):
        rows = np.asarray(rows, dtype=object)
    lines = [[text(value) for value in row] for row in [headers, *rows]]
    if any(len(line) != len(headers) for line in lines):
        raise ValueError(f"each of the rows must have {len(headers)} entries")
    return _Table(_as_markdown(lines), _aligned(lines))
