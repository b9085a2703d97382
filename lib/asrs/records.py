"""Read lead times from a record of orders and deliveries, without guessing."""

import csv
import io
import os
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import islice
from typing import IO, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

try:
    from dateutil import parser
except ImportError as error:
    raise ImportError(
        "asrs.records needs python-dateutil: run `pip install python-dateutil`."
    ) from error

__all__ = ["lead_times"]

_MOST_BYTES, _MOST_ORDERS, _MOST_TITLE_ROWS = 20_000_000, 100_000, 100
# The years that two digits stand for. Others, such as 9999, are placeholders.
_YEARS = range(1969, 2069)
_DATE_ORDERS = ("DMY", "MDY", "YMD")
_CANCELLED = {"cancelled", "canceled", "storniert", "annulé", "キャンセル", "取消"}
_ENGLISH = parser.parserinfo()
_RESPELLINGS = [
    (r"^(\d{4})(\d\d)(\d\d)(?:[t ]?(?=\d{4})|\b)", r"\1-\2-\3 "),  # 20240305
    (r"^([\d-]{10} \d\d)(\d\d)(?:(\d\d))?(?!\d)", r"\1:\2:\3"),  # then 0930
    (r"(?<=\d\d) (\d\d?)[.h](\d\d)(?:\.(\d\d))?(?=$| ?[ap]m)", r" \1:\2:\3"),  # 9.30
    (r"(\d+)時(\d+)分(?:(\d+)秒)?", r"\1:\2:\3"),
    (r"(\d+)時", r"\1:00"),
    (r"(:\d\d?):(?!\d)", r"\1"),  # the rules above leave a colon if no seconds follow
    (r"午前 ?([\d:]+)", r" \1 am"),
    (r"午後 ?([\d:]+)", r" \1 pm"),
    (r"(?:gmt|utc)(?=[+-])", ""),  # dateutil would read GMT+9 as 9 hours behind
]
_CLOCK = re.compile(
    r"""(?<![\d:]) \d\d? (?= :\d | \ ?[ap]\.?m\b )
    (:\d\d? (:\d\d? ([.,]\d+)? )? )? (\ ?[ap]\.?m\b\.?)?
    (\ ?(z|utc|gmt|[+-]\d\d?(:?\d\d)?)\b)?""",
    re.VERBOSE,
)

_Source = str | os.PathLike[str] | IO[str] | IO[bytes]
_Moment = tuple[tuple[int, int, int], time | None]


class _Order(NamedTuple):
    line: int
    dates: tuple[str, ...]
    fault: str


def lead_times(
    path: _Source,
    *,
    ordered: str = "ordered",
    delivered: str = "delivered",
    leave_out: Mapping[str, str | Collection[str]] | None = None,
    date_order: Literal["DMY", "MDY", "YMD"] | None = None,
    date_format: str | None = None,
    encoding: str | None = None,
) -> NDArray[np.float64]:
    """Return the hours from order to delivery, for each row of a CSV file in turn.

    Title rows, blank rows, capitals and stray spaces do not matter. Two dates with no
    time of day are whole days apart. Changes of the clocks count only if the times
    carry offsets, such as +01:00. If any row is open or doubtful, a ValueError counts
    such rows and names the first. The limit is 100,000 orders and 20 MB.

    Args:
        path: The file's name, or an open file such as ``io.StringIO(text)``.
        ordered: The heading of the column that says when each order was placed.
        delivered: The heading of the column that says when it arrived.
        leave_out: Rows to skip, such as ``{"status": "cancelled"}``; a column may have
            a list of entries. Without it, a row marked as cancelled is refused.
        date_order: How to read 03/04/25. It is needed only if the dates fit several
            orders of day, month and year, and these give different hours.
        date_format: A format for ``datetime.strptime``, if the spelling is unusual.
        encoding: Needed only if the headings or entries named here are in none of
            UTF-8, UTF-16, Windows-1252 and Shift-JIS.

    >>> record = "Ordered;Delivered\\n21.03.2025 09:00;22.03.2025 10:30"
    >>> lead_times(io.StringIO(record))
    array([25.5])
    """
    if date_order not in (None, *_DATE_ORDERS):
        raise ValueError(f"date_order must be in {_DATE_ORDERS}, not {date_order!r}.")
    if not isinstance(leave_out, Mapping | None):
        raise TypeError("Give leave_out as a column and its entry: {'status': 'void'}.")
    skip = {
        _fold(column): set(map(_fold, [words] if isinstance(words, str) else words))
        for column, words in (leave_out or {}).items()
    }
    columns = [_fold(ordered), _fold(delivered), *skip]
    if columns[0] == columns[1]:
        raise ValueError("ordered and delivered must name different columns.")
    text = _text(path, encoding, set(columns).union(*skip.values()))
    orders = _orders(
        *_table(text, columns), columns, None if leave_out is None else skip
    )
    moments = _moments(orders, date_order, date_format)
    results = [_hours(order, moments) for order in orders]
    if bad := [i for i, result in enumerate(results) if isinstance(result, str)]:
        waiting = sum(not (orders[i].fault or orders[i].dates[1]) for i in bad)
        raise ValueError(
            f"Cannot use {len(bad):,} of {len(orders):,} rows ({waiting:,} still open)."
            f" The first is on line {orders[bad[0]].line}: {results[bad[0]]}"
        )
    return np.array(results, dtype=float)


