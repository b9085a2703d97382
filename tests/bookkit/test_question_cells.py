"""Where questions stand in a chapter, and how they are shown."""

import json

import pytest
from bs4 import BeautifulSoup
from helpers import ROOT
from marking_cases import SHARE
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from the_book import BOOK

from asrs import practice
from asrs.practice._marking import mark
from bookkit.chapters.questions import in_reading_order, kind_of, question_in
from bookkit.site.questions import form


def test_an_authors_text_stays_text():
    text = '"><img src=x> & <b>'
    question = practice.choice(text, right=text, because=text, wrong={"b": "No."})
    page = BeautifulSoup(form("question", question), "html.parser")
    assert page.legend.text == text and not page.select("img, b")
    assert {radio["value"] for radio in page.select("input")} == {text, "b"}
    number = practice.number(text, 1, unit=text, steps={text: 2})
    assert not BeautifulSoup(form("check", number), "html.parser").select("img, b")


def test_checks_move_in_front_of_their_own_solution():
    def cell(name):
        if name.startswith("check"):
            return new_code_cell(name, metadata={"tags": ["check"]})
        return new_markdown_cell(name)

    solution = ["{solution-start}", "text", "{solution-end}"]
    written = ["hint", *solution, "check 1", "check 2", "next", *solution, "check 3"]
    shown = ["hint", "check 1", "check 2", *solution, "next", "check 3", *solution]
    assert [c.source for c in in_reading_order(list(map(cell, written)))] == shown
    with pytest.raises(ValueError, match="must follow a solution-end"):
        in_reading_order([cell("{solution-start}"), cell("check")])
    with pytest.raises(ValueError, match="must display one question"):
        question_in(cell("check"))


def test_a_question_gets_its_id_its_chapter_and_a_pointer_to_help():
    def asked(kind, name):
        output = new_output("display_data", metadata=SHARE._repr_mimebundle_()[1])
        return new_code_cell(id=name, metadata={"tags": [kind]}, outputs=[output])

    def exercise(name, text):
        parts = ["{exercise}", text, "{solution-start}", "{solution-end}"]
        return [*map(new_markdown_cell, parts), asked("check", name)]

    cells = [
        new_markdown_cell("# Title\n## First\n$$\nx\n$$ (eq-x)\n## Then $r$\nText"),
        asked("question", "a"),
        new_markdown_cell("## Exercises"),
        *exercise("b", "{hint} Use {eq}`eq-x`."),
        *exercise("c", "Use {eq}`eq-elsewhere` and {eq}`eq-x`."),
        *exercise("d", "Think."),
    ]
    placed = [question_in(c).content for c in in_reading_order(cells) if "outputs" in c]
    assert {question["id"]: question["help"] for question in placed} == {
        "a": "the section “Then r”",
        "b": "the hint above",
        "c": "the section “First”",
        "d": "the section “Recap”",
    }
    assert all(question["chapter"] == list("abcd") for question in placed)
    assert mark(placed[1], "9")[1] == "Not yet. See the hint above."


def test_questions_keep_the_ids_by_which_answers_are_stored():
    listed = json.loads((ROOT / "tests/released/question_ids.json").read_text())
    pinned = " ".join(listed.values()).split()
    cells = [cell for page in BOOK.pages for cell in BOOK.read(page).cells]
    found = [cell.id for cell in cells if kind_of(cell)]
    assert len(found) == len(set(found)), "two questions share an id"
    assert set(pinned) - set(found) == set(), "readers would lose these answers"
    assert set(found) - set(pinned) == set(), "add these to question_ids.json"
