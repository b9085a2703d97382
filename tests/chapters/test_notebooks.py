"""What nbval cannot see: the form of the chapters, and the numbers in their prose."""

import re
from importlib import import_module

import pytest
from helpers import ROOT
from the_book import BOOK

import asrs
from bookkit.chapters.rules import complaints
from bookkit.chapters.stored import is_current


@pytest.mark.parametrize("page", BOOK.pages)
def test_a_notebook_keeps_the_rules(page):
    found = complaints(BOOK, page)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("page", BOOK.pages)
def test_a_notebook_was_refreshed_after_its_code_last_changed(page):
    assert is_current(BOOK.read(page)), f"Run make check CHAPTER={page}"


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "book" / "library.md").read_text(encoding="utf-8")
    for name in asrs.__all__:
        members = getattr(getattr(asrs, name), "__all__", None)
        for path in [f"{name}.{member}" for member in members] if members else [name]:
            assert f":: asrs.{path}" in reference


def test_the_map_and_the_notation_name_real_code():
    pages = [ROOT / "book" / name for name in ("paper-map.md", "notation.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    names = re.findall(r"`(\w+)\.(\w+)`", text)
    assert names and all(hasattr(import_module(f"asrs.{m}"), f) for m, f in names)
