"""Give each row of a record its hours, or say why it has none."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from asrs._support import checks
from asrs.records._advice import RecordError, name_lines
from asrs.records._dates import DATE_ORDERS, Entry, readings
from asrs.records._evidence import A_YEAR, SWAPPED, Pair, Problem, settle
from asrs.records._tables import Table, load
from asrs.records._text import fold

ADDED = ["line", "hours", "problem"]
LEFT_OUT, _SLIPPED = Problem("left out"), "entries out of line"
_CANCELLED = (
    "cancel(l?ed|ad[oa]|lat[oa])|anulad[oa]|annul(ée?|ee?|lat[oa])|storniert|storno"
    "|geannuleerd|anulowan[eoy]|отмен[её]н[ао]?|キャンセル済?み?|已?取り?消し?済?み?|취소됨?"
)
_NOT_DENIED = "(?<!not )(?<!non )(?<!no )(?<!nicht )"
_MARKS = {
    "cancelled": re.compile(rf"^({_CANCELLED})\b|\b{_NOT_DENIED}({_CANCELLED})\W*$"),
    "totals row": re.compile(r"\b((sub)?totaa?l[se]?|sum(me)?|gesamt\w*)\b|[合小総]計"),
}
_NO_DATE = re.compile(r"[ 0/.:_-]*|null")  # as in "  /  /    " and "0000-00-00"


@dataclass
class Order:
    position: int  # among the table's rows
    line: int
    dates: Pair
    problem: Problem | None
    hours: float = float("nan")


class Record:
    """A table, and a verdict on each of its orders. `lead_times` has the arguments."""

    def __init__(
        self,
        source: object,
        ordered: str,
        delivered: str,
        leave_out: Mapping[str, object] | None,
        encoding: str | None,
    ) -> None:
        if not isinstance(leave_out, Mapping | None):
            raise TypeError("Give leave_out as a column and its entry: {'id': 7}.")
        self.dated = [fold(ordered), fold(delivered)]
        if self.dated[0] == self.dated[1]:
            raise RecordError("ordered and delivered must name different columns.")
        self.skip = {fold(name): _words(v) for name, v in (leave_out or {}).items()}
        self.counts_cancelled = leave_out is not None and not leave_out
        self.to_skip = deepcopy(self.skip)  # with the marks that we find, as advice
        columns = [*self.dated, *self.skip]
        words = {*columns}.union(*self.skip.values())
        self.table = load(source, columns, words, encoding)
        self.names = list(map(fold, self.table.headings))
        # A table from `read` may come back, with the three columns that it was given.
        threes = (range(k, k + len(ADDED)) for k in range(len(self.names)))
        added = next((t for t in threes if self.names[t.start : t.stop] == ADDED), ())
        self.own = [k for k in range(len(self.names)) if k not in added]
        self.added = dict(zip(ADDED, added, strict=False))
        self.orders = self._orders()
        self.wanted = [order for order in self.orders if order.problem != LEFT_OUT]
        if not self.wanted:
            raise RecordError("The record has headings, but no orders to count.")
        if self.skip and len(self.wanted) == len(self.orders):
            checks.warn("No row matches leave_out. Check its spelling.")

    def _orders(self) -> list[Order]:
        rows, width = self.table.rows, len(self.names)
        # A row of its own width may have slipped, and put another date in our column.
        is_ragged = len({len(row) for _, row in rows}) > 1
        starts, ends = (_dates(self.table, self.names.index(c)) for c in self.dated)
        orders = []
        for k, (line, row) in enumerate(rows):
            entries = list(map(fold, row))
            if entries == self.names:  # two exports, one below the other
                continue
            cells = [(self.names[c], entries[c]) for c in self.own if c < len(row)]
            earlier = {n: entries[c] for n, c in self.added.items() if c < len(row)}
            cause = earlier.get("problem")
            is_skipped = any(entry in self.skip.get(name, ()) for name, entry in cells)
            is_dated = any(map(str.isdigit, str(starts[k])))
            has_slipped = any(entries[width:]) or (is_ragged and len(row) != width)
            problem: Problem | None
            if has_slipped and is_dated:
                advice = f"it has {len(row)} entries under {width} headings."
                problem = Problem(_SLIPPED, advice)
            elif is_skipped or cause == LEFT_OUT.cause:
                problem = LEFT_OUT
            elif cause in (_SLIPPED, SWAPPED):  # the row alone no longer shows these
                problem = Problem(cause, "correct it, and then empty its problem.")
            else:
                problem = self._mark(cells, is_dated)
            if earlier.get("line", "").isdecimal():
                line = int(earlier["line"])
            orders.append(Order(k, line, (starts[k], ends[k]), problem))
        return orders

    def _mark(self, cells: list[tuple[str, str]], is_dated: bool) -> Problem | None:
        looks_for = {"totals row": not is_dated, "cancelled": not self.counts_cancelled}
        for cause in filter(looks_for.get, _MARKS):
            for name, entry in cells:
                if _MARKS[cause].search(entry.replace("_", " ")):
                    self.to_skip.setdefault(name, set()).add(entry)
                    return Problem(cause, f"it has {entry[:60]!r} under {name!r}.")
        return None

    def time(
        self, order: str | None, date_format: str | None, whole_days: bool
    ) -> None:
        """Give hours, or a problem, to each order that has neither yet."""
        if order not in (None, *DATE_ORDERS):
            raise RecordError(f"date_order must be in {DATE_ORDERS}, not {order!r}.")
        waiting = [o for o in self.wanted if not o.problem]
        lines = {o.dates: o.line for o in reversed(waiting)}
        entries = (entry for pair in lines for entry in pair)
        found = readings(entries, [order] if order else DATE_ORDERS, date_format)
        results = settle(lines, found, whole_days)
        for o in waiting:
            if isinstance(result := results[o.dates], Problem):
                o.problem = result
            elif result < 0:
                advice = "it was delivered before it was ordered."
                o.problem = Problem("delivered before ordered", advice)
            else:
                o.hours = result
        if slow := [o.line for o in waiting if o.hours >= A_YEAR]:
            checks.warn(f"Check the dates on {name_lines(slow)}: a year or more apart.")

    def refusal(self) -> str:
        """Count the unusable rows by cause, and advise on the first of each kind."""
        kinds: dict[str, tuple[str, list[int]]] = {}
        for o in self.wanted:
            if o.problem:
                dates = ", ".join(repr(str(entry)[:60]) for entry in o.dates)
                first = f"Line {o.line} ({dates}): {o.problem.advice}"
                kinds.setdefault(o.problem.cause, (first, []))[1].append(o.line)
        unusable = sum(len(lines) for _, lines in kinds.values())
        parts = [f"Cannot use {unusable:,} of {len(self.wanted):,} rows."]
        for cause, (first, lines) in kinds.items():
            parts.append(
                f"- {len(lines):,} {cause}, on {name_lines(lines)}.\n  {first}"
            )
        if self.to_skip != self.skip:
            short = {
                n: min(v) if len(v) == 1 else sorted(v) for n, v in self.to_skip.items()
            }
            parts.append(f"To skip the marked rows, pass leave_out={str(short):.1000}.")
        if "cancelled" in kinds:
            parts.append(
                "To count a row that did arrive, empty the entry that marks it."
            )
        parts.append(
            "records.read takes the same arguments, and gives a table of every row "
            "with its hours or its problem, from which you can choose."
        )
        return "\n".join(parts)

    def summary(self) -> str:
        """List the commonest entries of the other columns, in the rows with hours."""
        rows = [self.table.rows[o.position][1] for o in self.orders if not o.problem]
        lines = []
        for k in self.own:
            counts = Counter(_shown(row[k]) for row in rows if k < len(row))
            if set(counts) - {"blank"} and self.names[k] not in self.dated:
                shown = counts.most_common(8 if len(counts) <= 8 else 3)
                listed = ", ".join(f"{entry:.40} ({n:,})" for entry, n in shown)
                more = f" and {len(counts) - 3:,} more" * (len(counts) > 8)
                lines.append(f"{self.names[k]}: {listed}{more}")
        return "\n".join(lines) or "There is nothing in any other column."


def _shown(entry: object) -> str:
    return " ".join(str(entry).split()) if fold(entry) else "blank"


def _words(entries: Any) -> set[str]:
    is_one = isinstance(entries, str) or not isinstance(entries, Iterable)
    return set(map(fold, [entries] if is_one else entries))


def _dates(table: Table, column: int) -> list[Entry]:
    """Return a column's dates, with "" where there is none."""
    entries = [row[column] if column < len(row) else "" for _, row in table.rows]
    # Workbooks and DataFrames store a plain date as its midnight.
    stamps = [entry for entry in entries if isinstance(entry, datetime)]
    if all(stamp.time() == time() and not stamp.tzinfo for stamp in stamps):
        entries = [e.date() if isinstance(e, datetime) else e for e in entries]
    entries = [e if isinstance(e, date) else fold(e) for e in entries]
    return ["" if _NO_DATE.fullmatch(str(entry)) else entry for entry in entries]
