"""The site in real Chromium, with outside requests blocked."""

import re
from collections import Counter

import pytest
from axe_playwright_python.sync_playwright import Axe
from helpers import ROOT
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
    all('article details').forEach(fold => fold.open = true);
    for (const field of all('.practice [type=text]')) {
        field.value = '-7';
        field.form.requestSubmit();
    }
}"""
SCROLLING_CODE_TAKES_FOCUS = """() => [...document.querySelectorAll('article pre')]
    .every(code => code.scrollWidth <= code.clientWidth || code.tabIndex == 0)"""


@pytest.mark.parametrize("name", PAGES)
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
    assert text.evaluate("e => getComputedStyle(e).visibility") == "hidden"
    box.get_by_role("button", name=kind).press("Enter")
    expect(text).to_be_visible()
    least = folded * {"Hint": 1.5, "Solution": 3}[kind]
    page.wait_for_function(
        f"box => box.offsetHeight > {least}", arg=box.element_handle()
    )


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", ["stock-level", "lumpability", "bibliography"])
def test_an_audit_finds_no_fault_with_everything_unfolded(page, site_url, name, theme):
    page.emulate_media(color_scheme=theme)
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(f"{site_url}book/{name}.html")
    page.add_style_tag(
        content="* {transition: none !important; animation: none !important}"
    )
    page.evaluate(UNFOLD_AND_ANSWER)
    page.wait_for_function(SCROLLING_CODE_TAKES_FOCUS)
    rules = {rule: {"enabled": True} for rule in OPTIONAL_RULES}
    audit = Axe().run(page, options={"resultTypes": ["violations"], "rules": rules})
    assert audit.violations_count == 0, audit.generate_report()


@pytest.mark.parametrize("name", PAGES)
def test_no_id_is_repeated(site, name):
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    ids = Counter(re.findall(r'<\w[^<>]*? id="([^"]*)"', html))
    assert ids and [name for name, count in ids.items() if count > 1] == []


def test_a_fold_is_spoken_as_it_is_labelled(page, site_url):
    page.set_viewport_size({"width": 320, "height": 700})
    page.goto(f"{site_url}book/stock-level.html")
    folds = page.locator("article .cell summary:visible").all()
    labels = [fold.inner_text().strip() for fold in folds]
    assert "Show the plotting code" in labels
    for fold, label in zip(folds, labels, strict=True):
        assert fold.get_attribute("aria-label") is None
        assert fold.evaluate("e => e.scrollWidth <= e.clientWidth"), label


def test_search_finds_lumpability(page, base):
    page.goto(f"{base}search.html?q=lumpability")
    expect(page.locator("ul.search a[href*='lumpability.html']").first).to_be_visible()
    assert page.faults == []
