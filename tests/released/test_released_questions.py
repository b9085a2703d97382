"""The questions in a class pack that students already hold still work.

The text file has the argument of every `practice.sealed` call in that release's pack.
Its other cells are the release's own, which `make test-released` runs.
"""

import base64
import json
import textwrap
from pathlib import Path

from asrs import practice
from asrs.practice._marking import mark

SEALS = (Path(__file__).parent / "class-pack-6d2a6eb.txt").read_text().split()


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
