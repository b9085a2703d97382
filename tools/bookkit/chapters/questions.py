"""Put each quick question and check where it shows, with its id and its help."""

import re
from copy import copy

from nbformat import NotebookNode

from asrs.practice._question import SEAL_KEY, Question
from bookkit.chapters.chapter import Cell, Chapter, ChapterError, kind_of, question_id

HINT = "the hint above"


def question_in(cell: NotebookNode) -> Question:
    """Return the question that an executed cell displays.

    A cell from `in_reading_order` also gives it an id, its chapter and its help.
    """
    seals = [output.get("metadata", {}).get(SEAL_KEY) for output in cell.outputs]
    if len(seals) != 1 or not seals[0]:
        raise ChapterError(
            f"{cell.metadata.get('place', '')}a cell tagged `{kind_of(cell)}` must "
            "display one question from asrs.practice and nothing else. End it with "
            "the question, and print nothing."
        )
    content = Question.from_seal(seals[0]).content
    return Question(content | cell.metadata.get("practice", {}))


def in_reading_order(
    cells: list[NotebookNode], name: str = "The page"
) -> list[NotebookNode]:
    """Return a chapter's cells as readers meet them, with each question placed."""
    return [node for _, node in as_read(Chapter(cells, name))]


def as_read(chapter: Chapter) -> list[tuple[Cell, NotebookNode]]:
    """Do the same for a chapter, and pair each cell with its description."""
    ordered = checks_before_solutions(chapter)
    ids = [question_id(cell.node) for cell in ordered if cell.kind]
    placed = []
    for cell in ordered:
        node = copy(cell.node)
        if cell.kind:
            id_ = question_id(node)
            practice = {"id": id_, "chapter": list(filter(None, ids))} if id_ else {}
            node.metadata = node.metadata | {
                "practice": practice | {"help": _help(chapter, cell)},
                "place": cell.says(""),
            }
        placed.append((cell, node))
    return placed


def checks_before_solutions(chapter: Chapter) -> list[Cell]:
    """Move each check in front of the solution whose variables it ran with."""
    ordered: list[Cell] = []
    solution = 0
    for cell in chapter.cells:
        if cell.kind != "check":
            solution = len(ordered) if cell.find("solution-start") else solution
            ordered.append(cell)
        elif ordered and ordered[-1].find("solution-end"):
            ordered.insert(solution, cell)
            solution += 1
        else:
            cure = "Move it there, or tag it `question`."
            raise ChapterError(
                cell.says(f"a check must follow a solution-end cell. {cure}")
            )
    return ordered


def _help(chapter: Chapter, cell: Cell) -> str:
    """Say where to look after a wrong answer.

    A quick question points to its own section, and a check to its hint. With no hint,
    it points to the first section that the exercise or its solution draws on.
    """
    section = cell.section
    if cell.kind == "check" and cell.exercise:
        if any(other.find("hint") for other in cell.exercise.cells):
            return HINT
        section = [*chapter.sections_cited(cell.exercise), "Recap"][0]
    title = re.sub(r"[$`*\\]", "", section)
    return f"the section “{title}”" if title else "the text above"
