"""The notebooks that readers download, made here from stand-in runs with no kernel."""

import re

import nbformat
import pytest
from helpers import ROOT
from marking_cases import SHARE
from nbformat.v4 import new_output
from the_book import BOOK

from bookkit.chapters.chapter import kind_of
from bookkit.export.citations import Bibliography
from bookkit.export.notebooks import GAPS, Book
from bookkit.runs import cache

REFERENCES = ROOT / "book" / "references.bib"


@pytest.fixture(scope="module")
def book():
    data, metadata = SHARE._repr_mimebundle_()

    def executed(paths):
        notebooks = [nbformat.read(path, 4) for path in paths]
        for cell in [c for notebook in notebooks for c in notebook.cells if kind_of(c)]:
            cell.outputs = [new_output("display_data", data, metadata=metadata)]
        return notebooks

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "executed", executed)
        yield Book(ROOT)


@pytest.mark.parametrize("solutions", [True, False])
@pytest.mark.parametrize("page", BOOK.pages)
def test_a_plain_notebook_has_no_myst(book, page, solutions):
    notebook = book.plain(page, solutions=solutions)
    nbformat.validate(notebook)
    prose = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
    myst = (
        r":::|```\{|\}`|^\(.*\)=|\$\$ \(|^:\w+:|href|\]\((?!http)[\w#/-]+\.(md|ipynb)"
    )
    assert not re.search(myst, prose, re.MULTILINE)
    assert prose.count("Solution to") == solutions * prose.count("### Exercise")


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_question_is_folded_and_needs_no_other_cell(book, page):
    cells = book.plain(page, solutions=False, outputs=True).cells
    asked = [k for k, cell in enumerate(cells) if kind_of(cell)]
    assert len(asked) == sum(bool(kind_of(cell)) for cell in book.read(page).cells)
    for position in asked:
        cell, names = cells[position], {}
        assert cell.metadata.jupyter.source_hidden
        assert not re.search(r"0\.75|A third", str(cell))
        exec(cell.source.replace("practice.sealed", "asked = practice.sealed"), names)
        assert repr(names["asked"]) == repr(SHARE)
        if kind_of(cell) == "check":
            before = cells[position - 1]
            tags = before.metadata.get("tags", [])
            assert before.source == "# Your answer" or tags in (["check"], ["starter"])


@pytest.mark.parametrize("page", BOOK.chapters)
def test_starter_code_is_only_in_the_notebook_without_solutions(book, page):
    def starters(notebook):
        cells = notebook.cells
        return [c.source for c in cells if "starter" in c.metadata.get("tags", [])]

    explained = [f"{GAPS}\n{starter}" for starter in starters(book.read(page))]
    assert starters(book.plain(page, solutions=False)) == explained
    assert starters(book.plain(page)) == []


@pytest.mark.parametrize(
    ("key", "citation"),
    [
        ("norris1997", "Norris (1997)"),
        ("fem9851", "Fédération Européenne de la Manutention (2003)"),
        ("kemeny1976", "Kemeny and Snell (1976)"),
        ("yu2015", "Yu, de Koster and Guo (2015)"),
        ("shortle2018", "Shortle et al. (2018)"),
    ],
)
def test_a_citation_names_its_authors(key, citation):
    assert Bibliography(REFERENCES).citation(key) == citation


def test_every_reference_is_one_line_with_its_link():
    source = REFERENCES.read_text(encoding="utf-8")
    keys = re.findall(r"^@\w+\{(\w+),", source, re.MULTILINE)
    listed = Bibliography(REFERENCES).references(keys)
    assert len(listed.splitlines()) == len(keys) and not re.search("[{}]", listed)
    assert "Cambridge University Press, 1997" in listed
    for link in re.findall(r"(?:doi|url) = \{(.*)\}", source):
        assert f"{link})" in listed
