"""Finding things in the site: previews of links, search, and the browser's own Find."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from visiting import MATHJAX

pytestmark = pytest.mark.built

# Some words that only one place has, which is in a folded solution.
FOLDED_WORDS = """() => {
    const text = document.querySelector('article').textContent;
    return [...document.querySelectorAll('.solution section > p')].reverse()
        .flatMap(p => p.textContent.match(/(?<= )([a-z]{3,} ){4}/g) ?? [])
        .find(words => text.split(words).length == 2).trim();
}"""


@pytest.mark.parametrize(
    ("target", "text", "part"),
    [
        ("#th-flat-then-falling", "Theorem 9.1", "mjx-container"),
        ("#equation-eq-sweep", "(4.10.4)", "mjx-container"),
        ("#fig-near-five", "Figure 6.", "img"),
    ],
)
def test_a_link_to_another_chapter_is_previewed(page, site, target, text, part):
    page.goto(f"{site.as_uri()}/book/paper-map.html")
    link, card = page.locator(f"a[href$='{target}']").first, page.locator("#preview")
    link.hover()
    expect(card.locator(part).first).to_be_visible()
    expect(card).to_contain_text(text)
    expect(card).to_be_in_viewport(ratio=1)
    expect(card.locator("mjx-merror")).to_have_count(0)
    card.get_by_role("link", name="Go there").click()
    expect(page.locator(target)).to_be_in_viewport()
    assert page.faults == []


def test_focus_previews_a_term_even_on_a_page_without_mathjax(page, site, tmp_path):
    html = (site / "book" / "stock-level.html").read_text(encoding="utf-8")
    html, removed = re.subn(r"(?i)<script[^\n]*mathjax[^\n]*</script>", "", html)
    assert removed == 2
    html = html.replace("<head>", f'<head><base href="{site.as_uri()}/book/">')
    (tmp_path / "page.html").write_text(html, encoding="utf-8")
    page.goto((tmp_path / "page.html").as_uri())
    link = page.locator("article a[href$='#term-balance-equations']").first
    link.focus()
    expect(page.locator("#preview mjx-container").first).to_be_visible()
    assert "One equation for each state" in page.locator("#preview").inner_text()
    expect(link).to_have_attribute("aria-describedby", "preview")
    page.keyboard.press("Escape")
    expect(page.locator("#preview")).to_have_count(0)
    assert page.faults == []


def test_one_tap_previews_and_a_second_follows(browser, site_url):
    phone = {"width": 375, "height": 700}
    with browser.new_page(viewport=phone, has_touch=True, is_mobile=True) as page:
        page.goto(f"{site_url}book/glossary.html")
        link, card = (
            page.locator("dd a[href='#term-cut']").first,
            page.locator("#preview"),
        )
        link.tap()
        expect(card).to_be_in_viewport(ratio=1)
        assert "#" not in page.url
        page.touchscreen.tap(2, 690)
        expect(card).to_have_count(0)
        link.tap()
        link.tap()
        expect(page.locator("#term-cut")).to_be_in_viewport()
        expect(card).to_have_count(0)


def test_a_number_leads_to_its_place(page, base):
    sweep, stock = "recursion.html#equation-eq-sweep", "level.html#equation-eq-stock"
    first = page.locator("ul.search > li > a").first
    for query, place in [
        ("(4.10.4)", sweep),
        ("(2.1)", stock),
        ("eq. 2.1", stock),
        ("Theorem 7.1", "aggregation-2.html#th-aggregation-2"),
        ("Fig. 6", "figure-6.html#fig-figure-6"),
        ("(2)", "markov-chains.html#equation-"),
        ("chapter 8", "recursion.html#the-recursion"),
        ("(1) in Chapter 7", "aggregation-2.html#equation-eq-difference"),
        ("Exercise 8.6", "recursion.html#ex-whole-algorithm"),
    ]:
        page.goto(f"{base}search.html?q={quote(query)}")
        assert place in first.get_attribute("href"), query
    first.click()
    page.wait_for_url("**/recursion.html*")
    page.evaluate("MathJax.startup.promise")
    expect(page.locator("#ex-whole-algorithm")).to_be_in_viewport()
    assert page.faults == []


def test_search_finds_lumpability(page, base):
    page.goto(f"{base}search.html?q=lumpability")
    expect(page.locator("ul.search a[href*='lumpability.html']").first).to_be_visible()
    assert page.faults == []


def test_a_hit_is_marked_unfolded_and_in_view(page, site):
    page.goto(f"{site.as_uri()}/book/stock-level.html")
    words = page.evaluate(FOLDED_WORDS)
    page.goto(f"{site.as_uri()}/search.html?q={quote(words)}")
    page.locator("ul.search a[href*='stock-level.html']").first.click()
    passage = page.locator(".solution p", has_text=words)
    expect(passage.locator(".highlighted").first).to_be_in_viewport()
    expect(page.locator(".solution:not(.toggle-hidden)")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(page.locator(".highlighted")).to_have_count(0)
    assert page.faults == []


def test_the_browsers_find_opens_a_fold(page, site_url):
    """A test cannot type in the Find bar, but a link to text searches as it does."""
    address = f"{site_url}book/stock-level.html"
    with page.route(MATHJAX, lambda route: route.fulfill(body="")):  # for speed
        page.goto(address)
    words = page.evaluate(FOLDED_WORDS)
    page.goto(f"{address}#:~:text={quote(words)}")
    expect(page.locator(".solution:not(.toggle-hidden)")).to_contain_text(words)
    expect(page.locator(".solution p", has_text=words)).to_be_visible()
    page.goto(f"{address}#:~:text=plt.show")
    expect(page.locator(".housekeeping.shown .cell_input")).to_be_visible()
