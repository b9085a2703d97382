"""Mark an entry. The site's practice-marking.js does the same, step for step."""

import math
from typing import Any

from asrs.practice._reading import EXACT, Reading, half_unit, readings

NEEDS_HELP = ("mistake", "wrong")
_VERDICTS = ["right", "mistake", "close", "wrong", "unit"]  # the best reading counts
_UNREAD = "That cannot be read. Type a number, as in 0.75, 3/4, 75% or 3*2^-2."


def mark(question: dict[str, Any], entry: str) -> tuple[str, str]:
    """Return a verdict, and what to tell the reader."""
    marker = _mark_choice if "options" in question else _mark_entry
    verdict, message = marker(question, entry)
    if verdict in NEEDS_HELP:
        see = "Check your steps below, or see" if question.get("steps") else "See"
        message += f" {see} {question.get('help', 'the hint or the text above')}."
    return verdict, message


def mark_step(step: dict[str, Any], entry: str) -> tuple[str, str]:
    verdict, message = _mark_entry(step, entry)
    if verdict == "right":
        message += " Go on from here."
    elif verdict == "wrong":
        message += " Look for the slip in this step, or before it."
    return verdict, message


def _mark_choice(question: dict[str, Any], entry: str) -> tuple[str, str]:
    for text, is_right, reason in question["options"]:
        if text == entry:
            verdict, word = ("right", "Right") if is_right else ("wrong", "Not yet")
            return verdict, f"{word}. {reason}"
    if entry:
        return "unread", "The options have changed since you answered. Choose again."
    return "unread", "Choose an answer first."


def _mark_entry(question: dict[str, Any], entry: str) -> tuple[str, str]:
    try:
        found = readings(question, entry)
    except OverflowError:
        return "unread", "That is too large to work out."
    if not found:
        return "unread", _UNREAD
    marks = [(*_mark_number(question, reading), reading) for reading in found]
    verdict, message, best = min(marks, key=lambda mark: _VERDICTS.index(mark[0]))
    spellings = dict.fromkeys(reading.spelling for reading in found)
    if verdict == "unit":
        return verdict, message
    if len(spellings) > 1:
        tried = " and as ".join(spellings) if verdict == "wrong" else best.spelling
        message += f" Your entry was read as {tried}."
    elif best.places == EXACT and verdict != "right" and abs(best.value) < 1e6:
        message += f" Your entry comes to {_shown(best.value, question['digits'])}."
    return verdict, message


def _mark_number(question: dict[str, Any], reading: Reading) -> tuple[str, str]:
    answer, digits = question["answer"], question["digits"]
    value, places = reading.value, reading.places

    def is_near(target: float, distance: float) -> bool:
        return abs(value - target) <= min(distance, 0.1 * abs(target))

    if not reading.has_right_unit:
        return "unit", f"Not yet. {question['unit_advice']}"
    if abs(value - answer) <= question["tolerance"]:
        return "right", "Right."
    for mistake, remark in question["mistakes"]:
        if abs(value - mistake) <= half_unit(digits):
            return "mistake", f"Not yet. {remark}"
    if places < digits and is_near(answer, half_unit(places)):
        return "close", f"Close, but too coarse. {question['precision']}"
    if digits and is_near(answer, 3 * half_unit(digits)):
        return "close", "Close. Check the last digit, and round only at the end."
    # One figure is no sign of a mistake: 3 is more often a guess than 2.889 rounded.
    is_rounded = places < digits and abs(value) > 19 * half_unit(places)
    for mistake, remark in question["mistakes"]:
        if is_rounded and is_near(mistake, half_unit(places)):
            return "mistake", f"Not yet. {remark}"
    if percentage := _percentage_remark(question, reading):
        return "close", f"Not yet. {percentage}"
    return "wrong", "Not yet."


def _percentage_remark(question: dict[str, Any], reading: Reading) -> str | None:
    """Explain an entry that is 100 times too large or too small."""
    answer = question["answer"]

    def is_times(factor: float) -> bool:
        rounding = max(half_unit(reading.places), factor * question["tolerance"])
        target: float = factor * answer
        return abs(reading.value - target) <= min(rounding, 0.1 * abs(target))

    if question["in_percent"]:
        if not reading.is_percent and is_times(0.01):
            return "The question asks for a percentage, so multiply a share by 100."
    elif question["digits"] and abs(answer) <= 1 and not question.get("unit"):
        if not reading.is_percent and is_times(100):
            return "That looks like a percentage. Add the sign %, or divide by 100."
        if reading.is_percent and is_times(0.01):
            return "A percentage is 100 times the share. Leave out the sign %."
    return None


def _shown(value: float, digits: int) -> str:
    """Round by hand, since Python and JavaScript print a tie differently."""
    places = min(digits + 2, 8)
    figures = str(math.floor(abs(value) * 10**places + 0.5)).zfill(places + 1)
    text = f"{figures[:-places]}.{figures[-places:]}".rstrip("0").rstrip(".")
    return f"-{text}" if value < 0 and text != "0" else text
