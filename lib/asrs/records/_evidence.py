"""The hours between two dates, where the record leaves no doubt how to read them."""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from asrs.records._advice import name_lines
from asrs.records._dates import YEARS, Entry, Reading

A_YEAR = 365 * 24
SWAPPED = "day and month perhaps swapped"
_DAY_OR_MONTH_FIRST = re.compile(r"\d\d?[-/. ]+\d\d?[-/. ]+\d\d")

Pair = tuple[Entry, Entry]


class Problem(NamedTuple):
    cause: str  # a few words, the same for every row of its kind
    advice: str = ""


def settle(
    lines: dict[Pair, int], readings: dict[str, Reading], whole_days: bool
) -> dict[Pair, float | Problem]:
    """Return the signed hours of each pair of dates, given its first line."""
    results = {
        name: {pair: _hours(pair, reading, whole_days) for pair in lines}
        for name, reading in readings.items()
    }
    unfit = {
        name: {pair for pair in lines if any(e and e not in reading for e in pair)}
        for name, reading in readings.items()
    }

    def beats(one: str, other: str) -> bool:
        return _outweighs(results[one], results[other], unfit[one], unfit[other])

    left = [b for b in readings if not any(beats(a, b) for a in readings if a != b)]
    first, *rivals = left = left or list(readings)
    doubt = "the order of day, month and year is in doubt. "
    unfit_for_all = set.intersection(*(unfit[name] for name in left))
    for name in left:
        if against := sorted(lines[pair] for pair in unfit[name] - unfit_for_all):
            doubt += f"{name} does not fit {name_lines(against)}. "
    doubt += f"Pass date_order={' or '.join(map(repr, left))}."
    settled = dict(results[first])
    settled |= _half_converted(settled, readings[first], whole_days)
    for pair in lines:
        if any(results[rival][pair] != results[first][pair] for rival in rivals):
            settled[pair] = Problem("date_order needed", doubt)
    return settled


def _outweighs(
    ours: dict[Pair, float | Problem],
    theirs: dict[Pair, float | Problem],
    unfit_for_us: set[Pair],
    unfit_for_them: set[Pair],
) -> bool:
    """Say whether the record rules out their reading of it in favour of ours."""
    both_fit = ours.keys() - unfit_for_us - unfit_for_them
    at_stake = [(ours[p], theirs[p]) for p in both_fit if ours[p] != theirs[p]]
    spans = [
        (abs(a), abs(b))
        for a, b in at_stake
        if isinstance(a, float) and isinstance(b, float)
    ]
    # A day that is taken for the year turns days of waiting into years.
    half = max(len(at_stake) / 2, 1)
    if sum(2 * a < A_YEAR <= b for a, b in spans) > half:
        return True
    if sum(2 * b < A_YEAR <= a for a, b in spans) > half:
        return False
    if unfit_for_us - unfit_for_them:  # some rows speak for their reading
        return False
    witnesses = len(unfit_for_them - unfit_for_us)
    if witnesses >= max(len(at_stake), 3):
        return True
    # A few rows may be slips, or from elsewhere. They speak for only a few more, and
    # only if the other reading would not bring the deliveries closer to their orders.
    return witnesses**2 >= max(len(at_stake), 1) and sum(b - a for a, b in spans) >= 0


def _half_converted(
    results: dict[Pair, float | Problem], reading: Reading, whole_days: bool
) -> dict[Pair, Problem]:
    """Find the trace of a spreadsheet that expected the other order of day and month.

    It turns the days up to 12 into months, and leaves the later days as text. A few
    dates that were typed in afterwards do not hide the trace.
    """
    as_text = {entry for entry in reading if _DAY_OR_MONTH_FIRST.match(str(entry))}
    late = {entry for entry, ((_, _, day), _) in reading.items() if day > 12}
    converted = reading.keys() - as_text - late
    if min(len(converted), len(as_text & late)) <= 3 * len(as_text ^ late):
        return {}
    restored = {
        entry: ((y, d, m) if entry in converted else (y, m, d), clock)
        for entry, ((y, m, d), clock) in reading.items()
    }
    advice = (
        "the days up to 12 are spelt differently, as if a spreadsheet had taken them "
        "for months. Export the record again, or spell all of its dates alike."
    )
    return {
        pair: Problem(SWAPPED, advice)
        for pair, hours in results.items()
        if _hours(pair, restored, whole_days) != hours
    }


def _hours(pair: Pair, reading: Reading, whole_days: bool) -> float | Problem:
    if not pair[0]:
        return Problem("no order date", "fill it in, or remove the row.")
    if not pair[1]:
        return Problem(
            "still open",
            "it has no delivery date. Enter your best estimate: open orders tend to "
            "be the slow ones, so skipping them would flatter the supplier.",
        )
    for entry in pair:
        if entry not in reading:
            return _unreadable(str(entry)[:60])
    moments = [reading[entry] for entry in pair]
    if whole_days:
        moments = [(day, None) for day, _ in moments]
    if (moments[0][1] is None) != (moments[1][1] is None):
        advice = "only one has a time of day. Pass whole_days=True to ignore all times."
        return Problem("only one time of day", advice)
    try:
        start, end = (datetime.combine(date(*day), at or time()) for day, at in moments)
    except ValueError:
        return Problem("no such day", "one is past the end of its month.")
    if (start.tzinfo is None) != (end.tzinfo is None):
        return Problem("only one time zone", "only one has a time zone.")
    return (end - start) / timedelta(hours=1)


def _unreadable(text: str) -> Problem:
    if re.fullmatch(r"\d[.,]?\d*e\+\d+", text):
        advice = "a spreadsheet has rounded it, and the digits are lost. Export again."
        return Problem("date rounded away", advice)
    if re.fullmatch(r"[\d,]+\.?\d*", text):
        advice = f"{text!r} is a number. Format its column as dates, and save."
        return Problem("number for a date", advice)
    return Problem(
        "unreadable date",
        f"{text!r} is not a whole date from {YEARS[0]} to {YEARS[-1]}, in the record's "
        "order of day and month. Correct it, or pass date_format.",
    )
