"""The site's run/ folder and the links to it, with one short chapter run there."""

import json
import shutil
from urllib.parse import parse_qs, urlsplit
from zipfile import ZipFile

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from the_book import BOOK, assert_prints_what_is_stored

from bookkit.export.notebooks import FOLDERS
from bookkit.lite import distribution
from lite_reader import run_all, served

pytestmark = pytest.mark.built


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_chapter_and_its_coding_exercises_link_to_its_notebook(site, page):
    html = BeautifulSoup((site / f"{page}.html").read_text("utf-8"), "html.parser")
    name = BOOK.file_name(page)

    def queries(links):
        return [parse_qs(urlsplit(link["href"]).query) for link in links]

    top = html.select("article h1 + .run-chapter a")
    assert top[0].text == "Run this chapter"
    assert queries(top) == [{"path": [f"{folder}/{name}"]} for folder in FOLDERS]
    exercises = BOOK.describe(page).exercises
    coded = [BOOK.names[e.label].split()[-1] for e in exercises if "code" in e.classes]
    assert queries(html.select(".exercise .run-exercise a")) == [
        {"path": [f"exercises/{name}"], "exercise": [number]} for number in coded
    ]


def test_the_browser_gets_the_code_of_the_class_pack(site):
    def code(text):
        return [c for c in nbformat.reads(text, 4).cells if c.cell_type == "code"]

    listed = json.loads((site / "run" / "book" / "notebooks.json").read_bytes())
    with ZipFile(site / "class-pack.zip") as pack:
        assert set(listed) == {n for n in pack.namelist() if n.endswith(".ipynb")}
        for path, entry in listed.items():
            text = (site / "run" / "files" / path).read_text("utf-8")
            assert code(text) == code(pack.read(path).decode())
            assert json.loads(text)["metadata"]["book"]["edition"] == entry["edition"]
            assert (site / entry["page"]).exists()


def test_a_page_opened_from_disk_says_what_to_do(site, reader):
    reader.goto((site / "book" / "figure-6.html").as_uri())
    reader.get_by_role("link", name="Run this chapter").click()
    expect(reader.get_by_text("python3 serve.py")).to_be_visible()
    expect(reader.get_by_role("button", name="Run all")).to_be_hidden()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("pyodide.asm.wasm", None, "has no pyodide.asm.wasm"),
        ("scipy-*", None, "has no scipy-"),
        ("numpy-*", "cut short", "numpy-.* does not match its checksum"),
        ("pyodide.mjs", 'version = "0.27.7"', f"is not Pyodide {distribution.VERSION}"),
        ("pyodide-lock.json", "{", "is damaged"),
    ],
)
def test_a_faulty_copy_of_pyodide_is_refused(pyodide, tmp_path, name, content, cause):
    folder = shutil.copytree(pyodide, tmp_path / "copy")
    path = next(folder.glob(name))
    path.unlink() if content is None else path.write_text(content)
    with pytest.raises(ValueError, match=cause):
        distribution.files_in(folder)


@pytest.mark.long_run
def test_a_short_chapter_runs_after_one_click(site, changes, reader):
    with served(site, changes) as url:
        reader.goto(f"{url}book/markov-chains.html")
        reader.get_by_role("link", name="with solutions").click()
        expect(reader.locator("#book-status")).to_contain_text("Loading")
        assert_prints_what_is_stored(run_all(reader), "book/markov-chains")
        reader.get_by_role("link", name="Back to Chapter 2").click()
        reader.wait_for_url(f"{url}book/markov-chains.html")