def _fold(text: str) -> str:
    """Drop the differences of capitals, spaces and full-width characters."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


def _text(path: _Source, encoding: str | None, words: set[str]) -> str:
    if isinstance(path, str) and "\n" in path:
        raise ValueError(
            "Give a file's name, or io.StringIO(text) for the text itself."
        )
    if isinstance(path, str | os.PathLike):
        with open(os.path.expanduser(path), "rb") as file:
            return _text(file, encoding, words)
    if not hasattr(path, "read"):
        raise TypeError(f"Give a file's name or an open file, not {type(path)}.")
    data = path.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"The record is over the limit of {_MOST_BYTES // 10**6} MB.")
    if isinstance(data, str):
        return data
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ValueError("This is a workbook or an archive. Save the sheet as CSV.")
    if encoding:
        return data.decode(encoding)
    # These write the digits and separators in one of three ways, so a wrong choice
    # cannot turn one date into another. Take the one in which our words are legible.
    names = ["utf-8", "cp932", "cp1252", "utf-16-le", "utf-16-be"]
    return max(
        (data.decode(name, "replace") for name in names),
        key=lambda text: (
            sum(map(_fold(text[:100_000]).__contains__, words)),
            -text.count("\ufffd") - text.count("\uf8f0"),  # bytes with no meaning
        ),
    )


def _table(
    text: str, columns: list[str]
) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
    """Return the headings, and the rows below them with their line numbers."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    # csv.Sniffer is misled by titles, so try each separator until the headings appear.
    nearest: list[str] = []
    for separator in [*re.findall(r'(?i)\A"?sep=([^\r\n" ])', text), *",;\t|"]:
        tidy = re.sub(rf'" +(?=[\r\n{re.escape(separator)}]|\Z)', '"', text)
        lines = io.StringIO(tidy, newline=None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):
            for row in islice(reader, _MOST_TITLE_ROWS + 1):
                headings = list(map(_fold, row))
                if all(headings.count(column) == 1 for column in columns):
                    return headings, _rows(lines, separator, reader.line_num)
                nearest = max(
                    nearest,
                    list(filter(None, headings)),
                    key=lambda row: (len(set(row) & set(columns)), len(row)),
                )
    raise ValueError(
        f"Need a row with the headings {' and '.join(map(repr, columns))}, once each. "
        f"The nearest is {str(nearest):.200}. Name your own columns with ordered= and "
        "delivered=, and give encoding= if the letters look wrong."
    )


def _rows(
    lines: IO[str], separator: str, above: int
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = above + 1
    try:
        for row in reader:
            if any(map(str.strip, row)):
                yield line, list(map(_fold, row))
            line = above + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Check the quotation marks on line {line}: {error}."
        ) from None


def _orders(
    headings: list[str],
    rows: Iterator[tuple[int, list[str]]],
    columns: list[str],
    skip: dict[str, set[str]] | None,
) -> list[_Order]:
    table = list(islice(rows, _MOST_ORDERS + 1))
    if len(table) > _MOST_ORDERS:
        raise ValueError(f"The record is over the limit of {_MOST_ORDERS:,} orders.")
    # A row of its own width may have slipped, and put another date in our column.
    ragged = len({len(row) for _, row in table}) > 1
    orders, skipped = [], False
    for line, row in table:
        if row == headings:  # two exports, one below the other
            continue
        cells = dict(zip(headings, row, strict=False))
        marks = {name: word for name, word in cells.items() if word in _CANCELLED}
        fault = ""
        if any(row[len(headings) :]) or (ragged and len(row) != len(headings)):
            fault = f"it has {len(row)} entries under {len(headings)} headings."
        elif skip and any(cells.get(name) in skip[name] for name in skip):
            skipped = True
            continue
        elif marks and skip is None:
            fault = f"it is cancelled. Pass leave_out={marks}, or {{}} to count it."
        orders.append(_Order(line, tuple(cells.get(c, "") for c in columns[:2]), fault))
    if not orders:
        raise ValueError("The record has headings, but no orders to count.")
    if skip and not skipped:
        warnings.warn("No row matches leave_out. Check its spelling.", stacklevel=3)
    return orders


