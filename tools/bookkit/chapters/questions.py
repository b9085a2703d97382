"""Find the cells that hold a quick question or a check, and put each where it shows."""

import re
from copy import copy

from nbformat import NotebookNode

from asrs.practice._question import SEAL_KEY, Question

TITLES = {"question": "Quick question", "check": "Check your answer"}
HINT = "the hint above"
_HEADING = re.compile(r"^##? (.*)", re.MULTILINE)
_LABEL = re.compile(r"^(?:\$\$ \(|:label: )([\w-]+)", re.MULTILINE)
_REFERENCE = re.compile(r"\{(?:eq|numref|prf:ref)\}`([\w-]+)`")


def kind_of(cell: NotebookNode) -> str | None:
    return next((t for t in cell.metadata.get("tags", []) if t in TITLES), None)


def question_in(cell: NotebookNode) -> Question:
    """Return the question that an executed cell displays.

    A cell from `in_reading_order` also gives it an id, its chapter and its help.
    """
    seals = [output.get("metadata", {}).get(SEAL_KEY) for output in cell.outputs]
    if len(seals) != 1 or not seals[0]:
        raise ValueError(
            f'a cell tagged "{kind_of(cell)}" must display one question from '
            f"asrs.practice and nothing else: {cell.source[:80]!r}"
        )
    content = Question.from_seal(seals[0]).content
    return Question(content | cell.metadata.get("practice", {}))


def in_reading_order(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return a chapter's cells as readers meet them, with each question placed."""
    ordered = _checks_before_solutions(cells)
    chapter = [cell.id for cell in ordered if kind_of(cell) and "id" in cell]
    for position, help_ in _help(ordered).items():
        cell = ordered[position] = copy(ordered[position])
        place = {"id": cell.id, "chapter": chapter} if "id" in cell else {}
        cell.metadata = {**cell.metadata, "practice": place | {"help": help_}}
    return ordered


def _checks_before_solutions(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Move each check in front of the solution whose variables it ran with."""
    ordered: list[NotebookNode] = []
    solution, follows_solution = 0, False
    for cell in cells:
        if kind_of(cell) == "check":
            if not follows_solution:
                raise ValueError(
                    f"a check must follow a solution-end cell: {cell.source[:80]!r}"
                )
            ordered.insert(solution, cell)
            solution += 1
            continue
        if "{solution-start}" in cell.source:
            solution = len(ordered)
        follows_solution = "{solution-end}" in cell.source
        ordered.append(cell)
    return ordered


def _help(cells: list[NotebookNode]) -> dict[int, str]:
    """Say where to look after a wrong answer, for each question's position.

    A quick question points to its own section, and a check to its hint. With no hint,
    it points to the first section that the exercise or its solution draws on.
    """
    section, found = "the text above", {}
    sections: dict[str, str] = {}
    prose = [cell.source if cell.cell_type == "markdown" else "" for cell in cells]
    starts = [k for k, text in enumerate(prose) if "{exercise}" in text]
    for position, cell in enumerate(cells):
        is_in_text = not starts or position < starts[0]
        for part in re.split(r"(?m)^(?=##? )", prose[position]):
            if heading := _HEADING.match(part):
                title = re.sub(r"[$`*\\]", "", heading[1])
                section = f"the section “{title}”"
            if is_in_text:
                sections |= dict.fromkeys(_LABEL.findall(part), section)
        figure = cell.metadata.get("mystnb", {}).get("figure", {})
        if "name" in figure and is_in_text:
            sections[figure["name"]] = section
        if kind_of(cell) == "question":
            found[position] = section
        elif kind_of(cell) == "check":
            start = max((k for k in starts if k < position), default=0)
            end = min((k for k in starts if k > position), default=len(cells))
            exercise = "\n".join(prose[start:end])
            cited = [sections[n] for n in _REFERENCE.findall(exercise) if n in sections]
            has_hint = "{hint}" in exercise
            found[position] = HINT if has_hint else [*cited, "the section “Recap”"][0]
    return found
