"""Answers that release 9b68080 left in a browser open whole on today's site.

The file is that release's localStorage, after an answer to each of its questions.
"""

import json

import pytest
from helpers import ROOT
from the_book import BOOK
from visiting import MATHJAX

pytestmark = [pytest.mark.built, pytest.mark.long_run]

STORAGE = ROOT / "tests" / "released" / "local-storage-9b68080.json"
SHOWN = """forms => forms.map(main => [JSON.parse(atob(main.dataset.seal)).id, {
    entries: [...main.parentElement.querySelectorAll('form')]
        .map(form => form.elements.entry.value).filter(Boolean),
    isRight: main.querySelector('[role=status]').textContent.startsWith('Right.'),
}])"""


def test_every_stored_answer_shows_and_is_marked_as_it_was(page, site_url):
    ((key, text),) = json.loads(STORAGE.read_bytes()).items()
    shown = {}
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(f"{site_url}{BOOK.chapters[0]}.html")
        page.evaluate("pair => localStorage.setItem(...pair)", [key, text])
        for name in BOOK.chapters:
            page.goto(f"{site_url}{name}.html")
            shown.update(page.locator(".practice form[data-seal]").evaluate_all(SHOWN))
    records = json.loads(text)["answers"]
    assert len(records) == 133
    assert {name: shown.get(name) for name in records} == {
        name: {
            "entries": list(filter(None, [record["entry"], *record["steps"]])),
            "isRight": record["verdict"] == "right",
        }
        for name, record in records.items()
    }
    assert page.evaluate("key => localStorage.getItem(key)", key) == text