def _moments(
    orders: list[_Order], date_order: str | None, date_format: str | None
) -> dict[str, _Moment]:
    """Read every date that can be read, all in one order of day, month and year."""
    readings: dict[str, dict[str, _Moment]] = {
        name: {} for name in ([date_order] if date_order else _DATE_ORDERS)
    }
    for text in dict.fromkeys(text for order in orders for text in order.dates):
        with suppress(ValueError, OverflowError):
            day, clock = _day_and_clock(text, date_format)
            for name, reading in readings.items():
                if numbers := _day(day, name):
                    reading[text] = numbers, clock
    most = max(map(len, readings.values()))
    fitting = [name for name in readings if len(readings[name]) == most]
    best, *others = (readings[name] for name in fitting)
    rivals = [reading for reading in others if reading != best]
    for order in orders:
        if any(_hours(order, rival) != _hours(order, best) for rival in rivals):
            raise ValueError(
                f"Line {order.line} has {order.dates}. In which order are the day, "
                f"month and year? Pass date_order={' or '.join(map(repr, fitting))}."
            )
    return best


def _day_and_clock(text: str, date_format: str | None) -> tuple[str, time | None]:
    if date_format:
        exact = datetime.strptime(text.upper(), date_format)
        return exact.date().isoformat(), exact.timetz()
    if len(text) > 100 or re.search(r" \d\d?:\d\d ?-\d\d?:", text):
        raise ValueError  # 9:00-10:00 may be a delivery window or an offset
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    if clock := _CLOCK.search(text):
        return f"{text[: clock.start()]} {text[clock.end() :]}", _clock(clock[0])
    return text, None


@lru_cache(maxsize=4096)
def _clock(text: str) -> time:
    return parser.parse(text.upper(), tzinfos=lambda _, offset: offset).timetz()


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> tuple[int, int, int] | None:
    """Return year, month and day, in the given order unless the spelling shows another.

    dateutil.parser.parse would take missing parts from today, and swap a day and
    month that do not fit. So it supplies only the words here.
    """
    parts = [
        part
        for part in re.findall(r"\d+|[a-z]+|[^\s()年月日火水木金土曜]", text)
        if not _ENGLISH.jump(part) and _ENGLISH.weekday(part) is None
    ]
    if len(parts) != 3:
        return None
    if "年" in text or (parts[0].isdigit() and len(parts[0]) == 4):
        order = "YMD"
    elif _ENGLISH.month(parts[0]):
        order = "MDY"
    elif _ENGLISH.month(parts[1]) and (order == "MDY" or len(parts[2]) == 4):
        order = "DMY"
    year, month, day = (parts[order.index(letter)] for letter in "YMD")
    with suppress(ValueError, OverflowError):
        y = datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
        m, d = _ENGLISH.month(month) or int(month), int(day)
        # 30/02/25 passes, since it is a slip and no evidence for 25 February 2030.
        if y in _YEARS and 1 <= m <= 12 and 1 <= d <= 31:
            return y, m, d
    return None


def _hours(order: _Order, moments: dict[str, _Moment]) -> float | str:
    """Return an order's lead time, or else what is wrong with it."""
    if order.fault:
        return order.fault
    if not order.dates[1]:
        return (
            "it has no delivery date. Enter your best estimate: open orders tend to "
            "be the slow ones, so skipping them would flatter the supplier."
        )
    for text in order.dates:
        if text in moments:
            continue
        if re.fullmatch(r"[\d,]+\.?\d*", text):
            return f"{text[:60]!r} is a number. Format its column as dates, and save."
        return (
            f"{text[:60]!r} is not a whole date from {_YEARS[0]} to {_YEARS[-1]}, in "
            "the record's order of day and month. Correct it, or pass date_format."
        )
    pair = [moments[text] for text in order.dates]
    both = "{!r} and {!r}".format(*order.dates)
    if (pair[0][1] is None) != (pair[1][1] is None):
        return f"only one of {both} has a time of day."
    try:
        start, end = (datetime.combine(date(*day), at or time()) for day, at in pair)
    except ValueError:
        return f"one of {both} is past the end of its month."
    if (start.tzinfo is None) != (end.tzinfo is None):
        return f"only one of {both} has a time zone."
    if end < start:
        return f"it was delivered before it was ordered ({both})."
    return (end - start) / timedelta(hours=1)
