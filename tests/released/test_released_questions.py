"""The questions and the answers that students already hold still work.

The class-pack files have the argument of every `practice.sealed` call in a release's
pack, and for 9b68080 what that release showed and replied. Its own widgets wrote the
file of answers. `make test-released` runs a pack's other cells.
"""

import base64
import html
import json
import shutil
import textwrap
from pathlib import Path

import pytest

from asrs import practice
from asrs.practice._marking import mark, mark_step

HERE = Path(__file__).parent
SEALS = (HERE / "class-pack-6d2a6eb.txt").read_text().split()
with (HERE / "class-pack-9b68080.jsonl").open(encoding="utf-8") as lines:
    PACK = [json.loads(line) for line in lines]
BY_ID = {json.loads(base64.b64decode(old["seal"]))["id"]: old["seal"] for old in PACK}


def test_each_released_question_shows_and_marks_as_it_did():
    assert len(SEALS) == 110
    for seal in SEALS:
        stored = json.loads(base64.b64decode(seal))
        question = practice.sealed(f"\n{textwrap.fill(seal, 80)}\n")
        shown, _ = question._repr_mimebundle_()
        assert "application/vnd.jupyter.widget-view+json" in shown
        assert stored["text"] in shown["text/plain"]
        entries = stored.get("options") or [
            (f"{value:.{stored['digits']}f}", remark is None, remark or "")
            for value, remark in [(stored["answer"], None), *stored["mistakes"]]
        ]
        for entry, is_right, remark in entries:
            verdict, message = mark(question.content, entry)
            assert (verdict == "right") == is_right, (stored["text"], entry)
            assert remark in message


def test_each_question_of_9b68080_shows_and_replies_word_for_word():
    assert len(PACK) == 133
    for old in PACK:
        question = practice.sealed(f"\n{textwrap.fill(old['seal'], 80)}\n")
        content = question.content
        assert repr(question) == old["shown"]
        assert {e: mark(content, e)[1] for e in old["replies"]} == old["replies"]
        for step, replies in zip(content.get("steps", []), old["steps"], strict=True):
            assert {entry: mark_step(step, entry)[1] for entry in replies} == replies


def test_the_answers_that_9b68080_saved_open_whole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved = HERE / "practice-answers-9b68080.json"
    file = shutil.copy(saved, tmp_path / "practice-answers.json")
    records = json.loads(saved.read_bytes())["answers"]
    assert records.keys() == BY_ID.keys()
    for name, record in records.items():
        form = practice.sealed(BY_ID[name])._live()
        entries = [field.entry.value for field in [form.main, *form.steps]]
        assert entries == [record["entry"], *record["steps"]]
        verdict, reply = mark(form.main.content, record["entry"])
        assert verdict == record["verdict"]
        assert html.escape(reply) in form.main.reply.value
        right = [records[other]["verdict"] for other in form.chapter].count("right")
        assert form.count.value.startswith(f"{right} of {len(form.chapter)} right")
    assert file.read_bytes() == saved.read_bytes()


@pytest.mark.parametrize(
    ("name", "verdict", "entries"),
    [
        ("36a3db43", "right", ["4e^-2", "4/e^2"]),
        ("5c1e07aa", "right", ["(e^-1+e^-3)/2"]),
        ("632e1bdd", "right", ["37/60 (0.617)", "0·617", "0.6166...", "61.7 Percent"]),
        ("1ee5e274", "right", ["0.8 (80%)"]),
        ("da558dfd 0", "right", ["2/9 z1"]),
        ("da558dfd 4", "right", ["z1/z0 = 24/67"]),
        ("be5c623d", "right", ["λ/(λ+μ) = 0.4"]),
        ("c21f7db6", "right", ["r ≥ 163"]),
        ("0bdfb91e", "right", ["slot 3"]),
        ("0f12233c", "right", ["step 8"]),
        ("fad66dfe", "right", ["about 0.53"]),
        ("4c157ac4", "right", ["27.5 s per trip"]),
        ("d95d27eb", "right", ["0.316 times per hour"]),
        ("5c296bcb", "unit", ["0.529 per hour"]),
        ("39de36f9", "unit", ["0.4 per hour"]),
        ("0af2855c", "wrong", ["3"]),
    ],
)
def test_the_books_questions_take_their_own_words(name, verdict, entries):
    name, *step = name.split()
    content = practice.sealed(BY_ID[name]).content
    content = content["steps"][int(step[0])] if step else content
    assert {mark(content, entry)[0] for entry in entries} == {verdict}
