"""Lecturers set exercises by number, and readers' answers are stored by id."""

import json

from helpers import ROOT
from the_book import BOOK

from bookkit.chapters.chapter import question_id
from bookkit.chapters.released import EXERCISES, QUESTIONS


def test_released_exercises_keep_their_numbers():
    released = json.loads((ROOT / EXERCISES).read_bytes())
    for chapter, labels in enumerate(released.values(), start=1):
        for number, label in enumerate(labels.split(), start=1):
            assert BOOK.names[label] == f"Exercise {chapter}.{number}"


def test_released_questions_keep_their_ids():
    released = " ".join(json.loads((ROOT / QUESTIONS).read_bytes()).values()).split()
    cells = [cell for page in BOOK.pages for cell in BOOK.describe(page).questions]
    lost = set(released) - {question_id(cell.node) for cell in cells}
    assert released and not lost, "readers would lose their answers to these"
