"""The built site, read from disk."""

import json
import platform
import re
from functools import cache
from importlib.metadata import version
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree
from zipfile import ZipFile

import nbformat
import numpy as np
import pytest
import scipy
from bs4 import BeautifulSoup
from helpers import assert_close, warehouse
from the_book import BOOK

import asrs
from bookkit.chapters.chapter import kind_of

pytestmark = pytest.mark.built


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return {tag["id"] for tag in parsed(path).find_all(id=True)}


def test_every_link_leads_somewhere(site):
    for page in [*site.glob("*.html"), *site.glob("book/*.html")]:
        for tag in parsed(page).select("[href], [src]"):
            url = urlsplit(tag.get("href") or tag.get("src") or "")
            if url.scheme:
                assert url.scheme == "data" or tag.name == "a", (page.name, url)
                continue
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            assert target.is_file(), (page.name, url)
            if url.fragment:
                assert unquote(url.fragment) in anchors(target), (page.name, url)


def test_pages_are_light_and_pictures_have_alt_text(site):
    for page in site.glob("book/*.html"):
        images = parsed(page).select("article img")
        files = [
            page.parent / i["src"] for i in images if not i["src"].startswith("data:")
        ]
        assert sum(path.stat().st_size for path in [page, *files]) < 3_000_000
        assert all(len(image["alt"].split()) >= 6 for image in images), page.name
        assert not parsed(page).select(".dropdown-launch-buttons")


def test_the_footer_states_the_versions_that_made_the_numbers(site):
    footer = parsed(site / "book" / "figure-6.html").select_one(".extra_footer").text
    assert f"asrs {version('asrs')}, Python {platform.python_version()}," in footer
    assert f"NumPy {np.__version__} and SciPy {scipy.__version__}" in footer


@pytest.mark.parametrize("page", BOOK.chapters)
def test_a_check_comes_between_hint_and_solution_and_shows_no_code(site, page):
    html = parsed(site / f"{page}.html")
    assert not re.search(r"practice\.(number|choice)|\[fingerprint", html.article.text)
    assert not html.select(".solution .practice, .check + .hint")
    for check in html.select(".practice.check"):
        assert {"check", "solution"} & set(check.find_next_sibling()["class"])

    with ZipFile(site / "class-pack.zip") as pack:
        text = pack.read(f"exercises/{BOOK.file_name(page)}").decode()
    cells = [cell for cell in nbformat.reads(text, 4).cells if kind_of(cell)]
    seals = [cell.source.split('"')[1] for cell in cells]
    assert seals == [form["data-seal"] for form in html.select(".practice form")]
    assert not re.search(r"practice\.(number|choice)", text)


def test_figure_6_downloads(site):
    links = parsed(site / "book" / "figure-6.html").select("article a.download")
    table, drawing = (site / "book" / link["href"] for link in links)
    data = np.loadtxt(table, delimiter=",", skiprows=1)
    assert table.read_text().startswith("slot,lambda=0.1,") and data.shape == (300, 6)
    assert_close(data[:, -1], asrs.inventory_distribution(warehouse(100, 200, 0.005)))
    assert ElementTree.parse(drawing).getroot().tag.endswith("svg")


@pytest.mark.parametrize("page", BOOK.pages)
def test_a_download_is_plain_and_numbered_like_its_page(site, page):
    html = parsed(site / f"{page}.html")
    link = html.select_one("a.btn-download-source-button")["href"]
    notebook = nbformat.read(site / "book" / link, 4)
    prose = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
    outputs = [o.get("data", {}) for c in notebook.cells for o in c.get("outputs", [])]
    assert ":::" not in prose
    assert sum("image/png" in data for data in outputs) == len(
        html.select("article img")
    )

    numbered = r"(?:Figure|Theorem|Definition|Algorithm|Exercise|Chapter) \d+(?:\.\d+)?"
    shown = html.select_one("article").get_text().replace("\xa0", " ")
    assert set(re.findall(numbered, prose)) == set(re.findall(numbered, shown))
    for equation in html.select("div.math[id]"):
        name = BOOK.names[equation["id"].removeprefix("equation-")]
        assert equation.select_one(".eqno").get_text().startswith(name)


def look_up(site, page):
    script = (site / "_static" / "look-ups" / f"{page}.js").read_text(encoding="utf-8")
    return json.loads(script.partition(" = ")[2].rstrip(";\n"))


@pytest.mark.parametrize("page", BOOK.pages)
def test_every_numbered_link_and_term_has_a_preview_without_scripts(site, page):
    previews = look_up(site, page)
    for link in parsed(site / f"{page}.html").select("article a.internal"):
        numbered = r"\(\d+\)|(Figure|Theorem|Definition|Algorithm|Exercise)\s\d+\.\d+"
        if re.fullmatch(numbered, link.text) or "#term-" in link["href"]:
            assert link["href"] in previews
    for preview in previews.values():
        assert not re.search(r"<(script|input|button)| id=", preview)


def test_search_knows_every_number_and_no_script(site):
    places = look_up(site, "search")
    for place in places:
        assert place["anchor"] in anchors(site / f"{place['page']}.html"), place
    labels = {place["label"] for place in places}
    for section, equations in {2: 2, 3: 6, 4: 11}.items():
        for number in range(1, equations + 1):
            assert f"The paper's Equation ({section}.{number})" in labels
    for page in BOOK.chapters:
        text = parsed(site / f"{page}.html").article.text.replace("\xa0", " ")
        assert set(re.findall(r"(?:Exercise|Figure|Theorem) \d+\.\d+", text)) <= labels
    index = (site / "searchindex.js").read_text(encoding="utf-8").lower()
    assert not re.search("customel|attachshadow|base64", index)
