"""Questions that mark an answer without showing it. End a cell with one."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

from asrs._support import checks
from asrs.practice._question import Question
from asrs.practice._reading import half_unit

__all__ = ["choice", "number", "sealed"]

_MOST_FIGURES = 12
_ASKS_PERCENT = re.compile(r"(?i)per ?cent(?!ile)|(?<![\d ]) ?%")


def number(
    question: str,
    answer: float,
    digits: int = 3,
    mistakes: Mapping[float, str] | None = None,
    *,
    unit: str | None = None,
    steps: Mapping[str, float | tuple[float, int]] | None = None,
) -> object:
    """Ask for a number, to `digits` decimal places.

    It may be typed as 0.75, 0,75, 3/4, 75% or 3*2^-2. `mistakes` maps the values that
    known mistakes give to a remark on each. `unit` is the answer's, such as "s",
    "per hour" or "μ": an entry may end with it, and with no other. `steps` maps
    questions, in order, to the intermediate values that a reader may check after a
    wrong answer. Each is a number, or a pair (number, digits).
    """
    content = _asked(question, answer, digits)
    answer, digits = content["answer"], content["digits"]
    remarks: list[tuple[float, str]] = []
    for value, remark in _mapping("mistakes", {} if mistakes is None else mistakes):
        value = checks.number("a mistake", value)
        for other in [answer, *(earlier for earlier, _ in remarks)]:
            gap = min(abs(value - other), abs(round(value, digits) - other))
            if gap <= half_unit(digits):
                name = "the answer" if other == answer else "the mistake"
                raise ValueError(
                    f"the mistake {value:g} cannot be told from {name} {other:g} "
                    f"at {digits} decimal places"
                )
        remarks.append((value, remark))
    content["mistakes"] = remarks
    if unit is not None:
        content["unit"] = _text("unit", unit)
        content["in_percent"] = bool(_ASKS_PERCENT.search(unit))
    if steps is not None:
        if not isinstance(steps, Mapping):
            raise TypeError(f"steps must be a dict of values, not {steps!r:.60}")
        if steps:
            content["steps"] = [_step(*step, digits) for step in steps.items()]
    return Question(content)


def _asked(question: object, answer: Any, digits: Any) -> dict[str, Any]:
    question, answer = _text("question", question), checks.number("answer", answer)
    digits = checks.count("digits", digits, most=_MOST_FIGURES)
    if abs(answer) >= 10 ** (_MOST_FIGURES - digits):
        raise ValueError(
            f"{answer:g} to {digits} decimal places has over {_MOST_FIGURES} figures"
        )
    if 1e-13 < abs(answer) <= half_unit(digits):
        raise ValueError(f"the answer {answer:g} rounds to 0; ask for more digits")
    tolerance = half_unit(digits)
    precision = f"Give {digits} decimal place{'s' * (digits > 1)}."
    if digits == 0:
        precision = "Give the nearest whole number."
        if abs(answer - round(answer)) < 1e-6:
            tolerance, precision = 1e-6, "Give a whole number."
    return {
        "text": question,
        "precision": precision,
        "answer": answer,
        "digits": digits,
        "tolerance": tolerance,
        "in_percent": bool(_ASKS_PERCENT.search(question)),
        "mistakes": [],
    }


def _step(question: object, value: object, digits: int) -> dict[str, Any]:
    pair = value if isinstance(value, tuple) and len(value) == 2 else (value, digits)
    try:
        return _asked(question, *pair)
    except (TypeError, ValueError) as error:
        raise type(error)(f"in the step {question!r:.60}: {error}") from None


def choice(question: str, right: str, because: str, wrong: Mapping[str, str]) -> object:
    """Ask for one of several options. `wrong` maps each wrong one to its reason.

    The order of the options depends on their text alone.
    """
    question = _text("question", question)
    options = [(_text("right", right), True, _text("because", because))]
    for option, reason in _mapping("wrong", wrong):
        text = _text("a wrong option", option)
        if any(text == earlier for earlier, _, _ in options):
            raise ValueError(f"the option {text!r} is given twice")
        options.append((text, False, reason))
    if len(options) < 2:
        raise ValueError("wrong is empty; a choice needs a wrong option")
    options.sort(key=lambda o: hashlib.sha256(f"{question}{o[0]}".encode()).digest())
    return Question({"text": question, "options": options})


def sealed(seal: str) -> object:
    """Ask a question that the book has encoded, so that its cell shows no answer."""
    try:
        question = Question.from_seal(seal)
        repr(question)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError(
            "this question's text is damaged; copy its cell from a fresh notebook"
        ) from None
    return question


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text, not {value!r:.60}")
    if not value.strip():
        raise ValueError(f"{name} is empty")
    return " ".join(value.split())


def _mapping(name: str, value: object) -> list[tuple[object, str]]:
    if not isinstance(value, Mapping):
        raise TypeError(f"{name} must be a dict of remarks, not {value!r:.60}")
    return [(key, _text(f"{name}[{key!r}]", remark)) for key, remark in value.items()]
