"""Which units and words a question accepts, and one spelling for each unit."""

import re
from typing import Any

_SYMBOLS = {"μ": "mu|u", "λ": "lambda"}  # units that may stand inside the arithmetic
_TIMES = {
    "second": "s|secs?|seconds?|秒",
    "minute": "mins?|minutes?|分",
    "hour": "h|hrs?|hours?|時間",
    "day": "d|days?|日",
}
_COUNTED = re.compile(r"(?i)(?:how many|number of) ((?:\w+ )??\w\w+s)\b")
_RATE = re.compile(r"\b(?:an?|per) (second|minute|hour|day)\b")
_SHARE = re.compile(
    r"(?i)what (?:share|fraction|is (?:\S+ ){1,2}(?:probability|chance|utilisation))"
)
_EVENT = r"((?:single |dual )?command|trip|cycle|job|request|retrieval)"
_MULTIPLIED = re.compile(r"multiplies (?:(\w)([₀-₉])|π\((\d+)\))")
_LEAD_INS = {
    r"what is the (?:least|smallest)|how many \w+ are needed": "≥|^at least",
    r"what is the (?:largest|greatest)": "≤|^at most",
    r"^(?:\w+ )?which (reorder point|\w+)": r"^\1(?= ?[0-9][^=]*$)",
}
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

    They come from the question's `unit`, and else from its text. So do the `symbol`
    that the answer multiplies, and the `lead_in`, a pattern for words that mean "=".
    """
    text = question["text"]
    asking = re.split(r"\. (?=.*\?)", text)[-1]  # without the sentences that give data
    counted = match[1] if (match := _COUNTED.search(text)) else ""
    unit = question.get("unit") or _implied(text, asking, counted)
    noun, _, per = (part.strip() for part in spelt(unit).partition("/"))
    nouns = {noun}
    if counted and noun in ("", spelt(counted), last := spelt(counted).split()[-1]):
        nouns |= {spelt(counted), last}
    if per:
        units = nouns | {f"{noun} / {per}".strip() for noun in [*nouns, "", "time"]}
    else:  # a time is that of any event named, and a count that of "a" or "each" one
        article = "" if noun in _TIMES else "(?:a|each|per) "
        events = re.findall(rf"\b{article}{_EVENT}", text)
        events += [event.split()[-1] for event in events]
        units = nouns | {f"{n} / {event}" for n in nouns - {""} for event in events}
    if noun == "time":
        units.add("x")
    if unit in _SYMBOLS:
        advice = f"Give the answer as a multiple of {unit}."
    elif not unit or noun in ("time", "value"):
        advice = "Give the number alone, with no unit."
    else:
        name = f"{noun}s" if noun in _TIMES and not per else unit
        advice = f"Give the answer {'in ' * bool(noun)}{name}."
    found = {form: re.search(words, asking, re.I) for words, form in _LEAD_INS.items()}
    return question | {
        "units": sorted(units - {""}),
        "unit_advice": advice,
        "symbol": _symbol(noun, asking),
        "lead_in": next((m.expand(form) for form, m in found.items() if m), None),
    }


def _symbol(noun: str, asking: str) -> tuple[str, str] | None:
    """Return what the answer is a multiple of, and a pattern for its spellings."""
    if noun in _SYMBOLS:
        return noun, f"{noun}|(?<![a-z])(?:{_SYMBOLS[noun]})(?![a-z])"
    if not (match := _MULTIPLIED.search(asking)):
        return None
    letter, subscript, state = match.groups()
    if state:
        return f"π({state})", rf"(?:π|pi)\({state}\)"
    return letter + subscript, f"{letter}_?[{subscript}{ord(subscript) - ord('₀')}]"


def _implied(text: str, asking: str, counted: str) -> str:
    if _SHARE.search(asking):
        return ""
    asks_rate = re.search(r"(?i)\b(?:rate|throughput|how often)\b", asking)
    rate = _RATE.search(asking) or (_RATE.search(text) if asks_rate else None)
    if counted:
        return f"{counted} per {rate[1]}" if rate else counted
    for pattern, unit in _IMPLIED.items():
        if match := re.search(pattern, text):
            return match.expand(unit)
    return f"per {rate[1]}" if rate else ""
