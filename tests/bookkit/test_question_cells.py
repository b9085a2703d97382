"""Where questions stand in a chapter, and how they are shown."""

import pytest
from bs4 import BeautifulSoup
from marking_cases import SHARE
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from asrs import practice
from asrs.practice._marking import mark
from bookkit.chapters.questions import in_reading_order, question_in
from bookkit.site.questions import form

START, END = ":::{solution-start} ex-a\n:::", ":::{solution-end}\n:::"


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

    solution = [START, "text about `{solution-end}`", END]
    written = ["hint", *solution, "check 1", "check 2", "next", *solution, "check 3"]
    shown = ["hint", "check 1", "check 2", *solution, "next", "check 3", *solution]
    assert [c.source for c in in_reading_order(list(map(cell, written)))] == shown
    with pytest.raises(ValueError, match="cell 2 .* must follow a solution-end"):
        in_reading_order([cell(START), cell("check")])
    with pytest.raises(ValueError, match="stock, cell 2 .* must display one question"):
        question_in(in_reading_order([cell(END), cell("check")], "stock")[0])


def test_a_question_gets_its_id_its_chapter_and_a_pointer_to_help():
    def asked(kind, name):
        output = new_output("display_data", metadata=SHARE._repr_mimebundle_()[1])
        source = f"# Question id: {name}\nask()"
        return new_code_cell(source, metadata={"tags": [kind]}, outputs=[output])

    def exercise(name, text):
        parts = ["```{exercise}\n```", text, START, END]
        return [*map(new_markdown_cell, parts), asked("check", name)]

    cells = [
        new_markdown_cell(
            "# Title\n## First\n$$\nx\n$$ (eq-x)\n## Then $r$\n```\n# Code\n```"
        ),
        asked("question", "a"),
        new_markdown_cell("## Exercises"),
        *exercise("b", ":::{hint}\nUse {eq}`eq-x`.\n:::"),
        *exercise("c", "Use {eq}`eq-elsewhere` and {eq}`eq-x`."),
        *exercise("d", "Think, with no `{hint}`."),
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
