"""Read dates as people spell them, in each order of day, month and year."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

try:
    from dateutil import parser
except ImportError as error:
    raise ImportError(
        "asrs.records needs python-dateutil: run `pip install python-dateutil`."
    ) from error

# The years that two digits stand for. Others, such as 9999, are placeholders.
YEARS = range(1969, 2069)
DATE_ORDERS = ("DMY", "MDY", "YMD")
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

Entry = str | date  # a workbook or a DataFrame may hold real dates
Reading = dict[Entry, tuple[tuple[int, int, int], time | None]]


def readings(
    entries: Iterable[Entry], orders: Iterable[str], date_format: str | None
) -> dict[str, Reading]:
    """For each order of day, month and year, read every date that fits it."""
    found: dict[str, Reading] = {order: {} for order in orders}
    for entry in set(entries):
        with suppress(ValueError, OverflowError):
            day, clock = _day_and_clock(entry, date_format)
            for order, reading in found.items():
                if numbers := _day(day, order):
                    reading[entry] = numbers, clock
    return found


def _day_and_clock(entry: Entry, date_format: str | None) -> tuple[str, time | None]:
    text = str(entry)
    if date_format and isinstance(entry, str):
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
        if y in YEARS and 1 <= m <= 12 and 1 <= d <= 31:
            return y, m, d
    return None
