"""The rule that keeps what lecturers assign by, and what readers' answers hang on."""

import json
from collections.abc import Iterator
from pathlib import Path

from bookkit.chapters.chapter import question_id
from bookkit.chapters.contents import Contents

EXERCISES = "tests/released/exercises.json"  # the labels of each chapter, in order
QUESTIONS = "tests/released/question_ids.json"


def released_numbers_and_ids_stay(book: Contents, page: str) -> Iterator[str]:
    chapter, name = book.describe(page), Path(page).name
    exercises, questions = (
        json.loads((book.root / path).read_bytes()) for path in (EXERCISES, QUESTIONS)
    )
    if name in exercises:
        number = list(exercises).index(name) + 1
        if book.number(page) != number:
            yield (
                f"{chapter.name} was released as Chapter {number}. Put new chapters "
                f"after the others in _toc.yml, or reorder {EXERCISES}."
            )
        labels = [exercise.label for exercise in chapter.exercises]
        for k, label in enumerate(exercises[name].split()):
            if labels[k : k + 1] != [label]:
                cell = (
                    chapter.exercises[k].cells[0] if labels[k:] else chapter.cells[-1]
                )
                yield cell.says(
                    f"{label} was released as Exercise {number}.{k + 1}. Put it back, "
                    f"with new exercises last, or change {EXERCISES}."
                )
                break
    ids = {question_id(c.node) for p in book.pages for c in book.describe(p).questions}
    for id_ in sorted(set(questions.get(name, "").split()) - ids):
        yield (
            f"{chapter.name}: readers have answers stored for the question {id_}. "
            f"Start its cell with `# Question id: {id_}`, or drop it from {QUESTIONS}."
        )
