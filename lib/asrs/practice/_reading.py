"""Read a number as a student writes it: "r = 1,024", "2 8/35", "27.5 s" or "2μ/3"."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from asrs.practice._arithmetic import evaluate
from asrs.practice._units import SYMBOLS, spelt, time_unit

LONGEST_ENTRY = 80
EXACT = 99  # the decimal places of a fraction, or of any arithmetic

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_VARIANTS = {
    "[\t\n\r\u00a0\u2009\u202f\u3000]": " ",
    "[\u2010-\u2014\u2212]|\u30fc(?=[0-9.])": "-",
    "\u3002": ".",
    "\u3001": ",",
    "\u00b5": "μ",
    "[\u2248\u2252~]": "=",
    "[\u00f7\u2044\u2215]": "/",
    "\u00d7": "x",
    "[\u00b7\u22c5\u2217]": "*",
    r"\*\*": "^",
    r"[\[{]": "(",
    r"[\]}]": ")",
    "√": "sqrt",
    "½": " 1/2",
    "⅓": " 1/3",
    "⅔": " 2/3",
    "¼": " 1/4",
    "¾": " 3/4",
    "per ?cent$": "%",
    " +": " ",
    " ?([/%*^=+-]) ?": r"\1",
    r"^ |\.? ?$": "",
}
_LETTER = "A-Za-z\u0391-\u03c9\u3041-\u30ff\u4e00-\u9fff"
_NAME = f"{_LETTER}0-9_ '\u0304\u2080-\u2089"
_LABEL = rf"[{_LETTER}][{_NAME}]*\*?(?:\([{_NAME},.=<>≤≥|+-]*\))?"
_UNIT = rf"/?[{_LETTER}][{_LETTER} /]*(?:\^-1|\^\(-1\))?"
_WITH_UNIT = re.compile(rf"(.*?[0-9.)%]) ?(?:({_UNIT})|\(({_UNIT})\))")
_TIMES_SIGN = r"(?<=[0-9.)%μλ]) ?[xX] ?(?=[0-9.(μλ+-]|sqrt|exp|ln)"
_MIXED = r"(?<![0-9.,^/])([0-9]+) ([1-9][0-9]{0,8})/([0-9]{1,9})(?![0-9.,^])"
_SPACED = r"(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])"
_GROUPED = r"(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])"
_DECIMAL = r"[+-]?[0-9]*(?:\.([0-9]*))?(?:(?:[eE]|\*10\^\(?)([+-]?[0-9]{1,3})\)?)?"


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
    *before, last = re.split(r"=(?![^()]*\))", text)  # not that of P(n=0)
    found = _meanings(question, last)
    for part in filter(None, before):
        if not re.fullmatch(_LABEL, part):  # then it is working, as in 8/35 = 0.229
            working = _meanings(question, part)
            found = [one for one in found if any(_agree(one, w) for w in working)]
        elif _names_another_time(question, part):
            found = [one._replace(has_right_unit=False) for one in found]
    return found


def half_unit(digits: int) -> float:
    """Return the most that rounding moves a number, with room for a tie."""
    return 0.500001 / float(f"1e{digits}")


def _meanings(question: dict[str, Any], text: str) -> list[Reading]:
    symbol = next((unit for unit in question["units"] if unit in SYMBOLS), "")
    if symbol:
        text = re.sub(f"(?<![a-z])(?:{SYMBOLS[symbol]})(?![a-z])", symbol, text)
    text, unit = re.sub(_TIMES_SIGN, "*", text), ""
    match = _WITH_UNIT.fullmatch(text)
    if match and (match[2] or match[3]).lstrip("/") != symbol:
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
    found = []
    for spelling in dict.fromkeys([text.replace(",", "."), ungrouped]):
        with suppress(ValueError):
            value, degree = evaluate(spelling, symbol)
            places = _places(spelling.removesuffix(symbol).rstrip(" *"))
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


def _agree(one: Reading, other: Reading) -> bool:
    rounding = half_unit(min(one.places, other.places, 9))
    return other.has_right_unit and abs(one.value - other.value) <= rounding


def _names_another_time(question: dict[str, Any], label: str) -> bool:
    """Tell whether a label such as "t (min)" gives a time in the wrong unit."""
    wanted = [time_unit(word) for unit in question["units"] for word in unit.split()]
    named = [time_unit(word) for word in re.split("[ ()]", label) if len(label) > 1]
    return any(wanted) and any(unit and unit not in wanted for unit in named)
