"""One description of a notebook: its sections, exercises, questions and folds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from textwrap import shorten

from nbformat import NotebookNode

from bookkit.chapters.myst import Block, all_blocks, roles

TITLES = {"question": "Quick question", "check": "Check your answer"}
_QUESTION_ID = re.compile(r"\s*# Question id: *([\w-]+) *$", re.MULTILINE)


class ChapterError(ValueError):
    """A sentence that names the chapter, the cell and the cure."""


def kind_of(cell: NotebookNode) -> str | None:
    return next((t for t in cell.metadata.get("tags", []) if t in TITLES), None)


def question_id(cell: NotebookNode) -> str | None:
    """Return the id under which readers' answers to a cell's question are stored."""
    line = _QUESTION_ID.match(cell.source)
    return line[1] if line else None


def exercise_marks(classes: list[str]) -> str:
    """Say what an exercise needs and whether it is hard, as in "Pencil, hard"."""
    return ", ".join(m for m in ("pencil", "code", "hard") if m in classes).capitalize()


@dataclass(eq=False)
class Cell:
    node: NotebookNode
    chapter: str
    number: int  # from 1, counting cells of every type
    section: str = ""  # the one in which the cell ends
    exercise: "Exercise | None" = None
    in_solution: bool = False

    def __post_init__(self) -> None:
        self.source: str = self.node.source
        self.tags: list[str] = self.node.metadata.get("tags", [])
        self.is_code: bool = self.node.cell_type == "code"
        self.kind = kind_of(self.node)
        self.figure = self.node.metadata.get("mystnb", {}).get("figure", {})
        self.prose = self.source if self.node.cell_type == "markdown" else ""
        self.blocks = list(all_blocks(self.prose))
        labels = [self.figure.get("name"), *(block.label for block in self.blocks)]
        self.labels: list[str] = [label for label in labels if label]

    def find(self, kind: str) -> Block | None:
        return next((block for block in self.blocks if block.kind == kind), None)

    def says(self, complaint: str) -> str:
        opening = shorten(self.source, 50, placeholder="…")
        return f"{self.chapter}, cell {self.number} (“{opening}”): {complaint}"


@dataclass(eq=False)
class Exercise:
    label: str
    classes: list[str]
    cells: list[Cell] = field(default_factory=list)  # from its statement to its checks


@dataclass
class Section:
    title: str
    cell: Cell
    blocks: list[Block] = field(default_factory=list)


class Chapter:
    """Describes any notebook of the book, numbered or not, and judges nothing.

    `labels` gives the section of each label before the exercises. `folds` has the
    cells of each side trip and each solution, from its start to its end, if it has one.
    """

    def __init__(self, cells: Sequence[NotebookNode], name: str = "The page") -> None:
        self.name = name
        self.cells = [Cell(node, name, k) for k, node in enumerate(cells, start=1)]
        self.code = [cell for cell in self.cells if cell.is_code]
        self.questions = [cell for cell in self.code if cell.kind]
        self.sections: list[Section] = []
        self.exercises: list[Exercise] = []
        self.labels: dict[str, str] = {}
        for cell in self.cells:
            self._place(cell)
        self.folds = {
            "solution": self._between("solution-start", "solution-end"),
            "side-trip": self._between("side-trip", "side-trip-end"),
        }
        for solution in self.folds["solution"]:
            for cell in solution:
                cell.in_solution = True

    def _place(self, cell: Cell) -> None:
        for block in cell.blocks:
            if block.kind == "heading" and len(block.marker) <= 2:
                self.sections.append(Section(block.title, cell))
            elif block.kind == "exercise":
                self.exercises.append(Exercise(block.label, block.classes))
            if self.sections:
                self.sections[-1].blocks.append(block)
            if block.kind != "target":
                self._note(block.label)
        self._note(cell.figure.get("name", ""))
        if self.sections:
            cell.section = self.sections[-1].title
        if self.exercises:
            cell.exercise = self.exercises[-1]
            cell.exercise.cells.append(cell)

    def _note(self, label: str) -> None:
        if label and self.sections and not self.exercises:
            self.labels[label] = self.sections[-1].title

    def _between(self, start: str, end: str) -> list[list[Cell]]:
        folds: list[list[Cell]] = []
        is_open = False
        for cell in self.cells:
            if cell.find(start):
                folds.append([])
                is_open = True
            if is_open:
                folds[-1].append(cell)
            is_open = is_open and not cell.find(end)
        return folds

    def sections_cited(self, exercise: Exercise) -> list[str]:
        """Return the sections whose equations, figures or theorems an exercise uses."""
        targets = [role[2] for cell in exercise.cells for role in roles(cell.prose)]
        return [self.labels[target] for target in targets if target in self.labels]
