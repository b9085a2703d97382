"""The rules that tie the numbers in a chapter's prose to its cells."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from bookkit.chapters.chapter import Cell, Chapter
from bookkit.chapters.stored import ANSWERS

# Decimals, percentages, and whole numbers of three digits or more.
NUMBER = re.compile(r"(?<![\w.])(?:\d+(?:,\d{3})*\.\d+%?|\d+%|\d+(?:,\d{3})+|\d{3,})")
NOT_A_RESULT = re.compile(
    r"\(\d\.\d+(\.\d)?\)|Section \d\.\d"  # the paper's numbering
    r"|`[^`]*`|\\pi\([01]+\)|https?://\S+"  # code, racks and addresses
    r"|(?m:^:[\w-]+:.*)"  # a directive's options
    r"|(95|99\.9)%|16 digits|FEM 9\.851"
)
# 78/35, \frac{78}{35} and \tfrac12, but no power, subscript or factorial.
_WHOLE = r"\d+(?:(?:,|\{,\})\d{3})*"
FRACTION = re.compile(
    rf"(?<![\w.^/])(?<![\^_]\{{)(?<!\^\{{-)({_WHOLE}) ?/ ?({_WHOLE})(?![\d^!/]|\.\d)"
    rf"|\\[dt]?frac *(\d|\{{{_WHOLE}\}}) *(\d|\{{{_WHOLE}\}})"
)
_LIST = re.compile(r"\((\d+(?:, *\d+)+)\) ?/ ?([1-9]\d*)")  # (2, 2, 1)/5
# In a cell: 3 / 4, Fraction(3, 4), and SymPy's 3*z1/4 and z1/4.
_QUOTIENT = re.compile(
    r"(?<![\w.])(?:(\d+)(?: ?\* ?[a-z]\w*)?|[a-z]\w*) ?/ ?(\d+)(?![\d.])"
    r"|(?:Fraction|Rational)\((\d+), (\d+)\)"
)
_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+")
_INTEGER = re.compile(r"(?<![\w.])\d+(?![\d.])")


def numbers_come_from_cells(chapter: Chapter) -> Iterator[str]:
    computed = " ".join(f"{_code(cell)} {_printed(cell)}" for cell in chapter.code)
    known = re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", computed))
    for cell in chapter.cells:
        for number in dict.fromkeys(NUMBER.findall(NOT_A_RESULT.sub("", cell.prose))):
            if number.replace(",", "").rstrip("%") not in known:
                yield cell.says(
                    f"no cell gives the number {number}. Correct it, or have a cell "
                    "print it with the same digits."
                )


def fractions_come_from_cells(chapter: Chapter) -> Iterator[str]:
    values = Values(chapter)
    for cell in chapter.cells:
        for top, bottom in dict.fromkeys(fractions_in(cell.prose)):
            if not values.include(top, bottom, cell):
                where = "this exercise" if cell.exercise else "this section"
                yield cell.says(
                    f"no cell of {where} gives the fraction {top}/{bottom}. Correct "
                    f"it, print it, or assert that a result equals {top} / {bottom}."
                )
        for match in _LIST.finditer(NOT_A_RESULT.sub("", cell.prose)):
            tops, bottom = _integers(match[1]), int(match[2])
            if not values.include_list(tops, bottom, cell):
                yield cell.says(
                    f"no cell gives {match[0]}. Correct it, or assert that a result "
                    f"equals np.array({tops}) / {bottom}."
                )


class Values:
    """The values that a chapter's cells write, print or ask for."""

    def __init__(self, chapter: Chapter) -> None:
        self._of = {cell: _CellValues(cell) for cell in chapter.code}

    def include(self, top: int, bottom: int, quoted_in: Cell) -> bool:
        """A simple fraction is somewhere in any chapter, so it must be close by."""
        is_simple = Fraction(top, bottom).denominator < 10
        here = quoted_in.section, quoted_in.exercise
        return any(
            values.include(top, bottom)
            for cell, values in self._of.items()
            if not is_simple or (cell.section, cell.exercise) == here
        )

    def include_list(self, tops: list[int], bottom: int, quoted_in: Cell) -> bool:
        """Look for one line with the whole list, or else for each fraction."""
        rows = [row for values in self._of.values() for row in values.rows]
        return any(
            bottom in row and row[k : k + len(tops)] == tops
            for row in rows
            for k in range(len(row))
        ) or all(self.include(top, bottom, quoted_in) for top in tops)


class _CellValues:
    def __init__(self, cell: Cell) -> None:
        # A question's code holds wrong answers, and a figure's holds positions.
        code = "" if cell.kind or cell.figure or "starter" in cell.tags else _code(cell)
        asked = [out.get("metadata", {}).get(ANSWERS, "") for out in cell.node.outputs]
        shown = "\n".join([_printed(cell), *asked])
        text = f"{code}\n{shown}"
        self._exact = {Fraction(decimal) for decimal in _DECIMAL.findall(text)}
        self._written = {
            (int(top or first or 1), int(bottom or second))
            for top, bottom, first, second in _QUOTIENT.findall(text)
        }
        self._exact |= {Fraction(*pair) for pair in self._written if pair[1]}
        decimals = map(Decimal, _DECIMAL.findall(shown))
        self._rounded = [d for d in decimals if len(d.as_tuple().digits) >= 3]
        self.rows = [_integers(row) for row in text.splitlines()]

    def include(self, top: int, bottom: int) -> bool:
        value, decimal = Fraction(top, bottom), Decimal(top) / bottom
        is_scaled = value.denominator >= 10 and any(  # as in "975 P: 8 32 96"
            top in row and bottom == max(row) for row in self.rows
        )
        if value.denominator != bottom:  # else 2/4, a slip for 3/4, would pass as 1/2
            return (top, bottom) in self._written or is_scaled
        rounds = any(abs(decimal - d) <= _half_unit(d) for d in self._rounded)
        return value in self._exact or rounds or is_scaled


def _integers(text: str) -> list[int]:
    return [int(digits) for digits in _INTEGER.findall(text)]


def _half_unit(decimal: Decimal) -> Decimal:
    return Decimal("0.5").scaleb(int(decimal.as_tuple().exponent))


def fractions_in(prose: str) -> Iterator[tuple[int, int]]:
    for match in FRACTION.finditer(NOT_A_RESULT.sub("", prose)):
        top, bottom = (int(re.sub(r"\D", "", n)) for n in match.groups() if n)
        if bottom:
            yield top, bottom


def _code(cell: Cell) -> str:
    return re.sub(r"(?<=\d)_|# .*", "", cell.source)  # comments do not count


def _printed(cell: Cell) -> str:
    outputs = cell.node.outputs
    return "\n".join(
        output.get("text") or " ".join(map(str, output.get("data", {}).values()))
        for output in outputs
    )
