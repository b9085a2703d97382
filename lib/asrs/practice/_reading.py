"""Read a number as a student writes it: "r = 1,024", "2 8/35", "27.5 s" or "2μ/3"."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from asrs.practice._arithmetic import SYMBOL, evaluate
from asrs.practice._units import spelt, time_unit

LONGEST_ENTRY = 80
EXACT = 99  # the decimal places of a fraction, or of any arithmetic

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_ABOUT = r"about|around|roughly|approx(?:imately|\.)?"
_VARIANTS = {
    "[\t\n\r\u00a0\u2009\u202f\u3000]": " ",
    "[\u2010-\u2014\u2212]|\u30fc(?=[0-9.])": "-",
    "\u3002": ".",
    "\u3001": ",",
    "\u00b5": "μ",
    "[\u2248\u2252~]": "=",
    "[\u00f7\u2044\u2215]": "/",
    "\u00d7": "x",
    "(?<![0-9])·|·(?![0-9])|[\u22c5\u2217]": "*",
    ">=|[\u2267\u2a7e]": "≥",
    "<=|[\u2266\u2a7d]": "≤",
    r"\.{2,}": "…",
    r"\*\*": "^",
    r"[\[{]": "(",
    r"[\]}]": ")",
    "√": "sqrt",
    "½": " 1/2",
    "⅓": " 1/3",
    "⅔": " 2/3",
    "¼": " 1/4",
    "¾": " 3/4",
    " +": " ",
    "(?i)(?<=[0-9.)…]) ?per ?cent(?= ?(?:[.()=]|$))": "%",
    " ?([/%*^=≥≤+-]) ?": r"\1",
    r"^ |\.? ?$": "",
    f"(?i)(?:^|(?<=[=(]))(?:{_ABOUT}) ?(?=[0-9.-])": "=",
}
_LETTER = "A-Za-z\u0391-\u03c9\u3041-\u30ff\u4e00-\u9fff"
_NAME = f"{_LETTER}0-9_ '\u0304\u2080-\u2089"
_LABEL = rf"[{_LETTER}][{_NAME}]*\*?(?:\([{_NAME},.=<>≤≥|+-]*\))?"
_E = rf"e(?![{_LETTER}])"
_WORD = rf"[{_LETTER}][{_LETTER}0-9_₀-₉]*"
_UNIT = rf"(?!/?{_E})/?[{_LETTER}][{_LETTER} /]*(?:\^-1|\^\(-1\))?"
_KNOWN = "(?:e|exp|ln|sqrt|x)[0-9]*$"
_WITH_UNIT = re.compile(rf"(.*?(?:[0-9.)%{SYMBOL}]|{_E})) ?(?:({_UNIT})|\(({_UNIT})\))")
_TWICE = re.compile(rf"(.+ |[0-9.,/%…]+)\(=?([^()]+)\)( ?{_UNIT}|)")
_TIMES_SIGN = rf"(?<=[0-9.)%{SYMBOL}]) ?[xX] ?(?=[0-9.({SYMBOL}+-]|sqrt|exp|ln|{_E})"
_RAISED_POINT = r"((?<![0-9.])0|^-?[0-9]+(?=·[0-9]+(?:\*10\^.*)?$))·"
_MIXED = r"(?<![0-9.,^/])([0-9]+) ([1-9][0-9]{0,8})/([0-9]{1,9})(?![0-9.,^])"
_SPACED = r"(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])"
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])"
_DECIMAL = r"[+-]?(?!e)[0-9]*(?:\.([0-9]*))?(?:(?:[eE]|\*10\^\(?)([+-]?[0-9]{1,3})\)?)?"


class Reading(NamedTuple):
    spelling: str
    value: float
    places: int
    is_percent: bool
    has_right_unit: bool


def readings(question: dict[str, Any], entry: str) -> list[Reading]:
    """Return each thing that an entry can mean. A huge number raises OverflowError."""
    if len(entry := entry.strip(" ")) > LONGEST_ENTRY:
        return []
    text = re.sub("[⁰¹²³⁴-⁹⁺⁻]+", lambda m: f"^{m[0].translate(_SUPERSCRIPTS)}", entry)
    text = text.translate(_FULL_WIDTH)
    for variant, plain in _VARIANTS.items():
        text = re.sub(variant, plain, text)
    if question["lead_in"]:
        text = re.sub(f"(?:{question['lead_in']}) ?", "=", text, flags=re.I)
    *before, last = re.split(r"=(?![^()]*\))", text)  # not that of P(n=0)
    found = _said_twice(question, last) or _meanings(question, last)
    for part in filter(None, before):
        if not _is_label(question, part):  # then it is working, as in 8/35 = 0.229
            working = _meanings(question, part)
            found = [one for one in found if any(_agree(one, w) for w in working)]
        elif _names_another_time(question, part):
            found = [one._replace(has_right_unit=False) for one in found]
    return found


def half_unit(digits: int) -> float:
    """Return the most that rounding moves a number, with room for a tie."""
    return 0.500001 / float(f"1e{digits}")


def _is_label(question: dict[str, Any], text: str) -> bool:
    """Accept a name, or a formula such as z1/z0. In "1-p = 0.75", p is not 0.75."""
    if re.fullmatch(_LABEL, text):
        return True
    names = [w for w in re.findall(_WORD, text) if not re.match(_KNOWN, w)]
    if len(names) < 2 or not re.search("[/*^+-]", text) or _meanings(question, text):
        return False
    try:  # it is well formed if it can be worked out with a number for each name
        evaluate(re.sub(_WORD, lambda word: f"({word.start() + 2})", text))
    except ValueError:
        return False
    return True


def _said_twice(question: dict[str, Any], text: str) -> list[Reading]:
    """Read "37/60 (0.617)" as one value and as a product, if its two parts agree."""
    if not (match := _TWICE.fullmatch(text)) or match[1].rstrip(" ") == match[2]:
        return []
    first, second, unit = match[1].rstrip(" "), match[2], match[3]
    found = [
        reading._replace(spelling=f"{first} = {second}")
        for one in _meanings(question, first + unit)
        for other in _meanings(question, second + unit)
        if one.has_right_unit and _agree(one, other, min(question["digits"], 2))
        for reading in (one, other)
    ]
    return found and found + _meanings(question, f"{first}*({second}){unit}")


def _meanings(question: dict[str, Any], text: str) -> list[Reading]:
    text, is_cut = re.subn("(?<=[0-9])…(?![0-9.])", "", text)
    found = _values(question, text)
    # 0.616… lies between 0.616 and 0.617, so try the middle too.
    return found + [
        one._replace(
            value=one.value + (-0.5 if one.value < 0 else 0.5) / 10**one.places
        )
        for one in found
        if is_cut and max(question["digits"], 1) <= one.places <= 12
    ]


def _values(question: dict[str, Any], text: str) -> list[Reading]:
    if SYMBOL in text:
        return []
    symbol, spellings = question["symbol"] or (SYMBOL, SYMBOL)
    text, unit = re.sub(_TIMES_SIGN, "*", re.sub(spellings, SYMBOL, text)), ""
    if match := _WITH_UNIT.fullmatch(text):
        text, unit = match[1], spelt(match[2] or match[3])
    text = re.sub(_MIXED, _mixed_number, text)
    text = re.sub(_SPACED, lambda digits: digits[0].replace(" ", ""), text)
    is_percent = bool(re.fullmatch(r"[+-]?(?:\([^%]*\)|[^%+-]*)%", text))
    if is_percent:  # the sign covers all of 200/3%, but only the last term of 1-25%
        text = text[:-1]
    fits = unit in question["units"] or not unit
    if is_percent and question.get("unit") and not question["in_percent"]:
        fits = False
    ungrouped = re.sub(_GROUPED, lambda digits: digits[0].replace(",", ""), text)
    pointed = re.sub(_RAISED_POINT, r"\1.", text) if question["digits"] else ungrouped
    ways = text.replace(",", "."), ungrouped, pointed
    found = []
    for way in dict.fromkeys(way.replace("·", "*") for way in ways):
        with suppress(ValueError):
            value, degree = evaluate(way)
            places = _places(way.removesuffix(SYMBOL).rstrip(" *"))
            spelling = way.replace(SYMBOL, symbol)
            is_right = fits and degree in (0, 1)
            if not is_percent or question["in_percent"]:  # % may repeat the unit
                found.append(Reading(spelling, value, places, is_percent, is_right))
            if is_percent and not (question["in_percent"] and question.get("unit")):
                share = value / 100, min(places + 2, EXACT)
                found.append(Reading(spelling, *share, is_percent, is_right))
    return found


def _mixed_number(match: re.Match[str]) -> str:
    whole, top, bottom = match.groups()
    return f"({whole}+{top}/{bottom})" if int(top) < int(bottom) else match[0]


def _places(spelling: str) -> int:
    if not spelling or not (match := re.fullmatch(_DECIMAL, spelling)):
        return EXACT
    return min(max(len(match[1] or "") - int(match[2] or 0), 0), EXACT)


def _agree(one: Reading, other: Reading, least_places: int = 0) -> bool:
    rounding = half_unit(max(min(one.places, other.places, 9), least_places))
    return other.has_right_unit and abs(one.value - other.value) <= rounding


def _names_another_time(question: dict[str, Any], label: str) -> bool:
    """Tell whether a label such as "t (min)" gives a time in the wrong unit."""
    wanted = [time_unit(word) for unit in question["units"] for word in unit.split()]
    named = [time_unit(word) for word in re.split("[ ()]", label) if len(label) > 1]
    return any(wanted) and any(unit and unit not in wanted for unit in named)
