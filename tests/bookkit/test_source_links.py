"""Each entry of the library reference links to its source, and back."""

import re
from functools import cache

import pytest
from bs4 import BeautifulSoup


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def follow(page, link):
    address, anchor = link["href"].split("#")
    target = (page.parent / address).resolve()
    return target, parsed(target).find(id=anchor)


@pytest.mark.built
def test_every_entry_links_to_its_source(site):
    reference = site / "book" / "library.html"
    entries = parsed(reference).select("dt.sig.py")
    assert {"asrs.Warehouse.slots", "asrs.plots.table"} <= {e["id"] for e in entries}
    for entry in entries:
        link = entry.select_one("a:has(.viewcode-link)")
        assert link, entry["id"]
        page, source = follow(reference, link)
        name = entry["id"].rpartition(".")[2]
        assert re.search(rf"\b(def|class)\s+{name}\b", source.text), entry["id"]
        assert follow(page, source.select_one("a.viewcode-back"))[1] == entry
