"""Lay out a set's sheets, and its key, as HTML files with one sheet to a page."""

from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from string import ascii_lowercase

from homework.problem import Problem, in_words
from homework.sets import Kind, Set
from homework.typeset import typeset

Sheets = Sequence[Sequence[Problem]]

_INSTRUCTIONS = """\
<p class="name">Name</p>
<p class="note">You need a calculator and <i>Which Slots Are Full?</i>, whose notation
is used here. Deliveries have rate <i>λ</i> and requests rate <i>μ</i>. Show your
working on separate paper, marked with this sheet’s number. Give exact fractions unless
decimals are asked for. Marks are in brackets. Each problem names its reading, which
may go further than the lecture.</p>"""
_MARKING = """\
<p class="note">Answers are boxed. Accept equivalent forms, and a last decimal that is
out by one; the exact fraction before a decimal is not required. After a slip, give the
later marks for a right method. Answers in one step share its marks equally.</p>"""


def sheets_page(homework: Set, sheets: Sheets) -> str:
    articles = [_sheet(homework, *numbered) for numbered in enumerate(sheets, start=1)]
    return _document(f"Homework {homework.number}: sheets", "sheets", articles)


def student_page(homework: Set, number: int, sheet: Sequence[Problem]) -> str:
    title = f"Homework {homework.number}: sheet {number}"
    return _document(title, "sheets", [_sheet(homework, number, sheet)])


def key_page(homework: Set, sheets: Sheets, seed: int) -> str:
    articles = [
        _article(
            homework, f"Key to sheet {number}, seed {seed}", _MARKING, sheet, _answers
        )
        for number, sheet in enumerate(sheets, start=1)
    ]
    return _document(f"Homework {homework.number}: key", "key", articles)


def _sheet(homework: Set, number: int, sheet: Sequence[Problem]) -> str:
    return _article(homework, f"Sheet {number}", _INSTRUCTIONS, sheet, _questions)


def _document(title: str, role: str, articles: Sequence[str]) -> str:
    style = files("homework").joinpath("style.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n"
        f'<body class="{role}">\n{"".join(articles)}</body>\n</html>\n'
    )


def _article(
    homework: Set,
    label: str,
    preface: str,
    sheet: Sequence[Problem],
    show: Callable[[Kind, Problem], Iterator[str]],
) -> str:
    lines = [
        f"<article>\n<header><h1>Homework {homework.number}: {homework.title}</h1>"
        f"<span>{label}</span></header>\n{preface}"
    ]
    for number, (kind, problem) in enumerate(
        zip(homework.kinds, sheet, strict=True), 1
    ):
        lines += [
            f"<section>\n<h2>{number}. {kind.title}"
            f'<span class="marks">{problem.marks} marks</span></h2>',
            *show(kind, problem),
            "</section>",
        ]
    return "\n".join([*lines, "</article>\n"])


def _questions(kind: Kind, problem: Problem) -> Iterator[str]:
    reading = ", and ".join(
        f"{in_words([f'“{section}”' for section in sections])} in Chapter {chapter}"
        for chapter, sections in kind.reading.items()
    )
    yield f'<div class="reading">Read {typeset(reading)}.</div>'
    yield f"<p>{typeset(problem.statement)}</p>"
    for letter, part in zip(ascii_lowercase, problem.parts, strict=False):
        yield _row(f"({letter})", f"{part.question}\n{part.given}".strip(), part.marks)


def _answers(_: Kind, problem: Problem) -> Iterator[str]:
    yield f"<p>{typeset(problem.statement)}</p>"
    for letter, part in zip(ascii_lowercase, problem.parts, strict=False):
        for later, step in enumerate(part.steps):
            yield _row("" if later else f"({letter})", step.text, step.marks)


def _row(letter: str, text: str, marks: int) -> str:
    return (
        f'<div class="row"><span>{letter}</span><div>{typeset(text)}</div>'
        f'<span class="marks">[{marks}]</span></div>'
    )
