"""Questions in a live notebook: their steps, their count and their file of answers."""

import json
import os
from pathlib import Path

import ipywidgets
import pytest
from marking_cases import CHOICE, SHARE, STOCK, STORED

from asrs import practice
from asrs.practice import _widgets
from asrs.practice._question import Question

FILE = Path("practice-answers.json")
CHAPTER = {"share": SHARE, "stock": STOCK, "choice": CHOICE}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def no_trait_changes_to_none(monkeypatch):
    """Such a change is lost on its way from JupyterLite's kernel to the page."""
    lost, send_state = [], ipywidgets.Widget.send_state

    def watch(widget, key=None):
        if key and widget.get_state(key)[key] is None:
            lost.append((type(widget).__name__, key))
        send_state(widget, key)

    monkeypatch.setattr(ipywidgets.Widget, "send_state", watch)
    yield
    assert lost == []


def run_chapter(**changed):
    """Show the chapter's questions in a fresh kernel."""
    _widgets._shared.cache_clear()
    return [
        Question(question.content | {"id": name, "chapter": list(CHAPTER)})._live()
        for name, question in (CHAPTER | changed).items()
    ]


def answer(field, entry):
    field.entry.value = entry
    field.button.click()
    return field.reply.value


def is_shown(box):
    return box.layout.display != "none"


def test_the_stored_form_is_written_only_when_a_student_answers():
    share, stock, choice = run_chapter()
    assert "cannot be read" in answer(share.main, "") and os.listdir() == []
    answer(share.main, "３/４")
    answer(stock.main, "7")
    answer(stock.steps[0], "8/35")
    answer(choice.main, "a")
    assert json.loads(FILE.read_text()) == STORED and os.listdir() == [FILE.name]


def test_version_1_opens_whole_and_is_marked_afresh():
    FILE.write_text(text := json.dumps(STORED))
    share, stock, choice = run_chapter()
    assert (share.main.entry.value, choice.main.entry.value) == ("３/４", "a")
    assert "Right" in share.main.reply.value and "Right" in stock.steps[0].reply.value
    assert is_shown(stock.steps_box) and "2 of 3 right" in stock.count.value
    share, *_ = run_chapter(share=practice.number("Reworded, with a new key?", 0.5))
    assert "Not yet" in share.main.reply.value and "1 of 3 right" in share.count.value
    assert FILE.read_text() == text


def test_steps_are_offered_from_a_wrong_answer_until_a_right_one():
    _, stock, _ = run_chapter()
    offered = []
    for entry in "abc", "7", "2.23", "2 8/35":
        answer(stock.main, entry)
        offered.append(is_shown(stock.steps_box))
    assert offered == [False, True, True, False]


def test_clearing_takes_one_chapter_and_can_be_undone():
    other = {"elsewhere": {"entry": "1", "verdict": "right", "steps": [], "new": 1}}
    both = STORED | {"answers": STORED["answers"] | other}
    share, stock, choice = run_chapter()
    answer(share.main, "1")
    FILE.write_text(json.dumps(both))  # as another kernel would
    share.clear.click()
    assert json.loads(FILE.read_text())["answers"] == other
    assert (share.main.entry.value, choice.main.entry.value) == ("", None)
    assert "0 of 3" in share.count.value and not is_shown(stock.footer)
    assert share.clear.description == "Undo"
    share.clear.click()
    assert json.loads(FILE.read_text()) == both and "2 of 3" in share.count.value


def test_after_clearing_the_same_option_can_be_chosen_again():
    *_, choice = run_chapter()
    for _ in range(2):
        assert "Right" in answer(choice.main, "a") and is_shown(choice.footer)
        choice.clear.click()
        _, options, _, reply = choice.main.box.children
        assert options is choice.main.entry and (options.value, reply.value) == (
            None,
            "",
        )
    choice.clear.click()
    assert choice.main.entry.value == "a" and "Right" in reply.value
    choice.main.entry.value = "b"
    assert reply.value == ""


def test_undo_keeps_a_newer_answer_from_another_kernel():
    FILE.write_text(json.dumps(STORED))
    share, stock, _ = run_chapter()
    share.clear.click()
    answer(run_chapter()[1].main, "2 8/35")
    share.clear.click()
    assert (share.main.entry.value, stock.main.entry.value) == ("３/４", "2 8/35")
    assert "3 of 3 right" in share.count.value
    assert run_chapter()[1].main.entry.value == "2 8/35"


def test_an_unreadable_entry_replaces_no_answer():
    share, stock, _ = run_chapter()
    answer(share.main, "3/4")
    answer(stock.main, "7")
    answer(stock.steps[0], "8/35")
    assert "Your earlier answer, 3/4, is kept." in answer(share.main, "3/4)")
    assert "cannot be read" in answer(stock.steps[0], "?")
    answer(stock.main, "8")
    assert "1 of 3 right" in share.count.value
    share, stock, _ = run_chapter()
    assert (share.main.entry.value, stock.steps[0].entry.value) == ("3/4", "8/35")


@pytest.mark.parametrize(
    "damage", [b"", b'{"version": 1, "ans', b"\xff\xfe\x00", b"[]", b'{"version": 1}']
)
def test_a_damaged_file_is_set_aside(damage):
    FILE.write_bytes(damage)
    assert "Right" in answer(run_chapter()[0].main, "3/4")
    assert Path("practice-answers.damaged-1.txt").read_bytes() == damage
    assert run_chapter()[0].main.entry.value == "3/4"


def test_a_damaged_record_costs_no_other():
    damaged = {"share": {"entry": 3, "verdict": "right", "steps": []}, "stock": None}
    FILE.write_text(json.dumps(STORED | {"answers": STORED["answers"] | damaged}))
    assert "1 of 3 right" in run_chapter()[2].count.value


def test_another_version_is_left_alone():
    FILE.write_text(text := json.dumps(STORED | {"version": 2}))
    share, *_ = run_chapter()
    assert share.main.entry.value == "" and "Right" in answer(share.main, "3/4")
    assert "1 of 3 right in this notebook. Answers cannot be saved" in share.count.value
    share.clear.click()
    assert FILE.read_text() == text and os.listdir() == [FILE.name]


def test_checks_work_in_a_folder_that_cannot_be_written(monkeypatch):
    def refuse(*_, **__):  # root may write anywhere, so permissions would not do
        raise PermissionError

    monkeypatch.setattr(Path, "write_text", refuse)
    share, _, choice = run_chapter()
    assert "Right" in answer(share.main, "3/4") and "Right" in answer(choice.main, "a")
    assert "2 of 3 right in this notebook. Answers cannot be saved" in share.count.value


def test_a_question_with_no_id_is_remembered_too():
    answer(SHARE._live().main, "3/4")
    _widgets._shared.cache_clear()
    other, share = STOCK._live(), SHARE._live()
    assert (other.main.entry.value, share.main.entry.value) == ("", "3/4")
    assert share.count.value == "1 of 2 right in this notebook."


def test_an_authors_text_stays_text():
    text = '"><img src=x> & <b>'
    field = practice.choice(text, text, text, {"b": "No."})._live().main
    shown = answer(field, text) + field.box.children[0].value
    assert "Right" in shown and "<img" not in shown
