"""The site in real Chromium, with outside requests blocked."""

import re
import subprocess
from collections import Counter
from itertools import product

import pytest
from axe_playwright_python.sync_playwright import Axe
from helpers import ROOT, needs, quick_only
from playwright.sync_api import expect
from the_book import BOOK
from visiting import MATHJAX

pytestmark = pytest.mark.built

PAGES = BOOK.pages + [
    f"book/{path.stem}" for path in sorted(ROOT.glob("book/[!_]*.md"))
]
UNTYPESET = """() => [...document.querySelectorAll('article .math')]
    .filter(e => !e.querySelector('mjx-container') || e.querySelector('mjx-merror')
        || e.querySelector('[mathcolor=red]')).length"""
CLIPPED_FORMULAS = """() => [...document.querySelectorAll('div.math mjx-container')]
    .filter(e => e.scrollWidth > e.clientWidth + 4).length"""
STRAY_MARKUP = r"""() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, script, .math').forEach(e => e.remove());
    return article.textContent.match(/.{0,30}(\$|:::|\\\(|\*\*).{0,30}/g);
}"""

OPTIONAL_RULES = ["label-content-name-mismatch", "duplicate-id", "duplicate-id-active"]
UNFOLD_AND_ANSWER = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    all('.toggle-button-hidden').forEach(button => button.click());
    all('.code-switch input').forEach(control => control.click());
    all('article details').forEach(fold => fold.open = true);
    for (const field of all('.practice [type=text]')) {
        field.value = '-7';
        field.form.requestSubmit();
    }
}"""
SCROLLING_CODE_TAKES_FOCUS = """() => [...document.querySelectorAll('article pre')]
    .every(code => code.scrollWidth <= code.clientWidth || code.tabIndex == 0)"""


@pytest.mark.parametrize(
    ("name", "base"),
    quick_only(
        product(PAGES, ["host", "disk"]),
        ("book/intro", "host"),
        ("book/recursion", "disk"),
        ("book/design-study", "host"),
        ("book/glossary", "disk"),
    ),
    indirect=["base"],
)
def test_a_page_loads_clean_and_fits_a_phone(page, base, name):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{base}{name}.html")
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.evaluate(UNTYPESET) == 0
    assert page.evaluate(STRAY_MARKUP) is None
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0)")
    page.set_viewport_size({"width": 1280, "height": 700})
    assert page.evaluate(CLIPPED_FORMULAS) == 0
    assert page.faults == []


@pytest.mark.parametrize("visit", [1, 2])
def test_a_faulty_page_is_noticed_on_every_visit(page, tmp_path, visit):
    path = tmp_path.parent / "faulty.html"
    path.write_text("<img src='missing.png'><script>undefinedName</script>")
    assert page.faults == []
    page.goto(path.as_uri())
    assert page.evaluate("localStorage.length + sessionStorage.length") == 0
    page.evaluate("localStorage.mode = 'dark'")
    page.evaluate("addEventListener('beforeunload', () => { sessionStorage.top = 1 })")
    assert "missing.png" in str(page.faults) and "undefinedName" in str(page.faults)


def test_the_theme_follows_system_or_reader_and_figures_keep_a_light_card(
    page, site_url
):
    page.goto(f"{site_url}book/warehouse.html")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.emulate_media(color_scheme="light")
    page.evaluate("localStorage.mode = 'dark'")
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    corners = page.evaluate("""[...document.images].map(image => {
        const canvas = document.createElement('canvas').getContext('2d');
        canvas.drawImage(image, 0, 0);
        return Math.min(...canvas.getImageData(0, 0, 1, 1).data);
    })""")
    assert corners and min(corners) > 240


@pytest.mark.parametrize("kind", ["Hint", "Solution"])
def test_help_is_folded_until_asked_for(page, site_url, kind):
    page.goto(f"{site_url}book/warehouse.html")
    box = page.locator(f".{kind.lower()}").first
    text = box.locator("p:not(.admonition-title)").first
    folded = box.bounding_box()["height"]
    assert folded < 100
    words = text.evaluate("e => e.textContent.match(/[a-z]+ [a-z]+ [a-z]+/)[0]")
    assert words not in box.inner_text()
    expect(text).to_be_hidden()
    box.get_by_role("button", name=kind).press("Enter")
    expect(text).to_be_visible()
    assert words in box.inner_text()
    least = folded * {"Hint": 1.5, "Solution": 3}[kind]
    page.wait_for_function(
        f"box => box.offsetHeight > {least}", arg=box.element_handle()
    )


@pytest.mark.parametrize(
    ("name", "theme"),
    quick_only(
        product(["stock-level", "lumpability", "bibliography"], ["light", "dark"]),
        ("stock-level", "dark"),
    ),
)
def test_an_audit_finds_no_fault_with_everything_unfolded(page, site_url, name, theme):
    page.emulate_media(color_scheme=theme)
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(f"{site_url}book/{name}.html?find=chain")
    page.add_style_tag(
        content="* {transition: none !important; animation: none !important}"
    )
    page.evaluate(UNFOLD_AND_ANSWER)
    page.wait_for_function(SCROLLING_CODE_TAKES_FOCUS)
    if name != "bibliography":
        page.locator("article a[href*='#term-']").first.focus()
        expect(page.locator("#preview")).to_be_visible()
    rules = {rule: {"enabled": True} for rule in OPTIONAL_RULES}
    audit = Axe().run(page, options={"resultTypes": ["violations"], "rules": rules})
    assert audit.response["violations"] == []


@pytest.mark.parametrize("name", PAGES)
def test_no_id_is_repeated(site, name):
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    ids = Counter(re.findall(r'<\w[^<>]*? id="([^"]*)"', html))
    assert ids and [name for name, count in ids.items() if count > 1] == []


def test_one_remembered_switch_shows_the_housekeeping(page, base):
    page.goto(f"{base}book/figure-6.html")
    switch = page.get_by_role("switch", name="Show all code")
    housekeeping = page.locator(
        "section:not(.admonition *) > :is(.tag_setup, .tag_hide-input) > .cell_input"
    )
    shown = housekeeping.locator("visible=true")
    expect(shown).to_have_count(0)
    expect(page.locator("article .cell summary")).to_have_count(0)
    expect(page.locator(".cell:not(.housekeeping) > .cell_input").first).to_be_visible()
    expect(page.locator("#fig-figure-6 img")).to_be_visible()
    check = page.locator(".tag_verify", has_text="intervals cover the exact value")
    assert re.match(r"Check that .*:\s+9\d\.\d% of", check.inner_text().strip())

    page.evaluate("MathJax.startup.promise")
    line = page.locator("#exercises").locator("xpath=preceding-sibling::*[1]/p").first
    line.evaluate("e => e.scrollIntoView({behavior: 'instant'})")
    before = line.bounding_box()["y"]
    switch.press("Space")
    expect(shown).to_have_count(housekeeping.count())
    assert line.bounding_box()["y"] == pytest.approx(before, abs=2)

    page.goto(f"{base}book/stock-level.html")
    expect(shown.first).to_be_visible()
    switch.uncheck()
    page.go_back()
    expect(switch).not_to_be_checked()
    expect(shown).to_have_count(0)
    assert page.faults == []


@needs("pdftotext")
@pytest.mark.long_run
def test_print_has_what_is_open_dark_on_white_and_whole(page, site_url, tmp_path):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site_url}book/stock-level.html")
    page.evaluate("MathJax.startup.promise")
    page.get_by_role("button", name="Solution to Exercise 3.2").click()
    page.locator(".cell:not(.housekeeping) pre").first.evaluate(
        "code => code.append('a_long_line + '.repeat(12) + 'its_end')"
    )
    page.evaluate("""addEventListener('beforeprint', () => {
        window.ink = getComputedStyle(document.querySelector('article p')).color;
    })""")
    page.pdf(path=tmp_path / "page.pdf", format="A4")
    text = subprocess.check_output(["pdftotext", tmp_path / "page.pdf", "-"], text=True)
    assert re.findall(r"Solution to\s+Exercise (\S+)", text) == ["3.2"]
    assert "its_end" in text and "Show all code" not in text
    assert max(map(int, re.findall(r"\d+", page.evaluate("ink")))) < 80
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_on_a_phone_a_cut_table_says_so_and_the_drawer_closes(page, site_url):
    page.set_viewport_size({"width": 320, "height": 700})
    page.goto(f"{site_url}book/design-study.html")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    table = page.locator(".pst-scrollable-table-container.scrolls").first
    sign = "e => getComputedStyle(e, '::before').content"
    expect(table).to_have_css("mask-image", re.compile("gradient"))
    assert "Scroll sideways" in table.evaluate(sign)
    table.evaluate("e => e.scrollLeft = e.scrollWidth")
    expect(table).to_have_css("mask-image", "none")

    page.locator(".secondary-toggle").click()
    page.get_by_role("dialog").get_by_role("link", name="Recap").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.locator("#recap > h2")).to_be_in_viewport()
