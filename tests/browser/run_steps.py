"""Steps that a reader takes in the browser's notebooks."""

import json
import re

import pytest
from playwright.sync_api import expect
from the_book import printed

from lite_reader import NOTEBOOK, cells, run_all

AT = "run/notebooks/index.html?path="
PATH = "exercises/03-stock-level.ipynb"


def hold_python_back(changes):
    """Keep Python loading for ever, since its start is most of a test's time."""
    (changes / "run" / "book").mkdir(parents=True, exist_ok=True)
    (changes / "run" / "book" / "python.js").write_text(
        "export const started = () => new Promise(() => {}), loadPyodide = started;"
    )


def stored(page, path):
    return page.evaluate(
        """(path) => jupyterapp.serviceManager.contents
          .get(path, { content: true }).then((file) => file.content)""",
        path,
    )


def wait_until_saved(page, path, text):
    for _ in range(900):
        if text in json.dumps(stored(page, path)):
            return
        page.wait_for_timeout(200)
    pytest.fail("the notebook was not saved by itself")


def type_answer(page, text):
    expect(page.locator("#book-run")).to_be_enabled()
    page.locator(".cm-content", has_text="# Your answer").first.click()
    page.keyboard.press("End")
    page.keyboard.type(f" {text}")


def write_and_save(page, path, text):
    type_answer(page, text)
    wait_until_saved(page, path, text)


def rewrite(page, pattern, replacement):
    """Change the one place in the notebook's code that matches."""
    [(index, source)] = [
        (index, cell["source"])
        for index, cell in enumerate(cells(page))
        if cell["cell_type"] == "code" and re.search(pattern, cell["source"], re.M)
    ]
    page.evaluate(
        f"([i, text]) => {NOTEBOOK}.model.cells.get(i).sharedModel.setSource(text)",
        [index, re.sub(pattern, replacement, source, count=1, flags=re.M)],
    )


def run_new_cell(page, code):
    """Put the code in a new first cell, run it, and return its outputs."""
    page.evaluate(
        f"{NOTEBOOK}.model.sharedModel.insertCell(0, {{ cell_type: 'code' }}) && null"
    )
    cell = page.locator(".jp-Notebook .jp-Cell").first
    cell.locator(".cm-content").click()
    page.keyboard.insert_text(code)
    page.keyboard.press("Control+Enter")
    return cell.locator(".jp-OutputArea")


def run_cell(page, index):
    page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = {index}")
    page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")


def all_printed(page):
    return "".join(printed(cell) for cell in run_all(page) if "outputs" in cell)


def choose(page, item):
    page.locator("#book-work summary").click()
    page.locator("#book-work").get_by_text(item, exact=True).click()


def download(page, item):
    with page.expect_download() as started:
        choose(page, item)
    return started.value.suggested_filename, started.value.path().read_bytes()


def upload(page, name, content, item="Upload a file"):
    with page.expect_file_chooser() as chooser:
        choose(page, item)
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def notice(page, text):
    """Wait for the one notice with this text, and return it."""
    found = page.locator(".book-notice", has_text=text)
    expect(found).to_be_visible()
    return found


def press(where, label):
    where.get_by_role("button", name=label, exact=True).click()


def follow(page, link):
    """Click a link that opens a tab, and return that tab."""
    with page.context.expect_page() as opened:
        link.click()
    return opened.value
