"""The homework's sheets and keys, as Chromium prints them."""

import re

import pytest
from helpers import quick_only

from homework.pages import key_page, sheets_page
from homework.sets import SETS


@pytest.mark.built
@pytest.mark.parametrize("font", quick_only(["serif", "sans-serif"], "serif"))
@pytest.mark.parametrize(
    "known",
    quick_only(["font-size-adjust", "unknown-to-an-old-browser"], "font-size-adjust"),
)
def test_the_longest_sheets_and_keys_print_on_one_page_each(browser, font, known):
    pages = []
    for homework in SETS:
        longest = [max(k.pool, key=lambda p: len(repr(p))) for k in homework.kinds]
        twice = [longest] * 2
        pages += [sheets_page(homework, twice), key_page(homework, twice, seed=7)]
    page = browser.new_page(viewport={"width": 687, "height": 100})  # A4, less margins
    page.emulate_media(media="print")
    for html in pages:
        page.set_content(
            html.replace("serif;", f"{font};").replace("font-size-adjust", known)
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= 687
        # Letter has room for 965. The rest is for other problems and other fonts.
        assert page.evaluate("document.querySelector('article').offsetHeight") < 895
        for paper in "A4", "Letter":
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 2
    page.close()


@pytest.mark.built
def test_no_letter_can_overhang_into_the_margin_where_print_is_clipped(browser):
    page = browser.new_page()
    page.emulate_media(media="print")
    page.set_content(sheets_page(SETS[2], SETS[2].deal(1, seed=7)))
    overhang, room = page.evaluate(
        """() => {
        const pen = document.createElement("canvas").getContext("2d");
        pen.font = getComputedStyle(document.querySelector(".m i")).font;
        const inks = [..."μρλfjpy"].map((letter) => pen.measureText(letter));
        return [
            Math.max(...inks.map((ink) => ink.actualBoundingBoxLeft)),
            document.querySelector(".note").getBoundingClientRect().left,
        ];
        }"""
    )
    page.close()
    assert 0 < overhang < room
