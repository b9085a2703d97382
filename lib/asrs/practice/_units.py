"""Which units a question accepts, and one spelling for each."""

import re
from typing import Any

SYMBOLS = {"μ": "mu|u", "λ": "lambda"}  # units that may stand inside the arithmetic
_TIMES = {
    "second": "s|secs?|seconds?|秒",
    "minute": "mins?|minutes?|分",
    "hour": "h|hrs?|hours?|時間",
    "day": "d|days?|日",
}
_COUNTED = re.compile(r"(?i)(?:how many|number of) ((?:\w+ )??\w\w+s)\b")
_RATE = re.compile(r"\b(?:an?|per) (second|minute|hour|day)\b")
_IMPLIED = {
    r"multiple of ([μλ])": r"\1",
    r"\bin (seconds|minutes|hours|days)\b": r"\1",
    r"(?i)what factor": "times",
    r"(?i)^what is the (?:mean stock|(?:\w+ )?reorder point)|which reorder": "pallets",
}


def time_unit(word: str) -> str | None:
    return next((t for t, names in _TIMES.items() if re.fullmatch(names, word)), None)


def spelt(unit: str) -> str:
    """Return a unit in one form: "Pallets an hr" becomes "pallet / hour"."""
    unit = re.sub(r"([a-z]+)\^\(?-1\)?", r"/\1", unit.lower())
    words = []
    for word in unit.replace("/", " / ").split():
        singular = word.removesuffix("s") if len(word) > 3 else word
        is_per = word in ("per", "a", "an", "each")
        words.append("/" if is_per else time_unit(word) or singular)
    return " ".join(words)


def with_units(question: dict[str, Any]) -> dict[str, Any]:
    """Add the `units` that may follow an entry, and the `unit_advice` for any other.

    They come from the question's `unit`, and else from its text.
    """
    text = question["text"]
    counted = match[1] if (match := _COUNTED.search(text)) else ""
    unit = question.get("unit") or _implied(text, counted)
    noun, _, per = (part.strip() for part in spelt(unit).partition("/"))
    nouns = {noun}
    if counted and noun in ("", spelt(counted), last := spelt(counted).split()[-1]):
        nouns |= {spelt(counted), last}
    units = nouns | {f"{noun} / {per}".strip() for noun in [*nouns, ""] if per}
    if noun == "time":
        units.add("x")
    if unit in SYMBOLS:
        advice = f"Give the answer as a multiple of {unit}."
    elif not unit or noun in ("time", "value"):
        advice = "Give the number alone, with no unit."
    else:
        name = f"{noun}s" if noun in _TIMES and not per else unit
        advice = f"Give the answer {'in ' * bool(noun)}{name}."
    return question | {"units": sorted(units - {""}), "unit_advice": advice}


def _implied(text: str, counted: str) -> str:
    if counted:
        rate = _RATE.search(text)
        return f"{counted} per {rate[1]}" if rate else counted
    for pattern, unit in _IMPLIED.items():
        if match := re.search(pattern, text):
            return match.expand(unit)
    return f"per {rate[1]}" if (rate := _RATE.search(text)) else ""
