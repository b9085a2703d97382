"""Python in the browser, with its 32-bit integers, prints the book's numbers."""

import sys

import pytest
from helpers import ROOT, run
from the_book import BOOK, assert_prints_what_is_stored

from lite_reader import execute, run_all, served

pytestmark = [pytest.mark.built, pytest.mark.long_run]


@pytest.mark.parametrize("page", BOOK.pages)
def test_a_notebook_prints_what_is_stored(site, changes, reader, page):
    with served(site, changes, "course/book/") as url:
        path = f"solutions/{BOOK.file_name(page)}"
        reader.goto(f"{url}run/notebooks/index.html?path={path}")
        assert_prints_what_is_stored(run_all(reader), page)


def test_large_cases_agree_with_this_machine(site, changes, reader):
    script = ROOT / "tests" / "browser" / "wide_cases.py"
    with served(site, changes) as url:
        reader.goto(f"{url}run/notebooks/index.html?path=solutions/00-intro.ipynb")
        there = execute(reader, script.read_text("utf-8"))
        assert there == run(sys.executable, script) != ""
