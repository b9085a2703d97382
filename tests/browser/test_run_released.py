"""What release 9b68080 stored in a browser opens whole, and saves, in today's site.

The record is that release's IndexedDB store after a visit: Chapter 3 was cut down and
run, a question answered, a file uploaded, and the notebook downloaded and uploaded.
"""

import base64
import json

import pytest
from helpers import ROOT
from playwright.sync_api import expect
from run_steps import AT, PATH, download, run_cell, stored, write_and_save

from lite_reader import cells, execute, served, wait_for_python

pytestmark = [pytest.mark.built, pytest.mark.long_run]

RECORD = ROOT / "tests" / "released" / "browser-store-9b68080.json"
PUT_BACK = """({ name, version, stores, files }) => new Promise((done) => {
  const opening = indexedDB.open(name, version);
  opening.onupgradeneeded = () => {
    for (const store of stores) opening.result.createObjectStore(store);
    for (const file of files)
      opening.transaction.objectStore("files").put(file, file.path);
  };
  opening.onsuccess = () => done(opening.result.close());
})"""


def test_released_notebooks_uploads_and_answers_open_and_save(site, changes, reader):
    store = json.loads(RECORD.read_bytes())
    files = {file["path"]: file["content"] for file in store["files"]}
    sources = [cell["source"] for cell in files[PATH]["cells"]]
    with served(site, changes, "course/") as url:
        reader.goto(f"{url}run/book/notebooks.json")
        reader.evaluate(PUT_BACK, store)
        for path in PATH.replace(".ipynb", "-2.ipynb"), PATH:
            reader.goto(url + AT + path)
            expect(reader.get_by_role("link", name="Back to Chapter 3")).to_be_visible()
            expect(reader.get_by_text("42", exact=True)).to_be_visible()
            assert [cell["source"] for cell in cells(reader)] == sources
            write_and_save(reader, path, "in spring")
            assert len(stored(reader, path)["cells"]) == len(sources)
        expect(reader.get_by_text("Could not")).to_have_count(0)

        wait_for_python(reader)
        run_cell(reader, next(k for k, text in enumerate(sources) if "sealed" in text))
        expect(reader.get_by_label("Your answer").first).to_have_value("0.987")
        uploaded = base64.b64decode(files["exercises/orders.csv"])
        read = "print(open('orders.csv', 'rb').read())"
        assert execute(reader, read) == f"{uploaded}\n"
        backup = json.loads(download(reader, "Download all my work")[1])
    assert {file["path"] for file in backup["files"]} == set(files)
